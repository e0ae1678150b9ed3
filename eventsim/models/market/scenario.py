"""The plain market's scenario. Each mechanic with a table of its own subclasses it."""

import functools
import itertools
import math
import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any, Self

import attrs
import numpy as np

from eventsim.errors import SettingError, need_known, suggest
from eventsim.insurance.perils import Peril, check_growth
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws
from eventsim.kernel.scenario import (
    Scenario,
    Years,
)
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.mentions import setting
from eventsim.models.market.insurer_kinds import MOST_INSURERS, Entry, InsurerKind, YearsOrNone
from eventsim.models.market.terms import Cycle, Placement, Pricing
from eventsim.models.market.world import MOST_ASSETS, Holding, InsuredGroup

FIRST_REQUEST_WINDOW = 180
DAYS_TO_BIND = 3


# Beside a cached property, slots make every attribute slow to read.
@attrs.frozen(kw_only=True, slots=False)
class PlainScenario(Scenario):
    """A market without mechanics.

    years: Years simulated after the warm-up.
    warmup_years: Years simulated first, in which no insurer enters.
    """

    years: Years
    warmup_years: YearsOrNone = 0
    insureds: Mapping[str, InsuredGroup]
    perils: Mapping[str, Peril] = attrs.field(factory=dict)
    insurers: Mapping[str, InsurerKind]
    placement: Placement = Placement()
    entry: Entry | None = None
    pricing: Pricing = Pricing()
    # For the scenario of a fork: its first year, and the scenario that held until then.
    first_year: int = attrs.field(default=1, eq=False, repr=False, metadata={NOT_A_KEY: True})
    earlier: Any = attrs.field(default=None, eq=False, repr=False, metadata={NOT_A_KEY: True})

    def _taking_over(self, earlier: Scenario, year: int) -> Self:
        return attrs.evolve(self, first_year=year, earlier=earlier)

    def in_force(self, year: int) -> "PlainScenario":
        return self if self.earlier is None or max(year, 1) >= self.first_year else self.earlier.in_force(year)

    @functools.cached_property
    def _growths(self) -> dict[str, list[float]]:
        """Until the year after the last, which insurers look ahead to as the run ends."""
        eras = [self.in_force(year) for year in range(2, self.last_year + 2)]
        steps = {name: [1 + (era.perils[name].trend or 0.0) for era in eras] for name in self.perils}
        return {name: list(itertools.accumulate(each, operator.mul, initial=1.0)) for name, each in steps.items()}

    def growth(self, peril: str, year: int) -> float:
        """What trends have multiplied a peril's frequency by. A fork's new trend acts from its own year on."""
        return self._growths[peril][max(year, 1) - 1]

    def most_growth(self, peril: str) -> float:
        return max(self._growths[peril])

    def check(self) -> None:
        expected = sum((group.count or 0) * group.assets + bool(group.table) for group in self.insureds.values())
        if not 1 <= expected <= MOST_ASSETS or len(self.holdings) > MOST_ASSETS:  # drawn only if they may fit
            raise SettingError("insureds", f"must have between 1 and {MOST_ASSETS:,} assets in all")
        if not 1 <= self.insurer_count <= MOST_INSURERS:
            raise SettingError("insurers", f"must have counts that add up to between 1 and {MOST_INSURERS:,}")
        if self.entry is not None and not any(self.entry.mix.values()):
            raise SettingError("entry.mix", "needs a weight above 0 for some kind of insurer")
        for name, kind in self.insurers.items():
            if self.market_costs + kind.expense_ratio + max(kind.profit_margin or 0, 0) > 0.99:
                raise SettingError(
                    f"insurers.{name}",
                    "has expenses and a margin that leave under 1% of premium for claims. Lower them",
                )
        need_known("entry.mix", self.entry.mix if self.entry else (), "kind of insurer", self.insurers)
        need_known("pricing.territory_loadings", self.pricing.territory_loadings, "territory", self.territories)
        for name, peril in self.perils.items():
            need_known(f"perils.{name}.lines", peril.lines or (), "line", self.lines)
            check_growth(name, self.most_growth(name))
        for name, kind in self.insurers.items():
            need_known(f"insurers.{name}.lines", kind.lines or (), "line", self.lines)
            for key in () if self.pricing.from_perils else ("attritional_elf", "cat_elf"):
                if getattr(kind, key) is None:
                    raise SettingError(
                        f"insurers.{name}.{key}", f"is missing. Add it, or {setting('pricing.from_perils', True)}"
                    )

    def need_slips(self, key: str, value: object) -> None:
        if value is not None and not self.subscribed:
            raise SettingError(key, f"needs {setting('placement.routing', 'lead_follow')}")

    @property
    def last_year(self) -> int:
        return self.warmup_years + self.years

    @property
    def subscribed(self) -> bool:
        return self.placement.routing == "lead_follow"

    @functools.cached_property
    def holdings(self) -> list[tuple[str, Holding]]:
        """Every asset, with its group, in the order of their numbers."""
        return [(name, holding) for name, group in self.insureds.items() for holding in group.holdings(self.seed, name)]

    @functools.cached_property
    def positions(self) -> Floats:
        """Where each asset lies in its territory, from 0 to 1. Keyed by its group and its place in that."""
        groups = Counter(group for group, _ in self.holdings).items()
        return np.concatenate(
            [Draws.of(self.seed, "position", name).at(range(size)).uniform() for name, size in groups]
        )

    @functools.cached_property
    def reached(self) -> dict[str, Ints]:
        """By peril, the assets that it can strike, counted from 0."""
        return {
            name: np.flatnonzero([peril.reaches(held.territory, held.line) for _, held in self.holdings])
            for name, peril in self.perils.items()
        }

    def first_value(self, asset_id: int) -> int:
        return self.holdings[asset_id - 1][1].value

    def layers_at(self, asset_id: int, value: int) -> list[tuple[int, int]]:
        """An asset's tower keeps its shape as its value moves."""
        first = self.first_value(asset_id)
        edges = [(bottom * value // first, (bottom + limit) * value // first) for bottom, limit in self.layers(first)]
        return [(bottom, top - bottom) for bottom, top in edges]

    @functools.cached_property
    def worked_out(self) -> dict[type, Any]:
        """By their class, things that follow from this scenario alone, so that all its paths can share them."""
        return {}

    @property
    def insurer_count(self) -> int:
        return sum(kind.count for kind in self.insurers.values())

    @functools.cached_property
    def territories(self) -> list[str]:
        return sorted({holding.territory for _, holding in self.holdings})

    @functools.cached_property
    def lines(self) -> list[str]:
        return sorted({holding.line for _, holding in self.holdings})

    @property
    def market_costs(self) -> float:
        """The share of premium that goes to brokers, to the market and to the fund."""
        return self.brokerage_rate + self.subscription_rate + self.levy_rate

    def events_per_path(self) -> float:
        panel = 1 + (1 - self.placement.lead_share) / self.placement.follow_share if self.subscribed else 1
        panel = min(panel, self.insurer_count)
        asked = self.insurer_count if self.placement.routing == "cheapest" else panel + self.leads_asked - 1
        layers = sum(len(self.layers(holding.value)) for _, holding in self.holdings)
        counts = [
            (peril.counts.expected * self.most_growth(name), len(self.reached[name]))
            for name, peril in self.perils.items()
        ]
        losses = sum(count * (1 + assets * (1 + 2 * panel)) for count, assets in counts)
        return self.last_year * (layers * (4 + 2 * asked + 2 * panel) + losses)

    def warnings(self) -> list[str]:
        found = [
            warning for peril in self.perils.values() if peril.event_losses for warning in peril.event_losses.warnings()
        ]
        for what, names in (("territories", self.territories), ("lines", self.lines)):
            spellings: dict[str, str] = {}
            for name in names:
                first = spellings.setdefault(re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold(), name)
                found += [f"'{first}' and '{name}' count as two {what}. If they are the same, spell them alike."] * (
                    first != name
                )
        return found + [
            f"perils.{name} strikes '{peril.territory}', where nobody is insured. "
            + suggest(peril.territory, self.territories)
            for name, peril in self.perils.items()
            if peril.territory is not None and peril.territory not in self.territories
        ]

    # The plain market's terms, which a mechanic may override.

    @property
    def brokerage_rate(self) -> float:
        return 0.0

    @property
    def subscription_rate(self) -> float:
        return 0.0

    @property
    def levy_rate(self) -> float:
        return 0.0

    @property
    def signals_on_earned_premium(self) -> bool:
        return False

    @property
    def cycle_rules(self) -> Cycle:
        return Cycle()

    @property
    def leads_asked(self) -> int:
        return 1

    @property
    def monitored(self) -> bool:
        """Whether limits and mechanics are counted as they act. Never under the first release's keys alone."""
        return False

    @property
    def highest_experience(self) -> float:
        return 1.0

    @property
    def values_move(self) -> bool:
        return False

    def risk_model_of(self, kind: str, insurer_id: int) -> Mapping[str, float]:
        """By peril, the damage that it believes in over the true damage."""
        return {}

    @property
    def broker_count(self) -> int:
        return 1

    @property
    def renews_in_crowds(self) -> bool:
        return False

    def first_inceptions(self, insureds: int) -> list[int]:
        return [at * FIRST_REQUEST_WINDOW // insureds + DAYS_TO_BIND for at in range(insureds)]

    def layers(self, value: int) -> list[tuple[int, int]]:
        """Each layer's attachment and limit."""
        return [(0, value)]

    def layer_loading(self, layer: int) -> float:
        return 0.0

    def most_rate_for_layer(self, layer: int) -> float:
        return math.inf

    def counted_pml(self, at_200: float, at_500: float) -> float:
        """What counts as the PML, given the 1-in-200 and 1-in-500 losses."""
        return at_200

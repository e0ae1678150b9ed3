"""The market's scenario."""

from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.frequencies import Frequency
from eventsim.insurance.severities import Severity
from eventsim.kernel.scenario import (
    MOST_YEARS,
    Bounds,
    Fraction,
    NonNegative,
    Positive,
    PositiveAmount,
    PositiveFraction,
    Scenario,
    Years,
)

MOST_INSUREDS = 200_000
MOST_INSURERS = 1_000
YearsOrNone = Annotated[int, Bounds(at_least=0, at_most=MOST_YEARS)]


@attrs.frozen(kw_only=True)
class InsuredGroup:
    """Insureds that are alike.

    count: How many there are.
    sum_insured: The value of each one's asset.
    territory: Where the assets are.
    max_rate_on_line: The most that each will pay, as a fraction of the sum insured.
    """

    count: Annotated[int, Bounds(at_least=0, at_most=MOST_INSUREDS)]
    sum_insured: PositiveAmount
    territory: str
    max_rate_on_line: Fraction = 1.0


@attrs.frozen(kw_only=True)
class Peril:
    """A source of damage.

    kind: `attritional` strikes each asset independently; a `catastrophe` strikes a whole territory.
    territory: Where it strikes. An attritional peril without one strikes everywhere.
    frequency: Occurrences a year: for each asset if attritional, else for the territory.
    damage: The fraction of an asset's value that one occurrence destroys, capped at 1.
    """

    kind: Literal["attritional", "catastrophe"]
    territory: str | None = None
    frequency: Frequency
    damage: Severity

    def __attrs_post_init__(self) -> None:
        if self.kind == "catastrophe" and self.territory is None:
            raise SettingError("territory", "is missing. A catastrophe needs a territory to strike")

    def reaches(self, territory: str) -> bool:
        return self.territory in (None, territory)


@attrs.frozen(kw_only=True)
class InsurerKind:
    """Insurers that are alike, and the template for entrants of this kind.

    count: How many there are at the start.
    capital: What each starts with.
    attritional_elf: Its first estimate of attritional loss a year, as a fraction of sum insured.
    cat_elf: The same for catastrophes. Experience never changes it.
    ewma_credibility: The weight of the latest year in the attritional estimate.
    target_loss_ratio: Actuarial premium = expected loss / this.
    profit_loading: Technical premium = actuarial premium x (1 + this).
    expense_ratio: The share of premium spent at binding.
    net_line_capacity: The largest line, as a fraction of capital. No limit if absent.
    solvency_capital_fraction: The largest PML in a territory, as a fraction of capital. No limit if absent.
    pml_damage_fraction: Its view of the 1-in-200 damage. By default, that of the territory's catastrophes.
    """

    count: Annotated[int, Bounds(at_least=0, at_most=MOST_INSURERS)]
    capital: PositiveAmount
    attritional_elf: Fraction
    cat_elf: Fraction
    ewma_credibility: Fraction
    target_loss_ratio: Annotated[float, Bounds(at_least=0.01, at_most=2)]
    profit_loading: Annotated[float, Bounds(above=-1, at_most=100)] = 0.0
    expense_ratio: Annotated[float, Bounds(at_least=0, below=1)]
    net_line_capacity: Annotated[float, Bounds(above=0, at_most=1000)] | None = None
    solvency_capital_fraction: Annotated[float, Bounds(above=0, at_most=1000)] | None = None
    pml_damage_fraction: PositiveFraction | None = None


@attrs.frozen(kw_only=True)
class Placement:
    """How the broker places a risk.

    routing: `round_robin` asks one insurer after another until one quotes; `cheapest` asks them all.
    """

    routing: Literal["round_robin", "cheapest"] = "round_robin"


@attrs.frozen(kw_only=True)
class Entry:
    """When new insurers come. Without this table none do.

    avt_threshold: One enters at a year end at which the new AvT factor is above this.
    cooldown_years: The least time between two entries.
    mix: Relative chances of each kind of insurer.
    """

    avt_threshold: Positive
    cooldown_years: YearsOrNone = 1
    mix: Mapping[str, NonNegative]


@attrs.frozen(kw_only=True)
class MarketScenario(Scenario):
    """A market.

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

    def __attrs_post_init__(self) -> None:
        if not 1 <= self.insured_count <= MOST_INSUREDS:
            raise SettingError("insureds", f"must have counts that add up to between 1 and {MOST_INSUREDS:,}")
        if not 1 <= self.insurer_count <= MOST_INSURERS:
            raise SettingError("insurers", f"must have counts that add up to between 1 and {MOST_INSURERS:,}")
        if self.entry is not None:
            for kind in self.entry.mix:
                if kind not in self.insurers:
                    raise SettingError(
                        "entry.mix", f"names no kind of insurer '{kind}'. {suggest(kind, self.insurers)}"
                    )
            if not any(self.entry.mix.values()):
                raise SettingError("entry.mix", "needs a weight above 0 for some kind of insurer")

    @property
    def last_year(self) -> int:
        return self.warmup_years + self.years

    @property
    def insured_count(self) -> int:
        return sum(group.count for group in self.insureds.values())

    @property
    def insurer_count(self) -> int:
        return sum(kind.count for kind in self.insurers.values())

    @property
    def territories(self) -> list[str]:
        return sorted({group.territory for group in self.insureds.values() if group.count})

    def events_per_path(self) -> float:
        asked = self.insurer_count if self.placement.routing == "cheapest" else 1
        losses = sum(
            peril.frequency.expected * sum(g.count for g in self.insureds.values() if peril.reaches(g.territory))
            for peril in self.perils.values()
        )
        occurrences = sum(peril.frequency.expected for peril in self.perils.values())
        return self.last_year * (self.insured_count * (6 + 2 * asked) + 3 * losses + occurrences)

    def warnings(self) -> list[str]:
        return [
            f"perils.{name} strikes '{peril.territory}', where nobody is insured. "
            + suggest(peril.territory, self.territories)
            for name, peril in self.perils.items()
            if peril.territory is not None and peril.territory not in self.territories
        ]

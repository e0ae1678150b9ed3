"""The scenario's reinsurers, programmes and retrocession."""

import itertools
import math
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError, need_known
from eventsim.insurance.treaties import Programme, QuotaShare, Treaty, check_programme, towers
from eventsim.kernel.scenario import (
    Bounds,
    Fraction,
    NonNegative,
    Positive,
    PositiveAmount,
    ProperFraction,
)
from eventsim.mentions import Message, setting
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import Loading

FEWEST_SEEN = 10
MOST_COPIES = 3
MOST_MODELLED_LOSSES = 20_000_000


@attrs.frozen(kw_only=True)
class Retrocession:
    """Each reinsurer's cover for each catastrophe.

    The reinsurers form a ring, and each is covered in equal shares by the next few.

    type: A layer (`xl`), or a share of everything (`proportional`).
    partners: How many reinsurers share each cover.
    attachment: For `xl`: the attachment, as a share of the reinsurer's capital.
    limit: For `xl`: the limit, as a share of the reinsurer's capital.
    rate_on_line: For `xl`: the rate on line, before hardening.
    share: For `proportional`: the share of losses that is ceded, for the same share of the catastrophe premium.
    """

    type: Literal["xl", "proportional"] = "xl"
    partners: Annotated[int, Bounds(at_least=1, at_most=100)] = 2
    attachment: NonNegative = 0.3
    limit: Positive = 1.0
    rate_on_line: Fraction = 0.05
    share: Annotated[float, Bounds(above=0, at_most=0.99)] = 0.3


@attrs.frozen(kw_only=True)
class ReinsuranceMarket:
    """Treaties are valued on modelled years, paid for at inception, and written only within a reinsurer's capital.

    modelled_years: How many simulated years are used to value each book.
    tail_years: A reinsurer's capital requirement is its expected shortfall at this return period.
    cost_of_capital: The yearly return that a reinsurer wants on its required capital. An XL treaty's price includes it,
        and other terms are declined unless they earn it.
    minimum_rate_on_line: No XL treaty is priced below this fraction of its limit.
    target_solvency: A reinsurer keeps its profit until its capital is this multiple of its requirement.
    entry_factor: A new reinsurer enters after a year whose price factor was above this.
    insurers_choose: Whether an insurer with a `programme` compares it each year with the other programmes, and with
        buying nothing.
    """

    modelled_years: Annotated[int, Bounds(at_least=100, at_most=100_000)] = 1000
    tail_years: Annotated[int, Bounds(at_least=2, at_most=10_000)] = 100
    cost_of_capital: Fraction = 0.08
    minimum_rate_on_line: ProperFraction = 0.01
    target_solvency: Annotated[float, Bounds(at_least=1, at_most=100)] = 1.25
    entry_factor: Positive = 1.2
    insurers_choose: bool = True

    def __attrs_post_init__(self) -> None:
        if self.modelled_years < 5 * self.tail_years:
            raise SettingError(
                "modelled_years", "must be at least 5 times tail_years, so that enough modelled years fall in the tail"
            )


@attrs.frozen(kw_only=True)
class Reinsurance:
    """Reinsurers, and the programmes that insurers buy from them each year.

    reinsurers: The number of reinsurers. One that fails is replaced at the next renewal.
    capital: Each reinsurer's capital at the start. Without `market`, any capital above this is paid out at each year
        end.
    leverage: The largest total limit that a reinsurer writes, as a multiple of its capital.
    panel: How many reinsurers share each treaty.
    loading: A treaty's premium over its expected recovery, less 1, before hardening.
    hardening: Prices rise by this times the share of its capital that a reinsurer has recently paid out. With `market`,
        the share that it has recently lost counts instead.
    programmes: Programmes by name, with treaties as in the treaty model. A treaty's `classes` are lines of business.
    """

    reinsurers: Annotated[int, Bounds(at_least=1, at_most=200)]
    capital: PositiveAmount
    leverage: Annotated[float, Bounds(above=0, at_most=1e6)] = 3.0
    panel: Annotated[int, Bounds(at_least=1, at_most=200)] = 2
    loading: Loading = 0.3
    hardening: Annotated[float, Bounds(at_least=0, at_most=100)] = 1.0
    programmes: Mapping[str, Mapping[str, Treaty]]
    retrocession: Retrocession | None = None
    market: ReinsuranceMarket | None = None

    def __attrs_post_init__(self) -> None:
        if self.retrocession is not None and self.reinsurers < 2:
            raise SettingError("retrocession", "needs at least two reinsurers")


@attrs.frozen(kw_only=True, slots=False)
class WithReinsurance(PlainScenario):
    reinsurance: Reinsurance | None = None

    def check(self) -> None:
        super().check()
        programmes = self.programmes
        for name, kind in self.insurers.items():
            need_known(
                f"insurers.{name}.programme", [kind.programme] if kind.programme else [], "programme", programmes
            )
        for name, programme in programmes.items():
            check_programme(f"reinsurance.programmes.{name}", programme, self.lines)
        if self.reinsurance and self.reinsurance.market:
            self._check_market(self.reinsurance.market)

    def _check_market(self, market: ReinsuranceMarket) -> None:
        if getattr(self, "solvency", None) is None:
            raise SettingError(
                "reinsurance.market", "needs a table [solvency], which says how much capital reinsurance frees"
            )
        for name, programme in self.programmes.items():
            for tower, line in itertools.product(towers(programme), self.lines):
                layers = {t.type: n for n, t in tower.items() if t.covers(line) and not isinstance(t, QuotaShare)}
                if len(layers) > 1:
                    raise SettingError(
                        f"reinsurance.programmes.{name}",
                        f"could cede a loss twice, through {' and '.join(layers.values())}. Give one a higher priority",
                    )
        losses = market.modelled_years * sum(
            peril.counts.expected
            * len(self.reached[name])
            * (math.ceil(self.most_growth(name)) if peril.kind == "catastrophe" else self.modelled_copies)
            for name, peril in self.perils.items()
        )
        if losses > MOST_MODELLED_LOSSES:
            raise SettingError(
                "reinsurance.market.modelled_years",
                f"would hold {losses:,.0f} losses, and the most is {MOST_MODELLED_LOSSES:,}. Lower it",
            )

    @property
    def modelled_copies(self) -> int:
        """The highest experience factor that the modelled years allow for."""
        return min(math.ceil(self.highest_experience), MOST_COPIES)

    @property
    def programmes(self) -> Mapping[str, Programme]:
        return self.reinsurance.programmes if self.reinsurance else {}

    def warnings(self) -> list[str]:
        return [*super().warnings(), *self._idle_retrocession_keys(), *self._unseen_catastrophes()]

    def _unseen_catastrophes(self) -> list[str]:
        if self.reinsurance is None or (market := self.reinsurance.market) is None:
            return []
        return [
            f"perils.{name} strikes about {times:.2g} times in the modelled years, too few to value a treaty by. "
            "Raise reinsurance.market.modelled_years."
            for name, peril in self.perils.items()
            if peril.kind == "catastrophe"
            and 0 < (times := peril.counts.expected * market.modelled_years) < FEWEST_SEEN
        ]

    def _idle_retrocession_keys(self) -> list[str]:
        if self.reinsurance is None or (cover := self.reinsurance.retrocession) is None:
            return []
        others = ("share",) if cover.type == "xl" else ("attachment", "limit", "rate_on_line")
        return [
            Message(f"reinsurance.retrocession.{key} does nothing with {setting('type', cover.type)}.")
            for key in others
            if getattr(cover, key) != getattr(Retrocession(), key)
        ]

    def programme_of(self, kind: str) -> Programme:
        name = self.insurers[kind].programme
        return {} if name is None else self.programmes[name]

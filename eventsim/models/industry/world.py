"""The scenario's lines, perils and kinds of insurer."""

from collections.abc import Mapping
from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.payments import Pattern, check_pattern
from eventsim.insurance.perils import Peril
from eventsim.kernel.scenario import Bounds, Fraction, PositiveAmount, ProperFraction

MOST_INSURERS = 1_000
LONGEST_EXPERIENCE_LAG = 5
LOWEST_LOADING, HIGHEST_LOADING = -0.9, 5.0
Lag = Annotated[int, Bounds(at_least=0, at_most=1_000)]


@attrs.frozen(kw_only=True)
class BusinessLine:
    """A line of business. In each territory it is a segment, whose rate clears supply against demand.

    exposure: By territory, the value that buyers would insure at the usual rate.
    usual_loss_ratio: The usual rate is the expected loss over this. At any lower rate buyers insure everything.
    elasticity: Each 1% above the usual rate takes this many per cent of the exposure off demand.
    risks: How many risks of equal size an insurer's book holds. The fewer, the more its own luck counts.
    volatility: The coefficient of variation of a factor on each year's attritional claims, which all insurers share.
    payment_pattern: The shares of a year's attritional claims that are paid in that year, and in each later one.
    one_price: Whether its territories clear together, at one rate. Each then takes what is offered, up to its exposure.
    """

    exposure: Mapping[str, PositiveAmount]
    usual_loss_ratio: Annotated[float, Bounds(at_least=0.01, at_most=2)] = 0.6
    elasticity: Annotated[float, Bounds(at_least=0.01, at_most=100)] = 0.3
    risks: Annotated[float, Bounds(at_least=1)] = 1_000.0
    volatility: Annotated[float, Bounds(at_least=0, at_most=2)] = 0.0
    payment_pattern: Pattern = (1.0,)
    one_price: bool = False

    def __attrs_post_init__(self) -> None:
        check_pattern(self.payment_pattern)
        if not self.exposure:
            raise SettingError("exposure", "is empty. Give the value to be insured in at least one territory")


@attrs.frozen(kw_only=True)
class Clustering:
    """Spells of active and quiet years, which leave the long-run frequency as it is.

    active_share: The share of years that are active.
    active_factor: What an active year multiplies the frequency by.
    years: The mean time until the state is drawn afresh.
    """

    active_share: Annotated[float, Bounds(above=0, below=1)]
    active_factor: Annotated[float, Bounds(at_least=1, at_most=20)]
    years: Annotated[float, Bounds(at_least=1)]

    def __attrs_post_init__(self) -> None:
        if self.quiet_factor < 0:
            raise SettingError(
                "active_factor", f"leaves quiet years below 0. Lower it to {1 / self.active_share:g} or less"
            )

    @property
    def quiet_factor(self) -> float:
        return (1 - self.active_share * self.active_factor) / (1 - self.active_share)


@attrs.frozen(kw_only=True, slots=False)
class IndustryPeril(Peril):
    """The market's source of damage, with one more key. Here an asset is one of a line's risks."""

    clustering: Clustering | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.clustering and self.kind != "catastrophe":
            raise SettingError("clustering", "is only for a catastrophe. Leave it out")


@attrs.frozen(kw_only=True)
class InsurerGroup:
    """A kind of insurer. An entrant is of the kind of the insurer that it copies.

    count: How many there are at the start.
    capital: What each starts with.
    expense_ratio: The share of premium that it spends, with brokerage.
    profit_loading: It asks its technical rate x (1 + this). An entrant has a loading of its own.
    least_solvency_ratio: It offers no more than would leave its capital at this multiple of what is required.
    lines: The lines of business that it writes. All by default.
    risk_models: Its insurers take these in turn. By default they see the true damage.
    view_lag_years: It sees the frequency of catastrophes as it was this many years ago.
    """

    count: Annotated[int, Bounds(at_least=1, at_most=MOST_INSURERS)]
    capital: PositiveAmount
    expense_ratio: ProperFraction
    profit_loading: Annotated[float, Bounds(at_least=LOWEST_LOADING, at_most=HIGHEST_LOADING)] = 0.0
    least_solvency_ratio: Annotated[float, Bounds(at_least=0.1, at_most=20)] = 1.0
    lines: tuple[str, ...] | None = None
    risk_models: tuple[str, ...] | None = None
    view_lag_years: Lag = 0

    def __attrs_post_init__(self) -> None:
        for key in (key for key in ("lines", "risk_models") if getattr(self, key) == ()):
            raise SettingError(key, "is empty. Name some, or leave it out")


@attrs.frozen(kw_only=True)
class IndustryPricing:
    """How insurers set their rates.

    cost_of_capital: The technical rate earns this on the capital that a segment would need by itself.
    flexibility: An insurer writes nothing this far below the rate that it asks, and all that it can this far above.
    ewma_credibility: The weight of the latest year's booked claims in its estimate of attritional claims.
    own_credibility: The weight of its own claims against the whole industry's, for an insurer of average size.
    experience_lag_years: The years by which it sees a year's accounts late.
    """

    cost_of_capital: Fraction = 0.06
    flexibility: Annotated[float, Bounds(at_least=0.01, below=1)] = 0.25
    ewma_credibility: Fraction = 0.25
    own_credibility: ProperFraction = 0.3
    experience_lag_years: Annotated[int, Bounds(at_least=0, at_most=LONGEST_EXPERIENCE_LAG)] = 0

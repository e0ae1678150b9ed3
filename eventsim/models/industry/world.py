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
    """A line of business. In each territory it forms a segment, with a rate at which supply meets demand.

    exposure: By territory, the value that buyers would insure at the usual rate.
    usual_loss_ratio: The usual rate is the expected loss divided by this. At any lower rate, buyers insure everything.
    elasticity: For each 1% by which the rate exceeds the usual rate, demand falls by this many per cent of the
        exposure.
    risks: How many risks of equal size an insurer's book holds. With fewer risks, its own claims vary more.
    volatility: The coefficient of variation of a factor on each year's attritional claims, which all insurers share.
    payment_pattern: The shares of a year's attritional claims that are paid in that year, and in each later one.
    one_price: Whether the line's territories clear together, at one rate. Each territory then takes what is offered, up
        to its exposure.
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
    years: The mean number of years until the state, active or quiet, is drawn again.
    """

    active_share: Annotated[float, Bounds(above=0, below=1)]
    active_factor: Annotated[float, Bounds(at_least=1, at_most=20)]
    years: Annotated[float, Bounds(at_least=1)]

    def __attrs_post_init__(self) -> None:
        if self.quiet_factor < 0:
            raise SettingError(
                "active_factor",
                f"would make the frequency in quiet years negative. Lower it to {1 / self.active_share:g} or less",
            )

    @property
    def quiet_factor(self) -> float:
        return (1 - self.active_share * self.active_factor) / (1 - self.active_share)


@attrs.frozen(kw_only=True, slots=False)
class IndustryPeril(Peril):
    """A peril as in the market model, with the further key `clustering`. Here an asset is one of a line's risks."""

    clustering: Clustering | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.clustering and self.kind != "catastrophe":
            raise SettingError("clustering", "is only for a catastrophe. Leave it out")


@attrs.frozen(kw_only=True)
class InsurerGroup:
    """A kind of insurer. An entrant is of the kind of the insurer that it copies.

    count: How many there are at the start.
    capital: Each insurer's capital at the start.
    expense_ratio: Its expenses, including brokerage, as a share of premium.
    profit_loading: Its asking rate is its technical rate x (1 + this). An entrant has a loading of its own.
    least_solvency_ratio: It limits its capacity so that its capital is at least this multiple of the capital required.
    lines: The lines of business that it writes. All by default.
    risk_models: Risk models, which are given to the insurers of this kind in turn. By default they see the true damage.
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

    cost_of_capital: The technical rate earns this return on a segment's stand-alone capital.
    flexibility: An insurer writes nothing when the market rate is this fraction below its asking rate, and its whole
        capacity when the rate is this fraction above.
    ewma_credibility: The weight of the latest year's booked claims in an insurer's estimate of attritional claims.
    own_credibility: The weight of an insurer's own claims against the whole industry's, for an insurer of average size.
    experience_lag_years: The delay, in years, before an insurer uses a year's claims experience.
    """

    cost_of_capital: Fraction = 0.06
    flexibility: Annotated[float, Bounds(at_least=0.01, below=1)] = 0.25
    ewma_credibility: Fraction = 0.25
    own_credibility: ProperFraction = 0.3
    experience_lag_years: Annotated[int, Bounds(at_least=0, at_most=LONGEST_EXPERIENCE_LAG)] = 0

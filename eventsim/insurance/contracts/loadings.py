"""How capital is measured and allocated, and how a treaty is priced."""

from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.principles import PARAMETERS, Principle
from eventsim.kernel.scenario import Bounds, Fraction, PositiveFraction, ProperFraction
from eventsim.mentions import setting


@attrs.frozen(kw_only=True)
class Capital:
    """Capital is a risk measure of the year's net loss, less its mean.

    measure: `var` for value at risk (the lower quantile), or `tvar` for expected shortfall.
    level: The measure's confidence level.
    allocation: How capital is allocated to classes: by `co_tvar`, by the years round the VaR (`var_window`), pro rata
        to `stand_alone` capital, by `percentile_layer`, or by the `natural` allocation of the distortion in
        `technical_premium`.
    allocation_return_period: The return period at which capital is allocated. By default, the return period of `level`.
    window: For `var_window`: the number of years taken on each side of the VaR, as a share of the years beyond the VaR;
        0.25 by default.
    cost_of_capital: The cedent's cost of capital, used in `total_cost`. By default, the rate in `technical_premium`.
    basis: Which capital is allocated: capital for the net `claims` (the default), or for the underwriting `result`. The
        result also counts reinstatement premiums, swings and commissions, and is what programmes are ranked by.
    """

    measure: Literal["var", "tvar"] = "var"
    level: Annotated[float, Bounds(at_least=0.5, below=1)] = 0.995
    allocation: Literal["co_tvar", "var_window", "stand_alone", "percentile_layer", "natural"] = "co_tvar"
    allocation_return_period: Annotated[float, Bounds(at_least=2)] | None = None
    window: PositiveFraction | None = None
    cost_of_capital: Fraction | None = None
    basis: Literal["claims", "result"] | None = None

    def __attrs_post_init__(self) -> None:
        if self.window is not None and self.allocation != "var_window":
            raise SettingError("window", f"applies only with {setting('allocation', 'var_window')}. Leave it out")


@attrs.frozen(kw_only=True)
class TechnicalPremium:
    """How a treaty without a `premium` is priced.

    expense_ratio: The reinsurer's expenses, as a share of premium.
    cost_of_capital: The yearly charge on the treaty's stand-alone capital.
    minimum_rate_on_line: The minimum premium, as a share of the placed limit.
    principle: A premium principle that loads the expected recovery, in place of the cost of capital.
    parameter: The principle's parameter.
    target_return: In place of `parameter`: the return that the principle must give on the gross book's capital.
    priced_from: Sets each price before the first year, from a `pilot` simulation of other years or from the `exact`
        figures. By default a run prices each treaty afterwards, from the run's own years.
    pilot_years: How many years the pilot simulates: 100,000 by default.
    calibrated_to: Programmes whose layers have quoted premiums. Technical premiums are then fitted to these quotes.
    """

    expense_ratio: ProperFraction = 0.10
    cost_of_capital: Fraction = 0.06
    minimum_rate_on_line: Fraction | None = None
    principle: Principle | None = None
    parameter: float | None = None
    target_return: Annotated[float, Bounds(above=0, at_most=1)] | None = None
    priced_from: Literal["pilot", "exact"] | None = None
    pilot_years: Annotated[int, Bounds(at_least=1, at_most=10_000_000)] | None = None
    calibrated_to: tuple[str, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if self.calibrated_to is not None and self.priced_from is not None:
            raise SettingError("calibrated_to", "fits the quotes on the run's own years, so leave out priced_from")
        if self.pilot_years is not None and self.priced_from != "pilot":
            raise SettingError(
                "pilot_years", f"applies only with {setting('priced_from', 'pilot')}. Add that, or leave it out"
            )
        given = [key for key in ("parameter", "target_return") if getattr(self, key) is not None]
        if self.principle is None:
            for key in given:
                raise SettingError(key, "applies only with a `principle`. Name one, or leave it out")
            return
        if len(given) != 1:
            raise SettingError("principle", "needs either a parameter or a target_return, and not both")
        admits, wanted = PARAMETERS[self.principle]
        if self.parameter is not None and not admits(self.parameter):
            raise SettingError("parameter", f"of {self.principle} must be {wanted}")

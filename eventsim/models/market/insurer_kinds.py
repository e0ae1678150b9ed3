"""The kinds of insurer in a scenario, and when new ones enter."""

from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import (
    MOST_YEARS,
    Bounds,
    Fraction,
    NonNegative,
    Positive,
    PositiveAmount,
    PositiveFraction,
    ProperFraction,
)
from eventsim.models.market.terms import MOST_LAYERS, Loading, Return

MOST_INSURERS = 1_000
YearsOrNone = Annotated[int, Bounds(at_least=0, at_most=MOST_YEARS)]
CapitalShare = Annotated[float, Bounds(above=0, at_most=1000)]


@attrs.frozen(kw_only=True)
class InsurerKind:
    """Insurers that are alike, and the template for entrants. Give one of `target_loss_ratio` and `profit_margin`.

    count: How many there are at the start.
    capital: Each insurer's capital at the start.
    attritional_elf: Its first estimate of the yearly attritional loss, as a fraction of an average asset's value. With
        `pricing.from_perils` you may leave it out, and it is then worked out from the perils.
    cat_elf: As `attritional_elf`, but for catastrophes.
    ewma_credibility: The weight of the latest year in its estimates.
    target_loss_ratio: Actuarial premium = expected loss / this.
    profit_margin: Actuarial premium = expected loss / (1 - all expenses - this).
    profit_loading: Technical premium = actuarial premium x (1 + this).
    expense_ratio: Its expenses as a share of premium, paid when a policy is bound.
    net_line_capacity: The largest net line, as a fraction of capital. No limit if absent.
    solvency_capital_fraction: The largest net PML in a territory, as a fraction of capital. No limit if absent.
    pml_damage_fraction: Its view of the 1-in-200 damage fraction. By default this is worked out from the territory's
        catastrophe perils.
    cycle_sensitivity: How closely its prices follow the AvT factor: they are multiplied by 1 + this x (factor - 1).
    lines: The lines of business that it writes. All by default.
    layers: The layers that it writes, counted from 1. All by default.
    programme: The reinsurance programme that it buys.
    target_return_on_capital: Its technical premium earns this return on allocated capital, in place of a margin and
        loadings.
    minimum_return_on_capital: With a target return: it declines terms that earn less than this.
    risk_models: Risk models, which are given to the insurers of this kind in turn, by their numbers. By default they
        see the true perils.
    view_lag_years: It sees the catastrophe perils as they were this many years ago, in its limits and its prices.
    """

    count: Annotated[int, Bounds(at_least=0, at_most=MOST_INSURERS)]
    capital: PositiveAmount
    attritional_elf: Fraction | None = None
    cat_elf: Fraction | None = None
    ewma_credibility: Fraction
    target_loss_ratio: Annotated[float, Bounds(at_least=0.01, at_most=2)] | None = None
    profit_margin: Annotated[float, Bounds(at_least=-1, below=1)] | None = None
    profit_loading: Loading = 0.0
    expense_ratio: ProperFraction
    net_line_capacity: CapitalShare | None = None
    solvency_capital_fraction: CapitalShare | None = None
    pml_damage_fraction: PositiveFraction | None = None
    cycle_sensitivity: Annotated[float, Bounds(at_least=0, at_most=5)] = 1.0
    lines: tuple[str, ...] | None = None
    layers: tuple[Annotated[int, Bounds(at_least=1, at_most=MOST_LAYERS)], ...] | None = None
    programme: str | None = None
    target_return_on_capital: Return | None = None
    minimum_return_on_capital: Return | None = None
    risk_models: tuple[str, ...] | None = None
    view_lag_years: YearsOrNone | None = None

    def __attrs_post_init__(self) -> None:
        if (self.target_loss_ratio is None) == (self.profit_margin is None):
            raise SettingError("target_loss_ratio", "or profit_margin is needed, but not both")
        if self.minimum_return_on_capital is not None and self.target_return_on_capital is None:
            raise SettingError("minimum_return_on_capital", "needs a target_return_on_capital")
        if self.profit_loading and self.target_return_on_capital is not None:
            raise SettingError("profit_loading", "cannot go with target_return_on_capital, which takes its place")

    def writes(self, line: str, layer: int) -> bool:
        return (self.lines is None or line in self.lines) and (self.layers is None or layer in self.layers)


@attrs.frozen(kw_only=True)
class Entry:
    """When new insurers enter. Without this table there are no entrants.

    avt_threshold: One insurer enters at a year end if the new AvT factor is above this.
    cooldown_years: The minimum number of years between two entries.
    mix: The relative probability of each kind of insurer.
    signal: `achieved` compares the threshold with the year's actual premium over its technical premium, in place of the
        published AvT factor.
    """

    avt_threshold: Positive
    cooldown_years: YearsOrNone = 1
    mix: Mapping[str, NonNegative]
    signal: Literal["published", "achieved"] | None = None

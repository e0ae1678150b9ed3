"""The scenario's table of the solvency rule."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.models.market.mechanics.exit import WithExit
from eventsim.models.market.mechanics.money import WithMoney


@attrs.frozen(kw_only=True)
class Solvency:
    """A capital requirement for the whole account. Unearned premium is then a liability.

    uplift: The requirement is this multiple of the account's 1-in-200 loss.
    premium_floor: The requirement is at least this share of the premium in force.
    cost_of_capital: The yearly return that owners want. Each layer's price includes this return on the capital that the
        layer uses.
    patience_years: Owners take back idle capital after this many years in a row of earning less than the cost of
        capital. If this is absent, they never do.
    release: The share of the idle capital that owners take back each year.
    """

    uplift: Annotated[float, Bounds(at_least=1, at_most=10)] = 1.35
    premium_floor: Fraction = 0.4
    cost_of_capital: Fraction = 0.08
    patience_years: Annotated[int, Bounds(at_least=1)] | None = None
    release: Annotated[float, Bounds(above=0, below=1)] = 0.5

    def __attrs_post_init__(self) -> None:
        if self.patience_years is None and self.release != attrs.fields(Solvency).release.default:
            raise SettingError("release", "needs patience_years. Add patience_years, or leave this key out")


@attrs.frozen(kw_only=True, slots=False)
class WithSolvency(WithExit, WithMoney):
    solvency: Solvency | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("solvency", self.solvency)
        if self.solvency and self.solvency.patience_years and self.exit is None:
            raise SettingError("solvency.patience_years", "needs a table [exit], since an insurer may leave")

    @property
    def monitored(self) -> bool:
        return self.solvency is not None or super().monitored

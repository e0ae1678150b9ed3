"""The small tables of a company's scenario."""

from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.frequencies import EmpiricalCount, Frequency
from eventsim.insurance.ledger import Dividends
from eventsim.insurance.severities import Severity
from eventsim.kernel.scenario import Amount, Bounds, Fraction, PositiveFraction, ProperFraction


@attrs.frozen(kw_only=True)
class Company:
    """The insurer itself.

    own_funds: Its assets less its liabilities at the start. The investments are set so that the balance sheet balances.
    programme: The programme that it buys each year, or `gross` for none. By default, the only one.
    tax_rate: The tax rate on a year's profit. A loss is carried forward against later profits, but is not counted as an
        asset.
    """

    own_funds: Amount = 0
    programme: str | None = None
    tax_rate: ProperFraction = 0.0
    dividends: Dividends | None = None


@attrs.frozen(kw_only=True)
class Capital:
    """Capital is a risk measure of the fall in own funds, before tax and dividends.

    measure: `var` for value at risk (the lower quantile), or `tvar` for expected shortfall.
    level: The measure's confidence level.
    allocation: Capital is allocated by the paths round the VaR (`var_window`), or by the paths beyond it (`co_tvar`).
        The default is the one that matches `measure`.
    window: The number of paths taken on each side of the VaR, as a share of the paths beyond the VaR.
    cost_of_capital: The yearly charge on the one-year capital. Give it to have `economic_profit` worked out.
    pilot_paths: The number of paths in the pilot simulation of year 1, from which later years' capital is approximated.
    """

    measure: Literal["var", "tvar"] = "var"
    level: Annotated[float, Bounds(at_least=0.5, at_most=0.9999)] = 0.995
    allocation: Literal["var_window", "co_tvar"] | None = None
    window: PositiveFraction = 0.25
    cost_of_capital: Fraction | None = None
    pilot_paths: Annotated[int, Bounds(at_least=200, at_most=10_000_000)] = 65_536

    def __attrs_post_init__(self) -> None:
        if self.pilot_paths * (1 - self.level) < 1 - 1e-7:
            raise SettingError("pilot_paths", "are too few to measure capital at its confidence level. Add more")


@attrs.frozen(kw_only=True)
class Operational:
    """Operational losses, which are paid at once and are not reinsured.

    frequency: The distribution of the number of losses in a year.
    severity: The distribution of the size of each loss.
    """

    frequency: Frequency | EmpiricalCount
    severity: Severity

"""A company's year, by Filiakov, "Ergodicity Economics in Property & Casualty Insurance", Appendix A."""

from typing import Annotated, Any, Literal

import attrs
import numpy as np

from eventsim.kernel.scenario import Bounds, Fraction


@attrs.frozen(kw_only=True)
class Business:
    """How a company earns, and what it keeps.

    asset_turnover: Revenue over opening assets.
    operating_margin: Profit before losses and insurance, over revenue.
    tax_rate: Tax over profit.
    earnings_retention: The share of profit after tax that is not paid out.
    accounting: `symmetric` treats a loss as a negative profit, with a tax credit and money from shareholders. Under
        `strict` a loss brings neither, and collateral earns no revenue.
    working_capital: Assets that are tied up and earn nothing, as a share of revenue.
    """

    asset_turnover: Annotated[float, Bounds(above=0, at_most=100)]
    operating_margin: Annotated[float, Bounds(at_least=-1, at_most=1)]
    tax_rate: Fraction = 0.0
    earnings_retention: Fraction = 1.0
    accounting: Literal["symmetric", "strict"] = "symmetric"
    working_capital: Fraction = 0.0

    @property
    def effective_turnover(self) -> float:
        return self.asset_turnover / (1 + self.asset_turnover * self.working_capital)

    def revenue(self, equity: Any, outstanding: Any = 0) -> Any:
        return (equity if self.accounting == "strict" else equity + outstanding) * self.effective_turnover

    def tax_and_dividends(self, profit: Any) -> tuple[Any, Any]:
        """In whole cents, as floats."""
        shared = np.maximum(profit, 0) if self.accounting == "strict" else profit
        tax = np.rint(shared * self.tax_rate)
        return tax, np.rint((shared - tax) * (1 - self.earnings_retention))

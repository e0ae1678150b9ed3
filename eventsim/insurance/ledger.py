"""An insurer's balance sheet on many paths at once, and the rules for its investments, tax and dividends."""

import math
from typing import Annotated, NamedTuple

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.money import scaled
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.scenario import Bounds, Fraction


class BalanceSheet(NamedTuple):
    """In cents, by path. Reserves and recoverables are discounted, and recoverables are net of bad debts."""

    investments: Ints
    recoverables: Ints
    reserves: Ints
    risk_margin: Ints
    own_funds: Ints


class Returns(NamedTuple):
    cash: Floats
    bonds: Floats
    equities: Floats


@attrs.frozen(kw_only=True)
class Assets:
    """How the investments are held. The three shares add up to 1, and are rebalanced at the start of each year.

    cash: The share that earns the interest rate.
    bonds: The share in bonds.
    equities: The share in equities.
    bond_duration: The bonds' duration in years, which is kept constant.
    """

    cash: Fraction = 0.0
    bonds: Fraction = 0.0
    equities: Fraction = 0.0
    bond_duration: Annotated[float, Bounds(at_least=0, at_most=50)] | None = None

    def __attrs_post_init__(self) -> None:
        if not math.isclose(whole := math.fsum((self.cash, self.bonds, self.equities)), 1):
            raise SettingError("", f"must have cash, bonds and equities that add up to 1, not {whole:g}")

    def income(self, investments: Ints, returns: Returns) -> dict[str, Ints]:
        """By holding. An overdraft costs the interest rate."""
        held = np.maximum(investments, 0)
        bonds, equities = scaled(held, self.bonds), scaled(held, self.equities)
        return {
            "cash": scaled(investments - bonds - equities, returns.cash),
            "bonds": scaled(bonds, returns.bonds),
            "equities": scaled(equities, returns.equities),
        }


def tax_on(profit: Ints, losses_brought_forward: Ints, rate: float) -> Ints:
    return scaled(np.maximum(profit - losses_brought_forward, 0), rate)


def losses_carried_forward(profit: Ints, losses_brought_forward: Ints) -> Ints:
    return np.asarray(np.maximum(losses_brought_forward - profit, 0))


@attrs.frozen(kw_only=True)
class Dividends:
    """What is paid to the owners at each year's end. If both keys are given, the lesser amount is paid.

    above_solvency_ratio: Own funds above this multiple of the required capital are paid out.
    share_of_profit: This share of the year's profit after tax is paid out.
    """

    above_solvency_ratio: Annotated[float, Bounds(at_least=0, at_most=20)] | None = None
    share_of_profit: Fraction | None = None

    def __attrs_post_init__(self) -> None:
        if self.above_solvency_ratio is None and self.share_of_profit is None:
            raise SettingError("", "needs above_solvency_ratio or share_of_profit. Add one, or leave the table out")

    def paid(self, own_funds: Ints, profit: Ints, capital: Ints) -> Ints:
        most = own_funds
        if self.above_solvency_ratio is not None:
            most = own_funds - scaled(np.maximum(capital, 0), self.above_solvency_ratio)
        if self.share_of_profit is not None:
            most = np.minimum(most, scaled(profit, self.share_of_profit))
        return np.maximum(most, 0)

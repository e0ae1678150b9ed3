"""Money beside premiums and claims: brokerage, the market's subscription, investment income and distributions."""

from typing import Annotated, Literal

import attrs

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import immutable
from eventsim.kernel.scenario import Bounds, Fraction, ProperFraction
from eventsim.models.market.books import Insurer
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting


@attrs.frozen(kw_only=True)
class MoneyFlows:
    """Cash flows other than premiums and claims. An insurer's `expense_ratio` is then its management expenses.

    brokerage: The broker's share of premium.
    subscription: The market's share of premium.
    investment_return: The yearly return on capital.
    target_solvency: Profit is paid out only while capital stays above this multiple of what the book needs.
    signal_premium: Which premium is used in the loss ratio that drives the AvT factor.
    """

    brokerage: ProperFraction = 0.0
    subscription: ProperFraction = 0.0
    investment_return: Fraction = 0.0
    target_solvency: Annotated[float, Bounds(at_least=1, at_most=100)] | None = None
    signal_premium: Literal["written", "earned"] = "written"


@attrs.frozen(kw_only=True, slots=False)
class WithMoney(PlainScenario):
    money: MoneyFlows = MoneyFlows()

    @property
    def brokerage_rate(self) -> float:
        return self.money.brokerage

    @property
    def subscription_rate(self) -> float:
        return self.money.subscription

    @property
    def signals_on_earned_premium(self) -> bool:
        return self.money.signal_premium == "earned"


@immutable
class InvestmentIncomeEarned(MarketEvent):
    """An insurer earned investment income on its capital.

    amount: The amount.
    """

    insurer_id: int
    amount: Money


@immutable
class ProfitDistributed(InvestmentIncomeEarned):
    """An insurer paid out profit that took it above its target solvency."""


CAPITAL_FOR_PREMIUM = 0.4
"""Lloyd's least Funds at Lloyd's, over premium."""


def capital_needed(insurer: Insurer, underwriting: Underwriting) -> float:
    """For its premium or its whole account, or for its largest net PML to be within its limit."""
    outlook = underwriting.outlook(insurer)
    pml = max(aggregate * outlook.pml_damage[where] for where, aggregate in insurer.aggregates.items())
    net_pml = pml if outlook.peak_curve is None else outlook.peak_curve.net_of(pml)
    return max(
        outlook.requirement(insurer, outlook) if outlook.requirement else CAPITAL_FOR_PREMIUM * insurer.written.premium,
        net_pml / (outlook.terms.solvency_capital_fraction or 1),
    )


def spare_cash(insurer: Insurer, underwriting: Underwriting, kept: int) -> Money:
    """What it could pay its owners at a year end, and still have this. Under a solvency rule, no unearned premium."""
    is_all_its_own = underwriting.outlook(insurer).unearned_charge is None
    return insurer.capital - kept - (0 if is_all_its_own else insurer.written.unearned)


def pay_owners(insurer: Insurer, paid: InvestmentIncomeEarned) -> Insurer:
    return insurer.replace(capital=insurer.capital - paid.amount, owners=insurer.owners + paid.amount)


def treasury(scenario: WithMoney, underwriting: Underwriting) -> Part:
    money = scenario.money

    def earn(insurer: Insurer, end: YearEnd) -> list[InvestmentIncomeEarned]:
        amount = round(money.investment_return * min(insurer.capital, insurer.stance.opening_capital))
        return [InvestmentIncomeEarned(day=end.day, insurer_id=insurer.insurer_id, amount=amount)] if amount else []

    def distribute(insurer: Insurer, end: YearEnd) -> list[ProfitDistributed]:
        if money.target_solvency is None or insurer.stopped:
            return []
        floor = max(round(money.target_solvency * capital_needed(insurer, underwriting)), insurer.stance.first_capital)
        amount = min(insurer.profit, underwriting.earned_profit(insurer), spare_cash(insurer, underwriting, floor))
        return [ProfitDistributed(day=end.day, insurer_id=insurer.insurer_id, amount=amount)] if amount > 0 else []

    return Part(
        emits=(InvestmentIncomeEarned, ProfitDistributed),
        rules=(
            on(YearEnd, to=EVERY, decide=earn),
            on(
                InvestmentIncomeEarned,
                evolve=lambda insurer, earned: insurer.replace(capital=insurer.capital + earned.amount),
            ),
            on(YearEnd, to=EVERY, decide=distribute),
            on(ProfitDistributed, evolve=pay_owners),
        ),
    )


def aiming_at_solvency(scenario: WithMoney, _: Underwriting) -> Shaper:
    def shape(outlook: Outlook, _: Insurer) -> None:
        outlook.wanted_solvency = scenario.money.target_solvency or 1.0

    return shape


MECHANIC = Mechanic(
    scenario=WithMoney,
    summary_events=(InvestmentIncomeEarned, ProfitDistributed),
    parts={"insurer": treasury},
    outlook=aiming_at_solvency,
    changeable=("money",),
)

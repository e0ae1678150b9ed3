"""An insurer's investment income and distributions."""

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import YearEnd
from eventsim.models.market.books import Insurer
from eventsim.models.market.events import InvestmentIncomeEarned, ProfitDistributed
from eventsim.models.market.underwriting import Underwriting

CAPITAL_FOR_PREMIUM = 0.4
"""Lloyd's least Funds at Lloyd's, over premium."""


def capital_needed(insurer: Insurer, underwriting: Underwriting) -> float:
    """For its premium, or for its largest net PML to be within its limit."""
    fraction = underwriting.scenario.insurers[insurer.kind].solvency_capital_fraction or 1
    pml = max(aggregate * underwriting.pml_damage(insurer, where) for where, aggregate in insurer.aggregates.items())
    return max(
        CAPITAL_FOR_PREMIUM * insurer.written.premium, underwriting.net_curve(insurer, "event").net_of(pml) / fraction
    )


def pay_owners(insurer: Insurer, paid: InvestmentIncomeEarned) -> Insurer:
    return insurer.replace(capital=insurer.capital - paid.amount, owners=insurer.owners + paid.amount)


def treasury(underwriting: Underwriting) -> Part:
    money = underwriting.scenario.money

    def earn(insurer: Insurer, end: YearEnd) -> list[InvestmentIncomeEarned]:
        amount = round(money.investment_return * min(insurer.capital, insurer.stance.opening_capital))
        return [InvestmentIncomeEarned(end.day, insurer.insurer_id, amount)] if amount else []

    def distribute(insurer: Insurer, end: YearEnd) -> list[ProfitDistributed]:
        if money.target_solvency is None or insurer.stopped:
            return []
        floor = max(round(money.target_solvency * capital_needed(insurer, underwriting)), insurer.stance.first_capital)
        amount = min(insurer.profit, insurer.capital - floor)
        return [ProfitDistributed(end.day, insurer.insurer_id, amount)] if amount > 0 else []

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

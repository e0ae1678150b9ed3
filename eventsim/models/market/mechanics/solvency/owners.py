"""At a year end an insurer reports what its account requires, and gives back capital that cannot earn its cost."""

import attrs

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import immutable
from eventsim.models.market import books
from eventsim.models.market.books import Insurer, Running
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.exit import InsurerWithdrew
from eventsim.models.market.mechanics.money import (
    InvestmentIncomeEarned,
    capital_needed,
    pay_owners,
    spare_cash,
)
from eventsim.models.market.mechanics.solvency.requirement import requirement
from eventsim.models.market.mechanics.solvency.tables import Solvency, WithSolvency
from eventsim.models.market.underwriting import Underwriting

LEAN_YEARS = Running("lean_years", 0)


@immutable
class CapitalReturned(InvestmentIncomeEarned):
    """After years of earning less than its cost of capital, an insurer gave idle capital back to its owners.

    stake: The capital that the owners have left in the insurer. From now on this counts as its starting capital.
    """

    stake: Money


@immutable
class SolvencyReported(MarketEvent):
    """An insurer compared its own funds with its capital requirement at a year end.

    unearned: Premium that it has yet to earn.
    own_funds: Its capital less its unearned premium, which is taken net of expenses.
    requirement: The capital requirement for its whole account.
    lean_years: The years in a row in which it has earned less than the cost of capital.
    """

    insurer_id: int
    unearned: Money
    own_funds: Money
    requirement: Money
    lean_years: int

    about = ("day", "insurer_id")


@attrs.frozen
class Capitalising:
    underwriting: Underwriting
    rules: Solvency
    target_solvency: float

    def _lean_years(self, insurer: Insurer) -> int:
        stance = insurer.stance
        own_funds = stance.opening_capital - self.underwriting.liability(insurer, stance.last_year.unearned)
        lean = self.underwriting.earned_profit(insurer) < self.rules.cost_of_capital * own_funds
        return LEAN_YEARS.of(insurer) + 1 if lean else 0

    def answer_to_owners(self, insurer: Insurer, end: YearEnd) -> list[Event]:
        patience = self.rules.patience_years
        if insurer.stopped or patience is None or self._lean_years(insurer) < patience:
            return []
        if not insurer.written.policies:
            return [InsurerWithdrew(end.day, insurer.insurer_id)]
        needed = round(self.target_solvency * capital_needed(insurer, self.underwriting))
        if (amount := int(self.rules.release * spare_cash(insurer, self.underwriting, needed))) <= 0:
            return []
        stake = min(insurer.stance.first_capital, spare_cash(insurer, self.underwriting, amount))
        return [CapitalReturned(day=end.day, insurer_id=insurer.insurer_id, amount=amount, stake=stake)]

    def report(self, insurer: Insurer, end: YearEnd) -> list[SolvencyReported]:
        return [
            SolvencyReported(
                day=end.day,
                insurer_id=insurer.insurer_id,
                unearned=insurer.written.unearned,
                own_funds=self.underwriting.closing_capital(insurer),
                requirement=round(requirement(insurer, self.underwriting.outlook(insurer), self.rules)),
                lean_years=self._lean_years(insurer),
            )
        ]


def give_back(insurer: Insurer, returned: CapitalReturned) -> Insurer:
    return books.restate(pay_owners(insurer, returned), first_capital=returned.stake)


def capitalising(scenario: WithSolvency, underwriting: Underwriting) -> Part:
    own = Capitalising(underwriting, given(scenario.solvency), scenario.money.target_solvency or 1.0)
    return Part(
        emits=(CapitalReturned, InsurerWithdrew, SolvencyReported),
        rules=(
            on(YearEnd, to=EVERY, decide=own.answer_to_owners),
            on(CapitalReturned, evolve=give_back),
            on(YearEnd, to=EVERY, decide=own.report),
            on(SolvencyReported, evolve=lambda insurer, told: LEAN_YEARS.put(insurer, told.lean_years)),
        ),
    )

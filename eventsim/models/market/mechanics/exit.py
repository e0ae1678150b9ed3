"""How an insurer leaves the market: for want of capital or of returns, and then by running off."""

from typing import Annotated

import attrs

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import Event, YearEnd
from eventsim.kernel.immutable import immutable
from eventsim.kernel.scenario import Bounds, ProperFraction
from eventsim.models.market.books import Insurer, Running
from eventsim.models.market.events import InsurerInsolvent, InsurerYearClosed
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic, given
from eventsim.models.market.mechanics.money import InvestmentIncomeEarned, pay_owners
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import Return
from eventsim.models.market.underwriting import Underwriting

POOR_YEARS = Running("poor_years", 0)


@attrs.frozen(kw_only=True)
class Exit:
    """Managed run-off: an insurer that stops writing pays its claims, and then returns its capital.

    minimum_capital: An insurer is insolvent if, at a year end, it has less than this share of its starting capital.
    poor_years: An insurer withdraws after this many poor years in a row. If this is absent, none withdraws.
    poor_return: A year is poor if profit over opening capital is below this.
    """

    minimum_capital: ProperFraction = 0.0
    poor_years: Annotated[int, Bounds(at_least=1)] | None = None
    poor_return: Return = 0.0


@attrs.frozen(kw_only=True, slots=False)
class WithExit(PlainScenario):
    exit: Exit | None = None


@immutable
class InsurerWithdrew(MarketEvent):
    """An insurer stopped writing after a run of poor returns. Its policies run off."""

    insurer_id: int

    about = ("insurer_id",)


@immutable
class RunOffCompleted(InvestmentIncomeEarned):
    """An insurer that had stopped writing saw its last policy expire, and returned its capital."""


def run_off(scenario: WithExit, underwriting: Underwriting) -> Part:
    rules = given(scenario.exit)

    def poor_years(insurer: Insurer) -> int:
        poor = underwriting.earned_profit(insurer) < rules.poor_return * insurer.stance.opening_capital
        return POOR_YEARS.of(insurer) + 1 if poor else 0

    def review(insurer: Insurer, end: YearEnd) -> list[Event]:
        if insurer.stopped:
            # Every policy runs for a year, so one that bound none this year has none left.
            finished = insurer.written.policies == 0 and insurer.capital > 0
            return (
                [RunOffCompleted(day=end.day, insurer_id=insurer.insurer_id, amount=insurer.capital)]
                if finished
                else []
            )
        if underwriting.closing_capital(insurer) < rules.minimum_capital * insurer.stance.first_capital:
            return [
                InsurerInsolvent(
                    day=end.day, insurer_id=insurer.insurer_id, reason="below_minimum_capital", capital=insurer.capital
                )
            ]
        leaving = rules.poor_years is not None and poor_years(insurer) >= rules.poor_years
        return [InsurerWithdrew(end.day, insurer.insurer_id)] if leaving else []

    return Part(
        emits=(InsurerWithdrew, RunOffCompleted),
        rules=(
            on(YearEnd, to=EVERY, decide=review),
            on(InsurerWithdrew, evolve=lambda insurer, _: insurer.replace(stopped="withdrawn")),
            on(RunOffCompleted, evolve=pay_owners),
            on(InsurerYearClosed, evolve=lambda insurer, _: POOR_YEARS.put(insurer, poor_years(insurer))),
        ),
    )


MECHANIC = Mechanic(
    scenario=WithExit,
    is_on=lambda scenario: scenario.exit,
    summary_events=(InsurerWithdrew, RunOffCompleted),
    parts={"insurer": run_off},
    changeable=("exit",),
)

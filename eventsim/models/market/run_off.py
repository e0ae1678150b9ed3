"""How an insurer leaves the market: for want of capital or of returns, and then by running off."""

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.market import books
from eventsim.models.market.books import Insurer
from eventsim.models.market.events import InsurerInsolvent, InsurerWithdrew, InsurerYearClosed, RunOffCompleted
from eventsim.models.market.mechanics import Exit
from eventsim.models.market.treasury import pay_owners


def run_off(rules: Exit) -> Part:
    def poor_years(insurer: Insurer) -> int:
        poor = insurer.profit < rules.poor_return * insurer.stance.opening_capital
        return insurer.stance.poor_years + 1 if poor else 0

    def review(insurer: Insurer, end: YearEnd) -> list[Event]:
        if insurer.stopped:
            # Every policy runs for a year, so one that bound none this year has none left.
            finished = insurer.written.policies == 0 and insurer.capital > 0
            return [RunOffCompleted(end.day, insurer.insurer_id, insurer.capital)] if finished else []
        if insurer.capital < rules.minimum_capital * insurer.stance.first_capital:
            return [InsurerInsolvent(end.day, insurer.insurer_id, "below_minimum_capital", insurer.capital)]
        leaving = rules.poor_years is not None and poor_years(insurer) >= rules.poor_years
        return [InsurerWithdrew(end.day, insurer.insurer_id)] if leaving else []

    return Part(
        emits=(InsurerWithdrew, RunOffCompleted),
        rules=(
            on(YearEnd, to=EVERY, decide=review),
            on(InsurerWithdrew, evolve=lambda insurer, _: insurer.replace(stopped="withdrawn")),
            on(RunOffCompleted, evolve=pay_owners),
            on(InsurerYearClosed, evolve=lambda insurer, _: books.restate(insurer, poor_years=poor_years(insurer))),
        ),
    )

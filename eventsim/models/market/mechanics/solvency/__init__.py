"""Solvency: a capital requirement for the whole account, which limits what is written and is charged for."""

import functools

from eventsim.kernel.agents import Part
from eventsim.models.market.books import Insurer
from eventsim.models.market.mechanic import Mechanic, given
from eventsim.models.market.mechanics.solvency.account import keeping_account
from eventsim.models.market.mechanics.solvency.owners import CapitalReturned, SolvencyReported, capitalising
from eventsim.models.market.mechanics.solvency.quoting import SolventQuoting
from eventsim.models.market.mechanics.solvency.requirement import requirement
from eventsim.models.market.mechanics.solvency.tables import WithSolvency
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting


def _under_the_rule(scenario: WithSolvency, _: Underwriting) -> Shaper:
    rules = given(scenario.solvency)

    def shape(outlook: Outlook, _: Insurer) -> None:
        outlook.unearned_charge = 1 - outlook.costs.total
        outlook.requirement = functools.partial(requirement, rules=rules)
        outlook.uplift = rules.uplift
        outlook.cost_of_capital = rules.cost_of_capital

    return shape


def _insurers_part(scenario: WithSolvency, underwriting: Underwriting) -> Part:
    return Part.joined([keeping_account(underwriting.hazard), capitalising(scenario, underwriting)])


MECHANIC = Mechanic(
    scenario=WithSolvency,
    is_on=lambda scenario: scenario.solvency,
    summary_events=(CapitalReturned, SolvencyReported),
    parts={"insurer": _insurers_part},
    outlook=_under_the_rule,
    quoting=lambda scenario, underwriting: SolventQuoting(given(scenario.solvency), underwriting.hazard).steps(),
    changeable=("solvency",),
)

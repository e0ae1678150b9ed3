"""The network model, assembled."""

from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.network import chance, events
from eventsim.models.network.books import Bookkeeping
from eventsim.models.network.scenario import NetworkScenario
from eventsim.models.network.settlement import settlement_agent


def agents(scenario: NetworkScenario, paths: range) -> list[Agent]:
    keeping = Bookkeeping(scenario.names, paths)
    return [settlement_agent(scenario, structure, keeping) for structure in scenario.variants]


MODEL = BatchModel(
    name="network",
    scenario=NetworkScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(
        events.FirmDeclared,
        events.ContractWritten,
        events.ShockArrived,
        events.ClaimInflated,
        events.DebtIncurred,
        YearEnd,
    ),
    summary_events=(
        YearEnd,
        events.NetworkDiagnosed,
        events.CycleFound,
        events.PeriodSettled,
        events.FirmPeriodClosed,
        events.DebtsTotalled,
        events.FixedPointsCompared,
    ),
    injectable={"ShockArrived": chance.InjectedShock, "ClaimInflated": chance.InflatedClaim},
    changeable=("default_costs", "shocks", "near_cycle_share", "fixed_point", "compare_fixed_points"),
)

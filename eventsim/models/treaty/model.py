"""The treaty model, assembled."""

from eventsim.insurance.book import events, years
from eventsim.insurance.book.injections import InjectedClaim
from eventsim.insurance.contracts.schedules import payments_agents
from eventsim.kernel.agents import Agent
from eventsim.kernel.model import BatchModel
from eventsim.models.treaty.candidate import candidate_agent
from eventsim.models.treaty.scenario import TreatyScenario
from eventsim.models.treaty.tables import TABLES


def agents(scenario: TreatyScenario, paths: range) -> list[Agent]:
    candidates = [scenario.ceding(name, paths) for name in scenario.candidates]
    timed = (agent for each in candidates for agent in payments_agents(each, scenario.discount_rate))
    return [*years.agents(scenario, paths), *map(candidate_agent, candidates), *timed]


MODEL = BatchModel(
    name="treaty",
    scenario=TreatyScenario,
    events=events,
    agents=agents,
    draw=years.draw,
    chance_events=years.CHANCE_EVENTS,
    summary_events=years.SUMMARY_EVENTS,
    injectable={"ClaimOccurred": InjectedClaim},
    changeable=(*years.CHANGEABLE, "exact", "search", "baseline", "prior_cv", "title", "currency"),
    worked_tables=TABLES,
)

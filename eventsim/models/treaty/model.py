"""The treaty model, assembled."""

from eventsim.insurance.book import events, years
from eventsim.insurance.book.injections import InjectedClaim
from eventsim.kernel.agents import Agent
from eventsim.kernel.model import BatchModel
from eventsim.models.treaty.candidate import candidate_agent
from eventsim.models.treaty.scenario import TreatyScenario
from eventsim.models.treaty.tables import TABLES


def agents(scenario: TreatyScenario, paths: range) -> list[Agent]:
    classes, covers = tuple(scenario.classes), scenario.every_programme
    candidates = (candidate_agent(name, covers[name], classes, paths) for name in scenario.candidates)
    return [*years.agents(scenario, paths), *candidates]


MODEL = BatchModel(
    name="treaty",
    scenario=TreatyScenario,
    events=events,
    agents=agents,
    draw=years.draw,
    chance_events=years.CHANCE_EVENTS,
    summary_events=years.SUMMARY_EVENTS,
    injectable={"ClaimOccurred": InjectedClaim},
    changeable=(*years.CHANGEABLE, "exact", "search"),
    worked_tables=TABLES,
)

"""The treaty model, assembled."""

from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.treaty import chance, events
from eventsim.models.treaty.programme import programme_agent
from eventsim.models.treaty.scenario import GROSS, TreatyScenario


def agents(scenario: TreatyScenario, paths: range) -> list[Agent]:
    programmes = {GROSS: {}, **scenario.programmes}
    return [programme_agent(name, each, tuple(scenario.classes), paths) for name, each in programmes.items()]


MODEL = BatchModel(
    name="treaty",
    scenario=TreatyScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(events.ClaimOccurred, YearEnd),
    summary_events=(YearEnd, events.TreatyYearClosed, events.ClassYearClosed, events.ProgrammeYearClosed),
    injectable={"ClaimOccurred": chance.InjectedClaim},
    changeable=(
        "programmes",
        "classes.*.frequency",
        "classes.*.severity",
        "classes.*.premium",
        "dependence",
        "capital",
        "technical_premium",
    ),
)

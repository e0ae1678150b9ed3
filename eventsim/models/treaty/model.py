"""The treaty model, assembled."""

from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.treaty import chance, events
from eventsim.models.treaty.candidate import candidate_agent
from eventsim.models.treaty.programme import programme_agent
from eventsim.models.treaty.scenario import GROSS, TreatyScenario


def agents(scenario: TreatyScenario, paths: range) -> list[Agent]:
    programmes, scope = {GROSS: {}, **scenario.covers}, scenario.oed.scope if scenario.oed else None
    classes = tuple(scenario.classes)
    return [
        *(programme_agent(name, each, classes, paths, scope) for name, each in programmes.items()),
        *(candidate_agent(name, each, classes, paths) for name, each in scenario.candidate_covers.items()),
    ]


MODEL = BatchModel(
    name="treaty",
    scenario=TreatyScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(
        events.TreatyYearBegan,
        events.ParameterDrawn,
        events.RiskDescribed,
        events.ManyRisksStruck,
        events.ClaimOccurred,
        events.UncertaintyMeasured,
        YearEnd,
    ),
    summary_events=(
        events.UncertaintyMeasured,
        YearEnd,
        events.TreatyYearClosed,
        events.PremiumSettled,
        events.LayerSettled,
        events.CommissionSettled,
        events.ClassYearClosed,
        events.ProgrammeYearClosed,
    ),
    injectable={"ClaimOccurred": chance.InjectedClaim},
    changeable=(
        "programmes",
        "classes.*.frequency",
        "classes.*.severity",
        "classes.*.uncertainty",
        "classes.*.premium",
        "classes.*.expenses",
        "classes.*.expense_ratio",
        "exact",
        "search",
        "dependence",
        "capital",
        "technical_premium",
    ),
)

"""The pricing model, assembled."""

from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import Model
from eventsim.models.pricing import chance, events
from eventsim.models.pricing.business_class import class_agent
from eventsim.models.pricing.scenario import PricingScenario

MODEL = Model(
    name="pricing",
    scenario=PricingScenario,
    events=events,
    agents=lambda scenario: [class_agent(scenario)],
    draw=chance.draw,
    chance_events=(
        events.ComponentGiven,
        events.CapitalSpread,
        events.LossRatioPlanned,
        events.CapitalAllocated,
        events.ClassMapped,
        events.FactorsRequested,
        events.RiskSubmitted,
        YearEnd,
    ),
    injectable={},
    changeable=(
        "target_return_on_capital",
        "minimum_return_on_capital",
        "capital_basis",
        "reinsurance_basis",
        "capital_horizon",
        "capital_components",
        "discontinued_capital",
        "classes",
        "risks",
    ),
)

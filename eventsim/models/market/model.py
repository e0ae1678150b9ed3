"""The market model, assembled."""

from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import Model
from eventsim.models.market import chance, events
from eventsim.models.market.broker import BROKER
from eventsim.models.market.coordinator import coordinator_agent
from eventsim.models.market.insured import insured_agent
from eventsim.models.market.insurer import insurer_agent
from eventsim.models.market.peril import PERIL
from eventsim.models.market.scenario import MarketScenario
from eventsim.models.market.submission import submission_agent


def agents(scenario: MarketScenario) -> list[Agent]:
    # The coordinator is last, so that at a year end it decides after the insurers have closed their books.
    return [
        PERIL,
        insured_agent(scenario),
        BROKER,
        submission_agent(scenario),
        insurer_agent(scenario),
        coordinator_agent(scenario),
    ]


MODEL = Model(
    name="market",
    scenario=MarketScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(
        events.PerilDeclared,
        events.InsurerFounded,
        events.InsuredRegistered,
        events.LossEvent,
        events.InsuredLoss,
        events.EntrantDrawn,
        YearEnd,
    ),
    summary_events=(
        events.InsurerFounded,
        events.InsurerEntered,
        events.InsurerInsolvent,
        events.ExposureReported,
        events.InsurerYearClosed,
        events.MarketYearClosed,
        YearEnd,
    ),
    injectable={"LossEvent": chance.InjectedCatastrophe, "InsuredLoss": chance.InjectedLoss},
    changeable=(
        "insureds.*.max_rate_on_line",
        "perils.*.frequency.*",
        "perils.*.damage.*",
        "insurers.*.cat_elf",
        "insurers.*.ewma_credibility",
        "insurers.*.target_loss_ratio",
        "insurers.*.profit_loading",
        "insurers.*.expense_ratio",
        "insurers.*.net_line_capacity",
        "insurers.*.solvency_capital_fraction",
        "insurers.*.pml_damage_fraction",
        "placement.*",
        "entry.*",
    ),
)

"""The buyer model, assembled."""

from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.buyer import chance, events
from eventsim.models.buyer.option import option_agent
from eventsim.models.buyer.scenario import UNINSURED, BuyerScenario


def agents(scenario: BuyerScenario, paths: range) -> list[Agent]:
    return [
        option_agent(scenario, name, option, paths) for name, option in {UNINSURED: None, **scenario.insured}.items()
    ]


MODEL = BatchModel(
    name="buyer",
    scenario=BuyerScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(events.YearOpened, events.LossArose, YearEnd, events.HistoryEnded),
    summary_events=(events.HistoryEnded, events.HistoryClosed),
    injectable={"LossArose": chance.InjectedLoss},
    changeable=(
        *(
            f"company.{key}"
            for key in ("asset_turnover", "operating_margin", "tax_rate", "earnings_retention", "accounting")
        ),
        *(
            f"company.{key}"
            for key in ("working_capital", "collateral_rate", "revenue_volatility", "margin_volatility")
        ),
        *(f"insurance.{key}" for key in ("target_loss_ratio", "premium_cycle", "limit", "reinstatements")),
        *("insurance.aggregate_deductible", "insurance.aggregate_limit", "options", "losses", "dependence"),
    ),
)

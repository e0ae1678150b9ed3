"""The market model, assembled from the mechanics that its scenario switches on."""

from collections.abc import Iterator

from eventsim.kernel.agents import Agent, Part
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import Model
from eventsim.models.market import chance, events
from eventsim.models.market.buyer import buyer_agent
from eventsim.models.market.central_fund import CENTRAL_FUND
from eventsim.models.market.coordinator import coordinator_agent
from eventsim.models.market.experience import experience_agent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.insured import insured_agent
from eventsim.models.market.insurer import insurer_agent
from eventsim.models.market.lead_follow.broker import broker_agent
from eventsim.models.market.lead_follow.subscribing import subscribing
from eventsim.models.market.peril import peril_agent
from eventsim.models.market.portfolio import portfolio_agent
from eventsim.models.market.reinsurance.ceding import CEDING
from eventsim.models.market.reinsurance.exchange import exchange_agent
from eventsim.models.market.reinsurance.reinsurer import reinsurer_agent
from eventsim.models.market.run_off import run_off
from eventsim.models.market.scenario import MarketScenario
from eventsim.models.market.statistics import READING_STATISTICS, statistician_agent
from eventsim.models.market.treasury import treasury
from eventsim.models.market.underwriting import Underwriting
from eventsim.models.market.whole_risks.broker import BROKER
from eventsim.models.market.whole_risks.quoting import quoting
from eventsim.models.market.whole_risks.submission import submission_agent


def _insurer_parts(underwriting: Underwriting) -> Iterator[Part]:
    scenario = underwriting.scenario
    yield subscribing(underwriting) if scenario.subscribed else quoting(underwriting)
    yield treasury(underwriting)
    if scenario.exit:
        yield run_off(scenario.exit)
    if scenario.pricing.statistics:
        yield READING_STATISTICS
    if scenario.reinsurance:
        yield CEDING


def _agents(scenario: MarketScenario) -> Iterator[Agent]:
    """On one event they decide in this order, each seeing what those before it did."""
    hazard = Hazard(scenario)
    underwriting = Underwriting(scenario, hazard)
    yield peril_agent(scenario)
    if scenario.buyers:
        yield buyer_agent(scenario.buyers, hazard)  # chooses its retention before the insured accepts
    yield insured_agent(scenario)
    if scenario.experience_rating:
        yield experience_agent(scenario.experience_rating, hazard)
    yield from [broker_agent(underwriting)] if scenario.subscribed else [BROKER, submission_agent(scenario)]
    if scenario.reviews_books:
        yield portfolio_agent(hazard)
    if scenario.reinsurance:
        yield reinsurer_agent(scenario.reinsurance)  # offers capacity before the exchange places treaties
        yield exchange_agent(scenario.reinsurance, hazard)  # brings in recoveries before the insurers pay claims
    yield insurer_agent(underwriting, list(_insurer_parts(underwriting)))
    if scenario.central_fund:
        yield CENTRAL_FUND
    yield coordinator_agent(scenario)  # after the insurers have closed their books
    if scenario.pricing.statistics:
        yield statistician_agent(hazard)  # after any entrant has come, so that it hears the figures too


MODEL = Model(
    name="market",
    scenario=MarketScenario,
    events=events,
    agents=lambda scenario: list(_agents(scenario)),
    draw=chance.draw,
    chance_events=(
        events.PerilDeclared,
        events.InsurerFounded,
        events.AssetRegistered,
        events.CoverageRequested,
        events.RelationshipFormed,
        events.FundEstablished,
        events.TreatyYearOpened,
        events.BooksReviewed,
        events.RetrocessionFellDue,
        events.LossEvent,
        events.InsuredLoss,
        events.EntrantDrawn,
        YearEnd,
    ),
    summary_events=(
        YearEnd,
        events.InsurerFounded,
        events.InsurerEntered,
        events.InsurerInsolvent,
        events.InsurerWithdrew,
        events.InvestmentIncomeEarned,
        events.ProfitDistributed,
        events.RunOffCompleted,
        events.ExposureReported,
        events.TailTested,
        events.InsurerYearClosed,
        events.MarketYearClosed,
        events.StatisticsPublished,
        events.FundYearClosed,
        events.BuyerYearClosed,
        events.ReinsurerFounded,
        events.ReinsurerDefaulted,
        events.ReinsurancePremiumPaid,
        events.ReinsurerYearClosed,
    ),
    injectable={"LossEvent": chance.InjectedCatastrophe, "InsuredLoss": chance.InjectedLoss},
    changeable=(
        "insureds.*.max_rate_on_line",
        *(f"perils.*.{key}" for key in ("frequency", "damage")),
        *(
            f"insurers.*.{key}"
            for key in ("cat_elf", "ewma_credibility", "target_loss_ratio", "profit_margin", "profit_loading")
        ),
        *(
            f"insurers.*.{key}"
            for key in ("expense_ratio", "net_line_capacity", "solvency_capital_fraction", "pml_damage_fraction")
        ),
        *(f"insurers.*.{key}" for key in ("cycle_sensitivity", "lines", "layers", "programme")),
        *(f"insurers.*.{key}" for key in ("target_return_on_capital", "minimum_return_on_capital")),
        *(
            f"brokers.{key}"
            for key in (
                "placement_gain",
                "lead_gain",
                "decline_loss",
                "failure_loss",
                "decay",
                "baseline",
                "entrant_score",
            )
        ),
        *(f"reinsurance.{key}" for key in ("leverage", "panel", "loading", "hardening", "programmes", "retrocession")),
        *("placement", "entry", "pricing", "money", "experience_rating", "exposure", "exit", "central_fund.levy"),
        *("towers.max_rates", "towers.loadings", "buyers.retentions", "buyers.operating_margin", "buyers.ruin_share"),
    ),
)

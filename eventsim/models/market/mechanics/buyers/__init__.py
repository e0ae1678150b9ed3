"""Buyers: an insured's balance sheet, and its choice of retention for expected log growth."""

from eventsim.kernel.agents import EVERY, Agent, Part, on
from eventsim.kernel.days import year_of
from eventsim.kernel.events import YearEnd
from eventsim.models.market.activity import counting
from eventsim.models.market.events import AssetRegistered, ClaimSettled, InsuredLoss, PolicyBound, QuotePresented
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import Mechanic, Turn
from eventsim.models.market.mechanics.buyers.books import Bookkeeping, Buyer, recover
from eventsim.models.market.mechanics.buyers.events import BuyerFounded, BuyerReplaced, BuyerYearClosed, RetentionChosen
from eventsim.models.market.mechanics.buyers.going_concerns import Continuing, founders
from eventsim.models.market.mechanics.buyers.retention import Retaining
from eventsim.models.market.mechanics.buyers.tables import Buyers, WithBuyers
from eventsim.models.market.mechanics.central_fund import CentralFundPaid
from eventsim.models.market.mechanics.lead_follow.broker import Broker
from eventsim.models.market.underwriting import Underwriting


def buyer_agent(rules: Buyers, hazard: Hazard) -> Agent:
    books = Bookkeeping(rules)
    continuing = Continuing(books, hazard.scenario).part() if rules.going_concern else Part(rules=())
    return Agent(
        name="buyer",
        key="insured_id",
        initial=Buyer(),
        emits=(RetentionChosen, BuyerYearClosed, *continuing.emits),
        gauge="retained",
        rules=(
            on(AssetRegistered, evolve=books.register),
            on(QuotePresented, decide=Retaining(books, hazard).choose),
            on(PolicyBound, evolve=lambda buyer, policy: buyer.replace(premium=buyer.premium + policy.premium)),
            on(
                InsuredLoss,
                evolve=lambda buyer, loss: buyer.replace(retained=buyer.retained + loss.ground_up_loss),
            ),
            on(ClaimSettled, evolve=recover),
            on(CentralFundPaid, evolve=recover),
            on(YearEnd, to=EVERY, decide=books.close_year),
            on(
                BuyerYearClosed,
                evolve=lambda buyer, closed: buyer.replace(equity=closed.equity, premium=0, retained=0),
            ),
            *continuing.rules,
        ),
    )


def heeding_retentions(scenario: WithBuyers, underwriting: Underwriting) -> Part:
    def note_retention(broker: Broker, chosen: RetentionChosen) -> Broker:
        risk, price_share = broker.slip.risk, float(chosen.price_share)
        loss_share = price_share
        if scenario.pricing.minimum_rate_on_line:  # which can hold the price above its part of the expected loss
            hazard = underwriting.hazard.in_year(year_of(chosen.day))
            left, whole = (
                hazard.exposure(risk.line, risk.territory, risk.value, each.attachment, each.layer_limit)
                for each in (chosen, risk)
            )
            loss_share = left.expected_loss / whole.expected_loss if whole.expected_loss else 1.0
        slip = broker.slip.replace(
            attachment=chosen.attachment, layer_limit=chosen.layer_limit, price_share=price_share, loss_share=loss_share
        )
        return broker.replace(slip=slip)

    return Part(rules=(on(RetentionChosen, evolve=note_retention),))


def _agents(scenario: WithBuyers, underwriting: Underwriting) -> list[Agent]:
    return [buyer_agent(scenario.buyers, underwriting.hazard)] if scenario.buyers else []


MECHANIC = Mechanic(
    scenario=WithBuyers,
    is_on=lambda scenario: scenario.subscribed,  # without its table, brokers still heed a plugin's choices
    events=(RetentionChosen,),
    chance_events=(BuyerFounded,),
    summary_events=(BuyerYearClosed, BuyerReplaced),
    chance=founders,
    agents=_agents,
    turn=Turn.BEFORE_INSUREDS,  # it chooses its retention before the insured accepts
    parts={
        "broker": heeding_retentions,
        "monitor": counting({RetentionChosen: lambda chosen: ["retention" if chosen.retention else None]}),
    },
    changeable=("buyers.retentions", "buyers.operating_margin", "buyers.ruin_share"),
)

"""The insured agent: seeks cover every year, weighs the quote, and claims."""

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Event, Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.events import (
    ClaimNotified,
    CoverageRequested,
    InsuredLoss,
    InsuredRegistered,
    PolicyBound,
    PolicyExpired,
    QuoteAccepted,
    QuotePresented,
    QuoteRejected,
)
from eventsim.models.market.scenario import MarketScenario

DAYS_TO_BIND = 3


@immutable
class Insured(State):
    insured_group: str
    territory: str
    sum_insured: Money
    policy_id: int | None = None
    insurer_id: int | None = None
    cover_left: Money = 0
    ground_up_loss: Money = 0


def register(event: InsuredRegistered) -> Insured:
    return Insured(event.insured_group, event.territory, event.sum_insured)


def _request(insured: Insured, insured_id: int, day: int) -> list[CoverageRequested]:
    return [
        CoverageRequested(
            day, insured_id, insured.territory, insured.sum_insured, day + DAYS_TO_BIND, insured.insurer_id
        )
    ]


def request_first_cover(insured: Insured, event: InsuredRegistered) -> list[CoverageRequested]:
    return _request(insured, event.insured_id, event.first_request_day)


def anniversary(request: CoverageRequested) -> int:
    return request.day + DAYS_PER_YEAR


def request_again(insured: Insured, last: CoverageRequested) -> list[CoverageRequested]:
    return _request(insured, last.insured_id, anniversary(last))


def take_cover(insured: Insured, policy: PolicyBound) -> Insured:
    return insured.replace(policy_id=policy.policy_id, insurer_id=policy.insurer_id, cover_left=policy.sum_insured)


def lose_cover(insured: Insured, _: PolicyExpired) -> Insured:
    return insured.replace(policy_id=None, insurer_id=None, cover_left=0)


def suffer(insured: Insured, loss: InsuredLoss) -> Insured:
    return insured.replace(ground_up_loss=insured.ground_up_loss + loss.ground_up_loss)


def claim(insured: Insured, loss: InsuredLoss) -> list[ClaimNotified]:
    amount = min(loss.ground_up_loss, insured.cover_left)
    if insured.policy_id is None or insured.insurer_id is None or amount == 0:
        return []
    return [ClaimNotified(loss.day, insured.policy_id, loss.insured_id, insured.insurer_id, loss.peril, amount)]


def use_cover(insured: Insured, notified: ClaimNotified) -> Insured:
    return insured.replace(cover_left=insured.cover_left - notified.amount)


def insured_agent(scenario: MarketScenario) -> Agent:
    def weigh(insured: Insured, quote: QuotePresented) -> list[Event]:
        if quote.premium / quote.sum_insured > scenario.insureds[insured.insured_group].max_rate_on_line:
            return [QuoteRejected(quote.day, quote.submission_id, quote.insured_id, quote.premium)]
        return [
            QuoteAccepted(
                quote.day,
                quote.submission_id,
                quote.insured_id,
                quote.insurer_id,
                quote.territory,
                quote.sum_insured,
                quote.inception_day,
                quote.actuarial_premium,
                quote.technical_premium,
                quote.premium,
            )
        ]

    return Agent(
        name="insured",
        key="insured_id",
        emits=(CoverageRequested, QuoteAccepted, QuoteRejected, ClaimNotified),
        gauge="cover_left",
        rules=(
            on(InsuredRegistered, start=register, decide=request_first_cover),
            on(CoverageRequested, decide=request_again, due=anniversary),
            on(QuotePresented, decide=weigh),
            on(PolicyBound, evolve=take_cover),
            on(PolicyExpired, evolve=lose_cover),
            on(InsuredLoss, evolve=suffer, decide=claim),
            on(ClaimNotified, evolve=use_cover),
        ),
    )

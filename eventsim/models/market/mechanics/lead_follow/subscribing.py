"""How an insurer answers a slip, as lead or as follower: step by step, until one declines or all have passed."""

from collections.abc import Callable, Sequence
from operator import itemgetter

import attrs

from eventsim.insurance.money import rounded
from eventsim.kernel.agents import Part, on
from eventsim.kernel.events import Event
from eventsim.models.market.books import Insurer
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.insurer import SMALLEST_SHARE
from eventsim.models.market.mechanics.lead_follow.events import (
    LeadQuoted,
    LimitReached,
    LineDeclined,
    LineOffered,
    SlipShown,
)
from eventsim.models.market.mechanics.lead_follow.quotes import Quote, Stage
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import MOST_LAYERS
from eventsim.models.market.underwriting import QuotingStep, Underwriting

_LEAST_ROOM = round(SMALLEST_SHARE * WHOLE)


def apply_limits(quote: Quote) -> None:
    """On a line and on a territory's aggregate. A cent is kept back for rounding."""
    outlook, slip, aggregate = quote.outlook, quote.slip, quote.exposure.aggregate
    share, limit = (outlook.largest_line(quote.funds, slip.line, quote.held) - 1.0) / slip.layer_limit, "line_limit"
    if share > 1.0:
        share = 1.0
    if aggregate and (damage := outlook.pml_damage[slip.territory]):
        free = outlook.largest_pml(quote.funds) / damage - quote.insurer.aggregates[slip.territory]
        if (by_aggregate := (free - 1.0) / aggregate) < share:
            share, limit = by_aggregate, "cat_aggregate_limit"
    quote.room, quote.limit = int(share * WHOLE), limit


@attrs.frozen(kw_only=True)
class Rating:
    """`loadings` are by territory and layer. `least_price` is the part of its own that a follower accepts."""

    loadings: dict[str, list[float]]
    relationship_discount: float
    herding: float
    least_price: float
    minimum_rate: float

    def expect_loss(self, quote: Quote) -> str | None:
        """A slip for which there is no room is not priced."""
        if quote.room < _LEAST_ROOM:
            quote.reached.append(quote.limit)
            return quote.limit
        outlook, slip, exposure = quote.outlook, quote.slip, quote.exposure
        attritional = outlook.line_elfs[slip.line] * (exposure.attritional * slip.experience)
        quote.expected_loss = expected = (attritional + outlook.cat_cost(exposure)) * slip.value
        quote.actuarial_premium = rounded(expected * self.loadings[slip.territory][slip.layer] / outlook.loss_ratio)
        quote.technical_premium = rounded(quote.actuarial_premium * outlook.markup)
        return None

    def set_price(self, quote: Quote) -> None:
        slip, lead_price = quote.slip, quote.slip.lead_premium
        if quote.technical_premium < (least := rounded(self.minimum_rate * slip.layer_limit)):
            quote.technical_premium = least
        discounted = 1.0 - self.relationship_discount * slip.relationship
        price = rounded(quote.technical_premium * quote.outlook.price_factor * discounted)
        if lead_price is not None:
            price += rounded(self.herding * (lead_price - price))
        if least and price < least:
            price = least
            quote.reached.append("minimum_rate_on_line")
        quote.price, quote.is_priced = price, True
        quote.lowest = quote.highest = price if lead_price is None else lead_price

    def tolerate(self, quote: Quote) -> str | None:
        return "price" if quote.lowest < quote.price * self.least_price else None


def own_steps(scenario: PlainScenario, underwriting: Underwriting) -> list[QuotingStep]:
    layers = range(MOST_LAYERS + 1)
    rating = Rating(
        loadings={where: [underwriting.loading(where, layer) for layer in layers] for where in scenario.territories},
        relationship_discount=scenario.pricing.relationship_discount,
        herding=scenario.pricing.herding,
        least_price=1 - scenario.placement.price_tolerance,
        minimum_rate=scenario.pricing.minimum_rate_on_line or 0.0,
    )
    return [
        (Stage.LIMITS, apply_limits),
        (Stage.EXPECTED_LOSS, rating.expect_loss),
        (Stage.PRICE, rating.set_price),
        (Stage.TOLERANCE, rating.tolerate),
    ]


def _reached(quote: Quote, limit: str) -> LimitReached:
    outlook, slip = quote.outlook, quote.slip
    if limit == "line_limit":
        by_gross = outlook.largest_line(quote.funds, slip.line, quote.held) == outlook.largest_gross_line(quote.funds)
        limit = "gross_line" if by_gross else "net_line"
    return LimitReached(slip.day, slip.submission_id, slip.insurer_id, limit.removesuffix("_limit"))


def _declined(quote: Quote, reason: str) -> LineDeclined:
    slip = quote.slip
    return LineDeclined(
        day=slip.day,
        submission_id=slip.submission_id,
        broker_id=slip.broker_id,
        insurer_id=slip.insurer_id,
        reason=reason,
        premium=quote.price if quote.is_priced else None,
    )


def _offered(quote: Quote) -> Event:
    """As much of what it wants as it has room for."""
    slip, share = quote.slip, quote.wanted
    if quote.room < share:
        share = quote.room
        quote.reached.append(quote.limit)
        if share < _LEAST_ROOM:
            return _declined(quote, quote.limit)
    return (LeadQuoted if slip.lead_premium is None else LineOffered)(
        day=slip.day,
        submission_id=slip.submission_id,
        broker_id=slip.broker_id,
        insurer_id=slip.insurer_id,
        kind=quote.insurer.kind,
        share=share,
        room=quote.room,
        actuarial_premium=quote.actuarial_premium,
        technical_premium=quote.technical_premium,
        expected_loss=rounded(quote.expected_loss),
        capital=quote.capital,
        premium=quote.price,
    )


@attrs.frozen(kw_only=True)
class Subscribing:
    underwriting: Underwriting
    steps: Sequence[Callable[[Quote], str | None]]
    lead_share: int
    follow_share: int
    monitored: bool

    def answer(self, insurer: Insurer, slip: SlipShown) -> list[Event]:
        outlook, hazard = self.underwriting.outlook(insurer), self.underwriting.hazard
        exposure = hazard.exposure(slip.line, slip.territory, slip.value, slip.attachment, slip.layer_limit)
        wanted = int((self.lead_share if slip.lead_premium is None else self.follow_share) * outlook.line_factor)
        quote = Quote(insurer, outlook, slip, exposure, wanted if wanted < WHOLE else WHOLE, insurer.capital, [])
        answer: Event
        for step in self.steps:
            if reason := step(quote):
                answer = _declined(quote, reason)
                break
        else:
            answer = _offered(quote)
        if quote.reached and self.monitored:
            return [*[_reached(quote, limit) for limit in quote.reached], answer]
        return [answer]


def subscribing(scenario: PlainScenario, underwriting: Underwriting) -> Part:
    own = Subscribing(
        underwriting=underwriting,
        steps=[step for _, step in sorted(underwriting.steps, key=itemgetter(0))],
        lead_share=round(scenario.placement.lead_share * WHOLE),
        follow_share=round(scenario.placement.follow_share * WHOLE),
        monitored=scenario.monitored,
    )
    return Part(emits=(LeadQuoted, LineOffered, LineDeclined, LimitReached), rules=(on(SlipShown, decide=own.answer),))

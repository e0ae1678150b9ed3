"""The broker that shops: holds a contest for the lead, and signs the keenest followers first."""

import functools
from typing import cast

import attrs

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.events import Event
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events import CoverageRequested
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.lead_follow.broker import Broker, Broking, present
from eventsim.models.market.mechanics.lead_follow.events import LeadQuoted, LineDeclined, LineOffered, SlipOpened
from eventsim.models.market.mechanics.lead_follow.relationships import rescored
from eventsim.models.market.mechanics.lead_follow.slips import Slip
from eventsim.models.market.mechanics.shopping import events
from eventsim.models.market.mechanics.shopping.shortlists import Shortlisting
from eventsim.models.market.mechanics.shopping.tables import WithShopping


@immutable
class ShoppedSlip(Slip):
    """`quotes` are those to lead. Followers' offers are in the order of signing. `most_rate` is the buyer's."""

    incumbent_id: int | None = None
    most_rate: float = 1.0
    quotes: tuple[LeadQuoted, ...] = ()

    def signed_shares(self) -> list[int]:
        if self.offered <= WHOLE:
            return Slip.signed_shares(self)
        shares, left = [], WHOLE
        for offer in self.offers:
            shares.append(share := offer.share if offer.share < left else left)
            left -= share
        return shares

    def premiums(self, shares: list[int]) -> list[int]:
        """A follower has agreed to the lead's price, so it cannot mind being held to what the buyer will pay."""
        lead = self.premium()
        most = max(int(self.most_rate * self.layer_limit), lead)
        prices = [lead, *[min(offer.premium, most) for offer in self.offers[1:]]]
        return [price * share // WHOLE for price, share in zip(prices, shares, strict=True)]


def _slip(broker: Broker) -> ShoppedSlip:
    return broker.slip  # type: ignore[return-value]


def note_quote(broker: Broker, quote: LeadQuoted) -> Broker:
    slip = _slip(broker)
    return broker.replace(slip=slip.replace(waiting=slip.waiting - 1, quotes=(*slip.quotes, quote)))


def appoint(broker: Broker, chosen: events.LeadChosen) -> Broker:
    """Those who lost are the first to be asked to follow."""
    slip = _slip(broker)
    lead = next(quote for quote in slip.quotes if quote.insurer_id == chosen.insurer_id)
    rivals = [quote.insurer_id for quote in slip.quotes if quote is not lead]
    candidates = (*rivals, *slip.candidates[slip.asked :])
    return broker.replace(slip=slip.replace(offers=(lead,), offered=lead.share, candidates=candidates, asked=0))


@attrs.frozen(slots=False)
class ShoppingAround(Broking):
    @functools.cached_property
    def _shortlisting(self) -> Shortlisting:
        return Shortlisting(given(cast(WithShopping, self.underwriting.scenario).shopping))

    def _as_seen(self, broker: Broker, offer: LineOffered) -> float:
        score = broker.scores[broker.slip.risk.line][offer.insurer_id]
        return offer.premium * (1.0 - self._shortlisting.rules.loyalty * score)

    def open_slip(self, broker: Broker, request: CoverageRequested) -> list[Event]:
        opened = super().open_slip(broker, request)
        if (incumbent_id := request.incumbent_id) is None:
            return opened
        risk = cast(SlipOpened, opened[0])
        return [events.RenewalOpened(risk.day, risk.submission_id, risk.broker_id, incumbent_id), risk]

    def rank(self, broker: Broker, risk: SlipOpened) -> Broker:
        scenario, incumbent_id = self.underwriting.scenario, broker.incumbent_id
        willing = self.willing_to_write(broker, risk.line, risk.layer)
        group = scenario.insureds[scenario.holdings[risk.asset_id - 1][0]]
        slip = ShoppedSlip(
            risk,
            self._shortlisting.ranked(broker.draw, risk, broker.scores[risk.line], willing, incumbent_id),
            risk.attachment,
            risk.layer_limit,
            incumbent_id=incumbent_id,
            most_rate=min(group.max_rate_on_line, scenario.most_rate_for_layer(risk.layer)),
        )
        return broker.replace(slip=slip, incumbent_id=None)

    def note_offer(self, broker: Broker, offer: LineOffered) -> Broker:
        slip = broker.slip
        offers = [*slip.offers, offer]
        if len(offers) > 2:  # the followers stand keenest first
            offers[1:] = sorted(offers[1:], key=functools.partial(self._as_seen, broker))
        return broker.replace(
            slip=slip.replace(waiting=slip.waiting - 1, offers=tuple(offers), offered=slip.offered + offer.share)
        )

    def after_answer(self, broker: Broker, answer: LineOffered | LineDeclined) -> list[Event]:
        slip = _slip(broker)
        if slip.offers or slip.waiting or answer.insurer_id != slip.candidates[slip.asked - 1]:
            return super().after_answer(broker, answer)
        risk, incumbent_id, decided = slip.risk, slip.incumbent_id, list[Event]()
        in_first_round = slip.asked <= self.leads and slip.candidates[0] == incumbent_id
        if in_first_round and not (slip.quotes and slip.quotes[0].insurer_id == incumbent_id):
            decided.append(events.RenewalRefused(risk.day, risk.submission_id, risk.broker_id, slip.candidates[0]))
        if not slip.quotes:
            return decided + self.go_on(broker, answer)
        best = min(slip.quotes, key=functools.partial(self._as_seen, broker))
        decided.append(
            events.LeadChosen(
                day=risk.day,
                submission_id=risk.submission_id,
                broker_id=risk.broker_id,
                insurer_id=best.insurer_id,
                incumbent_id=incumbent_id,
                quotes=len(slip.quotes),
                premium=best.premium,
                lowest_premium=min(quote.premium for quote in slip.quotes),
                introduced=broker.scores[risk.line][best.insurer_id] < self._shortlisting.rules.threshold,
            )
        )
        return decided

    def resent(self, broker: Broker, refused: events.RenewalRefused) -> Broker:
        line, who = broker.slip.risk.line, refused.incumbent_id
        score = broker.scores[line][who] * (1 - self.rules.failure_loss)
        return broker.replace(scores=rescored(broker.scores, line, {who: score}))

    def lead_finding(self) -> Part:
        return Part(
            emits=(events.RenewalOpened, events.RenewalRefused, events.LeadChosen),
            rules=(
                on(events.ShortlistsDrawn, to=EVERY, evolve=lambda broker, drawn: broker.replace(draw=drawn.draw)),
                on(events.RenewalOpened, evolve=lambda broker, due: broker.replace(incumbent_id=due.incumbent_id)),
                on(events.RenewalRefused, evolve=self.resent),
                on(LeadQuoted, evolve=note_quote, decide=self.after_answer),
                on(events.LeadChosen, evolve=appoint, decide=present),
            ),
        )

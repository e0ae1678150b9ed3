"""The renewal where reinsurance is traded: each insurer in turn is quoted, chooses and is placed."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.kernel.agents import Part, on
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Event
from eventsim.kernel.immutable import Pile
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.lead_follow.events import SlipOpened
from eventsim.models.market.mechanics.reinsurance import events, market_events
from eventsim.models.market.mechanics.reinsurance.ledger import Commitment, Ledger, with_cedent
from eventsim.models.market.mechanics.reinsurance.modelled_years import Written
from eventsim.models.market.mechanics.reinsurance.renewal import Renewal, even_part, in_turn, nominal_cover
from eventsim.models.market.mechanics.reinsurance.valuation import Terms, Valuer


class Line(NamedTuple):
    """What a reinsurer would write of a treaty, and why not all that it was shown."""

    treaty: str
    reinsurer_id: int
    part: int
    cover: int
    reason: str | None


@attrs.frozen(eq=False)
class Submissions:
    """Each insurer's policies in force, and its terms for every programme that it may buy."""

    expiring: Written
    terms: Mapping[int, Mapping[str, Mapping[str, Terms]]]
    strain: Floats | None


def price_factor(ledger: Ledger) -> float:
    """The market's: the reinsurers' own, weighted by their capacity."""
    capacity = sum(offer.capacity for offer in ledger.offers)
    above = math.fsum(offer.capacity * (offer.price_factor - 1) for offer in ledger.offers)
    return 1 + above / capacity if capacity else 1.0


def note_business(ledger: Ledger, event: SlipOpened | PolicyBound) -> Ledger:
    return ledger.replace(business=ledger.business.plus(event))


def turn_year(ledger: Ledger, opened: events.TreatyYearOpened) -> Ledger:
    return ledger.replace(year=year_of(opened.day), expiring=ledger.business, business=Pile(), commitments={})


@attrs.frozen
class Trading:
    renewal: Renewal
    valuer: Valuer
    _known: dict[tuple[events.CapacityOffered, ...], Submissions] = attrs.field(factory=dict, init=False)

    def submissions(self, ledger: Ledger) -> Submissions:
        """They follow from the expiring policies and the year's offers alone, and are remembered while those last."""
        known = self._known.get(ledger.offers)
        if known is None or known.expiring.business is not ledger.expiring:
            valuer, factor = self.valuer, price_factor(ledger)
            expiring = valuer.written(ledger.expiring, ledger.year)
            values = {
                each: valuer.values(each, expiring, expiring if cedent.renews_book else valuer.nothing, on_offer)
                for each, cedent in ledger.cedents.items()
                if (on_offer := self._on_offer(ledger, each, each in expiring.books))
            }
            strain = valuer.strain(each for its in values.values() for one in its.values() for each in one.values())
            terms = {
                each: {name: valuer.terms(programme, strain, factor) for name, programme in its.items()}
                for each, its in values.items()
            }
            self._known.clear()
            known = self._known[ledger.offers] = Submissions(expiring, terms, strain)
        return known

    def _on_offer(self, ledger: Ledger, insurer_id: int, has_book: bool) -> list[str]:
        """One without a book has nothing to weigh, and starts with the programme of its kind."""
        cedent = ledger.cedents[insurer_id]
        first = self.renewal.scenario.insurers[cedent.kind].programme
        if first is None or not (has_book or cedent.capital):
            return []
        return [*self.renewal.rules.programmes] if has_book and self.valuer.market.insurers_choose else [first]

    def begin(self, ledger: Ledger, opened: events.TreatyYearOpened) -> Iterator[Event]:
        was_hard = bool(ledger.offers) and price_factor(ledger) > self.valuer.market.entry_factor
        failed = [offer.reinsurer_id for offer in ledger.offers if offer.reinsurer_id in ledger.failed]
        *founded, began = self.renewal.begin(ledger, opened, entrants=was_hard)
        yield from founded
        for newcomer, failed_id in enumerate(failed, len(ledger.equity) + 1):
            yield market_events.ReinsurerReplaced(opened.day, newcomer, failed_id)
        yield began

    def open(self, ledger: Ledger, began: events.RenewalBegan) -> Iterator[Event]:
        yield from self.renewal.retrocede(ledger, began.day)
        yield from self._next(ledger, began.day, None)

    def _next(self, ledger: Ledger, day: int, after: int | None) -> Iterator[Event]:
        submissions = self.submissions(ledger)
        queue = [each for each in in_turn(ledger, day) if each in submissions.terms]
        for insurer_id in queue[0 if after is None else queue.index(after) + 1 :]:
            expected = sum(policy.expected_loss for policy in submissions.expiring.books.get(insurer_id, ()))
            yield market_events.CoverSought(day, insurer_id, expected)
            return
        for offer in ledger.offers:
            requirement = self._commitment(ledger, offer.reinsurer_id).requirement
            yield market_events.ReinsurerTailModelled(day, offer.reinsurer_id, round(max(requirement, 0)))

    def _commitment(self, ledger: Ledger, reinsurer_id: int) -> Commitment:
        return ledger.commitments.get(reinsurer_id) or Commitment(0, np.zeros(self.valuer.market.modelled_years), 0.0)

    def _with(self, so_far: Commitment, terms: Terms, part: int, cover: int) -> Commitment:
        losses = so_far.losses + terms.losses * (part / WHOLE)
        return Commitment(so_far.cover + cover, losses, self.valuer.tail(losses))

    def _lines(self, ledger: Ledger, insurer_id: int, programme: Mapping[str, Terms]) -> Iterator[Line]:
        """Each treaty is shown first to those that use least of their capital."""
        offers = {offer.reinsurer_id: offer for offer in ledger.offers}
        held = {each: self._commitment(ledger, each) for each in offers}
        capital = ledger.opening_equity
        for name, terms in programme.items():
            cover, left = nominal_cover(terms.value.treaty, ledger.cedents[insurer_id].capital), WHOLE
            order = sorted(offers, key=lambda each: (held[each].requirement / (capital[each] or 1), held[each].cover))
            for turn, each in enumerate(order):
                if not left:
                    break
                part = even_part(left, min(self.renewal.rules.panel, len(order)) - turn)
                part, reason = self._answer(offers[each], held[each], capital[each], terms, cover, part)
                line = Line(name, each, part, int(cover * part / WHOLE), reason)
                if part:
                    held[each], left = self._with(held[each], terms, part, line.cover), left - part
                yield line

    def _answer(
        self, offer: events.CapacityOffered, held: Commitment, capital: int, terms: Terms, cover: float, part: int
    ) -> tuple[int, str | None]:
        if terms.profit + 1 < self.valuer.market.cost_of_capital * terms.capital * offer.price_factor:
            return 0, "price"
        reason = None
        if (by_leverage := int((offer.capacity - held.cover) / cover * WHOLE)) < part:
            part, reason = by_leverage, "leverage"
        needed = self._with(held, terms, part, 0).requirement
        if needed > max(capital, held.requirement):
            # The requirement is convex in the part, so a straight line never understates it.
            return int(part * max(capital - held.requirement, 0) / (needed - held.requirement)), "capital"
        return part, reason

    def quote(self, ledger: Ledger, sought: market_events.CoverSought) -> Iterator[Event]:
        day, insurer_id = sought.day, sought.insurer_id
        for name, programme in self.submissions(ledger).terms[insurer_id].items():
            lines = list(self._lines(ledger, insurer_id, programme))
            for line in lines:
                if line.reason:
                    yield market_events.TreatyDeclined(
                        day, insurer_id, line.reinsurer_id, name, line.treaty, line.reason
                    )
            for treaty, terms in programme.items():
                if parts := [line.part for line in lines if line.treaty == treaty and line.part]:
                    share = sum(parts) / WHOLE
                    yield market_events.TreatyQuoted(
                        day=day,
                        insurer_id=insurer_id,
                        programme=name,
                        treaty=treaty,
                        part=sum(parts),
                        premium=sum(round(terms.premium * part / WHOLE) for part in parts),
                        expected_recovery=round(terms.value.expected * share),
                        cost=round(terms.profit * share),
                        capital=round(terms.capital * share),
                        relief=terms.value.relief,
                    )

    def place(self, ledger: Ledger, chosen: market_events.ProgrammeChosen) -> Iterator[Event]:
        day, insurer_id = chosen.day, chosen.insurer_id
        programme = self.submissions(ledger).terms[insurer_id][chosen.programme] if chosen.programme else {}
        for treaty, reinsurer_id, part, cover, _ in list(self._lines(ledger, insurer_id, programme)):
            if part:
                yield events.TreatyPlaced(day, insurer_id, reinsurer_id, treaty, part, cover, price_factor(ledger))
                if deposit := round(programme[treaty].premium * part / WHOLE):
                    yield events.ReinsurancePremiumCharged(day, insurer_id, reinsurer_id, treaty, deposit)
        yield market_events.CoverRenewed(day, insurer_id)

    def commit(self, ledger: Ledger, placed: events.TreatyPlaced) -> Ledger:
        programme = ledger.cedents[placed.insurer_id].chosen or ""
        terms = self.submissions(ledger).terms[placed.insurer_id][programme][placed.treaty]
        now = self._with(self._commitment(ledger, placed.reinsurer_id), terms, placed.part, placed.cover)
        return ledger.replace(commitments={**ledger.commitments, placed.reinsurer_id: now})

    def part(self) -> Part:
        return Part(
            emits=(
                market_events.ReinsurerReplaced,
                market_events.CoverSought,
                market_events.TreatyDeclined,
                market_events.TreatyQuoted,
                market_events.CoverRenewed,
                market_events.ReinsurerTailModelled,
            ),
            rules=(
                on(SlipOpened, evolve=note_business),
                on(PolicyBound, evolve=note_business),
                on(events.TreatyYearOpened, evolve=turn_year, decide=self.begin),
                on(
                    events.RenewalBegan,
                    evolve=lambda ledger, _: ledger.replace(opening_equity=ledger.equity),
                    decide=self.open,
                ),
                on(market_events.CoverSought, decide=self.quote),
                on(
                    market_events.ProgrammeChosen,
                    evolve=lambda ledger, chosen: with_cedent(ledger, chosen.insurer_id, chosen=chosen.programme),
                    decide=self.place,
                ),
                on(events.TreatyPlaced, evolve=self.commit),
                on(
                    market_events.CoverRenewed,
                    decide=lambda ledger, served: self._next(ledger, served.day, served.insurer_id),
                ),
            ),
        )

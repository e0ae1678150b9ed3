"""Placing the year's treaties and retrocession, and charging for them at its end."""

from collections.abc import Iterator

import attrs

from eventsim.insurance.occurrences import Used
from eventsim.insurance.treaties import Treaty
from eventsim.kernel.agents import Part, on
from eventsim.kernel.days import DAYS_PER_YEAR, year_of
from eventsim.kernel.events import Event
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance.ledger import Ledger
from eventsim.models.market.mechanics.reinsurance.tables import Reinsurance, WithReinsurance


def nominal_cover(treaty: Treaty, cedent_capital: int) -> float:
    """A treaty without a limit counts as covering its cedent's capital."""
    return treaty.share * (treaty.layer.limit or treaty.layer.aggregate_limit or cedent_capital) or 1


def even_part(left: int, reinsurers: int) -> int:
    """Beyond the panel, each is shown all that is left."""
    return left // max(reinsurers, 1)


def in_turn(ledger: Ledger, day: int) -> list[int]:
    """Those that renew. They take turns to go first, since capacity may run out."""
    cedents = [each for each, its in ledger.cedents.items() if its.capital and (its.writing or its.has_policies)]
    first = year_of(day) % (len(cedents) or 1)
    return cedents[first:] + cedents[:first]


@attrs.frozen
class Renewal:
    scenario: WithReinsurance
    rules: Reinsurance

    def part(self) -> Part:
        return Part(
            rules=(
                on(events.TreatyYearOpened, decide=self.begin),
                on(events.RenewalBegan, decide=self.place),
                on(events.TreatyRated, decide=self.charge),
            )
        )

    def begin(self, ledger: Ledger, opened: events.TreatyYearOpened, entrants: int = 0) -> Iterator[Event]:
        last = max(
            self.rules.reinsurers,
            len(ledger.equity) + sum(each.reinsurer_id in ledger.failed for each in ledger.offers),
        )
        for reinsurer_id in range(len(ledger.equity) + 1, last + entrants + 1):
            yield events.ReinsurerFounded(day=opened.day, reinsurer_id=reinsurer_id, capital=self.rules.capital)
        yield events.RenewalBegan(opened.day)

    def place(self, ledger: Ledger, began: events.RenewalBegan) -> Iterator[Event]:
        """Each treaty goes to those with most room."""
        room = {offer.reinsurer_id: offer.capacity for offer in ledger.offers}
        factors = {offer.reinsurer_id: offer.price_factor for offer in ledger.offers}
        for insurer_id in in_turn(ledger, began.day):
            cedent = ledger.cedents[insurer_id]
            for name, treaty in self.scenario.programme_of(cedent.kind).items():
                cover, left = nominal_cover(treaty, cedent.capital), WHOLE
                for turn, reinsurer_id in enumerate(sorted(room, key=room.__getitem__, reverse=True)):
                    wanted = even_part(left, min(self.rules.panel, len(room)) - turn)
                    if part := min(wanted, int(room[reinsurer_id] / cover * WHOLE)):
                        used = int(cover * part / WHOLE)
                        room[reinsurer_id] -= used
                        left -= part
                        yield events.TreatyPlaced(
                            day=began.day,
                            insurer_id=insurer_id,
                            reinsurer_id=reinsurer_id,
                            treaty=name,
                            part=part,
                            cover=used,
                            price_factor=factors[reinsurer_id],
                        )
        yield from self.retrocede(ledger, began.day)

    def retrocede(self, ledger: Ledger, day: int) -> Iterator[events.RetrocessionPlaced]:
        if (terms := self.rules.retrocession) is None:
            return
        ring, partners = ledger.offers, min(terms.partners, len(ledger.offers) - 1)
        for at, cedent in enumerate(ring):
            capital = ledger.equity[cedent.reinsurer_id]
            layer = (1 / partners, round(terms.attachment * capital), round(terms.limit * capital))
            for partner in (ring[(at + step) % len(ring)] for step in range(1, partners + 1)):
                share, attachment, limit = layer if terms.type == "xl" else (terms.share / partners, 0, None)
                yield events.RetrocessionPlaced(
                    day=day,
                    cedent_id=cedent.reinsurer_id,
                    reinsurer_id=partner.reinsurer_id,
                    share=share,
                    attachment=attachment,
                    layer_limit=limit,
                    price_factor=partner.price_factor,
                )

    def charge(self, ledger: Ledger, rated: events.TreatyRated) -> Iterator[events.ReinsurancePremiumCharged]:
        """A reinsurer that has failed is not paid."""
        cedent = ledger.cedents[rated.insurer_id]
        treaty = self.scenario.programme_of(cedent.kind)[rated.treaty]
        reinstating = float(
            treaty.layer.reinstatement_rate(treaty.layer.recovered(cedent.used.get(rated.treaty, Used()).losses))
        )
        for placed in cedent.placed:
            if placed.treaty == rated.treaty and placed.reinsurer_id not in ledger.failed:
                factor = 1 if treaty.premium is not None or treaty.type == "quota_share" else placed.price_factor
                amount = round(rated.premium * (1 + reinstating) * factor * placed.part / WHOLE)
                yield events.ReinsurancePremiumCharged(
                    day=rated.day,
                    insurer_id=rated.insurer_id,
                    reinsurer_id=placed.reinsurer_id,
                    treaty=rated.treaty,
                    amount=amount,
                )

    def charge_retrocession(
        self, ledger: Ledger, end: events.RetrocessionFellDue
    ) -> Iterator[events.RetrocessionPremiumPaid]:
        left, terms = dict(ledger.equity), self.rules.retrocession
        for placed in ledger.retrocession:
            limit = placed.layer_limit
            # A share of the premium has to wait until that is known.
            in_advance = self.rules.market is not None and limit is not None
            if terms and placed.reinsurer_id not in ledger.failed and in_advance == (end.day % DAYS_PER_YEAR == 0):
                whole = (
                    ledger.cat_premium.get(placed.cedent_id, 0)
                    if limit is None
                    else terms.rate_on_line * placed.price_factor * limit
                )
                amount = min(round(placed.share * whole), max(left[placed.cedent_id], 0))
                left[placed.cedent_id] -= amount
                yield events.RetrocessionPremiumPaid(
                    day=end.day, cedent_id=placed.cedent_id, reinsurer_id=placed.reinsurer_id, amount=amount
                )

"""A traded treaty's year: its deposit, the cover that it uses up, and its premium on the book that it covered."""

from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.insurance.money import split
from eventsim.insurance.occurrences import Used
from eventsim.kernel.agents import Part, on
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Event
from eventsim.kernel.immutable import replace
from eventsim.models.market.events import BooksReviewed
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.reinsurance import events, market_events
from eventsim.models.market.mechanics.reinsurance.ledger import Cedent, Ledger, with_cedent
from eventsim.models.market.mechanics.reinsurance.trading import Trading, price_factor
from eventsim.models.market.mechanics.reinsurance.valuation import Terms


def note_deposit(ledger: Ledger, paid: events.ReinsurancePremiumPaid) -> Ledger:
    if paid.day % DAYS_PER_YEAR:
        return ledger
    deposits = {**ledger.cedents[paid.insurer_id].deposits, (paid.treaty, paid.reinsurer_id): paid.amount}
    return with_cedent(ledger, paid.insurer_id, deposits=deposits)


def note_recovery(ledger: Ledger, ceded: events.OccurrenceCeded) -> Ledger:
    if not ceded.recovery:
        return ledger
    cedent = ledger.cedents[ceded.insurer_id]
    amount, count = cedent.recovered.get(ceded.treaty, (0, 0))
    so_far = (amount + ceded.recovery * cedent.part_of(ceded.treaty) // WHOLE, count + 1)
    return with_cedent(ledger, ceded.insurer_id, recovered={**cedent.recovered, ceded.treaty: so_far})


@attrs.frozen
class Accounting:
    trading: Trading

    def report_erosion(self, ledger: Ledger, ceded: events.OccurrenceCeded) -> Iterator[Event]:
        cedent = ledger.cedents[ceded.insurer_id]
        treaty = cedent.programme(self.trading.renewal.scenario)[ceded.treaty]
        cover = treaty.layer.limit if treaty.basis == "year" else treaty.layer.annual_cover
        if cover is not None and ceded.recovery:
            left = cover - treaty.layer.recovered(cedent.used[ceded.treaty].losses)
            if left < (treaty.layer.limit or cover):
                yield market_events.CoverEroded(ceded.day, ceded.insurer_id, ceded.treaty, left)

    def _final_terms(self, ledger: Ledger) -> dict[int, dict[str, Terms]]:
        """At the rates of the renewal, unless nobody had a book then."""
        trading, valuer = self.trading, self.trading.valuer
        renewal, new = trading.submissions(ledger), valuer.written(ledger.business, ledger.year)
        values = {
            each: valuer.values(each, renewal.expiring, new, [cedent.chosen])[cedent.chosen]
            for each, cedent in ledger.cedents.items()
            if cedent.chosen
        }
        strain = renewal.strain
        if strain is None:
            strain = valuer.strain(value for its in values.values() for value in its.values())
        return {each: valuer.terms(its, strain, price_factor(ledger)) for each, its in values.items()}

    def close(self, ledger: Ledger, end: BooksReviewed) -> Iterator[Event]:
        valuer = self.trading.valuer
        losses: dict[int, Floats] = {
            each.reinsurer_id: np.zeros(valuer.market.modelled_years) for each in ledger.offers
        }
        for insurer_id, programme in self._final_terms(ledger).items():
            cedent = ledger.cedents[insurer_id]
            for name in filter(cedent.part_of, programme):
                account = _account(cedent, insurer_id, name, programme[name], end.day)
                ledger = note_account(ledger, account)
                yield account
            for placed in cedent.placed:
                losses[placed.reinsurer_id] += programme[placed.treaty].losses * (placed.part / WHOLE)
        yield from (each for each in _balances(ledger, end.day) if each.amount > 0)
        yield market_events.RefundsFellDue(end.day)
        for reinsurer_id, its in losses.items():
            yield market_events.ReinsurerTailModelled(end.day, reinsurer_id, round(max(valuer.tail(its), 0)))

    def part(self) -> Part:
        return Part(
            emits=(market_events.CoverEroded, market_events.TreatyAccounted, market_events.RefundsFellDue),
            rules=(
                on(events.ReinsurancePremiumPaid, evolve=note_deposit),
                on(events.OccurrenceCeded, evolve=note_recovery, decide=self.report_erosion),
                on(BooksReviewed, decide=self.close),
                on(market_events.TreatyAccounted, evolve=note_account),
                on(market_events.RefundsFellDue, decide=refund),
            ),
        )


def _account(cedent: Cedent, insurer_id: int, name: str, terms: Terms, day: int) -> market_events.TreatyAccounted:
    layer, part = terms.value.treaty.layer, cedent.part_of(name)
    reinstating = float(layer.reinstatement_rate(layer.recovered(cedent.used.get(name, Used()).losses)))
    premium, expected = (
        round(each * part / WHOLE) for each in (terms.premium * (1 + reinstating), terms.value.expected)
    )
    return market_events.TreatyAccounted(
        day, insurer_id, cedent.chosen or "", name, part, premium, expected, *cedent.recovered.get(name, (0, 0))
    )


def note_account(ledger: Ledger, account: market_events.TreatyAccounted) -> Ledger:
    accounted = {**ledger.cedents[account.insurer_id].accounted, account.treaty: account.premium}
    return with_cedent(ledger, account.insurer_id, accounted=accounted)


def _balances(ledger: Ledger, day: int) -> Iterator[events.ReinsurancePremiumCharged]:
    """Each premium less its deposit. A reinsurer that has failed keeps just the deposit."""
    for insurer_id, cedent in ledger.cedents.items():
        for name, premium in cedent.accounted.items():
            panel = {placed.reinsurer_id: placed.part for placed in cedent.placed if placed.treaty == name}
            for reinsurer_id, due in zip(panel, split(premium, [*panel.values()], cedent.part_of(name)), strict=True):
                if reinsurer_id not in ledger.failed:
                    balance = due - cedent.deposits.get((name, reinsurer_id), 0)
                    yield events.ReinsurancePremiumCharged(day, insurer_id, reinsurer_id, name, balance)


def refund(ledger: Ledger, due: market_events.RefundsFellDue) -> Iterator[events.ReinsurancePremiumCharged]:
    """Pro rata, if a reinsurer has too little left."""
    refunds = [each for each in _balances(ledger, due.day) if each.amount < 0]
    for reinsurer_id, equity in ledger.equity.items():
        own = [each for each in refunds if each.reinsurer_id == reinsurer_id]
        owed = [-each.amount for each in own]
        for each, amount in zip(own, split(min(equity, sum(owed)), owed, sum(owed)), strict=True):
            if amount:
                yield replace(each, amount=-amount)

"""A layer's burning cost on its classes' past claims: as listed, on level and developed, for each year."""

import functools
from collections.abc import Callable, Iterator, Mapping

import attrs
import numpy as np

from eventsim.insurance.contracts.accounts import Ceding
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.paid_claims import recoveries_on
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.grouping import totals, turns
from eventsim.insurance.layers import Layer
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.events import RiskDescribed
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.insurance.oed_tables import FIELDS
from eventsim.insurance.recoveries import ALONE, Claims
from eventsim.kernel.batches import Batch, Floats, Ints, Labels
from eventsim.kernel.worked_tables import Row
from eventsim.models.treaty.classes import Experience


@attrs.frozen(eq=False)
class _PastClaims:
    """Those of several classes, in date order. `outcomes` are their size factors, by claim and outcome."""

    claims: Claims
    sums_insured: Floats
    outcomes: Floats

    @staticmethod
    def of(records: Mapping[str, Experience], classes: tuple[str, ...], years: range) -> "_PastClaims":
        count, parts, events = max(each.development.size_factors.shape[1] for each in records.values()), [], {"": ALONE}
        for name, listing in records.items():
            rows = listing.claims(listing.calendar.dates_of(listing), years, range(len(years)))
            ids = np.array([events.setdefault(each, len(events)) for each in rows["event"].names])[rows["event"].codes]
            factors = np.broadcast_to(listing.development.size_factors[rows["place"]], (len(ids), count))
            # Each claim meets every outcome, but not all claims their worst together.
            turn = (np.arange(count) + 7 * rows["place"][:, None]) % count
            codes, sums = np.full(len(ids), classes.index(name)), rows.get("sum_insured", np.zeros(len(ids)))
            parts.append(
                (rows["path"], rows["day"], codes, ids, rows["amount"], sums, np.take_along_axis(factors, turn, 1))
            )
        columns = list(map(np.concatenate, zip(*parts, strict=True)))
        order = np.lexsort((columns[1], columns[0]))
        year, day, codes, ids, amounts, sums, outcomes = (each[order] for each in columns)
        return _PastClaims(Claims(year, day, codes, ids, amounts, classes), sums, outcomes)

    def risks(self, ceding: Ceding, amounts: Ints, prices: Floats) -> Risks:
        claims = attrs.evolve(self.claims, amount=amounts)
        described = Batch.of(
            RiskDescribed,
            path=claims.year,
            day=claims.day,
            class_name=Labels(claims.class_code, ceding.classes),
            turn=turns(claims.year, claims.day, claims.class_code),
            sum_insured=whole_cents(self.sums_insured * prices),
            **dict.fromkeys(FIELDS),
        )
        return Risks(claims, [described] * bool(len(amounts)), None, (), index_factors=ceding.index_factors(claims))


@attrs.frozen(eq=False, slots=False)
class BurningCost:
    """Arrays are by class and year. `records` has every class of the treaty that has claims or events."""

    ceding: Ceding
    treaty: str
    records: Mapping[str, Experience]
    years: range

    @property
    def _cover(self) -> Cover:
        return self.ceding.programme[self.treaty]

    @functools.cached_property
    def _past(self) -> _PastClaims:
        return _PastClaims.of(self.records, self.ceding.classes, self.years)

    def _by_class(self, of_listing: Callable[[Experience], Floats]) -> Floats:
        """From figures for each listing's own years. A class without one has ones."""
        found = np.ones((len(self.ceding.classes), len(self.years)))
        for name, listing in self.records.items():
            first = self.years.start - listing.calendar.years.start
            found[self.ceding.classes.index(name)] = of_listing(listing)[first : first + len(self.years)]
        return found

    def _losses(self, prices: Floats, volumes: Floats, outcome: Floats | float = 1.0) -> tuple[Floats, Ints]:
        """To 100% of the layer before its terms for the year, and how many claims reach it in each year.

        More business means more claims on single risks, but larger events.
        """
        past, cover = self._past, self._cover
        cells = past.claims.class_code, past.claims.year
        in_size, in_number = (volumes, 1.0) if cover.basis == "event" else (np.ones_like(volumes), volumes)
        amounts = whole_cents(past.claims.amount * outcome * (prices * in_size)[cells])
        layer = Layer(attachment=cover.layer.attachment, limit=cover.layer.limit)
        below = {name: each for name, each in self.ceding.programme.items() if each.priority < cover.priority}
        programme = below | {self.treaty: attrs.evolve(cover, layer=layer, share=1.0, loss_corridor=None)}
        label, found = f"programmes.{self.ceding.name}", np.zeros(prices.shape)
        made = recoveries_on(amounts, programme, past.risks(self.ceding, amounts, prices[cells]), label)[-1]
        np.add.at(found, tuple(each[made.rows] for each in cells), made.amount)
        return found * in_number, totals(cells[1][made.rows], np.sign(made.amount), len(self.years))

    def _placed(self, losses: Floats) -> Floats:
        """By year, in currency units, after the terms for the year."""
        cover, layer = self._cover, self._cover.layer
        if cover.index_clause is not None and layer.limit is not None:
            own = (
                each
                for name, each in zip(self.ceding.classes, self.ceding.payments, strict=True)
                if name in self.records
            )
            factor = max(cover.index_clause.factor_after(None, each) for each in own)
            layer = attrs.evolve(layer, limit=round(layer.limit * factor))
        paid = cover.share * layer.recovered(losses.sum(axis=0))
        if cover.loss_corridor is not None and cover.premium:
            paid = paid - cover.loss_corridor.taken_back(cover.premium, paid)
        return np.asarray(paid / CENTS_PER_UNIT)

    def by_year(self) -> Iterator[Row]:
        prices = self._by_class(lambda each: on_level.price_factors(each, each.calendar.years))
        volumes = self._by_class(lambda each: on_level.volume_factors(each, each.calendar.years))
        reported = self._by_class(lambda each: each.development.reported_shares(self._reaching(each)))
        is_recorded = np.isin(self.ceding.classes, list(self.records))
        # Cape Cod: what is still to be reported costs what the reported part of all the years did.
        outcomes = [self._losses(prices, volumes, each)[0] for each in self._past.outcomes.T]
        rates = (np.mean(outcomes, axis=0) / volumes).sum(axis=1) / (reported / volumes).sum(axis=1)
        to_come = (1 - reported) * rates[:, None]
        on_level_losses, claims = self._losses(prices, volumes)
        columns = {
            "year": self.years,
            "claims": claims.tolist(),
            "as_listed": self._placed(self._losses(*np.ones((2, *prices.shape)))[0]),
            "on_level": self._placed(on_level_losses),
            "developed": np.mean([self._placed(each + to_come) for each in outcomes], axis=0),
            "volume": (1 / volumes)[is_recorded].mean(axis=0),
            "reported_share": reported[is_recorded].mean(axis=0),
        }
        return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))

    def _reaching(self, listing: Experience) -> float:
        """The size, in the money of its day, from which a claim of any year may reach the layer."""
        cover = self._cover
        return (
            0
            if cover.basis == "event"
            else cover.layer.attachment / on_level.price_factors(listing, listing.calendar.years).max()
        )

"""The claims of one year of the plan: how they are paid, and what the treaties recover as they are."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import slots_of
from eventsim.insurance.contracts.accounts import Ceding
from eventsim.insurance.contracts.index_clause import IndexClause
from eventsim.insurance.contracts.paid_claims import multiples_to_reach, recoveries_on
from eventsim.insurance.contracts.results import premium_and_commission
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.grouping import Groups, totals
from eventsim.insurance.money import scaled, whole_cents
from eventsim.insurance.payments import compounded, side_by_side
from eventsim.insurance.recoveries import Recoveries
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, Labels
from eventsim.kernel.days import last_day_of
from eventsim.models.company.cash_flows import CashFlows, Conditions, multiples_paid
from eventsim.models.company.events import ClaimOccurred, ManyRisksStruck, RiskDescribed, TreatyAdjusted
from eventsim.models.company.plan import PlanYear

_RISKS = ("premium", "catastrophe")


def are_catastrophes(claims: Batch, book: PlanYear) -> Bools:
    classes, sources = claims["class_name"], claims["source"]
    table = np.array([[(name, each) in book.catastrophe_sources for each in sources.names] for name in classes.names])
    return np.asarray(table[classes.codes, sources.codes])


@attrs.frozen(eq=False, slots=False)
class AccidentYear:
    """A kind of claim is a class's catastrophes, or its other claims. A cell is a kind on one path.

    events: The year's claims, and what is known of their risks.
    """

    year: int
    book: PlanYear
    ceding: Ceding
    paid_to_date: Mapping[str, Floats]
    events: tuple[Batch, ...] = ()

    def _of_type(self, event_type: type) -> tuple[Batch, ...]:
        return tuple(each for each in self.events if each.type is event_type)

    @functools.cached_property
    def _claims(self) -> Batch:
        return Batch.join(self._of_type(ClaimOccurred))

    @functools.cached_property
    def _kinds(self) -> tuple[Ints, Ints]:
        """The numbers of the kinds that occurred, and each claim's place among those."""
        numbers = self._claims["class_name"].positions_in(self.ceding.classes) * len(_RISKS)
        numbers = numbers + are_catastrophes(self._claims, self.book)
        is_present = np.bincount(numbers) > 0
        return np.flatnonzero(is_present), (np.cumsum(is_present) - 1)[numbers]

    @functools.cached_property
    def _cells(self) -> Ints:
        return self._kinds[1] * len(self.ceding.paths) + slots_of(self._claims, self.ceding.paths)

    def _by_cell(self, cells: Ints, amounts: Ints) -> Ints:
        shape = len(self._kinds[0]), len(self.ceding.paths)
        return totals(cells, amounts, shape[0] * shape[1]).reshape(shape)

    @functools.cached_property
    def claims(self) -> Ints:
        """By kind and path, at the plan's prices."""
        return self._by_cell(self._cells, self._claims["amount"])

    @functools.cached_property
    def classes(self) -> list[str]:
        """By kind."""
        return [self.ceding.classes[number // len(_RISKS)] for number in self._kinds[0]]

    @property
    def risks(self) -> list[str]:
        return [_RISKS[number % len(_RISKS)] for number in self._kinds[0]]

    @property
    def last_year(self) -> int:
        return self.year + max(len(self.paid_to_date[name]) for name in self.classes) - 1

    def _risks(self, claims: Batch) -> Risks:
        return self.ceding.risks_of(self._of_type(RiskDescribed), self._of_type(ManyRisksStruck), claims)

    @functools.cached_property
    def _multiples_to_reach(self) -> Floats:
        return multiples_to_reach(self.ceding.programme, self._risks(self._claims))

    def _within_reach(self, greatest_multiples: Floats) -> tuple[Ints, Risks] | None:
        """The rows that a treaty may see, on paths whose claims come to at most these multiples."""
        if not self.ceding.programme:
            return None
        rows = np.flatnonzero(self._multiples_to_reach <= greatest_multiples[slots_of(self._claims, self.ceding.paths)])
        return (rows, self._risks(self._claims.take(rows))) if len(rows) else None

    def _recoveries(self, paid: Ints, risks: Risks) -> list[Recoveries]:
        return recoveries_on(paid, self.ceding.programme, risks, f"programmes.{self.ceding.name}")

    @functools.cached_property
    def _as_they_occurred(self) -> list[Recoveries]:
        if (reached := self._within_reach(np.full(len(self.ceding.paths), 1 / self.ceding.least_index_factor))) is None:
            return []
        rows, risks = reached
        return [attrs.evolve(made, rows=rows[made.rows]) for made in self._recoveries(risks.claims.amount, risks)]

    @property
    def recoveries(self) -> Ints:
        """By kind and path, at the plan's prices."""
        parts = (self._by_cell(self._cells[made.rows], made.amount) for made in self._as_they_occurred)
        return sum(parts, np.zeros_like(self.claims))

    def cash_flows(self, conditions: Conditions) -> CashFlows:
        age, prices = conditions.year - self.year, conditions.prices(self.year, self.classes)
        prices = prices[: self.last_year - self.year + 1]
        shares = side_by_side([self.paid_to_date[name] for name in self.classes], len(prices))
        # From the end of last year on.
        multiples = np.concatenate([np.zeros_like(prices[:1]), multiples_paid(shares, prices)])
        factors = {clause: each[age:] for clause, each in self._index_factors(multiples, conditions).items()}
        multiples = multiples[age:]
        least_factors = functools.reduce(np.minimum, (each.min(axis=(0, 1)) for each in factors.values()), 1.0)
        ceded, lost = np.zeros((2, *multiples.shape), np.int64)
        if (reached := self._within_reach(multiples.max(axis=(0, 1)) / least_factors)) is not None:
            rows, risks = reached
            cells, slots = self._cells[rows], risks.claims.year - self.ceding.paths.start
            unpaid = {
                name: conditions.unpaid(each.reinsurers, self.year) for name, each in self.ceding.programme.items()
            }
            for step in range(0 if age else 1, len(multiples)):
                indexed = risks.indexed_by({clause: each[step].ravel()[cells] for clause, each in factors.items()})
                for made in self._recoveries(scaled(risks.claims.amount, multiples[step].ravel()[cells]), indexed):
                    ceded[step] += self._by_cell(cells[made.rows], made.amount)
                    if (share := unpaid[made.treaty]) is not None:
                        lost[step] += self._by_cell(cells[made.rows], scaled(made.amount, share[slots[made.rows]]))
        return CashFlows(*(np.diff(each, axis=0) for each in (scaled(self.claims, multiples), ceded, lost)))

    def _index_factors(self, multiples: Floats, conditions: Conditions) -> dict[IndexClause, Floats]:
        """By year, kind and path, as the multiples are. Their first year is the one before the claims."""
        if not (clauses := self.ceding.index_clauses):
            return {}
        years = len(multiples) - 1
        planned = np.array([compounded(self.book.payments[name].inflation, years) for name in self.classes]).T
        index = planned[:, :, None] * conditions.price_index(self.year)[:years, None, :]
        return {clause: clause.factors(multiples, np.concatenate([index[:1], index])) for clause in clauses}

    def adjustments(self) -> Iterator[Batch]:
        for made in (each for each in self._as_they_occurred if len(each.rows)):
            years = Groups.of_runs(self._claims["path"][made.rows])
            parts = {
                name: years.shared_out(np.abs(amounts), made.at_100) * np.sign(amounts)[years.ids]
                for name, amounts in self._changes_of_price(made, years).items()
            }
            chosen = np.flatnonzero(parts["premium"] | parts["commission"])
            rows = made.rows[chosen]
            yield Batch.of(
                TreatyAdjusted,
                path=self._claims["path"][rows],
                day=last_day_of(self.year),
                cause=self._claims.ids_at(rows),
                class_name=self._claims["class_name"][rows],
                risk=Labels(self._kinds[0][self._kinds[1][rows]] % len(_RISKS), _RISKS),
                origin_year=self.year,
                treaty=made.treaty,
                **{name: each[chosen] for name, each in parts.items()},
            )

    def _changes_of_price(self, made: Recoveries, years: Groups) -> dict[str, Any]:
        """For each path on which the treaty paid, against one on which it did not."""
        cover, rates = self.ceding.programme[made.treaty], np.zeros(years.count + 1)
        premium, commission = premium_and_commission(cover, np.append(years.totals(made.amount), 0))
        if cover.layer.reinstatements:
            np.add.at(rates, years.ids, cover.reinstatements(made, self._claims["day"][made.rows])[1])
        commission = commission + whole_cents(premium * cover.ceding_commission)
        premium = premium + whole_cents(premium * rates)
        return {"premium": premium[:-1] - premium[-1], "commission": commission[:-1] - commission[-1]}

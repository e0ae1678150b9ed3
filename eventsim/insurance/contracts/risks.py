"""What is known of the risk behind each claim of a batch."""

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from eventsim.insurance.contracts.covers import Contract
from eventsim.insurance.contracts.index_clause import IndexClause
from eventsim.insurance.grouping import Groups, turns
from eventsim.insurance.oed_tables import FIELDS, RISK_LEVELS, ReinsScope
from eventsim.insurance.recoveries import Claims, covered
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, Labels


@attrs.frozen(eq=False)
class Risks:
    """`sources` and `are_totals` are None unless the claims name their sources.

    index_factors: What each index clause multiplies its layer by, for each claim.
    """

    claims: Claims
    descriptions: Sequence[Batch]
    scope: ReinsScope | None
    of_many_risks: Sequence[Batch]
    sources: Labels | None = None
    are_totals: Bools | None = None
    index_factors: Mapping[IndexClause, Floats] = attrs.field(factory=dict)

    def indexed_by(self, factors: Mapping[IndexClause, Floats]) -> "Risks":
        return attrs.evolve(self, index_factors=factors) if factors else self

    def without_totals(self, amounts: Ints) -> Ints:
        return amounts if self.are_totals is None else np.where(self.are_totals, 0, amounts)

    def single(self, amounts: Ints) -> Ints:
        """With 0 for each claim that is the loss of many risks."""
        return np.where(self._are_many, 0, amounts) if self.of_many_risks else amounts

    def of_two_risks(self, classes: Sequence[str] | None, amounts: Ints) -> Ints:
        """With 0 for each event that strikes only one risk of those classes."""
        claims = self.claims
        counts = self.without_totals(covered(classes, claims, (claims.amount > 0).astype(np.int64)))
        counts = 2 * counts - self.single(counts)
        in_event = counts if claims.events is None else claims.events.totals(counts)[claims.events.ids]
        return np.where(in_event >= 2, amounts, 0)

    @functools.cached_property
    def _are_many(self) -> Bools:
        claims, struck = self.claims, Batch.join(self.of_many_risks)
        theirs = (struck["path"], struck["occurrence_id"], struck["class_name"].positions_in(claims.class_names))
        keys = list(zip(theirs, (claims.year, claims.occurrence, claims.class_code), strict=True))
        if (sources := self.sources) is not None:
            keys.append(
                (np.ma.filled(struck["source"].positions_in(sources.names), -1), np.ma.filled(sources.codes, -1))
            )
        ids = Groups.of(*map(np.concatenate, keys)).ids
        return np.isin(ids[len(struck) :], ids[: len(struck)])

    @functools.cached_property
    def _described(self) -> Batch:
        return Batch.join(self.descriptions)

    @functools.cached_property
    def _places(self) -> Ints:
        """Each claim's row among the descriptions, or -1."""
        claims, described = self.claims, self._described
        own = (claims.year, claims.day, claims.class_code)
        theirs = (described["path"], described["day"], described["class_name"].positions_in(claims.class_names))
        keys = zip((*theirs, described["turn"]), (*own, turns(*own)), strict=True)
        ids = Groups.of(*map(np.concatenate, keys)).ids[len(described) :]
        return np.where(ids < len(described), ids, -1)

    def _of_claims(self, name: str, absent: int) -> Ints:
        if not self.descriptions:
            return np.full(len(self.claims.year), absent)
        column = self._described[name]
        values = np.ma.filled(getattr(column, "codes", column), absent)
        return np.asarray(np.append(values, absent)[self._places], np.int64)

    @functools.cached_property
    def sums_insured(self) -> Ints:
        return self._of_claims("sum_insured", 0)

    @functools.cached_property
    def _fields(self) -> dict[str, Ints]:
        return {name: self._of_claims(name, -1) for name in FIELDS}

    @functools.cached_property
    def _kinds(self) -> Groups:
        return Groups.of(*self._fields.values())

    @functools.cached_property
    def _in_scope(self) -> dict[int, dict[int, float]]:
        """By contract and then by kind of claim, the scope's ceded part."""
        assert self.scope is not None
        found: dict[int, dict[int, float]] = defaultdict(dict)
        for kind, row in enumerate(self._kinds.first_rows.tolist()):
            risk = {n: self._described[n].names[codes[row]] for n, codes in self._fields.items() if codes[row] >= 0}
            for record in self.scope.matching(risk):
                found[record["number"]][kind] = record.get("ceded", 1.0)
        return found

    def ceded_to(self, contract: Contract) -> Floats:
        parts, by_kind = np.zeros(self._kinds.count), self._in_scope[contract.number]
        parts[list(by_kind)] = list(by_kind.values()) if contract.ceded is None else contract.ceded
        return parts[self._kinds.ids]

    def at_level(self, level: str, rows: Ints) -> Groups:
        """Those rows, by event and risk. A claim whose risk has no id at that level is a risk by itself."""
        events = rows if self.claims.events is None else self.claims.events.ids[rows]
        keys = [self._fields[name][rows] for name in RISK_LEVELS[level]]
        return Groups.of(events, *keys[:-1], *(np.where(key < 0, -1 - rows, key) for key in keys[-1:]))

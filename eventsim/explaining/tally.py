"""Adds a figure's entries up, by root event or by label, a few paths at a time."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs
import polars as pl

from eventsim.explaining.entries import AMOUNT, Demand
from eventsim.explaining.roots import at_roots, shared_out
from eventsim.kernel.comparison import rows_of
from eventsim.log.connection import identifier
from eventsim.log.scope import Scope
from eventsim.output import wording

ITEM, SEE = "item", "see"
_SPREAD = "_is_spread"
_LARGEST_FIRST = pl.col("amount").abs()


@attrs.frozen
class Grouping:
    """`by` is empty for root events. `of_roots` has the labels that are fields of those, with the fields' names."""

    by: Sequence[str]
    only: Mapping[str, str]
    of_roots: Mapping[str, str]
    offered: Sequence[str]
    """The labels that are worth suggesting."""

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys([*self.by, *self.only]))

    @property
    def needs_roots(self) -> bool:
        return not self.by or bool(self.of_roots)


@attrs.define
class Tally:
    grouping: Grouping
    limit: int
    demands: Sequence[Demand]
    is_of_years: bool
    """Whether it is a tail figure, whose sums by path are wanted too."""
    whole: Decimal = Decimal(0)
    """Of all the entries, whichever `only` leaves out."""
    gross: float = 0.0
    entries: int = 0
    matched: int = 0
    unlabelled: Decimal | None = None
    """The sum of any entries that `only` leaves out for lack of a label, and not for having another value of it."""
    _kept: Decimal = Decimal(0)
    _roots: int = 0
    _largest: list[dict[str, Any]] = attrs.field(factory=list)
    _groups: list[pl.DataFrame] = attrs.field(factory=list)
    _paths: list[pl.DataFrame] = attrs.field(factory=list)

    @property
    def of_events(self) -> list[Demand]:
        return [each for each in self.demands if each.has_events]

    def add_amounts(self, scope: Scope) -> None:
        """Those that no event stands for."""
        for demand in (each for each in self.demands if not each.has_events):
            entries = self._chosen(self._counted(demand.entries(scope, [*self.grouping.labels, ITEM, SEE, "path"])))
            if "path" in demand.wanted and not demand.is_spread:
                self._paths.append(_summed(entries.cast({"path": pl.Int64}), ["path"]))
            self._groups.append(_summed(entries, self.grouping.by or [ITEM, SEE]))

    def read_events(self, scope: Scope) -> pl.DataFrame:
        grouping, demands = self.grouping, self.of_events
        own = [name for name in grouping.labels if name not in {*grouping.of_roots, "path"}]
        parts = []
        for shares in dict.fromkeys(tuple(each.sql.listed("shares")) for each in demands):
            labels = own if shares or grouping.by else [*own, ITEM]
            alike = [
                each.entries(scope, labels).with_columns(pl.lit(each.is_spread).alias(_SPREAD))
                for each in demands
                if tuple(each.sql.listed("shares")) == shares
            ]
            entries = _having(self._counted(pl.concat(alike, how="diagonal_relaxed")), labels)
            if shares and grouping.needs_roots:
                entries = shared_out(entries, pl.DataFrame(scope.query(f"FROM {identifier(shares[0])}")), own)
            parts.append(entries)
        return pl.concat(parts, how="diagonal_relaxed").cast({"path": pl.Int64, "seq": pl.Int64})

    def add_events(self, entries: pl.DataFrame) -> list[dict[str, Any]]:
        """Gives the rows that have joined the largest, to be described."""
        entries = self._chosen(entries)
        if self.is_of_years:
            self._paths.append(_summed(_having(entries, [_SPREAD]).filter(pl.col(_SPREAD).ne_missing(True)), ["path"]))
        if not self.grouping.by:
            return self._keep_largest(_having(entries, [ITEM]))
        self._groups.append(_summed(entries, self.grouping.by))
        return []

    def _counted(self, entries: pl.DataFrame) -> pl.DataFrame:
        self.whole += Decimal(entries["amount"].sum())
        self.gross += float(entries["amount"].abs().sum())
        self.entries += len(entries)
        return entries

    def _chosen(self, entries: pl.DataFrame) -> pl.DataFrame:
        entries = _having(entries, self.grouping.labels)
        if self.grouping.only:
            matches = pl.all_horizontal(pl.col(key).cast(str) == value for key, value in self.grouping.only.items())
            if len(lacking := entries.filter(matches.is_null())):
                self.unlabelled = (self.unlabelled or 0) + Decimal(lacking["amount"].sum())
            entries = entries.filter(matches)
        self.matched += len(entries)
        return entries

    def _keep_largest(self, entries: pl.DataFrame) -> list[dict[str, Any]]:
        roots = _summed(entries, ["path", "seq"])
        self._kept += Decimal(roots["amount"].sum())
        self._roots += len(roots)
        if len(self._largest) == self.limit:
            roots = roots.filter(abs(self._largest[-1]["amount"]) < _LARGEST_FIRST)
        roots = roots.top_k(self.limit, by=[_LARGEST_FIRST, "path", "seq"], reverse=[False, True, True])
        through = entries.join(roots.select("path", "seq"), on=["path", "seq"]).group_by("path", "seq")
        items = pl.col(ITEM).cast(str).drop_nulls().unique().sort().str.join(", ").replace("", None)
        added = roots.join(through.agg(items), on=["path", "seq"]).to_dicts()
        ranked = sorted([*self._largest, *added], key=lambda row: (-abs(row["amount"]), row["path"], row["seq"]))
        self._largest = ranked[: self.limit]
        return added

    @property
    def by_path(self) -> pl.DataFrame:
        return _summed(pl.concat([pl.DataFrame(schema={"path": pl.Int64, "amount": AMOUNT}), *self._paths]), ["path"])

    def rows(self) -> tuple[list[dict[str, Any]], int, Decimal]:
        """The largest, how many others there are, and the sum of all."""
        keys = self.grouping.by or [ITEM, SEE]
        groups = _summed(pl.concat(self._groups, how="diagonal_relaxed"), keys) if self._groups else None
        rows, count, total = list(self._largest), self._roots, self._kept
        if groups is not None:
            rows += (
                groups.sort(keys, nulls_last=True)
                .sort(_LARGEST_FIRST, descending=True, maintain_order=True)
                .head(self.limit)
                .to_dicts()
            )
            count, total = count + len(groups), total + Decimal(groups["amount"].sum())
        rows = sorted(rows, key=lambda row: -abs(row["amount"]))[: self.limit]
        return rows, count - len(rows), total


def add_events(scope: Scope, tallies: Sequence[Tally], bulky: Sequence[str]) -> None:
    """The parts of a ratio share a grouping, and each reading of the log."""
    grouping, parts = tallies[0].grouping, [each.read_events(scope) for each in tallies]
    if grouping.needs_roots:
        parts = at_roots(scope, parts, bulky)
    for label, field in grouping.of_roots.items():
        values = _of_roots(scope, field).rename({"value": label})
        parts = [each.join(values, on=["path", "seq"], how="left") for each in parts]
    if added := [row for tally, entries in zip(tallies, parts, strict=True) for row in tally.add_events(entries)]:
        described = _described(scope, added)
        for row in added:
            row |= described.get((row["path"], row["seq"]), {})


def _having(entries: pl.DataFrame, labels: Sequence[str]) -> pl.DataFrame:
    return entries.with_columns(pl.lit(None).alias(name) for name in labels if name not in entries.columns)


def _summed(entries: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    sums = _having(entries, keys).group_by(keys).agg(pl.sum("amount"))
    return sums.filter(_LARGEST_FIRST.cast(float) > 1e-6)


def _of_roots(scope: Scope, field: str) -> pl.DataFrame:
    tables = ["events"] if field == "type" else [each.table for each in scope.schemas.values() if field in each.fields]
    if labelling := [name for name, view in scope.projections.items() if view.listed("labels") == [field]]:
        label = f"{identifier(field)}::VARCHAR AS value"
        return pl.DataFrame(
            scope.query(f"SELECT path::BIGINT AS path, seq::BIGINT AS seq, {label} FROM {labelling[0]}")
        )
    selects = (
        f"SELECT path::BIGINT AS path, seq::BIGINT AS seq, {identifier(field)}::VARCHAR AS value "
        f"FROM {identifier(table)} WHERE cause IS NULL"
        for table in tables
    )
    return pl.DataFrame(scope.query(" UNION ALL ".join(selects)))


def _described(scope: Scope, roots: Sequence[Mapping[str, Any]]) -> dict[tuple[int, int], dict[str, Any]]:
    among = " AND ".join(f"{name} IN ({', '.join({str(row[name]) for row in roots})})" for name in ("path", "seq"))
    types = scope.query(f"SELECT DISTINCT type FROM events WHERE {among} AND cause IS NULL")["type"].to_pylist()
    tables = {
        name: f"SELECT * EXCLUDE (run) FROM {identifier(scope.schemas[name].table)} WHERE {among}" for name in types
    }
    events = map(wording.event_columns, rows_of({name: scope.query(sql) for name, sql in tables.items()}))
    return {(each["path"], each["seq"]): each for each in events}

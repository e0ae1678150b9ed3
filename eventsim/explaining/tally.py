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
_LARGEST_FIRST = pl.col("amount").abs()


@attrs.frozen
class Grouping:
    """`by` is empty for root events. `of_roots` has the labels that are fields of those, with the fields' names."""

    by: Sequence[str]
    only: Mapping[str, str]
    of_roots: Mapping[str, str]

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys([*self.by, *self.only]))


@attrs.define
class Tally:
    grouping: Grouping
    limit: int
    whole: Decimal = Decimal(0)
    """Of all the entries, whichever `only` leaves out."""
    gross: float = 0.0
    entries: int = 0
    matched: int = 0
    _kept: Decimal = Decimal(0)
    _roots: int = 0
    _largest: list[dict[str, Any]] = attrs.field(factory=list)
    _groups: list[pl.DataFrame] = attrs.field(factory=list)
    _paths: list[pl.DataFrame] = attrs.field(factory=list)

    def add_amounts(self, scope: Scope, demand: Demand) -> None:
        """Those that no event stands for."""
        entries = self._chosen(self._counted(demand.entries(scope, [*self.grouping.labels, ITEM, SEE, "path"])))
        if "path" in demand.wanted:
            self._paths.append(_summed(entries.cast({"path": pl.Int64}), ["path"]))
        self._groups.append(_summed(entries, self.grouping.by or [ITEM, SEE]))

    def add_events(self, scope: Scope, demands: Sequence[Demand], by_path: bool) -> None:
        grouping = self.grouping
        needs_roots = not grouping.by or bool(grouping.of_roots)
        own = [name for name in grouping.labels if name not in {*grouping.of_roots, "path"}]
        parts = []
        for shares in dict.fromkeys(tuple(each.sql.listed("shares")) for each in demands):
            labels = own if shares or grouping.by else [*own, ITEM]
            alike = [each.entries(scope, labels) for each in demands if tuple(each.sql.listed("shares")) == shares]
            entries = _having(self._counted(pl.concat(alike, how="diagonal_relaxed")), labels)
            if shares and needs_roots:
                entries = shared_out(entries, pl.DataFrame(scope.query(f"FROM {identifier(shares[0])}")), own)
            parts.append(entries)
        entries = pl.concat(parts, how="diagonal_relaxed").cast({"path": pl.Int64, "seq": pl.Int64})
        if needs_roots:
            entries = _with_root_fields(scope, at_roots(scope, entries), grouping.of_roots)
        entries = self._chosen(entries)
        if by_path:
            self._paths.append(_summed(entries, ["path"]))
        if grouping.by:
            self._groups.append(_summed(entries, grouping.by))
        else:
            self._keep_largest(scope, _having(entries, [ITEM]))

    def _counted(self, entries: pl.DataFrame) -> pl.DataFrame:
        self.whole += Decimal(entries["amount"].sum())
        self.gross += float(entries["amount"].abs().sum())
        self.entries += len(entries)
        return entries

    def _chosen(self, entries: pl.DataFrame) -> pl.DataFrame:
        entries = _having(entries, self.grouping.labels)
        for key, value in self.grouping.only.items():
            entries = entries.filter(pl.col(key).cast(str) == value)
        self.matched += len(entries)
        return entries

    def _keep_largest(self, scope: Scope, entries: pl.DataFrame) -> None:
        roots = _summed(entries, ["path", "seq"])
        self._kept += Decimal(roots["amount"].sum())
        self._roots += len(roots)
        if len(self._largest) == self.limit:
            roots = roots.filter(abs(self._largest[-1]["amount"]) < _LARGEST_FIRST)
        roots = roots.top_k(self.limit, by=[_LARGEST_FIRST, "path", "seq"], reverse=[False, True, True])
        if roots.is_empty():
            return
        through = entries.join(roots.select("path", "seq"), on=["path", "seq"]).group_by("path", "seq")
        items = pl.col(ITEM).cast(str).drop_nulls().unique().sort().str.join(", ").replace("", None)
        described = _described(scope, roots)
        for row in roots.join(through.agg(items), on=["path", "seq"]).to_dicts():
            self._largest.append(row | described.get((row["path"], row["seq"]), {}))
        self._largest = sorted(self._largest, key=lambda row: (-abs(row["amount"]), row["path"], row["seq"]))[
            : self.limit
        ]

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


def _having(entries: pl.DataFrame, labels: Sequence[str]) -> pl.DataFrame:
    return entries.with_columns(pl.lit(None).alias(name) for name in labels if name not in entries.columns)


def _summed(entries: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    sums = _having(entries, keys).group_by(keys).agg(pl.sum("amount"))
    return sums.filter(_LARGEST_FIRST.cast(float) > 1e-6)


def _with_root_fields(scope: Scope, entries: pl.DataFrame, fields: Mapping[str, str]) -> pl.DataFrame:
    for label, field in fields.items():
        tables = (
            ["events"] if field == "type" else [each.table for each in scope.schemas.values() if field in each.fields]
        )
        selects = (
            f"SELECT path::BIGINT AS path, seq::BIGINT AS seq, {identifier(field)}::VARCHAR AS {identifier(label)} "
            f"FROM {identifier(table)} WHERE cause IS NULL"
            for table in tables
        )
        entries = entries.join(pl.DataFrame(scope.query(" UNION ALL ".join(selects))), on=["path", "seq"], how="left")
    return entries


def _described(scope: Scope, roots: pl.DataFrame) -> dict[tuple[int, int], dict[str, Any]]:
    among = " AND ".join(f"{name} IN ({', '.join(map(str, roots[name].unique()))})" for name in ("path", "seq"))
    types = scope.query(f"SELECT DISTINCT type FROM events WHERE {among} AND cause IS NULL")["type"].to_pylist()
    events = map(wording.event_columns, rows_of({name: scope.events_of(name, among) for name in types}))
    return {(each["path"], each["seq"]): each for each in events}

"""Explains how two runs differ: in parameters, in events and in outcomes."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import polars as pl
import pyarrow as pa

from eventsim.inputs import documents
from eventsim.kernel.comparison import Difference, first_difference
from eventsim.log import sql_files
from eventsim.log.inputs import rows_digest
from eventsim.output import cells, wording
from eventsim.stored import paired
from eventsim.stored.difference import Diff
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import EVENTS_PER_READ, StoredRun, corrections_lacked, span

_CHANGES = ("added", "removed", "changed", "unchanged")
_EVENTS_PER_FOLD = 4 * EVENTS_PER_READ  # SQL holds far less of an event than a block does


def diff(a: StoredRun, b: StoredRun) -> Diff:
    first: Difference | None = None
    counts: Counter[tuple[str, str]] = Counter()
    scramblings = max(a.record.scramblings, b.record.scramblings)
    measures, bridge, parties = paired.Measures(scramblings), paired.Bridge(), paired.Parties()
    families = set(a.record.families) & set(b.record.families)
    parameters = _parameters(a, b)
    of_each_path = parameters.filter(~pl.col("key").is_in(["paths", "record"]))
    from_year = min(of_each_path["from_year"], default=1) if sql_files.counts_from_a_year(families) else 1
    tallies = [
        (tally, file)
        for tally, role in ((measures, "measures"), (bridge, "bridge"), (parties, "parties"))
        for file in sql_files.comparisons(families, role, from_year)
    ]
    for paths in _chunks(a, b, _EVENTS_PER_FOLD):
        frames = []
        for side in (a, b):
            with side.workspace.scope(side.record, paths) as scope:
                frames.append([pl.DataFrame(scope.query(file.text)) for _, file in tallies])
        for (tally, _), in_a, in_b in zip(tallies, *frames, strict=True):
            tally.add(in_a, in_b)
    for paths in _chunks(a, b, EVENTS_PER_READ):
        difference = _compare_events(a, b, paths, counts)
        first = first or difference
        a.workspace.progress(paths.stop, max(a.record.path_range.stop, b.record.path_range.stop))
    first = first or _first_stray(a, b)
    types = sorted({name for (name, change), count in counts.items() if count and change != "unchanged"})
    rows = [(name, *(counts[name, change] for change in _CHANGES)) for name in types]
    compared = measures.frame()
    return Diff(
        identical=first is None,
        parameters=parameters,
        first_difference=wording.difference_frame(first, "a", "b"),
        event_counts=pl.DataFrame(rows, schema={"type": pl.String} | dict.fromkeys(_CHANGES, pl.Int64), orient="row"),
        bridge=bridge.frame(),
        outcomes=pl.concat(
            [compared.filter(pl.col("year").is_null()).drop("year"), *_overall(a, b, families)], how="diagonal"
        ),
        by_year=compared.filter(pl.col("year").is_not_null()).sort("year", maintain_order=True),
        parties=parties.frame(),
        from_year=from_year,
    )


def first_in_full(a: StoredRun, b: StoredRun, path: int) -> pl.DataFrame:
    """As `first_difference`, among all the events of one path. A summary's are regenerated."""
    sides = []
    for side in (a, b):
        with scope_in_full(side, range(side.check_path(path), path + 1)) as scope:
            sides.append(scope.block())
    return wording.difference_frame(first_difference(*sides), "a", "b")


def _overall(a: StoredRun, b: StoredRun, families: set[str]) -> Iterator[pl.DataFrame]:
    """Figures such as a VaR, which belong to the whole run and so have no paired interval."""
    for file in sql_files.comparisons(families, "overall"):
        sides = []
        for name, side in (("a", a), ("b", b)):
            with side.workspace.scope(side.record) as scope:
                sides.append(pl.DataFrame(scope.query(file.text)).rename({"value": name}))
        both = sides[0].join(sides[1], on="measure", how="full", coalesce=True, maintain_order="left")
        # Threads add up in any order, which moves the last bits.
        alike = pl.col("b").is_close(pl.col("a"), rel_tol=1e-12)
        yield both.with_columns(change=pl.when(alike).then(0.0).otherwise(pl.col("b") - pl.col("a")))


def _chunks(a: StoredRun, b: StoredRun, events: int) -> Iterator[range]:
    """Ranges of paths that are small enough on both sides."""
    edges = {edge for side in (a, b) for edge in (side.record.path_range.start, side.record.path_range.stop)}
    larger = max(a, b, key=lambda side: side.record.events / max(side.record.paths, 1))
    edges |= {span(chunk).stop for chunk in larger.chunks(events)}
    for side in (a, b):
        edges |= {stop for chunk in side.chunks(events) if (stop := span(chunk).stop) not in larger.record.path_range}
    ordered = sorted(edges)
    return map(range, ordered, ordered[1:])


def _first_stray(a: StoredRun, b: StoredRun) -> Difference | None:
    """Rows inserted outside a run's own paths and types also make two logs differ."""
    strays = []
    for side in (a, b):
        with side.workspace.scope(side.record) as scope:
            strays.append(scope.strays())
    for name in sorted({*strays[0], *strays[1]}):
        if strays[0].get(name) != strays[1].get(name):
            in_a, in_b = ({"type": name} if name in found else None for found in strays)
            path, seq = {**strays[0], **strays[1]}[name]
            return Difference(path, seq, in_a, in_b)
    return None


def _compare_events(a: StoredRun, b: StoredRun, paths: range, counts: Counter[tuple[str, str]]) -> Difference | None:
    """Adds to the counts of changes, and gives the first on these paths."""
    in_a, in_b, schemas = a.read(paths), b.read(paths), a.record.schemas
    difference = first_difference(in_a, in_b)
    for name in {*in_a, *in_b}:
        if name not in in_a or name not in in_b:
            counts[name, "removed" if name in in_a else "added"] += len(in_a[name] if name in in_a else in_b[name])
            continue
        removed, added, changed = _match(in_a[name], in_b[name], schemas[name].about) if difference else (0, 0, 0)
        unchanged = len(in_a[name]) - removed - changed
        for change, count in zip(_CHANGES, (added, removed, changed, unchanged), strict=True):
            counts[name, change] += count
    return difference


def _match(a: pa.Table, b: pa.Table, about: tuple[str, ...]) -> tuple[int, int, int]:
    """Equal events cancel out. Of the rest, two about the same thing are one changed event."""
    shared = [field.name for field in a.schema if field in b.schema and field.name not in ("seq", "cause")]
    sides = [
        pl.DataFrame(table.select(shared)).with_columns(_surplus=pl.lit(sign)) for table, sign in ((a, 1), (b, -1))
    ]
    surplus = pl.col("_surplus")
    totals = (
        pl.concat(sides)
        .lazy()
        .group_by(shared)
        .agg(surplus.sum())
        .filter(surplus != 0)
        .group_by("path", *(name for name in about if name in shared))
        .agg(_gone=surplus.clip(lower_bound=0).sum(), _new=(-surplus).clip(lower_bound=0).sum())
        .select(pl.sum("_gone"), pl.sum("_new"), _changed=pl.min_horizontal("_gone", "_new").sum())
        .collect()
    )
    gone, new, changed = totals.row(0)
    return gone - changed, new - changed, changed


def _parameters(a: StoredRun, b: StoredRun) -> pl.DataFrame:
    in_a, in_b = _settings_by_year(a), _settings_by_year(b)
    rows = []
    reported: dict[documents.Key, tuple[Any, Any]] = {}
    now_a, now_b = in_a[1], in_b[1]
    for year in sorted({*in_a, *in_b}):
        now_a, now_b = in_a.get(year, now_a), in_b.get(year, now_b)
        differing = {key: (x, y) for key, x, y in documents.differences(now_a, now_b)}
        values = dict(documents.leaves(now_a))
        for key in reported | differing:
            if differing.get(key) != reported.get(key):
                x, y = differing.get(key, (values.get(key),) * 2)
                rows.append((documents.dotted(key), year, cells.plain(x), cells.plain(y)))
        reported = differing
    injected = [[each for made in json.loads(side.record.amendments) for each in made["injected"]] for side in (a, b)]
    rows += [("injected", each["year"], cells.plain(each), None) for each in injected[0] if each not in injected[1]]
    rows += [("injected", each["year"], None, cells.plain(each)) for each in injected[1] if each not in injected[0]]
    return pl.DataFrame(
        rows, schema={"key": pl.String, "from_year": pl.Int64, "a": pl.String, "b": pl.String}, orient="row"
    )


def _settings_by_year(side: StoredRun) -> dict[int, documents.Document]:
    record = side.record
    about_the_run: dict[str, Any] = {"paths": record.paths, "rules_version": record.rules_version}
    about_the_run |= {f"made before the correction of {each.what}": True for each in corrections_lacked(record)}
    about_the_run |= {f"rows of {key}": rows_digest(rows)[:12] for key, rows in side.tables_read.items()}
    scenarios = {1: json.loads(record.scenario)} | {
        each["year"]: each["scenario"] for each in json.loads(record.amendments)
    }
    return {year: scenario | about_the_run for year, scenario in scenarios.items()}

"""Follows entries back to the chance events at the root of their causes."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from eventsim.explaining.entries import AMOUNT
from eventsim.kernel.batches import Ints
from eventsim.kernel.loop import NO_CAUSE
from eventsim.log.scope import Scope

_RECENT_EVENTS = 500


def at_roots(scope: Scope, entries: pl.DataFrame) -> pl.DataFrame:
    """The same entries, with each `seq` moved to its root."""
    path, seq = (entries[name].to_numpy().astype(np.int64) for name in ("path", "seq"))
    if not len(seq):
        return entries
    # Most causes are recent, so the earlier part of a long path is read only if one leads there.
    seq, floor = _climbed(scope, path, seq, _RECENT_EVENTS)
    if (earlier := seq < floor).any():
        seq[earlier] = _climbed(scope, path[earlier], seq[earlier], None)[0]
    return entries.with_columns(seq=pl.Series(seq))


def _climbed(scope: Scope, path: Ints, seq: Ints, reach: int | None) -> tuple[Ints, Ints]:
    """Each event's earliest ancestor, or else its first below the floor of what was read; and that floor."""
    paths, slot = np.unique(path, return_inverse=True)
    low, high = np.full(len(paths), seq.max()), np.zeros(len(paths), np.int64)
    np.minimum.at(low, slot, seq)
    np.maximum.at(high, slot, seq)
    low = np.zeros_like(low) if reach is None else np.maximum(low - reach, 0)
    start = np.cumsum(high - low + 1) - (high - low + 1) - low
    windows = pl.DataFrame({"path": paths, "low": low, "high": high, "start": start})
    with scope.log.reading("windows", windows.to_arrow()):
        read = pl.DataFrame(
            scope.query(
                "SELECT start + seq AS place, cause FROM events JOIN windows USING (path) "
                f"WHERE seq BETWEEN {low.min():d} AND {high.max():d} "
                "AND seq BETWEEN low AND high AND cause BETWEEN 0 AND seq - 1"
            )
        )
    causes = np.full(start[-1] + high[-1] + 1, NO_CAUSE, np.int32)
    causes[read["place"].to_numpy()] = read["cause"].to_numpy()
    seq, climbing = seq.copy(), np.arange(len(seq))
    while len(climbing):
        cause = causes[start[slot[climbing]] + seq[climbing]]
        climbing, cause = climbing[cause != NO_CAUSE], cause[cause != NO_CAUSE]
        seq[climbing] = cause
        climbing = climbing[cause >= low[slot[climbing]]]
    return seq, low[slot]


def shared_out(entries: pl.DataFrame, links: pl.DataFrame, labels: Sequence[str]) -> pl.DataFrame:
    """Passes each amount on to the `cause`s that `links` gives its event, by their `weight`, until none has any."""
    import scipy.sparse.csgraph
    import scipy.sparse.linalg

    def places(rows: pl.DataFrame, column: str) -> Ints:
        return np.asarray((rows["path"].to_numpy().astype(np.int64) << 32) + rows[column].to_numpy())

    entries = entries.group_by("path", "seq", *labels).agg(pl.sum("amount")).filter(pl.col("amount") != 0)
    links = links.filter(pl.col("weight") > 0)
    if entries.is_empty() or links.is_empty():
        return entries
    events, node = np.unique(
        np.concatenate([places(links, "seq"), places(links, "cause"), places(entries, "seq")]), return_inverse=True
    )
    source, target, entered = np.split(node, [len(links), 2 * len(links)])

    def reached(starts: Ints, tails: Ints, heads: Ints) -> np.ndarray:
        edges = (np.append(tails, np.full(len(starts), len(events))), np.append(heads, starts))
        graph = scipy.sparse.csr_array((np.ones(len(edges[0])), edges), shape=(len(events) + 1,) * 2)
        order = scipy.sparse.csgraph.breadth_first_order(graph, len(events), return_predecessors=False)
        return np.isin(np.arange(len(events)), order)

    # What only feeds itself leads to no end, and is left where it is.
    leading_out = reached(np.setdiff1d(target, source), target, source)
    live = leading_out[source] & reached(entered, source, target)[source]
    source, target, weight = source[live], target[live], links["weight"].cast(float).to_numpy()[live]
    passed = scipy.sparse.csc_array(
        (weight / np.bincount(source, weight)[source], (target, source)), shape=(len(events),) * 2
    )
    system = scipy.sparse.linalg.splu(scipy.sparse.eye_array(len(events), format="csc") - passed)
    parts = []
    for _, group in entries.with_columns(_node=entered).group_by(labels or pl.lit(0).alias("_all")):
        held = system.solve(np.bincount(group["_node"].to_numpy(), group["amount"].cast(float).to_numpy(), len(events)))
        held[source] = 0
        ends = np.flatnonzero(np.abs(held) > 1e-7)
        part = pl.DataFrame({"path": events[ends] >> 32, "seq": events[ends] & 0xFFFFFFFF, "amount": held[ends]})
        parts.append(part.join(group.select(labels).head(1), how="cross") if labels else part)
    return pl.concat(parts).cast({"amount": AMOUNT})

"""Follows entries back to the chance events at the root of their causes."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import polars as pl

from eventsim.explaining.entries import AMOUNT
from eventsim.kernel.batches import Ints
from eventsim.kernel.blocks import raw_values
from eventsim.kernel.digests import BlockDigest
from eventsim.kernel.loop import NO_CAUSE
from eventsim.log.connection import literal
from eventsim.log.scope import Scope

_RECENT_EVENTS = 500
_BULKY_SHARE = 0.2
_UNREAD = NO_CAUSE - 1


def bulky_types(blocks: Sequence[BlockDigest]) -> list[str]:
    """Such as requests for quotes, which are most of a log and lie behind few figures."""
    counts: Counter[str] = Counter()
    for block in blocks:
        counts.update({name: count for name, (count, _) in block.types.items()})
    return [name for name, count in counts.items() if count > _BULKY_SHARE * counts.total()]


def at_roots(scope: Scope, parts: Sequence[pl.DataFrame], bulky: Sequence[str]) -> list[pl.DataFrame]:
    """The same entries, with each `seq` moved to its root. The causes are read once for all of them."""
    path, seq = (np.concatenate([each[name].to_numpy() for each in parts]) for name in ("path", "seq"))
    if not len(seq):
        return list(parts)
    paths, slot = np.unique(path, return_inverse=True)
    low, high = np.full(len(paths), seq.max()), np.zeros(len(paths), np.int64)
    np.minimum.at(low, slot, seq)
    np.maximum.at(high, slot, seq)
    low, start = low - _RECENT_EVENTS, np.cumsum(high + 1) - (high + 1)
    causes = np.full(start[-1] + high[-1] + 1, _UNREAD, np.int32)
    windows = pl.DataFrame({"path": paths, "low": low, "high": high, "start": start})
    # The earlier and the bulkier events are read only if a cause leads there.
    likely = f"seq >= {low.min():d} AND seq >= low" + "".join(f" AND type <> {literal(name)}" for name in bulky)
    pending = np.arange(len(seq))
    with scope.log.reading("windows", windows.to_arrow()):
        for among in (likely, f"NOT ({likely})"):
            if len(pending):
                _read_causes(scope, causes, f"{among} AND seq <= {seq[pending].max():d}")
                pending = _climb(causes, start[slot], seq, pending)
    roots = np.split(seq, np.cumsum([len(each) for each in parts])[:-1])
    return [each.with_columns(seq=pl.Series(own)) for each, own in zip(parts, roots, strict=True)]


def _read_causes(scope: Scope, causes: np.ndarray, among: str) -> None:
    """Only a tampered log has a cause that is not earlier, and following it might never end."""
    read = scope.query(
        f"SELECT (start + seq)::INTEGER AS place, if(cause BETWEEN 0 AND seq - 1, cause, {NO_CAUSE:d}) AS cause "
        f"FROM events JOIN windows USING (path) WHERE seq BETWEEN 0 AND high AND {among}"
    )
    for batch in read.to_batches():
        causes[raw_values(batch["place"])] = raw_values(batch["cause"])


def _climb(causes: np.ndarray, start: Ints, seq: Ints, climbing: Ints) -> Ints:
    """Moves these of `seq` back in place, and gives those that stop at an event that has not been read."""
    stopped = []
    while len(climbing):
        cause = causes[start[climbing] + seq[climbing]]
        stopped.append(climbing[cause == _UNREAD])
        climbing, cause = climbing[cause >= 0], cause[cause >= 0]
        seq[climbing] = cause
    return np.concatenate(stopped)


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

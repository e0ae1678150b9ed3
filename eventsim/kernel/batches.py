"""Batches: many events of one type, over many paths, as columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.errors import EventsimError
from eventsim.kernel.events import Event
from eventsim.kernel.schemas import once_per_class, schema_of

EventType = type[Event]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


@attrs.frozen(eq=False)
class Labels:
    """A text column: `names[codes[row]]`."""

    codes: NDArray[np.integer[Any]]
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Any) -> "Labels":
        return Labels(_taken(self.codes, rows), self.names)

    def positions_in(self, names: Sequence[str]) -> NDArray[np.integer[Any]]:
        """Each row's position in `names`, or -1."""
        if names is self.names or tuple(names) == self.names:
            return self.codes
        return self.looked_up({name: at for at, name in enumerate(names)})

    def looked_up(self, position: Mapping[str, int]) -> NDArray[np.integer[Any]]:
        if len(self.codes) == 1 and not np.ma.is_masked(self.codes):  # as when a state is folded row by row
            return np.array([position.get(self.names[self.codes[0]], -1)])
        positions: Ints = np.array([*(position.get(name, -1) for name in self.names), 0], np.int64)[self.codes]
        masked = isinstance(self.codes, np.ma.MaskedArray)
        return np.ma.masked_array(positions, np.ma.getmaskarray(self.codes)) if masked else positions


@attrs.frozen(eq=False)
class Batch:
    """Columns `path`, `day` and the event's fields; a batch of decisions also has `cause`.

    A `cause` is one of the `ids` of an earlier batch, or -n for the row n above in this one. A masked
    array gives an optional column.
    """

    type: EventType
    columns: Mapping[str, Any]
    logged_as: range | Ints | None = None
    follows_at_once: bool = False
    """Whether each row is known to have the day of a cause in an earlier batch, which spares the loop looking."""

    @staticmethod
    def of(event_type: EventType, /, **columns: Any) -> "Batch":
        """Build a batch. Any column but `path` may be a single value, and one with a default may be left out."""
        kinds = schema_of(event_type).fields
        needed = {"path", "day", *kinds} - (_defaults(event_type).keys() - columns.keys())
        if wrong := needed ^ (set(columns) - {"cause"}):
            raise EventsimError(
                f"A batch of {event_type.__name__} needs the columns {', '.join(sorted(needed))}. Check '{min(wrong)}'."
            )
        rows = len(columns["path"])
        return Batch(
            event_type,
            {name: _column(name, values, rows, kinds.get(name) == "text") for name, values in columns.items()},
        )

    @staticmethod
    def join(batches: Sequence["Batch"]) -> "Batch":
        """The rows of several batches of one type, one after another."""
        if len(batches) == 1:
            return batches[0]
        names = dict.fromkeys(name for batch in batches for name in batch.columns)
        columns = {name: _joined([batch[name] for batch in batches]) for name in names}
        return Batch(batches[0].type, columns)

    def __len__(self) -> int:
        return len(self.columns["path"])

    def __getitem__(self, name: str) -> Any:
        if name in self.columns:
            return self.columns[name]
        return _column(name, _defaults(self.type)[name], len(self), schema_of(self.type).fields[name] == "text")

    @property
    def ids(self) -> Ints:
        """What later events give as their `cause`."""
        logged = range(len(self)) if self.logged_as is None else self.logged_as
        return np.arange(logged.start, logged.stop, logged.step) if isinstance(logged, range) else logged

    def ids_at(self, rows: Ints) -> Ints:
        logged = self.logged_as
        return rows + logged.start if isinstance(logged, range) and logged.step == 1 else self.ids[rows]

    def take(self, rows: Any) -> "Batch":
        columns = {name: _taken(values, rows) for name, values in self.columns.items()}
        if self.logged_as is None:
            return Batch(self.type, columns)
        return Batch(self.type, columns, self.logged_as[rows] if isinstance(rows, slice) else self.ids[rows])

    def where(self, chosen: Bools) -> "Batch":
        return self if chosen.all() else self.take(np.flatnonzero(chosen))

    def rows_of(self, ids: Ints) -> Ints | None:
        """The rows that have these ids. None unless all are here."""
        logged = self.logged_as
        if isinstance(logged, range) and logged.step == 1:
            return ids - logged.start if logged.start <= ids.min() and ids.max() < logged.stop else None
        rows = np.minimum(np.searchsorted(self.ids, ids), len(self) - 1)
        return rows if (self.ids[rows] == ids).all() else None

    def having(self, column: str, text: str) -> "Batch | None":
        """Its rows with that text in a column, if there are any; or all of it, if it has no such column."""
        labels = self.columns.get(column)
        if labels is None or labels.names == (text,):
            return self
        rows = np.flatnonzero(labels.codes == labels.names.index(text)) if text in labels.names else ()
        return self.take(rows) if len(rows) else None

    def in_date_order(self) -> "Batch":
        """Sorted by path and day, keeping the order of ties."""
        order = stable_order(self["path"], self["day"])
        return self if order is None else self.take(order)


@once_per_class
def _defaults(event_type: EventType) -> dict[str, Any]:
    return {each.name: each.default for each in attrs.fields(event_type) if each.default is not attrs.NOTHING}


def caused_by(causes: Batch, rows: Any, event_type: EventType, /, **columns: Any) -> Batch:
    """An event on the day of each of some rows of a batch. The columns are already for those rows."""
    ids = causes.ids[rows] if isinstance(rows, slice) else causes.ids_at(rows)
    made = Batch.of(event_type, path=causes["path"][rows], day=_taken(causes["day"], rows), cause=ids, **columns)
    return Batch(event_type, made.columns, follows_at_once=True)


def in_turns(batch: Batch) -> list[Batch]:
    """The first row of each path, then the second, and so on."""
    order = stable_order(batch["path"])
    paths = batch["path"] if order is None else batch["path"][order]
    turn = np.arange(len(paths)) - np.searchsorted(paths, paths)
    if order is None and not turn.any():
        return [batch]
    rows = np.arange(len(paths)) if order is None else order
    return [batch.take(rows[turn == each]) for each in range(turn.max() + 1)]


def whole_days(event_type: EventType, days: Any) -> Ints:
    if (found := np.asarray(days)).dtype.kind not in "iu":
        raise EventsimError(f"A {event_type.__name__} falls due on days of the type {found.dtype}. Give whole numbers.")
    return found


def stable_order(*keys: NDArray[Any]) -> Ints | None:
    """The order that sorts by whole-number keys and keeps ties as they are; None if they are in order."""
    rows = len(keys[0])
    if rows < 2:
        return None
    lows = [int(key.min()) for key in keys]
    widths = [(int(key.max()) - low).bit_length() for key, low in zip(keys, lows, strict=True)]
    if sum(widths) > 62 and (widest := max(widths)) > 40:  # as an id is, whose rank serves as well
        at = widths.index(widest)
        return stable_order(*keys[:at], np.unique(keys[at], return_inverse=True)[1], *keys[at + 1 :])
    if sum(widths) > 62:
        return np.lexsort(keys[::-1])
    packed = np.zeros(rows, np.int64)
    for key, low, width in zip(keys, lows, widths, strict=True):
        packed <<= width
        packed += key
        packed -= low
    descents = np.count_nonzero(packed[1:] < packed[:-1])
    if descents == 0:
        return None
    # NumPy's stable sort is quick only at merging a few ordered runs. Its plain sort is far quicker on anything else.
    if descents < 64 or sum(widths) + (places := rows.bit_length()) > 63:
        return np.argsort(packed, kind="stable")
    packed <<= places
    packed += np.arange(rows)
    packed.sort()
    packed &= (1 << places) - 1
    return packed


def _absent(rows: int, dtype: Any = np.int32) -> Any:
    return np.ma.masked_array(np.broadcast_to(np.zeros((), dtype), rows), np.broadcast_to(True, rows))


def _taken(values: Any, rows: Any) -> Any:
    """A column that holds one value for all its rows goes on doing so."""
    is_single = isinstance(values, np.ndarray) and values.strides == (0,) and len(values)
    if not is_single or not isinstance(rows, np.ndarray) or rows.dtype == bool or rows.ndim != 1:
        return values[rows]
    if not isinstance(values, np.ma.MaskedArray):
        return np.broadcast_to(values[:1], len(rows))
    return _absent(len(rows), values.dtype) if np.ma.getmaskarray(values).all() else values[rows]


def _column(name: str, values: Any, rows: int, text: bool) -> Any:
    if values is None:
        absent = _absent(rows)
        return Labels(absent, ()) if text else absent
    if isinstance(values, str):
        return Labels(np.broadcast_to(np.int32(0), rows), (values,))
    if not isinstance(values, Labels):
        values = np.asanyarray(values)
        if values.ndim == 0:
            return np.broadcast_to(values, rows)
        if values.dtype.kind == "U":
            names, codes = np.unique(values, return_inverse=True)
            values = Labels(codes, tuple(names.tolist()))
    if len(values) != rows:
        raise EventsimError(f"The batch column '{name}' has {len(values)} rows, but 'path' has {rows}.")
    return values


def _joined(parts: Sequence[Any]) -> Any:
    if isinstance(parts[0], Labels):
        names = parts[0].names
        if any(part.names is not names for part in parts):
            names = tuple(dict.fromkeys(name for part in parts for name in part.names))
        return Labels(_joined([part.positions_in(names) for part in parts]), names)
    if any(isinstance(part, np.ma.MaskedArray) for part in parts):
        return np.ma.masked_array(
            np.concatenate(list(map(np.asarray, parts))), np.concatenate(list(map(np.ma.getmaskarray, parts)))
        )
    return np.concatenate(parts)

"""Between batches of events and the arrays that agents keep, whose last axis is always that of the paths."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.kernel.agents import Rule, on
from eventsim.kernel.batches import Batch, Bools, EventType, Floats, Ints, Labels, caused_by
from eventsim.models.industry.scenario import PlainIndustry

Array = NDArray[Any]
Axis = Literal["seat", "segment", "line", "peril", "cohort"]
"""An insurer's seat is its number less 1, modulo the number of seats. A peril is a catastrophe."""


def added(array: Array) -> Array:
    """Over the first axis, and in order. NumPy's own sum rounds otherwise on a block of one path."""
    return np.asarray(functools.reduce(np.add, array, np.zeros(array.shape[1:], array.dtype)))


def quotient(above: Any, below: Any, otherwise: float = 0.0) -> Floats:
    return np.where(below > 0, above / np.where(below > 0, below, 1), otherwise)


def crossing(excess: Callable[[Floats], Floats], highest: Floats, bisections: int) -> Floats:
    """Where something that rises passes 0. Bisection finds a short stretch, which is then taken as straight."""
    low, step = np.zeros(highest.shape), highest
    for _ in range(bisections):
        step = step / 2
        low = low + step * (excess(low + step) < 0)
    below = excess(low)
    return low + step * np.clip(quotient(-below, excess(low + step) - below), 0, 1)


# These three do what `%`, `ravel_multi_index` and `nonzero` do, several times as fast.


def _remainder(numbers: Ints, divisor: int) -> Ints:
    return numbers - numbers // divisor * divisor


def _flattened(places: Sequence[Ints], shape: Sequence[int]) -> Ints:
    flat = places[0].astype(np.int64, copy=False)
    for each, size in zip(places[1:], shape[1:], strict=True):
        flat = flat * size + each
    return flat


def _along(flat: Ints, shape: Sequence[int], axis: int) -> Ints:
    return _remainder(flat // math.prod(shape[axis:][1:]), shape[axis])


@attrs.frozen(eq=False)
class _Names:
    """An axis whose members are named by one or two text fields of an event."""

    fields: tuple[str, ...]
    members: Sequence[tuple[str, ...]]

    @functools.cached_property
    def _labels(self) -> dict[str, Labels]:
        columns = {field: [member[at] for member in self.members] for at, field in enumerate(self.fields)}
        names = {field: tuple(dict.fromkeys(column)) for field, column in columns.items()}
        return {key: Labels(np.array([*map(each.index, columns[key])], np.int32), each) for key, each in names.items()}

    @functools.cached_property
    def _places(self) -> Ints:
        places = np.zeros([len(labels.names) for labels in self._labels.values()], np.int64)
        places[tuple(labels.codes for labels in self._labels.values())] = np.arange(len(self.members))
        return places

    def positions(self, batch: Batch) -> Ints:
        codes = [batch[field].positions_in(labels.names) for field, labels in self._labels.items()]
        return self._places.take(_flattened(codes, self._places.shape))

    def labels(self, positions: Ints) -> dict[str, Labels]:
        return {field: Labels(labels.codes.take(positions), labels.names) for field, labels in self._labels.items()}


@attrs.frozen(eq=False)
class Grid:
    scenario: PlainIndustry
    paths: range
    _latest: dict[Batch, dict[Any, Ints]] = attrs.field(factory=dict, init=False)

    @functools.cached_property
    def names(self) -> dict[Axis, _Names]:
        return {
            "segment": _Names(("line", "territory"), self.scenario.segments),
            "line": _Names(("line",), [(name,) for name in self.scenario.lines]),
            "peril": _Names(("peril",), [(name,) for name in self.scenario.catastrophes]),
            "cohort": _Names(("kind", "risk_model"), self.scenario.cohorts),
        }

    def zeros(self, *axes: Axis, dtype: Any = np.int64) -> Array:
        sizes = (self.scenario.seats if axis == "seat" else len(self.names[axis].members) for axis in axes)
        return np.zeros((*sizes, len(self.paths)), dtype)

    def seats_of(self, insurer_ids: Ints) -> Ints:
        return _remainder(insurer_ids - 1, self.scenario.seats)

    def _known(self, batch: Batch) -> dict[Any, Ints]:
        """Several agents in turn ask for the places of one batch, so those of the latest are kept."""
        if batch not in self._latest:
            self._latest.clear()
        return self._latest.setdefault(batch, {})

    def at(self, batch: Batch, *axes: Axis) -> tuple[Ints, ...]:
        """Each row's place in an array with these axes."""
        known = self._known(batch)
        for axis in set(axes) - known.keys():
            known[axis] = self.seats_of(batch["insurer_id"]) if axis == "seat" else self.names[axis].positions(batch)
        return (*(known[axis] for axis in axes), batch["path"] - self.paths.start)

    def flat(self, batch: Batch, axes: tuple[Axis, ...], shape: tuple[int, ...]) -> Ints:
        known = self._known(batch)
        if axes not in known:
            known[axes] = _flattened(self.at(batch, *axes), shape)
        return known[axes]

    def put(self, array: Array, batch: Batch, values: Any, *axes: Axis) -> Array:
        """A copy, with each row's value in its place."""
        changed = array.copy()
        changed.reshape(-1)[self.flat(batch, axes, array.shape)] = values
        return changed

    def plus(self, array: Array, batch: Batch, values: Any, *axes: Axis) -> Array:
        return self.plus_each({"": array}, batch, {"": values}, *axes)[""]

    def plus_each(self, arrays: Any, batch: Batch, values: Mapping[str, Any], *axes: Axis) -> dict[str, Array]:
        """Copies of the arrays that `values` names, with each row's value added in its place."""
        changed = {name: arrays[name].copy() for name in values}
        for name, each in changed.items():
            np.add.at(each.reshape(-1), self.flat(batch, axes, each.shape), values[name])
        return changed

    def keeping(self, event_type: EventType, *axes: Axis, **fields: str) -> Rule:
        """The rule by which arrays of a state take the values of an event's fields."""

        def evolve(state: Any, batch: Batch) -> Any:
            changed = {name: self.put(getattr(state, name), batch, batch[each], *axes) for name, each in fields.items()}
            return state.replace(**changed)

        return on(event_type, evolve=evolve)

    def adding(self, event_type: EventType, *axes: Axis, **fields: str) -> Rule:
        """The rule by which they add those values up."""

        def evolve(state: Any, batch: Batch) -> Any:
            arrays = {name: getattr(state, name) for name in fields}
            values = {name: batch[field] for name, field in fields.items()}
            return state.replace(**self.plus_each(arrays, batch, values, *axes))

        return on(event_type, evolve=evolve)

    def events(self, event_type: EventType, causes: Batch, chosen: Bools, *axes: Axis | None, **fields: Any) -> Batch:
        """One for each chosen place, named by its axes but for the seat. Arrays in `fields` broadcast.

        Its cause is the last row of `causes` that agrees with it in every axis that they share, and in its path.
        """
        flat, shape = np.flatnonzero(chosen), chosen.shape
        columns: dict[str, Any] = {
            name: np.broadcast_to(each, shape).ravel().take(flat) if isinstance(each, np.ndarray) else each
            for name, each in fields.items()
        }
        named = {axis: _along(flat, shape, at) for at, axis in enumerate(axes) if axis and axis != "seat"}
        for axis, positions in named.items():
            columns |= self.names[axis].labels(positions)
        shared = [axis for axis in named if set(self.names[axis].fields) <= causes.columns.keys()]
        rows = self.put(self.zeros(*shared), causes, np.arange(len(causes)), *shared)
        places = [*(named[axis] for axis in shared), _along(flat, shape, -1)]
        return caused_by(causes, rows.take(_flattened(places, rows.shape)), event_type, **columns)

    # From one axis to another. It is the last before the paths'.

    @functools.cached_property
    def line_of_segment(self) -> Ints:
        return np.array([list(self.scenario.lines).index(line) for line, _ in self.scenario.segments])

    def by_peril(self, by_segment: Array) -> Array:
        return _summed(self.scenario.reach, by_segment)

    def by_segment(self, by_peril: Array) -> Array:
        return _summed(self.scenario.reach.T, by_peril)

    def pooled(self, by_segment: Array) -> Array:
        """Each segment gets the total of those that clear with it."""
        lines, segments = self.line_of_segment, self.scenario.segments
        pools = [(lines == lines[at]) & self.scenario.lines[line].one_price for at, (line, _) in enumerate(segments)]
        return _summed(np.array(pools) | np.eye(len(lines), dtype=bool), by_segment) if np.any(pools) else by_segment


def _summed(belongs: Bools, array: Array) -> Array:
    found = np.zeros((*array.shape[:-2], len(belongs), array.shape[-1]), array.dtype)
    for total, part in zip(*np.nonzero(belongs), strict=True):
        found[..., total, :] += array[..., part, :]
    return found

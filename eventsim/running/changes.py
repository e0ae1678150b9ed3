"""The inputs in which two runs differ, each as a change that can be made by itself."""

import contextlib
import copy
import functools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from eventsim.errors import EventsimError
from eventsim.inputs import documents
from eventsim.inputs.documents import Document, Key, dotted
from eventsim.log.inputs import rows_digest
from eventsim.output import cells
from eventsim.running.trials import Recipe

OF_CHANCE = ("sampling", "seed", "paths")
_OF_NO_EFFECT = (("record",), ("precision",))  # a precision acts through the paths that a run stores
_LONGEST_VALUE = 60
_ABSENT: Any = object()


@attrs.frozen(eq=False)
class Change:
    """`a` and `b` are its values in words. `from_year` is for what a fork changed or injected."""

    key: str
    a: str | None
    b: str | None
    made_to: Callable[[Recipe], Recipe]
    from_year: int | None = None
    note: str | None = None

    @property
    def is_chance(self) -> bool:
        return self.key in OF_CHANCE

    def is_under(self, name: str) -> bool:
        return any(is_under(key, name) for key in self.key.split(", "))


def is_under(key: str, name: str) -> bool:
    """Whether it is that key, or in that table. A `*` in the name stands for any one part."""
    return bool(re.match(re.escape(name).replace(r"\*", "[^.]+") + "($|[. ])", key))


def changes_between(a: Recipe, b: Recipe) -> list[Change]:
    """In the order of the scenario, then of the forks. Those of chance come last."""
    found = [*_of_tables(a, b, (), a.scenario, b.scenario), *_of_forks(a, b)]
    return sorted(found, key=lambda change: OF_CHANCE.index(change.key) if change.is_chance else -1)


def joined_by_span(changes: Sequence[Change], a: Recipe, b: Recipe) -> list[Change]:
    """Listings that gain or lose a year do so together. Alone, one would give the others a year without claims."""

    def moves_the_span(key: str, recipe: Recipe, source: Recipe) -> bool:
        with contextlib.suppress(EventsimError, KeyError):
            changed = _taken_from(source, documents.parse_key(key), recipe)
            return _span(changed) != _span(recipe)
        return False

    tables = [each for each in changes if each.key in a.inputs and each.key in b.inputs]
    moving = [
        each
        for each in tables
        if len(tables) > 1 and (moves_the_span(each.key, a, b) or moves_the_span(each.key, b, a))
    ]
    if len(moving) < 2:
        return list(changes)
    key, in_a, in_b = (", ".join(getattr(each, name) for each in moving) for name in ("key", "a", "b"))
    made_to = functools.partial(functools.reduce, lambda recipe, each: each.made_to(recipe), moving)
    together = Change(key, in_a, in_b, made_to, note="Joined, since these tables between them set the run's years.")
    return [together if each is moving[0] else each for each in changes if each not in moving[1:]]


def _span(recipe: Recipe) -> object:
    """A window of years can move without growing."""
    scenario = recipe.study("").scenario
    return scenario.path_count, getattr(scenario, "listings", None) and scenario.listed_years  # type: ignore[attr-defined]


def _of_tables(a: Recipe, b: Recipe, key: Key, old: Document, new: Document) -> Iterator[Change]:
    if (before := [name for name in old if name in new]) != (after := [name for name in new if name in old]):
        made = functools.partial(_reordered, key, after)  # insurers, for one, are numbered in this order
        yield Change(f"order of {dotted(key)}", _short(", ".join(before)), _short(", ".join(after)), made)
    for name in old | new:
        own, was, now = (*key, name), old.get(name), new.get(name)
        made = functools.partial(_taken_from, b, own)
        if dotted(own) in a.inputs or dotted(own) in b.inputs:
            rows = [rows_digest(side.inputs[dotted(own)]) if dotted(own) in side.inputs else "" for side in (a, b)]
            if was != now or rows[0] != rows[1]:
                yield Change(dotted(own), _table(was, now, rows[0]), _table(now, was, rows[1]), made)
        elif isinstance(was, dict) and isinstance(now, dict) and documents.are_alike(was, now):
            yield from _of_tables(a, b, own, was, now)
        elif was != now and own not in _OF_NO_EFFECT:
            yield Change(dotted(own), _value(was), _value(now), made)


def _table(own: Document | None, other: Document | None, digest: str) -> str | None:
    if own is None:
        return None
    keys = [
        f"{key}={cells.plain(each)}" for key, each in own.items() if key != "inline" and each != (other or {}).get(key)
    ]
    return _short(", ".join(keys) or f"rows {digest[:12]}")


def _value(value: Any) -> str | None:
    is_large = isinstance(value, int | float) and abs(value) >= 10_000
    return f"{value:,}".removesuffix(".0") if is_large else _short(cells.plain(value))


def _short(text: str | None) -> str | None:
    return text if text is None or len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def _at(document: Document, key: Key) -> Document:
    return functools.reduce(dict.__getitem__, key, document)


def _put_in_order(table: Document, names: Sequence[str]) -> None:
    """Those named take one another's places, and the others stay where they are."""
    named = iter([name for name in names if name in table])
    table |= {name: table.pop(name) for name in [next(named) if name in names else name for name in table]}


def _reordered(key: Key, names: Sequence[str], recipe: Recipe) -> Recipe:
    scenario = copy.deepcopy(recipe.scenario)
    _put_in_order(_at(scenario, key), names)
    return attrs.evolve(recipe, scenario=scenario)


def _taken_from(source: Recipe, key: Key, recipe: Recipe) -> Recipe:
    scenario = copy.deepcopy(recipe.scenario)
    table, model, name = _at(scenario, key[:-1]), _at(source.scenario, key[:-1]), key[-1]
    if name not in model:
        del table[name]
    elif name in table:
        table[name] = model[name]
    else:
        names, later = list(table), list(model)[list(model).index(name) :]
        names.insert(next((at for at, each in enumerate(names) if each in later), len(names)), name)
        table[name] = model[name]
        _put_in_order(table, names)

    def within(label: str) -> bool:
        return f"{label}.".startswith(f"{dotted(key)}.")

    inputs = {label: rows for label, rows in recipe.inputs.items() if not within(label)}
    inputs |= {label: rows for label, rows in source.inputs.items() if within(label)}
    return attrs.evolve(recipe, scenario=scenario, inputs=inputs, model=(source if key == ("model",) else recipe).model)


def _of_forks(a: Recipe, b: Recipe) -> Iterator[Change]:
    old, new = _settings(a), _settings(b)
    for year, key in sorted(old | new, key=lambda each: each[0]):
        was, now = old.get((year, key), _ABSENT), new.get((year, key), _ABSENT)
        if was != now:
            values = (_in_force(side, year, key) if each is _ABSENT else each for side, each in ((a, was), (b, now)))
            in_a, in_b = map(_value, values)
            yield Change(dotted(documents.parse_key(key)), in_a, in_b, functools.partial(_set, year, key, now), year)
    gone, added = _injections(a), []
    for each in _injections(b):
        gone.remove(each) if each in gone else added.append(each)
    names: list[str] = []
    for events, is_added in ((gone, False), (added, True)):
        for year, event in events:
            names.append(f"injected {event['type']}")
            name = names[-1] + f" {names.count(names[-1])}" * (names.count(names[-1]) > 1)
            words = " ".join(f"{key}={cells.plain(each)}" for key, each in event.items() if key not in ("type", "year"))
            made = functools.partial(_inject, year, event, is_added)
            yield Change(name, None if is_added else words, words if is_added else None, made, event["year"])


def _settings(recipe: Recipe) -> dict[tuple[int, str], Any]:
    return {(each["year"], key): value for each in recipe.amendments for key, value in each["settings"].items()}


def _injections(recipe: Recipe) -> list[tuple[int, Mapping[str, Any]]]:
    return [(each["year"], event) for each in recipe.amendments for event in each["injected"]]


def _in_force(recipe: Recipe, year: int, key: str) -> Any:
    scenarios = [recipe.scenario, *(each["scenario"] for each in recipe.amendments if each["year"] <= year)]
    return dict(documents.leaves(scenarios[-1])).get(documents.parse_key(key))


def _with_forks(
    recipe: Recipe, settings: Mapping[tuple[int, str], Any], injections: Sequence[tuple[int, Any]]
) -> Recipe:
    amendments = [
        {
            "year": year,
            "settings": {key: value for (when, key), value in settings.items() if when == year},
            "injected": [event for when, event in injections if when == year],
        }
        for year in sorted({year for year, _ in (*settings, *injections)})
    ]
    return attrs.evolve(recipe, amendments=amendments)


def _set(year: int, key: str, value: Any, recipe: Recipe) -> Recipe:
    settings = {name: each for name, each in (_settings(recipe) | {(year, key): value}).items() if each is not _ABSENT}
    return _with_forks(recipe, settings, _injections(recipe))


def _inject(year: int, event: Mapping[str, Any], is_added: bool, recipe: Recipe) -> Recipe:
    injections = _injections(recipe)
    injections.append((year, event)) if is_added else injections.remove((year, event))
    return _with_forks(recipe, _settings(recipe), injections)

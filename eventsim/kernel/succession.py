"""Which rule of a new era takes over the decisions that a rule of the last one put off.

Each era builds its rules afresh, and rules have no names. So a rule is known by its code, and not by its place.
"""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any

from eventsim.kernel.agents import Rule


def successors(old: Sequence[Rule], new: Sequence[Rule]) -> list[int | None]:
    """For each of one agent's deciding rules on one event, its place among the new ones. None if it is gone."""
    if [_code(rule.decide) for rule in old] == [_code(rule.decide) for rule in new]:
        return list(range(len(old)))
    found: dict[int, int] = {}
    marks: list[Callable[[int, Rule], object]] = [
        lambda _, rule: (_code(rule.decide), _constants(rule.decide)),
        lambda _, rule: _code(rule.decide),
        lambda place, rule: (place, rule.due is None) if len(old) == len(new) else object(),
    ]
    for mark in marks:
        for was, rule in enumerate(old):
            free = (now for now in range(len(new)) if now not in found.values())
            alike = [now for now in free if mark(now, new[now]) == mark(was, rule)]
            if was not in found and alike:
                found[was] = alike[0]
    return [found.get(was) for was in range(len(old))]


def _code(function: Any) -> object:
    function = inspect.unwrap(function)
    if isinstance(function, functools.partial):
        return _code(function.func)
    return id(getattr(function, "__code__", type(function)))


def _constants(function: Any) -> list[object]:
    """The plain values that it was built with, which tell apart the rules that one loop made."""
    function = inspect.unwrap(function)
    if isinstance(function, functools.partial):
        values = [*function.args, *function.keywords.values()]
    else:
        cells = getattr(function, "__closure__", None) or ()
        values = [*(getattr(function, "__defaults__", None) or ()), *(cell.cell_contents for cell in cells)]
    return [value for value in values if isinstance(value, str | int | float)]

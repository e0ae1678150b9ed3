"""An analysis of change: from one run to another, one input at a time, under the same chance."""

import json
import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import attrs
import polars as pl

from eventsim.errors import EventsimError, suggest
from eventsim.explaining import figures
from eventsim.explaining.figures import Figure, NoFigureError, Where
from eventsim.explaining.measurement import Measurement, Terms, margin, measure
from eventsim.log import sql_files
from eventsim.mentions import command, option, switch
from eventsim.output import numbers
from eventsim.running.changes import Change, changes_between, joined_by_span
from eventsim.running.trials import Recipe
from eventsim.stored.difference import Steps
from eventsim.stored.workspace import StoredRun
from eventsim.verbs.walks import Step, Walk, in_order, is_whole, over_all_orders

MOST_IN_ALL_ORDERS = 6
_MOST_CANDIDATES = 15
_TEXTS = ("key", "a", "b")


@attrs.frozen
class Request:
    figure: str | None = None
    where: Where = attrs.field(factory=dict)
    order: Sequence[str] = ()
    groups: Sequence[Sequence[str]] = ()
    all_orders: bool = False

    @staticmethod
    def of(
        steps: bool,
        figure: str | None,
        where: Where,
        order: Sequence[str],
        groups: Sequence[Sequence[str]],
        all_orders: bool,
    ) -> "Request | None":
        """Any of its options asks for steps. Keys come in lists, or with commas between them."""
        request = Request(
            figure,
            where,
            _keys(order),
            [_keys(each) for each in ([groups] if isinstance(groups, str) else groups)],
            all_orders,
        )
        return request if steps or figure or where or order or groups or all_orders else None


def _keys(given: Sequence[str]) -> list[str]:
    return [key.strip() for each in ([given] if isinstance(given, str) else given) for key in each.split(",")]


def recipe_of(stored: StoredRun) -> Recipe:
    """With today's defaults, for keys that an earlier version lacked."""
    if reason := stored.other_rules():
        raise EventsimError(f"'{stored.record.run}' cannot be run again in steps. {reason} Run its scenario again.")
    scenario = stored.study().scenario_json()
    return attrs.evolve(Recipe.of(stored), scenario=json.loads(scenario))


def inputs_that_differ(a: StoredRun, b: StoredRun) -> tuple[Recipe, list[Change]]:
    if not set(a.record.families) & set(b.record.families):
        raise EventsimError(
            f"'{a.record.run}' and '{b.record.run}' are runs of different models, so steps cannot compare them."
        )
    if not (is_whole(a) and is_whole(b)) and a.record.path_range != b.record.path_range:
        raise EventsimError(
            "One of the runs is an expanded path. Expand the same path of the other, or compare their parents."
        )
    start, end = recipe_of(a), recipe_of(b)
    changes = [each for each in changes_between(start, end) if each.key != "paths" or a.record.paths != b.record.paths]
    changes = joined_by_span(changes, start, end)
    if "summary" in (a.record.record, b.record.record):
        start = start.having({"record": "summary"})
    return start, changes


def steps(a: StoredRun, b: StoredRun, request: Request) -> Steps:
    start, changes = inputs_that_differ(a, b)
    wanted = _arranged(changes, request)
    figure, where = figure_to_follow(a, b, request.figure, request.where)
    first, last = measure(a, figure, where), measure(b, figure, where)
    if not changes and not math.isclose(first.value, last.value, rel_tol=1e-9):
        raise EventsimError(
            f"The runs have the same inputs, and yet the figure differs. Check each with {command('audit')}."
        )
    walk = Walk(a, start, changes, figure, where, {frozenset(changes): last, frozenset(): first})
    effects = [step for step in wanted if not step[0].is_chance]
    if request.all_orders and len(effects) > MOST_IN_ALL_ORDERS:
        raise EventsimError(
            f"{switch('all-orders')} takes up to {MOST_IN_ALL_ORDERS} steps, not {len(effects)}. Join some with "
            f"{option('group')}."
        )
    taken = list(in_order(walk, wanted))
    if request.all_orders:
        averaged = [step for step, _ in taken if not all(each.is_chance for each in step)]
        taken = [*((step, over_all_orders(walk, step, averaged)) for step in averaged), *taken[len(averaged) :]]
    found = _outcome(walk, first, last, taken, request.all_orders)
    gaps = (f" In '{side.record.run}', {each.gaps}." for side, each in ((a, first), (b, last)) if each.gaps)
    return attrs.evolve(found, answer=found.answer + "".join(gaps))


def figure_to_follow(a: StoredRun, b: StoredRun, name: str | None, where: Where) -> tuple[Figure, Where]:
    if name is None and where:
        raise EventsimError(f"{option('where')} picks rows of a figure. Name it with {option('figure')}.")
    return (Figure.named(a, name), where) if name else _headline(a, b)


def _headline(a: StoredRun, b: StoredRun) -> tuple[Figure, Where]:
    """Of the model's headline figures that both runs have, the first that moved."""
    candidates = []
    for file in sql_files.comparisons(set(a.record.families) & set(b.record.families), "headline"):
        with b.workspace.scope(b.record) as scope:
            rows = scope.query(file.text).to_pylist()
        candidates += [(Figure.named(a, row.pop("figure")), figures.where_of(row)) for row in rows]
    shared: list[tuple[Figure, Where]] = []
    for figure, where in candidates:
        try:
            before, after = (measure(side, figure, where, with_samples=False).value for side in (a, b))
        except NoFigureError:
            continue
        if a is b or not math.isclose(before, after, rel_tol=1e-9):
            return figure, where
        if len(shared := [*shared, (figure, where)]) == _MOST_CANDIDATES:
            break
    if not shared:
        raise EventsimError(f"The runs share no headline figure. Name one with {option('figure')} VIEW.COLUMN.")
    return shared[0]


def _arranged(changes: Sequence[Change], request: Request) -> list[Step]:
    def named(name: str, flag: str) -> list[Change]:
        if not (found := [each for each in changes if each.is_under(name)]):
            keys = dict.fromkeys(each.key for each in changes)
            raise EventsimError(f"{flag} names '{name}', in which the runs do not differ. {suggest(name, keys)}")
        return found

    if request.all_orders and request.order:
        raise EventsimError(f"{option('order')} and {switch('all-orders')} disagree. Keep one.")
    group_of: dict[Change, Step] = {}
    for names in request.groups:
        group = tuple(dict.fromkeys(each for name in names for each in named(name, option("group"))))
        if twice := [each.key for each in group if each in group_of]:
            raise EventsimError(f"{option('group')} puts {twice[0]} in two groups. Keep one.")
        if len({each.is_chance for each in group}) > 1:
            raise EventsimError(
                f"{option('group')} cannot join the seed or the paths to an input, or noise would pass for its effect."
            )
        group_of |= dict.fromkeys(group, group)
    first = [each for name in request.order for each in named(name, option("order"))]
    return list(dict.fromkeys(group_of.get(each, (each,)) for each in (*first, *changes)))


def _outcome(
    walk: Walk,
    first: Measurement,
    last: Measurement,
    taken: Sequence[tuple[Step, Terms]],
    averaged: bool,
) -> Steps:
    """Levels are rounded and changes are their differences, so that the steps add up exactly."""
    figure, where = walk.figure, walk.where
    every = [(1.0, first), *(term for _, terms in taken for term in terms)]
    in_cents = all(abs(weight) == 1 and each.value == round(each.value, 2) for weight, each in every)
    places = 2 if in_cents else 12
    level = first.value
    rows: list[tuple[Any, ...]] = []
    before = opening = round(first.value, places)
    for at, (step, terms) in enumerate(taken, 1):
        level += sum(Decimal(weight) * each.value for weight, each in terms)
        after = round(last.value if at == len(taken) else level, places)
        change, reach = after - before, margin(terms, [each.key for each in step] == ["paths"])
        interval = (None, None) if reach is None else (float(change) - reach, float(change) + reach)
        years = {each.from_year for each in step}
        texts = (_joined([getattr(each, name) for each in step]) for name in _TEXTS)
        is_chance = any(each.is_chance for each in step)
        note = next(filter(None, (each.note or walk.notes.get(each) for each in step)), None)
        rows.append((*texts, years.pop() if len(years) == 1 else None, change, *interval, after, is_chance, note))
        before = after
    exact = pl.Decimal(38, places)
    schema: dict[str, Any] = dict.fromkeys(_TEXTS, pl.String) | {"from_year": pl.Int64, "change": exact}
    schema |= {
        "change_low": pl.Float64,
        "change_high": pl.Float64,
        "after": exact,
        "chance": pl.Boolean,
        "note": pl.String,
    }
    named = (
        f"{figure}" + f", where {figures.in_words(where)}" * bool(where) + f", {last.in_words}" * bool(last.in_words)
    )
    was, now = (numbers.cell(float(each), figure.column) for each in (opening, before))
    answer = f"{named}{',' * (named != str(figure))} " + (
        f"stays at {was}." if opening == before else f"goes from {was} to {now}."
    )
    if len(rows) > 1 and opening != before:
        key, change = max(((row[0], row[4]) for row in rows), key=lambda each: abs(each[1]))
        answer += f" The largest step is {key}, at {'+' * (change > 0)}{numbers.cell(float(change), figure.column)}."
    ends = {
        "figure": str(figure),
        "where": figures.in_words(where),
        "a": opening,
        "b": before,
        "change": before - opening,
        "note": "; ".join(f"in {side}, {each.gaps}" for side, each in (("a", first), ("b", last)) if each.gaps) or None,
    }
    return Steps(
        answer + " Each step's effect is its average over all orders." * averaged + " No input differs." * (not rows),
        pl.DataFrame([ends], schema_overrides=dict.fromkeys(("a", "b", "change"), exact)),
        pl.DataFrame(rows, schema=schema, orient="row"),
    )


def _joined(texts: Sequence[str | None]) -> str | None:
    return ", ".join(each or "none" for each in texts) if any(texts) else None

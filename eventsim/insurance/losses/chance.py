"""A year's chance events for a book: its claims, and what is known about them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.grouping import Groups, turns
from eventsim.insurance.losses.drawing import Struck, Year, drawn_alone, label_id, sampled
from eventsim.insurance.losses.events import (
    ClaimOccurred,
    ManyRisksStruck,
    MemberMeasured,
    RiskDescribed,
    TreatyYearBegan,
)
from eventsim.insurance.losses.recorded_claims import recorded
from eventsim.insurance.losses.reordering import reordered
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import Origin
from eventsim.insurance.money import CENTS_PER_UNIT, scaled, whole_cents
from eventsim.insurance.oed_tables import FIELDS
from eventsim.kernel.batches import Batch, Ints, Labels
from eventsim.kernel.days import last_day_of
from eventsim.kernel.sources import Rows

_LONE_EVENTS = 1 << 60  # above every other id


def losses_of(book: LossScenario, paths: range, number: int) -> Iterator[Batch]:
    year = reordered(book, number, np.arange(paths.start, paths.stop))
    struck, claims = _drawn(year), []
    # A risk's description counts its claim's turn among these too. Before sources had names, it counted no others.
    before: list[Batch] = []
    for origin in sorted(book.origins.values(), key=lambda origin: _place_in_a_day(origin, list(struck))):
        if origin.name in struck:
            yield from struck[origin.name].notes
        for class_name, rows in _by_class(origin, struck) if origin.name in struck else _listed(book, origin, paths):
            *marks, batch = _claims(book, origin, class_name, rows)
            yield from (*marks, batch)
            if len(batch) and (origin.losses.has_sums_insured or getattr(origin.losses.claims, "for_oed", False)):
                yield _described(
                    class_name, rows, [each for each in before if each["class_name"].names[0] == class_name]
                )
            claims.append(batch)
            before += [batch] * bool(book.is_itemised or origin.losses.strikes_many_risks)
    if book.is_itemised:
        yield from _measured(year, struck, claims)
    if book.inception is not None:
        dates = [f"{book.listed_years[path]:04}-{book.inception}" for path in paths]
        yield Batch.of(TreatyYearBegan, path=year.paths, day=0, date=dates)


def _drawn(year: Year) -> dict[str, Struck]:
    """Tables that share a catalogue stand together."""
    catalogues: dict[str, dict[str, EventLosses]] = {}
    found = {}
    for name, origin in year.book.origins.items():
        if (table := origin.losses.event_losses) is not None:
            catalogues.setdefault(name if table.catalogue is None else f"catalogue {table.catalogue}", {})[name] = table
        elif origin.is_drawn_alone:
            found[name] = drawn_alone(year, origin)
    for catalogue, tables in catalogues.items():
        found |= sampled(year, catalogue, tables)
    return found


def _place_in_a_day(origin: Origin, drawn: list[str]) -> tuple[int, int]:
    """Claims of one day come from profiles, distributions, event tables and files, in that order, and totals last."""
    if origin.name not in drawn:
        return 2, 0
    return 0 if origin.losses.risk_profile else 3 if origin.is_total else 1, drawn.index(origin.name)


def _by_class(origin: Origin, by_source: Mapping[str, Struck]) -> Iterator[tuple[str, Rows]]:
    """A catastrophe is split over its classes to the cent."""
    struck, shares = by_source[origin.name], origin.shares
    ids = struck.ids if struck.is_shared or len(shares) > 1 or origin.losses.strikes_many_risks else None
    rows = {"path": struck.path, "day": struck.day, "occurrence_id": ids, "event": struck.event}
    given: Any = 0
    upto, amounts = 0.0, struck.amounts
    for at, (class_name, share) in enumerate(shares.items(), 1):
        upto += share
        so_far = amounts if at == len(shares) else np.minimum(whole_cents(amounts * upto), amounts)
        yield class_name, {**rows, "amount": so_far - given if at > 1 else so_far, "sum_insured": struck.sums_insured}
        given = so_far


def _listed(book: LossScenario, origin: Origin, paths: range) -> Iterator[tuple[str, Rows]]:
    yield origin.owner, recorded(book, origin, paths)


def _claims(book: LossScenario, origin: Origin, class_name: str, rows: Rows) -> Iterator[Batch]:
    """Whether they are of many risks, and then the claims. A claim that stood alone becomes an event for that."""
    named = {"source": origin.label} if book.is_itemised else {}
    columns = {key: rows[key] for key in ("path", "day", "amount", "occurrence_id", "event")}
    if (factor := book.size_factor(origin, class_name)) != 1:
        columns["amount"] = scaled(columns["amount"], factor)
    columns |= {"is_total": origin.is_total} if named else {}
    claims = Batch.of(ClaimOccurred, class_name=class_name, **columns, **named)
    if origin.losses.strikes_many_risks and len(claims):
        own = _LONE_EVENTS + (label_id(origin.name) << 32) + turns(claims["path"])
        ids = np.where(np.ma.getmaskarray(claims["occurrence_id"]), own, np.ma.getdata(claims["occurrence_id"]))
        claims = Batch(claims.type, {**claims.columns, "occurrence_id": ids})
        where = {key: claims[key] for key in ("path", "day", "class_name", "occurrence_id")}
        yield Batch.of(ManyRisksStruck, **where, **named)
    yield claims


def _described(class_name: str, rows: Rows, before: Sequence[Batch]) -> Batch:
    fields = {name: _blanks_as_null(rows[name]) if name in rows else None for name in FIELDS}
    path, day = (np.concatenate([*(each[key] for each in before), rows[key]]) for key in ("path", "day"))
    claim = {"path": rows["path"], "day": rows["day"], "turn": turns(path, day)[-len(rows["path"]) :]}
    return Batch.of(RiskDescribed, class_name=class_name, sum_insured=rows.get("sum_insured"), **claim, **fields)


def _blanks_as_null(labels: Labels) -> Labels:
    blank = labels.codes == (labels.names.index("") if "" in labels.names else -1)
    return Labels(np.ma.masked_array(labels.codes, blank), labels.names)


def _measured(year: Year, struck: Mapping[str, Struck], claims: Sequence[Batch]) -> Iterator[Batch]:
    for name, member in year.book.members.items():
        origin, paths = member.origins[0], year.paths
        own = struck[origin.name]
        values: Ints
        if member.part == "frequency":
            values = year.totals(own.path, np.full(len(own.path), CENTS_PER_UNIT))
        elif member.part == "severity":
            firsts = Groups.of_runs(own.path).first_rows
            paths, values = own.path[firsts], own.amounts[firsts]
        elif member.part == "source" or origin.is_catastrophe:
            values = year.totals(own.path, own.amounts)
        else:
            of_class = (each for each in claims if each["class_name"].names[0] == origin.owner)
            values = sum((year.totals(each["path"], each["amount"]) for each in of_class), np.zeros_like(paths))
        day = last_day_of(year.number)
        yield Batch.of(MemberMeasured, path=paths, day=day, member=name, value=values / CENTS_PER_UNIT)

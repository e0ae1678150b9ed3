"""Finds the row of headers, and which of them names which wanted column."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from eventsim.errors import EventsimError, nearest, suggest
from eventsim.inputs.tables import ages, units
from eventsim.kernel.sources import Column, TableFile
from eventsim.mentions import column_setting, setting

ROWS_SEARCHED = 100
CURRENCY = "currency"
_CURRENCY_HEADERS = (
    "currency",
    "ccy",
    "curr",
    "cur",
    "currency_code",
    "LocCurrency",
    "ReinsCurrency",
    "Währung",
    "devise",
)

Wanted = Mapping[str, Column]


@functools.lru_cache(maxsize=2**16)
def folded(header: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


@functools.lru_cache(maxsize=2**16)
def _without_units(header: str) -> str:
    return folded(units.of_header(header)[0]) if 0 < len(header) < 80 and not header[0].isdigit() else ""


@functools.lru_cache(maxsize=2**16)
def words(header: str) -> str:
    """In lower case with spaces between them, however they were joined."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header)
    return " ".join(re.findall(r"[^\W_]+|[#%]", spaced.casefold()))


def wanted_by(origin: str, table: TableFile) -> dict[str, Column]:
    """The table's columns, under the headers that `columns` gives them. An empty header leaves one unread."""
    wanted = {**table.wanted(), CURRENCY: Column("text", _CURRENCY_HEADERS, required=False, blanks=True)}
    known = {folded(each): name for name, column in reversed(wanted.items()) for each in (*column.headers, name)}
    given: set[str] = set()
    for key, header in (table.columns or {}).items():
        if (name := known.get(folded(key))) is None:
            choices = [each.rstrip("_") for each in wanted]
            raise EventsimError(
                f"{origin}: `columns` has '{key}', which this table does not read. {suggest(key, choices)}"
            )
        if name in given or (not header and wanted[name].required):
            raise EventsimError(f"{origin}: `columns` must give '{key}' exactly one header. Correct it.")
        given.add(name)
        wanted[name] = attrs.evolve(wanted[name], headers=(header,) * bool(header), required=bool(header))
    taken = {folded(header) for name in given for header in wanted[name].headers}
    for name in wanted.keys() - given:
        free = tuple(header for header in wanted[name].headers if folded(header) not in taken)
        wanted[name] = attrs.evolve(wanted[name], headers=free or wanted[name].headers * wanted[name].required)
    return {name: column for name, column in wanted.items() if column.headers}


def places_of(header: str, row: Sequence[str]) -> list[int]:
    """Where it stands in any case and spacing, or else with units beside it."""
    name = folded(header)
    if len(found := [at for at, cell in enumerate(row) if folded(cell) == name != ""]) > 1:
        # `brokerage` and `brokerage %` are two columns.
        found = [at for at in found if units.of_header(row[at])[1] == units.of_header(header)[1]] or found
    return found or [at for at, cell in enumerate(row) if _without_units(cell) == name != ""]


def _candidates(row: Sequence[str], wanted: Wanted) -> dict[str, list[int]]:
    present = {*map(folded, row), *map(_without_units, row)}
    found = {
        name: next(filter(None, (places_of(each, row) for each in column.headers if folded(each) in present)), [])
        for name, column in wanted.items()
    }
    return {name: places for name, places in found.items() if places}


class Fit(NamedTuple):
    """How well a row serves as the header."""

    complete: bool = False
    columns: float = 0
    width: int = 0


def fit(row: Sequence[str], wanted: Wanted) -> Fit:
    found = _candidates(row, wanted)
    if any(column.across for column in wanted.values()) and len(ages.places_across(row)) >= 3 - bool(found):
        # It beats a title over the ages, but not the three headers of a long table.
        return Fit(True, max(len(found), 2) + 0.5)
    complete = all(name in found for name, column in wanted.items() if column.required)
    return Fit(complete, len(found), 0 if found else len(set(row) - {""}))


def header_row(rows: Iterable[Sequence[str]], wanted: Wanted) -> tuple[int, Fit]:
    """The first that fits best, or failing any the first of the widest."""
    fits = [fit(row, wanted) for row in itertools.islice(rows, ROWS_SEARCHED)]
    return max(enumerate(fits), key=lambda each: each[1], default=(0, Fit()))


def naming_of(table: TableFile, name: str, column: Column, header: str) -> str:
    """What the scenario must say for that header to be read as the column."""
    if column.key is not None and name not in (table.columns or {}):
        return setting(column.key, header)
    return column_setting(name.rstrip("_"), header)


def matched(
    origin: str, table: TableFile, headers: Sequence[str], wanted: Wanted, could_hold: Callable[[int, Column], bool]
) -> dict[str, list[int]]:
    """The places of each wanted column that the file has."""
    if not any(headers):
        raise EventsimError(f"{origin}: is empty. Check the file.")
    found = _candidates(headers, wanted)
    for name, column in wanted.items():
        if name not in found and column.required:
            free = [at for at, each in enumerate(headers) if each and [at] not in found.values()]
            others = [headers[at] for at in free if could_hold(at, column)]
            by_word = {word: each for each in reversed(others) for word in words(each).split()}
            close = nearest(column.headers[0], others) or by_word.get(nearest(column.headers[0], by_word) or "")
            listed = ", ".join(filter(None, headers))[:200]
            seen = f"Did you mean '{close}'?" if close else f"Its columns seem to be: {listed}."
            naming = f"Name it with {naming_of(table, name, column, close or '...')}"
            raise EventsimError(f"{origin}: has no column '{column.headers[0]}'. {seen} {column.if_absent or naming}.")
    return found

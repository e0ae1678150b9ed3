"""`where`, which takes some of a table's rows; and the warnings about columns that are passed over."""

import difflib
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from eventsim.errors import suggest
from eventsim.inputs.tables import dates, headers, names, notes
from eventsim.inputs.tables.grid import Cells, Grid, as_text, filled
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import NUMERIC, Reading
from eventsim.kernel.sources import Column
from eventsim.mentions import column_setting

_AN_IDENTIFIER = re.compile(
    r"(?:^|.* )(?:id|sid|no|nr|num|number|ref|reference|code|key|index|idx|row|line no|#|year|month|day"
    r"|hour|minute|date|lat|latitude|lon|long|longitude|zip|postcode)|unnamed.*|"
)
_TERMS_IN_WORDS = r"(?i)\d.* (?:xs|x/s|excess(?: of)?) .*\d|^(?:unlimited|unltd)"
_A_LIMIT = r"\b(?:limits?|sublimit|cap|capped|deductible|attachment)\b"
_NO_AMOUNT = r"account|policy|claim|event|.*\b(?:type|count|flag|status)"
_SAMPLE_ROWS = 1000


def places_filtered_on(reading: Reading) -> dict[int, Any]:
    found = {}
    for header, values in (reading.table.where or {}).items():
        by_name = [place for name, place in reading.places.items() if headers.folded(name) == headers.folded(header)]
        if len(places := headers.places_of(header, reading.grid.headers) or by_name) != 1:
            problem = f"has {'several columns' if places else 'no column'} '{header}' for `where`"
            reading.refuse(f"{problem}. {suggest(header, filter(None, reading.grid.headers))}")
        found[places[0]] = values
    return found


def apply_where(reading: Reading) -> None:
    for place, values in places_filtered_on(reading).items():
        notes.refuse_errors(reading, [place])
        text, header = reading.grid.columns[place].text, reading.grid.headers[place]
        cells = text.filter(reading.kept).unique(maintain_order=True)
        keys = names.key_of(names.tidied(cells))
        given = [as_text(each) for each in (values if isinstance(values, list | tuple) else [values])]
        wanted = names.key_of(names.tidied(pl.Series(given, dtype=pl.String)))
        for value in (value for value, key in zip(given, wanted, strict=True) if key not in keys):
            choices = suggest(value, cells.filter(keys.is_first_distinct()).head(_SAMPLE_ROWS))
            reading.refuse(f"has no row whose '{header}' is '{value}', as `where` asks. {choices}")
        taken = text.is_in(cells.filter(keys.is_in(wanted.implode())).implode()).to_numpy()
        reading.warn_at(
            ~taken & ~filled(text),
            f"left out by `where`, with a blank '{header}'. If the value above is meant, fill it in.",
        )
        reading.leave_out(~taken, f"'{header}' is not {' or '.join(map(repr, given))}", by_choice=True)
        reading.purposes[place] = "chooses the rows"


def is_numeric(reading: Reading, place: int) -> bool:
    """Whether most of its first values are numbers."""
    cells, rows = reading.grid.columns[place], np.flatnonzero(reading.kept)
    sample = cells.text.gather(rows[:: max(len(rows) // _SAMPLE_ROWS, 1)])
    numbers = Numbers.of(Cells(sample))
    return bool(numbers.is_number.sum() * 2 > (~numbers.blank).sum())


def could_hold(grid: Grid, place: int, column: Column) -> bool:
    """Whether a column of the file is one that can be advised for a wanted one."""
    text, header = grid.columns[place].text.head(_SAMPLE_ROWS), headers.words(grid.headers[place])
    if not len(sample := text.filter(filled(text)).unique(maintain_order=True).head(50)):
        return True
    numbers = Numbers.of(Cells(sample))
    if column.kind in ("money", "number"):
        is_other = is_identifier(header) or re.fullmatch(_NO_AMOUNT, header) or not numbers.is_number.any()
        return not is_other or bool(numbers.unlimited.any() or sample.str.contains(_TERMS_IN_WORDS).any())
    if column.kind == "whole":
        return bool(numbers.is_number.any()) or (column.years and any(dates.year_of(each, True) for each in sample))
    are_dates = 2 * sum(map(dates.is_date, sample)) > len(sample)
    return are_dates if column.kind == "date" else not re.search(r"\b(?:date|rate|amount|count)$", header)


def is_identifier(header: str) -> bool:
    return _AN_IDENTIFIER.fullmatch(headers.words(header)) is not None


def warn_of_unread(reading: Reading, explained: Sequence[int]) -> None:
    """`explained` are the columns that are known to do no harm, or of which something has been said."""
    grid, table = reading.grid, reading.table
    absent = {
        name.rstrip("_"): column
        for name, column in reading.wanted.items()
        if name not in (*reading.places, headers.CURRENCY) and table.could_read(name, reading.places)
    }
    bearing: list[str] = []
    unexplained: list[str] = []
    for place in (
        place for place in reading.unread if place not in explained and filled(grid.columns[place].text).any()
    ):
        header, numeric = grid.title_of(place), is_numeric(reading, place)
        spellings = [headers.folded(header), *headers.words(header).split()]
        close = [
            name
            for name, column in absent.items()
            if (numeric or column.kind not in NUMERIC or column.unlimited)
            and could_hold(grid, place, column)
            and difflib.get_close_matches(headers.folded(column.headers[0]), spellings, cutoff=0.8)
        ]
        rivals = [
            name
            for name in reading.of_kind("money", "number")
            if any(headers.places_of(each, [header]) for each in reading.wanted[name].headers)
        ]
        if advice := table.advice_on_unread(headers.words(header)):
            reading.warn(f"the column '{header}' is not read. {advice}.")
        elif close:
            naming = headers.naming_of(table, close[0], absent[close[0]], header)
            reading.warn(f"the column '{header}' is not read. If it means '{close[0]}', add {naming}.")
        elif rivals and numeric:
            naming = headers.naming_of(table, rivals[0], reading.wanted[rivals[0]], header)
            reading.warn(
                f"the column '{header}' is not read, since '{reading.header(rivals[0])}' is. To read it, add {naming}."
            )
        elif grid.columns[place].text.head(_SAMPLE_ROWS).str.contains(_TERMS_IN_WORDS).any():
            unexplained.append(header)
        elif numeric and not is_identifier(grid.headers[place] or "unknown") and not _is_nothing(reading, place):
            bears = re.search(f"{table.bears_on_result}|{_A_LIMIT}", headers.words(header))
            (bearing if bears else unexplained).append(header)
    if (bearing or unexplained) and (terms := [name for name, column in absent.items() if column.warn_if_absent]):
        reading.warn(
            f"has no column for {' or '.join(terms)}. If one of those not read "
            f"({', '.join(bearing + unexplained)[:200]}) "
            f"holds that, name it with {column_setting(terms[0])}. Otherwise they are not applied."
        )
    elif bearing:
        reading.warn(f"the result could depend on {', '.join(map(repr, bearing))[:200]}, which is not applied.")


def _is_nothing(reading: Reading, place: int) -> bool:
    return not reading.grid.columns[place].text.str.contains("[1-9]").filter(reading.kept).any()

"""`where`, which takes some of a table's rows; and the warnings about columns that are passed over."""

import difflib
import functools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from eventsim.errors import suggest
from eventsim.inputs.tables import dates, headers, names, notes
from eventsim.inputs.tables.grid import Cells, Grid, as_text, filled, matches
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import NUMERIC, ROWS_SAMPLED, Reading
from eventsim.kernel.batches import Bools
from eventsim.kernel.sources import Column
from eventsim.mentions import column_setting

_AN_IDENTIFIER = re.compile(
    r"(?:^|.* )(?:id|sid|no|nr|num|number|ref|reference|code|key|index|idx|row|line no|#|year|month|day"
    r"|hour|minute|date|lat|latitude|lon|long|longitude|zip|postcode)|unnamed.*|"
)
_TERMS_IN_WORDS = r"(?i)\d.* (?:xs|x/s|excess(?: of)?) .*\d|^(?:unlimited|unltd)"
_A_LIMIT = r"\b(?:limits?|sublimit|cap|capped|deductible|attachment)\b"
_CLOSE = 0.8
_NO_AMOUNT = r"account|policy|claim|event|.*\b(?:type|count|flag|status)"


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
            choices = suggest(value, cells.filter(keys.is_first_distinct()).head(ROWS_SAMPLED))
            reading.refuse(f"has no row whose '{header}' is '{value}', as `where` asks. {choices}")
        taken = text.is_in(cells.filter(keys.is_in(wanted.implode())).implode()).to_numpy()
        reading.warn_at(
            ~taken & ~filled(text),
            f"left out by `where`, with a blank '{header}'. If the blank stands for the value above it, fill it in.",
        )
        reading.leave_out(~taken, f"'{header}' is not {' or '.join(map(repr, given))}", by_choice=True)
        reading.purposes[place] = "chooses the rows"


def numeric_columns(reading: Reading) -> Bools:
    """For each, whether most of a sample of its values are numbers."""

    def votes(text: pl.Series) -> NDArray[np.int8]:
        numbers = Numbers.of(Cells(text))
        return numbers.is_number * np.int8(2) - ~numbers.blank

    rows = np.flatnonzero(reading.kept)
    return np.asarray(reading.grid.cells_where(votes, rows[:: max(len(rows) // ROWS_SAMPLED, 1)]).sum(axis=1) > 0)


def could_hold(grid: Grid, place: int, column: Column) -> bool:
    """Whether a column of the file is one that can be advised for a wanted one."""
    text, header = grid.columns[place].text.head(ROWS_SAMPLED), headers.words(grid.headers[place])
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
    if not (places := sorted(set(reading.unread) - set(explained))):
        return
    are_numeric, are_filled = numeric_columns(reading), grid.cells_where(filled).any(axis=1)
    first_rows = np.arange(min(len(reading.kept), ROWS_SAMPLED))
    have_terms = grid.cells_where(lambda text: matches(text, _TERMS_IN_WORDS), first_rows).any(axis=1)
    begin_with_something = grid.cells_where(_is_something, reading.among_kept(first_rows)).any(axis=1)

    def is_something(place: int) -> bool:
        return bool(begin_with_something[place] or _is_something(grid.columns[place].text)[reading.kept].any())

    for place in (place for place in places if are_filled[place]):
        header, numeric = grid.title_of(place), are_numeric[place]
        spellings = [headers.folded(header), *headers.words(header).split()]
        close = [
            name
            for name, column in absent.items()
            if (numeric or column.kind not in NUMERIC or column.unlimited)
            and any(_are_close(headers.folded(column.headers[0]), each) for each in spellings)
            and could_hold(grid, place, column)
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
        elif have_terms[place]:
            unexplained.append(header)
        elif numeric and not is_identifier(grid.headers[place] or "unknown") and is_something(place):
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


def _is_something(text: pl.Series) -> Bools:
    return matches(text, "[1-9]")


@functools.lru_cache(maxsize=4096)
def _are_close(name: str, other: str) -> bool:
    shared = sum(map(name.__contains__, other))  # a bound on their likeness that is far quicker than difflib's own
    return 2 * shared >= _CLOSE * (len(name) + len(other)) - 1e-9 and bool(
        difflib.get_close_matches(name, [other], cutoff=_CLOSE)
    )

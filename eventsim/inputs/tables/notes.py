"""Leaves out what is plainly no row: blank lines, the header again, units, headings and footnotes."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from eventsim.inputs.tables import dates, headers, stated_units, units
from eventsim.inputs.tables.delimited import DELIMITERS
from eventsim.inputs.tables.grid import filled
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import NUMERIC, Reading
from eventsim.inputs.tables.sheets.marks import UNCOMPUTED
from eventsim.kernel.batches import Bools

ERROR = r"^(?:#(?:N/?A|NV|N/[ADBE]|#+|GETTING_DATA|[^\s#]{2,}[!?])|Err:\d+)$"
_MOST_NOTES = 100_000
_SURELY_A_NOTE = re.compile(r"(?i)^(?:sources?|notes?|n\.?b\.?|quelle|hinweis)(?: ?\d)?\s*:")
_NOTE = re.compile(
    r"(?i)[*†‡©¹²³]|# |//|\(\w\) |\[\d\] |\d[.)] \w|.*\w: |(?:\S+\s+){4}|\(?\d[\d,]* (?:rows?|records?|claims)\b|"
    r"(?:sources?|notes?|n\.?b|prepared|generated|printed|exported|extracted|produced|report|as at|as of|data|figures"
    r"|all (?:amounts|figures|values)|amounts|values|end of|page|confidential|copyright|excludes|includes)\b"
)


def warn_of_data_above_the_header(reading: Reading) -> None:
    grid = reading.grid
    amounts = [reading.places[name] for name in reading.of_kind("money")]
    for number, row in enumerate(grid.above, 1):
        if (
            len(set(row) - {""}) > 2
            and amounts
            and all(at < len(row) and re.fullmatch(r"[\d.,]+", row[at]) for at in amounts)
        ):
            reading.warnings.append(
                f"{reading.origin}, row {number}: stands above the header, and is not read. If it is data, move it."
            )
            return


def leave_out_blanks_and_headers(reading: Reading, numbers: Mapping[str, Numbers]) -> None:
    grid = reading.grid
    empty = ~grid.cells_where(filled).any(axis=0)
    reading.leave_out(empty, "blank")
    for at in reading.among_kept(np.arange(min(2, len(empty))))[:1]:
        read = [(grid.row(at)[place], grid.headers[place]) for place in reading.places.values()]
        said = [units.only_units(cell) if cell != "000" else None for cell, header in read if cell not in ("", header)]
        if said and all(said):
            stated_units.take_from_row(reading, grid.row(at))
            reading.leave_out([at], "the columns' units")
        elif set(grid.row(at)) <= {"", "-"}:
            reading.leave_out([at], "nothing but dashes")
    again = [
        at
        for at in reading.among_kept(~has_figures(reading, numbers, "money", "number"))[:_MOST_NOTES]
        if all(
            headers.folded(reading.text(name)[int(at)]) == headers.folded(reading.header(name))
            for name in reading.places
        )
    ]
    reading.leave_out(again, "the header again")


def has_figures(reading: Reading, numbers: Mapping[str, Numbers], *kinds: str) -> Bools:
    found = np.zeros(len(reading.kept), bool)
    for name in reading.of_kind(*kinds):
        found |= numbers[name].is_number
    return found


def leave_out_notes(reading: Reading, numbers: Mapping[str, Numbers]) -> None:
    """A row that only lacks its figures is no note. It stays in, to be refused."""
    grid = reading.grid
    figures = has_figures(reading, numbers, *NUMERIC)
    last_data = max(reading.among_kept(figures)[-1:], default=-1)
    marked = grid.columns[0].words_matching(_SURELY_A_NOTE.pattern) & (not reading.is_standard)
    found: dict[str, list[int]] = {}
    said: list[tuple[int, str]] = []
    for at in reading.among_kept(~figures | marked)[:_MOST_NOTES]:
        cells = [cell for cell in grid.row(at) if cell]
        if grid.sheet is not None and len(set(cells)) == 1 and len(cells[0].split()) > 1:
            cells = cells[:1]  # merged across the table
        if (kind := _kind_of(reading, at, cells, at > last_data)) is not None:
            found.setdefault(kind, []).append(at)
            said += [(at, ", ".join(cells))] * (len(said) < 200)
    for kind, rows in found.items():
        reading.leave_out(rows, f"{kind} ('{next(filter(None, grid.row(rows[0])))[:40]}')", warn=kind != "a note")
    stated_units.refuse_sections_in_other_units(reading, [(at, text) for at, text in said if at < last_data])
    reading.notes += [text for _, text in said]


def _kind_of(reading: Reading, at: int, cells: list[str], at_the_foot: bool) -> str | None:
    row, first = reading.grid.row(at), cells[0]
    if any(re.fullmatch(ERROR, cell) for cell in cells):
        return None
    if _SURELY_A_NOTE.match(first):
        return "a note"
    if _is_a_row_in_one_cell(first):
        reading.refuse_row(at, f"'{first[:60]}' is a whole row in one cell. Check its quotes and its delimiters")
    read = {name: row[place] for name, place in reading.places.items() if row[place]}
    if not read:
        return "a note" if _NOTE.match(first) else "nothing in the columns that are read"
    name, cell = next(iter(read.items()))
    if reading.wanted[name].kind == "date" and dates.is_date(cell):
        return None
    # In a text file, a sentence is cut up at its commas.
    one_text = len(cells) == 1 or (
        reading.grid.delimiter == "," and at_the_foot and cell == first and len(first.split()) > 2
    )
    set_apart = at > 0 and not reading.kept[at - 1]
    if one_text and reading.wanted[name].kind == "text":
        # A firm's name can be as long as a sentence.
        prose = _NOTE.match(first) and (at_the_foot or not re.match(r"\w", first))
        return ("a note" if set_apart or not first[0].isalpha() else "no more than a remark") if prose else None
    if one_text and _NOTE.match(first):
        return "a note"
    is_words = re.fullmatch(r"(?:\D|\b\d{4}\b)+", first) and re.search(r"[^\W\d]{3}", first)
    if len(cells) == 1 and is_words and len(reading.places) > 1 and row[0] == first:
        return "a heading"
    return "a rule" if all(re.fullmatch(r"[-=_]{4,}", cell) for cell in cells) else None


def _is_a_row_in_one_cell(cell: str) -> bool:
    for delimiter in DELIMITERS:
        parts = cell.split("\n")[0].split(delimiter)
        if (
            len(parts) > 1
            and any(re.fullmatch(r'"?[^\w\s]?\d[\d.,]*"?', part) for part in parts[1:])
            and not _NOTE.match(cell)
        ):
            return True
    return False


def refuse_errors(reading: Reading, places: Sequence[int]) -> None:
    for place in places:
        text = reading.grid.columns[place].text
        for at in reading.among_kept(reading.grid.columns[place].words_matching(ERROR))[:1]:
            if text[int(at)] == UNCOMPUTED:
                reading.refuse_cell(
                    at,
                    place,
                    "is a formula that was saved without its value. Open the file in a spreadsheet, and save it",
                )
            reading.refuse_cell(at, place, "is a spreadsheet's error, not a blank. Mend its formula, or type the value")

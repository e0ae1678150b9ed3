"""Faults that only a text file can have: a quote that swallows rows, and a number cut in two at its comma."""

import re

import numpy as np

from eventsim.inputs.tables.grid import filled, matches
from eventsim.inputs.tables.reading import NUMERIC, Reading
from eventsim.kernel.batches import Bools

_FRONT_OF_A_NUMBER = r"^[^\w\s]{0,2}(?:[A-Z]{3} ?)?[1-9]\d{0,2}$"
_THOUSANDS = r"^\d{3}(?:\.\d+)?\)?$"


def refuse_swallowed_rows(reading: Reading) -> None:
    """A cell may run over several lines, but not over several that each read as a row."""
    grid, delimiter = reading.grid, reading.grid.delimiter or ""
    figures = [reading.places[name] for name in reading.of_kind("money", "date") if reading.wanted[name].required]
    figures = figures or [reading.places[name] for name in reading.of_kind(*NUMERIC)][:1]

    def reads_as_a_row(line: str) -> bool:
        cells = line.split(delimiter)
        return all(
            place < len(cells) and re.match(r"\W{0,3}(?:[A-Z]{3} ?)?\d", cells[place]) is not None for place in figures
        )

    for at in np.flatnonzero(grid.words_matching("[\r\n]").any(axis=0)).tolist():
        row = grid.row(at)
        # Only the cells that run on may hide delimiters; the others were quoted rightly.
        lines = delimiter.join(
            cell if re.search("[\r\n]", cell) else cell.replace(delimiter, "") for cell in row
        ).splitlines()
        rows_within = [
            line for cell in row for line in cell.splitlines()[1:] if line.count(delimiter) >= max(len(row) - 1, 2)
        ]
        if sum(map(reads_as_a_row, lines)) > 1 or any(
            re.search(r"\d", line) and ", " not in line for line in rows_within
        ):
            reading.refuse_row(at, "has an unclosed quotation mark, which takes in the rows below. Close it")


def refuse_shifted_cells(reading: Reading) -> None:
    grid = reading.grid
    assert grid.widths is not None
    named = max(at for at, header in enumerate(grid.headers) if header) + 1
    for column in grid.columns[named:]:
        for at in reading.among_kept(filled(column.text))[:1]:
            reading.refuse_row(
                at, 'has more cells than the header. Quote any value that holds the delimiter, as in "250,000"'
            )
    widths = grid.widths[reading.kept]
    usual = max(int(np.bincount(widths, minlength=1).argmax()), named)
    for name in reading.of_kind(*NUMERIC):
        if reading.wanted[name].blanks and not reading.wanted[name].across:
            short = grid.widths <= reading.places[name]
            reading.warn_at(short, f"ends before the column '{reading.header(name)}', which is taken as blank there.")
    if grid.delimiter != ",":
        return
    too_wide = (grid.widths > named) & (grid.widths > widths.min(initial=usual))
    for place in range(min(max(reading.places.values()) + 1, len(grid.columns) - 1)):
        for at in reading.among_kept(_cut_in_two(reading, place, too_wide))[:1]:
            whole = ",".join(grid.row(at)[place : place + 2])
            remedy = f"Put it in quotes. If these are two cells, write the first as {grid.row(at)[place]}.0"
            reading.refuse_row(at, f"'{whole}' seems to be one number, cut in two by its comma. {remedy}")


def _cut_in_two(reading: Reading, place: int, too_wide: Bools) -> Bools:
    """Two numbers side by side are ordinary, so it takes a second sign."""
    grid, kinds = reading.grid, {at: reading.wanted[name].kind for name, at in reading.places.items()}
    if kinds.get(place) not in ("money", "number") and not too_wide.any():
        return too_wide
    left, right = grid.columns[place].text, grid.columns[place + 1].text
    front = matches(left, _FRONT_OF_A_NUMBER) & reading.kept
    if not (front.any() or too_wide.any()):
        return front
    pairs = front & matches(right, _THOUSANDS)
    if kinds.get(place) != "money":
        decimals = too_wide & matches(left, r"^0$") & matches(right, r"^\d+$") & (kinds.get(place) == "number")
        return (pairs & too_wide) | decimals
    if kinds.get(place + 1) in ("money", "number"):
        return pairs & (too_wide | matches(right, "^0"))
    cents = too_wide & matches(left, r"^\d+$") & matches(right, r"^\d\d?$")
    figures = matches(right, r"^[\d.]+$") & reading.kept
    if not pairs.any() or (figures & ~pairs).any():  # so the next column is one of codes or numbers
        return (pairs & too_wide) | cents
    assert grid.widths is not None
    others = reading.kept & ~pairs & (filled(right) | (grid.widths <= place + 1))
    if others.any() or (pairs & matches(right, "^000")).any():
        return pairs
    if (reading.kept & ~pairs).any():
        doubt = (
            f"'{grid.title_of(place + 1)}' may hold the end of the amount before it. If so, put that amount in quotes."
        )
        reading.warn_at(pairs & ~too_wide, doubt)
    return (pairs & too_wide) | cents

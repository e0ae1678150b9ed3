"""Gathers what a file says of its units outside the amounts: in headers, titles, headings and columns beside them."""

import re
from collections.abc import Sequence

from eventsim.inputs.tables import headers, units
from eventsim.inputs.tables.headers import CURRENCY
from eventsim.inputs.tables.reading import Reading
from eventsim.inputs.tables.units import Units

_UNIT_HEADER = re.compile(r"\b(?:units?|scale|magnitude|denomination|einheit)\b")
_ABOUT_ALL = re.compile(r"(?i)\W*(?:all )?(?:figures|amounts|values|losses|claims)(?: are| shown)* in\b")
_MAY_GIVE_A_SCALE = re.compile(r"^\D*$|000|[^\x00-\x7f]")


def read_headers_and_titles(reading: Reading) -> None:
    grid = reading.grid
    reading.units = {at: units.of_header(header)[1] for at, header in enumerate(grid.headers)}
    for name, place in reading.places.items():
        if _is_only_a_name(grid.headers[place], reading.wanted[name].headers):
            reading.units[place] = Units()
    above = [row for row in grid.above if any(row)]
    if (
        above
        and len({units.combined(units.of_title(cell)) or units.only_units(cell) for cell in above[-1] if cell} - {None})
        > 1
    ):
        take_from_row(reading, above.pop())
    reading.notes += (", ".join(dict.fromkeys(filter(None, row))) for row in above)
    if grid.sheet is not None and len(grid.sheet) > 2:
        reading.notes.append(grid.sheet)


def _is_only_a_name(header: str, known: Sequence[str]) -> bool:
    """As "Placed Percent" is OED's PlacedPercent, which holds fractions."""
    joined = re.sub(r"[\s_-]", "", header).casefold()
    return any(joined == each.casefold() and not units.of_header(each)[1] for each in known)


def take_from_row(reading: Reading, row: Sequence[str]) -> None:
    for at, cell in enumerate(row):
        if at in reading.units:
            reading.units[at] = reading.units[at].over(units.only_units(cell) or units.combined(units.of_title(cell)))


def refuse_sections_in_other_units(reading: Reading, headings: Sequence[tuple[int, str]]) -> None:
    """`headings` stand among the rows, and are not yet in the notes."""
    so_far = units.combined(each for note in reading.notes for each in units.of_title(note))
    for at, heading in headings:
        stated = units.combined(units.of_title(heading))
        if stated and stated != so_far and reading.kept[:at].any():
            reading.refuse_row(at, f"'{heading[:60]}' gives its section other units. Put all the amounts in one unit")
        so_far = stated or so_far


def read_beside_the_table(reading: Reading) -> None:
    """A column of units, or a remark in the margin, counts as a note."""
    grid, first_values = reading.grid, reading.first_values()
    for place in (*reading.unread, *[reading.places.get(CURRENCY, 0)] * (CURRENCY in reading.places)):
        text, header = grid.columns[place].text, grid.headers[place]
        if (
            reading.is_standard
            and place != reading.places.get(CURRENCY)
            and not _UNIT_HEADER.fullmatch(headers.words(header))
        ):
            continue  # OED's FloorAreaUnit is no unit of money
        cells = [cell for cell in first_values[place][:50] if cell]
        reading.notes += filter(_ABOUT_ALL.match, [header, *cells])
        if not cells and units.only_units(header):
            reading.notes.append(header)
        is_named = _UNIT_HEADER.search(headers.words(header)) is not None
        if not any(
            _power_in(cell, is_named) for cell in (cells if is_named else filter(_MAY_GIVE_A_SCALE.search, cells))
        ):
            continue
        if is_named or place not in reading.unread or all(map(units.only_units, cells)):
            everywhere = [cell for cell in text.filter(reading.kept).unique(maintain_order=True).head(200) if cell]
            if len({_power_in(cell, True) for cell in everywhere}) > 1:
                found = ", ".join(everywhere[:5])
                reading.refuse(f"'{grid.title_of(place)}' gives several scales ({found}). Put all the amounts in one")
            reading.notes.append(f"'{'0' * _power_in(everywhere[0], True)}")
            reading.purposes[place] = "gives the scale"


def _power_in(cell: str, is_named: bool) -> int:
    """By itself, M may be a class of business and 000 a code."""
    if is_named:
        return units.combined(units.of_title(f"in {cell}")).power
    return (units.only_units(cell) or Units()).power if len(cell) > 2 and not cell.isdecimal() else 0

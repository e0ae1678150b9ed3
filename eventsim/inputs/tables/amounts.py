"""Numeric columns in their units: percentages as fractions, and money as cents of one currency."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eventsim.inputs.tables import dates, units
from eventsim.inputs.tables.decimal_marks import decimal_mark
from eventsim.inputs.tables.grid import matches
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import Reading
from eventsim.inputs.tables.units import Units
from eventsim.kernel.batches import Floats
from eventsim.kernel.events import MONEY_LIMIT
from eventsim.kernel.sources import BLANK
from eventsim.mentions import setting

_ROUNDING_TOLERATED = 1e-5
UNKNOWN_AMOUNT = "the amount is not known"
_UNKNOWN = (
    r"(?i)^(?:\?+|t\.?b\.?[acd]\.?|unk(?:nown)?\.?|n/k|pending|not (?:yet )?(?:known|available|reported)|missing)$"
)
_SCALE_NAMES = {3: "thousands", 5: "lakhs", 6: "millions", 7: "crores", 9: "billions", 12: "trillions"}


def leave_out_unknown(reading: Reading, columns: Mapping[str, Numbers]) -> None:
    """Where several columns are added up, a blank beside a figure is 0."""
    if not (names := [name for name in columns if reading.wanted[name].may_be_unknown]):
        return
    unknown = np.all([columns[name].blank for name in names], axis=0)
    for name in names:
        worded = reading.among_kept(~(columns[name].is_number | columns[name].blank))
        unknown[worded] |= matches(reading.text(name).gather(worded), _UNKNOWN)
    for name in reading.of_kind("date"):  # what is no date may be a whole row in one cell
        cells = reading.text(name).gather(rows := reading.among_kept(unknown))
        unknown[rows] = matches(cells, f"{_UNKNOWN}|^$") | np.array([*map(dates.is_date, cells)], bool)
    if not (reading.kept & ~unknown).any():
        reading.refuse_where(names[0], unknown, "gives no value, and neither does any other row. Check the column")
    headers = " and ".join(repr(reading.header(name)) for name in names)
    reading.leave_out(unknown, f"{UNKNOWN_AMOUNT}, since {headers} is blank or gives no figure", warn=True)


def typed(reading: Reading, name: str, columns: Mapping[str, Numbers], rates: Floats | float) -> NDArray[Any]:
    column, numbers = reading.wanted[name], columns[name]
    if column.kind == "number":
        return _ratios(reading, name, columns)
    remedy = "Give the amount itself" if column.kind == "money" else "Correct it"
    percentages = numbers.having(lambda affix: affix.units.percent) & ~numbers.dash
    reading.refuse_where(name, percentages, f"is a percentage, where none is wanted. {column.if_percentage or remedy}")
    if _stated(reading, name).percent:
        reading.refuse(
            f"the column '{reading.header(name)}' holds percentages, where none are wanted. "
            f"{column.if_percentage or remedy}"
        )
    values = _values(reading, name, columns)
    if column.kind == "money":
        values *= _scales(reading, name, numbers, values)
        values *= rates
        values *= 100
    else:
        reading.refuse_where(
            name, numbers.having(lambda affix: affix.units), "has a unit, where a plain number is wanted. Correct it"
        )
    blank = np.isnan(values) | ~reading.kept
    values[blank] = 0
    reading.refuse_where(name, np.abs(values) >= MONEY_LIMIT, "is too large. Correct it, or the scale")
    if column.kind == "money" and column.unrounded:
        return np.where(blank, BLANK, values)
    rounded = np.rint(values)
    if column.kind == "whole":
        reading.refuse_where(name, rounded != values, "must be a whole number. Correct it")
    elif (moved := np.abs(rounded - values).sum()) > _ROUNDING_TOLERATED * (size := np.abs(values).sum()):
        reading.warn(
            f"rounding the column '{reading.header(name)}' to cents moves its amounts by {100 * moved / size:.2g}%. "
            f"If they are in millions, add {setting('scale', 1_000_000)}."
        )
    if column.if_zero:
        reading.warn_at((rounded == 0) & ~blank, column.if_zero)
    whole = rounded.astype(np.int64)
    whole[blank] = BLANK
    return whole


def _stated(reading: Reading, name: str) -> Units:
    return reading.units.get(reading.places[name], Units())


def _values(reading: Reading, name: str, columns: Mapping[str, Numbers], bare_power: int = 0) -> Floats:
    column, numbers = reading.wanted[name], columns[name]
    for at in reading.among_kept(~(numbers.is_number | numbers.blank | numbers.unlimited))[:1]:
        problem = "is not a number. Correct it"
        if column.years and dates.is_date(reading.text(name)[int(at)]):
            problem = f"is a date, not a year. Correct it, or read the column with {setting('date')}"
        reading.refuse_cell(at, reading.places[name], problem)
    if column.unlimited:
        reading.refuse_where(name, numbers.dash, "could mean 0 or no limit. Write 0, or unlimited")
    elif column.kind == "whole":
        reading.refuse_where(name, numbers.dash, "gives no value. Fill it in")
    values = numbers.values(decimal_mark(reading, name, columns), bare_power)
    if column.unlimited:
        values[values == np.inf] = np.nan
    reading.refuse_where(name, np.isinf(values), "must be finite. Correct it")
    if not column.blanks:
        reading.refuse_where(name, np.isnan(values), f"gives no value. {column.if_blank}")
    elif blanks := len(reading.among_kept(np.isnan(values))):
        reading.remark(name, f"{blanks:,} without a value, read as {'no limit' if column.unlimited else 0}")
        if reading.grid.blanks_unsure:
            problem = "may hide an error or a merged cell in this kind of workbook. Save it as .xlsx"
            reading.refuse_where(name, (reading.text(name) == "").to_numpy(), problem)
    if not column.negatives:
        reading.refuse_where(name, values < 0, f"is negative. {column.if_negative}")
    return values


def _ratios(reading: Reading, name: str, columns: Mapping[str, Numbers]) -> Floats:
    numbers, stated = columns[name], _stated(reading, name)
    scaled = numbers.having(lambda affix: affix.units.power or affix.units.currency) & ~numbers.dash
    reading.refuse_where(name, scaled, "is an amount, where a ratio is wanted. Give a fraction, or end it in %")
    if stated.power:
        reading.refuse(f"the column '{reading.header(name)}' has a scale, where a ratio is wanted. Give fractions")
    values = _values(reading, name, columns, -2 * stated.percent)
    bare = ~numbers.having(lambda affix: affix.units.percent) & (values > 0) & reading.kept
    if stated.percent and bare.any():
        doubtful = bare & (values <= 0.01)
        if doubtful.sum() == bare.sum():
            problem = "could be a fraction or a percentage. End each in %, or take the % out of the header"
            reading.refuse_where(name, doubtful, problem)
        reading.remark(name, "in percent, as its header says")
        reading.warn_at(doubtful, f"'{reading.header(name)}' is read as at most 1%. If that is a fraction, correct it.")
    return values


def _scales(reading: Reading, name: str, numbers: Numbers, values: Floats) -> Floats | float:
    """The scenario's `scale` if it gives one, or else what the file says."""
    table, power, header = reading.table, _stated_power(reading, name), reading.header(name)
    worded = numbers.having(lambda affix: affix.units.power)
    if table.states_scale:
        if table.scale != 1:
            reading.refuse_where(
                name, worded, "has a scale of its own, as well as `scale`. Write it in full, or leave `scale` out"
            )
            reading.remark(name, f"times {table.scale:,g}, the scenario's scale")
        if table.scale != 1 and not power and (scaled := _with_a_scale(reading)):
            reading.warn(
                f"`scale` also multiplies '{header}', though only '{reading.header(scaled[0])}' says that it is "
                "scaled. If they differ, leave `scale` out."
            )
        if power and table.scale not in (1, 10**power):
            reading.warn(
                f"'{header}' seems to be in {_SCALE_NAMES.get(power, power)}, but only "
                f"{setting('scale', table.scale)} is applied."
            )
        return table.scale
    if not power:
        if (numbers.having(lambda affix: affix.units.power >= 6) & reading.kept).any():
            small = ~worded & (values > 0) & (values < 1000)
            reading.refuse_where(
                name, small, f"has no scale word, where others are in millions. Add it, or set {setting('scale', 1)}"
            )
        return 1.0
    if reading.grid.shows_scaled:
        reading.refuse(
            f"says that '{header}' is scaled, but its number format may only display it that way. Set `scale`, to 1 if "
            "the cells hold the full amounts"
        )
    words = f"in {_SCALE_NAMES.get(power, f'units of 10^{power}')}"
    reading.remark(name, f"{words}, as the file says")
    remedy = f"Confirm it with {setting('scale', 10**power)}, or set another scale."
    if len(_with_a_scale(reading)) < len(reading.of_kind("money")):
        remedy = "Columns that state no scale are read as full amounts."
    reading.warn(f"'{header}' is read {words}, as the file says. {remedy}")
    return np.where(worded, 1.0, 10.0**power)


def _with_a_scale(reading: Reading) -> list[str]:
    return [name for name in reading.of_kind("money") if _stated_power(reading, name)]


def _stated_power(reading: Reading, name: str) -> int:
    in_notes = {each.power for note in reading.notes for each in units.of_title(note)} - {0}
    in_headers = {_stated(reading, each).power or max(in_notes, default=0) for each in reading.of_kind("money")}
    if reading.table.states_scale and reading.table.scale != 1 and len(in_headers - {0}) > 1:
        reading.refuse("has columns in different units, which one `scale` cannot fit. Leave it out")
    if power := _stated(reading, name).power:
        return power
    clauses = [units.combined(units.of_title(each)) for note in reading.notes for each in re.split(r"[;,] ", note)]
    in_notes |= {
        0 for each in clauses if each.currency and not each.power and any(c.currency and c.power for c in clauses)
    }
    if len(in_notes) > 1 and not reading.table.states_scale:
        reading.refuse(f"its title or notes give several scales. Say which '{reading.header(name)}' has, with `scale`")
    return max(in_notes, default=0)

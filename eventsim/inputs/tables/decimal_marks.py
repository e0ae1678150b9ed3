"""Settles whether 1,234 is a thousand or one. One odd cell never does."""

from collections.abc import Mapping

import numpy as np

from eventsim.inputs.tables.grid import matches
from eventsim.inputs.tables.numbers import OTHER_MARK, Numbers
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.batches import Bools
from eventsim.mentions import setting

_REMEDY = f"Correct it, or add {setting('decimal', '.')} or {setting('decimal', ',')}"


def decimal_mark(reading: Reading, name: str, columns: Mapping[str, Numbers]) -> str:
    numbers = columns[name]
    mark = reading.table.decimal or _settled(reading, name, columns)
    unfit = numbers.is_number & ~numbers.fits[mark]
    reading.refuse_where(
        name, unfit, f"is not a number with '{mark}' as its decimal mark. Correct it, or set `decimal`"
    )
    return mark


def _settled(reading: Reading, name: str, columns: Mapping[str, Numbers]) -> str:
    numbers, kind, kept = columns[name], reading.wanted[name].kind, reading.kept
    proofs = {mark: numbers.proving(mark) & kept for mark in ".,"}
    doubtful = {mark: numbers.ambiguous[mark] & kept for mark in ".,"}
    in_doubt = doubtful["."] | doubtful[","]
    # Where the comma is the decimal mark, it is seldom used between cells.
    usual = "." if reading.grid.delimiter == "," else None
    if proofs["."].any() and proofs[","].any():
        first = min(proofs, key=lambda mark: proofs[mark].argmax())
        return max((first, OTHER_MARK[first]), key=lambda mark: proofs[mark].sum())
    proven = next((mark for mark in ".," if proofs[mark].any()), None)
    if kind == "money" and proven == "," and proofs[","].sum() == 1 and kept.sum() > 1:
        mistyped = proofs[","] & matches(
            numbers.digits, r"^[1-9]\d*,\d+$" if usual and kept.sum() > 2 else r"^[1-9]\d*,\d{4,}$"
        )
        reading.refuse_where(name, mistyped, f"is the only number here with a decimal comma. {_REMEDY}")
    if not in_doubt.any():
        return proven or "."
    if kind == "whole":
        return "," if doubtful["."].any() else "."
    witnesses = [numbers] if proven else [each for each in columns.values() if each is not numbers]
    shown = [mark for mark in ".," if any((each.proving(mark) & kept).any() for each in witnesses)]
    mark = shown[0] if len(shown) == 1 else usual
    if mark is None:
        reading.refuse_cell(int(in_doubt.argmax()), reading.places[name], f"could be thousands or decimals. {_REMEDY}")
    if mark != usual and not _is_shown_well(mark, columns, doubtful, kind, kept):
        if not proven and usual:
            return usual
        odd = int((proofs[mark] if proven else in_doubt).argmax())
        example = reading.text(name)[int(in_doubt.argmax())]
        problem = (
            f"is the only number that would settle whether '{example}' is thousands or decimals"
            if proven
            else "could be thousands or decimals"
        )
        reading.refuse_cell(odd, reading.places[name], f"{problem}. {_REMEDY}")
    if kind == "money" and doubtful[mark].any():
        _question_three_decimals(reading, name, numbers, mark, proofs[mark])
    return mark


def _is_shown_well(
    mark: str, columns: Mapping[str, Numbers], doubtful: Mapping[str, Bools], kind: str, kept: Bools
) -> bool:
    proofs = sum(int((each.proving(mark) & kept).sum()) for each in columns.values())
    if as_decimals := int(doubtful[mark].sum()):
        # Three decimals are ordinary in a rate, and rare in money.
        return kind != "money" or proofs > as_decimals
    # No slip of the finger gives 1,250,000 or 1,250.50.
    grouped = any((each.proving(mark) & kept & _is_grouped(each, mark)).any() for each in columns.values())
    return grouped or proofs >= min(2, int(doubtful[OTHER_MARK[mark]].sum()))


def _is_grouped(numbers: Numbers, decimal_mark: str) -> Bools:
    grouped: Bools = matches(numbers.digits, f"[{OTHER_MARK[decimal_mark]}]") & ~numbers.exact
    return grouped


def _question_three_decimals(reading: Reading, name: str, numbers: Numbers, mark: str, proofs: Bools) -> None:
    """180.000 among 250,000 and 620,000 is a slip, or another country's thousands."""
    three = numbers.ambiguous[mark] & reading.kept & ~numbers.having(lambda affix: affix.units.power)
    as_fine = proofs & matches(numbers.digits, rf"[{mark}]\d{{3}}")
    if not three.any() or as_fine.any():
        return
    if (_is_grouped(numbers, mark) & reading.kept).any():
        reading.refuse_where(name, three, f"has three decimals, where others have thousands. {_REMEDY}")
    if reading.table.scale == 1:
        example = reading.text(name)[int(np.argmax(three))]
        reading.warn_at(three, f"'{example}' is read with three decimals. If they are thousands, set `decimal`.")

"""Leaves out totals and subtotals. A label alone does not make one, since a firm may be called Total Something."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from eventsim.inputs.tables import names, selection
from eventsim.inputs.tables.grid import filled, matches
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import NUMERIC, Reading
from eventsim.inputs.tables.sums import Amounts, Sums, rows_added, with_amounts
from eventsim.kernel.batches import Bools, Ints

_TOTAL = (
    r"(?:grand|sub|sous|running)?[- ]?(?:totals?|totale|totaal|totalt|totaux)|sums?|summe|somme|suma|soma|summa|gesamt"
    r"(?:summe|ergebnis)?|insgesamt|zwischensumme|razem|celkem|итого|всего|ytd|s/t|"
    r"sub-?tot|ttl|(?:carried|brought) forward|[bc]/f"
)
_WHOLE = r"all|overall|aggregate|combined|(?:whole )?(?:market|account|book)|portfolio|industry|group|consolidated|tot"
_STATISTIC = r"average|avg|mean|median|count|maximum|minimum|aal|std\.? ?dev|standard deviation"
_WEAKER = rf"{_WHOLE}|{_STATISTIC}|max|min|of which|thereof|davon"
_NO_ROW = re.compile(rf"(?i)\W*(?:(?:{_STATISTIC})\W*|(?:of which|thereof|davon)\b.*)")
_LABEL = rf"(?i)(?:^|[^\pL])(?:{_TOTAL})(?:$|[^\pL])|^(?:{_WEAKER})\b|^Σ$|[合総小总]計|[合小总]计"
_BARE = re.compile(
    rf"(?i)\W*(?:(?:\d{{4}}|q\d|year|annual)\W+)?(?:{_TOTAL}|[合総小总][計计])(?:\W+(?:\d{{4}}|général|general|amount))?\W*"
)
_ENDS_AS_A_LABEL = re.compile(rf"(?i)(?:^|\W)(?:{_TOTAL}|[合総小总][計计])\W*$")
_NEVER_A_NAME = re.compile(r"(?i)grand|totals|sub|sous|zwischen|forward|général|gesamt|\d{4}|:$")
_A_NAME = re.compile(
    r"(?i).*\btotal (?:loss|write|theft|disab|destr)\w*(?<!losses)(?: .*)?|"
    r"(?:total|sum|all)\b.*\b(?:re|ltd|limited|plc|inc|corp|co|llc|ag|se|s\.?a|n\.?v|gmbh|mutual|energies)\.?"
)
_NAME_OR_TOTAL = "If it is a total, call it Subtotal. If not, name it in `not_totals`"


def leave_out_totals(reading: Reading, numbers: Mapping[str, Numbers], real_names: Collection[str]) -> list[str]:
    """Gives the labels of those that, but for adding up, could have been rows with a name."""
    lacking = _lacking(reading, numbers)
    some_amount = np.any([numbers[name].is_number for name in reading.of_kind(*NUMERIC)], axis=0)
    of_codes = [place for name, place in reading.places.items() if reading.wanted[name].codes]
    # Without a figure, "All amounts in thousands" is a note.
    labels = {
        at: place
        for at, place in _labels(reading, real_names).items()
        if (some_amount[at] or _BARE.fullmatch(reading.grid.columns[place].text[at]))
        and (lacking[at] or not (reading.is_standard or place in of_codes))
    }
    unnamed = lacking if reading.is_standard else lacking | _unnamed(reading)
    suspects = sorted({*labels, *reading.among_kept(unnamed & some_amount).tolist()})
    referenced = _with_references(reading, suspects)
    columns = [_column(reading, name, numbers) for name in reading.of_kind("money") if reading.wanted[name].adds_up]
    rows = np.array(suspects, np.int64)
    sure = np.array(
        [at in labels and (lacking[at] or _is_never_a_row(reading, at, labels[at])) for at in suspects], bool
    )
    texts = {at: reading.grid.columns[place].text[at] for at, place in labels.items()}
    bare = np.array([_BARE.fullmatch(texts.get(at, "")) is not None for at in suspects], bool)
    summed = rows_added(reading, columns, rows, sure | bare)
    # A label that also stands on rows that add up to nothing, such as the type of a loss, marks no total.
    ordinary = {
        texts[at]
        for at, count, certain in zip(suspects, summed, sure, strict=True)
        if at in texts and not (count or certain)
    }
    all_unnamed_add_up = all(count > 1 for at, count in zip(suspects, summed, strict=True) if at not in texts)
    named = [reading.places[name] for name in reading.of_kind("text")]
    found: dict[str, list[int]] = {}
    doubtful_names = []
    last_row = max(reading.among_kept(some_amount)[-1:], default=0)
    for at, count, certain in zip(suspects, summed, sure, strict=True):
        label = texts.get(at)
        if at in referenced and not certain and (label is None or count < 2):
            continue
        if certain:
            if not (count or lacking[at] or _NEVER_A_NAME.search(label or "")) and label == "Total" and at < last_row:
                reading.refuse_cell(
                    at, labels[at], f"may be a name, since it is not the sum of other rows. {_NAME_OR_TOTAL}"
                )
            found.setdefault("adds up" if count or not columns else "stale", []).append(at)
        elif label is None:
            found.setdefault("unlabelled", []).extend([at] * int(count > 1 and (lacking[at] or all_unnamed_add_up)))
        elif (
            label not in ordinary
            and (count > 1 or (count and _BARE.fullmatch(label)))
            and (labels[at] in (0, *named) or _BARE.fullmatch(label) or re.fullmatch(f"(?i){_WHOLE}", label))
        ):
            if labels[at] in named and not _ENDS_AS_A_LABEL.search(label):
                _refuse_if_by_chance(reading, columns, at, labels[at], rows[summed > 0])
            found.setdefault("adds up", []).append(at)
            doubtful_names += [label] * (labels[at] in named)
        elif labels[at] in (0, *named):
            found.setdefault("kept", []).append(at)
    _report(reading, found, texts, columns)
    return doubtful_names


def _refuse_if_by_chance(reading: Reading, columns: list[Amounts], at: int, place: int, totals: Ints) -> None:
    """What may be a name is left out only at the foot, or as the very sum of the rows above it."""
    parts = with_amounts(reading, columns)
    parts[[*totals, at]] = False
    if parts[at + 1 :].any() and Sums(reading, columns, np.array([at]), parts, strictly=True).rows_added()[0] < 2:
        reading.refuse_cell(at, place, f"may be a name, or a total of other rows. {_NAME_OR_TOTAL}")


def _report(reading: Reading, found: Mapping[str, list[int]], texts: Mapping[int, str], columns: list[Amounts]) -> None:
    for kind, reason in (
        ("adds up", "a total of other rows ('{}')"),
        ("stale", "labelled as a total or summary ('{}'), though it is not the sum of the rows here"),
        ("unlabelled", "a total of other rows, without a label"),
    ):
        if rows := found.get(kind):
            reading.leave_out(rows, reason.format(texts.get(rows[0], "")[:40]), warn=True)
    if not columns or reading.is_standard:
        return
    values = np.nan_to_num(np.where(reading.kept, columns[0].values, 0))
    if large := [at for at in found.get("kept", ()) if values[at] >= values.max() > 0 and reading.kept.sum() > 2]:
        reading.warn_at(
            large,
            f"'{texts[large[0]]}' is read as a row, since it is not the sum of others. If it is a total, correct it.",
        )
    elif reading.kept.sum() > 2 and values.any():
        last = np.flatnonzero(reading.kept)[-1]
        halves = ((np.nan_to_num(each.values[last]), np.nansum(each.values[reading.kept]) / 2) for each in columns)
        if all(np.isclose(own, half, rtol=1e-9) for own, half in halves):
            reading.warn_at(
                [last], "is the sum of the rows above, and is read as a row. If it is a total, label it so."
            )


def _column(reading: Reading, name: str, numbers: Mapping[str, Numbers]) -> Amounts:
    leanings = (each.leaning_to_comma() for each in (numbers[name], *numbers.values()))
    mark = reading.table.decimal or ("," if next(filter(None, leanings), 0) > 0 else ".")
    return Amounts(numbers[name].values(mark), numbers[name], mark)


def _labels(reading: Reading, real_names: Collection[str]) -> dict[int, int]:
    """For each row with a word for a total, the column that has it: a bare one, if there is one."""
    real = set(names.key_of(pl.Series([*real_names, *(reading.table.not_totals or ())], dtype=pl.String)))
    found: dict[int, int] = {}
    labelled = reading.grid.words_matching(_LABEL)
    for place in np.flatnonzero(labelled.any(axis=1)).tolist():
        rows = reading.among_kept(labelled[place])
        cells = reading.grid.columns[place].text.gather(rows)
        for at, cell, key in zip(rows.tolist(), cells, names.key_of(cells), strict=True):
            if (
                key not in real
                and not _A_NAME.fullmatch(cell)
                and len(cell) < 60
                and (at not in found or _BARE.fullmatch(cell))
            ):
                found[at] = place
    return found


def _lacking(reading: Reading, numbers: Mapping[str, Numbers]) -> Bools:
    """The rows that lack a name, a date or a year, and so cannot be read as they stand."""
    lacking = np.zeros(len(reading.kept), bool)
    for name in reading.of_kind("text", "date", "whole"):
        column = reading.wanted[name]
        if column.kind == "whole":
            lacking |= ~(numbers[name].is_number | (numbers[name].blank & column.blanks))
        elif column.kind == "date":
            cells = reading.grid.columns[reading.places[name]]
            lacking |= ~matches(cells.text, r"\d") | cells.words_matching(_LABEL)
        elif not column.blanks:
            lacking |= ~filled(reading.text(name))
    return lacking


def _unnamed(reading: Reading) -> Bools:
    """The rows that leave a first column of references blank, if they are at most half."""
    first = reading.grid.columns[0].text
    blank = ~filled(first) & reading.kept
    for name in reading.of_kind("whole"):  # a year's subtotal may have that year for its label
        blank |= (first == reading.text(name)).to_numpy() & reading.kept & matches(first, r"^\d{4}$")
    is_read = 0 in (*reading.places.values(), *selection.places_filtered_on(reading))
    if is_read or not 0 < 2 * blank.sum() <= reading.kept.sum():
        return np.zeros_like(blank)
    return blank & first.filter(reading.kept & ~blank).head(1000).is_unique().all()


def _with_references(reading: Reading, rows: list[int]) -> set[int]:
    """Those whose first cell is a reference of their own, such as C17 after C16."""
    first = reading.grid.columns[0].text
    if not rows or 0 in reading.places.values():
        return set()
    later = np.array([at for at in rows if at], np.int64)
    own, above = first.gather(later), first.gather(later - 1)
    alike = own.str.replace_all(r"\d+", "0") == above.str.replace_all(r"\d+", "0")
    return set(later[(alike & (own != above) & own.str.contains(r"\d")).to_numpy()].tolist())


def _is_never_a_row(reading: Reading, at: int, place: int) -> bool:
    label = reading.grid.columns[place].text[at]
    column = next((reading.wanted[name] for name, each in reading.places.items() if each == place), None)
    if column is not None and column.kind in NUMERIC:
        return True
    if not _BARE.fullmatch(label):
        return _NO_ROW.fullmatch(label) is not None and (place == 0 or column is not None)
    may_be_a_name = column is not None and column.names in ("firm", "insured", "risk")
    return bool(_NEVER_A_NAME.search(label)) or (not may_be_a_name and (place == 0 or column is not None))

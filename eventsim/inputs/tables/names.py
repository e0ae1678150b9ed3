"""Names and ids. Those that differ only in case or spacing are one, across all the tables of a scenario."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import polars as pl

from eventsim.inputs.tables.grid import filled, matches
from eventsim.inputs.tables.numbers import DASH, NO_VALUE
from eventsim.inputs.tables.reading import Reading

_NO_EVENT = (
    r"(?i)^(?:no|n|nil|[?.x]+|tb[acd]|unknown|pending|unassigned|other|blank|empty|false|attritional|individual|single|standalone"
    r"|(?:no|non|not an?)[-_ ]?(?:event|cat|catastrophe)|k\.a\.?|keine?|aucun)$"
)
_NO_CODE = r"^(?:|[nN]/[aA]|NULL|null|NaN|nan|<NA>)$"  # as Oasis reads them


def _is_plain(text: pl.Series) -> bool:
    """Whether it is all ASCII, without a space or a backquote. Then most of the tidying can be skipped."""
    return not text.str.contains("[^!-_a-~]").any()


def key_of(text: pl.Series) -> pl.Series:
    if _is_plain(text):
        return text.str.to_lowercase()
    text = text.str.replace_all(r"[\x{2018}\x{2019}`\x{b4}]", "'").str.replace_all(r"[\x{2010}-\x{2015}]", "-")
    return text.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\s\x{200b}-\x{200f}\x{feff}]+", "")


def tidied(text: pl.Series) -> pl.Series:
    """Spreadsheets and data frames turn the name 17 into the number 17.0."""
    if not _is_plain(text):
        text = text.str.replace_all("\xa0", " ", literal=True)
        text = text.str.replace_all(r"[\x{200b}\x{200e}\x{200f}\x{feff}]", "").str.normalize("NFC")
    return text.str.replace(r"^(\d+)\.0$", "${1}") if text.str.ends_with(".0").any() else text


def is_placeholder(text: pl.Series) -> pl.Series:
    return (text == "") | text.str.contains(NO_VALUE) | text.str.contains(DASH)


class Spellings:
    """For each sort of name, those met so far. The first spelling of each is the one that is kept."""

    def __init__(self, in_scenario: Mapping[str, Iterable[str]]) -> None:
        self._known = {sort: pl.Series(list(names), dtype=pl.String) for sort, names in in_scenario.items()}

    def known(self, sort: str) -> pl.Series:
        return self._known.get(sort, pl.Series(dtype=pl.String))

    def unified(self, reading: Reading, name: str, distinct: pl.Series) -> pl.Series:
        """For each of a column's different names, the spelling to use."""
        sort = reading.wanted[name].names or f"{reading.origin} {name}"
        known = self.known(sort)
        met = pl.DataFrame({"name": pl.concat([known, distinct.rename(known.name)])})
        keys = key_of(met["name"])
        if not len(known) and (keys.equals(met["name"]) or keys.n_unique() == len(keys)):  # the usual case, and quick
            self._known[sort] = met["name"].rename(known.name)
            _warn_of_lookalikes(reading, name, met["name"], keys, 0)
            return distinct
        met = met.with_columns(key=keys).with_columns(first=pl.first("name").over("key")).slice(len(known))
        met = met.with_columns(first=pl.when(pl.col("name").is_in(known.implode())).then("name").otherwise("first"))
        if len(changed := met.filter(pl.col("name") != pl.col("first"))):
            examples = ", ".join(
                f"'{other}' as '{first}'" for other, first in changed.select("name", "first").head(3).rows()
            )
            more = f", and {len(changed) - 3:,} more" * (len(changed) > 3)
            reading.warn(
                f"in '{reading.header(name)}', names that differ only in case or spacing are read as the same: "
                f"{examples}{more}."
            )
        self._known[sort] = everyone = pl.concat([known, met["first"].rename(known.name)]).unique(maintain_order=True)
        _warn_of_lookalikes(reading, name, everyone, key_of(everyone), len(known.unique()))
        return met["first"]


def _warn_of_lookalikes(reading: Reading, name: str, names: pl.Series, keys: pl.Series, first_new: int) -> None:
    if not first_new and not keys.str.contains(r"(?:^|\D)0\d|[.,'\-_/&*†‡](?:\D|$)").any():
        return
    bare = keys.str.replace_all(r"(^|\D)0+(\d)", "${1}${2}").str.replace_all(r"[.,'\-_/&*†‡]+(\D|$)", "${1}")
    if len(later := np.flatnonzero(~bare.is_first_distinct().to_numpy()[first_new:])):
        one, other = names.filter(bare == bare[int(later[0]) + first_new]).head(2)
        reading.warn(
            f"in '{reading.header(name)}', '{one}' and '{other}' differ only by leading zeros or punctuation, and "
            "count as two. If they are the same, spell them alike."
        )


def typed(reading: Reading, name: str, spellings: Spellings) -> pl.Series:
    """With "" for a blank, and for the rows that are left out."""
    column, text = reading.wanted[name], reading.text(name)
    _, cells = reading.numbered(text if reading.kept.all() else text.filter(reading.kept))
    names = tidied(cells)
    _refuse_rounded(reading, name, cells)
    absent = matches(names, _NO_CODE) if column.codes else is_placeholder(names).to_numpy()
    if not column.blanks:
        # NA is Namibia, and North America.
        reading.refuse_where(
            name, _among(text, cells.filter(absent & (names != "NA").to_numpy())), f"gives no value. {column.if_blank}"
        )
        absent = np.zeros(len(names), bool)
    elif column.names in ("event", "claim"):
        absent = absent | matches(names, _NO_EVENT)
    if len(worded := names.filter(absent & filled(names))):
        reading.remark(name, f"{', '.join(map(repr, worded.head(5)))} read as blank")
    present = np.flatnonzero(~absent)
    distinct = names.gather(present)
    distinct = distinct if names.equals(cells) else distinct.unique(maintain_order=True)
    if (encoding := reading.grid.guessed_encoding) and len(
        accented := distinct.filter(matches(distinct, r"[^\x00-\x7f]"))
    ):
        reading.warn(
            f"is not Unicode, and was read as {encoding}, giving '{accented[0]}'. If that is wrong, set `encoding`."
        )
    if (unified := spellings.unified(reading, name, distinct)) is distinct:
        spelt = names.zip_with(pl.Series(~absent), pl.Series([""]))
    else:
        spelt = names.replace_strict(distinct, unified, default="", return_dtype=pl.String)
    changed = spelt != cells
    return text.replace(cells.filter(changed), spelt.filter(changed)) if changed.any() else text


def _refuse_rounded(reading: Reading, name: str, distinct: pl.Series) -> None:
    """Two long ids that were held as numbers may have become one."""
    column = reading.grid.columns[reading.places[name]]
    rounded = _among(column.text, distinct.filter(matches(distinct, r"^\d(?:[.,]\d+)?[eE]\+\d\d$")))
    if column.holds_as_numbers is not None and column.exact_below < math.inf:
        sizes = column.text.cast(pl.Float64, strict=False).fill_null(0).abs().to_numpy()
        rounded = rounded | (column.holds_as_numbers & (sizes >= column.exact_below))
    reading.refuse_where(
        name, rounded, "is an id that was rounded, because it was stored as a number. Export it as text"
    )
    long = distinct.filter(matches(distinct, r"^[1-9]\d{15,}$"))
    if len(long) > 1 and matches(long, r"^\d{15}0+$").all():
        reading.warn(
            f"in '{reading.header(name)}', every long id has only zeros after its 15th digit, as Excel leaves it. "
            "Ids that differed there now count as one, so export the column as text."
        )


def _among(text: pl.Series, cells: pl.Series) -> np.ndarray:
    return text.is_in(cells.implode()).to_numpy() if len(cells) else np.zeros(len(text), bool)

"""Takes a column of numbers apart, as people type them: with signs, currencies, scale words and either decimal mark."""

import functools
import re
from collections.abc import Callable

import attrs
import numpy as np
import polars as pl

from eventsim.inputs.tables import units
from eventsim.inputs.tables.grid import Cells, filled, matches
from eventsim.inputs.tables.units import Units
from eventsim.kernel.batches import Bools, Floats, Ints

NO_VALUE = r"(?i)^(?:n/?a|n\.a\.?|nan|nat|null|none|\\N|<na>|\(blank\)|\(null\)|not applicable)$"
DASH = r"^[-\x{2010}-\x{2015}\x{2212}]{1,3}$"
_UNLIMITED = r"(?i)^\+?(?:inf|infinity|unlimited|unltd\.?|no limit|∞)$"
_PARTS = r"^(?<before>\D*\pL\.?[^\d\pL.,]*|[^\d.,]*)(?<digits>[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?)(?<after>\D*)$"
_ACCOUNTING_ZERO = r"(?i)^(?<before>[^\d-]{0,4}?)\s*(?:-{1,3}|nil)\s*(?<after>[^\d-]{0,4})$"
_SIMPLE = r"^[0-9]+(?:\.[0-9]+)?$"
_MOST_AFFIXES = 1000
OTHER_MARK = {".": ",", ",": "."}


def _shape(decimal_mark: str) -> str:
    groups = (
        rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
        for mark in (f"[{OTHER_MARK[decimal_mark]}]", "'", " ")
    )
    fraction = rf"(?:[{decimal_mark}]\d*)?"
    return rf"(?-u)^(?:\d*{fraction}(?:[eE][-+]?\d+)?|(?:{'|'.join(groups)}){fraction})$"


@attrs.frozen
class Affix:
    """What stands before and after a number's digits."""

    negative: bool = False
    units: Units = Units()

    @staticmethod
    def of(before: str, after: str) -> "Affix | None":
        after = re.sub(r"^[.,]-{1,2}|^\.$", "", after)
        around = f"{before} {after}"
        brackets = "(" in before and ")" in after
        minuses = before.count("-") + after.endswith("-")
        rest = re.sub(r"[-+()]", " ", around)
        found = units.only_units(rest)
        if found is None or around.count("(") + around.count(")") != 2 * brackets or around.count("-") != minuses:
            return None
        strange = re.search(r"[^\w\s.%$£€¥₹₩₽₺₪฿₫₴₦]|\b(?:in|en|of)\b", rest) or "+" in after or minuses > 1
        return None if strange or (found.percent and found.power) else Affix(brackets or bool(minuses), found)


@attrs.frozen(eq=False, slots=False)
class Numbers:
    """A column taken apart, but for the meaning of its points and commas.

    digits: Empty where a cell is no number.
    affixes: The different ones, of which `affix_of` gives each cell's.
    are_simple: Whether all have only digits and at most one point, which spares most of the work.
    """

    digits: pl.Series
    affixes: list[Affix]
    affix_of: Ints
    exact: Bools
    blank: Bools
    unlimited: Bools
    dash: Bools
    are_simple: bool

    @staticmethod
    def of(cells: Cells) -> "Numbers":
        text = cells.text
        exact = np.zeros(len(text), bool) if cells.holds_as_numbers is None else cells.holds_as_numbers
        blank, unlimited, dash = ~filled(text), np.zeros(len(text), bool), np.zeros(len(text), bool)
        affixes, affix_of = [Affix()], np.zeros(len(text), np.int16)
        is_simple = matches(text, _SIMPLE)
        dressed = np.flatnonzero(~blank & ~is_simple)
        dressed = dressed[~matches(text.gather(dressed), r"(?-u)^[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?$")]
        if len(dressed):
            some = text.gather(dressed).str.replace_all(r"\p{No}", "*").str.normalize("NFKC")  # a footnote's ¹ is no 1
            some = some.str.replace_all(r"[\x{2010}-\x{2015}\x{2212}]", "-").str.replace_all(r"[\x{2019}\x{2bc}]", "'")
            some = some.str.replace_all(r"[\x{200b}\x{200e}\x{200f}\x{61c}]|^'", "")
            blank[dressed], unlimited[dressed] = matches(some, NO_VALUE), matches(some, _UNLIMITED)
            dash[dressed] = matches(some, _ACCOUNTING_ZERO)
            parts = some.str.replace(_ACCOUNTING_ZERO, "${before}0${after}").str.extract_groups(_PARTS).struct.unnest()
            counted = (
                parts.select("before", "after").drop_nulls().group_by("before", "after", maintain_order=True).len()
            )
            pairs = counted.filter(pl.col("len").rank("ordinal", descending=True) <= _MOST_AFFIXES).drop("len")
            understood = {pair: affix for pair in pairs.rows() if (affix := Affix.of(*pair))}
            affixes += understood.values()
            numbered = pl.DataFrame(list(understood), {"before": pl.String, "after": pl.String}, orient="row")
            parts = parts.join(numbered.with_row_index("affix", 1), ["before", "after"], "left", maintain_order="left")
            affix_of[dressed] = parts["affix"].fill_null(0).to_numpy()
            digits = parts.select(pl.when(pl.col("affix").is_not_null()).then("digits").otherwise(pl.lit("")))
            text = text.clone().scatter(dressed, digits.to_series())
        return Numbers(text, affixes, affix_of, exact, blank, unlimited, dash, bool((is_simple | blank).all()))  # type: ignore[arg-type]

    def having(self, test: Callable[[Affix], object]) -> Bools:
        return np.array([bool(test(affix)) for affix in self.affixes])[self.affix_of]

    @functools.cached_property
    def fits(self) -> dict[str, Bools]:
        """For each decimal mark, the cells that are numbers with it."""
        some = filled(self.digits)
        if self.are_simple:
            return {
                ".": some,
                ",": some & (self.exact | matches(self.digits, r"^(?:[0-9]+|[1-9][0-9]{0,2}\.[0-9]{3})$")),
            }
        return {mark: some & (self.exact | matches(self.digits, _shape(mark))) for mark in ".,"}

    @property
    def is_number(self) -> Bools:
        return self.fits["."] | self.fits[","]

    def proving(self, mark: str) -> Bools:
        return self.fits[mark] & ~self.fits[OTHER_MARK[mark]]

    @functools.cached_property
    def ambiguous(self) -> dict[str, Bools]:
        """For each mark, the cells such as 1,234, in which it may part either thousands or decimals."""
        both = self.fits["."] & self.fits[","] & ~self.exact
        found, some = {mark: both.copy() for mark in ".,"}, self.digits.filter(both)
        for mark, cells in found.items():
            cells[both] = some.str.contains(mark, literal=True).to_numpy()
        return found

    def plain(self, mark: str) -> pl.Series:
        """The digits with a point, and no separators."""
        digits = self.digits
        if mark == ",":
            changed = digits.str.replace_all(r"[.' ]", "").str.replace(",", ".", literal=True)
            return digits.zip_with(pl.Series(self.exact), changed)
        return (
            digits.str.replace_all(r"[,' ]", "")
            if not self.are_simple and digits.str.contains(r"[,' ]").any()
            else digits
        )

    def values(self, mark: str, bare_power: int = 0) -> Floats:
        """NaN for what is no number. A cell without a scale word or a % of its own takes `bare_power` of ten."""
        digits = self.plain(mark)
        powers = np.array([affix.units.power or (-2 if affix.units.percent else bare_power) for affix in self.affixes])
        if powers.any():  # as text, so that 12.3% is the very number that 0.123 is
            parts = digits.str.to_lowercase().str.split_exact("e", 1).struct.unnest().get_columns()
            exponents = parts[1].cast(pl.Int64, strict=False).fill_null(0) + pl.Series(powers[self.affix_of])
            digits = parts[0] + "e" + exponents.cast(pl.String)
        values = digits.cast(pl.Float64, strict=False).to_numpy(writable=True)
        values[~self.fits[mark]] = np.nan
        values[self.having(lambda affix: affix.negative)] *= -1
        values[self.unlimited] = np.inf
        return values

    def leaning_to_comma(self) -> int:
        """How many more cells need a decimal comma than need a point."""
        return int(self.proving(",").sum()) - int(self.proving(".").sum())

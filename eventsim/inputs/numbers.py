"""Reads numbers as people type them: with currency signs, thousands separators and either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import attrs

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"}
_CURRENCY = r"(?:[A-Z]{0,2}[$£€¥₹₩₽₺₪฿₫₴₦]|[A-Z]{3}|[Kk]r\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?|円|元)"
_SHAPE = re.compile(
    rf"(?P<open>\()?\s*(?P<sign>[-+])?\s*(?P<before>{_CURRENCY})?\s*(?P<inner>[-+(])?\s*"
    r"(?P<digits>[\d.,]*\d(?:[\d.,' ]*[\d.])?)(?P<exponent>[eE][-+]?\d+)?(?:[.,]-{1,2})?"
    rf"\s*(?P<after>{_CURRENCY})?\s*(?P<percent>%)?\s*(?P<close>[-)])?"
)
_PLAIN = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"\d+|[1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d{2})+_\d{3}|")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SCALE_WORDS = {"MIO", "MLN", "MIL", "BLN", "TSD", "MRD"}


@attrs.frozen
class Typed:
    """A number taken apart, but for the meaning of its points and commas."""

    digits: str
    exponent: str = ""
    negative: bool = False
    percent: bool = False
    currency: str | None = None

    @property
    def ambiguous(self) -> bool:
        """As 1,234 is."""
        return not self.exponent and _AMBIGUOUS.fullmatch(self.digits) is not None

    @property
    def decimal_mark(self) -> str | None:
        """The mark that this number alone proves to be the decimal one."""
        marks = [each for each in self.digits if each in ".,"]
        if not marks or self.ambiguous:
            return None
        return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]

    def value(self, decimal_mark: str) -> float:
        whole, _, fraction = self.digits.partition(decimal_mark)
        groups = re.sub(r"[.,' ]", "_", whole)
        if not _GROUPED.fullmatch(groups) or not (fraction.isdigit() or not fraction):
            raise ValueError(self.digits)
        number = Decimal(f"{groups.replace('_', '') or 0}.{fraction or 0}{self.exponent}")
        return float(number.scaleb(-2 * self.percent)) * (-1 if self.negative else 1)


def take_apart(cell: Any) -> Typed | float:
    """A float where nothing is in doubt, and NaN for a blank. Raises ValueError for what is no number."""
    if not isinstance(cell, str):
        if isinstance(cell, bool) or not isinstance(cell, int | float | Decimal | None):
            raise ValueError(cell)
        return math.nan if cell is None else float(cell)
    if _PLAIN.fullmatch(cell):
        digits, _, exponent = cell.removeprefix("-").lower().partition("e")
        return Typed(digits, exponent and f"e{exponent}", cell[0] == "-") if "." in cell else float(cell)
    text = clean(unicodedata.normalize("NFKC", cell)).replace("\u2212", "-").replace("\u2019", "'")
    if text.casefold() in _MISSING:
        return math.nan
    if text.casefold() in ("inf", "infinity", "unlimited"):
        return math.inf
    match = _SHAPE.fullmatch(text)
    if match is None or ("(" in text) != (")" in text) or match["after"] in _SCALE_WORDS:
        raise ValueError(cell)
    negative = bool({match["open"], match["sign"], match["inner"], match["close"]} & {"(", "-"})
    return Typed(
        match["digits"], match["exponent"] or "", negative, bool(match["percent"]), match["before"] or match["after"]
    )


def clean(text: str) -> str:
    """Without invisible marks, or the wrapping that keeps a spreadsheet from converting a value."""
    text = re.sub("[\u200b\u200e\u200f\ufeff]", "", text).strip()
    return match[1] if (match := re.fullmatch(r'="(.*)"', text)) else text


def decimal_marks(numbers: Iterable[Typed | float]) -> set[str]:
    return {mark for each in numbers if isinstance(each, Typed) and (mark := each.decimal_mark)}

"""A sheet's marks, in the one form that every kind of workbook is brought to."""

import datetime
import re
from collections.abc import Iterator
from xml.etree import ElementTree

import attrs

from eventsim.inputs.tables import units
from eventsim.inputs.tables.grid import DAY_ZERO

Place = tuple[int, int]
"""A row and a column, from 0."""

UNCOMPUTED = "#UNCOMPUTED!"
"""Stands for a formula that was saved without its value."""
DAY_ZERO_OF_1904 = datetime.date(1904, 1, 1)


@attrs.frozen
class Format:
    """`sign` is % or a currency. With `is_fraction` the cell holds 0.15 and shows 15%."""

    sign: str = ""
    is_fraction: bool = False
    shows_scaled: bool = False

    @staticmethod
    def of(code: str) -> "Format | None":
        """None for a format that says nothing about the number's meaning."""
        code = re.sub(r"[_*].", "", code.split(";")[0])
        code = re.sub(r"\[\$\$-(\w+)\]", lambda dollar: f"[${_DOLLARS.get(dollar[1].upper(), '$')}]", code)
        literals = "".join(a or b or c for a, b, c in re.findall(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)', code))
        bare = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", code)
        if "%" in bare:
            return Format("%", is_fraction=True)
        shown = units.only_units(literals + re.sub(r"[\x00-#%-\x7f]", "", bare)) or units.Units()
        scaled = re.search(r"[#0],+(?![#0,])", bare) is not None
        scale = f"{' ' * bool(shown.currency)}{_WORDS[shown.power]}" if shown.power in _WORDS and not scaled else ""
        found = Format("%" if shown.percent else (shown.currency or "") + scale, shows_scaled=scaled)
        return found if found != Format() else None


_DOLLARS = {"1009": "CAD", "C0C": "CAD", "C09": "AUD", "1409": "NZD", "4809": "SGD", "80A": "MXN"}  # by locale
_WORDS = {3: "k", 6: "m", 9: "bn"}


@attrs.define
class Marks:
    errors: dict[Place, str] = attrs.field(factory=dict)
    formats: dict[Place, Format] = attrs.field(factory=dict)
    merged: list[tuple[Place, Place]] = attrs.field(factory=list)
    hidden_rows: list[int] = attrs.field(factory=list)
    hidden_columns: set[int] = attrs.field(factory=set)
    day_zero: datetime.date = DAY_ZERO


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def elements(root: ElementTree.Element, tag: str) -> Iterator[ElementTree.Element]:
    return root.iterfind(f".//{{*}}{tag}")

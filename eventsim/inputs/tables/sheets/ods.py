"""The marks of a sheet in OpenDocument."""

import datetime
import re
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from eventsim.inputs.tables.sheets.marks import UNCOMPUTED, Format, Marks, attributes, elements, local

_HIDDEN = ("collapse", "filter")


def marks_of(book: zipfile.ZipFile, sheet: str) -> Marks:
    roots = [
        ElementTree.fromstring(book.read(name)) for name in ("content.xml", "styles.xml") if name in book.namelist()
    ]
    marks, codes = Marks(), _format_codes(roots)
    for setting in map(attributes, elements(roots[0], "null-date")):
        marks.day_zero = datetime.date.fromisoformat(setting.get("date-value", str(marks.day_zero))[:10])
    table = next(table for table in elements(roots[0], "table") if attributes(table).get("name") == sheet)
    usual_styles: dict[int, str] = {}
    for columns, column in _placed(elements(table, "table-column"), "columns"):
        said = attributes(column)
        marks.hidden_columns.update(columns if said.get("visibility") in _HIDDEN else ())
        usual_styles |= dict.fromkeys(columns, said.get("default-cell-style-name", ""))
    for rows, line in _placed(elements(table, "table-row"), "rows"):
        for columns, cell in _placed(line, "columns"):
            said = attributes(cell)
            if len(cell) or said.keys() & {"formula", "value"}:
                code = codes.get(said.get("style-name") or usual_styles.get(columns[0], ""), "")
                _mark(marks, rows, columns, cell, code)
                marks.hidden_rows += rows if attributes(line).get("visibility") in _HIDDEN else ()
    return marks


def _placed(some: Iterable[Element], way: str) -> Iterator[tuple[range, Element]]:
    """One element may stand for several rows or columns."""
    at = 0
    for element in some:
        yield range(at, at := at + int(attributes(element).get(f"number-{way}-repeated", 1))), element


def _mark(marks: Marks, rows: range, columns: range, cell: Element, code: str) -> None:
    said, shown = attributes(cell), "".join(text for part in cell.iterfind("{*}p") for text in part.itertext())
    kinds = {value for name, value in cell.attrib.items() if local(name) == "value-type"}
    places = [(row, column) for row in rows for column in columns]
    spans = (int(said.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
    if (last := (rows[0] + next(spans), columns[0] + next(spans))) != places[0]:
        marks.merged.append((places[0], last))
    has_value = shown or any(name.endswith("value") for name in said)
    if "error" in kinds or ("formula" in said and re.match(r"#\S+$|Err:\d", shown)):
        marks.errors |= dict.fromkeys(places, shown or "#VALUE!")
    elif "formula" in said and not has_value and not (len(cell) and kinds <= {"string"}):  # that is an empty text
        marks.errors |= dict.fromkeys(places, UNCOMPUTED)
    elif "percentage" in kinds:
        marks.formats |= dict.fromkeys(places, Format("%", is_fraction=True))
    elif "value" in said:
        sign = said.get("currency") or re.sub(r"[^%$£€¥]", "", shown)
        if found := Format.of(code) or Format.of(f'"{sign}"0'):
            marks.formats |= dict.fromkeys(places, found)


def _format_codes(roots: list[Element]) -> dict[str, str]:
    """By the name of a cell's style, its number format as Excel would write it."""
    formats = {
        attributes(style)["name"]: "".join(map(_code, style)).replace('"%"', "%" if kind == "percentage" else '"%"')
        for root in roots
        for kind in ("number", "currency", "percentage")
        for style in elements(root, f"{kind}-style")
    }
    styles = (attributes(style) for root in roots for style in elements(root, "style"))
    return {each["name"]: formats.get(each.get("data-style-name", ""), "") for each in styles if "name" in each}


def _code(part: Element) -> str:
    if local(part.tag) == "number":
        return "0" + "," * (float(attributes(part).get("display-factor", 1)) > 1)
    return f'"{part.text.strip(" -()")}"' if local(part.tag) in ("text", "currency-symbol") and part.text else ""

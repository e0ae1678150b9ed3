"""The marks of a sheet in Excel's XML."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from eventsim.inputs.tables.sheets.marks import (
    DAY_ZERO_OF_1904,
    UNCOMPUTED,
    Format,
    Marks,
    Place,
    attributes,
    elements,
    local,
)

_PERCENT_FORMATS = {9: "0%", 10: "0.00%"}


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def _formats(book: zipfile.ZipFile) -> dict[str, Format]:
    """By the number of a cell's style."""
    if "xl/styles.xml" not in book.namelist():
        return {}
    styles = ElementTree.fromstring(book.read("xl/styles.xml"))
    own = {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = [
        (_PERCENT_FORMATS | own).get(int(each.get("numFmtId", 0)), "") for each in styles.iterfind("{*}cellXfs/{*}xf")
    ]
    return {str(number): found for number, code in enumerate(codes) if (found := Format.of(code))}


def _sheet(book: zipfile.ZipFile, name: str) -> bytes:
    sheets = map(attributes, elements(ElementTree.fromstring(book.read("xl/workbook.xml")), "sheet"))
    key = next(sheet["id"] for sheet in sheets if sheet["name"] == name)
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.attrib["Id"] == key)
    return book.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def marks_of(book: zipfile.ZipFile, sheet: str) -> Marks:
    marks, formats, xml = Marks(), _formats(book), _sheet(book, sheet)
    settings = book.read("xl/workbook.xml")
    if re.search(rb"""date1904=["'][1t]""", settings):
        marks.day_zero = DAY_ZERO_OF_1904
    if not formats and not re.search(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|mergeCell""", xml):
        return marks
    row, results = -1, {}
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if local(element.tag) == "mergeCell":
            first, _, last = element.attrib["ref"].partition(":")
            marks.merged.append((_place(first), _place(last or first)))
        elif local(element.tag) == "col" and element.get("hidden") in ("1", "true"):
            marks.hidden_columns.update(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif local(element.tag) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            marks.hidden_rows += [row] * (element.get("hidden") in ("1", "true"))
            for cell in element:
                column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                parts = {local(part.tag): part.text for part in cell}
                if "f" in parts:
                    results[row, column] = parts.get("v")
                if cell.get("t") == "e":
                    marks.errors[row, column] = parts.get("v") or "#VALUE!"
                elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
                    marks.errors[row, column] = UNCOMPUTED
                elif found := formats.get(cell.get("s", "0")):
                    marks.formats[row, column] = found
            element.clear()
    # Some libraries give every formula the value 0, and ask the spreadsheet to work them out.
    if set(results.values()) == {"0"} and re.search(rb"""fullCalcOnLoad=["'][1t]""", settings):
        marks.errors |= dict.fromkeys(results, UNCOMPUTED)
    return marks

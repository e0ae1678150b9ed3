"""What a sheet shows that its values do not: errors, formats, merged cells, and what is hidden.

calamine, which reads the values, gives an error as a blank and knows no formats.
"""

import io
import zipfile

from eventsim.inputs.tables.sheets import ods, xls, xlsx
from eventsim.inputs.tables.sheets.marks import Marks


def marks_of(data: bytes, sheet: str) -> Marks | None:
    """None for a kind of workbook whose marks cannot be read."""
    if not data.startswith(b"PK"):
        return xls.marks_of(data, sheet)
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if "content.xml" in book.namelist():
            return ods.marks_of(book, sheet)
        return xlsx.marks_of(book, sheet) if "xl/workbook.xml" in book.namelist() else None

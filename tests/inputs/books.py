"""Writes one workbook as xlsx, xls or ods, to the file `t`."""

import datetime
import zipfile
from xml.sax.saxutils import escape

import attrs
import xlsxwriter
import xlwt

from tests.inputs.reading import Shown

FORMULA = object()
"""One that is saved without its value."""
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_FORMATS = {
    "#,##0,": '<number:number number:display-factor="1000"/>',
    '0 "EUR"': "<number:number/><number:text> EUR</number:text>",
    "[$USD] 0": "<number:currency-symbol>USD</number:currency-symbol><number:number/>",
}


@attrs.frozen
class Sheet:
    name: str
    rows: list
    hidden: bool = False
    hidden_columns: tuple = ()


def cells(sheet):
    for row, line in enumerate(sheet.rows):
        for column, cell in enumerate(line):
            shown = Shown(cell, "yyyy-mm-dd" if isinstance(cell, datetime.date) else "General")
            yield row, column, cell if isinstance(cell, Shown) else shown


def xlsx(*sheets, from_1904=False):
    with xlsxwriter.Workbook("t", {"date_1904": from_1904}) as book:
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            page.hide() if sheet.hidden else page.activate()
            for column in sheet.hidden_columns:
                page.set_column(column, column, None, None, {"hidden": True})
            for row, column, cell in cells(sheet):
                value = "=2*50" if cell.value is FORMULA else cell.value
                page.write(row, column, value, book.add_format({"num_format": cell.number_format}))


def xls(*sheets, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for sheet in sheets:
        page = book.add_sheet(sheet.name)
        page.visibility = int(sheet.hidden)
        for column in sheet.hidden_columns:
            page.col(column).hidden = True
        for row, column, cell in cells(sheet):
            value = xlwt.Formula("2*50") if cell.value is FORMULA else cell.value
            page.write(row, column, value, xlwt.easyxf(num_format_str=cell.number_format))
    book.save("t")


def _ods_cell(cell):
    if cell is FORMULA:
        return '<table:table-cell table:formula="of:=2*50"/>'
    if isinstance(cell, str):
        return f'<table:table-cell office:value-type="string"><text:p>{escape(cell)}</text:p></table:table-cell>'
    if isinstance(cell, datetime.date):
        return f'<table:table-cell office:value-type="date" office:date-value="{cell}"/>'
    style = f'table:style-name="c{list(_ODS_FORMATS).index(cell.number_format)}"' if isinstance(cell, Shown) else ""
    return f'<table:table-cell {style} office:value-type="float" office:value="{getattr(cell, "value", cell)}"/>'


def ods(*sheets, from_1904=False):
    styles = '<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>'
    for at, parts in enumerate(_ODS_FORMATS.values()):
        styles += f'<number:number-style style:name="n{at}">{parts}</number:number-style>'
        styles += f'<style:style style:name="c{at}" style:family="table-cell" style:data-style-name="n{at}"/>'
    body = '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
    body *= from_1904
    for sheet in sheets:
        body += f'<table:table table:name="{sheet.name}"' + ' table:style-name="hidden"' * sheet.hidden + ">"
        for column in range(len(sheet.rows[0])):
            body += "<table:table-column" + ' table:visibility="collapse"' * (column in sheet.hidden_columns) + "/>"
        body += "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in sheet.rows)
        body += "</table:table>"
    spaces = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
    declared = " ".join(f'xmlns:{prefix}="{_ODF}:{name}:1.0"' for prefix, name in spaces.items())
    with zipfile.ZipFile("t", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0"/>')
        book.writestr(
            "content.xml",
            f"<office:document-content {declared}><office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>",
        )

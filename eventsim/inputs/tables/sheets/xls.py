"""The marks of a sheet in Excel's old binary format."""

import io

from eventsim.inputs.tables.sheets.marks import DAY_ZERO_OF_1904, UNCOMPUTED, Format, Marks

# Where no spreadsheet saved the file, a formula's value is an empty text.
_NO_AUTHOR = ("", "None")


def marks_of(data: bytes, name: str) -> Marks | None:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO(), on_demand=True)
        sheet = book.sheet_by_name(name)
    except xlrd.XLRDError:
        return None
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = [Format.of(codes.get(style.format_key, "")) for style in book.xf_list]
    marks = Marks(
        merged=[((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells],
        hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
    )
    if book.datemode:
        marks.day_zero = DAY_ZERO_OF_1904
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
            elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name.strip() in _NO_AUTHOR:
                marks.errors[row, column] = UNCOMPUTED
            elif cell.ctype == xlrd.XL_CELL_NUMBER and (found := formats[cell.xf_index]):
                marks.formats[row, column] = found
    return marks

"""Read Excel 97-2003 workbooks, by value."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import Area, Book, Cell, Row, Sheet
from soilsheet.standards.equation import CellError

_PROTECTED = "it is password-protected. Save a copy without the password"


def read_xls(data: bytes) -> Book:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise SoilsheetError(_PROTECTED)
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    except Exception as problem:  # xlrd reports damage with any exception at all
        if "encrypted" in str(problem):
            raise SoilsheetError(_PROTECTED) from None
        raise SoilsheetError("it is truncated or damaged, or is an Office file other than a workbook") from None
    return Book(
        [
            Sheet(sheet.name, partial(_rows, book, sheet), partial(_merged, sheet), bool(sheet.visibility))
            for sheet in book.sheets()
        ]
    )


def _merged(sheet: Any) -> list[Area]:
    return [Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    for number, row in enumerate(sheet.get_rows(), 1):
        if cells := {column: _cell(book, cell) for column, cell in enumerate(row, 1) if cell.value != ""}:
            yield number, cells


def _cell(book: Any, cell: Any) -> Cell:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_DATE and 0 < value < 1e6:
        value = xlrd.xldate_as_datetime(value, book.datemode)
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = CellError(xlrd.error_text_from_code.get(value, "#N/A"))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return Cell(value, None, getattr(number_format, "format_str", None) or "General")

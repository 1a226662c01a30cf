"""Plain tables in a workbook of our own making, where users' text stays text."""

import os
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, NamedStyle
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.intake.cells import column_letters
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.draw import fit_to_page_width
from soilsheet.workbook.drawing.layout import height_of, lines_of_text
from soilsheet.workbook.identity import PRODUCT

_TOP = Alignment(vertical="top", wrap_text=True)
_FORMATS = {"text": "General", "date": "yyyy\\-mm\\-dd", "0": "0", "0.0": "0.0", "0.000": "0.000"}


def new_book(product: str) -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = product.capitalize(), "soilsheet"
    book.custom_doc_props.append(StringProperty(PRODUCT, product))  # type: ignore[attr-defined]
    centred = Alignment("center", "top", wrap_text=True)
    for name, code in _FORMATS.items():
        book.add_named_style(
            NamedStyle(
                f"soil {name}",
                styles.PLAIN,
                border=styles.RULE,
                number_format=code,
                alignment=_TOP if name == "text" else centred,
            )
        )
    linked = styles.font(color="FF0B57A4")
    linked.u = "single"
    book.add_named_style(NamedStyle("soil link", linked, border=styles.RULE, alignment=_TOP))
    book.add_named_style(
        NamedStyle("soil alert", styles.font(bold=True, color="FFFFFFFF"), styles.BLACK, alignment=_TOP)
    )
    book.add_named_style(NamedStyle("soil heading", styles.BOLD, styles.SECTION_FILL, alignment=_TOP))
    book.add_named_style(NamedStyle("soil title", styles.font(13, bold=True)))
    book.add_named_style(NamedStyle("soil remark", styles.PLAIN))
    return book


def new_sheet(book: Workbook, name: str, widths: Sequence[float], landscape: bool = True) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[column_letters(column)].width = width
    fit_to_page_width(sheet, f"soilsheet: {book.properties.title}")
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    return sheet


def put_value(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value.encode(errors="replace").decode())
        cell.data_type = "s"
    else:
        cell.value = value
    return cell


def put(sheet: Worksheet, row: int, column: int, value: Any, style: str = "text") -> Cell:
    cell = put_value(sheet, row, column, value)
    cell.style = "soil date" if isinstance(value, date) else f"soil {style}"
    return cell


def put_row(sheet: Worksheet, row: int, values: Sequence[Any], style: str | Sequence[str] = "text") -> None:
    """The row is made as tall as its text needs, since not every program does that on opening."""
    lines = 1
    for column, value in enumerate(values, 1):
        put(sheet, row, column, value, style if isinstance(style, str) else style[column - 1])
        if isinstance(value, str):
            lines = max(lines, lines_of_text(value, sheet.column_dimensions[column_letters(column)].width))
    sheet.row_dimensions[row].height = height_of(lines) + 2


def link(cell: Cell, target: str, place: str | None = None) -> None:
    cell.hyperlink, cell.style = Hyperlink(cell.coordinate, location=place, target=target), "soil link"


def link_to_file(cell: Cell, file: Path, folder: Path) -> None:
    """Relative to `folder`, so that the link survives the job being moved."""
    try:
        link(cell, quote(Path(os.path.relpath(file, folder)).as_posix(), errors="replace"))
    except ValueError:  # on another drive
        link(cell, file.resolve().as_uri())

"""Plain tables in a workbook of our own making, where users' text stays text."""

import os
import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from pathlib import Path, PurePath
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, NamedStyle
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.intake.cells import column_letters
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.draw import fit_to_page_width
from soilsheet.workbook.drawing.measure import POINTS_PER_WIDTH, height_of, lines_of_text
from soilsheet.workbook.identity import PRODUCT

_TEXT = replace(styles.LABEL, down="top")
_FIGURE = replace(_TEXT, across="center")
_LOOKS = {
    "text": _TEXT,
    "link": replace(_TEXT, color=styles.BLUE),
    "alert": replace(_FIGURE, bold=True, color=styles.WHITE, fill=styles.RED),
    "caution": replace(_FIGURE, fill=styles.AMBER),
    "well": replace(_FIGURE, color=styles.GREEN, fill=styles.PALE_GREEN),
    "word": _FIGURE,
    "heading": replace(styles.COLUMN_HEAD, size=9),
    "section": replace(styles.HEADING, wraps=False),
    "title": replace(styles.TITLE, wraps=False),
    "remark": replace(styles.QUIET, wraps=False),
    "tile label": styles.TILE_LABEL,
    "tile": styles.TILE,
    "tile alert": replace(styles.TILE, color=styles.WHITE, fill=styles.RED),
}
# These run on over the empty cells beside them.
_UNBOUNDED = ("section", "title", "remark")
_FORMATS = {"date": "yyyy\\-mm\\-dd", "0": "0", "0.0": "0.0", "0.00": "0.00", "0.000": "0.000"}
UNVERIFIED = " *"
_FORMATS |= {plain + UNVERIFIED: f'{plain}"{UNVERIFIED}"' for plain in ("0.0", "0.000")}


def new_book(product: str) -> Workbook:
    book = styles.plain_workbook()
    book.properties.title, book.properties.creator = product.capitalize(), "soilsheet"
    book.custom_doc_props.append(StringProperty(PRODUCT, product))  # type: ignore[attr-defined]
    for name, look in (_LOOKS | dict.fromkeys(_FORMATS, _FIGURE)).items():
        font = copy(look.font)
        font.u = "single" if name == "link" else None
        book.add_named_style(
            NamedStyle(
                f"soil {name}",
                font,
                styles.solid(look.fill) if look.fill else None,
                look.border,
                Alignment(vertical=look.down) if name in _UNBOUNDED else look.alignment,
                _FORMATS.get(name),
            )
        )
    return book


def new_sheet(book: Workbook, name: str, widths: Sequence[float], landscape: bool = True) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[column_letters(column)].width = width
    fit_to_page_width(sheet, f"soilsheet: {book.properties.title}")
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    return sheet


def cell_text(text: str) -> str:
    return ILLEGAL_CHARACTERS_RE.sub(" ", text.encode(errors="replace").decode())


def put_value(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.value = cell_text(value)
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
            width = sheet.column_dimensions[column_letters(column)].width * POINTS_PER_WIDTH
            lines = max(lines, lines_of_text(value, width, 9.5 if style == "heading" else 9))
    sheet.row_dimensions[row].height = height_of(lines) + 2


def put_across(sheet: Worksheet, row: int, columns: tuple[int, int], text: str) -> None:
    """Text in merged cells of a row that has been put."""
    put(sheet, row, columns[0], text)
    sheet.merge_cells(None, row, columns[0], row, columns[1])
    width = sum(sheet.column_dimensions[column_letters(at)].width for at in range(columns[0], columns[1] + 1))
    needed = height_of(lines_of_text(text, width * POINTS_PER_WIDTH)) + 2
    sheet.row_dimensions[row].height = max(sheet.row_dimensions[row].height or 0, needed)


def put_heading(sheet: Worksheet, row: int, text: str, columns: int, height: float = 18) -> None:
    for column in range(1, columns + 1):
        put(sheet, row, column, text if column == 1 else None, "section")
    sheet.row_dimensions[row].height = height


def put_tiles(
    sheet: Worksheet, row: int, tiles: Sequence[tuple[str, int]], columns: Sequence[tuple[int, int]], alarm: str
) -> None:
    """Counts under their labels, as a form has its results. That labelled `alarm` stands out unless it is zero."""
    for (label, count), (first, last) in zip(tiles, columns):
        put(sheet, row, first, label, "tile label")
        put(sheet, row + 1, first, count, "tile alert" if label == alarm and count else "tile")
        for merged in (row, row + 1) if last > first else ():
            sheet.merge_cells(None, merged, first, merged, last)
    sheet.row_dimensions[row].height, sheet.row_dimensions[row + 1].height = 15, 26


def link(cell: Cell, target: str, place: str | None = None) -> None:
    cell.hyperlink, cell.style = Hyperlink(cell.coordinate, location=place, target=target), "soil link"


def link_to_file(cell: Cell, file: Path, folder: Path) -> None:
    """Relative to `folder`, so that the link survives the job being moved."""
    try:
        link(cell, escaped_path(Path(os.path.relpath(file, folder)).as_posix()))
    except ValueError:  # on another drive
        link(cell, file_address(file.resolve()))


def escaped_path(path: str) -> str:
    """As Excel escapes a link. It would not read an accent back from its UTF-8 bytes."""
    return re.sub(r'[%" <>\[\]^`{}#\x00-\x1f]', lambda found: f"%{ord(found[0]):02x}", cell_text(path))


def file_address(path: PurePath) -> str:
    is_on_a_server = path.drive.startswith("\\")
    return "file:///" + escaped_path(str(path) if is_on_a_server else path.as_posix().lstrip("/"))

"""Defined names and references to Excel tables, as the cells that they stand for."""

import re
from collections.abc import Callable
from functools import partial

from soilsheet.intake.cells import Area, Book, ExcelTable, Position, parse_reference, quoted_sheet

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|(?<![\w.!$])[^\W\d][\w.]*(?![\w.(!$])""")
_INSIDE = r"(?:'.|[^\[\]'])*"
_BRACKETS = rf"\[((?:{_INSIDE}\[{_INSIDE}\])*{_INSIDE})\]"
_TABLE = re.compile(rf""""[^"]*"|'[^']*'|(?<![\w.!$])([^\W\d][\w.]*)(?![\w.(!$])(?:{_BRACKETS})?""")
_RELATIVE = re.compile(r"![A-Z]{1,3}\$?\d|!\$[A-Z]{1,3}\d")
_DEEPEST_NAME = 5


def name_resolver(book: Book, sheet: str) -> Callable[[str], str]:
    """Replaces the defined names in a formula of that sheet by what they stand for."""
    usable = (n for n in book.names if n.scope in (None, sheet) and not n.name.startswith("_xlnm."))
    ordered = sorted(usable, key=lambda name: name.scope is not None)
    targets = {n.name.casefold(): n.target if parse_reference(n.target) else f"({n.target})" for n in ordered}
    return partial(_TOKEN.sub, lambda token: targets.get(token[0].casefold(), token[0])) if targets else str


class Resolver:
    """What it cannot resolve it leaves, such as a name whose cells depend on where it is used."""

    def __init__(self, book: Book) -> None:
        fixed = Book([], tuple(name for name in book.names if not _RELATIVE.search(name.target)))
        self._names = {sheet.name: name_resolver(fixed, sheet.name) for sheet in book.sheets}
        self._tables = {table.name.casefold(): (sheet.name, table) for sheet in book.sheets for table in sheet.tables()}

    def resolved(self, formula: str, sheet: str, position: Position) -> str:
        for _ in range(_DEEPEST_NAME):
            plain = _TABLE.sub(partial(self._cells, position[0]), formula) if self._tables else formula
            if (formula := self._names[sheet](plain)) == plain:
                break
        return formula

    def _cells(self, row: int, reference: re.Match[str]) -> str:
        sheet, table = self._tables.get((reference[1] or "").casefold(), ("", None))
        area = table and _part_of(table, reference[2] or "", row)
        return f"{quoted_sheet(sheet)}!{area}" if area else reference[0]


def _part_of(table: ExcelTable, inside: str, row: int) -> Area | None:
    items = re.findall(rf"\[({_INSIDE})\]", inside) if inside.lstrip().startswith("[") else [inside] * bool(inside)
    top, left, bottom, right = table.area
    first, last = top + table.heading_rows, bottom - table.totals_rows
    spans = {
        "#all": (top, bottom),
        "#data": (first, last),
        "#headers": (top, first - 1),
        "#totals": (last + 1, bottom),
        "#this row": (max(row, first), min(row, last)),
    }
    known = [name.casefold() for name in table.columns]
    try:
        rows = [spans[item.casefold()] for item in items if item.startswith("#")] or [spans["#data"]]
        named = [re.sub("'(.)", r"\1", item).casefold() for item in items if not item.startswith("#")]
        columns = [left + known.index(name) for name in named] or [left, right]
    except (KeyError, ValueError):
        return None
    area = Area(min(start for start, _ in rows), min(columns), max(end for _, end in rows), max(columns))
    return area if area.top <= area.bottom else None

"""Put values into a worksheet's XML and leave every other byte of it alone."""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from functools import lru_cache
from itertools import accumulate, groupby, pairwise
from typing import Any
from xml.sax.saxutils import escape

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import serial
from soilsheet.intake.cells import Position, address, column_number, parse_area
from soilsheet.standards.equation import CellError

_CHUNK = 6000
_ILLEGAL = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DATA = re.compile(r"<(\w+:|)sheetData\b[^>]*?(?:/>|>(.*)</\1sheetData>)", re.DOTALL)
_ROW = re.compile(r"<(?:\w+:)?row\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?row>)", re.DOTALL)
_CELL = re.compile(r"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_FORMULA = re.compile(r"<(?:\w+:)?f\b[^>]*?(?:/>|>.*?</(?:\w+:)?f>)", re.DOTALL)
_ARRAY = re.compile(r"""<(?:\w+:)?f\b(?=[^>]*\bt=["']array)[^>]*\bref=["']([A-Z0-9:]+)""")


def xml_text(text: str) -> str:
    return escape(_ILLEGAL.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def attribute(attributes: str, name: str) -> str | None:
    found = re.search(rf"""\s{name}=["']([^"']*)""", attributes)
    return found[1] if found else None


def without(attributes: str, *names: str) -> str:
    return re.sub(rf"""\s(?:{"|".join(names)})=(?:"[^"]*"|'[^']*')""", "", attributes).rstrip()


class SheetXml:
    """A worksheet as rows of cells, each still in the XML it came in."""

    def __init__(self, xml: bytes) -> None:
        text = xml.decode()
        if not (data := _DATA.search(text)):
            raise SoilsheetError("a worksheet in it is damaged")
        self.prefix, self.head, self.tail = data[1], text[: data.start()], text[data.end() :]
        self.rows: dict[int, str] = {}
        self.cells: dict[int, dict[int, tuple[str, str]]] = {}
        number = 0
        for row in _ROW.finditer(data[2] or ""):
            number = int(attribute(row[1], "r") or number + 1)
            self.rows[number], self.cells[number], column = without(row[1], "r", "spans"), {}, 0
            for cell in _CELL.finditer(row[2] or ""):
                column = column_number(ref.rstrip("0123456789")) if (ref := attribute(cell[1], "r")) else column + 1
                self.cells[number][column] = (without(cell[1], "r"), cell[2] or "")

    def cell(self, position: Position) -> tuple[str, str]:
        """A cell's attributes and content; one that is not there yet is made, in the style it would have had."""
        row, column = position
        self.rows.setdefault(row, "")
        cells = self.cells.setdefault(row, {})
        if column not in cells:
            columns = re.findall(r"<(?:\w+:)?col\b([^>]*)>", self.head)
            covering = (c for c in columns if int(attribute(c, "min") or 0) <= column <= int(attribute(c, "max") or 0))
            style = attribute(self.rows[row], "s") or attribute(next(covering, ""), "style")
            cells[column] = (f' s="{style}"' if style else "", "")
            self.head = re.sub(r"<(?:\w+:)?dimension\b[^>]*/>", "", self.head)
        return cells[column]

    def style(self, position: Position) -> int:
        return int(attribute(self.cell(position)[0], "s") or 0)

    def restyle(self, position: Position, style: int) -> None:
        attributes, content = self.cell(position)
        self.cells[position[0]][position[1]] = (f'{without(attributes, "s")} s="{style}"', content)

    def set_formula(self, position: Position, formula: str) -> None:
        attributes, content = self.cell(position)
        tag = f"<{self.prefix}f>{xml_text(formula)}</{self.prefix}f>"
        self.cells[position[0]][position[1]] = (without(attributes, "cm"), tag + _FORMULA.sub("", content))

    def formula_cells(self) -> set[Position]:
        """Every cell whose stored value is a formula's result, those that an array formula spills into included."""
        found = set()
        for row, cells in self.cells.items():
            for column, (_, content) in cells.items():
                if _FORMULA.search(content):
                    spill = parse_area(array[1]) if (array := _ARRAY.search(content)) else None
                    found.update(spill.positions() if spill else [(row, column)])
        return found

    def to_bytes(self) -> bytes:
        return Splicer(self, ()).render({})


class Splicer:
    """A worksheet cut once round the cells that will change, so that each filling is a join of strings."""

    def __init__(self, sheet: SheetXml, changing: Collection[Position]) -> None:
        for position in changing:
            sheet.cell(position)
        self._x = x = sheet.prefix
        self._pieces: list[bytes] = []
        self._slots: dict[Position, tuple[int, str, str]] = {}
        self._row_tags: dict[int, tuple[int, str, float]] = {}
        changing_rows = {row for row, _ in changing}
        fixed = [sheet.head, f"<{x}sheetData>"]

        def slot(blank: str) -> int:
            self._pieces += ["".join(fixed).encode(), blank.encode()]
            fixed.clear()
            return len(self._pieces) - 1

        for number, row in sorted(sheet.rows.items()):
            opening = f'<{x}row r="{number}"{row}>'
            if number in changing_rows:
                bare = f'<{x}row r="{number}"{without(row, "ht", "customHeight")}'
                self._row_tags[number] = (slot(opening), bare, float(attribute(row, "ht") or 15))
            else:
                fixed.append(opening)
            for column, (attributes, content) in sorted(sheet.cells[number].items()):
                start = f'<{x}c r="{address((number, column))}"'
                if (number, column) in changing:
                    formula = found[0] if (found := _FORMULA.search(content)) else ""
                    start += without(attributes, "t", "vm")
                    self._slots[number, column] = (
                        slot(f"{start}>{formula}</{x}c>" if formula else f"{start}/>"),
                        start,
                        formula,
                    )
                else:
                    fixed.append(f"{start}{attributes}>{content}</{x}c>" if content else f"{start}{attributes}/>")
            fixed.append(f"</{x}row>")
        self._pieces.append("".join([*fixed, f"</{x}sheetData>", sheet.tail]).encode())
        sizes = enumerate(accumulate(map(len, self._pieces)), 1)
        ends = [last for _, group in groupby(sizes, lambda at: at[1] // _CHUNK) for last, _ in list(group)[-1:]]
        self._chunks = [slice(start, end) for start, end in pairwise([0, *ends])]

    def store_blanks(self, positions: Iterable[Position]) -> None:
        """From now on, a formula among these that is given no value stores empty text."""
        for position in positions:
            index, start, formula = self._slots[position]
            if formula:
                self._pieces[index] = _cell_xml(self._x, start, formula, "")

    def render(self, values: Mapping[Position, Any], heights: Mapping[int, float] | None = None) -> bytes:
        return b"".join(self.chunks(values, heights))

    def chunks(self, values: Mapping[Position, Any], heights: Mapping[int, float] | None = None) -> list[bytes]:
        """A changing cell that is given no value is left empty; if it has a formula, without a stored result."""
        x, pieces, slots = self._x, self._pieces.copy(), self._slots
        for position, value in values.items():
            index, start, formula = slots[position]
            pieces[index] = _cell_xml(x, start, formula, value)
        for number, height in (heights or {}).items():
            index, bare, least = self._row_tags[number]
            if height > least:
                pieces[index] = f'{bare} ht="{height}" customHeight="1">'.encode()
        return [b"".join(pieces[chunk]) for chunk in self._chunks]


# Most cells hold what they held in the last workbook.
@lru_cache(4096, typed=True)
def _cell_xml(x: str, start: str, formula: str, value: Any) -> bytes:
    if isinstance(value, date):
        value = serial(value)
    if type(value) is float:
        return f"{start}>{formula}<{x}v>{value + 0.0!r}</{x}v></{x}c>".encode()
    if isinstance(value, bool):
        return f'{start} t="b">{formula}<{x}v>{value:d}</{x}v></{x}c>'.encode()
    if formula or isinstance(value, CellError):
        kind = "e" if isinstance(value, CellError) else "str"
        return f'{start} t="{kind}">{formula}<{x}v>{xml_text(value)}</{x}v></{x}c>'.encode()
    text = f'<{x}is><{x}t xml:space="preserve">{xml_text(value)}</{x}t></{x}is>'
    return (f'{start} t="inlineStr">{text}</{x}c>' if value else f"{start}/>").encode()

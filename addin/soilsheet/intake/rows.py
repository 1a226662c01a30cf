"""Tell a log's tests from its totals, remarks and repeated headings."""

import re
from collections.abc import Mapping
from datetime import date

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import Cell, column_letters
from soilsheet.intake.headers import Column

Filled = list[tuple[int, Cell]]

_TOTALS = re.compile(
    r"(grand |sub-?)?(totals?|totales|sum|suma|average|avg|mean|promedio|min|max|minimum|maximum|count|std ?dev)\W*",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_IDENTIFYING = ("test_id", "sheet_id", "location", "station", "date")


class RowSorter:
    def __init__(self, columns: Mapping[int, Column]) -> None:
        self._columns = columns
        self._headings = {column.heading for column in columns.values()}

    def is_test(self, number: int, filled: Filled) -> bool:
        first = filled[0][1].value
        if not isinstance(first, str):
            return True
        is_remark = len(filled) == 1 and (len(first.split()) > 2 or first.startswith("#"))
        return not (is_remark or self._repeats_headings(number, filled) or self._is_totals(filled))

    def _name(self, at: int) -> str:
        return (self._columns[at].name or "") if at in self._columns else ""

    def _is_totals(self, filled: Filled) -> bool:
        """A technician may be called Max, and nobody gives an average an id, a place or a date."""
        (at, first), *rest = filled
        if not _TOTALS.fullmatch(word := first.value.strip()):
            return False
        is_a_person = self._name(at).endswith("_by") and word.lower() in ("max", "min")
        said = (cell for at, cell in rest if self._name(at) in _IDENTIFYING and cell.formula is None)
        return not (is_a_person or any(map(_identifies, said)))

    def _repeats_headings(self, number: int, filled: Filled) -> bool:
        """Headings that differ from the first ones would put each later figure in the wrong field."""
        texts = {at: cell.value.strip() for at, cell in filled if isinstance(cell.value, str) and at in self._columns}
        known = [at for at, text in texts.items() if text in self._headings]
        if filled[0][0] not in known and 2 * len(known) <= len(filled):
            return False
        for at, text in texts.items():
            if not (heading := self._columns[at].heading).startswith(text):
                raise SoilsheetError(
                    f"row {number} starts another table, with {text!r} where column {column_letters(at)} had "
                    f"{heading!r}. Give each table its own file or sheet"
                )
        return True


def _identifies(cell: Cell) -> bool:
    """A bare number may be a count of the tests."""
    return isinstance(cell.value, date) or (isinstance(cell.value, str) and not _NUMBER.fullmatch(cell.value))

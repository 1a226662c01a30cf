"""Give each formula that was saved with no result its result."""

import re
from collections.abc import Callable
from functools import lru_cache

from soilsheet.auditor.formulas import Formula, Reference
from soilsheet.intake.cells import Book, Cell
from soilsheet.workbook.places import Where
from soilsheet.workbook.recalculation.calculator import Calculator

FormulaAt = Callable[[Where], Formula | None]

# The engine takes some kilobytes for each formula, so a long log goes through it in parts.
FORMULAS_AT_ONCE = 20_000
_MOST_IN_ONE_PIECE = 200_000
_CELLS_TO_A_FORMULA = 20
_UNSEEN_REFERENCE = re.compile(r"[:!\[]|INDIRECT|OFFSET|\b(?!TRUE\b|FALSE\b)[^\W\d][\w.]*(?![\w.(])", re.IGNORECASE)


def compute_unstored(book: Book, formula_at: FormulaAt) -> None:
    cells = {sheet.name: sheet.cells for sheet in book.sheets}
    unstored = [(name, at) for name in cells for at, cell in cells[name].items() if cell.value is None]
    for start in range(0, len(unstored), FORMULAS_AT_ONCE):
        some = unstored[start : start + FORMULAS_AT_ONCE]
        needed = _needed_for(some, book, formula_at) if len(unstored) > FORMULAS_AT_ONCE else None
        if not needed and len(unstored) > _MOST_IN_ONE_PIECE:
            return
        calculator = Calculator(book, needed, trusts_stored=True)
        for (name, at), value in calculator.results(some if needed else unstored[start:]).items():
            cells[name][at] = cells[name][at]._replace(value=value)
        if not needed:
            return


def _needed_for(wanted: list[Where], book: Book, formula_at: FormulaAt) -> dict[Where, Cell] | None:
    """Those cells and all that they rest on. None if that is too many, or cannot be told from their formulas."""
    sheets = {sheet.name: sheet.cells for sheet in book.sheets}
    needed: dict[Where, Cell] = {}
    seen: set[Reference] = set()
    waiting, room = list(wanted), _CELLS_TO_A_FORMULA * FORMULAS_AT_ONCE
    while waiting:
        where = waiting.pop()
        if where in needed or (cell := sheets[where[0]].get(where[1])) is None:
            continue
        needed[where] = cell if cell.value is None else cell._replace(formula=None)
        formula = formula_at(where) if cell.value is None else None
        if formula and _has_unseen_references(formula.skeleton):
            return None
        for reference in (r for r in formula.references if r not in seen) if formula else ():
            seen.add(reference)
            name, (top, left, bottom, right), _ = reference
            size = (bottom - top + 1) * (right - left + 1)
            if name not in sheets or (room := room - min(size, len(sheets[name]))) < 0:
                return None
            places = reference.area.positions() if size < len(sheets[name]) else sheets[name]
            waiting += ((name, at) for at in places if top <= at[0] <= bottom and left <= at[1] <= right)
    return needed


@lru_cache(256)
def _has_unseen_references(skeleton: str) -> bool:
    return bool(_UNSEEN_REFERENCE.search(re.sub(r'"[^"]*"', "", skeleton)))

"""Audit one of our own forms: every formula against its original, every stored result against its inputs."""

import math
from typing import Any

from soilsheet.forms.evaluator import cell_of
from soilsheet.forms.findings import clause_of, working
from soilsheet.forms.model import Computed, Form
from soilsheet.forms.result import Finding, Result, reported
from soilsheet.forms.working import figure
from soilsheet.intake.cells import Book, Cell, address
from soilsheet.intake.units import find_unit
from soilsheet.standards.equation import CellError
from soilsheet.workbook.reading import Page, expected_formulas, is_expected, read_pages, results_of

_EMPTY = Cell("")


def audit_own(form: Form, book: Book, file: str) -> list[Result]:
    pages = read_pages(form, book)
    for page in pages:
        if page.values:
            _review_cells(form, page)
            _review_units(form, page)
    results = results_of(form, pages, file)
    for sheet in book.sheets:
        if all(page.sheet is not sheet for page in pages) and any(cell.formula for cell in sheet.cells.values()):
            message = f"Sheet {sheet.name!r} is not part of the form, and was not checked"
            results[0].findings.append(Finding("sheet-not-read", "warning", message, sheet=sheet.name))
    return results


def _same(stored: Any, right: Any) -> bool:
    if type(stored) is float and type(right) is float:
        return math.isclose(stored, right, rel_tol=1e-8, abs_tol=1e-9)
    return (
        isinstance(stored, CellError)
        if isinstance(right, CellError)
        else bool(stored == ("" if right is None else right))
    )


def _review_cells(form: Form, page: Page) -> None:
    cells = page.sheet.cells
    # What rests on a faulty cell is wrong for that reason, and is not reported again.
    tainted = {(f.field, f.trial) for f in page.findings if f.code in ("bad-value", "number-as-text")}
    stale = []
    unstored = False
    for position, (line, trial, twin, call) in expected_formulas(form, page.located).items():
        cell = cells.get(position, _EMPTY)
        right = cell_of(page.values, line.name, trial)
        intact = cell.formula is not None and is_expected(cell.formula, twin, call)
        if intact and not tainted and (cell.value == right or (right is None and cell.value == "")):
            continue
        if intact and cell.value is None:
            unstored = True
        elif not intact:
            page.report(_tampered(form, page, line, trial, cell, right))
        elif _rests_on(form, line, trial, tainted):
            pass
        elif not _same(cell.value, right):
            stale.append((line, trial, cell, right))
        else:
            continue
        if cell.value is not None or not intact:
            tainted.add((line.name, trial if line.per_trial else None))
    for line, trial, cell, right in stale:
        advice = (
            "It was saved without the add-in"
            if cell.value == "#NAME?"
            else "Its inputs changed after it was last calculated"
        )
        page.report(
            _finding(
                form, page, line, trial, cell, right, "stale-result", "error", f"{advice}. Recalculate and save it"
            )
        )
        if cell.value == "#NAME?":
            break
    if unstored:
        page.report(
            Finding(
                "no-stored-results",
                "note",
                "Its formulas have no stored results, so previews show nothing. "
                "They were checked as formulas; open and save the workbook to store them",
            )
        )


def _rests_on(form: Form, line: Computed, trial: int, tainted: set[tuple[str | None, int | None]]) -> bool:
    return any(
        name in line.uses and (which in (None, trial) or not line.per_trial or not line.equation.public)
        for name, which in tainted
    )


def _tampered(form: Form, page: Page, line: Computed, trial: int, cell: Cell, right: Any) -> Finding:
    if cell.formula is not None:
        return _finding(
            form,
            page,
            line,
            trial,
            cell,
            right,
            "altered-formula",
            "error",
            f"Its formula has been changed to ={cell.formula[:120]}. Restore it from a new form",
        )
    harmless = _same(cell.value, right)
    cause = "Its formula has been deleted" if cell is _EMPTY else "A value is typed over its formula"
    return _finding(
        form,
        page,
        line,
        trial,
        cell,
        right,
        "typed-over",
        "warning" if harmless else "error",
        f"{cause}. Restore it from a new form",
    )


def _finding(
    form: Form, page: Page, line: Computed, trial: int, cell: Cell, right: Any, code: str, severity: Any, cause: str
) -> Finding:
    stated, should = figure(cell.value or None if cell.value != 0 else 0), figure(right)
    reads = (
        f"should be {should}"
        if cell.value is None
        else f"reads {stated}" + ("" if _same(cell.value, right) else f" and should be {should}")
    )
    worked = f"{working(form, line, page.values, trial)} = {should}" if line.equation.public else None
    return Finding(
        code,
        severity,
        f"{line.name} {reads}. {cause}.{_effect(form, page, line, trial)}",
        clause_of(form, line),
        field=line.name,
        stated=stated,
        recomputed=should,
        working=worked,
        trial=trial if line.per_trial else None,
    )


def _effect(form: Form, page: Page, source: Computed, trial: int) -> str:
    effects = []
    for position, (line, its_trial, _, _) in expected_formulas(form, page.located).items():
        if (
            line.name in (form.needs[0], "compaction", "verdict")
            and line is not source
            and its_trial in (trial, 0 if not line.per_trial else trial)
        ):
            stored, right = page.sheet.cells.get(position, _EMPTY).value, cell_of(page.values, line.name, its_trial)
            if stored is not None and not _same(stored, right):
                effects.append(
                    f"{line.name} in {address(position)} reads {reported(line, stored) or 'blank'} and should "
                    f"be {reported(line, right) or 'blank'}"
                )
    return f" Also, {'; '.join(effects)}." if effects else ""


def _review_units(form: Form, page: Page) -> None:
    """The formulas are written for the form's units, whatever the label beside them has been changed to."""
    for line in form.printed:
        area = page.located.places[line.name]
        label = page.sheet.cells.get((area.top, area.left - 1)) if line.kind.unit else None
        if (
            label
            and type(label.value) is str
            and (unit := find_unit(label.value))
            and unit != find_unit(line.kind.unit)
        ):
            message = (
                f"{line.name} is labelled {unit.name}, but the form computes in {line.kind.unit}. Restore the label"
            )
            page.report(
                Finding("unit-mislabelled", "error", message, cell=address((area.top, area.left - 1)), field=line.name)
            )

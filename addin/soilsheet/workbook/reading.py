"""Read the inputs back from one of our forms, and compute it afresh."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import Values, evaluate
from soilsheet.forms.findings import blockers, observations
from soilsheet.forms.model import Computed, Form, Input
from soilsheet.forms.result import Finding, Result, public_values
from soilsheet.intake.cells import Book, Cell, Position, Sheet, address, is_percent
from soilsheet.intake.records import record_id
from soilsheet.intake.values import Conventions, read_value
from soilsheet.standards.equation import CellError
from soilsheet.workbook.formulas import line_formula, position_of, positions_of
from soilsheet.workbook.identity import Located, locate
from soilsheet.workbook.recalculation import Calculator


@dataclass
class Page:
    """One worksheet of a form. `values` come from its inputs alone, never from its stored results."""

    sheet: Sheet
    located: Located
    values: Values
    findings: list[Finding]

    def report(self, finding: Finding) -> None:
        known = finding.cell is None and finding.field in self.located.places
        cell = (
            address(position_of(self.located.places, finding.field or "", finding.trial or 0))
            if known
            else finding.cell
        )
        self.findings.append(replace(finding, sheet=self.sheet.name, cell=cell))


def read_pages(form: Form, book: Book) -> list[Page]:
    pages = []
    for sheet, located in locate(form, book):
        page = Page(sheet, located, {}, [])
        if located.lost:
            page.report(
                Finding(
                    "form-damaged",
                    "error",
                    f"The cells of {', '.join(located.lost[:8])} have been deleted, "
                    "resized or unnamed, so this sheet was not checked. Copy its readings to a new form",
                )
            )
        else:
            page.values = evaluate(form, _inputs(form, book, page))
            for finding in (*blockers(form, page.values), *observations(form, page.values)):
                page.report(_on_a_sheet(finding))
        pages.append(page)
    return pages


def _on_a_sheet(finding: Finding) -> Finding:
    # A form that is still being filled in is incomplete, not wrong.
    return replace(finding, severity="warning") if finding.code == "missing-reading" else finding


def results_of(form: Form, pages: list[Page], file: str) -> list[Result]:
    """One result per worksheet, but further pages of the same day's tests make one."""
    groups: dict[object, list[Page]] = {}
    for page in pages:
        shared = form.separate_tests and page.values
        key = (
            tuple(page.values[line.name] for line in form.inputs.values() if not line.per_trial) if shared else id(page)
        )
        groups.setdefault(key, []).append(page)
    return [
        Result(
            form.key,
            record_id(form, group[0].values),
            public_values(form, [page.values for page in group]) if group[0].values else {},
            [finding for page in group for finding in page.findings],
            file,
            group[0].sheet.name,
        )
        for group in groups.values()
    ]


@lru_cache(64)
def cells_of(form: Form, located: Located) -> dict[str, list[Position]]:
    return positions_of(form, located.places)


@lru_cache(64)
def expected_formulas(form: Form, located: Located) -> dict[Position, tuple[Computed, int, str, str]]:
    """For each computed cell, in the order of working: its line and trial, its twin, and its call to Python."""
    return {
        position: (line, trial, *(line_formula(form, line, located.places, trial, python) for python in (False, True)))  # type: ignore[misc]
        for line in form.steps
        for trial, position in enumerate(cells_of(form, located)[line.name])
    }


@lru_cache(8192)
def canonical(formula: str) -> str:
    """A formula without the differences that saving it in another program makes."""
    bare = re.sub(r"'[^']*\.xlam'!|\[\d+\]!|_xludf\.|_xlfn\.", "", formula, flags=re.IGNORECASE)
    pieces = bare.split('"')
    pieces[::2] = [
        re.sub(
            r"(?<![A-Z_\d])\d+\.?\d*(E[+-]?\d+)?", lambda n: f"{float(n[0]):.12g}", re.sub(r"[\s$]", "", code).upper()
        )
        for code in pieces[::2]
    ]
    return '"'.join(pieces)


def is_expected(formula: str, twin: str, call: str) -> bool:
    return formula in (twin, call) or canonical(formula) in (canonical(twin), canonical(call))


def first_changed_formula(form: Form, sheet: Sheet, located: Located) -> tuple[Computed, Position] | None:
    for position, (line, _, twin, call) in expected_formulas(form, located).items():
        if position not in sheet.cells or not is_expected(sheet.cells[position].formula or "", twin, call):
            return line, position
    return None


def _inputs(form: Form, book: Book, page: Page) -> dict[str, Any]:
    cells, positions = page.sheet.cells, cells_of(form, page.located)
    typed = (at for line in form.inputs.values() for at in positions[line.name])
    if unstored := [(page.sheet.name, at) for at in typed if at in cells and cells[at].value is None]:
        computed = Calculator(book).results(unstored)
        cells = cells | {at: cells[at]._replace(value=value) for (_, at), value in computed.items()}
    inputs = {}
    for line in form.inputs.values():
        read = [_input(form, page, line, cells[at], at) if at in cells else None for at in positions[line.name]]
        inputs[line.name] = read if line.per_trial else read[0]
    return inputs


def _input(form: Form, page: Page, line: Input, cell: Cell, position: Position) -> Any:
    def report(code: str, severity: Any, cause: object) -> None:
        page.report(Finding(code, severity, f"{line.column}: {cause}", cell=address(position), field=line.name))

    try:
        value = read_value(cell, line.kind, "", Conventions(system=form.units.system))
    except SoilsheetError as problem:
        report("bad-value", "error", problem)
        return CellError.because(str(problem))
    if line.kind.type in ("number", "date") and isinstance(cell.value, str) and cell.value:
        report(
            "number-as-text", "error", f"{cell.value!r} is text, which the sheet's formulas do not take. Type it again"
        )
    elif line.kind.type == "number" and is_percent(cell.format):
        report(
            "bad-value",
            "error",
            f"typed with a % sign, so the sheet computes with {cell.value:g} and not {value:g}. "
            "Clear the cell's format and type the number alone",
        )
    return value

"""Read the inputs back from one of our forms, of any format version, and compute it afresh as today's."""

from dataclasses import dataclass, replace
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import Values, cell_of, evaluate
from soilsheet.forms.findings import blockers, observations
from soilsheet.forms.lines import Input
from soilsheet.forms.model import Form
from soilsheet.forms.result import Finding, Result, public_values
from soilsheet.intake.cells import Book, Cell, Position, address, is_percent
from soilsheet.intake.cited_curves import MAXIMUM, Curves, Figure, supplied_notes
from soilsheet.intake.dates import is_ambiguous
from soilsheet.intake.records import record_id
from soilsheet.intake.shown import as_seen
from soilsheet.intake.values import Conventions, as_text, read_value
from soilsheet.standards.equation import CellError
from soilsheet.workbook.expected import cells_of
from soilsheet.workbook.identity import Located, as_of_today, locate
from soilsheet.workbook.places import Where
from soilsheet.workbook.recalculation.calculator import Calculator


@dataclass
class Page:
    """One record of a workbook. `values` come from its inputs alone, never from its stored results.

    `as_drawn` is what its own formulas should give, which differs only in an earlier format.
    """

    located: Located
    cells: dict[str, dict[Position, Cell]]
    values: Values
    as_drawn: Values
    findings: list[Finding]

    def cell(self, where: Where) -> Cell | None:
        return self.cells[where[0]].get(where[1])

    def report(self, finding: Finding, where: Where | None = None) -> None:
        if where is None and (place := self.located.places.get(finding.field or "")):
            where = place.where(finding.trial or 0)
        sheet, cell = (where[0], address(where[1])) if where else (self.located.sheet, None)
        self.findings.append(replace(finding, sheet=sheet, cell=cell))


def read_pages(form: Form, book: Book, curves: Curves | None = None) -> list[Page]:
    """`form` is as the workbook has it. `curves` supply what a test that cites one lacks."""
    pages, today = [], as_of_today(form)
    for located in locate(form, book):
        used = {place.sheet for place in located.places.values()}
        page = Page(located, {sheet.name: sheet.cells for sheet in book.sheets if sheet.name in used}, {}, {}, [])
        if located.lost:
            page.report(Finding("form-damaged", "error", _damage(form, located, len(used))))
        else:
            inputs = _inputs(form, book, page)
            page.values = evaluate(today, inputs)
            page.as_drawn = page.values if form is today else evaluate(form, inputs)
            if curves and today.method:
                _supply(today, page, inputs, curves)
            for finding in (*blockers(today, page.values), *observations(today, page.values)):
                page.report(_on_a_sheet(finding))
        pages.append(page)
    return pages


def _supply(form: Form, page: Page, inputs: dict[str, Any], curves: Curves) -> None:
    completed = dict(inputs)
    for trial in range(form.trials if form.separate_tests else 1):
        cells = ((name, line, cell_of(page.values, line.source, trial)) for name, line in form.inputs.items())
        own = {name: Figure(value, line.kind.unit) for name, line, value in cells if value is not None}
        try:
            supplied = curves.cited(own["curve"].value).supplies(form, own) if "curve" in own else {}
        except SoilsheetError:
            continue  # the review of the curves says so
        # With a maximum of its own, a test would take nothing more from its page's table.
        of_the_table = form.curves.columns if form.curves and MAXIMUM in supplied else ()
        for name, value in ({name: own[name].value for name in of_the_table if name in own} | supplied).items():
            if form.lines[name].per_trial:
                column = completed.get(name) or [None] * form.trials
                completed[name] = [value if at == trial else held for at, held in enumerate(column)]
            else:
                completed[name] = value
        for note in supplied_notes(own["curve"].value, supplied) if supplied else ():
            page.report(replace(note, trial=trial if form.separate_tests else None))
    page.values = evaluate(form, completed)


def _damage(form: Form, located: Located, worksheets: int) -> str:
    if form.version > 1 and worksheets == 1:
        return (
            f"Sheet {located.sheet!r} has no Working sheet of its own, as when it is copied alone. Its results may be "
            "another test's, and it was not checked. Copy its readings to a new form"
        )
    return (
        f"The cells of {', '.join(located.lost[:8])} have been deleted, resized or unnamed, so this sheet was not "
        "checked. Copy its readings to a new form"
    )


def _on_a_sheet(finding: Finding) -> Finding:
    # A form that is still being filled in is incomplete, not wrong.
    return replace(finding, severity="warning") if finding.code == "missing-reading" else finding


def results_of(form: Form, pages: list[Page], file: str) -> list[Result]:
    """One result per record, but further pages of the same day's tests make one."""
    today = as_of_today(form)
    curves = {name for column in today.curves.columns.values() for name in column} if today.curves else set()
    same_day = [line.name for line in today.inputs.values() if not line.per_trial and line.name not in curves]
    groups: dict[object, list[Page]] = {}
    for page in pages:
        key = tuple(page.values[name] for name in same_day) if form.separate_tests and page.values else id(page)
        groups.setdefault(key, []).append(page)
    return [
        Result(
            form.key,
            record_id(today, group[0].values),
            public_values(today, [_as_read(page) for page in group]) if group[0].values else {},
            [
                _numbered(finding, number * form.trials)
                for number, page in enumerate(group)
                for finding in page.findings
            ],
            file,
            group[0].located.sheet,
        )
        for group in groups.values()
    ]


def _numbered(finding: Finding, before: int) -> Finding:
    return replace(finding, trial=finding.trial + before) if before and finding.trial is not None else finding


def _as_read(page: Page) -> Values:
    """An earlier format keeps its own words for a verdict that still stands, unless there is now more to say."""
    if page.as_drawn is page.values or "misgivings" in page.as_drawn or "verdict" not in page.values:
        return page.values

    def reason(old: Any, new: Any, was: Any, verdict: Any, misgivings: Any) -> Any:
        return old if verdict and verdict == was and not misgivings else new

    parts = [values[name] for name in ("verdict_reason", "verdict") for values in (page.as_drawn, page.values)] + [
        page.values["misgivings"]
    ]
    return page.values | {"verdict_reason": list(map(reason, *parts)) if isinstance(parts[0], list) else reason(*parts)}


def _inputs(form: Form, book: Book, page: Page) -> dict[str, Any]:
    places = cells_of(form, page.located)
    typed = {where: cell for line in form.inputs.values() for where in places[line.name] if (cell := page.cell(where))}
    if unstored := [where for where, cell in typed.items() if cell.value is None]:
        computed = Calculator(book, trusts_stored=True).results(unstored)
        typed |= {where: typed[where]._replace(value=value) for where, value in computed.items()}
    inputs = {}
    for line in form.inputs.values():
        read = [
            _input(form, page, line, _seen(typed[at], line, book), at) if at in typed else None
            for at in places[line.name]
        ]
        inputs[line.name] = read if line.per_trial else next(iter(read), None)
    return inputs


def _seen(cell: Cell, line: Input, book: Book) -> Cell:
    """A figure is in the form's unit, whatever its format shows."""
    return cell if line.kind.type == "number" else as_seen(cell, line.kind, book.from_1904)


def _input(form: Form, page: Page, line: Input, cell: Cell, where: Where) -> Any:
    def report(code: str, cause: object) -> None:
        page.report(Finding(code, "error", f"{line.column}: {cause}", field=line.name), where)

    try:
        value = read_value(cell, line.kind, "", Conventions(system=form.units.system))
    except SoilsheetError as problem:
        is_two_dates = line.kind.type == "date" and is_ambiguous(str(cell.value))
        report("bad-value", f"{cell.value!r} could be two dates. Type it as 2026-03-31" if is_two_dates else problem)
        return CellError.because(str(problem))
    if line.kind.type in ("number", "date") and isinstance(cell.value, str) and cell.value:
        report("number-as-text", f"{cell.value!r} is text, which the sheet's formulas do not take. Type it again")
    elif (
        form.version > 1
        and line.kind.type == "choice"
        and as_text(cell.value).lower() != as_text(value or cell.value).lower()
    ):
        report("bad-value", f"the sheet's formulas do not take {cell.value!r}. Choose {as_text(value)} from the list")
    elif line.kind.type == "number" and is_percent(cell.format):
        report(
            "bad-value",
            f"typed with a % sign, so the sheet computes with {cell.value:g} and not {value:g}. "
            "Clear the cell's format and type the number alone",
        )
    return value

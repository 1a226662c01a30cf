"""Audit a workbook that is not one of our forms."""

from dataclasses import replace

from soilsheet.auditor.diagnose.blanks import bare_verdicts, unreadable_figures
from soilsheet.auditor.diagnose.calibrations import SERIES, review_series
from soilsheet.auditor.diagnose.spreadsheet_faults import Hygiene
from soilsheet.auditor.diagnose.values import acceptance_of, method_checks, method_of, placed, text_of, values_of
from soilsheet.auditor.diagnose.wrong_results import (
    judged,
    limit_in_formula,
    words,
    wrong_results,
    wrong_verdicts,
)
from soilsheet.auditor.layout import RESULTS, Table
from soilsheet.auditor.recognise.maps import as_mapped, from_map
from soilsheet.auditor.recognise.tables import joined_tests, recognise
from soilsheet.auditor.recognise.vocabulary import holds
from soilsheet.auditor.recompute.steps import Chain, stated_unit, usual_units
from soilsheet.auditor.recompute.witnesses import Doubts
from soilsheet.auditor.worksheets import Surface, surfaces_of
from soilsheet.forms.result import Finding, Result, Value
from soilsheet.intake.cells import Book, address
from soilsheet.intake.mapping import MappedTable
from soilsheet.standards.acceptance import PASS
from soilsheet.standards.equation import CellError

_WORTH_MENTIONING = 8


def audit_foreign(book: Book, file: str, mapped: list[MappedTable]) -> tuple[list[Result], list[MappedTable]]:
    """The tests, and which cells were taken for which field. No results means that nothing could be checked."""
    surfaces = surfaces_of(book)
    tables = [table for table in from_map(mapped, surfaces) if table.strips] or recognise(surfaces)
    recognised = {(strip.surface.name, at) for table in tables for strip in table.strips for at in strip.positions}
    hygiene = Hygiene()
    by_table: dict[Table, list[tuple[Chain, Result]]] = {}
    worked = [judged(test) for test in joined_tests(tables)]
    doubts = Doubts([chain for chain, _ in worked], recognised, surfaces)
    for chain, findings in worked:
        chain, set_aside = doubts.set_aside(chain)
        by_table.setdefault(chain.test.table, []).append((chain, _result(chain, findings + set_aside, file, hygiene)))
    results = [result for table, audited in by_table.items() for result in _finish(table, audited)]
    if not results:
        return [], []
    checked = {
        reading.strip.surface
        for audited in by_table.values()
        for chain, _ in audited
        for reading in chain.test.readings
    }
    results[0].findings += _left_over(surfaces, checked, tables)
    # A shared cell, such as the sand's density, is reported once.
    said: set[tuple[str | None, str | None, str]] = set()
    for result in results:
        result.findings = [f for f in result.findings if f.cell is None or (f.sheet, f.cell, f.code) not in said]
        said.update((f.sheet, f.cell, f.code) for f in result.findings)
    last = {table.surface: table for table in tables}
    return results, [as_mapped(table, last[table.surface] is table) for table in tables]


def _result(chain: Chain, findings: list[Finding], file: str, hygiene: Hygiene) -> Result:
    test = chain.test
    method = method_of(test)
    findings += wrong_results(chain, method)
    accepted, failed = acceptance_of(chain, limit_in_formula(test), method)
    if accepted["verdict"] == PASS and _lacks_its_container(chain):
        accepted |= {
            "verdict": None,
            "verdict_reason": "No verdict. Its container is blank, and the other tests have one.",
        }
    for finding in (*failed, *method_checks(chain, method)):
        cells = [*test.of(finding.field or ""), *test.of("dry_density"), *test.of("wet_density")]
        findings.append(placed(finding, cells[0] if cells else None, test))
    findings += wrong_verdicts(chain, accepted, method)
    findings += unreadable_figures(test)
    reported = {(finding.sheet, finding.cell) for finding in findings}
    findings += [f for f in hygiene.review(chain) if (f.sheet, f.cell) not in reported or f.code == "number-as-text"]
    values = values_of(chain)
    values |= {
        name: Value(accepted[name], unit, str(accepted[name]))
        for name, unit in (
            ("verdict", None),
            ("verdict_reason", None),
            ("required_compaction", "%"),
            ("required_relative_density", "%"),
        )
        if accepted[name] is not None and name not in values
    }
    return Result(method, text_of(test, "test_id"), values, findings, file, test.table.surface.name or None)


def _lacks_its_container(chain: Chain) -> bool:
    weighed = (strip for strip in chain.test.table.strips if strip.field == "container_mass" and not strip.shared)
    others = (strip.surface.figures.get(at) for strip in weighed for at in strip.positions)
    return not chain.test.of("container_mass") and any(figure and figure.value for figure in others)


def _finish(table: Table, audited: list[tuple[Chain, Result]]) -> list[Result]:
    chains = [chain for chain, _ in audited]
    method = audited[0][1].form
    compared = any(j.outcome != "unchecked" for chain in chains for j in chain.judgements) or any(
        (result.get("verdict") and result.get("stated_verdict")) or result.errors for _, result in audited
    )
    if not (compared or (method == "d4564-summary" and chains[0].best("slope"))):
        return []
    # Trials, and extra moisture determinations, are parts of one test.
    whole = [r for chain, r in audited if method not in SERIES and any(chain.test.of(name) for name in RESULTS)]
    results = whole or [audited[0][1]]
    kept = set(map(id, results))
    for _, result in audited:
        if id(result) not in kept:
            results[0].findings += result.findings
    if method in SERIES and method:
        results[0].findings += review_series(method, chains)
        results[0].id, results[0].values = None, _as_lists([result for _, result in audited])
    results[0].findings += [
        replace(finding, sheet=table.surface.name or None) for finding in _gaps(table, chains, results)
    ]
    return results


def _as_lists(trials: list[Result]) -> dict[str, Value]:
    merged = {}
    for name, first in trials[0].values.items():
        column = [trial.values.get(name, Value(None, None, None)) for trial in trials]
        shared = all(value.cell == first.cell for value in column)
        merged[name] = (
            first if shared else Value([v.value for v in column], first.unit, [v.reported for v in column], first.cell)
        )
    return merged


def _gaps(table: Table, chains: list[Chain], results: list[Result]) -> list[Finding]:
    """What could not be checked."""
    gaps = list(bare_verdicts(table, [chain.test for chain in chains]))
    unchecked: dict[str, list[str]] = {}
    for judgement in (j for chain in chains for j in chain.judgements if j.outcome == "unchecked"):
        unchecked.setdefault(judgement.name, []).append(address(judgement.reading.position))
    if unchecked:
        listed = "; ".join(
            f"{words(name)} ({', '.join(cells[:6])}{', …' * (len(cells) > 6)})" for name, cells in unchecked.items()
        )
        gaps.append(Finding("not-verified", "note", f"Taken as stated, for want of the figures behind them: {listed}"))
    unjudged = (r for r in results if r.get("stated_verdict") and not r.get("verdict") and not r.errors)
    if any(all(finding.weight != "doubt" for finding in result.findings) for result in unjudged):
        message = "Verdicts were not checked where a limit, a result or a container was not found"
        gaps.append(Finding("not-verified", "warning", message))
    if any(result.get("verdict") for result in results) and not any(chain.test.of("verdict") for chain in chains):
        gaps.append(
            Finding("not-verified", "note", "No verdict was found on the sheet to compare with the recomputed one")
        )
    if unread := [strip.label.text for strip in table.unread]:
        gaps.append(Finding("not-verified", "note", f"Not recognised, so not checked: {'; '.join(unread[:12])}"))
    unitless = {
        words(reading.strip.field): None
        for reading in chains[0].test.readings
        if holds(reading.strip.field) != "percent"
        and usual_units(holds(reading.strip.field))
        and reading.strip.field != "intercept"
        and not stated_unit(reading)
    }
    if unitless:
        gaps.append(
            Finding(
                "unit-unknown",
                "warning",
                f"No unit was found for {', '.join(unitless)}, so only the arithmetic "
                "was checked. Give the units in a map",
            )
        )
    return gaps


def _left_over(surfaces: dict[str, Surface], checked: set[Surface], tables: list[Table]) -> list[Finding]:
    findings = []
    for surface in surfaces.values():
        if surface not in checked and len(surface.figures) >= _WORTH_MENTIONING:
            findings.append(
                Finding(
                    "sheet-not-read",
                    "warning",
                    f"Nothing on sheet {surface.name!r} was recognised, so it was not checked",
                    sheet=surface.name,
                )
            )
        # Errors in a table's unused rows or columns are its empty state.
        lanes = {
            (t.axis, at[t.axis])
            for t in tables
            if t.surface is surface and t.axis is not None
            for s in t.strips
            for at in s.positions
        }
        taken = {at for table in tables for strip in table.strips if strip.surface is surface for at in strip.positions}
        errors = [
            at
            for at, cell in surface.cells.items()
            if isinstance(cell.value, CellError)
            and at not in taken
            and (0, at[0]) not in lanes
            and (1, at[1]) not in lanes
        ]
        if errors:
            message = (
                f"{len(errors)} cell(s) outside the tests show an error, the first {surface.cells[errors[0]].value}"
            )
            findings.append(Finding("error-value", "warning", message, None, surface.name or None, address(errors[0])))
    return findings

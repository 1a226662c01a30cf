"""A table's recomputed tests as results, each with its values, findings and coverage."""

from collections.abc import Iterable
from dataclasses import replace

from soilsheet.auditor.diagnose.calibrations import review_calibration
from soilsheet.auditor.diagnose.coverage import coverage_of
from soilsheet.auditor.diagnose.gaps import gaps_in_test
from soilsheet.auditor.diagnose.spreadsheet_faults import spreadsheet_faults
from soilsheet.auditor.diagnose.standards import acceptance_of, from_its_curve, method_checks
from soilsheet.auditor.diagnose.values import placed, shown, text_of, values_of
from soilsheet.auditor.diagnose.verdicts import reason_to_withhold, wrong_verdicts
from soilsheet.auditor.diagnose.wrong_results import wrong_results
from soilsheet.auditor.layout import CALIBRATIONS
from soilsheet.auditor.recompute.steps import Steps
from soilsheet.forms.result import Result, Value
from soilsheet.intake.cited_curves import MAXIMUM, supplied_notes
from soilsheet.standards.acceptance import PASS

_FROM_ACCEPTANCE = {
    "verdict": None,
    "verdict_reason": None,
    "required_compaction": "%",
    "required_relative_density": "%",
}
_OF_THE_SHEET = (
    "not-verified",
    "ambiguous-date",
    "number-as-text",
    "typed-over",
    "formula-differs",
    "error-value",
    "unit-unknown",
    "unit-mislabelled",
)


def results_of(method: str | None, recomputed: Iterable[Steps], file: str) -> list[Result]:
    """None at all if nothing in the table could be compared, unless it plainly lists tests."""
    if method in CALIBRATIONS and method:
        return _calibration(method, list(recomputed), file)
    merger = Merger()
    results = [merger.merged(_result(steps, method, file)) for steps in recomputed]
    merger.finish()
    lists_tests = any("compaction" in r.values and "dry_density" in r.values for r in results)
    return results if lists_tests or any(result.coverage != "none" for result in results) else []


def _result(steps: Steps, method: str | None, file: str) -> Result:
    test = steps.test
    findings = list(wrong_results(steps, method))
    accepted, failed = acceptance_of(steps, method, supplied := from_its_curve(steps, method))
    if accepted["verdict"] == PASS and (reason := reason_to_withhold(steps)):
        accepted |= {"verdict": None, "verdict_reason": f"No verdict. {reason}"}
    is_impossible = any(finding.weight == "impossible" for finding in failed)
    for finding in (*failed, *(() if is_impossible else method_checks(steps, method))):
        names = (finding.field or "", f"corrected_{finding.field}", "dry_density", "wet_density")
        cell = next((reading for name in names for reading in test.of(name)), None)
        if any(judgement.outcome == "doubted" for judgement in steps.judgements) and finding.severity == "error":
            finding = replace(finding, severity="warning")  # the figure may be another field's
        findings.append(placed(replace(finding, cause=f"{finding.code} {finding.weight}"), cell, test))
    findings += wrong_verdicts(steps, accepted, method)
    reported = {(finding.sheet, finding.cell) for finding in findings}
    findings += [
        f for f in spreadsheet_faults(steps) if (f.sheet, f.cell) not in reported or f.code == "number-as-text"
    ]
    coverage, not_checked = coverage_of(steps, accepted, findings)
    findings += gaps_in_test(steps, accepted, findings)
    values = values_of(steps)
    for name, unit in _FROM_ACCEPTANCE.items():
        if accepted[name] is not None and name not in values:
            values[name] = Value(accepted[name], unit, str(accepted[name]))
    if supplied:
        values |= {name: Value(figure.value, figure.unit, shown(figure.value)) for name, figure in supplied.items()}
        if MAXIMUM in supplied and accepted["compaction"]:
            values["compaction"] = Value(accepted["compaction"], "%", shown(accepted["compaction"]))
        findings += (placed(note, None, test) for note in supplied_notes(values["curve"].value, supplied))
    test_id = text_of(steps.setting.book, test, "test_id")
    return Result(method, test_id, values, findings, file, test.table.sheet or None, coverage, not_checked)


def _calibration(method: str, trials: list[Steps], file: str) -> list[Result]:
    """Its trials are parts of one record."""
    each = [_result(steps, method, file) for steps in trials]
    has_a_line = method == "d4564-summary" and trials[0].stated("slope")
    if not (has_a_line or any(result.coverage != "none" for result in each)):
        return []
    findings = [*(finding for result in each for finding in result.findings), *review_calibration(method, trials)]
    gaps = tuple(dict.fromkeys(gap for r in each for gap in r.not_checked if "dry density" not in gap))
    merger = Merger()
    whole = Result(method, None, _as_lists(each), findings, file, each[0].sheet, "part" if gaps else "whole", gaps)
    merger.merged(whole)
    merger.finish()
    return [whole]


def _as_lists(trials: list[Result]) -> dict[str, Value]:
    merged = {}
    for name, first in trials[0].values.items():
        column = [trial.values.get(name, Value(None, None, None)) for trial in trials]
        listed = Value([v.value for v in column], first.unit, [v.reported for v in column], first.cell)
        merged[name] = first if all(value.cell == first.cell for value in column) else listed
    return merged


class Merger:
    """A fault of the sheet, as opposed to one of a test, is kept once, with all its cells. So is a shared cell's."""

    def __init__(self) -> None:
        self._first: dict[tuple[str | None, ...], tuple[Result, int, dict[str | None, None]]] = {}
        self._said: set[tuple[str | None, ...]] = set()

    def merged(self, result: Result) -> Result:
        findings, result.findings = result.findings, []
        for finding in findings:
            if finding.cause and finding.code in _OF_THE_SHEET and finding.severity != "error":
                key = (finding.code, finding.sheet, finding.field, finding.cause)
                is_new = key not in self._first
                self._first.setdefault(key, (result, len(result.findings), {}))[2][finding.cell] = None
            elif (
                is_new := (finding.sheet, finding.cell, finding.code, finding.field) not in self._said
                or not finding.cell
            ):
                self._said.add((finding.sheet, finding.cell, finding.code, finding.field))
            result.findings += [finding] * is_new
        return result

    def finish(self) -> None:
        for result, index, cells in self._first.values():
            if len(cells) > 1:
                result.findings[index] = replace(result.findings[index], cells=tuple(filter(None, cells)))

"""What shows only when workbooks are seen together."""

from bisect import bisect_right
from datetime import date
from pathlib import Path

from soilsheet.auditor.layout import CALIBRATIONS
from soilsheet.auditor.single_tests import SingleTest, single_tests
from soilsheet.forms import all_forms
from soilsheet.forms.kinds import Const
from soilsheet.forms.lines import Check
from soilsheet.forms.result import Result

# What is measured anew in every test.
_READINGS = (
    "apparatus_after",
    "wet_mass",
    "soil_mass",
    "moisture_wet",
    "moisture_dry",
    "water_content",
    "wet_density",
    "depth_a",
    "depth_b",
    "water_template_and_pit",
)
_FIELD_WEIGHINGS = ("apparatus_after", "wet_mass", "soil_mass")


def review_together(results: list[Result]) -> None:
    tests = [test for result in results for test in single_tests(result)]
    _repeats(tests)
    if any(test.result.form in CALIBRATIONS for test in tests):
        _calibrations(tests)


def _describe(test: SingleTest) -> str:
    return f"{f'test {test.id}' if test.id else 'a test'} in {Path(test.result.file or '').name}"


def _numbered_within(test: SingleTest) -> object:
    """Other labs number each sheet's tests from 1."""
    if test.result.form == "proctor":
        return test.result.form, test.get("project")  # curves are numbered apart from tests
    is_a_count = bool(test.id and test.id.isdigit() and len(test.id) < 3 and test.cell("test_id"))
    return (test.result.file, test.result.sheet, test.get("date")) if is_a_count else test.get("project")


def _repeats(tests: list[SingleTest]) -> None:
    by_id: dict[tuple[object, ...], SingleTest] = {}
    by_readings: dict[tuple[object, ...], SingleTest] = {}
    for test in tests:
        if test.id and (first := by_id.setdefault((_numbered_within(test), test.id.casefold()), test)) is not test:
            test.report("test_id", "duplicate-id", "warning", f"The id is also that of {_describe(first)}")
        readings = tuple((name, value) for name in _READINGS if (value := test.get(name)) is not None)
        if len(readings) > 1 and (first := by_readings.setdefault(readings, test)) is not test:
            # A gauge gives two figures, and those can repeat by chance.
            weighed = any(name in _FIELD_WEIGHINGS for name, _ in readings)
            test.report(
                readings[0][0],
                "identical-readings",
                "warning" if weighed else "note",
                f"The readings are the same as those of {_describe(first)}; one may be a copy",
            )


def _calibrations(tests: list[SingleTest]) -> None:
    """Each test against the calibration records that are audited with it."""
    forms = all_forms()
    on_file: dict[tuple[str, str | None], list[date]] = {}
    for test in tests:
        if test.result.form in forms and isinstance(day := test.get("date"), date):
            for served in forms[test.result.form or ""].supplies:
                for apparatus in {test.get("apparatus_id"), None}:
                    on_file.setdefault((served, apparatus), []).append(day)
    for days in on_file.values():
        days.sort()
    for test in tests:
        days, tested = on_file.get((test.result.form or "", test.get("apparatus_id")), []), test.get("date")
        rule = forms[test.result.form or ""].lines.get("check_calibration") if days else None
        if not (
            isinstance(rule, Check) and isinstance(tested, date) and isinstance(limit := rule.arguments[-1], Const)
        ):
            continue
        latest = days[index - 1] if (index := bisect_right(days, tested)) else None
        cited = test.get("calibration_date")
        if cited is None and (latest is None or (tested - latest).days > float(limit.value or 0)):
            message = f"No calibration on file is from the {limit.value} days up to {tested}" + (
                f"; the last is of {latest}" if latest else ""
            )
        elif isinstance(cited, date) and latest and cited < latest < tested and test.get("apparatus_id"):
            message = f"It uses the calibration of {cited}, but this apparatus was calibrated again on {latest}"
        else:
            continue
        test.report("date", "calibration-out-of-date", "warning", message, str(rule.clause))

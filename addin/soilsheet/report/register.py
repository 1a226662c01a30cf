"""The project register: every test, recomputed, with each failure followed to its retest."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from soilsheet.auditor.files import Audited
from soilsheet.auditor.single_tests import SingleTest, single_tests
from soilsheet.forms import all_forms, unit_system
from soilsheet.forms.result import Finding
from soilsheet.intake.units import convert, find_unit, known_unit
from soilsheet.standards.acceptance import FAIL, HIGH, LOW, PASS

PASSED, CLOSED, OPEN, UNJUDGED = "Passed", "Failed, closed", "Failed, open", "No verdict"
DENSITY_UNITS = {"si": "Mg/m3", "us": "lb/ft3"}
_DENSITY_OUTCOMES = ("compaction_outcome", "relative_density_outcome", "density_outcome")
# What an option would put right.
_OF_THE_READING = ("ambiguous-date", "file-format")
_LEAST_DENSITIES = ("required_compaction", "required_relative_density", "required_dry_density")


@dataclass(eq=False)
class Entry:
    """One test. `entry["compaction"]` is any of its recomputed values; `density` gives them in the register's unit."""

    test: SingleTest = field(repr=False)
    unit: str
    status: str = UNJUDGED
    closed_by: "Entry | None" = field(default=None, repr=False)
    remarks: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        return self.test.get(name)

    @property
    def id(self) -> str | None:
        return self.test.id

    @property
    def file(self) -> Path:
        return Path(self.test.result.file or "")

    @property
    def method(self) -> str:
        form = all_forms().get(self.test.result.form or "")
        return f"{form.method or form.title} ({form.standard.key})" if form else "Not stated"

    def judged(self, name: str) -> str:
        """The line that acceptance rests on: of the control fraction, or corrected for oversize, where that applies."""
        preferred = {
            "dry_density": ("control_dry_density", "compared_density"),
            "water_content": ("control_water_content", "compared_water"),
            "max_dry_density": ("reference_density",),
            "optimum_water_content": ("reference_optimum",),
        }[name]
        return next((line for line in preferred if self[line] is not None), name)

    def measure(self, name: str, unit: str) -> float | None:
        """None where the value is missing, or its unit is not known."""
        own = find_unit(self.test.unit(name) or "")
        return convert(self[name], own, known_unit(unit)) if own and self[name] is not None else None

    def density(self, name: str) -> float | None:
        return self.measure(name, self.unit)

    @property
    def findings(self) -> list[Finding]:
        trial = self.test.trial
        return [finding for finding in self.test.result.findings if trial is None or finding.trial in (None, trial)]

    @property
    def is_believed(self) -> bool:
        """A figure such as 613 % would swamp a mean and a chart. A failure or a confirmed pass stands."""
        weights = {finding.weight for finding in self.findings}
        return "impossible" not in weights and ("doubt" not in weights or self["verdict"] is not None)

    def is_verified(self, name: str) -> bool:
        """False for a figure that the audit could not recompute, and took as its sheet states it."""
        return name not in self.test.result.values or self.test.result.values[name].verified

    def count(self, *severities: str) -> int:
        return sum(finding.severity in severities for finding in self.findings)


@dataclass
class Register:
    """`unread` and `others` are files with the reason that they give no test; `laboratory` is index density records."""

    system: str
    tests: list[Entry]
    laboratory: list[Entry]
    unread: list[tuple[Path, str]]
    others: list[tuple[Path, str]]
    errors: int
    cautions: list[str] = field(default_factory=list)

    @property
    def open_failures(self) -> list[Entry]:
        return [entry for entry in self.tests if entry.status == OPEN]

    def __str__(self) -> str:
        counts = Counter(entry.status for entry in self.tests)
        return (
            f"{len(self.tests)} tests: {counts[PASSED]} passed, {counts[CLOSED]} failed and closed by a retest, "
            f"{counts[OPEN]} failed and open, {counts[UNJUDGED]} without a verdict; {len(self.unread)} files not read"
        )


def build_register(audited: list[Audited], units: str | None) -> Register:
    found = [test for one in audited for result in one.results for test in single_tests(result)]
    systems = Counter(
        unit.system for test in found if (unit := find_unit(test.unit("dry_density") or "")) and unit.system
    )
    system = unit_system(units) if units else max(DENSITY_UNITS, key=lambda name: systems[name])
    entries = [Entry(test, DENSITY_UNITS[system]) for test in found]
    tests = sorted(
        (e for e in entries if _is_in_place(e)),
        key=lambda entry: entry["date"] if isinstance(entry["date"], date) else date.max,
    )
    _close_failures(tests)
    with_tests = {entry.file for entry in tests}
    unread, others = [], []
    for one in audited:
        if blocked := [f.message for result in one.results if not result.values for f in result.errors]:
            unread.append((one.path, blocked[0]))
        elif one.path not in with_tests:
            form = all_forms().get(one.results[0].form or "")
            others.append(
                (
                    one.path,
                    one.findings[0].message
                    if not one.checked
                    else f"{form.title}: no test in place"
                    if form
                    else "No test in place",
                )
            )
    laboratory = [entry for entry in entries if entry.test.result.form in ("d4254", "d4254-relative")]
    errors = sum(len(result.errors) for one in audited for result in one.results)
    cautions = [f"{one.path}: {f.message}" for one in audited for f in one.findings if f.code in _OF_THE_READING]
    return Register(system, tests, laboratory, unread, others, errors, list(dict.fromkeys(cautions)))


def _is_in_place(entry: Entry) -> bool:
    form = all_forms().get(entry.test.result.form or "")
    # Another lab's record of no known method was recognised only because it is of a test in place.
    return bool(form.method) if form else True


def _set_status(entry: Entry) -> None:
    """A lab's own Fail stands unless the audit shows it wrong: it may rest on a limit that was not recognised."""
    stated, recomputed = entry["stated_verdict"], entry["verdict"]
    entry.status = {PASS: PASSED, FAIL: OPEN}.get(recomputed, UNJUDGED)
    if stated not in (PASS, FAIL) or stated == recomputed:
        return
    disproved = any(finding.code == "wrong-verdict" for finding in entry.test.result.errors)
    if stated == FAIL and not disproved:
        entry.status = OPEN
        entry.remarks.append("Failed on its sheet, for a reason that was not recomputed")
    else:
        entry.remarks.append(f"Its sheet says {stated.capitalize()}")


def _close_failures(tests: list[Entry]) -> None:
    by_id: dict[str, list[Entry]] = {}
    for entry in tests:
        _set_status(entry)
        if entry.id:
            by_id.setdefault(entry.id.strip().casefold(), []).append(entry)
    earlier = {entry: original for entry in tests if entry["retest_of"] and (original := _original(entry, by_id))}
    for passing in (entry for entry in earlier if entry.status == PASSED):
        seen, link = {passing}, earlier.get(passing)
        while link and link not in seen and link.status != PASSED:
            seen.add(link)
            if link.status == OPEN and (unjudged := _failed_and_not_retested(link, passing)):
                link.remarks.append(f"Retest {passing.id} was not judged on {unjudged}, so it does not close it")
            elif link.status == OPEN:
                link.status, link.closed_by = CLOSED, passing
            link = earlier.get(link)
    for retest, original in earlier.items():
        if original.status == OPEN and retest.status != PASSED:
            outcome = "has no verdict" if retest.status == UNJUDGED else "did not pass"
            original.remarks.append(f"Retest {retest.id} {outcome}")


def _failed_and_not_retested(failure: Entry, retest: Entry) -> str | None:
    """What a test failed on, if its retest had no limit for that. Another lab's failure is taken to be of density."""
    failed = {name for name in (*_DENSITY_OUTCOMES, "water_outcome") if failure[name] in (LOW, HIGH)}
    if failed != {"water_outcome"} and all(retest[name] is None for name in _LEAST_DENSITIES):
        return "density"
    side = "water_below_optimum" if failure["water_outcome"] == LOW else "water_above_optimum"
    return "water content" if "water_outcome" in failed and retest[side] is None else None


def _original(retest: Entry, by_id: dict[str, list[Entry]]) -> Entry | None:
    """A failure is closed only by a retest that names it beyond doubt."""
    named = [
        entry
        for entry in by_id.get(retest["retest_of"].strip().casefold(), [])
        if entry is not retest
        and (None in (entry["project"], retest["project"]) or entry["project"] == retest["project"])
    ]
    if len(named) != 1:
        retest.remarks.append(f"{'More than one' if named else 'No'} test is called {retest['retest_of']}")
    elif isinstance(retest["date"], date) and isinstance(named[0]["date"], date) and retest["date"] < named[0]["date"]:
        retest.remarks.append(f"Dated before {retest['retest_of']}, so it does not close it")
    else:
        return named[0]
    return None

"""An audit in plain text, worst first."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from soilsheet.auditor.files import Audited
from soilsheet.auditor.single_tests import single_tests
from soilsheet.forms.result import SEVERITIES, Coverage, Finding, Result

COVERAGE: dict[Coverage | None, str] = {"whole": "Whole", "part": "In part", "none": "Not checked", None: ""}
_MOST_LISTED = 12


class Cause(NamedTuple):
    """Findings that have one cause, such as a wrong formula that was copied across. `first` speaks for them."""

    first: Finding
    others: list[Finding]

    @property
    def cells(self) -> list[str]:
        return [cell for one in (self.first, *self.others) for cell in one.cells or [one.cell] if cell]

    @property
    def location(self) -> str:
        return "!".join(filter(None, (self.first.sheet, listed(self.cells)))) if self.cells else ""

    @property
    def message(self) -> str:
        more = (
            f" The same holds for {counted(len(self.others), 'more test')}."
            if self.others and not self.first.cells and self.first.cell
            else ""
        )
        return self.first.message.rstrip(".") + "." + more if more else self.first.message


def causes(findings: Iterable[Finding]) -> list[Cause]:
    """Worst first."""
    found: dict[object, Cause] = {}
    for index, finding in enumerate(worst_first(list(findings))):
        key = (finding.code, finding.severity, finding.sheet, finding.field, finding.cause) if finding.cause else index
        if key in found:
            found[key].others.append(finding)
        else:
            found[key] = Cause(finding, [])
    return list(found.values())


def printable(text: str) -> str:
    """A workbook's text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def listed(items: list[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)


def worst_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def files_worst_first(audited: list[Audited]) -> list[Audited]:
    def badness(one: Audited) -> list[int]:
        counts = Counter(finding.severity for finding in one.findings)
        return [-counts["error"], -counts["warning"], -sum(result.coverage != "whole" for result in one.results)]

    return sorted(audited, key=badness)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def standing(one: Audited) -> str:
    if not one.checked:
        return "NOT CHECKED"
    counts = Counter(result.coverage for result in one.results)
    gaps = f"; {counts['part']} only in part" * bool(counts["part"]) + f"; {counts['none']} not checked" * bool(
        counts["none"]
    )
    return f"{counted(len(one.results) - counts['none'], 'record')} checked, {tally([one])}{gaps}"


def tally(audited: list[Audited]) -> str:
    counts = Counter(cause.first.severity for one in audited for cause in causes(one.findings))
    return f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}"


def coverage_counts(audited: list[Audited]) -> Counter[Coverage | None]:
    return Counter(result.coverage for one in audited for result in one.results for _ in single_tests(result))


def totals(audited: list[Audited]) -> str:
    checked = sum(one.checked for one in audited)
    return f"{counted(checked, 'file')} checked, {len(audited) - checked} not checked; {tally(audited)}"


def name_of(result: Result) -> str:
    """A test with no id is known by where its result is."""
    cells = (result.values[name].cell for name in ("dry_density", "compaction") if name in result.values)
    cell = next(filter(None, cells), "")
    return result.id or cell or result.sheet or ""


def gaps_of(one: Audited) -> Iterator[tuple[str, str]]:
    """The tests that were not checked whole, and why; those with the same reasons together."""
    alike: dict[tuple[Coverage | None, str | None, tuple[str, ...]], list[str]] = {}
    for result in (result for result in one.results if result.values and result.coverage != "whole"):
        alike.setdefault((result.coverage, result.sheet, result.not_checked), []).append(name_of(result))
    for (coverage, sheet, reasons), names in alike.items():
        tests = f"test{'s' * (len(names) > 1)} {listed(names)}" + f" of {sheet}" * bool(sheet)
        yield COVERAGE[coverage].lower(), f"{tests}: {'; '.join(reasons)}"


def cells_read(one: Audited) -> Iterator[tuple[str, str]]:
    for table in one.layout[: 2 * _MOST_LISTED]:
        fields = (
            f"{name} {place.cells if len(place.cells) < 60 else place.cells[:40] + '…'}"
            + f" ({place.unit})" * bool(place.unit)
            for name, place in table.fields.items()
        )
        yield table.sheet or "the file", ", ".join(fields)


def audit_text(audited: list[Audited]) -> Iterator[str]:
    for one in files_worst_first(audited):
        yield printable(f"{one.path}: {standing(one)}")
        for cause in causes(one.findings):
            finding, clause = cause.first, f" [{cause.first.clause}]" if cause.first.clause else ""
            said = " ".join(filter(None, (f"{finding.severity}:", cause.location, cause.message)))
            yield printable(f"  {said}{clause} ({finding.code})")
            if finding.working and finding.stated:
                yield printable(f"      working: {finding.working}")
        yield from (printable(f"  {coverage}: {tests}") for coverage, tests in gaps_of(one))
        yield from (printable(f"  read from {sheet}: {fields}") for sheet, fields in cells_read(one))
    counts = coverage_counts(audited)
    yield (
        f"{counted(counts.total(), 'test')}: {counts['whole']} checked from readings to verdict, "
        f"{counts['part']} checked in part, {counts['none']} not checked"
    )
    yield totals(audited)

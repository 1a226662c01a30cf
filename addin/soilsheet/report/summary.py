"""An audit in plain text, worst first."""

import re
from collections import Counter
from collections.abc import Iterator

from soilsheet.auditor.files import Audited
from soilsheet.forms.result import SEVERITIES, Finding


def printable(text: str) -> str:
    """A workbook's text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def worst_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def files_worst_first(audited: list[Audited]) -> list[Audited]:
    def badness(one: Audited) -> list[int]:
        counts = Counter(finding.severity for finding in one.findings)
        return [-counts["error"], -counts["warning"]]

    return sorted(audited, key=badness)


def location(finding: Finding) -> str:
    return "!".join(filter(None, (finding.sheet, finding.cell))) if finding.cell else ""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def standing(one: Audited) -> str:
    if not one.checked:
        return "NOT CHECKED"
    return f"{counted(len(one.results), 'record')} checked, {_tally([one])}"


def _tally(audited: list[Audited]) -> str:
    counts = Counter(finding.severity for one in audited for finding in one.findings)
    return f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}"


def totals(audited: list[Audited]) -> str:
    checked = sum(one.checked for one in audited)
    return f"{counted(checked, 'file')} checked, {len(audited) - checked} not checked; {_tally(audited)}"


def describe(finding: Finding) -> str:
    clause = f" [{finding.clause}]" if finding.clause else ""
    return printable(
        " ".join(filter(None, (f"{finding.severity}:", location(finding), finding.message)))
        + f"{clause} ({finding.code})"
    )


def audit_text(audited: list[Audited]) -> Iterator[str]:
    for one in files_worst_first(audited):
        yield printable(f"{one.path}: {standing(one)}")
        for finding in worst_first(one.findings):
            yield f"  {describe(finding)}"
            if finding.working and finding.stated:
                yield printable(f"      working: {finding.working}")
        for table in one.layout:
            cells = ", ".join(
                f"{name} {place.cells}" + (f" ({place.unit})" if place.unit else "")
                for name, place in table.fields.items()
            )
            yield printable(f"  read from {table.sheet or 'the file'}: {cells}")
    yield totals(audited)

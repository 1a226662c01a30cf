"""An audit as one self-contained HTML page: the files and tests, then each file's findings and what was read."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from soilsheet import __version__
from soilsheet.auditor.files import Audited
from soilsheet.auditor.single_tests import SingleTest, single_tests
from soilsheet.forms.result import Finding
from soilsheet.report.page_sheets import KEY, drawn
from soilsheet.report.summary import (
    COVERAGE,
    Cause,
    causes,
    cells_read,
    counted,
    coverage_counts,
    files_worst_first,
    name_of,
    standing,
    totals,
)

_MOST_TESTS, _MOST_FINDINGS, _MOST_CELLS = 40, 500, 12
_TEST_HEADINGS = ("File and test", "Checked", "Dry density", "Compaction", "Sheet says", "Recomputed", "Errors")


def audit_page(audited: list[Audited]) -> str:
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    numbered = list(enumerate(files_worst_first(audited)))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Audit of density records</title><style>{style}</style></head>
<body><h1>Audit of density records</h1><p>{totals(audited)}. <small>soilsheet {__version__}</small></p>
{_tiles(audited)}
<div class="scroll"><table class="tests">{_headings(_TEST_HEADINGS)}
{"".join(row for number, one in numbered for row in _file_rows(number, one))}</table></div>
<p><small>Figures are recomputed from the readings. One marked * rests on a result taken as stated.</small></p>
{"".join(_section(number, one) for number, one in numbered if one.findings or one.excerpts)}
</body></html>
"""


def is_audit_page(old: bytes, new: bytes) -> bool:
    return b"<title>Audit of density records</title>" in old and b"<small>soilsheet " in old


def _headings(texts: tuple[str, ...]) -> str:
    return f"<tr>{''.join(f'<th>{text}</th>' for text in texts)}</tr>"


def _tiles(audited: list[Audited]) -> str:
    counts, unchecked = coverage_counts(audited), sum(not one.checked for one in audited)
    tiles = (
        (counts["whole"], "tests checked from readings to verdict", ""),
        (counts["part"], "tests checked in part", "some"),
        (counts["none"], "tests not checked", "some"),
        (unchecked, "files not checked", "some"),
    )
    drawn_tiles = (f'<div class="{look * bool(n)}"><strong>{n}</strong>{what}</div>' for n, what, look in tiles)
    return f'<div class="tiles">{"".join(drawn_tiles)}</div>'


def _file_rows(number: int, one: Audited) -> Iterator[str]:
    name = escape(str(one.path))
    link = f'<a href="#f{number}">{name}</a>' if one.findings or one.excerpts else name
    said = (
        standing(one)
        if one.checked
        else escape(next((f.message for f in one.findings if "Not checked" in f.message), "Not checked"))
    )
    yield f'<tr class="file"><td>{link}</td><td colspan="6" class="{"none" * (not one.checked)}">{said}</td></tr>\n'
    tests = [test for result in one.results for test in single_tests(result)]
    if len(tests) > _MOST_TESTS:
        tests.sort(key=lambda test: (not test.result.errors, test.result.coverage == "whole"))
    yield from map(_test_row, tests[:_MOST_TESTS])
    if more := len(tests[_MOST_TESTS:]):
        yield f'<tr><td colspan="7"><small>And {counted(more, "more test")}; the worst are above.</small></td></tr>'


def _test_row(test: SingleTest) -> str:
    result = test.result
    errors = sum(test.trial is None or error.trial in (None, test.trial) for error in result.errors)
    gaps = f"<small>: {escape('; '.join(result.not_checked))}</small>" * bool(result.not_checked)
    stated, verdict = test.get("stated_verdict") or "", test.get("verdict") or ""
    cells = (
        (escape(test.id or name_of(result)), ""),
        (COVERAGE[result.coverage] + gaps, result.coverage),
        (_figure(test, "dry_density"), ""),
        (_figure(test, "compaction"), ""),
        (escape(stated), ""),
        (escape(verdict), "bad" * bool(stated and stated != verdict)),
        (errors or "", "bad"),
    )
    return "<tr>" + "".join(f'<td class="{look}">{html}</td>' for html, look in cells) + "</tr>\n"


def _figure(test: SingleTest, name: str) -> str:
    if test.get(name) is None:
        return ""
    value = test.result.values[name]
    reported = value.reported if test.trial is None else value.reported[test.trial]
    return escape(f"{reported} {value.unit or ''}") + " *" * (not value.verified)


def _section(number: int, one: Audited) -> str:
    html = f'<h2 id="f{number}">{escape(str(one.path))}</h2><p>{standing(one)}</p>'
    anchors = {excerpt.sheet: f"f{number}s{index}" for index, excerpt in enumerate(one.excerpts)}
    if found := causes(one.findings):
        headings = _headings(("Severity", "Cells", "Finding and working", "Stated", "Recomputed", "Clause"))
        rows = "".join(_row(cause, anchors.get(cause.first.sheet or "")) for cause in found[:_MOST_FINDINGS])
        html += f'<div class="scroll"><table class="findings">{headings}{rows}</table></div>'
        html += f"<p>And {len(found) - _MOST_FINDINGS:,} more, which --json lists.</p>" * (len(found) > _MOST_FINDINGS)
    html += "<h3>What was read</h3>" * bool(one.excerpts) + KEY * bool(one.excerpts)
    html += "".join(drawn(excerpt, anchors[excerpt.sheet]) for excerpt in one.excerpts)
    for sheet, fields in cells_read(one):
        html += f"<details><summary>Cells read from {escape(sheet)}</summary><p>{escape(fields)}</p></details>"
    return html + "\n"


def _row(cause: Cause, anchor: str | None) -> str:
    finding, cells = cause.first, cause.cells
    names = [
        f"{finding.sheet}!" * bool(finding.sheet and not index) + cell for index, cell in enumerate(cells[:_MOST_CELLS])
    ]
    links = (
        f'<a href="#{anchor}-{cell}">{escape(name)}</a>' if anchor else escape(name) for cell, name in zip(cells, names)
    )
    where = ", ".join(links) + f" and {len(cells) - _MOST_CELLS:,} more" * (len(cells) > _MOST_CELLS)
    others = "".join(f"<p>{other.cell or ''} {_said(other)}</p>" for other in cause.others[:_MOST_TESTS])
    others = f"<details><summary>{counted(len(cause.others), 'more test')}</summary>{others}</details>" * bool(others)
    figures = "".join(f"<td>{escape(text or '')}</td>" for text in (finding.stated, finding.recomputed, finding.clause))
    said = f"<td>{finding.severity}</td><td>{where}</td><td>{_said(finding)}{others}</td>"
    return f'<tr class="{finding.severity}">{said}{figures}</tr>\n'


def _said(finding: Finding) -> str:
    working = f"<code>{escape(finding.working)}</code>" if finding.working and finding.stated else ""
    return f"{escape(finding.message)} <small>({finding.code})</small>{working}"

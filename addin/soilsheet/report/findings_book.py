"""An audit as a workbook whose rows link to the cells at fault."""

from pathlib import PureWindowsPath
from urllib.parse import unquote

from soilsheet.auditor.files import Audited
from soilsheet.intake.cells import quoted_sheet
from soilsheet.report.sheets import escaped_path, file_address, link, new_book, new_sheet, put, put_heading, put_row
from soilsheet.report.summary import causes, cells_read, gaps_of, standing
from soilsheet.workbook.archive import saved

_SEVERITY_STYLES = {"error": "alert", "warning": "caution", "note": "word"}


def findings_book(audited: Audited, original: str) -> bytes:
    """`original` is the workbook that the links open, which may not be the copy that was audited."""
    book = new_book("audit findings")
    sheet = new_sheet(book, "Findings", (8.5, 12, 50, 11, 12, 25, 12))
    put(sheet, 1, 1, f"Audit of {PureWindowsPath(original).name}", "title")
    unsaved = "" if _target(original) else ". The workbook has not been saved, so there are no links to its cells"
    put(sheet, 2, 1, standing(audited) + unsaved, "remark")
    put_row(sheet, 3, ("Severity", "Cell", "Finding", "Stated", "Recomputed", "Working", "Clause"), "heading")
    sheet.freeze_panes, sheet.print_title_rows = "A4", "1:3"
    found = causes(audited.findings)
    for row, cause in enumerate(found, 4):
        finding, working = cause.first, cause.first.working if cause.first.stated else None
        put_row(
            sheet,
            row,
            (None, cause.location, cause.message, finding.stated, finding.recomputed, working, finding.clause),
        )
        put(sheet, row, 1, finding.severity, _SEVERITY_STYLES[finding.severity])
        if finding.cell and finding.sheet and (target := _target(original)):
            link(put(sheet, row, 2, cause.location), target, f"{quoted_sheet(finding.sheet)}!{finding.cell}")
    row = len(found) + 5
    for title, lines in (("Not checked whole", list(gaps_of(audited))), ("What was read", list(cells_read(audited)))):
        if lines:
            put_heading(sheet, row, title, 7)
            for offset, line in enumerate(lines, 1):
                put_row(sheet, row + offset, (None, *line))
            row += len(lines) + 2
    return saved(book)


def _target(original: str) -> str | None:
    """Excel gives a path, a web address for a workbook in the cloud, or a bare name for one not yet saved."""
    if "://" in original:
        return escaped_path(unquote(original))
    return file_address(path) if (path := PureWindowsPath(original)).is_absolute() else None

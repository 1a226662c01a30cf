"""An audit as a workbook whose rows link to the cells at fault."""

from pathlib import PureWindowsPath
from urllib.parse import quote

from soilsheet.auditor.files import Audited
from soilsheet.intake.cells import quoted_sheet
from soilsheet.report.sheets import link, new_book, new_sheet, put, put_row
from soilsheet.report.summary import location, standing, worst_first
from soilsheet.workbook.archive import pack, parts_of


def findings_book(audited: Audited, original: str) -> bytes:
    """`original` is the workbook that the links open, which may not be the copy that was audited."""
    book = new_book("audit findings")
    sheet = new_sheet(book, "Findings", (10, 16, 70, 14, 14, 36, 18))
    put(sheet, 1, 1, f"{PureWindowsPath(original).name}: {standing(audited)}", "title")
    put_row(sheet, 3, ("Severity", "Cell", "Finding", "Stated", "Recomputed", "Working", "Clause"), "heading")
    for row, finding in enumerate(worst_first(audited.findings), 4):
        put_row(
            sheet,
            row,
            (
                None,
                location(finding),
                finding.message,
                finding.stated,
                finding.recomputed,
                finding.working,
                finding.clause,
            ),
        )
        put(sheet, row, 1, finding.severity, "alert" if finding.severity == "error" else "text")
        if finding.cell and finding.sheet:
            link(
                put(sheet, row, 2, location(finding)),
                _target(original),
                f"{quoted_sheet(finding.sheet)}!{finding.cell}",
            )
    for row, table in enumerate(audited.layout, len(audited.findings) + 5):
        read = ", ".join(f"{name} {place.cells}" for name, place in table.fields.items())
        put_row(sheet, row, ("read", table.sheet, read))
    return pack(parts_of(book))


def _target(original: str) -> str:
    """Excel gives a path, a web address for a workbook in the cloud, or a bare name for one not yet saved."""
    path = PureWindowsPath(original)
    return path.as_uri() if path.is_absolute() else original if "://" in original else quote(original)

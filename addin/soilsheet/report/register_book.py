"""The register as a workbook, ready to print."""

from collections import Counter
from pathlib import Path
from statistics import fmean

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.table import Table, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.intake.cells import Area
from soilsheet.report.register import CLOSED, OPEN, PASSED, UNJUDGED, Entry, Register
from soilsheet.report.register_charts import ChartData, compaction_chart, density_chart
from soilsheet.report.register_table import Column, columns
from soilsheet.report.sheets import link_to_file, new_book, new_sheet, put, put_row
from soilsheet.workbook.archive import pack, parts_of

_STATUSES = (PASSED, CLOSED, OPEN, UNJUDGED)
_CHART_ROWS = 18
_ROWS_A_PAGE = 58
# Excel will not open a worksheet with more than 65,530 links.
_MOST_LINKS = 65_000


def register_book(register: Register, folder: Path) -> bytes:
    """Links are relative to `folder`, where the register is to be saved."""
    book = new_book("register of density tests")
    summary = new_sheet(book, "Summary", (27, 25, 7, 8, 8, 8, 8, 12, 12), landscape=False)
    _failures(book, register, folder)
    _tests(book, register, folder)
    _files(book, register, folder)
    row = _summary(summary, register)
    points = new_sheet(book, "Chart data", ())
    points.sheet_state = "hidden"
    data = ChartData(points)
    top = 1
    for chart in filter(None, (compaction_chart(register, data), density_chart(register, data))):
        if row + _CHART_ROWS - top > _ROWS_A_PAGE:
            summary.row_breaks.append(Break(id=row - 1))
            top = row
        chart.chart.visible_cells_only = False
        chart.place(summary, Area(row, 1, row + _CHART_ROWS - 1, 9))
        row += _CHART_ROWS + 1
    summary.print_area = str(Area(1, 1, row - 1, 9))
    return pack(parts_of(book))


def _summary(sheet: Worksheet, register: Register) -> int:
    """Returns the first free row."""
    projects = list(dict.fromkeys(filter(None, (entry["project"] for entry in register.tests))))
    put(sheet, 1, 1, "Register of density tests", "title")
    put(sheet, 2, 1, "; ".join(projects[:3]) + (" and others" if len(projects) > 3 else ""), "remark")
    put(sheet, 3, 1, f"{register}.", "remark")
    put(
        sheet,
        4,
        1,
        f"Every figure is recomputed from the readings. The audit found {register.errors} errors in the workbooks.",
        "remark",
    )
    put_row(
        sheet, 6, ("Material", "Method", "Tests", *_STATUSES, "Lowest compaction (%)", "Mean compaction (%)"), "heading"
    )
    groups: dict[tuple[str, str], list[Entry]] = {}
    for entry in register.tests:
        groups.setdefault((entry["soil"] or "Not stated", entry.method), []).append(entry)
    rows = [*sorted(groups.items()), (("All materials", "All methods"), register.tests)]
    for row, (names, tests) in enumerate(rows, 7):
        counts = Counter(entry.status for entry in tests)
        compactions = [entry["compaction"] for entry in tests if entry["compaction"] is not None]
        spread = (min(compactions), fmean(compactions)) if compactions else (None, None)
        put_row(
            sheet,
            row,
            (*names, len(tests), *(counts[status] for status in _STATUSES), *spread),
            ("text", "text", *["0"] * 5, "0.0", "0.0"),
        )
    return len(rows) + 8


def _rows(sheet: Worksheet, top: int, table: list[Column], entries: list[Entry], folder: Path) -> int:
    put_row(sheet, top, [column.heading for column in table], "heading")
    plain = [column.style for column in table]
    alert = ["alert" if column.heading == "Status" else column.style for column in table]
    for row, entry in enumerate(entries, top + 1):
        put_row(sheet, row, [column.value(entry) for column in table], alert if entry.status == OPEN else plain)
        if row < _MOST_LINKS:
            link_to_file(put(sheet, row, len(table), entry.file.name), entry.file, folder)
    return top + len(entries) + 1


def _tests(book: Workbook, register: Register, folder: Path) -> None:
    table = columns(register.system)
    sheet = new_sheet(book, "Tests", [column.width for column in table])
    end = _rows(sheet, 1, table, register.tests, folder)
    listing = Table(displayName="Tests", ref=str(Area(1, 1, max(end - 1, 2), len(table))))
    listing.tableStyleInfo = TableStyleInfo(name="TableStyleLight1", showRowStripes=False)
    sheet.add_table(listing)
    # Remarks print on the page of failures, and links are no use on paper.
    sheet.print_area = str(Area(1, 1, max(end - 1, 2), len(table) - 2))
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"


def _failures(book: Workbook, register: Register, folder: Path) -> None:
    left_out = ("Maximum", "Verdict", "Status", "Audit")
    table = [column for column in columns(register.system) if not column.heading.startswith(left_out)]
    sheet = new_sheet(book, "Failures", [column.width for column in table])
    row = 1
    for status, title in (
        (OPEN, "Open failures"),
        (UNJUDGED, "Tests without a verdict"),
        (CLOSED, "Failures closed by a passing retest"),
    ):
        entries = [entry for entry in register.tests if entry.status == status]
        put(sheet, row, 1, f"{title}: {len(entries) or 'none'}", "title")
        row = _rows(sheet, row + 1, table, entries, folder) + 1 if entries else row + 2


def _files(book: Workbook, register: Register, folder: Path) -> None:
    sheet = new_sheet(book, "Other files", (45, 95))
    sheet.print_area = str(Area(1, 1, len(register.unread) + len(register.others) + 4, 2))
    row = 1
    for title, files in (
        ("Files that could not be read", register.unread),
        ("Files with no test in place", register.others),
    ):
        put(sheet, row, 1, f"{title}: {len(files) or 'none'}", "title")
        for offset, (path, reason) in enumerate(files, 1):
            put_row(sheet, row + offset, (path.name, reason))
            link_to_file(put(sheet, row + offset, 1, path.name), path, folder)
        row += len(files) + 2

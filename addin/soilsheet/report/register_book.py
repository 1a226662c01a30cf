"""The register as a workbook, ready to print."""

from collections import Counter
from pathlib import Path
from statistics import fmean

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.table import Table, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.intake.cells import Area
from soilsheet.report.entries import CLOSED, OPEN, PASSED, UNJUDGED, Entry
from soilsheet.report.register import Register
from soilsheet.report.register_charts import ChartData, compaction_chart, density_chart, materials
from soilsheet.report.register_table import Column, columns, remarks
from soilsheet.report.sheets import (
    UNVERIFIED,
    link_to_file,
    new_book,
    new_sheet,
    put,
    put_across,
    put_heading,
    put_row,
    put_tiles,
)
from soilsheet.standards.acceptance import FAIL, PASS
from soilsheet.workbook.archive import saved

_STATUSES = (PASSED, CLOSED, OPEN, UNJUDGED)
_STATUS_STYLES = {PASSED: "well", CLOSED: "word", OPEN: "alert", UNJUDGED: "caution"}
_SUMMARY_WIDTHS = (20, 17.5, 6.5, 7.5, 7.5, 7, 7.5, 11, 11)
_TILES = ((1, 1), (2, 2), (3, 5), (6, 7), (8, 9))
# In points.
_CHART_HEIGHT, _PAGE_HEIGHT, _HEADING_HEIGHT = 210, 725, 22
_MOST_MATERIALS, _MOST_CURVES = 12, 100
_MOST_IDS = 20
# Excel will not open a worksheet with more than 65,530 links.
_MOST_LINKS = 65_000


def register_book(register: Register, folder: Path) -> bytes:
    """Links are relative to `folder`, where the register is to be saved. A worksheet with nothing to list is hidden."""
    book = new_book("register of density tests")
    summary = new_sheet(book, "Summary", _SUMMARY_WIDTHS, landscape=False)
    _failures(book, register, folder)
    _tests(book, register, folder)
    _files(book, register, folder)
    points = new_sheet(book, "Chart data", ())
    points.sheet_state = "hidden"
    end = _charts(summary, _lots(summary, _summary(summary, register), register), register, ChartData(points))
    summary.print_area = str(Area(1, 1, end - 1, len(_SUMMARY_WIDTHS)))
    return saved(book)


def _summary(sheet: Worksheet, register: Register) -> int:
    """Returns the first free row."""
    projects = list(dict.fromkeys(filter(None, (entry["project"] for entry in register.tests))))
    put(sheet, 1, 1, "Register of density tests", "title")
    put(sheet, 2, 1, "; ".join(projects[:3]) + (" and others" if len(projects) > 3 else ""), "remark")
    counts = Counter(entry.status for entry in register.tests)
    tiles = [("Tests", len(register.tests)), *((status, counts[status]) for status in _STATUSES)]
    put_tiles(sheet, 3, tiles, _TILES, alarm=OPEN)
    audit = f"Errors found in the workbooks: {register.errors}. Files not read: {len(register.unread)}."
    in_part = sum(entry.test.result.coverage != "whole" for entry in register.tests)
    checked = (
        f"Tests not checked whole: {in_part}; * marks an unverified figure."
        if in_part
        else "Every figure is recomputed from the readings."
    )
    put(sheet, 5, 1, f"{checked} {audit}", "remark")
    put_heading(sheet, 6, "By material and method", len(_SUMMARY_WIDTHS))
    put_row(
        sheet, 7, ("Material", "Method", "Tests", *_STATUSES, "Lowest compaction (%)", "Mean compaction (%)"), "heading"
    )
    groups: dict[tuple[str, str], list[Entry]] = {}
    for entry in register.tests:
        groups.setdefault((entry["soil"] or "Not stated", entry.method), []).append(entry)
    rows = [*sorted(groups.items()), (("All materials", "All methods"), register.tests)]
    for row, (names, tests) in enumerate(rows, 8):
        counts = Counter(entry.status for entry in tests)
        compactions = [entry["compaction"] for entry in tests if entry.is_believed and entry["compaction"] is not None]
        spread = (min(compactions), fmean(compactions)) if compactions else (None, None)
        put_row(
            sheet,
            row,
            (*names, len(tests), *(counts[status] for status in _STATUSES), *spread),
            ("text", "text", *["0"] * 5, "0.0", "0.0"),
        )
    row = len(rows) + 8
    if doubted := sum(not entry.is_believed for entry in register.tests):
        left_out = f"Tests that are impossible or in doubt ({doubted}) are left out of the compactions and the charts."
        put(sheet, row, 1, left_out, "remark")
    return row + bool(doubted)


def _lots(sheet: Worksheet, row: int, register: Register) -> int:
    """Returns the first free row."""
    if not register.lots:
        return row
    rule = f"Rule: {register.lot_rule}." if register.lot_rule else "No rule was given, so no lot is judged."
    put_heading(sheet, row, "Compaction by lot", len(_SUMMARY_WIDTHS), _HEADING_HEIGHT)
    put(sheet, row + 1, 1, f"{rule} A retest replaces the test that it closes.", "remark")
    headings = ("Lot", "Tests counted", "Count", "Mean (%)", "Lowest (%)", "Std dev.", "Verdict", "Reason", None)
    put_row(sheet, row := row + 2, headings, "heading")
    sheet.merge_cells(None, row, 8, row, 9)
    for row, lot in enumerate(register.lots, row + 1):  # noqa: B020
        ids = [entry.id or "no id" for entry in lot.tests]
        listed = ", ".join(ids[:_MOST_IDS]) + f" and {len(ids) - _MOST_IDS} more" * (len(ids) > _MOST_IDS)
        replaced = ", ".join(entry.id or "no id" for entry in lot.replaced[:_MOST_IDS])
        figures = (lot.count, lot.mean, lot.lowest, lot.standard_deviation, lot.verdict)
        look = {PASS: "well", FAIL: "alert"}.get(lot.verdict or "", "caution" if register.lot_rule else "word")
        texts = (lot.name, listed + f". Replaced: {replaced}" * bool(replaced))
        put_row(
            sheet,
            row,
            (*texts, *figures, None, None),
            ("text", "text", "0", "0.00", "0.0", "0.00", look, "text", "text"),
        )
        put_across(sheet, row, (8, 9), lot.reason)
    return row + 1


def _charts(sheet: Worksheet, row: int, register: Register, data: ChartData) -> int:
    """Returns the first free row."""
    used = sum(sheet.row_dimensions[above].height or 15 for above in range(1, row)) % _PAGE_HEIGHT
    groups = list(materials(register).items())
    ranked = enumerate(groups)
    charted = [group for rank, group in ranked if rank < (_MOST_CURVES if group[1][0]["curve"] else _MOST_MATERIALS)]
    for title, tests in charted:
        charts = filter(None, (density_chart(tests, register, data), compaction_chart(tests, data)))
        for number, chart in enumerate(charts):
            is_on_a_new_page = used + _HEADING_HEIGHT + _CHART_HEIGHT > _PAGE_HEIGHT
            if is_on_a_new_page:
                sheet.row_breaks.append(Break(id=row - 1))
                used = 0
            if is_on_a_new_page or not number:
                put_heading(sheet, row, title, len(_SUMMARY_WIDTHS), _HEADING_HEIGHT)
                row, used = row + 1, used + _HEADING_HEIGHT
            sheet.row_dimensions[row].height = _CHART_HEIGHT
            chart.chart.visible_cells_only = False
            chart.place(sheet, Area(row, 1, row, len(_SUMMARY_WIDTHS)))
            row, used = row + 1, used + _CHART_HEIGHT
    if rest := len(groups) - len(charted):
        put(sheet, row, 1, f"Materials with fewer tests, and no charts: {rest}.", "remark")
    return row + bool(rest)


def _rows(sheet: Worksheet, top: int, table: list[Column], entries: list[Entry], folder: Path) -> int:
    put_row(sheet, top, [column.heading for column in table], "heading")
    linked = [column.heading for column in table].index("Workbook") + 1
    for row, entry in enumerate(entries, top + 1):
        put_row(sheet, row, [column.value(entry) for column in table], [_look(column, entry) for column in table])
        if row < _MOST_LINKS:
            link_to_file(put(sheet, row, linked, entry.file.name), entry.file, folder)
    return top + len(entries) + 1


def _look(column: Column, entry: Entry) -> str:
    if column.heading == "Status":
        return _STATUS_STYLES[entry.status]
    return column.style + UNVERIFIED * (not entry.is_verified(column.shows))


def _tests(book: Workbook, register: Register, folder: Path) -> None:
    table = columns(register.system)
    sheet = new_sheet(book, "Tests", [column.width for column in table])
    end = _rows(sheet, 1, table, register.tests, folder)
    listing = Table(displayName="Tests", ref=str(Area(1, 1, max(end - 1, 2), len(table))))
    listing.tableStyleInfo = TableStyleInfo(name="TableStyleLight1", showRowStripes=False)
    sheet.add_table(listing)
    # Remarks print on the page of failures; counts of findings and links are for the screen.
    printed = [column.heading for column in table].index("Audit findings")
    sheet.print_area = str(Area(1, 1, max(end - 1, 2), printed))
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.sheet_state = "visible" if register.tests else "hidden"


def _failures(book: Workbook, register: Register, folder: Path) -> None:
    left_out = ("Method", "Material", "Maximum", "Verdict", "Status", "Audit", "Checked", "Curve", "Lot")
    table = [column for column in columns(register.system) if not column.heading.startswith(left_out)]
    sheet = new_sheet(book, "Failures", [column.width for column in table])
    row = 1
    for status, title in (
        (OPEN, "Open failures"),
        (UNJUDGED, "Tests without a verdict"),
        (PASSED, "Passes with a remark"),
        (CLOSED, "Failures closed by a passing retest"),
    ):
        if entries := [e for e in register.tests if e.status == status and (status != PASSED or remarks(e))]:
            put_heading(sheet, row, f"{title}: {len(entries)}", len(table), _HEADING_HEIGHT)
            row = _rows(sheet, row + 1, table, entries, folder) + 1
    sheet.print_area = str(Area(1, 1, row, len(table) - 1))
    sheet.sheet_state = "visible" if row > 1 else "hidden"


def _files(book: Workbook, register: Register, folder: Path) -> None:
    sheet = new_sheet(book, "Other files", (40, 88))
    row = 1
    for title, files in (
        ("Files that could not be read", register.unread),
        ("Files with no test in place", register.others),
    ):
        if files:
            put_heading(sheet, row, f"{title}: {len(files)}", 2, _HEADING_HEIGHT)
            for offset, (path, reason) in enumerate(files, 1):
                put_row(sheet, row + offset, (path.name, reason))
                link_to_file(put(sheet, row + offset, 1, path.name), path, folder)
            row += len(files) + 2
    sheet.sheet_state = "visible" if row > 1 else "hidden"

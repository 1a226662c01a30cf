"""Where everything goes on a form's worksheets."""

from dataclasses import dataclass, field, replace
from functools import cache

from soilsheet.forms.derived.notes import LINES_OVERLEAF, note_lines_needed
from soilsheet.forms.lines import Line, Worksheet
from soilsheet.forms.model import Form
from soilsheet.forms.working import pretty_unit
from soilsheet.intake.cells import Area
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.frame import Frame
from soilsheet.workbook.drawing.grid import Box, Row, align, side_by_side, total_height
from soilsheet.workbook.drawing.measure import height_of
from soilsheet.workbook.drawing.numbering import REPLACEABLE, Numbering, numbering_of, rows_of
from soilsheet.workbook.drawing.sections import Sections, heading
from soilsheet.workbook.places import Place

# What both Letter and A4 hold inside the margins, in points: upright, then on its side.
_UPRIGHT, _ON_ITS_SIDE = (516, 726), (720, 532)
# A single page may print a little small: 8.5 point type is still over 8.
_SHRUNK_PAGE = 768
_CHART_HEIGHT, _LEAST_CHART = 245, 150


@dataclass
class SheetLayout:
    """rows[0] is row 1. `frozen` rows stay in view and head each page; a page ends after each row in `breaks`."""

    rows: list[Row]
    frozen: int
    breaks: list[int] = field(default_factory=list)
    chart_row: int = 0
    edges: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self.edges = align(self.rows)

    def columns(self, box: Box) -> tuple[int, int]:
        return self.edges.index(box.left) + 1, self.edges.index(box.right)


@dataclass
class Layout:
    form: Form
    sheets: dict[Worksheet, SheetLayout]
    places: dict[str, Place]

    @property
    def on_its_side(self) -> bool:
        return self.form.has_back_page


@cache
def lay_out(form: Form) -> Layout:
    numbering = numbering_of(form)
    width, height = _ON_ITS_SIDE if form.has_back_page else _UPRIGHT
    sheets: dict[Worksheet, SheetLayout] = {"Test": _signed_page(numbering, width, height)}
    if numbering.sections["Options"]:
        sheets["Options"] = _options(numbering, width)
    sheets["Working"] = _working(numbering)
    places: dict[str, Place] = {}
    for name, sheet in sheets.items():
        for number, row in enumerate(sheet.rows, 1):
            for box in (box for box in row.boxes if box.line):
                assert box.line is not None
                cell = (number, sheet.columns(box)[0])
                start = places[box.line.name].area[:2] if box.trial else cell
                places[box.line.name] = Place(name, Area(*start, *cell))
    return Layout(form, sheets, places)


def _signed_page(numbering: Numbering, width: float, height: float) -> SheetLayout:
    form, sections = numbering.form, numbering.sections["Test"]
    frame, drawer = Frame(form, width), Sections(numbering, sections, width)
    top = frame.top()
    notes = [
        heading(
            f"Notes (a figure given here replaces a line marked {REPLACEABLE})" if numbering.has_marks else "Notes",
            width,
        ),
        *frame.notes(height_of(note_lines_needed(form), 8.5 if form.separate_tests else 9)),
    ]
    chart = [Row(height=_CHART_HEIGHT)] if form.chart else []
    back = [row for section in sections if section.after_signatures for row in drawer.rows(section)]
    blocks = [list(frame.identification()), *(drawer.rows(s) for s in sections if not s.after_signatures)]
    blocks[-1] += [Row([Box(0, width, replace(styles.QUIET, size=8.5), form.note)])] * bool(form.note)
    blocks.append([*(() if back else chart), *notes, *frame.closing()])
    align([*top, *(row for block in blocks for row in block), *back])
    excess = total_height([*top, *(row for block in blocks for row in block)]) - _SHRUNK_PAGE
    if back:
        overleaf = frame.notes(height_of(LINES_OVERLEAF, 8.5), "notes_overleaf")
        for row in chart:
            row.height = min(_CHART_HEIGHT, height - total_height([*top, *back, *overleaf]) - 4)
        pages = [blocks, [[*back, *chart, *overleaf]]]
    elif excess <= (_CHART_HEIGHT - _LEAST_CHART if chart else 0):
        for row in chart:
            row.height = _CHART_HEIGHT - max(excess, 0)
        _loosen([row for block in blocks for row in block], height - _SHRUNK_PAGE - excess)
        pages = [blocks]
    else:
        pages = _paginated(blocks, height - total_height(top))
    rows, breaks = list(top), []
    for page in pages:
        breaks.append(len(rows))
        rows += [row for block in page for row in block]
    chart_row = next((number for number, row in enumerate(rows, 1) if chart and row is chart[0]), 0)
    return SheetLayout(rows, len(top), breaks[1:], chart_row)


def _loosen(rows: list[Row], spare: float) -> None:
    """A short form is easier to write in with taller rows."""
    for row in rows:
        row.height = row.fitted_height + round(max(0, min(spare / len(rows), 4)), 1)


def _paginated(blocks: list[list[Row]], height: float) -> list[list[list[Row]]]:
    """Break between sections, never inside one. The signatures are never left alone on a page."""
    blocks = [*blocks[:-2], blocks[-2] + blocks[-1]]
    pages: list[list[list[Row]]] = [[]]
    for block in blocks:
        if total_height(row for kept in (*pages[-1], block) for row in kept) > height:
            pages.append([])
        pages[-1].append(block)
    return pages


def _options(numbering: Numbering, width: float) -> SheetLayout:
    form, sections = numbering.form, numbering.sections["Options"]
    drawer = Sections(numbering, sections, width)
    advice = (
        "Leave blank what does not apply. The notes on Test say what was used. To print this, choose Ignore Print Area."
    )
    top = [Row([Box(0, width, styles.TITLE, f"{form.title}: options")], 21), Row([Box(0, width, styles.QUIET, advice)])]
    if form.separate_tests:
        top.append(drawer.test_heads(form.lines["test_heading"], "Test", replace(styles.COLUMN_HEAD, across="right")))
    return SheetLayout([*top, *(row for section in sections for row in drawer.rows(section))], len(top))


def _working(numbering: Numbering) -> SheetLayout:
    """Never printed, so it is as wide as its sentences need, and its rows take the height that the program gives."""
    form, sections = numbering.form, numbering.sections["Working"]
    across = max(form.trials, *(len(row) for section in sections for row in rows_of(section.lines)))
    number, label, how, unit, *values = side_by_side([28, 215, 190, 48, *[330 if across == 1 else 135] * across])
    width = values[-1][1]

    def value(line: Line, trial: int, column: int) -> Box:
        look = replace(styles.LABEL, across="right" if line.kind.type == "number" else "left")
        return Box(*values[column], look, line=line, trial=trial, unsplit=True)

    heads = [Box(*at, styles.COLUMN_HEAD, str(n), unsplit=True) for n, at in enumerate(values, 1)] * bool(form.trials)
    advice = "Nothing is typed here. A check reads OK or CHECK, and is empty while it lacks a reading."
    rows = [
        Row([Box(0, values[0][1], styles.TITLE, f"{form.title}: working")], 21),
        Row([Box(0, unit[1], styles.QUIET, advice), *heads]),
    ]
    for section in sections:
        rows.append(heading(section.title, width))
        for row in rows_of(section.lines):
            first = row[0]
            boxes = [
                Box(*number, styles.MARK, numbering.numbers[first.name]),
                Box(*label, styles.LABEL, first.label),
                Box(*how, styles.WORKING, numbering.how(first)),
                Box(*unit, styles.MARK, pretty_unit(first.kind.unit)),
            ]
            if first.per_trial:
                boxes += [value(first, trial, trial) for trial in range(form.trials)]
            else:
                boxes += [value(line, 0, column) for column, line in enumerate(row)]
            rows.append(Row(boxes, None))
    return SheetLayout(rows, 2)

"""Where everything goes on a form's worksheet."""

import re
import textwrap
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Literal

from soilsheet.forms.kinds import Const
from soilsheet.forms.model import Argument, Check, Computed, Form, Input, Line, Section, names_in
from soilsheet.forms.working import figure, in_words, pretty_unit
from soilsheet.intake.cells import Area

TITLE_ROWS = 2
LINE_HEIGHT = 11.25
CHART_ROWS = 19
_PADDING = 0.75
# Letter, less the margins, in points. A4 is narrower and taller, so what fits here fits there.
_PAGE_WIDTH, _PAGE_HEIGHT = 540, 715
_POINTS_PER_WIDTH = 5.25
# Wider columns print smaller. Past this width the type falls much under 7 points.
_WIDEST = 136

Columns = tuple[int, int]


@dataclass(frozen=True)
class Grid:
    """Column widths, and which columns each part of a row takes."""

    widths: tuple[float, ...]
    label: Columns
    symbol: int
    how: Columns
    header: tuple[tuple[Columns, Columns], ...]

    @property
    def unit(self) -> int:
        return self.how[1] + 1

    @property
    def last(self) -> int:
        return len(self.widths)

    def lines_needed(self, text: str, columns: Columns, small: bool = False) -> int:
        return lines_of_text(text, sum(self.widths[columns[0] - 1 : columns[1]]), small)


@lru_cache(1024)
def lines_of_text(text: str, width: float, small: bool = False) -> int:
    """An estimate, on the safe side, for 9 point Arial (8 point if `small`) in columns of this total width."""
    characters = int(width * (1.38 if small else 1.14)) - 1
    return sum(len(textwrap.wrap(paragraph, characters)) or 1 for paragraph in text.split("\n"))


@dataclass
class Band:
    """One row of the sheet."""

    role: Literal[
        "title", "edition", "legend", "header", "section", "line", "heads", "trial", "space", "sign", "signed"
    ]
    height: float
    text: str = ""
    lines: tuple[Line, ...] = ()
    numbered: bool = False


@dataclass
class Layout:
    """bands[0] is row 1. `ends` has the last column of each value that is merged across."""

    form: Form
    grid: Grid
    numbers: dict[str, str]
    bands: list[Band] = field(default_factory=list)
    places: dict[str, Area] = field(default_factory=dict)
    ends: dict[str, int] = field(default_factory=dict)
    breaks: list[int] = field(default_factory=list)
    chart_row: int = 0
    signed_row: int = 0
    last_printed_row: int = 0

    def how(self, line: Line) -> str:
        if not isinstance(line, Computed):
            return line.hint if isinstance(line, Input) else ""
        if not line.equation.public:
            return ""
        words = in_words(line.equation, [self._operand(argument) for argument in line.arguments], line.how)
        cites = [line.clause] if isinstance(line, Check) else [c for c in line.equation.cites if "Table" in c.section]
        own = next((c for c in cites if c and (c.standard == self.form.standard or isinstance(line, Check))), None)
        return f"{words}  [{own.place if own.standard == self.form.standard else own}]" if own else words

    def _operand(self, argument: Argument) -> str | None:
        if isinstance(argument, Const):
            return None if argument.value is None else figure(argument.value)
        names = names_in(argument)
        number = self.numbers.get(names[0]) if names else None
        return f"({number})" if number else self.form.lines[names[0]].label.lower() if names else None


def height_of(text_lines: int) -> float:
    return min(text_lines * LINE_HEIGHT + _PADDING, 409)


def header_label(line: Line) -> str:
    return f"{line.label} ({pretty_unit(line.kind.unit)})" if line.kind.unit else line.label


@cache
def lay_out(form: Form) -> Layout:
    """The record that is signed goes on one page, if wider columns can bring that about."""
    grid = _grid(form)
    for width in range(round(sum(grid.widths)), _WIDEST + 1, 2):
        stretched = tuple(round(column * width / sum(grid.widths), 1) for column in grid.widths)
        layout = _arranged(form, replace(grid, widths=stretched))
        if all(row >= layout.signed_row for row in layout.breaks):
            return layout
    return _arranged(form, grid)


def _arranged(form: Form, grid: Grid) -> Layout:
    sections = {place: [s for s in form.sections if s.place == place] for place in ("main", "appendix", "unprinted")}
    layout = Layout(form, grid, _numbers([*sections["main"], *sections["appendix"]]))
    bands = layout.bands
    legend = f"Type in the boxed cells. An error value marks a reading that cannot be. {form.note}".strip()
    bands += [
        Band("title", 20),
        Band("edition", 15),
        Band("legend", height_of(grid.lines_needed(legend, (1, grid.last), small=True)), legend),
    ]
    _add_header(layout)
    starts = []
    for section in sections["main"]:
        starts.append(len(bands))
        _add_section(layout, section)
    if form.chart:
        starts.append(len(bands))
        layout.chart_row = len(bands) + 2
        bands += [Band("space", height_of(1)) for _ in range(CHART_ROWS + 1)]
    bands += [Band("sign", 27), Band("signed", height_of(1) + 3)]
    layout.signed_row = len(bands)
    for section in sections["appendix"]:
        starts.append(len(bands))
        _add_section(layout, section)
    layout.last_printed_row = len(bands)
    _paginate(layout, starts)
    for section in sections["unprinted"]:
        bands.append(Band("space", height_of(2)))
        _add_section(layout, section)
    return layout


def _rows(section: Section) -> list[tuple[Line, ...]]:
    rows: list[tuple[Line, ...]] = []
    for line in section.lines:
        rows.append((*rows.pop(), line) if line.beside else (line,))
    return rows


def _grid(form: Form) -> Grid:
    if down := next((section for section in form.sections if section.down), None):
        last = len(down.lines) + 1
        return Grid((4, *[13.5] * (last - 1)), (2, 3), 4, (5, last - 3), (((1, 2), (3, 4)), ((5, 6), (7, last))))
    across = max(form.trials, *(len(row) for section in form.sections for row in _rows(section)))
    unit = max(6.5, *(len(line.kind.unit) * 0.8 for line in form.printed))
    how, value = (19, 16) if across == 1 else (13, 11) if across == 2 else (9, 9.5) if across < 8 else (6, 9)
    return Grid(
        (4, 17, 17, 6, 20, how, unit, *[value] * across),
        (2, 3),
        4,
        (5, 6),
        (((1, 2), (3, 4)), ((5, 5), (6, 7 + across))),
    )


def _numbers(sections: list[Section]) -> dict[str, str]:
    """Lines are numbered in print order, after any numbers that a figure fixes."""
    rows = [row for section in sections if not section.down for row in _rows(section)]
    count = max((int(re.sub(r"\D", "", row[0].number)) for row in rows if row[0].number), default=0)
    numbers: dict[str, str] = {}
    for row in rows:
        count += not row[0].number
        numbers |= {line.name: row[0].number or str(count) for line in row}
    return numbers


def _add_header(layout: Layout) -> None:
    grid = layout.grid
    short = [line for line in layout.form.header if not line.wide]
    rows = [tuple(short[at : at + 2]) for at in range(0, len(short), 2)] + [
        (line,) for line in layout.form.header if line.wide
    ]
    for row in rows:
        text_lines = 2 if row[0].name == "remarks" else 1
        for line, (label, value) in zip(row, grid.header):
            number = len(layout.bands) + 1
            layout.places[line.name] = Area(number, value[0], number, value[0])
            layout.ends[line.name] = grid.last if line.wide else value[1]
            text_lines = max(text_lines, grid.lines_needed(header_label(line), label))
        layout.bands.append(Band("header", height_of(text_lines), lines=row))


def _add_section(layout: Layout, section: Section) -> None:
    form, grid, bands = layout.form, layout.grid, layout.bands
    by_trial = any(line.per_trial for line in section.lines) and not section.down
    title_columns = (1, grid.unit if by_trial else grid.last)
    bands.append(
        Band(
            "section",
            height_of(grid.lines_needed(section.title + "   ", title_columns)) + 1,
            section.title,
            numbered=by_trial,
        )
    )
    if section.down:
        bands.append(Band("heads", height_of(2), lines=section.lines))
        top = len(bands) + 1
        for column, line in enumerate(section.lines, 2):
            layout.places[line.name] = Area(top, column, top + form.trials - 1, column)
        bands += [Band("trial", height_of(1), str(trial + 1), section.lines) for trial in range(form.trials)]
        return
    for row in _rows(section):
        number, first = len(bands) + 1, row[0]
        for column, line in enumerate(row, grid.unit + 1):
            layout.places[line.name] = Area(number, column, number, column + (form.trials - 1 if line.per_trial else 0))
        text_lines = max(
            grid.lines_needed(first.label, grid.label), grid.lines_needed(layout.how(first), grid.how, small=True)
        )
        if first.wide and first.per_trial:
            text_lines = 2 if isinstance(first, Input) else 6
        elif first.wide:
            layout.places[first.name] = Area(number, grid.symbol, number, grid.symbol)
            layout.ends[first.name], text_lines = grid.last, 1
        bands.append(Band("line", height_of(text_lines) + (4 if first.name == "verdict" else 0), lines=row))


def _paginate(layout: Layout, starts: list[int]) -> None:
    """Break between sections, never inside one."""
    heights = [band.height for band in layout.bands]
    page = _PAGE_HEIGHT * max(1, sum(layout.grid.widths) * _POINTS_PER_WIDTH / _PAGE_WIDTH)
    used = sum(heights[: starts[0]])
    for start, end in zip(starts, [*starts[1:], len(heights)]):
        if used + sum(heights[start:end]) > page:
            layout.breaks.append(start)
            used = sum(heights[:TITLE_ROWS])
        used += sum(heights[start:end])

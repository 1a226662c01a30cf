"""Which worksheet each line is on, its number there, and its working in terms of the other numbers."""

import re
from dataclasses import replace
from functools import cache
from string import Formatter

from soilsheet.forms.kinds import Const
from soilsheet.forms.lines import (
    WORKSHEETS,
    Argument,
    Check,
    Computed,
    Input,
    Line,
    Section,
    Statement,
    Worksheet,
    names_in,
)
from soilsheet.forms.model import Form
from soilsheet.forms.working import figure, in_words
from soilsheet.standards import helpers, soil

# Each gives its first argument on the usual route.
_CHOOSERS = (soil.either, soil.adjusted, helpers.by_route, helpers.cited_figure)
REPLACEABLE = "†"
SIGNERS = ("tested_by", "computed_by", "checked_by")
# Every form draws these in the same place, above or below its sections.
_FRAME = ("status", "tally", "running_id", "copy_warning", "notes", "notes_overleaf", "test_label", "test_heading")


def rows_of(lines: tuple[Line, ...]) -> list[tuple[Line, ...]]:
    rows: list[tuple[Line, ...]] = []
    for line in lines:
        rows.append((*rows.pop(), line) if line.beside else (line,))
    return rows


def is_within_label(line: Line) -> bool:
    return isinstance(line, Input) and line.within_label


class Numbering:
    """`sections` has, for each worksheet, the sections with the lines that are drawn in them."""

    def __init__(self, form: Form) -> None:
        self.form = form
        self.sections = _by_worksheet(form)
        self.sheet_of = {
            line.name: sheet for sheet, sections in self.sections.items() for s in sections for line in s.lines
        } | dict.fromkeys((line.name for line in form.header), "Test")
        self.numbers = self._numbers()
        # Working is printed for the first line of a row, and not in a table.
        listed = (section for section in self.sections["Test"] if not section.down)
        self.explained_on_test = {row[0].name for section in listed for row in rows_of(section.lines)}

    def _numbers(self) -> dict[str, str]:
        """In print order, after any numbers that a figure fixes."""
        sections = (section for sheet in WORKSHEETS for section in self.sections[sheet] if not section.down)
        rows = [row for section in sections for row in rows_of(section.lines) if not is_within_label(row[0])]
        count = max((int(re.sub(r"\D", "", row[0].number) or 0) for row in rows), default=0)
        numbers: dict[str, str] = {}
        for row in rows:
            count += not row[0].number
            numbers |= {line.name: row[0].number or str(count) for line in row}
        return numbers

    def how(self, line: Line) -> str:
        if not isinstance(line, Computed):
            return line.hint if isinstance(line, Input) else ""
        spec, sheet = line.equation.spec, "Test" if line.name in self.explained_on_test else "Working"
        if not (line.how or spec.words or line.equation.public):
            return ""
        own = {parameter.name: argument for parameter, argument in zip(line.equation.parameters, line.arguments)}
        named = {name for _, name, _, _ in Formatter().parse(line.how) if name}
        operands = [
            self._operand(argument, sheet) if not line.how or name in named else "" for name, argument in own.items()
        ]
        others = {name: self._operand(name, sheet) or "" for name in named - own.keys()}
        words = in_words(line.equation, operands, line.how, others)
        cites = [line.clause] if isinstance(line, Check) else [c for c in line.equation.cites if "Table" in c.section]
        return f"{words}  [{clause.place}]" if (clause := self.form.own_clause(*cites)) else words

    def _operand(self, argument: Argument, sheet: str) -> str | None:
        if isinstance(argument, Const):
            return None if argument.value is None else figure(argument.value)
        if not (names := names_in(argument)):
            return "column"
        name = self._on_the_signed_page(names[0]) if sheet == "Test" else names[0]
        mark = REPLACEABLE * (name != names[0] and self._has_a_route_off_the_page(names[0]))
        return f"({self.numbers[name]}){mark}" if name in self.numbers else self.form.lines[name].label.lower()

    @property
    def has_marks(self) -> bool:
        return any(REPLACEABLE in self.how(self.form.lines[name]) for name in self.explained_on_test)

    def _has_a_route_off_the_page(self, name: str) -> bool:
        line = self.form.lines[name]
        if self.sheet_of.get(name, "Test") == "Test":
            return False
        if isinstance(line, Computed) and line.equation in _CHOOSERS:
            return any(map(self._has_a_route_off_the_page, line.uses))
        return True

    def _on_the_signed_page(self, name: str) -> str:
        """A line that only chooses is shown as its usual route; the notes say when another was taken."""
        while self.sheet_of.get(name, "Test") != "Test":
            line = self.form.lines[name]
            if not (isinstance(line, Computed) and line.equation in _CHOOSERS):
                raise ValueError(f"form {self.form.key}: the signed page would refer to {name}, which is not on it")
            name = line.uses[0]
        return name


def _by_worksheet(form: Form) -> dict[Worksheet, list[Section]]:
    top = () if form.separate_tests else ("verdict", "confirmed_by", *(f"shown_{name}" for name in form.headline))
    elsewhere = {*_FRAME, *top, *(name for section in form.sections for name in section.borrowed)}
    found: dict[Worksheet, list[Section]] = {sheet: [] for sheet in WORKSHEETS}
    for section in form.sections:
        own = [line for line in section.lines if line.name not in elsewhere and not isinstance(line, Check | Statement)]
        shown = [line for line in own if not (line.working or line.internal)]
        shown += [form.lines[name] for name in section.borrowed]
        found[section.place].append(replace(section, lines=tuple(shown)))
        found["Working"].append(Section(section.title, tuple(line for line in own if line not in shown), "Working"))
    for section in form.derived:
        found["Working"].append(replace(section, lines=tuple(x for x in section.lines if x.name not in elsewhere)))
    return {sheet: [section for section in sections if section.lines] for sheet, sections in found.items()}


@cache
def numbering_of(form: Form) -> Numbering:
    return Numbering(form)

"""A section of a form as rows of boxes: numbered lines, or a table."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from soilsheet.forms.lines import Computed, Input, Line, Section
from soilsheet.forms.working import pretty_unit
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.grid import Box, Row, side_by_side, spread
from soilsheet.workbook.drawing.measure import height_of, room_for
from soilsheet.workbook.drawing.numbering import Numbering, is_within_label, rows_of

HEADING_HEIGHT = 16
_NUMBER, _SYMBOL, _UNIT = 21, 35, 39
_TABLE_TYPE = 8.5
_NARROWEST_COLUMN = 30


def value_look(line: Line) -> styles.Look:
    across = "right" if line.kind.type == "number" else "left" if line.wide else "center"
    if isinstance(line, Input):
        # A number with no fixed decimals is rounded to fit by the spreadsheet, unless it is told to shrink.
        return replace(styles.TYPED, across=across, wraps=line.kind.type == "number" and not line.kind.places)
    return replace(styles.RESULT, across=across, bold=isinstance(line, Computed) and line.key)


def heading(title: str, width: float) -> Row:
    return Row([Box(0, width, styles.HEADING, title)], HEADING_HEIGHT)


class Sections:
    """Draws the sections of Test or Options, on a page that is `width` points across and ruled in twelfths."""

    def __init__(self, numbering: Numbering, sections: list[Section], width: float) -> None:
        self.numbering, self.form, self.width, self.twelfth = numbering, numbering.form, width, width / 12
        # Trials across the page fix its columns, and leave none narrow enough for a symbol.
        self.has_symbols = not any(line.per_trial for s in sections if not s.down for line in s.lines)

    def rows(self, section: Section) -> list[Row]:
        return list(self._table(section) if section.down else self._lines(section))

    def value_places(self, row: tuple[Line, ...], columns: int = 0) -> list[tuple[float, float]]:
        """Several readings of one thing keep to the `columns` of their section."""
        count = self.form.trials if row[0].per_trial else max(len(row), columns * bool(row[0].group))
        each = self.twelfth * (1 if count > 2 or row[0].per_trial else 2)
        return spread(self.width - count * each, self.width, count)

    def _lines(self, section: Section) -> Iterator[Row]:
        rows = rows_of(section.lines)
        headed = next((row for row in rows if self._column_heads(section, row)), None)
        widest = max(rows, key=len)
        if self.form.separate_tests and section.place == "Test" and rows[0][0].per_trial:
            yield self.test_heads(self.form.lines["test_label"], section.title, styles.HEADING)
        elif headed is not rows[0]:
            yield heading(section.title, self.width)
        vessel = None
        for row in rows:
            if row is headed:
                yield self._heads(section, row if row[0].per_trial else widest, section.title if row is rows[0] else "")
            if is_within_label(row[0]):
                vessel = row[0]
                continue
            yield self._line(row, self.value_places(row, len(widest)), vessel)
            vessel = None

    def test_heads(self, labels: Line, title: str, look: styles.Look) -> Row:
        """Each test's own number, over its column."""
        places, head = self.value_places((labels,)), replace(look, size=9, across="center", wraps=False)
        heads = (Box(*at, head, line=labels, trial=trial, unsplit=True) for trial, at in enumerate(places))
        return Row([Box(0, places[0][0], look, title), *heads], HEADING_HEIGHT)

    def _column_heads(self, section: Section, row: tuple[Line, ...]) -> list[str]:
        if row[0].per_trial:
            # A day's tests are headed by their own numbers instead.
            word = f"{self.form.trial_word} " * (room_for(f"{self.form.trial_word} 6", 9) < self.twelfth)
            return [] if self.form.separate_tests else [f"{word}{trial + 1}" for trial in range(self.form.trials)]
        numbered = [str(count) if isinstance(line, Input) else "Further" for count, line in enumerate(row, 1)]
        return list(section.columns) or (numbered if row[0].group and len(row) > 3 else [])

    def _heads(self, section: Section, row: tuple[Line, ...], title: str) -> Row:
        look = styles.HEADING if title else styles.QUIET
        places, head = self.value_places(row), replace(look, size=9, across="center")
        boxes = [Box(*place, head, text) for place, text in zip(places, self._column_heads(section, row))]
        return Row([Box(0, places[0][0], look, title), *boxes], HEADING_HEIGHT if title else 12.5)

    def _line(self, row: tuple[Line, ...], places: list[tuple[float, float]], vessel: Line | None) -> Row:
        first = row[0]
        unit, how = pretty_unit(first.kind.unit), self.numbering.how(first)
        values = places[0][0]
        room = max(_UNIT, room_for(unit, 9)) if self.has_symbols else self.twelfth * (1 + (len(unit) > 8))
        units = values - room
        label_end = 4.6 * self.twelfth if len(places) < 4 else units - 1.7 * self.twelfth
        has_symbol = self.has_symbols and len(places) < 4
        label = f"{first.title}, {first.symbol}" if first.symbol and not has_symbol else first.title
        number = self.numbering.numbers.get(first.name, "")
        boxes = [Box(0, _NUMBER, styles.MARK, number)]
        look = replace(styles.LABEL, bold=isinstance(first, Computed) and first.key)
        if vessel:
            start, end = 2 * self.twelfth, 3 * self.twelfth
            boxes += [
                Box(_NUMBER, start, look, vessel.label),
                Box(start, end, value_look(vessel), line=vessel),
                Box(end, units, styles.WORKING, f" its mass; {how}"),
            ]
        elif len(places) > 3 and not isinstance(first, Computed):
            boxes.append(Box(_NUMBER, units, look, label))
        else:
            boxes.append(Box(_NUMBER, label_end, look, label))
            boxes += [Box(label_end, label_end + _SYMBOL, styles.MARK, first.symbol)] * has_symbol
            boxes.append(Box(label_end + _SYMBOL * has_symbol, units, styles.WORKING, how))
        boxes.append(Box(units, values, replace(styles.MARK, color=styles.PLAIN.color), unit))
        roomy = int(places[0][1] - places[0][0] > 1.5 * self.twelfth and first.kind.type == "number")
        cells = [(first, trial) for trial in range(len(places))] if first.per_trial else [(line, 0) for line in row]
        boxes += [
            Box(*place, replace(value_look(line), indent=roomy), line=line, trial=trial, unsplit=line.per_trial)
            for place, (line, trial) in zip(places, cells)
        ]
        return Row(boxes)

    def _table(self, section: Section) -> Iterator[Row]:
        form = self.form
        is_tests = form.separate_tests and section.lines[0].per_trial
        lines = section.lines
        if is_tests and lines[0].name != "test_id":
            lines = (form.lines["test_label"], *lines)
        columns = [list(group) for _, group in groupby(lines, lambda line: line.group or line.name)]
        heads = [_head(column[0]) for column in columns]
        margin = 0 if form.separate_tests else _NUMBER
        counter, *places = side_by_side([margin, *_column_widths(columns, heads, self.width - margin)])
        yield heading(section.title, self.width)
        corner = [Box(*counter, styles.COLUMN_HEAD)] * bool(margin)
        yield Row([*corner, *(Box(*place, styles.COLUMN_HEAD, head) for place, head in zip(places, heads))])
        two_lines = form.has_back_page and any(line.wide and not isinstance(line, Input) for line in lines)
        for index in range(form.trials if lines[0].per_trial else len(columns[0])):
            boxes = [Box(*counter, styles.MARK, str(section.start + index))] * bool(margin)
            for place, column in zip(places, columns):
                line = column[0 if column[0].per_trial else index]
                look = replace(value_look(line), size=_TABLE_TYPE)
                # Where a row has two lines, long text takes the second and is not shrunk.
                wraps = look.wraps or line.wide or (two_lines and isinstance(line, Input) and line.kind.type == "text")
                look = replace(look, wraps=wraps, across=look.across if line.wide else "center")
                boxes.append(Box(*place, look, line=line, trial=index * line.per_trial))
            yield Row(boxes, height_of(1 + two_lines, _TABLE_TYPE))


def _head(line: Line) -> str:
    return f"{line.title}, {pretty_unit(line.kind.unit)}" if line.kind.unit else line.title


def _column_widths(columns: list[list[Line]], heads: list[str], width: float) -> list[float]:
    """Each column gets its heading's longest word. Long text that is typed takes the rest, or else all share it."""
    lines = [column[0] for column in columns]
    least = [
        max(line.room or _NARROWEST_COLUMN, *(room_for(word, _TABLE_TYPE * 1.04) for word in head.split()))
        for line, head in zip(lines, heads)
    ]
    crowded = width - sum(least) < 110
    shares = [1 if line.wide and isinstance(line, Input) else 0 if crowded else 0.3 for line in lines]
    shares = shares if any(shares) else [1] * len(lines)
    return [base + share * (width - sum(least)) / sum(shares) for base, share in zip(least, shares)]

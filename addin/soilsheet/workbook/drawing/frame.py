"""What every signed page has around its sections: title, results, identification, notes and signatures."""

from collections.abc import Iterator
from dataclasses import replace

from soilsheet.forms.derived.top import shown
from soilsheet.forms.lines import Input, Line
from soilsheet.forms.model import Form
from soilsheet.forms.working import pretty_unit
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.grid import Box, Row, spread
from soilsheet.workbook.drawing.measure import height_of
from soilsheet.workbook.drawing.numbering import SIGNERS

_TYPED_TEXT = replace(styles.TYPED, across="left")
_PARAGRAPH = replace(_TYPED_TEXT, wraps=True)
_UNSEEN = ";;;"


def titled(line: Line, separator: str = ", ") -> str:
    return f"{line.title}{separator}{pretty_unit(line.kind.unit)}" if line.kind.unit else line.title


def edition(form: Form) -> str:
    standard = form.standard
    named = f"{standard.edition} ({standard.caution})" if standard.caution else standard.edition
    return f"{named}  ·  {form.units.pick('SI', 'US')} units"


class Frame:
    def __init__(self, form: Form, width: float) -> None:
        self.form, self.lines, self.width, self.twelfth = form, form.lines, width, width / 12
        self.slots = 5 if form.has_back_page else 3
        self.label_width = width / self.slots * (0.58 if form.has_back_page else 0.5)

    def top(self) -> list[Row]:
        """These rows stay in view, and head every printed page."""
        split, width, small = 8 * self.twelfth, self.width, replace(styles.QUIET, size=8.5)
        laboratory = replace(styles.TYPED, size=10, bold=True)
        return [
            Row(
                [
                    Box(0, split, styles.TITLE, self.form.title),
                    Box(split, width, laboratory, line=self.lines["laboratory"]),
                ],
                21,
            ),
            Row(
                [
                    Box(0, split, small, edition(self.form)),
                    Box(split, 10 * self.twelfth, small, "↑ Laboratory"),
                    Box(
                        10 * self.twelfth,
                        width,
                        replace(small, across="right", wraps=False),
                        line=self.lines["running_id"],
                    ),
                ]
            ),
            *(self._tally() if self.form.separate_tests else self._results()),
            Row([Box(0, width, line=self.lines["copy_warning"], number_format=_UNSEEN)], 4),
        ]

    def _tally(self) -> Iterator[Row]:
        split = (8 if self.form.has_back_page else 6) * self.twelfth
        status = Box(0, split, replace(styles.STATUS, size=8.5, across="left"), line=self.lines["status"])
        tally = Box(split, self.width, replace(styles.STATUS, bold=True, wraps=False), line=self.lines["tally"])
        yield Row([status, tally], height_of(2 if self.form.has_back_page else 3, 8.5))

    def _results(self) -> Iterator[Row]:
        tiles = [self.lines[name] for name in (*map(shown, self.form.headline), "verdict") if name in self.lines]
        places = spread(0, self.width, len(tiles) or 1)
        yield Row([Box(*place, styles.TILE_LABEL, titled(line)) for place, line in zip(places, tiles)], 14)
        yield Row(
            [
                Box(*place, styles.TILE, line=line, number_format=styles.number_format(line, as_reported=True))
                for place, line in zip(places, tiles)
            ],
            24,
        )
        yield Row([Box(0, self.width, styles.STATUS, line=self.lines["status"])], height_of(2) + 1)

    def identification(self) -> Iterator[Row]:
        """Long text starts a row, and takes two places."""
        fields = [line for line in self.form.header if line.name not in ("laboratory", "remarks", *SIGNERS)]
        long, short = [line for line in fields if line.wide], [line for line in fields if not line.wide]
        slots = spread(0, self.width, self.slots)
        while long or short:
            boxes = self._field(long.pop(0), slots[0][0], slots[1][1]) if long else []
            for left, right in slots[2 if boxes else 0 :][: len(short)]:
                boxes += self._field(short.pop(0), left, right)
            yield Row(boxes)

    def _field(self, line: Line, left: float, right: float, look: styles.Look = _TYPED_TEXT) -> list[Box]:
        label = Box(left, left + self.label_width, replace(styles.PLAIN, size=8.5), " " * bool(left) + titled(line))
        return [label, Box(label.right, right, look, line=line)]

    def notes(self, height: float, name: str = "notes") -> list[Row]:
        look = replace(styles.NOTES, size=8.5) if self.form.separate_tests else styles.NOTES
        return [Row([Box(0, self.width, look, line=self.lines[name])], height)]

    def closing(self) -> Iterator[Row]:
        confirmer = self.lines.get("confirmed_by")
        if isinstance(confirmer, Input) and not confirmer.per_trial:
            split = 6 * self.twelfth
            hint = Box(split, self.width, styles.QUIET, " who has checked a figure that the notes put in doubt")
            yield Row([*self._field(confirmer, 0, split), hint])
        roomy = not self.form.separate_tests
        yield Row(self._field(self.lines["remarks"], 0, self.width, _PARAGRAPH), height_of(1 + roomy))
        signers = [self.lines[name] for name in SIGNERS if name in self.lines]
        line_look = replace(styles.QUIET, size=8.5, border=styles.SIGNING_LINE, down="bottom")
        places = spread(0, self.width, len(signers))
        if roomy:
            yield Row(height=4)
            yield Row([box for signer, place in zip(signers, places) for box in self._field(signer, *place)])
            yield Row([Box(*place, line_look, " " * bool(place[0]) + "Signature, date") for place in places], 24)
            return
        boxes = []
        for signer, (left, right) in zip(signers, places):
            middle = left + (right - left) * (1 / 2 if self.form.has_back_page else 2 / 3)
            boxes += [*self._field(signer, left, middle), Box(middle, right, line_look, " Signature, date")]
        yield Row(boxes, 21)

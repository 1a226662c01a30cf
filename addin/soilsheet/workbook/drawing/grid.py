"""Rows of boxes, measured in points, and the worksheet columns that they come to."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from soilsheet.forms.lines import Line
from soilsheet.workbook.drawing.measure import height_of, lines_of_text
from soilsheet.workbook.drawing.styles import PLAIN, Look

# Edges nearer than this share a column's edge, so that no column is a sliver.
_NEAR = 3


@dataclass
class Box:
    """Text, or a line's cell. `unsplit`: it must be one column, because its trials make a range across the row."""

    left: float
    right: float
    look: Look = PLAIN
    text: str = ""
    line: Line | None = None
    trial: int = 0
    number_format: str = ""
    unsplit: bool = False


@dataclass
class Row:
    """`height` is the least; a row grows to show its text. Without one, the spreadsheet program chooses."""

    boxes: list[Box] = field(default_factory=list)
    height: float | None = 12.5

    @property
    def fitted_height(self) -> float:
        wrapped = (box for box in self.boxes if box.text and box.look.wraps)
        needed = (height_of(lines_of_text(b.text, b.right - b.left, b.look.size), b.look.size) for b in wrapped)
        return max((self.height or 0, *needed))


def spread(left: float, right: float, count: int) -> list[tuple[float, float]]:
    step = (right - left) / count
    return [(left + index * step, left + (index + 1) * step) for index in range(count)]


def side_by_side(widths: Iterable[float]) -> list[tuple[float, float]]:
    edges = [0.0]
    for width in widths:
        edges.append(edges[-1] + width)
    return list(zip(edges, edges[1:]))  # noqa: RUF007


def total_height(rows: Iterable[Row]) -> float:
    return sum(row.fitted_height for row in rows)


def align(rows: Sequence[Row]) -> list[float]:
    """Move every box on to shared edges, and give those."""
    boxes = [box for row in rows for box in row.boxes]
    edges = sorted({round(edge, 2) for box in boxes if box.unsplit for edge in (box.left, box.right)})
    fixed = (edges[0], edges[-1]) if edges else (0, 0)

    def shared(edge: float) -> float:
        nearest = min(edges, key=lambda known: abs(known - edge), default=None)
        if nearest is not None and (abs(nearest - edge) < _NEAR or fixed[0] < edge < fixed[1]):
            return nearest
        edges.insert(bisect_left(edges, edge), edge)
        return edge

    for box in boxes:
        box.left, box.right = shared(box.left), shared(box.right)
    return edges

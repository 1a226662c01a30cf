"""How cells look. Colour helps, and everything must still read in black and white."""

from dataclasses import dataclass, replace
from functools import cache

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.indexed_list import IndexedList

from soilsheet.forms.lines import Input, Line

INK, GREY, BLUE, WHITE = "FF1B2F45", "FF4F5B66", "FF14389C", "FFFFFFFF"
PANEL, CREAM, RED, GREEN, PALE_GREEN, AMBER = "FFECF0F4", "FFFFF9E0", "FFA32020", "FF1C5A2E", "FFDCEEDD", "FFFCE4B0"

_THIN = Side("thin", color="FF9AA3AD")
BOXED, RULED = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN), Border(bottom=_THIN)
UNDERLINED, SIGNING_LINE = Border(bottom=Side("medium", color=INK)), Border(bottom=Side("thin", color=INK))


@cache
def font(size: float = 9, bold: bool = False, color: str = "FF000000") -> Font:
    return Font(name="Arial", size=size, bold=bold, color=color)


@cache
def solid(color: str) -> PatternFill:
    return PatternFill("solid", fgColor=color, bgColor=color)


@dataclass(frozen=True)
class Look:
    """wraps: long text takes more lines; otherwise it is set smaller, so that it is never cut off."""

    size: float = 9
    bold: bool = False
    color: str = "FF000000"
    fill: str = ""
    border: Border | None = None
    across: str = "left"
    down: str = "center"
    wraps: bool = True
    indent: int = 0

    @property
    def font(self) -> Font:
        return font(self.size, self.bold, self.color)

    @property
    def alignment(self) -> Alignment:
        fitting = {"wrap_text": True} if self.wraps else {"shrink_to_fit": True}
        return Alignment(self.across, self.down, indent=self.indent, **fitting)


PLAIN, QUIET = Look(), Look(color=GREY)
TITLE = Look(13, True, INK, wraps=False)
HEADING = Look(9.5, True, INK, border=UNDERLINED, down="bottom")
COLUMN_HEAD = Look(8.5, True, INK, PANEL, across="center")
LABEL, WORKING = Look(border=RULED), Look(color=GREY, border=RULED)
MARK = replace(WORKING, across="center", wraps=False)
RESULT = Look(border=RULED, across="right", wraps=False)
TYPED = Look(color=BLUE, fill=CREAM, border=BOXED, across="right", wraps=False)
TILE_LABEL = Look(color=GREY, fill=PANEL, across="center", down="bottom", wraps=False)
TILE = Look(17, True, INK, PANEL, across="center", wraps=False)
STATUS = Look(color=INK, fill=PANEL, across="center")
NOTES = Look(down="top")


def plain_workbook() -> Workbook:
    """With no worksheet, and in a default font that every system has a match for, so that widths hold."""
    book = Workbook()
    book.remove(book.worksheets[0])
    default = Font(name="Arial", size=10)
    book._fonts = IndexedList([default])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = default  # type: ignore[attr-defined]
    return book


def decimals(places: int) -> str:
    return "0." + "0" * places if places > 0 else "0"


def number_format(line: Line, as_reported: bool = False) -> str:
    """A line shows no fewer digits than the next is computed from. `as_reported` gives the standard's."""
    kind = line.kind
    if kind.type == "date":
        return "yyyy\\-mm\\-dd"
    if kind.type != "number" or kind.places is None:
        return "@" if isinstance(line, Input) and not any(isinstance(c, float) for c in kind.choices) else "General"
    if isinstance(line, Input):
        # A typed digit is never hidden.
        return decimals(kind.places) + "###" if kind.places else "General"
    if not line.significant or not (as_reported or line.significant[0] - line.significant[1] - 1 > kind.places):
        return decimals(kind.places)
    # A format has room for three magnitudes: the typical one and its neighbours.
    digits, typical = line.significant
    below, within = (f"[<{10.0**power * (1 - 0.5 * 10.0**-digits):.10g}]" for power in (typical, typical + 1))
    return (
        f"{below}{decimals(digits - typical)};{within}{decimals(digits - typical - 1)};{decimals(digits - typical - 2)}"
    )

"""How cells look. Everything must still read in black and white."""

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from soilsheet.forms.model import Input, Line


def font(size: float = 9, bold: bool = False, italic: bool = False, color: str = "FF000000") -> Font:
    return Font(name="Arial", size=size, bold=bold, italic=italic, color=color)


def solid(color: str) -> PatternFill:
    return PatternFill("solid", fgColor=color, bgColor=color)


def box(side: Side) -> Border:
    return Border(left=side, right=side, top=side, bottom=side)


PLAIN, BOLD, QUIET = font(), font(bold=True), font(8, color="FF404040")
TYPED = font(color="FF00008B")
REVERSED = Font(bold=True, color="FFFFFFFF")
INPUT_FILL, SECTION_FILL, BLACK = solid("FFFFFBE0"), solid("FFD9DEE4"), solid("FF000000")
_THIN = Side("thin", color="FF606060")
INPUT_BOX, VERDICT_BOX = box(_THIN), box(Side("medium"))
RULE, SIGNING_LINE = Border(bottom=Side("hair", color="FF909090")), Border(bottom=_THIN)

LEFT = Alignment("left", "center", wrap_text=True)
INDENTED = Alignment("left", "center", wrap_text=True, indent=1)
CENTRE = Alignment("center", "center", wrap_text=True)
LEFT_FITTED, CENTRE_FITTED, RIGHT_FITTED = (
    Alignment(side, "center", shrink_to_fit=True) for side in ("left", "center", "right")
)


def decimals(places: int) -> str:
    return "0." + "0" * places if places > 0 else "0"


def number_format(line: Line) -> str:
    kind = line.kind
    if kind.type == "date":
        return "yyyy\\-mm\\-dd"
    if kind.type != "number" or kind.places is None:
        return "@" if isinstance(line, Input) and not any(isinstance(c, float) for c in kind.choices) else "General"
    if isinstance(line, Input):
        # A typed digit is never hidden.
        return decimals(kind.places) + "###" if kind.places else "General"
    if not line.significant:
        return decimals(kind.places)
    # A format has room for three magnitudes: the typical one and its neighbours.
    digits, typical = line.significant
    below, within = (f"[<{10.0**power * (1 - 0.5 * 10.0**-digits):.10g}]" for power in (typical, typical + 1))
    return (
        f"{below}{decimals(digits - typical)};{within}{decimals(digits - typical - 1)};{decimals(digits - typical - 2)}"
    )

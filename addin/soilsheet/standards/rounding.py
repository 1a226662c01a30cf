"""Decimal rounding. Binary noise is removed first, so a tie on paper is a tie here."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from typing import Annotated

from soilsheet.standards.equation import EquationGroup, Number, Parameter, Positive, require

equation = EquationGroup("SOIL_")

GUARD_DIGITS = 8
_WIDE = Context(prec=800)

Ties = Annotated[str, Parameter(text=True, help='"away" from zero, as Excel rounds (the default), or "even".')]


def to_places(value: float, places: int, ties: str = "away") -> Decimal:
    require(ties.lower() in ("away", "even"), 'ties must be "away" or "even"')
    require(abs(places) <= 330, "too many decimal places")
    step = Decimal(1).scaleb(-places)
    clean = Decimal(f"{value:.15g}").quantize(step.scaleb(-GUARD_DIGITS), ROUND_HALF_UP, _WIDE)
    rounded = clean.quantize(step, ROUND_HALF_EVEN if ties.lower() == "even" else ROUND_HALF_UP, _WIDE)
    return rounded if rounded else abs(rounded)


def to_significant(value: float, digits: int, ties: str = "away") -> Decimal:
    require(digits >= 1, "at least one digit is needed")
    magnitude = Decimal(f"{value:.15g}").adjusted()
    rounded = to_places(value, digits - 1 - magnitude, ties)
    # 9.996 becomes 10.00, which has one digit too many.
    return to_places(float(rounded), digits - 2 - magnitude) if rounded.adjusted() > magnitude else rounded


def rounded_twin(value: str, places: int | str) -> str:
    guard = places + GUARD_DIGITS if isinstance(places, int) else f"{places}+{GUARD_DIGITS}"
    return f"ROUND(ROUND({value},{guard}),{places})"


def _twin_with_ties(value: str, places: str) -> str:
    even_tie = f'AND({{ties}}="even",ROUND(MOD(ABS({value})*10^({places}),2),{GUARD_DIGITS})=0.5)'
    return f"IF({even_tie},ROUNDDOWN({value},{places}),{rounded_twin(value, places)})"


@equation(excel=_twin_with_ties("{value}", "{places}"), example=((2.675, 2), 2.68))
def round(value: Number, places: Number, ties: Ties = "away") -> float:
    """Round to a number of decimal places.

    value: The number to round.
    places: Decimal places; negative for tens or hundreds.
    """
    return float(to_places(value, int(places), ties))


@equation(
    excel="IF({value}=0,0," + _twin_with_ties("{value}", "{digits}-1-INT(LOG10(ABS({value})))") + ")",
    valid="{digits}>=1",
    example=((1.885, 3, "even"), 1.88),
)
def round_sig(value: Number, digits: Positive, ties: Ties = "away") -> float:
    """Round to a number of significant digits.

    value: The number to round.
    digits: Significant digits to keep.
    """
    return float(to_significant(value, int(digits), ties))


@equation(excel=_twin_with_ties("{value}/{increment}", "0") + "*{increment}", example=((1797.5, 5), 1800))
def round_to(value: Number, increment: Positive, ties: Ties = "away") -> float:
    """Round to the nearest multiple, such as 5 g.

    value: The number to round.
    increment: The multiple to round to.
    """
    return float(to_places(value / increment, 0, ties) * Decimal(f"{increment:.15g}"))

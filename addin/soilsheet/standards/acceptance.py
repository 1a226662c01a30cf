"""A test against its specification."""

from collections.abc import Sequence
from typing import Annotated

from soilsheet.standards.checks import CHECK, OK, within, within_twin
from soilsheet.standards.citation import D1556, TEX115, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Parameter,
    Positive,
    Text,
    WaterContent,
    require,
)
from soilsheet.standards.rounding import rounded_twin, to_places

equation = EquationGroup("SOIL_")

PASS, FAIL = "PASS", "FAIL"
LOW, HIGH, UNKNOWN = "LOW", "HIGH", "no result"

Outcome = Annotated[str, Parameter(text=True, help="What SOIL_MEETS or SOIL_MEETS_WATER gave for this criterion.")]
Soundness = Annotated[str, Parameter(text=True, help="A check of whether the result is possible; CHECK bars a PASS.")]


@equation(
    cite=(Clause(D1556, "8.5"), Clause(TEX115, "15.5")),
    excel="{dry_density}/{max_dry_density}*100",
    example=((114, 120), 95),
)
def compaction(dry_density: Positive, max_dry_density: Positive) -> float:
    """Percent compaction.

    dry_density: Dry density in place.
    max_dry_density: Laboratory maximum, in the same unit.
    """
    return dry_density / max_dry_density * 100


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=rounded_twin("{percent}", 'IF({decimals}="",1,{decimals})'),
    valid="N({decimals})<=6",
    words="{percent} rounded to {decimals} decimals",
    example=((94.7, 0), 95),
)
def as_compared(percent: Number, decimals: NonNegative = 1) -> float:
    """Compaction or relative density as it is compared with the specification.

    percent: The unrounded value, %.
    decimals: Decimal places; 1 if blank.
    """
    require(decimals <= 6, "at most 6 decimals can be compared")
    return float(to_places(percent, int(decimals)))


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=f"ROUND({rounded_twin('{water_content}', 1)}-{rounded_twin('{optimum}', 1)},1)",
    words="{water_content} − {optimum}, each to 0.1",
    example=((10.26, 14), -3.7),
)
def from_optimum(water_content: WaterContent, optimum: NonNegative) -> float:
    """Points of water content above (+) or below (-) optimum, each rounded to 0.1 first.

    optimum: Optimum water content, %.
    """
    return float(to_places(water_content, 1) - to_places(optimum, 1))


def _meets_twin(value: str, low: str, high: str, sign: str = "") -> str:
    too_low = f'IF({low}="",1=0,NOT({within_twin(sign + low, value)}))'
    too_high = f'IF({high}="",1=0,NOT({within_twin(value, high)}))'
    return f'IF({value}="","{UNKNOWN}",IF({too_low},"{LOW}",IF({too_high},"{HIGH}","{OK}")))'


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=_meets_twin("{value}", "{minimum}", "{maximum}"),
    blank="COUNT({minimum},{maximum})=0",
    words="{value} against its limits",
    example=((94.7, 95, 100), LOW),
)
def meets(value: Number | None = None, minimum: Number | None = None, maximum: Number | None = None) -> str | None:
    """OK, LOW or HIGH against the limits that are given; "no result" if the value is missing.

    value: The value, rounded as the specification requires.
    minimum: Lower limit, if any.
    maximum: Upper limit, if any.
    """
    if minimum is None and maximum is None:
        return None
    if value is None:
        return UNKNOWN
    if minimum is not None and not within(minimum, value):
        return LOW
    return HIGH if maximum is not None and not within(value, maximum) else OK


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=_meets_twin("{from_optimum}", "{below}", "{above}", sign="-"),
    blank="COUNT({below},{above})=0",
    words="{from_optimum} from −{below} to +{above}",
    example=((-3.7, 2, 3), LOW),
)
def meets_water(
    from_optimum: Number | None = None, below: Number | None = None, above: Number | None = None
) -> str | None:
    """OK, LOW or HIGH for a water content against its window round optimum.

    from_optimum: Points above (+) or below (-) optimum.
    below: Points allowed below optimum, as a positive number.
    above: Points allowed above optimum.
    """
    return meets(from_optimum, None if below is None else -below, above)


_OUTCOMES = "{compaction}&{water}&{relative_density}"
_SOUNDNESS = "{possible}&{saturation}"
_INCOMPLETE = f'ISNUMBER(FIND("{UNKNOWN}",{_OUTCOMES}))'
_FAILED = f'SUBSTITUTE(SUBSTITUTE({_OUTCOMES},"{OK}",""),"{UNKNOWN}","")<>""'
_UNSOUND = f'ISNUMBER(FIND("{CHECK}",{_SOUNDNESS}))'
# Joining all five makes an error in any of them show.
_NO_CRITERIA = f"LEN({_OUTCOMES}&{_SOUNDNESS})=LEN({_SOUNDNESS})"
_CRITERIA = {"compaction": "Compaction", "water": "Water content", "relative_density": "Relative density"}
_MET = "Meets every limit given."
_LACKING = "No verdict: a limit is given but its result is missing."
_IMPOSSIBLE = "No verdict: the result is not physically possible."


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=f'IF({_FAILED},"{FAIL}",IF(OR({_INCOMPLETE},{_UNSOUND}),"","{PASS}"))',
    blank=_NO_CRITERIA,
    words="every limit given must be met",
    example=((OK, LOW), FAIL),
)
def verdict(
    compaction: Outcome | None = None,
    water: Outcome | None = None,
    relative_density: Outcome | None = None,
    possible: Soundness | None = None,
    saturation: Soundness | None = None,
) -> str | None:
    """FAIL if a limit is not met. PASS if all are, and the result is possible. Otherwise blank."""
    outcomes = {outcome for outcome in (compaction, water, relative_density) if outcome}
    if outcomes - {OK, UNKNOWN}:
        return FAIL
    return PASS if outcomes == {OK} and CHECK not in (possible, saturation) else None


_FAILURES = "&".join(
    f'IF({{{name}}}="{LOW}","{label} too low. ",IF({{{name}}}="{HIGH}","{label} too high. ",""))'
    for name, label in _CRITERIA.items()
)


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=f'IF({_FAILED},TRIM({_FAILURES}),IF({_INCOMPLETE},"{_LACKING}",IF({_UNSOUND},"{_IMPOSSIBLE}","{_MET}")))',
    blank=_NO_CRITERIA,
    words="for the verdict, or for none",
    example=((OK, LOW), "Water content too low."),
)
def verdict_reason(
    compaction: Outcome | None = None,
    water: Outcome | None = None,
    relative_density: Outcome | None = None,
    possible: Soundness | None = None,
    saturation: Soundness | None = None,
) -> str | None:
    """The reason for a verdict, or for there being none."""
    outcomes = (compaction, water, relative_density)
    if not any(outcomes):
        return None
    failures = [
        f"{label} too {outcome.lower()}."
        for label, outcome in zip(_CRITERIA.values(), outcomes)
        if outcome is not None and outcome in (LOW, HIGH)
    ]
    if failures:
        return " ".join(failures)
    return _LACKING if UNKNOWN in outcomes else _IMPOSSIBLE if CHECK in (possible, saturation) else _MET


Outcomes = Annotated[
    Sequence[str | None], Parameter("series", text=True, help="A range with what SOIL_MEETS gave for each limit.")
]
_BARRED = (
    f'COUNTIF({{limits}},"{OK}")<SUMPRODUCT(--({{limits}}<>"")),N({{impossible}})>0,'
    'AND(N({doubts})>0,{confirmed_by}="")'
)


@equation(
    cite=Clause(D1556, "9.1.13"),
    excel=f'IF(COUNTIF({{limits}},"{LOW}")+COUNTIF({{limits}},"{HIGH}")>0,"{FAIL}",IF(OR({_BARRED}),"","{PASS}"))',
    words="the limits, and the checks by their weight",
    example=(([LOW, None, UNKNOWN], 0, 1), FAIL),
)
def weighed_verdict(
    limits: Outcomes, impossible: NonNegative = 0, doubts: NonNegative = 0, confirmed_by: Text | None = None
) -> str | None:
    """FAIL if a limit is not met. PASS if all are, nothing is impossible and any doubt is confirmed. Otherwise blank.

    impossible: How many checks found something that no soil gives.
    doubts: How many checks found a probable slip.
    confirmed_by: Who has confirmed the doubtful figures, if anyone has.
    """
    outcomes = {outcome.upper() for outcome in limits if outcome}
    if outcomes & {LOW, HIGH}:
        return FAIL
    return PASS if outcomes == {OK} and not impossible and (confirmed_by or not doubts) else None

"""The verdict as the formulas of format 1 compute it: one limit that cannot be judged hides another's failure."""

from soilsheet.standards.acceptance import FAIL, HIGH, LOW, PASS, UNKNOWN, Outcome, Soundness
from soilsheet.standards.checks import CHECK, OK
from soilsheet.standards.equation import EquationGroup

equation = EquationGroup("SOIL_")

_OUTCOMES = "{compaction}&{water}&{relative_density}"
_SOUNDNESS = "{possible}&{saturation}"
_INCOMPLETE = f'ISNUMBER(FIND("{UNKNOWN}",{_OUTCOMES}))'
_FAILED = f'SUBSTITUTE({_OUTCOMES},"{OK}","")<>""'
_UNSOUND = f'ISNUMBER(FIND("{CHECK}",{_SOUNDNESS}))'
# Joining all five makes an error in any of them show.
_NO_CRITERIA = f"LEN({_OUTCOMES}&{_SOUNDNESS})=LEN({_SOUNDNESS})"
_CRITERIA = {"compaction": "Compaction", "water": "Water content", "relative_density": "Relative density"}
_MET = "Meets every limit given."
_LACKING = "No verdict: a limit is given but its result is missing."
_IMPOSSIBLE = "No verdict: the result is not physically possible."


@equation(
    excel=f'IF({_INCOMPLETE},"",IF({_FAILED},"{FAIL}",IF({_UNSOUND},"","{PASS}")))',
    blank=_NO_CRITERIA,
    words="every limit given must be met",
)
def verdict(
    compaction: Outcome | None = None,
    water: Outcome | None = None,
    relative_density: Outcome | None = None,
    possible: Soundness | None = None,
    saturation: Soundness | None = None,
) -> str | None:
    """PASS or FAIL; blank without criteria or while one cannot be judged. An impossible result never passes."""
    outcomes = {outcome for outcome in (compaction, water, relative_density) if outcome}
    if not outcomes or UNKNOWN in outcomes:
        return None
    if outcomes != {OK}:
        return FAIL
    return None if CHECK in (possible, saturation) else PASS


_FAILURES = "&".join(
    f'IF({{{name}}}="{LOW}","{label} too low. ",IF({{{name}}}="{HIGH}","{label} too high. ",""))'
    for name, label in _CRITERIA.items()
)


@equation(
    excel=f'IF({_INCOMPLETE},"{_LACKING}",IF({_FAILED},TRIM({_FAILURES}),IF({_UNSOUND},"{_IMPOSSIBLE}","{_MET}")))',
    blank=_NO_CRITERIA,
    words="for the verdict, or for none",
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
    if UNKNOWN in outcomes:
        return _LACKING
    failures = [
        f"{label} too {outcome.lower()}."
        for label, outcome in zip(_CRITERIA.values(), outcomes)
        if outcome is not None and outcome in (LOW, HIGH)
    ]
    return " ".join(failures) or (_IMPOSSIBLE if CHECK in (possible, saturation) else _MET)

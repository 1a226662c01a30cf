"""The rule by which a lot is judged, as its user states it. No agency's numbers are built in."""

import re
from dataclasses import dataclass

from soilsheet.errors import SoilsheetError

EXAMPLES = '"mean 95, none under 92" or "mean - 1.28 s 95, at least 5 tests"'

_NUMBER = r"(\d+(?:\.\d+)?)"
_LIMIT = rf"\s*(?:>=|≥|=|of|at least)?\s*{_NUMBER}\s*%?"
_CLAUSES = {
    "spread": re.compile(rf"mean\s*[-−–]\s*{_NUMBER}\s*[*×·x]?\s*sd?{_LIMIT}"),
    "mean": re.compile(rf"(?:mean|average){_LIMIT}"),
    "floor": re.compile(rf"(?:none (?:under|below)|each|floor|lowest){_LIMIT}"),
    "tests": re.compile(r"(?:at least )?(\d+) tests?"),
}
_BELIEVABLE = (50, 110)


@dataclass(frozen=True)
class LotRule:
    """Each is a least compaction, %. `spread` is k and the least that mean − k·s may be; `tests` is the fewest."""

    mean: float | None = None
    floor: float | None = None
    spread: tuple[float, float] | None = None
    tests: int = 1

    def __str__(self) -> str:
        said = [f"mean at least {self.mean:g} %"] if self.mean else []
        said += [f"mean − {self.spread[0]:g} s at least {self.spread[1]:g} %"] if self.spread else []
        said += [f"none under {self.floor:g} %"] if self.floor else []
        return ", ".join(said + [f"at least {self.tests} tests"] * (self.tests > 1))


def parse_rule(text: str) -> LotRule:
    stated: dict[str, tuple[float, ...]] = {}
    for clause in re.split(r"\s*(?:[,;]|\band\b)\s*", text.strip().lower()):
        found = next(((name, m) for name, pattern in _CLAUSES.items() if (m := pattern.fullmatch(clause))), None)
        if not found or found[0] in stated:
            raise SoilsheetError(f"the rule for lots has {clause!r}, which is not understood. Write it as {EXAMPLES}")
        stated[found[0]] = tuple(map(float, found[1].groups()))
    limits = [figures[-1] for name, figures in stated.items() if name != "tests"]
    if not limits or not all(_BELIEVABLE[0] <= limit <= _BELIEVABLE[1] for limit in limits):
        raise SoilsheetError(f"the rule for lots needs compactions from 50 to 110 %. Write it as {EXAMPLES}")
    mean, floor, spread = (stated.get(name) for name in ("mean", "floor", "spread"))
    return LotRule(
        mean[0] if mean else None,
        floor[0] if floor else None,
        (spread[0], spread[1]) if spread else None,
        int(stated.get("tests", (1,))[0]),
    )

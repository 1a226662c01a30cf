"""How well a reading of a table fits its figures."""

from dataclasses import replace

from soilsheet.auditor.layout import Strip, Table, Test, tests_of
from soilsheet.auditor.recompute.steps import Chain, Judgement
from soilsheet.auditor.relations import RELATIONS

SAMPLE = 4
# A line whose every figure is outside these is not the field that its label suggests. Under 2 may be a fraction.
_BELIEVABLE = {
    "compaction": (40, 400),
    "required_compaction": (50, 110),
    "optimum_water_content": (2, 80),
    "water_content": (0, 150),
    "specific_gravity": (1, 6),
    "oversize_specific_gravity": (1, 6),
}


def believable(strip: Strip) -> bool:
    if strip.field not in _BELIEVABLE:
        return True
    low, high = _BELIEVABLE[strip.field]
    figures = [figure.value for at in strip.positions if (figure := strip.surface.figures.get(at)) and figure.value]
    if strip.field == "compaction" and len(figures) > 3 and len(set(figures)) == 1:
        return False  # a limit, since results vary
    # One figure may simply be wrong, and that is for the audit to say.
    lone_result = len(figures) == 1 and strip.field in RELATIONS
    return lone_result or not figures or any(low <= value <= high or value < 2 for value in figures)


def sampled(table: Table) -> list[Test]:
    if table.axis is None:
        return tests_of(table)
    keys = set(
        sorted({at[table.axis] for strip in table.strips if not strip.shared for at in strip.positions[:12]})[:12]
    )
    few = {
        replace(s, positions=s.positions if s.shared else [at for at in s.positions[:12] if at[table.axis] in keys]): s
        for s in table.strips
    }
    tests = tests_of(Table(table.surface, list(few), table.axis))[:SAMPLE]
    return [Test(table, test.key, [replace(r, strip=few[r.strip]) for r in test.readings]) for test in tests]


def fit(tests: list[Test]) -> float:
    """How much of the arithmetic works out. A known mistake is nearly as good a sign as a right answer."""
    return sum(weight(judgement) for test in tests for judgement in Chain(test).judgements)


def weight(judgement: Judgement) -> float:
    """A result that is slightly out still speaks for a guess; one that is far out speaks against it."""
    if judgement.outcome in ("right", "unchecked"):
        return judgement.outcome == "right"
    return 0.6 if judgement.mistake else 0.1 - 0.6 * judgement.distance

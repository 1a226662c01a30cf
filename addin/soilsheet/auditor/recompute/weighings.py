"""A mass in kg under a label of g, or the reverse."""

import math

from soilsheet.auditor.layout import Test
from soilsheet.auditor.recompute.judgements import Judgement
from soilsheet.auditor.recompute.steps import Setting, Steps
from soilsheet.standards.checks import HEAVIEST_SOLIDS, LIGHTEST_SOIL

_ON_ONE_BALANCE = (
    ("wet_mass", "container_mass", "soil_mass", "dry_mass"),
    ("apparatus_before", "apparatus_after", "cone_sand", "sand_used", "hole_sand"),
)


def with_weighings_mended(test: Test, setting: Setting) -> Steps:
    """If that explains all that is wrong, the steps with those readings `rescaled`."""
    steps = Steps(test, setting)
    if _is_plausible(steps) and not _unexplained(steps):
        return steps
    masses = [r for r in test.readings if r.unit and r.unit.name in ("g", "kg") and r.cell.formula is None]
    groups = [[reading] for reading in masses] + [[r for r in masses if r.field in names] for names in _ON_ONE_BALANCE]
    for group in filter(None, groups):
        factor = 1000 if group[0].unit and group[0].unit.name == "g" else 0.001
        mended = Steps(test, setting, dict.fromkeys(group, factor))
        # A sheet that believed the label has a result that is as far out as the figure.
        knock_on = [j for j in _unexplained(mended) if not _is_plausible(steps) and _is_thousandfold(j)]
        if _unexplained(mended) == knock_on and _compared(mended) >= _compared(steps):
            # Those results are not taken as stated, however little bears them out.
            plain = Steps(test, Setting(setting.book, setting.units), mended.rescaled)
            plain.judgements = [j for j in plain.judgements if not (j.is_unexplained and _is_thousandfold(j))]
            if _is_plausible(plain):
                return plain
    return steps


def _is_plausible(steps: Steps) -> bool:
    density = next(iter(steps.estimates("dry_density") or steps.estimates("wet_density")), None)
    return density is None or 2 * LIGHTEST_SOIL < density.true < HEAVIEST_SOLIDS


def _unexplained(steps: Steps) -> list[Judgement]:
    return [judgement for judgement in steps.judgements if judgement.is_unexplained]


def _compared(steps: Steps) -> int:
    return sum(judgement.outcome in ("right", "wrong", "doubted") for judgement in steps.judgements)


def _is_thousandfold(judgement: Judgement) -> bool:
    ratio = judgement.stated / judgement.expected if judgement.expected else 0
    return ratio > 0 and math.isclose(abs(math.log10(ratio)), 3, abs_tol=0.1)

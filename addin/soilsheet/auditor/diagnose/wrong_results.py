"""Turn the judgements on one test into findings: the first wrong cell, its cause, and its effect."""

import math
import re
from collections.abc import Iterator

from soilsheet.auditor.diagnose.values import placed, shown, stated_verdict
from soilsheet.auditor.layout import Reading, Test
from soilsheet.auditor.recompute.steps import Chain, Estimate, Judgement, stated_unit, unit_of
from soilsheet.auditor.relations import clause_for
from soilsheet.forms.evaluator import Values
from soilsheet.forms.result import Finding
from soilsheet.forms.working import figure, in_words
from soilsheet.intake.cells import address
from soilsheet.standards.acceptance import FAIL, PASS
from soilsheet.standards.checks import HEAVIEST_SOLIDS, LIGHTEST_SOIL
from soilsheet.standards.rounding import to_places

_WEIGHINGS = (
    ("wet_mass", "container_mass", "soil_mass", "dry_mass"),
    ("apparatus_before", "apparatus_after", "cone_sand", "sand_used", "hole_sand"),
)
_COMPARISON = re.compile(r"\b([A-Z]+\d+)(?:,\d\))?\s*(?:>=?|<)\s*(\d*\.?\d+)(?![\d.]*[*/+A-Z-])")
_FINALS = ("dry_density", "control_dry_density", "compaction", "relative_density")


def words(name: str) -> str:
    return name.replace("_", " ")


def judged(test: Test) -> tuple[Chain, list[Finding]]:
    """If a mass in kg under a label of g (or the reverse) explains all that is wrong, carry on with it corrected."""
    chain = Chain(test)
    if _plausible(chain) and not _unexplained(chain):
        return chain, []
    masses = [r for r in test.readings if (unit := stated_unit(r)) and unit.name in ("g", "kg") and r.formula is None]
    groups = [[reading] for reading in masses] + [[r for r in masses if r.strip.field in names] for names in _WEIGHINGS]
    for group in filter(None, groups):
        in_grams = (unit := stated_unit(group[0])) is not None and unit.name == "g"
        mended = Chain(test, dict.fromkeys(group, 1000 if in_grams else 0.001))
        # A sheet that believed the label has a result that is as far out as the figure.
        knock_on = [j for j in _unexplained(mended) if not _plausible(chain) and _is_thousandfold(j, mended)]
        explains = _unexplained(mended) == knock_on and _compared(mended) >= _compared(chain)
        if explains and _plausible(mended):
            mended.judgements = [j for j in mended.judgements if j not in knock_on]
            labelled, really = ("g", "kg") if in_grams else ("kg", "g")
            message = (
                f"{words(group[0].strip.field).capitalize()} is labelled {labelled}, but only makes sense in {really}. "
                "Correct the figure or its unit"
            )
            return mended, [placed(Finding("unit-mislabelled", "error", message), group[0], test)]
    return chain, []


def _plausible(chain: Chain) -> bool:
    density = next(iter(chain.estimates("dry_density") or chain.estimates("wet_density")), None)
    return density is None or 2 * LIGHTEST_SOIL < density.true < HEAVIEST_SOLIDS


def _unexplained(chain: Chain) -> list[Judgement]:
    return [j for j in chain.judgements if j.outcome in ("wrong", "impossible") and not j.mistake]


def _compared(chain: Chain) -> int:
    return sum(judgement.outcome in ("right", "wrong") for judgement in chain.judgements)


def _is_thousandfold(judgement: Judgement, chain: Chain) -> bool:
    stated = judgement.reading.strip.surface.figures[judgement.reading.position].value * chain.scale(judgement.reading)
    return (
        stated > 0
        and judgement.expected > 0
        and math.isclose(abs(math.log10(stated / judgement.expected)), 3, abs_tol=0.1)
    )


def wrong_results(chain: Chain, method: str | None) -> Iterator[Finding]:
    for judgement in chain.judgements:
        if judgement.blanks:
            yield placed(_from_blanks(judgement, judgement.blanks), judgement.reading, chain.test)
        elif judgement.outcome in ("wrong", "impossible") and judgement.relation:
            finding = _finding(chain, judgement, clause_for(judgement.relation, method))
            if finding:
                yield placed(finding, judgement.reading, chain.test)


def _from_blanks(judgement: Judgement, blanks: dict[str, str]) -> Finding:
    listed = ", ".join(f"{cell} ({words(name)})" if name else cell for cell, name in blanks.items())
    message = f"{words(judgement.name).capitalize()} reads a blank as zero: {listed}. "
    if judgement.outcome == "impossible":
        return Finding("blank-read-as-zero", "error", message + "Nothing that rests on it stands. Fill it in")
    return Finding("blank-read-as-zero", "warning", message + "Type 0 if there was none")


def _in_cell_units(chain: Chain, reading: Reading, base_value: float) -> str:
    recorded = reading.strip.surface.figures[reading.position].decimals
    number = base_value / chain.scale(reading)
    fine_enough = 0 < recorded <= 4 and abs(number) * 10**recorded >= 100 and abs(number) < 1e15
    text = f"{to_places(number, recorded):f}" if fine_enough else shown(number)
    return f"{text} {unit.name}" if (unit := stated_unit(reading)) else text


def _operand(estimate: Estimate, with_units: bool) -> str:
    if not estimate.stated:
        return figure(estimate.value) + (" (in g and cm)" if with_units and estimate.readings else "")
    unit = unit_of(estimate.readings[0])
    return figure(estimate.value / estimate.scale) + (
        f" {unit.name}" if with_units and unit and unit.name != "%" else ""
    )


def _finding(chain: Chain, judgement: Judgement, clause: str | None) -> Finding | None:
    reading, relation, name = judgement.reading, judgement.relation, words(judgement.name).capitalize()
    assert relation is not None
    if judgement.outcome == "impossible":
        if any(operand.faults for operand in judgement.operands):
            return None
        cells = ", ".join(address(r.position) for operand in judgement.operands for r in operand.readings)
        return Finding("impossible-reading", "error", f"{name}: {judgement.cause}. Check {cells}", clause)
    stated = _in_cell_units(
        chain, reading, reading.strip.surface.figures[reading.position].value * chain.scale(reading)
    )
    right = _in_cell_units(chain, reading, judgement.expected)
    as_written = relation.equation.evaluate([estimate.value / estimate.scale for estimate in judgement.operands])
    simple = isinstance(as_written, float) and math.isclose(as_written, judgement.expected / chain.scale(reading))
    operands = [_operand(estimate, not simple) for estimate in judgement.operands]
    working = f"{operands[0] if len(operands) == 1 else in_words(relation.equation, operands)} = {right}"
    code, cause = "wrong-result", ""
    if judgement.mistake:
        code, cause = judgement.mistake.code, f" {judgement.mistake.what}."
    elif is_among_formulas(reading):
        code, cause = "typed-over", " A value is typed over its formula."
    elif len(operands) == 1 and judgement.operands[0].stated:
        source = judgement.operands[0].readings[0]
        code, cause = (
            "copy-differs",
            f" It should repeat {source.strip.surface.cell_name(source.position, reading.strip.surface.name)}.",
        )
    message = f"{name} reads {stated} and should be {right}.{cause}{_effect(chain, judgement)}"
    return Finding(code, "error", message, clause, stated=stated, recomputed=right, working=working)


def is_among_formulas(reading: Reading) -> bool:
    return reading.formula is None and reading.strip.formula_share >= 0.5


def _effect(chain: Chain, judgement: Judgement) -> str:
    effects = [
        f"{words(name)} should be {_in_cell_units(chain, e.readings[0], e.true)}, "
        f"not {_in_cell_units(chain, e.readings[0], e.value)}"
        for name in _FINALS
        if name != judgement.name
        and (e := chain.best(name))
        and e.stated
        and judgement in e.faults
        and abs(e.true - e.value) > e.slack
    ]
    return f" So {'; '.join(effects)}." if effects else ""


def limit_in_formula(test: Test) -> float | None:
    """A specification that is written only into the verdict's formula, as in =IF(C18>=95, ...)."""
    results = {address(reading.position) for name in ("compaction", "relative_density") for reading in test.of(name)}
    for verdict in test.of("verdict"):
        for cell, limit in _COMPARISON.findall((verdict.formula or "").replace("$", "")):
            if cell in results:
                return float(limit) * (100 if float(limit) < 2 else 1)
    return None


def wrong_verdicts(chain: Chain, accepted: Values, method: str | None) -> Iterator[Finding]:
    clause = "D1556 9.1.13" if method == "d1556" else None
    by_voids = accepted["required_compaction"] is None
    name = "relative_density" if by_voids else "compaction"
    limit, right = accepted[f"required_{name}"], accepted["verdict"]
    readings = [r for r in chain.test.of("verdict") if r.corrected] or chain.test.of("verdict")
    estimate = chain.best(name)
    for reading in readings:
        stated = stated_verdict(reading)
        if not stated and right and (text := reading.strip.surface.text(reading.position)):
            message = f"{text[:40]!r} is not a verdict that is understood. The test recomputes as {right.capitalize()}"
            yield placed(Finding("not-verified", "warning", message), reading, chain.test)
        if not (stated and right and estimate and limit):
            continue
        standing = f"{words(name)} is {shown(estimate.true)} % against {limit:g} %"
        if stated == right:
            if stated == PASS and round(estimate.true, 9) < limit:
                yield placed(_by_rounding(name, estimate.true, limit, clause), reading, chain.test)
            continue
        if stated == FAIL and estimate.true < limit:
            continue  # the lab compares unrounded figures
        causes = ", ".join(address(fault.reading.position) for fault in estimate.faults)
        low_only = accepted["water_outcome"] in (None, "OK") and estimate.true < limit
        if stated == PASS and low_only and not causes and to_places(estimate.value, 0) >= limit:
            yield placed(_by_rounding(name, estimate.true, limit, clause), reading, chain.test)
            continue
        message = f"The verdict reads {stated.capitalize()} and should read {right.capitalize()}"
        message += f". {accepted['verdict_reason']}" if right == FAIL else f": {standing}."
        # A test can fail on a water content whose limits are not on the sheet, or on a rounding of the lab's.
        arguable = (
            stated == FAIL and not causes and (_may_fail_on_water(chain, reading, accepted) or estimate.value < limit)
        )
        message += f" It follows from {causes}." if causes else " It may have failed for a reason not shown." * arguable
        finding = Finding(
            "wrong-verdict",
            "warning" if arguable else "error",
            " ".join(message.split()),
            clause,
            stated=stated,
            recomputed=right,
            working=standing,
        )
        yield placed(finding, reading, chain.test)


def _by_rounding(name: str, value: float, limit: float, clause: str | None) -> Finding:
    message = f"The test passes only through rounding: {words(name)} is {value:.2f} % against {limit:g} %"
    return Finding("pass-by-rounding", "warning", message, clause, stated=PASS, recomputed=f"{value:.2f} %")


def _may_fail_on_water(chain: Chain, verdict: Reading, accepted: Values) -> bool:
    if accepted["water_outcome"] is not None or not chain.test.of("optimum_water_content"):
        return False
    water = {reading.where for name in ("water_content", "water_from_optimum") for reading in chain.test.of(name)}
    return verdict.formula is None or not water.isdisjoint(verdict.strip.surface.precedents(verdict.position))

"""Checks that take all the trials of a foreign calibration sheet together."""

import statistics
from collections.abc import Iterator
from typing import Any

from soilsheet.auditor.diagnose.values import as_line, placed, shown, system_of
from soilsheet.auditor.recompute.steps import Chain, Estimate
from soilsheet.forms import get_form
from soilsheet.forms.evaluator import evaluate
from soilsheet.forms.findings import failed_checks
from soilsheet.forms.result import Finding
from soilsheet.standards import d4564

# For each form: the per-trial lines that the sheet's fields stand for.
_SAND = {"trial_sand_density": "sand_density", "trial_cone_sand": "cone_sand"}
_TRIALS = {
    "d1556-calibration": _SAND,
    "tex115-calibration": _SAND,
    "d4254": {"trial_density": "min_index_density"},
    "d4564-calibration": {"dry_mass_per_depth": "dry_mass_per_depth"},
}
SERIES = (*_TRIALS, "d4564-summary")


def review_series(method: str, chains: list[Chain]) -> Iterator[Finding]:
    yield from _regression(chains) if method == "d4564-summary" else _trials(method, chains)


def _trials(method: str, chains: list[Chain]) -> Iterator[Finding]:
    form = get_form(method, system_of(chains[0]))
    if len(chains) > form.trials:
        return
    varying = {
        line: name
        for line, name in _TRIALS[method].items()
        if any(not reading.strip.shared for reading in chains[0].test.of(name)) or not chains[0].test.of(name)
    }
    stated: dict[str, Any] = {
        line: [as_line(c, name, form.lines[line]) for c in chains] for line, name in varying.items()
    }
    for finding in failed_checks(form, evaluate(form, {}, stated)):
        yield placed(finding, None, chains[0].test)
    for name in varying.values():
        trials = [estimate.value for chain in chains if (estimate := next(iter(chain.estimates(name)), None))]
        for mean in (e for e in chains[0].estimates(name) if e.stated and e.readings[0].strip.label.average):
            # A sheet may average only the trials that agree.
            slack = mean.slack + chains[0].estimates(name)[0].slack
            runs = [sorted(trials)[a:b] for a in range(len(trials)) for b in range(a + 2, len(trials) + 1)]
            allowed = runs if method == "d4254" else [trials]
            if len(trials) > 1 and not any(abs(statistics.fmean(run) - mean.value) <= slack for run in allowed):
                yield _wrong(
                    chains[0], mean, statistics.fmean(trials), "wrong-result", "It is not the mean of the trials.", None
                )


def _wrong(chain: Chain, stated: Estimate, right: float, code: str, cause: str, clause: str | None) -> Finding:
    reading = stated.readings[0]
    was, should = f"{stated.value / stated.scale:.6g}", f"{right / stated.scale:.5g}"
    message = (
        f"{reading.strip.field.replace('_', ' ').capitalize()} reads {was} and should be {should}. {cause}".strip()
    )
    return placed(Finding(code, "error", message, clause, stated=was, recomputed=should), reading, chain.test)


def _regression(chains: list[Chain]) -> Iterator[Finding]:
    rows = [(c.best("control_dry_density") or c.best("dry_density"), c.estimates("dry_mass_per_depth")) for c in chains]
    densities = [density.value for density, _ in rows if density]
    masses = [[m.value for m in trials if not m.readings[0].strip.label.average] for density, trials in rows if density]
    slope, intercept = d4564.slope(densities, masses), d4564.intercept(densities, masses)
    correlation, first = d4564.correlation(densities, masses), chains[0]
    if slope is None or intercept is None or correlation is None:
        return
    if correlation < 0.8995:
        message = (
            f"The correlation coefficient is {shown(correlation)}, and should be 0.9 or more. Look for scattered rows"
        )
        yield placed(Finding("poor-correlation", "warning", message, "D4564 A1.8.8.1"), None, first.test)
    if len(densities) < 10:
        yield placed(
            Finding(
                "too-few-trials",
                "warning",
                f"The equation is fitted to {len(densities)} control densities, and needs ten",
                "D4564 A1.7.2",
            ),
            None,
            first.test,
        )
    for name, right in (("slope", slope), ("intercept", intercept)):
        stated = first.best(name)
        if stated is None:
            continue
        decimals = stated.readings[0].strip.surface.figures[stated.readings[0].position].decimals
        tolerance = 0.5 * 10.0**-decimals * stated.scale + abs(right) * 0.0005
        if abs(stated.value - right) > tolerance:
            # Regressing density on M gives the right slope times r squared.
            reversed_fit = (
                name == "slope" and abs(stated.value - slope * correlation**2) <= tolerance + abs(right) * 0.002
            )
            cause = (
                "Density was regressed on M; the standard regresses M on density and inverts the line." * reversed_fit
            )
            yield _wrong(
                first, stated, right, "regression-reversed" if reversed_fit else "wrong-result", cause, "D4564 A1.8.8"
            )
            return

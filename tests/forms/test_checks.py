"""Every check of every form can pass and can fail, and says why in a sentence."""

import re

import pytest

from samples import FORMS, name_of, worked_cases
from soilsheet.auditor.codes import CODES
from soilsheet.forms.evaluator import cell_of, evaluate
from soilsheet.forms.findings import failed_checks

SWEPT = ("specific_gravity", "wet_mass", "slope", "hole_volume")


def one_change(form, inputs):
    for name, value in inputs.items():
        first = value[0] if isinstance(value, list) else value
        others = [first.replace(year=2020)] if hasattr(first, "year") else list(form.lines[name].kind.choices)
        if isinstance(first, float):
            factors = (0.001, 0.05, 10, -1, *(1.012**n for n in range(-60, 61, 2 if name in SWEPT else 30)))
            others = [*(first * factor for factor in factors), first + 50, 1000.0, 2.7]
        for other in (None, *others):
            yield inputs | {name: [other, *value[1:]] if isinstance(value, list) else other}
        if isinstance(value, list):
            yield inputs | {name: value[:1]}


def several_changes(form, inputs):
    """For the checks that one change cannot fail."""

    def given(**figures):
        known = {name: value for name, value in figures.items() if name in form.lines}
        return inputs | {name: [value] if form.lines[name].per_trial else value for name, value in known.items()}

    def without(*starts):
        return {name: value for name, value in inputs.items() if not re.sub(r"^curve_\d_", "", name).startswith(starts)}

    yield without("moisture") | {
        name: [0.1] if isinstance(inputs[name], list) else 0.1 for name in inputs if "water_content" in name
    }
    yield without("wet_d", "moisture", "water_c", "density_c")
    yield without("required")
    yield without("container_mass")
    yield without("container_mass", "in_container")
    yield without("oversize", "lab_method")
    yield given(lab_method=None, max_particle_size=10.0)
    yield given(max_particle_size=10.0)
    yield given(curve="nowhere")
    yield without("oversize_mass", "oversize_percent", "mortar_mass", "outsize_mass")
    yield given(max_dry_density=1900.0)
    yield given(lab_method="D4253")
    yield given(template_meter_before=0.0, template_meter_after=inputs.get("water_template"))
    yield given(pit_meter_before=0.0, pit_meter_after=inputs.get("water_template_and_pit"))
    yield without("oversize") | given(max_particle_size=30.0, oversize_mass=None, oversize_percent_entered=None)
    for more in ("wet_mass", "pit_water_before", "template_water_before", "oversize_wet_mass", "oversize_dry_mass"):
        yield given(**{f"{more}_8": 1.0})
    yield without("moisture", "dry_mass") | given(water_content_entered=0.1, dry_mass=None, moisture_wet=None)
    for density in range(180, 240, 4) if form.key == "proctor" else ():
        yield given(specific_gravity=None, mold_with_soil=None, dry_density_entered=density / 100)
    values = evaluate(form, inputs)
    if "water_content_entered" in values:
        yield given(water_content_entered=cell_of(values, "water_content", 0))
    reading = next(
        (name for name in ("hole_volume", "wet_mass", "wet_density_entered", "dry_density") if name in inputs), None
    )
    for step in range(12) if "verdict" in values else ():
        # Each limit is set to the figure that it is compared with, which is rounded up about half the time.
        nudged = given(**{reading: cell_of(values, reading, 0) * (1 + 0.00173 * step)})
        if "depth_a" in nudged:
            nudged |= {"moisture_dry": nudged["moisture_dry"] - step / 3, "depth_a": nudged["depth_a"] + step / 37}
        compared = evaluate(form, nudged)
        limits = {"compaction": "compaction", "relative_density": "relative_density", "dry_density": "density"}
        yield nudged | {
            f"required_{limit}": compared[f"{name}_compared"]
            for limit, name in limits.items()
            if f"{name}_compared" in values
        }
    if "density_compared" in values:
        if isinstance(water := cell_of(values, "water_from_optimum", 0), float):
            yield given(water_below_optimum=-abs(water) - 1, water_above_optimum=abs(water) + 3)
        yield given(water_below_optimum=-2.0, water_above_optimum=2.0)


@pytest.mark.parametrize("form", [form for form in FORMS if form.units.system == "si"], ids=name_of)
def test_every_check_can_pass_and_can_fail(form):
    outcomes = {line.name: set() for line in form.checks}
    codes = set()
    for inputs in worked_cases(form):
        for changed in (inputs, *one_change(form, inputs), *several_changes(form, inputs)):
            values = evaluate(form, changed)
            for finding in failed_checks(form, values):
                codes.add(finding.code)
                assert_a_sentence(form, finding)
            for name, seen in outcomes.items():
                seen.add(cell_of(values, name, 0))
    assert [name for name, seen in outcomes.items() if not {"OK", "CHECK"} <= seen] == []
    assert codes == {line.code for line in form.checks} <= CODES.keys()


def assert_a_sentence(form, finding):
    assert not re.search(r"not met|[≤≥{}]|None", finding.message), finding.message
    assert finding.message.endswith("."), finding.message
    assert finding.clause is None or finding.clause.startswith(form.standard.key), finding.clause

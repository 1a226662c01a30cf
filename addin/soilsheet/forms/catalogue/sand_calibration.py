"""The calibration of sand and cone, which ASTM D1556 and Tex-115-E Part II share."""

from typing import Any

from soilsheet.forms import blocks
from soilsheet.forms.blocks import soundness
from soilsheet.forms.catalogue.sand_cone import SandCone
from soilsheet.forms.kinds import COUNT, NOTHING, PERCENT, Kind, amount
from soilsheet.forms.lines import Formula, Input, Line, Section, check, computed, helper, per_trial, use
from soilsheet.forms.model import Form
from soilsheet.standards import checks, d1556, helpers, soil


def calibration(key: str, title: str, cone: SandCone, enough_sand_trials: Formula, *more_sand: Line) -> Form:
    units = cone.units
    fine_density = units.density.shown((units.density.places or 0) + units.pick(0, 1))
    cone_lines = (
        *per_trial(
            Input("cone_before", "Apparatus + sand, before", units.mass, until="cone_sand"),
            Input("cone_after", "Apparatus + sand, after", units.mass, until="cone_sand"),
            computed(
                "trial_cone_sand",
                "Sand in cone and plate",
                units.mass,
                use(soil.mass_used, "cone_before", "cone_after"),
            ),
        ),
        computed("cone_trials", "Trials", COUNT, use(soil.trial_count, "trial_cone_sand"), working=True),
        computed(
            "cone_sand", "Mean sand in cone and plate", units.mass, use(soil.mean, "trial_cone_sand"), "M2", key=True
        ),
        computed(
            "cone_volume",
            "Volume of cone and plate",
            units.volume,
            use(soil.volume_from_mass, "cone_sand", "sand_density"),
            key=True,
        ),
    )
    sand_lines = (
        Input(
            "container_volume",
            "Volume of the container",
            units.volume,
            "V1",
            until="sand_density",
            once=("container_with_sand", "apparatus_before"),
        ),
        blocks.container_mass(units.mass, "Empty container"),
        *per_trial(
            Input("container_with_sand", "Container + sand", units.mass, hint="struck off level"),
            computed(
                "weighed_sand",
                "Sand, by weighing the container",
                units.mass,
                use(soil.net_mass, "container_with_sand", "container_mass"),
                caption="Sand in the container",
            ),
            Input("apparatus_before", "Or: apparatus, before filling it", units.mass, caption="Or: apparatus, before"),
            Input("apparatus_after", "Apparatus, after filling it", units.mass, caption="Apparatus, after"),
            computed(
                "sand_used",
                "Sand used",
                units.mass,
                use(soil.mass_used, "apparatus_before", "apparatus_after"),
                working=True,
            ),
            computed(
                "poured_sand",
                "Sand, by weighing the apparatus",
                units.mass,
                use(soil.remainder, "sand_used", "cone_sand"),
                caption="Sand poured into it",
                how="{apparatus_before} − {apparatus_after} − {cone_sand}",
            ),
            computed(
                "container_sand",
                "Sand in the container",
                units.mass,
                use(soil.either, "weighed_sand", "poured_sand"),
                "M5",
                working=True,
            ),
            computed(
                "trial_sand_density",
                "Bulk density",
                fine_density,
                use(soil.density, "container_sand", "container_volume"),
                how="sand / {container_volume}",
            ),
        ),
        computed("sand_trials", "Trials", COUNT, use(soil.trial_count, "trial_sand_density"), working=True),
        computed(
            "sand_density", "Mean bulk density", fine_density, use(soil.mean, "trial_sand_density"), "ρ1", key=True
        ),
    )
    grain = amount("mm", 2)
    grading = (
        *more_sand,
        Input("sand_d60", "Size that 60 % passes", grain, "D60"),
        Input("sand_d10", "Size that 10 % passes", grain, "D10"),
        computed(
            "uniformity", "Uniformity coefficient", Kind(places=2), use(d1556.uniformity, "sand_d60", "sand_d10"), "Cu"
        ),
        Input("retained_no_10", "Retained on the No. 10 (2.0 mm) sieve", PERCENT),
        Input("passing_no_60", "Passing the No. 60 (250 µm) sieve", PERCENT),
    )
    constants = {
        "cone_sand": "cone_sand",
        "sand_density": "sand_density",
        "calibration_date": "date",
        "apparatus_id": "apparatus_id",
    }
    return Form(
        key,
        title,
        cone.standard,
        units,
        blocks.header(
            Input("test_id", "Calibration no."),
            Input("apparatus_id", "Cone no."),
            Input("sand_source", "Sand source"),
            Input("container_id", "Container no."),
        ),
        (
            Section("Cone and base plate", cone_lines),
            Section("Bulk density of the sand", sand_lines),
            Section("Grading of the sand", grading),
            Section(
                "Checks", (*_trial_checks(cone, enough_sand_trials, fine_density), *_grading_checks(cone)), "Working"
            ),
        ),
        needs=("sand_density", "cone_sand"),
        trials=6,
        headline=("cone_sand", "sand_density", "uniformity"),
        supplies=dict.fromkeys(("d1556", "d1556-daily", "tex115-sand-cone"), constants),
    )


def _trial_checks(cone: SandCone, enough_sand_trials: Formula, density: Kind) -> tuple[Line, ...]:
    def spread(topic: str, what: str, trials: str, mean: str, kind: Kind) -> tuple[Line, ...]:
        return (
            helper(
                f"{topic}_astray",
                f"{what} trial furthest from the mean, by",
                kind,
                use(helpers.furthest_from_mean, trials),
            ),
            check(
                f"{topic}_spread",
                f"{what} trials agree",
                use(checks.near_mean, trials, 1),
                "departure",
                "trials-disagree",
                f"A {what.lower()} trial is {{{topic}_astray}} from the mean of {{{mean}}}, which is over 1 %. Run the "
                "trials again",
                clause=cone.clause(topic),
            ),
        )

    return (
        check(
            "cone_trials",
            "At least three cone trials",
            use(checks.at_least, "cone_trials", 3),
            "departure",
            "too-few-trials",
            "The cone needs three trials, and has {cone_trials}. Run more",
            clause=cone.clause("cone"),
            expected=True,
        ),
        *spread("cone", "Cone", "trial_cone_sand", "cone_sand", cone.units.mass),
        check(
            "sand_trials",
            "Enough bulk density trials",
            enough_sand_trials,
            "departure",
            "too-few-trials",
            "The bulk density needs more trials than its {sand_trials}. Run more",
            clause=cone.clause("sand"),
            expected=True,
        ),
        *spread("sand", "Bulk density", "trial_sand_density", "sand_density", density),
        *per_trial(blocks.routes_agree_percent("container_sand", "the sand", "weighed_sand", "poured_sand")),
        soundness.density_is_possible(cone.units, "sand_density", NOTHING),
    )


def _grading_checks(cone: SandCone) -> tuple[Line, ...]:
    def graded(name: str, label: str, formula: Formula, fault: str) -> Line:
        options: dict[str, Any] = {"clause": cone.clause("grading"), "expected": True}
        return check(name, label, formula, "departure", "sand-grading", f"{fault}. Use another sand", **options)

    return (
        graded(
            "uniformity",
            "Sand is uniform",
            use(checks.below, "uniformity", 2),
            "The sand's uniformity coefficient is {uniformity}, and must be under 2",
        ),
        graded(
            "sand_coarse",
            "All sand passes 2.0 mm",
            use(checks.at_most, "retained_no_10", 0),
            "The No. 10 sieve retains {retained_no_10} of the sand, and must retain none",
        ),
        graded(
            "sand_fines",
            "Sand is clean",
            use(checks.below, "passing_no_60", 3),
            "The No. 60 sieve passes {passing_no_60} of the sand, and must pass under 3 %",
        ),
    )

"""The sand-cone test and its calibration, which ASTM D1556 and Tex-115-E Part II share."""

from dataclasses import dataclass
from typing import Any

from soilsheet.forms import blocks
from soilsheet.forms.kinds import COUNT, DATE, PERCENT, Const, Kind, Units, amount
from soilsheet.forms.model import Form, Formula, Input, Line, Section, check, computed, per_trial, use
from soilsheet.standards import checks, d1556, soil
from soilsheet.standards.citation import Clause, Standard
from soilsheet.standards.equation import AnyEquation


@dataclass(frozen=True)
class SandCone:
    """What one standard keeps to itself: its table, digits and clause numbers."""

    standard: Standard
    units: Units
    min_hole_volume: AnyEquation
    clauses: dict[str, str]
    density_digits: tuple[int, int] | None = None
    water_digits: tuple[int, int] | None = None

    def clause(self, topic: str) -> Clause:
        return Clause(self.standard, self.clauses[topic])


def field_test(
    key: str, title: str, cone: SandCone, more_lines: tuple[Line, ...] = (), more_checks: tuple[Line, ...] = ()
) -> Form:
    units = cone.units
    hole = (
        Input("apparatus_before", "Apparatus + sand, before", units.mass),
        Input("apparatus_after", "Apparatus + sand, after", units.mass),
        computed(
            "sand_used", "Sand used", units.mass, use(soil.mass_used, "apparatus_before", "apparatus_after"), "M1"
        ),
        Input("cone_sand_entered", "Sand in cone and plate, calibrated", units.mass, hint="or see the next page"),
        computed(
            "cone_sand",
            "Sand in cone and plate",
            units.mass,
            use(soil.adjusted, "calibrated_cone_sand", "surface_sand", "surface_before", "surface_after"),
            "M2",
        ),
        Input("sand_density", "Bulk density of the sand", units.density, "ρ1"),
        Input("calibration_date", "Sand calibrated on", DATE, aliases=("sand calibration date",)),
        computed(
            "hole_volume",
            "Volume of the hole",
            units.volume,
            use(d1556.hole_volume, "sand_used", "cone_sand", "sand_density"),
            "V",
            key=True,
        ),
        blocks.max_particle_size(units),
        computed(
            "min_hole_volume",
            "Smallest hole allowed",
            units.volume,
            use(cone.min_hole_volume, "max_particle_size", units.name),
        ),
    )
    density = (
        Input("wet_mass", "Moist soil + container", units.mass),
        blocks.container_mass(units.mass),
        computed("soil_mass", "Moist soil", units.mass, use(soil.net_mass, "wet_mass", "container_mass"), "M3"),
        computed("dry_mass", "Dry soil", units.mass, use(soil.dry_mass, "soil_mass", "water_content"), "M4"),
        computed(
            "wet_density",
            "Wet density",
            units.density,
            use(soil.density, "soil_mass", "hole_volume"),
            "ρm",
            key=True,
            significant=cone.density_digits,
        ),
        computed(
            "dry_density",
            "Dry density",
            units.density,
            use(soil.density, "dry_mass", "hole_volume"),
            "ρd",
            key=True,
            significant=cone.density_digits,
        ),
        computed(
            "dry_unit_weight",
            "Dry unit weight",
            units.weight,
            use(soil.unit_weight, "dry_density", units.gravity),
            "γd",
            key=True,
        ),
    )
    own_checks = (
        check(
            "hole_volume",
            "Hole is large enough",
            use(checks.at_least, "hole_volume", "min_hole_volume"),
            "hole-too-small",
            "The hole is too small for the largest particle; dig a larger one",
            clause=cone.clause("table"),
            expected=True,
        ),
        check(
            "particle_size",
            "Particles at most 1 1/2 in (38 mm)",
            use(checks.at_most, "max_particle_size", units.pick(Const(38.1, "mm"), Const(1.5, "inch"))),
            "outside-scope",
            "The soil is too coarse for the sand cone; use a test pit",
            clause=cone.clause("scope"),
        ),
        *more_checks,
        check(
            "calibration",
            "Sand calibrated within 14 days",
            use(checks.age, "date", "calibration_date", 14),
            "calibration-out-of-date",
            "The sand was not calibrated in the 14 days up to the test",
            clause=cone.clause("age"),
            expected=True,
        ),
        blocks.water_routes_agree(),
    )
    return Form(
        key,
        title,
        cone.standard,
        units,
        blocks.header(
            *blocks.place(units),
            Input("apparatus_id", "Cone no."),
            Input("layer_thickness", "Layer thickness"),
            blocks.WATER_METHOD,
            blocks.LAB_METHOD,
        ),
        (
            Section("Volume of the hole", hole),
            Section("Water content", (*blocks.water_content(units, significant=cone.water_digits), *more_lines)),
            Section("Density", density),
            _other_cone_routes(cone),
            *blocks.judgement(units, own_checks, corrected=True),
            blocks.oversize(units),
        ),
        needs=("dry_density",),
        method="Sand cone",
    )


def _other_cone_routes(cone: SandCone) -> Section:
    units = cone.units
    lines = (
        Input("cone_volume", "Volume of cone and plate", units.volume),
        computed(
            "cone_volume_sand",
            "Sand that fills that volume",
            units.mass,
            use(soil.mass_from_volume, "sand_density", "cone_volume"),
        ),
        computed(
            "calibrated_cone_sand",
            "Sand in cone and plate, level ground",
            units.mass,
            use(soil.either, "cone_sand_entered", "cone_volume_sand"),
        ),
        Input("surface_before", "Surface pre-test: apparatus, before", units.mass, blank_is_none=True),
        Input("surface_after", "Surface pre-test: apparatus, after", units.mass, blank_is_none=True),
        computed(
            "surface_sand",
            "Sand in cone, plate and surface",
            units.mass,
            use(soil.mass_used, "surface_before", "surface_after"),
        ),
        blocks.routes_agree_percent("cone_sand", "cone sand", "cone_sand_entered", "cone_volume_sand"),
        check(
            "surface",
            "Pre-test close to the calibration",
            use(checks.agree_percent, "surface_sand", "calibrated_cone_sand", "calibrated_cone_sand", 1),
            "routes-disagree",
            "The surface pre-test differs from the calibrated cone; the pre-test is used",
            clause=cone.clause("surface"),
            severity="note",
        ),
    )
    return Section("Cone by volume, or a pre-test on rough ground", lines, "appendix")


def calibration(key: str, title: str, cone: SandCone, enough_sand_trials: Formula, *more_sand: Line) -> Form:
    units = cone.units
    fine_density = units.density.shown((units.density.places or 0) + units.pick(0, 1))
    cone_lines = (
        *per_trial(
            Input("cone_before", "Apparatus + sand, before", units.mass),
            Input("cone_after", "Apparatus + sand, after", units.mass),
            computed(
                "trial_cone_sand",
                "Sand in cone and plate",
                units.mass,
                use(soil.mass_used, "cone_before", "cone_after"),
            ),
        ),
        computed("cone_trials", "Trials", COUNT, use(soil.trial_count, "trial_cone_sand")),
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
        Input("container_volume", "Volume of the container", units.volume, "V1"),
        blocks.container_mass(units.mass, "Empty container"),
        *per_trial(
            Input("container_with_sand", "Container + sand", units.mass, hint="struck off level"),
            computed(
                "weighed_sand",
                "Sand, by weighing the container",
                units.mass,
                use(soil.net_mass, "container_with_sand", "container_mass"),
            ),
            Input("apparatus_before", "Or: apparatus, before filling it", units.mass, hint="cone on the container"),
            Input("apparatus_after", "Apparatus, after filling it", units.mass),
            computed("sand_used", "Sand used", units.mass, use(soil.mass_used, "apparatus_before", "apparatus_after")),
            computed(
                "poured_sand",
                "Sand, by weighing the apparatus",
                units.mass,
                use(soil.remainder, "sand_used", "cone_sand"),
            ),
            computed(
                "container_sand",
                "Sand in the container",
                units.mass,
                use(soil.either, "weighed_sand", "poured_sand"),
                "M5",
            ),
            computed(
                "trial_sand_density",
                "Bulk density",
                fine_density,
                use(soil.density, "container_sand", "container_volume"),
            ),
        ),
        computed("sand_trials", "Trials", COUNT, use(soil.trial_count, "trial_sand_density")),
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
    unsuitable: dict[str, Any] = {"code": "sand-grading", "clause": cone.clause("grading"), "expected": True}
    own_checks = (
        check(
            "cone_trials",
            "At least three cone trials",
            use(checks.at_least, "cone_trials", 3),
            "too-few-trials",
            "The cone needs at least three trials",
            clause=cone.clause("cone"),
            expected=True,
        ),
        check(
            "cone_spread",
            "Cone trials agree",
            use(checks.near_mean, "trial_cone_sand", 1),
            "trials-disagree",
            "A cone trial is more than 1 % from the mean",
            clause=cone.clause("cone"),
        ),
        check(
            "sand_trials",
            "Enough bulk density trials",
            enough_sand_trials,
            "too-few-trials",
            "The bulk density needs more trials",
            clause=cone.clause("sand"),
            expected=True,
        ),
        check(
            "sand_spread",
            "Bulk density trials agree",
            use(checks.near_mean, "trial_sand_density", 1),
            "trials-disagree",
            "A bulk density trial is more than 1 % from the mean",
            clause=cone.clause("sand"),
        ),
        *per_trial(blocks.routes_agree_percent("container_sand", "the sand", "weighed_sand", "poured_sand")),
        blocks.density_is_possible(units, "sand_density", Const(None)),
        check(
            "uniformity",
            "Sand is uniform",
            use(checks.below, "uniformity", 2),
            message="The sand is not uniform enough",
            **unsuitable,
        ),
        check(
            "sand_coarse",
            "All sand passes 2.0 mm",
            use(checks.at_most, "retained_no_10", 0),
            message="The sand has particles of 2.0 mm or more",
            **unsuitable,
        ),
        check(
            "sand_fines",
            "Sand is clean",
            use(checks.below, "passing_no_60", 3),
            message="The sand has too many fine particles",
            **unsuitable,
        ),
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
            Section(blocks.CHECKS_TITLE, own_checks),
        ),
        needs=("sand_density", "cone_sand"),
        trials=6,
        supplies={"d1556": constants, "tex115-sand-cone": constants},
    )

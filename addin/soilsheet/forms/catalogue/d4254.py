"""The forms of ASTM D4254."""

from dataclasses import replace
from typing import Any

from soilsheet.forms import blocks
from soilsheet.forms.kinds import (
    COUNT,
    DATE,
    GRAVITY,
    MEGAGRAMS_PER_M3,
    NOTHING,
    PERCENT,
    POUND,
    RATIO,
    SI_LABORATORY,
    TEXT,
    US,
    Const,
    Kind,
    Units,
    amount,
    choice,
)
from soilsheet.forms.model import Form, Input, Line, Section, check, computed, per_trial, use
from soilsheet.standards import checks, d4254, soil
from soilsheet.standards.citation import D4254, Clause

_SI = replace(SI_LABORATORY, density=MEGAGRAMS_PER_M3, water_density=Const(1, "Mg/m**3"))
_US = replace(US, mass=POUND.shown(3), water_density=Const(62.428, "lb/ft**3"))
_MOLD = Input("apparatus_id", "Mold no.")


def forms(system: str) -> tuple[Form, ...]:
    units = _SI if system == "si" else _US
    return _minimum_density(units), _mold(units), _relative(units)


def _sample(units: Units) -> tuple[Input, ...]:
    return (*blocks.place(units), Input("sample_id", "Sample no."), Input("sample_type", "Sample type"))


def _minimum_density(units: Units) -> Form:
    specimen = units.pick(amount("kg", 1), amount("lb", 1))
    agreeing = ("trial_density", "method")
    setup = (
        Input("method", "Method", choice("A", "B", "C"), hint="A if blank"),
        Input("mold_volume", "Volume of the mold", units.volume, "Vc"),
        Input("mold_mass", "Empty mold", units.mass),
        Input("calibration_date", "Mold calibrated on", DATE),
    )
    trials = per_trial(
        Input("mold_with_soil", "Mold + dry soil", units.mass),
        computed(
            "soil_mass_measured", "Dry soil in the mold", units.mass, use(soil.remainder, "mold_with_soil", "mold_mass")
        ),
        Input("soil_mass_entered", "Or: dry soil, weighed alone", units.mass),
        computed(
            "soil_mass", "Dry soil", units.mass, use(soil.either, "soil_mass_measured", "soil_mass_entered"), "Ms"
        ),
        Input("cylinder_volume", "Volume in the cylinder", amount("mL", 0), "Vg", hint="Method C"),
        computed(
            "soil_volume",
            "Volume of the soil",
            units.volume,
            use(
                d4254.soil_volume,
                "soil_mass",
                "method",
                "mold_volume",
                "cylinder_volume",
                units.pick(NOTHING, Const(0.00003531467, "ft**3/mL")),
            ),
            "V",
        ),
        computed("trial_density", "Density", units.density, use(soil.density, "soil_mass", "soil_volume")),
        computed(
            "trial_used",
            "Used in the mean",
            TEXT,
            use(d4254.trial_used, "trial_density", "lowest_agreeing", "highest_agreeing"),
        ),
    )
    results = (
        computed("lowest_agreeing", "Lowest trial that agrees", units.density, use(d4254.lowest_agreeing, *agreeing)),
        computed(
            "highest_agreeing", "Highest trial that agrees", units.density, use(d4254.highest_agreeing, *agreeing)
        ),
        computed(
            "min_index_density",
            "Minimum index density",
            units.density,
            use(d4254.min_index_density, *agreeing),
            "ρd min",
            key=True,
            significant=(4, units.pick(0, 2)),
        ),
        computed(
            "min_index_unit_weight",
            "Minimum index unit weight",
            units.weight,
            use(soil.unit_weight, "min_index_density", units.gravity),
            "γd min",
            key=True,
            significant=(4, units.pick(1, 2)),
        ),
        Input("retained_no_4", "Retained on the No. 4 sieve", PERCENT, "R"),
        Input("coarse_specific_gravity", "Specific gravity, retained part", GRAVITY, "G1"),
        Input("fine_specific_gravity", "Specific gravity, passing part", GRAVITY, "G2"),
        computed(
            "average_specific_gravity",
            "Average specific gravity",
            GRAVITY.shown(3),
            use(d4254.average_specific_gravity, "retained_no_4", "coarse_specific_gravity", "fine_specific_gravity"),
        ),
        Input("specific_gravity_entered", "Or: specific gravity of the whole soil", GRAVITY),
        computed(
            "specific_gravity",
            "Specific gravity",
            GRAVITY.shown(3),
            use(soil.either, "average_specific_gravity", "specific_gravity_entered"),
            "Gavg",
        ),
        computed(
            "max_void_ratio",
            "Maximum index void ratio",
            RATIO,
            use(soil.void_ratio, "min_index_density", "specific_gravity", units.water_density),
            "e max",
            key=True,
        ),
    )
    by_size = ("max_particle_size", units.name)
    grading = (
        blocks.max_particle_size(units),
        Input("retained_37_5_mm", "Retained on the 1 1/2 in sieve", PERCENT),
        Input("retained_9_5_mm", "Retained on the 3/8 in sieve", PERCENT),
        Input("retained_no_10", "Retained on the No. 10 sieve", PERCENT),
        Input("fines", "Fines (passing No. 200)", PERCENT),
        Input("specimen_mass", "Mass of the specimen", specimen),
        computed("table_specimen_mass", "Specimen for a standard mold", specimen, use(d4254.specimen_mass, *by_size)),
        computed(
            "special_specimen_mass",
            "Specimen for a special mold",
            specimen,
            use(d4254.special_specimen_mass, "mold_volume", units.name),
        ),
        computed(
            "required_specimen_mass",
            "Specimen required",
            specimen,
            use(d4254.required_specimen_mass, units.name, "method", "special_specimen_mass", "table_specimen_mass"),
        ),
        computed("table_mold_volume", "Mold to use", units.volume, use(d4254.mold_size, *by_size)),
        computed("placing_device", "Placing device, Method A", TEXT, use(d4254.placing_device, *by_size), wide=True),
    )
    return Form(
        "d4254",
        "Minimum index density",
        D4254,
        units,
        blocks.header(*_sample(units), _MOLD, Input("origin", "Origin")),
        (
            Section("Method and mold", setup),
            Section("Trials", trials),
            Section("Result", results),
            Section("Gradation and specimen", grading),
            Section(blocks.CHECKS_TITLE, _minimum_density_checks(units)),
        ),
        needs=("trial_density",),
        trials=d4254.MOST_TRIALS,
    )


def _minimum_density_checks(units: Units) -> tuple[Line, ...]:
    def unsuited(section: str) -> dict[str, Any]:
        message = "The soil is outside the scope of the method used"
        return {"code": "outside-scope", "message": message, "clause": Clause(D4254, section)}

    return (
        check(
            "trials",
            "Enough trials agree",
            use(d4254.check_trials, "trial_density", "min_index_density"),
            "trials-disagree",
            "Too few trials agree within 1 %, so there is no result; run more",
            clause=Clause(D4254, "10.1.1"),
        ),
        *per_trial(
            check(
                "cylinder_mass",
                "Method C uses 1000 g",
                use(d4254.check_cylinder_mass, "soil_mass", units.name, "method"),
                "specimen-mass",
                "Method C needs 1000 ± 1 g of sand",
                clause=Clause(D4254, "9.4.1"),
            ),
            blocks.routes_agree_percent("soil_mass", "the soil", "soil_mass_measured", "soil_mass_entered"),
        ),
        blocks.routes_agree(
            "specific_gravity", "gravity", "average_specific_gravity", "specific_gravity_entered", Const(0.02)
        ),
        blocks.density_is_possible(units, "min_index_density"),
        check("fines", "Fines at most 15 %", use(checks.at_most, "fines", 15), expected=True, **unsuited("1.5")),
        check(
            "particle_size",
            "Particle size suits the method",
            use(d4254.check_size, "max_particle_size", units.name, "method"),
            expected=True,
            **unsuited("1.5"),
        ),
        check(
            "coarse_a",
            "Coarse gravel suits Method A",
            use(d4254.check_retained, "retained_37_5_mm", 30, Const("A"), "method"),
            **unsuited("1.5.1"),
        ),
        check(
            "coarse_c",
            "Coarse sand suits Method C",
            use(d4254.check_retained, "retained_no_10", 10, Const("C"), "method"),
            **unsuited("1.5.3"),
        ),
        check(
            "special_mold",
            "Soil suits a special mold",
            use(d4254.check_special_mold, "retained_9_5_mm", "special_specimen_mass"),
            **unsuited("7.3.3"),
        ),
        check(
            "mold",
            "Mold suits the particle size",
            use(
                d4254.check_mold,
                "mold_volume",
                "table_mold_volume",
                units.pick(Const(2830, "cm**3"), Const(0.1, "ft**3")),
            ),
            "apparatus-size",
            "The mold is too small for the largest particle",
            clause=Clause(D4254, "Table 1"),
        ),
        check(
            "specimen",
            "Specimen is large enough",
            use(checks.at_least, "specimen_mass", "required_specimen_mass"),
            "specimen-mass",
            "The specimen is smaller than Table 1 or Eq 6 requires",
            clause=Clause(D4254, "Table 1"),
            expected=True,
        ),
        check(
            "calibration",
            "Mold calibrated within a year",
            use(checks.age, "date", "calibration_date", 366),
            "calibration-out-of-date",
            "The mold was not calibrated in the year up to the test",
            clause=Clause(D4254, "8.1"),
        ),
    )


def _mold(units: Units) -> Form:
    length = units.size.shown(units.pick(2, 3))
    digits = (4, units.pick(3, -1))
    measured = (
        *per_trial(Input("diameter", "Inside diameter", length), Input("height", "Inside height", length)),
        computed("mean_diameter", "Mean diameter", length, use(soil.mean, "diameter")),
        computed("mean_height", "Mean height", length, use(soil.mean, "height")),
        computed("diameters_taken", "Diameters measured", COUNT, use(soil.trial_count, "diameter")),
        computed("heights_taken", "Heights measured", COUNT, use(soil.trial_count, "height")),
        computed(
            "measured_volume",
            "Volume by measurement",
            units.volume,
            use(
                d4254.measured_volume,
                "mean_diameter",
                "mean_height",
                units.pick(Const(1000, "mm**3/cm**3"), Const(1728, "inch**3/ft**3")),
            ),
            significant=digits,
        ),
    )
    filled = (
        Input("water_mass", "Water that fills the mold", units.mass),
        Input("water_temperature", "Temperature of the water", units.temperature),
        computed(
            "water_volume_per_gram",
            "Volume of water per gram",
            amount("mL/g", 5),
            use(d4254.water_volume_per_gram, "water_temperature", units.name),
        ),
        computed(
            "filled_volume",
            "Volume by water",
            units.volume,
            use(
                d4254.filled_volume,
                "water_mass",
                "water_volume_per_gram",
                units.pick(NOTHING, Const(62.428, "lb/ft**3/(g/mL)")),
            ),
            significant=digits,
        ),
    )
    result = (
        Input("nominal_volume", "Nominal volume", units.volume),
        Input("mold_mass", "Empty mold", units.mass),
        computed(
            "mold_volume",
            "Volume of the mold",
            units.volume,
            use(soil.either, "filled_volume", "measured_volume"),
            "Vm",
            key=True,
            significant=digits,
        ),
    )
    clause = Clause(D4254, "8.1")
    own_checks = (
        *(
            check(
                f"{name}s",
                f"At least three {name}s",
                use(checks.at_least, f"{name}s_taken", 3),
                "too-few-trials",
                f"At least three {name}s are needed",
                clause=Clause(D4254, "8.1.1"),
            )
            for name in ("diameter", "height")
        ),
        *(
            check(
                name,
                f"Volume by {way} near nominal",
                use(checks.agree_percent, name, "nominal_volume", "nominal_volume", 1.5),
                "apparatus-size",
                f"The volume by {way} is more than 1.5 % from nominal",
                clause=clause,
                expected=True,
            )
            for name, way in (("measured_volume", "measurement"), ("filled_volume", "water"))
        ),
        check(
            "methods",
            "The two methods agree",
            use(checks.agree_percent, "filled_volume", "measured_volume", "nominal_volume", 0.5),
            "routes-disagree",
            "The two volumes differ by more than 0.5 % of nominal; calibrate again",
            clause=clause,
        ),
    )
    return Form(
        "d4254-mold",
        "Calibration of a mold",
        D4254,
        units,
        blocks.header(Input("test_id", "Calibration no."), _MOLD),
        (
            Section("Direct measurement", measured),
            Section("Water filling", filled),
            Section("Result", result),
            Section(blocks.CHECKS_TITLE, own_checks),
        ),
        needs=("mold_volume",),
        trials=6,
        trial_word="Reading",
        supplies={
            "d4254": {
                "mold_volume": "mold_volume",
                "mold_mass": "mold_mass",
                "calibration_date": "date",
                "apparatus_id": "apparatus_id",
            }
        },
    )


def _relative(units: Units) -> Form:
    percent = blocks.SIGNED_PERCENT
    densities = ("dry_density", "min_index_density", "max_index_density")
    ratios = ("void_ratio", "min_void_ratio", "max_void_ratio")
    void_ratio = Kind(places=3, low=0, high=20)
    by_density = (
        Input("dry_density", "Dry density of the soil", units.density, "ρd"),
        *blocks.index_densities(units),
        computed("relative_density_by_density", "Relative density", percent, use(d4254.relative_density, *densities)),
        computed("density_index_by_density", "Density index", percent, use(d4254.density_index, *densities)),
    )
    by_voids = (
        Input("void_ratio", "Void ratio of the soil", void_ratio, "e"),
        Input("min_void_ratio", "Minimum index void ratio", void_ratio, "e min"),
        Input("max_void_ratio", "Maximum index void ratio", void_ratio, "e max"),
        computed("relative_density_by_voids", "Relative density", percent, use(d4254.relative_density_voids, *ratios)),
        computed("density_index_by_voids", "Density index", percent, use(d4254.density_index_voids, *ratios)),
    )
    result = (
        computed(
            "relative_density",
            "Relative density",
            percent,
            use(soil.either, "relative_density_by_density", "relative_density_by_voids"),
            "Dd",
            key=True,
        ),
        computed(
            "density_index",
            "Density index",
            percent,
            use(soil.either, "density_index_by_density", "density_index_by_voids"),
            "Id",
            key=True,
        ),
        blocks.REQUIRED_RELATIVE_DENSITY,
        blocks.DECIMALS,
        computed(
            "required_dry_density",
            "Dry density that would meet it",
            units.density,
            use(d4254.required_density, "required_relative_density", *densities[1:]),
            key=True,
        ),
        *blocks.RELATIVE_DENSITY_OUTCOME,
        *blocks.verdict(NOTHING, NOTHING, "relative_density_outcome", "check_possible"),
    )
    own_checks = (
        blocks.RELATIVE_DENSITY_RANGE,
        blocks.density_is_possible(units, "dry_density", NOTHING),
        blocks.routes_agree(
            "routes", "relative density", "relative_density_by_density", "relative_density_by_voids", Const(1)
        ),
    )
    return Form(
        "d4254-relative",
        "Relative density and density index",
        D4254,
        units,
        blocks.header(*_sample(units)),
        (
            Section("From densities", by_density),
            Section("Or from void ratios", by_voids),
            Section("Result", result),
            Section(blocks.CHECKS_TITLE, own_checks),
        ),
        needs=("relative_density", "required_dry_density"),
        method="Relative density",
    )

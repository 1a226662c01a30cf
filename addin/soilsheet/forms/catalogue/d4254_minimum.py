"""ASTM D4254: minimum index density."""

from soilsheet.forms import blocks
from soilsheet.forms.blocks import soundness
from soilsheet.forms.catalogue.d4254 import MOLD, sample, units_of
from soilsheet.forms.kinds import (
    COUNT,
    DATE,
    GRAVITY,
    NOTHING,
    PERCENT,
    RATIO,
    TEXT,
    Const,
    Kind,
    Units,
    amount,
    choice,
)
from soilsheet.forms.lines import (
    Formula,
    Input,
    Line,
    Section,
    TrialNumber,
    check,
    computed,
    helper,
    per_trial,
    span,
    use,
)
from soilsheet.forms.model import Form
from soilsheet.standards import agreeing, checks, d4254, helpers, slips, soil
from soilsheet.standards.citation import D4254, Clause


def forms(system: str) -> tuple[Form, ...]:
    return (_minimum_density(units_of(system)),)


def _minimum_density(units: Units) -> Form:
    specimen = units.pick(amount("kg", 1), amount("lb", 1))
    trials_and_method = ("trial_density", "method")
    setup = (
        Input("method", "Method", choice("A", "B", "C"), hint="A if blank"),
        Input("mold_volume", "Volume of the mold", units.volume, "Vc", until="soil_volume"),
        Input("mold_mass", "Empty mold", units.mass, until="soil_mass"),
        Input("calibration_date", "Mold calibrated on", DATE),
    )
    trials = per_trial(
        Input("mold_with_soil", "Mold + dry soil", units.mass, until="soil_mass"),
        computed(
            "soil_mass_measured",
            "Dry soil in the mold",
            units.mass,
            use(soil.remainder, "mold_with_soil", "mold_mass"),
            working=True,
        ),
        Input("soil_mass_entered", "Or: dry soil, weighed alone", units.mass),
        computed(
            "soil_mass",
            "Dry soil",
            units.mass,
            use(soil.either, "soil_mass_measured", "soil_mass_entered"),
            "Ms",
            how="{mold_with_soil} − {mold_mass}",
        ),
        Input("cylinder_volume", "Volume in the cylinder", amount("mL", 0), "Vg", hint="Method C", until="soil_volume"),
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
            how="mold, or cylinder",
        ),
        computed("trial_density", "Density", units.density, use(soil.density, "soil_mass", "soil_volume")),
        computed(
            "trial_used",
            "Used in the mean",
            TEXT,
            use(d4254.trial_used, "trial_density", "lowest_agreeing", "highest_agreeing"),
            how="if within 1 %",
        ),
    )
    results = (
        computed(
            "lowest_agreeing",
            "Lowest trial that agrees",
            units.density,
            use(d4254.lowest_agreeing, *trials_and_method),
            plain=use(agreeing.at_rank, "trial_density", "first_rank"),
            working=True,
        ),
        computed(
            "highest_agreeing",
            "Highest trial that agrees",
            units.density,
            use(d4254.highest_agreeing, *trials_and_method),
            plain=use(agreeing.at_rank, "trial_density", "last_rank"),
            working=True,
        ),
        computed(
            "min_index_density",
            "Minimum index density",
            units.density,
            use(d4254.min_index_density, *trials_and_method),
            "ρd min",
            plain=use(agreeing.mean_of_used, "lowest_agreeing", "trial_density", "trial_used"),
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
    )
    voids = (
        Input("retained_no_4", "Retained on the No. 4 sieve", PERCENT, "R"),
        Input("coarse_specific_gravity", "Specific gravity, retained part", GRAVITY, "G1"),
        Input("fine_specific_gravity", "Specific gravity, passing part", GRAVITY, "G2"),
        computed(
            "average_specific_gravity",
            "Average specific gravity",
            GRAVITY.shown(3),
            use(d4254.average_specific_gravity, "retained_no_4", "coarse_specific_gravity", "fine_specific_gravity"),
            working=True,
        ),
        Input("specific_gravity_entered", "Or: specific gravity of the whole soil", GRAVITY),
        computed(
            "specific_gravity",
            "Specific gravity",
            GRAVITY.shown(3),
            use(soil.either, "average_specific_gravity", "specific_gravity_entered"),
            "Gavg",
            how="100 / [R / G1 + (100 − R) / G2]",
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
    )
    tabled = (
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
        blocks.header(*sample(units), MOLD, Input("origin", "Origin")),
        (
            Section("Method and mold", setup),
            Section("Trials", trials),
            Section("Result", results),
            Section("Void ratio, if wanted", voids),
            Section("Gradation and specimen", grading),
            Section("What the standard calls for, by particle size", tabled, "Options"),
            Section("Trials that agree, by rank from the lightest", _agreeing_steps(units), "Working"),
            Section("Checks", (*_trial_checks(units), *_scope_checks(units), *_apparatus_checks(units)), "Working"),
        ),
        needs=("trial_density",),
        trials=d4254.MOST_TRIALS,
        headline=("min_index_density", "min_index_unit_weight", "max_void_ratio"),
    )


def _agreeing_steps(units: Units) -> tuple[Line, ...]:
    """Each column is a rank among the trials sorted upwards, not a trial."""
    trials, rank = "trial_density", TrialNumber()
    spreads = per_trial(
        *(
            helper(
                f"spread_of_{size}",
                f"Spread of {size} trials from this rank up",
                Kind(places=4),
                use(agreeing.run_spread, trials, rank, size),
            )
            for size in range(2, d4254.MOST_TRIALS + 1)
        )
    )
    rival = use(agreeing.rival_pair, trials, rank, "spread_of_2", "first_rank", "last_rank")
    return (
        *spreads,
        *per_trial(
            helper(
                "run_score",
                "Score of the run that agrees",
                Kind(places=4),
                use(agreeing.run_score, span(spreads), rank, "method"),
            ),
            helper("rival_pair", "Mean of another pair", units.density, rival),
        ),
        helper("first_rank", "First rank used", COUNT, use(agreeing.first_rank, "run_score")),
        helper("last_rank", "Last rank used", COUNT, use(agreeing.last_rank, "first_rank", "run_score")),
        helper("rival_density", "Another mean that agrees", units.density, use(helpers.greatest, "rival_pair")),
        helper("lightest_trial", "Lightest trial", units.density, use(helpers.least, trials)),
        helper("densest_trial", "Densest trial", units.density, use(helpers.greatest, trials)),
    )


def _trial_checks(units: Units) -> tuple[Line, ...]:
    return (
        check(
            "trials",
            "Enough trials agree",
            use(d4254.check_trials, "trial_density", "min_index_density"),
            "departure",
            "trials-disagree",
            "The trials run from {lightest_trial:n} to {densest_trial}, and a result needs two within 1 % (three in "
            "Method C). Run more",
            clause=Clause(D4254, "10.1.1"),
        ),
        check(
            "one_set",
            "Only one set of trials agrees",
            use(slips.unrivalled, "min_index_density", "rival_density"),
            "doubt",
            "trials-disagree",
            "Two sets of trials agree: one gives the result, {min_index_density}, and the other {rival_density}. Find "
            "what changed between them, and run more",
            clause=Clause(D4254, "10.1.1"),
        ),
        *per_trial(
            check(
                "cylinder_mass",
                "Method C uses 1000 g",
                use(d4254.check_cylinder_mass, "soil_mass", units.name, "method"),
                "departure",
                "specimen-mass",
                "The sand weighs {soil_mass}, and Method C needs 1000 ± 1 g. Weigh it out again",
                clause=Clause(D4254, "9.4.1"),
            ),
            blocks.routes_agree_percent("soil_mass", "the soil", "soil_mass_measured", "soil_mass_entered"),
        ),
        blocks.routes_agree(
            "specific_gravity", "gravity", "average_specific_gravity", "specific_gravity_entered", Const(0.02)
        ),
        soundness.density_is_possible(units, "min_index_density"),
        check(
            "density_believable",
            "The density is believable",
            use(slips.in_multiples, "min_index_density", units.water_density, 0.8, 2.4),
            "doubt",
            "reading-suspect",
            "A minimum index density of {min_index_density} is not that of a sand or gravel. Check the mold's volume "
            "and mass",
            unless="check_possible",
        ),
    )


def _scope_checks(units: Units) -> tuple[Line, ...]:
    def scope(name: str, label: str, formula: Formula, section: str, message: str, expected: bool = False) -> Line:
        clause = Clause(D4254, section)
        return check(name, label, formula, "departure", "outside-scope", message, clause=clause, expected=expected)

    return (
        scope(
            "fines",
            "Fines at most 15 %",
            use(checks.at_most, "fines", 15),
            "1.5",
            "The soil has {fines} fines, and the test is for 15 % or less. Use a compaction test",
            expected=True,
        ),
        scope(
            "particle_size",
            "Particle size suits the method",
            use(d4254.check_size, "max_particle_size", units.name, "method"),
            "1.5",
            "Particles of {max_particle_size} are too large: Methods A, B and C take 3, 3/4 and 3/8 in (75, 19 and "
            "9.5 mm). Check the method",
            expected=True,
        ),
        scope(
            "coarse_a",
            "Coarse gravel suits Method A",
            use(d4254.check_retained, "retained_37_5_mm", 30, Const("A"), "method"),
            "1.5.1",
            "The 1 1/2 in sieve retains {retained_37_5_mm}, and Method A allows 30 %. Check the grading",
        ),
        scope(
            "coarse_c",
            "Coarse sand suits Method C",
            use(d4254.check_retained, "retained_no_10", 10, Const("C"), "method"),
            "1.5.3",
            "The No. 10 sieve retains {retained_no_10}, and Method C allows 10 %. Use Method A or B",
        ),
        scope(
            "special_mold",
            "Soil suits a special mold",
            use(d4254.check_special_mold, "retained_9_5_mm", "special_specimen_mass"),
            "7.3.3",
            "The 3/8 in sieve retains {retained_9_5_mm}, and a special mold needs under 10 %. Use a standard mold",
        ),
    )


def _apparatus_checks(units: Units) -> tuple[Line, ...]:
    small_mold = units.pick(Const(2830, "cm**3"), Const(0.1, "ft**3"))
    molds = units.pick("2830 or 14200 cm³", "0.1 or 0.5 ft³")
    return (
        check(
            "standard_mold",
            "Mold is of a standard size",
            use(d4254.check_standard_mold, "mold_volume", units.name, "method"),
            "doubt",
            "apparatus-size",
            f"The mold is given as {{mold_volume}}, and a standard one is within 1.5 % of {molds}. Check the figure; "
            "only Method B takes a smaller mold",
            clause=Clause(D4254, "1.4, 6.3.1"),
        ),
        check(
            "mold",
            "Mold suits the particle size",
            use(d4254.check_mold, "mold_volume", "table_mold_volume", small_mold),
            "departure",
            "apparatus-size",
            "The mold is {mold_volume}, and particles of {max_particle_size} need {table_mold_volume}. Use the large "
            "mold",
            clause=Clause(D4254, "Table 1"),
        ),
        check(
            "specimen",
            "Specimen is large enough",
            use(checks.at_least, "specimen_mass", "required_specimen_mass"),
            "departure",
            "specimen-mass",
            "The specimen is {specimen_mass}, and must be {required_specimen_mass}. Take a larger one",
            clause=Clause(D4254, "Table 1"),
            expected=True,
        ),
        *blocks.calibration_age(
            "calibration",
            "Mold calibrated within a year",
            "The mold was calibrated",
            366,
            Clause(D4254, "8.1"),
            expected=False,
        ),
    )

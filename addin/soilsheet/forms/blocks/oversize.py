"""The oversize correction, either way round: of the laboratory's figures, or of the field's."""

from dataclasses import replace

from soilsheet.forms.blocks.readings import routes_agree
from soilsheet.forms.blocks.soundness import amount_is_given, gravity_is_believable
from soilsheet.forms.kinds import GRAVITY, PERCENT, TEXT, WATER, Const, Kind, Units, choice
from soilsheet.forms.lines import Input, Line, Section, Weight, check, computed, helper, statement, use
from soilsheet.standards import checks, helpers, slips, soil
from soilsheet.standards.citation import D1556, Clause
from soilsheet.standards.helpers import TO_FIELD, TO_MAXIMUM


def correction(units: Units, weighed: bool = True) -> Section:
    """For a form with `dry_density` and `water_content` of the total material, and `dry_mass` if it is `weighed`."""
    lines = (
        *particulars(*(_weighed_share(units) if weighed else ())),
        Input("oversize_correction", "Figure to correct", choice(TO_MAXIMUM, TO_FIELD), hint="maximum if blank"),
        computed(
            "oversize_route",
            "Figure corrected",
            TEXT,
            use(
                helpers.oversize_route,
                "oversize_percent",
                "oversize_mass" if weighed else Const(None),
                "oversize_correction",
            ),
            working=True,
        ),
        *_corrections(units),
        *(_equations_stated(units) if weighed else ()),
        *amount_checks(
            "oversize_percent_entered" if weighed else "oversize_percent", "oversize_mass" if weighed else Const(None)
        ),
    )
    return Section("Oversize correction (the water content on Test is that of the total material)", lines, "Options")


def particulars(*share: Line) -> tuple[Line, ...]:
    """Its `share` of the soil is typed, unless other lines are given for that."""
    return (
        Input("oversize_sieve", "Sieve", choice("No. 4", "3/4 in")),
        *(share or [_typed_share("oversize_percent", "Oversize")]),
        Input("oversize_specific_gravity", "Bulk specific gravity of oversize", GRAVITY),
        Input("oversize_water_content", "Water content of oversize", replace(WATER, usual=(0.1, 15))),
    )


def _typed_share(name: str, label: str) -> Input:
    return Input(
        name, label, replace(PERCENT, usual=(1, 40)), hint="of the dry mass", blank_is_none=True, none_of="oversize"
    )


def _weighed_share(units: Units) -> tuple[Line, ...]:
    shares = ("oversize_percent_measured", "oversize_percent_entered")
    dry = use(helpers.dry_oversize, "oversize_mass", "oversize_water_content")
    return (
        Input("oversize_mass", "Moist oversize, without container", units.mass, blank_is_none=True, none_of="oversize"),
        replace(_typed_share(shares[1], "Oversize, if found elsewhere"), caption="Or: oversize, typed"),
        computed("oversize_dry_mass", "Dry oversize", units.mass, dry, working=True),
        computed(
            shares[0],
            "Oversize from the masses",
            PERCENT,
            use(soil.percent_of, "oversize_dry_mass", "dry_mass"),
            working=True,
        ),
        computed("oversize_percent", "Oversize", PERCENT, use(soil.either, *shares), "Pc", how="of the dry mass"),
        routes_agree("oversize_percent", "oversize", *shares, Const(1)),
        check(
            "oversize_mass",
            "The oversize's mass is believable",
            use(slips.not_a_fraction, shares[0], 0.1),
            "doubt",
            "reading-suspect",
            "The oversize, {oversize_mass}, is under a thousandth of the soil. Check its unit",
        ),
        statement("oversize_mass", "Oversize weighed", "The oversize weighed {oversize_mass} moist.", "oversize_route"),
    )


def _corrections(units: Units) -> tuple[Line, ...]:
    solids = ("oversize_specific_gravity", units.water_density)

    def used(name: str, label: str, kind: Kind, plain: str, corrected: str, route: str) -> Line:
        formula = use(helpers.by_route, plain, corrected, "oversize_route", Const(route))
        return computed(name, label, kind, formula, working=True)

    share = "for {oversize_percent} oversize of gravity {oversize_specific_gravity}"
    wet = "for oversize at {oversize_water_content}"
    return (
        computed(
            "corrected_max_dry_density",
            "Corrected maximum dry density",
            units.density,
            use(soil.oversize_density, "max_dry_density", "oversize_percent", *solids),
        ),
        computed(
            "corrected_optimum_water_content",
            "Corrected optimum water content",
            WATER,
            use(soil.oversize_water_content, "optimum_water_content", "oversize_percent", "oversize_water_content"),
        ),
        helper(
            "oversize_taken_out",
            "Oversize taken out of the field's figures",
            PERCENT,
            use(helpers.on_route, "oversize_percent", "oversize_route", Const(TO_FIELD)),
        ),
        computed(
            "fine_dry_density",
            "Or: dry density of the finer fraction",
            units.density,
            use(soil.fine_density, "dry_density", "oversize_taken_out", *solids),
        ),
        computed(
            "fine_water_content",
            "Water content of the finer fraction",
            WATER,
            use(soil.fine_water_content, "water_content", "oversize_taken_out", "oversize_water_content"),
        ),
        used(
            "reference_density",
            "Maximum dry density used",
            units.density,
            "max_dry_density",
            "corrected_max_dry_density",
            TO_MAXIMUM,
        ),
        used(
            "reference_optimum",
            "Optimum water content used",
            WATER,
            "optimum_water_content",
            "corrected_optimum_water_content",
            TO_MAXIMUM,
        ),
        used("compared_density", "Dry density compared", units.density, "dry_density", "fine_dry_density", TO_FIELD),
        used("compared_water", "Water content compared", WATER, "water_content", "fine_water_content", TO_FIELD),
        statement(
            "maximum_corrected",
            "Maximum corrected",
            f"Maximum corrected {share}: compaction is of {{corrected_max_dry_density}}.",
            "oversize_route",
            absent=("oversize_taken_out",),
        ),
        statement(
            "optimum_corrected",
            "Optimum corrected",
            f"Optimum corrected {wet}: {{corrected_optimum_water_content}}.",
            "oversize_route",
            absent=("oversize_taken_out",),
        ),
        statement(
            "density_corrected",
            "Field density corrected",
            f"Field density corrected {share}: the finer fraction's {{fine_dry_density}} is compared with the maximum.",
            "compaction",
        ),
        statement(
            "water_corrected", "Field water corrected", f"Water content corrected {wet}: {{fine_water_content}}."
        ),
        statement("oversize_sieve", "Sieve", "Oversize is what the {oversize_sieve} sieve retains.", "oversize_route"),
        statement(
            "no_sieve",
            "No sieve",
            "No sieve is given for the oversize, so the correction is taken to hold up to 40 %, as on No. 4.",
            "oversize_route",
            absent=("oversize_sieve",),
            code="blank-taken-as-none",
        ),
    )


def _equations_stated(units: Units) -> tuple[Line, ...]:
    """So that the signed page can be checked from itself. A day's gauge tests have no room to repeat them."""
    share, solids = "{oversize_percent:n}", f"({{oversize_specific_gravity}} × {units.water_density.value:g})"
    return (
        statement(
            "maximum_equation",
            "How the maximum is corrected",
            f"Corrected maximum = 100 / ({share} / {solids} + (100 − {share}) / maximum).",
            "corrected_max_dry_density",
            absent=("oversize_taken_out",),
        ),
        statement(
            "field_equation",
            "How the field density is corrected",
            f"Finer fraction = (100 − {share}) / (100 / dry density − {share} / {solids}).",
            "fine_dry_density",
        ),
    )


def amount_checks(typed: str, mass: str | Const) -> tuple[Line, ...]:
    return (
        computed(
            "oversize_limit",
            "Limit of the correction",
            replace(PERCENT, places=0),
            use(soil.oversize_limit, "oversize_percent", "oversize_sieve"),
            working=True,
        ),
        check(
            "oversize",
            "Oversize within the correction's limit",
            use(checks.at_most, "oversize_percent", "oversize_limit"),
            "doubt",
            "too-much-oversize",
            "Oversize is {oversize_percent}, and the correction holds only up to {oversize_limit}. Check the figure, "
            "or test the control fraction",
            clause=Clause(D1556, "7.1.9"),
        ),
        check(
            "oversize_believable",
            "Oversize is not a fraction",
            use(slips.not_a_fraction, typed, 1),
            "doubt",
            "reading-suspect",
            f"Oversize is typed as {{{typed}}}. Check that it is not a fraction; type 0 if there is none to speak of",
        ),
        check(
            "oversize_water",
            "Water in the oversize is not a fraction",
            use(slips.not_a_fraction, "oversize_water_content", 0.1),
            "doubt",
            "water-content-suspect",
            "The oversize's water content is {oversize_water_content}. Check that it was not typed as a fraction",
        ),
        water_is_believable("oversize_water_content"),
        amount_is_given("oversize", "oversize", typed, mass, "oversize_specific_gravity", "oversize_water_content"),
        gravity_is_believable("oversize_gravity", "oversize_specific_gravity", "the oversize"),
    )


def water_is_believable(name: str) -> Line:
    return check(
        "oversize_wetness",
        "Water in the oversize is believable",
        use(checks.at_most, name, 20),
        "doubt",
        "water-content-suspect",
        f"The oversize's water content is {{{name}}}, and stones seldom hold a tenth of their mass. Check it",
    )


def laboratory_applies(units: Units, weight: Weight, remedy: str, clause: Clause | None = None) -> tuple[Line, ...]:
    """A maximum found on fine material flatters a fill that has stones in it."""
    return (
        laboratory_size(units),
        check(
            "maximum_applies",
            "The laboratory maximum applies",
            use(slips.laboratory_applies, "max_particle_size", "laboratory_size", "compaction", "oversize_percent"),
            weight,
            "maximum-not-applicable",
            "The fill has particles of {max_particle_size}, and {lab_method} takes none over {laboratory_size}, so "
            f"{{compaction}} overstates the compaction. {remedy}",
            clause=clause,
        ),
    )


def laboratory_size(units: Units) -> Line:
    formula = use(helpers.laboratory_size, "lab_method", units.name)
    return helper("laboratory_size", "Largest particle in the laboratory", Kind(unit=units.size.unit), formula)

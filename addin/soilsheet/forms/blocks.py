"""Blocks of lines that several forms share."""

from dataclasses import replace

from soilsheet.forms.kinds import (
    COMPACTION,
    DATE,
    GRAVITY,
    NOTHING,
    PERCENT,
    RELATIVE,
    TEXT,
    WATER,
    Const,
    Kind,
    Units,
    amount,
    choice,
    suggestions,
)
from soilsheet.forms.model import Formula, Input, Line, Section, check, computed, use
from soilsheet.standards import acceptance, checks, d4254, soil
from soilsheet.standards.citation import D1556, D4254, Clause

SOIL = Input("soil", "Soil", wide=True, aliases=("material", "soil description"))
WATER_METHOD = Input(
    "water_method", "Water content method", suggestions("D2216", "D4643", "D4944", "D4959", "C566", "Tex-103-E")
)
LAB_METHOD = Input(
    "lab_method", "Laboratory method", suggestions("D698", "D1557", "D4253/D4254", "Tex-113-E", "Tex-114-E")
)
DECIMALS = Input("compaction_decimals", "Decimals compared", choice(0.0, 1.0, 2.0), hint="1 if blank")
REQUIRED_RELATIVE_DENSITY = Input("required_relative_density", "Required relative density", RELATIVE)
SIGNED_PERCENT = Kind(unit="%", places=1)
AS_ROUNDED = Kind(unit="%")


def header(*extra: Input) -> tuple[Input, ...]:
    """The header of every form, around the fields that are its own."""
    return (
        Input("project", "Project", aliases=("job",)),
        Input("sheet_id", "Sheet no.", aliases=("sheet",)),
        Input("feature", "Feature"),
        Input("date", "Date", DATE, aliases=("test date", "date of test", "date tested")),
        *extra,
        Input("tested_by", "Tested by", aliases=("technician",)),
        Input("checked_by", "Checked by"),
        SOIL,
        Input("remarks", "Remarks", wide=True),
    )


def place(units: Units) -> tuple[Input, ...]:
    """Which test this is, and where."""
    return (
        Input("test_id", "Test no.", aliases=("test", "test number", "id")),
        Input("retest_of", "Retest of"),
        Input("location", "Location"),
        Input("station", "Station", aliases=("chainage", "sta")),
        Input("offset", "Offset"),
        Input("elevation", "Elevation", aliases=("elev",)),
        Input("lift", "Lift or layer"),
        Input("test_depth", "Test depth", units.pick(amount("m", 2), amount("ft", 1))),
    )


def max_particle_size(units: Units) -> Input:
    return Input("max_particle_size", "Maximum particle size", units.size)


def container_mass(kind: Kind, label: str = "Container") -> Input:
    vessels = ("container", "tare", "can", "bag", "bucket", "pail", "drum", "tin", "tray", "tara", "recipiente")
    return Input("container_mass", label, kind, hint="blank if none", blank_is_none=True, also_called=vessels)


def water_content(
    units: Units, name: str = "water_content", significant: tuple[int, int] | None = None
) -> tuple[Line, ...]:
    return (
        Input("moisture_wet", "Moist specimen + pan", units.specimen),
        Input("moisture_dry", "Dry specimen + pan", units.specimen),
        Input("moisture_tare", "Pan", units.specimen, hint="0 if the masses are net"),
        computed(
            f"{name}_measured",
            "Water content from the masses",
            WATER,
            use(soil.water_content, "moisture_wet", "moisture_dry", "moisture_tare"),
        ),
        Input(f"{name}_entered", "Water content, if found elsewhere", WATER, aliases=("moisture", "moisture content")),
        computed(
            name,
            "Water content",
            WATER,
            use(soil.either, f"{name}_measured", f"{name}_entered"),
            "w",
            key=True,
            significant=significant,
        ),
    )


def _agreement(name: str, what: str, formula: Formula) -> Line:
    message = f"The two values given for {what} disagree; the measured one is used"
    return check(name, f"Both values of {what} agree", formula, "routes-disagree", message)


def routes_agree(name: str, what: str, measured: str, entered: str, tolerance: Const) -> Line:
    return _agreement(name, what, use(checks.agree, measured, entered, tolerance))


def routes_agree_percent(name: str, what: str, measured: str, entered: str) -> Line:
    return _agreement(name, what, use(checks.agree_percent, measured, entered, measured, 1))


def water_routes_agree(name: str = "water_content") -> Line:
    return routes_agree(name, "water content", f"{name}_measured", f"{name}_entered", Const(0.5))


def compaction(units: Units, density: str, water: str, corrected: bool = False) -> tuple[Line, ...]:
    """With `corrected`, the comparison is with the maximum and optimum of the oversize block."""
    maximum, optimum = (
        ("reference_density", "reference_optimum") if corrected else ("max_dry_density", "optimum_water_content")
    )
    return (
        Input("max_dry_density", "Maximum dry density", units.density, aliases=("mdd", "proctor")),
        Input("optimum_water_content", "Optimum water content", WATER, aliases=("omc", "optimum moisture")),
        Input("required_compaction", "Required compaction", COMPACTION),
        Input("max_compaction", "Highest compaction allowed", COMPACTION),
        Input(
            "water_below_optimum",
            "Water allowed below optimum",
            Kind(unit="%", places=1, low=-20, high=20),
            hint="points; 2 means optimum − 2",
        ),
        Input(
            "water_above_optimum",
            "Water allowed above optimum",
            Kind(unit="%", places=1, low=-20, high=20),
            hint="points",
        ),
        DECIMALS,
        computed("compaction", "Compaction", PERCENT, use(acceptance.compaction, density, maximum), key=True),
        computed(
            "compaction_compared",
            "Compaction as compared",
            AS_ROUNDED,
            use(acceptance.as_compared, "compaction", "compaction_decimals"),
        ),
        computed(
            "water_from_optimum",
            "Water content from optimum",
            SIGNED_PERCENT,
            use(acceptance.from_optimum, water, optimum),
        ),
        computed(
            "compaction_outcome",
            "Compaction limits",
            TEXT,
            use(acceptance.meets, "compaction_compared", "required_compaction", "max_compaction"),
        ),
        computed(
            "water_outcome",
            "Water content limits",
            TEXT,
            use(acceptance.meets_water, "water_from_optimum", "water_below_optimum", "water_above_optimum"),
        ),
    )


def verdict(*outcomes: str | Const) -> tuple[Line, ...]:
    return (
        computed("verdict", "Verdict", TEXT, use(acceptance.verdict, *outcomes), key=True),
        computed("verdict_reason", "Reason", TEXT, use(acceptance.verdict_reason, *outcomes), wide=True),
    )


IN_PLACE_VERDICT = verdict(
    "compaction_outcome", "water_outcome", "relative_density_outcome", "check_possible", "check_saturation"
)


def index_densities(units: Units) -> tuple[Line, ...]:
    return (
        Input("min_index_density", "Minimum index density", units.density, "ρd min"),
        Input("max_index_density", "Maximum index density", units.density, "ρd max"),
    )


RELATIVE_DENSITY_OUTCOME = (
    computed(
        "relative_density_compared",
        "Relative density as compared",
        AS_ROUNDED,
        use(acceptance.as_compared, "relative_density", "compaction_decimals"),
    ),
    computed(
        "relative_density_outcome",
        "Relative density limit",
        TEXT,
        use(acceptance.meets, "relative_density_compared", "required_relative_density", NOTHING),
    ),
)
RELATIVE_DENSITY_RANGE = check(
    "relative_density",
    "Relative density within 0 to 100 %",
    use(checks.between, "relative_density", 0, 100),
    "relative-density-range",
    "The density lies outside the index densities; check that they are for this soil",
    clause=Clause(D4254, "3.2.7"),
)


def relative_density(units: Units, density: str) -> tuple[Line, ...]:
    return (
        *index_densities(units),
        REQUIRED_RELATIVE_DENSITY,
        computed(
            "relative_density",
            "Relative density",
            SIGNED_PERCENT,
            use(d4254.relative_density, density, "min_index_density", "max_index_density"),
            "Dd",
            key=True,
        ),
        *RELATIVE_DENSITY_OUTCOME,
        RELATIVE_DENSITY_RANGE,
    )


def saturation(units: Units, density: str, water: str) -> tuple[Line, ...]:
    return (
        Input("specific_gravity", "Specific gravity of the soil", GRAVITY, "Gs"),
        computed(
            "saturation",
            "Saturation",
            PERCENT,
            use(soil.saturation, density, water, "specific_gravity", units.water_density),
            "S",
        ),
    )


def density_is_possible(units: Units, density: str, gravity: str | Const = "specific_gravity") -> Line:
    return check(
        "possible",
        "Density is physically possible",
        use(checks.possible, density, units.water_density, gravity),
        "impossible-density",
        "This dry density is physically impossible for a soil; look for a wrong reading or unit",
        severity="error",
    )


def soundness(units: Units, density: str, water: str) -> tuple[Line, ...]:
    note = Clause(D1556, "Note 1")
    return (
        density_is_possible(units, density),
        check(
            "saturation",
            "Saturation at most 100 %",
            use(checks.at_most, "saturation", 100),
            "over-saturated",
            "Saturation above 100 % is impossible; a reading or the specific gravity is wrong",
            clause=note,
            severity="error",
        ),
        check(
            "saturation_suspect",
            "Saturation at most 95 %",
            use(checks.at_most, "saturation", 95),
            "saturation-suspect",
            "Saturation above 95 % is suspect; the hole may have changed volume",
            clause=note,
            unless="check_saturation",
        ),
        check(
            "air_voids",
            "Not above zero air voids",
            use(checks.air_voids, density, water, units.water_density, "specific_gravity"),
            "above-zero-air-voids",
            "The test plots above zero air voids even at an assumed specific gravity of 3.0",
            clause=note,
            unless="check_possible",
        ),
        check(
            "compaction",
            "Compaction is believable",
            use(checks.between, "compaction", 50, 110),
            "compaction-suspect",
            "Compaction this far from 100 % suggests the wrong laboratory maximum or unit",
            unless="check_possible",
        ),
        check(
            "water_believable",
            "Water content is believable",
            use(checks.at_least, water, 0.5),
            "water-content-suspect",
            "A water content this low may be a fraction typed for a percentage",
        ),
    )


CHECKS_TITLE = "Checks (OK or CHECK; empty where a reading is missing)"


def judgement(
    units: Units,
    own_checks: tuple[Line, ...],
    density: str = "dry_density",
    water: str = "water_content",
    corrected: bool = False,
) -> tuple[Section, ...]:
    """Acceptance, checks and relative density of an in-place test."""
    lines = (*compaction(units, density, water, corrected), *saturation(units, density, water), *IN_PLACE_VERDICT)
    return (
        Section("Acceptance", lines),
        Section(CHECKS_TITLE, (*own_checks, *soundness(units, density, water))),
        Section("Acceptance by relative density, if specified", relative_density(units, density), "appendix"),
    )


def oversize(units: Units) -> Section:
    begun = ("oversize_mass", "oversize_percent")
    lines = (
        Input("oversize_sieve", "Sieve", choice("No. 4", "3/4 in")),
        Input("oversize_mass", "Moist oversize, without container", units.mass, blank_is_none=True),
        Input(
            "oversize_percent_entered",
            "Oversize, if found elsewhere",
            PERCENT,
            hint="of the dry mass",
            blank_is_none=True,
        ),
        Input("oversize_specific_gravity", "Bulk specific gravity of oversize", GRAVITY),
        Input("oversize_water_content", "Water content of oversize", WATER),
        computed(
            "oversize_dry_mass",
            "Dry oversize",
            units.mass,
            use(soil.dry_mass, "oversize_mass", "oversize_water_content"),
        ),
        computed(
            "oversize_percent_measured",
            "Oversize from the masses",
            PERCENT,
            use(soil.percent_of, "oversize_dry_mass", "dry_mass"),
        ),
        computed(
            "oversize_percent",
            "Oversize",
            PERCENT,
            use(soil.either, "oversize_percent_measured", "oversize_percent_entered"),
            "Pc",
        ),
        computed(
            "corrected_max_dry_density",
            "Corrected maximum dry density",
            units.density,
            use(
                soil.oversize_density,
                "max_dry_density",
                "oversize_percent",
                "oversize_specific_gravity",
                units.water_density,
            ),
        ),
        computed(
            "corrected_optimum_water_content",
            "Corrected optimum water content",
            WATER,
            use(soil.oversize_water_content, "optimum_water_content", "oversize_percent", "oversize_water_content"),
        ),
        computed(
            "reference_density",
            "Maximum dry density used",
            units.density,
            use(soil.adjusted, "max_dry_density", "corrected_max_dry_density", *begun),
        ),
        computed(
            "reference_optimum",
            "Optimum water content used",
            WATER,
            use(soil.adjusted, "optimum_water_content", "corrected_optimum_water_content", *begun),
        ),
        computed(
            "oversize_limit",
            "Limit of the correction",
            replace(PERCENT, places=0),
            use(soil.oversize_limit, "oversize_percent", "oversize_sieve"),
        ),
        check(
            "oversize",
            "Oversize within that limit",
            use(checks.at_most, "oversize_percent", "oversize_limit"),
            "too-much-oversize",
            "There is too much oversize for the correction to hold",
            clause=Clause(D1556, "7.1.9"),
        ),
        routes_agree("oversize_percent", "oversize", "oversize_percent_measured", "oversize_percent_entered", Const(1)),
    )
    return Section(
        "Oversize correction, if required (the water content above is that of the total material)", lines, "appendix"
    )

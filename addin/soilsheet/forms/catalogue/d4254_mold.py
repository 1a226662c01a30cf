"""ASTM D4254: calibration of a mold."""

from soilsheet.forms import blocks
from soilsheet.forms.catalogue.d4254 import MOLD, units_of
from soilsheet.forms.kinds import COUNT, NOTHING, Const, Units, amount
from soilsheet.forms.lines import Input, Section, check, computed, per_trial, use
from soilsheet.forms.model import Form
from soilsheet.standards import checks, d4254, soil
from soilsheet.standards.citation import D4254, Clause


def forms(system: str) -> tuple[Form, ...]:
    return (_mold(units_of(system)),)


def _mold(units: Units) -> Form:
    length = units.size.shown(units.pick(2, 3))
    digits = (4, units.pick(3, -1))
    measured = (
        *per_trial(
            Input("diameter", "Inside diameter", length, until="mold_volume"),
            Input("height", "Inside height", length, until="measured_volume", once=("diameter",)),
        ),
        computed("mean_diameter", "Mean diameter", length, use(soil.mean, "diameter")),
        computed("mean_height", "Mean height", length, use(soil.mean, "height")),
        computed("diameters_taken", "Diameters measured", COUNT, use(soil.trial_count, "diameter"), working=True),
        computed("heights_taken", "Heights measured", COUNT, use(soil.trial_count, "height"), working=True),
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
            how="π/4 × {diameter}² × {height} / {divisor}",
            significant=digits,
        ),
    )
    filled = (
        Input(
            "mold_with_plate", "Mold + glass plate", units.mass, until="weighed_water_mass", once=("mold_with_water",)
        ),
        Input(
            "mold_with_water",
            "Mold + glass plate + water",
            units.mass,
            until="weighed_water_mass",
            once=("mold_with_plate",),
        ),
        computed(
            "weighed_water_mass",
            "Water, from the two weighings",
            units.mass,
            use(soil.remainder, "mold_with_water", "mold_with_plate"),
            working=True,
        ),
        Input("water_mass", "Water that fills the mold", units.mass, caption="Or: water, weighed alone"),
        computed(
            "filling_mass",
            "Water in the mold",
            units.pick(units.mass.shown(1), units.mass),
            use(soil.either, "weighed_water_mass", "water_mass"),
            how="{mold_with_water} − {mold_with_plate}",
        ),
        Input(
            "water_temperature",
            "Temperature of the water",
            units.temperature,
            until="filled_volume",
            once=("filling_mass",),
        ),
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
                "filling_mass",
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
            how="by water, where both are found",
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
                "departure",
                "too-few-trials",
                f"Three {name}s are needed, and the form has {{{name}s_taken}}. Measure more",
                clause=Clause(D4254, "8.1.1"),
            )
            for name in ("diameter", "height")
        ),
        *(
            check(
                name,
                f"Volume by {way} near nominal",
                use(checks.agree_percent, name, "nominal_volume", "nominal_volume", 1.5),
                "departure",
                "apparatus-size",
                f"The volume by {way}, {{{name}}}, is more than 1.5 % from the nominal {{nominal_volume}}. Check the "
                "readings, or replace the mold",
                clause=clause,
                expected=True,
            )
            for name, way in (("measured_volume", "measurement"), ("filled_volume", "water"))
        ),
        check(
            "methods",
            "The two methods agree",
            use(checks.agree_percent, "filled_volume", "measured_volume", "nominal_volume", 0.5),
            "departure",
            "routes-disagree",
            "The two volumes, {filled_volume} and {measured_volume}, differ by more than 0.5 % of nominal. Calibrate "
            "again",
            clause=clause,
        ),
        blocks.routes_agree_percent("water_mass", "the water", "weighed_water_mass", "water_mass"),
    )
    return Form(
        "d4254-mold",
        "Calibration of a mold",
        D4254,
        units,
        blocks.header(Input("test_id", "Calibration no."), MOLD),
        (
            Section("Direct measurement", measured),
            Section("Water filling", filled),
            Section("Result", result),
            Section("Checks", own_checks, "Working"),
        ),
        needs=("mold_volume",),
        trials=6,
        trial_word="Reading",
        headline=("measured_volume", "filled_volume", "mold_volume"),
        supplies={
            "d4254": {
                "mold_volume": "mold_volume",
                "mold_mass": "mold_mass",
                "calibration_date": "date",
                "apparatus_id": "apparatus_id",
            }
        },
    )

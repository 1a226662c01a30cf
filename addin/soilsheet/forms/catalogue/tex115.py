"""The forms of TxDOT Tex-115-E."""

from dataclasses import replace

from soilsheet.forms.catalogue import nuclear, sand_calibration, sand_cone, volumeter
from soilsheet.forms.kinds import GRAM, KILOGRAM, KILOGRAMS_PER_M3, US, YES_NO, Const, Units, amount
from soilsheet.forms.lines import Input, check, computed, use
from soilsheet.forms.model import Form
from soilsheet.standards import checks, soil, tex115
from soilsheet.standards.citation import TEX115, Clause

_SI = Units("si", KILOGRAM, amount("m3", 6), KILOGRAMS_PER_M3, GRAM.shown(1), Const(1000, "kg/m**3"))
_US = replace(US, specimen=GRAM.shown(1))
_CLAUSES = {
    "table": "Table 2",
    "scope": "8.1",
    "age": "10.4",
    "surface": "14.8",
    "grading": "10.1.1",
    "cone": "11.1.10",
    "sand": "10.2, 12.2.8",
}


def forms(system: str) -> tuple[Form, ...]:
    units = _SI if system == "si" else _US
    cone = sand_cone.SandCone(TEX115, units, tex115.min_hole_volume, _CLAUSES)
    sample = (
        computed(
            "moisture_sample", "Moist specimen", units.specimen, use(soil.remainder, "moisture_wet", "moisture_tare")
        ),
        computed(
            "min_moisture_sample",
            "Smallest specimen allowed",
            GRAM,
            use(tex115.min_moisture_sample, "max_particle_size", units.name),
        ),
    )
    enough = check(
        "moisture_sample",
        "Moisture specimen is large enough",
        use(checks.at_least, "moisture_sample", "min_moisture_sample"),
        "departure",
        "specimen-mass",
        "The moisture specimen is {moisture_sample}, and particles of {max_particle_size} need {min_moisture_sample}. "
        "Dry a larger one",
        clause=Clause(TEX115, "Table 2"),
        expected=True,
    )
    return (
        nuclear.form(units),
        sand_cone.field_test("tex115-sand-cone", "Density in place by sand cone (Part II)", cone, (*sample, enough)),
        sand_calibration.calibration(
            "tex115-calibration",
            "Calibration of sand and cone (Part II)",
            cone,
            use(tex115.check_sand_trials, "sand_trials", "new_source"),
            Input("new_source", "Sand is from a new source", YES_NO),
        ),
        volumeter.form(units),
    )

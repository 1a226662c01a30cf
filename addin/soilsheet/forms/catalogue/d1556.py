"""The forms of ASTM D1556."""

from soilsheet.forms.catalogue import sand_calibration, sand_cone
from soilsheet.forms.catalogue.d1556_daily import daily
from soilsheet.forms.kinds import SI_LABORATORY, US, Const
from soilsheet.forms.lines import check, use
from soilsheet.forms.model import Form
from soilsheet.standards import checks, d1556
from soilsheet.standards.citation import D1556, Clause

_CLAUSES = {
    "table": "Table 1",
    "scope": "1.2",
    "age": "6.2",
    "surface": "7.1.4",
    "grading": "6.2",
    "cone": "A1.2.3.6",
    "sand": "A2.3.5",
}


def forms(system: str) -> tuple[Form, ...]:
    units = SI_LABORATORY if system == "si" else US
    cone = sand_cone.SandCone(D1556, units, d1556.min_hole_volume, _CLAUSES, (3, units.pick(0, 2)), (2, 1))
    # 6.1.5 gives the greatest hole as approximate, and Table 1 requires as much for the coarsest soil: allow a tenth.
    not_too_large = check(
        "hole_limit",
        "Hole at most about 0.1 ft³ (2830 cm³)",
        use(checks.at_most, "hole_volume", units.pick(Const(3113, "cm**3"), Const(0.11, "ft**3"))),
        "departure",
        "hole-too-large",
        "The hole is {hole_volume}, and the standard apparatus is for about 0.1 ft³ (2830 cm³). Check the weighings, "
        "or use larger apparatus",
        clause=Clause(D1556, "1.5"),
    )
    single = sand_cone.field_test("d1556", "Density in place by sand cone", cone, more_checks=(not_too_large,))
    return (
        single,
        daily(single),
        sand_calibration.calibration(
            "d1556-calibration", "Calibration of sand and cone", cone, use(checks.at_least, "sand_trials", 3)
        ),
    )

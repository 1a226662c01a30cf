"""Four made-up layouts that were written after the vocabulary was fixed and without sight of it."""

from made_up import Item as I
from made_up import Layout

LB, PCF, GALLON = 453.59237, 1 / 62.428, 3785.41
VERDICT = "{compaction}>={required}"
COMPACTION = "{dry_density}/{max_dry_density}*100"
DRY = "{wet_density}/(1+{water}/100)"

# fmt: off
LAYOUTS = (
    Layout("sand replacement with moisture tins", "FIELD DRY DENSITY BY SAND REPLACEMENT METHOD", shape="across", tests=6, spare=1,
           words=("Complies", "Does not comply"), items=(
        I("sand_density", "Bulk density of calibrated sand", "Mg/m³", 3, constant=True, symbol="ρs"),
        I("cone_sand", "Mean mass of sand in cone", "g", 0, constant=True, symbol="M2"),
        I("max_dry_density", "Lab. M.D.D. (4.5 kg rammer)", "Mg/m³", 3, constant=True),
        I("optimum", "O.M.C.", "%", constant=True),
        I("required", "Specification requirement", "%", 0, constant=True),
        I("test_id", "Hole No."),
        I("soil", "Mass of wet soil from hole", "g", 0, symbol="Mw"),
        I("before", "Mass of cylinder + sand before pouring", "g", 0, symbol="M1"),
        I("after", "Mass of cylinder + sand after pouring", "g", 0, symbol="M4"),
        I("hole_sand", "Mass of sand to fill hole (M1-M4-M2)", "g", 0, "{before}-{after}-{cone_sand}", symbol="Mb"),
        I("wet_density", "In-situ bulk density", "Mg/m³", 3, "{soil}/{hole_sand}*{sand_density}", symbol="ρ"),
        I("pan", "Mass of empty tin", "g", 2, symbol="m1"),
        I("pan_wet", "Mass of tin + wet soil", "g", 2, symbol="m2"),
        I("pan_dry", "Mass of tin + oven dried soil", "g", 2, symbol="m3"),
        I("pan_water", "Loss of moisture", "g", 2, "{pan_wet}-{pan_dry}"),
        I("water", "Field moisture content", "%", 1, "{pan_water}/({pan_dry}-{pan})*100", symbol="w"),
        I("dry_density", "In-situ dry density", "Mg/m³", 3, DRY, symbol="ρd"),
        I("compaction", "Degree of compaction", "%", 1, COMPACTION),
        I("verdict", "Compliance", formula=VERDICT),
    )),
    Layout("planilla de densímetro nuclear", "CONTROL DE COMPACTACIÓN DE TERRAPLÉN - DENSÍMETRO NUCLEAR", shape="rows", units_at="below",
           tests=14, typed=True, left=2, words=("APROBADO", "RECHAZADO"), items=(
        I("test_id", "N° de ensayo"),
        I("max_dry_density", "D.M.C.S.", "kg/m3", 0, scale=0.001),
        I("optimum", "Hum. óptima", "%"),
        I("wet_density", "Dens. húmeda in situ", "kg/m3", 0, scale=0.001),
        I("water", "Hum. de terreno", "%"),
        I("dry_density", "Dens. seca in situ", "kg/m3", 0, DRY),
        I("compaction", "Compact. obtenida", "%", 1, COMPACTION),
        I("required", "Mín. especificado", "%", 0),
        I("verdict", "Observaciones", formula=VERDICT),
    )),
    Layout("county worksheet with a report page", "County Road Dept. - Embankment and Subgrade Density Worksheet", shape="down",
           units_at="label", words=("MEETS", "RETEST"),
           printed={"test_id": "Field Test No.", "water": "Field Moisture", "optimum": "Opt. Moisture", "dry_density": "In-Place Dry Dens.",
                    "max_dry_density": "Proctor Density", "compaction": "% of Max. Density", "required": "% Req'd", "verdict": "Meets Spec?"}, items=(
        I("test_id", "Field Test No."),
        I("before", "A. Wt. of Jug, Cone & Sand, Start", "lbs", 2, scale=LB),
        I("after", "B. Wt. of Jug, Cone & Sand, Finish", "lbs", 2, scale=LB),
        I("used", "C. Total Sand Used, A - B", "lbs", 2, "{before}-{after}"),
        I("cone_sand", "D. Sand in Funnel & Base Plate", "lbs", 2, scale=LB),
        I("sand_density", "E. Loose Unit Wt. of Sand", "lbs/cu ft", 1, scale=PCF),
        I("hole", "F. Vol. of Hole, (C - D) / E", "cu ft", 4, "({used}-{cone_sand})/{sand_density}"),
        I("gross", "G. Wt. of Mat'l from Hole & Bucket", "lbs", 2, scale=LB),
        I("container", "H. Tare Wt. of Bucket", "lbs", 2, scale=LB),
        I("wet_density", "J. Wet Dens., (G - H) / F", "lbs/cu ft", 1, "({gross}-{container})/{hole}"),
        I("pan_wet", "K. Wet Wt. of Sample & Pan", "grams"),
        I("pan_dry", "L. Dry Wt. of Sample & Pan", "grams"),
        I("pan", "M. Wt. of Pan", "grams"),
        I("water", "N. % Moisture", "", 1, "({pan_wet}-{pan_dry})/({pan_dry}-{pan})*100"),
        I("dry_density", "P. In-Place Dry Dens.", "lbs/cu ft", 1, DRY),
        I("max_dry_density", "Q. T-99 Max. Dry Dens.", "lbs/cu ft", 1, scale=PCF),
        I("optimum", "R. Opt. Moisture", "%"),
        I("compaction", "S. % of Max. Density, P / Q x 100", "", 1, COMPACTION),
        I("required", "T. % Req'd", "", 0),
        I("verdict", "Meets Spec?", formula=VERDICT),
    )),
    Layout("ring tests in gallons", "Dam Shell Fill - Ring Density Test Summary (Water Replacement)", shape="rows", units_at="label",
           tests=7, spare=2, fractions=("water", "compaction", "required"), words=("Accept", "Re-roll"), items=(
        I("max_dry_density", "Target max. dry unit wt.", "lb/ft³", 1, scale=PCF, constant=True),
        I("required", "Acceptance limit", "", 0, constant=True),
        I("test_id", "Pit ID"),
        I("ring_water", "Water in template, before digging", "gal", 2, scale=GALLON),
        I("all_water", "Water in template + lined pit", "gal", 2, scale=GALLON),
        I("pit", "Net pit vol.", "ft³", 3, "({all_water}-{ring_water})/7.4805"),
        I("pit_soil", "Total wet wt. removed", "lb", 1, scale=LB),
        I("water", "W.C., total sample"),
        I("dry_soil", "Total dry wt.", "lb", 1, "{pit_soil}/(1+{water})"),
        I("wet_density", "Moist unit wt.", "lb/ft³", 1, "{pit_soil}/{pit}"),
        I("dry_density", "Dry unit wt.", "lb/ft³", 1, "{dry_soil}/{pit}"),
        I("compaction", "Rel. comp.", "", 1, "{dry_density}/{max_dry_density}"),
        I("verdict", "Disposition", formula=VERDICT),
    )),
)
# fmt: on

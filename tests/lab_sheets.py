"""A lab's own sand cone sheet, three tests across, for tests to alter."""

from books import saved


def each(formula):
    return [formula.replace("#", column) for column in "BCD"]


SAND_CONE = [
    ["Field density by sand cone"],
    ["Test no.", "T1", "T2", "T3"],
    ["Jar and sand before (g)", 7250, 7240, 7260],
    ["Jar and sand after (g)", 2480, 2470, 2490],
    ["Sand in cone (g)", 1620, 1620, 1620],
    ["Density of sand (g/cm3)", 1.5, 1.5, 1.5],
    ["Volume of hole (cm3)", *each("=(#3-#4-#5)/#6")],
    ["Wet soil (g)", 4504.5, 4573.8, 4296.6],
    ["Wet density (g/cm3)", *each("=#8/#7")],
    ["Moisture content (%)", 10, 10, 10],
    ["Dry density (g/cm3)", *each("=#9/(1+#10/100)")],
    ["Max. dry density (g/cm3)", 2, 2, 2],
    ["Compaction (%)", *each("=#11/#12*100")],
    ["Required compaction (%)", 95, 95, 95],
    ["Pass / Fail", *each('=IF(#13>=#14,"PASS","FAIL")')],
]
# Each hole is 3150 / 1.5 = 2100 cm³, so the dry densities are 1.95, 1.98 and 1.86.
COMPACTIONS = [97.5, 99, 93]


def sand_cone(tmp_path, name="lab.xlsx", **rows):
    """`r9=[...]` replaces row 9, or adds it."""
    changed = dict(enumerate(SAND_CONE, 1)) | {int(key[1:]): row for key, row in rows.items()}
    return saved(tmp_path, [changed.get(number, []) for number in range(1, max(changed) + 1)], name)

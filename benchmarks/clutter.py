"""What real workbooks have around their tests, with the same labels as the tests. All of it is made up."""

from openpyxl.utils import get_column_letter as letter


def add_clutter(book, page, rng):
    sheet = page.sheet
    right, bottom = sheet.max_column + 2, sheet.max_row + 2
    _colons(page)
    _equipment(sheet, right, rng)
    _banner_and_notes(sheet, bottom, page.layout.left)
    _budget(book.create_sheet("Budget"), page)
    _proctor(book.create_sheet("Curve"), page.layout.typed, rng)
    _water_contents(book.create_sheet("Oven"), rng)
    leftover = book.create_sheet("Sheet1")
    leftover.sheet_state = "hidden"
    leftover.append(["Cylinder", "Diameter (cm)", "Mass (kg)", "Density (kg/m3)", "Load (kN)", "% of strength"])
    for number in range(6):
        leftover.append(
            [4400 + number, 15.05, 12.6, rng.randint(2300, 2400), rng.randint(480, 650), rng.randint(80, 104)]
        )


def _colons(page):
    for row in range(3, 3 + len(page.fixed)):
        cell = page.sheet.cell(row, page.first - 1)
        cell.value = cell.value or ":"


def _equipment(sheet, left, rng):
    rows = [
        ["EQUIPMENT"],
        ["Cone no.", "Sand in cone (g)", "Sand density (g/cm3)", "Cone volume (cm3)", "Calibration date"],
        *(
            [f"Cone {n}", rng.randint(1490, 1890), 1.39 + n / 200, rng.randint(1060, 1350), "2026-03-05"]
            for n in (1, 2, 3)
        ),
    ]
    for row, values in enumerate(rows, 2):
        for column, value in enumerate(values, left):
            sheet.cell(row, column, value)


def _banner_and_notes(sheet, row, left):
    sheet.cell(row, left, "DEGREE OF COMPACTION")
    sheet.merge_cells(start_row=row, end_row=row, start_column=left, end_column=left + 4)
    sheet.cell(row + 1, left, "Dry density and moisture content relate only to the points tested.")
    for column, value in enumerate(("Page", 1, "Version", 5, "Tested by:", "AB"), left):
        sheet.cell(row + 3, column, value)


def _budget(sheet, page):
    """Every line again, for the first test, with columns of figures that are not tests. It has no title to say so."""
    sheet.append([None, None, "Estimate", "u", "Coefficient", "Share"])
    for item in (item for item in page.layout.items if item.name not in ("test_id", "verdict")):
        source, row = page.cell(item.name, 0), sheet.max_row + 1
        held = page.sheet[source.replace("$", "")]
        estimate = held.value if page.layout.typed else f"=Data!{source}"
        share = 0.3 if page.layout.typed else f"=D{row}*E{row}"
        sheet.append([item.label, item.unit or None, estimate, 0.6, 0.5, share])
        sheet.cell(row, 3).number_format = held.number_format


def _proctor(sheet, typed, rng):
    waters = [round(7 + 2 * point + rng.uniform(-0.4, 0.4), 1) for point in range(5)]
    masses = [round(4200 + 944 * (1.9 - 0.006 * (w - 11) ** 2) * (1 + w / 100)) for w in waters]
    columns = [letter(column) for column in range(3, 8)]
    wet = [round((mass - 4200) / 944, 3) for mass in masses]
    dry = [round(density / (1 + w / 100), 3) for density, w in zip(wet, waters)]
    for row in (
        ["Modified Proctor"],
        ["Point", None, 1, 2, 3, 4, 5],
        ["Mold + wet soil", "g", *masses],
        ["Mold", "g", *[4200] * 5],
        ["Volume of mold", "cm3", *[944] * 5],
        ["Wet density", "g/cm3", *(wet if typed else (f"=({c}3-{c}4)/{c}5" for c in columns))],
        ["Moisture content", "%", *waters],
        ["Dry density", "g/cm3", *(dry if typed else (f"={c}6/(1+{c}7/100)" for c in columns))],
        ["Maximum dry density", "g/cm3", max(dry)],
        ["Optimum moisture", "%", 11],
    ):
        sheet.append(row)


def _water_contents(sheet, rng):
    sheet.append(["Tin no.", "Tin + wet soil (g)", "Tin + dry soil (g)", "Tin (g)", "Moisture content (%)"])
    for number in range(1, 5):
        solids, water = rng.randint(200, 300), rng.randint(20, 35)
        sheet.append([number, 50 + solids + water, 50 + solids, 50, round(water / solids * 100, 1)])

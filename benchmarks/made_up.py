"""Made-up lab workbooks with faults planted in them. Nothing here uses soilsheet's arithmetic or vocabulary."""

import csv
import random
import re
from dataclasses import dataclass, field
from pathlib import Path

import xlwt
from openpyxl import Workbook
from openpyxl.utils import get_column_letter as letter

from clutter import add_clutter


@dataclass(frozen=True)
class Item:
    """One line of a sheet.

    `formula` names other items as {name}, in arithmetic that Python and Excel read alike. A reading has none, and is
    the quantity of that name from `readings`, divided by `scale`: 1000 for kg, 453.59237 for lb, and so on.
    The names `test_id` and `verdict` are special; the formula of `verdict` is its condition for passing.
    """

    name: str
    label: str
    unit: str = ""
    digits: int = 1
    formula: str = ""
    scale: float = 1
    constant: bool = False
    symbol: str = ""


@dataclass(frozen=True)
class Layout:
    """shape: down (one test), across (a column each) or rows. units_at: label, beside, after or below.

    typed: results are typed, from rounded figures. fractions: items held as 0.102 and shown as 10.2 %.
    spare: unused tests, full of zeros and errors. printed: items that a second sheet repeats, by their labels there.
    corrected: items of a second, corrected column for each test.
    """

    name: str
    title: str
    items: tuple[Item, ...]
    shape: str
    units_at: str = "beside"
    tests: int = 5
    typed: bool = False
    fractions: tuple[str, ...] = ()
    words: tuple[str, str] = ("Pass", "Fail")
    spare: int = 0
    left: int = 1
    printed: dict[str, str] = field(default_factory=dict)
    hide_data: bool = False
    corrected: tuple[Item, ...] = ()
    suffix: str = "xlsx"


def readings(rng: random.Random, shared: dict[str, float] | None = None) -> dict[str, float]:
    """One plausible test by every method, in g, cm, cm3 and %."""
    uniform = rng.uniform
    r = shared or {
        "sand_density": uniform(1.38, 1.56), "cone_sand": uniform(1500, 1750), "max_dry_density": uniform(1.75, 2.0),
        "optimum": uniform(9, 13), "required": 95, "container": uniform(150, 400), "slope": 47.769, "intercept": -38.8,
        "min_index": uniform(1.42, 1.52), "max_index": uniform(1.78, 1.88), "required_relative": 70, "gravity": 2.7,
        "rock_gravity": 2.62, "mold_volume": 2830, "mold": uniform(3500, 3900),
    }  # fmt: skip
    r = dict(r, water=r["optimum"] + uniform(-2.5, 1.5), dry_density=r["max_dry_density"] * uniform(0.915, 1.0))
    r["wet_density"], r["hole"] = r["dry_density"] * (1 + r["water"] / 100), uniform(1500, 2700)
    r["before"], r["soil"] = uniform(7000, 7800), r["wet_density"] * r["hole"]
    r["after"], r["gross"] = r["before"] - r["cone_sand"] - r["hole"] * r["sand_density"], r["soil"] + r["container"]
    r["pan"], solids = uniform(40, 70), uniform(200, 450)
    r["pan_dry"], r["pan_wet"] = r["pan"] + solids, r["pan"] + solids * (1 + r["water"] / 100)
    r["ring_water"], pit = uniform(50e3, 90e3), uniform(220e3, 400e3)
    r["all_water"], r["pit_soil"] = r["ring_water"] + pit, pit * r["wet_density"]
    r["rock"], r["rock_percent"] = r["pit_soil"] * uniform(0.1, 0.2), uniform(6, 12)
    r["depth_a"], r["depth_b"] = uniform(18, 19.5), uniform(18, 19.5)
    r["sleeve_soil"] = uniform(490, 535) * (r["depth_a"] + r["depth_b"]) / 2 * (1 + r["water"] / 100)
    r["sleeve_gross"] = r["sleeve_soil"] + r["container"]
    r["sand_dry_density"] = r["min_index"] + (r["max_index"] - r["min_index"]) * uniform(0.58, 0.9)
    r["mold_full"] = r["mold"] + r["min_index"] * r["mold_volume"] * uniform(0.997, 1.003)
    return r


# Mistakes by the name of the result, as rewritings of its formula. One that does not apply is skipped.
_MOISTURE = [(r"/\(1\+(\{water\}(?:/100)?)\)", r"*(1-\1)"), (r"\(1\+(\{water\}(?:/100)?)\)", r"(1+\1/100)")]
REWRITES = {
    "dry_density": _MOISTURE,
    "dry_soil": _MOISTURE,
    "dry_per_depth": _MOISTURE,
    "hole": [(r"-\{cone_sand\}", "")],
    "hole_sand": [(r"-\{cone_sand\}", "")],
    "pit": [(r"-\{ring_water\}", "")],
    "soil": [(r"-\{container\}", "")],
    "wet_density": [(r"-\{container\}", "")],
    "loose": [(r"-\{mold\}", "")],
    "water": [(r"\(\{pan_dry\}-\{pan\}\)", "({pan_wet}-{pan})"), (r"-\{pan\}", "")],
    "compaction": [(r"\{max_dry_density\}", "{sand_density}"), (r"\{dry_density\}", "{wet_density}")],
    "relative": [(r"^\{max_index\}\*(.*)/\(\{sand_dry_density\}\*", r"\1/(1*"), (r"^(.*)$", r"100-\1")],
}


@dataclass
class Made:
    """`fault` is the planted cell. `entailed` are verdict cells that it makes wrong, and so may also be errors."""

    path: Path
    tests: int
    fault: tuple[str, str] | None = None
    entailed: set[tuple[str, str]] = field(default_factory=set)
    what: str = ""


def _evaluate(layout, items, given, fault=None):
    values = dict(given)
    for item in items:
        formula = fault[1] if fault and fault[0] == item.name else item.formula
        if formula:
            result = eval(formula.format(**{name: f"({value!r})" for name, value in values.items()}))
            digits = item.digits + 2 * (item.name in layout.fractions)
            values[item.name] = result if item.name == "verdict" or not layout.typed else round(result, digits)
    return values


def _choose_fault(layout, given, rng):
    """Only faults that change the recorded figure by more than five in its last digit: less may be rounding."""
    right = _evaluate(layout, layout.items, given)
    while True:
        item = rng.choice([item for item in layout.items if item.formula])
        if item.name == "verdict":
            if not right["verdict"] and _clear_fail(item, right):
                return item.name, "True", "verdict"
            continue
        unit = 10.0 ** -(item.digits + 2 * (item.name in layout.fractions))
        options = [re.sub(old, new, item.formula) for old, new in REWRITES.get(item.name, ())]
        typed = repr(round(right[item.name] * (1 + rng.choice((-1, 1)) * rng.uniform(0.015, 0.05)) / unit) * unit)
        formula = rng.choice([*(option for option in options if option != item.formula), typed])
        if all(name in right for name in re.findall(r"\{(\w+)\}", formula)):
            wrong = _evaluate(layout, layout.items, given, (item.name, formula))
            if abs(wrong[item.name] - right[item.name]) > 5 * unit:
                return item.name, formula, "typed over" if formula == typed else formula


def _clear_fail(item, values):
    """Failing by more than rounding to a whole percent could hide."""
    result = re.findall(r"\{(\w+)\}", item.formula)[0]
    return not eval(item.formula.format(**values | {result: values[result] * 1.012}))


def make(
    layout: Layout, path: Path, seed: int, faulty: bool, tests: int | None = None, cluttered: bool = False
) -> Made:
    rng = random.Random(f"{layout.name} {seed}")
    shared = readings(rng)
    count = 1 if layout.shape == "down" else tests or layout.tests
    given = []
    for number in range(count):
        raw = readings(rng, shared)
        given.append({
            item.name: round(raw[item.name] / item.scale, item.digits) / (100 if item.name in layout.fractions else 1)
            for item in (*layout.items, *layout.corrected)
            if not item.formula and item.name in raw
        } | {"test_id": f"T-{seed}-{number + 1}"})  # fmt: skip
    at = rng.randrange(count)
    fault = _choose_fault(layout, given[at], rng) if faulty else None
    book = Workbook()
    page = _Page(layout, book.active, count)
    page.sheet.title = "Data"
    made = Made(path.with_suffix(f".{layout.suffix}"), count, what=f"{fault[0]}: {fault[2]}" if fault else "")
    for test in range(count + layout.spare):
        own = fault if test == at else None
        values = _evaluate(layout, (*layout.items, *layout.corrected), given[test], own) if test < count else {}
        page.write(test, values, own)
        if own:
            made.fault = ("Data", page.cell(own[0], test))
            right = _evaluate(layout, (*layout.items, *layout.corrected), given[test])
            made.entailed = {("Data", page.cell(n, test)) for n in values if "verdict" in n and values[n] != right[n]}
    if layout.printed:
        made.entailed |= page.print_sheet(book.create_sheet("Report"), at if made.entailed else None)
        page.sheet.sheet_state, book.active = "hidden" if layout.hide_data else "visible", 1
    if cluttered:
        add_clutter(book, page, rng)
    _save(book, made.path)
    return made


class _Page:
    def __init__(self, layout, sheet, count):
        self.layout, self.sheet, self.count = layout, sheet, count
        constants = [item for item in layout.items if item.constant and layout.shape != "down"]
        self.varying = [item for item in layout.items if item not in constants]
        self.top, self.step = len(constants) + 4, 2 if layout.corrected else 1
        self.first = layout.left + 1 + any(item.symbol for item in layout.items) + (layout.units_at == "beside")
        self.fixed = {item.name: f"${letter(self.first)}${row}" for row, item in enumerate(constants, 3)}
        sheet.cell(1, layout.left, layout.title)
        sheet.merge_cells(start_row=1, end_row=1, start_column=layout.left, end_column=layout.left + 5)
        for row, item in enumerate(constants, 3):
            self.label(sheet, row, item, item.label, self.first + 1)
        for index, item in enumerate(self.varying):
            if layout.shape != "rows":
                self.label(
                    sheet, self.top + 1 + index, item, item.label, self.first + (count + layout.spare) * self.step
                )
            elif layout.units_at == "below":
                sheet.cell(self.top, layout.left + index, item.label)
                sheet.cell(self.top + 1, layout.left + index, item.unit or None)
            else:
                sheet.cell(
                    self.top + 1, layout.left + index, f"{item.label} ({item.unit})" if item.unit else item.label
                )

    def label(self, sheet, row, item, text, after):
        where = self.layout.units_at
        inline = where in ("label", "below") and item.unit
        sheet.cell(row, self.layout.left, f"{text} ({item.unit})" if inline else text)
        if item.symbol:
            sheet.cell(row, self.layout.left + 1, item.symbol)
        if item.unit and not inline:
            sheet.cell(row, self.first - 1 if where == "beside" else after, item.unit)

    def cell(self, name, test):
        if name in self.fixed:
            return self.fixed[name]
        twin = next((item for item in self.layout.corrected if item.name == name), None)
        index = next(
            i for i, item in enumerate(self.varying) if (item.label == twin.label if twin else item.name == name)
        )
        if self.layout.shape == "rows":
            return f"{letter(self.layout.left + index)}{self.top + 2 + test}"
        return f"{letter(self.first + test * self.step + bool(twin))}{self.top + 1 + index}"

    def write(self, test, values, fault):
        layout = self.layout
        if layout.corrected:
            for offset, heading in enumerate(("Uncorrected", "Corrected")):
                self.sheet.cell(self.top, self.first + test * 2 + offset, heading)
        for item in (*layout.items, *layout.corrected):
            formula = fault[1] if fault and fault[0] == item.name else item.formula
            value = values.get(item.name, test + 1 if item.name == "test_id" else 0)
            if item.name in self.fixed and test:
                continue
            if "{" in formula and not layout.typed:
                value = "=" + re.sub(r"\{(\w+)\}", lambda name: self.cell(name[1], test), formula)
                value = '=IF({},"{}","{}")'.format(value[1:], *layout.words) if "verdict" in item.name else value
            elif "verdict" in item.name:
                value = layout.words[not value]
            cell = self.sheet[self.cell(item.name, test).replace("$", "")]
            cell.value = value
            if item.name != "test_id":
                cell.number_format = ("0." + "0" * item.digits).rstrip(".") + "%" * (item.name in layout.fractions)

    def print_sheet(self, sheet, wrong_verdict):
        sheet["A1"] = self.layout.title
        entailed = set()
        for row, (name, text) in enumerate(self.layout.printed.items(), 3):
            item = next(item for item in self.layout.items if item.name == name)
            self.label(sheet, row, item, text, self.first + self.count)
            for test in range(self.count):
                source = self.cell(name, test)
                cell = sheet.cell(row, self.first + test, f"=Data!{source}")
                cell.number_format = self.sheet[source.replace("$", "")].number_format
                entailed |= {("Report", cell.coordinate)} if name == "verdict" and test == wrong_verdict else set()
        return entailed


def _save(book, path):
    if path.suffix == ".xlsx":
        book.save(path)
    elif path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8-sig") as file:
            csv.writer(file).writerows(book.active.iter_rows(min_row=1, min_col=1, values_only=True))
    else:
        old = xlwt.Workbook()
        styles = {}
        for source in book:
            sheet = old.add_sheet(source.title)
            for cell in (cell for row in source for cell in row if cell.value is not None):
                style = styles.setdefault(cell.number_format, xlwt.easyxf(num_format_str=cell.number_format))
                sheet.write(cell.row - 1, cell.column - 1, cell.value, style)
        old.save(path)

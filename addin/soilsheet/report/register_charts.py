"""The register's charts, two for each material. Their points are on a worksheet of their own."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.forms.evaluator import serial
from soilsheet.forms.working import pretty_unit
from soilsheet.intake.cells import Area
from soilsheet.report.entries import CLOSED, OPEN, PASSED, UNJUDGED, Entry
from soilsheet.report.register import DENSITY_UNITS, Register
from soilsheet.report.sheets import put
from soilsheet.standards import curve_points, plotting, soil
from soilsheet.standards.checks import HEAVIEST_SOLIDS
from soilsheet.standards.helpers import curve_key
from soilsheet.workbook.drawing.charts import Scatter

Point = tuple[float, float]

_MARKERS = {
    PASSED: ("circle", "1F4E79"),
    CLOSED: ("triangle", "7F7F7F"),
    OPEN: ("square", "C00000"),
    UNJUDGED: ("diamond", "BF9000"),
}
_MOST_WINDOWS = 8
# A soil with more curves than this has one for nearly every test, and is charted whole.
_MOST_CURVES = 4


class ChartData:
    def __init__(self, sheet: Worksheet) -> None:
        self.sheet, self.column = sheet, 1

    def plot(self, scatter: Scatter, title: str, points: Sequence[Point], style: str, *marker: str) -> None:
        if not points:
            return
        put(self.sheet, 1, self.column, title, "heading")
        for row, point in enumerate(points, 2):
            for offset, coordinate in enumerate(point):
                self.sheet.cell(row, self.column + offset, coordinate)
        x, y = (Area(2, self.column + offset, len(points) + 1, self.column + offset) for offset in (0, 1))
        scatter.add(title, self.sheet, x, y, style, *marker)
        self.column += 2

    def plot_tests(self, scatter: Scatter, points: dict[Entry, Point]) -> None:
        for status, marker in _MARKERS.items():
            self.plot(
                scatter, status, [point for entry, point in points.items() if entry.status == status], "points", *marker
            )


def _span(axis: Any, values: list[float], step: float) -> tuple[float, float]:
    """At least half a step clear of every point."""
    low, high = math.floor(min(values) / step - 0.5) * step, math.ceil(max(values) / step + 0.5) * step
    axis.scaling.min, axis.scaling.max = round(low, 6), round(high, 6)
    return low, high


def materials(register: Register) -> dict[str, list[Entry]]:
    """The tests by soil and laboratory curve, under a heading for each, the most tested first."""
    by_soil: dict[str, list[Entry]] = {}
    by_number: dict[str, list[Entry]] = {}
    for entry in (entry for entry in register.tests if entry.is_believed):
        if entry["curve"]:
            by_number.setdefault(curve_key(entry["curve"]), []).append(entry)
        else:
            by_soil.setdefault(entry["soil"] or "Material not stated", []).append(entry)
    found = {_numbered(tests): tests for tests in by_number.values()}
    for name, tests in by_soil.items():
        curves = [_curve(entry) for entry in tests]
        for entry, curve in zip(tests, curves) if len(set(curves)) <= _MOST_CURVES else ((e, "") for e in tests):
            found.setdefault(name + curve, []).append(entry)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def _numbered(tests: list[Entry]) -> str:
    material = next((f", {entry['soil']}" for entry in tests if entry["soil"]), "")
    ((peak, _),) = Counter(map(_curve, tests)).most_common(1)
    return f"Curve {tests[0]['curve']}{material}{peak}"


def _outline(entry: Entry, register: Register) -> list[Point]:
    """Of the curve that it cites, if the points of that are known."""
    cited = (curve for curve in register.curves if curve_key(curve.number) == curve_key(entry["curve"] or ""))
    points = next((curve.points for curve in cited if curve.points), [])
    return curve_points.outline([(water, density.into(entry.unit)) for water, density in points])


def _curve(entry: Entry) -> str:
    maximum, optimum = entry.density("max_dry_density"), entry["optimum_water_content"]
    if maximum is None:
        return ""
    peak = f": maximum {maximum:.{3 if maximum < 10 else 1}f} {pretty_unit(entry.unit)}"
    return peak if optimum is None else f"{peak} at {optimum:.1f} %"


def compaction_chart(entries: list[Entry], data: ChartData) -> Scatter | None:
    tests = [entry for entry in entries if entry["compaction"] is not None]
    if len(tests) < 2:
        return None
    dated = [entry for entry in tests if isinstance(entry["date"], date)]
    left_out = f" ({len(tests) - len(dated)} without a date not shown)" if 0 < len(dated) < len(tests) else ""
    scatter = Scatter(
        f"Compaction over time{left_out}",
        "Date" if dated else "Test, in order",
        "Compaction (%)",
        "yyyy\\-mm\\-dd" if dated else "0",
    )
    points = {e: (serial(e["date"]) if dated else float(n), e["compaction"]) for n, e in enumerate(dated or tests, 1)}
    data.plot_tests(scatter, points)
    required = sorted({entry["required_compaction"] for entry in points} - {None})
    first, last = _span(scatter.chart.x_axis, [x for x, _ in points.values()], 1)
    scatter.chart.x_axis.majorUnit = math.ceil((last - first) / 5)
    _span(scatter.chart.y_axis, [*(y for _, y in points.values()), *required], 2)
    for limit in required[:_MOST_WINDOWS]:
        data.plot(scatter, "Required", [(first, limit), (last, limit)], "dashed")
    return scatter


def density_chart(entries: list[Entry], register: Register, data: ChartData) -> Scatter | None:
    points = {
        entry: (water, density)
        for entry in entries
        if (water := entry[entry.judged("water_content")]) is not None
        and (density := entry.density(entry.judged("dry_density")))
    }
    if not points:
        return None
    si = register.system == "si"
    scatter = Scatter(
        "Dry density against water content",
        "Water content (%)",
        f"Dry density ({pretty_unit(DENSITY_UNITS[register.system])})",
    )
    data.plot_tests(scatter, points)
    edges = plotting.lowest([x for x, _ in points.values()]), plotting.highest([x for x, _ in points.values()])
    specifications = Counter(filter(None, map(_specification, points)))
    one_curve = bool(entries[0]["curve"]) or len({_curve(entry) for entry in points}) == 1
    data.plot(scatter, "Laboratory curve", outline := _outline(entries[0], register), "dotted")
    windows = [
        _window(specification, edges) for specification, _ in specifications.most_common(_MOST_WINDOWS * one_curve)
    ]
    for window in windows:
        data.plot(scatter, "Acceptance window", window, "line")
    everything = [*points.values(), *outline, *(corner for window in windows for corner in window)]
    low, high = _span(scatter.chart.y_axis, [y for _, y in everything], 0.05 if si else 5)
    gravity = max((entry["specific_gravity"] for entry in points if entry["specific_gravity"]), default=None)
    water_density = 1 if si else 62.43
    reach = [plotting.saturating(density, water_density, [gravity]) for density in ((low + high) / 2,)]
    left, right = _span(scatter.chart.x_axis, [*(x for x, _ in everything), *(x for x in reach if x > 0)], 2)
    waters = [left + (right - left) * step / 60 for step in range(61)]
    curve = [(w, soil.zero_air_voids(w, gravity or HEAVIEST_SOLIDS, water_density)) for w in waters if w >= 0]
    title = f"Zero air voids (Gs {gravity:.2f})" if gravity else "Zero air voids (Gs assumed 3.0)"
    data.plot(scatter, title, [point for point in curve if low <= point[1] <= high], "dashed")
    return scatter


def _specification(entry: Entry) -> tuple[Any, ...] | None:
    maximum = entry.density(entry.judged("max_dry_density"))
    limits = (
        "required_compaction",
        "max_compaction",
        entry.judged("optimum_water_content"),
        "water_below_optimum",
        "water_above_optimum",
    )
    return (maximum, *(entry[name] for name in limits)) if maximum and entry["required_compaction"] else None


def _window(specification: tuple[Any, ...], edges: Point) -> list[Point]:
    maximum, required, ceiling, optimum, below, above = specification
    floor = plotting.window_density(0, maximum, required)
    (left, left_top), (right, right_top) = (
        (
            plotting.window_water(0, edge, side, maximum, required, optimum, allowed),
            plotting.window_density(0, maximum, required, ceiling, optimum, allowed),
        )
        for edge, side, allowed in ((edges[0], -1, below), (edges[1], 1, above))
    )
    return [
        (left, left_top),
        (left, floor),
        (right, floor),
        (right, right_top),
        *([(left, left_top)] if ceiling else []),
    ]

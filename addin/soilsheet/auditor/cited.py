"""Each audited test against the curve that it cites."""

from collections.abc import Iterator

from soilsheet.auditor.single_tests import SingleTest, single_tests
from soilsheet.errors import SoilsheetError
from soilsheet.forms.result import Result
from soilsheet.intake.cited_curves import CITED_FIELDS, MAXIMUM, OPTIMUM, Curves, Difference, Figure
from soilsheet.standards import acceptance, d4254
from soilsheet.standards.acceptance import HIGH, LOW, PASS

# The figures that show whether a test has oversize of its own.
_READ = (*CITED_FIELDS, "oversize_mass", "oversize_wet_mass")


def review_curves(results: list[Result], curves: Curves) -> None:
    for test in (test for result in results if result.form != "proctor" for test in single_tests(result)):
        if not test.get("curve"):
            continue
        try:
            curve = curves.cited(test.get("curve"))
        except SoilsheetError as problem:
            test.report("curve", "unknown-curve", "warning", f"C{str(problem)[1:]}", cause=str(problem))
            continue
        own = {name: Figure(value, test.unit(name) or "") for name in _READ if (value := test.get(name)) is not None}
        if curve.fault and MAXIMUM not in curve.figures:
            message = f"Curve {curve.number} gives no maximum: {curve.fault}"
            test.report("curve", "unknown-curve", "warning", message, cause=message)
        if differences := list(curve.differences(own)):
            fails = test.get("verdict") == PASS and not {LOW, HIGH}.isdisjoint(_on_its_curve(test, differences))
            message = f"It is not judged by curve {curve.number} of {curve.source}: {'; '.join(map(str, differences))}"
            message += ". On the curve's figures it fails" * fails
            test.report(differences[0].field, "curve-differs", "error" if fails else "warning", message, cause=message)


def _on_its_curve(test: SingleTest, differences: list[Difference]) -> Iterator[str | None]:
    """How each limit would come out with the curve's figures."""
    cited = {one.field: one.cited.into(one.own.unit) for one in differences}

    def used(name: str) -> float | None:
        return cited.get(name, test.get(name))  # type: ignore[no-any-return]

    if compaction := test.get("compaction"):
        scaled = compaction * test.get(MAXIMUM) / cited[MAXIMUM] if MAXIMUM in cited else compaction
        yield acceptance.meets(round(scaled, 1), used("required_compaction"), used("max_compaction"))
    if test.get("water_content") is not None and test.get(OPTIMUM) is not None:
        if (points := test.get("water_from_optimum")) is None:
            points = test.get("water_content") - test.get(OPTIMUM)
        moved = round(points + test.get(OPTIMUM) - cited.get(OPTIMUM, test.get(OPTIMUM)), 1)
        yield acceptance.meets_water(moved, used("water_below_optimum"), used("water_above_optimum"))
    if "required_dry_density" in cited:
        yield acceptance.meets(test.get("dry_density"), cited["required_dry_density"])
    if (relative := test.get("relative_density")) is not None:
        low, high, density = used("min_index_density"), used("max_index_density"), test.get("dry_density")
        if low and high and density and low < high and any("index" in name for name in cited):
            relative = d4254.relative_density(density, low, high)
        yield acceptance.meets(round(relative, 1), used("required_relative_density"))

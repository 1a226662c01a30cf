"""The laboratory curve, the drive cylinder, and a day's sand cones."""

import random

import openpyxl
import pytest
from pytest import approx

import soilsheet
from samples import LOGS, example_rows

# Water contents, dry densities in Mg/m3, and the rule's optimum and maximum, worked out apart from this code.
# Contains public sector information licensed under the Open Government Licence v3.0: groups CMPG and CMPT of the AGS
# files in the British Geological Survey's repository BritishGeologicalSurvey/pyagsapi, at ad8312a4.
REAL = [
    ((7.0, 11.2, 15.8, 20.0, 24.8), (1.55, 1.58, 1.81, 1.67, 1.54), (16.0489, 1.8113)),
    ((6.5, 9.1, 11.2, 14.1, 17.1), (1.83, 1.91, 1.94, 1.88, 1.77), (10.9883, 1.9406)),
    ((9.2, 13.1, 17.4, 22.5, 26.9), (1.65, 1.72, 1.72, 1.62, 1.5), (15.3668, 1.7303)),
    ((5.3, 11.5, 14.1, 16.7, 20.6), (1.97, 1.97, 1.91, 1.82, 1.72), (9.4333, 1.9763)),
    ((5.0, 8.9, 13.9, 17.5, 20.9, 26.1, 31.3), (1.28, 1.32, 1.34, 1.37, 1.36, 1.3, 1.17), (18.2846, 1.3711)),
]
# City of Santa Ana public records, document 110043, page 579.
PUBLISHED = {
    "curve": "1",
    "mold_mass (g)": 1830,
    "mold_volume (ft3)": 0.0332,
    "mold_with_soil (g)": [3821, 3992, 3986],
    "moisture_wet (g)": [601.7, 511.0, 492.5],
    "moisture_dry (g)": [577.9, 479.3, 452.2],
    "moisture_tare (g)": [39.6, 38.4, 39.2],
}


def points(waters, densities, **more):
    return {"curve": "C", "water_content": list(waters), "dry_density (Mg/m3)": list(densities)} | more


def curve(*arguments, **more):
    (result,) = soilsheet.calculate("proctor", points(*arguments, **more))
    return result


def peak(result):
    return result["optimum_water_content"], result["max_dry_density"]


def codes(result):
    return {(finding.code, finding.severity) for finding in result.findings if finding.code != "blank-taken-as-none"}


@pytest.mark.parametrize(("waters", "densities", "expected"), REAL)
def test_real_curves_in_any_order(waters, densities, expected):
    shuffled = random.Random(1).sample(list(zip(waters, densities)), len(waters))
    assert peak(curve(*zip(*shuffled))) == approx(expected, abs=6e-5)


def test_real_curves_in_libreoffice(office, tmp_path):
    data = [points(waters, densities, curve=f"C{n}") for n, (waters, densities, _) in enumerate(REAL)]
    for path, (*_, expected) in zip(office.convert(soilsheet.fill("proctor", data, tmp_path).files), REAL):
        book = openpyxl.load_workbook(path, data_only=True)
        places = (next(book.defined_names[n].destinations) for n in ("optimum_water_content", "max_dry_density"))
        assert [book[sheet][cell].value for sheet, cell in places] == approx(expected, abs=6e-5)


def test_the_published_sheet():
    stones = {"oversize_percent": 9.4, "oversize_specific_gravity": 2.7, "oversize_water_content": 1}
    (result,) = soilsheet.calculate("proctor", PUBLISHED | stones, "us")
    assert result.values["dry_density"].reported == ["126.6", "133.9", "130.4"]
    assert [result.values[name].reported for name in ("max_dry_density", "optimum_water_content")] == ["134.0", "7.4"]
    # The laboratory prints these to the nearest half.
    corrected = [result[f"corrected_{name}"] for name in ("max_dry_density", "optimum_water_content")]
    assert [round(2 * figure) / 2 for figure in corrected] == [136.5, 7.0]


@pytest.mark.parametrize("seed", range(40))
def test_the_peak_is_beside_the_highest_point_and_not_below_it(seed):
    rng = random.Random(seed)
    waters = sorted(rng.sample(range(5, 18), rng.randint(3, 8)))
    densities = [rng.randint(160, 175) / 100 for _ in waters]
    densities[top := rng.randrange(1, len(waters) - 1)] = 1.76
    optimum, maximum = peak(curve(waters, densities))
    assert waters[top - 1] < optimum < waters[top + 1]
    assert maximum >= 1.76 - 1e-12


def test_points_at_one_water_content_are_averaged():
    assert peak(curve((8, 10, 10, 12), (1.8, 1.88, 1.92, 1.8))) == approx((10, 1.9))


@pytest.mark.parametrize(
    ("densities", "more", "said"),
    [
        ((1.8, 1.85, 1.88, 1.9), {}, ("no-peak", "warning")),
        ((1.9, 1.88, 1.85, 1.8), {}, ("no-peak", "warning")),
        ((2.1, 2.2, 2.25, 2.2), {}, ("above-zero-air-voids", "error")),
        ((1.9, 2, 2.05, 2), {"specific_gravity": 2.65}, ("over-saturated", "error")),
    ],
)
def test_a_curve_that_gives_no_maximum_unless_one_is_typed(densities, more, said):
    waters = (8, 10, 12, 14)
    result = curve(waters, densities, **more)
    assert (peak(result), said in codes(result)) == ((None, None), True)
    typed = curve(waters, densities, **more, **{"max_dry_density (Mg/m3)": 1.91, "optimum_water_content": 11})
    assert (peak(typed), said in codes(typed)) == ((11, 1.91), True)


def test_few_points_and_wide_steps_are_only_notes():
    assert codes(curve((8, 10, 12, 14, 16), (1.7, 1.75, 1.78, 1.76, 1.7))) == set()
    for waters, densities in (((8, 10, 12), (1.7, 1.78, 1.75)), ((5, 10, 12, 14, 16), (1.7, 1.75, 1.78, 1.76, 1.7))):
        assert codes(curve(waters, densities)) == {("few-points", "note")}


def test_half_a_point_is_refused():
    assert "Point 2" in curve((8, None, 12, 14), (1.7, 1.8, 1.78, 1.7)).errors[0].message


CUTTER = {"wet_mass (g)": 2890, "container_mass (g)": 1000, "water_content": 11}


@pytest.mark.parametrize("volume", [{"cylinder_volume (cm3)": 1000}, {"diameter (cm)": 10, "height (mm)": 127.324}])
def test_the_core_cutter(volume):
    (result,) = soilsheet.calculate("core-cutter", CUTTER | volume)
    assert (result.values["wet_density"].reported, result.values["dry_density"].reported) == ("1.890", "1.703")


def test_a_blank_cylinder_is_not_taken_for_none():
    (result,) = soilsheet.calculate(
        "drive-cylinder", CUTTER | {"cylinder_volume (cm3)": 1000, "container_mass (g)": None}
    )
    assert "Missing: container_mass" in result.errors[0].message


def test_a_days_cones_are_the_single_tests_side_by_side():
    rows = example_rows("d1556-daily")
    singles = soilsheet.calculate("d1556", [rows[0] | {k: v for k, v in row.items() if v} for row in rows])
    (day,) = soilsheet.calculate("d1556-daily", LOGS / "d1556-daily.csv")
    for name in ("hole_volume", "dry_density", "compaction", "verdict"):
        assert day[name] == [single[name] for single in singles]
    assert (day.id, day["cone_sand_entered"], day["verdict"].count("FAIL")) == ("2026-04-14", 1655, 1)

import math
import random
import re
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from itertools import combinations

import pytest

from soilsheet.excel.functions import all_functions
from soilsheet.standards import acceptance, d1556, d4254, d4564, d5030, rounding, soil, tex115, water
from soilsheet.standards.equation import CellError

FUNCTIONS = all_functions()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_worked_example(name):
    arguments, expected = FUNCTIONS[name].spec.example
    assert FUNCTIONS[name].evaluate(arguments) == (
        expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-6)
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_blank_gives_blank_and_an_error_propagates(name):
    equation, error = FUNCTIONS[name], CellError("#N/A")
    for index, (parameter, value) in enumerate(zip(equation.parameters, equation.spec.example[0])):
        arguments = list(equation.spec.example[0])
        arguments[index] = {"one": error, "series": [error], "grid": [[error]]}[parameter.shape]
        assert equation.evaluate(arguments) is error
        arguments[index] = None
        assert parameter.optional or equation.evaluate(arguments) is None, (parameter.name, value)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_numbers_raise(name):
    rng, equation = random.Random(name), FUNCTIONS[name]

    def cell(parameter):
        if parameter.text:
            return rng.choice(["SI", "us", "C", "yes", "OK", "even", "nonsense", None])
        return rng.choice([0.0, -1.0, 1.0, 1e-300, 1e300, rng.uniform(0, 100), rng.uniform(0, 100), None, "text"])

    for _ in range(200):
        shapes = {
            "one": cell,
            "series": lambda p: [cell(p) for _ in range(rng.randint(1, 3))],
            "grid": lambda p: [[cell(p)]] * 2,
        }
        result = equation.evaluate([shapes[p.shape](p) for p in equation.parameters])
        assert result is None or isinstance(result, str) or math.isfinite(result)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_and_argument_names_suit_excel(name):
    reserved = {
        "type",
        "date",
        "single",
        "double",
        "string",
        "step",
        "to",
        "end",
        "len",
        "name",
        "next",
        "empty",
        "error",
    }
    for parameter in FUNCTIONS[name].parameters:
        assert 5 < len(parameter.help) <= 255
        assert parameter.name not in reserved
        assert not re.fullmatch(r"[a-z]{1,3}\d+", parameter.name)


def test_rounding_agrees_with_decimal_arithmetic_on_ties():
    rng = random.Random(1)
    for _ in range(2000):
        places = rng.randint(0, 4)
        a, b = (Decimal(rng.randrange(10**6) * 5).scaleb(-places - 1) for _ in range(2))
        for ties, mode in (("away", ROUND_HALF_UP), ("even", ROUND_HALF_EVEN)):
            assert rounding.round(float(a) - float(b), places, ties) == float(
                (a - b).quantize(Decimal(1).scaleb(-places), mode)
            )


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(1.8914, 3, "1.89"), (9.996, 3, "10.0"), (0.258, 4, "0.2580"), (114.5, 3, "115"), (-1250, 2, "-1300")],
)
def test_significant_digits(value, digits, text):
    assert f"{rounding.to_significant(value, digits):f}" == text


def test_agreeing_trials_match_a_search_of_every_subset():
    rng = random.Random(2)
    for _ in range(300):
        trials = [1.5 * rng.uniform(0.988, 1.012) for _ in range(rng.randint(1, 6))]
        least = rng.choice((2, 3))
        spread = lambda subset: (max(subset) - min(subset)) / (sum(subset) / len(subset))  # noqa: E731
        agreeing = [s for size in range(least, 7) for s in combinations(trials, size) if spread(s) <= 0.01]
        best = min(agreeing, key=lambda subset: (-len(subset), spread(subset)), default=None)
        expected = pytest.approx(sum(best) / len(best)) if best else None
        assert d4254.min_index_density(trials, "C" if least == 3 else "A") == expected


def test_the_three_relative_density_equations_are_one():
    rng = random.Random(3)
    for _ in range(200):
        low, high, target = rng.uniform(1.3, 1.6), rng.uniform(1.7, 2.1), rng.uniform(0, 100)
        density = d4254.required_density(target, low, high)
        voids = [2.7 / value - 1 for value in (density, high, low)]
        assert d4254.relative_density(density, low, high) == pytest.approx(target)
        assert d4254.relative_density_voids(*voids) == pytest.approx(target)
        assert d4254.density_index_voids(*voids) == pytest.approx((density - low) / (high - low) * 100)


def test_oversize_example():
    assert soil.oversize_density(134.0, 9.4, 2.70, 62.43) == pytest.approx(136.6, abs=0.05)
    assert soil.oversize_water_content(7.5, 9.4, 1.0) == pytest.approx(6.9, abs=0.05)


@pytest.mark.parametrize(("count", "multiplier", "tolerance"), [(23500, 1, 300), (2350, 10, 30), (235, 100, 3)])
def test_tex115_table_1(count, multiplier, tolerance):
    assert round(tex115.count_tolerance(count, multiplier)) == tolerance


@pytest.mark.parametrize(
    ("size", "units", "volume"),
    [
        (12.5, "si", 1415),
        (13.5, "si", 2125),
        (38.1, "si", 2830),
        (50, "si", None),
        (0.5, "us", 0.05),
        (1.476, "us", 0.1),
    ],
)
def test_a_size_between_rows_takes_the_larger(size, units, volume):
    assert d1556.min_hole_volume(size, units) == volume


def test_table_2_agrees_with_the_formula_for_water():
    for degrees in range(15, 31):
        assert d4254.water_volume_per_gram(degrees, "si") == pytest.approx(
            1 / water.grams_per_millilitre(degrees), abs=1e-5
        )


def test_annex_a1_depths_give_about_its_volumes():
    assert d5030.segment_volume(6 - 2 / 3, 2) == pytest.approx(26.5, abs=0.05)
    assert d5030.segment_volume(9 - 1, 3) == pytest.approx(89.5, abs=0.05)
    assert [d5030.min_volume(size, "si") for size in (75, 127, 203, 300, 450, 600)] == [
        0.03,
        0.06,
        0.23,
        0.76,
        2.55,
        None,
    ]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((), None),
        (("OK",), "PASS"),
        (("OK", "HIGH"), "FAIL"),
        (("OK", "no result"), None),
        (("OK", None, None, "CHECK"), None),
        (("LOW", None, None, "CHECK"), "FAIL"),
    ],
)
def test_verdict(arguments, expected):
    assert acceptance.verdict(*arguments) == expected


def test_a_left_out_row_leaves_the_fit_and_the_range():
    data = ([80, 90, 100], [[9.0], [2.5], [2.75]], ["yes", None, None])
    assert (d4564.slope(*data), d4564.range_low(*data)) == (pytest.approx(40), 90)

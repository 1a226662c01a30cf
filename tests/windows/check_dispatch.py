"""The UDFs through xlwings' own dispatch and converters."""

import io
from datetime import datetime
from types import SimpleNamespace

import pytest
from xlwings.udfs import generate_vba_wrapper

from fake_com import ERROR_BASE, MISSING, FakeRange
from soilsheet.excel import udfs
from soilsheet.excel.functions import all_functions

HOLE = "SOIL_D1556_HOLE_VOLUME"


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        (HOLE, (4212.0, 1414.0, 1.25), 2238.4),
        (HOLE, (FakeRange(4212.0), FakeRange(1414.0), FakeRange(1.25)), 2238.4),
        (HOLE, (" 4212 ", 1414, "1.25"), 2238.4),
        (HOLE, (4212.0, None, 1.25), ""),
        (HOLE, (4212.0, FakeRange(None), 1.25), ""),
        (HOLE, (4212.0, "", 1.25), ""),
        (HOLE, (4212.0, "1,414", 1.25), "#VALUE!"),
        (HOLE, (4212.0, True, 1.25), "#VALUE!"),
        (HOLE, (4212.0, ((1.0, 2.0),), 1.25), "#VALUE!"),
        (HOLE, (1000.0, 1414.0, 1.25), "#NUM!"),
        (HOLE, (4212.0, 1414.0, 0.0), "#NUM!"),
        (HOLE, (None, ERROR_BASE + 2007, 1.25), "#DIV/0!"),
        (HOLE, (4212.0, FakeRange(ERROR_BASE + 2042), 1.25), "#N/A"),
        (HOLE, (4212.0, ERROR_BASE + 2045, 1.25), "#VALUE!"),
        ("SOIL_NET_MASS", (24.0, MISSING), 24.0),
        ("SOIL_NET_MASS", (24.0, None), 24.0),
        ("SOIL_NET_MASS", (None, ERROR_BASE + 2023), "#REF!"),
        ("SOIL_ROUND", (2.675, 2.0, MISSING), 2.68),
        ("SOIL_ROUND", (2.665, 2.0, "even"), 2.66),
        ("SOIL_MEAN", (((1.0, None, "3"),),), 2.0),
        ("SOIL_MEAN", (FakeRange(((1.0,), (None,), (3.0,))),), 2.0),
        ("SOIL_MEAN", (FakeRange(5.0),), 5.0),
        ("SOIL_MEAN", (((None, ""),),), ""),
        ("SOIL_MEAN", (((1.0, ERROR_BASE + 2036),),), "#NUM!"),
        ("SOIL_D4564_SLOPE", (((90.0,), (100.0,)), ((2.4, 2.6), (2.7, 2.8)), MISSING), 40.0),
        ("SOIL_CHECK_AGE", (datetime(2026, 3, 20), datetime(2026, 3, 5), 14.0), "CHECK"),
        ("SOIL_CONVERT", (62.428, "pcf", "g/cc"), 1.0),
        ("SOIL_CONVERT", (1.0, "9**9**9 g", "kg"), "#NUM!"),
        ("SOIL_CONVERT", (1.0, "ft", "kg"), "#NUM!"),
    ],
)
def test_call(xlpy, name, arguments, expected):
    answer = xlpy.CallUDF("soilsheet.excel.udfs", name, arguments)
    assert answer == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-5))


@pytest.mark.parametrize("name", all_functions())
def test_registered_with_help_and_not_volatile(name):
    registered, equation = getattr(udfs, name).__xlfunc__, all_functions()[name]
    assert (registered["name"], registered["category"], registered["volatile"]) == (name, "Soil density", False)
    assert 10 < len(registered["ret"]["doc"]) <= 255
    assert [(a["name"], a["doc"], "optional" in a) for a in registered["args"]] == [
        (p.name, p.help, p.optional) for p in equation.parameters
    ]


def test_import_functions_writes_a_wrapper_for_each():
    text = io.StringIO()
    generate_vba_wrapper("soilsheet.excel.udfs", udfs, text, SimpleNamespace(Name="book.xlsm"))
    assert text.getvalue().count("\nEnd Function") == len(all_functions())
    assert "Function SOIL_NET_MASS(gross_mass, Optional container_mass)" in text.getvalue()

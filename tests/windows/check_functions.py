"""Every function and every example, from a workbook's macros through the add-in, xlwings' DLL and COM to Python."""

import io
from pathlib import Path
from types import SimpleNamespace

import pytest
from pyopenvba.interpreter import MISSING, VBAArray, VBACurrency, VBADate
from pyopenvba.interpreter import VBAErrorValue as Error

import soilsheet
from sheet_calls import calls_in, cells_of, made, stored
from soilsheet.excel import udfs
from soilsheet.excel.functions import all_functions
from soilsheet.forms import all_forms
from soilsheet.intake.files import open_book
from stand_in import Cells, as_vba

HOLE = "SOIL_D1556_HOLE_VOLUME"
LINE = {"SLOPE": 40, "INTERCEPT": -10, "CORRELATION": 0.8451543, "RANGE_LOW": 90, "RANGE_HIGH": 100}
EXAMPLES = sorted(Path("tests/data").glob("format-?/*.xlsm"))


def nearly(expected, within=1e-6):
    return pytest.approx(expected, rel=within) if isinstance(expected, int | float) else expected


def test_every_function(excel):
    macros = excel.workbook()
    for name, equation in all_functions().items():
        arguments, expected = equation.spec.example
        assert macros.run(name, [Cells(argument) for argument in arguments]) == nearly(expected), name


def test_arguments_of_every_kind(excel):
    macros = excel.workbook()
    for name, arguments, expected in [
        (HOLE, [" 4212 ", 1414, "1.25"], 2238.4),
        (HOLE, [4212.0, Cells(None), 1.25], ""),
        (HOLE, [4212.0, " ", 1.25], ""),
        (HOLE, [4212.0, "1,414", 1.25], Error(2015)),
        (HOLE, [4212.0, True, 1.25], Error(2015)),
        (HOLE, [4212.0, Cells([[1, 2]]), 1.25], Error(2015)),
        (HOLE, [1000.0, 1414.0, 1.25], Error(2036)),
        (HOLE, [VBACurrency(4212), 1414.0, 1.25], 2238.4),
        (HOLE, [1e308, 1.0, 1e-308], Error(2036)),
        # With a text that VBA leaves to Python, the error crosses too.
        *((HOLE, [first, Cells(Error(n)), 1.25], Error(n)) for n in (2000, 2007, 2042) for first in (4212.0, " 4212")),
        *((HOLE, [first, Cells(Error(2045)), 1.25], Error(2015)) for first in (4212.0, " 4212")),
        ("SOIL_NET_MASS", [24.0], 24),
        ("SOIL_NET_MASS", [24.0, MISSING], 24),
        ("SOIL_ROUND", [2.665, 2.0, "even"], 2.66),
        ("SOIL_MEAN", [Cells([[1, None, "3"]])], 2),
        ("SOIL_MEAN", [VBAArray([(1, 3)], items=[1.0, 2.0, 6.0])], 3),
        ("SOIL_MEAN", [Cells(5)], 5),
        ("SOIL_MEAN", [Cells([1, 2], 3, [[4, 10]])], 4),
        *((f"SOIL_D4564_{name}", [Cells([90, 100]), Cells([[2.4, 2.6], [2.7, 2.8]])], LINE[name]) for name in LINE),
        ("SOIL_D5030_MATERIAL_MASS", [Cells([260, 256.5])], 516.5),
        ("SOIL_CHECK_AGE", [VBADate(46101), VBADate(46086), 14.0], "CHECK"),
        ("SOIL_CHECK_AGE", [VBADate(46100), Cells(46086), 14.0], "OK"),
        ("SOIL_CONVERT", [1.0, "g/cm³", "kg/m³"], 1000),
        ("SOIL_CONVERT", [1.0, "9**9**9 g", "kg"], Error(2036)),
    ]:
        assert macros.run(name, arguments) == nearly(expected), (name, arguments)


@pytest.mark.parametrize("example", [*all_forms(), *EXAMPLES], ids=str)
def test_an_examples_calls_give_its_stored_results(excel, example, scratch):
    """Of each form as it is filled today, and as each format froze it."""
    log = f"workbooks/logs/{example}.csv"
    path = example if example in EXAMPLES else soilsheet.fill(example, log, scratch, format="xlsm").files[0]
    cells, macros = cells_of(open_book(path.read_bytes())), excel.workbook(path)
    calls = calls_in(cells)
    found = {where: made(call, where[0], lambda at: stored(cells.get(at)), macros) for where, call in calls.items()}
    assert len(found) > 5
    assert found == {where: nearly(as_vba(stored(cells[where])), 1e-12) for where in calls}


@pytest.mark.parametrize("name", all_functions())
def test_registered_with_help_and_not_volatile(name):
    registered, equation = getattr(udfs, name).__xlfunc__, all_functions()[name]
    assert (registered["name"], registered["category"], registered["volatile"]) == (name, "Soil density", False)
    assert 10 < len(registered["ret"]["doc"]) <= 255
    assert [(a["name"], a["doc"], "optional" in a) for a in registered["args"]] == [
        (p.name, p.help, p.optional) for p in equation.parameters
    ]


def test_xlwings_own_import_writes_a_wrapper_for_each():
    from xlwings.udfs import generate_vba_wrapper

    generate_vba_wrapper("soilsheet.excel.udfs", udfs, text := io.StringIO(), SimpleNamespace(Name="book.xlsm"))
    assert text.getvalue().count("\nEnd Function") == len(all_functions())
    assert "Function SOIL_NET_MASS(gross_mass, Optional container_mass)" in text.getvalue()

"""What the add-in's VBA settles or remembers for itself is what Python would have said."""

import random

import pytest
from pyopenvba.interpreter import VBAErrorValue

from keystrokes import keystrokes
from samples import KEYS
from soilsheet.excel import udfs
from soilsheet.excel.functions import all_functions
from soilsheet.excel.trial_call import SERVER_ARGUMENTS
from soilsheet.standards.equation import CellError
from stand_in import ERRORS, UNCALCULATED, Cells, as_python, in_process


@pytest.fixture
def excel():
    return in_process()


def test_vba_and_python_agree_on_any_arguments(excel):
    rng, macros = random.Random(1), excel.workbook()
    odd = [None, None, None, "", " ", "x", "X", "#N/A", " 2 ", True, 0, -1, CellError("#REF!"), [[1, None]], [None] * 2]
    for name, equation in list(all_functions().items()) * 6:
        example = [*equation.spec.example[0], *[None] * 30][: len(equation.parameters)]
        share = rng.choice((0.2, 0.5, 1))
        cells = [Cells(rng.choice(odd) if rng.random() < share else value) for value in example]
        direct = getattr(udfs, name)(*(as_python(one.Value2()) for one in cells))
        assert macros.run(name, cells) == (VBAErrorValue(ERRORS[direct]) if direct in ERRORS else direct), name


def crossings(excel, *calls):
    macros = excel.workbook()
    return [macros.run(name, arguments) for name, *arguments in calls], excel.native.crossings


def test_blanks_errors_and_uncalculated_cells_do_not_cross(excel):
    assert crossings(
        excel,
        ("SOIL_NET_MASS", Cells(None), 2.0),
        ("SOIL_NET_MASS", 24.0, Cells(UNCALCULATED)),
        ("SOIL_MEAN", Cells([1, UNCALCULATED, None])),
        ("SOIL_NET_MASS", 24.0, Cells(CellError("#REF!"))),
        ("SOIL_EITHER", Cells(None), 3.0),
    ) == (["", "", "", VBAErrorValue(2023), 3], 0)


def test_an_answer_is_remembered_for_the_very_same_arguments_alone(excel):
    masses = (24.0, 24.0, 24.000000000000004, 24.0)
    assert crossings(excel, *(("SOIL_NET_MASS", mass, 2.0) for mass in masses)) == ([m - 2 for m in masses], 2)
    answers, _ = crossings(excel, *(("SOIL_CONVERT", 1.0, unit, "kg/m3") for unit in ("Mg/m3", "mg/m3", "Mg/m3")))
    assert (answers[0], excel.native.crossings) == (1000, 4)


def test_a_union_keeps_all_its_areas(excel):
    grid = Cells([[2.4, 2.6]], [[2.7, 2.8]])
    answers, _ = crossings(
        excel,
        ("SOIL_MEAN", Cells([1, 2], 3, [[4, 10]])),
        ("SOIL_NET_MASS", Cells(24, 30)),
        ("SOIL_D4564_SLOPE", Cells([90, 100]), grid),
    )
    assert answers == [4, VBAErrorValue(2015), VBAErrorValue(2015)]


@pytest.mark.parametrize("key", KEYS)
def test_no_keystroke_crosses_more_than_30_times(key):
    assert 0 < max(crossed for _, _, crossed in keystrokes(key, most=2)) <= 30


def test_without_the_addin_a_forwarder_gives_name(excel):
    excel.addin = None
    assert excel.workbook().run("SOIL_NET_MASS", [24.0]) == VBAErrorValue(2029)


def test_the_command_names_the_interpreter_and_isolates_it(excel):
    python = "C:\\Users\\José Ñ\\my env\\Scripts\\python.exe"
    assert excel.addin.run("XLPyCommand") == f'"{python}" {" ".join(SERVER_ARGUMENTS)} $(CLSID)'


def test_the_wizard_gets_help_for_every_argument(excel):
    excel.addin.run("SoilsheetDescribeFunctions")
    assert excel.described == {name: [p.help for p in one.parameters] for name, one in all_functions().items()}

"""Four results, cell by cell: Python, the stored values, the twins recalculated, and the UDFs called from cells."""

import dataclasses
import json
import math

import openpyxl
import pytest

from office import without_vba
from samples import DATA, FORMS, name_of, random_case, slipped_cases, worked_cases
from soilsheet.forms import get_form
from soilsheet.forms.evaluator import cell_of, each_trial, evaluate
from soilsheet.forms.lines import Computed
from soilsheet.intake.log import Log, ReadOptions
from soilsheet.standards import d1556
from soilsheet.standards.equation import CellError
from soilsheet.workbook.drawing.layout import lay_out
from soilsheet.workbook.filling.template import BuiltIn
from soilsheet.workbook.places import on_page

RANDOM_CASES = 6


def published_cases(form):
    cases = json.loads((DATA / "cases" / "expected.json").read_text())
    names = [name for name, case in cases.items() if (case["form"], case["units"]) == (form.key, form.units.system)]
    return [next(Log(form.key, DATA / "cases" / f"{name}.csv", ReadOptions()).records()).pages[0] for name in names]


def disagreements(form, pages, path):
    found = []
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    cells = {
        (sheet.title, (r, c)): cell
        for sheet in book
        for r, row in enumerate(sheet.iter_rows(min_row=1, min_col=1), 1)
        for c, cell in enumerate(row, 1)
    }
    for number, values in enumerate(pages):
        places = on_page(lay_out(form).places, number)
        for line in form.steps:
            for trial in range(form.trials if line.per_trial else 1):
                ours, cell = cell_of(values, line.name, trial), cells[places[line.name].where(trial)]
                if isinstance(ours, CellError):
                    same = cell.data_type == "e" and cell.value in ("#NUM!", "#VALUE!")
                elif isinstance(ours, float):
                    same = isinstance(cell.value, int | float) and math.isclose(
                        cell.value, ours, rel_tol=1e-9, abs_tol=1e-9
                    )
                else:
                    same = (cell.value or None) == ours and cell.value != 0
                if not same:
                    found.append(f"case {number} {line.name}[{trial}]: Python {ours!r}, sheet {cell.value!r}")
    return found


def written(form, pages, folder, suffix):
    """Each case is a page of one workbook."""
    content = BuiltIn(form, suffix).fill(pages)
    path = folder / f"{suffix}.{suffix}"
    path.write_bytes(without_vba(content) if suffix == "xlsm" else content)
    return path


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_four_results_agree(form, office_with_python, tmp_path):
    cases = [
        {},
        *published_cases(form),
        *worked_cases(form),
        *slipped_cases(form),
        *(random_case(form, seed) for seed in range(RANDOM_CASES)),
    ]
    pages = [evaluate(form, inputs) for inputs in cases]
    stored = [written(form, pages, tmp_path, suffix) for suffix in ("xlsx", "xlsm")]
    twins, udfs = office_with_python.convert(stored)
    for way, path in (("stored", stored[0]), ("stored in .xlsm", stored[1]), ("twins", twins), ("UDFs", udfs)):
        assert disagreements(form, pages, path)[:10] == [], way


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_the_worked_cases_reach_every_line(form):
    pages = [evaluate(form, inputs) for inputs in worked_cases(form)]
    reached = {
        line.name
        for line in form.steps
        for values in pages
        if any(value is not None and not isinstance(value, CellError) for value in each_trial(values[line.name]))
    }
    assert {line.name for line in form.steps if isinstance(line, Computed)} - reached == set()


def test_a_wrong_twin_is_caught(office, tmp_path, monkeypatch):
    form = get_form("d1556")
    monkeypatch.setattr(
        d1556.hole_volume, "spec", dataclasses.replace(d1556.hole_volume.spec, excel="{sand_used}/{sand_density}")
    )
    pages = [evaluate(form, worked_cases(form)[0])]
    path = written(form, pages, tmp_path, "xlsx")
    assert disagreements(form, pages, path) == []
    assert "hole_volume" in disagreements(form, pages, office.convert([path])[0])[0]


def test_a_wrong_udf_is_caught(office_with_python, tmp_path):
    form = get_form("d1556")
    pages = [evaluate(form, worked_cases(form)[0])]
    sabotage = "udfs.SOIL_D1556_HOLE_VOLUME = lambda used, cone, density: used / density"
    (recalculated,) = office_with_python.convert([written(form, pages, tmp_path, "xlsm")], sabotage=sabotage)
    assert "hole_volume" in disagreements(form, pages, recalculated)[0]

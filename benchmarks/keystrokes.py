"""How often one keystroke crosses from the add-in's VBA to Python, on each form with one test filled in.

The real VBA runs in an interpreter. As in Excel, every cell that rests on the one typed in is called, first before
its precedents are calculated and then after. Nothing is remembered beforehand, as in a workbook that was just opened.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from samples import LOGS
from sheet_calls import calls_in, cells_of, made, stored
from soilsheet.forms import all_forms
from soilsheet.forms.evaluator import evaluate
from soilsheet.intake.files import open_book
from soilsheet.intake.log import Log, ReadOptions
from soilsheet.workbook.drawing.layout import lay_out
from soilsheet.workbook.filling.template import built_in
from soilsheet.workbook.recalculation.dependents import Dependents
from stand_in import UNCALCULATED, in_process


def one_test(key):
    log = Log(key, LOGS / f"{key}.csv", ReadOptions())
    inputs = next(log.records()).pages[0]
    first = {name: value[:1] if isinstance(value, list) else value for name, value in inputs.items()}
    return log.form, first if log.form.separate_tests else inputs


def keystrokes(key, most=None):
    """Each filled input's name, with its calls and its crossings. `most` keeps to those that make most calls."""
    form, inputs = one_test(key)
    cells = cells_of(open_book(built_in(form, "xlsm").fill([evaluate(form, inputs)])))
    calls, excel = calls_in(cells), in_process()
    dependents = Dependents({where: cell.formula for where, cell in cells.items() if cell.formula})
    places, macros = lay_out(form).places, excel.workbook()
    dirtied = {name: dependents.including([places[name].where()]) - {places[name].where()} for name in inputs}
    for name, dirty in sorted(dirtied.items(), key=lambda item: -len(item[1] & calls.keys()))[:most]:
        excel.addin.run("SoilsheetForget")
        excel.native.crossings = 0
        for waiting in (dirty, ()):
            for where in sorted(dirty & calls.keys()):
                made(calls[where], where[0], _reader(cells, waiting), macros)
        yield name, len(dirty & calls.keys()), excel.native.crossings


def _reader(cells, waiting):
    return lambda where: UNCALCULATED if where in waiting else stored(cells.get(where))


if __name__ == "__main__":
    for key in sys.argv[1:] or all_forms():
        counted = list(keystrokes(key))
        name, _, crossings = max(counted, key=lambda entry: entry[2])
        print(f"{key}: up to {max(calls for _, calls, _ in counted)} cells called, {crossings} crossings ({name})")

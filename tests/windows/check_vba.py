"""Forwarders, wrappers and ribbon callbacks, run by a VBA interpreter against the real Python."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    HostBridge,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    member,
    method,
    setter,
)

import soilsheet
from fake_com import ERROR_BASE
from samples import LOGS, TEXTBOOK
from soilsheet.excel.build import build_addin
from soilsheet.excel.functions import all_functions
from soilsheet.workbook.macros import forwarders

PYTHON = "C:\\Users\\José Ñ\\my env\\Scripts\\python.exe"


def to_com(value):
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.items))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(to_com(value.get([row, column])) for column in columns) for row in rows)
    return None if value is EMPTY else ERROR_BASE + value.number if isinstance(value, VBAErrorValue) else value


class Cells(VBAObject):
    def __init__(self, value):
        rows = (
            value
            if isinstance(value, list) and isinstance(value[0], list)
            else [[v] for v in value]
            if isinstance(value, list)
            else None
        )
        plain = lambda v: EMPTY if v is None else float(v) if isinstance(v, int) else v  # noqa: E731
        by_column = [plain(cell) for column in zip(*rows or ()) for cell in column]
        self.value = VBAArray([(1, len(rows)), (1, len(rows[0]))], items=by_column) if rows else plain(value)

    @member
    def Value2(self):
        return self.value


class Excel(VBAObject, HostBridge):
    """Stands for Application, its workbooks, a ribbon control and xlwings' connection at once."""

    def __init__(self, xlpy):
        self.xlpy, self.opened, self.described, self.addin = xlpy, [], {}, None
        self.active = self.chosen = self.tag = None

    def global_object(self, name):
        ours = ("application", "xlpy", "workbooks", "activeworkbook", "activesheet")
        return self if name.lower() in ours else super().global_object(name)

    @method
    def CallUDF(self, module, name, arguments):
        if self.xlpy is None:
            raise VBARuntimeError(1000, "Python did not start")
        return self.xlpy.CallUDF(module, name, to_com(arguments))

    @method
    def Run(self, *arguments):
        book, _, name = arguments[0].partition("!")
        if self.addin is None or book != "soilsheet.xlam":
            raise VBARuntimeError(1004, "Cannot run the macro")
        return self.addin.run(name, arguments[1:])

    @method
    def MacroOptions(self, Macro, Category, Description, ArgumentDescriptions=MISSING):
        self.described[Macro] = (
            Category,
            Description,
            [] if ArgumentDescriptions is MISSING else ArgumentDescriptions.items,
        )

    @method
    def Open(self, path):
        self.opened.append(Path(path))

    @method
    def Add(self, path):
        self.opened.append(Path(path))

    @method
    def SaveCopyAs(self, path):
        shutil.copy(self.active, path)

    @member
    def FullName(self):
        return "C:\\Jobs\\" + self.active.name

    @member
    def Name(self):
        return openpyxl.load_workbook(self.active).active.title

    @member
    def Tag(self):
        return self.tag

    @method
    def FileDialog(self, kind):
        return self

    @setter("Title")
    def title(self, text):
        """The dialog's caption."""

    @method
    def Show(self):
        return -1.0

    @method
    def SelectedItems(self, index):
        return str(self.chosen)

    @method
    def GetSaveAsFilename(self, name, kinds):
        return str(self.chosen)


@pytest.fixture(scope="module")
def modules():
    return {
        Path(name).stem: code for _, _, name, code in VBA_Parser("a.xlam", data=build_addin(PYTHON)).extract_macros()
    }


@pytest.fixture
def excel(xlpy, modules, tmp_path):
    host = Excel(xlpy)
    host.addin = Interpreter(host)
    # The xlwings module only loads a DLL; the host stands in for its XLPy.
    for name, code in modules.items():
        if name.startswith("Soilsheet"):
            host.addin.add_module(code.replace('Environ("TEMP") & "\\', f'"{tmp_path}/'), name=name)
    host.workbook = Interpreter(host)
    host.workbook.add_module(forwarders(all_functions().values()), name="Forwarders")
    return host


def test_every_function_from_forwarder_to_python(excel):
    for name, equation in all_functions().items():
        arguments, expected = equation.spec.example
        answer = excel.workbook.run(name, [Cells(argument) for argument in arguments])
        assert answer == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-6)), name


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([24.0, 2.0], 22.0),
        ([24.0], 24.0),
        (["24", Cells(None)], 24.0),
        ([Cells(None), 2.0], ""),
        ([2.0, 24.0], VBAErrorValue(2036)),
        (["heavy", 2.0], VBAErrorValue(2015)),
        ([Cells(VBAErrorValue(2007)), 2.0], VBAErrorValue(2007)),
    ],
)
def test_blanks_omissions_and_real_error_values(excel, arguments, expected):
    assert excel.workbook.run("SOIL_NET_MASS", arguments) == expected


def test_without_the_addin_a_forwarder_gives_name(excel):
    excel.addin = None
    assert excel.workbook.run("SOIL_NET_MASS", [24.0]) == VBAErrorValue(2029)


def test_without_python_a_wrapper_gives_na(excel):
    excel.xlpy = None
    assert excel.workbook.run("SOIL_NET_MASS", [24.0]) == VBAErrorValue(2042)


def test_the_command_names_the_interpreter_and_isolates_it(excel):
    assert excel.addin.run("XLPyCommand") == f'"{PYTHON}" -E -P -B -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'


def test_the_wizard_gets_help_for_every_argument(excel):
    excel.addin.run("SoilsheetDescribeFunctions")
    assert {name: helps for name, (_, _, helps) in excel.described.items()} == {
        name: [p.help for p in equation.parameters] for name, equation in all_functions().items()
    }


def test_new_form_button(excel):
    excel.tag = "d4564 us"
    excel.addin.run("SoilNewForm", [excel])
    (result,) = soilsheet.read(excel.opened[0])
    assert (result.form, result.values["dry_density"].unit, excel.opened[0].suffix) == ("d4564", "lb/ft3", ".xlsm")


def test_audit_button_links_to_the_cells_and_leaves_the_workbook_alone(excel, tmp_path):
    excel.active = LOGS.parent.parent / "tests" / "data" / "foreign" / "sand-cone-mistakes.xlsx"
    before = excel.active.read_bytes()
    excel.addin.run("SoilAudit", [excel])
    links = [cell.hyperlink for cell in openpyxl.load_workbook(excel.opened[0]).active["B"] if cell.hyperlink]
    assert (links[0].target, links[0].location) == ("file:///C:/Jobs/sand-cone-mistakes.xlsx", "'Sand cone'!D17")
    assert excel.active.read_bytes() == before
    assert list(tmp_path.iterdir()) == []


def test_fill_button(excel, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(list(TEXTBOOK))
    book.active.append(list(TEXTBOOK.values()))
    book.save(tmp_path / "log.xlsx")
    excel.active, excel.chosen, excel.tag = tmp_path / "log.xlsx", tmp_path / "out", "d1556"
    excel.addin.run("SoilFill", [excel])
    assert "1 written" in excel.addin.dialogs[0][1]
    assert (tmp_path / "out" / "SC-1.xlsx").exists()


def test_macro_free_button(excel, tmp_path):
    (excel.active,) = soilsheet.fill("d1556", TEXTBOOK, tmp_path, format="xlsm").files
    excel.chosen = tmp_path / "copy.xlsx"
    excel.addin.run("SoilMacroFree", [excel])
    assert soilsheet.audit(excel.chosen)[0].errors == []
    excel.addin.run("SoilMacroFree", [excel])
    assert "already exists" in excel.addin.dialogs[-1][1]


@pytest.mark.parametrize(("callback", "sheet"), [("SoilSelfTest", "Self-test"), ("SoilHelp", "Guide")])
def test_buttons_that_open_a_workbook(excel, callback, sheet):
    excel.addin.run(callback, [excel])
    assert openpyxl.load_workbook(excel.opened[0]).sheetnames[0] == sheet


def test_the_xlwings_module_parses_and_keeps_only_the_connection(modules):
    runtime = Interpreter().add_module(modules["xlwings"], name="xlwings")
    assert runtime.procedure("XLPy") is not None
    assert re.findall(r"^(?:Public |Private )?(?:Function|Sub) (\w+)", modules["xlwings"], re.MULTILINE) == ["XLPy"]

"""What stands in for Excel itself: cells, and the few objects that the add-in's VBA uses, in a VBA interpreter."""

import csv
import shutil
import tempfile
from functools import cache
from pathlib import Path

import openpyxl
from pyopenvba import ExcelFile
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    Collection,
    HostBridge,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    member,
    method,
    setter,
)

from soilsheet.excel.build import build_addin
from soilsheet.excel.functions import all_functions
from soilsheet.standards.equation import CellError
from soilsheet.workbook.macros import FORWARDERS_MODULE, forwarders

ERROR_BASE = -2146828288
ERRORS = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}
UNCALCULATED = object()
"""A formula that Excel has yet to work out."""

# What the interpreter lacks of VBA, and of Windows.
MISSING_FROM_VBA = """
Function Environ(name): Environ = Native.Temp: End Function
Function GetSetting(program, section, key, default): GetSetting = Native.Setting(key): End Function
Sub SaveSetting(program, section, key, value): Native.Store key, value: End Sub
Function StrPtr(text): StrPtr = text: End Function
Function LoadLibraryW(path): LoadLibraryW = Native.Load(path): End Function
Function XLPyDLLActivateAuto(ByRef Result, ByVal command, ByVal mode)
    Dim status
    status = Native.Activate(XLPyDLLName, command, mode)
    If status = 0 Then Set Result = Native.Last Else Result = Native.Last
    XLPyDLLActivateAuto = status
End Function
"""


def as_vba(value):
    if isinstance(value, CellError):
        return VBAErrorValue(ERRORS[value])
    return EMPTY if value is None or value is UNCALCULATED else float(value) if type(value) is int else value


class Cells(VBAObject):
    """A range: one value, a column of them, or rows. Given several, it is their union."""

    def __init__(self, *areas):
        self.areas = [
            [row if isinstance(row, list | tuple) else [row] for row in (area if isinstance(area, list) else [area])]
            for area in areas
        ]

    @member
    def Value2(self):
        rows = self.areas[0]
        items = [as_vba(value) for column in zip(*rows) for value in column]
        return VBAArray([(1, len(rows)), (1, len(rows[0]))], items=items) if items[1:] else items[0]

    @member
    def HasFormula(self):
        found = {value is UNCALCULATED for row in self.areas[0] for value in row}
        return found.pop() if len(found) == 1 else NULL

    @member
    def CountLarge(self):
        return float(sum(len(row) for area in self.areas for row in area))

    @member
    def Areas(self):
        areas = Collection()
        for area in self.areas:
            areas.Add(Cells(area))
        return areas

    @method
    def Cells(self, row, column):
        return Cells(self.areas[0][int(row) - 1][int(column) - 1])


class Book(VBAObject):
    """A workbook and its active sheet. `address` is what Excel would call it."""

    def __init__(self, excel, path, address=None, refusal=None):
        self.excel, self.path, self.refusal = excel, Path(path), refusal
        self.address, self.is_closed = address or str(self.path.absolute()), False

    @member
    def FullName(self):
        return self.address

    @member
    def Name(self):
        return self.path.name

    @method
    def SaveCopyAs(self, path):
        if self.refusal:
            raise VBARuntimeError(1004, self.refusal)
        shutil.copyfile(self.path, path)

    @method
    def SaveAs(self, path, kind):
        assert {51: ".xlsx", 52: ".xlsm"}[int(kind)] == Path(path).suffix
        self.SaveCopyAs(path)
        self.path = Path(path)

    @method
    def Close(self, save):
        self.is_closed = True

    @method
    def Activate(self):
        self.excel.active = self


class ActiveSheet(VBAObject):
    def __init__(self, book):
        self.book = book

    @member
    def Name(self):
        path = self.book.path
        return path.stem if path.suffix == ".csv" else openpyxl.load_workbook(path).active.title

    @method
    def Copy(self):
        """Of a CSV file, into a new workbook."""
        copy, excel = openpyxl.Workbook(), self.book.excel
        copy.active.title = self.book.path.stem
        for row in csv.reader(self.book.path.read_text("utf-8-sig").splitlines()):
            copy.active.append(row)
        copy.save(path := Path(tempfile.mkdtemp(), "Book2.xlsx"))
        excel.active = Book(excel, path, refusal=self.book.refusal)
        excel.opened.append(excel.active)


class Excel(VBAObject, HostBridge):
    """The application, its workbooks, its dialogs and a ribbon control. `native` is how it reaches Python."""

    def __init__(self, addin, native):
        self.native, self.opened, self.described = native, [], {}
        self.active = self.chosen = self.tag = self.refusal = None
        self.full_calculations, self.is_visible, self.security = 0, True, 1
        self.addin = Interpreter(self)
        for name, code in modules_of(addin).items():
            if name.startswith(("Soilsheet", "xlwings")):
                self.addin.add_module(code, name=name).parsed.declares.clear()
        self.addin.add_module(MISSING_FROM_VBA, name="Missing")

    def workbook(self, path=None):
        """The macros of that .xlsm, or a forwarder for every function."""
        code = modules_of(path.read_bytes())[FORWARDERS_MODULE] if path else forwarders(all_functions().values())
        macros = Interpreter(self)
        macros.add_module(code, name=FORWARDERS_MODULE)
        return macros

    def press(self, button, **state):
        """Gives what the user is then told."""
        vars(self).update(state)
        self.addin.dialogs.clear()
        self.addin.run(button, [self])
        return "\n".join(dialog[1] for dialog in self.addin.dialogs)

    def global_object(self, name):
        objects = {"native": self.native, "application": self, "workbooks": self}
        objects |= {"activeworkbook": self.active or NOTHING, "activesheet": ActiveSheet(self.active)}
        return objects[name.lower()] if name.lower() in objects else super().global_object(name)

    @method
    def Run(self, *arguments):
        book, _, name = arguments[0].partition("!")
        if self.addin is None or book != "soilsheet.xlam":
            raise VBARuntimeError(1004, "Cannot run the macro")
        return self.addin.run(name, arguments[1:])

    @method
    def MacroOptions(self, Macro, Category, Description, ArgumentDescriptions=MISSING):
        self.described[Macro] = [] if ArgumentDescriptions is MISSING else ArgumentDescriptions.items

    @method
    def Open(self, path, update_links=0, read_only=False):
        self.opened.append(Book(self, path, refusal=self.refusal))
        self.opened[-1].opened_as = (bool(read_only), self.security)
        return self.opened[-1]

    @method
    def Add(self, path):
        return self.Open(path)

    @method
    def CalculateFull(self):
        self.full_calculations += 1

    @member
    def AutomationSecurity(self):
        return self.security

    @setter("AutomationSecurity")
    def set_security(self, level):
        self.security = int(level)

    @member
    def Visible(self):
        return self.is_visible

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
        return -1.0 if self.chosen else 0.0

    @method
    def SelectedItems(self, index):
        return str(self.chosen)

    @method
    def GetSaveAsFilename(self, name, kinds):
        return str(self.chosen) if self.chosen else False


@cache
def modules_of(content):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "book.xlsm")).write_bytes(content)
        with ExcelFile(path) as book:
            return {name: book.get_module(name) for name in book.module_names()}


class InProcess(VBAObject):
    """Reaches the functions with no COM between, on any system, and counts the crossings."""

    crossings = 0

    @method
    def Load(self, path):
        return 1.0

    @method
    def Activate(self, library, command, mode):
        return 0.0

    @member
    def Last(self):
        return self

    @method
    def Store(self, key, value):
        """It never fails, so there is no reason to keep."""

    @method
    def CallUDF(self, module, name, arguments):
        from soilsheet.excel import udfs

        self.crossings += 1
        return getattr(udfs, name)(*map(as_python, arguments.items))


def as_python(value):
    if isinstance(value, VBAArray):
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return [[as_python(value.get([row, column])) for column in columns] for row in rows]
    return None if value is EMPTY else ERROR_BASE + value.number if isinstance(value, VBAErrorValue) else value


@cache
def _built():
    return build_addin("C:\\Users\\José Ñ\\my env\\Scripts\\python.exe")


def in_process():
    return Excel(_built(), InProcess())

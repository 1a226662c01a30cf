"""Windows only. Binds the add-in's Declares to the real DLLs, and gives the checks their fixtures.

Values cross as raw VARIANTs, laid out as VBA lays them out: 1-based 2-D SAFEARRAYs, VT_ERROR, ByRef arguments.
"""

import ctypes
import subprocess
import sys
import winreg
from ctypes import POINTER, WINFUNCTYPE, byref, c_void_p, wintypes
from pathlib import Path

import pytest
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import EMPTY, VBACurrency, VBADate, VBAErrorValue, VBAObject, member, method

from soilsheet.excel.machine import this_machine
from soilsheet.excel.server import FAILURE_KEY
from stand_in import ERROR_BASE, Excel

ole, automation, kernel = map(ctypes.WinDLL, ("ole32", "oleaut32", "kernel32"))
automation.SysAllocString.restype = automation.SafeArrayCreate.restype = kernel.LoadLibraryW.restype = c_void_p
VT_EMPTY, VT_I4, VT_R8, VT_CY, VT_DATE, VT_BSTR, VT_DISPATCH, VT_ERROR, VT_BOOL, VT_VARIANT = 0, 3, *range(5, 13)
VT_ARRAY, VT_BYREF = 0x2000, 0x4000
GET_IDS_OF_NAMES, INVOKE, METHOD_OR_PROPERTY, ENGLISH = 5, 6, 3, 1033


class Value(ctypes.Union):
    _fields_ = (
        ("double", ctypes.c_double),
        ("int64", ctypes.c_int64),
        ("int32", ctypes.c_int32),
        ("int16", ctypes.c_int16),
        ("pointer", c_void_p),
        ("record", c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("value",)
    _fields_ = (("kind", wintypes.WORD), ("reserved", wintypes.WORD * 3), ("value", Value))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("named", c_void_p), ("count", wintypes.UINT), ("named_count", wintypes.UINT))


class Failure(ctypes.Structure):
    _fields_ = (
        ("code", wintypes.DWORD),
        ("source", ctypes.c_wchar_p),
        ("text", ctypes.c_wchar_p),
        ("help", c_void_p * 4),
        ("status", wintypes.LONG),
    )


def to_variant(value):
    if value is EMPTY:
        return Variant(kind=VT_EMPTY)
    if isinstance(value, VBAErrorValue):
        return Variant(kind=VT_ERROR, int32=ERROR_BASE + value.number)
    if isinstance(value, VBADate):
        return Variant(kind=VT_DATE, double=value.serial)
    if isinstance(value, VBACurrency):
        return Variant(kind=VT_CY, int64=int(value * 10000))
    if isinstance(value, bool):
        return Variant(kind=VT_BOOL, int16=-value)
    if isinstance(value, int):
        return Variant(kind=VT_I4, int32=value)
    if isinstance(value, float):
        return Variant(kind=VT_R8, double=value)
    if isinstance(value, str):
        return Variant(kind=VT_BSTR, pointer=automation.SysAllocString(value))
    bounds = [number for low, high in value.bounds for number in (high - low + 1, low)]
    array = c_void_p(automation.SafeArrayCreate(VT_VARIANT, value.dimensions, (ctypes.c_int32 * len(bounds))(*bounds)))
    automation.SafeArrayAccessData(array, byref(items := POINTER(Variant)()))
    for at, item in enumerate(value.items):  # both go column by column
        items[at] = to_variant(item)
    automation.SafeArrayUnaccessData(array)
    return Variant(kind=VT_ARRAY | VT_VARIANT, pointer=array)


def from_variant(variant):
    if variant.kind == VT_BSTR:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    if variant.kind == VT_DISPATCH:
        return Server(variant.pointer)
    return {VT_EMPTY: EMPTY, VT_I4: variant.int32, VT_R8: variant.double}[variant.kind]


class Server(VBAObject):
    """The IDispatch that the xlwings DLL hands back."""

    def __init__(self, pointer):
        self.this = c_void_p(pointer)
        self.methods = ctypes.cast(self.this, POINTER(POINTER(c_void_p)))[0]

    def _call(self, slot, *arguments):
        return WINFUNCTYPE(wintypes.LONG, *[c_void_p] * (len(arguments) + 1))(self.methods[slot])(self.this, *arguments)

    @method
    def CallUDF(self, module, name, arguments):
        no_id, member_id, result, failure = (ctypes.c_byte * 16)(), wintypes.LONG(), Variant(), Failure()
        status = self._call(GET_IDS_OF_NAMES, no_id, byref(ctypes.c_wchar_p("CallUDF")), 1, ENGLISH, byref(member_id))
        if status >= 0:
            held = [to_variant(value) for value in (arguments, name, module)]
            values = (Variant * 3)(*(Variant(kind=VT_BYREF | VT_VARIANT, pointer=ctypes.addressof(v)) for v in held))
            passed = Parameters(ctypes.addressof(values), None, len(held), 0)
            answers = byref(result), byref(failure), byref(wintypes.UINT())
            status = self._call(INVOKE, member_id.value, no_id, ENGLISH, METHOD_OR_PROPERTY, byref(passed), *answers)
        if status < 0:
            raise VBARuntimeError(status, failure.text or f"Automation error {status & 0xFFFFFFFF:#x}")
        return from_variant(result)


class Windows(VBAObject):
    def __init__(self, temp):
        self.temp, self.last = temp, EMPTY

    @member
    def Temp(self):
        return str(self.temp)

    @method
    def Load(self, path):
        return float(kernel.LoadLibraryW(path) or 0)

    @method
    def Activate(self, library, command, mode):
        # As a Declare does: the DLL by its bare name, and the string in the ANSI code page.
        activate = ctypes.WinDLL(library, winmode=0).XLPyDLLActivateAuto
        status = activate(byref(result := Variant()), command.encode("mbcs", "replace"), int(mode))
        self.last = from_variant(result)
        return status

    @member
    def Last(self):
        return self.last

    @method
    def Setting(self, key):
        return this_machine().registry(rf"HKCU\{FAILURE_KEY}").get(key, "")

    @method
    def Store(self, key, value):
        set_values(winreg.HKEY_CURRENT_USER, FAILURE_KEY, **{key: value})


def set_values(hive, path, **values):
    with winreg.CreateKey(hive, path) as key:
        for name, value in values.items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)


def soilsheet_command(*arguments, **options):
    """Gives the exit status, and all that it printed."""
    command = [Path(sys.executable).with_name("soilsheet.exe"), *map(str, arguments)]
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options
    done = subprocess.run(command, check=False, **options)
    return done.returncode, (done.stdout or done.stderr or b"").decode()


@pytest.fixture(scope="session")
def installed():
    """The add-in, as `soilsheet addin install` writes it."""
    ole.CoInitialize(None)
    status, said = soilsheet_command("addin", "install")
    assert status == 0, said
    return this_machine().addin.read_bytes()


@pytest.fixture
def scratch(tmp_path):
    (folder := tmp_path / "Łódź é").mkdir()
    return folder


@pytest.fixture
def excel(installed, scratch):
    (temp := scratch / "temp").mkdir()
    yield Excel(installed, Windows(temp))
    assert list(temp.iterdir()) == []

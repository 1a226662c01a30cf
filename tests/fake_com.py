"""xlwings as it runs on Windows, with only pywin32 replaced. Import it first, in a process of its own."""

import ctypes
import datetime
import sys
from unittest.mock import MagicMock, patch

MISSING = -2147352572
ERROR_BASE = -2146828288


class Dispatch:
    """The base of COM objects; nothing here is one."""


class ComError(Exception):
    pass


def install():
    for name in [
        "pythoncom",
        "pywintypes",
        "win32api",
        "win32con",
        "win32event",
        "win32gui",
        "win32process",
        "win32timezone",
        "win32com",
        "win32com.client",
        "win32com.server",
        "win32com.server.dispatcher",
        "win32com.server.policy",
        "win32com.server.util",
    ]:
        sys.modules[name] = MagicMock(name=name)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    types, client = sys.modules["pywintypes"], sys.modules["win32com.client"]
    types.TimeType, types.com_error = datetime.datetime, ComError
    client.CDispatch = client.DispatchBaseClass = Dispatch
    # A plain value is not a wrapped Python object.
    sys.modules["win32com.server.util"].unwrap = _refuse
    ctypes.oledll = ctypes.windll = MagicMock()
    # What xlwings imports must see the real platform.
    import asyncio  # noqa: F401
    import atexit
    import contextlib
    import subprocess  # noqa: F401

    for optional in ("numpy", "pandas", "PIL.ImageGrab"):
        with contextlib.suppress(ImportError):
            __import__(optional)
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    with patch.object(sys, "platform", "win32"), patch.object(ctypes, "PyDLL"):
        import xlwings
    atexit.unregister(xlwings._xlwindows.cleanup)
    from xlwings.com_server import XLPython

    return XLPython()


def _refuse(value):
    raise ValueError(value)


class FakeRange:
    """A COM Range, as xlwings' own wrappers pass it."""

    def __init__(self, value):
        self.Value = value
        self._oleobj_ = MagicMock()
        self._oleobj_.GetTypeInfo().GetTypeAttr().iid = sys.modules["pywintypes"].IID()
        rows = value if isinstance(value, tuple) else ((value,),)
        self.Rows, self.Columns = MagicMock(Count=len(rows)), MagicMock(Count=len(rows[0]))
        self.Worksheet, self.Row, self.Column = MagicMock(), 1, 1

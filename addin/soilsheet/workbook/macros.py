"""The VBA in an .xlsm form: one forwarder per function, and nothing else.

A direct call to the add-in would be stored with the add-in's path on this PC, and xlwings' own VBA names a DLL by
version. A forwarder survives both a move and an upgrade.
"""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from soilsheet.forms.lines import Computed
from soilsheet.forms.model import Form
from soilsheet.standards import rounding
from soilsheet.standards.equation import AnyEquation
from soilsheet.workbook.archive import Parts, pack, unpack

ADDIN_NAME = "soilsheet.xlam"
FORWARDERS_MODULE = "SoilsheetForwarders"
PLAIN_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
MACRO_TYPE = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def equations_used(form: Form) -> list[AnyEquation]:
    calls = [line for line in form.steps if isinstance(line, Computed) and line.calls_python]
    used = [line.equation for line in calls] + [rounding.round for line in calls if line.rounded]
    return sorted(set(used), key=lambda equation: equation.udf)


def vba_signature(equation: AnyEquation) -> str:
    return (
        f"Public Function {equation.udf}({', '.join('Optional ' * p.optional + p.name for p in equation.parameters)})"
    )


def forwarders(equations: Iterable[AnyEquation]) -> str:
    lines = [
        "Option Explicit",
        "' Each function hands its arguments to the soilsheet add-in, and gives #NAME? without it.",
    ]
    for equation in equations:
        passed = "".join(f", {parameter.name}" for parameter in equation.parameters)
        lines += [
            "",
            vba_signature(equation),
            f"    {equation.udf} = CVErr(2029)",
            "    On Error Resume Next",
            f'    {equation.udf} = Application.Run("{ADDIN_NAME}!{equation.udf}"{passed})',
            "End Function",
        ]
    return "\r\n".join(lines) + "\r\n"


def with_forwarders(parts: Parts, equations: Iterable[AnyEquation]) -> Parts:
    from pyopenvba import ExcelFile  # slow to load, and .xlsx forms never need it

    typed = parts | {"[Content_Types].xml": parts["[Content_Types].xml"].replace(PLAIN_TYPE, MACRO_TYPE)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "form.xlsm")
        path.write_bytes(pack(typed))
        with ExcelFile(path) as book:
            book.add_vba_project().add_module(FORWARDERS_MODULE, forwarders(equations))
            book.save()
        return unpack(path.read_bytes())

"""The add-in's VBA modules and ribbon, as text."""

import re
from collections.abc import Callable
from importlib.resources import files
from itertools import groupby
from pathlib import PureWindowsPath
from xml.sax.saxutils import quoteattr

from soilsheet.errors import SoilsheetError
from soilsheet.excel.functions import CATEGORY, all_functions, description
from soilsheet.forms import all_forms
from soilsheet.forms.kinds import SYSTEMS
from soilsheet.forms.model import Form
from soilsheet.standards.equation import AnyEquation, Parameter
from soilsheet.workbook.macros import vba_signature

# VBA limits a procedure's compiled size.
_DESCRIPTIONS_A_PROCEDURE = 20


def kept_source(name: str) -> str:
    return files("soilsheet.excel").joinpath("vba", name).read_text("utf-8")


def vba_string(text: str) -> str:
    """A module is stored in one code page, so anything but plain ASCII goes in by its number."""
    pieces = []
    for plain, run in groupby(text, lambda character: " " <= character <= "~"):
        encoded = "".join(run)
        if plain:
            pieces.append('"' + encoded.replace('"', '""') + '"')
        else:
            pieces += [f"ChrW({unit})" for unit in memoryview(encoded.encode("utf-16-le")).cast("H")]
    # A line holds 1023 characters, and a statement 25 lines.
    return " & _\n        ".join(" & ".join(pieces[at : at + 20]) for at in range(0, len(pieces), 20)) or '""'


def wrappers() -> str:
    lines = ["Option Explicit"]
    for equation in all_functions().values():
        passed = ", ".join(f"Soil{'Table' if p.shape == 'grid' else 'Value'}({p.name})" for p in equation.parameters)
        kinds = "".join(map(_kind, equation.parameters))
        lines += [
            "",
            vba_signature(equation),
            f'    {equation.udf} = SoilCall("{equation.udf}", "{kinds}", "{_when_bare(equation)}", Array({passed}))',
            "End Function",
        ]
    return "\n".join(lines) + "\n"


def _kind(parameter: Parameter) -> str:
    letter = "C" if parameter.shape == "one" else "R"
    return letter.lower() if parameter.optional else letter


def _when_bare(equation: AnyEquation) -> str:
    """What VBA may answer for it. SOIL_EITHER, given one of its two, is a fifth of the calls of some forms."""
    if equation.udf == "SOIL_EITHER":
        return "same"
    return "blank" if equation.evaluate([None] * len(equation.parameters)) is None else ""


def wizard_help() -> str:
    calls = []
    for equation in all_functions().values():
        helps = ", _\n        ".join(vba_string(parameter.help) for parameter in equation.parameters)
        calls.append(
            f'    Application.MacroOptions Macro:="{equation.udf}", Category:="{CATEGORY}", _\n'
            f"        Description:={vba_string(description(equation))}"
            + (f", _\n        ArgumentDescriptions:=Array({helps})" if helps else "")
        )
    starts = range(0, len(calls), _DESCRIPTIONS_A_PROCEDURE)
    lines = [
        "Option Explicit",
        "Option Private Module",
        "",
        "Public Sub SoilsheetDescribeFunctions()",
        *(f"    Describe{start}" for start in starts),
        "End Sub",
    ]
    for start in starts:
        lines += [
            "",
            f"Private Sub Describe{start}()",
            "    On Error Resume Next",
            *calls[start : start + _DESCRIPTIONS_A_PROCEDURE],
            "End Sub",
        ]
    return "\n".join(lines) + "\n"


def settings(interpreter: str, dll_folders: list[str]) -> str:
    if "$(" in interpreter or '"' in interpreter:
        raise SoilsheetError(
            f'xlwings cannot start {interpreter}, because the path holds $( or ". Install Python elsewhere'
        )
    # Python's own folder, and the one above it for a virtual environment: where xlwings puts its DLLs.
    own = PureWindowsPath(interpreter).parent
    folders = ", _\n        ".join(map(vba_string, dict.fromkeys([*dll_folders, str(own), str(own.parent)])))
    return f"""Option Explicit
Option Private Module

Public Function SoilsheetInterpreter() As String
    SoilsheetInterpreter = {vba_string(interpreter)}
End Function

Public Function SoilsheetDllFolders()
    SoilsheetDllFolders = Array({folders})
End Function
"""


def xlwings_module(source: str) -> str:
    """xlwings' licence, its DLL declarations and its XLPy function.

    The rest of its module reads settings from the active workbook and its folder, and is left out for that reason.
    """
    text = source.replace("\r\n", "\n")
    declarations = re.match(r"(?:Attribute .*\n|#Const App.*\n)*((?s:.*?)\nPublic Const XLWINGS_VERSION .*\n)", text)
    connection = re.search(r"^Function XLPy\(\)\n.*?^End Function\n", text, re.MULTILINE | re.DOTALL)
    if not declarations or not connection or "Redistribution" not in declarations[1]:
        raise SoilsheetError(
            "the installed xlwings is not laid out as expected. Reinstall soilsheet to get one that fits"
        )
    public = re.sub(r"(?:Private )?Const XLPyDLLName", "Public Const XLPyDLLName", declarations[1])
    return f"Option Private Module\n{public}\n{connection[0]}"


def ribbon() -> str:
    def menus(purpose: str, item: Callable[[Form], str]) -> str:
        by_standard = groupby(all_forms().values(), lambda form: form.standard)
        return "".join(
            f'<menu id="{purpose}{index}" label={quoteattr(standard.edition)}>{"".join(map(item, forms))}</menu>'
            for index, (standard, forms) in enumerate(by_standard)
        )

    def button(action: str, tag: str, label: str) -> str:
        identifier = re.sub(r"\W", "_", f"{action}_{tag}")
        return f'<button id="{identifier}" label={quoteattr(label)} tag="{tag}" onAction="{action}"/>'

    return kept_source("ribbon.xml").format(
        new_menu=menus(
            "new",
            lambda form: "".join(
                button("SoilNewForm", f"{form.key} {system}", f"{form.title} ({system.upper()} units)")
                for system in SYSTEMS
            ),
        ),
        fill_menu=menus("fill", lambda form: button("SoilFill", form.key, form.title)),
    )

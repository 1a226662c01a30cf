"""Build soilsheet.xlam from the installed xlwings and our own sources. No Excel is needed."""

import json
import re
import tempfile
import zipfile
from collections.abc import Sequence
from importlib.metadata import distribution, version
from pathlib import Path

from pyopenvba import ExcelFile

from soilsheet import __version__
from soilsheet.excel import sources
from soilsheet.intake.formats.package import open_zip, parse_xml
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.filling.splice import xml_text
from soilsheet.workbook.macros import ADDIN_NAME

# Found without importing xlwings, which the installer has no need to run.
_TEMPLATE = "xlwings/quickstart_addin_ribbon.xlam"
KEPT_MODULES = ("SoilsheetPython", "SoilsheetCells", "SoilsheetCalls", "SoilsheetRibbon")
_CORE = "docProps/core.xml"


def build_addin(interpreter: str, dll_folders: Sequence[str] = ()) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, ADDIN_NAME)
        path.write_bytes(Path(str(distribution("xlwings").locate_file(_TEMPLATE))).read_bytes())
        with ExcelFile(path) as addin:
            addin.set_module("xlwings", _crlf(sources.xlwings_module(addin.get_module("xlwings"))))
            addin.set_module("ThisWorkbook", _crlf(sources.kept_source("ThisWorkbook.cls")))
            project = addin.vba_project()
            for unused in ("RibbonMyAddin", "Dictionary"):
                project.delete_module(unused)
            for name, source in {
                "SoilsheetSettings": sources.settings(interpreter, list(dll_folders)),
                "SoilsheetFunctions": sources.wrappers(),
                "SoilsheetWizard": sources.wizard_help(),
                **{name: sources.kept_source(f"{name}.bas") for name in KEPT_MODULES},
            }.items():
                project.add_module(name, _crlf(source))
            addin.save()
        parts = unpack(path.read_bytes())
    parts["customUI/customUI.xml"] = sources.ribbon().encode()
    # The template's sheet is a list of settings that nothing here reads, and it records its author's folder.
    parts["xl/worksheets/sheet1.xml"] = (
        b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetPr codeName="Sheet2"/>'
        b"<sheetData/></worksheet>"
    )
    workbook = re.sub(
        rb"<mc:AlternateContent.*?</mc:AlternateContent>|<definedNames ?/>|<extLst>.*</extLst>",
        b"",
        parts["xl/workbook.xml"],
    )
    # A window marked hidden stays so when the add-in shows itself, and Excel then refuses to describe its functions.
    parts["xl/workbook.xml"] = workbook.replace(b"_myaddin.conf", b"soilsheet").replace(b' visibility="hidden"', b"")
    stamp = json.dumps({"soilsheet": __version__, "xlwings": version("xlwings"), "interpreter": interpreter})
    parts[_CORE] = (
        '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>soilsheet</dc:title>'
        f"<dc:description>{xml_text(stamp)}</dc:description></cp:coreProperties>"
    ).encode()
    return pack(parts)


def built_for(addin: bytes) -> dict[str, str]:
    """The versions and interpreter that an add-in was built with; empty if it is not one of ours."""
    try:
        found = json.loads(parse_xml(open_zip(addin).read(_CORE)).findtext("{*}description") or "")
    except (ValueError, KeyError, SyntaxError, zipfile.BadZipFile):
        return {}
    return found if isinstance(found, dict) and {"soilsheet", "xlwings", "interpreter"} <= found.keys() else {}


def _crlf(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")


def is_our_addin(old: bytes, new: bytes) -> bool:
    return bool(built_for(old))

"""Install and remove the add-in, for this user alone."""

from pathlib import Path

from soilsheet.errors import SoilsheetError, explained
from soilsheet.excel.build import build_addin
from soilsheet.excel.doctor import store_python
from soilsheet.excel.machine import Machine
from soilsheet.workbook.saving import Remake, make_folder, save


def install(machine: Machine) -> Path:
    # Its writes under AppData go to a private copy that Excel never sees, so this would only seem to work.
    if problem := next(store_python(machine), None):
        raise SoilsheetError(f"{problem.what} {problem.remedy}")
    interpreter = machine.ansi_path(machine.interpreter)
    if interpreter is None:
        raise SoilsheetError(
            f"xlwings cannot start {machine.interpreter}, whose path has letters outside this computer's "
            "code page. Install soilsheet in a folder such as C:\\soilsheet"
        )
    make_folder(machine.addin.parent)
    content = build_addin(interpreter, [str(folder) for folder in machine.dll_folders])
    # The name is ours alone, and installing again is the cure for a damaged add-in.
    save(machine.addin, content, Remake("the add-in", lambda old, new: True, force=True))
    return machine.addin


def remove(machine: Machine) -> Path | None:
    try:
        machine.addin.unlink()
    except FileNotFoundError:
        return None
    except OSError as problem:
        raise SoilsheetError(f"cannot remove {machine.addin}: {explained(problem)}") from None
    return machine.addin

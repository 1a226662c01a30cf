"""The `addin` commands."""

import sys
from argparse import Namespace
from datetime import datetime
from pathlib import Path

from soilsheet.cli import DONE, PARTLY
from soilsheet.errors import SoilsheetError
from soilsheet.excel import doctor, install, selftest
from soilsheet.excel.build import build_addin, is_our_addin
from soilsheet.excel.machine import this_machine
from soilsheet.workbook.saving import Remake, save_report


def run_build(arguments: Namespace) -> int:
    if arguments.out.suffix.lower() != ".xlam":
        raise SoilsheetError(f"{arguments.out}: an add-in's name must end in .xlam")
    content = build_addin(str(Path(sys.executable).absolute()))
    save_report(arguments.out, content, Remake("soilsheet's add-in", is_our_addin, arguments.force))
    print(f"Wrote {arguments.out}. It runs {sys.executable}, so it works only on this computer")
    return DONE


def run_install(arguments: Namespace) -> int:
    path = install.install(this_machine())
    print(f"Installed {path}. Restart Excel, and look for the soilsheet tab. `soilsheet addin selftest` proves it")
    return DONE


def run_remove(arguments: Namespace) -> int:
    path = install.remove(this_machine())
    print(f"Removed {path}" if path else "The add-in was not installed")
    return DONE


def run_doctor(arguments: Namespace) -> int:
    problems = doctor.diagnose(this_machine())
    for problem in problems:
        print(f"{problem.what}\n  Remedy: {problem.remedy}")
    print(
        f"{len(problems)} found"
        if problems
        else "None of the known faults was found. `soilsheet addin selftest` tries it in Excel"
    )
    return PARTLY if problems else DONE


def run_selftest(arguments: Namespace) -> int:
    path = arguments.out or Path(f"soilsheet-selftest-{datetime.now():%Y%m%d-%H%M%S}.xlsm")
    selftest.write(path, arguments.force)
    if sys.platform != "win32":
        print(f"Wrote {path}. It has not been run: that takes Excel for Windows with the add-in. Open it there")
        return DONE
    outcome = selftest.run_in_excel(path, this_machine())
    print(f"{outcome}. The record is {path}")
    return DONE if outcome == "PASS" else PARTLY

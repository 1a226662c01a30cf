"""The `addin` commands."""

import sys
from argparse import Namespace
from datetime import datetime
from pathlib import Path

from soilsheet.cli import DONE, PARTLY
from soilsheet.errors import SoilsheetError
from soilsheet.excel import doctor, install, selftest
from soilsheet.excel.automation import run_in_excel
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
    print(f"Installed {path}. Restart Excel, and look for the soilsheet tab. Its Self-test button proves it")
    return DONE


def run_remove(arguments: Namespace) -> int:
    path = install.remove(this_machine())
    print(f"Removed {path}" if path else "The add-in was not installed")
    return DONE


def _list(problems: list[doctor.Problem]) -> None:
    for problem in problems:
        print(f"{problem.what}\n  Remedy: {problem.remedy}")


def run_doctor(arguments: Namespace) -> int:
    _list(problems := doctor.diagnose(machine := this_machine()))
    if not {"no-pywin32", "server-fails"} & {problem.code for problem in problems}:
        print("Python starts as the add-in starts it, and answers a call rightly.")
    if failure := doctor.last_failure(machine):
        print(f"The add-in's last failure, which may have been cured since: {failure}")
    print(f"{len(problems)} found" if problems else "No known fault was found. In Excel, Self-test proves the rest")
    return PARTLY if problems else DONE


def run_selftest(arguments: Namespace) -> int:
    path = arguments.out or Path(f"soilsheet-selftest-{datetime.now():%Y%m%d-%H%M%S}.xlsm")
    if (problems := selftest.write(path, arguments.force)) is None:
        print(f"Wrote {path}. It has not been run: that takes Excel for Windows with the add-in. Open it there")
        return DONE
    _list([problem for problem in problems if problem.code not in ("no-excel", "not-installed")])
    outcome = run_in_excel(path, this_machine())
    print(f"{outcome}. The record is {path}\n{selftest.NOT_SHOWN}")
    return DONE if outcome == "PASS" else PARTLY

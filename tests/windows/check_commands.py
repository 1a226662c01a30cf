"""The command line and the installer, on Windows."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from real_com import soilsheet_command

from soilsheet.excel.build import built_for
from soilsheet.excel.machine import this_machine

LOG = "workbooks/logs/sand-cone-log.csv"


def test_install_doctor_selftest_and_remove(scratch):
    assert soilsheet_command("addin", "install")[0] == 0
    status, said = soilsheet_command("addin", "doctor")
    assert (status, "answers a call rightly" in said, "Excel for Windows is not" in said) == (1, True, True), said
    assert said.splitlines()[-1] == "1 found"
    status, said = soilsheet_command("addin", "selftest", "--out", scratch / "s.xlsm")
    assert (status, "Excel is not installed" in said, "addin doctor" in said) == (2, True, False), said
    assert (soilsheet_command("addin", "remove")[0], this_machine().addin.exists()) == (0, False)


def test_redirected_output_keeps_its_signs():
    _, said = soilsheet_command("audit", "tests/data/foreign/sand-cone-mistakes.xlsx")
    assert ("(1 − w)" in said, "\\u" in said) == (True, False)


def test_an_audit_computes_formulas():
    _, said = soilsheet_command("audit", "tests/data/foreign/sand-cone-no-stored-values.xlsx")
    assert "0 checked in part, 0 not checked" in said


def test_more_jobs_than_windows_can_wait_on(scratch):
    status, said = soilsheet_command("fill", "d1556", LOG, "--out", scratch, "--jobs", "64")
    assert (status, "20 written" in said) == (0, True), said


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    assert soilsheet_command("calc", "d1556", LOG, "--json", stdout=writer, stderr=subprocess.PIPE) == (1, "")
    os.close(writer)


def double_click(script, profile, path):
    environment = os.environ | {"LOCALAPPDATA": str(profile), "PATH": f"{path};{os.environ['SYSTEMROOT']}\\system32"}
    done = subprocess.run(
        ["cmd", "/c", script.name], cwd=script.parent, env=environment, input=b"\r\n", stdout=-1, stderr=-2, check=False
    )
    return done.returncode, done.stdout.decode("mbcs", "replace")


def test_the_installer_says_what_it_lacks(tmp_path):
    script = Path("install-windows.cmd").absolute()
    status, said = double_click(script, tmp_path, tmp_path)
    assert (status, "python.org" in said) == (2, True), said
    assert "Extract All" in double_click(Path(shutil.copy(script, tmp_path)), tmp_path, tmp_path)[1]


def test_the_installer_installs_and_then_upgrades(tmp_path):
    project, profile = tmp_path / "soilsheet (1) é", tmp_path / "José Ñ"
    for folder in ("addin", "tools"):
        shutil.copytree(folder, project / folder)
    for file in ("install-windows.cmd", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(file, project)
    version = project / "addin" / "soilsheet" / "__init__.py"
    for number in ("0.0.1", "99.0"):
        version.write_text(
            re.sub('__version__ = ".*"', f'__version__ = "{number}"', version.read_text("utf-8")), "utf-8"
        )
        _, said = double_click(project / "install-windows.cmd", profile, this_machine().base_prefix)
        assert ("answers a call rightly" in said, "Making a Python" in said) == (True, number == "0.0.1"), said
        built = built_for(this_machine().addin.read_bytes())
        assert (built["soilsheet"], Path(built["interpreter"]).is_relative_to(profile)) == (number, True)
    assert soilsheet_command("addin", "install")[0] == 0

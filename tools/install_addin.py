"""What install-windows.cmd runs: make soilsheet its own Python environment, install the add-in, and check it.

It runs before anything is installed, so it uses the standard library alone.
"""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

OLDEST_PYTHON = (3, 11)
PROJECT = Path(__file__).resolve().parent.parent


def is_suitable():
    """Excel cannot reach the Microsoft Store's Python, and a library that we need has no 32-bit or ARM wheel."""
    is_from_the_store = "windowsapps" in (sys.executable + sys.base_prefix).lower()
    return sys.version_info >= OLDEST_PYTHON and sysconfig.get_platform() == "win-amd64" and not is_from_the_store


def succeeds(*command):
    try:
        return subprocess.run([str(part) for part in command], check=False).returncode == 0
    except OSError:
        return False


def is_in_use(environment):
    """Excel holds xlwings' DLL, and an upgrade would stop half way."""
    try:
        for library in environment.glob("xlwings*.dll"):
            library.open("r+b").close()
    except PermissionError:
        return True
    return False


def install():
    """Gives what went wrong, or None."""
    environment = Path(os.environ["LOCALAPPDATA"], "soilsheet", "python")
    python = environment / "Scripts" / "python.exe"
    if is_in_use(environment):
        return "Excel is using soilsheet. Save your work, close Excel, and run this again."
    # An environment stops working when the Python that made it is removed.
    if not (succeeds(python, "-E", __file__, "--suitable") and succeeds(python, "-E", "-c", "import pip")):
        print(f"Making a Python environment in {environment}", flush=True)
        if not succeeds(sys.executable, "-E", "-m", "venv", "--clear", environment):
            return "The environment could not be made. The lines above say why."
    print("Installing soilsheet and the libraries that it needs. This takes a minute or two.", flush=True)
    pip = (python, "-E", "-m", "pip", "--quiet", "--disable-pip-version-check")
    if not succeeds(*pip, "install", "--upgrade", PROJECT):
        return "soilsheet could not be installed. Check that this computer can reach the internet, and run this again."
    soilsheet = (python, "-E", "-P", "-m", "soilsheet", "addin")
    if not succeeds(*soilsheet, "install"):
        return "The add-in was not installed. The line above says why."
    print(f"The soilsheet command is {python.with_name('soilsheet.exe')}\nChecking this computer.", flush=True)
    return None if succeeds(*soilsheet, "doctor") else "soilsheet is installed, but see the remedies above."


if __name__ == "__main__":
    if "--suitable" in sys.argv:
        sys.exit(not is_suitable())
    sys.stdout.reconfigure(errors="replace")
    sys.exit(install())

import subprocess
import sys
from pathlib import Path


def test_dispatch_and_vba_with_com_faked():
    """xlwings decides at import whether it is on Windows, so tests/windows runs in a process of its own."""
    command = [sys.executable, str(Path(__file__).parent.with_name("windows"))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-6000:]
    assert "skipped" not in done.stdout

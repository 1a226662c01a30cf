"""A process that is killed leaves no traceback and no orphan."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from samples import DATA

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers through /proc")


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def is_alive(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


@pytest.fixture
def filling(tmp_path):
    """A long fill that has begun to write, and its workers."""
    heading, row, *_ = (DATA / "files" / "no-ids.csv").read_text().splitlines()
    (tmp_path / "log.csv").write_text("\n".join([heading, *[row] * 20_000]))
    command = [sys.executable, "-m", "soilsheet", "fill", "d1556", "log.csv", "--out", "o", "--jobs", "2"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as parent:
        until(lambda: any(tmp_path.glob("o/*.xlsx")))
        yield parent, [int(n) for n in Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()]
        parent.kill()


def test_a_worker_killed(filling):
    parent, workers = filling
    os.kill(workers[-1], signal.SIGKILL)
    said = parent.stderr.read()
    assert (parent.wait(), "a worker process died" in said, "Traceback" in said) == (2, True, False)


@pytest.mark.parametrize("how", ["SIGKILL", "SIGTERM"])
def test_the_parent_killed(filling, how):
    parent, workers = filling
    parent.send_signal(getattr(signal, how))
    until(lambda: not any(map(is_alive, workers)))
    assert (len(workers), parent.stderr.read()) == (2, "")

"""Runs the checks in this folder with xlwings believing that it is on Windows."""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent))

if __name__ == "__main__":
    import pytest

    import fake_com

    fake_com.install()
    raise SystemExit(
        pytest.main(["-q", "-p", "no:cacheprovider", *map(str, sorted(HERE.glob("check_*.py"))), *sys.argv[1:]])
    )

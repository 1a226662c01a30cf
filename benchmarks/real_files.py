"""What the audit makes of a folder of real workbooks, and its CPU time against loading each twice with openpyxl.

Usage: python benchmarks/real_files.py FOLDER

The files are other people's and are not in this repository; docs/validation.md says where they are. Both times are of
a new process, start-up included, and the least of three.
"""

import json
import resource
import subprocess
import sys
from collections import Counter
from pathlib import Path

LOAD_TWICE = "import sys, openpyxl; [openpyxl.load_workbook(sys.argv[1], data_only=flag) for flag in (False, True)]"


def run(*arguments):
    """Seconds of CPU, and what it printed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=False).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed


def main():
    for path in sorted(Path(sys.argv[1]).iterdir()):
        ours, printed = min(run("-m", "soilsheet", "audit", path, "--json") for _ in range(3))
        results = json.loads(printed)
        tests = Counter(result["coverage"] for result in results if result["values"])
        found = Counter(f["severity"] for result in results for f in result["findings"] if f["code"] != "not-checked")
        line = f"{path.name}: {dict(tests) or 'no test'}, {found['error']} errors, {found['warning']} warnings"
        line += f", {ours:.2f} s"
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            line += f", {ours / min(run('-c', LOAD_TWICE, path)[0] for _ in range(3)):.1f}x"
        print(line, flush=True)


if __name__ == "__main__":
    main()

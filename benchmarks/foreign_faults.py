"""How many planted faults the audit finds in other people's layouts, and how many of its errors are true.

Usage: python benchmarks/foreign_faults.py [-v] [FIRST_SEED]
"""

import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import soilsheet
from layouts import LAYOUTS
from made_up import make


@dataclass
class Score:
    planted: int = 0
    found: int = 0
    errors: int = 0
    true_errors: int = 0
    clean: int = 0
    miscounted: int = 0
    misses: list[str] = field(default_factory=list)

    def __str__(self):
        return (
            f"{self.found}/{self.planted} faults found at their cell ({self.found / self.planted:.1%}); "
            f"{self.true_errors}/{self.errors} errors true; {self.clean} clean files; "
            f"{self.miscounted} files with too many or too few tests"
        )


def score(folder, seeds, cluttered=False):
    """Of every four files, three have one fault each."""
    total = Score()
    for layout in LAYOUTS:
        for seed in seeds:
            made = make(layout, Path(folder, f"{layout.name} {seed}"), seed, seed % 4 > 0, cluttered=cluttered)
            results = soilsheet.audit(made.path)
            errors = {(f.sheet or "Data", f.cell): f for result in results for f in result.errors}
            false = errors.keys() - {made.fault, *made.entailed}
            total.planted += made.fault is not None
            total.clean += made.fault is None
            total.found += made.fault in errors
            total.errors += len(errors)
            total.true_errors += len(errors) - len(false)
            if len(results) != made.tests:
                total.miscounted += 1
                total.misses.append(f"{made.path.name}: {len(results)} tests for {made.tests}")
            if made.fault and made.fault not in errors:
                total.misses.append(f"{made.path.name}: missed {made.fault[1]}, {made.what}")
            total.misses += [f"{made.path.name} ({made.what}): false {at[1]}, {errors[at].message}" for at in false]
    return total


def main():
    first = int(sys.argv[-1]) if sys.argv[-1].isdigit() else 0
    for name, cluttered in (("alone", False), ("in clutter", True)):
        with tempfile.TemporaryDirectory() as folder:
            total = score(folder, range(first, first + 40), cluttered)
        print(f"{len(LAYOUTS)} layouts, {name}: {total}", *total.misses * ("-v" in sys.argv), sep="\n  ")


if __name__ == "__main__":
    main()

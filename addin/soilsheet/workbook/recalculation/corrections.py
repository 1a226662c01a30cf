"""Functions that the engine is given, for the steps at which it would differ from a spreadsheet."""

import re
from itertools import pairwise
from typing import Any

AS_SHOWN, NUMBERS_ONLY, PLACE_AMONG, NUMERAL = "AS_SHOWN", "NUMBERS_ONLY", "PLACE_AMONG", "NUMERAL"
ADDED = "ADDED"
# A sum that is this small a part of its terms is only what binary fractions leave over.
RESIDUE = 2**-48

_NOT_FOUND = {"type": "Error", "kind": "Na"}


def as_shown(value: Any) -> Any:
    """Spreadsheets compare, print and cut numbers at 15 digits, so that 0.57 × 100 meets a limit of 57."""
    if isinstance(value, list):
        return list(map(as_shown, value))
    return float(f"{value:.15g}") if type(value) is float else value


def added(first: Any, second: Any) -> Any:
    """Terms that cancel give 0, so that 9.3 − 7.3 is not over a limit of 2. Each is a number, or an error."""
    if errors := [term for term in (first, second) if isinstance(term, dict)]:
        return errors[0]
    return 0.0 if abs(first + second) < RESIDUE * abs(first) else first + second


def numbers_only(value: Any) -> Any:
    """SUMPRODUCT takes text for 0, even text that looks like a number."""
    if isinstance(value, list):
        return list(map(numbers_only, value))
    return 0.0 if isinstance(value, str | bool) else value


class Search:
    """The place of the last entry that is not above a value. The engine would take blanks for zeros.

    `is_unsure` once it has met entries out of order, where each spreadsheet lands on a different one.
    """

    def __init__(self) -> None:
        self.is_unsure = False

    def __call__(self, wanted: Any, table: Any) -> Any:
        if isinstance(wanted, dict):
            return wanted
        rows = table if isinstance(table, list) else [[table]]
        wanted = _comparable(0.0 if wanted is None else wanted)
        cells = enumerate((_comparable(cell) for row in rows for cell in row), 1)
        entries = [(place, cell) for place, cell in cells if type(cell) is type(wanted)]
        is_sorted = all(first <= second for (_, first), (_, second) in pairwise(entries))
        below = [place for place, cell in entries if cell <= wanted]
        self.is_unsure |= (len(rows) > 1 and len(rows[0]) > 1) or not (is_sorted or len(below) == len(entries))
        return float(below[-1]) if below else _NOT_FOUND


class Numeral:
    """What VALUE is given. `is_unsure` once that is text such as 1,234 or 3/4, which locales read differently."""

    def __init__(self) -> None:
        self.is_unsure = False

    def __call__(self, value: Any) -> Any:
        if isinstance(value, str) and re.search(r"\d", value) and not re.fullmatch(r" *-?\d*\.?\d+%? *", value):
            self.is_unsure = True
        return value


def _comparable(value: Any) -> Any:
    return value.casefold() if isinstance(value, str) else float(value) if type(value) is int else value

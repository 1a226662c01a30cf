"""Put a log's limits in the form's table of curves, so that each is typed once."""

from typing import Any

from soilsheet.forms.model import Curves
from soilsheet.standards.helpers import curve_key

Row = dict[str, Any]


def tabulated(curves: Curves, common: Row, pages: list[list[Row]]) -> list[tuple[Row, list[Row]]]:
    """Each page's table, and its tests with only the figures that are their own.

    A curve's figures are those in the log's own columns for the table, or else those of the first test that gives
    its number with a maximum. A curve that does not fit in its page's table goes into each of its tests instead.
    """
    numbers = curves.columns[curves.cited_by]
    if any(cell in common for column in curves.columns.values() for cell in column):
        return [({}, tests) for tests in pages]
    known: dict[str, Row] = {}
    for test in (test for tests in pages for test in tests):
        if curves.cited_by in test and "max_dry_density" in test:
            known.setdefault(curve_key(test[curves.cited_by]), {n: test[n] for n in curves.columns if n in test})
    return [_page(curves, known, tests, len(numbers)) for tests in pages]


def _page(curves: Curves, known: dict[str, Row], tests: list[Row], room: int) -> tuple[Row, list[Row]]:
    keys = [curve_key(test.get(curves.cited_by, "")) for test in tests]
    shown = [key for key in dict.fromkeys(keys) if key in known][:room]
    table = {curves.columns[name][row]: value for row, key in enumerate(shown) for name, value in known[key].items()}
    own = [
        {name: value for name, value in test.items() if name == curves.cited_by or known[key].get(name) != value}
        if key in shown
        else known.get(key, {}) | test
        for key, test in zip(keys, tests)
    ]
    return table, own

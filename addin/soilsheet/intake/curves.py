"""Put a log's limits in the form's table of curves, so that each is typed once."""

from typing import Any

from soilsheet.forms.model import Curves
from soilsheet.standards.helpers import curve_key

Row = dict[str, Any]

# A test that gives its own maximum may still take these from its curve, since they are not limits.
_DESCRIPTIVE = {"soil", "specific_gravity"}
_MAXIMUM = "max_dry_density"


def tabulated(curves: Curves, common: Row, pages: list[list[Row]]) -> list[tuple[Row, list[Row]]]:
    """Each page's table, and its tests with only the figures that are their own.

    A curve's figures are those in the log's own columns for the table, or else the first of each among the tests that
    cite it. A curve that does not fit in its page's table goes into each of its tests instead.
    """
    if _has_a_table(curves, common):
        return [({}, tests) for tests in pages]
    known = _among_tests(curves, [test for tests in pages for test in tests])
    return [_page(curves, known, tests) for tests in pages]


def from_the_sheet(curves: Curves, tests: list[Row]) -> list[Row]:
    """For each row of a sheet, the figures that it lacks and will take from the sheet's table."""
    common = {name: value for test in tests for name, value in test.items()}
    known = _in_columns(curves, common) if _has_a_table(curves, common) else _among_tests(curves, tests)
    cited = ({} if _MAXIMUM in test else known.get(curve_key(test.get(curves.cited_by, "")), {}) for test in tests)
    return [{name: value for name, value in row.items() if name not in test} for row, test in zip(cited, tests)]


def _has_a_table(curves: Curves, common: Row) -> bool:
    return any(cell in common for column in curves.columns.values() for cell in column)


def _in_columns(curves: Curves, common: Row) -> dict[str, Row]:
    rows = (
        {name: common[cell] for name, cell in zip(curves.columns, cells) if cell in common}
        for cells in zip(*curves.columns.values())
    )
    return {curve_key(row[curves.cited_by]): row for row in rows if curves.cited_by in row}


def _among_tests(curves: Curves, tests: list[Row]) -> dict[str, Row]:
    known: dict[str, Row] = {}
    for test in sorted((test for test in tests if curves.cited_by in test), key=lambda test: _MAXIMUM not in test):
        figures, key = {name: test[name] for name in curves.columns if name in test}, curve_key(test[curves.cited_by])
        if key in known and figures.get(_MAXIMUM) in (None, known[key][_MAXIMUM]):
            known[key] = figures | known[key]
        elif _MAXIMUM in figures:
            known.setdefault(key, figures)
    return known


def _page(curves: Curves, known: dict[str, Row], tests: list[Row]) -> tuple[Row, list[Row]]:
    keys = [curve_key(test.get(curves.cited_by, "")) for test in tests]
    shown = [key for key in dict.fromkeys(keys) if key in known][: len(curves.columns[curves.cited_by])]
    table = {curves.columns[name][row]: value for row, key in enumerate(shown) for name, value in known[key].items()}

    def own(test: Row, key: str) -> Row:
        if key not in known or _stands_alone(test, known[key]):
            return test
        if key not in shown:
            return known[key] | test
        return {name: value for name, value in test.items() if name == curves.cited_by or known[key].get(name) != value}

    return table, list(map(own, tests, keys))


def _stands_alone(test: Row, curve: Row) -> bool:
    """A test with its own maximum is given no limit that it does not have."""
    return _MAXIMUM in test and (test[_MAXIMUM] != curve[_MAXIMUM] or not curve.keys() - _DESCRIPTIVE <= test.keys())

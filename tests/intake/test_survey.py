"""What the whole of a log shows about each of its rows."""

from datetime import date

import pytest

import soilsheet
from books import saved


@pytest.mark.parametrize(
    ("others", "dates", "is_read"),
    [
        (["14/04/2026"], None, False),
        (["14/04/2026"], "dmy", True),
        (["14/04/2026", date(2026, 6, 20)], None, True),
        (["2026-04-14"], None, True),
    ],
)
def test_a_date_that_a_spreadsheet_may_have_swapped_is_refused(others, dates, is_read, tmp_path):
    rows = [[f"T{n}", day, 110 + n, 10] for n, day in enumerate([date(2026, 6, 4), *others])]
    path = saved(tmp_path, [["test_id", "date", "dry_density (pcf)", "water_content"], *rows])
    first, *rest = soilsheet.calculate("nuclear", path, dates=dates)
    assert ["swapped" in finding.message for finding in first.errors] == ([] if is_read else [True])
    assert [result.errors for result in rest] == [[]] * len(others)

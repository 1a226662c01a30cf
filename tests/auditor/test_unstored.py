"""A long log is computed in parts, which must give what the whole would."""

import pytest

import soilsheet
from books import saved
from soilsheet.auditor import unstored


@pytest.mark.parametrize(
    "maximum", ["$B$1", "SUM($B$1:$C$1)", "MAX(1:1)", "OFFSET($A$1,0,1)", "VLOOKUP($A$1,A:B,2,FALSE)"]
)
def test_parts_give_the_results_of_the_whole(maximum, monkeypatch, tmp_path):
    monkeypatch.setattr(unstored, "FORMULAS_AT_ONCE", 7)
    wet = [120 + number for number in range(12)]
    rows = [
        ["Max. dry density (pcf)", 120],
        [],
        ["Test no.", "Wet density (pcf)", "Moisture (%)", "Dry density (pcf)", "Compaction (%)"],
        *([f"T{r}", one, 10, f"=B{r}/(1+C{r}/100)", f"=D{r}/{maximum}*100"] for r, one in enumerate(wet, 4)),
    ]
    results = soilsheet.audit(saved(tmp_path, rows))
    assert [result["compaction"] for result in results] == pytest.approx([one / 1.1 / 1.2 for one in wet])
    assert not any(result.errors for result in results)

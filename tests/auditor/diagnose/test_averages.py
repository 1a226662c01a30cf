import pytest

from books import found, saved
from lab_sheets import sand_cone


@pytest.mark.parametrize(("average", "is_wrong"), [(96.5, False), ("=AVERAGE(B13:D13)", False), (98.2, True)])
def test_the_average_of_a_form(average, is_wrong, tmp_path):
    path = sand_cone(tmp_path, r17=["Average compaction (%)", average])
    assert found(path, "warning") == [("B17", "average-differs")] * is_wrong


@pytest.mark.parametrize(("last", "is_wrong"), [(4, False), (3, True)])
def test_the_average_under_a_log(last, is_wrong, tmp_path):
    rows = [
        ["Test no.", "Dry density (pcf)", "Max. dry density (pcf)", "Compaction (%)"],
        *([f"T{row}", dry, 120, f"=B{row}/C{row}*100"] for row, dry in enumerate((117, 118, 111), 2)),
        ["Average", None, None, f"=AVERAGE(D2:D{last})"],
    ]
    assert found(saved(tmp_path, rows), "warning") == [("D5", "average-differs")] * is_wrong

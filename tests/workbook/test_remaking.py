"""--force remakes an output and harms nothing else, and lists of refused rows come and go rightly."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import soilsheet
from samples import DATA, TEXTBOOK

FILES = DATA / "files"
OTHER = {"apparatus_before (g)": 7400, "apparatus_after (g)": 4600, "wet_mass (g)": 2900, "water_content (%)": 9}
COMMANDS = {
    "new.xlsx": ("new", "d1556", "new.xlsx"),
    "new.csv": ("new", "d1556", "new.csv"),
    "results.csv": ("calc", "d1556", FILES / "three.csv", "--out", "results.csv"),
    "results.xlsx": ("calc", "d1556", FILES / "three.csv", "--out", "results.xlsx"),
    "A1.xlsx": ("fill", "d1556", FILES / "one.csv", "--out", "."),
    "report.html": ("audit", FILES / "job", "--html", "report.html"),
    "A3.xlsx": ("audit", FILES / "job", "--annotate", "."),
    "map.json": ("audit", DATA / "foreign" / "sand-cone-clean.xlsx", "--write-map", "map.json"),
    "register.xlsx": ("register", FILES / "job", "--out", "register.xlsx"),
    "register.csv": ("register", FILES / "job", "--out", "register.csv"),
    "register.ags": ("register", FILES / "job", "--out", "register.ags", "--ags", "project=P"),
}


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("theirs", [FILES / "job" / "A4.xlsx", FILES / "streets.xlsx", FILES / "three.csv"], ids=str)
@pytest.mark.parametrize("name", COMMANDS)
def test_force_never_replaces_another_file(name, theirs, run):
    shutil.copy(theirs, name)
    status, _, err = run(*COMMANDS[name], "--force")
    assert (status > 0, "never replaced" in err, Path(name).read_bytes() == theirs.read_bytes()) == (True, True, True)


@pytest.mark.parametrize("name", COMMANDS)
def test_force_replaces_an_earlier_copy(name, run):
    run(*COMMANDS[name])
    if name.endswith(".xlsx"):
        openpyxl.load_workbook(name).save(name)
    else:
        Path(name).write_bytes(Path(name).read_bytes() + b"\r\n")
    earlier = Path(name).read_bytes()
    assert "--force" in run(*COMMANDS[name])[2]
    assert (run(*COMMANDS[name], "--force")[0], Path(name).read_bytes() != earlier) == (0, True)


@pytest.mark.parametrize("template", [None, FILES / "template-1904.xlsx"])
@pytest.mark.parametrize(
    ("first", "second", "is_replaced"),
    [
        ({}, OTHER, True),
        ({"date": "2026-04-06"}, OTHER | {"date": "2026-05-06"}, False),
        ({"test_id": "A/1"}, OTHER | {"test_id": "A_1"}, False),
        ({"test_id": None}, {"test_id": None, "wet_mass (g)": 3070}, True),
        ({"test_id": None}, OTHER | {"test_id": None}, False),
    ],
)
def test_force_remakes_only_the_same_test(first, second, is_replaced, template):
    soilsheet.fill("d1556", TEXTBOOK | first, "o", template=template)
    assert soilsheet.fill("d1556", TEXTBOOK | second, "o", template=template, force=True).written == is_replaced


def test_an_id_of_another_project_is_another_test():
    soilsheet.fill("d1556", TEXTBOOK | {"project": "Dam"}, "o")
    assert soilsheet.fill("d1556", TEXTBOOK | OTHER | {"project": "Road"}, "o", force=True).written == 0
    assert soilsheet.fill("d1556", TEXTBOOK | {"project": "Dam 2"}, "o", force=True).written == 1


def test_new_constants_make_no_other_test():
    soilsheet.fill("d1556", TEXTBOOK | {"test_id": None, "max_dry_density (g/cm3)": 1.9}, "o")
    constants = {"cone_sand (g)": 550, "sand_density (g/cm3)": 1.56, "max_dry_density (g/cm3)": 1.95}
    assert soilsheet.fill("d1556", TEXTBOOK | {"test_id": None} | constants, "o", force=True).written == 1


def test_force_leaves_a_scan_with_the_prints_name(office, run):
    command = ("fill", "d1556", FILES / "one.csv", "--out", ".", "--pdf", "--force")
    assert ["1 PDF printed" in run(*command)[1] for _ in range(2)] == [True, True]
    Path("A1.pdf").write_bytes(b"%PDF-1.4 signed and scanned")
    assert ("never replaced" in run(*command)[2], b"scanned" in Path("A1.pdf").read_bytes()) == (True, True)


def fill(text, name="log.csv"):
    Path(name).write_text(text)
    soilsheet.fill("d1556", name, "o")
    return sorted(path.name for path in Path("o").glob("*.csv"))


BAD = (FILES / "no-ids.csv").read_text()


@pytest.mark.parametrize(
    "mended", [BAD.replace(",x,", ",4915,"), "\n".join("" if ",x," in row else row for row in BAD.splitlines())]
)
def test_a_stale_list_goes(mended):
    assert [fill(BAD), fill(BAD.replace(",x,", ",y,")), fill(mended)] == [["refused.csv"], ["refused.csv"], []]


def test_a_list_that_is_being_corrected_or_is_of_another_log_stays():
    fill(BAD)
    other = BAD.replace("location", "test_id").replace(",x,", ",4915,")
    assert fill(other, "other.csv") == fill(other, "other.csv") == ["refused.csv"]
    (refused := Path("o/refused.csv")).write_bytes(refused.read_bytes().replace(b",x,", b",49,"))
    assert (fill(BAD), b",49," in refused.read_bytes()) == (["refused-2.csv", "refused.csv"], True)


def test_another_test_of_the_same_name_settles_nothing():
    heading, _, bad, good = BAD.splitlines()
    for folder, row in (("monday", bad), ("tuesday", good), ("tuesday", good)):
        Path(folder).mkdir(exist_ok=True)
        assert fill(f"{heading}\n{row}", f"{folder}/log.csv") == ["refused.csv"]


def test_a_corrected_row_with_a_repeated_id_keeps_its_number():
    fill(BAD.replace("location", "test_id").replace("South ramp", "North ramp"))
    (refused := Path("o/refused.csv")).write_bytes(refused.read_bytes().replace(b",x,", b",4915,"))
    soilsheet.fill("d1556", refused, "o", force=True)
    assert [soilsheet.read(f"o/North ramp{n}.xlsx")[0]["wet_mass"] for n in ("", "-2")] == [5435, 4915]

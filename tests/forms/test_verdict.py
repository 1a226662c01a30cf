"""The verdict under ordinary slips, and what releases a doubt."""

import json

import pytest

import slips
import soilsheet
from books import named
from samples import DATA, KEYS, LOGS, ROOT
from soilsheet.forms.evaluator import each_trial

FAULTS = DATA / "verdicts"
EXPECTED = json.loads((FAULTS / "expected.json").read_text("utf-8"))
# 5225 g of soil at 10.6 % from 2510 cm3 is 1.882 g/cm3 dry, and 96.8 % of the maximum.
SOUND = slips.CONE | slips.WATER | slips.BARE
CURVE = {"optimum_water_content": 11.6}


def one(form="d1556", base=SOUND, **changes):
    (result,) = soilsheet.calculate(form, base | changes, "si")
    return result


def weights(result):
    return {finding.code: finding.weight for finding in result.findings if finding.severity != "note"}


def verdicts(results):
    return [verdict or "none" for result in results for verdict in each_trial(result.get("verdict"))]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_fault_gives_its_answer(name):
    case = EXPECTED[name]
    results = soilsheet.calculate(case["form"], FAULTS / name)
    findings = [finding for result in results for finding in result.findings]
    if "verdict" in case:
        assert all(given in allowed for given, allowed in zip(verdicts(results), case["verdict"], strict=True))
    assert not case.get("warns") or any(finding.severity != "note" for finding in findings)
    assert {field: round(results[0][field], 1) for field in case.get("values", {})} == case.get("values", {})
    assert not {finding.code for finding in findings} & set(case.get("no_codes", ()))
    assert not any(case.get("no_clause", "?") in (finding.clause or "") for finding in findings)


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
@pytest.mark.parametrize("name", [name for name in EXPECTED if "verdict" in EXPECTED[name]])
def test_workbooks_audit_and_register_give_the_same_verdicts(name, suffix, tmp_path):
    form = EXPECTED[name]["form"]
    files = soilsheet.fill(form, FAULTS / name, tmp_path, format=suffix).files
    calculated = verdicts(soilsheet.calculate(form, FAULTS / name))
    assert verdicts(soilsheet.audit(files)) == calculated
    assert [entry["verdict"] or "none" for entry in soilsheet.register(files).tests] == calculated
    stored = (named(path, "verdict") for path in files)
    assert [(cell[0][0] if isinstance(cell, tuple) else cell).value or "none" for cell in stored] == calculated


def test_no_slip_that_leaves_the_believable_range_passes():
    score = slips.score()
    assert set(slips.RECORDS) == {key for key in KEYS if soilsheet.forms.get_form(key).method}
    assert score.unbelievable_passes == []
    manual = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert [row for row in slips.table(score) if row not in manual] == []


CITING = ("d1556", "d1556-daily", "tex115-nuclear")
JOB_CURVES = [LOGS / "job" / "proctor.csv", LOGS / "job" / "limits.csv"]


@pytest.mark.parametrize(
    "log", sorted({*LOGS.rglob("*.csv")} - {JOB_CURVES[1]}), ids=lambda log: str(log.relative_to(LOGS))
)
def test_the_example_logs_are_quiet(log):
    curves = JOB_CURVES if log.parent.name == "job" and log.stem in CITING else None
    results = soilsheet.calculate(log.stem if log.stem in KEYS else "d1556", log, curves=curves)
    assert [weights(result) for result in results] == [{}] * len(results)


def test_the_published_cases_warn_only_of_what_their_sources_did():
    cases = json.loads((DATA / "cases" / "expected.json").read_text())
    warned = {
        name: {
            code
            for result in soilsheet.calculate(case["form"], DATA / "cases" / f"{name}.csv")
            for code in weights(result)
        }
        for name, case in cases.items()
    }
    assert {name: codes for name, codes in warned.items() if codes} == {"sand-calibration": {"too-few-trials"}}


@pytest.mark.parametrize(
    "sound",
    [
        {"dry_density": 1680, "water_content": 21.5, "specific_gravity": 2.7, "max_dry_density": 1700},
        {"dry_density": 1680, "water_content": 21.5, "max_dry_density": 1700},
        {"dry_density": 1650, "water_content": 0.9, "max_dry_density": 1700, "optimum_water_content": 12},
    ],
    ids=["clay at 96 % saturation", "the same with no gravity", "dry sand"],
)
def test_real_soils_near_the_limits_are_quiet(sound):
    result = one("tex115-nuclear", sound, required_compaction=95)
    assert (result["verdict"], weights(result)) == (["PASS"], {})


@pytest.mark.parametrize(
    ("maximum", "weight", "plain", "confirmed"),
    [
        (1.80, None, "PASS", "PASS"),
        (1.75, "departure", "PASS", "PASS"),
        (1.65, "doubt", None, "PASS"),
        (1.4, "impossible", None, None),
    ],
)
def test_the_verdict_follows_the_weight(maximum, weight, plain, confirmed):
    result = one(max_dry_density=maximum)
    assert (weights(result).get("compaction-suspect"), result["verdict"]) == (weight, plain)
    assert one(max_dry_density=maximum, confirmed_by="QA")["verdict"] == confirmed


def test_a_confirmed_doubt_is_still_shown_with_who_confirmed_it(tmp_path):
    (path,) = soilsheet.fill("d1556", SOUND | {"max_dry_density": 1.65, "confirmed_by": "QA"}, tmp_path, "si").files
    soilsheet.register(path, tmp_path / "register.csv")
    for text in (
        named(path, "notes").value,
        named(path, "status").value,
        (tmp_path / "register.csv").read_text("utf-8"),
    ):
        assert ("Compaction is 114.1 %" in text, "confirmed by QA" in text) == (True, True)


@pytest.mark.parametrize(
    "nobody", ["-", "N/A", "none", " No ", "0", "pending", "Not yet", "to be confirmed", "None.", "TBA"]
)
def test_a_word_for_nobody_confirms_nothing(nobody):
    assert one(max_dry_density=1.65, confirmed_by=nobody)["verdict"] is None


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"required_compaction": 98, "water_below_optimum": 2}, "FAIL"),
        ({"required_compaction": 98, "water_below_optimum": -2, "water_above_optimum": 2} | CURVE, "FAIL"),
        ({"water_below_optimum": -2, "water_above_optimum": 2} | CURVE, None),
        ({"water_below_optimum": 9.6, "water_above_optimum": 13.6} | CURVE, None),
        ({"water_below_optimum": 0.02, "water_above_optimum": 0.02} | CURVE, None),
        ({"water_below_optimum": 2, "optimum_water_content": 0.116}, None),
        ({"required_compaction": 102, "max_compaction": 95}, None),
        ({"required_compaction": None, "water_below_optimum": 2} | CURVE, None),
        ({"water_below_optimum": -1, "water_above_optimum": 4, "optimum_water_content": 9}, "PASS"),
    ],
)
def test_only_a_limit_that_is_itself_in_doubt_fails_nothing(changes, verdict):
    assert one(**changes)["verdict"] == verdict


def test_a_test_with_no_verdict_closes_no_failure(tmp_path):
    soilsheet.fill("tex115-sand-cone", FAULTS / "retest-closes-failure.csv", tmp_path)
    assert [entry.status for entry in soilsheet.register(tmp_path).tests] == ["Failed, open", "No verdict"]


@pytest.mark.parametrize("form", ["d1556", "d5030-a", "d4564", "tex115-nuclear"])
def test_a_specified_dry_density(form):
    readings = {"d1556": slips.CONE, "d5030-a": slips.PIT, "d4564": slips.SLEEVE, "tex115-nuclear": slips.GAUGE}[form]
    density = each_trial(one(form, slips.WATER | readings)["dry_density"])[0]
    judged = [one(form, slips.WATER | readings, required_dry_density=density * share) for share in (0.99, 1.01, 0.7)]
    assert verdicts(judged) == ["PASS", "FAIL", "none"]


@pytest.mark.parametrize("form", ["d1556", "tex115-sand-cone", "d5030-a", "tex115-nuclear"])
def test_oversize_either_way_round(form):
    readings = {"d5030-a": slips.PIT, "tex115-nuclear": slips.GAUGE}.get(form, slips.CONE) | slips.WATER
    base = readings | slips.BARE | slips.STONES | CURVE
    usual, other = (one(form, base, oversize_correction=way) for way in (None, "field density"))
    dry = each_trial(usual["dry_density"])[0]
    dry /= 1000 if dry > 10 else 1
    assert each_trial(usual["compaction"])[0] == pytest.approx(dry * (0.12 / 2.65 + 0.88 / 1.945) * 100)
    assert each_trial(other["compaction"])[0] == pytest.approx(0.88 / (1 / dry - 0.12 / 2.65) / 1.945 * 100)
    assert each_trial(other["compared_water"])[0] == pytest.approx((10.6 - 0.12 * 1.5) / 0.88)
    said = [" ".join(finding.message for finding in result.findings) for result in (usual, other)]
    assert [("Maximum corrected" in text, "Field density corrected" in text) for text in said] == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize("none", [{"oversize_percent": 0}, {"oversize_mass": 0}])
def test_no_oversize_needs_nothing_more(none):
    assert one(**none)["compaction"] == one()["compaction"]


def test_a_blank_taken_as_none_is_stated():
    said = [finding.message for finding in one(container_mass=None).findings if finding.code == "blank-taken-as-none"]
    assert said == ["row 1: Left blank, and taken as none: container, oversize."]


@pytest.mark.parametrize(
    ("form", "readings"),
    [
        ("d4564", slips.SLEEVE | slips.INDEX),
        (
            "d5030-a",
            slips.PIT | slips.WATER | slips.BARE | {"wet_mass_2": None, "container_mass_2": None, "wet_mass": "675 kg"},
        ),
    ],
)
def test_a_blank_container_among_weighed_ones_gets_no_pass(form, readings):
    lighter = {"wet_mass": "22.5 lb" if form == "d4564" else "660 kg"}
    rows = [readings, readings | lighter | {"container_mass": None}, readings | lighter | {"container_mass": "0 kg"}]
    assert verdicts(soilsheet.calculate(form, rows, "si")) == ["PASS", "none", "PASS"]


@pytest.mark.parametrize("name", ["Nott", "Pendleton", "N. O."])
def test_a_name_that_starts_like_nobody_confirms(name):
    assert one(max_dry_density=1.65, confirmed_by=name)["verdict"] == "PASS"


@pytest.mark.parametrize(
    ("form", "companion"),
    [
        ("d1556", {"oversize_specific_gravity": 2.65}),
        ("d5030-a", {"mortar_density": 2.1}),
        ("d5030-a", {"outsize_specific_gravity": 2.6}),
    ],
)
def test_a_blank_amount_is_not_none_when_its_companion_is_typed(form, companion):
    base = (slips.CONE if form == "d1556" else slips.PIT) | slips.WATER | slips.BARE
    amount = f"{next(iter(companion)).partition('_')[0]}_mass"
    assert verdicts(one(form, base, **more) for more in ({}, companion, companion | {amount: 0})) == [
        "PASS",
        "none",
        "PASS",
    ]


@pytest.mark.parametrize(
    ("failure", "retest"),
    [
        (
            {"required_compaction": 100},
            {"max_dry_density": None, "required_compaction": None, "water_below_optimum": 2},
        ),
        ({"water_below_optimum": 0.5}, {}),
    ],
    ids=["density", "water"],
)
def test_a_retest_closes_only_what_it_was_judged_on(failure, retest, tmp_path):
    rows = [SOUND | CURVE | failure | {"test_id": "F"}, SOUND | CURVE | retest | {"test_id": "R", "retest_of": "F"}]
    soilsheet.fill("d1556", rows, tmp_path, "si")
    failed, passed = soilsheet.register(tmp_path).tests
    assert (failed.status, passed.status, "was not judged on" in failed.remarks[0]) == ("Failed, open", "Passed", True)


@pytest.mark.parametrize("key", KEYS)
def test_every_forms_fields_can_be_listed(key, run):
    status, out, _ = run("forms", key, "--json")
    assert (status, "laboratory" in [field["name"] for field in json.loads(out)["fields"]]) == (0, True)

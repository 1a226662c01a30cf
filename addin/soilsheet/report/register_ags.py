"""The register as AGS 4.1.1: groups IDEN and RELD."""

import logging
import re
import tempfile
import unicodedata
from collections.abc import Mapping
from datetime import date
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from soilsheet import __version__
from soilsheet.errors import SoilsheetError
from soilsheet.forms import all_forms
from soilsheet.report.entries import Entry
from soilsheet.report.register import Register
from soilsheet.standards.rounding import to_places

_Row = dict[str, Any]

_SAMPLE = {"LOCA_ID": "ID", "SAMP_TOP": "2DP m", "SAMP_REF": "X", "SAMP_TYPE": "PA", "SAMP_ID": "ID"}
# Each heading's type and unit, in the dictionary's order.
_GROUPS = {
    "PROJ": {"PROJ_ID": "ID"},
    "TRAN": {
        "TRAN_ISNO": "X",
        "TRAN_DATE": "DT yyyy-mm-dd",
        "TRAN_PROD": "X",
        "TRAN_STAT": "X",
        "TRAN_AGS": "X",
        "TRAN_RECV": "X",
        "TRAN_DLIM": "X",
        "TRAN_RCON": "X",
    },
    "UNIT": {"UNIT_UNIT": "X", "UNIT_DESC": "X"},
    "TYPE": {"TYPE_TYPE": "X", "TYPE_DESC": "X"},
    "ABBR": {"ABBR_HDNG": "X", "ABBR_CODE": "X", "ABBR_DESC": "X"},
    "LOCA": {"LOCA_ID": "ID"},
    "SAMP": _SAMPLE,
    "IDEN": {
        "LOCA_ID": "ID",
        "IDEN_DPTH": "2DP m",
        "IDEN_TESN": "X",
        "IDEN_DATE": "DT yyyy-mm-dd",
        "IDEN_TYPE": "PA",
        "IDEN_IDEN": "2DP Mg/m3",
        "IDEN_MC": "X %",
        "IDEN_REM": "X",
        "IDEN_METH": "X",
    },
    "RELD": _SAMPLE
    | {
        "SPEC_REF": "X",
        "SPEC_DPTH": "2DP m",
        "RELD_DMAX": "2DP Mg/m3",
        "RELD_DMIN": "2DP Mg/m3",
        "RELD_REM": "X",
        "RELD_METH": "X",
    },
}
_UNITS = {"m": "metre", "Mg/m3": "megagrams per cubic metre", "%": "percent", "yyyy-mm-dd": "year, month and day"}
_TYPES = {
    "ID": "Unique identifier",
    "X": "Text",
    "DT": "Date",
    "PA": "Text listed in ABBR",
    "2DP": "Value to 2 decimal places",
}
_METHODS = {
    "Sand cone": "SAND",
    "Nuclear gauge": "NUCLEAR",
    "Water replacement": "WATER",
    "Sleeve": "SLEEVE",
    "Volumeter": "BALLOON",
    "Drive cylinder": "CORE",
}
_OPTIONS = ("project", "producer", "recipient", "status")
_SILENCE = logging.NullHandler()


def register_ags(register: Register, options: Mapping[str, str]) -> bytes:
    """Adds to the register's cautions whatever had to be left empty or respelled."""
    try:
        import pandas
        from python_ags4 import AGS4
    except ImportError:
        raise SoilsheetError(
            'AGS output needs python-ags4. In the soilsheet folder, run: pip install ".[ags]"'
        ) from None
    # With no handler, Python would print the checker's remarks on optional groups.
    logging.getLogger("python_ags4").addHandler(_SILENCE)
    if unknown := options.keys() - set(_OPTIONS):
        raise SoilsheetError(f"{', '.join(unknown)} is not an AGS option; they are {', '.join(_OPTIONS)}")
    tables, headings = {}, {}
    for group, rows in _rows(register, options).items():
        if rows:
            kinds = {heading: [*spec.split(), ""] for heading, spec in _GROUPS[group].items()}
            headings[group] = ["HEADING", *kinds]
            lines = [["UNIT", *(kind[1] for kind in kinds.values())], ["TYPE", *(kind[0] for kind in kinds.values())]]
            lines += [["DATA", *(_text(row.get(heading), register) for heading in kinds)] for row in rows]
            tables[group] = pandas.DataFrame(lines, columns=headings[group])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "register.ags")
        AGS4.dataframe_to_AGS4(tables, headings, str(path))
        broken = {
            rule: found for rule, found in AGS4.check_file(str(path)).items() if rule.startswith("AGS Format Rule")
        }
        for rule, found in broken.items():
            raise SoilsheetError(f"the tests do not make a valid AGS file. {rule}: {found[0]['desc']}")
        return path.read_bytes()


def is_our_ags(old: bytes, new: bytes) -> bool:
    """Ours describe their units in these words, and have no group but these."""
    groups = {group.decode() for group in re.findall(rb'"GROUP","(\w+)"', old, re.ASCII)}
    return _UNITS["yyyy-mm-dd"].encode() in old and groups <= _GROUPS.keys()


def _text(value: Any, register: Register) -> str:
    if isinstance(value, float):
        return f"{to_places(value, 2):f}"
    text = " ".join(str("" if value is None else value).split())
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = "".join(c for c in plain if c.isprintable()).encode("ascii", "replace").decode()
    # The library would take two quote marks in a row for one that is already escaped.
    plain = re.sub('"{2,}', '"', plain).strip()
    caution = f"AGS text is plain ASCII, so {text!r} was written as {plain!r}"
    if plain != text and caution not in register.cautions:
        register.cautions.append(caution)
    return plain


@cache
def _standard_abbreviations() -> dict[tuple[str, str], str]:
    """By heading and code, from the AGS dictionary that comes with the library."""
    from python_ags4 import AGS4

    listed = AGS4.AGS4_to_dict(str(files("python_ags4") / "Standard_dictionary_v4_1_1.ags"))[0]["ABBR"]
    return dict(zip(zip(listed["ABBR_HDNG"], listed["ABBR_CODE"]), listed["ABBR_DESC"]))


def _abbreviations(iden: list[_Row], reld: list[_Row]) -> list[_Row]:
    methods = {("IDEN_TYPE", code): method for method, code in _METHODS.items()}
    used = {("IDEN_TYPE", row["IDEN_TYPE"]) for row in iden if row["IDEN_TYPE"]}
    used |= {("SAMP_TYPE", code) for row in reld for code in (row["SAMP_TYPE"] or "").split("+") if code}
    described = methods | _standard_abbreviations()
    # The format wants this group wherever a heading could use it, and no group may be empty.
    return [
        dict(zip(_GROUPS["ABBR"], (*code, described.get(code, f"Sample type {code[1]}"))))
        for code in sorted(used or {("IDEN_TYPE", "SAND")})
    ]


def _rows(register: Register, options: Mapping[str, str]) -> dict[str, list[_Row]]:
    in_place = [entry for entry in register.tests if entry.test.result.form != "d4254-relative"]
    indexed = [entry for entry in register.laboratory if entry.measure("min_index_density", "Mg/m3")]
    _require_keys([*in_place, *indexed], register)
    projects = {entry["project"] for entry in (*in_place, *indexed)} - {None}
    if "project" not in options and len(projects) != 1:
        found = f"the tests name {len(projects)} projects" if projects else "no test names its project"
        raise SoilsheetError(f"an AGS file needs one PROJ_ID, and {found}. Give it with --ags project=ID")
    iden, reld = list(map(_iden, in_place)), list(map(_reld, indexed))
    for rows, keys in ((iden, ("LOCA_ID", "IDEN_DPTH", "IDEN_TESN")), (reld, (*_SAMPLE, "SPEC_REF"))):
        seen: dict[tuple[object, ...], Path] = {}
        for row in rows:
            if (key := tuple(row[name] for name in keys)) in seen:
                raise SoilsheetError(
                    f"{row['file']} and {seen[key]} have the same location, depth and test_id, "
                    "which AGS does not allow. Give each test its own id"
                )
            seen[key] = row["file"]
    return {
        "PROJ": [{"PROJ_ID": options.get("project") or projects.pop()}],
        "TRAN": [
            {
                "TRAN_ISNO": "1",
                "TRAN_DATE": date.today(),
                "TRAN_PROD": options.get("producer", f"soilsheet {__version__}"),
                "TRAN_STAT": options.get("status", "Not stated"),
                "TRAN_AGS": "4.1.1",
                "TRAN_RECV": options.get("recipient", "Not stated"),
                "TRAN_DLIM": "|",
                "TRAN_RCON": "+",
            }
        ],
        "UNIT": [dict(zip(_GROUPS["UNIT"], unit)) for unit in _UNITS.items()],
        "TYPE": [dict(zip(_GROUPS["TYPE"], kind)) for kind in _TYPES.items()],
        "ABBR": _abbreviations(iden, reld),
        "LOCA": [{"LOCA_ID": place} for place in dict.fromkeys(row["LOCA_ID"] for row in (*iden, *reld))],
        "SAMP": list({tuple(row.get(name) for name in _SAMPLE): row for row in reld}.values()),
        "IDEN": iden,
        "RELD": reld,
    }


def _require_keys(entries: list[Entry], register: Register) -> None:
    if not entries:
        raise SoilsheetError("there are no tests to write")
    lacking = [
        f"{entry.file} ({entry.id or 'no id'}) has no {name}"
        for entry in entries
        for name, value in (("location (LOCA_ID)", entry["location"]), ("test_id", entry.id))
        if not value
    ]
    if lacking:
        more = f"; and {len(lacking) - 5} more" if len(lacking) > 5 else ""
        raise SoilsheetError(
            f"AGS keys every test by its location and id, and none is invented: {'; '.join(lacking[:5])}{more}. "
            "Fill them in and run this again"
        )
    if depthless := [entry.id or "" for entry in entries if entry["test_depth"] is None]:
        register.cautions.append(
            f"{len(depthless)} tests have no test_depth ({', '.join(depthless[:5])}), so that key "
            "field (IDEN_DPTH, SAMP_TOP) is empty for them"
        )


def _iden(entry: Entry) -> _Row:
    form = all_forms().get(entry.test.result.form or "")
    water, dry = entry["water_content"], entry.measure("dry_density", "Mg/m3")
    figures = {
        "Dry density {} Mg/m3": dry and to_places(dry, 2),
        "compaction {} %": entry["compaction"] and to_places(entry["compaction"], 1),
    }
    return {
        "file": entry.file,
        "LOCA_ID": entry["location"],
        "IDEN_DPTH": entry.measure("test_depth", "m"),
        "IDEN_TESN": entry.id,
        "IDEN_DATE": entry["date"],
        "IDEN_TYPE": _METHODS[form.method] if form else None,
        "IDEN_IDEN": entry.measure("wet_density", "Mg/m3"),
        "IDEN_MC": None if water is None else to_places(water, 1),
        "IDEN_REM": "; ".join([*(text.format(value) for text, value in figures.items() if value), entry.status]),
        "IDEN_METH": form and form.standard.edition,
    }


def _reld(entry: Entry) -> _Row:
    relative = entry["relative_density"]
    return {
        "file": entry.file,
        "LOCA_ID": entry["location"],
        "SAMP_TOP": entry.measure("test_depth", "m"),
        "SAMP_REF": entry["sample_id"],
        "SAMP_TYPE": entry["sample_type"],
        "SAMP_ID": None,
        "SPEC_REF": entry.id,
        "RELD_DMAX": entry.measure("max_index_density", "Mg/m3"),
        "RELD_DMIN": entry.measure("min_index_density", "Mg/m3"),
        "RELD_REM": None if relative is None else f"Relative density {to_places(relative, 1)} %",
        "RELD_METH": all_forms()["d4254"].standard.edition,
    }

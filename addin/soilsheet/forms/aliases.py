"""The forms' names as people say them."""

import re

_SAID = {
    "d1556": ("sand cone", "sand replacement"),
    "d1556-calibration": ("sand calibration", "sand cone calibration", "cone calibration"),
    "d1556-daily": ("sand cone daily", "daily sand cone"),
    "d4254": ("minimum density", "minimum index density", "index density"),
    "d4254-mold": ("mold calibration",),
    "d4254-relative": ("relative density",),
    "d4564": ("sleeve",),
    "d4564-calibration": ("sleeve calibration",),
    "d4564-summary": ("sleeve summary",),
    "d5030-a": ("water replacement", "water replacement a", "test pit"),
    "d5030-b": ("water replacement b",),
    "drive-cylinder": ("core cutter", "ring", "d2937"),
    "proctor": ("moisture density", "compaction curve", "d698", "d1557"),
    "tex115-nuclear": ("nuclear", "nuclear gauge", "gauge"),
    "tex115-volumeter": ("volumeter", "balloon", "rubber balloon"),
}


def bare(name: str) -> str:
    """ASTM D-1556 as d1556, and Tex-115-E nuclear as tex115nuclear."""
    return re.sub(r"^(astm|txdot)|(?<=tex115)e", "", re.sub(r"[\W_]", "", name.lower()))


ALIASES = {bare(said): key for key, names in _SAID.items() for said in names}


def also_called(key: str) -> str:
    return _SAID.get(key, ("",))[0].replace(" ", "-")

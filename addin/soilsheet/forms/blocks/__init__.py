"""Blocks of lines that several forms share."""

from soilsheet.forms.blocks.acceptance import Judged, judgement
from soilsheet.forms.blocks.identification import (
    CURVE,
    CURVE_AND_LOT,
    LAB_METHOD,
    LOT,
    SOIL,
    WATER_METHOD,
    header,
    max_particle_size,
    place,
)
from soilsheet.forms.blocks.readings import (
    calibration_age,
    container,
    container_mass,
    routes_agree,
    routes_agree_percent,
    water_content,
    water_routes_agree,
)

__all__ = [
    "CURVE",
    "CURVE_AND_LOT",
    "LAB_METHOD",
    "LOT",
    "SOIL",
    "WATER_METHOD",
    "Judged",
    "calibration_age",
    "container",
    "container_mass",
    "header",
    "judgement",
    "max_particle_size",
    "place",
    "routes_agree",
    "routes_agree_percent",
    "water_content",
    "water_routes_agree",
]

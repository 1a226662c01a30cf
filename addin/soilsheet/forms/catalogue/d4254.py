"""What the forms of ASTM D4254 share."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.kinds import (
    MEGAGRAMS_PER_M3,
    POUND,
    SI_LABORATORY,
    US,
    Const,
    Units,
)
from soilsheet.forms.lines import (
    Input,
)

_SI = replace(SI_LABORATORY, density=MEGAGRAMS_PER_M3, water_density=Const(1, "Mg/m**3"))
_US = replace(US, mass=POUND.shown(3), water_density=Const(62.428, "lb/ft**3"))
MOLD = Input("apparatus_id", "Mold no.")


def units_of(system: str) -> Units:
    return _SI if system == "si" else _US


def sample(units: Units) -> tuple[Input, ...]:
    return (*blocks.place(units), Input("sample_id", "Sample no."), Input("sample_type", "Sample type"))

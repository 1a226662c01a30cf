"""ASTM D1556-07: the sand cone."""

from soilsheet.standards.citation import D1556, TEX115, Clause
from soilsheet.standards.equation import EquationGroup, Positive, System, is_si, require
from soilsheet.standards.tables import ParticleSize, SizeTable

equation = EquationGroup("SOIL_D1556_")

_TABLE_1_SI = SizeTable((12.7, 25.4, 38), (1415.0, 2125.0, 2830.0))
_TABLE_1_US = SizeTable((0.5, 1, 1.5), (0.05, 0.075, 0.1))


@equation(
    cite=(Clause(D1556, "8.2", "1"), Clause(TEX115, "15.1")),
    excel="({sand_used}-{cone_sand})/{sand_density}",
    valid="{sand_used}>{cone_sand}",
    refusal="the sand used would not even fill the cone",
    example=((4212, 1414, 1.25), 2238.4),
)
def hole_volume(sand_used: Positive, cone_sand: Positive, sand_density: Positive) -> float:
    """Volume of the test hole, from the sand that filled it. Any consistent units.

    sand_used: Sand that filled the hole, the cone and the base plate.
    cone_sand: Sand that fills the cone and the base plate.
    sand_density: Bulk density of the sand.
    """
    require(sand_used > cone_sand, "the sand used would not even fill the cone")
    return (sand_used - cone_sand) / sand_density


@equation(
    cite=Clause(D1556, "Table 1"),
    excel={"si": _TABLE_1_SI.twin, "us": _TABLE_1_US.twin},
    words="by {max_particle_size}",
    units={"si": ("mm", "cm3"), "us": ("in", "ft3")},
    example=((19, "SI"), 2125),
)
def min_hole_volume(max_particle_size: ParticleSize, units: System) -> float | None:
    """Smallest test hole for a particle size: cm3 (SI) or ft3 (US). Blank beyond the table."""
    return (_TABLE_1_SI if is_si(units) else _TABLE_1_US).lookup(max_particle_size)


@equation(
    cite=(Clause(D1556, "6.2"), Clause(TEX115, "10.1.1")),
    excel="{size_60}/{size_10}",
    valid="{size_60}>={size_10}",
    refusal="D60 is smaller than D10",
    example=((0.9, 0.5), 1.8),
)
def uniformity(size_60: Positive, size_10: Positive) -> float:
    """Uniformity coefficient of the sand, D60 / D10.

    size_60: Size that 60 % passes.
    size_10: Size that 10 % passes, in the same unit.
    """
    require(size_60 >= size_10, "D60 is smaller than D10")
    return size_60 / size_10

"""ASTM D5030/D5030M-13a: water replacement in a test pit."""

import math
from typing import Annotated, Any

from soilsheet.standards.checks import status, status_twin, within, within_twin
from soilsheet.standards.citation import D5030, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Parameter,
    Positive,
    PositiveSeries,
    Series,
    SpecificGravity,
    System,
    Text,
    WaterDensity,
    given,
    is_si,
    require,
)
from soilsheet.standards.soil import Divisor
from soilsheet.standards.tables import ParticleSize, SizeTable

equation = EquationGroup("SOIL_D5030_")

PitType = Annotated[str, Parameter(text=True, help='Pit type of Fig. A1.1: "A", "B" or "C".')]
Diameter = Annotated[float, Parameter(floor=">0", help="Diameter of the pit at the top.")]
Depth = Annotated[float, Parameter(floor=">0", help="Depth of the pit, in the same unit.")]


@equation(
    cite=(Clause(D5030, "14.1", "1"), Clause(D5030, "14.2", "2"), Clause(D5030, "10.5")),
    excel="SUM({before})-SUM({after})",
    blank="COUNT({before})<>COUNT({after})",
    valid="SUM({before})>SUM({after})",
    refusal="the mass after is not less than the mass before",
    words="Σ{before} − Σ{after}",
    example=(([200, 180], [20, 45]), 315),
)
def water_used(before: PositiveSeries, after: Series) -> float | None:
    """Mass of water poured from one or more containers. Blank until each has been weighed both times.

    before: Containers with water, before pouring.
    after: The same containers afterwards.
    """
    full, emptied = given(before), given(after)
    if len(full) != len(emptied):
        return None
    require(sum(full) > sum(emptied), "the mass after is not less than the mass before")
    return sum(full) - sum(emptied)


@equation(
    cite=(Clause(D5030, "14.7", "11"), Clause(D5030, "10.5")),
    excel="SUM({weighings})-SUM({containers})",
    blank="COUNT({containers})>COUNT({weighings})",
    valid="SUM({weighings})>SUM({containers})",
    refusal="the containers are as heavy as the containers with their contents",
    words="Σ{weighings} − Σ{containers}",
    example=(([260, 256.5], [10, 10]), 496.5),
)
def material_mass(weighings: PositiveSeries, containers: Series | None = None) -> float | None:
    """Mass of material over one or more weighings. Blank while a container has no weighing.

    weighings: Material with its containers.
    containers: The empty containers; blank means that there are none.
    """
    loads, tares = given(weighings), given(containers)
    if len(tares) > len(loads):
        return None
    require(sum(loads) > sum(tares), "the containers are as heavy as the containers with their contents, or heavier")
    return sum(loads) - sum(tares)


@equation(
    cite=(Clause(D5030, "15.1", "15"), Clause(D5030, "15.8", "24")),
    excel="SUM({weighings})-SUM({containers})",
    blank="COUNT({containers})<>COUNT({weighings})",
    valid="SUM({weighings})>SUM({containers})",
    refusal="the containers are as heavy as the containers with their contents",
    words="Σ{weighings} − Σ{containers}",
    example=(([70, 68], [4, 4]), 130),
)
def tared_mass(weighings: PositiveSeries, containers: Series) -> float | None:
    """Wet or dry mass of oversize over one or more weighings. Blank until each has its container.

    weighings: Oversize with its containers.
    containers: The empty containers; 0 where there is none.
    """
    return material_mass(weighings, containers) if len(given(weighings)) == len(given(containers)) else None


@equation(
    cite=(Clause(D5030, "14.4"), Clause(D5030, "12.11.2.6")),
    excel='IF({at_temperature}="",{customary},{at_temperature})',
    words="{at_temperature}, else {customary}",
    example=((500, 62.43, 62.3), 62.3),
)
def pit_water_density(water_mass: Positive, customary: WaterDensity, at_temperature: Positive | None = None) -> float:
    """Density to use for weighed water: at its temperature if that was taken.

    water_mass: The water weighed; the result is blank without it.
    at_temperature: From SOIL_WATER_DENSITY, if the temperature was taken.
    """
    return customary if at_temperature is None else at_temperature


@equation(
    cite=Clause(D5030, "12.11.3"),
    excel="{last_reading}-{first_reading}",
    valid="{last_reading}>{first_reading}",
    refusal="the meter's second reading is not above its first",
    example=((1204.5, 1301), 96.5),
)
def meter_water(first_reading: NonNegative, last_reading: NonNegative) -> float:
    """Volume of water that passed through a meter.

    first_reading: The meter before the filling.
    last_reading: The meter after it.
    """
    require(last_reading > first_reading, "the meter's second reading is not above its first")
    return last_reading - first_reading


@equation(
    cite=(Clause(D5030, "14.3", "3"), Clause(D5030, "14.4")),
    excel="{template_and_pit}-{template}",
    valid="{template_and_pit}>{template}",
    refusal="the template and pit took no more water than the template alone",
    example=((315, 57), 258),
)
def pit_water(template_and_pit: Positive, template: NonNegative) -> float:
    """Water in the pit alone, by mass or by volume.

    template_and_pit: Water that filled the template and the pit.
    template: Water that filled the template before digging.
    """
    require(template_and_pit > template, "the template and pit together took no more water than the template alone")
    return template_and_pit - template


@equation(
    cite=Clause(D5030, "14.6", "9, 10"),
    excel="{water_volume}+N({mortar_volume})",
    blank='AND(N({mortar_mass})>0,{mortar_volume}="")',
    words="{water_volume} + {mortar_volume}",
    example=((0.258, 0.02), 0.278),
)
def pit_volume(
    water_volume: Positive, mortar_volume: NonNegative | None = None, mortar_mass: NonNegative | None = None
) -> float | None:
    """Volume of the pit: the water, and any mortar.

    water_volume: Volume of water in the pit.
    mortar_volume: Volume of mortar, if any was used.
    mortar_mass: If given, the result waits for the mortar's volume.
    """
    if mortar_volume is None:
        return None if mortar_mass else water_volume
    return water_volume + mortar_volume


@equation(
    cite=Clause(D5030, "15.3", "17, 18"),
    excel="{mass}/({specific_gravity}*{water_density})/{divisor}",
    example=((130, 2.6, 1, 1000), 0.05),
)
def particle_volume(
    mass: NonNegative, specific_gravity: SpecificGravity, water_density: WaterDensity, divisor: Divisor = 1
) -> float:
    """Volume of oversize particles.

    mass: Their mass.
    specific_gravity: Bulk specific gravity, at the moisture condition in which they were weighed.
    """
    return mass / (specific_gravity * water_density) / divisor


@equation(cite=Clause(D5030, "15.9", "26"), excel="{control}+{oversize}", example=((340, 128), 468))
def total_dry_mass(control: Positive, oversize: NonNegative) -> float:
    """Dry mass of the whole sample.

    control: Dry mass of the control fraction.
    oversize: Dry mass of the oversize particles.
    """
    return control + oversize


# Annex A1. The SI figures are those of Table A1.3, not conversions.
_SIZES = {"si": (75, 125, 200, 300, 450), "us": (3, 5, 8, 12, 18)}
_VOLUMES = {"si": (0.03, 0.06, 0.23, 0.76, 2.55), "us": (1, 2, 8, 27, 90)}
_DEPTHS = {"si": (450, 300, 600, 600, 900), "us": (18, 12, 24, 24, 36)}
_DEPTHS_C = {"si": (250, 300, 450), "us": (10, 12, 18)}
_DIAMETERS_C = {"si": (750, 875, 1350), "us": (30, 35, 54)}
_TEMPLATES = {
    "si": ("600 mm square", "750 mm square", "1.2 m ring", "1.8 m ring", "2.7 m ring"),
    "us": ("24 in square", "30 in square", "4 ft ring", "6 ft ring", "9 ft ring"),
}
_TEMPLATES_C = {
    "si": ("825 mm square", "1000 mm square", "1550 mm ring"),
    "us": ("33 in square", "40 in square", "62 in ring"),
}
_VOLUMES_C = {system: volumes[:3] for system, volumes in _VOLUMES.items()}
_TABLES = (Clause(D5030, "Table A1.1"), Clause(D5030, "Table A1.2"), Clause(D5030, "Table A1.3"))
_KNOWN_TYPE = 'OR({pit_type}="",{pit_type}="A",{pit_type}="B",{pit_type}="C")'


def _annex(size: float, units: str, pit_type: str | None, steep: dict[str, Any], conical: dict[str, Any]) -> Any:
    kind = (pit_type or "A").upper()
    require(kind in ("A", "B", "C"), "the pit type must be A, B or C")
    system = "si" if is_si(units) else "us"
    return SizeTable(_SIZES[system], (conical if kind == "C" else steep)[system]).lookup(size)


def _annex_twin(steep: dict[str, Any], conical: dict[str, Any]) -> dict[str, str]:
    return {
        system: f'IF({{pit_type}}="C",{SizeTable(sizes, conical[system]).twin},{SizeTable(sizes, steep[system]).twin})'
        for system, sizes in _SIZES.items()
    }


@equation(
    cite=_TABLES,
    excel=_annex_twin(_VOLUMES, _VOLUMES_C),
    valid=_KNOWN_TYPE,
    words="by {max_particle_size}",
    units={"si": ("mm", "m3"), "us": ("in", "ft3")},
    example=((12, "US", "B"), 27),
)
def min_volume(max_particle_size: ParticleSize, units: System, pit_type: PitType | None = None) -> Any:
    """Smallest pit for a particle size: m3 (SI) or ft3 (US). Blank beyond the table."""
    return _annex(max_particle_size, units, pit_type, _VOLUMES, _VOLUMES_C)


@equation(
    cite=_TABLES,
    excel=_annex_twin(_DEPTHS, _DEPTHS_C),
    valid=_KNOWN_TYPE,
    words="by {max_particle_size} and {pit_type}",
    units={"si": ("mm", "mm"), "us": ("in", "in")},
    example=((200, "SI", "C"), 450),
)
def min_depth(max_particle_size: ParticleSize, units: System, pit_type: PitType) -> Any:
    """Depth that gives the smallest pit with the suggested template: mm (SI) or in (US). Blank beyond the table."""
    return _annex(max_particle_size, units, pit_type, _DEPTHS, _DEPTHS_C)


@equation(
    cite=_TABLES,
    excel=_annex_twin(_TEMPLATES, _TEMPLATES_C),
    valid=_KNOWN_TYPE,
    words="by {max_particle_size} and {pit_type}",
    units={"si": ("mm", ""), "us": ("in", "")},
    example=((8, "US", "A"), "4 ft ring"),
)
def template(max_particle_size: ParticleSize, units: System, pit_type: PitType) -> Any:
    """Suggested template for a particle size. Blank beyond the table."""
    return _annex(max_particle_size, units, pit_type, _TEMPLATES, _TEMPLATES_C)


@equation(
    cite=_TABLES,
    excel=status_twin('{min_volume}<>""'),
    words="{min_volume} exists for {max_particle_size}",
    example=((24, None), "CHECK"),
)
def check_tabled(max_particle_size: Positive, min_volume: Positive | None = None) -> str:
    """OK if the tables reach this particle size.

    max_particle_size: Largest particle.
    min_volume: From SOIL_D5030_MIN_VOLUME.
    """
    return status(min_volume is not None)


@equation(
    cite=Clause(D5030, "Table A1.2"),
    excel={system: SizeTable(sizes, _DIAMETERS_C[system]).twin for system, sizes in _SIZES.items()},
    example=((5, "US"), 35),
)
def cone_diameter(max_particle_size: ParticleSize, units: System) -> Any:
    """Approximate diameter of a Type C pit: mm (SI) or in (US). Blank beyond the table."""
    return _annex(max_particle_size, units, "C", {}, _DIAMETERS_C)


@equation(
    cite=Clause(D5030, "Fig. A1.1"),
    excel="PI()/12*{depth}*({diameter}^2+{bottom}^2+{diameter}*{bottom})",
    example=((4, 2, 3), 21.991149),
)
def frustum_volume(diameter: Diameter, bottom: NonNegative, depth: Depth) -> float:
    """Volume of a Type A pit, a frustum of a cone. Any one length unit.

    bottom: Diameter of the pit at the bottom.
    """
    top_area, bottom_area = math.pi / 4 * diameter**2, math.pi / 4 * bottom**2
    return depth / 3 * (top_area + bottom_area + math.sqrt(top_area * bottom_area))


@equation(
    cite=Clause(D5030, "Fig. A1.1"), excel="PI()/24*{depth}*(3*{diameter}^2+4*{depth}^2)", example=((8, 3), 89.535391)
)
def segment_volume(diameter: Diameter, depth: Depth) -> float:
    """Volume of a Type B pit, a segment of a sphere. Any one length unit."""
    return math.pi / 24 * depth * (3 * diameter**2 + 4 * depth**2)


@equation(cite=Clause(D5030, "Fig. A1.1"), excel="PI()/12*{diameter}^2*{depth}", example=((2, 3), 3.1415927))
def cone_volume(diameter: Diameter, depth: Depth) -> float:
    """Volume of a Type C pit, a cone. Any one length unit."""
    return math.pi / 12 * diameter**2 * depth


@equation(
    cite=(Clause(D5030, "12.4.1"), Clause(D5030, "12.4.2.2")),
    excel='({pit}+{template})*1.25+{template}*IF({measured_by}="mass",1,1.25)',
    valid='OR({measured_by}="mass",{measured_by}="volume")',
    example=((8, 2, "volume"), 15),
)
def water_to_bring(pit: Positive, template: Positive, measured_by: Text = "volume") -> float:
    """Volume of water to bring for both fillings, with the 25 % reserve.

    pit: Expected volume of the pit.
    template: Volume of the template, in the same unit.
    measured_by: "volume" (the default) or "mass", where the reserve is on the second filling only.
    """
    require(measured_by.lower() in ("mass", "volume"), 'water is measured by "mass" or by "volume"')
    return template + (pit + template) * 1.25 if measured_by.lower() == "mass" else (pit + 2 * template) * 1.25


@equation(
    cite=Clause(D5030, "X1.3.3"),
    excel=status_twin(within_twin("{diameter}/3", "{depth}")),
    words="{depth} ≥ {diameter} / 3",
    example=((54, 17), "CHECK"),
)
def check_depth(diameter: Diameter, depth: Depth) -> str:
    """OK if the pit is at least a third as deep as it is wide."""
    return status(within(diameter / 3, depth))


@equation(
    cite=Clause(D5030, "X1.3.3"),
    excel=status_twin(within_twin("4*{max_particle_size}", "{diameter}")),
    words="{diameter} ≥ 4 × {max_particle_size}",
    example=((32, 8), "OK"),
)
def check_diameter(diameter: Diameter, max_particle_size: Positive) -> str:
    """OK if the pit is at least four of its largest particles wide.

    max_particle_size: Largest particle, in the same unit.
    """
    return status(within(4 * max_particle_size, diameter))


@equation(
    cite=Clause(D5030, "X1.3.3"),
    excel=status_twin(within_twin("50*PI()/6*({max_particle_size}/{divisor})^3", "{pit_volume}")),
    words="{pit_volume} ≥ 50 spheres of size {max_particle_size}",
    example=((27, 12, 12), "OK"),
)
def check_volume(pit_volume: Positive, max_particle_size: Positive, divisor: Divisor = 1) -> str:
    """OK if the pit would hold 50 of its largest particles, taken as spheres.

    pit_volume: Volume of the pit.
    max_particle_size: Largest particle.
    divisor: 12 for in with ft3; 1000 for mm with m3; leave out if the units are consistent.
    """
    return status(within(50 * math.pi / 6 * (max_particle_size / divisor) ** 3, pit_volume))

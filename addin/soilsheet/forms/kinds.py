"""What a line holds: its type, unit, usual decimals and possible range."""

from dataclasses import dataclass, replace
from typing import Literal, TypeVar

T = TypeVar("T")

SYSTEMS = ("si", "us")
# Stands for no bound, where a formula or a validation needs one.
LARGEST = 999_999_999


@dataclass(frozen=True)
class Kind:
    """`low` and `high` bound what can be typed; they catch slips of unit and sign, not unusual soils.

    `usual` is the range outside which a typed figure is queried.
    `choices` binds a line of type choice, and only suggests for text.
    """

    type: Literal["number", "text", "date", "choice"] = "number"
    unit: str = ""
    places: int | None = None
    low: float | None = None
    high: float | None = None
    choices: tuple[str | float, ...] = ()
    usual: tuple[float, float] | None = None

    def shown(self, places: int) -> "Kind":
        return replace(self, places=places)

    @property
    def limits(self) -> str:
        unit = f" {self.unit}" if self.unit else ""
        if self.high is not None:
            return f"from {self.low:g} to {self.high:g}{unit}"
        return "" if self.low is None else f"{self.low:g}{unit} or more"

    def allows(self, value: float) -> bool:
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)


@dataclass(frozen=True)
class Const:
    """A constant in a line's formula. The unit is in pint's spelling, and only the tests read it."""

    value: float | str | None
    unit: str = ""


NOTHING = Const(None)


def amount(unit: str, places: int) -> Kind:
    return Kind(unit=unit, places=places, low=0)


def choice(*choices: str | float) -> Kind:
    return Kind("choice", choices=choices)


def suggestions(*choices: str) -> Kind:
    return Kind("text", choices=choices)


TEXT = Kind("text")
DATE = Kind("date")
YES_NO = choice("yes", "no")
COUNT = amount("", 0)
RATIO = amount("", 3)
GRAVITY = Kind(places=2, low=1, high=6, usual=(2, 3.3))
PERCENT = Kind(unit="%", places=1, low=0, high=100)
WATER = Kind(unit="%", places=1, low=0, high=1000, usual=(0.5, 60))
COMPACTION = Kind(unit="%", places=1, low=50, high=120)
RELATIVE = Kind(unit="%", places=1, low=2, high=100)
POINTS = Kind(unit="%", places=1, low=-20, high=20, usual=(0, 8))
SIGNED_PERCENT = Kind(unit="%", places=1)
AS_ROUNDED = Kind(unit="%")

GRAM, KILOGRAM, POUND = amount("g", 0), amount("kg", 3), amount("lb", 2)
GRAMS_PER_CM3 = Kind(unit="g/cm3", places=3, low=0.1, high=8, usual=(0.8, 2.8))
MEGAGRAMS_PER_M3 = replace(GRAMS_PER_CM3, unit="Mg/m3")
KILOGRAMS_PER_M3 = Kind(unit="kg/m3", places=0, low=100, high=8000, usual=(800, 2800))
POUNDS_PER_FT3 = Kind(unit="lb/ft3", places=1, low=10, high=500, usual=(50, 175))


@dataclass(frozen=True)
class Units:
    """The units that one standard uses in one system."""

    system: str
    mass: Kind
    volume: Kind
    density: Kind
    specimen: Kind
    water_density: Const

    def pick(self, si: T, us: T) -> T:
        return si if self.system == "si" else us

    @property
    def name(self) -> Const:
        return Const(self.system.upper())

    @property
    def size(self) -> Kind:
        return self.pick(amount("mm", 1), amount("in", 2))

    @property
    def temperature(self) -> Kind:
        return self.pick(Kind(unit="°C", places=0, low=0, high=40), Kind(unit="°F", places=0, low=32, high=104))

    @property
    def weight(self) -> Kind:
        return self.pick(amount("kN/m3", 1), amount("lbf/ft3", 0))

    @property
    def gravity(self) -> Const:
        """Turns this density into `weight`."""
        if self.system == "us":
            return Const(1, "lbf/lb")
        return Const(0.009807, "kN/kg") if self.density.unit == "kg/m3" else Const(9.807, "kN/Mg")


US = Units("us", POUND, amount("ft3", 4), POUNDS_PER_FT3, POUND.shown(3), Const(62.43, "lb/ft**3"))
SI_LABORATORY = Units("si", GRAM, amount("cm3", 0), GRAMS_PER_CM3, GRAM.shown(1), Const(1, "g/cm**3"))

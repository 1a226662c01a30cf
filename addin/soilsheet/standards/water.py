"""The density of water at a temperature."""

from typing import Annotated

from soilsheet.standards.citation import D5030, Clause
from soilsheet.standards.equation import EquationGroup, Parameter, System, is_si, require

equation = EquationGroup("SOIL_")

Temperature = Annotated[float, Parameter(help="Temperature of the water: degrees C (SI) or F (US), 0 to 40 C.")]

CELSIUS_TWIN = {"si": "{temperature}", "us": "(({temperature}-32)/1.8)"}


def celsius(temperature: float, units: str) -> float:
    degrees = temperature if is_si(units) else (temperature - 32) / 1.8
    require(0 <= round(degrees, 9) <= 40, "the water must be between 0 and 40 °C (32 and 104 °F)")
    return degrees


def grams_per_millilitre(degrees: float) -> float:
    """Air-free water by the formula of Tanaka et al. (Metrologia 38, 2001), which holds from 0 to 40 C."""
    return 0.99997495 * (1 - (degrees - 3.983035) ** 2 * (degrees + 301.797) / (522528.9 * (degrees + 69.34881)))


def grams_per_millilitre_twin(degrees: str) -> str:
    return f"(0.99997495*(1-({degrees}-3.983035)^2*({degrees}+301.797)/(522528.9*({degrees}+69.34881))))"


LIQUID_TWIN = {"si": "{temperature}>=0,{temperature}<=40", "us": "{temperature}>=32,{temperature}<=104"}


@equation(
    cite=Clause(D5030, "Note 5"),
    excel={
        "si": grams_per_millilitre_twin(CELSIUS_TWIN["si"]),
        "us": grams_per_millilitre_twin(CELSIUS_TWIN["us"]) + "*62.428",
    },
    valid=LIQUID_TWIN,
    words="at {temperature}",
    units={"si": ("°C", "Mg/m3"), "us": ("°F", "lb/ft3")},
    example=((20, "SI"), 0.9982067),
)
def water_density(temperature: Temperature, units: System) -> float:
    """Density of water at a temperature: Mg/m3 (SI) or lb/ft3 (US)."""
    return grams_per_millilitre(celsius(temperature, units)) * (1 if is_si(units) else 62.428)

"""Judge each stated result of one test from the sheet's own preceding figures."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import islice, product
from typing import Literal

from soilsheet.auditor.diagnose.blanks import blanks_as_zero, is_needed
from soilsheet.auditor.layout import Reading, Test
from soilsheet.auditor.mistakes import MISTAKES, Mistake
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, holds
from soilsheet.auditor.relations import READINGS, RELATIONS, WATER, ZERO, Relation
from soilsheet.intake.units import Unit, convert, known_unit
from soilsheet.standards import soil, water
from soilsheet.standards.equation import Impossible

BASE_UNITS = {
    "mass": "g",
    "volume": "cm3",
    "density": "g/cm3",
    "length": "cm",
    "mass per length": "g/cm",
    "percent": "%",
}
FRACTION = Unit("fraction", "percent", "", "dimensionless")
# What a figure with no unit may be in. One is assumed so that the arithmetic can be checked, and is never reported.
USUAL_UNITS = {
    "mass": ("g", "lb", "kg"),
    "volume": ("cm3", "ft3", "m3", "L"),
    "density": ("g/cm3", "lb/ft3", "kg/m3", "kN/m3"),
    "length": ("in", "mm", "cm"),
    "mass per length": ("lb/in", "g/mm"),
    "percent": ("%",),
}
# 62.3 for 62.43, 9.8 for 9.807, 454 for 453.6: sheets that convert units use constants this far apart.
CUSTOMARY = 0.0022
_COMBINATIONS = 16
_COPY = Relation(soil.either, ("copy",))


@dataclass(slots=True)
class Estimate:
    """In base units. `value` is as the sheet has it, good to ± `slack`; `true` is recomputed from the readings.

    `faults` are the wrong results that it rests on, and `readings` the cells.
    """

    value: float
    slack: float
    true: float
    readings: tuple[Reading, ...] = ()
    faults: tuple["Judgement", ...] = ()
    scale: float = 1.0
    stated: bool = False


@dataclass(eq=False, slots=True)
class Judgement:
    name: str
    reading: Reading
    outcome: Literal["right", "wrong", "impossible", "unchecked"]
    relation: Relation | None = None
    operands: Sequence[Estimate] = ()
    expected: float = math.nan
    mistake: Mistake | None = None
    cause: str = ""
    stated: float = math.nan
    blanks: dict[str, str] | None = None

    @property
    def distance(self) -> float:
        """How far out it is: 0 for not at all, 1 for a factor of two or more."""
        return min(1, abs(math.log2(self.stated / self.expected))) if self.stated * self.expected > 0 else 1


@cache
def usual_units(dimension: str) -> tuple[Unit, ...]:
    return (*map(known_unit, USUAL_UNITS.get(dimension, ())), *([FRACTION] if dimension == "percent" else []))


@cache
def scale_of(unit: Unit | None) -> float:
    return convert(1, unit, known_unit(BASE_UNITS[unit.dimension])) if unit and unit.dimension in BASE_UNITS else 1


def stated_unit(reading: Reading) -> Unit | None:
    figure = reading.strip.surface.figures.get(reading.position)
    own = figure.unit if figure and figure.unit and figure.unit.dimension == holds(reading.strip.field) else None
    return own or reading.strip.label.unit


def unit_of(reading: Reading) -> Unit | None:
    return stated_unit(reading) or reading.strip.assumed


@dataclass
class Chain:
    """`rescaled` multiplies a reading whose label has the wrong unit; `trusted` readings are not judged."""

    test: Test
    rescaled: dict[Reading, float] = field(default_factory=dict)
    trusted: frozenset[Reading] = frozenset()
    judgements: list[Judgement] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._readings: dict[str, list[Reading]] = {}
        for reading in self.test.readings:
            if reading.position in reading.strip.surface.figures and holds(reading.strip.field) not in TEXTUAL:
                self._readings.setdefault(reading.strip.field, []).append(reading)
        if "relative_density" in self._readings or "density_index" in self._readings:
            self._readings.setdefault("max_index_density", self._readings.get("max_dry_density", []))
        self._on_sheet, self._reachable = _reach(frozenset(reading.strip.field for reading in self.test.readings))
        self._known: dict[str, list[Estimate]] = {ZERO: [Estimate(0, 0, 0)], WATER: self._water()}
        self._open: set[str] = set()
        for name in list(self._readings):
            self.estimates(name)

    def best(self, name: str) -> Estimate | None:
        """The figure that the test rests on: a corrected one if there is one; none after impossible readings."""
        found = [e for e in self.estimates(name) if all(fault.outcome != "impossible" for fault in e.faults)]
        corrected = [e for e in found if e.stated and e.readings[0].corrected and not e.readings[0].copy]
        return next(iter(corrected or found), None)

    def estimates(self, name: str) -> list[Estimate]:
        if name in self._known or name in self._open or name not in self._reachable:
            return self._known.get(name, [])
        self._open.add(name)
        readings = self._readings.get(name)
        found = self._judged(name, readings) if readings else self._derived(name)
        self._open.discard(name)
        # What could not be derived while something else was being worked out may be derivable afterwards.
        if found or not self._open or name not in RELATIONS:
            self._known[name] = found
        return found

    def _water(self) -> list[Estimate]:
        usual = [Estimate(0.999, 0.0011, 1.0)]
        for reading in self._readings.get("water_temperature", ()):
            degrees, unit = reading.strip.surface.figures[reading.position].value, stated_unit(reading)
            if unit and 0 <= (celsius := convert(degrees, unit, known_unit("°C"))) <= 40:
                at_temperature = Estimate(density := water.grams_per_millilitre(celsius), 0.0001, density)
                # A mold is calibrated at the water's temperature; a pit may use the customary figure instead.
                return [at_temperature] if "water_mass" in self._readings else [at_temperature, *usual]
        return usual

    def scale(self, reading: Reading) -> float:
        name = reading.strip.field
        if name in ("slope", "intercept"):
            # The calibration equation is in the sheet's own units.
            density = self._scale_of("dry_density", "control_dry_density") or 1
            per_depth = self._scale_of("dry_mass_per_depth", "wet_mass_per_depth") or (
                self._scale_of("dry_mass", "soil_mass", "wet_mass") or 1
            ) / (self._scale_of("average_depth", "depth_a") or 1)
            return density / per_depth if name == "slope" else density
        return scale_of(unit_of(reading)) * self.rescaled.get(reading, 1)

    def _scale_of(self, *names: str) -> float | None:
        return next((scale_of(unit_of(r)) for name in names for r in self._readings.get(name, ())), None)

    def _as_stated(self, reading: Reading) -> Estimate:
        figure, scale = reading.strip.surface.figures[reading.position], self.scale(reading)
        # A reading is what it is; a result may have been rounded when it was written down.
        rounded = reading.strip.field in RELATIONS or reading.copy or reading.formula is not None
        slack = 0.5 * 10.0 ** -max(figure.decimals, _decimals_typed(reading)) * scale if rounded else 0
        return Estimate(figure.value * scale, slack, figure.value * scale, (reading,), (), scale, stated=True)

    def _routes(self, name: str, target: Reading | None) -> Iterator[tuple[Relation, tuple[Estimate, ...]]]:
        for relation in RELATIONS.get(name, ()):
            if self._on_sheet.isdisjoint(relation.unless) and self._follows(relation, target):
                choices = []
                for operand in relation.operands:
                    if not (found := self.estimates(operand)):
                        break
                    choices.append(sorted(found, key=lambda e: _is_corrected(e) != bool(target and target.corrected)))
                else:
                    yield from ((relation, operands) for operands in islice(product(*choices), _COMBINATIONS))

    def _follows(self, relation: Relation, target: Reading | None) -> bool:
        if not relation.rival or (target is None and relation.rival in self._readings):
            return True
        if not (rivals := self._readings.get(relation.rival)):
            return relation.rival not in ("hole_sand", "dry_mass", "void_ratio", "moisture_density")
        if relation.rival not in ("dry_mass", "water_content", "moisture_density") or target is None:
            return True
        rival = rivals[0]
        if (target.formula is None) != (rival.formula is None) and _mostly_formulas(target) != _mostly_formulas(rival):
            return _mostly_formulas(target)
        return target.position > rival.position

    def _derived(self, name: str) -> list[Estimate]:
        """A step that the sheet does not show."""
        found, impossible = [], []
        for relation, operands in self._routes(name, None):
            try:
                value, slack = _spread(relation.equation, operands)
                true = relation.equation(*(operand.true for operand in operands))
            except Impossible as problem:
                blamed = _readings_of(operands[:2])[-1]
                impossible.append(Judgement(name, blamed, "impossible", relation, operands, cause=str(problem)))
            except ZeroDivisionError:
                continue
            else:
                found.append(Estimate(value, slack, true, _readings_of(operands), _faults_of(operands)))
        if not found and impossible and all(j.reading is not impossible[0].reading for j in self.judgements):
            self.judgements.append(impossible[0])
        return found[:4]

    def _judged(self, name: str, readings: list[Reading]) -> list[Estimate]:
        estimates = [self._as_stated(reading) for reading in readings]
        judged: list[Judgement] = []
        for index, stated in enumerate(estimates):
            reading = stated.readings[0]
            is_copy = index > 0 and (reading.copy or unit_of(reading) != unit_of(readings[0])) and not reading.corrected
            originals = [e for e in estimates[:index] if is_copy and not e.readings[0].copy]
            routes = [(_COPY, (original,)) for original in originals] + list(self._routes(name, reading))
            judgement = self._judge(name, stated, [] if reading in self.trusted else routes)
            if judgement.outcome == "unchecked":
                judgement.blanks = blanks_as_zero(self.test, reading)
                judgement.outcome = "impossible" if any(map(is_needed, judgement.blanks.values())) else "unchecked"
            judged.append(judgement)
        for index, (judgement, stated) in enumerate(zip(judged, estimates)):
            if judgement.outcome != "right" and not _must_follow(judgement, index, judged):
                judgement.outcome = "unchecked"
            elif judgement.outcome == "impossible":
                stated.faults = (judgement,)
            elif judgement.relation:
                stated.faults = (
                    *_faults_of(judgement.operands),
                    *([judgement] if judgement.outcome == "wrong" else []),
                )
                stated.true = _attempt(judgement.relation.equation, [o.true for o in judgement.operands], stated.value)
            if judgement.outcome != "unchecked" or judgement.blanks or (name in RELATIONS and name not in READINGS):
                self.judgements.append(judgement)
        return estimates

    def _judge(self, name: str, stated: Estimate, routes: list[tuple[Relation, tuple[Estimate, ...]]]) -> Judgement:
        reading = stated.readings[0]
        failed: Judgement | None = None
        near: Judgement | None = None
        for relation, operands in routes:
            try:
                expected, slack = _spread(relation.equation, operands)
            except (Impossible, ZeroDivisionError) as problem:
                cause = str(problem) if isinstance(problem, Impossible) else "it divides by zero"
                failed = failed or Judgement(name, reading, "impossible", relation, operands, cause=cause)
                continue
            tolerance = stated.slack + slack + abs(expected) * (CUSTOMARY if _converts(stated, operands) else 1e-9)
            found = Judgement(name, reading, "right", relation, operands, expected, stated=stated.value)
            if _exactly(stated.value, expected):
                return found
            bypassing = _attempt(relation.equation, [operand.true for operand in operands], expected)
            if min(abs(stated.value - expected), abs(stated.value - bypassing)) <= tolerance:
                near = near or found
            elif not failed:
                failed, found.outcome = found, "wrong"
        if near:
            # Within the digits shown, yet a formula that is to the last digit a known mistake is still that mistake.
            near.mistake = (
                self._diagnose(near, stated, exact=True) if reading.formula and near.relation is not _COPY else None
            )
            near.outcome = "wrong" if near.mistake else "right"
            return near
        if failed and failed.outcome == "wrong":
            failed.mistake = self._diagnose(failed, stated, exact=False) if failed.relation is not _COPY else None
            if not failed.mistake and _unit_could_explain(failed, stated):
                failed.outcome = "unchecked"
        return failed or Judgement(name, reading, "unchecked")

    def _diagnose(self, judgement: Judgement, stated: Estimate, exact: bool) -> Mistake | None:
        assert judgement.relation is not None
        right, slack = _spread(judgement.relation.equation, judgement.operands)
        special = {
            "right": [Estimate(right, slack, right)],
            "inverse": [Estimate(stated.scale**2 / (right or 1), 0, 0)],
        }
        for mistake in MISTAKES.get(judgement.name.replace("control_water", "water"), ()):
            for operands in islice(
                product(*(special.get(n) or self.estimates(n) for n in mistake.operands)), _COMBINATIONS
            ):
                try:
                    gives, spread = _spread(mistake.gives, operands)
                except (Impossible, ZeroDivisionError):
                    continue
                customary = abs(gives) * CUSTOMARY * _converts(stated, judgement.operands)
                if (
                    _exactly(stated.value, gives)
                    if exact
                    else abs(stated.value - gives) <= stated.slack + spread + customary
                ):
                    return mistake
        return None


@lru_cache(256)
def _reach(fields: frozenset[str]) -> tuple[frozenset[str], frozenset[str]]:
    """The fields, and all that could be derived from them. The tests of a long log share one answer."""
    reached = {*fields, WATER, ZERO, *(["max_index_density"] if "max_dry_density" in fields else [])}
    while (
        more := {name for name, ways in RELATIONS.items() if any(reached.issuperset(way.operands) for way in ways)}
        - reached
    ):
        reached |= more
    return fields, frozenset(reached)


def _exactly(stated: float, expected: float) -> bool:
    return math.isclose(stated, expected, rel_tol=1e-9)


def _spread(function: Callable[..., float], operands: Sequence[Estimate]) -> tuple[float, float]:
    """A result, and how far the rounding of its operands could move it."""
    values = [operand.value for operand in operands]
    result, slack = function(*values), 0.0
    for index, operand in enumerate(operands):
        if operand.slack:
            moved = (
                [*values[:index], operand.value + step, *values[index + 1 :]]
                for step in (operand.slack, -operand.slack)
            )
            slack += max(abs(_attempt(function, arguments, result) - result) for arguments in moved)
    return result, slack


def _attempt(function: Callable[..., float], arguments: list[float], otherwise: float) -> float:
    try:
        return function(*arguments)
    except (Impossible, ZeroDivisionError):
        return otherwise


def _readings_of(operands: Sequence[Estimate]) -> tuple[Reading, ...]:
    return tuple(dict.fromkeys(reading for operand in operands for reading in operand.readings))


def _faults_of(operands: Sequence[Estimate]) -> tuple[Judgement, ...]:
    return tuple(dict.fromkeys(fault for operand in operands for fault in operand.faults))


def _is_corrected(estimate: Estimate) -> bool:
    return any(reading.corrected for reading in estimate.readings)


def _converts(stated: Estimate, operands: Sequence[Estimate]) -> bool:
    """Whether the sheet needed a constant: between the systems, from gallons, or from mass to weight."""
    units = [unit for r in _readings_of([stated, *operands]) if (unit := unit_of(r)) and unit.system]
    return len({(unit.system, "kN" in unit.name, unit.name == "gal") for unit in units}) > 1


def _must_follow(judgement: Judgement, index: int, judged: list[Judgement]) -> bool:
    """A second figure for a field may be another reading, or carry a correction that the sheet does not show."""
    if judgement.relation is _COPY:
        return True
    if judgement.reading.corrected:
        return any(map(_is_corrected, judgement.operands)) and judgement.name in (
            "compaction",
            "dry_density",
            "saturation",
        )
    plain = [other for other in judged if not other.reading.corrected and other.relation is not _COPY]
    return index == 0 and not any(other.outcome == "right" for other in plain)


def _unit_could_explain(judgement: Judgement, stated: Estimate) -> bool:
    """Where no unit is stated, a result that fits some other usual unit is not called wrong."""
    assert judgement.relation is not None
    everyone = [stated, *judgement.operands]
    for index, estimate in enumerate(everyone):
        if estimate.stated and not stated_unit(reading := estimate.readings[0]):
            for unit in usual_units(holds(reading.strip.field)):
                values = [e.value * (scale_of(unit) / e.scale if at == index else 1) for at, e in enumerate(everyone)]
                if unit != unit_of(reading) and math.isclose(
                    values[0], _attempt(judgement.relation.equation, values[1:], math.inf), rel_tol=0.004
                ):
                    return True
    return False


def _decimals_typed(reading: Reading) -> int:
    """Typed results drop trailing zeros: 120 in a column of 120.2 and 114.1 is 120.0. Alone, it has three digits."""
    if reading.formula is not None:
        return 0
    value = abs(reading.strip.surface.figures[reading.position].value)
    three_digits = 2 - math.floor(math.log10(value)) if value and holds(reading.strip.field) != "percent" else 0
    return max(reading.strip.usual_decimals, three_digits)


def _mostly_formulas(reading: Reading) -> bool:
    return reading.strip.formula_share >= 0.5

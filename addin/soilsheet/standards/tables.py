"""Tables that are entered by particle size."""

from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from soilsheet.standards.equation import Parameter

T = TypeVar("T", float, str)

# One sieve has several nominal sizes (1 1/2 in is 37.5, 38 or 38.1 mm), all within 2 % of each other.
SIEVE_ALLOWANCE = 1.02

ParticleSize = Annotated[float, Parameter(floor=">0", help="Largest particle: mm (SI) or in (US).")]


@dataclass(frozen=True)
class SizeTable(Generic[T]):
    """A size between two rows takes the larger row; one beyond the last row has no entry."""

    sizes: tuple[float, ...]
    entries: tuple[T, ...]

    def lookup(self, size: float) -> T | None:
        return next((entry for row, entry in zip(self.sizes, self.entries) if size <= _reach(row)), None)

    @property
    def twin(self) -> str:
        formula = '""'
        for row, entry in reversed(list(zip(self.sizes, self.entries))):
            literal = f'"{entry}"' if isinstance(entry, str) else f"{entry:g}"
            formula = f"IF({{max_particle_size}}<={_reach(row):g},{literal},{formula})"
        return formula


def _reach(size: float) -> float:
    return round(size * SIEVE_ALLOWANCE, 3)

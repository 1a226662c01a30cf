"""The trials of D4254 10.1.1 that agree, in steps short enough for a checker to read.

`d4254.min_index_density` does the same in one function. The .xlsx form takes these steps, so each tests the other.
A run is a set of neighbours among the trials sorted upwards.
"""

from soilsheet.standards.d4254 import MOST_TRIALS
from soilsheet.standards.equation import EquationGroup, Number, Positive, Series, Text, given
from soilsheet.standards.helpers import Texts

equation = EquationGroup(None)

_LAST = "{rank}+{size}-1"
_RUN_TOTAL = "+".join(f"IF({{size}}>{step},SMALL({{densities}},{{rank}}+{step}),0)" for step in range(MOST_TRIALS))


@equation(
    excel=f"ROUND((SMALL({{densities}},{_LAST})-SMALL({{densities}},{{rank}}))*{{size}}/({_RUN_TOTAL}),9)",
    blank=f"COUNT({{densities}})<{_LAST}",
    words="range / mean",
)
def run_spread(densities: Series, rank: Positive, size: Positive) -> float | None:
    """Range over mean of the run of `size` trials that starts at `rank`."""
    run = sorted(given(densities))[int(rank) - 1 :][: int(size)]
    return round((run[-1] - run[0]) * size / sum(run), 9) if len(run) == size else None


_AGREED = 'COUNTIF({spreads},"<="&0.01)'


@equation(
    excel=f"{_AGREED}+2-INDEX({{spreads}},{_AGREED})-0.000000000001*{{rank}}",
    blank=f'{_AGREED}<IF({{method}}="C",2,1)',
    words="size + 1 − spread",
)
def run_score(spreads: Series, rank: Positive, method: Text | None = None) -> float | None:
    """Higher for a longer run that agrees, then for a tighter one, then for a lower one. Its whole part is the size."""
    agreed = [spread for spread in given(spreads) if spread <= 0.01]
    return len(agreed) + 2 - agreed[-1] - 1e-12 * rank if len(agreed) >= (2 if method == "C" else 1) else None


@equation(excel="MATCH(MAX({scores}),{scores},0)", words="rank with the highest score")
def first_rank(scores: Series) -> float:
    """Where the best run starts."""
    return list(scores).index(max(given(scores))) + 1


@equation(excel="{first}+INT(MAX({scores}))-1", words="{first} + size − 1")
def last_rank(first: Positive, scores: Series) -> float:
    """Where it ends."""
    return first + int(max(given(scores))) - 1


@equation(excel="SMALL({densities},{rank})")
def at_rank(densities: Series, rank: Positive) -> float:
    """The trial at a rank."""
    return sorted(given(densities))[int(rank) - 1]


@equation(excel='AVERAGEIF({used},"yes",{densities})')
def mean_of_used(lowest: Positive, densities: Series, used: Texts) -> float:
    """Mean of the trials marked as used."""
    taken = given([density for density, mark in zip(densities, used) if mark == "yes"])
    return sum(taken) / len(taken)


@equation(
    excel="(SMALL({densities},{rank})+SMALL({densities},{rank}+1))/2",
    blank="OR({spread}>0.01,AND({rank}+1>={first},{rank}<={last}))",
    words="if they agree, and neither is used",
)
def rival_pair(densities: Series, rank: Positive, spread: Number, first: Positive, last: Positive) -> float | None:
    """Mean of two trials that agree with each other and lie outside the run that is used."""
    if spread > 0.01 or first - 1 <= rank <= last:
        return None
    return (at_rank(densities, rank) + at_rank(densities, rank + 1)) / 2

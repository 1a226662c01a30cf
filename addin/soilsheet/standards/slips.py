"""Checks that look for slips of typing, and for comparisons that mean nothing.

No standard states them. They are plain formulas in both kinds of workbook, and not functions of Excel.
"""

from soilsheet.standards.acceptance import HIGH, LOW, meets
from soilsheet.standards.checks import OK, status, status_twin, within, within_twin
from soilsheet.standards.equation import EquationGroup, NonNegative, Number, Series, Sign, Text, given
from soilsheet.standards.tables import SIEVE_ALLOWANCE

equation = EquationGroup(None)

# In points of water content.
NARROWEST_WINDOW, FURTHEST_FROM_OPTIMUM = 0.5, 8


@equation(excel=status_twin("OR({value}=0,{value}>={least})"), words="{value} is 0, or {least} or more")
def not_a_fraction(value: Number, least: Number) -> str:
    """OK unless a percentage is so small that it is likely a fraction. Zero is an answer."""
    return status(value == 0 or value >= least)


@equation(
    excel=status_twin(within_twin(str(NARROWEST_WINDOW), "{below}+{above}")),
    words=f"{{below}} + {{above}} ≥ {NARROWEST_WINDOW}",
)
def window_has_width(below: Number, above: Number) -> str:
    """OK if some water content could meet both limits."""
    return status(within(NARROWEST_WINDOW, below + above))


@equation(
    excel=status_twin(f"MAX(ABS(N({{below}})),ABS(N({{above}})))<={FURTHEST_FROM_OPTIMUM}"),
    blank="COUNT({below},{above})=0",
    words=f"{{below}} and {{above}} at most {FURTHEST_FROM_OPTIMUM}",
)
def window_is_near(below: Number | None = None, above: Number | None = None) -> str | None:
    """OK unless a limit is so far from optimum that it is likely a water content, not points."""
    limits = [abs(limit) for limit in (below, above) if limit is not None]
    return status(max(limits) <= FURTHEST_FROM_OPTIMUM) if limits else None


@equation(
    excel=status_twin(
        f'NOT(AND({{outcome}}="{LOW}",N({{below}})<0,{within_twin("N({below})", "{from_optimum}")}))',
        f'NOT(AND({{outcome}}="{HIGH}",N({{above}})<0,{within_twin("{from_optimum}", "-N({above})")}))',
    ),
    words="{outcome} does not rest on a minus sign",
)
def window_sign(outcome: Text, from_optimum: Number, below: Number | None = None, above: Number | None = None) -> str:
    """OK unless a test fails only because a limit was typed with a minus sign."""
    limit, reach = {LOW: (below, -from_optimum), HIGH: (above, from_optimum)}.get(outcome, (None, 0))
    return status(limit is None or limit >= 0 or not within(reach, -limit))


@equation(
    excel=status_twin(
        f'IF({{minimum}}="",1=1,{within_twin("{minimum}", "{exact}")})',
        f'IF({{maximum}}="",1=1,{within_twin("{exact}", "{maximum}")})',
    ),
    blank=f'{{outcome}}<>"{OK}"',
    words="{exact} meets the limit too",
)
def holds_unrounded(
    outcome: Text, exact: Number, minimum: Number | None = None, maximum: Number | None = None
) -> str | None:
    """OK if a limit that is met would still be met with nothing rounded."""
    return status(meets(exact, minimum, maximum) in (OK, None)) if outcome == OK else None


@equation(
    excel=status_twin("COUNT({compaction},{relative},{specified})>0"),
    blank="COUNT({below},{above},{highest})=0",
    words="a least density is among the limits",
)
def has_least_density(
    maximum: Number,
    compaction: Sign | None = None,
    relative: Sign | None = None,
    specified: Sign | None = None,
    below: Sign | None = None,
    above: Sign | None = None,
    highest: Sign | None = None,
) -> str | None:
    """OK unless there is a laboratory maximum and other limits, but none that a loose fill would fail."""
    if (below, above, highest) == (None, None, None):
        return None
    return status((compaction, relative, specified) != (None, None, None))


@equation(excel=status_twin('OR({expected}<>"yes",{container}<>"")'), words="{container} is given if {expected}")
def container_given(expected: Text, container: Sign | None = None) -> str:
    """OK unless the soil was weighed in a container whose mass is blank."""
    return status(expected != "yes" or container is not None)


@equation(excel=status_twin('OR({weighings}<2,{containers}<>"")'), words="{containers}, if {weighings} ≥ 2")
def drums_tared(weighings: Number, containers: Sign | None = None) -> str:
    """OK unless several loads were weighed and none has a container. One figure may be a net total."""
    return status(weighings < 2 or containers is not None)


@equation(
    excel=status_twin(f'OR({{oversize}}<>"",{{size}}<={SIEVE_ALLOWANCE}*{{allowed}})'),
    words="{size} ≤ {allowed}, or oversize is allowed for",
)
def laboratory_applies(size: Number, allowed: Number, result: Number, oversize: Sign | None = None) -> str:
    """OK if the laboratory test took particles as large as the fill's, or the larger ones are allowed for."""
    return status(oversize is not None or size <= SIEVE_ALLOWANCE * allowed)


@equation(excel=laboratory_applies.spec.excel, blank='{method}<>""', words="{size} ≤ {allowed}, if no method is named")
def unnamed_maximum_applies(
    size: Number, allowed: Number, result: Number, oversize: Sign | None = None, method: Text | None = None
) -> str | None:
    """The same for a maximum whose source is not given, and may be a test fill."""
    return laboratory_applies(size, allowed, result, oversize) if method is None else None


@equation(
    excel=status_twin("OR(COUNT({row},{maximum})>0,AND(COUNT({table})=0,COUNT({relative},{specified})>0))"),
    words="{curve} is in the table, once",
)
def curve_known(
    curve: Text,
    row: Sign | None = None,
    maximum: Sign | None = None,
    relative: Sign | None = None,
    specified: Sign | None = None,
    table: Series | None = None,
) -> str:
    """OK if a test's curve is in the table, or it has its own maximum, or no test is judged by a curve."""
    by_other_limits = not given(table) and (relative, specified) != (None, None)
    return status((row, maximum) != (None, None) or by_other_limits)


@equation(
    excel=status_twin("COUNT({amount},{other_amount})>0"),
    blank="COUNT({companion},{other_companion})=0",
    words="{amount} is given if {companion} is",
)
def amount_given(
    amount: Sign | None = None,
    other_amount: Sign | None = None,
    companion: Sign | None = None,
    other_companion: Sign | None = None,
) -> str | None:
    """OK unless an amount is blank while a figure that only it needs is typed, which shows that there was some."""
    if companion is None and other_companion is None:
        return None
    return status(amount is not None or other_amount is not None)


@equation(
    excel=status_twin(within_twin("{least}", "(1+{minimum})/(1+{maximum})*100")),
    words="(1 + {minimum}) / (1 + {maximum}) ≥ {least} %",
)
def voids_believable(minimum: NonNegative, maximum: NonNegative, least: Number) -> str:
    """OK if the loosest state is at least a percentage as dense as the densest."""
    return status(within(least, (1 + minimum) / (1 + maximum) * 100))


@equation(excel=status_twin("ABS({first}-{second})<={tolerance}"), words="{first} within {tolerance} of {second}")
def readings_agree(first: Number, second: Number, tolerance: Number) -> str:
    """OK if two readings at one spot are near enough to be averaged."""
    return status(abs(first - second) <= tolerance)


@equation(
    excel=status_twin("MAX({first},{second})<=1.5*MIN({first},{second})"), words="{first} within half of {second}"
)
def counts_agree(first: Number, second: Number) -> str:
    """The same for counts, which change much faster than the density."""
    return status(max(first, second) <= 1.5 * min(first, second))


@equation(
    excel=status_twin("{value}>={least}*{base}", "{value}<={most}*{base}"),
    words="{least} ≤ {value} / {base} ≤ {most}",
)
def in_multiples(value: Number, base: Number, least: Number, most: Number) -> str:
    """OK if a value lies between two multiples of another."""
    return status(least * base <= value <= most * base)


@equation(
    excel=status_twin("OR({container}=0,{container}*2000>={gross})"),
    words="{container} is 0, or {gross} / 2000 or more",
)
def container_believable(container: Number, gross: Number) -> str:
    """OK unless a container is lighter than any bag that could hold its soil, as when kg are typed for g."""
    return status(container == 0 or container * 2000 >= gross)


@equation(excel=status_twin('{rival}=""'), words="there is no {rival}")
def unrivalled(result: Number, rival: Sign | None = None) -> str:
    """OK if a result has no rival."""
    return status(rival is None)

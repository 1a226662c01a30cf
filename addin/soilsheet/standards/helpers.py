"""Small steps that choose a route, count, or give a figure for a sentence.

They are plain formulas in both kinds of workbook, and not functions of Excel.
"""

from collections.abc import Sequence
from statistics import median
from typing import Annotated

from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Parameter,
    Positive,
    Series,
    Sign,
    System,
    Text,
    WaterContent,
    WaterDensity,
    given,
    is_si,
)
from soilsheet.standards.rounding import rounded_twin, to_places

equation = EquationGroup(None)

Selector = Annotated[str, Parameter(text=True, selects=True)]
Texts = Annotated[Sequence[str | None], Parameter("series", text=True)]

TO_MAXIMUM, TO_FIELD = "maximum", "field density"


@equation(
    excel='IF({value}="",{default},{value})', blank="COUNT({sign},{other_sign})=0", words="{value}, else {default}"
)
def given_or(
    default: Number, value: Number | None = None, sign: Sign | None = None, other_sign: Sign | None = None
) -> float | None:
    """A value or its default, once there is a reading that needs it."""
    if sign is None and other_sign is None:
        return None
    return default if value is None else value


@equation(
    excel="{mass}/(1+N({water_content})/100)",
    blank='AND({mass}>0,{water_content}="")',
    words="{mass} / (1 + {water_content} / 100)",
)
def dry_oversize(mass: NonNegative, water_content: WaterContent | None = None) -> float | None:
    """Dry mass of the oversize. None at all needs no water content."""
    if water_content is None:
        return None if mass else 0
    return mass / (1 + water_content / 100)


@equation(
    excel=f'IF(IF({{percent}}="",N({{mass}}),{{percent}})=0,"",IF({{way}}="{TO_FIELD}","{TO_FIELD}","{TO_MAXIMUM}"))',
    words="empty while there is no oversize",
)
def oversize_route(percent: Sign | None = None, mass: Sign | None = None, way: Text | None = None) -> str | None:
    """What is corrected for oversize."""
    if not (mass if percent is None else percent):
        return None
    return TO_FIELD if way == TO_FIELD else TO_MAXIMUM


@equation(
    excel='IF({route}={wanted},IF({corrected}="","",{corrected}),IF({plain}="","",{plain}))',
    words="{corrected} where it applies, else {plain}",
)
def by_route(
    plain: Number | None = None,
    corrected: Number | None = None,
    route: Selector | None = None,
    wanted: Selector | None = None,
) -> float | None:
    """The corrected value on one route: blank until it is complete, never the uncorrected one."""
    return corrected if route == wanted else plain


@equation(excel="{value}", blank="{route}<>{wanted}", words="{value}, if the {wanted} is corrected")
def on_route(value: Number, route: Selector, wanted: Selector) -> float | None:
    """A value that only one route needs, so that the other route is not held to its limits."""
    return value if route == wanted else None


@equation(excel=rounded_twin("{value}", "{places}"), words="{value} to {places} decimals")
def rounded(value: Number, places: NonNegative) -> float:
    """A figure as it is printed."""
    return float(to_places(value, int(places)))


@equation(excel=f"{rounded_twin('{optimum}', 1)}+{{side}}*{{allowed}}", words="{optimum} + {side} × {allowed}")
def window_edge(optimum: Number, allowed: Number, side: Number) -> float:
    """The water content at one edge of the window."""
    return float(to_places(optimum, 1)) + side * allowed


@equation(
    excel="1/({water_density}/{dry_density}-{water_content}/100)",
    blank='OR({specific_gravity}<>"",{water_density}/{dry_density}<={water_content}/100)',
    words="at zero air voids, if no gravity is given",
)
def solids_needed(
    dry_density: Positive,
    water_content: WaterContent,
    water_density: WaterDensity,
    specific_gravity: Sign | None = None,
) -> float | None:
    """The least specific gravity that leaves room for a test's water."""
    room = water_density / dry_density - water_content / 100
    return 1 / room if specific_gravity is None and room > 0 else None


@equation(excel="INT({tested})-INT({calibrated})", words="{tested} − {calibrated}")
def days_between(tested: Positive, calibrated: Positive) -> float:
    """Age of a calibration on the day of the test."""
    return int(tested) - int(calibrated)


@equation(excel="MAX(MAX({values})-AVERAGE({values}),AVERAGE({values})-MIN({values}))", words="of {values}")
def furthest_from_mean(values: Series) -> float:
    """How far the worst reading lies from the mean."""
    numbers = given(values)
    mean = sum(numbers) / len(numbers)
    return max(abs(number - mean) for number in numbers)


@equation(excel="MIN({values})", words="least of {values}")
def least(values: Series) -> float:
    """The lowest reading."""
    return min(given(values))


@equation(excel="MAX({values})", words="greatest of {values}")
def greatest(values: Series) -> float:
    """The highest reading."""
    return max(given(values))


@equation(excel="SUM({values})", blank="COUNT({values})<COUNT({partners})", words="Σ{values}")
def subtotal(values: Series, partners: Series | None = None) -> float | None:
    """Further weighings as one. Blank while one lacks, so that the row that it joins is seen to be incomplete."""
    return sum(given(values)) if len(given(values)) >= len(given(partners)) else None


@equation(excel="COUNT({first},{further})", blank="COUNT({first},{further})=0", words="count of {first}")
def count_of(first: Series | None = None, further: Series | None = None) -> float | None:
    """How many weighings there are, on both worksheets."""
    return len(given(first)) + len(given(further)) or None


def _pairs(
    gross: Series | None, tare: Series | None, more_gross: Series | None, more_tare: Series | None
) -> list[tuple[float | None, float | None]] | None:
    heavier, lighter = [*(gross or ()), *(more_gross or ())], [*(tare or ()), *(more_tare or ())]
    return list(zip(heavier, lighter)) if given(heavier) and given(lighter) else None


def _unpaired_twin(gross: str, tare: str) -> str:
    return f'SUMPRODUCT(--(({gross}="")<>({tare}="")))'


@equation(
    excel=f"{_unpaired_twin('{gross}', '{tare}')}+{_unpaired_twin('{more_gross}', '{more_tare}')}",
    blank="OR(COUNT({gross},{more_gross})=0,COUNT({tare},{more_tare})=0)",
    words="of {gross} and {tare}, one by one",
)
def unpaired(
    gross: Series | None = None,
    tare: Series | None = None,
    more_gross: Series | None = None,
    more_tare: Series | None = None,
) -> float | None:
    """How many weighings lack one of their two masses."""
    pairs = _pairs(gross, tare, more_gross, more_tare)
    return None if pairs is None else sum((a is None) != (b is None) for a, b in pairs)


def _outweighed_twin(gross: str, tare: str) -> str:
    return f'SUMPRODUCT(({gross}<>"")*({tare}>{gross}))'


@equation(
    excel=f"{_outweighed_twin('{gross}', '{tare}')}+{_outweighed_twin('{more_gross}', '{more_tare}')}",
    blank=unpaired.spec.blank,
    words="of {gross} and {tare}, one by one",
)
def outweighed(
    gross: Series | None = None,
    tare: Series | None = None,
    more_gross: Series | None = None,
    more_tare: Series | None = None,
) -> float | None:
    """How many weighings have the lighter mass above the heavier."""
    pairs = _pairs(gross, tare, more_gross, more_tare)
    return None if pairs is None else sum(a is not None and (b or 0) > a for a, b in pairs)


@equation(
    excel="MAX({first},{further})",
    blank="IF(COUNT({first},{further})<3,1=1,MAX({first},{further})<=4*MEDIAN({first},{further}))",
    words="of {first}, if over four times the median",
)
def outlier(first: Series | None = None, further: Series | None = None) -> float | None:
    """A load so much heavier than the others that it is likely a slip. A light one is just the last."""
    loads = given(first) + given(further)
    return max(loads) if len(loads) > 2 and max(loads) > 4 * median(loads) else None


@equation(excel='COUNTIF({counts},">0")', words="rows that have trials and are not left out")
def rows_used(counts: Series) -> float:
    """How many rows of a sleeve summary give points to the fit."""
    return sum(count > 0 for count in given(counts))


@equation(
    excel="{slope}*({wet_mass}-N({container}))/(1+{water_content}/100)/(({depth_a}+{depth_b})/2)+{intercept}",
    words="by 10.2 to 10.4, with nothing rounded",
)
def sleeve_density(
    wet_mass: Positive,
    depth_a: Positive,
    depth_b: Positive,
    water_content: WaterContent,
    slope: Positive,
    intercept: Number,
    container: NonNegative | None = None,
) -> float:
    """A sleeve's dry density straight from its readings."""
    dry_mass = (wet_mass - (container or 0)) / (1 + water_content / 100)
    return slope * dry_mass / ((depth_a + depth_b) / 2) + intercept


# The Proctor tests take what passes 3/4 in. The index density tests take 3 in, and no other mold takes more.
_PROCTORS = ("698", "1557", "PROCTOR", "T99", "T180")
_THREE_QUARTERS, THREE_INCHES = {"si": 19.0, "us": 0.75}, {"si": 75.0, "us": 3.0}


def _mentions_twin(text: str, words: Sequence[str]) -> str:
    squeezed = f'UPPER(SUBSTITUTE(SUBSTITUTE({text}," ",""),"-",""))'
    return "COUNT(" + ",".join(f'FIND("{word}",{squeezed})' for word in words) + ")>0"


def _mentions(text: str, words: Sequence[str]) -> bool:
    return any(word in text.upper().replace(" ", "").replace("-", "") for word in words)


@equation(
    excel={
        system: f"IF({_mentions_twin('{method}', _PROCTORS)},{_THREE_QUARTERS[system]:g},{size:g})"
        for system, size in THREE_INCHES.items()
    },
    words="by {method}",
)
def laboratory_size(method: Text, units: System) -> float:
    """The largest particle that a laboratory method takes."""
    return (_THREE_QUARTERS if _mentions(method, _PROCTORS) else THREE_INCHES)["si" if is_si(units) else "us"]


# The bar marks the start of the text, so that 4.75 mm is not taken for 75.
_THREE_INCH_SIEVE = ("|3IN", "|3″", "|75")
_IS_COARSE = _mentions_twin('"|"&{sieve}', _THREE_INCH_SIEVE)


@equation(
    excel={system: f'IF({_IS_COARSE},{size:g},"")' for system, size in THREE_INCHES.items()},
    words="if {sieve} is the 3 in sieve",
)
def coarse_sieve(sieve: Text, units: System) -> float | None:
    """The size of a control sieve that is coarser than a Proctor test takes."""
    return THREE_INCHES["si" if is_si(units) else "us"] if _mentions(f"|{sieve}", _THREE_INCH_SIEVE) else None


_SAME_CURVE = "(TRIM({numbers})=TRIM({curve}))"


@equation(
    excel=f"SUMPRODUCT({_SAME_CURVE}*(ROW({{numbers}})-MIN(ROW({{numbers}}))+1))",
    blank=f"SUMPRODUCT(--{_SAME_CURVE})<>1",
    words="the row that has {curve}",
)
def curve_row(curve: Text, numbers: Texts) -> float | None:
    """Which row of the table of curves a test cites; blank unless exactly one has its number."""
    rows = [row for row, number in enumerate(numbers, 1) if curve_key(number or "") == curve_key(curve)]
    return rows[0] if len(rows) == 1 else None


def curve_key(number: str) -> str:
    """As a spreadsheet compares text after TRIM."""
    return " ".join(filter(None, number.lower().split(" ")))


@equation(excel="{value}", blank='{other}<>""', words="{value}, unless {other} is given")
def unless_given(value: Number, other: Sign | None = None) -> float | None:
    """A value that another one rules out."""
    return value if other is None else None


_OWN_OR_CITED = 'IF({own}<>"",{own},IF({row}="","",IF(INDEX({column},{row})="","",INDEX({column},{row}))))'


@equation(excel=_OWN_OR_CITED, words="{own}, else its curve's")
def cited_figure(
    own: Number | None = None,
    row: Sign | None = None,
    column: Annotated[Sequence[float | None], Parameter("series", selects=True)] | None = None,
) -> float | None:
    """A test's own figure, or else that of the curve that it cites."""
    return column[int(row) - 1] if own is None and row and column else own


@equation(excel=_OWN_OR_CITED, words="{own}, else its curve's")
def cited_text(own: Text | None = None, row: Sign | None = None, column: Texts | None = None) -> str | None:
    """The same, for text."""
    return column[int(row) - 1] if own is None and row and column else own

"""ASTM D4254: relative density and density index."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.blocks import acceptance, soundness
from soilsheet.forms.catalogue.d4254 import sample, units_of
from soilsheet.forms.kinds import (
    NOTHING,
    SIGNED_PERCENT,
    Const,
    Kind,
    Units,
)
from soilsheet.forms.lines import (
    Input,
    Section,
    check,
    computed,
    statement,
    use,
)
from soilsheet.forms.model import Form
from soilsheet.standards import d4254, slips, soil
from soilsheet.standards.citation import D4254


def forms(system: str) -> tuple[Form, ...]:
    return (_relative(units_of(system)),)


def _relative(units: Units) -> Form:
    percent = SIGNED_PERCENT
    densities = ("dry_density", "min_index_density", "max_index_density")
    ratios = ("void_ratio", "min_void_ratio", "max_void_ratio")
    void_ratio = Kind(places=3, low=0, high=20)
    by_density = (
        Input("dry_density", "Dry density of the soil", units.density, "ρd", until="relative_density"),
        *(replace(line, until="relative_density") for line in acceptance.index_densities(units)),
        computed(
            "relative_density_by_density",
            "Relative density",
            percent,
            use(d4254.relative_density, *densities),
            working=True,
        ),
        computed(
            "density_index_by_density", "Density index", percent, use(d4254.density_index, *densities), working=True
        ),
    )
    by_voids = (
        Input("void_ratio", "Void ratio of the soil", void_ratio, "e", until="relative_density", once=ratios[1:]),
        Input(
            "min_void_ratio",
            "Minimum index void ratio",
            void_ratio,
            "e min",
            until="relative_density",
            once=ratios[::2],
        ),
        Input(
            "max_void_ratio", "Maximum index void ratio", void_ratio, "e max", until="relative_density", once=ratios[:2]
        ),
        computed(
            "relative_density_by_voids",
            "Relative density",
            percent,
            use(d4254.relative_density_voids, *ratios),
            working=True,
        ),
        computed(
            "density_index_by_voids", "Density index", percent, use(d4254.density_index_voids, *ratios), working=True
        ),
    )
    result = (
        computed(
            "relative_density",
            "Relative density",
            percent,
            use(soil.either, "relative_density_by_density", "relative_density_by_voids"),
            "Dd",
            how="100 × {max_index_density} / {dry_density} × [{dry_density} − {min_index_density}] "
            "/ [{max_index_density} − {min_index_density}]",
            key=True,
        ),
        computed(
            "density_index",
            "Density index",
            percent,
            use(soil.either, "density_index_by_density", "density_index_by_voids"),
            "Id",
            how="100 × [{dry_density} − {min_index_density}] / [{max_index_density} − {min_index_density}]",
            key=True,
        ),
        acceptance.REQUIRED_RELATIVE_DENSITY,
        computed(
            "required_dry_density",
            "Dry density that would meet it",
            units.density,
            use(d4254.required_density, "required_relative_density", *densities[1:]),
            key=True,
        ),
        *acceptance.relative_density_limit(blocks.Judged()),
        statement(
            "by_voids",
            "From void ratios",
            "Relative density is from the void ratios: 100 × ({max_void_ratio} − {void_ratio}) / ({max_void_ratio} − "
            "{min_void_ratio}).",
            absent=("relative_density_by_density",),
        ),
        acceptance.CONFIRMED_BY,
    )
    own_checks = (
        soundness.density_is_possible(units, "dry_density", NOTHING),
        check(
            "void_ratios",
            "Index void ratios are believable",
            use(slips.voids_believable, "min_void_ratio", "max_void_ratio", soundness.LEAST_INDEX_RATIO),
            "doubt",
            "limit-suspect",
            "The index void ratios, {min_void_ratio} and {max_void_ratio}, are too far apart for one soil. Check both",
        ),
        blocks.routes_agree(
            "routes", "relative density", "relative_density_by_density", "relative_density_by_voids", Const(1)
        ),
    )
    return Form(
        "d4254-relative",
        "Relative density and density index",
        D4254,
        units,
        blocks.header(*sample(units), *blocks.CURVE_AND_LOT),
        (
            Section("From densities", by_density),
            Section("Or from void ratios", by_voids),
            Section("Result", result),
            Section("Rounding", (acceptance.DECIMALS, acceptance.DECIMALS_STATED), "Options"),
            Section("Checks", own_checks, "Working"),
        ),
        needs=("relative_density", "required_dry_density"),
        method="Relative density",
        headline=("dry_density", "density_index", "relative_density"),
    )

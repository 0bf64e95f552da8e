"""Every kind of calculation, by the name that a case file gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from pipeline.calculations import (
    beams,
    columns,
    deep_beams,
    detailing,
    floors,
    footings,
    lateral,
    punching,
    retaining,
    ribs,
    shared_footings,
    slabs,
    slenderness,
    spans,
    steel,
    walls,
    webs,
)
from pipeline.calculations.special import case_model, work_through
from schemas import special
from schemas.worksheet import Worksheet


@dataclass(frozen=True, slots=True)
class Kind:
    title: str
    given: type[BaseModel]
    work: Callable[[Any, Worksheet], object]


def _special(title: str, block: type[special.Placed]) -> Kind:
    return Kind(title, case_model(block), work_through)


KINDS = {
    "flexure": Kind("Flexure of a section", beams.Flexure, beams.design_flexure),
    "shear": Kind("Shear in a beam", webs.Shear, webs.design_shear),
    "torsion": Kind("Torsion with shear", webs.Torsion, webs.design_torsion),
    "development": Kind("Anchorage and laps", detailing.Development, detailing.design_development),
    "simple_span": Kind("Simple span", spans.SimpleSpan, spans.analyse_simple_span),
    "continuous_beam": Kind("Continuous beam", spans.ContinuousBeam, spans.analyse_continuous_beam),
    "span_coefficients": Kind(
        "Moments by coefficients", spans.SpanCoefficients, spans.analyse_by_coefficients
    ),
    "deflection": Kind("Deflection", spans.Deflection, spans.check_deflection),
    "punching": Kind("Punching shear", punching.Punching, punching.check_punching),
    "direct_design": Kind("Direct design method", slabs.DirectDesign, slabs.direct_design),
    "equivalent_frame": Kind("Equivalent frame", slabs.EquivalentFrame, slabs.equivalent_frame),
    "ribbed_slab": Kind("One-way ribbed slab", ribs.RibbedSlab, ribs.design_ribbed_slab),
    "waffle_slab": Kind("Two-way ribbed slab", ribs.WaffleSlab, ribs.design_waffle_slab),
    "one_way_slab": Kind("One-way solid slab", floors.OneWaySlab, floors.design_one_way_slab),
    "stair": Kind("Stair", floors.Stair, floors.design_stair),
    "deep_beam": Kind("Deep beam", deep_beams.DeepBeam, deep_beams.design_deep_beam),
    "cover": Kind("Cover", detailing.Cover, detailing.find_cover),
    "axial_column": Kind("Short column", columns.AxialColumn, columns.design_axial_column),
    "spiral": Kind("Column spiral", columns.Spiral, columns.design_spiral),
    "slender_column": Kind(
        "Braced slender column", slenderness.SlenderColumn, slenderness.check_slender_column
    ),
    "sway_column": Kind("Sway column", slenderness.SwayColumn, slenderness.check_sway_column),
    "column": Kind("Column section", columns.Column, columns.check_column),
    "shear_wall": Kind("Shear wall", walls.ShearWall, walls.check_shear_wall),
    "basement_wall": Kind("Basement wall", retaining.BasementWall, retaining.design_basement_wall),
    "retaining_wall": Kind(
        "Retaining wall", retaining.RetainingWall, retaining.design_retaining_wall
    ),
    "pad_footing": Kind("Pad footing", footings.PadFooting, footings.design_pad_footing),
    "combined_footing": Kind(
        "Combined footing", shared_footings.CombinedFooting, shared_footings.design_combined_footing
    ),
    "strap_footing": Kind(
        "Strap footing", shared_footings.StrapFooting, shared_footings.design_strap_footing
    ),
    "base_shear_ubc97": Kind("Base shear, UBC 97", lateral.BaseShearUbc, lateral.base_shear_ubc97),
    "base_shear_asce7": Kind("Base shear, ASCE 7", lateral.BaseShearAsce, lateral.base_shear_asce7),
    "wind": Kind("Wind on a building", lateral.Wind, lateral.wind_forces),
    "single_angle_strut": Kind(
        "Single angle in compression", steel.AngleStrut, steel.check_angle_strut
    ),
    "steel_strut": Kind("Steel member in compression", steel.SteelStrut, steel.check_steel_strut),
    "steel_tie": Kind("Steel member in tension", steel.SteelTie, steel.check_steel_tie),
    "tank": _special("Water tank", special.Tank),
    "dome": _special("Spherical dome", special.Dome),
    "ring_beam": _special("Ring beam", special.RingBeam),
    "minaret": _special("Minaret", special.Minaret),
    "post_tensioned_beam": _special("Post-tensioned beam", special.PostTensionedBeam),
    "portal": _special("Portal frames", special.Portal),
    "canopy": _special("Canopy", special.Canopy),
    "truss": _special("Steel roof truss", special.Truss),
}


def calculate(kind: str, given: BaseModel) -> tuple[Worksheet, Any]:
    """Work one calculation through; a special structure comes back beside its sheet."""
    values = given.model_dump(exclude_none=True, exclude={"kind", "settings"})
    sheet = Worksheet(values)
    # Formulas may use an option that was left at nothing, but it is not worth listing.
    sheet.given = {key: v for key, v in values.items() if v or key in given.model_fields_set}
    return sheet, KINDS[kind].work(given, sheet)

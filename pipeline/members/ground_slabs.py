"""Slabs on the ground: the soil carries their load, so their mesh only holds cracks closed."""

import math
from dataclasses import replace

from pipeline.bars.lanes import Lanes, centred
from pipeline.codes.aci318 import slabs
from pipeline.members.basis import Basis
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.design import Outcome
from schemas.geometry import Placement, Point3
from schemas.members import Slab

_DIAMETERS_MM = (8, 10, 12, 14, 16, 20)
_SPACINGS_MM = (250.0, 200.0, 175.0, 150.0, 125.0)
_TWO_MESHES_M = 0.25  # a thicker slab has a mesh near each face
_TOP_COVER_MM = 40.0
_EDGE_COVER_MM = 50.0
_ASSUMPTION = (
    "Slabs on the ground lie on compacted fill and a membrane, with joints sawn at 4 m or less. "
    "They have shrinkage steel only."
)


def design_ground_slabs(basis: Basis) -> list[Outcome]:
    return [_design(basis, slab) for slab in basis.building.every(Slab) if slab.on_ground]


def _design(basis: Basis, slab: Slab) -> Outcome:
    meshes = 2 if slab.thickness > _TWO_MESHES_M else 1
    need = slabs.min_steel_ratio(basis.edition, basis.fy) * slab.thickness * 1e6
    widest = slabs.max_shrinkage_spacing(slab.thickness * 1e3)
    options = sorted(
        (meshes * bar_area_mm2(diameter) * 1e3 / spacing, diameter, spacing)
        for diameter in _DIAMETERS_MM
        for spacing in _SPACINGS_MM
    )
    area, diameter, spacing = next((o for o in options if o[0] >= need), options[-1])
    checks = (
        Check("shrinkage steel", "24.4.3.2", need, area, "mm²/m"),
        Check("bar spacing", "24.4.3.3", spacing, widest, "mm"),
    )
    cover = min(max(basis.cover_mm("slab"), _TOP_COVER_MM), slab.thickness * 1e3 / 2 - diameter)
    depths = [cover / 1e3, slab.thickness - (_EDGE_COVER_MM + 2 * diameter) / 1e3][:meshes]
    bars = [
        bar
        for face, depth in enumerate(depths)
        for way in (0, 1)
        for bar in _layer(basis, slab, diameter, spacing / 1e3, way, depth, face == 0)
    ]
    return Outcome(
        member=slab,
        checks=checks,
        bars=tuple(bars),
        assumptions=(_ASSUMPTION,),
        not_checked=("slabs on the ground under wheels, racks and heavy walls",),
    )


def _layer(
    basis: Basis, slab: Slab, diameter: int, spacing: float, way: int, depth: float, top: bool
) -> list[Bar]:
    angle = (slab.span_angle or 0.0) + way * math.pi / 2
    region = slab.plan.buffer(-(_EDGE_COVER_MM + 1.5 * diameter) / 1e3, join_style="mitre")
    if region.is_empty:
        return []
    _, low, _, high = Placement(-angle).shape(region).bounds
    lanes = Lanes(
        element=slab.id,
        role="top" if top else "bottom",
        diameter_mm=diameter,
        angle=angle,
        across=centred(low, high, math.ceil((high - low) / spacing - 1e-6), spacing),
        level=-depth - (way + 0.5) * diameter / 1e3,
        stock=basis.settings.materials.stock_length_m / math.hypot(1, *slab.gradient),
        lap=math.ceil(basis.lap_m(slab, diameter) * 20) / 20,
    )
    return [_on_slope(slab, bar) for bar in lanes.within(region)]


def _on_slope(slab: Slab, bar: Bar) -> Bar:
    """A bar laid under level zero, raised to lie as far under the slab's top."""

    def raised(path: tuple[Point3, ...]) -> tuple[Point3, ...]:
        return tuple((x, y, z + slab.top_at(x, y)) for x, y, z in path)

    x, y, _ = bar.step
    step = (x, y, slab.gradient[0] * x + slab.gradient[1] * y)
    last = bar.last_path and raised(bar.last_path)
    return replace(bar, path=raised(bar.path), step=step, last_path=last)

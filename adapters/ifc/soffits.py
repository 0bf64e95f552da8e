"""What the underside of a floor shows: ribs, coffers, downstands and thickenings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.items import Findings, mm
from adapters.ifc.mesh import largest, tidy
from adapters.ifc.strips import Strip, enclosing, strips_of
from schemas.geometry import direction, polygons_of
from schemas.members import Beam, Member, Ribs, Slab

WIDEST_COFFER = 1.3  # m
FEWEST_RIBS = 4
WIDEST_RIB = 0.205
RIB_SPACING = 0.96  # the most that ACI 318 9.8.1.4 allows between ribs of that width
WIDEST_DOWNSTAND = 1.3
LARGEST_DROP = 20.0  # m2
_SAME_WAY = math.cos(math.radians(3))


@dataclass(frozen=True, slots=True)
class Patch:
    """A part of a floor with one thickness."""

    plan: Polygon
    thickness: float


def by_soffit(slab: Slab, patches: Sequence[Patch], findings: Findings) -> list[Member]:
    """A level slab whose thickness varies, as the members that it is made of."""
    deepest = max(patch.thickness for patch in patches)
    coffers = [
        patch
        for patch in patches
        if patch.thickness < 0.6 * deepest and patch.plan.buffer(-WIDEST_COFFER / 2).is_empty
    ]
    if len(coffers) >= FEWEST_RIBS and sum(c.plan.area for c in coffers) > 0.25 * slab.plan.area:
        findings.note("A slab with ribs in its underside was read as a ribbed floor")
        return [_coffered(slab, coffers, _commonest([p for p in patches if p not in coffers]))]
    usual = _commonest(patches)
    members: list[Member] = []
    plan = slab.plan
    for patch in patches:
        if patch.thickness > usual + 0.02 and (beams := _downstands(slab, patch)):
            findings.note("A downstand in a slab's underside was read as a beam")
            members += beams
        elif patch.thickness > usual + 0.02 or (
            patch.thickness < usual - 0.02 and patch.plan.area > LARGEST_DROP / 4
        ):
            members.append(replace(slab, plan=patch.plan, thickness=patch.thickness))
            plan = plan if is_drop(patch.plan, slab.plan) else tidy(plan - patch.plan)
    return [*members, *(replace(slab, plan=part, thickness=usual) for part in polygons_of(plan))]


def is_drop(thick: Polygon, floor: Polygon) -> bool:
    """Whether a thickening is small enough to be a drop panel, which leaves the floor whole."""
    small = thick.area <= LARGEST_DROP and floor.area > 2 * thick.area
    return bool(small and floor.contains(thick.centroid))


def _commonest(patches: Sequence[Patch]) -> float:
    areas: dict[float, float] = {}
    for patch in patches:
        areas[patch.thickness] = areas.get(patch.thickness, 0.0) + patch.plan.area
    return max(areas, key=lambda thickness: areas[thickness])


def _long_way(plan: Polygon) -> Strip:
    box = enclosing(plan)
    across = np.array((-box.along[1], box.along[0]))
    return box if box.length >= box.width else enclosing(plan, across)


def _coffered(slab: Slab, coffers: Sequence[Patch], depth: float) -> Slab:
    boxes = [_long_way(coffer.plan) for coffer in coffers]
    plans = [coffer.plan for coffer in coffers]
    gaps = shapely.STRtree(plans).query_nearest(plans, exclusive=True, return_distance=True)[1]
    width, void = mm(median(gaps)), median(box.width for box in boxes)
    one_way = median(box.length / box.width for box in boxes) > 1.8
    return replace(
        slab,
        thickness=depth,
        system="ribbed" if one_way else "waffle",
        ribs=Ribs(width, mm(width + void), _commonest(coffers)),
        span_angle=_shared_angle(boxes) if one_way else None,
    )


def _shared_angle(strips: Sequence[Strip]) -> float | None:
    """The direction of the ribs, if they all have the same."""
    along = max(strips, key=lambda strip: round(strip.length, 3)).along
    if all(abs(strip.along @ along) > _SAME_WAY for strip in strips):
        return math.atan2(along[1], along[0]) % math.pi
    return None


def _downstands(slab: Slab, patch: Patch) -> list[Beam]:
    if not patch.plan.buffer(-WIDEST_DOWNSTAND / 2 - 0.3).is_empty:
        return []
    strips = strips_of(patch.plan)
    if any(strip.length < 3 * strip.width or strip.width > WIDEST_DOWNSTAND for strip in strips):
        return []
    return [
        Beam(
            id="",
            source_ids=slab.source_ids,
            fc_MPa=slab.fc_MPa,
            axis=(strip.start, strip.end),
            width=strip.width,
            depth=patch.thickness,
            top=slab.top,
        )
        for strip in strips
    ]


def fold_ribs(findings: Findings) -> None:
    """Rows of small beams under a slab are its ribs."""
    small = [
        m
        for m in findings.members
        if isinstance(m, Beam) and m.width < WIDEST_RIB and len(m.axis) == 2 and not m.rise
    ]
    tree = shapely.STRtree([shapely.LineString(beam.axis).centroid for beam in small])
    folded: set[int] = set()
    floors: dict[int, list[Slab]] = {}
    for slab in (m for m in findings.members if isinstance(m, Slab) and not any(m.gradient)):
        under = [
            beam
            for beam in (small[i] for i in sorted(tree.query(slab.plan, "contains")))
            if slab.top - slab.thickness - 0.02 < beam.top < slab.top + 0.06
        ]
        spacings = _spacings(under) if len(under) >= FEWEST_RIBS else {}
        if len(spacings) >= FEWEST_RIBS:
            ribs = [under[index] for index in spacings]
            floors[id(slab)] = _with_ribs(slab, ribs, mm(median(spacings.values())))
            folded.update(map(id, ribs))
            findings.note("A row of small beams was read as the ribs of its slab")
    kept = (member for member in findings.members if id(member) not in folded)
    findings.members = [each for member in kept for each in floors.get(id(member), [member])]


def _spacings(beams: Sequence[Beam]) -> dict[int, float]:
    """For each beam with a twin close beside it, the distance between them."""
    lines = shapely.linestrings([beam.axis for beam in beams])
    ways = np.array([direction(*beam.axis) for beam in beams])
    middles = shapely.centroid(lines)
    nearest: dict[int, float] = {}
    for i, j in shapely.STRtree(lines).query(middles, "dwithin", RIB_SPACING).T.tolist():
        (dx, dy), (ux, uy) = np.subtract(beams[j].axis[0], beams[i].axis[0]), ways[i]
        apart = abs(float(dx * uy - dy * ux))
        if abs(ways[i] @ ways[j]) > _SAME_WAY and apart > beams[i].width + 0.1:
            nearest[i] = min(apart, nearest.get(i, math.inf))
    return dict(sorted(nearest.items()))


def _with_ribs(slab: Slab, ribs: Sequence[Beam], spacing: float) -> list[Slab]:
    strips = [Strip(rib.axis[0], rib.axis[1], 2.1 * spacing) for rib in ribs]
    first = [strip.plan for strip in strips if abs(strip.along @ strips[0].along) > 0.5]
    second = [strip.plan for strip in strips if abs(strip.along @ strips[0].along) <= 0.5]
    one, two = shapely.union_all(first), shapely.union_all(second)
    region = (one | two).buffer(0.15, join_style="mitre") & slab.plan
    crossed = (one & two).area > 0.5 * region.area
    ribbed = replace(
        slab,
        source_ids=(*slab.source_ids, *(source for rib in ribs for source in rib.source_ids)),
        thickness=mm(slab.top - median(rib.top - rib.depth for rib in ribs)),
        system="waffle" if crossed else "ribbed",
        ribs=Ribs(mm(median(rib.width for rib in ribs)), spacing, slab.thickness),
        span_angle=None if crossed else _shared_angle(strips),
    )
    rest = [part for part in polygons_of(tidy(slab.plan - region)) if part.buffer(-0.6).area > 0]
    if region.area > 0.7 * slab.plan.area or not rest:
        return [ribbed]
    parts = polygons_of(tidy(slab.plan - shapely.union_all(rest))) or [largest(region)]
    return [*(replace(ribbed, plan=p) for p in parts), *(replace(slab, plan=p) for p in rest)]

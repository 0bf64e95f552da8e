"""Where the building meets the soil: what is founded and how deep, ground beams and basements."""

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import LineString, Polygon

from pipeline.structure.column_lines import neighbours
from pipeline.structure.levels import STEP, standing_on
from pipeline.structure.plan_index import PlanIndex, axis_of
from pipeline.structure.uprights import openings_between
from schemas.building import Building
from schemas.geometry import advance, direction, polygons_of
from schemas.members import Beam, Column, Footing, Member, Slab, Wall
from schemas.settings import Settings

_THINNEST_FOOTING = 0.4
_UNDER_BASEMENT_FLOOR = 0.3
_UNDER_GROUND_BEAMS = 0.8
_LONGEST_GROUND_BEAM = 9.0
_GROUND_BEAM = (0.3, 0.5)
_GROUND_SLAB = 0.12
_WIDEST_PAD = 2.5


def ground_level(building: Building) -> float:
    level = building.ground_level
    return building.storeys[0].elevation if level is None else level


def propose_ground_beams(building: Building, uprights: Sequence[Column | Wall]) -> list[Beam]:
    """Tie the columns together at ground level, unless the file does or a basement floor will."""
    base = building.storeys[0].elevation
    tied = any(beam.top < base + STEP for beam in building.every(Beam))
    rafted = any(abs(footing.top - base) < 0.5 for footing in building.every(Footing))
    if building.exact or tied or rafted or base < ground_level(building) - STEP:
        return []
    standing = [upright for upright in uprights if upright.bottom < base + STEP < upright.top]
    walls = shapely.union_all([m.outline for m in standing if isinstance(m, Wall)])
    points = [m.centre for m in standing if isinstance(m, Column)]
    columns = len(points)
    points += [end for m in standing if isinstance(m, Wall) for end in (m.start, m.end)]
    width, depth = _GROUND_BEAM
    beams = []
    for i, j in neighbours(points, _LONGEST_GROUND_BEAM):
        line = LineString([points[i], points[j]])
        if i < columns and line.length > 1.5 and line.intersection(walls).length < 0.5:
            axis = (points[i], points[j])
            beams.append(
                Beam(
                    id=f"tie {i} {j}",
                    origin="proposed",
                    axis=axis,
                    width=width,
                    depth=depth,
                    top=base,
                )
            )
    return beams


def across_footings(
    beams: Sequence[Beam], building: Building, uprights: PlanIndex[Column | Wall]
) -> list[Beam]:
    """A tie beam drawn up to a footing's edge runs on to the column that stands there."""
    footings = PlanIndex(building.every(Footing))
    reaching = []
    for beam in beams:
        axis = list(beam.axis)
        for end, inner in ((0, 1), (-1, -2)):
            outwards = direction(axis[inner], axis[end])
            for footing in footings.near(shapely.Point(axis[end]), 0.05, *beam.levels):
                ray = LineString([axis[end], advance(axis[end], outwards, _WIDEST_PAD)])
                ray = ray.intersection(footing.plan.buffer(0.06))
                met = uprights.near(ray, beam.width / 2, footing.top, footing.top + 0.05)
                if gaps := [upright.outline.distance(shapely.Point(axis[end])) for upright in met]:
                    axis[end] = advance(axis[end], outwards, min(gaps))
                    break
        reaching.append(replace(beam, axis=tuple(axis)))
    return reaching


def propose_ground_slab(building: Building) -> list[Slab]:
    """A floor under rooms or partitions that the file leaves on bare soil."""
    base = building.storeys[0]
    floored = any(slab.top < base.elevation + STEP for slab in building.every(Slab))
    used = [p.outline for p in building.partitions if p.bottom < base.elevation + STEP]
    used += [room.plan for room in building.rooms if room.elevation < base.elevation + STEP]
    if building.exact or floored or not used or len(building.storeys) < 2:
        return []
    above = [s for s in building.every(Slab) if abs(s.top - building.storeys[1].elevation) < STEP]
    plan = footprint(above).intersection(shapely.GeometryCollection(used).convex_hull)
    return [
        Slab(
            id=f"ground slab {n}",
            origin="proposed",
            plan=part,
            top=base.elevation,
            thickness=_GROUND_SLAB,
            on_ground=True,
        )
        for n, part in enumerate(polygons_of(plan))
        if part.area > 2
    ]


def footprint(members: Sequence[Member]) -> Polygon:
    """The plan that members cover, with its holes filled."""
    whole = shapely.union_all([m.outline.buffer(0.02, join_style="mitre") for m in members])
    filled = shapely.union_all([Polygon(part.exterior) for part in polygons_of(whole)])
    return filled.buffer(-0.02, join_style="mitre")


def sink(
    building: Building, uprights: Sequence[Column | Wall], settings: Settings
) -> list[Column | Wall]:
    """Take the columns and walls that stand on the soil down to the top of their footings."""
    footings = PlanIndex(building.every(Footing))
    raft = [s for s in building.every(Slab) if s.top < building.storeys[0].elevation + STEP]
    others: PlanIndex[Member] = PlanIndex([*uprights, *building.every(Beam)])
    basement = footprint([s for s in raft if s.top < ground_level(building) - STEP])
    sunk = []
    for upright in uprights:
        outline, bottom = upright.outline, upright.bottom
        under = footings.near(outline.centroid, 0.1, bottom - 2.5, bottom + 0.3)
        below = others.near(outline, 0.0, bottom - STEP, bottom - 0.05, but=upright.id)
        on_upright = any(not isinstance(m, Beam) and m.top < bottom + STEP for m in below)
        lowest = bottom < building.storeys[0].elevation + STEP
        at_grade = bottom < ground_level(building) + STEP and not basement.intersects(outline)
        if on_upright:
            sunk.append(upright)
        elif under:
            sunk.append(_down_to(upright, max(footing.top for footing in under)))
        elif lowest or (at_grade and not _over_a_basement(upright, uprights)):
            sunk.append(_down_to(upright, min(bottom, _founding_level(building, bottom, settings))))
        else:
            sunk.append(upright)
    return sunk


def _over_a_basement(upright: Column | Wall, uprights: Sequence[Column | Wall]) -> bool:
    below = [other.outline for other in uprights if other.bottom < upright.bottom - 2.0]
    return bool(shapely.GeometryCollection(below).convex_hull.intersects(upright.outline))


def _founding_level(building: Building, foot: float, settings: Settings) -> float:
    floor, ground = standing_on(building.storeys, foot).elevation, ground_level(building)
    clear = _UNDER_BASEMENT_FLOOR if floor < ground - STEP else _UNDER_GROUND_BEAMS
    if any(room.shaft == "lift" for room in building.rooms):
        clear = max(clear, settings.soil.lift_pit_m)
    frost = ground - settings.soil.founding_depth_m + _THINNEST_FOOTING
    return round(min(floor - clear, frost), 3)


def _down_to(upright: Column | Wall, level: float) -> Column | Wall:
    level = min(level, upright.top - 0.2)
    if isinstance(upright, Wall):
        upright = replace(upright, openings=openings_between(upright, level, upright.top))
    return replace(upright, bottom=level, founded=True)


def facing_soil(building: Building) -> Building:
    """Mark the walls below ground that have floor on one side only."""
    elevations = {storey.name: storey.elevation for storey in building.storeys}
    slabs = [slab for slab in building.every(Slab) if not slab.on_ground]
    inside: dict[float, Polygon] = {}
    marked = []
    for wall in building.every(Wall):
        if elevations[wall.storey] < ground_level(building) - STEP and not wall.soil_side:
            head = round(wall.top, 1)
            if head not in inside:
                alongside = [w for w in building.every(Wall) if w.storey == wall.storey]
                enclosed = footprint(alongside)
                boxed = enclosed.area > 0.6 * footprint(slabs).area
                floor = [slab for slab in slabs if abs(slab.top - head) < STEP]
                inside[head] = enclosed if boxed else footprint([*floor, *alongside])
            dx, dy = direction(wall.start, wall.end)
            middle = axis_of(wall).centroid.coords[0]
            left, right = (
                inside[head].contains(shapely.Point(advance(middle, (-dy, dx), side * reach)))
                for side in (1, -1)
                for reach in [wall.thickness / 2 + 0.4]
            )
            if left != right:
                marked.append(replace(wall, soil_side=-1 if left else 1))
    return building.updated(marked)

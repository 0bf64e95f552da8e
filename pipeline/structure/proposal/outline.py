"""The line that a floor's outer beams follow, and the openings within it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import shapely
from shapely import Polygon

from pipeline.structure.proposal.floors import Floor, axis_of
from schemas.geometry import Point, polygons_of
from schemas.segment import Segment
from schemas.shapes import filled, grown, opened

HALF_BEAM_M = 0.125
LONGEST_CANTILEVER_M = 2.3
_LARGEST_OPENING_M2 = 40.0  # a larger one is a courtyard, with columns round it
_MOST_CORNERS = 13
_LEAST_TRIMMED_M = 1.0  # a slab spans round a narrower opening by itself
_WALL_REACH_M = 0.4
_JOG_M = 0.45
_GREATEST_SAG_M = 0.25


@dataclass(frozen=True, slots=True)
class Outline:
    body: Any  # to the axes of the outer beams; slab beyond it is cantilevered
    holes: tuple[Polygon, ...]


def sides_of(shape: Any) -> list[Segment]:
    rings = shapely.get_rings(polygons_of(shapely.orient_polygons(shape)))
    return [Segment(a, b) for ring in rings for a, b in pairwise(ring.coords) if a != b]


def outline_of(floor: Floor, below: Outline | None) -> Outline:
    plate = floor.plate
    whole = filled(grown(grown(plate, 0.3), -0.3))
    rooms = [p for p in polygons_of(floor.enclosed) if p.intersection(plate).area > 0.1 * p.area]
    body = shapely.union_all(rooms)
    for part in polygons_of(opened(whole.difference(body), 0.2)):
        propped = any(part.contains(shapely.Point(column.centre)) for column in floor.columns)
        if propped or not grown(body, LONGEST_CANTILEVER_M).contains(part):
            body = body.union(grown(part, 0.3).intersection(whole))
    gaps = polygons_of(opened(body.difference(plate), 0.3))
    courts = [gap for gap in gaps if gap.area > _LARGEST_OPENING_M2 or _is_yard(gap, body, floor)]
    body = grown(opened(body.difference(shapely.union_all(courts)), 0.65), -HALF_BEAM_M)
    if body.is_empty:
        body = grown(whole, -HALF_BEAM_M)
    if below is not None:
        body = _over(body, below.body)
    axes = [axis_of(wall) for wall in floor.every_wall]
    axes += sides_of(below.body) if below else []
    parts = [
        Polygon(_on_walls(part.exterior, axes), [_on_walls(ring, axes) for ring in part.interiors])
        for part in polygons_of(body.simplify(0.02))
        if part.area > 1
    ]
    snapped = shapely.union_all(shapely.make_valid(parts))
    holes = [
        gap
        for gap in gaps
        if gap not in courts and gap.area > 2 and not grown(gap, -_LEAST_TRIMMED_M / 2).is_empty
    ]
    return Outline(shapely.union_all(polygons_of(snapped)), tuple(holes))


def _is_yard(gap: Polygon, body: Any, floor: Floor) -> bool:
    """An unroofed space at the edge, with no wall over it for a beam to carry."""
    rim = gap.buffer(0.05).intersection(body.boundary)
    if rim.length < 0.4 * gap.length:
        return False
    shaft = any(room.shaft and room.plan.intersects(gap) for room in floor.rooms)
    return not shaft and not any(wall.outline.intersects(rim.buffer(0.2)) for wall in floor.loads)


def _over(body: Any, below: Any) -> Any:
    """A floor that oversails the one below a little is cantilevered from the same columns."""
    reach = grown(below, LONGEST_CANTILEVER_M)
    ledges = [part for part in polygons_of(body.difference(below)) if reach.contains(part)]
    kept = opened(body.difference(shapely.union_all(ledges)), 0.3)
    return kept if kept.area > 0.5 * body.area else body


def on_wall(side: Segment, axes: Sequence[Segment]) -> Segment:
    """A line moved sideways onto the wall that runs along most of it."""
    options = []
    for axis in axes:
        low, high = side.span(axis)
        shared = min(high, side.length) - max(low, 0.0)
        if shared > 0.2 and side.sine(axis) < 0.06:
            offset = axis.local(side.middle)[1]
            if abs(offset) < _WALL_REACH_M:
                options.append((round(shared, 2), -abs(offset), axis))
    if not options:
        return side
    axis = max(options, key=lambda option: option[:2])[2]
    return axis.part(axis.local(side.start)[0], axis.local(side.end)[0])


def _straightened(points: list[Point]) -> list[Point]:
    """A curve as a few chords, each of which stays within its wall."""
    kept = list(points)
    for point in points:
        at = kept.index(point)
        before, after = kept[at - 1], kept[(at + 1) % len(kept)]
        if len(kept) > 4 and Segment(before, point).sine(Segment(point, after)) < 0.45:
            chord = Segment(before, after)
            first, last = points.index(before), points.index(after)
            passed = (points * 2)[first : last + len(points) * (last < first)]
            if max(abs(chord.local(p)[1]) for p in passed) < _GREATEST_SAG_M:
                kept.remove(point)
    return kept


def _without_jogs(sides: list[Segment]) -> list[Segment]:
    """Two sides nearly in line become one, on the line of the longer."""
    for index, after in enumerate(sides if len(sides) > 4 else ()):
        before = sides[index - 1]
        station, offset = before.local(after.end)
        if before.sine(after) < 0.03 and abs(offset) <= _JOG_M and station > before.length:
            host = max(before, after, key=lambda side: side.length)
            whole = host.part(host.local(before.start)[0], host.local(after.end)[0])
            return _without_jogs([whole if s is after else s for s in sides if s is not before])
    return sides


def _on_walls(ring: Any, axes: Sequence[Segment]) -> list[Point]:
    points = _straightened(list(ring.coords)[:-1])
    drawn = [Segment(a, b) for a, b in pairwise([*points, points[0]])]
    sides = _without_jogs([on_wall(side, axes) for side in drawn if side.length > _JOG_M])
    if len(sides) < 3:
        return list(ring.coords)
    corners: list[Point] = []
    for before, after in pairwise([sides[-1], *sides]):
        (a, left), (b, right) = before.local(after.start), before.local(after.end)
        crossing = a + (b - a) * left / (left - right) if before.sine(after) > 0.05 else None
        if crossing is not None and abs(crossing - before.length) < 1.0:
            corners.append(before.at(crossing))
        elif abs(left) > 0.03:
            corners += [before.end, after.at(after.local(before.end)[0])]
    return corners if len(corners) > 2 else list(ring.coords)


def trimmers_of(hole: Polygon, axes: Sequence[Segment]) -> list[Segment]:
    """Lines just outside an opening, longest first."""
    box, hull = shapely.oriented_envelope(hole), hole.convex_hull
    shape = box if hole.area > 0.85 * box.area else hole.simplify(0.15)
    if len(shape.exterior.coords) > _MOST_CORNERS:
        shape = hull.simplify(0.4)
    sides = [side for side in sides_of(grown(shape, HALF_BEAM_M)) if side.length > _LEAST_TRIMMED_M]
    return sorted((on_wall(side, axes) for side in sides), key=lambda side: -round(side.length, 2))

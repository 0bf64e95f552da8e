"""Make the walls of a storey meet: pieces in line become one, and corners close on the axes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely

from pipeline.structure.levels import STEP
from pipeline.structure.plan_index import PlanIndex
from pipeline.structure.uprights import merged_ids
from schemas.building import Building
from schemas.geometry import Point, advance, direction
from schemas.members import Beam, Column, Wall

_IN_LINE = 0.03
_DEEPEST_HANGING = 2.0
_LEAST_CORNER = math.sin(math.radians(8))


def along_and_across(origin: Point, along: Point, point: Point) -> Point:
    dx, dy = point[0] - origin[0], point[1] - origin[1]
    return (dx * along[0] + dy * along[1], dy * along[0] - dx * along[1])


def join_walls(walls: Sequence[Wall], snap: float) -> list[Wall]:
    whole = _merge_in_line([_forwards(wall) for wall in walls])
    index = PlanIndex(whole)
    return [_close_corners(wall, index, snap) for wall in whole]


def hanging_as_beams(building: Building) -> Building:
    """A shallow wall with nothing under it, such as a fascia or a lintel, works as a beam."""
    index = PlanIndex(building.members)
    lowest = max(building.storeys[0].elevation, building.ground_level or 0.0) + STEP
    beams = [
        Beam(
            id=wall.id,
            origin=wall.origin,
            source_ids=wall.source_ids,
            fc_MPa=wall.fc_MPa,
            axis=(wall.start, wall.end),
            width=wall.thickness,
            depth=round(wall.top - wall.bottom, 3),
            top=wall.top,
        )
        for wall in building.every(Wall)
        if wall.bottom > lowest and wall.top - wall.bottom < _DEEPEST_HANGING and not wall.openings
        if not any(
            not isinstance(m, Column | Wall) or m.top < wall.bottom + STEP
            for m in index.near(wall.outline, 0.1, wall.bottom - STEP, wall.bottom + 0.05, wall.id)
        )
    ]
    notes = [f"{len(beams)} shallow walls with nothing under them are designed as beams."]
    return building.updated(beams).noting(notes) if beams else building


def _forwards(wall: Wall) -> Wall:
    """Pointing right, or up: the way in which drawings read."""
    dx, dy = direction(wall.start, wall.end)
    if dx > 1e-3 or (dx > -1e-3 and dy > 0):
        return wall
    openings = tuple(
        replace(o, start=wall.length - o.end, end=wall.length - o.start) for o in wall.openings
    )
    return replace(wall, start=wall.end, end=wall.start, openings=openings[::-1])


def _between(wall: Wall, first: float, last: float) -> Wall:
    """The wall with its ends moved along its own axis."""
    along = direction(wall.start, wall.end)
    start, end = (advance(wall.start, along, distance) for distance in (first, last))
    shifted = (
        replace(o, start=max(o.start - first, 0.0), end=min(o.end, last) - first)
        for o in wall.openings
    )
    return replace(
        wall,
        start=(round(start[0], 4), round(start[1], 4)),
        end=(round(end[0], 4), round(end[1], 4)),
        openings=tuple(opening for opening in shifted if opening.end > opening.start),
    )


def _merge_in_line(walls: Sequence[Wall]) -> list[Wall]:
    index = PlanIndex(walls)
    left = {wall.id: wall for wall in sorted(walls, key=lambda wall: -wall.length)}
    merged = []
    while left:
        wall = left.pop(next(iter(left)))
        while absorbed := [
            other
            for other in index.near(wall.outline, _IN_LINE, wall.bottom, wall.top)
            if other.id in left and _continues(wall, other)
        ]:
            for other in absorbed:
                wall = _absorb(wall, left.pop(other.id))
        merged.append(wall)
    return merged


def _continues(wall: Wall, other: Wall) -> bool:
    along = direction(wall.start, wall.end)
    ends = [along_and_across(wall.start, along, end) for end in (other.start, other.end)]
    alike = abs(wall.thickness - other.thickness) < 0.011 and wall.fc_MPa == other.fc_MPa
    level = abs(wall.bottom - other.bottom) < 0.05 and abs(wall.top - other.top) < 0.05
    return alike and level and all(abs(across) < _IN_LINE for _, across in ends)


def _absorb(wall: Wall, other: Wall) -> Wall:
    along = direction(wall.start, wall.end)
    first = along_and_across(wall.start, along, other.start)[0]
    theirs = (replace(o, start=o.start + first, end=o.end + first) for o in other.openings)
    openings = tuple(sorted({*wall.openings, *theirs}, key=lambda o: (o.start, o.sill)))
    both = replace(wall, openings=openings, source_ids=merged_ids([wall, other]))
    return _between(both, min(0.0, first), max(wall.length, first + other.length))


def _close_corners(wall: Wall, index: PlanIndex[Wall], snap: float) -> Wall:
    along = direction(wall.start, wall.end)
    ends = []
    for at, point in ((0.0, wall.start), (wall.length, wall.end)):
        reach = wall.thickness / 2 + snap / 2
        crossings = [at]
        for other in index.near(shapely.Point(point), reach, wall.bottom + 0.5, wall.top - 0.5):
            a, b = (along_and_across(wall.start, along, end) for end in (other.start, other.end))
            if abs(b[1] - a[1]) > _LEAST_CORNER * other.length:
                crossing = a[0] + (b[0] - a[0]) * a[1] / (a[1] - b[1])
                if abs(crossing - at) < other.thickness + snap / 2:
                    crossings.append(crossing)
        ends.append(min(crossings[1:], key=lambda s: abs(s - at), default=at))
    return _between(wall, *ends) if ends[1] - ends[0] > wall.thickness / 2 else wall

"""Where a finished frame has room for more shear walls: between two columns, from the ground up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import shapely

from pipeline.structure.proposal import walls
from pipeline.structure.proposal.floors import Floor, floors_of
from schemas.building import Building
from schemas.geometry import Point, polygons_of
from schemas.members import Wall
from schemas.segment import Segment

_LENGTHS_M = (2.0, 8.0)
_PLUMB_M = 0.2
_CLEAR_OF_OTHERS_M = 0.5
_AT_THE_EDGE_M = 1.0
_MOST_OPEN = 0.35  # of its length, in doors, windows and gaps


@dataclass(frozen=True, slots=True)
class Brace:
    """A wall that could be built, storey by storey from the lowest."""

    line: Segment
    storeys: tuple[Wall, ...]


def possible_braces(building: Building) -> list[Brace]:
    """In masonry where the architect's walls are known, and otherwise along the outer edge."""
    floors = floors_of(building)
    posts = sorted({column.centre for floor in floors[:1] for column in floor.columns})
    lines = (Segment(*pair) for pair in combinations(posts, 2))
    braces = (
        Brace(line, tuple(_rising(line, floors)))
        for line in lines
        if _LENGTHS_M[0] <= line.length <= _LENGTHS_M[1] and _is_open_to_a_wall(line, floors)
    )
    return [brace for brace in braces if brace.storeys]


def _is_open_to_a_wall(line: Segment, floors: Sequence[Floor]) -> bool:
    upper = [floor for floor in floors if not floor.buried]
    if not upper or any(floor.partitions for floor in upper):
        return True
    outlines = [shapely.Polygon(p.exterior) for p in polygons_of(upper[0].plate)]
    return bool(shapely.union_all(outlines).boundary.buffer(_AT_THE_EDGE_M).contains(line.axis))


def _rising(line: Segment, floors: Sequence[Floor]) -> Iterator[Wall]:
    thickness = walls.thickness_for(len(floors))
    between = line.part(0.3 * line.length, 0.7 * line.length).axis
    for floor in floors:
        missing = walls.where_missing(line, thickness, floor)
        if floor.buried and not missing:
            continue
        beside = [c for c in floor.columns if c.outline.dwithin(line.axis, thickness)]
        if (
            not all(_at_an_end(column.centre, line) for column in beside)
            or any(wall.outline.dwithin(between, _CLEAR_OF_OTHERS_M) for wall in floor.walls)
            or not floor.plate.buffer(thickness).contains(line.axis)
            or sum(wall.length for wall in missing) < line.length - 0.01
            or _spoils_rooms(missing[0], floor)
        ):
            return
        yield replace(missing[0], bracing=True)


def _at_an_end(point: Point, line: Segment) -> bool:
    return min(math.dist(point, end) for end in (line.start, line.end)) < _PLUMB_M


def _spoils_rooms(wall: Wall, floor: Floor) -> bool:
    if floor.buried or not floor.partitions:
        return False
    line = Segment(wall.start, wall.end)
    gaps = sum(high - low for low, high in walls.uncovered(line, floor.partitions, 0.7))
    openings = sum(opening.end - opening.start for opening in wall.openings)
    return bool(gaps) or openings > _MOST_OPEN * line.length


def with_braces(building: Building, braces: Sequence[Brace]) -> Building:
    first = len(building.members)
    added = [
        replace(wall, id=f"bracing wall {first + number}")
        for number, wall in enumerate(wall for brace in braces for wall in brace.storeys)
    ]
    masonry = tuple(walls.less_concrete(building.partitions, added))
    return replace(building.updated(added), partitions=masonry)

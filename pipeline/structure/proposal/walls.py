"""Concrete walls: round basements, at stairs and lifts, and where the plan needs balancing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from pipeline.structure.proposal.floors import Floor, axis_of
from pipeline.structure.proposal.outline import Outline, on_wall, sides_of
from pipeline.structure.proposal.spots import BARRED, Storey, costs
from schemas.fabric import Partition
from schemas.geometry import Point
from schemas.members import Opening, Wall
from schemas.segment import Segment, without
from schemas.shapes import grown

_BASEMENT_M = 0.3
_WALL_SHARE = 0.001  # wall section each way, as a share of all the floor area that it braces
_ECCENTRICITY = 0.08  # of the plan's width, between the centres of stiffness and of area
_BRACE_M = (1.5, 4.0)
_JAMB_M = 0.1
_MAX_BRACES = 40
_LARGEST_SHAFT_M2 = 60.0


def thickness_for(storeys: int) -> float:
    return 0.2 if storeys <= 5 else 0.25 if storeys <= 10 else 0.3


def _wall(line: Segment, thickness: float, floor: Floor) -> Wall:
    """A wall in place of the masonry on this line, with the same openings."""
    openings = []
    for old in _along(line, floor.partitions):
        axis = axis_of(old)
        for opening in old.openings:
            low, high = line.span(axis.part(opening.start, opening.end))
            rise = old.bottom - floor.bottom
            if min(high, line.length) - max(low, 0.0) > 0.2:
                sill, head = max(opening.sill + rise, 0.0), opening.head + rise
                openings.append(Opening(max(low, 0.0), min(high, line.length), sill, head))
    return Wall(
        id="",
        origin="proposed",
        start=line.start,
        end=line.end,
        thickness=thickness,
        bottom=floor.bottom,
        top=floor.top,
        openings=tuple(sorted(openings, key=lambda opening: opening.start)),
    )


def _along(line: Segment, walls: Sequence[Any]) -> list[Any]:
    return [
        wall
        for wall in walls
        if wall.length > 0.05
        and line.sine(axis_of(wall)) < 0.06
        and abs(axis_of(wall).local(line.middle)[1]) < wall.thickness / 2 + 0.12
    ]


def uncovered(line: Segment, walls: Sequence[Any], least: float) -> list[tuple[float, float]]:
    taken = [line.span(axis_of(wall)) for wall in _along(line, walls)]
    return without((0.0, line.length), taken, least)


def basement_walls(floor: Floor, outline: Outline) -> list[Wall]:
    outer = [
        s
        for part in shapely.get_parts(outline.body)
        for s in sides_of(shapely.Polygon(part.exterior))
    ]
    return [wall for side in outer for wall in where_missing(side, _BASEMENT_M, floor)]


def where_missing(line: Segment, thickness: float, floor: Floor) -> list[Wall]:
    spans = uncovered(line, floor.walls, 0.4)
    return [_wall(line.part(low, high), thickness, floor) for low, high in spans]


def core_walls(floors: Sequence[Floor], storeys: Sequence[Storey]) -> list[list[Wall]]:
    """By floor: the sides of each shaft that are walled, with no door, from the ground up."""
    walls: list[list[Wall]] = [[] for _ in floors]
    thickness = thickness_for(len(floors))
    for side in _shaft_sides(floors):
        stack = []
        for floor, storey, own in zip(floors, storeys, walls, strict=True):
            if not grown(floor.plate.convex_hull, 0.4).contains(side.axis):
                break
            wall = _wall(side, thickness, floor)
            bare = sum(high - low for low, high in uncovered(side, floor.partitions, 0.1))
            built = not uncovered(side, [*floor.walls, *own], 0.5)
            points = [side.at(share * side.length) for share in (0.2, 0.5, 0.8)]
            free = floor.buried and costs([storey], points).max() < BARRED
            pierced = sum(o.end - o.start for o in wall.openings) > 0.45 * side.length
            if not built and (pierced or (bare > 0.25 * side.length and not free)):
                break
            stack.append(None if built else wall)
        if len(stack) >= max(2, len(floors) - 1):
            for own, added in zip(walls, stack, strict=False):
                own += [added] if added else []
    return walls


def _shaft_sides(floors: Sequence[Floor]) -> list[Segment]:
    shafts: list[Any] = []
    sides = []
    for floor in floors:
        axes = [axis_of(wall) for wall in floor.partitions]
        for room in floor.rooms:
            known = any(
                shaft.intersection(room.plan).area > 0.3 * room.plan.area for shaft in shafts
            )
            if room.shaft and room.plan.area < _LARGEST_SHAFT_M2 and not known:
                shafts.append(room.plan)
                box = grown(shapely.oriented_envelope(room.plan), 0.1)
                sides += [on_wall(side, axes) for side in sides_of(box)]
    return [part for side in sides for part in _between_doors(side, floors)]


def _between_doors(side: Segment, floors: Sequence[Floor]) -> list[Segment]:
    doors = [
        (opening.start - _JAMB_M, opening.end + _JAMB_M)
        for floor in floors
        for opening in _wall(side, 0.0, floor).openings
        if opening.sill < 0.3
    ]
    return [side.part(*span) for span in without((0.0, side.length), doors, _BRACE_M[0])]


def braces(
    floors: Sequence[Floor],
    storeys: Sequence[Storey],
    lines: Sequence[Segment],
    posts: Sequence[Point],
) -> tuple[list[Segment], list[str]]:
    """Lengths of solid masonry to build in concrete, and the directions still left short."""
    upper = [floor for floor in floors if not floor.buried]
    plate, thickness = upper[len(upper) // 2].plate, thickness_for(len(floors))
    needed = _WALL_SHARE * sum(floor.plate.area for floor in upper) / thickness
    standing = [axis_of(wall) for wall in upper[len(upper) // 2].walls]
    options = list(_solid_stretches(storeys, lines, posts))
    chosen: list[Segment] = []
    short = []
    for axis, name in enumerate("xy"):
        while len(chosen) < _MAX_BRACES:
            walls = [*standing, *chosen]
            length, eccentricity = _balance(walls, plate, axis)
            taken = shapely.union_all([wall.axis for wall in walls if abs(wall.along[axis]) > 0.5])
            free = [
                o for o in options if abs(o.along[axis]) > 0.7 and not o.axis.dwithin(taken, 1.0)
            ]
            if not free or (length >= needed and eccentricity < _ECCENTRICITY):
                break
            best = min(free, key=lambda option: _demerit(option, walls, plate, axis))
            if length >= needed and _balance([*walls, best], plate, axis)[1] > eccentricity - 0.02:
                break
            chosen.append(best)
        if _balance([*standing, *chosen], plate, axis)[0] < 0.7 * needed:
            short.append(name)
    return chosen, short


def _balance(walls: Sequence[Segment], plate: Any, axis: int) -> tuple[float, float]:
    """Length of wall along an axis, and how far off centre its stiffness lies."""
    shares = np.array([wall.length * wall.along[axis] ** 2 for wall in walls])
    if shares.sum() < 0.1:
        return 0.0, 0.0
    stiffness = shares * np.array([min(wall.length, 6.0) for wall in walls])
    centre = np.average([wall.middle[1 - axis] for wall in walls], weights=stiffness)
    width = plate.bounds[3 - axis] - plate.bounds[1 - axis]
    return float(shares.sum()), abs(float(centre) - plate.centroid.coords[0][1 - axis]) / width


def _demerit(option: Segment, walls: Sequence[Segment], plate: Any, axis: int) -> float:
    """Long walls far from the centre and from one another resist twisting best."""
    width = plate.bounds[3 - axis] - plate.bounds[1 - axis]
    lever = abs(option.middle[1 - axis] - plate.centroid.coords[0][1 - axis]) / width
    apart = min((math.dist(option.middle, wall.middle) for wall in walls), default=0.0)
    eccentricity = _balance([*walls, option], plate, axis)[1]
    spread = apart / math.sqrt(plate.area)
    return round(float(eccentricity - 0.6 * lever - 0.05 * option.length - 0.1 * spread), 3)


def _solid_stretches(
    storeys: Sequence[Storey], lines: Sequence[Segment], posts: Sequence[Point]
) -> Iterator[Segment]:
    """From a column along a beam line, as far as every storey has unbroken wall."""
    steps = np.arange(0.0, _BRACE_M[1] + 1.0, 0.1)
    for line in lines:
        stations = sorted(s for s, off in map(line.local, posts) if abs(off) < 0.2)
        for start in (s for s in stations if -0.2 < s < line.length + 0.2):
            for sign in (1, -1):
                at = start + sign * steps
                x, y = (np.array(line.start) + np.outer(at, line.along)).T
                solid = (at > -0.2) & (at < line.length + 0.2)
                for storey in storeys:
                    solid &= shapely.contains_xy(storey.solid, x, y) | storey.solid.is_empty
                reach = float(steps[solid.argmin() - 1 if not solid.all() else -1]) * bool(solid[0])
                ahead = [sign * (s - start) for s in stations if sign * (s - start) > 0.3]
                following = min(ahead, default=math.inf)
                length = (
                    following
                    if following <= reach + 0.1
                    else min(reach, _BRACE_M[1], following - 1)
                )
                if length >= _BRACE_M[0]:
                    yield Segment(line.at(start), line.at(start + sign * length))


def less_concrete(partitions: Sequence[Partition], walls: Sequence[Wall]) -> list[Partition]:
    """The masonry that is left once these walls are built, so that none weighs twice."""
    left = []
    for old in partitions:
        middle = (old.bottom + old.top) / 2
        level = [wall for wall in walls if wall.bottom < middle < wall.top]
        if old.length < 0.05 or not level:
            left.append(old)
            continue
        axis = axis_of(old)
        taken = [axis.span(axis_of(w)) for w in level if _along(axis_of(w), [old])]
        for low, high in without((0.0, old.length), taken, 0.15 if taken else 0.0):
            openings = tuple(
                replace(o, start=max(o.start, low) - low, end=min(o.end, high) - low)
                for o in old.openings
                if o.end > low + 0.05 and o.start < high - 0.05
            )
            left.append(replace(old, start=axis.at(low), end=axis.at(high), openings=openings))
    return left

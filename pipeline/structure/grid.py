"""A labelled grid through the columns and walls, wherever the file's own does not reach."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from string import ascii_uppercase

import shapely

from schemas.building import Building
from schemas.fabric import GridLine
from schemas.geometry import Point
from schemas.members import Column, Footing, Wall

_CLOSEST = 1.2  # bubbles of closer lines would overlap at 1:100
_OVERRUN = 1.5
_MOST_BEYOND = 12.0  # nothing is set out from further away
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]


def with_grid(building: Building) -> Building:
    shapes = [m.outline for m in building.members if not isinstance(m, Footing)]
    if not shapes:
        return building
    left, low, right, high = shapely.total_bounds(shapes).tolist()
    lines = list(building.grid)
    for axis, edge in enumerate((left, low)):
        own = [line for line in building.grid if line.fixed_axis == axis]
        places = _lacking(_positions(building, axis) or [edge], [g.start[axis] for g in own])
        numbered = all(line.label.isdecimal() for line in own) if own else axis == 0
        used = {line.label for line in lines}
        names = (name for name in _names(numbered) if name not in used)
        lines += [
            GridLine(name, (left - _OVERRUN, at), (right + _OVERRUN, at))
            if axis
            else GridLine(name, (at, high + _OVERRUN), (at, low - _OVERRUN))
            for at, name in zip(places, names, strict=False)
        ]
    return replace(building, grid=tuple(lines))


def _positions(building: Building, axis: int) -> Sequence[float]:
    """Lines through the most columns and walls, no two of them close."""
    walls = [w for w in building.every(Wall) if abs(w.start[axis] - w.end[axis]) < 0.02]
    found = [*(c.centre[axis] for c in building.every(Column)), *(w.start[axis] for w in walls)]
    counts = Counter(round(position, 3) for position in found)
    kept: list[float] = []
    for position in sorted(counts, key=lambda each: (-counts[each], each)):
        if all(abs(position - other) >= _CLOSEST for other in kept):
            kept.append(position)
    return sorted(kept)


def _lacking(positions: Sequence[float], lines: Sequence[float]) -> Sequence[float]:
    """A grid may cover one wing only."""
    if not lines:
        return positions
    beyond = {at: max(min(lines) - at, at - max(lines)) for at in positions}
    far = max(beyond.values()) > _MOST_BEYOND
    return [at for at, gap in beyond.items() if far and gap >= _CLOSEST]


def _names(numbered: bool) -> Iterator[str]:
    if numbered:
        return map(str, count(1))
    return ("".join(letters) for size in count(1) for letters in product(_LETTERS, repeat=size))


def grid_reference(building: Building, place: Point) -> str:
    """Such as "grid B/3", for messages. As on the sheets, a square line has no ends."""
    nearest: dict[bool, tuple[float, str]] = {}
    for line in building.grid:
        if (axis := line.fixed_axis) is None:
            gap = shapely.LineString([line.start, line.end]).distance(shapely.Point(place))
        else:
            gap = abs(line.start[axis] - place[axis])
        upright = abs(line.end[1] - line.start[1]) > abs(line.end[0] - line.start[0])
        nearest[upright] = min(nearest.get(upright, (gap, line.label)), (gap, line.label))
    labels = "/".join(nearest[key][1] for key in sorted(nearest))
    return f"grid {labels}" if labels else f"x {place[0]:.2f}, y {place[1]:.2f}"

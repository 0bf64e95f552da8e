"""A member's own axes: along it, across it to the left, and up from its top line. Metres."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Self

from schemas.geometry import Point, Point3, direction

_SAME_PLACE_M = 1e-6


@dataclass(frozen=True, slots=True)
class Axes:
    """Axes that follow a polyline on plan, and go straight on beyond its ends.

    `along` is measured on plan and `up` stays vertical on a slope, so a section is upright.
    """

    points: tuple[Point, ...]
    stations: tuple[float, ...]  # `along` of each point
    directions: tuple[Point, ...]  # of each segment
    level: float  # z where `along` and `up` are zero
    slope: float

    @classmethod
    def of(cls, axis: Sequence[Point], level: float = 0.0, rise: float = 0.0) -> Self:
        """Axes along `axis`, from `level` at its start to `level + rise` at its end."""
        points = (axis[0], *(b for a, b in pairwise(axis) if math.dist(a, b) > _SAME_PLACE_M))
        stations = (0.0, *accumulate(math.dist(a, b) for a, b in pairwise(points)))
        directions = tuple(direction(a, b) for a, b in pairwise(points))
        return cls(points, stations, directions, level, rise / stations[-1])

    @classmethod
    def at(cls, origin: Point, angle: float = 0.0, level: float = 0.0) -> Self:
        """Level axes turned by `angle` about `origin`, as for a column or a footing."""
        along = (math.cos(angle), math.sin(angle))
        return cls(
            (origin, (origin[0] + along[0], origin[1] + along[1])), (0, 1), (along,), level, 0
        )

    def _segment(self, along: float) -> int:
        return min(max(bisect_right(self.stations, along) - 1, 0), len(self.directions) - 1)

    def point(self, along: float, across: float, up: float) -> Point3:
        i = self._segment(along)
        (x, y), (cos, sin), run = self.points[i], self.directions[i], along - self.stations[i]
        z = self.level + self.slope * along + up
        return (float(x + run * cos - across * sin), float(y + run * sin + across * cos), float(z))

    def vector(self, along: float, across: float, up: float, at: float = 0.0) -> Point3:
        """A step in the building's axes, taken on the segment that holds station `at`."""
        cos, sin = self.directions[self._segment(at)]
        rise = self.slope * along + up
        return (float(along * cos - across * sin), float(along * sin + across * cos), float(rise))

    def local(self, point: Point3) -> Point3:
        """(along, across, up) of a point of the building, from the nearest segment."""
        found = []
        last = len(self.directions) - 1
        for i, (cos, sin) in enumerate(self.directions):
            dx, dy = point[0] - self.points[i][0], point[1] - self.points[i][1]
            along, across = self.stations[i] + dx * cos + dy * sin, dy * cos - dx * sin
            before = self.stations[i] - along if i > 0 else 0.0
            beyond = along - self.stations[i + 1] if i < last else 0.0
            found.append((math.hypot(max(before, beyond, 0.0), across), along, across))
        _, along, across = min(found)
        return (along, across, point[2] - self.level - self.slope * along)

    def path(self, points: Iterable[Sequence[float]]) -> tuple[Point3, ...]:
        """A centre line of (along, across, up) rows; it gains a corner wherever the axis turns."""
        rows = list(points)
        path = [self.point(*rows[0])]
        for a, b in pairwise(rows):
            if len(self.directions) > 1:
                path += self._corners(a, b)
            path.append(self.point(*b))
        return tuple(path)

    def section(self, along: float, flat: Iterable[Sequence[float]]) -> tuple[Point3, ...]:
        """(across, up) rows, such as a stirrup, stood up at one station."""
        return tuple(self.point(along, across, up) for across, up in flat)

    def plan(self, up: float, flat: Iterable[Sequence[float]]) -> tuple[Point3, ...]:
        """(along, across) rows, such as a column's tie, laid at one height."""
        return tuple(self.point(along, across, up) for along, across in flat)

    def _corners(self, a: Sequence[float], b: Sequence[float]) -> list[Point3]:
        low, high = sorted((a[0], b[0]))
        corners = []
        for i in range(1, len(self.directions)):
            along = self.stations[i]
            (c0, s0), (c1, s1) = self.directions[i - 1], self.directions[i]
            # Inside a turn the mitre lies short of the station, and may fall beyond a bar's end.
            share = (along - a[0]) / (b[0] - a[0]) if low < along < high else 0.0
            across, up = a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])
            mitre = across / (1 + c0 * c1 + s0 * s1)
            margin = max(mitre * (c0 * s1 - s0 * c1), 0.0) + _SAME_PLACE_M
            if low + margin < along < high - margin:
                x, y = self.points[i]
                z = self.level + self.slope * along + up
                corners.append(
                    (float(x - mitre * (s0 + s1)), float(y + mitre * (c0 + c1)), float(z))
                )
        return corners if a[0] <= b[0] else corners[::-1]

"""A straight line in plan, with its own axes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely

from schemas.geometry import Array, Point, advance, direction

Interval = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Segment:
    start: Point
    end: Point

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def along(self) -> Point:
        return direction(self.start, self.end)

    @property
    def middle(self) -> Point:
        return ((self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2)

    @property
    def axis(self) -> Any:
        return shapely.linestrings([self.start, self.end])

    def at(self, station: float, offset: float = 0.0) -> Point:
        x, y = self.along
        return advance(advance(self.start, (x, y), station), (-y, x), offset)

    def local(self, point: Any) -> Point:
        """Distance along the line from its start, and to its left."""
        (x, y), dx, dy = self.along, point[0] - self.start[0], point[1] - self.start[1]
        return (float(dx * x + dy * y), float(dy * x - dx * y))

    def locals(self, points: Array) -> tuple[Array, Array]:
        """`local` for an array of points."""
        (x, y), dx, dy = self.along, points[..., 0] - self.start[0], points[..., 1] - self.start[1]
        return dx * x + dy * y, dy * x - dx * y

    def span(self, other: "Segment") -> Interval:
        a, b = self.local(other.start)[0], self.local(other.end)[0]
        return (min(a, b), max(a, b))

    def sine(self, other: "Segment") -> float:
        (x, y), (u, v) = self.along, other.along
        return abs(x * v - y * u)

    def part(self, low: float, high: float, offset: float = 0.0) -> Self:
        return replace(self, start=self.at(low, offset), end=self.at(high, offset))


def ends_of(segments: Sequence[Segment]) -> Array:
    return np.array([(s.start, s.end) for s in segments], dtype=float).reshape(-1, 2, 2)


def without(span: Interval, taken: Iterable[Interval], least: float = 0.04) -> list[Interval]:
    """The stretches of `span`, longer than `least`, that none of `taken` covers."""
    free, (low, high) = [], span
    for a, b in sorted(taken):
        free.append((low, min(a, high)))
        low = max(low, b)
    return [(a, b) for a, b in [*free, (low, high)] if b - a > least]

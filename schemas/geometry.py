"""Plan geometry that members share. Metres and radians."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon

Point = tuple[float, float]
Point3 = tuple[float, float, float]
Array = NDArray[np.float64]
METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}  # in each unit


@dataclass(frozen=True, slots=True)
class Placement:
    """A turn about the origin, then a shift."""

    angle: float = 0.0
    shift: Point3 = (0.0, 0.0, 0.0)

    def turn(self, vector: Point) -> Point:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return (cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1])

    def point(self, point: Point) -> Point:
        x, y = self.turn(point)
        return (x + self.shift[0], y + self.shift[1])

    def level(self, z: float) -> float:
        return z + self.shift[2]

    def shape(self, shape: Any) -> Any:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        rotation = np.array([[cos, sin], [-sin, cos]])
        return shapely.transform(shape, lambda xy: xy @ rotation + self.shift[:2])

    def inverse(self) -> "Placement":
        x, y = Placement(-self.angle).turn((self.shift[0], self.shift[1]))
        return Placement(-self.angle, (-x, -y, -self.shift[2]))


def direction(start: Point, end: Point) -> Point:
    """Unit vector from `start` to `end`."""
    length = math.dist(start, end)
    return ((end[0] - start[0]) / length, (end[1] - start[1]) / length)


def advance(point: Point, along: Point, distance: float) -> Point:
    return (point[0] + along[0] * distance, point[1] + along[1] * distance)


@lru_cache(maxsize=50_000)
def band(axis: tuple[Point, ...], width: float, before: float = 0.0, after: float = 0.0) -> Polygon:
    """The plan of a beam or wall: its axis, lengthened at each end and widened."""
    first = advance(axis[0], direction(axis[0], axis[1]), -before)
    last = advance(axis[-1], direction(axis[-2], axis[-1]), after)
    line = LineString([first, *axis[1:-1], last])
    return line.buffer(width / 2, cap_style="flat", join_style="mitre")


def polygons_of(shape: Any) -> list[Polygon]:
    """The non-empty polygons in the result of a shapely operation."""
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]

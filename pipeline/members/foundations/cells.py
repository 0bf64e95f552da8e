"""A footing's plan cut into rectangles along its own axes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from schemas.geometry import Array, Placement


def rotation(angle: float) -> Array:
    """Takes rows of the building's (x, y) to a footing's (u, v) when it multiplies them."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin], [sin, cos]])


def to_local(shape: Polygon, angle: float) -> Polygon:
    return Placement(-angle).shape(shape)


def to_building(shape: Polygon, angle: float) -> Polygon:
    return Placement(angle).shape(shape)


@dataclass(frozen=True, eq=False)
class Cells:
    """Equal cells over the plan's extent; each knows how much of it is concrete."""

    angle: float
    local: Polygon  # the plan in its own axes
    u: Array  # edges of the cells
    v: Array
    area: Array  # (along u, along v)

    @classmethod
    def of(cls, plan: Polygon, angle: float, counts: tuple[int, int]) -> "Cells":
        local = to_local(plan, angle)
        left, low, right, high = local.bounds
        u, v = np.linspace(left, right, counts[0] + 1), np.linspace(low, high, counts[1] + 1)
        area = np.full(counts, (u[1] - u[0]) * (v[1] - v[0]))
        if local.area < area.sum() * (1 - 1e-6):
            boxes = shapely.box(u[:-1, None], v[:-1], u[1:, None], v[1:])
            shapely.prepare(local)
            area *= shapely.intersects(local, boxes)
            cut = (area > 0) & ~shapely.contains(local, boxes)
            area[cut] = shapely.area(shapely.intersection(boxes[cut], local))
        return cls(angle, local, u, v, area)

    @classmethod
    def sized(cls, plan: Polygon, angle: float, size: float, least: int) -> "Cells":
        left, low, right, high = to_local(plan, angle).bounds
        counts = (max(least, math.ceil(side / size - 1e-6)) for side in (right - left, high - low))
        return cls.of(plan, angle, (next(counts), next(counts)))

    @property
    def size(self) -> tuple[float, float]:
        return (float(self.u[1] - self.u[0]), float(self.v[1] - self.v[0]))

    @cached_property
    def middles(self) -> Array:
        """(along u, along v, 2) in the footing's axes."""
        u, v = (self.u[:-1] + self.u[1:]) / 2, (self.v[:-1] + self.v[1:]) / 2
        return np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)

    @cached_property
    def points(self) -> Array:
        """(cells, 2) in the building's axes."""
        return np.asarray(self.middles.reshape(-1, 2) @ rotation(self.angle).T)

    def cover_of(self, local: Polygon) -> Array:
        """The share of each cell that a shape in the footing's axes covers."""
        share = np.zeros(self.area.shape)
        left, low, right, high = local.bounds
        i = np.flatnonzero((self.u[1:] > left) & (self.u[:-1] < right))[:, None]
        j = np.flatnonzero((self.v[1:] > low) & (self.v[:-1] < high))
        du = np.minimum(self.u[i + 1], right) - np.maximum(self.u[i], left)
        dv = np.minimum(self.v[j + 1], high) - np.maximum(self.v[j], low)
        covered = du * dv
        if local.area < (right - left) * (high - low) * (1 - 1e-6):
            boxes = shapely.box(self.u[i], self.v[j], self.u[i + 1], self.v[j + 1])
            covered = shapely.area(shapely.intersection(boxes, local))
        share[i, j] = np.minimum(covered / np.maximum(self.area[i, j], 1e-12), 1.0)
        return share

"""Triangle meshes and what can be measured on them, whichever way their faces are wound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from schemas.geometry import Array, Point, polygons_of

HAIR = 2e-4  # m: cracks and slivers narrower than this are noise
X, Y, Z = np.eye(3)


def tidy(shape: Any) -> Any:
    """Without hairline cracks and corners on straight edges."""
    closed = shape.buffer(HAIR, join_style="mitre").buffer(-HAIR, join_style="mitre")
    return closed.simplify(HAIR)


def merged(triangles: Array) -> Any:
    """The area that flat triangles, shaped (n, 3, 2), cover."""
    u, v = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    areas = np.abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]) / 2
    if not (real := areas > 1e-9).any():
        return Polygon()
    hull = shapely.linestrings(triangles[real].reshape(-1, 2)).convex_hull
    # A convex solid covers its hull exactly twice: once from each side.
    if len(triangles) <= 12 and abs(areas.sum() - 2 * hull.area) < 1e-7 * hull.area:
        return hull.simplify(HAIR)
    try:
        return tidy(shapely.union_all(shapely.polygons(triangles[real])))
    except shapely.errors.GEOSException:
        return tidy(shapely.union_all(shapely.polygons(triangles[real]), grid_size=1e-6))


def largest(shape: Any) -> Polygon:
    if isinstance(shape, Polygon):
        return shape
    return max(polygons_of(shape), key=lambda part: part.area, default=Polygon())


@dataclass(frozen=True)
class Mesh:
    """The solids of one element, each as triangles shaped (n, 3, 3)."""

    parts: tuple[Array, ...]

    @cached_property
    def triangles(self) -> Array:
        return np.concatenate(self.parts)

    @cached_property
    def points(self) -> Array:
        return self.triangles.reshape(-1, 3)

    @cached_property
    def bottom(self) -> float:
        return float(self.points[:, 2].min())

    @cached_property
    def top(self) -> float:
        return float(self.points[:, 2].max())

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @cached_property
    def normals(self) -> Array:
        """One for each triangle, as long as its area."""
        a, b, c = self.triangles.transpose(1, 0, 2)
        u, v = b - a, c - a
        twice: Array = u[:, [1, 2, 0]] * v[:, [2, 0, 1]] - u[:, [2, 0, 1]] * v[:, [1, 2, 0]]
        return twice / 2

    @cached_property
    def volume(self) -> float:
        moments = ((self.triangles[:, 0] - self.points.mean(0)) * self.normals).sum(1) / 3
        starts = np.cumsum([0, *map(len, self.parts[:-1])])
        signed = float(np.abs(np.add.reduceat(moments, starts)).sum())
        # Faces wound at random, or missing, do not sum to nothing, and their moments mean nothing.
        if np.abs(self.normals.sum(0)).max() < 1e-6 * np.abs(self.normals).sum():
            return signed
        levels = self.bottom + self.height * (np.arange(16) + 0.5) / 16
        return float(np.mean([self.level_cut(z).area for z in levels])) * self.height

    @cached_property
    def hull(self) -> Any:
        return shapely.linestrings(self.points[:, :2]).convex_hull

    @cached_property
    def plan(self) -> Any:
        return self.hull.simplify(HAIR) if self.is_box else self.view(X, Y)

    @cached_property
    def is_box(self) -> bool:
        """An upright prism on four convex corners, as most members are, and quick to measure."""
        if len(self.triangles) != 12:
            return False
        z, up = self.points[:, 2], np.abs(self.normals[:, 2])
        level = np.minimum(z - self.bottom, self.top - z).max() < 1e-6
        return bool(level and (up > 1e-7).sum() == 4 and up.sum() > 1.9999 * self.hull.area > 0)

    def view(self, u: Array, v: Array) -> Any:
        """The silhouette, in coordinates along `u` and `v`."""
        views = [merged(part @ np.array([u, v]).T) for part in self.parts]
        return views[0] if len(views) == 1 else tidy(shapely.union_all(views))

    def cut(self, u: Array, v: Array, normal: Array, offset: float) -> Any:
        """The section where `normal` . point is `offset`, in coordinates along `u` and `v`."""
        axes = np.array([u, v, normal]).T
        cuts = [_section(part @ axes - (0, 0, offset)) for part in self.parts]
        return (cuts[0] if len(cuts) == 1 else tidy(shapely.union_all(cuts))).simplify(HAIR)

    def level_cut(self, z: float) -> Any:
        return self.plan if self.is_box and self.bottom < z < self.top else self.cut(X, Y, Z, z)

    def pierce(self, points: Sequence[Point] | Array) -> tuple[Array, Array]:
        """The lowest and highest level of the mesh over each point; NaN beside it."""
        spots = np.asarray(points, dtype=float).reshape(-1, 2)
        low, high = np.full((2, len(spots)), np.nan)
        for rows, levels in self._hits(spots):
            low[rows], high[rows] = np.fmin.reduce(levels, 1), np.fmax.reduce(levels, 1)
        return low, high

    def crossings_above(self, points: Array) -> NDArray[np.int64]:
        """How many faces lie over each point: an odd number means that it is inside."""
        counts = np.zeros(len(points), dtype=np.int64)
        # The nudge keeps the ray off the edges that triangles share.
        for rows, levels in self._hits(points[:, :2] + (1.3e-5, 0.7e-5)):
            counts[rows] = (levels > points[rows, 2:]).sum(1)
        return counts

    def _hits(self, spots: Array) -> Iterator[tuple[slice, Array]]:
        """In batches, the level of each triangle over each spot, or NaN."""
        level = np.abs(self.normals[:, 2]) > 1e-10
        a, b, c = self.triangles[level].transpose(1, 0, 2)
        u, v, twice = b - a, c - a, 2 * self.normals[level, 2]
        batch = max(1, 1_000_000 // max(1, len(a)))
        for start in range(0, len(spots) if len(a) else 0, batch):
            rows = slice(start, start + batch)
            dx, dy = spots[rows, :1] - a[:, 0], spots[rows, 1:] - a[:, 1]
            s, t = (dx * v[:, 1] - dy * v[:, 0]) / twice, (dy * u[:, 0] - dx * u[:, 1]) / twice
            inside = (s > -1e-9) & (t > -1e-9) & (s + t < 1 + 1e-9)
            yield rows, np.where(inside, a[:, 2] + s * u[:, 2] + t * v[:, 2], np.nan)

    def scaled(self, scale: float, origin: Array) -> "Mesh":
        return Mesh(tuple(part * scale - origin for part in self.parts))


def _section(triangles: Array) -> Any:
    ahead = np.roll(triangles, -1, axis=1)
    crosses = (triangles[..., 2] > 0) != (ahead[..., 2] > 0)
    if not crosses.any():
        return Polygon()
    a, b = triangles[crosses], ahead[crosses]
    # Written so that both triangles on an edge get the very same point.
    ends = (a[:, :2] * b[:, 2:] - b[:, :2] * a[:, 2:]) / (b[:, 2:] - a[:, 2:])
    if len(triangles) <= 12:
        return largest(shapely.linestrings(ends).convex_hull)
    lines = shapely.union_all(shapely.linestrings(ends.reshape(-1, 2, 2)), grid_size=1e-7)
    area = shapely.build_area(lines)
    return largest(lines.convex_hull) if area.is_empty else area

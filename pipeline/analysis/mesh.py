"""Triangular meshes over polygons of any shape, with nodes along given lines."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay, QhullError, cKDTree
from shapely import LineString, Polygon

from schemas.errors import InputError
from schemas.geometry import Array, Point
from schemas.plates import Mesh

MERGE = 0.05  # points closer than this are one node
MAX_NODES = 400_000
_THINNEST = 0.008  # lower triangles are what rounding leaves along straight edges


class Nodes:
    """Numbers points in the order given, merging each into an earlier one close by."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self._cells: dict[tuple[int, int], list[int]] = {}

    def add(self, point: Point) -> int:
        i, j = math.floor(point[0] / MERGE), math.floor(point[1] / MERGE)
        for a in (i, i - 1, i + 1):
            for b in (j, j - 1, j + 1):
                for node in self._cells.get((a, b), ()):
                    if math.dist(point, self.points[node]) < MERGE:
                        return node
        self._cells.setdefault((i, j), []).append(len(self.points))
        self.points.append((float(point[0]), float(point[1])))
        return len(self.points) - 1

    def add_line(self, stops: Sequence[Point], size: float) -> list[int]:
        """Nodes through `stops`, no further apart than `size`."""
        chain = [self.add(stops[0])]
        for start, end in pairwise(stops):
            for point in _steps(start, end, size)[1:]:
                if (node := self.add(point)) != chain[-1]:
                    chain.append(node)
        return chain


def _steps(start: Point, end: Point, size: float) -> list[Point]:
    count = max(1, math.ceil(math.dist(start, end) / size - 0.01))
    dx, dy = (end[0] - start[0]) / count, (end[1] - start[1]) / count
    return [(start[0] + dx * i, start[1] + dy * i) for i in range(count + 1)]


def _lattice(region: Polygon, size: float) -> Array:
    """Staggered rows, centred on the region: their triangles have no arbitrary diagonals."""
    left, low, right, high = region.bounds
    pitch = size * math.sqrt(3) / 2
    across, up = math.ceil((right - left) / size / 2), math.ceil((high - low) / pitch / 2)
    i, j = np.meshgrid(np.arange(-across, across + 1), np.arange(-up, up + 1))
    x, y = (left + right) / 2 + (i + j % 2 / 2) * size, (low + high) / 2 + j * pitch
    inside = shapely.contains_xy(region.buffer(-0.45 * size), x, y)
    return np.column_stack([x[inside], y[inside]])


def _clear_of(candidates: Array, taken: Array, distance: float) -> Array:
    if not len(taken) or not len(candidates):
        return candidates
    clear: Array = candidates[cKDTree(taken).query(candidates)[0] > distance]
    return clear


def fill(
    regions: Sequence[Polygon], nodes: Nodes, lines: Sequence[LineString], size: float
) -> Mesh:
    """Mesh `regions` round the nodes already placed along `lines`, which keep their numbers."""
    if sum(region.area for region in regions) / size**2 > MAX_NODES:
        raise InputError(
            f"A floor needs over {MAX_NODES:,} mesh nodes. Check input.unit, or split the model."
        )
    rings = [ring.simplify(0.005) for region in regions for ring in shapely.get_rings(region)]
    corners = shapely.get_coordinates(rings)
    edges = [p for ring in rings for a, b in pairwise(ring.coords) for p in _steps(a, b, size)]
    tree = shapely.STRtree(lines)
    for points, spacing in ((corners, 2 * MERGE), (np.array(edges).reshape(-1, 2), 0.3 * size)):
        on_line = tree.query(shapely.points(points), "dwithin", MERGE)[0]
        points = np.delete(points, on_line, 0)
        crowded = {j for _, j in cKDTree(points).query_pairs(spacing)} if len(points) else set()
        points = np.delete(points, sorted(crowded), 0)
        for point in _clear_of(points, np.array(nodes.points), 2 * MERGE):
            nodes.add(point)
    placed = np.array(nodes.points).reshape(-1, 2)
    inner = np.concatenate([np.empty((0, 2)), *(_lattice(region, size) for region in regions)])
    everything = np.concatenate([placed, _clear_of(inner, placed, 0.55 * size)])
    return _triangles(everything, regions)


def _delaunay(points: Array, regions: Sequence[Polygon]) -> NDArray[np.intp]:
    """Each separate slab on its own, so that no triangle bridges a movement joint."""
    slabs = shapely.get_parts(shapely.union_all(shapely.buffer(regions, 0.005, quad_segs=1)))
    homes = np.zeros(len(points), np.intp)
    if len(slabs) > 1:
        homes = shapely.STRtree(slabs).nearest(shapely.points(points))
    triangles = [np.empty((0, 3), np.intp)]
    for slab in range(len(slabs)):
        nodes = np.flatnonzero(homes == slab)
        with suppress(QhullError, ValueError):
            triangles.append(nodes[Delaunay(points[nodes]).simplices])
    return np.concatenate(triangles)


def _triangles(points: Array, regions: Sequence[Polygon]) -> Mesh:
    triangles = _delaunay(points, regions)
    corners = points[triangles]
    sides = np.roll(corners, -1, 1) - corners
    twice_area = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
    stout = twice_area / np.linalg.norm(sides, axis=2).max(1) > _THINNEST
    centres = corners.mean(1)
    owners = np.full(len(triangles), -1, np.intp)
    for index, region in enumerate(regions):
        left, low, right, high = region.bounds
        near = np.flatnonzero(((centres >= (left, low)) & (centres <= (right, high))).all(1))
        owners[near[shapely.intersects_xy(region, *centres[near].T)]] = index
    kept = stout & (owners >= 0)
    return Mesh(points, triangles[kept], owners[kept])

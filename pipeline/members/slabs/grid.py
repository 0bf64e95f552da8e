"""A raster that follows the bars: each row is the lane of one bar, cut into short cells."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from schemas.geometry import Array, Point
from schemas.plates import Mesh

Mask = NDArray[np.bool_]
Index = NDArray[np.intp]

CELL = 0.05  # length of a cell along the bars
# Keeps cell centres and lanes off the round figures where edges lie, so rounding decides nothing.
_OFF_ROUND = 1.3e-4


def unit(angle: float) -> Array:
    return np.array([math.cos(angle), math.sin(angle)])


def to_local(points: Any, angle: float) -> Array:
    """Plan points as (u, v): along `angle`, and across it to the left."""
    cos, sin = math.cos(angle), math.sin(angle)
    local: Array = np.asarray(points) @ np.array([[cos, -sin], [sin, cos]])
    return local


def to_plan(points: Any, angle: float) -> Array:
    return to_local(points, -angle)


def turn_between(a: float, b: float, period: float = math.pi) -> float:
    """The least angle between two directions that repeat every `period`."""
    return abs((a - b + period / 2) % period - period / 2)


def local_box(angle: float, low: Point, high: Point) -> Any:
    return shapely.polygons(to_plan([low, (high[0], low[1]), high, (low[0], high[1])], angle))


def edges_of(shape: Any) -> Array:
    """(edges, 2 ends, 2) of every ring of a shape."""
    return local_edges(shape, 0.0)


def local_edges(shape: Any, angle: float) -> Array:
    return _local_edges(_Same(shape), angle)


@dataclass(frozen=True, slots=True, eq=False)
class _Same:
    """A shape as a key by identity; shapely's own hash reads every point."""

    shape: Any

    def __hash__(self) -> int:
        return id(self.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.shape is self.shape


@lru_cache(maxsize=128)
def _local_edges(key: _Same, angle: float) -> Array:
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(key.shape)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points = to_local(points, angle)
    edges: Array = np.stack([points[:-1], points[1:]], 1)[ring[:-1] == ring[1:]]
    return edges


def chords(edges: Array, across: Array) -> tuple[Index, Array, Array]:
    """Where lines of constant v lie inside the rings given by local `edges`: line, start, end."""
    (u0, v0), (u1, v1) = edges[:, 0].T, edges[:, 1].T
    line, edge = np.nonzero((v0 > across[:, None]) != (v1 > across[:, None]))
    at = u0[edge] + (across[line] - v0[edge]) / (v1 - v0)[edge] * (u1 - u0)[edge]
    order = np.lexsort((at, line))
    line, at = line[order], at[order]
    return line[::2], at[::2], at[1::2]


def stretches(mask: Mask) -> tuple[Index, Index, Index]:
    """Each unbroken stretch of a row: its row, first cell, and the cell after its last."""
    change = np.diff(mask.astype(np.int8), axis=1, prepend=0, append=0)
    row, at = np.nonzero(change)
    return row[::2], at[::2], at[1::2]


@dataclass(frozen=True)
class Grid:
    """Arrays on it are shaped (lanes, cells). Lane i covers v from `origin + i * spacing`."""

    angle: float
    spacing: float
    origin: float
    first_lane: int
    lanes: int
    start: float
    cells: int

    @classmethod
    def over(cls, shape: Any, angle: float, spacing: float, origin: float) -> Self:
        local = to_local(shapely.get_coordinates(shape), angle)
        (u0, v0), (u1, v1) = local.min(0), local.max(0)
        origin += _OFF_ROUND
        first = math.floor((v0 - origin) / spacing)
        lanes = max(1, math.ceil((v1 - origin) / spacing) - first)
        cells = max(1, math.ceil((u1 - u0) / CELL))
        return cls(angle, spacing, origin, first, lanes, u0 + _OFF_ROUND, cells)

    @property
    def shape(self) -> tuple[int, int]:
        return (self.lanes, self.cells)

    @cached_property
    def u(self) -> Array:
        return self.start + CELL * (np.arange(self.cells) + 0.5)

    @cached_property
    def v(self) -> Array:
        return self.origin + self.spacing * (self.first_lane + np.arange(self.lanes) + 0.5)

    def edges(self, shape: Any) -> Array:
        return local_edges(shape, self.angle)

    def _paint(self, lane: Index, start: Array, end: Array, values: Array) -> Array:
        size, rows = self.lanes * (self.cells + 1), lane * (self.cells + 1)
        at = np.concatenate([rows + self.u.searchsorted(start), rows + self.u.searchsorted(end)])
        steps = np.bincount(at, np.concatenate([values, -values]), size).astype(float, copy=False)
        return steps.reshape(self.lanes, -1).cumsum(1)[:, :-1]

    def inside(self, shape: Any, shift: float = 0.0, trim: float = 0.0) -> Mask:
        """Cells in a shape, on lanes moved by `shift` and with each chord shortened by `trim`."""
        lane, start, end = chords(self.edges(shape), self.v + shift)
        first, last = self.u.searchsorted(start + trim), self.u.searchsorted(end - trim)
        kept, mask = last > first, np.zeros(self.shape, bool)
        for row, a, b in zip(
            lane[kept].tolist(), first[kept].tolist(), last[kept].tolist(), strict=True
        ):
            mask[row, a:b] = True
        return mask

    def room(self, shape: Any) -> Array:
        """Distance from each cell along its lane to the nearer edge of a shape; zero outside."""
        lane, start, end = chords(self.edges(shape), self.v)
        before, after = self._paint(lane, start, end, start), self._paint(lane, start, end, end)
        return np.maximum(np.minimum(self.u - before, after - self.u), 0.0)

    def distance(self, mask: Mask) -> Array:
        """Distance from each cell along its lane to the nearest cell of `mask`."""
        before = np.maximum.accumulate(np.where(mask, self.u, -np.inf), 1)
        after = np.minimum.accumulate(np.where(mask, self.u, np.inf)[:, ::-1], 1)[:, ::-1]
        distance: Array = np.minimum(self.u - before, after - self.u)
        return distance

    def window(self, low: Point, high: Point) -> tuple[slice, slice]:
        """The cells whose centres lie between two local corners."""
        lanes = np.searchsorted(self.v, (low[1], high[1]))
        return slice(*lanes), slice(*np.searchsorted(self.u, (low[0], high[0])))


@dataclass(frozen=True, slots=True)
class Sample:
    """Where the cells of a grid fall on a mesh."""

    triangle: Index  # (lanes, cells); -1 off the mesh
    weights: Array  # (lanes, cells, 3 corners)

    @classmethod
    def of(cls, grid: Grid, mesh: Mesh, triangles: Index) -> Self:
        corners = to_local(mesh.nodes, grid.angle)[mesh.triangles[triangles]]
        low, high = corners.min(1), corners.max(1)
        cell, lane = np.searchsorted(grid.u, low[:, 0]), np.searchsorted(grid.v, low[:, 1])
        cells = np.searchsorted(grid.u, high[:, 0]) - cell
        counts = cells * (np.searchsorted(grid.v, high[:, 1]) - lane)
        owner = np.repeat(np.arange(len(triangles)), counts)
        place = np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
        lane, cell = lane[owner] + place // cells[owner], cell[owner] + place % cells[owner]
        (au, av), (bu, bv) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        twice = au * bv - av * bu
        du, dv = grid.u[cell] - corners[owner, 0, 0], grid.v[lane] - corners[owner, 0, 1]
        second = du * (bv / twice)[owner] - dv * (bu / twice)[owner]
        third = dv * (au / twice)[owner] - du * (av / twice)[owner]
        hit = (second > -1e-9) & (third > -1e-9) & (second + third < 1 + 1e-9)
        triangle, weights = np.full(grid.shape, -1, np.intp), np.zeros((*grid.shape, 3))
        at, second, third = (lane[hit], cell[hit]), second[hit], third[hit]
        triangle[at] = triangles[owner[hit]]
        weights[at] = np.column_stack([1 - second - third, second, third])
        return cls(triangle, weights)

    def values(self, at_corners: Array) -> Array:
        """A field given by (triangles, 3 corners) at each cell; zero off the mesh."""
        if not len(at_corners):
            return np.zeros(self.triangle.shape)
        values: Array = np.einsum("ijk,ijk->ij", at_corners.take(self.triangle, 0), self.weights)
        return values

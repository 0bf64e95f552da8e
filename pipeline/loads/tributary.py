"""Tributary areas: along the span of a one-way floor, to the nearest support otherwise."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import cKDTree
from shapely import Polygon

from schemas.geometry import Array, Placement

_STRIP = 0.25
_HELD_WITHIN = 0.05


@dataclass(frozen=True, slots=True)
class Cells:
    """Pieces that make up a panel, each with the seed that its load goes to."""

    shapes: NDArray[np.object_]
    seeds: NDArray[np.intp]

    @property
    def areas(self) -> Array:
        return np.asarray(shapely.area(self.shapes))

    def seeds_at(self, points: Array) -> NDArray[np.intp]:
        return self.seeds[shapely.STRtree(self.shapes).nearest(shapely.points(points))]


def nearest_cells(plan: Any, seeds: Array) -> Cells:
    """`seeds` are points closely spaced along the supports."""
    _, first = np.unique(seeds.round(3), axis=0, return_index=True)
    if len(first) == 1:
        return Cells(np.array([plan], dtype=object), first)
    # GEOS mistakes cells where many points are cocircular, as on any grid; a hair's shift ends that.
    jitter = np.random.default_rng(0).uniform(-1e-5, 1e-5, (len(first), 2))
    diagram = shapely.voronoi_polygons(
        shapely.multipoints(seeds[first] + jitter), extend_to=plan.buffer(1.0).envelope, ordered=True
    )
    pieces = shapely.intersection(shapely.make_valid(shapely.get_parts(diagram)), plan)
    kept = shapely.area(pieces) > 1e-9
    return Cells(pieces[kept], first[kept])


def one_way_cells(plan: Polygon, angle: float, seeds: Array, supports: Any) -> Cells:
    """Each strip hands half to each end, or all to its one supported end."""
    square = Placement(-angle).shape(plan.difference(supports))
    tree, back = cKDTree(seeds), Placement(angle)
    shapes, targets, loose = [], [], [plan.intersection(supports)]
    for strip in _strips(square):
        left, low, right, high = strip.bounds
        y = (low + high) / 2
        line = strip.intersection(shapely.LineString([(left, y), (right, y)]))
        first, _, last, _ = (strip if line.is_empty else line).bounds
        ends = [back.point((x, y)) for x in (first, last)]
        held = [end for end in ends if supports.distance(shapely.Point(end)) < _HELD_WITHIN]
        halves = [strip]
        if len(held) == 2:
            middle = (first + last) / 2
            halves = [strip & shapely.box(a, low, b, high) for a, b in ((left, middle), (middle, right))]
        for half, end in zip(halves, held, strict=False):
            shapes.append(back.shape(half))
            targets.append(tree.query(end)[1])
        if not held:
            loose.append(back.shape(strip))
    rest = shapely.union_all([shape.buffer(0) for shape in loose])
    if rest.area > 1e-6:
        cells = nearest_cells(rest, seeds)
        shapes += list(cells.shapes)
        targets += list(cells.seeds)
    return Cells(np.array(shapes, dtype=object), np.array(targets, dtype=np.intp))


def _strips(plan: Any) -> list[Polygon]:
    if plan.is_empty:
        return []
    left, low, right, high = plan.bounds
    edges = np.linspace(low, high, max(1, math.ceil((high - low) / _STRIP - 0.01)) + 1)
    bands = shapely.box(left - 1, edges[:-1], right + 1, edges[1:])
    parts = shapely.get_parts(shapely.intersection(bands, shapely.make_valid(plan)))
    return list(parts[shapely.area(parts) > 1e-9])

"""Tributary areas: along the span of a one-way floor, to the nearest support otherwise."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import cKDTree
from shapely import Polygon

from pipeline.structure.spans import crossings
from schemas.geometry import Array, polygons_of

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
        return np.asarray(self.seeds[shapely.STRtree(self.shapes).nearest(shapely.points(points))])


def nearest_cells(plan: Any, seeds: Array) -> Cells:
    """`seeds` are points closely spaced along the supports."""
    _, first = np.unique(seeds.round(3), axis=0, return_index=True)
    if plan.is_empty:
        return Cells(np.empty(0, dtype=object), first[:0])
    if len(first) == 1:
        return Cells(np.array([plan], dtype=object), first)
    # GEOS mistakes cells where many points are cocircular, as on a grid; a hair's shift ends that.
    jitter = np.random.default_rng(0).uniform(-1e-5, 1e-5, (len(first), 2))
    diagram = shapely.voronoi_polygons(
        shapely.multipoints(seeds[first] + jitter),
        extend_to=plan.buffer(1.0).envelope,
        ordered=True,
    )
    pieces = shapely.intersection(shapely.make_valid(shapely.get_parts(diagram)), plan)
    kept = shapely.area(pieces) > 1e-9
    return Cells(pieces[kept], first[kept])


def one_way_cells(plan: Polygon, angle: float, seeds: Array, supports: Any) -> Cells:
    """Each strip hands half to each end, or all to its one supported end."""
    clear = plan.difference(supports)
    if clear.area < 0.01:
        return nearest_cells(plan, seeds)
    ends, width = crossings(clear, angle, _STRIP)
    held = shapely.dwithin(shapely.points(ends), supports, _HELD_WITHIN)
    reach = np.where(held.all(1)[:, None, None], ends.mean(1, keepdims=True), ends[:, ::-1])
    across = np.array([-math.sin(angle), math.cos(angle)]) * width / 2

    def strips(first: Array, last: Array) -> NDArray[np.object_]:
        corners = np.stack([first - across, last - across, last + across, first + across], 1)
        return np.asarray(shapely.polygons(corners))

    loose = ends[~held.any(1)]
    rest = shapely.union_all([plan.intersection(supports), *strips(loose[:, 0], loose[:, 1])])
    nearest = nearest_cells(shapely.union_all(polygons_of(rest)), seeds)
    return Cells(
        np.concatenate([strips(ends[held], reach[held]), nearest.shapes]),
        np.concatenate([cKDTree(seeds).query(ends[held])[1], nearest.seeds]),
    )


def cells_of(plan: Polygon, seeds: Array, one_way: tuple[float, Any] | None) -> Cells:
    """`one_way` is the span's angle and the supports' plan. Floors that repeat are cut once."""
    return _remembered(plan, seeds.round(4).tobytes(), one_way)


@lru_cache(maxsize=2000)
def _remembered(plan: Polygon, packed: bytes, one_way: tuple[float, Any] | None) -> Cells:
    seeds = np.frombuffer(packed).reshape(-1, 2)
    if one_way is None:
        return nearest_cells(plan, seeds)
    return one_way_cells(plan, one_way[0], seeds, one_way[1])

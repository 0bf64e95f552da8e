"""Dimensions from the grid to edges and faces."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import shapely

from adapters.drawings.kit.items import middle
from adapters.drawings.kit.view import View
from adapters.drawings.parts.job import Job, alike
from adapters.drawings.parts.plans import Tile
from schemas.geometry import Point, advance, polygons_of
from schemas.members import Beam

_LEAST_EDGE_M, _ON_GRID_M = 0.45, 0.006


def from_grid(job: Job, view: View, point: Point, axis: int, through: float | None = None) -> None:
    """A dimension along x or y from the nearest grid line to a point, unless it is on it."""
    position = job.grid.nearest(point, axis)[0]
    if abs(position - point[axis]) > _ON_GRID_M:
        foot = (position, point[1]) if axis == 0 else (point[0], position)
        line = point if through is None else (through, through)
        view.dimension(foot, point, line, (1.0, 0.0) if axis == 0 else (0.0, 1.0))


def set_out_edges(job: Job, tile: Tile, shape: Any, within: Any = None) -> None:
    """Each straight edge from the grid line beside it; a skew one by its ends."""
    corners = []
    for ring in shapely.get_rings(polygons_of(shape)):
        for a, b in pairwise(ring.coords):
            axis = next((i for i in (0, 1) if abs(a[i] - b[i]) < 0.004), None)
            if math.dist(a, b) < (_LEAST_EDGE_M if axis is not None else 4 * _LEAST_EDGE_M):
                continue
            if within is not None and not within.intersects(shapely.Point(middle(a, b, 0.35))):
                continue
            if axis is None:
                corners += [a, b]
            elif tile.owns(at := middle(a, b, 0.35)) and math.dist(a, b) > 0.8:
                from_grid(job, tile.view, at, axis)
    for corner in dict.fromkeys(corners):
        for axis in (0, 1) if tile.owns(corner) else ():
            from_grid(job, tile.view, corner, axis)


def set_out_beams(job: Job, tile: Tile, beams: Sequence[Beam]) -> None:
    """The nearer face of each run that is off the grid."""
    for spans in alike(beams, lambda beam: beam.run or beam.id):
        beam = max(spans, key=lambda span: span.length)
        a, b = beam.axis[0], beam.axis[-1]
        axis = next((i for i in (0, 1) if abs(a[i] - b[i]) < 0.004), None)
        if axis is None or len(beam.axis) > 2 or not tile.owns(at := middle(a, b, 0.2)):
            continue
        offset = a[axis] - job.grid.nearest(a, axis)[0]
        if abs(offset) > _ON_GRID_M:
            side = -1 if abs(offset) > beam.width / 2 + _ON_GRID_M else 1
            shift = side * math.copysign(beam.width / 2, offset)
            from_grid(job, tile.view, advance(at, (1.0 - axis, float(axis)), shift), axis)

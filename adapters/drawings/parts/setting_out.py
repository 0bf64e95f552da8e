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

_LEAST_EDGE_M, _ON_GRID_M, _SKEW_NOTCH_M = 0.7, 0.006, 0.3
_ROUNDING_M = 0.0015


def from_grid(job: Job, view: View, point: Point, axis: int, through: float | None = None) -> None:
    """A dimension along x or y from the nearest grid line to a point, unless it is on it."""
    position = job.grid.nearest(point, axis)[0]
    if abs(position - point[axis]) > _ON_GRID_M:
        offset = point[axis] - position
        if abs(offset - round(offset, 2)) < _ROUNDING_M:  # so that 1400 does not read 1399
            position = point[axis] - round(offset, 2)
        foot = (position, point[1]) if axis == 0 else (point[0], position)
        line = point if through is None else (through, through)
        view.dimension(foot, point, line, (1.0, 0.0) if axis == 0 else (0.0, 1.0))


def set_out_edges(job: Job, tile: Tile, shape: Any, within: Any) -> None:
    """Each square edge `within` a zone from the grid line beside it, and a skew one by its ends."""
    for a, b in _edges(shape):
        axis, at = _square_to(a, b), middle(a, b, 0.35)
        if (
            axis is not None
            and math.dist(a, b) > _LEAST_EDGE_M
            and tile.owns(at)
            and within.intersects(shapely.Point(at))
        ):
            from_grid(job, tile.view, at, axis)
    # Columns that stand out of a skew edge would break it into many.
    corners = [
        corner
        for a, b in _edges(shape.simplify(_SKEW_NOTCH_M))
        if math.dist(a, b) > 2 * _LEAST_EDGE_M
        and min(abs(a[0] - b[0]), abs(a[1] - b[1])) > _SKEW_NOTCH_M
        for corner in (a, b)
    ]
    for corner in filter(tile.owns, dict.fromkeys(corners)):
        for axis in (0, 1):
            from_grid(job, tile.view, corner, axis)


def _edges(shape: Any) -> list[tuple[Point, Point]]:
    return [
        edge
        for part in polygons_of(shape)
        for ring in shapely.get_rings(part)
        for edge in pairwise(ring.coords)
    ]


def _square_to(a: Point, b: Point) -> int | None:
    """The axis along which a line does not move, if any."""
    return next((axis for axis in (0, 1) if abs(a[axis] - b[axis]) < 0.004), None)


def set_out_beams(job: Job, tile: Tile, beams: Sequence[Beam]) -> None:
    """The nearer face of each run that is off the grid."""
    for spans in alike(beams, lambda beam: beam.run or beam.id):
        beam = max(spans, key=lambda span: span.length)
        a, b = beam.axis[0], beam.axis[-1]
        axis = _square_to(a, b)
        if axis is None or len(beam.axis) > 2 or not tile.owns(at := middle(a, b, 0.2)):
            continue
        offset = a[axis] - job.grid.nearest(a, axis)[0]
        if abs(offset) > _ON_GRID_M:
            side = -1 if abs(offset) > beam.width / 2 + _ON_GRID_M else 1
            shift = side * math.copysign(beam.width / 2, offset)
            from_grid(job, tile.view, advance(at, (1.0 - axis, float(axis)), shift), axis)

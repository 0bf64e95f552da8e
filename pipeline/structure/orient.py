"""Bring a building near the origin and turn it square, with its length along x."""

import math
from itertools import pairwise

import numpy as np
import shapely

from schemas.building import Building
from schemas.geometry import Array, Placement, Point
from schemas.members import Beam, Column, Slab, Wall

_QUARTER = math.pi / 2
_SAME_DIRECTION = math.radians(0.5)
_NEAR_ORIGIN = 200.0  # a square model within this keeps its own coordinates
_NEAR_DATUM = 100.0
_OBLONG = 1.05


def orient(building: Building) -> Building:
    shapes = [m.outline for m in building.members] + [p.outline for p in building.partitions]
    if not shapes:
        return building
    corners = shapely.get_coordinates(shapes)
    turn = -_main_direction(building)
    low, high = _bounds(corners, turn)
    if high[1] - low[1] > _OBLONG * (high[0] - low[0]):
        turn += -_QUARTER if turn > 0 else _QUARTER
        low, high = _bounds(corners, turn)
    stays = turn == 0 and np.abs(low).max() < _NEAR_ORIGIN
    x, y = (0.0, 0.0) if stays else (-float(low[0]), -float(low[1]))
    lowest = min(m.levels[0] for m in building.members) if building.members else 0.0
    datum = lowest if building.ground_level is None else building.ground_level
    return building.moved(Placement(turn, (x, y, -datum if abs(datum) > _NEAR_DATUM else 0.0)))


def _bounds(corners: Array, turn: float) -> tuple[Array, Array]:
    cos, sin = math.cos(turn), math.sin(turn)
    turned = corners @ np.array([[cos, sin], [-sin, cos]])
    return turned.min(0), turned.max(0)


def _edges(building: Building) -> list[tuple[Point, Point]]:
    edges = [(p.start, p.end) for p in building.partitions]
    for member in building.members:
        if isinstance(member, Beam):
            edges += pairwise(member.axis)
        elif isinstance(member, Wall):
            edges.append((member.start, member.end))
        elif isinstance(member, Slab | Column):
            edges += pairwise(member.outline.exterior.coords)
    return edges


def _main_direction(building: Building) -> float:
    """The direction, within 45 degrees of x, along and across which most length lies."""
    runs = np.diff(np.array(_edges(building)).reshape(-1, 2, 2), axis=1)[:, 0]
    if not len(runs):
        return 0.0
    lengths, angles = np.linalg.norm(runs, axis=1), np.arctan2(runs[:, 1], runs[:, 0])

    def off(angle: float) -> Array:
        difference: Array = (angles - angle + _QUARTER / 2) % _QUARTER - _QUARTER / 2
        return difference

    candidates = np.unique(np.round(off(0.0), 3))
    best = max(candidates, key=lambda angle: lengths[abs(off(angle)) < _SAME_DIRECTION].sum())
    near = abs(off(best)) < _SAME_DIRECTION
    # The weighted median, since a few slightly skew edges would pull a mean off true.
    order = np.argsort(off(best)[near])
    middle = np.searchsorted(np.cumsum(lengths[near][order]), lengths[near].sum() / 2)
    angle = float(best + off(best)[near][order][middle])
    return 0.0 if abs(angle) < 1e-7 else angle

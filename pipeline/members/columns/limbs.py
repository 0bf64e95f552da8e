"""A column's section as overlapping convex limbs, each of which takes one closed tie. Metres."""

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from schemas.geometry import Array, polygons_of
from schemas.members import Section

_NOISE_M = 0.002
_FAR_M = 100.0
_DEEPEST_CUT = 4  # a cross needs two cuts; what is still concave after four is left without bars


def corners(polygon: Polygon) -> Array:
    """Anticlockwise, from the lowest left, without points that lie on a straight edge."""
    ring = shapely.normalize(polygon).simplify(_NOISE_M).exterior
    points = np.array(ring.coords)[:-1]
    points = points if ring.is_ccw else points[::-1]
    first = np.lexsort(np.round(points, 4).T)[0]
    return np.roll(points, -first, axis=0)


def _reflex(points: Array) -> int | None:
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    return int(turns.argmin()) if turns.min() < -1e-9 else None


def _convex_parts(polygon: Polygon, depth: int = 0) -> list[Polygon]:
    """Both edges at a re-entrant corner are carried on in turn, as the ties along them are."""
    points = corners(polygon)
    at = _reflex(points)
    if at is None:
        return [Polygon(points)]
    parts: list[Polygon] = []
    if depth == _DEEPEST_CUT:
        return parts
    for a, b in ((points[at - 1], points[at]), (points[at], points[(at + 1) % len(points)])):
        along = (b - a) / math.dist(a, b) * _FAR_M
        left = np.array([-along[1], along[0]])
        side = Polygon([a - along, a + along, a + along + left, a - along + left])
        for piece in polygons_of(Polygon(points).intersection(side)):
            piece = piece.buffer(-1e-5, join_style="mitre").buffer(1e-5, join_style="mitre")
            for solid in polygons_of(piece):
                if solid.distance(shapely.Point((a + b) / 2)) < _NOISE_M:
                    parts += _convex_parts(solid, depth + 1)
    return parts


@lru_cache(maxsize=1024)
def limbs(section: Section) -> tuple[Polygon, ...]:
    """Largest first; a limb that lies within another is dropped."""
    kept: list[Polygon] = []
    for part in sorted(_convex_parts(section.polygon), key=lambda p: -round(p.area, 6)):
        if not any(other.buffer(_NOISE_M).covers(part) for other in kept):
            kept.append(part)
    return tuple(kept)


def sides(polygon: Polygon) -> tuple[Array, float, float]:
    """Direction of the longer side of the least rectangle round it, that side, and the other."""
    box = np.array(polygon.minimum_rotated_rectangle.exterior.coords)
    short, long = sorted(np.diff(box[:3], axis=0), key=lambda edge: math.hypot(*edge))
    length = math.hypot(*long)
    return long / length, length, math.hypot(*short)


@lru_cache(maxsize=1024)
def least_side(section: Section) -> float:
    if section.shape != "polygon":
        return min(section.b, section.h)
    return min((sides(limb)[2] for limb in limbs(section)), default=0.0)


def gross_area(section: Section) -> float:
    if section.shape == "circle":
        return math.pi * section.b**2 / 4
    return section.b * section.h if section.shape == "rectangle" else float(section.polygon.area)

"""Closed shapes from a flat profile. Metres."""

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from schemas.geometry import Array, Point3
from schemas.structure import Solid

_SIDES = 72


def _closed(vertices: Array, triangles: ArrayLike, plan: Polygon) -> Solid:
    solid = Solid(vertices, np.asarray(triangles, dtype=np.intp), plan)
    return solid if solid.volume >= 0 else Solid(vertices, solid.triangles[:, ::-1], plan)


def _sides(rings: int, corners: int, wrap: bool) -> Array:
    ring, corner = np.indices((rings if wrap else rings - 1, corners)).reshape(2, -1)
    after, beside = (ring + 1) % rings, (corner + 1) % corners
    a, b, c, d = (
        r * corners + k
        for r, k in ((ring, corner), (ring, beside), (after, beside), (after, corner))
    )
    return np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])


def loft(first: ArrayLike, last: ArrayLike) -> Solid:
    """Between two convex rings of (x, y, z) with as many corners."""
    vertices = np.concatenate([first, last], dtype=float)
    count = len(vertices) // 2
    fan = np.array([(0, i + 1, i) for i in range(1, count - 1)])
    triangles = np.concatenate([_sides(2, count, False), fan, fan[:, ::-1] + count])
    return _closed(vertices, triangles, shapely.multipoints(vertices[:, :2]).convex_hull)


def box(low: Point3, high: Point3) -> Solid:
    (x0, y0, z0), (x1, y1, z1) = low, high
    ring = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    return loft([(*corner, z0) for corner in ring], [(*corner, z1) for corner in ring])


def revolved(profile: ArrayLike) -> Solid:
    """A ring of (radius, z) turned about the z axis."""
    r, z = np.asarray(profile, dtype=float).T
    angles = np.arange(_SIDES)[:, None] * 2 * np.pi / _SIDES
    vertices = np.stack(np.broadcast_arrays(r * np.cos(angles), r * np.sin(angles), z), -1)
    outer, inner = (
        shapely.Point(0, 0).buffer(size, quad_segs=_SIDES // 4) for size in (r.max(), r.min())
    )
    return _closed(vertices.reshape(-1, 3), _sides(_SIDES, len(r), True), outer.difference(inner))


def tube(inner: float, outer: float, bottom: float, top: float) -> Solid:
    return revolved([(inner, bottom), (outer, bottom), (outer, top), (inner, top)])


def rod(start: ArrayLike, end: ArrayLike, width: float, depth: float) -> Solid:
    """A straight member whose `width` is level."""
    along = np.subtract(end, start)
    side = np.cross(along, (0, 0, 1)) if np.hypot(*along[:2]) > 1e-9 else np.array([0.0, 1.0, 0.0])
    up = np.cross(side, along)
    side, up = side / np.linalg.norm(side) * width / 2, up / np.linalg.norm(up) * depth / 2
    ring = np.array([-side - up, side - up, side + up, up - side])
    return loft(np.add(ring, start), np.add(ring, end))

"""Pressure under a rigid footing on soil that takes no tension."""

import numpy as np

from schemas.geometry import Array

_MOST_ITERATIONS = 14


def pressure_planes(points: Array, areas: Array, resultants: Array) -> Array:
    """(rows, [q0, dq/dx, dq/dy]) whose positive part balances each row of [N, N ex, N ey].

    Each pass drops the points that the last one lifted, which is Newton's method here. A row that
    cannot be balanced ends with a very high pressure at the edge.
    """
    shapes = np.column_stack([np.ones(len(points)), points])
    products = (areas[:, None, None] * shapes[:, :, None] * shapes[:, None, :]).reshape(-1, 9)
    whole = products.sum(0).reshape(3, 3)
    planes: Array = np.linalg.solve(whole, resultants.T).T
    touching = np.ones((len(resultants), len(points)), dtype=bool)
    rows = np.flatnonzero(resultants[:, 0] > 0)
    for _ in range(_MOST_ITERATIONS):
        pressed = planes[rows] @ shapes.T > 0
        changed = (pressed != touching[rows]).any(1)
        rows = rows[changed]
        if not len(rows):
            break
        touching[rows] = pressed[changed]
        stiffness = (touching[rows] @ products).reshape(-1, 3, 3) + 1e-9 * whole
        planes[rows] = np.linalg.solve(stiffness, resultants[rows, :, None])[..., 0]
    return planes


def pressures(planes: Array, points: Array) -> Array:
    """(rows, points) of contact pressure."""
    return np.maximum(planes[:, :1] + planes[:, 1:] @ points.T, 0.0)

"""Thin-plate bending by the discrete Kirchhoff triangle, in batches.

A node's unknowns are its deflection w (downwards) and the slopes dw/dx and dw/dy, so the forces
that go with them are P, P ex and P ey. Sagging moments are positive.
"""

import numpy as np
from numpy.typing import NDArray

from schemas.geometry import Array
from schemas.plates import Mesh

POISSON = 0.2
_SIDES = ((0, 1), (1, 2), (2, 0))
# Integrates the product of two linear fields over a triangle, from their corner values.
_CORNER_WEIGHTS = (np.eye(3) + 1) / 12


def isotropic(modulus: float, thickness: float, poisson: float = POISSON) -> Array:
    """Rigidity that turns [kx, ky, 2 kxy] into [mx, my, mxy]."""
    rigidity = modulus * thickness**3 / (12 * (1 - poisson**2))
    return np.asarray(
        rigidity * np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    )


def orthotropic(along: float, across: float, twisting: float, angle: float) -> Array:
    """Rigidity of a plate whose stiff direction lies at `angle`."""
    c, s = np.cos(angle), np.sin(angle)
    turn = np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )
    rigidity: Array = turn.T @ np.diag([along, across, twisting]) @ turn
    return rigidity


def areas(mesh: Mesh) -> Array:
    a, b, c = mesh.nodes[mesh.triangles].transpose(1, 2, 0)
    twice: Array = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
    return twice / 2


def dofs(mesh: Mesh) -> NDArray[np.intp]:
    """Each triangle's nine unknowns, when node n has 3n, 3n + 1 and 3n + 2."""
    return (3 * mesh.triangles[:, :, None] + np.arange(3)).reshape(-1, 9)


def _slopes(corners: Array) -> Array:
    """Slopes at the corners and then the midsides, from the unknowns: (triangles, 6, 2, 9)."""
    slopes = np.zeros((len(corners), 6, 2, 9))
    for side, (i, j) in enumerate(_SIDES):
        slopes[:, i, 0, 3 * i + 1] = slopes[:, i, 1, 3 * i + 2] = 1.0
        run = corners[:, j] - corners[:, i]
        per_length = run / (run**2).sum(1, keepdims=True)
        # w is cubic along the side, and the slope across it linear.
        blend = 0.5 * np.eye(2) - 0.75 * run[:, :, None] * per_length[:, None, :]
        for node, sign in ((i, -1.5), (j, 1.5)):
            slopes[:, 3 + side, :, 3 * node] = sign * per_length
            slopes[:, 3 + side, :, 3 * node + 1 : 3 * node + 3] = blend
    return slopes


def curvatures(mesh: Mesh) -> Array:
    """[kx, ky, 2 kxy] at each corner from the unknowns: (triangles, 3, 3, 9)."""
    corners = mesh.nodes[mesh.triangles]
    opposite = np.roll(corners, -2, 1) - np.roll(corners, -1, 1)
    linear = np.stack([-opposite[..., 1], opposite[..., 0]], -1) / (2 * areas(mesh))[:, None, None]
    # Gradients of the six quadratic shape functions at each corner.
    gradients = np.zeros((len(corners), 3, 2, 6))
    for corner in range(3):
        for node in range(3):
            gradients[:, corner, :, node] = (3 if node == corner else -1) * linear[:, node]
    for side, (i, j) in enumerate(_SIDES):
        gradients[:, i, :, 3 + side] = 4 * linear[:, j]
        gradients[:, j, :, 3 + side] = 4 * linear[:, i]
    slopes = _slopes(corners).reshape(-1, 6, 18)
    second = (gradients.reshape(-1, 6, 6) @ slopes).reshape(-1, 3, 2, 2, 9)
    twist = second[:, :, 0, 1] + second[:, :, 1, 0]
    return -np.stack([second[:, :, 0, 0], second[:, :, 1, 1], twist], 2)


def matrices(mesh: Mesh, rigidity: Array) -> tuple[Array, Array]:
    """Stiffness (triangles, 9, 9), and the matrices that give corner moments (triangles, 9, 9).

    `rigidity` is (3, 3), or one such for each triangle.
    """
    bending = curvatures(mesh)
    recovery = np.broadcast_to(rigidity, (len(bending), 3, 3))[:, None] @ bending
    weighted = (_CORNER_WEIGHTS @ recovery.reshape(-1, 3, 27)).reshape(-1, 9, 9)
    stiffness = bending.reshape(-1, 9, 9).transpose(0, 2, 1) @ weighted
    return stiffness * areas(mesh)[:, None, None], recovery.reshape(-1, 9, 9)


def moments(mesh: Mesh, recovery: Array, displacements: Array) -> Array:
    """(cases, triangles, 3 corners, [mx, my, mxy]) from displacements shaped (unknowns, cases)."""
    values = recovery @ displacements[dofs(mesh)]
    return values.transpose(2, 0, 1).reshape(displacements.shape[1], -1, 3, 3)


def node_areas(mesh: Mesh, weights: Array | None = None) -> Array:
    """Each node's third of the triangles round it; times `weights`, a pressure becomes loads."""
    shares = areas(mesh) / 3 * (1.0 if weights is None else weights)
    lumped = np.bincount(mesh.triangles.ravel(), np.repeat(shares, 3), len(mesh.nodes))
    return lumped.astype(float)

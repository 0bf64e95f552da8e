"""A spherical cap under loads that are the same all round, by conical shell elements. kN and m."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.solver import Solver, assemble
from schemas.geometry import Array

_ELEMENTS = 240
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, slots=True)
class Cap:
    radius: float
    opening: float  # angle from the crown to the edge
    thickness: float
    modulus: float
    poisson: float

    @property
    def nodes(self) -> Array:
        """Angle of each node from the crown."""
        return np.asarray(np.linspace(0, self.opening, _ELEMENTS + 1))

    @property
    def angles(self) -> Array:
        """Angle of the middle of each element."""
        return np.asarray((self.nodes[:-1] + self.nodes[1:]) / 2)

    def membrane(self, surface: float, plan: float, angle: Array) -> tuple[Array, Array]:
        """Meridional and hoop force, tension positive, under loads on the surface and on plan."""
        cos = np.cos(angle)
        meridional = -self.radius * (surface / (1 + cos) + plan / 2)
        return meridional, -meridional - self.radius * (surface * cos + plan * cos**2)

    def forces(self, loads: Array, ring: tuple[float, float] | None) -> Array:
        """(cases, elements, [N meridional, N hoop, M meridional, M hoop]); M stretches the outside.

        `loads` has rows of (on the surface, on plan, normal pressure). `ring` is the EA and EI of
        the edge beam; without one the edge is clamped.
        """
        slope, length = self.angles, 2 * self.radius * np.sin(self.opening / _ELEMENTS / 2)
        r = self.radius * np.sin(self.nodes)
        plane = (
            np.array([[1, self.poisson], [self.poisson, 1]]) * self.modulus / (1 - self.poisson**2)
        )
        rigidity = np.kron(np.diag([self.thickness, self.thickness**3 / 12]), plane)
        stiffness = np.zeros((_ELEMENTS, 6, 6))
        for share, weight in zip((_GAUSS_POINTS + 1) / 2, _GAUSS_WEIGHTS / 2, strict=True):
            at = r[:-1] + share * np.diff(r)
            strain = _strains(share, length, at, slope)
            stiffness += (
                strain.transpose(0, 2, 1)
                @ rigidity
                @ strain
                * (weight * length * at)[:, None, None]
            )
        # A node moves outwards and upwards, and turns.
        unknowns = 3 * np.arange(_ELEMENTS)[:, None] + np.arange(6)
        size = 3 * _ELEMENTS + 3
        if ring:
            stiffness[-1, [3, 5], [3, 5]] += np.array(ring) / r[-1]
        held = [0, 2, size - 2] + ([] if ring else [size - 3, size - 1])
        down = loads[:, :1] + loads[:, 1:2] * np.cos(slope) + loads[:, 2:] * np.cos(slope)
        nodal = np.zeros((size, len(loads)))
        for end, area in enumerate(
            (length * (2 * r[:-1] + r[1:]) / 6, length * (r[:-1] + 2 * r[1:]) / 6)
        ):
            nodal[unknowns[:, 3 * end]] -= (loads[:, 2:] * np.sin(slope) * area).T
            nodal[unknowns[:, 3 * end + 1]] -= (down * area).T
        moves = Solver(assemble(size, [(stiffness, unknowns)]), held).solve(nodal)
        middle = _strains(0.5, length, (r[:-1] + r[1:]) / 2, slope)
        return np.asarray((rigidity @ middle @ moves[unknowns]).transpose(2, 0, 1))


def _strains(x: float, length: float, r: Array, slope: Array) -> Array:
    """(elements, 4, 6): stretch and curvature, each way, at share `x` along every element."""
    cos, sin = np.cos(slope)[:, None], np.sin(slope)[:, None]
    scale = np.array([0, 1, length, 0, 1, length])
    u, du = np.array([1 - x, 0, 0, x, 0, 0]), np.array([-1, 0, 0, 1, 0, 0]) / length
    cubics = np.array(
        [[0, 0, 0, 0], [1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 0, 0], [0, 0, 3, -2], [0, 0, -1, 1]]
    )
    w, dw, ddw = (
        cubics @ powers * scale
        for powers in (
            [1, x, x**2, x**3],
            np.array([0, 1, 2 * x, 3 * x**2]) / length,
            np.array([0, 0, 2, 6 * x]) / length**2,
        )
    )
    local = np.stack(
        np.broadcast_arrays(du, (u * cos + w * sin) / r[:, None], -ddw, -dw * cos / r[:, None]),
        axis=1,
    )
    turn = np.zeros((len(r), 6, 6))
    for first in (0, 3):
        turn[:, first, first : first + 2] = np.hstack([cos, -sin])
        turn[:, first + 1, first : first + 2] = np.hstack([sin, cos])
        turn[:, first + 2, first + 2] = 1
    return np.asarray(local @ turn)

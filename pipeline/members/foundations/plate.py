"""A thick plate on springs that take no tension.

Mats are too thick for thin-plate theory and fail in shear, so these are Mindlin rectangles with
assumed shear strains (MITC4), which give shear forces directly. Unknowns are w (down) and the two
slopes of the normal; everything is in the footing's own axes, in kN and m.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pipeline.analysis.solver import Solver, assemble
from pipeline.codes.aci318.materials import POISSON
from pipeline.members.foundations.cells import Cells
from schemas.geometry import Array

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_SHEAR_AREA = 5 / 6
_LEAST_SHARE = 0.05  # of a whole cell's stiffness, in a sliver at the edge
_TOLERANCE = 1e-7  # on the energy of the unbalanced load
_MOST_ITERATIONS = 150


@dataclass(frozen=True, slots=True)
class Stiffener:
    """A wall that bends with the plate."""

    start: Array
    end: Array
    rigidity: float  # EI


@dataclass(frozen=True, slots=True)
class Response:
    """By row. Rasters are (rows, along u, along v) at the cells' middles."""

    displacements: Array
    pressure: Array
    moments: Array  # (3, ...): mu, mv and muv; positive stretches the underside
    shears: Array  # (2, ...)
    settled: bool


def _strains(size: tuple[float, float], xi: float, eta: float) -> Array:
    """(5, 12): three curvatures and two shear strains at a point of an element."""
    x, y = _CORNERS.T
    du, dv = x * (1 + y * eta) / (2 * size[0]), y * (1 + x * xi) / (2 * size[1])
    rows = np.zeros((5, 4, 3))
    rows[0, :, 1], rows[1, :, 2] = -du, -dv
    rows[2, :, 1], rows[2, :, 2] = -dv, -du
    rows[3, :, 0], rows[3, :, 1] = du, -(1 + y * eta) / 4
    rows[4, :, 0], rows[4, :, 2] = dv, -(1 + x * xi) / 4
    return rows.reshape(5, 12)


@dataclass(frozen=True, eq=False)
class Plate:
    cells: Cells
    thickness: float
    modulus: float  # of the concrete, kPa
    subgrade: float
    stiffeners: tuple[Stiffener, ...] = ()

    @property
    def _size(self) -> int:
        return 3 * len(self.cells.u) * len(self.cells.v)

    @cached_property
    def _active(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.cells.area > 1e-6)

    def _nodes(self, cell: NDArray[np.intp]) -> NDArray[np.intp]:
        i, j = np.unravel_index(cell, self.cells.area.shape)
        steps = (_CORNERS + 1) // 2
        return np.asarray((i[:, None] + steps[:, 0]) * len(self.cells.v) + j[:, None] + steps[:, 1])

    @cached_property
    def _unknowns(self) -> NDArray[np.intp]:
        return (3 * self._nodes(self._active)[:, :, None] + np.arange(3)).reshape(-1, 12)

    @cached_property
    def _material(self) -> Array:
        bending = self.modulus * self.thickness**3 / (12 * (1 - POISSON**2))
        shear = _SHEAR_AREA * self.modulus * self.thickness / (2 * (1 + POISSON))
        material = np.diag([bending, bending, bending * (1 - POISSON) / 2, shear, shear])
        material[0, 1] = material[1, 0] = POISSON * bending
        return material

    @cached_property
    def _share(self) -> Array:
        share = self.cells.area.ravel()[self._active] / math.prod(self.cells.size)
        return np.maximum(share, _LEAST_SHARE)

    def at(self, points: Array) -> sparse.csr_matrix:
        """Takes the unknowns to w at points; its transpose takes loads there to the unknowns."""
        cells, middles = self.cells, self.cells.middles.reshape(-1, 2)
        index = np.floor((points - [cells.u[0], cells.v[0]]) / cells.size).astype(np.intp)
        cell = np.ravel_multi_index(tuple(index.T), cells.area.shape, mode="clip")
        for k in np.flatnonzero(cells.area.ravel()[cell] <= 1e-6):
            cell[k] = self._active[np.hypot(*(middles[self._active] - points[k]).T).argmin()]
        natural = 2 * (points - middles[cell]) / cells.size
        weights = np.prod(1 + natural[:, None, :] * _CORNERS, axis=2) / 4
        where = (np.repeat(np.arange(len(points)), 4), 3 * self._nodes(cell).ravel())
        return sparse.csr_matrix((weights.ravel(), where), shape=(len(points), self._size))

    @cached_property
    def _springs(self) -> tuple[sparse.csr_matrix, Array]:
        middles = self.cells.middles.reshape(-1, 2)[self._active]
        return self.at(middles), self.subgrade * self.cells.area.ravel()[self._active]

    @cached_property
    def _stiffness(self) -> sparse.csc_matrix:
        size = self.cells.size
        gauss = [_strains(size, *point) for point in _CORNERS / math.sqrt(3)]
        element = sum(b.T @ self._material @ b for b in gauss) * math.prod(size) / 4
        matrix = assemble(self._size, [(self._share[:, None, None] * element, self._unknowns)])
        middles, springs = self._springs
        matrix += middles.T @ sparse.diags(springs) @ middles
        for wall in self.stiffeners:
            length = math.dist(wall.start, wall.end)
            if (spans := int(length / max(size))) >= 2:
                along = self.at(np.linspace(wall.start, wall.end, spans + 1))
                bend = along[:-2] - 2 * along[1:-1] + along[2:]
                matrix += wall.rigidity * (spans / length) ** 3 * (bend.T @ bend)
        return matrix.tocsc()

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._stiffness)

    def respond(
        self, points: Array, loads: Array, spread_kPa: Array, lift: bool = True
    ) -> Response:
        """To (rows, points) of load and (rows, cells) of pressure, both downwards."""
        middles, _ = self._springs
        areas = self.cells.area.ravel()[self._active]
        forces = self.at(points).T @ loads.T + middles.T @ (spread_kPa[:, self._active] * areas).T
        moved = self._solver.solve(forces)
        settled = self._release(forces, moved) if lift else True
        pressure = self.subgrade * (middles @ moved)
        recover = self._material @ _strains(self.cells.size, 0.0, 0.0)
        stresses = np.einsum("sk,ekr->sre", recover, moved[self._unknowns], optimize=True)
        stresses *= self._share * math.prod(self.cells.size) / np.maximum(areas, 1e-9)
        stresses *= np.minimum(areas / math.prod(self.cells.size) / _LEAST_SHARE, 1.0)
        rasters = np.zeros((6, len(loads), self.cells.area.size))
        rasters[0][:, self._active] = (np.maximum(pressure, 0.0) if lift else pressure).T
        rasters[1:, :, self._active] = stresses
        shaped = rasters.reshape(6, len(loads), *self.cells.area.shape)
        return Response(moved, shaped[0], shaped[1:4], shaped[4:], settled)

    def _release(self, forces: Array, moved: Array) -> bool:
        """Take the tension out of the springs, in place.

        The energy is convex, so conjugate gradients find its least value for all rows at once,
        with the one factorisation that has every spring in it.
        """
        middles, springs = self._springs
        rows = np.flatnonzero((middles @ moved).min(0) < 0)
        scale = np.abs((forces * moved).sum(0))
        way, before, energy = np.zeros((3, len(moved), len(rows)))
        energy = np.ones(len(rows))
        for _ in range(_MOST_ITERATIONS):
            if not len(rows):
                return True
            sunk = middles @ moved[:, rows]
            pull = springs[:, None] * np.minimum(sunk, 0.0)
            unbalanced = forces[:, rows] - self._stiffness @ moved[:, rows] + middles.T @ pull
            eased = self._solver.solve(unbalanced)
            carry = np.maximum((unbalanced * (eased - before)).sum(0) / energy, 0.0)
            way, energy = eased + carry * way, (unbalanced * eased).sum(0)
            moved[:, rows] += way * self._step(unbalanced, way, sunk)
            going = energy > _TOLERANCE * scale[rows]
            rows, way, before, energy = rows[going], way[:, going], eased[:, going], energy[going]
        return False

    def _step(self, unbalanced: Array, way: Array, sunk: Array) -> Array:
        """How far along `way` the energy is least, by Newton's method on the springs that lift."""
        middles, springs = self._springs
        rate, push = middles @ way, (unbalanced * way).sum(0)
        whole = np.maximum((way * (self._stiffness @ way)).sum(0), 1e-300)
        step = np.zeros(len(push))
        for _ in range(4):
            now = sunk + step * rate
            freed = springs @ ((np.minimum(now, 0.0) - np.minimum(sunk, 0.0)) * rate)
            slope = np.maximum(whole - springs @ ((now < 0) * rate**2), 1e-3 * whole)
            step += (push - step * whole + freed) / slope
        return step

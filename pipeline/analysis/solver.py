"""Sparse assembly, and a solver that factors once and checks every answer."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from schemas.geometry import Array

_RESIDUAL_LIMIT = 1e-5
_CASES_AT_ONCE = 16  # more no longer fit the processor's cache


class MechanismError(Exception):
    """The structure can move freely at `unknown`."""

    def __init__(self, unknown: int) -> None:
        super().__init__(f"unknown {unknown} is not held")
        self.unknown = unknown


def assemble(size: int, batches: Iterable[tuple[Array, NDArray[np.intp]]]) -> sparse.csc_matrix:
    """Add up batches of (element matrices, each element's unknowns)."""
    values, rows, columns = [np.empty(0)], [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for matrices, unknowns in batches:
        width, narrow = unknowns.shape[1], unknowns.astype(np.int32)
        values.append(matrices.ravel())
        rows.append(np.repeat(narrow, width, 1).ravel())
        columns.append(np.tile(narrow, width).ravel())
    where = (np.concatenate(rows), np.concatenate(columns))
    return sparse.csc_matrix((np.concatenate(values), where), shape=(size, size))


def _factor(matrix: sparse.csc_matrix) -> "splu":
    # The matrix is positive definite, so pivoting would only spoil the ordering.
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


class Solver:
    """Solves K u = f for many loads. Unknowns that are `fixed`, or in no element, stay zero."""

    def __init__(self, stiffness: sparse.spmatrix, fixed: Iterable[int] = ()) -> None:
        diagonal = stiffness.diagonal()
        self._idle = diagonal <= 0
        free = ~self._idle
        held = list(fixed)
        free[held] = self._idle[held] = False
        self._free = np.flatnonzero(free)
        self._scale = diagonal[self._free] ** -0.5
        scaling = sparse.diags(self._scale)
        self._matrix = (scaling @ stiffness.tocsr()[self._free][:, self._free] @ scaling).tocsc()
        try:
            self._factors = _factor(self._matrix)
        except RuntimeError:
            raise self._mechanism() from None

    def solve(self, loads: Array) -> Array:
        """Displacements shaped like `loads`: (unknowns,) or (unknowns, cases)."""
        columns = loads.reshape(len(loads), -1)
        if np.any(unheld := np.abs(columns[self._idle]).sum(1) > 1e-9):
            raise MechanismError(int(np.flatnonzero(self._idle)[unheld.argmax()]))
        scaled = columns[self._free] * self._scale[:, None]
        answer = np.empty_like(scaled)
        for first in range(0, scaled.shape[1], _CASES_AT_ONCE):
            some = slice(first, first + _CASES_AT_ONCE)
            answer[:, some] = self._factors.solve(scaled[:, some])
        # The matrix is symmetric, and its transpose multiplies faster.
        residual = np.linalg.norm(self._matrix.T @ answer - scaled, axis=0)
        if not np.all(residual <= _RESIDUAL_LIMIT * np.linalg.norm(scaled, axis=0)):
            raise self._mechanism()
        displacements = np.zeros_like(columns, dtype=float)
        displacements[self._free] = answer * self._scale[:, None]
        return displacements.reshape(loads.shape)

    def _mechanism(self) -> MechanismError:
        """Find where it moves: on very soft springs, the free motion dwarfs all others."""
        size = len(self._free)
        softened = _factor((self._matrix + 1e-11 * sparse.identity(size)).tocsc())
        motion = softened.solve(softened.solve(np.random.default_rng(0).normal(size=size)))
        return MechanismError(int(self._free[np.abs(motion).argmax()]))

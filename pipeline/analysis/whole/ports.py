"""Points where columns and walls meet the rest, as linear maps from the model's unknowns.

A port moves by [ux, uy, w, dw/dx, dw/dy, turn]. With w downwards, the two slopes are also how
far a vertical line leans towards x and y.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pipeline.analysis.layout import nearest_stretch
from schemas.geometry import Array

UX, UY, W, SX, SY, TURN = range(6)
IN_PLANE, BENDING = [UX, UY, TURN], [W, SX, SY]
FIXED = -1  # in place of a diaphragm's number
_WIDTH = 9


@dataclass(frozen=True, slots=True)
class Port:
    """Each array has a row for each of some points."""

    dofs: NDArray[np.intp]  # (points, 9)
    matrix: Array  # (points, 6, 9)
    diaphragm: int | None  # what holds it sideways

    @classmethod
    def fixed(cls, points: int) -> "Port":
        return cls(np.zeros((points, _WIDTH), np.intp), np.zeros((points, 6, _WIDTH)), FIXED)

    def replacing(self, rows: NDArray[np.bool_], other: "Port") -> "Port":
        return Port(
            np.where(rows[:, None], other.dofs, self.dofs),
            np.where(rows[:, None, None], other.matrix, self.matrix),
            other.diaphragm if rows.any() and self.diaphragm in (FIXED, None) else self.diaphragm,
        )


@dataclass(frozen=True, slots=True)
class Line:
    """Nodes along a chain, whose three bending unknowns start at `bending`."""

    places: Array
    bending: NDArray[np.intp]
    in_plane: int  # first of three unknowns, about `pivot`
    pivot: Array
    diaphragm: int | None

    def port(self, points: Array) -> Port:
        first, share = nearest_stretch(self.places, points)
        second = np.minimum(first + 1, len(self.places) - 1)
        starts = np.column_stack(
            [self.bending[first], self.bending[second], np.full(len(points), self.in_plane)]
        )
        matrix = np.zeros((len(points), 6, _WIDTH))
        on_line = self.places[first] + share[:, None] * (self.places[second] - self.places[first])
        for column, weight in ((0, 1 - share), (3, share)):
            matrix[:, BENDING, column + np.arange(3)] = weight[:, None]
            matrix[:, W, column + 1 : column + 3] = weight[:, None] * (points - on_line)
        matrix[:, IN_PLANE, 6:] = rigid_in_plane(points, self.pivot)
        return Port((starts[:, :, None] + np.arange(3)).reshape(-1, _WIDTH), matrix, self.diaphragm)


def rigid_in_plane(points: Array, pivot: Array) -> Array:
    """[ux, uy, turn] at points from those at a pivot: (points, 3, 3)."""
    matrix = np.tile(np.eye(3), (len(points), 1, 1))
    matrix[:, 0, 2], matrix[:, 1, 2] = pivot[1] - points[:, 1], points[:, 0] - pivot[0]
    return matrix


class Unknowns:
    """Hands out the model's unknowns, and the ports' own, which are tied to them."""

    def __init__(self) -> None:
        self.count = 0
        self.held: list[int] = []
        self._ports: list[Port] = []
        self._tied = 0

    def new(self, count: int) -> int:
        self.count += count
        return self.count - count

    def tie(self, port: Port) -> NDArray[np.intp]:
        """Numbers for a port's movements: (points, 6)."""
        self._ports.append(port)
        self._tied += 6 * len(port.dofs)
        return np.arange(self._tied - 6 * len(port.dofs), self._tied).reshape(-1, 6)

    def transformation(self) -> sparse.csr_matrix:
        """The ports' movements from the model's unknowns."""
        values = np.concatenate([port.matrix for port in self._ports])
        dofs = np.concatenate([port.dofs for port in self._ports])
        point, movement, column = np.nonzero(values)
        where = (6 * point + movement, dofs[point, column])
        return sparse.csr_matrix((values[point, movement, column], where), (self._tied, self.count))

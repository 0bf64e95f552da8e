"""A continuous beam on knife edges, with live load on the worst spans. Any consistent units.

Loads act downwards when positive and are placed by distance from the beam's left end. Sagging
moment, upward reaction and downward deflection are positive; shear is dM/dx.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.sections.outline import Array

End = Literal["pinned", "fixed", "free"]
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, slots=True)
class LineLoad:
    """Intensity `w` from `start` to `end`; it varies linearly if `w_end` is given."""

    start: float
    end: float
    w: float
    w_end: float | None = None

    def at(self, x: Array) -> Array:
        rise = 0.0 if self.w_end is None else self.w_end - self.w
        return self.w + rise * (x - self.start) / (self.end - self.start)


@dataclass(frozen=True, slots=True)
class PointLoad:
    x: float
    force: float


Load = LineLoad | PointLoad


@dataclass(frozen=True, slots=True)
class Response:
    """Values at stations, shaped (spans, stations); one reaction at each end of each span."""

    x: Array
    moment: Array
    shear: Array
    deflection: Array
    reactions: Array


@dataclass(frozen=True, slots=True)
class Envelope:
    """The greatest and least of each value over all patterns of live load."""

    high: Response
    low: Response


@dataclass(frozen=True, slots=True)
class Beam:
    """Spans from left to right. A "free" end makes that end's span an overhang.

    `stiffness` is EI of each span, 1 if not given. `springs` is a rotational stiffness at each end
    of each span, as from columns.
    """

    spans: Sequence[float]
    left: End = "pinned"
    right: End = "pinned"
    stiffness: Sequence[float] | None = None
    springs: Sequence[float] | None = None
    stations: int = 41

    @property
    def length(self) -> float:
        return float(sum(self.spans))

    @property
    def is_stable(self) -> bool:
        supports = len(self.spans) + 1 - (self.left, self.right).count("free")
        held = "fixed" in (self.left, self.right) or any(self.springs or ())
        return supports >= 2 or (supports == 1 and held)

    def uniform(self, w: float) -> LineLoad:
        return LineLoad(0.0, self.length, w)

    def solve(self, loads: Sequence[Load]) -> Response:
        x, *parts = self._by_span(loads)
        return Response(x, *(part.sum(axis=0) for part in parts))

    def envelope(
        self,
        dead: Sequence[Load],
        live: Sequence[Load],
        factors: Sequence[tuple[float, float]] = ((1.0, 1.0),),
    ) -> Envelope:
        """Over each (dead, live) pair of factors, with each span's live load on or off."""
        x, *permanent = self._by_span(dead)
        _, *variable = self._by_span(live)

        def extreme(pick: np.ufunc) -> Response:
            values = (
                pick.reduce([fd * d.sum(0) + fl * pick(v, 0).sum(0) for fd, fl in factors])
                for d, v in zip(permanent, variable, strict=True)
            )
            return Response(x, *values)

        return Envelope(extreme(np.maximum), extreme(np.minimum))

    def _by_span(self, loads: Sequence[Load]) -> tuple[Array, Array, Array, Array, Array]:
        """Stations; then moment, shear, deflection and reactions with each span loaded alone."""
        count = len(self.spans)
        lengths = np.asarray(self.spans, dtype=float)
        edges = np.concatenate([[0.0], np.cumsum(lengths)])
        rigidity = np.ones(count) if self.stiffness is None else np.asarray(self.stiffness, float)
        local = lengths[:, None] * np.linspace(0, 1, self.stations)
        own = np.stack([_integrals(loads, edges, i, local[i]) for i in range(count)], axis=1)
        held = _fixed_end_forces(own[:, :, -1], lengths)
        elements = _element_matrices(lengths, rigidity)
        moves = self._displacements(elements, held)
        diagonal = np.arange(count)
        forces = np.einsum("sij,csj->csi", elements, moves)
        forces[diagonal, diagonal] += held
        v0, m0 = forces[..., :1], -forces[..., 1:2]
        shear, moment = v0 + 0 * local, m0 + v0 * local
        bending = m0 * local**2 / 2 + v0 * local**3 / 6
        shear[diagonal, diagonal] -= own[0]
        moment[diagonal, diagonal] -= own[1]
        bending[diagonal, diagonal] -= own[3]
        rise = moves[..., :1] + moves[..., 1:2] * local + bending / rigidity[:, None]
        reactions = np.pad(forces[..., 0], ((0, 0), (0, 1)))
        reactions[:, 1:] += forces[..., 2]
        # A load at a span's far end has passed the last station's shear but not its length.
        for load in loads:
            if isinstance(load, PointLoad) and load.x >= edges[-1] * (1 - 1e-12):
                shear[-1, -1, -1] += load.force
        return edges[:-1, None] + local, moment, shear, -rise, reactions

    def _displacements(self, elements: Array, held: Array) -> Array:
        """(loaded span, span, 4): rise and rotation at both ends of each span."""
        count = len(held)
        size = 2 * count + 2
        matrix, loads = np.zeros((size, size)), np.zeros((size, count))
        for i in range(count):
            matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += elements[i]
            loads[2 * i : 2 * i + 4, i] = -held[i]
        turns = np.arange(1, size, 2)
        matrix[turns, turns] += 0.0 if self.springs is None else np.asarray(self.springs, float)
        free = np.arange(size) % 2 == 1
        for end, first in ((self.left, 0), (self.right, size - 2)):
            free[first : first + 2] = (end == "free", end != "fixed")
        moves = np.zeros((size, count))
        moves[free] = np.linalg.solve(matrix[np.ix_(free, free)], loads[free])
        return moves.T[:, 2 * np.arange(count)[:, None] + np.arange(4)]


def _integrals(loads: Sequence[Load], edges: Array, span: int, x: Array) -> Array:
    """(4, stations): the first to fourth integrals of one span's load from its left end."""
    start, end = edges[span], edges[span + 1]
    powers, factorials = np.arange(4)[:, None], np.array([[1.0], [1.0], [2.0], [6.0]])
    total = np.zeros((4, len(x)))
    for load in loads:
        if isinstance(load, PointLoad):
            if start <= load.x < end or (load.x >= end and span == len(edges) - 2):
                arm = x - (min(load.x, end) - start)
                total += load.force * (arm > -1e-12 * end) * np.abs(arm) ** powers
        elif (low := max(load.start, start)) < (high := min(load.end, end)):
            half = (np.clip(x + start, low, high) - low)[:, None] / 2
            points = low + half * (1 + _GAUSS_POINTS)
            arms = (x[:, None] + start - points) ** powers[..., None]
            total += (load.at(points) * half * _GAUSS_WEIGHTS * arms).sum(-1)
    return np.asarray(total / factorials)


def _fixed_end_forces(integrals: Array, length: Array) -> Array:
    """(spans, 4): upward force and anticlockwise moment on each end of a span held rigidly."""
    force, moment, slope, rise = integrals
    v0 = 6 * slope / length**2 - 12 * rise / length**3
    m0 = slope / length - v0 * length / 2
    return np.column_stack([v0, -m0, force - v0, m0 + v0 * length - moment])


def _element_matrices(lengths: Array, rigidity: Array) -> Array:
    pattern = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    powers = np.add.outer([0, 1, 0, 1], [0, 1, 0, 1]) - 3.0
    return np.asarray(pattern * rigidity[:, None, None] * lengths[:, None, None] ** powers)

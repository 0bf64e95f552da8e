"""Beams in a deck's plane, bending and twisting, with the same three unknowns as the plates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.layout import Chain, Layout
from pipeline.analysis.plate import POISSON
from schemas.geometry import Array
from schemas.members import Beam

BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]], float)
_BENDS = [0, 1, 3, 4]  # of an element's [w, slope along, slope across] at each end
_TWISTS = [2, 5]


@dataclass(frozen=True, slots=True)
class Elements:
    """Beam elements, with rigid offsets to their nodes."""

    lengths: Array
    to_local: Array  # (elements, 6, 6)
    local: Array  # (elements, 6, 6)
    dofs: NDArray[np.intp]

    @property
    def stiffness(self) -> Array:
        return self.to_local.transpose(0, 2, 1) @ self.local @ self.to_local

    def fixed_end(self, spread: Array) -> Array:
        """Local nodal loads (elements, 6, cases) from each element's evenly spread total."""
        half, arm = np.full_like(self.lengths, 0.5), self.lengths / 12
        shape = np.column_stack([half, arm, 0 * arm, half, -arm, 0 * arm])
        return shape[:, :, None] * spread[:, None, :]

    def add_loads(self, loads: Array, spread: Array) -> None:
        np.add.at(loads, self.dofs, self.to_local.transpose(0, 2, 1) @ self.fixed_end(spread))

    def end_forces(self, displacements: Array, spread: Array | None = None) -> Array:
        """What the nodes put on each element, in its own axes: (elements, 6, cases)."""
        forces: Array = self.local @ (self.to_local @ displacements[self.dofs])
        return forces if spread is None else forces - self.fixed_end(spread)


def elements(ends: Array, nodes: NDArray[np.intp], places: Array, ei: Array, gj: Array) -> Elements:
    """`ends` (elements, 2, 2) are on the beams' axes; `places` are where the nodes are."""
    runs = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(runs, axis=1)
    c, s = (runs / lengths[:, None]).T
    to_local = np.zeros((len(ends), 6, 6))
    for end in (0, 1):
        i = 3 * end
        to_local[:, i, i] = 1.0
        to_local[:, i, i + 1 : i + 3] = ends[:, end] - places[nodes[:, end]]
        to_local[:, i + 1, i + 1 : i + 3] = np.column_stack([c, s])
        to_local[:, i + 2, i + 1 : i + 3] = np.column_stack([-s, c])
    scale = np.column_stack([np.ones_like(lengths), lengths] * 2)
    bending = (ei / lengths**3)[:, None, None] * BENDING * scale[:, :, None] * scale[:, None, :]
    local = np.zeros_like(to_local)
    local[:, np.c_[_BENDS], _BENDS] = bending
    local[:, np.c_[_TWISTS], _TWISTS] = (gj / lengths)[:, None, None] * np.array([[1, -1], [-1, 1]])
    return Elements(lengths, to_local, local, (3 * nodes[:, :, None] + np.arange(3)).reshape(-1, 6))


def tee_inertia(width: float, depth: float, flange_width: float, flange_depth: float) -> float:
    wings = max(flange_width - width, 0.0) * flange_depth
    web = width * depth
    apart = (depth - flange_depth) / 2
    own = web * depth**2 / 12 + wings * flange_depth**2 / 12
    return own + apart**2 * web * wings / (web + wings)


def torsion_constant(a: float, b: float) -> float:
    short, long = sorted((a, b))
    return (1 - 0.63 * short / long) * short**3 * long / 3


def shear_modulus(modulus: float) -> float:
    return modulus / (2 * (1 + POISSON))


@dataclass(frozen=True, slots=True)
class Grillage:
    elements: Elements
    rows: dict[str, slice]  # each beam's elements

    @classmethod
    def of(
        cls,
        layout: Layout,
        beams: Sequence[Beam],
        moduli: Sequence[float],
        bending: float,
        twisting: float,
    ) -> "Grillage":
        """`bending` and `twisting` are the shares of gross stiffness that cracking leaves."""
        chains = [layout.chains[beam.id] for beam in beams]
        counts = [len(chain.nodes) - 1 for chain in chains]
        starts = np.cumsum([0, *counts]).tolist()
        ends = [np.stack([chain.points[:-1], chain.points[1:]], 1) for chain in chains]
        nodes = [np.column_stack([chain.nodes[:-1], chain.nodes[1:]]) for chain in chains]
        sections = list(zip(beams, moduli, strict=True))
        ei = [
            e * tee_inertia(b.width, b.depth, b.flange_width, b.flange_depth) for b, e in sections
        ]
        gj = [shear_modulus(e) * torsion_constant(b.width, b.depth) for b, e in sections]
        batch = elements(
            np.concatenate([np.empty((0, 2, 2)), *ends]),
            np.concatenate([np.empty((0, 2), np.intp), *nodes]),
            layout.mesh.nodes,
            bending * np.repeat(ei, counts),
            twisting * np.repeat(gj, counts),
        )
        return cls(batch, {b.id: slice(starts[i], starts[i + 1]) for i, b in enumerate(beams)})


def along_span(chain: Chain, forces: Array, stations: Array) -> Array:
    """[moment, shear, torsion] at stations, as (3, cases, stations), from elements' end forces.

    Sagging is positive. Each element's load is even, so its moment is a parabola.
    """
    nudged = np.clip(stations, 1e-6, chain.stations[-1] - 1e-6)
    element = np.searchsorted(chain.stations, nudged) - 1
    length = np.diff(chain.stations)[element]
    x = stations - chain.stations[element]
    first_shear, first_moment, torsion, last_shear = forces[element, :4].transpose(1, 2, 0)
    load = -(first_shear + last_shear) / length
    moment = first_moment - first_shear * x - load * x**2 / 2
    return np.stack([moment, -first_shear - load * x, torsion])

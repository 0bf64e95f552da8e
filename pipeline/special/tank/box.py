"""A quarter of a symmetrical box of plates, joined rigidly along their edges. kN and m.

Plates are on their centre lines: base and roof over (x, y), the long wall over (x, z) and the
short wall over (y, z), with x and y from the middle. Pressure and movement are positive outwards,
and a positive moment stretches the outside. Each plate is rigid in its own plane.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pipeline.analysis import plate
from pipeline.analysis.solver import Solver, assemble
from schemas.geometry import Array
from schemas.plates import Mesh

AXES = {"base": (0, 1), "roof": (0, 1), "long": (0, 2), "short": (1, 2)}
_MOST_LIFT_PASSES = 12
Index = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class Solved:
    moments: Mapping[str, Array]  # by plate, (first axis, second axis, [m1, m2, m12])
    soil: Array  # pressure under the base


@dataclass(frozen=True)
class Box:
    lines: tuple[Array, Array, Array]  # of the grid along x, y and z
    thickness: Mapping[str, Array]  # by plate, along its second axis; an open box has no roof
    modulus: float
    poisson: float
    subgrade: float = 0.0  # with none, the walls are held up from below
    cross_walls: tuple[int, ...] = ()  # grid lines along x that a wall stands on

    def grid(self, name: str) -> tuple[Array, Array]:
        return self.lines[AXES[name][0]], self.lines[AXES[name][1]]

    @cached_property
    def _meshes(self) -> dict[str, Mesh]:
        meshes = {}
        for name in self.thickness:
            u, v = self.grid(name)
            nodes = np.stack(np.meshgrid(u, v, indexing="ij"), -1).reshape(-1, 2)
            a = (np.arange(len(u) - 1)[:, None] * len(v) + np.arange(len(v) - 1)).ravel()
            b = a + len(v)
            # Both ways of halving each cell, at half weight, so that neither diagonal is favoured.
            halves = ((a, b, b + 1), (a, b + 1, a + 1), (a, b, a + 1), (b, b + 1, a + 1))
            triangles = np.concatenate([np.column_stack(half) for half in halves])
            meshes[name] = Mesh(nodes, triangles, np.zeros(len(triangles), dtype=np.intp))
        return meshes

    @cached_property
    def _unknowns(self) -> dict[str, Index]:
        """By plate, (first axis, second axis, [w, slope 1, slope 2]); 0 is the box's settlement."""
        found, first = {}, 1
        for name in self.thickness:
            shape = (*(len(line) for line in self.grid(name)), 3)
            found[name] = first + np.arange(np.prod(shape)).reshape(shape)
            first += found[name].size
        return found

    @property
    def _size(self) -> int:
        return 1 + sum(each.size for each in self._unknowns.values())

    @cached_property
    def _joints(self) -> tuple[sparse.csr_matrix, list[int]]:
        """The matrix that makes joined unknowns follow one another, and those that are held."""
        at, leader, sign = self._unknowns, np.arange(self._size), np.ones(self._size)
        long, short, crossing = at["long"], at["short"], [*self.cross_walls, -1]
        held = [long[crossing, :, ::2], short[-1, :, ::2], *(each[0, :, 1] for each in at.values())]
        leader[short[-1, :, 1]], sign[short[-1, :, 1]] = long[-1, :, 1], -1
        for name, row, way in (("base", 0, 1), ("roof", -1, -1)):
            if (slab := at.get(name)) is not None:
                held += [
                    slab[:, 0, 2],
                    slab[:, -1, 1],
                    slab[crossing, :, 2],
                    long[:, row, :2],
                    short[:, row, :2],
                ]
                for follower, lead in (
                    (slab[:, -1, 0], 0),
                    (slab[crossing, :, 0], 0),
                    (slab[:, -1, 2], long[:, row, 2]),
                    (slab[-1, :, 1], short[:, row, 2]),
                ):
                    leader[follower], sign[follower] = lead, way
        fixed = np.concatenate([leader[each].ravel() for each in held]).tolist()
        follow = sparse.csr_matrix((sign, (np.arange(self._size), leader)), shape=(self._size,) * 2)
        return follow, fixed if self.subgrade else [0, *fixed]

    @cached_property
    def _elements(self) -> dict[str, tuple[Array, Array]]:
        found = {}
        for name, mesh in self._meshes.items():
            thickness = np.interp(
                mesh.nodes[mesh.triangles, 1].mean(1), self.grid(name)[1], self.thickness[name]
            )
            found[name] = plate.matrices(
                mesh,
                plate.isotropic(self.modulus, 1.0, self.poisson) * thickness[:, None, None] ** 3,
            )
        return found

    def solve(self, pressures: Mapping[str, Array], on_walls: float) -> Solved:
        """`pressures` is along each plate's second axis, and `on_walls` the walls' weight."""
        follow, held = self._joints
        batches = [
            (self._elements[name][0] / 2, self._unknowns[name].ravel()[plate.dofs(mesh)])
            for name, mesh in self._meshes.items()
        ]
        stiffness, loads = assemble(self._size, batches), np.zeros(self._size)
        areas = {
            name: plate.node_areas(mesh).reshape(self._unknowns[name].shape[:2]) / 2
            for name, mesh in self._meshes.items()
        }
        for name, area in areas.items():
            loads[self._unknowns[name][..., 0]] = area * pressures[name]
        loads[0], under = on_walls, self._unknowns["base"][..., 0]
        touching = np.ones(under.shape, dtype=bool)
        for _ in range(_MOST_LIFT_PASSES):
            springs = np.zeros(self._size)
            springs[under] = self.subgrade * areas["base"] * touching
            matrix = follow.T @ (stiffness + sparse.diags(springs)) @ follow
            moved = follow @ Solver(matrix.tocsc(), held).solve(follow.T @ loads)
            pressed = moved[under] > 0
            if not self.subgrade or not pressed.any() or (pressed != touching).mean() < 0.005:
                break
            touching = pressed
        return Solved(
            {name: self._moments(name, moved) for name in areas},
            np.maximum(self.subgrade * moved[under], 0.0),
        )

    def _moments(self, name: str, moved: Array) -> Array:
        mesh, unknowns = self._meshes[name], self._unknowns[name]
        corners = plate.moments(mesh, self._elements[name][1], moved[unknowns.ravel(), None])[0]
        nodes = mesh.triangles.ravel()
        sums = np.column_stack([np.bincount(nodes, values) for values in corners.reshape(-1, 3).T])
        return np.asarray((sums / np.bincount(nodes)[:, None]).reshape(unknowns.shape))

    def shears(self, name: str, moments: Array, axis: int) -> Array:
        """Shear on sections square to one axis, between each pair of its grid lines."""
        lines = self.grid(name)
        twist = np.gradient(moments[..., 2], lines[1 - axis], axis=1 - axis)
        bending, twist = np.moveaxis(moments[..., axis], axis, 0), np.moveaxis(twist, axis, 0)
        return np.asarray(
            np.diff(bending, axis=0) / np.diff(lines[axis])[:, None] + (twist[1:] + twist[:-1]) / 2
        )

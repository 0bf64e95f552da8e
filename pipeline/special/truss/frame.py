"""The pin-jointed frame of a parallel-chord truss. kN and m; tension is positive."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.solver import Solver, assemble
from schemas.geometry import Array
from schemas.special import Truss


@dataclass(frozen=True)
class Frame:
    """Node i is on the bottom chord, and node panels + 1 + i above it. It bears at both ends."""

    spec: Truss

    @property
    def span(self) -> float:
        return self.spec.panels * self.spec.panel_m

    @cached_property
    def nodes(self) -> Array:
        x = np.linspace(-self.span / 2, self.span / 2, self.spec.panels + 1)
        return np.concatenate(
            [np.column_stack([x, np.full_like(x, z)]) for z in (0.0, self.spec.depth_m)]
        )

    @cached_property
    def _members(self) -> list[tuple[str, int, int]]:
        count, up = self.spec.panels, self.spec.panels + 1
        members = []
        for i in range(count):
            inward, left = min(i, count - 1 - i), i <= (count - 1) / 2
            falls = {"pratt": True, "howe": False, "warren": inward % 2 == 0}[
                self.spec.pattern
            ] == left
            group = "outer diagonal" if inward < count / 4 else "inner diagonal"
            members += [("top chord", up + i, up + i + 1), ("bottom chord", i, i + 1)]
            members.append((group, up + i, i + 1) if falls else (group, i, up + i + 1))
        for i in range(up):
            inward = min(i, count - i)
            members.append(
                (
                    "end post"
                    if not inward
                    else "outer post"
                    if inward < count / 4
                    else "inner post",
                    i,
                    up + i,
                )
            )
        return members

    @property
    def groups(self) -> NDArray[np.str_]:
        return np.array([group for group, _, _ in self._members])

    @property
    def ends(self) -> NDArray[np.intp]:
        return np.array([(a, b) for _, a, b in self._members])

    @property
    def lengths(self) -> Array:
        return np.asarray(np.hypot(*np.diff(self.nodes[self.ends], axis=1)[:, 0].T))

    def solve(self, inner: float, end: float, rigidity: Array | None = None) -> tuple[Array, float]:
        """Forces and the greatest sag under loads on the top nodes; `rigidity` is EA."""
        along = np.diff(self.nodes[self.ends], axis=1)[:, 0] / self.lengths[:, None]
        stretch, count = np.hstack([-along, along]), self.spec.panels
        stiffness = (1.0 if rigidity is None else rigidity) / self.lengths
        unknowns = (2 * self.ends[:, :, None] + np.arange(2)).reshape(-1, 4)
        loads = np.zeros(self.nodes.size)
        loads[2 * count + 3 :: 2] = [-end, *[-inner] * (count - 1), -end]
        matrices = stiffness[:, None, None] * stretch[:, :, None] * stretch[:, None, :]
        moved = Solver(
            assemble(self.nodes.size, [(matrices, unknowns)]), (0, 1, 2 * count + 1)
        ).solve(loads)
        return stiffness * (stretch * moved[unknowns]).sum(axis=1), float(-moved[1::2].min())

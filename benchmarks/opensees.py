"""The same buildings in OpenSeesPy."""

from collections.abc import Sequence
from itertools import count, pairwise, product

import numpy as np
import openseespy.opensees as ops

from benchmarks.models import MODULUS_KPA, POISSON
from pipeline.analysis.grillage import tee_inertia, torsion_constant
from schemas.members import Beam, Column, Member, Wall

_UPRIGHT, _LEVEL = 1, 2
_WALL_MESH = 0.5


class Peer:
    def __init__(self) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("Linear", _UPRIGHT, 1, 0, 0)
        ops.geomTransf("Linear", _LEVEL, 0, 0, 1)
        self.nodes: dict[tuple[float, ...], int] = {}
        self.tags = count(1)

    def node(self, x: float, y: float, z: float) -> int:
        key = (round(float(x), 3), round(float(y), 3), round(float(z), 3))
        if key not in self.nodes:
            self.nodes[key] = next(self.tags)
            ops.node(self.nodes[key], *key)
        return self.nodes[key]

    def section(self, thickness: float) -> int:
        tag = next(self.tags)
        ops.section("ElasticMembranePlateSection", tag, MODULUS_KPA, POISSON, thickness, 0.0)
        return tag

    def _bar(
        self, ends: Sequence[int], area: float, j: float, iy: float, iz: float, axes: int
    ) -> None:
        moduli = (MODULUS_KPA, MODULUS_KPA / (2 + 2 * POISSON))
        ops.element(
            "elasticBeamColumn", next(self.tags), *ends, area, *moduli, 0.1 * j, iy, iz, axes
        )

    def add(self, member: Member) -> None:
        if isinstance(member, Column):
            side = member.section.b
            ends = [self.node(*member.centre, z) for z in member.levels]
            inertia = side**4 / 12
            self._bar(ends, side**2, torsion_constant(side, side), inertia, inertia, _UPRIGHT)
        elif isinstance(member, Beam):
            b, h = member.width, member.depth
            inertia = tee_inertia(b, h, member.flange_width, member.flange_depth)
            ends = [self.node(*point, member.top) for point in member.axis]
            self._bar(ends, b * h, torsion_constant(b, h), inertia, h * b**3 / 12, _LEVEL)
        elif isinstance(member, Wall):
            section = self.section(member.thickness)
            along = np.linspace(member.start, member.end, round(member.length / _WALL_MESH) + 1)
            for (a, b), (low, high) in product(
                pairwise(along), pairwise(np.linspace(*member.levels, 7))
            ):
                corners = [self.node(*p, z) for p, z in ((a, low), (b, low), (b, high), (a, high))]
                ops.element("ShellMITC4", next(self.tags), *corners, section)

    def fix_feet(self) -> None:
        foot = min(z for _, _, z in self.nodes)
        for (_, _, z), node in self.nodes.items():
            if z == foot:
                ops.fix(node, *[1] * 6)

    def diaphragm(self, centre: Sequence[float], level: float) -> int:
        followers = [node for (_, _, z), node in self.nodes.items() if abs(z - level) < 1e-3]
        leader = next(self.tags)
        ops.node(leader, float(centre[0]), float(centre[1]), level)
        ops.fix(leader, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, leader, *followers)
        return leader

    def prepare(self, system: str, constraints: str) -> None:
        ops.constraints(constraints)
        ops.numberer("RCM")
        ops.system(system)
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def solve(self, loads: dict[int, Sequence[float]]) -> None:
        tag = next(self.tags)
        ops.timeSeries("Constant", tag)
        ops.pattern("Plain", tag, tag)
        for node, load in loads.items():
            ops.load(node, *map(float, load))
        ops.analyze(1)
        ops.remove("loadPattern", tag)

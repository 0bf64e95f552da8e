"""Reactions, drifts and periods of the 3D model beside OpenSeesPy's."""

from collections.abc import Iterator

import numpy as np
import openseespy.opensees as ops

from benchmarks import models
from benchmarks.opensees import Peer
from pipeline.analysis.sway import AXIAL, FOOT, SHEAR
from pipeline.analysis.whole.floors import Cracking
from pipeline.analysis.whole.model import UNIT
from pipeline.lateral.response import spread
from pipeline.lateral.system import GRAVITY_M_PER_S2, system_of
from schemas.members import Column

# The peer has no slabs, so ours are made too soft to matter.
_BARE = Cracking(columns=1, walls=1, beams=1, other_slabs=1e-4, joints=0)


def _worst(ours: np.ndarray, theirs: np.ndarray) -> float:
    return float(np.abs(ours - theirs).max() / np.abs(theirs).max())


def differences(core: bool) -> dict[str, float]:
    building = models.frame(core)
    whole = models.solver_for(building, 1.2, _BARE)()
    system = system_of(whole, building, [np.array([1.0, 0, 0, 0])] * len(whole.floors))
    block, peer = system.blocks[0], Peer()
    for member in building.members:
        peer.add(member)
    peer.fix_feet()
    leaders = [peer.diaphragm(system.centres[n], whole.diaphragms[n].elevation) for n in block]
    for leader, n in zip(leaders, block, strict=True):
        mass, polar = system.weights[n] / GRAVITY_M_PER_S2, system.polar[n] / GRAVITY_M_PER_S2
        ops.mass(leader, mass, mass, 0, 0, 0, polar)
    ops.constraints("Transformation")
    periods = 2 * np.pi / np.sqrt(ops.eigen(3))
    ops.wipeAnalysis()
    peer.prepare("UmfPack", "Transformation")
    forces = 10 * system.heights[block]
    peer.solve({leader: (0, f, 0, 0, 0, 0) for leader, f in zip(leaders, forces, strict=True)})
    ops.reactions()

    multipliers = system.first_order(spread(system, block, 1, forces))
    sway = (system.to_centres @ whole.flexibility @ multipliers)[3 * block + 1]
    feet = [column for column in building.every(Column) if column.founded]
    ours = np.array([multipliers @ whole.forces[column.id][UNIT] for column in feet])
    theirs = np.array([ops.nodeReaction(peer.node(*c.centre, c.bottom)) for c in feet])
    pairs = (
        (AXIAL, theirs[:, 2]),
        (SHEAR.start + 1, -theirs[:, 1]),
        (FOOT.start + 1, theirs[:, 3]),
    )
    return {
        "reactions": max(_worst(ours[:, row], values) for row, values in pairs),
        "drifts": _worst(np.diff([0, *sway]), np.diff([0, *(ops.nodeDisp(n, 2) for n in leaders)])),
        "periods": float(np.abs(system.modes(block)[0][:3] / periods - 1).max()),
    }


def run() -> Iterator[tuple[str, float, str]]:
    for core, limit in ((False, 3), (True, 8)):
        for name, value in differences(core).items():
            model = "off-centre core" if core else "frame"
            yield f"{model}: {name}, % from OpenSeesPy", 100 * value, f"<= {limit}"

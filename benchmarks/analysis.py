"""Ten flat-plate storeys and twelve load cases, from assembly to element forces."""

import time
from collections.abc import Iterator

import numpy as np
import openseespy.opensees as ops

from benchmarks import models
from benchmarks.opensees import Peer
from benchmarks.processes import measured
from pipeline.analysis import plate
from pipeline.analysis.whole.floors import Cracking
from pipeline.analysis.whole.model import Whole
from schemas.building import Building
from schemas.members import Column

CASES, MESH = 12, 0.75
_GROSS = Cracking(columns=1, flat_slabs=1, joints=0)


def ours(alike: bool) -> tuple[float, Building, Whole]:
    building = models.flat_plates(alike)
    solve = models.solver_for(building, MESH, _GROSS)
    start = time.process_time()
    whole = solve()
    weights = np.random.default_rng(0).random((whole.moved.shape[1], CASES))
    moved = whole.moved @ weights
    for floor in whole.floors:
        plate.moments(floor.layout.mesh, floor.recovery, moved[floor.dofs])
    for forces in whole.forces.values():
        weights.T @ forces
    return time.process_time() - start, building, whole


def opensees_seconds(alike: bool) -> float:
    _, building, whole = ours(alike)
    start = time.process_time()
    peer, shells, loaded = Peer(), [], []
    for floor in whole.floors:
        mesh, slab = floor.layout.mesh, building[floor.layout.panels[0]]
        section = peer.section(slab.top - slab.levels[0])
        for corners in mesh.nodes[mesh.triangles]:
            shells.append(next(peer.tags))
            nodes = [peer.node(x, y, floor.level) for x, y in corners]
            ops.element("ShellDKGT", shells[-1], *nodes, section)
        loaded.append(
            [peer.node(x, y, floor.level) for x, y in mesh.nodes[np.unique(mesh.triangles)]]
        )
    for column in building.every(Column):
        peer.add(column)
    peer.fix_feet()
    peer.prepare("SparseSYM", "Plain")
    for case in range(CASES):
        load = (1, 0, 0, 0, 0, 0) if case % 2 else (0, 0, -1, 0, 0, 0)
        peer.solve(dict.fromkeys(loaded[case % len(loaded)], load))
        for shell in shells:
            ops.eleResponse(shell, "stresses")
    return time.process_time() - start


def run() -> Iterator[tuple[str, float, str]]:
    for alike, least in ((True, 10), (False, 5)):
        floors = "floors alike" if alike else "no two floors alike"
        ratio = opensees_seconds(alike) / ours(alike)[0]
        yield f"analysis, {floors}: times faster than OpenSeesPy", ratio, f">= {least}"
    alone = "from benchmarks.analysis import ours; ours(False)"
    yield "analysis: peak memory, GB", measured("-c", alone).gigabytes, "<= 1"

"""The thickness that a failing panel needs, and which panels must share it."""

import math
from dataclasses import replace

import networkx as nx

from pipeline.codes.combinations import DEAD
from pipeline.loads.gravity import factored
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.floor import Floor, coplanar, is_solid
from schemas.check import Check
from schemas.members import Slab

SOLID_STEP = 0.025
BLOCK_DEPTHS = (0.17, 0.20, 0.24, 0.27, 0.32, 0.37, 0.42, 0.47, 0.52)
# Beyond these a floor wants beams, not more concrete.
MAX_SOLID, MAX_TRANSFER = 0.45, 1.0  # the second where a column or wall stands on it
_LARGE_PLATE = 60  # panels
_MARGIN = 1.06
_MOST_GROWTH = 2.0


def scaled_thickness(floor: Floor, index: int, check: Check, power: float) -> float:
    """For a check whose capacity goes as thickness to `power`, with the added weight counted."""
    slab = floor.panels[index]
    weight = DEAD * floor.basis.settings.materials.concrete_kN_per_m3
    weight *= 1.0 if is_solid(slab) else 0.6
    load, h = max(float(factored(floor.mean_load(index).vector)), 1.0), slab.thickness
    for _ in range(6):
        ratio = min(check.utilisation, 1e3) * _MARGIN * (1 + weight * (h - slab.thickness) / load)
        h = slab.thickness * min(ratio ** (1 / power), _MOST_GROWTH)
    return h


def rounded(slab: Slab, thickness: float, most: float) -> float:
    """The next usual thickness that is at least this, and more than the present one."""
    wanted = max(thickness, slab.thickness + 0.005)
    if is_solid(slab) or slab.ribs is None:
        return round(min(math.ceil(wanted / SOLID_STEP - 1e-6) * SOLID_STEP, most), 3)
    depths = [round(block + slab.ribs.topping, 3) for block in BLOCK_DEPTHS]
    return next((depth for depth in depths if depth >= wanted - 1e-6), depths[-1])


def _together(floor: Floor) -> list[list[int]]:
    """Ribbed panels that touch share a soffit, and so do the panels of one flat plate."""
    graph = nx.Graph()
    graph.add_nodes_from(range(len(floor.panels)))
    for i, slab in enumerate(floor.panels):
        for j in floor.panels_near(slab.plan) if slab.system not in (None, "solid") else ():
            other = floor.panels[j]
            same = other.system == slab.system and abs(other.thickness - slab.thickness) < 1e-3
            if same and (slab.system == "flat" or coplanar(slab, other)):
                graph.add_edge(i, j)
    return [sorted(group) for group in nx.connected_components(graph)]


def planned_thickness(floor: Floor, findings: Findings) -> dict[int, float]:
    """By panel: its thickness in the next round."""
    planned = {}
    for group in _together(floor):
        free = [floor.panels[i] for i in group if not floor.panels[i].size_fixed]
        building = floor.basis.building
        riders = (source for i in group for source, _, _ in floor.standing(i) if source in building)
        most = (
            MAX_TRANSFER
            if any(building[name].kind in ("column", "wall") for name in riders)
            else MAX_SOLID
        )
        wishes = [findings[slab.id].thickness for slab in free]
        if len(group) > _LARGE_PLATE:  # it is not thickened for a panel that would still fail
            wishes = [wish for wish in wishes if wish <= most]
        wanted = max(wishes, default=0.0)
        for i in group:
            slab = floor.panels[i]
            grows = wanted > 0 and not slab.size_fixed
            planned[i] = (
                max(rounded(slab, wanted, most), slab.thickness) if grows else slab.thickness
            )
    return planned


def grown_panels(floor: Floor, findings: Findings) -> dict[int, tuple[Slab, ...]]:
    """For each panel that asks to grow, the new sizes of all that grow with it."""
    planned, grown = planned_thickness(floor, findings), {}
    for group in _together(floor):
        larger = tuple(
            replace(floor.panels[i], thickness=planned[i])
            for i in group
            if planned[i] > floor.panels[i].thickness + 1e-6
        )
        grown.update({i: larger for i in group if findings[floor.panels[i].id].thickness})
    return grown

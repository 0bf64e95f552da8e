"""Pitched concrete roofs that stand only by their folds."""

import math
from collections.abc import Sequence

import networkx as nx
import shapely

from adapters.ifc.items import Findings, mm
from adapters.ifc.mesh import largest, tidy
from adapters.ifc.slabs import FLAT_ROOF, probes
from adapters.ifc.vocabulary import KN_PER_M3
from schemas.fabric import Partition
from schemas.members import Beam, Column, Other, Slab, Wall

FARTHEST_SUPPORT = 5.0  # m: half of the longest span that a slab takes in bending
NEAR_SOFFIT = 0.5


def weigh_folded_plates(findings: Findings, finishes_kPa: float) -> None:
    """Such a roof works in the planes of its slabs, which are designed only in bending."""
    pitched = [
        m for m in findings.members if isinstance(m, Slab) and math.hypot(*m.gradient) > FLAT_ROOF
    ]
    if len(pitched) < 2:
        return
    plans, touching = [slab.plan for slab in pitched], nx.empty_graph(len(pitched))
    for i, j in shapely.STRtree(plans).query(plans, "dwithin", 0.05).T.tolist():
        (low, high), (foot, head) = pitched[i].levels, pitched[j].levels
        if max(low, foot) < min(high, head):
            touching.add_edge(i, j)
    frame = [m for m in findings.members if isinstance(m, Beam | Column | Wall)]
    for group in nx.connected_components(touching):
        roof = [pitched[i] for i in sorted(group)]
        folded = any(math.dist(slab.gradient, roof[0].gradient) > FLAT_ROOF for slab in roof)
        if folded and _reach(roof, [*frame, *findings.partitions]) > FARTHEST_SUPPORT:
            gone = set(map(id, roof))
            findings.members = [m for m in findings.members if id(m) not in gone]
            findings.members.append(_as_weight(roof, finishes_kPa))


def _reach(roof: Sequence[Slab], frame: Sequence[Beam | Column | Wall | Partition]) -> float:
    """How far the roof gets from its eaves and from whatever comes up to it."""
    whole = tidy(shapely.union_all([slab.plan for slab in roof]))
    holding = [whole.convex_hull.exterior]
    for each in frame:
        middle = each.outline.centroid
        top = each.top + (each.rise / 2 if isinstance(each, Beam) else 0.0)
        for slab in roof:
            soffit = slab.top_at(middle.x, middle.y) - slab.thickness
            if slab.plan.distance(middle) < 0.05 and top > soffit - NEAR_SOFFIT:
                holding.append(each.outline)
    spots = shapely.points(probes(largest(whole), 400))
    return float(shapely.distance(spots, shapely.GeometryCollection(holding)).max())


def _as_weight(roof: Sequence[Slab], finishes_kPa: float) -> Other:
    plan = largest(tidy(shapely.union_all([slab.plan for slab in roof])))
    volume = sum(slab.plan.area * slab.thickness for slab in roof)
    bottom, top = min(slab.levels[0] for slab in roof), max(slab.levels[1] for slab in roof)
    return Other(
        id="",
        source_ids=tuple(dict.fromkeys(source for slab in roof for source in slab.source_ids)),
        plan=plan,
        top=mm(top),
        thickness=mm(top - bottom),
        label="folded_roof",
        reason="a folded concrete roof with no beams or posts under it; only its weight is carried",
        weight_kN=round(volume * KN_PER_M3["concrete"] + plan.area * finishes_kPa, 3),
        concrete_m3=round(volume, 3),
        roof=True,
    )

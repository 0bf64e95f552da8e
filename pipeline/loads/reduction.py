"""Live-load reduction on columns and walls, ASCE 7 4.7, where the engineer asks for it."""

from collections import defaultdict
from collections.abc import Mapping

import networkx as nx
import numpy as np

from pipeline.codes import asce7
from pipeline.loads.ledger import Ledger
from schemas.building import Building
from schemas.geometry import Array
from schemas.loads import CASES, Loads
from schemas.members import Column, Wall

_LIVE = CASES.index("L")
_HEAVIEST_REDUCIBLE_KPA = 4.79
# KLL: the least that table 4-2 gives each, which suits a corner column beside a cantilever.
_COLUMN_FACTOR, _WALL_FACTOR = 2.0, 1.0


def live_shares(
    building: Building, ledger: Ledger, pressures: Mapping[str, Loads]
) -> dict[str, float]:
    """By upright, the part of its live load that it is designed for."""
    graph = nx.DiGraph(list(ledger.paths))
    if not nx.is_directed_acyclic_graph(graph):
        return {}
    # What each member takes: all its live load, the reducible part, and the floor that this is on.
    taken: dict[str, Array] = defaultdict(lambda: np.zeros(3))
    for name, own in ledger.own.items():
        taken[name][0] = own[_LIVE]
        if name in pressures and 0 < pressures[name].L <= _HEAVIEST_REDUCIBLE_KPA:
            taken[name][1:] = np.array([pressures[name].L, 1.0]) * building[name].outline.area
    for name in nx.topological_sort(graph):
        for support in graph[name] if abs(taken[name][0]) > 1e-6 else ():
            taken[support] += taken[name] * ledger.paths[name, support][_LIVE] / taken[name][0]
    shares = {}
    for kind, factor in ((Column, _COLUMN_FACTOR), (Wall, _WALL_FACTOR)):
        for member in building.every(kind):
            live, reducible, area = taken[member.id]
            if live <= 0:
                continue
            above = (building[name] for name in nx.ancestors(graph, member.id) if name in pressures)
            floors = len({slab.storey for slab in above if pressures[slab.id].L})
            if floors and reducible > 0:
                kept = asce7.live_load_share(factor, float(area), floors)
                shares[member.id] = float(1 - (1 - kept) * min(reducible / live, 1.0))
    return shares

"""Join columns and walls as the file shows them, then cut them at the floors that hold them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import shapely

from pipeline.structure.levels import STEP, nearest, standing_on
from pipeline.structure.plan_index import PlanIndex, levels_at, xy
from schemas.building import Building, Upright
from schemas.fabric import Storey
from schemas.members import Beam, Column, Member, Opening, Slab, Wall

_SOFFIT_GAP = 0.15  # a member drawn this far short of a soffit is meant to reach it
_WIDEST_JOINT = 1.3  # of the floor between a column and the one on top of it
_SHORTEST = 0.6  # less than this beyond a floor is a kicker or a joint, not a member


def merged_ids(members: Iterable[Member]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(source for member in members for source in member.source_ids))


def split_uprights(building: Building, snap: float) -> list[Column | Wall]:
    floors: PlanIndex[Slab | Beam] = PlanIndex(
        member for member in building.members if isinstance(member, Slab | Beam)
    )
    pieces: list[Column | Wall] = []
    for chain in _chains(building.every(Column)):
        pieces += _cut(chain, floors, building.storeys, snap)
    for walls in _chains(building.every(Wall)):
        pieces += _cut(walls, floors, building.storeys, snap)
    return [replace(piece, id=f"upright {n}") for n, piece in enumerate(pieces)]


def _chains(members: Sequence[Upright]) -> list[list[Upright]]:
    """Members that are one line of concrete from bottom to top, or copies of one another."""
    index, graph = PlanIndex(members), nx.Graph()
    graph.add_nodes_from(member.id for member in members)
    for member in members:
        outline = index.outlines[member.id]
        low, high = member.bottom - _WIDEST_JOINT, member.top + _WIDEST_JOINT
        for other in index.near(outline, 0.0, low, high, but=member.id):
            areas = (outline.area, index.outlines[other.id].area)
            shared = outline.intersection(index.outlines[other.id]).area
            if isinstance(member, Wall) and isinstance(other, Wall):
                same = shared > 0.5 * min(areas) and _same_ends(member, other)
            else:
                same = shared > 0.5 * min(areas) and shared > 0.1 * max(areas)
            if same:
                graph.add_edge(member.id, other.id)
    groups = {name: n for n, group in enumerate(nx.connected_components(graph)) for name in group}
    chains: dict[int, list[Upright]] = {}
    for member in members:
        chains.setdefault(groups[member.id], []).append(member)
    return list(chains.values())


def _same_ends(a: Wall, b: Wall) -> bool:
    reach = max(a.thickness, b.thickness)
    pairs = ((b.start, b.end), (b.end, b.start))
    return any(math.dist(a.start, p) < reach and math.dist(a.end, q) < reach for p, q in pairs)


def _holds(chain: Sequence[Upright], floors: PlanIndex[Slab | Beam], snap: float) -> list[float]:
    """The top of each slab and beam that meets the chain."""
    tops: set[float] = set()
    for member in chain:
        outline = member.outline
        low, high = member.bottom - STEP / 2, member.top + _SOFFIT_GAP + snap
        near = floors.near(outline, snap, low, high)
        beams: list[float] = [
            levels_at(f, xy(outline.centroid))[1] for f in near if isinstance(f, Beam)
        ]
        tops.update(top for top in beams if low <= top <= high + _WIDEST_JOINT)
        # A slab lies above the beams that a column may be cut back to.
        for slab in floors.near(outline, snap, low, max([high, *beams]) + _SOFFIT_GAP):
            if isinstance(slab, Slab):
                corners = shapely.get_coordinates(outline)
                top = min(slab.top_at(x, y) for x, y in corners)
                if low <= top <= max([high, *beams]) + slab.thickness + _SOFFIT_GAP:
                    tops.add(top)
    return sorted(round(top, 3) for top in tops)


def _cuts(
    bottom: float, top: float, holds: Sequence[float], storeys: Sequence[Storey]
) -> list[float]:
    at_levels: dict[Storey, float] = {}
    for hold in holds:
        storey = nearest(storeys, hold)
        if abs(hold - storey.elevation) < STEP:
            best = at_levels.get(storey, math.inf)
            at_levels[storey] = min(best, hold, key=lambda z: abs(z - storey.elevation))
    if heads := [hold for hold in holds if hold > max(top - _SHORTEST, bottom + _SHORTEST)]:
        level = at_levels.get(nearest(storeys, heads[-1]), math.inf)
        top = level if level in heads and heads[-1] < level + 0.01 else heads[-1]
    # Columns run through the lowest floor to their footings.
    inner = [z for storey, z in at_levels.items() if storey != storeys[0]]
    bottom = next((z for z in inner if -_WIDEST_JOINT < bottom - z < STEP / 2), bottom)
    return [bottom, *(z for z in inner if bottom + _SHORTEST < z < top - _SHORTEST), top]


def _cut(
    chain: Sequence[Upright],
    floors: PlanIndex[Slab | Beam],
    storeys: Sequence[Storey],
    snap: float,
) -> list[Upright]:
    bottom, top = min(m.bottom for m in chain), max(m.top for m in chain)
    cuts = _cuts(bottom, top, _holds(chain, floors, snap), storeys)
    spans = [(low, high) for low, high in pairwise(cuts) if high > low] or [(bottom, top)]

    def overlap(member: Upright, span: tuple[float, float]) -> float:
        return round(min(member.top, span[1]) - max(member.bottom, span[0]), 2)

    pieces = []
    for span in spans:
        home = [m for m in chain if span == max(spans, key=lambda s: overlap(m, s))]
        parts: list[Upright] = [
            m for m in chain if m in home or overlap(m, span) > _SHORTEST
        ] or list(chain)
        main = max(parts, key=lambda m: (overlap(m, span), m.outline.area))
        piece = replace(
            main,
            bottom=span[0],
            top=span[1],
            storey=standing_on(storeys, span[0]).name,
            source_ids=merged_ids([main, *parts]),
        )
        if isinstance(piece, Wall) and isinstance(main, Wall):
            piece = replace(piece, openings=openings_between(main, *span))
        pieces.append(piece)
    return pieces


def openings_between(wall: Wall, bottom: float, top: float) -> tuple[Opening, ...]:
    """A wall's openings as measured on the part of it between two levels."""
    drop, height = wall.bottom - bottom, top - bottom
    moved = (
        replace(o, sill=max(o.sill + drop, 0.0), head=min(o.head + drop, height))
        for o in wall.openings
    )
    return tuple(opening for opening in moved if opening.head - opening.sill > 0.1)

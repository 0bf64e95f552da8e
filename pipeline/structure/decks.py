"""A deck is the slabs and beams that bend together: a floor, a ramp, a pitched roof, a landing."""

from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx
import shapely
from shapely.ops import nearest_points

from pipeline.structure.levels import STEP, is_level, nearest, standing_on
from pipeline.structure.plan_index import PlanIndex, axis_of, levels_at, xy
from schemas.building import Building
from schemas.fabric import Storey
from schemas.members import Beam, Column, Member, Slab, Wall

_TOUCHING, _LARGE_M2 = 0.03, 100.0
_GAP = 0.12
_SLOPED_GAP = 0.45


@dataclass(frozen=True, slots=True)
class Deck:
    storey: str
    members: tuple[str, ...]
    main: bool  # the storey's floor proper

    def slabs(self, building: Building) -> list[Slab]:
        return [m for m in map(building.__getitem__, self.members) if isinstance(m, Slab)]

    def beams(self, building: Building) -> list[Beam]:
        return [m for m in map(building.__getitem__, self.members) if isinstance(m, Beam)]


def on_a_level(member: Slab | Beam, storeys: Sequence[Storey]) -> bool:
    return is_level(member) and abs(nearest(storeys, member.top).elevation - member.top) < STEP


def storey_of(member: Slab | Beam, storeys: Sequence[Storey]) -> Storey:
    if on_a_level(member, storeys):
        return nearest(storeys, member.top)
    depth = member.thickness if isinstance(member, Slab) else member.depth
    return standing_on(storeys, member.levels[0] + depth)


def reaches(support: Beam | Column | Wall, slab: Slab) -> bool:
    """Whether a member is at the right height to hold a slab."""
    if isinstance(support, Column):
        place = support.centre
    else:
        place = xy(axis_of(support).interpolate(0.5, normalized=True))
    soffit, top = levels_at(slab, place)
    low, high = levels_at(support, place)
    gap = _GAP if is_level(slab) else _SLOPED_GAP
    if isinstance(support, Beam):
        across = support.rise == 0 and abs(_rise_along(support, slab)) > 2 * gap
        return high > soffit - gap and low < top + 0.02 and not across
    return high > soffit - gap and low < soffit - 0.2


def _rise_along(beam: Beam, slab: Slab) -> float:
    return slab.top_at(*beam.axis[-1]) - slab.top_at(*beam.axis[0])


def touch(a: Member, b: Member) -> bool:
    """Whether two members that meet in plan also meet in height."""
    shared = a.outline.buffer(0.03).intersection(b.outline)
    place = xy(nearest_points(a.outline, b.outline)[0] if shared.is_empty else shared.centroid)
    (low_a, high_a), (low_b, high_b) = levels_at(a, place), levels_at(b, place)
    return min(high_a, high_b) > max(low_a, low_b) - _GAP


def find_decks(building: Building) -> list[Deck]:
    members: list[Slab | Beam] = [*building.every(Beam)]
    members += [slab for slab in building.every(Slab) if not slab.on_ground]
    floors: dict[str, list[str]] = {}
    others = []
    for member in members:
        if on_a_level(member, building.storeys):
            floors.setdefault(member.storey, []).append(member.id)
        else:
            others.append(member)
    decks = [
        Deck(storey, block, main=True)
        for storey, ids in floors.items()
        for block in _blocks(ids, building)
    ]
    for group in touching_groups(others):
        storey = min(group, key=lambda member: member.levels[0]).storey
        area = shapely.union_all([member.outline for member in group]).area
        main = storey not in floors and storey != building.storeys[0].name and area > 10
        floors.setdefault(storey, [])
        decks.append(Deck(storey, tuple(member.id for member in group), main))
    return decks


def _blocks(ids: Sequence[str], building: Building) -> list[tuple[str, ...]]:
    """A floor's parts that share no support; a small one goes with the nearest large one."""
    graph = nx.Graph((name, support) for name in ids for support in building.graph[name])
    graph.add_nodes_from(ids)
    outlines = [building[name].outline for name in ids]
    touching = shapely.STRtree(outlines).query(outlines, "dwithin", _TOUCHING)
    graph.add_edges_from((ids[i], ids[j]) for i, j in touching.T.tolist())
    parts = [[n for n in ids if n in part] for part in nx.connected_components(graph)]
    plans = [shapely.GeometryCollection([building[n].outline for n in part]) for part in parts]
    large = [number for number, plan in enumerate(plans) if plan.area > _LARGE_M2]
    if len(large) < 2:
        return [tuple(ids)]
    home = {}
    for number, part in enumerate(parts):
        gaps = [
            0.0 if other == number else 1 + plans[other].distance(plans[number]) for other in large
        ]
        home.update(dict.fromkeys(part, large[gaps.index(min(gaps))]))
    return [tuple(name for name in ids if home[name] == number) for number in large]


def touching_groups(members: Sequence[Slab | Beam]) -> list[list[Slab | Beam]]:
    index, graph = PlanIndex(members), nx.Graph()
    graph.add_nodes_from(range(len(members)))
    numbers = {member.id: n for n, member in enumerate(members)}
    for n, member in enumerate(members):
        low, high = member.levels
        for other in index.near(index.outlines[member.id], _TOUCHING, low - _GAP, high + _GAP):
            if numbers[other.id] > n and touch(member, other):
                graph.add_edge(n, numbers[other.id])
    return [[members[n] for n in sorted(group)] for group in nx.connected_components(graph)]

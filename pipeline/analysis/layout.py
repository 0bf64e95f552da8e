"""Where a deck's nodes and elements lie. It depends on axes and panels, never on sizes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from shapely import LineString

from pipeline.analysis.mesh import Nodes, fill
from pipeline.structure.plan_index import axis_of
from schemas.building import Building
from schemas.geometry import Array
from schemas.members import Beam, Column, Member, Slab, Wall
from schemas.plates import Mesh

_CLOSEST_STOPS = 0.12
_LEAST_ELEMENTS = 4  # in a span

Joint = tuple[str, float]  # a member, and a station along it


@dataclass(frozen=True, slots=True)
class Chain:
    """The nodes along a beam or wall, or a column's one. A node may lie a little off its point."""

    stations: Array
    points: Array
    nodes: NDArray[np.intp]

    def locate(self, points: Array) -> Array:
        """Stations of the nearest places on the chain."""
        first, share = nearest_stretch(self.points, points)
        stations: Array = self.stations[first] + share * np.diff(self.stations)[first]
        return stations


def nearest_stretch(places: Array, points: Array) -> tuple[NDArray[np.intp], Array]:
    """The stretch of a polyline nearest to each point, and how far along it."""
    if len(places) == 1:
        return np.zeros(len(points), np.intp), np.zeros(len(points))
    runs, arms = places[1:] - places[:-1], points[:, None] - places[:-1]
    shares = np.clip((arms * runs).sum(2) / np.maximum((runs**2).sum(1), 1e-12), 0.0, 1.0)
    first = ((arms - shares[..., None] * runs) ** 2).sum(2).argmin(1)
    return first, shares[np.arange(len(points)), first]


@dataclass(frozen=True)
class Layout:
    panels: tuple[str, ...]
    beams: tuple[str, ...]
    supports: tuple[str, ...]  # columns first, then walls, then beams of other decks
    riders: tuple[str, ...]  # columns and walls that stand on the deck itself
    chains: Mapping[str, Chain]
    mesh: Mesh
    arms: NDArray[np.intp]  # pairs of nodes: slab that reaches a support beyond the mesh

    @property
    def size(self) -> int:
        return 3 * len(self.mesh.nodes)

    @cached_property
    def triangle_tree(self) -> cKDTree:
        return cKDTree(self.mesh.nodes[self.mesh.triangles].mean(1))


def lay_out(building: Building, members: Sequence[Slab | Beam], size: float) -> Layout:
    """`members` all have a path to a column, a wall or another deck."""
    panels = [m for m in members if isinstance(m, Slab)]
    beams = [m for m in members if isinstance(m, Beam)]
    own = {member.id for member in members}
    holding = {s.id: s for m in members for s in building.supports(m.id) if s.id not in own}
    riders = {
        above.id: above
        for member in members
        for above in building.carried_by(member.id)
        if isinstance(above, Column | Wall)
    }
    holding |= _passing_through(building, panels, holding)
    supports = [
        support
        for kind in (Column, Wall, Beam)
        for support in holding.values()
        if isinstance(support, kind)
    ]
    nodes = Nodes()
    chains = _chains([*supports, *beams, *riders.values()], building, own, nodes, size)
    lines = [LineString(c.points) for c in chains.values() if len(c.points) > 1]
    mesh = fill([panel.plan for panel in panels], nodes, lines, size)
    ids = [tuple(m.id for m in group) for group in (panels, beams, supports, riders.values())]
    return Layout(ids[0], ids[1], ids[2], ids[3], chains, mesh, _arms(mesh, chains, *ids[:3]))


def _passing_through(
    building: Building, panels: Sequence[Slab], holding: Mapping[str, Member]
) -> dict[str, Member]:
    """Columns and walls that end at the deck are part of it, even if no load is sent to them."""
    uprights = [m for m in holding.values() if isinstance(m, Column | Wall)]
    tops = {round(m.top, 2) for m in uprights} & {round(panel.top, 2) for panel in panels}
    floor = shapely.union_all([panel.plan for panel in panels])
    walls = [m.outline for m in uprights if isinstance(m, Wall)]
    return {
        m.id: m
        for m in building.members
        if isinstance(m, Column | Wall) and m.id not in holding and round(m.top, 2) in tops
        if floor.intersection(m.outline).area > 0.4 * m.outline.area
        or (isinstance(m, Wall) and shapely.intersects(m.outline, walls).any())
    }


def _chains(
    members: Sequence[Member], building: Building, own: set[str], nodes: Nodes, size: float
) -> dict[str, Chain]:
    axes = {m.id: axis_of(m) for m in members if isinstance(m, Beam | Wall)}
    stops = {
        name: list(np.cumsum([0.0, *(math.dist(a, b) for a, b in pairwise(axis.coords))]))
        for name, axis in axes.items()
    }

    def joint(member: str, point: tuple[float, ...]) -> Joint:
        if member not in axes:
            return (member, 0.0)
        station = axes[member].project(shapely.Point(point))
        closest = min(stops[member], key=lambda stop: abs(stop - station))
        if abs(closest - station) >= _CLOSEST_STOPS:
            stops[member].append(closest := station)
        return (member, closest)

    same = nx.utils.UnionFind()
    for one, point, other in _meetings(members, building, own):
        same.union(joint(one, point), joint(other, point))
    numbers: dict[Joint, int] = {}

    def node(at: Joint, point: tuple[float, float]) -> int:
        # Supports are numbered first, so a joint lies where its support does.
        if same[at] not in numbers:
            numbers[same[at]] = nodes.add(point)
        return numbers[same[at]]

    for member in members:
        if isinstance(member, Column):
            node((member.id, 0.0), member.centre)
        for stop in stops.get(member.id, ()):
            node((member.id, stop), axes[member.id].interpolate(stop).coords[0])
    chains = {}
    for member in members:
        if isinstance(member, Column):
            at = np.array([numbers[same[member.id, 0.0]]], np.intp)
            chains[member.id] = Chain(np.zeros(1), np.array([member.centre]), at)
            continue
        axis = axes[member.id]
        step = min(size, axis.length / _LEAST_ELEMENTS) if member.id in own else size
        stations = _subdivided(sorted(stops[member.id]), max(step, 0.15))
        points = shapely.get_coordinates(shapely.line_interpolate_point(axis, stations))
        found = [node((member.id, s), (x, y)) for s, (x, y) in zip(stations, points, strict=True)]
        chains[member.id] = Chain(np.array(stations), points, np.array(found, np.intp))
    return chains


def _subdivided(stops: Sequence[float], step: float) -> list[float]:
    stations = [stops[0]]
    for first, last in pairwise(stops):
        count = max(1, math.ceil((last - first) / step - 0.01))
        stations += [*(first + (last - first) * i / count for i in range(1, count)), last]
    return stations


def _meetings(
    members: Sequence[Member], building: Building, own: set[str]
) -> list[tuple[str, tuple[float, float], str]]:
    """Each place where a member joins another."""
    present = {member.id for member in members}
    walls = [member for member in members if isinstance(member, Wall)]
    meetings = []
    for member in members:
        if isinstance(member, Beam) and member.id in own:
            for bearing, end in zip(
                member.bearings, (member.axis[0], member.axis[-1]), strict=True
            ):
                if bearing and bearing.kind != "slab" and bearing.support in present:
                    meetings.append((member.id, end, bearing.support))
        elif isinstance(member, Column):
            beams = [m for m in building.supports(member.id) if isinstance(m, Beam) and m.id in own]
            centre = shapely.Point(member.centre)
            beams.sort(key=lambda beam: round(axis_of(beam).distance(centre), 3))
            if beams and beams[0].outline.distance(centre) < 0.06:
                meetings.append((member.id, member.centre, beams[0].id))
            meetings += [
                (member.id, member.centre, wall.id)
                for wall in walls
                if abs(wall.top - member.top) < 0.05 and axis_of(wall).intersects(member.outline)
            ]
        elif isinstance(member, Wall):
            meetings += [
                (member.id, end, other.id)
                for end in (member.start, member.end)
                for other in walls
                if other.id != member.id
                and abs(other.top - member.top) < 1.0
                and axis_of(other).distance(shapely.Point(end)) < 0.02
            ]
    return meetings


def _arms(
    mesh: Mesh,
    chains: Mapping[str, Chain],
    panels: Sequence[str],
    beams: Sequence[str],
    supports: Sequence[str],
) -> NDArray[np.intp]:
    """Tie in supports that lie just outside the mesh, then whatever still hangs loose."""
    meshed = np.unique(mesh.triangles)
    framed = np.concatenate([np.empty(0, np.intp), *(chains[beam].nodes for beam in beams)])
    arms = []
    if len(meshed):
        tree = cKDTree(mesh.nodes[meshed])
        for name in chains:
            nodes = chains[name].nodes
            if not np.isin(nodes, meshed).any() and not np.isin(nodes, framed).any():
                gaps, nearest = tree.query(mesh.nodes[nodes])
                arms += [
                    (n, meshed[k])
                    for n, k, gap in zip(nodes, nearest, gaps, strict=True)
                    if gap < 1
                ]
    links = [mesh.triangles[:, :2], mesh.triangles[:, 1:], np.array(arms, np.intp).reshape(-1, 2)]
    links += [np.column_stack([chains[b].nodes[:-1], chains[b].nodes[1:]]) for b in beams]
    pairs, count = np.concatenate(links), len(mesh.nodes)
    graph = sparse.coo_matrix((np.ones(len(pairs)), pairs.T), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    seated = np.concatenate([chains[support].nodes for support in supports])
    held = np.flatnonzero(np.isin(labels, labels[seated]))
    tree = cKDTree(mesh.nodes[held])
    used = np.unique(np.concatenate([meshed, *(chain.nodes for chain in chains.values())]))
    for label in np.setdiff1d(labels[used], labels[held]):
        loose = np.flatnonzero(labels == label)
        gaps, nearest = tree.query(mesh.nodes[loose])
        close = gaps < gaps.min() + 0.1
        arms += list(zip(loose[close], held[nearest[close]], strict=True))
    return np.array(arms, np.intp).reshape(-1, 2)

"""The building as its diaphragms see it: masses, storeys between them, modes and P-delta."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.analysis.sway import AXIAL
from pipeline.analysis.whole.model import GRAVITY, Whole
from pipeline.analysis.whole.ports import FIXED, rigid_in_plane
from pipeline.loads.placing import Seats
from pipeline.structure.ground import footprint, ground_level
from pipeline.structure.levels import STEP
from schemas.building import Building
from schemas.geometry import Array
from schemas.members import Slab, Wall

GRAVITY_M_PER_S2 = 9.81
_P_DELTA_LOAD = np.array([1.2, 0.5, 0.0, 0.2])
_BOXED = 0.7  # of a basement's perimeter in walls
_LOWEST_DRIFTING = 1.5  # a shorter length of column is part of a joint or a footing
MOST_AMPLIFIED = 0.6  # past this share of the buckling load, sway is reported as unstable


@dataclass(frozen=True, slots=True)
class Links:
    """Each length of column, and each end of a wall, between two diaphragms or the ground."""

    members: tuple[str, ...]
    upper: NDArray[np.intp]
    lower: NDArray[np.intp]
    points: Array
    heights: Array
    loads: Array  # factored gravity load
    drift: Array  # (links, 2, unknowns): relative movement from the diaphragms' unknowns

    @property
    def storey_high(self) -> NDArray[np.bool_]:
        return self.heights > _LOWEST_DRIFTING


@dataclass(frozen=True)
class System:
    whole: Whole
    base: float
    weights: Array  # kN, by diaphragm; nothing at or below the base
    centres: Array
    polar: Array  # kN m², about each centre
    links: Links

    @cached_property
    def heights(self) -> Array:
        return np.array([d.elevation - self.base for d in self.whole.diaphragms])

    @cached_property
    def to_centres(self) -> Array:
        """Movements at the centres of mass from the unknowns; transposed, it moves loads back."""
        matrix = np.zeros((3 * len(self.weights),) * 2)
        for n, diaphragm in enumerate(self.whole.diaphragms):
            span = slice(3 * n, 3 * n + 3)
            matrix[span, span] = rigid_in_plane(self.centres[[n]], diaphragm.pivot)[0]
        return matrix

    @cached_property
    def _softening(self) -> Array:
        links = self.links
        drift = links.drift.reshape(-1, links.drift.shape[2])
        geometric = drift.T @ (np.repeat(links.loads / links.heights, 2)[:, None] * drift)
        softening: Array = geometric @ self.whole.flexibility
        return softening

    @cached_property
    def buckling_share(self) -> float:
        """The gravity load over the load at which the building would buckle sideways."""
        return float(np.linalg.eigvals(self._softening).real.max(initial=0.0))

    def first_order(self, loads: Array) -> Array:
        """Unit-load multipliers (unknowns, cases) for loads at the centres of mass."""
        multipliers: Array = self.to_centres.T @ loads
        return multipliers

    def second_order(self, loads: Array) -> Array:
        """The same, with the extra sway that gravity adds on the leaning columns."""
        eased = self._softening * min(1.0, MOST_AMPLIFIED / max(self.buckling_share, 1e-9))
        return np.linalg.solve(np.eye(len(eased)) - eased, self.first_order(loads)).astype(float)

    @cached_property
    def blocks(self) -> list[NDArray[np.intp]]:
        """The diaphragms of each part that sways on its own above the base, heaviest first."""
        graph = nx.Graph()
        graph.add_nodes_from(np.flatnonzero(self.weights > 0).tolist())
        pairs = zip(self.links.upper.tolist(), self.links.lower.tolist(), strict=True)
        graph.add_edges_from((a, b) for a, b in pairs if a in graph and b in graph)
        parts = [
            sorted(part, key=lambda n: (self.heights[n], n))
            for part in nx.connected_components(graph)
        ]
        return sorted(map(np.array, parts), key=lambda part: -round(self.weights[part].sum(), 1))

    def modes(self, block: NDArray[np.intp]) -> tuple[Array, Array, Array]:
        """Periods, longest first; shapes (3 x diaphragms, modes) of unit modal mass; masses."""
        dofs = (3 * block[:, None] + np.arange(3)).ravel()
        weights = np.column_stack([self.weights, self.weights, self.polar])[block].ravel()
        masses = np.maximum(weights, 1e-6) / GRAVITY_M_PER_S2
        flexibility = (self.to_centres @ self.whole.flexibility @ self.to_centres.T)[
            np.ix_(dofs, dofs)
        ]
        root = np.sqrt(masses)
        values, vectors = np.linalg.eigh(root[:, None] * flexibility * root)
        periods = 2 * np.pi * np.sqrt(np.maximum(values[::-1], 1e-12))
        return periods, vectors[:, ::-1] / root[:, None], masses


def system_of(whole: Whole, building: Building, mass_shares: Sequence[Array]) -> System:
    """`mass_shares` are, for each floor, the parts of D, L, Lr and S that shake with it."""
    base = seismic_base(building)
    count = len(whole.diaphragms)
    owners, points, weights = _masses(whole, mass_shares, _on_heads(building))
    above = np.array([d.elevation > base + STEP for d in whole.diaphragms] + [False])
    weights = weights * above[owners]
    total = np.bincount(owners % (count + 1), weights, count + 1)[:count]
    pivots = np.array([diaphragm.pivot for diaphragm in whole.diaphragms])
    owners = np.maximum(owners, 0)
    arms = points - pivots[owners]
    first = np.column_stack([np.bincount(owners, weights * arm, count) for arm in arms.T])
    offsets = first / np.maximum(total, 1e-9)[:, None]
    polar = np.bincount(owners, weights * (arms**2).sum(1), count) - total * (offsets**2).sum(1)
    return System(whole, base, total.astype(float), pivots + offsets, polar, _links(whole))


def seismic_base(building: Building) -> float:
    """The top of the basements that are boxed in by walls, or else the lowest floor."""
    base = building.storeys[0].elevation
    for storey, above in pairwise(building.storeys):
        retaining = sum(w.length for w in building.every(Wall, storey.name) if w.soil_side)
        lid = [slab for slab in building.every(Slab, above.name) if not slab.on_ground]
        buried = above.elevation < ground_level(building) + 2 * STEP
        if not (lid and buried and retaining > _BOXED * footprint(lid).length):
            break
        base = above.elevation if above is not building.storeys[-1] else base
    return base


def nearest_diaphragm(whole: Whole, point: Array, z: float) -> int:
    spot = shapely.Point(point)
    gaps = [
        abs(d.elevation - z) + d.outline.distance(spot) + (not d.main) for d in whole.diaphragms
    ]
    return int(np.argmin(gaps))


def _on_heads(building: Building) -> dict[str, float]:
    """The dead load that special structures put straight on each column or wall."""
    seats, loads = Seats(building.members), defaultdict[str, float](float)
    for load in building.handed:
        for seating in seats.under(load):
            loads[seating.member] += load.loads.D * seating.share
    return loads


def _masses(
    whole: Whole, shares: Sequence[Array], on_heads: Mapping[str, float]
) -> tuple[NDArray[np.intp], Array, Array]:
    owners, points, weights = [], [], []
    for floor, loads, share in zip(whole.floors, whole.floor_loads, shares, strict=True):
        blocks, places = floor.blocks.copy(), floor.layout.mesh.nodes
        if (loose := blocks < 0).any():
            blocks[loose] = nearest_diaphragm(whole, places[loose].mean(0), floor.level)
        owners.append(blocks)
        points.append(places)
        weights.append(loads @ share)
    for name, standing in whole.uprights.items():
        own, head = whole.upright_loads[name][0], on_heads.get(name, 0.0)
        for level, weight in ((standing.levels[0], own - head), (standing.levels[-1], own + head)):
            held = level.port.diaphragm
            if held is None:
                held = nearest_diaphragm(whole, standing.points.mean(0), level.z)
            owners.append(np.full(len(standing.points), held))
            points.append(standing.points)
            weights.append(np.full(len(standing.points), weight / 2 / len(standing.points)))
    return np.concatenate(owners), np.concatenate(points), np.concatenate(weights)


def _links(whole: Whole) -> Links:
    rows = []
    for name, standing in whole.uprights.items():
        held = [(level.z, level.port.diaphragm) for level in standing.levels]
        ends = np.unique(standing.points[[0, -1]], axis=0)
        load = float(_P_DELTA_LOAD @ whole.forces[name][GRAVITY, AXIAL]) / len(ends)
        for (low, lower), (high, upper) in pairwise(h for h in held if h[1] is not None):
            rows += [(name, upper, lower, end, high - low, max(load, 0.0)) for end in ends]
    names, uppers, lowers, points, heights, loads = zip(*rows, strict=True)
    drift = np.zeros((len(rows), 2, 3 * len(whole.diaphragms)))
    for sign, held_by in ((1, np.array(uppers)), (-1, np.array(lowers))):
        for number in np.unique(held_by[held_by != FIXED]):
            mine = held_by == number
            moves = rigid_in_plane(np.array(points)[mine], whole.diaphragms[number].pivot)
            drift[mine, :, 3 * number : 3 * number + 3] += sign * moves[:, :2]
    between = np.array(uppers), np.array(lowers)
    return Links(names, *between, np.array(points), np.array(heights), np.array(loads), drift)

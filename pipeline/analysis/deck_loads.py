"""A deck's loads by case, on its elements and nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analysis import plate
from pipeline.analysis.grillage import Grillage
from pipeline.analysis.layout import Chain, Layout
from pipeline.loads.ledger import Spot
from pipeline.loads.placing import SPACING
from schemas.building import Building
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW

_AT_A_NODE = 0.13


@dataclass(frozen=True, slots=True)
class Cases:
    """Dead, roof live, snow, each panel's live load, then live load that stands on beams."""

    panels: int

    @property
    def count(self) -> int:
        return FIRST_LIVE + self.panels + 1

    def rows(self, panel: int | None = None) -> list[int]:
        """Where D, L, Lr and S go."""
        return [DEAD, FIRST_LIVE + (self.panels if panel is None else panel), ROOF_LIVE, SNOW]

    def of(self, loads: Array, panel: int | None = None) -> Array:
        row = np.zeros(self.count)
        row[self.rows(panel)] = loads
        return row


def samples_of(spots: Sequence[Spot], way: int) -> tuple[Array, Array]:
    """The points of some spots, and each one's D, L, Lr and S."""
    counts = np.array([len(spot.points) for spot in spots])
    loads = np.array([spot.loads[way] for spot in spots]) / counts[:, None]
    return np.concatenate([spot.points for spot in spots]), np.repeat(loads, counts, axis=0)


def _spread_along(chain: Chain, points: Array) -> Array:
    """(elements, points): each sample is smeared over the length that it stands for."""
    stations = chain.locate(points)
    low = np.maximum(chain.stations[:-1, None], stations - SPACING / 2)
    high = np.minimum(chain.stations[1:, None], stations + SPACING / 2)
    overlap = np.maximum(high - low, 0.0)
    shares: Array = overlap / overlap.sum(0)
    return shares


@dataclass(frozen=True, slots=True)
class BeamLoads:
    spread: Array  # (elements, cases)
    nodal: dict[str, Array]  # by beam, (nodes, cases)

    def add_to(self, loads: Array, layout: Layout, grillage: Grillage) -> None:
        grillage.elements.add_loads(loads, self.spread)
        for beam, forces in self.nodal.items():
            np.add.at(loads, 3 * layout.chains[beam].nodes, forces)


def beam_loads(
    layout: Layout, grillage: Grillage, spots: Mapping[str, Sequence[Spot]], way: int
) -> BeamLoads:
    cases = Cases(len(layout.panels))
    spread, nodal = np.zeros((len(grillage.elements.lengths), cases.count)), {}
    for beam, rows in grillage.rows.items():
        chain = layout.chains[beam]
        nodal[beam] = np.zeros((len(chain.nodes), cases.count))
        smeared = []
        for spot in spots.get(beam, ()):
            if len(spot.points) == 1:
                gaps = np.abs(chain.stations - chain.locate(spot.points))
                if gaps.min() < _AT_A_NODE:
                    nodal[beam][gaps.argmin(), cases.rows()] += spot.loads[way]
                    continue
            smeared.append(spot)
        if smeared:
            points, loads = samples_of(smeared, way)
            spread[rows, cases.rows()] += _spread_along(chain, points) @ loads
    return BeamLoads(spread, nodal)


def plate_loads(
    layout: Layout,
    building: Building,
    pressures: Mapping[str, Loads],
    spots: Mapping[str, Sequence[Spot]],
    way: int,
) -> Array:
    """Nodal loads (unknowns, cases) from what lies on the panels."""
    mesh, cases = layout.mesh, Cases(len(layout.panels))
    loads = np.zeros((layout.size, cases.count))
    areas = plate.areas(mesh)
    for index, name in enumerate(layout.panels):
        plan, mine = building[name].outline, mesh.regions == index
        total, rows = pressures[name].vector * plan.area, cases.rows(index)
        points, each = samples_of(spots[name], way) if spots.get(name) else (None, None)
        if mine.any():
            shares = np.repeat(areas[mine] / areas[mine].sum() / 3, 3)
            nodes, inverse = np.unique(mesh.triangles[mine], return_inverse=True)
            loads[3 * nodes[:, None], rows] += np.outer(np.bincount(inverse.ravel(), shares), total)
        else:
            _add_points(
                loads, layout, np.array(plan.representative_point().coords), total[None], rows
            )
        if points is not None and each is not None:
            _add_points(loads, layout, points, each, rows)
    return loads


def _add_points(loads: Array, layout: Layout, points: Array, each: Array, rows: list[int]) -> None:
    mesh = layout.mesh
    if not len(mesh.triangles):
        loads[3 * layout.chains[layout.supports[0]].nodes[0], rows] += each.sum(0)
        return
    count = min(6, len(mesh.triangles))
    near = mesh.triangles[layout.triangle_tree.query(points, list(range(1, count + 1)))[1]]
    arms = mesh.nodes[near] - points[:, None, None]
    a, b = np.roll(arms, -1, 2), np.roll(arms, -2, 2)
    weights = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    weights /= weights.sum(2, keepdims=True)
    best = (np.arange(len(points)), weights.min(2).argmax(1))
    shares = np.maximum(weights[best], 0.0)
    shares /= shares.sum(1, keepdims=True)
    np.add.at(loads, (3 * near[best][:, :, None], rows), shares[:, :, None] * each[:, None])

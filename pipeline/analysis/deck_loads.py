"""A deck's loads by case, on its elements and nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis import plate
from pipeline.analysis.grillage import Grillage
from pipeline.analysis.layout import Chain, Layout
from pipeline.loads.ledger import Spot
from schemas.building import Building
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW


@dataclass(frozen=True, slots=True)
class Cases:
    """Dead, roof live, snow, each panel's live load, then live load that stands on beams."""

    panels: int

    @property
    def count(self) -> int:
        return FIRST_LIVE + self.panels + 1

    def of(self, loads: Array, panel: int | None = None) -> Array:
        row = np.zeros(self.count)
        live = FIRST_LIVE + (self.panels if panel is None else panel)
        row[[DEAD, live, ROOF_LIVE, SNOW]] = loads
        return row


def element_at(chain: Chain, points: Array) -> NDArray[np.intp]:
    found = np.searchsorted(chain.stations, chain.locate(points)) - 1
    return np.clip(found, 0, len(chain.nodes) - 2)


def spread_along(chain: Chain, points: Array) -> Array:
    """Each element's share of a load that is even over the stretch that `points` sample."""
    stations = chain.locate(points)
    margin = max(np.ptp(stations), 0.02) / max(len(np.unique(stations.round(2))) - 1, 1) / 2
    half = min(margin, 0.25)
    low = np.maximum(chain.stations[:-1], stations[:, None] - half)
    high = np.minimum(chain.stations[1:], stations[:, None] + half)
    overlap = np.maximum(high - low, 0.0)
    shares: Array = (overlap / overlap.sum(1, keepdims=True)).mean(0)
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
        for spot in spots.get(beam, ()):
            loads = cases.of(spot.loads[way])
            gaps = np.abs(chain.stations - chain.locate(spot.points[:1]))
            if len(spot.points) == 1 and gaps.min() < 0.13:
                nodal[beam][gaps.argmin()] += loads
            else:
                spread[rows] += np.outer(spread_along(chain, spot.points), loads)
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
        total = cases.of(pressures[name].vector * plan.area, index)
        if mine.any():
            shares = np.repeat(areas[mine] / areas[mine].sum() / 3, 3)
            nodes, inverse = np.unique(mesh.triangles[mine], return_inverse=True)
            loads[3 * nodes] += np.outer(np.bincount(inverse.ravel(), shares), total)
        else:
            _add_points(loads, layout, np.array(plan.representative_point().coords), total)
        for spot in spots.get(name, ()):
            _add_points(loads, layout, spot.points, cases.of(spot.loads[way], index))
    return loads


def _add_points(loads: Array, layout: Layout, points: Array, total: Array) -> None:
    mesh = layout.mesh
    if not len(mesh.triangles):
        loads[3 * layout.chains[layout.supports[0]].nodes[0]] += total
        return
    count = min(6, len(mesh.triangles))
    near = mesh.triangles[layout.triangle_tree.query(points, list(range(1, count + 1)))[1]]
    arms = mesh.nodes[near] - points[:, None, None]
    a, b = np.roll(arms, -1, 2), np.roll(arms, -2, 2)
    weights = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    weights /= weights.sum(2, keepdims=True)
    best = (np.arange(len(points)), weights.min(2).argmax(1))
    shares = np.maximum(weights[best], 0.0)
    shares /= shares.sum(1, keepdims=True) * len(points)
    np.add.at(loads, 3 * near[best].ravel(), np.outer(shares.ravel(), total))

"""From the steel that each cell needs to a few rectangles of equal bars."""

from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import flexure
from pipeline.members.slabs.grid import CELL, Index, Mask, chords, stretches
from pipeline.members.slabs.layers import Layer
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

# One more set to draw, schedule and find on site is worth this much steel: mm² m, about 16 kg.
SET_COST = 2000.0
_EXTRAS_WASTE = 2.0  # extra bars weigh this many times what the cells that need them ask for
_ROUND = 0.05


@dataclass(frozen=True, slots=True)
class Zone:
    """Bars of one size as wished for, before the concrete cuts them short."""

    diameter: int
    extra: bool
    lane: Index
    start: Array
    end: Array
    hooked: bool = True  # where the concrete ends
    stride: int = 1


@dataclass(frozen=True, slots=True)
class Need:
    """mm² in each cell: developed there for strength, and merely present for the code's minimum."""

    strength: Array
    least: Array

    @property
    def most(self) -> Array:
        return np.maximum(self.strength, self.least)


def _strengths(layer: Layer, room: Array) -> Array:
    """(diameters, cells): area of one hooked bar that is developed this far from the edge."""
    mat = layer.mat
    rows = [
        bar_area_mm2(db) * np.clip((room - mat.inset + db / 2e3) / mat.hooked(db), 0.0, 1.0)
        for db in layer.diameters
    ]
    return np.array(rows)


def _lacking(layer: Layer, need: Need, cells: Mask) -> Array:
    """(diameters, cells): what one bar of each size leaves wanting."""
    areas = np.array([[bar_area_mm2(db)] for db in layer.diameters])
    strength = need.strength[cells] - _strengths(layer, layer.room[cells])
    lacking: Array = np.maximum(strength, need.least[cells] - areas)
    return lacking


def _sizes(layer: Layer, need: Need, cells: Mask) -> Index:
    """For each cell the smallest bar that is enough, or else the largest, as an index."""
    short = _lacking(layer, need, cells) > 1e-9
    sizes: Index = np.minimum(np.logical_and.accumulate(short).sum(0), len(short) - 1)
    return sizes


def mesh_zone(layer: Layer, need: Need, least: float) -> Zone:
    """One size over the whole plan: the lightest, counting the extra bars that it leaves."""
    mat, grid = layer.mat, layer.grid
    cells = need.most > 0
    wanted, room = need.strength[cells], layer.room[cells]
    lacking = _lacking(layer, need, cells)
    extras = np.where(lacking > 1e-9, np.maximum(lacking, bar_area_mm2(layer.diameters[0])), 0.0)
    areas = np.array([bar_area_mm2(db) for db in layer.diameters])
    costs = CELL * (areas * layer.open.sum() + _EXTRAS_WASTE * extras.sum(1))
    costs += SET_COST * extras.any(1) + 1e12 * np.maximum(least - areas, 0.0)
    costs += 1e9 * (lacking > areas[-1]).any(1)
    db = layer.diameters[int(costs.argmin())]
    anchorage = mat.development(db, layer.face) * np.minimum(wanted / bar_area_mm2(db), 1.0)
    hooked = layer.flat or layer.face == "top" or bool((anchorage > room - mat.inset).any())
    beyond = (anchorage - grid.room(layer.plan)[cells]).max(initial=0.0)
    beyond = _up(max(beyond, mat.development(db, layer.face, lap=True) / 2))
    edges = grid.edges(layer.plan.buffer(beyond, join_style="mitre", mitre_limit=2.0))
    return Zone(db, False, *chords(edges, grid.v + layer.slot(False)), hooked)


def _up(length: float) -> float:
    return float(np.ceil(length / _ROUND - 1e-6) * _ROUND)


def cut_zones(layer: Layer, need: Need, reach: Array, extra: bool) -> list[Zone]:
    """Bars where they are needed, run on past that point by 7.7.3 and developed beyond the peak."""
    mat, grid = layer.mat, layer.grid
    needy = need.most > 1e-6
    lane, first, last = stretches(needy)
    if not len(lane):
        return []
    lanes, cells = np.nonzero(needy)
    wanted, starts = np.maximum(need.strength[needy], 0.0), (last - first).cumsum() - (last - first)
    of = np.repeat(np.arange(len(lane)), last - first)
    size = np.maximum.reduceat(_sizes(layer, need, needy), starts)
    anchorage = np.array([mat.development(db, layer.face) for db in layer.diameters])
    past = anchorage[size][of] * wanted / np.maximum(np.maximum.reduceat(wanted, starts), 1e-9)[of]
    past = np.maximum(past, reach[lanes, cells])
    u = grid.u[cells]
    start, end = np.minimum.reduceat(u - past, starts), np.maximum.reduceat(u + past, starts)
    spans = layer.by_panel([mat.bays[i].length for i in layer.panels])[lane, first]
    tails = _tails(
        layer, layer.depth_mm[lane, first], np.array(layer.diameters)[size], spans, extra
    )
    start, end = np.minimum(start, grid.u[first] - tails), np.maximum(end, grid.u[last - 1] + tails)
    # As minima, so that joining two is one operation: lanes, ends, size, and the part needed.
    boxes = np.column_stack(
        [lane, -(lane + 1), start, -end, -size, grid.u[first], -grid.u[last - 1]]
    )
    areas = np.array([bar_area_mm2(db) for db in layer.diameters])
    return [_zone(layer, box, extra) for box in _joined(_chained(boxes), areas)]


def _tails(layer: Layer, depth: Array, db: Array, spans: Array, extra: bool) -> Array:
    """Top bars with none beside them pass the point of inflection; the rest stop sooner."""
    rows = zip(depth - layer.mat.floor.cover * 1e3, db, spans * 1e3, strict=True)
    tails = (
        flexure.cutoff_extension(d, size) if extra else flexure.inflection_extension(d, size, ln)
        for d, size, ln in rows
    )
    return np.fromiter((tail / 1e3 for tail in tails), float)


def _zone(layer: Layer, box: Array, extra: bool) -> Zone:
    db = layer.diameters[round(-box[4])]
    tail = flexure.cutoff_extension(0.0, db) / 1e3
    start, end = min(box[2], box[5] - tail), max(-box[3], tail - box[6])
    spare = (_up(end - start) - (end - start)) / 2
    lanes = np.arange(round(box[0]), round(-box[1]))
    return Zone(
        db, extra, lanes, np.full(len(lanes), start - spare), np.full(len(lanes), end + spare)
    )


def _chained(boxes: Array) -> Array:
    """Joins neighbouring lanes that want much the same bar, to spare `_joined` work."""
    chains: list[list[float]] = []
    ending: dict[float, list[list[float]]] = {}
    for box in boxes.tolist():
        for chain in ending.get(box[0], ()):
            alike = abs(chain[2] - box[2]) < 0.12 and abs(chain[3] - box[3]) < 0.12
            if alike and chain[4] == box[4] and chain[1] == -box[0]:
                chain[:] = map(min, chain, box)
                break
        else:
            chains.append(chain := box)
        ending.setdefault(-box[1], []).append(chain)
    return np.array(chains)


def _joined(boxes: Array, areas: Array) -> Array:
    """Joins boxes, best first, for as long as the steel added is worth less than a set."""

    def cost(box: Array) -> Array:
        area = areas[np.rint(-box[..., 4]).astype(np.intp)]
        steel: Array = (box[..., 0] + box[..., 1]) * (box[..., 2] + box[..., 3]) * area
        return steel.round(3) + SET_COST

    def gains(i: int) -> Array:
        gain = costs[i] + costs - cost(np.minimum(boxes[i], boxes))
        gain[i] = -np.inf
        return np.where(alive, gain, -np.inf)

    alive, costs = np.ones(len(boxes), bool), cost(boxes)
    table = np.array([gains(i) for i in range(len(boxes))])
    best = table.max(1)
    while best.max() > 0:
        i = int(best.argmax())
        j = int(table[i].argmax())
        stale = np.flatnonzero(alive & (np.maximum(table[i], table[j]) >= best))
        boxes[i], alive[j] = np.minimum(boxes[i], boxes[j]), False
        costs[i] = cost(boxes[i])
        table[j] = table[:, j] = -np.inf
        table[i] = table[:, i] = gains(i)
        best = np.maximum(best, table[i])
        stale = np.append(stale[best[stale] > 0], [i, j])
        best[stale] = table[stale].max(1)
    kept: Array = boxes[alive]
    return kept

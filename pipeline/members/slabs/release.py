"""Hogging at a slab's edge that its support is too narrow to anchor goes into the span."""

from dataclasses import replace

import numpy as np

from pipeline.codes.aci318.materials import PHI_TENSION
from pipeline.members.slabs.cuts import Demand
from pipeline.members.slabs.grid import Index, Mask
from pipeline.members.slabs.layers import Layer
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

RELEASED = (
    "Where a slab that spans between supports ends on one too narrow to anchor its top bars, the "
    "end moment that they cannot hold is moved into the span."
)
_ANCHORAGE_ZONE = 0.6  # m from the concrete's edge
_ARM = 0.85  # lever arm over d, on the safe side for two bars in a lane
_INTO_SPAN = 0.6  # share of a released end moment that reaches the point of greatest sagging

Released = dict[tuple[int, int], dict[int, float]]  # by panel and way: kNm by lane of the mat


def _between_supports(layer: Layer, index: int) -> Mask:
    """Lanes that cross a panel in one piece and are held at both ends, so are no cantilevers."""
    own, lanes = layer.owner == index, np.arange(layer.grid.lanes)
    first, last = own.argmax(1), layer.grid.cells - 1 - own[:, ::-1].argmax(1)
    whole = own.sum(1) == last - first + 1
    held: Mask = whole & layer.by_supports[lanes, first] & layer.by_supports[lanes, last]
    return held


def _anchored(layer: Layer, cells: Index) -> Array:
    """kNm that two hooked bars of the best size hold in each of these cells."""
    mat, largest = layer.mat, layer.diameters[-1]
    room = layer.room.ravel()[cells] - mat.inset
    areas = [
        bar_area_mm2(db) * np.clip(room / mat.hooked(db), 0.0, 1.0) for db in layer.diameters[:-1]
    ]
    d = layer.slab_mm.ravel()[cells] - mat.floor.cover * 1e3 - 1.5 * largest
    moment: Array = PHI_TENSION * 2 * np.max(areas, 0) * mat.floor.basis.fy * _ARM * d / 1e6
    return moment


def release(layer: Layer, demand: Demand, released: Released) -> Demand:
    strips = demand.sections[0]
    near = layer.room.ravel()[strips.cells] < _ANCHORAGE_ZONE
    limits = np.full(len(strips.cells), np.inf)
    limits[near] = _anchored(layer, strips.cells[near])
    excess = strips.moment - np.bincount(strips.of, limits, len(strips.moment))
    moment = strips.moment.copy()
    for cut in np.flatnonzero(excess > 0).tolist():
        cells = strips.cells[strips.of == cut]
        index, lanes = int(layer.owner.ravel()[cells[0]]), cells // layer.grid.cells
        solid = layer.mat.floor.panels[index].system != "flat"
        if (
            solid
            and not layer.mat.bays[index].overhang
            and _between_supports(layer, index)[lanes].all()
        ):
            moment[cut] -= excess[cut]
            by_lane = released.setdefault((index, layer.way), {})
            for lane in (lanes + layer.grid.first_lane).tolist():
                by_lane[lane] = max(by_lane.get(lane, 0.0), float(excess[cut]) / len(lanes))
    return replace(demand, sections=(replace(strips, moment=moment), *demand.sections[1:]))


def take_up(layer: Layer, demand: Demand, released: Released) -> Demand:
    by_lane = released.get((layer.panels[0], layer.way))
    if not by_lane:
        return demand
    grid, strips = layer.grid, demand.sections[0]
    lanes = np.array([by_lane.get(grid.first_lane + i, 0.0) for i in range(grid.lanes)])
    added = strips.total(_INTO_SPAN * lanes[:, None] * (layer.room > _ANCHORAGE_ZONE))
    strips = replace(strips, moment=strips.moment + added)
    return replace(demand, sections=(strips, *demand.sections[1:]))

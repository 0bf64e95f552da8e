"""The bars that run from end to end of a face, in the corners and beside each stirrup leg.

Their diameter may change at a lap. It is chosen stretch by stretch for the least steel in all.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.codes.aci318 import flexure, seismic
from pipeline.members.beams import laps
from pipeline.members.beams.anchorage import Anchorage, Lane
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.layout import (
    SMALL_HOOKED,
    Layout,
    cheapest_route,
    diameters,
    inner_width,
)
from pipeline.members.beams.model import BOTTOM, END, OUTWARDS, START, TOP, Span
from pipeline.members.beams.needs import Need
from pipeline.members.beams.rods import End, Rod, alike
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

# Costs are volumes of steel in mm³; labour is counted as steel too.
_SET_COST = 2.5e5  # of one more set of bars to cut and fix: about 2 kg
_SECOND_LAYER_COST = 4e5
_EXTRA_WASTE = 1.15
_MIXED_COST = 1.15  # of added bars that may differ from the through bars
_EXTRA_TAIL = 500.0  # how far added bars run past their need, at each end
_SURELY = 0.7  # of the places for end bars, as some are lost to column bars
_NOT_ALLOWED = 1e10
_TOO_LIGHT = 2e6  # of added bars that run the whole span, or are lapped on at an end


@dataclass(frozen=True, slots=True)
class _Cell:
    """From one place where a lap may lie to the next."""

    first: int  # span
    last: int
    low: float
    high: float


def _cells(anchorage: Anchorage, layout: Layout) -> list[_Cell]:
    line, face, spans = anchorage.line, layout.face, layout.spans
    length = laps.lap_length(anchorage, layout.gauge, layout.gauge, layout.z(layout.gauge))
    roomy = {i: laps.site(line, i, face, START, length, layout.gauge) for i in spans}
    if face == TOP:
        cuts = [(i, i, (lap.low + lap.high) / 2) for i, lap in roomy.items() if lap]
    else:
        # A span takes a lap at each end only if it has room for both.
        double = {i: laps.site(line, i, face, START, 2.2 * length, layout.gauge) for i in spans}
        cuts = [(a, b, line.spans[a].end) for a, b in pairwise(spans) if double[a] and double[b]]
    bounds = [(spans[0], spans[0], line.spans[spans[0]].start - 1), *cuts]
    bounds.append((spans[-1], spans[-1], line.spans[spans[-1]].end + 1))
    return [_Cell(a[1], b[0], a[2], b[2]) for a, b in pairwise(bounds)]


def _ends(
    anchorage: Anchorage, layout: Layout, end: int, db: int, placed: Sequence[Rod]
) -> list[End]:
    index, spacing = (layout.spans[0], layout.spans[-1])[end], layout.lane_spacing
    lanes = [Lane(layout.face, db, y, layout.z(db), spacing) for y in layout.lanes]
    return [anchorage.lapped_on(index, end, lane, placed) for lane in lanes]


def _end_costs(
    anchorage: Anchorage,
    demands: Demands,
    need: Need,
    layout: Layout,
    end: int,
    sizes: Sequence[int],
    placed: Sequence[Rod],
) -> Array:
    """Bars too large to anchor in an end support need small ones lapped on, where those will do."""
    line, index = anchorage.line, (layout.spans[0], layout.spans[-1])[end]
    span, at_face = line.spans[index], float(need.area[demands.at_end(index, end)])
    own_hook = line.rules.joist and layout.face == BOTTOM  # 9.8.1.6
    costs = np.zeros(len(sizes))
    if span.ends[end].anchors and (own_hook or at_face > 0):
        for i, db in reversed(list(enumerate(sizes))):
            short = max(
                each.full - OUTWARDS[end] * (each.x - span.faces[end])
                for each in _ends(anchorage, layout, end, db, placed)
            )
            if short <= 1e-6:
                between = layout.lane_spacing // (db + line.rules.clear_spacing(layout.gauge)) - 1
                spare = between * (len(layout.lanes) - 1) * bar_area_mm2(db)
                simple = layout.face == BOTTOM and span.is_simple(end)
                return costs * (
                    _NOT_ALLOWED
                    if own_hook or (at_face > spare * _SURELY and not simple)
                    else _TOO_LIGHT
                )
            costs[i] = 1.0
    return costs


def _hoop_costs(anchorage: Anchorage, span: Span, legs: int, sizes: Sequence[int]) -> Array:
    """One face's half of the hoops in two hinges, whose spacing follows the smallest bar."""
    rules, hoop, d = anchorage.line.rules, anchorage.stirrup, span.h - span.cover - sizes[-1]
    spacings = [
        seismic.beam_hoop_spacing(rules.edition, span.ductility, d, db, hoop, rules.fy)
        for db in sizes
    ]
    each = bar_area_mm2(hoop) * (legs * span.h + 2 * span.b)
    return np.array([each * seismic.BEAM_HINGE_DEPTHS * span.h / s for s in spacings])


def _cell_costs(
    anchorage: Anchorage,
    demands: Demands,
    need: Need,
    layout: Layout,
    cell: _Cell,
    sizes: list[int],
) -> Array:
    line, span = anchorage.line, anchorage.line.spans[cell.first]
    stations = slice(*np.searchsorted(demands.x, (cell.low, cell.high)))
    area, length = need.area[stations], cell.high - cell.low
    given = len(layout.lanes) * np.array([bar_area_mm2(db) for db in sizes])
    short = area - given[:, None]
    lacking = np.maximum(short.max(1), bar_area_mm2(sizes[0]) * 1.5) * _EXTRA_WASTE
    extent = (short > 0).mean(1) * length + 2 * _EXTRA_TAIL
    pitch = layout.gauge + line.rules.clear_spacing(layout.gauge)
    slots = (inner_width(span, anchorage.stirrup) - layout.gauge) // pitch + 1 - len(layout.lanes)
    stacked = short.max(1) > slots * bar_area_mm2(layout.gauge)
    added = (lacking * extent + _SET_COST + _SECOND_LAYER_COST * stacked) * (short.max(1) > 0)
    added *= np.where(np.array(sizes) < layout.gauge, _MIXED_COST, 1.0)
    if layout.face == TOP:
        # 9.7.3.8.4 would carry the added bars past the point of inflection.
        added *= np.where(given < flexure.HOGGING_SHARE_PAST_INFLECTION * area.max(), 1.5, 1.0)
    costs = given * length + added + _TOO_LIGHT * (given < need.continuous[stations].max())
    for index in range(max(cell.first, layout.spans[0]), min(cell.last + 1, layout.spans[-1])):
        joint = line.spans[index].ends[END]
        if line.spans[index].ductility == "special" and joint.kind == "column":
            costs += _TOO_LIGHT * (seismic.JOINT_DEPTH_BARS * np.array(sizes) > joint.length)
    if span.ductility != "ordinary":
        costs += _hoop_costs(anchorage, span, len(layout.lanes), sizes)
    if not line.rules.rib:
        costs += 2 * _TOO_LIGHT * (np.array(sizes) == SMALL_HOOKED)
    return np.asarray(costs)


def _diameters(
    anchorage: Anchorage,
    demands: Demands,
    need: Need,
    layout: Layout,
    cells: Sequence[_Cell],
    placed: Sequence[Rod],
) -> list[int]:
    sizes = sorted({SMALL_HOOKED, *diameters(anchorage.line, layout.gauge)})
    costs = [_cell_costs(anchorage, demands, need, layout, cell, sizes) for cell in cells]
    for end, at in ((START, 0), (END, -1)):
        costs[at] = costs[at] + _end_costs(anchorage, demands, need, layout, end, sizes, placed)
    lapped = np.array([bar_area_mm2(db) * anchorage.lengths(db, layout.z(db))[1] for db in sizes])
    change = (len(layout.lanes) * (lapped[:, None] + lapped) / 2 + _SET_COST) * (
        1 - np.eye(len(sizes))
    )
    return [sizes[i] for i in cheapest_route(costs, [change] * (len(costs) - 1))]


def _change(
    anchorage: Anchorage, layout: Layout, cells: tuple[_Cell, _Cell], a: int, b: int
) -> laps.Lap:
    """Where diameter `a` gives way to `b`. At the bottom, the larger passes through the support."""
    length = laps.lap_length(anchorage, a, b, layout.z(max(a, b)))
    index, side = (cells[1].first, START) if a > b else (cells[0].last, END)
    lap = laps.site(anchorage.line, index, layout.face, side, length, max(a, b))
    assert lap, "cells are cut only where the largest bar's lap fits"
    return lap


def through_bars(
    anchorage: Anchorage, demands: Demands, need: Need, layout: Layout, placed: Sequence[Rod]
) -> list[Rod]:
    cells = _cells(anchorage, layout)
    chosen = _diameters(anchorage, demands, need, layout, cells, placed)
    pieces: list[tuple[int, list[End], list[End]]] = []
    starts, count = _ends(anchorage, layout, START, chosen[0], placed), len(layout.lanes)
    for pair, (a, b) in zip(pairwise(cells), pairwise(chosen), strict=True):
        if a != b:
            stop, restart = laps.lap_ends(_change(anchorage, layout, pair, a, b), a, b)
            pieces.append((a, starts, [stop] * count))
            starts = [restart] * count
    pieces.append((chosen[-1], starts, _ends(anchorage, layout, END, chosen[-1], placed)))
    rods = []
    for db, first, last in pieces:
        bars = list(zip(layout.lanes, first, last, strict=True))
        for rod in alike(layout.face, "through", db, layout.z(db), bars):
            rods += laps.cut_to_stock(anchorage, demands, need.area, rod)
    return rods

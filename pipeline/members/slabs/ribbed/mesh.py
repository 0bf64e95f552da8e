"""The mesh in the topping of ribbed floors, lapped from one field of ribs to the next."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import slabs
from pipeline.members.slabs.floor import PARALLEL, coplanar
from pipeline.members.slabs.grid import chords, to_local, to_plan, turn_between
from pipeline.members.slabs.layers import Layer
from pipeline.members.slabs.mats import SLOTS, Mat
from pipeline.members.slabs.ribbed.fields import Field
from pipeline.members.slabs.runs import Run, as_bar, lay
from pipeline.members.slabs.zones import Zone
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array

_MESH_MM = (8, 10, 12)
_ACROSS_RIBS = 0.2
_RIB_BARS = 0.028  # from the cover to the underside of a rib's top bars
_WAFFLE_LEVELS = (0.010, 0.030)
_LEAST_COVER_OVER_BLOCKS = 0.01
_JUST_PAST = 0.03
_LAP_SPARE = 0.03  # the end of a bar may be drawn in this much to keep its set whole


def topping_meshes(fields: Sequence[Field]) -> Iterator[tuple[list[Bar], list[Check]]]:
    """The bars and checks of each field, in order."""
    placed: list[Run] = []
    for own in fields:
        level = [each.plan for each in fields if each is not own and coplanar(each.slab, own.slab)]
        runs, checks = _mesh(own, shapely.union_all(level))
        first = len(placed)
        for run in runs:
            placed.append(_beside(run, placed))
        yield [as_bar(run, "topping") for run in placed[first:]], checks


def _mesh(own: Field, others: Any) -> tuple[list[Run], list[Check]]:
    """Across the ribs under their top bars; along them, two bars over each row of blocks."""
    floor, ribs, basis = own.floor, own.ribs, own.floor.basis
    least = slabs.min_steel_ratio(basis.edition, basis.fy) * ribs.topping * 1e6
    limit = slabs.max_shrinkage_spacing(ribs.topping * 1e3) / 1e3
    runs, checks = [], []
    for way in (0, 1):
        between = way in own.ways
        spacing = (
            ribs.spacing / max(2, np.ceil(ribs.spacing / limit))
            if between
            else min(_ACROSS_RIBS, limit)
        )
        db = next((d for d in _MESH_MM if bar_area_mm2(d) / spacing >= least), _MESH_MM[-1])
        line = own.lines[way][0] if between and len(own.lines[way]) else 0.0
        origin = line - SLOTS["top", False] * spacing
        if not between:
            origin = to_local(shapely.get_coordinates(own.plan), own.direction(way))[:, 1].min()
        mat = Mat(floor, own.panels, own.angle, float(spacing), (db,), (origin, origin), {}, ())
        layer = Layer(mat, own.panels, own.plan, "top", way)
        deepest = ribs.topping - _LEAST_COVER_OVER_BLOCKS - (1 + way) * db / 1e3
        under = (1 - way) * db / 1e3
        clear = max(min(floor.cover + _RIB_BARS + under, deepest), floor.cover + under)
        if len(own.ways) > 1:
            # Level with the top bars that it runs beside, and so between the two ways' stirrups.
            clear = min(floor.cover + _WAFFLE_LEVELS[way], ribs.topping - db / 1e3)
        runs += lay(layer, [_lapped_zone(layer, db, others)], clear, np.zeros(layer.grid.cells))
        checks.append(
            Check("topping mesh", "9.8.1.7, 24.4.3", least, bar_area_mm2(db) / spacing, "mm²/m")
        )
    return runs, checks


def _lapped_zone(layer: Layer, db: int, others: Any) -> Zone:
    """Bars run half a lap on into the field next to them, whose bars do the same."""
    across = layer.grid.v + layer.slot(False)
    lanes, starts, ends = chords(layer.grid.edges(layer.plan), across)
    half = layer.mat.development(db, "top", lap=True) / 2 + _LAP_SPARE

    def onwards(stops: Array, way: int) -> Array:
        past = np.column_stack([stops + way * _JUST_PAST, across[lanes]])
        meets = shapely.intersects_xy(others, *to_plan(past, layer.grid.angle).T)
        return np.asarray(stops + way * half * meets)

    return Zone(db, False, lanes, onwards(starts, -1), onwards(ends, 1), False)


def _beside(run: Run, placed: Sequence[Run]) -> Run:
    """Moved across by a bar's width if it would lie on the bars that it laps."""
    angle, db = run.layer.grid.angle, run.diameter / 1e3
    gaps = [np.empty(0)]
    for other in placed:
        parallel = turn_between(angle, other.layer.grid.angle, math.pi) < PARALLEL
        if parallel and abs(other.depth - run.depth) < db and _near(run, other):
            tips = (np.column_stack([u, other.across]) for u in other.ends)
            (a, v), (b, _) = (to_local(to_plan(p, other.layer.grid.angle), angle).T for p in tips)
            starts, ends = (u[:, None] for u in run.ends)
            lapping = (starts < np.maximum(a, b)) & (np.minimum(a, b) < ends)
            gaps.append((v - run.across[:, None])[lapping])
    apart = np.concatenate(gaps)
    shift = max((0.0, db, -db), key=lambda s: round(np.abs(apart - s).min(initial=db), 5))
    return replace(run, shift=shift) if shift else run


def _near(one: Run, other: Run) -> bool:
    (x0, y0, x1, y1), (u0, v0, u1, v1) = one.footprint.bounds, other.footprint.bounds
    return bool(x0 < u1 and u0 < x1 and y0 < v1 and v0 < y1)

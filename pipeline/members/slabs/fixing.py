"""Bars that hold the others in place: distribution bars under top bars, and chairs."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from pipeline.codes.aci318 import development, slabs
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import level
from pipeline.members.slabs.grid import chords, stretches, to_local, to_plan
from pipeline.members.slabs.loose import as_path, as_step, on_slope
from pipeline.members.slabs.mats import Mat
from pipeline.members.slabs.moments import Face
from pipeline.members.slabs.runs import Run, lay
from pipeline.members.slabs.zones import Zone
from schemas.bars import Bar
from schemas.geometry import polygons_of

DISTRIBUTION_MM = 8
_TIE_IN = 0.15  # how far a distribution bar runs in among the top bars beside it
_LEAST_PATCH = 0.5  # m; a narrower patch of top bars is held by its neighbours
CHAIR_SPACING = 1.0
_CHAIR_SEAT, _CHAIR_FOOT = 0.3, 0.2
_CHAIR_SIZES = ((0.25, 8), (0.45, 10), (math.inf, 14))  # up to this thickness, this diameter


def distribution_runs(tops: Sequence[Steel]) -> list[Run]:
    """Under each direction's top bars, wherever those of the other direction do not cross them."""
    covered = [shapely.union_all([run.footprint for run in steel.runs]) for steel in tops]
    runs: list[Run] = []
    for way, main in enumerate(tops):
        layer, mat = tops[1 - way].layer, main.layer.mat
        bare = covered[way].intersection(layer.plan).difference(covered[1 - way])
        bare = bare.buffer(-_LEAST_PATCH / 4, join_style="mitre").buffer(
            _LEAST_PATCH / 4, join_style="mitre"
        )
        stride = max(1, int(slabs.max_shrinkage_spacing(layer.thickness * 1e3) / 1e3 / mat.spacing))
        zones = []
        for patch in polygons_of(bare):
            lane, start, end = chords(layer.grid.edges(patch), layer.grid.v + layer.slot(True))
            kept = (end - start > _LEAST_PATCH) & (lane % stride == 0)
            ends = start[kept] - _TIE_IN, end[kept] + _TIE_IN
            zones.append(
                Zone(DISTRIBUTION_MM, True, lane[kept], *ends, hooked=False, stride=stride)
            )
        clear = max((run.depth + run.diameter / 2e3 for run in main.runs), default=0.0)
        runs += lay(layer, zones, clear, np.zeros(layer.grid.cells))
    return runs


def chairs(
    mat: Mat, runs: Sequence[Run], clears: Mapping[tuple[int, Face], float]
) -> Iterator[Bar]:
    """Rows of chairs under the top bars, turned so that their feet rest on both bottom layers."""
    floor = mat.floor
    covered = shapely.union_all([run.footprint for run in runs if run.layer.face == "top"])
    margin = math.hypot(_CHAIR_SEAT / 2, _CHAIR_FOOT) + floor.cover + 0.02
    shapely.prepare(covered)
    for index, slab in zip(mat.panels, mat.slabs, strict=True):
        db = next(size for limit, size in _CHAIR_SIZES if slab.thickness <= limit)
        seat = (clears[index, "top"] + db / 2e3) * mat.secant
        foot = slab.thickness - (clears[index, "bottom"] + db / 2e3) * mat.secant
        room = floor.outlines[slab.id].difference(floor.held).buffer(-margin)
        if room.is_empty or (foot - seat) * 1e3 < development.bend_diameter(db, True) + db:
            continue
        local = to_local(shapely.get_coordinates(room), mat.angle)
        u, v = (_stations(low, high) for low, high in zip(local.min(0), local.max(0), strict=True))
        spots = to_plan(np.stack(np.meshgrid(u, v), -1), mat.angle)
        x, y = spots.transpose(2, 0, 1)
        wanted = shapely.intersects_xy(room, x, y) & shapely.intersects_xy(covered, x, y)
        half, out = _CHAIR_SEAT / 2, _CHAIR_FOOT
        shape = [(-half, -out), (-half, 0), (-half, 0), (half, 0), (half, 0), (half, out)]
        shape_plan = to_plan(shape, mat.angle + math.pi / 4)
        for row, first, last in zip(*stretches(wanted), strict=True):
            plan = spots[row, first] + shape_plan
            z = level(mat.top, plan) - np.array([foot, foot, seat, seat, foot, foot])
            step = on_slope(mat, to_plan((CHAIR_SPACING, 0.0), mat.angle))
            yield Bar(
                element=slab.id,
                role="chair",
                diameter_mm=db,
                path=as_path(np.column_stack([plan, z])),
                count=int(last - first),
                step=as_step(step * (last - first > 1)),
            )


def _stations(low: float, high: float) -> list[float]:
    count = int((high - low) / CHAIR_SPACING + 1e-6)
    return [(low + high) / 2 + (i - count / 2) * CHAIR_SPACING for i in range(count + 1)]

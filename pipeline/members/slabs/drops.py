"""Drop panels: the sizes to try at a column, and their bars."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from pipeline.codes.aci318 import slabs
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.floor import Floor, is_solid
from pipeline.members.slabs.grid import chords, local_edges, to_plan, unit
from pipeline.members.slabs.joints import Joint, spans_from
from pipeline.members.slabs.loose import as_path, as_step
from pipeline.members.slabs.mats import DIAMETERS_MM, USUAL_SPACING
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.geometry import polygons_of
from schemas.members import Column, DropPanel

_DROP_STEP = 0.05
_DROP_EXTENTS = (slabs.DROP_MIN_EXTENT, 1 / 5, 1 / 4)  # of the span, each way


def drops_to_try(floor: Floor, joint: Joint, h: float) -> Iterator[DropPanel]:
    """Drop panels to 8.2.4, from the smallest up to twice the slab's thickness."""
    column, slab = joint.support, floor.panels[joint.panels[0]]
    assert isinstance(column, Column)
    present = floor.drops.get(column.id)
    spans = [max(spans_from(floor, joint, column.angle + t)) or 4.0 for t in (0, math.pi / 2)]
    least = max(h * (1 + slabs.DROP_MIN_PROJECTION), present.thickness if present else 0.0)
    depths = np.arange(math.ceil(least / _DROP_STEP - 1e-6), 2 * h / _DROP_STEP + 1) * _DROP_STEP
    solid = shapely.union_all(
        [s.plan for s in floor.panels if is_solid(s) and abs(s.top - slab.top) < 0.005]
    )
    for share in _DROP_EXTENTS:
        x, y = (
            math.ceil(max(min(span, 12.0) * share, side + 2 * h) / _DROP_STEP) * _DROP_STEP
            for span, side in zip(spans, joint.area.bounds[2:], strict=True)
        )
        parts = polygons_of(joint.axes.shape(shapely.box(-x, -y, x, y)).intersection(solid))
        if not parts:
            return
        plan = min(parts, key=lambda part: (part.distance(joint.outline), -part.area)).simplify(
            1e-3
        )
        for depth in depths.round(3).tolist():
            if present is None:
                yield DropPanel(
                    id=f"DP-{column.id}",
                    storey=slab.storey,
                    origin="proposed",
                    fc_MPa=slab.fc_MPa,
                    top=slab.top,
                    plan=plan,
                    thickness=depth,
                    column=column.id,
                )
            elif plan.area > present.plan.area - 1e-3:
                yield replace(present, plan=plan, thickness=depth)


def drop_bars(floor: Floor, drop: DropPanel, h: float, findings: Findings) -> None:
    """U bars both ways in the soffit, their legs turned up into the slab."""
    basis, projection = floor.basis, drop.thickness - h
    least = slabs.min_steel_ratio(basis.edition, basis.fy) * max(projection, _DROP_STEP) * 1e6
    db = next(
        (db for db in DIAMETERS_MM if bar_area_mm2(db) / USUAL_SPACING >= least), DIAMETERS_MM[-1]
    )
    column = basis.building[drop.column]
    inside = drop.plan.buffer(-floor.end_cover - 0.03, join_style="mitre")
    for way in (0, 1) if projection > 0.04 and not inside.is_empty else ():
        angle = (column.angle if isinstance(column, Column) else 0.0) + way * math.pi / 2
        edges = local_edges(inside, angle)
        low, high = edges[..., 1].min(), edges[..., 1].max()
        count = max(int((high - low - 0.06) / USUAL_SPACING), 0)
        across = (low + high) / 2 + (np.arange(count + 1) - count / 2) * USUAL_SPACING
        lane, start, end = chords(edges, across)
        z = drop.top - drop.thickness + floor.cover + (way + 0.5) * db / 1e3
        rows = sorted(
            zip(start.round(3).tolist(), end.round(3).tolist(), lane.tolist(), strict=True)
        )
        for (a, b, _), group in groupby(enumerate(rows), lambda r: (*r[1][:2], r[1][2] - r[0])):
            lanes = [row[2] for _, row in group]
            plan = to_plan([(u, across[lanes[0]]) for u in (a, a, b, b)], angle)
            tip = drop.top - min(h / 2, floor.cover + 0.06)
            step = as_step([*unit(angle + math.pi / 2) * USUAL_SPACING, 0.0])
            path = as_path(np.column_stack([plan, [tip, z, z, tip]]))
            if b - a > 0.2:
                bar = Bar(
                    element=drop.id,
                    role="bottom",
                    diameter_mm=db,
                    path=path,
                    count=len(lanes),
                    step=step,
                )
                findings.add_bars([bar])
    placed = bar_area_mm2(db) / USUAL_SPACING
    findings[drop.id].check(Check("minimum steel", "24.4.3", least, placed, "mm²/m"))

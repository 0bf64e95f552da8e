"""Bars of a column head: punching stirrups, and integrity bars through the column's core."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from pipeline.bars.ties import rectangular_tie
from pipeline.codes.aci318 import slabs
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.floor import level, secant, top_plane
from pipeline.members.slabs.grid import to_local, to_plan, unit
from pipeline.members.slabs.joints import Joint
from pipeline.members.slabs.loose import Taken, as_path, as_step, on_slope, straight_bars
from pipeline.members.slabs.mats import Mat
from pipeline.members.slabs.punching import Punch, Stirrups
from schemas.bars import Bar
from schemas.check import Check
from schemas.geometry import Array

_CARRIER_MM = 10  # in the corners of the stirrups
_INTEGRITY_MM = 16
_INTEGRITY_TURNS = (0, 7, -7, 15, -15, 35, -35)  # degrees
_PAIR_GAP = 0.05
_CORE_COVER = 0.08  # from a column's face to the inside of its bars


def stirrup_bars(punch: Punch, stirrups: Stirrups, taken: Taken) -> Iterator[Bar]:
    floor, joint = punch.floor, punch.joint
    slab = floor.panels[joint.panels[0]]
    top, db, scale = top_plane(slab), stirrups.diameter, secant(slab)
    upper = (floor.cover + db / 2e3) * scale
    lower = punch.h * scale - upper
    for arm, ties in stirrups.arms:
        angle = joint.axes.angle + arm.angle
        along, across = (
            np.array([*unit(a), unit(a) @ top[1:]]) for a in (angle, angle + math.pi / 2)
        )

        def placed(u: Any, v: Any, depth: Any, angle: float = angle) -> Any:
            plan = joint.centre + to_plan(np.column_stack(np.broadcast_arrays(u, v)), angle)
            return as_path(np.column_stack([plan, level(top, plan) - depth]))

        legs = np.linspace(arm.low, arm.high, 2 * ties)
        for left, right in legs.reshape(-1, 2):
            v, z = rectangular_tie((left, -lower), (right, -upper), db).T
            path = placed(arm.face + stirrups.spacing / 2, v, -z)
            step = as_step(along * stirrups.spacing)
            tie = Bar(
                element=slab.id,
                role="punching",
                diameter_mm=db,
                path=path,
                count=stirrups.rows,
                step=step,
                type="tie",
            )
            yield from taken.place_split(tie, (-along).tolist(), stirrups.spacing / 2 - db / 1e3)
        inset, reach = (
            (db + _CARRIER_MM) / 2e3 + 0.004,
            arm.face + stirrups.length + stirrups.spacing / 2,
        )
        for depth, way in ((upper + inset, -1.0), (lower - inset, 1.0)):
            path = placed(np.array([arm.face - _CORE_COVER / 2, reach]), arm.low + inset, depth)
            step = as_step(across * (arm.high - arm.low - 2 * inset) / (len(legs) - 1))
            bar = Bar(
                element=slab.id,
                role="punching",
                diameter_mm=_CARRIER_MM,
                path=path,
                count=len(legs),
                step=step,
            )
            yield taken.place(bar, (0.0, 0.0, way))


def _through_core(
    mat: Mat, joint: Joint, index: int, way: int, db: int, clear: float
) -> tuple[Bar, Array] | None:
    """A pair of bars that reach a lap's length into the slab, and the direction across them.

    Where the slab's edge cuts the column they move, and then turn, towards the side with slab.
    """
    lap = mat.development(db, "bottom", lap=True)
    for turn in _INTEGRITY_TURNS:
        angle = mat.direction(way) + math.radians(turn)
        half = np.ptp(to_local(shapely.get_coordinates(joint.outline), angle), axis=0) / 2
        reach = half[0] + lap + mat.floor.panels[index].thickness
        core = max(half[1] - _CORE_COVER, _PAIR_GAP / 2)
        gap = min(max(2 * core - 0.04, _PAIR_GAP), 3 * _PAIR_GAP)
        aside = (core - _PAIR_GAP, _PAIR_GAP)
        for side, first, apart in ((1, -gap / 2, gap), (1, *aside), (-1, *aside)):
            across = side * unit(angle + math.pi / 2)
            ends = joint.centre + np.outer([-reach, reach], unit(angle)) + across * first
            bar = straight_bars(
                mat,
                index,
                "bottom",
                "integrity",
                db,
                ends,
                clear + way * db / 1e3,
                count=slabs.INTEGRITY_BARS,
                step=across * apart,
                slack=across * 0.02,
            )
            along = (
                to_local(np.array(bar.path)[:, :2] - joint.centre, angle)[:, 0]
                if bar
                else np.zeros(1)
            )
            if (
                bar
                and np.abs(along).max() > half[0] + lap / 2
                and along.min() < half[0] / 2
                and along.max() > -half[0] / 2
            ):
                return bar, across
    return None


def integrity_bars(
    mat: Mat, joint: Joint, index: int, clear: float, findings: Findings, taken: Taken
) -> None:
    """Two bottom bars each way through the column's core, lapped with the mesh, 8.7.4.2."""
    db = min(_INTEGRITY_MM, mat.diameters[-1])
    pairs = [_through_core(mat, joint, index, way, db, clear) for way in (0, 1)]
    for bar, across in filter(None, pairs):
        findings.add_bars([taken.place(bar, on_slope(mat, across).tolist(), 0.02)])
    count = min(pair[0].count if pair else 0 for pair in pairs)
    check = Check(
        "integrity bars through the column", "8.7.4.2", slabs.INTEGRITY_BARS, count, "bars"
    )
    findings[mat.floor.panels[index].id].check(check, remedy="Bring the slab over the whole column")

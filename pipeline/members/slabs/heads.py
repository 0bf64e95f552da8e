"""Column heads: their punching checks and remedies, stirrups, integrity bars and drop panels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from pipeline.bars.ties import rectangular_tie
from pipeline.codes.aci318 import punching, slabs
from pipeline.members.slabs.findings import Findings
from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import Floor, is_solid, level, secant, top_plane
from pipeline.members.slabs.grid import chords, local_edges, to_local, to_plan, unit
from pipeline.members.slabs.growth import SOLID_STEP, scaled_thickness
from pipeline.members.slabs.joints import Joint, spans_from, thickness_at
from pipeline.members.slabs.loose import Taken, as_path, as_step, on_slope, straight_bars
from pipeline.members.slabs.mats import DIAMETERS_MM, USUAL_SPACING, Mat
from pipeline.members.slabs.moments import strongest
from pipeline.members.slabs.punching import Punch, Stirrups
from pipeline.sections.flexure import Tee, max_singly_moment
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array, polygons_of
from schemas.members import Column, DropPanel

_CARRIER_MM = 10  # in the corners of the stirrups
_INTEGRITY_MM = 16
_INTEGRITY_TURNS = (0, 7, -7, 15, -15, 35, -35)  # degrees
_PAIR_GAP = 0.05
_CORE_COVER = 0.08  # from a column's face to the inside of its bars
_DROP_STEP = 0.05
_DROP_EXTENTS = (slabs.DROP_MIN_EXTENT, 1 / 5, 1 / 4)  # of the span, each way
_SURE = 0.92  # a utilisation that will still pass once the bars are chosen
_ROOM_FOR_BARS = 0.35  # of the greatest singly reinforced strength, for bars hooked at an edge
_PUNCHING_POWER = 1.4
_REMEDY = "Enlarge the column, add a drop panel or a beam, or thicken the slab"


@dataclass(frozen=True, slots=True)
class Head:
    """A joint with the bars round it."""

    joint: Joint
    to_bars: float  # from the tension face to the middle of its two layers
    within: Any  # the solid concrete round it, less the cover


def _punches(floor: Floor, head: Head, h: float, drop: DropPanel | None) -> list[Punch]:
    joint, d = head.joint, max(h - head.to_bars, 0.01)
    if drop is None or drop.thickness <= h:
        return [Punch(floor, joint, joint.area, h, d, head.within)]
    inside = drop.plan.buffer(-floor.end_cover, join_style="mitre").intersection(head.within)
    edge = joint.axes.inverse().shape(drop.plan).convex_hull
    return [
        Punch(floor, joint, joint.area, drop.thickness, drop.thickness - head.to_bars, inside),
        Punch(floor, joint, edge, h, d, shapely.Polygon(), "punching round the drop panel"),
    ]


def _passes(floor: Floor, head: Head, h: float, drop: DropPanel | None, bare: bool = False) -> bool:
    """With a little to spare, for the weight that the change adds."""
    punches = _punches(floor, head, h, drop)
    checks = (c for p in punches for c in (p.bare_checks() if bare else p.resolved()[0]))
    return all(c.utilisation <= (0.96 if c.clause in ("22.6.5", "22.6.6") else 1.0) for c in checks)


def with_moment_by_flexure(floor: Floor, joint: Joint) -> Joint:
    """Table 8.4.2.3.4: a lightly loaded edge or corner may pass its moment by top bars alone."""
    section = joint.first_section if joint.whole else None
    slab = floor.panels[joint.panels[0]]
    if section is None or section.position == "interior" or not is_solid(slab):
        return joint
    d, offsets = section.perimeter.d / 1e3, np.abs(section.perimeter.centroid)
    h = d + floor.cover
    if Punch(floor, joint, joint.area, h, d, None).bare_checks()[0].utilisation < _SURE:
        return joint
    axes = (offsets >= offsets.max()) | (section.position == "corner")
    raised = replace(joint, by_flexure=(bool(axes[0]), bool(axes[1])))
    checks = Punch(floor, raised, joint.area, h, d, None).bare_checks()
    moments = to_local(joint.actions[:, 1:], joint.axes.angle) - np.outer(
        joint.actions[:, 0], section.perimeter.centroid / 1e3
    )
    mu = float(
        (strongest(np.hstack([moments, -moments]))[0].reshape(2, 2).max(0) * axes).max()
        + joint.sway.max()
    )
    width = (min(joint.area.bounds[2:]) * 2 + punching.transfer_overhang(h)) * 1e3
    most = max_singly_moment(
        floor.basis.edition, Tee(width, h * 1e3), floor.basis.fc(slab), floor.basis.fy, d * 1e3
    )
    passes = all(check.utilisation < _SURE for check in checks if check.unit == "MPa")
    return raised if passes and mu * 1e6 < _ROOM_FOR_BARS * most else joint


def check_head(floor: Floor, head: Head, findings: Findings, taken: Taken, next_h: float) -> None:
    """`next_h` is the thickness that the slab is to have for other reasons."""
    joint, h = head.joint, thickness_at(floor, head.joint)
    drop, checks = floor.drops.get(joint.name), []
    for punch in _punches(floor, head, h, drop):
        found, stirrups = punch.resolved()
        checks += found
        if stirrups:
            findings.add_bars(_stirrup_bars(punch, stirrups, taken))
    failing = [check for check in checks if not check.passes]
    thickness, better = _remedy(floor, head, failing, max(h, next_h)) if failing else (0.0, None)
    for name in [floor.panels[i].id for i in joint.panels] + ([drop.id] if drop else []):
        for check in checks:
            findings[name].check(check, thickness * secant(floor.panels[joint.panels[0]]), _REMEDY)
        findings[name].drops += [better] if better else []


def _remedy(
    floor: Floor, head: Head, failing: list[Check], h: float
) -> tuple[float, DropPanel | None]:
    joint = head.joint
    present, slab = floor.drops.get(joint.name), floor.panels[joint.panels[0]]
    if h > thickness_at(floor, joint) + 1e-6 and _passes(floor, head, h, present):
        return h, None
    free = not (present.size_fixed if present else slab.size_fixed)
    if free and joint.whole and not any(slab.gradient) and is_solid(slab):
        for bare in (True, False):
            for drop in _drops(floor, joint, h):
                if _passes(floor, head, h, drop, bare):
                    return 0.0, drop
    worst = max(failing, key=lambda check: check.utilisation * (check.unit == "MPa"))
    most = max(scaled_thickness(floor, joint.panels[0], worst, _PUNCHING_POWER), h + 4 * SOLID_STEP)
    steps = np.arange(h + SOLID_STEP, most, SOLID_STEP).tolist()
    # Stirrups may do once the slab is thick enough to hold them.
    return next((t for t in steps if _passes(floor, head, t - 0.01, present)), most), None


def _drops(floor: Floor, joint: Joint, h: float) -> Iterator[DropPanel]:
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


def _stirrup_bars(punch: Punch, stirrups: Stirrups, taken: Taken) -> Iterator[Bar]:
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


def bar_depth(steels: Sequence[Steel], joint: Joint, default: float) -> float:
    """From the tension face to the middle of the two layers of bars at a joint, as placed."""
    face, depths = "top" if joint.support else "bottom", dict[int, float]()
    for steel in (steel for steel in steels if steel.layer.face == face):
        layer, (u, v) = steel.layer, to_local(joint.centre, steel.layer.grid.angle)
        window = layer.grid.window((u - 0.8, v - 0.8), (u + 0.8, v + 0.8))
        cells = (steel.developed[window] > 0) & (layer.owner[window] >= 0)
        if cells.any():
            depth = float((layer.depth_mm[window] - steel.d[window])[cells].max()) / 1e3
            depths[layer.way] = max(depth, depths.get(layer.way, 0.0))
    return sum(depths.values()) / 2 if len(depths) == 2 else default

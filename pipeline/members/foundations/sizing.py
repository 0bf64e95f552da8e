"""Thickness and steel for a plan, and a larger plan if the finished footing needs one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from pipeline.members.foundations.cells import rotation, to_building
from pipeline.members.foundations.dowels import embedment_checks
from pipeline.members.foundations.loads import Piece, pieces_over
from pipeline.members.foundations.mat import Raft, design_mat
from pipeline.members.foundations.pad import design_pad
from pipeline.members.foundations.shapes import (
    LEAST_PAD_THICKNESS_M,
    STEP_M,
    Group,
    fit_group,
    rounded_up,
)
from pipeline.members.foundations.site import Site
from pipeline.members.foundations.stability import Base
from pipeline.members.foundations.steel import DIAMETERS_MM, Layer, Reinforced
from pipeline.members.foundations.strip_shapes import LEAST_STRIP_THICKNESS_M, fit_strip
from schemas.check import Check
from schemas.geometry import Array, polygons_of
from schemas.members import Footing

MOST_THICKNESS_M = 3.5
_MOST_REFITS = 4
_MOST_SPREADS = 12
_COARSE_MARGIN = 1.003
_NEAR_PEAK_M = 12.0
_RAGGED = 0.75  # of its hull
_MOST_JUMP = 1.5
# Thickness goes with this power of the overload in shear, or a little more.
_SHEAR_POWERS = {"punching": 0.45, "one-way": 0.6}


def grade(site: Site, read: Sequence[Footing]) -> float:
    return min(map(site.basis.fc, read), default=site.basis.settings.materials.fc_MPa)


def _thickened(design: Callable[[float], Reinforced], start: float, fixed: bool) -> Reinforced:
    """The first thickness from `start` at which the concrete and its bars pass."""
    thickness = start
    while not (found := design(thickness)).passes and not fixed and thickness < MOST_THICKNESS_M:
        powers = ((c, _SHEAR_POWERS.get(c.name.split()[0], 0.0)) for c in found.checks)
        jump = min(max(max(c.utilisation, 1.0) ** power for c, power in powers), _MOST_JUMP)
        jumped = round(thickness * jump / STEP_M) * STEP_M
        short = _dowels_lack(found.checks)
        thickness = rounded_up(min(max(jumped, thickness + max(short, STEP_M)), MOST_THICKNESS_M))
    return found


def _dowels_lack(checks: Sequence[Check]) -> float:
    """The depth in m that dowels are short of."""
    return max(
        [0.0, *((c.demand - c.capacity) / 1e3 for c in checks if c.name.startswith("dowels"))]
    )


def _deep_enough(base: Base, fc: float, least: float, also: Sequence[Piece] = ()) -> float:
    """Where to start: the thickness that dowels need over the thinnest mesh."""
    mesh = Layer(0, "bottom", DIAMETERS_MM[0], 0.0, DIAMETERS_MM[0])
    bare = Reinforced(replace(base, thickness=least), fc, (mesh,), (), ())
    lack = _dowels_lack(embedment_checks(bare, also))
    return rounded_up(least + lack) if lack else least


def _with_dowels(found: Reinforced, also: Sequence[Piece] = ()) -> Reinforced:
    return replace(found, checks=(*found.checks, *embedment_checks(found, also)))


def _rigid(
    base: Base, fc: float, least: float, fixed: bool, also: Sequence[Piece] = ()
) -> Reinforced:
    def design(thickness: float) -> Reinforced:
        return _with_dowels(design_pad(replace(base, thickness=thickness), fc), also)

    start = least if fixed else _deep_enough(base, fc, least, also)
    return _thickened(design, start, fixed or not base.stands)


def _finished(found: Reinforced) -> Reinforced:
    return replace(found, checks=(*found.base.checks, *found.checks))


def like(found: Reinforced, model: Reinforced, also: Sequence[Piece]) -> Reinforced:
    """A pad or strip with the thickness and bars of another, if those pass."""
    if (found.base.thickness, _bars(found)) == (model.base.thickness, _bars(model)):
        return found
    base = replace(found.base, thickness=model.base.thickness)
    trial = _finished(_with_dowels(design_pad(base, found.fc, model.layers), also))
    return trial if trial.passes else found


def _bars(found: Reinforced) -> list[tuple[int, float]]:
    return [(layer.diameter_mm, layer.spacing_mm) for layer in found.layers]


def size_strip(
    site: Site,
    piece: Piece,
    corners: tuple[bool, bool],
    read: Sequence[Footing],
    also: Sequence[Piece],
) -> Reinforced:
    """`also` are other walls whose ends stand on it, and whose dowels it must hold."""
    width = max(
        (2 * shapely.maximum_inscribed_circle(f.plan, 1e-4).length for f in read), default=0
    )
    thickness = max([LEAST_STRIP_THICKNESS_M, *(footing.thickness for footing in read)])
    for _ in range(_MOST_REFITS):
        base = fit_strip(site, piece, corners, round(width, 2), thickness)
        found = _rigid(base, grade(site, read), thickness, False, also)
        if found.base.stands or not base.stands:
            break
        thickness = found.base.thickness
    return _finished(found)


def size_group(site: Site, group: Group, base: Base, walls: Sequence[Piece]) -> Reinforced:
    fc, fixed = grade(site, group.read), group.is_fixed(site)
    given = [footing.thickness for footing in group.read]
    least = max(given) if given else max(LEAST_PAD_THICKNESS_M, rounded_up(0.8 * base.thickness))
    for _ in range(_MOST_REFITS):
        if group.is_pad and all(
            p.outline.dwithin(group.own[0].outline, STEP_M) for p in base.pieces
        ):
            found = _rigid(base, fc, least, fixed)
        else:
            found = _flexible(group, base, walls, fc, least, fixed or not base.stands)
        if found.base.stands or not base.stands or fixed:
            break
        least = found.base.thickness
        base = fit_group(site, group, walls, least)
    return _finished(found)


def _flexible(
    group: Group, base: Base, walls: Sequence[Piece], fc: float, least: float, fixed: bool
) -> Reinforced:
    rafts: dict[float, Raft] = {}

    def design(thickness: float) -> Reinforced:
        raft = rafts.setdefault(thickness, Raft(replace(base, thickness=thickness), fc))
        return _with_dowels(design_mat(raft))

    kept = group.is_fixed(base.site)
    found = _thickened(design, least if kept else _deep_enough(base, fc, least), kept)
    for _ in range(0 if fixed else _MOST_REFITS):
        raft = rafts[found.base.thickness]
        if (spread := _spread(group, raft, walls)) is raft:
            break
        base, rafts = spread.base, {spread.base.thickness: spread}
        found = _thickened(design, base.thickness, False)
    return replace(found, checks=(rafts[found.base.thickness].bearing, *found.checks))


def _spread(group: Group, raft: Raft, walls: Sequence[Piece]) -> Raft:
    """Wider or stiffer, whichever relieves the soil most for its concrete, until it bears."""
    if raft.bearing.passes:
        return raft
    trial = replace(raft, coarse=True)
    # The coarse model chooses, scaled to agree with the fine one.
    scale = _COARSE_MARGIN * raft.bearing.utilisation / trial.bearing.utilisation

    def load(option: Raft) -> float:
        return max(scale * option.bearing.utilisation, option.base.utilisation)

    def volume(option: Raft) -> float:
        return float(option.base.plan.area * option.base.thickness)

    for _ in range(_MOST_SPREADS):
        step = rounded_up(float(np.clip(3 * (load(trial) - 1), 0.1, 0.8)), 0.1)
        options = [replace(trial, base=base) for base in _larger(group, trial, walls, step)]
        gains = [(load(trial) - max(load(o), 1)) / (volume(o) - volume(trial)) for o in options]
        # It gives up when even doubling the concrete at this rate would not do.
        if not options or not max(gains) * volume(trial) > (load(trial) - 1) / 2:
            break
        trial = options[int(np.argmax(gains))]
        if load(trial) <= 1:
            return replace(trial, coarse=False)
    return raft


def _larger(group: Group, raft: Raft, walls: Sequence[Piece], step: float) -> list[Base]:
    base = raft.base
    axes = rotation(base.angle).T
    towards = np.sign(axes @ (raft.peak_at - base.centre))[:, None] * axes
    plans = [base.plan.buffer(step, join_style="mitre", mitre_limit=2.0)]
    plans += [_swept(base.plan, 2 * step * way) for way in towards if way.any()]
    # A large mat that is ragged already may grow only where it is overloaded.
    if _NEAR_PEAK_M**2 < base.plan.area < _RAGGED * base.plan.convex_hull.area:
        at = raft.peak_at @ axes.T
        near = to_building(
            shapely.box(*(at - _NEAR_PEAK_M / 2), *(at + _NEAR_PEAK_M / 2)), base.angle
        )
        wider = base.plan.buffer(2 * step, join_style="mitre", mitre_limit=2.0).intersection(near)
        plans.append(
            max(polygons_of(base.plan.union(wider)), key=lambda part: part.area).simplify(1e-4)
        )
    plans = [base.site.clipped(plan, group.under) for plan in plans]
    larger = [
        replace(base, plan=plan, pieces=(*group.own, *pieces_over(plan, walls)))
        for plan in plans
        if plan.area > base.plan.area + 1e-3
    ]
    if base.thickness < MOST_THICKNESS_M:
        larger.append(replace(base, thickness=rounded_up(base.thickness + step / 2)))
    return larger


def _swept(plan: Polygon, by: Array) -> Polygon:
    """All that the plan passes over as it moves."""
    ring = shapely.get_coordinates(plan.exterior)
    edges = np.stack([ring[:-1], ring[1:], ring[1:] + by, ring[:-1] + by], axis=1)
    swept = shapely.union_all(
        [plan, *shapely.convex_hull(shapely.multipoints(edges))], grid_size=1e-6
    )
    return max(polygons_of(swept), key=lambda part: part.area).simplify(1e-4)

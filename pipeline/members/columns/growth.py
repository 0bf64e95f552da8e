"""The next size of a column that fails, and of those that it stands on."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from pipeline.codes.aci318 import columns
from pipeline.members.columns.choice import Above, choose, least_utilisation, size_checks
from pipeline.members.columns.lift import Lift
from pipeline.members.columns.limbs import corners, gross_area
from schemas.geometry import Placement
from schemas.members import Column, Section

STEP_M = 0.05
_LARGEST_SIDE_M = 2.5
_MOST_STEPS = 40
_MOST_SEARCHES = 8  # sizes that are strong enough but fail in their details; then size is no cure
_TARGET_RATIO = 0.022  # leaves room for the load that a stiffer column draws
_TARGET_MAGNIFIER = 0.97
_LONGEST_HIDDEN = 3.5  # side ratio up to which it grows along a wall
_LONGEST_FREE = 2.5
_WORTH_HIDING = 1.5  # times the concrete
_TIES, _ANCHORAGE, _BENDING, _SIZE = range(4)


def _up(length: float) -> float:
    return round((math.floor(length / STEP_M + 0.02) + 1) * STEP_M, 3)


def enlarged(column: Column, side: int | None = None) -> Column:
    """One step larger about its centre: a rectangle's `b` (0) or `h` (1), or all round."""
    section = column.section
    if section.shape == "polygon":
        plan = section.polygon.buffer(STEP_M / 2, join_style="mitre")
        middle = plan.centroid.coords[0]
        points = corners(plan) - middle
        b, h = np.ptp(points, axis=0).tolist()
        grown = Section("polygon", b, h, tuple((x, y) for x, y in points.tolist()))
        centre = Placement(column.angle, (*column.centre, 0.0)).point(middle)
        return replace(column, section=grown, centre=centre)
    both = side is None or section.shape == "circle"
    b = _up(section.b) if both or side == 0 else section.b
    h = _up(section.h) if both or side == 1 else section.h
    return replace(column, section=replace(section, b=b, h=h))


class _Shortfall(NamedTuple):
    """The first test that a size fails with a comfortable amount of steel; lower is nearer."""

    stage: int
    ratio: float

    @property
    def passes(self) -> bool:
        return self.stage == _TIES and self.ratio <= 1 + 1e-9


def _shortfall(lift: Lift, above: Above) -> _Shortfall:
    """The cheap tests come first, and spare most sizes the search for a cage."""
    gross = gross_area(lift.section) * 1e6
    squash = columns.max_axial_strength(
        lift.grades.fc, lift.grades.fy, gross, _TARGET_RATIO * gross
    )
    limits = [float(storey.forces.factored.axial.max()) * 1e3 / squash for storey in lift.storeys]
    limits += [check.utilisation for check in size_checks(lift)]
    limits += [c.utilisation / _TARGET_MAGNIFIER for d in lift.demands for c in d.slenderness]
    if max(limits) > 1:
        return _Shortfall(_SIZE, round(max(limits), 4))
    if (bending := least_utilisation(lift, _TARGET_RATIO)) > 1:
        return _Shortfall(_BENDING if math.isfinite(bending) else _SIZE, round(bending, 4))
    choice = choose(lift, above, _TARGET_RATIO)
    if choice is None:
        return _Shortfall(_SIZE, math.inf)
    if choice.utilisation > 1:
        return _Shortfall(_ANCHORAGE, round(choice.utilisation, 4))
    return _Shortfall(_TIES, max(c.utilisation for ties in choice.ties for c in ties.checks))


def _stride(lift: Lift, side: int | None, short: _Shortfall) -> Lift:
    """As many steps as are surely needed, for strength grows no faster than the size cubed."""
    column = enlarged(lift.guide, side)
    if short.stage in (_BENDING, _ANCHORAGE):
        size = (lift.section.b, lift.section.h)[side or 0]
        for _ in range(math.floor(size * (min(short.ratio, 3.0) ** (1 / 3) - 1) / STEP_M) - 1):
            column = enlarged(column, side)
    return lift.resized(column)


def _sides_to_try(lift: Lift) -> Sequence[int | None]:
    section = lift.section
    if section.shape != "rectangle":
        return (None,)
    if section.b == section.h and lift.storeys[0].situation.is_alike_both_ways:
        return (None,)
    short = int(section.h < section.b)
    if not all(check.passes for check in size_checks(lift)):
        return (short,)
    bowing = [max(d.slenderness[i].utilisation for d in lift.demands) for i in (0, 1)]
    if max(bowing) > _TARGET_MAGNIFIER:
        return (short if bowing[0] == bowing[1] else int(bowing[1] > bowing[0]),)
    long = max(section.b, section.h) >= _LONGEST_FREE * min(section.b, section.h)
    return (short,) if long else (short, 1 - short)


def _along_its_wall(lift: Lift, above: Above) -> Column | None:
    """The first size that passes without standing further out of the wall that hides it."""
    along = lift.around.hiding_direction(lift.guide)
    cosines = np.abs(lift.turn @ along) if along else np.zeros(2)
    if lift.section.shape != "rectangle" or cosines.max() < 0.95:
        return None
    side = int(cosines.argmax())
    while True:
        lift = lift.resized(enlarged(lift.guide, side))
        sides = (lift.section.b, lift.section.h)
        if sides[side] > _LONGEST_HIDDEN * sides[1 - side]:
            return None
        if _shortfall(lift, above).passes:
            return lift.guide


def grown_size(lift: Lift, above: Above) -> Column | None:
    """The guide at the first size that passes in comfort; None if no sensible size does."""
    hidden = _along_its_wall(lift, above)
    if hidden and hidden.outline.area <= _WORTH_HIDING * lift.guide.outline.area:
        return hidden
    # Beside infill the shear follows the column's own strength, so more width is tried first.
    ways = {int(abs(lift.turn[1] @ c.direction) > 0.7) for c in lift.storeys[0].situation.captives}
    wider = _any_way(lift, above, 1 - ways.pop()) if len(ways) == 1 else None
    free = wider or _any_way(lift, above)
    wasteful = free and hidden and hidden.outline.area > _WORTH_HIDING * free.outline.area
    return free if wasteful else hidden or free


def _any_way(lift: Lift, above: Above, for_ties: int | None = None) -> Column | None:
    """A rectangle that lacks only ties grows on the side `for_ties`, if that is given."""
    short, searches = _Shortfall(_SIZE, math.inf), 0
    for _ in range(_MOST_STEPS):
        told = for_ties is not None and short.stage == _TIES and lift.section.shape == "rectangle"
        sides = (for_ties,) if told else _sides_to_try(lift)
        options = [_stride(lift, side, short) for side in sides]
        short, lift = min(((_shortfall(o, above), o) for o in options), key=lambda each: each[0])
        if short.passes:
            return lift.guide
        searches += short.stage <= _ANCHORAGE
        if searches > _MOST_SEARCHES or max(lift.section.b, lift.section.h) > _LARGEST_SIDE_M:
            break
    return None


def covering(column: Column, upper: Column) -> Column:
    """`column`, grown about its centre until it is no smaller than `upper` set on that centre."""
    shift = np.subtract(column.centre, upper.centre)
    plan = shapely.transform(upper.outline, lambda xy: xy + shift)
    return containing(column, plan)


def containing(column: Column, plan: shapely.Polygon) -> Column:
    back = Placement(column.angle, (*column.centre, 0.0)).inverse()
    reach = 2 * np.abs(shapely.get_coordinates(back.shape(plan))).max(axis=0)
    for _ in range(_MOST_STEPS):
        if column.outline.buffer(0.003, join_style="mitre").covers(plan):
            break
        column = enlarged(column, int(reach[0] <= column.section.b + 0.006))
    return column


def carried_down(stack: Sequence[Column], grown: Iterable[Column]) -> list[Column]:
    """Every column of a stack that changes, once those under a grown one are as large."""
    wanted = {column.id: column for column in grown}
    changed: list[Column] = []
    for column in reversed(stack):
        size = wanted.get(column.id, column)
        if changed and not column.size_fixed:
            size = covering(size, changed[-1])
        if size != column:
            changed.append(size)
    return changed

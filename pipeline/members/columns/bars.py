"""A lift's bars in 3D: verticals with their cranks and hooks, dowels, ties and spirals."""

import math
from functools import lru_cache

import numpy as np
import shapely

from pipeline.bars import ties as shapes
from pipeline.bars.gather import as_path, gathered
from pipeline.codes.aci318 import columns, materials, seismic
from pipeline.members.columns.anchorage import End
from pipeline.members.columns.cage import Cage
from pipeline.members.columns.choice import Choice
from pipeline.members.columns.lift import Lift, Storey
from pipeline.members.columns.limbs import corners
from pipeline.members.columns.splice import (
    CRANK_BELOW_FLOOR_M,
    NO_CRANK_M,
    Starter,
    crank_length,
    lap_places,
)
from pipeline.members.columns.transverse import CLOSEST_MM, Ties
from schemas.bars import Bar, BarRole, bar_area_mm2
from schemas.geometry import Array
from schemas.members import Column

Path = list[tuple[float, ...]]
Zone = tuple[float, int, float]  # level of the first tie, count, spacing

_END_GAP_M = seismic.FIRST_HOOP / 1e3
_SPIRAL_STEP = math.radians(10)
_STOCK_MARGIN_M = 0.05


def lap_top(lift: Lift, cage: Cage, starters: tuple[Starter, ...]) -> tuple[float, float]:
    """The lap's length and the level where the starters end."""
    lap = lift.lap(cage, max((starter.db for starter in starters), default=cage.db))
    return lap, min(lift.lap_start(lap) + lap, lift.head.top - lift.cover_mm / 1e3)


def _into(point: Array, level: float, end: End, sense: int) -> Path:
    """From the face at `level`, up (1) or down (-1) to the end of a bar."""
    z = level + sense * end.reach
    return [(*point, z)] + ([] if end.tail is None else [(*(point + end.tail), z)])


def _from_lap(point: Array, lapped: Array, start: float, top: float) -> Path:
    """A bar that laps beside its place, then cranks into it."""
    offset = math.dist(point, lapped)
    if offset < 1e-6:
        return [(*point, start)]
    return [(*lapped, start), (*lapped, top), (*point, top + crank_length(offset))]


def _foot(choice: Choice, i: int, starter: Starter | None, levels: tuple[float, float]) -> Path:
    lift, cage = choice.lift, choice.cage
    point = lift.placed(cage.points[i])
    if lift.is_stub:
        if starter and starter.end:
            return _into(point, lift.bottom, starter.end, -1)[::-1]
        return [(*point, lift.bottom)]
    if starter is None:  # it stands over nothing
        return [(*point, lift.bottom + lift.cover_mm / 1e3)]
    lap, top = levels
    own = lift.placed(lap_places(lift, cage, starter.db)[1][i])
    return _from_lap(point, own, lift.lap_start(lap), top)


def _head(choice: Choice, i: int, upper_lap_top: float) -> Path:
    head, point = choice.lift.head, choice.lift.placed(choice.cage.points[i])
    if i in choice.head.ends:
        end = choice.head.ends[i]
        return _into(point, head.top - end.depth, end, 1)
    to = choice.head.goes_on[i].at
    if math.dist(point, to) < NO_CRANK_M:
        return [(*point, upper_lap_top)]
    top = head.top - CRANK_BELOW_FLOOR_M
    return [(*point, top - crank_length(math.dist(point, to))), (*to, top), (*to, upper_lap_top)]


def _within_stock(choice: Choice, i: int, foot: Path, head: Path) -> list[Path]:
    """One bar, or as many lapped bars as a tall column needs."""
    lift, cage = choice.lift, choice.cage
    stock = lift.basis.settings.materials.stock_length_m - _STOCK_MARGIN_M
    # Every bar of the cage is cut at the same levels, whatever its own ends.
    lap = lift.lap(cage, cage.db)
    low, high = lift.bottom, lift.head.top
    longest = high - low + max(head[-1][2] - high, lap + 0.5) + (1.5 if lift.is_stub else 0.0)
    if longest <= stock:
        return [foot + head]
    pieces = math.ceil(longest / (stock - lap - 1.0))
    point, lapped = lift.placed(cage.points[i]), lift.placed(cage.lapped[i])
    paths = []
    for start in np.round(np.linspace(low, low + longest - lap, pieces + 1)[1:-1] - low, 1) + low:
        paths.append([*foot, (*point, start + lap)])
        foot = _from_lap(point, lapped, start, start + lap)
    return [*paths, foot + head]


def verticals(choice: Choice, starters: tuple[Starter, ...], upper_lap_top: float) -> list[Bar]:
    lift, cage = choice.lift, choice.cage
    element = lift.storeys[0].column.id
    levels = lap_top(lift, cage, starters)
    by_bar = {starter.bar: starter for starter in starters}
    pieces = [
        _within_stock(
            choice, i, _foot(choice, i, by_bar.get(i), levels), _head(choice, i, upper_lap_top)
        )
        for i in range(cage.count)
    ]
    paths = [each[k] for k in range(max(map(len, pieces))) for each in pieces if k < len(each)]
    bars = gathered(element, "vertical", cage.db, paths)
    if not lift.is_stub:
        dowels = (
            [*_into(s.at, lift.bottom, s.end, -1)[::-1], (*s.at, levels[1])]
            for _, s in sorted(by_bar.items())
            if s.end
        )
        bars += gathered(element, "dowel", cage.db, dowels)
    return bars


def _from_squarest(ring: Array) -> Array:
    """The hooks go at the first corner, and would stand out of a sharp one."""
    runs = np.roll(ring, -1, axis=0) - ring
    ahead = runs / np.hypot(*runs.T)[:, None]
    cosines = np.abs((ahead * np.roll(ahead, 1, axis=0)).sum(axis=1))
    return np.roll(ring, -int(cosines.round(2).argmin()), axis=0)


def _cross_tie(a: Array, b: Array, wrap: float, tie: int, core: shapely.Polygon) -> Array:
    """Round the bars at `a` and `b`, with its leg to their right and trimmed to the core."""
    along = (b - a) / math.dist(a, b)
    right = along[::-1] * (1, -1)
    leg = shapely.LineString([a + (right - along) * wrap, b + (right + along) * wrap])
    start, end = shapely.get_coordinates(leg.intersection(core))[[0, -1]]
    return shapes.cross_tie(tuple(start), tuple(end), tie)


@lru_cache(maxsize=512)
def _flat_ties(cage: Cage) -> list[tuple[BarRole, Array, int]]:
    """Each hoop and cross-tie of one set, with the layer it lies in."""
    tie = cage.rules.tie_mm
    if not cage.hoops:
        return [("tie", shapes.round_hoop((0.0, 0.0), cage.hoop_radius, tie), 0)]
    wrap = (cage.db + tie) / 2e3
    flat: list[tuple[BarRole, Array, int]] = []
    for layer, hoop in enumerate(cage.hoops):
        ring = corners(shapely.Polygon(hoop).buffer(wrap, join_style="mitre"))
        flat.append(("tie", shapes.closed_tie(_from_squarest(ring), tie), layer))
    inset = (cage.rules.cover_mm + tie / 2) / 1e3 - 1e-5
    core = cage.section.polygon.buffer(-inset, join_style="mitre")
    for i, j in cage.links:
        a, b = cage.points[i], cage.points[j]
        along = (b - a) / math.dist(a, b)
        right = along[::-1] * (1, -1)
        if cage.lap_sides[i] @ right > 0.5:  # the leg keeps to the side that has no lapping bar
            a, b = b, a
        link = _cross_tie(a, b, wrap, tie, core)
        if not shapely.intersects_xy(core, *link[[0, -1]].T).all():  # a hook meets a skew face
            link = _cross_tie(b, a, wrap, tie, core)
        layer = -1 if abs(along[0]) > abs(along[1]) else len(cage.hoops)
        flat.append(("cross_tie", link, layer))
    return flat


def _crank_ties(choice: Choice, spacing: float) -> tuple[float, float]:
    """How far below the floor close ties must reach, and their spacing, 10.7.6.4."""
    lift, cage = choice.lift, choice.cage
    here = lift.placed(cage.points)
    offset = max((math.dist(here[i], s.at) for i, s in choice.head.goes_on.items()), default=0.0)
    if offset < NO_CRANK_M:
        return 0.0, spacing
    thrust = columns.offset_thrust(bar_area_mm2(cage.db), lift.grades.fy)
    leg = bar_area_mm2(cage.rules.tie_mm) * materials.shear_yield(lift.grades.fy)
    reach = columns.OFFSET_TIE_REACH / 1e3
    closest = max(math.floor(2 * reach / math.ceil(thrust / leg) * 40) / 40, CLOSEST_MM / 1e3)
    return CRANK_BELOW_FLOOR_M + crank_length(offset) + reach, min(spacing, closest)


def _zones(storey: Storey, ties: Ties, crank: tuple[float, float], top_gap: float) -> list[Zone]:
    """Close ties at the foot, and at the head through the joint; wider ones between."""
    column = storey.column
    end, middle, step = ties.end_mm / 1e3, ties.middle_mm / 1e3, crank[1]
    zone = ties.end_zone if end < middle else 0.0
    first, highest = column.bottom + min(_END_GAP_M, end / 2), column.top - top_gap
    soffit = column.bottom + storey.situation.clear_height
    anchor = min(soffit - min(_END_GAP_M, step / 2), highest)
    if anchor < first + _END_GAP_M:  # it is all joint
        return [(first, math.floor((highest - first) / step) + 1, step)] if highest > first else []
    reach = anchor - min(soffit - zone, column.top - crank[0])
    down = min(math.ceil(max(reach, 0) / step), math.floor((anchor - first - _END_GAP_M) / step))
    lowest = anchor - down * step
    head = (lowest, down + math.floor((highest - anchor) / step + 1e-6) + 1, step)
    rise = zone - (first - column.bottom) if zone else lowest - first
    up = min(math.ceil(rise / end), math.floor((lowest - first - _END_GAP_M) / end + 1e-6))
    gap = lowest - first - up * end
    # What is left is shared between the two ends of the middle set.
    spacing = middle if up * end >= rise else end
    count = math.ceil(gap / spacing - 1e-6) - 1
    between = [(lowest - (gap + (count - 1) * spacing) / 2, count, spacing)] if count else []
    return [(first, up + 1, end), *between, head]


def _spirals(lift: Lift, cage: Cage, column: Column, pitch: float) -> list[Bar]:
    """One coil from foot to head, with its extra turns at each end wound close."""
    tie = cage.rules.tie_mm / 1e3
    extra = columns.SPIRAL_ANCHOR_TURNS
    low, high = column.bottom + tie, column.top - lift.cover_mm / 1e3 - tie
    turns = max((high - low - 2 * extra * tie) / pitch, 0.0)
    knots = np.cumsum([0, extra, turns, extra]) * 2 * math.pi
    angles = np.linspace(0, knots[-1], math.ceil(knots[-1] / _SPIRAL_STEP) + 1)
    heights = np.interp(angles, knots, [low, low + extra * tie, high - extra * tie, high])
    ring = lift.placed(cage.hoop_radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    path = as_path(np.column_stack([ring, heights]))
    return [
        Bar(element=column.id, role="tie", diameter_mm=cage.rules.tie_mm, path=path, type="spiral")
    ]


def tie_bars(choice: Choice, storey: Storey, ties: Ties) -> list[Bar]:
    lift, cage, column = choice.lift, choice.cage, storey.column
    if cage.rules.spiral:
        return _spirals(lift, cage, column, ties.end_mm / 1e3)
    crank = (0.0, ties.end_mm / 1e3)
    if column is lift.head:
        crank = _crank_ties(choice, crank[1])
    size = cage.rules.tie_mm / 1e3
    flat = _flat_ties(cage)
    top_gap = lift.cover_mm / 1e3 + (max(layer for _, _, layer in flat) + 0.5) * size
    zones = _joined(_zones(storey, ties, crank, top_gap))
    return [
        Bar(
            element=column.id,
            role=role,
            diameter_mm=cage.rules.tie_mm,
            path=tuple((x, y, level + layer * size) for x, y in plan),
            count=count,
            step=(0.0, 0.0, spacing),
            type="tie",
        )
        for role, points, layer in flat
        for plan in [lift.placed(points).tolist()]
        for level, count, spacing in zones
    ]


def _joined(zones: list[Zone]) -> list[Zone]:
    """Sets that happen to run on at one spacing become one."""
    joined = zones[:1]
    for level, count, spacing in zones[1:]:
        start, before, step = joined[-1]
        if step == spacing and abs(start + before * step - level) < 1e-6:
            joined[-1] = (start, before + count, step)
        else:
            joined.append((level, count, spacing))
    return joined

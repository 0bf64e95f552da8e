"""How bars pass from one lift to the next: cranked and lapped, doweled, or hooked. Metres."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely.ops import nearest_points

from pipeline.codes.aci318 import columns, development
from pipeline.members.columns.anchorage import End, anchored, core_of, straight_end
from pipeline.members.columns.cage import Cage, clear_between
from pipeline.members.columns.hoops import flat_ties
from pipeline.members.columns.lift import Lift
from pipeline.members.columns.situation import Prism
from pipeline.members.columns.strength import steel
from schemas.geometry import Array
from schemas.members import Beam

CRANK_BELOW_FLOOR_M = 0.05
CRANK_ABOVE_FLOOR_M = 0.10
_LAP_OFFSET_BARS = 1.5
_TURNS = np.radians(sorted(range(-90, 91, 5), key=abs))
NO_CRANK_M = 0.006  # a bar is sprung this far


@dataclass(frozen=True, slots=True)
class Starter:
    """What crosses the foot of a lift to lap one of its bars. Building's axes."""

    bar: int
    at: Array
    db: int
    end: End | None = None  # a dowel's, below; None if it is a bar of the lift below
    rise: float = 0.0  # if it is cranked above the floor, how high that takes it to reach `at`


@dataclass(frozen=True, slots=True)
class Splice:
    """The head of a lift, and the foot of the one above if there is one."""

    starters: tuple[Starter, ...]
    goes_on: dict[int, Starter]  # by bar of the lower cage
    ends: dict[int, End]  # the other bars of the lower cage


def crank_length(offset: float) -> float:
    return math.ceil(offset / columns.MAX_OFFSET_SLOPE * 100 - 1e-6) / 100


def lap_places(lift: Lift, cage: Cage, starter_db: int) -> tuple[Array, Array]:
    """Where the starters lie over the lap, and where the cage's own bars do. Section's axes."""
    return (cage.points, cage.points) if lift.is_stub else _places(cage, starter_db, lift.special)


@lru_cache(maxsize=1024)
def _places(cage: Cage, starter_db: int, special: bool) -> tuple[Array, Array]:
    touch = (cage.db + starter_db) / 2e3
    clear_of_tie = cage.mitres * max(starter_db - cage.db, 0) / 2e3
    if special:  # the starters pass through the hinge, so they take the place in the hoops
        return cage.points + clear_of_tie, cage.points + clear_of_tie + cage.lap_sides * touch
    across = clear_of_tie - cage.lap_sides * (clear_of_tie * cage.lap_sides).sum(1)[:, None]
    along = np.sqrt(np.maximum(touch**2 - (across**2).sum(1), 0.0))
    return cage.points + across + cage.lap_sides * along[:, None], cage.points


def _inset(lift: Lift, cage: Cage) -> float:
    return (lift.cover_mm + cage.db / 2) / 1e3


def dowels(lift: Lift, cage: Cage, bars: list[int], others: Array) -> list[Starter]:
    """Dowels for `bars`, each in the deepest concrete under it; one over nothing is left out."""
    points = lift.placed(lap_places(lift, cage, cage.db)[0])
    headings = cage.mitres @ lift.turn
    inset, starters = _inset(lift, cage), []
    waiting = list(bars)
    for depth in sorted({round(prism.depth, 3) for prism in lift.seat}, reverse=True):
        room = core_of(lift.seat, depth - 1e-3, inset)
        here = [i for i in waiting if shapely.intersects_xy(room, *points[i])]
        ends = anchored(
            lift.grades,
            cage.db,
            points[here],
            headings[here],
            depth,
            room,
            others,
            inset - cage.db / 2e3,
        )
        starters += [Starter(i, points[i], cage.db, end) for i, end in zip(here, ends, strict=True)]
        others = np.vstack([others, points[here]])
        waiting = [i for i in waiting if i not in here]
        if not waiting:
            return starters
    return starters if lift.is_stub else starters + _shifted(lift, cage, waiting, points, others)


def _shifted(
    lift: Lift, cage: Cage, bars: list[int], points: Array, others: Array
) -> list[Starter]:
    """Where a column overhangs its support, dowels stand back and lap without contact."""
    if not lift.seat:
        return []
    depth, inset = max(prism.depth for prism in lift.seat), _inset(lift, cage)
    room = core_of(lift.seat, depth, inset + cage.rules.tie_mm / 1e3)
    both = room.intersection(shapely.Polygon(points))
    reach = development.max_lap_offset(lift.lap(cage, cage.db) * 1e3) / 1e3
    others, starters = np.vstack([others, lift.placed(cage.points)]), []
    for i in bars if not both.is_empty else ():
        at = np.array(nearest_points(both, shapely.Point(points[i]))[0].coords[0])
        if math.dist(at, points[i]) <= reach and np.hypot(*(others - at).T).min() >= cage.db / 1e3:
            starters.append(Starter(i, at, cage.db, straight_end(lift.grades, cage.db, depth)))
            others = np.vstack([others, at])
    return starters


def _matched(lower: Lift, cage: Cage, upper: Lift, above: Cage) -> dict[int, Starter]:
    """Lower bars that can crank to a lap, moving no more than their size below the joint."""
    if cage.db < above.db or upper.is_stub:
        return {}
    starts, own = lap_places(upper, above, cage.db)
    least = columns.min_clear_spacing(cage.db, cage.rules.aggregate_mm)
    if clear_between(own, above.db, starts, cage.db) < least:
        return {}
    here, there = lower.placed(cage.points), upper.placed(starts)
    in_joint = max(lower.head.joint_depth - CRANK_BELOW_FLOOR_M, 0.0) * columns.MAX_OFFSET_SLOPE
    reach = min(in_joint, columns.MAX_BENT_OFFSET / 1e3) + cage.db / 1e3 + 1e-4
    offsets = np.linalg.norm(here[:, None] - there, axis=2)
    core = lower.guide.outline.buffer(1e-3 - _inset(lower, cage), join_style="mitre")
    offsets[:, ~shapely.intersects_xy(core, *there.T)] = np.inf
    rows, targets = linear_sum_assignment(np.where(offsets <= reach, offsets**2, 1.0))
    # A bar that need only step aside to lap stays straight through the joint, where the beams'
    # bars must pass it.
    in_hoops = shapely.dwithin(
        shapely.Polygon(upper.placed(above.points)), shapely.points(here), 1e-3
    )
    spare = 0.0 if upper.special else upper.lap_room - upper.lap(above, cage.db)
    starters = {}
    for i, j in zip(rows.tolist(), targets.tolist(), strict=True):
        if (offset := offsets[i, j]) < NO_CRANK_M:
            starters[i] = Starter(j, here[i], cage.db)
        elif offset <= reach:
            rise = CRANK_ABOVE_FLOOR_M + crank_length(offset)
            late = in_hoops[i] and offset <= _LAP_OFFSET_BARS * cage.db / 1e3 and rise <= spare
            starters[i] = Starter(j, there[j], cage.db, rise=rise if late else 0.0)
    return starters


def _clear_of(starter: Starter, bars: Array, db: int, upper: Lift, cage: Cage) -> Starter:
    """A dowel that would stand in a bar of the lower cage moves round its own bar, or else in."""
    at, touch = starter.at, (starter.db + db) / 2e3 - 1e-4
    if np.hypot(*(bars - at).T).min() >= touch:
        return starter
    own = upper.placed(lap_places(upper, cage, cage.db)[1][starter.bar])
    angles = math.atan2(*(at - own)[::-1]) + _TURNS
    places = own + math.dist(at, own) * np.column_stack([np.cos(angles), np.sin(angles)])
    hoops = shapely.Polygon(upper.placed(cage.points))
    free = shapely.dwithin(hoops, shapely.points(places), 1e-4)
    free &= np.linalg.norm(places[:, None] - bars, axis=2).min(1) >= touch
    legs = shapely.MultiLineString([upper.placed(path[1:-1]) for _, path, _ in flat_ties(cage)])
    free &= ~shapely.dwithin(
        legs, shapely.points(places), (cage.db + cage.rules.tie_mm) / 2e3 - 1e-3
    )
    if free.any() and starter.end and starter.end.tail is None:
        return replace(starter, at=places[free.argmax()])
    while np.hypot(*(bars - at).T).min() < touch:
        at = at + cage.mitres[starter.bar] @ upper.turn * 1e-3
    return replace(starter, at=at)


def splice(lower: Lift, cage: Cage, above: tuple[Lift, Cage] | None, hooked: bool) -> Splice:
    """Bars that stop under another column are straight unless `hooked`."""
    here = lower.placed(cage.points)
    goes_on: dict[int, Starter] = {}
    extra: list[Starter] = []
    if above:
        upper, upper_cage = above
        goes_on = _matched(lower, cage, upper, upper_cage)
        served = {starter.bar for starter in goes_on.values()}
        if waiting := [i for i in range(upper_cage.count) if i not in served]:
            found = dowels(upper, upper_cage, waiting, here)
            extra = [_clear_of(dowel, here, cage.db, upper, upper_cage) for dowel in found]
    starters = (*goes_on.values(), *extra)
    stopping = [i for i in range(cage.count) if i not in goes_on]
    if (
        lower.head.joint_depth <= 0
    ):  # a free head has no moment to anchor, but a splice in mid-air has
        ends = [End(-lower.cover_mm / 1e3, None, 0.0 if above else 1.0)] * len(stopping)
    elif hooked and stopping:
        others = np.vstack([here[list(goes_on)], *(starter.at for starter in starters)])
        ends = _hooks(lower, cage, stopping, others)
    else:
        ends = [straight_end(lower.grades, cage.db, lower.head.joint_depth)] * len(stopping)
    return Splice(starters, goes_on, dict(zip(stopping, ends, strict=True)))


def joint_concrete(lift: Lift) -> list[Prism]:
    """What hooks at its head can turn into."""
    head = lift.head
    outline = head.outline
    return [Prism(outline, head.joint_depth), *lift.around.concrete_under(outline, head.top)]


def _hooks(lift: Lift, cage: Cage, bars: list[int], others: Array) -> list[End]:
    head = lift.head
    room = core_of(joint_concrete(lift), head.joint_depth / 2, _inset(lift, cage))
    points, headings = lift.placed(cage.points)[bars], (cage.mitres @ lift.turn)[bars]
    cover = lift.cover_mm / 1e3
    return anchored(
        lift.grades,
        cage.db,
        points,
        headings,
        lift.deepest_joint,
        room,
        others,
        cover,
        head.joint_depth,
        any(isinstance(member, Beam) for member in lift.basis.building.carried_by(head.id)),
    )


def head_steel(lift: Lift, cage: Cage, joint: Splice, depth: float) -> Array:
    """The steel at `depth` below its top, each bar by how far it is anchored above."""
    shares = np.array(
        [joint.ends[i].share_at(depth) if i in joint.ends else 1.0 for i in range(cage.count)]
    )
    stops = np.array([i in joint.ends for i in range(cage.count)])
    rows = [steel(np.where(stops[:, None], cage.points, cage.lapped), cage.db, shares)]
    core = lift.guide.outline
    for starter in joint.starters:
        if starter.end and starter.end.tail is None and shapely.contains_xy(core, *starter.at):
            below = max(1 - depth / max(starter.end.reach, 1e-9), 0.0)
            rows.append(steel(lift.local(starter.at[None]), starter.db, below * starter.end.share))
    return np.vstack(rows)


def foot_steel(lift: Lift, starters: tuple[Starter, ...]) -> Array:
    """The steel that crosses the construction joint at its foot."""
    rows = [
        steel(lift.local(s.at[None]), s.db, s.end.share if s.end else 1.0)
        for s in sorted(starters, key=lambda starter: starter.bar)
    ]
    return np.vstack(rows) if rows else steel(np.zeros((1, 2)), 1.0)

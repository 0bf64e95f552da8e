"""Hooks turned, raised or lowered until they pass the bars of the beams. Metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.bars.pieces import Pieces, distances
from pipeline.members.columns.anchorage import END_COVER_M, End, core_of, straight_end
from pipeline.members.columns.choice import Choice
from pipeline.members.columns.lift import Lift
from pipeline.members.columns.situation import Prism
from pipeline.members.columns.splice import Starter, joint_concrete
from schemas.geometry import Array

_OVERLAP_M = 0.001
_STEP_M = 0.005
_MOST_LOST_M = 0.15
_BEAM_LAYERS_M = 0.11  # from a face to the middle of a beam's outer bars, either way
_REACH_M = 0.6  # of the longest tail
_TURNS = np.radians(sorted(range(-175, 185, 5), key=lambda turn: (abs(turn) % 180, abs(turn))))


@dataclass(frozen=True, slots=True)
class _Hook:
    at: Array
    db: int
    end: End
    face: float  # the level at which the bar enters the concrete that anchors it
    sense: int  # 1 if it goes up from there

    def level(self, reach: float) -> float:
        return self.face + self.sense * reach

    def tails(self, reach: float, tails: Array) -> Array:
        """As legs, with their tips drawn back as `Pieces` has them."""
        tips = self.at + tails * (1 - self.db / 2e3 / np.hypot(*tails[0]))
        flat = np.stack([np.broadcast_to(self.at, tips.shape), tips], 1)
        return np.concatenate([flat, np.full((len(tips), 2, 1), self.level(reach))], 2)

    def pieces(self, end: End) -> Pieces:
        assert end.tail is not None
        return Pieces(
            self.tails(end.reach, end.tail[None]), np.array([self.db / 2e3]), np.zeros(1, np.intp)
        )


def _free(legs: Array, db: int, others: Pieces) -> NDArray[np.bool_]:
    near = others.near(legs.min((0, 1)) - db / 2e3, legs.max((0, 1)) + db / 2e3)
    gaps = distances(legs[:, None], near.legs) - near.radii - db / 2e3
    return np.asarray((gaps > -_OVERLAP_M).all(1))


def _ends(hook: _Hook, beams: Pieces, cover: float, used: Sequence[float]) -> list[End]:
    """Best anchored first; then level with other hooks, or just inside the beams' bars."""
    end, radius = hook.end, hook.db / 2e3
    deepest = max(end.depth - max(cover, END_COVER_M) - radius, end.reach)
    reaches = np.arange(deepest, max(end.reach - _MOST_LOST_M, 4 * hook.db / 1e3), -_STEP_M)
    entered = hook.sense * (beams.legs[..., 2] - hook.face)
    outer = (entered > end.depth - _BEAM_LAYERS_M).all(1)
    inside = (entered.min(1) - beams.radii)[outer].min(initial=end.reach + radius) - radius

    def cost(each: End) -> tuple[float, bool, float]:
        new = all(abs(each.reach - reach) > 1e-6 for reach in used)
        return (-min(each.share, end.share), new, abs(each.reach - inside))

    return sorted((end.shortened(float(reach), hook.db) for reach in reaches), key=cost)


def _turned(
    lift: Lift, hooks: Sequence[_Hook], concrete: Sequence[Prism], beams: Pieces, uprights: Pieces
) -> list[End]:
    """A hook for which no place is found is left off."""
    if all(_free(hook.pieces(hook.end).legs, hook.db, beams)[0] for hook in hooks):
        return [hook.end for hook in hooks]
    cover, ends, placed = lift.cover_mm / 1e3, list[End](), beams
    rooms: dict[tuple[bool, ...], shapely.Geometry] = {}
    for hook in hooks:
        assert hook.end.tail is not None
        angles = math.atan2(*hook.end.tail[::-1]) + _TURNS
        tails = np.hypot(*hook.end.tail) * np.column_stack([np.cos(angles), np.sin(angles)])
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(hook.at, hook.at + tails), 1))
        apart = np.hypot(*(uprights.legs[..., :2] - hook.at).T).min(0) > _OVERLAP_M
        others = Pieces.joined([placed, uprights[apart]])
        found = straight_end(lift.grades, hook.db, hook.end.depth)
        for end in _ends(hook, beams, cover, [each.reach for each in ends]):
            depth = cover + hook.db / 2e3 + (end.reach if hook.sense < 0 else end.depth - end.reach)
            depth = min(depth, end.depth) if hook.sense < 0 else depth
            if (key := tuple(prism.depth >= depth - 1e-6 for prism in concrete)) not in rooms:
                rooms[key] = core_of(concrete, depth, cover + hook.db / 2e3)
                shapely.prepare(rooms[key])
            shank = np.array([[(*hook.at, hook.level(r)) for r in (hook.end.reach, end.reach)]])
            free = _free(hook.tails(end.reach, tails), hook.db, others)
            free[free] = shapely.covers(rooms[key], lines[free])
            if free.any() and (end.reach <= hook.end.reach or _free(shank, hook.db, placed)[0]):
                found = replace(end, tail=tails[free.argmax()])
                placed = Pieces.joined([placed, hook.pieces(found)])
                break
        ends.append(found)
    return ends


def _round(lift: Lift, level: float, depth: float, pieces: Pieces) -> Pieces:
    left, front, right, back = lift.around.outline(lift.head).bounds
    low, high = np.array([left, front, level - depth]), np.array([right, back, level])
    return pieces.near(low - (_REACH_M, _REACH_M, 0), high + np.array([_REACH_M, _REACH_M, 0]))


def head_past(choice: Choice, beams: Pieces, uprights: Pieces) -> Choice:
    """With the hooks at its head clear of `beams`, and of the `uprights` of its own stack."""
    lift, ends = choice.lift, choice.head.ends
    points, top = lift.placed(choice.cage.points), lift.head.top
    hooks = {
        i: _Hook(points[i], choice.cage.db, end, top - end.depth, 1)
        for i, end in ends.items()
        if end.tail is not None
    }
    if not hooks:
        return choice
    near = (_round(lift, top, lift.deepest_joint, each) for each in (beams, uprights))
    turned = _turned(lift, list(hooks.values()), joint_concrete(lift), *near)
    if all(new is hook.end for new, hook in zip(turned, hooks.values(), strict=True)):
        return choice
    return replace(
        choice, head=replace(choice.head, ends=ends | dict(zip(hooks, turned, strict=True)))
    )


def starters_past(
    lift: Lift, starters: tuple[Starter, ...], beams: Pieces, uprights: Pieces
) -> tuple[Starter, ...]:
    """The same for hooked dowels in what it stands on."""
    hooks = {
        i: _Hook(starter.at, starter.db, starter.end, lift.bottom, -1)
        for i, starter in enumerate(starters)
        if starter.end and starter.end.tail is not None
    }
    if not hooks:
        return starters
    depth = max(hook.end.depth for hook in hooks.values())
    near = (_round(lift, lift.bottom, depth, each) for each in (beams, uprights))
    turned = dict(zip(hooks, _turned(lift, list(hooks.values()), lift.seat, *near), strict=True))
    if all(turned[i] is hook.end for i, hook in hooks.items()):
        return starters
    return tuple(replace(s, end=turned.get(i, s.end)) for i, s in enumerate(starters))

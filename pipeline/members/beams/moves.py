"""How a bar can give way at an end: set back, with another hook, or with its hook leaning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.codes.aci318 import flexure
from pipeline.members.beams.anchorage import Lane
from pipeline.members.beams.cage import Cage
from pipeline.members.beams.joints import ALL_ALONG, Crowd, path_of
from pipeline.members.beams.layout import by_span
from pipeline.members.beams.model import END, OUTWARDS, START, Band
from pipeline.members.beams.rods import End, Rod
from schemas.geometry import Array

# Costs are in mm of movement.
_FAULT = 1000.0
_NEW_HOOK = 40.0
_ODD_LENGTH, _ROUND = 50.0, 50.0  # bars of round lengths share marks
_LEANING = 150.0  # a radian
_LOST_ANCHORAGE = 300.0  # for all of it
_SET_BACKS = np.r_[-100.0:-50:10, -50:60:5, 60:250:10, 250:601:25]
_MAIN_SET_BACK = 250.0  # only side bars go further: a main bar's hook must hold the joint together
_SPECIAL_SET_BACK = 75.0  # 18.8.2.2 takes bars to the far side of the core
_ROLLS = tuple(np.radians([0, 8, -8, 16, -16, 28, -28]).tolist())
_TIP = 300.0


@dataclass(frozen=True, slots=True)
class Move:
    cost: float  # below zero if it does good
    changes: dict[int, Rod]
    harmless: bool  # no bar is weaker anywhere for it


def gain(change: Array) -> Array:
    """From the change in `Crowd.faults`. A move must mend something and spoil nothing."""
    clashes, slots, contacts = change
    # Bars are not bundled to get past a joint, though a slot may close up, and a bar that lay
    # in another may lie against it.
    apart = (slots + contacts <= 0) | (clashes <= -ALL_ALONG)
    good = (clashes <= 0) & (slots <= 0) & apart & (clashes + slots < 0)
    return np.where(good, _FAULT * (clashes + slots / 2 + contacts / 4), np.inf)


def support_of(cage: Cage, bar: Rod, end: int) -> int | None:
    """The span in whose support this end lies."""
    sign, x = OUTWARDS[end], bar.ends[end].x
    for index, span in enumerate(cage.demands.line.spans):
        support = span.ends[end]
        inside = sign * support.face - (0.0 if support.anchors else _TIP)
        if bar.ends[end].kind != "lap" and inside < sign * x <= sign * support.back:
            return index
    return None


def spans_of(cage: Cage, bar: Rod) -> list[int]:
    spans = cage.demands.line.spans
    return [i for i, span in enumerate(spans) if bar.overlaps(*span.faces)] or [0]


def width_for(cage: Cage, bar: Rod, spans: Sequence[int]) -> Band:
    """Where its centre may lie, inside the stirrups."""
    inset = cage.anchorage.stirrup + bar.db / 2
    sides = [
        (span.y - span.b / 2 + span.cover + inset, span.y + span.b / 2 - span.cover - inset)
        for span in (cage.demands.line.spans[i] for i in spans)
    ]
    low, high = max(a for a, _ in sides), min(b for _, b in sides)
    return (min(low, bar.ys[0]) - 1e-6, max(high, bar.ys[0]) + 1e-6)


def lane_of(cage: Cage, crowd: Crowd, bar: Rod, index: int, end: int) -> Lane:
    x, y = bar.ends[end].x - OUTWARDS[end] * _TIP / 2, bar.ys[0]
    apart = (
        abs(other.ys[0] - y)
        for other in crowd.bars
        if abs(other.z - bar.z) < bar.db and other.role == bar.role and other.overlaps(x, x)
    )
    spacing = by_span(cage.layouts, index)[bar.face].lane_spacing
    if bar.role == "extra":
        spacing /= 2
    y += OUTWARDS[end] * bar.splay / 2
    return Lane(bar.face, bar.db, y, bar.z, min([spacing, *(s for s in apart if s > bar.db)]))


def with_end(bar: Rod, end: int, new: End) -> Rod:
    return replace(bar, ends=(new, bar.ends[END]) if end == START else (bar.ends[START], new))


def _shapes(cage: Cage, crowd: Crowd, bar: Rod, index: int, end: int) -> Iterator[End]:
    """Its own end, then the others that fit the depth, at the same place."""
    anchorage, own, span = cage.anchorage, bar.ends[end], cage.demands.line.spans[index]
    yield own
    if bar.role == "side" or own.kind == "cut":
        return
    lane = lane_of(cage, crowd, bar, index, end)
    ldh = own.full if own.angle else anchorage.hook_length(index, end, bar.db, lane.y, lane.spacing)
    for angle in anchorage.fitting_hooks(index, lane):
        if angle != own.angle:
            yield anchorage.end_at(index, end, lane, own.x, ldh, angle)
    if own.angle and span.ductility != "special":
        yield anchorage.end_at(index, end, lane, own.x, anchorage.lengths(bar.db, bar.z)[0], 0)


def end_moves(
    cage: Cage, crowd: Crowd, numbers: Sequence[int], end: int, lean: bool
) -> Iterator[Move]:
    """The best place for each shape of end, for equal bars that stay equal."""
    bar, sign = crowd.bars[numbers[0]], OUTWARDS[end]
    index = support_of(cage, bar, end)
    own = bar.ends[end]
    troubles = [
        each
        for number in numbers
        for each in crowd.trouble.get(number, ())
        if each.low - _TIP < own.x < each.high + _TIP
    ]
    if index is None or not troubles:
        return
    span, lean = cage.demands.line.spans[index], lean and any(each.at_hook for each in troubles)
    embedded = sign * (own.x - cage.demands.x[cage.demands.at_end(index, end)])
    backs = _SET_BACKS[min(sign * (own.x - cage.anchorage.limit(index, end)), 0.0) <= _SET_BACKS]
    furthest = embedded - min(embedded, flexure.SUPPORT_EMBEDMENT if bar.role != "side" else 0.0)
    if span.ductility == "special":
        furthest = min(furthest, _SPECIAL_SET_BACK)
    elif bar.role != "side":
        furthest = min(furthest, _MAIN_SET_BACK)
    every = backs[backs <= furthest]
    if not len(every):
        return
    bars = [crowd.bars[number] for number in numbers]
    moving = [each.x for each in bar.ends if each is own or (lean and each.angle)]
    near = crowd.round(moving, max(every[-1], _MAIN_SET_BACK) + _TIP)
    before = sum(near.faults(path_of(each)[None], bar.db, numbers) for each in bars)
    had = own.developed(np.array([embedded]))[0]
    low, high = width_for(cage, bar, spans_of(cage, bar))
    cleared = 0.0  # the cost of the cheapest move that mends everything, once there is one
    for shape in _shapes(cage, crowd, bar, index, end):
        backs = every
        if not shape.angle:
            backs = every[sign * (own.x - cage.anchorage.cut_limit(index, end, bar.db)) <= every]
            if not len(backs):
                continue
        lost = np.maximum(had - shape.developed(embedded - backs), 0.0)
        costs = (
            np.abs(backs)
            + _ODD_LENGTH * (backs % _ROUND > 0)
            + _LOST_ANCHORAGE * lost
            + _NEW_HOOK * (shape is not own)
        )
        for roll in _ROLLS if lean and shape.angle else (bar.roll,):
            if cleared and _LEANING * abs(roll) >= cleared:
                break
            shaped = replace(with_end(bar, end, shape), roll=roll)
            path = path_of(shaped)
            if roll and not low <= path[:, 1].min() <= path[:, 1].max() <= high:
                continue
            corners = 1 + shape.angle // 90
            paths = np.repeat(path[None], len(backs), 0)
            paths[:, slice(corners) if end == START else slice(-corners, None), 0] -= (
                sign * backs[:, None]
            )
            faults = sum(
                near.faults(paths + np.array([0.0, each.ys[0] - bar.ys[0], 0.0]), bar.db, numbers)
                for each in bars
            )
            total = gain(np.asarray(faults - before)) + costs + _LEANING * abs(roll)
            for at in {int(total.argmin()), int((total + 1e6 * (lost > 0)).argmin())}:
                if np.isfinite(total[at]):
                    if not (lost[at] or np.asarray(faults)[:2, at].any()):
                        cleared = min(cleared or np.inf, costs[at] + _LEANING * abs(roll) + 1e-6)
                    moved = with_end(shaped, end, replace(shape, x=own.x - sign * float(backs[at])))
                    changes = {n: replace(moved, ys=crowd.bars[n].ys) for n in numbers}
                    yield Move(float(total[at]), changes, not lost[at])

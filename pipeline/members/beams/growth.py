"""Sizes that would pass, found by designing the line again under scaled forces."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import inf

from pipeline.members.beams.demands import Demands, Loading
from pipeline.members.beams.layout import by_span, inner_width
from pipeline.members.beams.model import END, OUTWARDS, START, Line, Span
from pipeline.members.beams.rods import rounded_up
from pipeline.members.beams.sizes import LEAST_DROP, RIB_STEP, STEP, Size, next_size
from pipeline.members.beams.supports import ABOUT_SUPPORTS, lacking_length
from pipeline.members.beams.verdict import Verdict, design_line
from schemas.check import Check

_WORTH_SAVING = 1.1
_STUBBY = 4.0  # clear span over depth
_MOST_SUPPORT_GROWTH = 400.0
_TOGETHER = 1.5  # spans of one size grow together, up to this many times their depth
# Forces rise with this power of the stiffness, up to this factor; more so in an earthquake frame.
_STIFFNESS_DRAW = ((0.06, 1.15), (0.15, 1.25))
_MARGIN = 1.06  # for what other members' growth will add
_DEAD_FACTOR = 1.2
_STEPS = 6
_SQUEEZED = 0.7  # of the width inside the stirrups
_SQUEEZED_STEP = 100.0
_WORTH_MENDING = 1.15  # a trial further from passing is not reinforced again
_NOT_ABOUT_SIZE = (*ABOUT_SUPPORTS, "lap clear")

Place = tuple[int, int]  # span and end


@dataclass(frozen=True, slots=True)
class Freedom:
    """What may change."""

    sizes: tuple[Size | None, ...]  # None for a span of fixed size
    supports: frozenset[Place]


@dataclass(frozen=True, slots=True)
class Growth:
    sizes: Mapping[int, Size] = field(default_factory=dict)
    supports: Mapping[Place, float] = field(default_factory=dict)  # length to add


def _resized(span: Span, size: Size | None, added: Sequence[float]) -> Span:
    b, h = (size.b, size.h) if size else (span.b, span.h)
    ends = [
        replace(
            support,
            back=support.back + OUTWARDS[end] * added[end],
            stiffness=support.stiffness * (1 + added[end] / max(support.length, 1.0)) ** 3,
            sides=(min(support.sides[0], span.y - b / 2), max(support.sides[1], span.y + b / 2)),
        )
        for end, support in enumerate(span.ends)
    ]
    return replace(
        span, b=b, h=h, bf=max(span.bf, b) * (span.bf > 0), ends=(ends[START], ends[END])
    )


def _trial(first: Verdict, growth: Growth) -> Verdict:
    demands, spans, factors = first.cage.demands, [], []
    for index, (span, part) in enumerate(zip(demands.line.spans, demands.parts, strict=True)):
        added = [growth.supports.get((index, end), 0.0) for end in (START, END)]
        spans.append(new := _resized(span, growth.sizes.get(index), added))
        weight = _DEAD_FACTOR * demands.line.rules.unit_weight * (new.b * new.h - span.b * span.h)
        shear = max(weight, 0.0) * span.clear / (1 if span.cantilever else 2)
        factor = 1 + shear / max(float(demands.shear[part].max()), shear, 1.0)
        if not span.cantilever:
            stiffer = max(new.b * new.h**3 / (span.b * span.h**3), 1.0)
            power, most = _STIFFNESS_DRAW[span.lateral]
            factor *= min(stiffer**power, most)
        factors.append(round(factor * (_MARGIN if index in growth.sizes else 1.0), 3))
    line = Line(demands.line.rules, tuple(spans))
    return design_line(line, replace(demands.loading, factors=tuple(factors)), _WORTH_MENDING)


def _deepest(demands: Demands, index: int) -> float:
    """A short span made deeper only draws more of a frame's moment, so it widens instead."""
    span = demands.line.spans[index]
    if demands.line.rules.rib or any(not load.hung_depth for load in demands.loading.loads[index]):
        return inf
    return max(span.h, span.clear / _STUBBY * (2 if span.cantilever else 1) // STEP * STEP)


def _is_squeezed(verdict: Verdict, index: int, failures: Sequence[Check]) -> bool:
    """Whether it lacks steel only because the columns' bars leave its own so little width."""
    span, stirrups = verdict.cage.demands.line.spans[index], verdict.cage.stirrups[index]
    lanes = by_span(verdict.cage.layouts, index).values()
    used = min(each.lanes[-1] - each.lanes[0] + each.gauge for each in lanes)
    bending = all(check.name.startswith(("hogging", "sagging")) for check in failures)
    return bending and used < _SQUEEZED * inner_width(span, stirrups.db)


def _wishes(
    verdict: Verdict, freedom: Freedom, growth: Growth
) -> tuple[dict[int, Size], dict[Place, float]]:
    """The next size of each failing span, and the length added to each support."""
    line, sizes, supports = verdict.cage.demands.line, {}, dict(growth.supports)
    for index, checks in enumerate(verdict.checks):
        own, cramped = [], False
        for check in (check for check in checks if not check.passes):
            end, length = lacking_length(verdict, index, check) or (-1, 0.0)
            total = growth.supports.get((index, end), 0.0) + rounded_up(length)
            if (index, end) in freedom.supports and total <= _MOST_SUPPORT_GROWTH:
                supports[index, end], cramped = max(supports.get((index, end), 0.0), total), True
            elif not check.name.startswith(_NOT_ABOUT_SIZE):
                own.append(check)
        # Short anchorage spoils other checks too, so the support is mended first.
        own = [check for check in own if not cramped]
        if own and (size := growth.sizes.get(index) or freedom.sizes[index]):
            deepest = _deepest(verdict.cage.demands, index)
            sizes[index] = next_size(line.spans[index], size, own, line.rules.rib, deepest)
            if index not in growth.sizes and _is_squeezed(verdict, index, own):
                sizes[index] = replace(size, b=size.b + _SQUEEZED_STEP)
    return sizes, supports


def _step(verdict: Verdict, freedom: Freedom, growth: Growth, sound: Set[int]) -> Growth:
    """Equal spans grow together, but a `sound` one does not follow a drop or a leap."""
    demands, (wanted, supports) = verdict.cage.demands, _wishes(verdict, freedom, growth)
    before = [growth.sizes.get(index, given) for index, given in enumerate(freedom.sizes)]
    sizes = dict(growth.sizes)
    for index, size in sorted(wanted.items(), key=lambda item: item[1].b * item[1].h ** 2):
        for other, given in enumerate(freedom.sizes):
            if not given or before[other] != before[index]:
                continue
            backs = abs(other - index) == 1 and demands.line.spans[index].cantilever
            leap = size.hidden != given.hidden or size.h > _TOGETHER * given.h
            if other == index or backs:
                sizes[other] = size
            elif leap and other in sound and other not in wanted:
                sizes[other] = given
            elif size.h <= _deepest(demands, other) or size.h <= given.h + LEAST_DROP:
                theirs = wanted.get(other, size)
                sizes[other] = (
                    replace(size, b=max(size.b, theirs.b)) if theirs.hidden == size.hidden else size
                )
    return Growth({i: size for i, size in sizes.items() if size != freedom.sizes[i]}, supports)


def _halfway(failing: Growth, passing: Growth, freedom: Freedom, step: float) -> Growth:
    sizes = dict(passing.sizes)
    for index, size in passing.sizes.items():
        before = failing.sizes.get(index) or freedom.sizes[index]
        if before and before.hidden == size.hidden and before.b <= size.b:
            b, h = (
                rounded_up((u + v) / 2, step) for u, v in ((before.b, size.b), (before.h, size.h))
            )
            sizes[index] = Size(min(b, size.b), min(h, size.h), size.hidden)
    supports = {
        place: rounded_up((added + failing.supports.get(place, 0.0)) / 2)
        for place, added in passing.supports.items()
    }
    return Growth(sizes, supports)


def _worth_halving(passing: Growth, smaller: Growth) -> bool:
    """Another trial costs time, so it must stand to save a tenth of a section."""
    return passing.supports != smaller.supports or any(
        size.b * size.h > _WORTH_SAVING * smaller.sizes[i].b * smaller.sizes[i].h
        for i, size in passing.sizes.items()
    )


def _failing(verdict: Verdict, but: tuple[str, ...] = ()) -> set[int]:
    return {
        index
        for index, checks in enumerate(verdict.checks)
        if any(not check.passes and not check.name.startswith(but) for check in checks)
    }


@lru_cache(maxsize=512)
def growth_for(line: Line, loading: Loading, freedom: Freedom) -> tuple[Growth, frozenset[int]]:
    """What to enlarge, and the spans that would fail even then."""

    def failed(verdict: Verdict) -> tuple[int, int]:
        return len(_failing(verdict, _NOT_ABOUT_SIZE)), len(_failing(verdict))

    first = verdict = kept = design_line(line, loading)
    growth = best = before_best = Growth()
    sound = set(range(len(line.spans))) - _failing(first)
    for _ in range(_STEPS):
        following = _step(verdict, freedom, growth, sound)
        if following == growth:
            break
        verdict = _trial(first, following)
        if failed(verdict) < failed(kept):
            before_best, best, kept = growth, following, verdict
        growth = following
    smaller = _halfway(before_best, best, freedom, RIB_STEP if line.rules.rib else STEP)
    if _worth_halving(best, smaller) and failed(_trial(first, smaller)) <= failed(kept):
        best = smaller
    # A span that fails at any size is left as it is, and not made heavy for nothing.
    hopeless = _failing(kept, _NOT_ABOUT_SIZE)
    sizes = {index: size for index, size in best.sizes.items() if index not in hopeless}
    return Growth(sizes, best.supports), frozenset(_failing(kept))

"""Sizes that would pass, found by designing the line again under scaled forces."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import cbrt, inf, sqrt

from pipeline.members.beams.cage import Cage
from pipeline.members.beams.deflection import turning_support
from pipeline.members.beams.demands import Loading
from pipeline.members.beams.layout import by_span
from pipeline.members.beams.model import END, END_NAMES, KNM, OUTWARDS, START, Line, Span
from pipeline.members.beams.rods import rounded_up
from pipeline.members.beams.verdict import Verdict, design_line
from schemas.check import Check

MAX_HIDDEN_WIDTH = 1200.0
LARGEST = (1200.0, 2000.0)  # width and depth of a beam
LARGEST_RIB = (250.0, 600.0)
_USUAL_DEPTH = 900.0
_SLIMMEST = (3.0, 2.0)  # depth over width, up to that depth and beyond it
_STEP, _RIB_STEP = 50.0, 10.0
_HOPEFUL = 1.15  # estimates from a section that fails run about this much too large
_DROPPED_WIDTH = 400.0
_LEAST_DROP = 150.0
_DROPPED_SPAN_OVER_DEPTH = 14.0
_ECONOMIC_MOMENT = 0.17  # Mu / (f'c b d²), at about 1.4% of steel
_MOST_SUPPORT_GROWTH = 400.0
_TOGETHER = 1.5  # spans of one size grow together, up to this many times their depth
_STIFFNESS_DRAW = (0.06, 1.15)  # forces rise with this power of the stiffness, up to this factor
_MARGIN = 1.06  # for what other members' growth will add
_DEAD_FACTOR = 1.2
_STEPS = 9
_ABOUT_SUPPORTS = ("anchorage", "joint depth")
_ABOUT_WIDTH = (
    "clear spacing",
    "width for",
    "width of",
    "lateral",
    "bar spacing",
    "deep beam: node",
)
_ABOUT_SECTION = (
    "punching",
    "torsion",
    "section for",
    "shear",
    "hanger",
    "deep beam: strut",
    "longitudinal",
)
_NOT_ABOUT_SIZE = (*_ABOUT_SUPPORTS, "lap clear")
_TOO_WIDE = "width beyond"

Place = tuple[int, int]  # span and end


@dataclass(frozen=True, slots=True)
class Size:
    b: float
    h: float
    hidden: bool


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
            factor *= min(stiffer ** _STIFFNESS_DRAW[0], _STIFFNESS_DRAW[1])
        factors.append(round(factor * (_MARGIN if index in growth.sizes else 1.0), 3))
    line = Line(demands.line.rules, tuple(spans))
    return design_line(line, replace(demands.loading, factors=tuple(factors)))


def _short_of_hooks(cage: Cage, index: int, x: float) -> tuple[int, float] | None:
    """The end beside a station, if the largest bars stop there with no room for their hooks."""
    span, anchorage = cage.demands.line.spans[index], cage.anchorage
    end = START if x - span.faces[START] < span.faces[END] - x else END
    lacking = [
        anchorage.hook_length(index, end, each.gauge, y, 0.0)
        + each.gauge
        - anchorage.room(index, end)
        for each in by_span(cage.layouts, index).values()
        for y in each.lanes
        if index == (each.spans[0], each.spans[-1])[end]
    ]
    beside = span.ends[end].anchors and abs(x - span.faces[end]) < span.h / 2
    return (end, max(lacking)) if beside and max(lacking, default=0.0) > 0 else None


def lacking_length(verdict: Verdict, index: int, check: Check) -> tuple[int, float] | None:
    """The end whose support is too short for this failure, and a length to add to it."""
    cage, found = verdict.cage, None
    if "deflection" in check.name and (root := turning_support(cage, index)) is not None:
        found = (root, inf)
    elif check.name.startswith(_ABOUT_SUPPORTS):
        found = (END_NAMES.index(check.name.split()[-1]), check.demand - check.capacity)
    elif check.name != "shear" and "x" in check.inputs:
        found = _short_of_hooks(
            cage, index, check.inputs["x"] + cage.demands.line.spans[index].start
        )
    # Smaller bars will be chosen as soon as they fit, so each step is a short one.
    return found and (found[0], min(found[1], 2 * _STEP))


@dataclass(frozen=True, slots=True)
class _Shortfall:
    """Factors that a section lacks on b h, b h² and b h³."""

    area: float
    modulus: float
    stiffness: float


def _shortfall(span: Span, checks: Sequence[Check]) -> _Shortfall:
    area, modulus, stiffness = 1.0, 1.0, 1.0
    for check in checks:
        ratio = min(check.utilisation, 8.0 if check.capacity else 1.3)
        if "deflection" in check.name:
            stiffness = max(stiffness, ratio)
        elif check.name.startswith(_ABOUT_SECTION):
            area = max(area, min(ratio, 2.0))
        elif check.name.startswith(("hogging", "sagging")) and check.combination:
            economic = _ECONOMIC_MOMENT * span.fc * span.b * (span.h - span.cover - 30) ** 2
            modulus = max(modulus, min(ratio, 1.3), check.demand * KNM / max(economic, 1.0))
        elif not check.name.startswith((*_ABOUT_WIDTH, _TOO_WIDE)):
            modulus = max(modulus, min(ratio, 1.3))
    return _Shortfall(area, modulus, stiffness)


def _hidden_size(span: Span, size: Size, short: _Shortfall, widest: float) -> Size:
    """Wider while that serves; then dropped, narrower and deeper."""
    b, h = size.b, size.h
    wider = rounded_up(b * max(short.area, short.modulus, short.stiffness, 1.05))
    # Width adds nothing where a narrow column limits the shear.
    pinched = short.area > 1 and any(max(span.overhangs(end)) > h / 2 for end in (START, END))
    if not pinched and b < MAX_HIDDEN_WIDTH and wider <= min(_HOPEFUL * MAX_HIDDEN_WIDTH, widest):
        return Size(min(wider, MAX_HIDDEN_WIDTH), h, True)
    narrower = min(b, _DROPPED_WIDTH, widest // _STEP * _STEP)
    depth = h * max(sqrt(b / narrower * short.modulus), cbrt(b / narrower * short.stiffness))
    depth = max(depth / _HOPEFUL, h + _LEAST_DROP, span.clear / _DROPPED_SPAN_OVER_DEPTH)
    return Size(narrower, rounded_up(depth), False)


def _next_size(span: Span, size: Size, checks: Sequence[Check], rib: bool) -> Size:
    short = _shortfall(span, checks)
    widest = min((c.capacity for c in checks if c.name.startswith(_TOO_WIDE)), default=LARGEST[0])
    if size.hidden:
        return _hidden_size(span, size, short, widest)
    b, h, step = size.b, size.h, _RIB_STEP if rib else _STEP
    if widest < b:
        return Size(widest // step * step, rounded_up(h * sqrt(b / widest)), False)
    if any(check.name.startswith(_ABOUT_WIDTH) for check in checks):
        b = max([b + step, *(check.demand for check in checks if check.name.startswith("width"))])
    b *= 1.0 if rib else sqrt(short.area)
    gain = b / size.b
    h *= max(short.area / gain, sqrt(short.modulus / gain), cbrt(short.stiffness / gain), 1.0)
    slimmest = _SLIMMEST[h > _USUAL_DEPTH]
    if not rib and h > max(slimmest * b, size.h) and size.h <= _SLIMMEST[0] * b:
        # Share the growth, so that the section keeps sensible proportions.
        wider = (h / (slimmest * b)) ** (2 / 3)
        b, h = b * wider, max(h / sqrt(wider), size.h)
    b, h = (
        max(min(rounded_up(new, step), most), old) if new > old + 1e-6 else old
        for new, old, most in zip(
            (b, h), (size.b, size.h), LARGEST_RIB if rib else LARGEST, strict=True
        )
    )
    return Size(b, h, False)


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
        own = [check for check in own if not cramped or "deflection" in check.name]
        if own and (size := growth.sizes.get(index) or freedom.sizes[index]):
            sizes[index] = _next_size(line.spans[index], size, own, line.rules.rib)
    return sizes, supports


def _step(verdict: Verdict, freedom: Freedom, growth: Growth, sound: Set[int]) -> Growth:
    """Equal spans grow together, but a `sound` one does not follow a drop or a leap."""
    wanted, supports = _wishes(verdict, freedom, growth)
    before = [growth.sizes.get(index, given) for index, given in enumerate(freedom.sizes)]
    sizes = dict(growth.sizes)
    for index, size in sorted(wanted.items(), key=lambda item: item[1].b * item[1].h ** 2):
        for other, given in enumerate(freedom.sizes):
            if given and before[other] == before[index]:
                leap = size.hidden != given.hidden or size.h > _TOGETHER * given.h
                sizes[other] = given if leap and other in sound and other not in wanted else size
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
    smaller = _halfway(before_best, best, freedom, _RIB_STEP if line.rules.rib else _STEP)
    if smaller != best and failed(_trial(first, smaller)) <= failed(kept):
        best = smaller
    # A span that fails at any size is left as it is, and not made heavy for nothing.
    hopeless = _failing(kept, _NOT_ABOUT_SIZE)
    sizes = {index: size for index, size in best.sizes.items() if index not in hopeless}
    return Growth(sizes, best.supports), frozenset(_failing(kept))

"""Sizes that would pass, found by designing the line again under scaled forces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import sqrt

from pipeline.members.beams.deflection import turning_support
from pipeline.members.beams.demands import Loading
from pipeline.members.beams.layout import by_span
from pipeline.members.beams.model import END, END_NAMES, KNM, OUTWARDS, START, TOP, Line, Span
from pipeline.members.beams.rods import rounded_up
from pipeline.members.beams.verdict import Verdict, design_line
from schemas.check import Check

MAX_HIDDEN_WIDTH = 1200.0
LARGEST = (1200.0, 2000.0)  # width and depth of a beam
LARGEST_RIB = (250.0, 600.0)
_USUAL_DEPTH = 900.0  # beyond this, a beam widens to half its depth before it deepens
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
_ABOUT_SECTION = ("torsion", "section for", "shear", "hanger", "deep beam: strut", "longitudinal")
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


def lacking_length(verdict: Verdict, index: int, check: Check) -> tuple[int, float] | None:
    """The end whose support is too short for this failure, and by about how much."""
    cage = verdict.cage
    span = cage.demands.line.spans[index]
    if "deflection" in check.name and (root := turning_support(cage, index)) is not None:
        return root, 100.0
    end = next((e for e in (START, END) if check.name.endswith(END_NAMES[e])), None)
    if end is None:
        return None
    if check.name.startswith(_ABOUT_SUPPORTS):
        return end, check.demand - check.capacity
    if check.name.startswith(("hogging", "sagging")) and span.ends[end].anchors:
        layout = by_span(cage.layouts, index)[TOP]
        stops = index == (layout.spans[0], layout.spans[-1])[end]
        db, y = layout.gauge, layout.lanes[0]
        lacking = (
            cage.anchorage.hook_length(index, end, db, y, 0.0)
            + db
            - cage.anchorage.room(index, end)
        )
        if stops and lacking > 0 and abs(check.inputs["x"] + span.start - span.faces[end]) < span.h:
            return end, min(lacking, 100.0)
    return None


def _shortfalls(span: Span, checks: Sequence[Check]) -> tuple[float, float, float]:
    """By how much the area, the moment of area (b h²) and the stiffness fall short."""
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
    return area, modulus, stiffness


def _next_size(span: Span, size: Size, checks: Sequence[Check], rib: bool) -> Size:
    area, modulus, stiffness = _shortfalls(span, checks)
    narrow = [c.utilisation for c in checks if c.name.startswith(_ABOUT_WIDTH)]
    widest = min((c.capacity for c in checks if c.name.startswith(_TOO_WIDE)), default=LARGEST[0])
    b, h, step = size.b, size.h, 10.0 if rib else 50.0
    if size.hidden:
        wider = rounded_up(b * max(area, modulus, stiffness, 1.05))
        if b < MAX_HIDDEN_WIDTH and wider <= min(1.15 * MAX_HIDDEN_WIDTH, widest):
            return Size(min(wider, MAX_HIDDEN_WIDTH), h, True)
        b = min(b, _DROPPED_WIDTH, widest // step * step)
        lost = size.b / b
        depth = h * max(sqrt(lost * modulus) * 0.85, (lost * stiffness) ** (1 / 3) * 0.9)
        return Size(
            b, rounded_up(max(depth, h + _LEAST_DROP, span.clear / _DROPPED_SPAN_OVER_DEPTH)), False
        )
    if widest < b:
        return Size(widest // step * step, rounded_up(h * sqrt(b / widest)), False)
    if narrow:
        b = max(
            b + step,
            max(c.demand for c in checks if c.name.startswith("width"))
            if any(c.name.startswith("width") for c in checks)
            else 0,
        )
    if area > 1 and not rib:
        b *= sqrt(area)
    deeper = max(area * size.b / b, sqrt(modulus * size.b / b), (stiffness * size.b / b) ** 0.4)
    slimmest = 2.0 if h * deeper > _USUAL_DEPTH else 3.0
    if not rib and deeper > 1 and h * deeper > slimmest * b and h <= slimmest * b:
        # Share the growth, so that the section keeps sensible proportions.
        wider = (h * deeper / (slimmest * b)) ** (2 / 3)
        b, deeper = b * wider, deeper / sqrt(wider)
    largest = LARGEST_RIB if rib else LARGEST
    b, h = (
        rounded_up(new, step) if new > old + 1e-6 else old
        for new, old in ((b, size.b), (h * deeper, h))
    )
    return Size(max(min(b, largest[0]), size.b), max(min(h, largest[1]), size.h), False)


def _step(verdict: Verdict, freedom: Freedom, growth: Growth) -> Growth:
    line = verdict.cage.demands.line
    sizes, supports = dict(growth.sizes), dict(growth.supports)
    wanted: dict[int, Size] = {}
    for index, checks in enumerate(verdict.checks):
        own, cramped = [], False
        for check in (check for check in checks if not check.passes):
            end, length = lacking_length(verdict, index, check) or (-1, 0.0)
            total = growth.supports.get((index, end), 0.0) + rounded_up(length)
            if (index, end) in freedom.supports and total <= _MOST_SUPPORT_GROWTH:
                supports[index, end], cramped = max(supports.get((index, end), 0.0), total), True
            elif not check.name.startswith((*_ABOUT_SUPPORTS, "lap clear")):
                own.append(check)
        # Short anchorage spoils other checks too, so the support is mended first.
        own = [check for check in own if not cramped or "deflection" in check.name]
        if own and (size := sizes.get(index) or freedom.sizes[index]):
            wanted[index] = _next_size(line.spans[index], size, own, line.rules.rib)
    for index, size in sorted(wanted.items(), key=lambda item: item[1].b * item[1].h ** 2):
        before, given = growth.sizes.get(index) or freedom.sizes[index], freedom.sizes[index]
        assert given
        alone = size.hidden != given.hidden or size.h > _TOGETHER * given.h
        for other, theirs in enumerate(freedom.sizes):
            alike = theirs and (growth.sizes.get(other) or theirs) == before
            if other == index or (alike and (not alone or other in wanted)):
                sizes[other] = size
    return Growth({i: size for i, size in sizes.items() if size != freedom.sizes[i]}, supports)


@lru_cache(maxsize=512)
def growth_for(line: Line, loading: Loading, freedom: Freedom) -> tuple[Growth, tuple[bool, ...]]:
    """What to enlarge, and whether each span would then pass."""
    first = verdict = design_line(line, loading)
    best, growth = (Growth(), first), Growth()
    for _ in range(_STEPS):
        following = _step(verdict, freedom, growth)
        if following == growth:
            break
        growth, verdict = following, _trial(first, following)
        if _failed(verdict) < _failed(best[1]):
            best = (growth, verdict)
    return best[0], tuple(all(check.passes for check in checks) for checks in best[1].checks)


def _failed(verdict: Verdict) -> tuple[int, int]:
    """Spans that fail in themselves, then failures of any kind."""
    spans = sum(
        any(not check.passes and not check.name.startswith(_ABOUT_SUPPORTS) for check in checks)
        for checks in verdict.checks
    )
    return spans, len(verdict.failures)

"""The next size to try for a span, from the checks that it fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cbrt, inf, sqrt

from pipeline.members.beams.model import END, KNM, START, Span
from pipeline.members.beams.rods import rounded_up
from schemas.check import Check

MAX_HIDDEN_WIDTH = 1200.0
LARGEST = (1200.0, 2000.0)  # width and depth of a beam
LARGEST_RIB = (250.0, 600.0)
_USUAL_DEPTH = 900.0
_SLIMMEST = (3.0, 2.0)  # depth over width, up to that depth and beyond it
STEP, RIB_STEP = 50.0, 10.0
_HOPEFUL = 1.15  # estimates from a section that fails run about this much too large
_DROPPED_WIDTH = 400.0
LEAST_DROP = 150.0
_DROPPED_SPAN_OVER_DEPTH = 14.0
_ECONOMIC_MOMENT = 0.17  # Mu / (f'c b d²), at about 1.4% of steel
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
_ABOUT_DEPTH = ("hoop spacing", "stirrup spacing")
_TOO_WIDE = "width beyond"


@dataclass(frozen=True, slots=True)
class Size:
    b: float
    h: float
    hidden: bool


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
        elif check.name in _ABOUT_DEPTH:
            modulus = max(modulus, ratio**2)  # the limit follows d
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
    narrower = min(b, _DROPPED_WIDTH, widest // STEP * STEP)
    depth = h * max(sqrt(b / narrower * short.modulus), cbrt(b / narrower * short.stiffness))
    depth = max(depth / _HOPEFUL, h + LEAST_DROP, span.clear / _DROPPED_SPAN_OVER_DEPTH)
    return Size(narrower, rounded_up(depth), False)


def next_size(span: Span, size: Size, checks: Sequence[Check], rib: bool, deepest: float) -> Size:
    short = _shortfall(span, checks)
    widest = min((c.capacity for c in checks if c.name.startswith(_TOO_WIDE)), default=LARGEST[0])
    if size.hidden:
        if any(check.name in _ABOUT_DEPTH for check in checks):
            widest = min(widest, size.b)
        return _hidden_size(span, size, short, widest)
    b, h, step = size.b, size.h, RIB_STEP if rib else STEP
    if widest < b:
        return Size(widest // step * step, rounded_up(h * sqrt(b / widest)), False)
    if any(check.name.startswith(_ABOUT_WIDTH) for check in checks):
        b = max([b + step, *(check.demand for check in checks if check.name.startswith("width"))])
    # Capacity shear follows a beam's own strength, and depth draws more moment, so it widens.
    b *= 1.0 if rib else short.area if span.ductility == "special" else sqrt(short.area)
    gain = b / size.b
    h *= max(short.area / gain, sqrt(short.modulus / gain), cbrt(short.stiffness / gain), 1.0)
    deepest = max(deepest, size.h * cbrt(short.stiffness))
    if h > deepest:
        b, h = (
            b
            * max(
                short.area * size.h / deepest / gain,
                short.modulus * (size.h / deepest) ** 2 / gain,
                1.0,
            ),
            deepest,
        )
    # Width beyond the spread from its columns carries no shear to them.
    useful = max(min((end.width + h for end in span.ends if end.width), default=inf), size.b)
    if any(check.name.startswith("punching") for check in checks):
        useful = size.b
    if b > useful:
        b, h = useful, h * b / useful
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

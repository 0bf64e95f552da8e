"""Cross-sections of beams and ribs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from adapters.drawings.kit.details import fitted
from adapters.drawings.kit.items import Box
from adapters.drawings.kit.lettering import text_width
from adapters.drawings.kit.style import SMALL, Layer
from adapters.drawings.kit.symbols import caption
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import mention
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike, clusters
from adapters.drawings.parts.steel import Projected, Seen, draw_seen, seen_of
from adapters.drawings.sheets.run_zones import TOGETHER_M
from schemas.bars import Bar
from schemas.geometry import Point
from schemas.members import Beam

_FROM_FACE_M, _FLANGE_M = 0.45, 0.15
_STIRRUP_REACH_M = 0.45
_NEAR_MIDDLE = (0.5, 0.4, 0.6, 0.33, 0.67)
_TIER_MM = 4.4
_SHORT_SPAN_M = 2.0


@dataclass(frozen=True, slots=True)
class Station:
    """Places along a run where the section is the same."""

    name: str
    span: Beam
    places: tuple[float, ...]
    window: Box
    seen: Sequence[Seen]


def stations_of(
    cut: Cut,
    spans: Sequence[Beam],
    faces: Sequence[tuple[float, float]],
    bars: Sequence[Projected],
    first: int,
) -> list[Station]:
    """Each span near its middle, and the support with most top steel; a rib has one section."""
    reaches = [(float(paths[..., 0].min()), float(paths[..., 0].max())) for _, paths in bars]

    def top_steel(pair: tuple[Beam, float]) -> int:
        crossing = (bar for (bar, _), (a, b) in zip(bars, reaches, strict=True) if a < pair[1] < b)
        return sum(bar.count * bar.diameter_mm**2 for bar in crossing if bar.role == "top")

    wanted, supports = [], []
    for i, (span, (start, end)) in enumerate(zip(spans, faces, strict=True)):
        if span.bearings[0] is None or span.bearings[1] is None:
            near = min(_FROM_FACE_M, (end - start) / 2)
            wanted.append((span, start + near if span.bearings[0] else end - near))
            continue
        # Clear of the top bars' laps, and of the cross rib in the middle of a rib.
        shares = _NEAR_MIDDLE[span.role == "rib" :]
        wanted.append(min(((span, start + (end - start) * s) for s in shares), key=top_steel))
        if end - start > _SHORT_SPAN_M and i < len(spans) - 1:
            supports.append((span, end - _FROM_FACE_M))
    wanted += [max(group, key=top_steel) for group in alike(supports, lambda pair: pair[0].size)]
    if spans[0].role == "rib":
        wanted = [max(wanted, key=lambda pair: pair[0].length)]
    found = []
    for span, at in sorted(wanted, key=lambda pair: pair[1]):
        near_by = [
            (bar, (paths[..., ::-1] - (0, 0, at)) * (-1, 1, 1))
            for (bar, paths), (a, b) in zip(bars, reaches, strict=True)
            if a - _STIRRUP_REACH_M < at < b + _STIRRUP_REACH_M
        ]
        found.append(_station(cut, span, at, near_by))
    groups = alike(
        found, lambda s: (s.span.size, *sorted((o.bar.mark, len(o.dots)) for o in s.seen))
    )
    return [
        replace(group[0], name=str(number), places=tuple(one.places[0] for one in group))
        for number, group in enumerate(groups, first)
    ]


def _station(cut: Cut, span: Beam, at: float, bars: Sequence[Projected]) -> Station:
    top = span.top
    if span.rise:
        top += span.rise * Cut(span.axis).station(cut.point(at)) / span.length
    half = span.width / 2 + _FLANGE_M / (2 if span.role == "rib" else 1)
    window = (-half, top - span.depth - 0.01, half, top + 0.01)
    # Two zones of stirrups may be within reach; the section shows the nearer.
    ties = [pair for pair in bars if pair[0].type == "tie"]
    zones = clusters(
        ties, lambda tie: tie[0].count, lambda tie: float(tie[1][..., 2].mean()), TOGETHER_M
    )
    nearest = min(zones, key=lambda zone: float(abs(zone[0][1][:, 1, 2]).min()), default=[])
    shown = [*nearest, *(pair for pair in bars if pair[0].type != "tie")]
    return Station("", span, (at,), window, seen_of(shown, window, _STIRRUP_REACH_M))


def cross_section(job: Job, cut: Cut, station: Station, mark: str) -> View:
    return fitted(
        lambda scale: _section(job, cut, station, mark, scale),
        10 if station.span.role == "rib" else 20,
        job.room,
    )


def _section(job: Job, cut: Cut, station: Station, mark: str, scale: int) -> View:
    view, span, window = View(scale), station.span, station.window
    half, low, high = span.width / 2, window[1] + 0.01, window[3] - 0.01
    draw_concrete(job, view, cut.across(station.places[0]), window, [span])
    draw_seen(view, station.seen)
    rows = alike(
        ((one.bar, dot) for one in station.seen for dot in one.dots),
        lambda pair: (pair[0].mark, _face(pair[1][1], low, high, pair[0])),
    )
    every = [dot for one in station.seen for dot in one.dots]
    tiers = {1: 0, -1: 0, 0: 0}
    for row in rows:
        bar, dots = row[0][0], sorted(dot for _, dot in row)
        face, words = _face(dots[0][1], low, high, bar), mention(bar, len(row))
        if face == 0:
            view.label(words, dots[-1], heading=(1.0, 0.6 if dots[-1][0] > 0 else -0.6))
            continue
        level = (high if face > 0 else low) + face * view.mm(2.0 + _TIER_MM * tiers[face])
        tiers[face] += 1
        slant = view.mm(1.2) if any(_hides(other, dots[0], face) for other in every) else 0.0
        view.strokes(Layer.DIMENSION, [(dot, (dot[0] + slant, level)) for dot in dots])
        end = half + view.mm(3)
        view.line(Layer.DIMENSION, [(dots[0][0] + slant, level), (end, level)])
        view.text(words, (end + view.mm(0.8), level))
    ties = alike((one.bar for one in station.seen if one.lines), lambda bar: bar.mark)
    for i, sets in enumerate(ties):
        words = mention(sets[0], len(sets) if len(sets) > 1 else 0)
        x = window[2] + view.mm(1)
        y = (low + high) / 2 + view.mm(_TIER_MM) * ((len(ties) - 1) / 2 - i)
        view.label(words, (x, y), (x + view.mm(text_width(words)), y), side=0)
    under = low - view.mm(2.0 + _TIER_MM * max(tiers[-1], 0.5))
    view.dimension((-half, low), (half, low), (0.0, under), (1.0, 0.0), side=-1)
    view.dimension((-half, low), (-half, high), (window[0] - view.mm(2), 0.0), (0.0, 1.0))
    return caption(view, f"{mark}: {station.name}-{station.name}", height=SMALL)


def _hides(other: Point, dot: Point, face: int) -> bool:
    """Whether a bar lies between another and the face that its leader goes to."""
    return abs(other[0] - dot[0]) < 0.01 and face * (other[1] - dot[1]) > 0.01


def _face(level: float, low: float, high: float, bar: Bar) -> int:
    return 0 if bar.role == "side" else 1 if level > (low + high) / 2 else -1

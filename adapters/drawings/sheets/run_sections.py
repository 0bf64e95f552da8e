"""Cross-sections of beams and ribs."""

from collections.abc import Sequence
from dataclasses import dataclass

from adapters.drawings.kit.items import Box
from adapters.drawings.kit.lettering import text_width
from adapters.drawings.kit.packing import fitted
from adapters.drawings.kit.style import SMALL, Layer
from adapters.drawings.kit.symbols import caption
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import mention
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike
from adapters.drawings.parts.steel import Seen, draw_seen, on_cut
from schemas.bars import Bar
from schemas.geometry import Point
from schemas.members import Beam

_FROM_FACE_M, _FLANGE_M = 0.45, 0.15
_STIRRUP_REACH_M = 0.45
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
    job: Job,
    cut: Cut,
    spans: Sequence[Beam],
    faces: Sequence[tuple[float, float]],
    bars: Sequence[Bar],
    first: int,
) -> list[Station]:
    """Mid-span and beside one support of each span; a rib has one of each."""
    wanted = []
    for i, (span, (start, end)) in enumerate(zip(spans, faces, strict=True)):
        if span.bearings[0] is None or span.bearings[1] is None:
            near = min(_FROM_FACE_M, (end - start) / 2)
            wanted.append((span, start + near if span.bearings[0] else end - near))
            continue
        wanted.append((span, (start + end) / 2))
        if end - start > _SHORT_SPAN_M and i < len(spans) - 1:
            wanted.append((span, end - _FROM_FACE_M))
    if spans[0].role == "rib":
        wanted = [max(wanted, key=lambda pair: pair[0].length)]
    found = []
    for span, at in wanted:
        top = span.top + span.rise * Cut(span.axis).station(cut.point(at)) / span.length
        half = span.width / 2 + _FLANGE_M
        window = (-half, top - span.depth - 0.01, half, top + 0.01)
        seen = on_cut(cut.across(at).local, bars, window, _STIRRUP_REACH_M)
        found.append(Station("", span, (at,), window, _nearest_stirrups(cut, at, seen)))
    groups = alike(
        found, lambda s: (s.span.size, *sorted((o.bar.mark, len(o.dots)) for o in s.seen))
    )
    return [
        Station(str(number), g[0].span, tuple(s.places[0] for s in g), g[0].window, g[0].seen)
        for number, g in enumerate(groups, first)
    ]


def _nearest_stirrups(cut: Cut, at: float, seen: Sequence[Seen]) -> list[Seen]:
    """Two zones may both be within reach of a section; it shows the nearer."""
    gaps = [
        float(abs(cut.local(one.bar.paths[:, 1])[:, 0] - at).min()) if one.lines else 0.0
        for one in seen
    ]
    least = min((gap for gap, one in zip(gaps, seen, strict=True) if one.lines), default=0.0)
    return [one for gap, one in zip(gaps, seen, strict=True) if gap <= least + 0.04]


def cross_section(job: Job, cut: Cut, station: Station, mark: str) -> View:
    return fitted(lambda scale: _section(job, cut, station, mark, scale), 20, job.room)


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
            view.label(words, dots[-1], heading=(1.0, 0.0), clear=window[2] - dots[-1][0])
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

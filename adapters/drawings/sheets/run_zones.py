"""The zones of stirrups under a beam's elevation."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from adapters.drawings.kit.lettering import text_width
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.view import View
from adapters.drawings.parts.job import clusters
from adapters.drawings.parts.steel import Projected

TOGETHER_M = 0.045  # hoops this close along a member are fixed as one
_SAME_PITCH_M, _INTO_STUB_M, _NEXT_M = 0.012, 0.3, 0.34


@dataclass(frozen=True, slots=True)
class Zone:
    start: float
    end: float
    count: int
    marks: str

    @property
    def pitch(self) -> float:
        return (self.end - self.start) / max(self.count - 1, 1)


def zones_of(bars: Sequence[Projected]) -> list[Zone]:
    """In order. A curved beam's stirrups come as many short sets, which are joined again."""
    ties = [(bar, paths[[0, -1], 1, 0]) for bar, paths in bars if bar.type == "tie"]
    found = []
    for sets in clusters(ties, lambda tie: tie[0].count, lambda tie: tie[1].mean(), TOGETHER_M):
        bar, ends = sets[0]
        counts = sorted(Counter(one.mark for one, _ in sets).items())
        marks = "+".join(f"{n if n > 1 else ''}({mark})" for mark, n in counts)
        found.append(
            Zone(float(ends.min()), float(ends.max()), bar.count, f"{marks} Ø{bar.diameter_mm}")
        )
    zones: list[Zone] = []
    for zone in sorted(found, key=lambda zone: zone.start):
        if zones and _runs_on(zones[-1], zone):
            zones[-1] = replace(zones[-1], end=zone.end, count=zones[-1].count + zone.count)
        else:
            zones.append(zone)
    return zones


def _runs_on(before: Zone, after: Zone) -> bool:
    gap = after.start - before.end
    pitches = [zone.pitch for zone in (before, after) if zone.count > 1]
    even = all(abs(gap - pitch) < _SAME_PITCH_M + 0.03 * pitch for pitch in pitches)
    return before.marks == after.marks and bool(pitches) and even


def draw_zones(view: View, zones: Sequence[Zone], under: float) -> float:
    """A dimension over each, in as few rows as will hold them. Returns the level below."""
    reached: list[float] = []
    spans: list[list[Zone]] = []
    for zone in zones:
        spans += [] if spans and zone.start - spans[-1][-1].end < _NEXT_M else [[]]
        spans[-1].append(zone)
    for i, zone in enumerate(zones):
        start, end = zone.start, zone.end
        pitch = f"@{5 * round(zone.pitch * 200)}" if zone.count > 1 else ""
        words = f"{zone.count}x {zone.marks}{pitch}"
        beside = [
            z for z in zones[max(i - 1, 0) : i + 2] if max(z.start - end, start - z.end) < _NEXT_M
        ]
        longer = {one.marks for one in beside if one.end - one.start > end - start + 0.01}
        span = next(span for span in spans if zone in span)
        if {z.marks for z in span} == {zone.marks} and zone != max(
            span, key=lambda z: z.end - z.start
        ):
            longer = {zone.marks}
        if view.mm(text_width(words)) > end - start and longer == {zone.marks} and pitch:
            words = f"{zone.count}{pitch}"
        centre, half = (start + end) / 2, max(end - start, view.mm(text_width(words))) / 2
        row = next((k for k, at in enumerate(reached) if at <= centre - half + 0.2), len(reached))
        reached[row : row + 1] = [centre + half]
        level, top = under - view.mm(6 + 5.5 * row), under + _INTO_STUB_M
        if end - start > 0.01:
            view.dimension((start, top), (end, top), (0, level), (1, 0), words)
        else:
            view.line(Layer.DIMENSION, [(start, top), (start, level)])
            view.label(words, (centre - half, level), (centre + half, level))
    return under - view.mm(2.5 + 5.5 * len(reached))

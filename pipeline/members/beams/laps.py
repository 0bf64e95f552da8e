"""Laps: bottom bars beside a support, top bars at mid-span, and neither in a ductile hinge.

One of two lapped bars is cranked to lie on the other, so a lap takes no more of the width.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pipeline.codes.aci318 import development, seismic
from pipeline.members.beams.anchorage import Anchorage
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.model import END, START, TOLERANCE, TOP, Face, Line
from pipeline.members.beams.rods import CRANK_SLOPE, End, Rod, hook_height, rounded_up
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

_MOST_SHIFT = 0.25  # of the span, to keep clear of another beam
_SPARE = 30.0  # kept back from a stock length, for cranks and the saw


@dataclass(frozen=True, slots=True)
class Lap:
    low: float
    high: float
    cranked: int  # START if the bar that starts here is cranked, END if the one that ends


def lap_length(anchorage: Anchorage, a: int, b: int, z: float) -> float:
    """25.5.2.2: ld of the larger bar, or the lap of the smaller."""
    return rounded_up(max(anchorage.lengths(max(a, b), z)[0], anchorage.lengths(min(a, b), z)[1]))


def site(line: Line, index: int, face: Face, end: int, length: float, db: int) -> Lap | None:
    """The proper place for a lap in a span: the middle on top, else near `end`."""
    span = line.spans[index]
    low, high = span.faces[START] + span.hinge(START), span.faces[END] - span.hinge(END)
    needed = length + 2 * CRANK_SLOPE * db
    if high - low < needed and span.ductility != "special":
        low, high = span.faces
    if high - low < needed or span.cantilever:
        return None
    start = (low + high - length) / 2 if face == TOP else (low, high - length)[end]
    cranked, run = START if face == TOP else end, CRANK_SLOPE * db
    # A cranked bar takes the level at which another beam's bars would cross.
    before, after = run * (cranked == END), length + run * (cranked == START)
    starts = [start, *(x for a, b in span.joined for x in (a - after, b + before))]
    clear = [
        x
        for x in starts
        if low <= x <= high - length and abs(x - start) <= _MOST_SHIFT * span.clear
        if all(x + after <= a + TOLERANCE or x - before >= b - TOLERANCE for a, b in span.joined)
    ]
    start = min(clear, key=lambda x: abs(x - start), default=start)
    return Lap(start, start + length, cranked)


def lap_ends(lap: Lap, before: int, after: int) -> tuple[End, End]:
    """The end of the bar before a lap and the start of the one after it."""
    length = lap.high - lap.low
    ends = [End(lap.high, "lap", length, 0.0, length), End(lap.low, "lap", length, 0.0, length)]
    # Both rest on the stirrups, so the cranked one moves by its partner's diameter.
    which, crank = (1, before) if lap.cranked == START else (0, after)
    ends[which] = replace(ends[which], crank=float(crank))
    return ends[0], ends[1]


def _hook_steel(rod: Rod, end: int) -> float:
    angle = rod.ends[end].angle
    return hook_height(rod.db, angle) * angle / 90


def _least_stressed(demands: Demands, need: Array, low: float, high: float, length: float) -> Lap:
    """A lap between `low` and `high` where no proper place lies within a stock length."""
    starts = np.linspace(max(low, (low + high - length) / 2), high - length, 12)
    hinges = np.zeros(len(need), dtype=bool)
    for span in demands.line.spans:
        for end, face in enumerate(span.faces):
            hinges |= np.abs(demands.x - face) < span.hinge(end)
    within = (demands.x >= starts[:, None]) & (demands.x <= starts[:, None] + length)
    cost = (within * (need + hinges * need.max() * 10)).max(1)
    start = float(starts[::-1][cost[::-1].argmin()])
    return Lap(start, start + length, START)


def _confined_lap(anchorage: Anchorage, rod: Rod) -> float:
    """A lap by 25.4.2.3, inside the close hoops that a special frame gives it (18.6.3.3)."""
    line, rules = anchorage.line, anchorage.line.rules
    legs = len(rod.ys) if rod.role == "through" else 2
    hoops = legs * bar_area_mm2(anchorage.stirrup) / seismic.beam_lap_hoop_spacing(inf)
    cover, pitch = min(span.cover for span in line.spans), rod.db + rules.clear_spacing(rod.db)
    confined = development.confinement(rod.db, cover, pitch, hoops, len(rod.ys))
    fc, top = anchorage.fc, anchorage.is_top_bar(rod.z)
    return rounded_up(development.tension_lap(rules.edition, fc, rules.fy, rod.db, top, confined))


def _last_site(
    line: Line, rod: Rod, low: float, high: float, length: float, only: str = ""
) -> Lap | None:
    """The furthest proper place between `low` and `high`, in spans of ductility `only` if given."""
    sites = [
        site(line, index, rod.face, side, length, rod.db)
        for index, span in enumerate(line.spans)
        for side in (START, END)
        if span.end > low and span.start < high and only in ("", span.ductility)
    ]
    usable = [lap for lap in sites if lap and lap.low >= low and lap.high <= high]
    if not usable and only:
        # Anywhere between the hinges will do.
        for span in (span for span in line.spans if span.ductility == only):
            stop = min(span.faces[END] - span.hinge(END), high)
            if stop - length >= max(span.faces[START] + span.hinge(START), low):
                usable.append(Lap(stop - length, stop, END))
    return usable[-1] if usable else None


def cut_to_stock(anchorage: Anchorage, demands: Demands, need: Array, rod: Rod) -> list[Rod]:
    """A rod as one piece, or as lapped pieces that each come out of a stock bar."""
    line, (start, end) = anchorage.line, rod.ends
    reach = start.x + line.rules.stock - _SPARE - _hook_steel(rod, START)
    if end.x + _hook_steel(rod, END) <= reach:
        return [rod]
    length = lap_length(anchorage, rod.db, rod.db, rod.z)
    low = start.x + max(start.full, length) + 2 * CRANK_SLOPE * rod.db
    high = min(reach, end.x - (end.full + 2 * CRANK_SLOPE * rod.db) * (end.kind == "lap") - rod.db)
    lap = _last_site(line, rod, low, high, length)
    if lap is None and any(span.ductility == "special" for span in line.spans):
        lap = _last_site(line, rod, low, high, _confined_lap(anchorage, rod), "special")
    lap = lap or _least_stressed(demands, need, low, high, length)
    stop, restart = lap_ends(lap, rod.db, rod.db)
    rest = cut_to_stock(anchorage, demands, need, replace(rod, ends=(restart, end)))
    return [replace(rod, ends=(start, stop)), *rest]


def laps_of(rods: Sequence[Rod]) -> list[tuple[float, float]]:
    starts = [rod.ends[START] for rod in rods if rod.role != "side"]
    return [(start.x, start.x + start.full) for start in starts if start.kind == "lap"]

"""Straight bands found between parallel lines: the stuff of walls and beams."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from adapters.dxf.entities import ARC_STEP, Stroke
from schemas.geometry import Array, band
from schemas.segment import Interval, Segment, ends_of, without

PARALLEL = math.sin(math.radians(1.5))
_SAME_LINE_M = 0.006
_LEAST_M = 0.04


@dataclass(frozen=True, slots=True)
class Strip(Segment):
    """A band about an axis; a bare line has no width."""

    width: float = 0.0
    kind: str = "solid"  # or "door", "window"
    handles: tuple[str, ...] = ()
    curved: bool = False

    @property
    def outline(self) -> Polygon:
        return band((self.start, self.end), max(self.width, 0.01))


def segments_of(strokes: Iterable[Stroke], least: float = _LEAST_M) -> list[Strip]:
    found = []
    for stroke in strokes:
        points = [(x, y) for x, y in stroke.points.tolist()]
        curved = stroke.form in ("arc", "circle") or _bends_gently(stroke.points)
        found += [
            Strip(a, b, stroke.width, handles=(stroke.handle,), curved=curved)
            for a, b in pairwise(points)
            if math.dist(a, b) > least
        ]
    return found


def _bends_gently(points: Array) -> bool:
    if len(points) < 5:
        return False
    steps = np.diff(points, axis=0)
    turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    return bool(((turns > 0.02) & (turns < 2.5 * ARC_STEP)).sum() >= 3)


def in_lines(strips: Iterable[Strip], reach: float, by_width: bool = False) -> list[list[Strip]]:
    """Strips that share a line, within `reach` (and half their difference in width)."""
    ordered = sorted(strips, key=lambda s: (s.kind != "solid", -round(s.length, 4)))
    leaders = np.zeros((len(ordered), 4))  # normal, offset, width
    lines: list[list[Strip]] = []
    for strip in ordered:
        nx, ny, offset, width = leaders[: len(lines)].T
        a = nx * strip.start[0] + ny * strip.start[1] - offset
        b = nx * strip.end[0] + ny * strip.end[1] - offset
        slack = reach + (np.abs(width - strip.width) / 2 if by_width else 0.0)
        slack = slack + (0.0 if strip.kind == "solid" else 0.06)
        apart = np.maximum(np.abs(a), np.abs(b))
        fits = (apart <= slack) & (np.abs(a - b) <= PARALLEL * strip.length)
        if fits.any():
            lines[int(np.where(fits, apart, np.inf).argmin())].append(strip)
        else:
            x, y = strip.along
            leaders[len(lines)] = (-y, x, x * strip.start[1] - y * strip.start[0], strip.width)
            lines.append([strip])
    return lines


def chains(line: Sequence[Strip], gap: float) -> list[tuple[Interval, list[Strip]]]:
    """The strips of one line in groups with no gap over `gap`, measured along the first."""
    groups: list[tuple[Interval, list[Strip]]] = []
    for (low, high), strip in sorted(((line[0].span(s), s) for s in line), key=lambda x: x[0]):
        if groups and low <= groups[-1][0][1] + gap:
            (first, last), members = groups[-1]
            groups[-1] = ((first, max(last, high)), [*members, strip])
        else:
            groups.append(((low, high), [strip]))
    return groups


def handles_of(strips: Iterable[Strip]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(handle for strip in strips for handle in strip.handles))


def joined(strips: Iterable[Strip], gap: float = 0.01, reach: float = _SAME_LINE_M) -> list[Strip]:
    """Lines that were drawn twice or in pieces, each as one."""
    return [
        replace(
            line[0].part(*span),
            handles=handles_of(members),
            width=max(member.width for member in members),
            curved=members[0].curved,
        )
        for line in in_lines(strips, reach)
        for span, members in chains(line, gap)
    ]


def facing(lines: Sequence[Strip], least: float, most: float) -> list[tuple[float, int, int]]:
    """Distance and indices of parallel lines that overlap, nearest first; the longer leads."""
    if not lines:
        return []
    ends = ends_of(lines)
    shapes = shapely.linestrings(ends)
    i, j = shapely.STRtree(shapes).query(shapes, "dwithin", most)
    length = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    keep = (length[i] > length[j]) | ((length[i] == length[j]) & (i < j))
    i, j = i[keep], j[keep]
    unit = ((ends[:, 1] - ends[:, 0]) / length[:, None])[i, None]
    relative = ends[j] - ends[i, :1]
    along = (relative * unit).sum(2)
    across = relative[..., 1] * unit[..., 0] - relative[..., 0] * unit[..., 1]
    curved = np.array([line.curved for line in lines])
    slope = np.where(curved[i] & curved[j], 0.7 * ARC_STEP, PARALLEL)
    apart = np.abs(across.mean(1))
    overlap = np.minimum(along.max(1), length[i]) - np.maximum(along.min(1), 0)
    good = (np.ptp(across, axis=1) <= slope * length[j]) & (apart >= least) & (apart <= most)
    good &= (overlap > _LEAST_M) & (length[i] > 0.7 * apart)
    return sorted(
        zip(apart[good].round(4).tolist(), i[good].tolist(), j[good].tolist(), strict=True)
    )


def paired(lines: Sequence[Strip], least: float, most: float) -> tuple[list[Strip], list[Strip]]:
    """The bands between lines, each stretch of line used once; and the stretches left over."""
    taken: list[list[Interval]] = [[] for _ in lines]
    strips = []
    for apart, i, j in facing(lines, least, most):
        a, b = lines[i], lines[j]
        low, high = a.span(b)
        used = taken[i] + [a.span(b.part(*span)) for span in taken[j]]
        for span in without((max(low, 0.0), min(high, a.length)), used):
            strip = a.part(*span, a.local(b.middle)[1] / 2)
            strips.append(replace(strip, width=apart, handles=handles_of((a, b))))
            taken[i].append(span)
            taken[j].append(b.span(strip))
    left = [
        line.part(*span)
        for line, used in zip(lines, taken, strict=True)
        for span in without((0.0, line.length), used)
    ]
    return strips, left


def fused(strips: Sequence[Strip], most: float, gap: float) -> list[Strip]:
    """Leaves that lie side by side, such as block, insulation and stone, as one band."""
    ordered = sorted(strips, key=lambda strip: -round(strip.length, 4))
    tree = shapely.STRtree(shapely.linestrings(ends_of(ordered)))
    gone: set[int] = set()
    for i, strip in enumerate(ordered):
        if i in gone:
            continue
        near = [int(j) for j in tree.query(strip.axis, "dwithin", most) if j > i]
        for j in sorted(near, key=lambda j: (abs(ordered[i].local(ordered[j].middle)[1]), j)):
            host, leaf = ordered[i], ordered[j]
            if j in gone or host.sine(leaf) > PARALLEL:
                continue
            (low, high), offset = host.span(leaf), host.local(leaf.middle)[1]
            shared = min(high, host.length) - max(low, 0.0)
            left = max(host.width / 2, offset + leaf.width / 2)
            right = min(-host.width / 2, offset - leaf.width / 2)
            close = left - right - host.width - leaf.width <= gap and left - right <= most
            if close and shared > 0.7 * leaf.length:
                gone.add(j)
                if shared > 0.5 * host.length:
                    wider = host.part(0.0, host.length, (left + right) / 2)
                    ordered[i] = replace(
                        wider, width=left - right, handles=handles_of((host, leaf))
                    )
    return [strip for i, strip in enumerate(ordered) if i not in gone]


def rectangle_of(shape: Any) -> Strip:
    """The smallest rectangle round a shape, along its longer side."""
    origin = shapely.get_coordinates(shape)[0]  # far from the origin, the envelope loses digits
    local = shapely.transform(shape, lambda xy: xy - origin)
    a, b, c, d = shapely.get_coordinates(shapely.oriented_envelope(local))[:4] + origin
    if math.dist(a, b) < math.dist(b, c) - 1e-6:
        a, b, c, d = b, c, d, a
    (x, y), (u, v) = ((a + d) / 2).tolist(), ((b + c) / 2).tolist()
    return Strip((x, y), (u, v), math.dist(b, c))

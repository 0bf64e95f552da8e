"""Placing labels by a search over a raster of what is already drawn.

A label never lies on text. Among the free places it takes the one that covers the least linework
and lies nearest to where it belongs, with a leader if that is not beside it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from adapters.drawings.kit.items import (
    Box,
    Circle,
    Dimension,
    Dots,
    Fill,
    Item,
    Line,
    Strokes,
    Text,
    box_of,
    lettered,
    middle,
    reading_angle,
    rectangle,
)
from adapters.drawings.kit.lettering import DESCENT, PITCH, text_width
from adapters.drawings.kit.style import Layer
from schemas.geometry import Point, advance

CELL = 0.5
MARGIN = 45.0  # labels may lie this far outside the drawing; beyond it they are stacked
CLEAR = 0.45  # between a line and the descenders of its label
LEADER_COST, COST_PER_MM, CROSSING_COST = 130.0, 14.0, 60.0
_SHORT_MM = 16.0  # a label up to this long may stand past the end of its line
_GOOD_ENOUGH = 8.0  # about one thin line under a label
_SHARES = (0.5, 0.38, 0.62, 0.26, 0.74, 0.14, 0.86, 0.0, 1.0)
_HEADINGS = [(math.cos(a), math.sin(a)) for a in np.radians([45, 135, 315, 225, 90, 270, 0, 180])]


class Place(NamedTuple):
    cost: float
    centre: Point
    angle: float
    leader_from: Point | None = None


@dataclass(frozen=True, slots=True)
class Label:
    """Lines of text that belong beside the line from `start` to `end`, or to a point."""

    lines: Sequence[str]
    layer: Layer
    height: float
    start: Point
    end: Point | None = None
    side: int = 1  # 1 prefers above the line as it is read, -1 below, 0 on the line or point
    clear: float = 0.0  # of the line or point: half the width of what it labels
    heading: Point | None = None  # a point's label prefers this way, and always has a leader
    boxed: bool = False
    dimension: Dimension | None = None

    @property
    def size(self) -> Point:
        padding = 1.6 if self.boxed else 0.0
        tall = self.height * (1 + DESCENT + PITCH * (len(self.lines) - 1))
        return (max(text_width(line, self.height) for line in self.lines) + padding, tall + padding)


class Raster:
    def __init__(self, box: Box) -> None:
        self.box = box
        self.x0, self.y0 = box[0] - MARGIN, box[1] - MARGIN
        shape = [int((box[i + 2] - box[i] + 2 * MARGIN) / CELL) + 2 for i in (0, 1)]
        self.texts = np.zeros(shape, dtype=bool)
        self.lines = np.zeros(shape, dtype=np.uint8)
        self.spilled = 0.0

    def stamp(self, items: Sequence[Item]) -> None:
        strokes: dict[int, list[tuple[Point, Point]]] = {}
        for item in items:
            weight = item.layer.pen.nuisance
            if isinstance(item, Text):
                self.reserve(item.corners)
            elif isinstance(item, Circle):
                self.reserve(
                    rectangle(
                        *advance(item.centre, (1, 1), -item.radius),
                        *advance(item.centre, (1, 1), item.radius),
                    )
                )
            elif weight and isinstance(item, Fill):
                self._shade(item, weight)
            elif weight:
                strokes.setdefault(weight, []).extend(_segments(item))
        for weight, segments in strokes.items():
            if segments:
                self._draw(np.array(segments), weight)

    def reserve(self, corners: Sequence[Point]) -> None:
        for i0, j0, i1, j1 in self._cells(corners):
            self.texts[max(i0, 0) : max(i1, 0), max(j0, 0) : max(j1, 0)] = True

    def cost(self, corners: Sequence[Point]) -> float:
        total = 0
        wide, tall = self.texts.shape
        for i0, j0, i1, j1 in self._cells(corners):
            if i0 < 0 or j0 < 0 or i1 > wide or j1 > tall:
                return math.inf
            if np.count_nonzero(self.texts[i0:i1, j0:j1]):
                return math.inf
            total += int(self.lines[i0 + 1 : i1 - 1, j0 + 1 : j1 - 1].sum())
        return total

    def crossings(self, a: Point, b: Point) -> int:
        """How many millimetres of a leader lie on text."""
        steps = int(math.dist(a, b)) + 1
        wide, tall = self.texts.shape
        found = 0
        for step in range(1, steps):
            x, y = middle(a, b, step / steps)
            i, j = int((x - self.x0) / CELL), int((y - self.y0) / CELL)
            found += 0 <= i < wide and 0 <= j < tall and bool(self.texts[i, j])
        return found

    def _cells(self, corners: Sequence[Point]) -> list[tuple[int, int, int, int]]:
        """Upright boxes that cover a rectangle: one, or several along a sloping one."""
        a, b, c, d = corners
        lean = min(abs(b[0] - a[0]), abs(b[1] - a[1]))
        if lean < 1e-6:
            return [self._cell(a, c)]
        pieces = int(lean / 1.5) + 1
        rungs = [(middle(a, b, i / pieces), middle(d, c, i / pieces)) for i in range(pieces + 1)]
        boxes = (box_of([*one, *other]) for one, other in pairwise(rungs))
        return [self._cell(box[:2], box[2:]) for box in boxes]

    def _cell(self, a: Point, b: Point) -> tuple[int, int, int, int]:
        x0, x1 = (a[0], b[0]) if a[0] < b[0] else (b[0], a[0])
        y0, y1 = (a[1], b[1]) if a[1] < b[1] else (b[1], a[1])
        return (
            int((x0 - self.x0) / CELL),
            int((y0 - self.y0) / CELL),
            int((x1 - self.x0) / CELL) + 1,
            int((y1 - self.y0) / CELL) + 1,
        )

    def _shade(self, fill: Fill, weight: int) -> None:
        box = box_of(fill.rings[0])
        i0, j0, i1, j1 = self._cell(box[:2], box[2:])
        mask = Image.new("1", (i1 - i0, j1 - j0))
        for hole, ring in enumerate(fill.rings):
            cells = [((x - self.x0) / CELL - i0, (y - self.y0) / CELL - j0) for x, y in ring]
            ImageDraw.Draw(mask).polygon(cells, int(not hole))
        self.lines[i0:i1, j0:j1][np.array(mask).T] = weight

    def _draw(self, segments: np.ndarray, weight: int) -> None:
        starts = (segments[:, 0] - (self.x0, self.y0)) / CELL
        runs = (segments[:, 1] - segments[:, 0]) / CELL
        steps = np.abs(runs).max(axis=1).astype(int) + 2
        which = np.repeat(np.arange(len(steps)), steps)
        shares = (np.arange(len(which)) - (np.cumsum(steps) - steps)[which]) / (steps[which] - 1)
        cells = (starts[which] + shares[:, None] * runs[which]).astype(int)
        i, j = np.clip(cells, 0, np.array(self.lines.shape) - 1).T
        self.lines[i, j] = np.maximum(self.lines[i, j], weight)


def _segments(item: Item) -> list[tuple[Point, Point]]:
    match item:
        case Line():
            return list(pairwise([*item.points, item.points[0]] if item.closed else item.points))
        case Strokes():
            return item.lines
        case Dots():
            return [(item.first, advance(item.first, item.step, item.count - 1))]
        case Dimension():
            return [item.ends, *zip(item.measured, item.ends, strict=True)]
    return []


def place(label: Label, raster: Raster) -> list[Item]:
    """The label's texts, box and leader, which are also stamped on the raster."""
    size = label.size
    best, least = None, math.inf
    for option in chain(_beside(label, size), _around(label, size)):
        if option.cost >= least:
            break
        cost = option.cost + raster.cost(_corners(option, size))
        if option.leader_from and cost < least:
            landing = _landing(option, size, option.leader_from)
            cost += CROSSING_COST * raster.crossings(option.leader_from, landing)
        if cost < least:
            best, least = option, cost
        if least <= option.cost + _GOOD_ENOUGH:
            break
    if best is None:
        raster.spilled += size[1] + 1
        centre = (raster.box[0] + size[0] / 2, raster.box[1] - MARGIN - raster.spilled)
        best = Place(0.0, centre, 0.0, label.start)
    raster.reserve(_corners(best, (size[0] + 0.6, size[1])))
    return _written(label, best, size, raster)


def _written(label: Label, best: Place, size: Point, raster: Raster) -> list[Item]:
    up = (-math.sin(best.angle), math.cos(best.angle))
    baseline = label.height * (PITCH * (len(label.lines) - 1) - 1 + DESCENT) / 2
    items: list[Item] = []
    for row, words in enumerate(label.lines):
        at = advance(best.centre, up, baseline - row * PITCH * label.height)
        if label.dimension:
            label.dimension.text = Text(label.layer, words, at, label.height, best.angle, "centre")
        else:
            items += lettered(label.layer, words, at, label.height, best.angle, "centre")
    if label.boxed:
        items.append(Line(Layer.SYMBOL, _corners(best, size), closed=True))
    if best.leader_from:
        leader = Line(Layer.DIMENSION, [best.leader_from, _landing(best, size, best.leader_from)])
        raster.stamp([leader])
        items.append(leader)
    return items


def _corners(option: Place, size: Point) -> list[Point]:
    cos, sin = math.cos(option.angle), math.sin(option.angle)
    (x, y), u, v = option.centre, size[0] / 2, size[1] / 2
    ux, uy, vx, vy = u * cos, u * sin, -v * sin, v * cos
    return [
        (x - ux - vx, y - uy - vy),
        (x + ux - vx, y + uy - vy),
        (x + ux + vx, y + uy + vy),
        (x - ux + vx, y - uy + vy),
    ]


def _landing(option: Place, size: Point, source: Point) -> Point:
    """Where a leader meets its label: the middle of the nearest side."""
    corners = _corners(option, size)
    sides = [middle(a, b) for a, b in pairwise([*corners, corners[0]])]
    return min(sides, key=lambda point: math.dist(point, source))


def _beside(label: Label, size: Point) -> Iterator[Place]:
    """Places that need no leader, cheapest first."""
    if label.end is None:
        if label.heading is None:
            yield from _at_point(label, size)
        return
    angle = reading_angle(label.start, label.end)
    along, up = (math.cos(angle), math.sin(angle)), (-math.sin(angle), math.cos(angle))
    centre, length = middle(label.start, label.end), math.dist(label.start, label.end)
    slack = length - size[0]
    shifts = [((share - 0.5) * slack, 4.0 * i) for i, share in enumerate(_SHARES)]
    if slack < 4:
        beyond = (length + size[0]) / 2 + 0.8
        zone = label.dimension is not None and label.dimension.overridden  # the next one is close
        shifts = [(0.0, 45.0 if slack < -1 and label.dimension and not zone else 0.0)]
        if size[0] < _SHORT_MM and not zone:
            shifts += [(beyond, 30.0), (-beyond, 31.0)]
        if slack < -8:
            shifts += [(share * slack, 40 * abs(share)) for share in (0.25, -0.25, 0.5, -0.5)]
    lift = label.clear + CLEAR + size[1] / 2
    side = label.side or 1
    lifts = [(side * lift, 0.0), (-side * lift, 40.0)]
    if label.side == 0:
        lifts = [(0.0, 0.0), (lift, 20.0), (-lift, 30.0)]
    for cost, shift, rise in sorted([(a + b, s, r) for s, a in shifts for r, b in lifts]):
        yield Place(cost, advance(advance(centre, along, shift), up, rise), angle)


def _at_point(label: Label, size: Point) -> Iterator[Place]:
    if label.side == 0:
        yield Place(0.0, label.start, 0.0)
        for ring in range(1, int(label.clear / 2) + 1):
            for heading in _HEADINGS:
                yield Place(min(6.0 * ring, 100), advance(label.start, heading, 2.0 * ring), 0.0)
        return
    for i, heading in enumerate(_HEADINGS):
        yield Place(3.0 * i, _off(label.start, heading, label.clear + 0.8, size), 0.0)


def _off(point: Point, heading: Point, gap: float, size: Point) -> Point:
    """The centre of a box whose near side or corner is `gap` from the point."""
    x, y = (round(part * 1.4) for part in heading)
    return (point[0] + x * (gap + size[0] / 2), point[1] + y * (gap + size[1] / 2))


def _around(label: Label, size: Point) -> Iterator[Place]:
    """Places at the end of a leader, in ever wider rings."""
    sources = [label.start]
    angle = 0.0
    if label.end is not None:
        sources = [middle(label.start, label.end, share) for share in (0.5, 0.25, 0.75)]
        sources = sources[: 1 if math.dist(label.start, label.end) < 12 else 3]
        angle = reading_angle(label.start, label.end)
    upright = abs(angle) > math.radians(80)
    angle, shape = (math.pi / 2, size[::-1]) if upright else (0.0, size)
    wish = label.heading or (0.0, 0.0)
    base, rate = (0.0, COST_PER_MM / 3) if label.heading else (LEADER_COST, COST_PER_MM)
    headings = sorted(_HEADINGS, key=lambda h: -h[0] * wish[0] - h[1] * wish[1])
    for ring in count():
        gap = (label.clear if label.side else 0.0) + 3.0 + 2.5 * ring + 0.25 * ring**2
        if gap > 2 * MARGIN:
            return
        for rank, heading in enumerate(headings):
            for source in sources:
                cost = base + rate * (2.5 * ring + 0.25 * ring**2) + 4 * rank
                yield Place(cost, _off(source, heading, gap, shape), angle, source)

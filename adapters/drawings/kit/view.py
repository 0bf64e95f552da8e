"""One drawing at one scale."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from adapters.drawings.kit.gaps import broken
from adapters.drawings.kit.items import (
    Align,
    Box,
    Circle,
    Dimension,
    Dots,
    Fill,
    Item,
    Line,
    Strokes,
    box_of,
    extreme_points,
    lettered,
    middle,
    shifted,
)
from adapters.drawings.kit.labels import Label, place
from adapters.drawings.kit.raster import Raster
from adapters.drawings.kit.style import SMALL, Layer
from schemas.geometry import Point, advance, direction

UNSCALED = 1000  # at 1:1000 a metre is a millimetre, so tables are drawn in paper units


class View:
    """Takes points in metres and sizes of text and symbols in mm; holds mm on paper.

    Labels wait until `settle`, so that they avoid everything, whatever the order of drawing.
    """

    def __init__(self, scale: int | None = None) -> None:
        self.scale = scale
        self.k = 1000 / (scale or UNSCALED)
        self.items: list[Item] = []
        self.window: Box | None = None  # all but texts and dimensions is cut to it
        self._waiting: list[Label] = []
        self._shunned: list[Item] = []
        self._measured = 0
        self._box: Box | None = None

    def mm(self, length: float) -> float:
        """A length on paper, in the view's units."""
        return length / self.k

    def paper(self, point: Sequence[float]) -> Point:
        return (float(point[0]) * self.k, float(point[1]) * self.k)

    def shows(self, point: Sequence[float]) -> bool:
        box = self.window
        return box is None or (box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3])

    def may_show(self, shapes: Any) -> NDArray[np.bool_]:
        """For each shape, whether its bounds reach into the window."""
        if self.window is None or not len(shapes):
            return np.ones(len(shapes), bool)
        bounds = shapely.bounds(shapes)
        reach = (bounds[:, :2] <= self.window[2:]) & (bounds[:, 2:] >= self.window[:2])
        return np.asarray(reach.all(1))

    def line(self, layer: Layer, points: Iterable[Sequence[float]], closed: bool = False) -> None:
        path = [(point[0], point[1]) for point in points]
        if len(path) < 2:
            return
        if self.window is None or all(map(self.shows, path)):
            k = self.k
            self.items.append(Line(layer, [(float(x) * k, float(y) * k) for x, y in path], closed))
            return
        whole = shapely.LineString([*path, path[0]] if closed else path)
        for part in shapely.get_parts(shapely.clip_by_rect(whole, *self.window)):
            if part.length > 0:
                self.items.append(Line(layer, [self.paper(point) for point in part.coords]))

    def outline(self, layer: Layer, shape: Any) -> None:
        """The edges of any shapely geometry, or of a list of them."""
        if isinstance(shape, shapely.Polygon) and not shapely.get_num_interior_rings(shape):
            self.line(layer, shapely.get_coordinates(shape)[:-1].tolist(), closed=True)
            return
        parts = shapely.get_parts(shapely.get_parts(shape))
        parts = parts[self.may_show(parts)]
        rings = shapely.get_rings(parts)
        for ring in _points_of(rings[self.may_show(rings)]):
            self.line(layer, ring[:-1], closed=True)
        for points in _points_of([part for part in parts if isinstance(part, shapely.LineString)]):
            self.line(layer, points)

    def fill(self, layer: Layer, shape: Any) -> None:
        if shape.is_empty if isinstance(shape, shapely.Geometry) else not len(shape):
            return
        if self.window is not None:
            shape = shapely.clip_by_rect(shape, *self.window)
        parts = shapely.get_parts(shapely.get_parts(shape))
        rings, owners = shapely.get_rings(parts, return_index=True)
        fills: dict[int, list[list[Point]]] = {}
        for owner, ring in zip(owners.tolist(), _points_of(rings), strict=True):
            fills.setdefault(owner, []).append([self.paper(point) for point in ring[:-1]])
        self.items += [Fill(layer, found) for found in fills.values() if found[0]]

    def keep_clear(self, shape: Any) -> None:
        """Labels would rather lie outside this shape. Nothing is drawn."""
        drawn = len(self.items)
        self.fill(Layer.THIN, shape)
        self._shunned += self.items[drawn:]
        del self.items[drawn:]

    def circle(self, layer: Layer, centre: Point, radius_mm: float) -> None:
        if self.shows(centre):
            self.items.append(Circle(layer, self.paper(centre), radius_mm))

    def dots(self, layer: Layer, centres: Sequence[Sequence[float]], radius_mm: float) -> None:
        """Filled circles; evenly spaced ones become one row."""
        points = [self.paper(centre) for centre in centres if self.shows(centre)]
        if len(points) > 1 and (step := _even_step(points)):
            self.items.append(Dots(layer, points[0], radius_mm, len(points), step))
        else:
            self.items += [Dots(layer, point, radius_mm) for point in points]

    def strokes(self, layer: Layer, lines: Sequence[tuple[Point, Point]]) -> None:
        """Straight lines; equal and evenly spaced ones become one row."""
        lines = [line for line in lines if self.shows(middle(*line))]
        starts, ends = ([self.paper(line[i]) for line in lines] for i in (0, 1))
        if len(lines) > 2:
            step, other = _even_step(starts), _even_step(ends)
            if step and other and math.dist(step, other) < 1e-4:
                self.items.append(Strokes(layer, starts[0], ends[0], len(lines), step))
                return
        self.items += [Line(layer, pair) for pair in zip(starts, ends, strict=True)]

    def text(
        self,
        words: str,
        at: Point,
        height: float = SMALL,
        align: Align = "left",
        layer: Layer = Layer.TEXT,
        angle: float = 0.0,
    ) -> None:
        """Text at a fixed place, with `at` half-way up its capitals."""
        baseline = advance(self.paper(at), (math.sin(angle), -math.cos(angle)), height / 2)
        self.items += lettered(layer, words, baseline, height, angle, align)

    def label(
        self,
        lines: str | Sequence[str],
        start: Sequence[float],
        end: Sequence[float] | None = None,
        *,
        side: int = 1,
        clear: float = 0.0,
        heading: Point | None = None,
        layer: Layer = Layer.TEXT,
        height: float = SMALL,
        boxed: bool = False,
        folded: Sequence[str] = (),
    ) -> None:
        """Text beside a line or a point, wherever there is room; see `Label`."""
        first, last = self.paper(start), None if end is None else self.paper(end)
        if last is not None and math.dist(first, last) < 1e-6:
            last = None
        lines = [lines] if isinstance(lines, str) else lines
        self._waiting.append(
            Label(lines, layer, height, first, last, side, clear * self.k, heading, boxed, folded)
        )

    def dimension(
        self,
        a: Point,
        b: Point,
        through: Point,
        along: Point | None = None,
        words: str = "",
        side: int = 1,
    ) -> None:
        """The distance from `a` to `b` in the direction `along`, on a line through `through`."""
        if math.dist(a, b) < 1e-3:
            return
        x, y = along or direction(a, b)
        reaches = [(p[0] - through[0]) * x + (p[1] - through[1]) * y for p in (a, b)]
        length_mm = round(abs(reaches[1] - reaches[0]) * 1000)
        if length_mm == 0:
            return
        first, last = (self.paper(advance(through, (x, y), reach)) for reach in reaches)
        measured = (self.paper(a), self.paper(b))
        item = Dimension(measured, (first, last), words or str(length_mm), bool(words))
        self.items.append(item)
        self._waiting.append(
            Label([item.words], Layer.DIMENSION, SMALL, first, last, side, dimension=item)
        )

    def chain(self, points: Sequence[Point], through: Point, along: Point) -> None:
        """Dimensions from each point to the next; points under 5 mm apart count as one."""
        kept: list[tuple[float, Point]] = []
        for reach, point in sorted((p[0] * along[0] + p[1] * along[1], p) for p in points):
            if not kept or reach - kept[-1][0] > 0.005:
                kept.append((reach, point))
        for (_, a), (_, b) in pairwise(kept):
            self.dimension(a, b, through, along)

    def settle(self, break_lines: bool = True) -> Self:
        """Place the labels that wait, in the order in which they were asked for."""
        waiting, self._waiting = self._waiting, []
        if waiting:
            points = [label.start for label in waiting]
            if self.items:
                points += [self.paper_box[:2], self.paper_box[2:]]
            raster = Raster(box_of(points), self._shunned + self.items)
            placed = []
            for label in waiting:
                self.items += place(label, raster)
                if label.dimension and label.dimension.text:
                    placed += label.dimension.text.corners
            self._grow(placed)
            if break_lines:
                self._grow([p for i in self.items[self._measured :] for p in extreme_points(i)])
                self.items = broken(self.items)
                self._measured = len(self.items)
        return self

    @property
    def paper_box(self) -> Box:
        self._grow([p for item in self.items[self._measured :] for p in extreme_points(item)])
        self._measured = len(self.items)
        return self._box or (0.0, 0.0, 0.0, 0.0)

    @property
    def box(self) -> Box:
        """What is drawn so far, in the view's units."""
        x0, y0, x1, y1 = self.paper_box
        return (x0 / self.k, y0 / self.k, x1 / self.k, y1 / self.k)

    @property
    def size(self) -> Point:
        x0, y0, x1, y1 = self.paper_box
        return (x1 - x0, y1 - y0)

    def fits(self, room: Point) -> bool:
        return self.size[0] <= room[0] and self.size[1] <= room[1]

    def paste(self, other: "View", shift: Point) -> None:
        """A finished sketch, moved by `shift` on paper."""
        box = self.paper_box if self.items else None
        self.items += [shifted(item, *shift) for item in other.items]
        self._measured, self._box = len(self.items), box or self._box
        x0, y0, x1, y1 = other.paper_box
        self._grow([(x0 + shift[0], y0 + shift[1]), (x1 + shift[0], y1 + shift[1])])

    def cover(self, *points: Point) -> None:
        """Count these points in the view's size, though nothing is drawn there."""
        self._grow([self.paper(point) for point in points])

    def _grow(self, points: list[Point]) -> None:
        if points:
            self._box = box_of([*points, self._box[:2], self._box[2:]] if self._box else points)


def _points_of(lines: Any) -> list[list[Point]]:
    """The points of each line or ring in an array of them."""
    coordinates, owners = shapely.get_coordinates(lines, return_index=True)
    found: list[list[Point]] = [[] for _ in lines]
    for owner, (x, y) in zip(owners.tolist(), coordinates.tolist(), strict=True):
        found[owner].append((x, y))
    return found


def _even_step(points: Sequence[Point]) -> Point | None:
    gaps = len(points) - 1
    step = ((points[-1][0] - points[0][0]) / gaps, (points[-1][1] - points[0][1]) / gaps)
    even = all(math.dist(p, advance(points[0], step, i)) < 0.02 for i, p in enumerate(points))
    return step if even and math.hypot(*step) > 1e-3 else None

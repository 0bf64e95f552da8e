"""What is already drawn on a view, as the cost of writing on each half millimetre of it."""

import math
from collections.abc import Sequence
from itertools import pairwise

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
    middle,
)
from schemas.geometry import Point, advance

CELL = 0.5
MARGIN = 45.0  # labels may lie this far outside the drawing; beyond it they are stacked
_TEXT = 0xFFFF  # a place that costs this much is never taken
_LEADER = 16


class Raster:
    def __init__(self, box: Box, items: Sequence[Item]) -> None:
        self.box = box
        self.spilled = 0.0
        self._x0, self._y0 = box[0] - MARGIN, box[1] - MARGIN
        self._wide, self._tall = (
            int((box[i + 2] - box[i] + 2 * MARGIN) / CELL) + 2 for i in (0, 1)
        )
        self._cells = np.asarray(self._linework(items)).astype(np.uint16)
        for item in items:
            if isinstance(item, Text):
                self.reserve(item.corners)
            elif isinstance(item, Circle):
                (x, y), r = item.centre, item.radius
                self._block((x - r, y - r, x + r, y + r))
            elif isinstance(item, Dimension) and item.text:
                self.reserve(item.text.corners)

    def reserve(self, corners: Sequence[Point]) -> None:
        for box in _boxes(corners):
            self._block(box)

    def cost(self, corners: Sequence[Point]) -> float:
        return sum(self.cost_of(*box) for box in _boxes(corners))

    def cost_of(self, x0: float, y0: float, x1: float, y1: float) -> float:
        """Of an upright box, less its rim, which `_block` adds to every text."""
        i0, i1 = int((x0 - self._x0) / CELL) + 1, int((x1 - self._x0) / CELL)
        j0, j1 = int((y0 - self._y0) / CELL) + 1, int((y1 - self._y0) / CELL)
        if i0 < 2 or j0 < 2 or i1 >= self._wide or j1 >= self._tall:
            return math.inf
        total = int(np.add.reduce(self._cells[j0 : max(j1, j0 + 1), i0 : max(i1, i0 + 1)], None))
        return total if total < _TEXT else math.inf

    def crossings(self, a: Point, b: Point) -> int:
        """How many millimetres of a leader lie on text."""
        return sum(self._cells.item(cell) == _TEXT for cell in self._along(a, b, 1.0)[:-1])

    def lead(self, a: Point, b: Point) -> None:
        for cell in self._along(a, b, CELL):
            if self._cells.item(cell) < _LEADER:
                self._cells[cell] = _LEADER

    def _along(self, a: Point, b: Point, step: float) -> list[tuple[int, int]]:
        steps = int(math.dist(a, b) / step) + 1
        x, y = (a[0] - self._x0) / CELL, (a[1] - self._y0) / CELL
        u, v = (b[0] - a[0]) / CELL / steps, (b[1] - a[1]) / CELL / steps
        cells = [(int(y + v * n), int(x + u * n)) for n in range(1, steps)]
        return [(j, i) for j, i in cells if 0 <= i < self._wide and 0 <= j < self._tall]

    def _block(self, box: Box) -> None:
        i0, i1 = int((box[0] - self._x0) / CELL) - 1, int((box[2] - self._x0) / CELL) + 2
        j0, j1 = int((box[1] - self._y0) / CELL) - 1, int((box[3] - self._y0) / CELL) + 2
        self._cells[max(j0, 0) : max(j1, 0), max(i0, 0) : max(i1, 0)] = _TEXT

    def _linework(self, items: Sequence[Item]) -> Image.Image:
        image = Image.new("L", (self._wide, self._tall))
        pen, x0, y0 = ImageDraw.Draw(image), self._x0, self._y0
        weighed = [(item.layer.pen.nuisance, item) for item in items if not isinstance(item, Text)]
        for weight, item in sorted(weighed, key=lambda pair: pair[0]):
            for number, path in enumerate(_paths(item) if weight else ()):
                cells = [((x - x0) / CELL, (y - y0) / CELL) for x, y in path]
                if isinstance(item, Fill):
                    pen.polygon(cells, 0 if number else weight)
                else:
                    pen.line(cells, weight)
        return image


def _paths(item: Item) -> Sequence[Sequence[Point]]:
    if isinstance(item, Line):
        return [[*item.points, item.points[0]] if item.closed else item.points]
    if isinstance(item, Dots):
        return [(item.first, advance(item.first, item.step, item.count - 1))]
    if isinstance(item, Dimension):
        return [(item.measured[0], *item.ends, item.measured[1])]
    if isinstance(item, Strokes):
        return item.lines
    return item.rings if isinstance(item, Fill) else []


def _boxes(corners: Sequence[Point]) -> list[Box]:
    """Upright boxes that cover a rectangle: one, or several along a sloping one."""
    a, b, c, d = corners
    lean = min(abs(b[0] - a[0]), abs(b[1] - a[1]))
    if lean < 1e-6:
        return [(min(a[0], c[0]), min(a[1], c[1]), max(a[0], c[0]), max(a[1], c[1]))]
    pieces = int(lean / 1.5) + 1
    rungs = [(middle(a, b, i / pieces), middle(d, c, i / pieces)) for i in range(pieces + 1)]
    return [box_of([*one, *other]) for one, other in pairwise(rungs)]

"""The grid: its lines on plans, its bubbles on elevations, and places named by it."""

import math
from dataclasses import dataclass

import shapely

from adapters.drawings.kit.items import Box
from adapters.drawings.kit.lettering import shortened
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import bubble, bubble_radius
from adapters.drawings.kit.view import View
from schemas.building import Building
from schemas.fabric import GridLine
from schemas.geometry import Point, advance, direction

_ON_LINE_M = 0.75
_LABEL_MM = 14.0


@dataclass(frozen=True, slots=True)
class Grid:
    square: tuple[tuple[tuple[float, str], ...], ...]  # by x, then by y: position and label
    skew: tuple[GridLine, ...]

    @classmethod
    def of(cls, building: Building) -> "Grid":
        square: list[dict[float, str]] = [{}, {}]
        skew = []
        for line in building.grid:
            label = shortened(line.label, _LABEL_MM)
            if (axis := line.fixed_axis) is not None:
                square[axis].setdefault(round(line.start[axis], 3), label)
            elif math.dist(line.start, line.end) > 1e-6:
                skew.append(GridLine(label, line.start, line.end))
        return cls(tuple(tuple(sorted(lines.items())) for lines in square), tuple(skew))

    def nearest(self, point: Point, axis: int) -> tuple[float, str]:
        lines = self.square[axis] or ((0.0, "0"),)
        return min(lines, key=lambda line: abs(line[0] - point[axis]))

    def _beside(self, point: Point, axis: int) -> tuple[float, str]:
        """How far the nearest line is; and its label, or the two that a point lies between."""
        at, label = self.nearest(point, axis)
        before = [name for position, name in self.square[axis] if position < point[axis]]
        after = [name for position, name in self.square[axis] if position >= point[axis]]
        between = before and after and abs(at - point[axis]) > _ON_LINE_M
        return (abs(at - point[axis]), f"{before[-1]}-{after[0]}" if between else label)

    def place(self, point: Point) -> str:
        found = [self._beside(point, axis) for axis in (0, 1)]
        for line in self.skew:
            x, y = direction(line.start, line.end)
            gap = shapely.LineString([line.start, line.end]).distance(shapely.Point(point))
            axis = int(abs(x) > abs(y))
            found[axis] = min(found[axis], (gap, line.label))
        return "/".join(label for _, label in found)

    def lines(self, box: Box) -> list[GridLine]:
        """Those that cross a box, cut to it and starting at its top or its left."""
        x0, y0, x1, y1 = box
        found = [GridLine(n, (x, y1), (x, y0)) for x, n in self.square[0] if x0 <= x <= x1]
        found += [GridLine(n, (x0, y), (x1, y)) for y, n in self.square[1] if y0 <= y <= y1]
        for line in self.skew:
            inside = shapely.clip_by_rect(shapely.LineString([line.start, line.end]), *box)
            if inside.length > 0:
                found.append(GridLine(line.label, inside.coords[0], inside.coords[-1]))
        return found

    def draw(self, view: View, box: Box) -> None:
        """Lines, bubbles and bay dimensions round a plan."""
        x0, y0, x1, y1 = box
        taken: list[tuple[Point, float]] = []
        for line in self.lines(box):
            out = direction(line.end, line.start)
            reach = view.mm(2 if line.fixed_axis is None else 16)
            foot = bubble_clear(view, advance(line.start, out, reach), out, line.label, taken)
            view.line(Layer.GRID, [foot, line.end])
        across = [(x, y1) for x, _ in self.square[0] if x0 <= x <= x1]
        up = [(x0, y) for y, _ in self.square[1] if y0 <= y <= y1]
        for points, out, along in ((across, (0, 1), (1, 0)), (up, (-1, 0), (0, 1))):
            if len(points) > 1:
                view.chain(points, advance(points[0], out, view.mm(4)), along)
            if len(points) > 2:
                view.dimension(points[0], points[-1], advance(points[0], out, view.mm(11)))
        for line in self.skew:
            self._set_out(view, line, box)

    def _set_out(self, view: View, line: GridLine, box: Box) -> None:
        """A skew line by its first and last crossing of the square grid."""
        along = direction(line.start, line.end)
        axis = int(abs(along[1]) > abs(along[0]))
        low, high = sorted((line.start[axis], line.end[axis]))
        reaches = [
            (at - line.start[axis]) / along[axis]
            for at, _ in self.square[axis]
            if low <= at <= high
        ]
        points = [advance(line.start, along, reach) for reach in reaches]
        points = [p for p in points if box[0] <= p[0] <= box[2] and box[1] <= p[1] <= box[3]]
        for point, side in zip((*points[:1], *points[1:][-1:]), (-1, 1), strict=False):
            datum = self.nearest(point, 1 - axis)[0]
            foot, out = ((datum, point[1]), (0, side)) if axis else ((point[0], datum), (side, 0))
            view.dimension(foot, point, advance(point, out, view.mm(11)))


def bubble_clear(
    view: View, foot: Point, out: Point, label: str, taken: list[tuple[Point, float]]
) -> Point:
    """A bubble beyond `foot`, moved further out until it clears the others. Gives its new foot."""
    radius = view.mm(bubble_radius(label))
    centre = advance(foot, out, radius)
    while any(math.dist(centre, other) < radius + size for other, size in taken):
        centre = advance(centre, out, view.mm(1.0))
    taken.append((centre, radius))
    bubble(view, centre, label)
    return advance(centre, out, -radius)

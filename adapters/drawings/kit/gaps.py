"""Gaps in a line, where texts lie on it."""

import math
from collections.abc import Sequence
from itertools import pairwise

from adapters.drawings.kit.items import middle
from schemas.geometry import Point

_STUB_MM = 0.5  # a shorter piece is dropped


def outside(path: Sequence[Point], rectangles: Sequence[Sequence[Point]]) -> list[list[Point]]:
    """The pieces of a path that lie in none of the rectangles."""
    pieces = [[path[0]]]
    for a, b in pairwise(path):
        reached = 0.0
        for low, high in sorted(filter(None, (_inside(a, b, corners) for corners in rectangles))):
            if low > reached:
                pieces[-1].append(middle(a, b, low))
            if high > reached:
                pieces.append([middle(a, b, high)])
                reached = high
        if reached < 1:
            pieces[-1].append(b)
    return [p for p in pieces if len(p) > 2 or math.dist(p[0], p[-1]) > _STUB_MM]


def _inside(a: Point, b: Point, corners: Sequence[Point]) -> tuple[float, float] | None:
    """The shares of the way from a to b between which it is in the rectangle."""
    low, high = 0.0, 1.0
    x, y = corners[0]
    for side in (corners[1], corners[3]):
        u, v = side[0] - x, side[1] - y
        start, size = (a[0] - x) * u + (a[1] - y) * v, u * u + v * v
        run = (b[0] - a[0]) * u + (b[1] - a[1]) * v
        if abs(run) > 1e-12:
            first, last = -start / run, (size - start) / run
            low, high = max(low, min(first, last)), min(high, max(first, last))
        elif not 0 < start < size:
            return None
        if low >= high:
            return None
    return (low, high)

"""The empty part of a sheet, as the largest rectangles that fit in it."""

from collections.abc import Sequence

from adapters.drawings.kit.items import Box
from schemas.geometry import Point

GAP_MM = 10.0  # between details


def corner_for(free: Sequence[Box], size: Point, by_columns: bool = False) -> Point | None:
    corners = [(b[0], b[3]) for b in free if b[2] - b[0] >= size[0] and b[3] - b[1] >= size[1]]
    if by_columns:
        return min(corners, key=lambda corner: (round(corner[0], 3), -corner[1]), default=None)
    return min(corners, key=lambda corner: (-round(corner[1], 3), corner[0]), default=None)


def taken(free: Sequence[Box], used: Box) -> list[Box]:
    """The largest empty rectangles that are left."""
    kept: list[Box] = []
    parts: list[Box] = []
    for x0, y0, x1, y1 in free:
        if used[0] >= x1 or used[2] <= x0 or used[1] >= y1 or used[3] <= y0:
            kept.append((x0, y0, x1, y1))
            continue
        parts += [(x0, y0, used[0], y1), (used[2], y0, x1, y1)]
        parts += [(x0, y0, x1, used[1]), (x0, used[3], x1, y1)]
    parts = list(dict.fromkeys(b for b in parts if b[2] - b[0] > GAP_MM and b[3] - b[1] > GAP_MM))
    every = kept + parts
    return kept + [a for a in parts if not any(b is not a and _within(a, b) for b in every)]


def _within(a: Box, b: Box) -> bool:
    return a[0] >= b[0] and a[1] >= b[1] and a[2] <= b[2] and a[3] <= b[3]

"""Cover, clear spacing and clashes, measured on 3D bars with no help from the product."""

from collections import Counter
from itertools import pairwise

import numpy as np
import shapely

MAIN_ROLES = ("top", "bottom", "side", "vertical")
FRAME_KINDS = ("beam", "ground_beam", "column")
LEAST_COVER_M = {"beam": 0.04, "ground_beam": 0.04, "column": 0.04, "footing": 0.05}
PLACING_TOLERANCE_M = 0.004
_OUTWARDS = np.concatenate([np.eye(3), -np.eye(3)])


def kind_of(design, bar):
    return design.elements[bar.element].member.kind


def is_main(design, bar):
    return bar.role in MAIN_ROLES and kind_of(design, bar) in FRAME_KINDS


def short_of_cover(design):
    """The sets with a corner or an end nearer to the air than their kind's least cover."""
    members = [element.member for element in design.elements.values()]
    levels = np.array([member.levels for member in members])
    outlines = shapely.buffer([member.outline for member in members], 0.001, quad_segs=1)
    points, owners = [], []
    for number, bar in enumerate(design.bars):
        # A dowel stands in the member above, and has that one's cover.
        dowel = bar.role == "dowel" and bar.part in design.elements
        kind = design.elements[bar.part].member.kind if dowel else kind_of(design, bar)
        reach = LEAST_COVER_M.get(kind, 0.02) + bar.diameter_mm / 2e3
        corners = bar.paths[[0, -1]].reshape(-1, 1, 3)
        points.append((corners + (reach - PLACING_TOLERANCE_M) * _OUTWARDS).reshape(-1, 3))
        owners.append(np.full(len(points[-1]), number))
    points, owners = np.concatenate(points), np.concatenate(owners)
    order = points[:, 2].argsort()
    points, owners, covered = points[order], owners[order], np.zeros(len(points), bool)
    for outline, (low, high) in zip(outlines, levels, strict=True):
        first, last = np.searchsorted(points[:, 2], (low - 0.001, high + 0.001))
        left, front, right, back = outline.bounds
        x, y = points[first:last, :2].T
        near = first + np.flatnonzero((x > left) & (x < right) & (y > front) & (y < back))
        covered[near] |= shapely.contains_xy(outline, *points[near, :2].T)
    return [design.bars[number] for number in np.unique(owners[~covered])]


def _segments(design):
    rows = [
        (number, copy, *start, *end)
        for number, bar in enumerate(design.bars)
        if is_main(design, bar)
        for copy, path in enumerate(bar.paths.tolist())
        for start, end in pairwise(path)
    ]
    table = np.array(rows)
    return table[:, :2].astype(int), table[:, 2:5], table[:, 5:8]


def _distances(p, q, r, s):
    u, v, w = q - p, s - r, p - r
    a, b, c, d, e = ((x * y).sum(1) for x, y in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    skew = a * c - b * b
    along = np.clip(np.where(skew > 1e-12, (b * e - c * d) / np.maximum(skew, 1e-12), 0.0), 0, 1)
    other = np.clip((b * along + e) / c, 0, 1)
    along = np.clip((b * other - d) / a, 0, 1)
    return np.linalg.norm(w + along[:, None] * u - other[:, None] * v, axis=1)


def clashes(design):
    """Pairs of main bars of beams and columns that would pass through each other."""
    ids, starts, ends = _segments(design)
    radii = np.array([bar.diameter_mm / 2e3 for bar in design.bars])[ids[:, 0]]
    low, high = np.minimum(starts, ends) - 0.02, np.maximum(starts, ends) + 0.02
    found = set()
    for floor in np.arange(np.floor(low[:, 2].min()), high[:, 2].max(), 2.0):
        near = np.flatnonzero((high[:, 2] >= floor) & (low[:, 2] <= floor + 2.0))
        tree = shapely.STRtree(shapely.box(*low[near, :2].T, *high[near, :2].T))
        i, j = near[tree.query(tree.geometries)]
        kept = (
            (i < j)
            & (ids[i] != ids[j]).any(1)
            & (low[i, 2] < high[j, 2])
            & (low[j, 2] < high[i, 2])
        )
        i, j = i[kept], j[kept]
        gaps = _distances(starts[i], ends[i], starts[j], ends[j]) - radii[i] - radii[j]
        through = gaps < -PLACING_TOLERANCE_M
        found.update(zip(ids[i[through], 0].tolist(), ids[j[through], 0].tolist(), strict=True))
    return [(design.bars[a], design.bars[b]) for a, b in sorted(found)]


def crowded(design):
    """The sets whose own bars are too close for concrete to pass, ACI 318 25.2."""
    return [
        bar
        for bar in design.bars
        if bar.count > 1
        and np.linalg.norm(bar.paths[1] - bar.paths[0], axis=1).max() * 1e3
        < bar.diameter_mm + max(25, bar.diameter_mm) - 0.5
    ]


def tally(design, bars):
    return dict(Counter((kind_of(design, bar), bar.role) for bar in bars))

"""Cover, clear spacing and clashes, measured on 3D bars with no help from the product."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

MAIN_ROLES = ("top", "bottom", "side", "vertical", "dowel")
FRAME_KINDS = ("beam", "ground_beam", "column")
LEAST_COVER_M = {"beam": 0.04, "ground_beam": 0.04, "column": 0.04, "footing": 0.05}
SLAB_COVER_M = 0.02  # and a wall's
COVER_TOLERANCE_M = 0.004
OVERLAP_TOLERANCE_M = 0.002
WIRED_M = 0.007  # bars this close are tied together, as at a lap
LEAST_CLEAR_M = 0.025
CRANK_M = 0.2  # that a crank may reach below a joint
_OUTWARDS = np.concatenate([np.eye(3), -np.eye(3)])


def member_of(design, bar):
    """A dowel stands in the member above."""
    dowel = bar.role == "dowel" and bar.part in design.elements
    return design.elements[bar.part if dowel else bar.element].member


def main_bars(design):
    """Of beams and columns, with a footing's dowels above their hooks."""
    return [
        replace(bar, path=bar.path[-2:]) if member.id != bar.element else bar
        for bar in design.bars
        if bar.role in MAIN_ROLES and (member := member_of(design, bar)).kind in FRAME_KINDS
    ]


def _inside(members, points):
    outlines = shapely.buffer([member.outline for member in members], 0.001, quad_segs=1)
    order = points[:, 2].argsort()
    points, found = points[order], np.zeros(len(points), bool)
    for outline, member in zip(outlines, members, strict=True):
        low, high = member.levels
        first, last = np.searchsorted(points[:, 2], (low - 0.001, high + 0.001))
        left, front, right, back = outline.bounds
        x, y = points[first:last, :2].T
        near = first + np.flatnonzero((x > left) & (x < right) & (y > front) & (y < back))
        found[order[near]] |= shapely.contains_xy(outline, *points[near, :2].T)
    return found


def short_of_cover(design):
    """The sets with a corner or an end, of a hook too, nearer to the air than the least cover.

    A bar that runs on into a wall has a wall's cover there.
    """
    members = [element.member for element in design.elements.values()]
    corners = [bar.paths[[0, -1]].reshape(-1, 3) for bar in design.bars]
    owners = np.repeat(np.arange(len(corners)), [len(each) for each in corners])
    corners = np.concatenate(corners)
    covers = [LEAST_COVER_M.get(member_of(design, bar).kind, SLAB_COVER_M) for bar in design.bars]
    in_wall, in_frame = (
        _inside([member for member in members if member.kind in kinds], corners)
        for kinds in (("wall",), FRAME_KINDS)
    )
    reach = np.where(in_wall & ~in_frame, SLAB_COVER_M, np.array(covers)[owners])
    reach += np.array([bar.diameter_mm / 2e3 for bar in design.bars])[owners] - COVER_TOLERANCE_M
    points = corners[:, None] + reach[:, None, None] * _OUTWARDS
    covered = _inside(members, points.reshape(-1, 3)).reshape(len(corners), -1).all(1)
    return [design.bars[number] for number in np.unique(owners[~covered])]


class Legs:
    """The straight legs of single bars. Tips are drawn back by a radius, as they are cut square."""

    def __init__(self, bars):
        rows = [
            (number, copy, leg == 0, leg == len(path) - 2, *start, *end)
            for number, bar in enumerate(bars)
            for copy, path in enumerate(bar.paths.tolist())
            for leg, (start, end) in enumerate(pairwise(path))
        ]
        table = np.array(rows)
        self.bars, self.ids, self.tips = bars, table[:, :2].astype(int), table[:, 2:4].any(1)
        self.radii = np.array([bar.diameter_mm / 2e3 for bar in bars])[self.ids[:, 0]]
        runs = table[:, 7:] - table[:, 4:7]
        self.lengths = np.linalg.norm(runs, axis=1)
        self.ways = runs / self.lengths[:, None]
        self.starts = table[:, 4:7] + table[:, 2:3] * self.ways * self.radii[:, None]
        self.ends = table[:, 7:] - table[:, 3:4] * self.ways * self.radii[:, None]

    def neighbours(self, within):
        """Pairs of legs of different bars that may be this close, and their clear distances."""
        reach = self.radii[:, None] + within / 2
        low = np.minimum(self.starts, self.ends) - reach
        high = np.maximum(self.starts, self.ends) + reach
        pairs = []
        for floor in np.arange(np.floor(low[:, 2].min()), high[:, 2].max(), 1.0):
            near = np.flatnonzero((high[:, 2] >= floor) & (low[:, 2] <= floor + 1.0))
            tree = shapely.STRtree(shapely.box(*low[near, :2].T, *high[near, :2].T))
            i, j = near[tree.query(tree.geometries)]
            kept = (i < j) & (low[i, 2] < high[j, 2]) & (low[j, 2] < high[i, 2])
            pairs.append(np.array([i, j])[:, kept & (self.ids[i] != self.ids[j]).any(1)])
        i, j = np.hstack(pairs)
        apart = _distances(self.starts[i], self.ends[i], self.starts[j], self.ends[j])
        return i, j, apart - self.radii[i] - self.radii[j]

    def sets(self, i, j):
        numbers = set(zip(self.ids[i, 0].tolist(), self.ids[j, 0].tolist(), strict=True))
        return [(self.bars[a], self.bars[b]) for a, b in sorted(numbers)]


def _distances(p, q, r, s):
    u, v, w = q - p, s - r, p - r
    a, b, c, d, e = ((x * y).sum(1) for x, y in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    skew = a * c - b * b
    along = np.clip(np.where(skew > 1e-12, (b * e - c * d) / np.maximum(skew, 1e-12), 0.0), 0, 1)
    other = np.clip((b * along + e) / c, 0, 1)
    along = np.clip((b * other - d) / a, 0, 1)
    return np.linalg.norm(w + along[:, None] * u - other[:, None] * v, axis=1)


def _cages(design, bars):
    """A number for each set, the same within a run of beams or a column."""
    keys = [
        (member.storey, getattr(member, "run", member.id))
        for member in (member_of(design, bar) for bar in bars)
    ]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return np.array([numbers[key] for key in keys])


def clashes(design):
    """Pairs of sets of main bars of beams and columns that would pass through each other."""
    legs = Legs(main_bars(design))
    i, j, gaps = legs.neighbours(0.0)
    through = gaps < -OVERLAP_TOLERANCE_M
    return legs.sets(i[through], j[through])


def slots(design):
    """Pairs of sets in one member that run side by side, neither touching nor clear, 25.2."""
    legs = Legs(main_bars(design))
    i, j, gaps = legs.neighbours(LEAST_CLEAR_M)
    cages = _cages(design, legs.bars)[legs.ids[:, 0]]
    along = np.sort(
        [((p[j] - legs.starts[i]) * legs.ways[i]).sum(1) for p in (legs.starts, legs.ends)], 0
    )
    shared = np.minimum(along[1], legs.lengths[i]) - np.maximum(along[0], 0.0)
    parallel = np.abs((legs.ways[i] * legs.ways[j]).sum(1)) > 0.99999
    narrow = (gaps > WIRED_M) & (gaps < LEAST_CLEAR_M - 0.001)
    # A dowel may have to stand back from the bar that it laps, 25.5.1.3.
    dowel = np.array([bar.role == "dowel" for bar in legs.bars])[legs.ids[:, 0]]
    narrow &= dowel[i] == dowel[j]
    # A slot as short as the tail of a hook fills from its ends.
    found = (cages[i] == cages[j]) & parallel & narrow & (shared > 0.4)
    return legs.sets(i[found], j[found])


def through_their_ties(design):
    """Pairs of main bars and their own member's stirrups or ties that would meet, below joints."""
    bars = [bar for bar in design.bars if member_of(design, bar).kind in FRAME_KINDS]
    legs = Legs([bar for bar in bars if bar.type != "spiral"])
    i, j, gaps = legs.neighbours(0.0)
    cages = _cages(design, legs.bars)[legs.ids[:, 0]]
    tie = np.array([bar.type == "tie" for bar in legs.bars])[legs.ids[:, 0]]
    # Corners are drawn sharp, so a tie's hook is drawn across the bar that it wraps.
    hook = tie & legs.tips
    found = (cages[i] == cages[j]) & (tie[i] != tie[j]) & ~hook[i] & ~hook[j]
    members = [member_of(design, bar) for bar in legs.bars]
    joints = np.array(
        [m.top - m.joint_depth - CRANK_M if m.kind == "column" else np.inf for m in members]
    )
    in_joint = tie & (legs.starts[:, 2] > joints[legs.ids[:, 0]])
    found &= (gaps < -OVERLAP_TOLERANCE_M) & ~in_joint[i] & ~in_joint[j]
    return legs.sets(i[found], j[found])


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
    return dict(Counter((member_of(design, bar).kind, bar.role) for bar in bars))


def places(pairs):
    return sorted({(a.element, a.role, b.element, b.role) for a, b in pairs})

"""Bars along free edges, round openings and across re-entrant corners."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from pipeline.members.slabs.flexure import Steel
from pipeline.members.slabs.floor import level
from pipeline.members.slabs.grid import to_local
from pipeline.members.slabs.loose import Taken, on_slope, straight_bars
from pipeline.members.slabs.mats import Mat
from pipeline.members.slabs.moments import SIGN, Face
from schemas.bars import Bar, bar_area_mm2
from schemas.geometry import Array, polygons_of

FACES: tuple[Face, ...] = ("bottom", "top")
_EDGE_BAR = 12
_SIZES = ((2, 12), (2, 14), (2, 16), (3, 16))  # beside an opening: count and diameter
_FACET = 0.12  # a curved edge is trimmed along chords that leave it by this much
_APART = 0.06
_SLACK = 0.06
_SHORTEST_EDGE = 0.2
_LONGEST_EDGE = 7.0  # leaves room for anchorage within the shortest stock bar
_DIAGONAL = 1.2
_SHARP = math.radians(40)
_ROUND_HOLE_CORNERS = 9


def _rings(mat: Mat) -> Iterator[tuple[Array, Any]]:
    """Each ring with the slab on its left, and the opening that it bounds if it is one."""
    for part in polygons_of(mat.floor.plan):
        part = shapely.orient_polygons(part.simplify(_FACET))
        yield shapely.get_coordinates(part.exterior), None
        for ring in part.interiors:
            hole = shapely.Polygon(ring)
            if len(ring.coords) > _ROUND_HOLE_CORNERS and hole.area < 2:
                hole = shapely.orient_polygons(hole.envelope, exterior_cw=True)
            yield shapely.get_coordinates(hole.exterior), hole


def _beside_opening(steels: Sequence[Steel], hole: Any, angle: float) -> tuple[int, int]:
    """Half the mesh that an opening cuts goes on each side of it, 8.5.4.2."""
    width = float(np.ptp(to_local(shapely.get_coordinates(hole), angle)[:, 1]))
    cut = [size for steel in steels for size in steel.mesh_diameters_near(hole, 0.3)]
    area = bar_area_mm2(max(cut, default=0)) * width / steels[0].layer.mat.spacing / 2
    return next((size for size in _SIZES if size[0] * bar_area_mm2(size[1]) >= area), _SIZES[-1])


def trimming_bars(
    mat: Mat, steels: Sequence[Steel], clears: Mapping[tuple[int, Face], float], taken: Taken
) -> Iterator[Bar]:
    """`clears` is the depth that the mesh takes up, by panel and face."""
    held = mat.floor.near_held
    lines = shapely.union_all([mat.floor.outlines[line.id] for line in mat.floor.lines])
    near = mat.plan.buffer(1.5 * _FACET).difference(lines.buffer(0.05, join_style="mitre"))
    for ring, hole in _rings(mat):
        for a, b in pairwise(ring):
            free = shapely.LineString([a, b]).intersection(near)
            if free.difference(held).length < max(_SHORTEST_EDGE, 0.3 * free.length):
                continue
            for part in shapely.get_parts(shapely.line_merge(free, directed=True)):
                ends = shapely.get_coordinates(part)[[0, -1]]
                ends = ends if (ends[1] - ends[0]) @ (b - a) > 0 else ends[::-1]
                if part.length >= _SHORTEST_EDGE:
                    yield from _along_edge(mat, steels, clears, taken, ends, hole)
        yield from _across_corners(mat, clears, taken, ring, held)


def _along_edge(
    mat: Mat,
    steels: Sequence[Steel],
    clears: Mapping[tuple[int, Face], float],
    taken: Taken,
    ends: Array,
    hole: Any,
) -> Iterator[Bar]:
    length = math.dist(*ends)
    along = (ends[1] - ends[0]) / length
    inwards = np.array([-along[1], along[0]])
    # A chord across a hollow edge moves in until it clears the edge.
    middle = shapely.LineString(ends + np.outer([0.3, -0.3], along) * length)
    outside = middle.buffer(_FACET, cap_style="flat").difference(mat.floor.plan)
    ends = ends + inwards * ((shapely.get_coordinates(outside) - ends[0]) @ inwards).max(
        initial=0.0
    )
    stops = np.linspace(0.0, length, math.ceil(length / _LONGEST_EDGE) + 1)
    for face in FACES:
        own = [steel for steel in steels if steel.layer.face == face]
        angle = math.atan2(along[1], along[0])
        count, db = _beside_opening(own, hole, angle) if hole else (1, _EDGE_BAR)
        db = min(db, mat.diameters[-1])
        past = mat.development(db, face, lap=True)
        for start, end in pairwise(stops):
            line = (
                ends[0] + np.outer([start - past, end + past], along) + inwards * (mat.inset + 0.02)
            )
            index = mat.floor.panel_at(line.mean(0), mat.panels)
            bar = straight_bars(
                mat,
                index,
                face,
                "trim",
                db,
                line,
                clears[index, face],
                count=count,
                step=inwards * _APART,
                slack=inwards * _SLACK,
            )
            if bar:
                yield taken.place(
                    bar,
                    on_slope(mat, inwards).tolist(),
                    _SLACK,
                    SIGN[face] * _spare_depth(mat, bar, face),
                )


def _spare_depth(mat: Mat, bar: Bar, face: Face) -> float:
    """One diameter, if the bar and its hooks can move that far from their face."""
    path, db = np.array(bar.path), bar.diameter_mm / 1e3
    depths = level(mat.top, path[:, :2]) - path[:, 2]
    spare = depths.min() if face == "bottom" else min(s.thickness for s in mat.slabs) - depths.max()
    return db if spare > mat.floor.cover * mat.secant + 1.5 * db else 0.0


def _across_corners(
    mat: Mat, clears: Mapping[tuple[int, Face], float], taken: Taken, ring: Array, held: Any
) -> Iterator[Bar]:
    steps = np.diff(ring, axis=0)
    lengths = np.hypot(*steps.T)
    after = steps / np.maximum(lengths, 1e-9)[:, None]
    before = np.roll(after, 1, 0)
    turns = np.arctan2(
        before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0], (before * after).sum(1)
    )
    sharp = (turns < -_SHARP) & (turns > _SHARP - math.pi)
    for i in np.flatnonzero(sharp & (np.minimum(lengths, np.roll(lengths, 1)) > _SHORTEST_EDGE)):
        corner = shapely.Point(ring[i])
        if held.intersects(corner) or mat.plan.distance(corner) > 0.05:
            continue
        along = (before[i] + after[i]) / np.hypot(*(before[i] + after[i]))
        inwards = np.array([-along[1], along[0]])
        line = ring[i] + inwards * 2 * mat.inset + np.outer([-0.5, 0.5], along * _DIAGONAL)
        index = mat.floor.panel_at(line.mean(0), mat.panels)
        for face in FACES:
            clear = clears[index, face] + min(_SIZES[-1][1], mat.diameters[-1]) / 1e3
            bar = straight_bars(
                mat, index, face, "diagonal", _EDGE_BAR, line, clear, slack=inwards * _SLACK
            )
            if bar:
                yield taken.place(bar, on_slope(mat, inwards).tolist(), _SLACK)

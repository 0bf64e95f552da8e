"""Straight bars that lie off the lattice, such as trimming bars, and must find a free line."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from pipeline.members.slabs.floor import level
from pipeline.members.slabs.mats import Mat
from pipeline.members.slabs.moments import Face
from pipeline.members.slabs.runs import hook_sizes
from schemas.bars import Bar, BarRole
from schemas.geometry import Array, Point3

_PARALLEL_COSINE = 0.9995
_LEAST_OVERLAP = 0.02


def as_path(points: Array) -> tuple[Point3, ...]:
    return tuple((x, y, z) for x, y, z in points.tolist())


def as_step(vector: Iterable[float]) -> Point3:
    x, y, z = map(float, vector)
    return (x, y, z)


def _legs(bar: Bar) -> Array:
    """Rows of start, end and diameter in m."""
    paths = bar.paths
    ends = np.concatenate([paths[:, :-1], paths[:, 1:]], 2).reshape(-1, 6)
    return np.column_stack([ends, np.full(len(ends), bar.diameter_mm / 1e3)])


class Taken:
    """The lines that bars already lie on."""

    def __init__(self, bars: Iterable[Bar]) -> None:
        self._legs = np.concatenate([np.empty((0, 7)), *map(_legs, bars)])
        self._low = np.minimum(self._legs[:, :2], self._legs[:, 3:5])
        self._high = np.maximum(self._legs[:, :2], self._legs[:, 3:5])
        self._late = np.empty((0, 7))

    def place(self, bar: Bar, across: Sequence[float], most: float = 0.04) -> Bar:
        """The bar moved along `across` by the least that leaves it on no other's line."""
        legs = _legs(bar)
        ends = legs[:, :6].reshape(-1, 3)[:, :2]
        low, high = ends.min(0) - 2 * most, ends.max(0) + 2 * most
        near = self._legs[((self._high >= low) & (self._low <= high)).all(1)]
        late = self._late
        close = (np.maximum(late[:, :2], late[:, 3:5]) >= low) & (
            np.minimum(late[:, :2], late[:, 3:5]) <= high
        )
        near = np.concatenate([near, late[close.all(1)]])
        own, apart, along, needed = _parallel_pairs(legs, near)
        move = np.zeros(3)
        for distance in np.arange(0.0, most + 1e-9, 0.002) if len(own) else ():
            move = distance * np.asarray(across)
            offset = apart - move + (along @ move)[:, None] * along
            if (np.linalg.norm(offset, axis=1) >= needed - 1e-6).all():
                break
        if move.any():
            last = bar.last_path and as_path(np.array(bar.last_path) + move)
            bar = replace(bar, path=as_path(np.array(bar.path) + move), last_path=last)
        self._late = np.concatenate([late, _legs(bar)])
        return bar


def _parallel_pairs(legs: Array, others: Array) -> tuple[Array, Array, Array, Array]:
    """For legs that run beside others: which, the offset between them, direction, least gap."""
    runs, other_runs = legs[:, 3:6] - legs[:, :3], others[:, 3:6] - others[:, :3]
    lengths = np.maximum(np.linalg.norm(runs, axis=1), 1e-9)
    along = runs / lengths[:, None]
    cosines = along @ other_runs.T / np.maximum(np.linalg.norm(other_runs, axis=1), 1e-9)
    i, j = np.nonzero(np.abs(cosines) > _PARALLEL_COSINE)
    a, b = (((others[j, k : k + 3] - legs[i, :3]) * along[i]).sum(1) for k in (0, 3))
    shared = np.minimum(np.maximum(a, b), lengths[i]) - np.maximum(np.minimum(a, b), 0.0)
    i, j, a = (each[shared > _LEAST_OVERLAP] for each in (i, j, a))
    apart = others[j, :3] - legs[i, :3] - a[:, None] * along[i]
    return i, apart, along[i], (legs[i, 6] + others[j, 6]) / 2


def straight_bars(
    mat: Mat,
    index: int,
    face: Face,
    role: BarRole,
    db: int,
    ends: Array,
    clear: float,
    *,
    count: int = 1,
    step: Array | None = None,
    slack: Array | None = None,
) -> Bar | None:
    """Bars `clear` from a face, cut to the concrete round their middle and hooked where cut.

    `slack` is a further move that they must have room for.
    """
    floor, thickness = mat.floor, mat.floor.panels[index].thickness
    step = np.zeros(2) if step is None else step
    depth = min((clear + db / 2e3) * mat.secant, thickness - floor.cover * mat.secant - db / 2e3)
    lower = min(math.ceil((depth + db / 2e3) * 50) / 50, thickness)
    levels = (0.0, lower) if face == "top" else (thickness - lower, thickness)
    host = floor.concrete(mat.top, *levels, mat.inset - 0.005)
    length = math.dist(*ends)
    along, start, end = (ends[1] - ends[0]) / length, 0.0, length
    moves = [step * k for k in range(count)]
    for move in moves if slack is None else [*moves, moves[-1] + slack]:
        line = shapely.LineString(ends + move)
        if host.contains(line):
            continue
        parts = [p for p in shapely.get_parts(line.intersection(host)) if p.length > 0.05]
        if not parts:
            return None
        kept = min(parts, key=line.centroid.distance)
        reach = (shapely.get_coordinates(kept) - ends[0] - move) @ along
        start, end = max(start, reach.min()), min(end, reach.max())
    if end - start < 0.3:
        return None
    _, height, back = hook_sizes(db)
    rows = [(start, 0.0), (end, 0.0)]
    if depth + height + db / 2e3 + floor.cover <= thickness and end - start > 3 * back:
        deep = floor.concrete(mat.top, 0.0, thickness, mat.inset - 0.01)
        if start > 0.05 and deep.intersects(shapely.Point(ends[0] + start * along)):
            rows[:0] = [(start + back, height), (start, height)]
        if end < length - 0.05 and deep.intersects(shapely.Point(ends[0] + end * along)):
            rows += [(end, height), (end - back, height)]
    u, into = np.array(rows).T
    plan = ends[0] + np.outer(u, along)
    z = level(mat.top, plan) - (depth + into if face == "top" else thickness - depth - into)
    return Bar(
        element=floor.panels[index].id,
        role=role,
        diameter_mm=db,
        path=as_path(np.column_stack([plan, z])),
        count=count,
        step=as_step(on_slope(mat, step) * (count > 1)),
    )


def on_slope(mat: Mat, move: Array) -> Array:
    return np.array([*move, move @ mat.top[1:]])

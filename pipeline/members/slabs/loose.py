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
_NUDGE = 0.002
_NEAR_MIDDLE = 0.25
_INSIDE_HOOKS = 0.03  # a bar that is cut short stops inside the hooks of the mesh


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
        self._legs: list[Array] = []
        self._boxes: list[tuple[float, ...]] = []
        self._table = np.empty((0, 4))
        for bar in bars:
            self._add(_legs(bar))

    def _add(self, legs: Array) -> None:
        ends = legs[:, :6].reshape(-1, 3)[:, :2]
        self._legs.append(legs)
        self._boxes.append((*ends.min(0), *-ends.max(0)))

    def _near(self, legs: Array, margin: float) -> Array:
        if len(self._table) < len(self._boxes):
            self._table = np.vstack([self._table, self._boxes[len(self._table) :]])
        ends = legs[:, :6].reshape(-1, 3)[:, :2]
        low, high = ends.min(0) - margin, ends.max(0) + margin
        sets = np.flatnonzero((self._table <= (*high, *-low)).all(1))
        near = np.concatenate([np.empty((0, 7)), *(self._legs[i] for i in sets)])
        starts, ends = near[:, :2], near[:, 3:5]
        kept: Array = near[
            ((np.maximum(starts, ends) >= low) & (np.minimum(starts, ends) <= high)).all(1)
        ]
        return kept

    def _free_move(self, legs: Array, across: Sequence[float], most: float) -> Array | None:
        apart, along, needed = _parallel_pairs(legs, self._near(legs, most + 0.03), most)
        moves = np.outer(np.arange(0.0, most + 1e-9, _NUDGE), across)
        offsets = apart - moves[:, None] + (moves @ along.T)[..., None] * along
        free = ((offsets**2).sum(2) >= (needed - 1e-5) ** 2).all(1)
        return moves[free.argmax()] if free.any() else None

    def _keep(self, bar: Bar, move: Array | None) -> Bar:
        if move is not None and move.any():
            last = bar.last_path and as_path(np.array(bar.last_path) + move)
            bar = replace(bar, path=as_path(np.array(bar.path) + move), last_path=last)
        self._add(_legs(bar))
        return bar

    def place(
        self, bar: Bar, across: Sequence[float], most: float = 0.04, inwards: float = 0.0
    ) -> Bar:
        """The bar moved along `across` by the least that leaves it on no other's line.

        Failing that, it first rises by `inwards`, which is away from its face.
        """
        legs = _legs(bar)
        move = self._free_move(legs, across, most)
        if move is None and inwards:
            rise = np.array([0.0, 0.0, inwards])
            move = self._free_move(legs + np.array([*rise, *rise, 0.0]), across, most)
            move = None if move is None else move + rise
        return self._keep(bar, move)

    def place_split(self, bar: Bar, across: Sequence[float], most: float) -> list[Bar]:
        """The same, but a set that fits nowhere whole is halved."""
        move = self._free_move(_legs(bar), across, most)
        if move is not None or bar.count == 1:
            return [self._keep(bar, move)]
        half = bar.count // 2
        rest = replace(bar, path=as_path(bar.paths[half]), count=bar.count - half)
        halves = (replace(bar, count=half), rest)
        return [part for each in halves for part in self.place_split(each, across, most)]


def _parallel_pairs(legs: Array, others: Array, most: float) -> tuple[Array, Array, Array]:
    """For legs that run beside others: the offset between them, direction, least gap."""
    runs, other_runs = legs[:, 3:6] - legs[:, :3], others[:, 3:6] - others[:, :3]
    lengths = np.maximum(np.linalg.norm(runs, axis=1), 1e-9)
    along = runs / lengths[:, None]
    cosines = along @ other_runs.T / np.maximum(np.linalg.norm(other_runs, axis=1), 1e-9)
    i, j = np.nonzero(np.abs(cosines) > _PARALLEL_COSINE)
    a, b = (((others[j, k : k + 3] - legs[i, :3]) * along[i]).sum(1) for k in (0, 3))
    low, high = np.maximum(np.minimum(a, b), 0.0), np.minimum(np.maximum(a, b), lengths[i])
    # Bars that are not quite parallel may be clear at one end of their overlap and not the other.
    pairs = np.tile(np.flatnonzero(high - low > _LEAST_OVERLAP), 3)
    at = low[pairs] + (high - low)[pairs] * np.repeat([0.0, 0.5, 1.0], len(pairs) // 3)
    i, j, share = i[pairs], j[pairs], (at - a[pairs]) / (b - a)[pairs]
    apart = others[j, :3] + share[:, None] * other_runs[j] - legs[i, :3] - at[:, None] * along[i]
    needed = (legs[i, 6] + others[j, 6]) / 2
    close = np.linalg.norm(apart, axis=1) < needed + most
    return apart[close], along[i][close], needed[close]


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
        kept = min(
            parts, key=lambda part: (line.centroid.distance(part) // _NEAR_MIDDLE, -part.length)
        )
        reach = (shapely.get_coordinates(kept) - ends[0] - move) @ along
        start, end = max(start, reach.min()), min(end, reach.max())
    start, end = start + _INSIDE_HOOKS * (start > 0), end - _INSIDE_HOOKS * (end < length)
    if end - start < 0.3:
        return None
    _, height, back = hook_sizes(db)
    rows = [(start, 0.0), (end, 0.0)]
    if depth + height + db / 2e3 + floor.cover <= thickness and end - start > 3 * back:
        deep = floor.concrete(mat.top, 0.0, thickness, mat.inset - 0.01)
        if start > 0.1 and deep.intersects(shapely.Point(ends[0] + start * along)):
            rows[:0] = [(start + back, height), (start, height)]
        if end < length - 0.1 and deep.intersects(shapely.Point(ends[0] + end * along)):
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

"""Bars as straight pieces, and where those would pass through each other. In any one unit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from numpy.typing import NDArray

from schemas.bars import Bar
from schemas.geometry import Array

Indices = NDArray[np.intp]

_SLICE_M = 2.0  # a building is searched in slices this high, since the index is on plan


def legs_of(paths: Array, radius: float | Array) -> Array:
    """(..., points, 3) as (..., legs, 2, 3).

    A bar is cut square, but distances round it off, so each tip is drawn back by its radius.
    """
    paths = paths.copy()
    for tip, before in ((0, 1), (-1, -2)):
        run = paths[..., before, :] - paths[..., tip, :]
        length = np.sqrt(np.einsum("...i,...i", run, run))[..., None] + 1e-12
        paths[..., tip, :] += run * np.minimum(radius / length, 0.4)
    return np.stack([paths[..., :-1, :], paths[..., 1:, :]], axis=-2)


def distances(ours: Array, theirs: Array) -> Array:
    """Between centre lines shaped (..., 2, 3), which are broadcast together."""
    (p, q), (r, s) = (legs.transpose(-2, -1, *range(legs.ndim - 2)) for legs in (ours, theirs))
    u, v, w = ([m[axis] - n[axis] for axis in range(3)] for m, n in ((q, p), (s, r), (p, r)))
    a, b, c, d, e = _dot(u, u) + 1e-18, _dot(u, v), _dot(v, v) + 1e-18, _dot(u, w), _dot(v, w)
    along = _within((b * e - c * d) / np.maximum(a * c - b * b, 1e-12 * a * c))
    other = _within((b * along + e) / c)
    along = _within((b * other - d) / a)
    between = [w[axis] + along * u[axis] - other * v[axis] for axis in range(3)]
    return np.sqrt(_dot(between, between))


def _dot(u: Sequence[Array], v: Sequence[Array]) -> Array:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


def _within(share: Array) -> Array:
    return np.minimum(np.maximum(share, 0.0), 1.0)


@dataclass(frozen=True, slots=True)
class Pieces:
    legs: Array  # (pieces, 2, 3)
    radii: Array
    owners: Indices  # which of the bars that they were made from

    @classmethod
    def of(cls, bars: Sequence[Bar]) -> Self:
        """In metres. Sets with as many corners are cut up together, for speed."""
        alike: dict[int, list[int]] = {}
        for number, bar in enumerate(bars):
            alike.setdefault(len(bar.path), []).append(number)
        parts = []
        for points, numbers in alike.items():
            owners = np.repeat(numbers, [bars[number].count for number in numbers])
            radii = np.array([bars[number].diameter_mm / 2e3 for number in owners.tolist()])
            legs = legs_of(np.concatenate([bars[n].paths for n in numbers]), radii[:, None])
            parts.append(
                cls(legs.reshape(-1, 2, 3), radii.repeat(points - 1), owners.repeat(points - 1))
            )
        return cls.joined(parts)

    @classmethod
    def joined(cls, parts: Iterable["Pieces"]) -> Self:
        every = [Pieces(np.empty((0, 2, 3)), np.empty(0), np.empty(0, np.intp)), *parts]
        return cls(
            np.concatenate([part.legs for part in every]),
            np.concatenate([part.radii for part in every]),
            np.concatenate([part.owners for part in every]),
        )

    def __getitem__(self, chosen: Indices | NDArray[np.bool_]) -> "Pieces":
        return Pieces(self.legs[chosen], self.radii[chosen], self.owners[chosen])

    @property
    def boxes(self) -> tuple[Array, Array]:
        """The lowest and highest corner of each."""
        first, last, radii = self.legs[:, 0], self.legs[:, 1], self.radii[:, None]
        return np.minimum(first, last) - radii, np.maximum(first, last) + radii

    def near(self, low: Array, high: Array) -> "Pieces":
        """Those that may reach into a box, which has no top or bottom if it is given on plan."""
        kept = np.arange(len(self.legs))
        for axis, (start, stop) in enumerate(zip(low, high, strict=True)):
            (first, last), radii = self.legs[kept, :, axis].T, self.radii[kept]
            least, most = np.minimum(first, last) - radii, np.maximum(first, last) + radii
            kept = kept[(least < stop) & (most > start)]
        return self[kept]

    def clipped(self, low: Sequence[float], high: Sequence[float]) -> "Pieces":
        """The parts of their centre lines that lie in a box."""
        start, run = self.legs[:, 0], self.legs[:, 1] - self.legs[:, 0]
        safe = np.where(np.abs(run) < 1e-9, 1e-9, run)
        sides = (np.array([low, high])[:, None] - start) / safe
        enters, leaves = sides.min(0).max(1, initial=0.0), sides.max(0).min(1, initial=1.0)
        legs = start[:, None] + np.column_stack([enters, leaves])[..., None] * run[:, None]
        return Pieces(legs, self.radii, self.owners)[enters < leaves]


def standing(bars: Iterable[Bar]) -> Pieces:
    """Columns' bars without the tails of their hooks."""
    pieces = Pieces.of([bar for bar in bars if bar.role in ("vertical", "dowel")])
    return pieces[np.abs(pieces.legs[:, 1, 2] - pieces.legs[:, 0, 2]) > 1e-6]


def neighbours(pieces: Pieces, within_m: float) -> tuple[Indices, Indices, Array]:
    """Pieces of different owners with less than this clear between them, and how much there is.

    A pair may come twice.
    """
    low, high = pieces.boxes
    low, high = low - within_m / 2, high + within_m / 2
    found = [np.empty((2, 0), np.intp)]
    for level in np.arange(low[:, 2].min(initial=0.0), high[:, 2].max(initial=0.0), _SLICE_M):
        here = np.flatnonzero((high[:, 2] >= level) & (low[:, 2] <= level + _SLICE_M))
        tree = shapely.STRtree(shapely.box(*low[here, :2].T, *high[here, :2].T))
        i, j = here[tree.query(tree.geometries)]
        kept = (low[i, 2] < high[j, 2]) & (low[j, 2] < high[i, 2])
        kept &= pieces.owners[i] < pieces.owners[j]
        found.append(np.array([i[kept], j[kept]]))
    i, j = np.hstack(found)
    gaps = distances(pieces.legs[i], pieces.legs[j]) - pieces.radii[i] - pieces.radii[j]
    near = gaps < within_m
    return i[near], j[near], gaps[near]

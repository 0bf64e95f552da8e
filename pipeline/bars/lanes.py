"""Parallel level bars cut to any polygon, lapped to suit the stock and gathered into sets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from schemas.bars import Bar, BarRole
from schemas.geometry import Array, Placement, Point3

_SHORTEST_M = 0.2
_IN_LINE_M = 1e-3
_LAP_GRID_M = 0.5  # laps lie on a grid, so that they line up across a set


@dataclass(frozen=True, slots=True)
class _Length:
    lane: int
    start: float
    end: float
    bent: tuple[bool, bool]
    aside: bool = False  # it lies beside the bar that it laps


@dataclass(frozen=True, slots=True, kw_only=True)
class Lanes:
    """Bars that run along the x axis of a frame turned by `angle`. Metres."""

    element: str
    role: BarRole
    diameter_mm: int
    angle: float
    across: Array  # y of each lane, evenly spaced
    level: float
    leg: float = 0.0  # of the bend at each edge, upwards if positive
    stock: float = 12.0
    lap: float = 0.0
    window: tuple[float, float] = (-math.inf, math.inf)  # x between which the bars run

    def within(self, region: Polygon) -> list[Bar]:
        """The sets whose centre lines fill `region`, given in the building's axes."""
        chains: list[list[_Length]] = []
        waiting: dict[int, list[list[_Length]]] = {}
        for whole in self._chords(Placement(-self.angle).shape(region)):
            for length in self._lapped(whole):
                before = waiting.get(length.lane - 1, [])
                chain = next((chain for chain in before if _continues(chain, length)), [])
                chains += [] if chain else [chain]
                chain.append(length)
                waiting.setdefault(length.lane, []).append(chain)
        return [self._bar(chain) for chain in chains]

    def _chords(self, region: Polygon) -> Iterator[_Length]:
        if region.is_empty or not len(self.across):
            return
        left, _, right, _ = region.bounds
        ends = np.stack(np.broadcast_arrays([left - 1, right + 1], self.across[:, None]), axis=-1)
        cut = shapely.intersection(shapely.linestrings(ends), region)
        parts, lanes = shapely.get_parts(cut, return_index=True)
        for lane, (low, _, high, _) in zip(
            lanes.tolist(), shapely.bounds(parts).tolist(), strict=True
        ):
            if math.isnan(low):
                continue
            # A bar that would stop just short of an edge runs on to it.
            bent = (low > self.window[0] - _SHORTEST_M, high < self.window[1] + _SHORTEST_M)
            start, end = low if bent[0] else self.window[0], high if bent[1] else self.window[1]
            if end - start > _SHORTEST_M:
                yield _Length(lane, start, end, bent)

    def _lapped(self, whole: _Length) -> Iterator[_Length]:
        start, bent, aside = whole.start, whole.bent[0], False
        while whole.end - start + abs(self.leg) * (bent + whole.bent[1]) > self.stock:
            end = min(start + self.stock - abs(self.leg) * bent, whole.end - self.lap)
            end = math.floor(end / _LAP_GRID_M) * _LAP_GRID_M
            yield _Length(whole.lane, start, end, (bent, False), aside)
            start, bent, aside = end - self.lap, False, not aside
        yield _Length(whole.lane, start, whole.end, (bent, whole.bent[1]), aside)

    def _path(self, length: _Length) -> tuple[Point3, ...]:
        y = float(self.across[length.lane]) + length.aside * self.diameter_mm / 1e3
        first, last = (Placement(self.angle).point((x, y)) for x in (length.start, length.end))
        path = [(*first, self.level), (*last, self.level)]
        if self.leg and length.bent[0]:
            path.insert(0, (*first, self.level + self.leg))
        if self.leg and length.bent[1]:
            path.append((*last, self.level + self.leg))
        return tuple(path)

    def _bar(self, chain: list[_Length]) -> Bar:
        first, last = self._path(chain[0]), self._path(chain[-1])
        varies = abs(chain[0].end - chain[0].start - chain[-1].end + chain[-1].start) > _IN_LINE_M
        x, y, _ = ((np.array(last[0]) - first[0]) / max(len(chain) - 1, 1)).tolist()
        return Bar(
            element=self.element,
            role=self.role,
            diameter_mm=self.diameter_mm,
            path=first,
            count=len(chain),
            step=(0.0, 0.0, 0.0) if varies else (x, y, 0.0),
            last_path=last if varies else None,
        )


def _continues(chain: list[_Length], length: _Length) -> bool:
    """Whether both ends lie on the lines that the chain's ends follow."""
    first, last = chain[0], chain[-1]
    if last.lane != length.lane - 1 or (last.bent, last.aside) != (length.bent, length.aside):
        return False
    moves = np.array([length.start - last.start, length.end - last.end])
    if len(chain) == 1:
        return bool(
            np.abs(moves).max() < 4 * _LAP_GRID_M and np.abs(moves).max() < last.end - last.start
        )
    usual = np.array([last.start - first.start, last.end - first.end]) / (len(chain) - 1)
    return bool(np.abs(moves - usual).max() < _IN_LINE_M / len(chain))


def centred(low: float, high: float, count: int, spacing: float) -> Array:
    """`count` lanes placed evenly about the middle of a width."""
    return (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * spacing

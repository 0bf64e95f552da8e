"""Where added bars can lie in a cross-section that already holds others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from pipeline.codes.aci318.flexure import LAYER_CLEAR_SPACING
from pipeline.members.beams.layout import Layout, clashes, free_inset
from pipeline.members.beams.model import OUTWARDS, TOLERANCE, Band, Line, Obstacle
from pipeline.members.beams.rods import CRANK_SLOPE, Rod

_NUDGES = np.array([0.0, *(sign * step for step in range(3, 43, 3) for sign in (-1, 1))])


def passes(y: float, db: float, obstacles: Sequence[Obstacle], gap: float = 0.0) -> bool:
    return all(abs(y - at) >= (db + other) / 2 + gap - TOLERANCE for at, other in obstacles)


def _thickness(rod: Rod, low: float, high: float) -> Band:
    """The levels that a rod takes between two stations, with any crank there."""
    crank = 0.0
    for sign, end in zip(OUTWARDS, rod.ends, strict=True):
        zone = sorted((end.x, end.x - sign * (end.full + CRANK_SLOPE * end.crank)))
        if end.crank and zone[0] < high and zone[1] > low:
            crank = max(crank, end.crank)
    levels = (rod.z, rod.z - rod.face * crank)
    return (min(levels) - rod.db / 2, max(levels) + rod.db / 2)


@dataclass(frozen=True)
class Slots:
    """The free places of one layer, for one diameter."""

    z: float
    db: int
    clear: float
    gaps: tuple[Band, ...] = ()  # outer layer: the range of centres between each two bars
    places: tuple[float, ...] = ()  # inner layers: straight behind the bars of the layer outside

    alternate: bool = False  # at most one bar between two that legs hold
    columns: Sequence[Obstacle] = ()

    def _room(self, gap: Band) -> int:
        return min(len(self._packed(gap, self.columns)), 1 if self.alternate else 99)

    @cached_property
    def count(self) -> int:
        return len(self.places) + sum(map(self._room, self.gaps))

    def take(self, count: int, best_avoided: Sequence[Obstacle]) -> list[float]:
        """So many bars, as evenly and symmetrically as the layer allows."""
        if self.places:
            places = [y for y in self.places if self._passes(y, best_avoided)]
            places = places if len(places) >= count else list(self.places)
            ordered = sorted(range(len(places)), key=lambda i: min(i, len(places) - 1 - i))
            middle = ordered[-1:] if count % 2 else []
            return sorted(places[i] for i in [*middle, *ordered[: count - len(middle)]])
        return self._between(count, [*self.columns, *best_avoided]) or self._between(
            count, self.columns
        )

    def _between(self, count: int, obstacles: Sequence[Obstacle]) -> list[float]:
        """Nothing, if there is no room for so many."""
        free = [self._packed(gap, obstacles)[: 1 if self.alternate else None] for gap in self.gaps]
        if sum(map(len, free)) < count:
            return []
        ys = []
        for gap, packed, bars in zip(
            self.gaps, free, self._share(count, [len(each) for each in free]), strict=True
        ):
            even = self._spread(gap, bars, obstacles)
            ys += even if all(self._passes(y, obstacles) for y in even) else packed[:bars]
        return ys

    def _passes(self, y: float, columns: Sequence[Obstacle]) -> bool:
        return passes(y, self.db, columns)

    def _packed(self, gap: Band, columns: Sequence[Obstacle]) -> list[float]:
        """As many bars as a gap holds between the column's bars."""
        ys, y = [], gap[0]
        columns = [
            (at, db) for at, db in columns if gap[0] - db - self.db < at < gap[1] + db + self.db
        ]
        while y <= gap[1] + 1e-6:
            beyond = [
                at + (self.db + db) / 2
                for at, db in columns
                if abs(y - at) < (self.db + db) / 2 - TOLERANCE
            ]
            if not beyond:
                ys.append(y)
            y = max(beyond, default=y + self.db + self.clear)
        return ys

    def _share(self, count: int, room: Sequence[int]) -> list[int]:
        shares = [0] * len(room)
        last = len(shares) - 1

        def crowding(i: int) -> tuple[int, int, int]:
            return (shares[i] - shares[last - i] >= 0, shares[i], min(i, last - i))

        if count % 2 and room[last // 2]:
            shares[last // 2] = 1
        while sum(shares) < count:
            open_gaps = [i for i, each in enumerate(room) if shares[i] < each]
            i = min(open_gaps, key=crowding)
            shares[i] += (
                2 if 2 * i == last and min(room[i] - shares[i], count - sum(shares)) > 1 else 1
            )
        return shares

    def _spread(self, gap: Band, bars: int, columns: Sequence[Obstacle]) -> list[float]:
        pitch = self.db + self.clear
        step = (gap[1] - gap[0] + 2 * pitch) / (bars + 1)
        ys = [gap[0] - pitch + step * (i + 1) for i in range(bars)]
        for i, y in enumerate(ys):
            if self._passes(y, columns):
                continue
            low = ys[i - 1] + pitch if i else gap[0]
            high = ys[i + 1] - pitch if i + 1 < bars else gap[1]
            tried = np.clip(y + _NUDGES, min(low, y), max(high, y))
            ys[i] = float(tried[clashes(tried, self.db, columns).argmin()])
        return ys


def free_slots(
    line: Line,
    layout: Layout,
    layer: int,
    db: int,
    extent: Band,
    placed: Sequence[Rod],
    columns: Sequence[Obstacle],
) -> Slots:
    """Places for bars that will lie somewhere within `extent` along the line."""
    face, span, clear = (
        layout.face,
        line.spans[layout.spans[0]],
        line.rules.clear_spacing(layout.gauge),
    )
    near = [(rod, _thickness(rod, *extent)) for rod in placed if rod.overlaps(*extent)]
    z, outside = layout.z(db), []
    if layer:
        depth = (layer + 1) * (2 * layout.gauge + LAYER_CLEAR_SPACING)
        outside = [
            (rod, band)
            for rod, band in near
            if rod.face == face and rod.layer < layer and rod.role != "side"
            if -TOLERANCE <= face * (layout.surface - rod.z) < depth
        ]
        behind = max(face * (span.level(face) - level) for _, band in outside for level in band)
        spans = [
            i
            for i in layout.spans
            if line.spans[i].end > extent[0] and line.spans[i].start < extent[1]
        ]
        inset = free_inset(line, spans, face, behind + LAYER_CLEAR_SPACING, db)
        if inset + db > min(line.spans[i].h for i in spans) / 2:
            return Slots(z, db, clear)
        z = span.level(face) - face * (inset + db / 2)
    reach = db / 2 + LAYER_CLEAR_SPACING - TOLERANCE
    level = sorted(
        (y, float(rod.db))
        for rod, band in near
        if band[0] < z + reach and band[1] > z - reach
        for y in rod.ys
    )
    first, last = layout.lanes[0], layout.lanes[-1]
    if not layer:
        gaps = [
            (a + (da + db) / 2 + clear, b - (d + db) / 2 - clear)
            for (a, da), (b, d) in pairwise(level)
        ]
        inside = [gap for gap in gaps if first < gap[0] <= gap[1] + 1e-6 < last]
        alternate = layout.tied_bars > 0 and not line.rules.rib
        return Slots(z, db, clear, gaps=tuple(inside), alternate=alternate, columns=columns)
    places: list[float] = []
    for y in sorted({y for rod, _ in outside for y in rod.ys if first <= y <= last}):
        spaced = not places or y - places[-1] >= db + clear - TOLERANCE
        if spaced and passes(y, db, level, clear) and passes(y, db, columns):
            places.append(y)
    return Slots(z, db, clear, places=tuple(places))

"""The bars and stirrups of a rectangular beam, and their placing."""

from dataclasses import dataclass, field
from math import ceil, floor

import numpy as np

from pipeline.bars.ties import cross_tie, rectangular_tie
from pipeline.codes.aci318 import flexure, seismic
from pipeline.sections.flexure import Layer
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.site import MM
from schemas.bars import bar_area_mm2
from schemas.geometry import Array

TIES = (10, 12, 14)
_LEG_SPACING_MM = 350.0
SKIN_BAR = 12


@dataclass(frozen=True, slots=True)
class Crossed:
    """The bars of a column that a beam passes: their places across the beam, and their size. mm."""

    places: tuple[float, ...] = ()
    db: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Cage:
    b: float
    h: float
    cover: float
    db: int
    crossed: Crossed = field(default_factory=Crossed)
    laps: bool = False  # it is longer than a stock bar
    top: int = 2
    bottom: int = 2
    sides: int = 0  # on each side
    side_db: int = SKIN_BAR
    tie: int = TIES[0]
    pitch: float = 0.0
    end_pitch: float = 0.0  # over 2h from each support

    @property
    def inset(self) -> float:
        """From a face to the centre of the bars, with room for the largest stirrup."""
        return self.cover + TIES[-1] + self.db / 2

    @property
    def _slots(self) -> Array:
        """Every place across the width where a bar passes between a column's bars."""
        half, berth = self.b / 2 - self.inset, (self.db + self.crossed.db) / 2 + 1
        pitch, places = flexure.min_clear_spacing(self.db) + self.db, np.array(self.crossed.places)
        slots: list[float] = []
        for low, high in zip((-half, *(places + berth)), (*(places - berth), half), strict=True):
            low, high = max(low, -half), min(high, half)
            count = floor((high - low) / pitch) + 1 if high >= low else 0
            slots += [(low + high) / 2] if count == 1 else np.linspace(low, high, count).tolist()
        kept = [at for i, at in enumerate(slots) if not i or at - slots[i - 1] >= pitch - 1]
        return np.array(kept if len(kept) > 1 else [-half, half])

    @property
    def per_row(self) -> int:
        if self.crossed.places:
            return len(self._slots)
        # Room is left for a lapped bar beside each.
        return max(
            floor((self.b - 2 * self.inset) / (flexure.min_clear_spacing(self.db) + 1.5 * self.db))
            + 1,
            2,
        )

    @property
    def legs(self) -> int:
        return ceil((self.b - 2 * self.cover) / _LEG_SPACING_MM) + 1

    def rows(self, count: int) -> list[tuple[float, int]]:
        """(depth from their face, bars) of each layer."""
        rows = [(self.inset, min(count, self.per_row))]
        if count > self.per_row:
            rows.append(
                (
                    self.inset + self.db + max(flexure.LAYER_CLEAR_SPACING, self.db),
                    max(count - self.per_row, 2),
                )
            )
        return rows

    def layers(self, count: int) -> list[Layer]:
        # Between a column's bars there is no room to lap sideways, so a lapped bar lies inward.
        lapped = self.db * bool(self.crossed.places) * self.laps
        return [
            (self.h - depth - lapped, bars * bar_area_mm2(self.db))
            for depth, bars in self.rows(count)
        ]

    def d(self, count: int) -> float:
        layers = self.layers(count)
        return sum(depth * area for depth, area in layers) / sum(area for _, area in layers)

    def lanes(self, bars: int) -> Array:
        """Positions across the width in m, from its middle."""
        if self.crossed.places:
            return np.asarray(
                self._slots[np.linspace(0, self.per_row - 1, bars).round().astype(int)] / MM
            )
        return np.asarray(np.linspace(-1, 1, bars) * (self.b / 2 - self.inset) / MM)

    @property
    def side_levels(self) -> Array:
        """Heights above the soffit in m."""
        return np.asarray(np.linspace(self.inset, self.h - self.inset, self.sides + 2)[1:-1] / MM)

    @property
    def stirrups(self) -> list[Array]:
        """The closed stirrup and its inner legs as (across, above the soffit) in m."""
        edge = self.inset - (self.db + self.tie) / 2
        x, low, high = (
            np.abs(self.lanes(2)).max() + (self.db + self.tie) / 2 / MM,
            edge / MM,
            (self.h - edge) / MM,
        )
        lanes = self.lanes(self.rows(self.bottom)[0][1])
        picks = np.round(np.linspace(0, len(lanes) - 1, self.legs)[1:-1]).astype(int)
        inner = [
            cross_tie((at, low), (at, high), self.tie)
            for at in lanes[picks] + (self.db + self.tie) / 2 / MM
        ]
        return [rectangular_tie((-x, low), (x, high), self.tie), *inner]

    def stations(self, length: float) -> list[tuple[float, int, float]]:
        """(first, count, step) in m of the stirrups along a clear span."""
        first, pitch, close = seismic.FIRST_HOOP / MM, self.pitch / MM, self.end_pitch / MM
        ends = ceil(seismic.BEAM_HINGE_DEPTHS * self.h / self.end_pitch) + 1
        middle = length - 2 * (first + (ends - 1) * close)
        if close == pitch or middle < 2 * pitch:
            count = max(ceil((length - 2 * first) / close), 1) + 1
            if (count - 1) * close <= length - 0.02:
                return [((length - (count - 1) * close) / 2, count, close)]
            return [(first, count - 1, close), (length - first / 2, 1, close)]
        count = ceil(middle / pitch) - 1
        inner = ((length - (count - 1) * pitch) / 2, count, pitch)
        return [(first, ends, close), inner, (length - first - (ends - 1) * close, ends, close)]


def fix_stirrups(
    fixer: Fixer, cage: Cage, start: float, end: float, soffit: float, part: str
) -> None:
    """Along x, between two faces."""
    for first, count, step in cage.stations(end - start):
        for i, flat in enumerate(cage.stirrups):
            path = [(start + first + i * cage.tie / MM, y, soffit + z) for y, z in flat]
            fixer.add(
                "cross_tie" if i else "stirrup",
                cage.tie,
                path,
                count,
                (step, 0, 0),
                part=part,
                kind="tie",
            )


def fix_row(
    fixer: Fixer, cage: Cage, top: bool, bars: int, flat: list[tuple[float, float]], part: str
) -> None:
    """A layer across the width, from a path of (x, z)."""
    lanes = cage.lanes(bars)
    even = np.ptp(np.diff(lanes)) < 1e-4
    for lane in lanes[:1] if even else lanes:
        fixer.add(
            "top" if top else "bottom",
            cage.db,
            [(x, lane, z) for x, z in flat],
            bars if even else 1,
            (0, lanes[1] - lanes[0], 0),
            part=part,
            aside=(0, 0, -1 if top else 1) if cage.crossed.places else None,
            whole_middle=not top,
        )


def fix_sides(fixer: Fixer, cage: Cage, start: float, end: float, soffit: float, part: str) -> None:
    levels = cage.side_levels + soffit
    for y in cage.lanes(2) if cage.sides else ():
        step = (cage.h - 2 * cage.inset) / (cage.sides + 1) / MM
        fixer.add(
            "side",
            cage.side_db,
            [(start, y, levels[0]), (end, y, levels[0])],
            cage.sides,
            (0, 0, step),
            part=part,
            aside=(0, 0, 1),
        )


def fix_straight(
    fixer: Fixer,
    cage: Cage,
    faces: list[tuple[float, float]],
    reach: float,
    soffit: float,
    part: str,
) -> None:
    """A whole beam along x over clear spans, hooked `reach` beyond its first and last face."""
    start, end = faces[0][0] - reach, faces[-1][1] + reach
    leg = min(hook_leg(cage.db), (cage.h - 2 * cage.inset) / MM)
    for top, count in ((True, cage.top), (False, cage.bottom)):
        for depth, bars in cage.rows(count):
            z, back = (
                soffit + (cage.h - depth if top else depth) / MM,
                (depth - cage.inset + cage.db * (not top)) / MM,
            )
            tip = z - leg if top else z + leg
            fix_row(
                fixer,
                cage,
                top,
                bars,
                [(start + back, tip), (start + back, z), (end - back, z), (end - back, tip)],
                part,
            )
    fix_sides(fixer, cage, start + 4 * cage.db / MM, end - 4 * cage.db / MM, soffit, part)
    for left, right in faces:
        fix_stirrups(fixer, cage, left, right, soffit, part)

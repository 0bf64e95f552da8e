"""Placing bars in a structure's own axes: sets, laps to suit the stock, and hoops. Metres."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import acos, ceil, log, pi, radians
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeline.bars.gather import as_path
from pipeline.codes.aci318 import development
from pipeline.special.site import MM, Site
from schemas.bars import Bar, BarRole, bar_area_mm2
from schemas.geometry import Array, Placement
from schemas.structure import placed

SPACINGS_MM = (300, 250, 200, 175, 150, 125, 100)
_CURVE_STEP = radians(10)  # gentler than a bend, so that the schedule takes it for a curve
_HANDY_SPACING_MM = 200
_FEWEST_CHORDS = 13
_SAGITTA_M = 0.004
_STOCK_MARGIN_M = 0.02


def hook_leg(db: float) -> float:
    """Drawn length of a 90° hook from its sharp corner."""
    return (development.hook_leg(db) - db / 2) / MM


def arc_points(radius: float, sweep: float) -> int:
    step = min(_CURVE_STEP, 2 * acos(1 - min(_SAGITTA_M / radius, 1.0)))
    return max(ceil(abs(sweep) / step), _FEWEST_CHORDS) + 1


def polar(radius: ArrayLike, angle: ArrayLike, z: ArrayLike) -> Array:
    r, a, level = np.broadcast_arrays(radius, angle, z)
    return np.stack([r * np.cos(a), r * np.sin(a), level], axis=-1)


def mesh_for(area: float, most_mm: float, diameters: Iterable[int]) -> tuple[int, int]:
    """A light diameter and handy spacing that give `area` mm²/m, or else the heaviest."""
    spacings = [s for s in SPACINGS_MM if s <= most_mm] or [SPACINGS_MM[-1]]
    options = sorted((bar_area_mm2(db) * MM / s, db, s) for db in diameters for s in spacings)
    enough = [option for option in options if option[0] >= area] or options[-1:]
    return min(enough, key=lambda o: o[0] * (1 + 0.2 * abs(log(o[2] / _HANDY_SPACING_MM))))[1:]


def spread(length: float, spacing: float) -> tuple[int, float]:
    """How many bars cover `length` at `spacing` or less, and their step."""
    gaps = max(ceil(length / spacing - 1e-6), 1)
    return gaps + 1, length / gaps


class Fixer:
    """Collects the bars of one part. Their `element` is set when the structure is placed."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.bars: list[Bar] = []
        self._stock = site.settings.materials.stock_length_m - _STOCK_MARGIN_M

    def add(
        self,
        role: BarRole,
        db: int,
        path: ArrayLike,
        count: int = 1,
        step: ArrayLike = (0.0, 0.0, 0.0),
        *,
        part: str = "",
        kind: Literal["bar", "tie", "spiral", "tendon"] = "bar",
        aside: ArrayLike | None = None,
        whole_middle: bool = False,
        longest: float | None = None,
        cranked: bool = False,
    ) -> None:
        """One set, cut into lapped pieces if over the stock or `longest`.

        Every other piece lies one diameter `aside`, or along the step. `whole_middle` keeps laps
        away from the middle. A `cranked` bar lies aside only along its lap.
        """
        points, move = np.asarray(path, dtype=float), np.asarray(step, dtype=float)
        way = np.asarray(move if aside is None else aside, dtype=float)
        shift = way / max(float(np.linalg.norm(way)), 1e-9) * db / MM
        lap = self.site.lap(db, top=role in ("top", "horizontal", "side"))
        pieces = [points]
        if kind == "bar":
            pieces = list(
                _lapped(
                    points,
                    lap,
                    min(self._stock, max(longest or self._stock, 2 * lap)),
                    whole_middle,
                )
            )
        x, y, z = (move * (count > 1)).tolist()
        for i, piece in enumerate(pieces):
            self.bars.append(
                Bar(
                    element="",
                    role=role,
                    diameter_mm=db,
                    path=as_path(
                        _cranked(piece, lap, shift) if cranked and i else piece + shift * (i % 2)
                    ),
                    count=count,
                    step=(x, y, z),
                    type=kind,
                    part=part,
                )
            )

    def across(
        self,
        role: BarRole,
        db: int,
        path: ArrayLike,
        width: ArrayLike,
        spacing: float,
        part: str = "",
        kind: Literal["bar", "tie"] = "bar",
    ) -> None:
        """A set at `spacing`, centred within the vector `width` from the path."""
        length = float(np.linalg.norm(width))
        way, count = np.divide(width, length), max(ceil(length / spacing - 1e-6), 1)
        first = np.asarray(path, dtype=float) + way * (length - (count - 1) * spacing) / 2
        self.add(role, db, first, count, way * spacing, part=part, kind=kind)

    def around(
        self,
        role: BarRole,
        db: int,
        flat: ArrayLike,
        angles: ArrayLike,
        part: str = "",
        kind: Literal["bar", "tie"] = "bar",
        longest: float | None = None,
    ) -> None:
        """A path of (radius, z) at each angle about the z axis."""
        r, z = np.asarray(flat, dtype=float).T
        first = len(self.bars)
        self.add(role, db, polar(r, 0.0, z), part=part, kind=kind, aside=(0, 1, 0), longest=longest)
        pattern = self.bars[first:]
        self.bars[first:] = [
            moved(bar, Placement(angle)) for angle in np.ravel(angles).tolist() for bar in pattern
        ]

    def hoops(
        self,
        role: BarRole,
        db: int,
        first: tuple[float, float],
        last: tuple[float, float] | None = None,
        count: int = 1,
        part: str = "",
    ) -> None:
        """Rings of equal lapped arcs, from one (radius, z) to another."""
        (r0, z0), (r1, z1) = first, last or first
        lap, widest = self.site.lap(db, top=True), max(r0, r1)
        pieces = ceil(2 * pi * widest / (self._stock - lap))
        points = arc_points(widest, 2 * pi / pieces + lap / min(r0, r1))
        # Each call starts elsewhere, so that laps of neighbouring rings do not line up.
        start = 2.4 * len(self.bars) / pieces
        for piece in range(pieces):
            shares = np.linspace(0, 1, points)
            a, b = (
                polar(
                    r,
                    start + 2 * pi * piece / pieces + shares * (2 * pi / pieces + lap / r),
                    z + db / MM * (shares - 0.5),
                )
                for r, z in ((r0, z0), (r1, z1))
            )
            varies = count > 1 and abs(r1 - r0) > 1e-6
            step = 0.0 if varies else (z1 - z0) / max(count - 1, 1)
            self.bars.append(
                Bar(
                    element="",
                    role=role,
                    diameter_mm=db,
                    path=as_path(a),
                    count=count,
                    step=(0.0, 0.0, step),
                    last_path=as_path(b) if varies else None,
                    part=part,
                )
            )


def _cranked(piece: Array, lap: float, shift: Array) -> Array:
    """Set aside at its start, and back in line at 1 in 10."""
    along = (piece[1] - piece[0]) / np.linalg.norm(piece[1] - piece[0])
    bends = piece[0] + np.outer([0, lap, lap + 10 * np.linalg.norm(shift)], along)
    return np.vstack([bends + np.outer([1, 1, 0], shift), piece[1:]])


def _lapped(points: Array, lap: float, most: float, whole_middle: bool) -> Iterator[Array]:
    along = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    total = float(along[-1])
    if total <= most:
        yield points
        return
    count = ceil((total - lap) / (most - lap))
    starts = np.linspace(0, total - lap, count + 1)
    if whole_middle:
        count += 1 - count % 2
        middle = min(most - lap, (total - lap) / 2)
        side = np.linspace(0, (total - lap - middle) / 2, count // 2 + 1)
        starts = np.concatenate([side, total - lap - side[::-1]])
    for start, end in zip(starts[:-1], starts[1:] + lap, strict=True):
        stations = [start, *along[(along > start + 0.02) & (along < end - 0.02)], end]
        yield np.column_stack([np.interp(stations, along, values) for values in points.T])


def moved(bar: Bar, by: Placement) -> Bar:
    last = None if bar.last_path is None else as_path(placed(np.array(bar.last_path), by))
    step = (*by.turn((bar.step[0], bar.step[1])), bar.step[2])
    return replace(bar, path=as_path(placed(np.array(bar.path), by)), last_path=last, step=step)

"""Put each applied load on the members that lie under it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pipeline.structure.levels import STEP
from pipeline.structure.plan_index import PlanIndex, levels_at
from schemas.geometry import Array
from schemas.loads import AppliedLoad
from schemas.members import Beam, Column, Member, Slab, Wall

SPACING = 0.25
_DIRECTLY_ON = 0.06
_BESIDE = 0.7
_FURTHEST = 3.0


@dataclass(frozen=True, slots=True)
class Seating:
    """The part of a load that lands on one member, evenly over `points`."""

    member: str  # empty if nothing is there
    points: Array
    share: float


def sample(place: Any, spacing: float = SPACING) -> Array:
    """Points that each stand for an equal part of a point, line or area."""
    if place.geom_type == "LineString":
        count = max(2, math.ceil(place.length / spacing - 0.01))
        points = shapely.line_interpolate_point(
            place, (np.arange(count) + 0.5) / count, normalized=True
        )
        return np.asarray(shapely.get_coordinates(points))
    if place.geom_type != "Point":
        left, low, right, high = place.bounds
        step = max(spacing, math.sqrt(place.area / 2000))
        nx, ny = (max(2, math.ceil(side / step)) for side in (right - left, high - low))
        x, y = np.meshgrid(
            left + (np.arange(nx) + 0.5) * (right - left) / nx,
            low + (np.arange(ny) + 0.5) * (high - low) / ny,
        )
        if (inside := shapely.contains_xy(place, x, y)).any():
            return np.column_stack([x[inside], y[inside]])
    return np.array(place.representative_point().coords)


def seat_on(
    points: Array, members: Sequence[Member], outlines: Sequence[Any], reach: float
) -> list[Seating]:
    """Share points among members: what they lie directly on, firmest first, or else the nearest."""
    if not members:
        return [Seating("", points, 1.0)]
    gaps = shapely.distance(shapely.points(points)[:, None], np.array(outlines, dtype=object))
    firmness = np.array([_firmness(member) for member in members])
    scores = np.where(gaps <= _DIRECTLY_ON, firmness + gaps, 10 + gaps + 0.02 * firmness).round(4)
    chosen = np.where(gaps.min(1) <= reach, scores.argmin(1), -1)
    return [
        Seating(members[i].id if i >= 0 else "", points[chosen == i], float((chosen == i).mean()))
        for i in np.unique(chosen)
    ]


def _firmness(member: Member) -> int:
    return next(n for n, kind in enumerate((Column, Wall, Beam, Slab)) if isinstance(member, kind))


class Seats:
    """Everything that a load can stand on."""

    def __init__(self, members: Sequence[Member]) -> None:
        self._index = PlanIndex(m for m in members if isinstance(m, Column | Wall | Beam | Slab))

    def under(self, load: AppliedLoad) -> list[Seating]:
        """At the load's level if anything is there, or else on the first thing below it."""
        points = sample(load.place)
        seatings = self._among(points, self._at_level(load, _BESIDE), _BESIDE)
        for fallback in (self._below, self._at_level):
            if seatings[0].member:
                break
            loose, *seated = seatings
            reach = _BESIDE if fallback == self._below else _FURTHEST
            again = self._among(loose.points, fallback(load, reach), reach)
            seatings = [Seating(s.member, s.points, s.share * loose.share) for s in again] + seated
        return seatings

    def holding(self, member: Member, reach: float) -> list[Seating]:
        """For a roof or floor that spans: the beams, walls and columns that come up to it."""
        low, high = member.levels
        near = self._index.near(member.outline, 0.3, low - 0.5, high)
        frame = [m for m in near if not isinstance(m, Slab) and m.levels[0] < low + 0.05]
        return self._among(sample(member.outline, 2 * SPACING), frame, reach)

    def _among(self, points: Array, members: Sequence[Member], reach: float) -> list[Seating]:
        return seat_on(points, members, [self._index.outlines[m.id] for m in members], reach)

    def _at_level(self, load: AppliedLoad, reach: float) -> list[Member]:
        z, place = load.elevation, load.place.centroid.coords[0]
        found: list[Member] = []
        for member in self._index.near(load.place, reach, z - STEP, z + 0.3):
            low, high = levels_at(member, place)
            rises_from_here = isinstance(member, Column | Wall) and low > z - 0.3
            # A wall that runs into a column on its way past a floor still stands on that floor.
            passes = isinstance(member, Column | Wall) and high > z + STEP and not load.source
            if not rises_from_here and not passes and low - 0.3 <= z <= high + STEP:
                found.append(member)
        return found

    def _below(self, load: AppliedLoad, reach: float) -> list[Member]:
        near = self._index.near(load.place, reach, high=load.elevation)
        floors = [m for m in near if isinstance(m, Slab | Beam) and m.top < load.elevation]
        highest = max((member.top for member in floors), default=0.0)
        return [member for member in floors if member.top > highest - STEP]

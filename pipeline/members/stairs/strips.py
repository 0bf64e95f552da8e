"""A stair as strips: each flight, with the landings in line with it, between two supports."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from pipeline.members.stairs.supports import EMBEDMENT_M, SAME_LEVEL_M, Seat, Supports
from schemas.geometry import Array, direction
from schemas.members import Flight, Stair

_TOUCH_M = 0.35


@dataclass(frozen=True, slots=True)
class Across:
    """A landing that spans between walls at its sides, and carries the flights that meet it."""

    landing: Flight
    centre: Array
    way: Array  # from one wall to the other
    width: float  # of the landing as a beam
    half: float  # from its centre to each edge
    seats: tuple[Seat, Seat]


@dataclass(frozen=True, slots=True)
class StripEnd:
    edge: float  # station where the stair's own concrete stops
    level: float
    seat: Seat | None = None
    across: Across | None = None

    def reaction(self, sense: int) -> float:
        """Station of the reaction; `sense` is -1 at the foot and 1 at the head."""
        if self.across:
            return self.edge - sense * self.across.width / 2
        return self.edge + sense * (self.seat.middle if self.seat else 0.0)

    def tip(self, sense: int) -> float:
        """Station where the concrete round its bars stops."""
        return self.edge + sense * (self.seat.back if self.seat else 0.0)


@dataclass(frozen=True)
class Strip:
    """Stations run on plan from the start of its first flight."""

    flights: tuple[Flight, ...]
    ends: tuple[StripEnd, StripEnd]

    @cached_property
    def along(self) -> Array:
        return np.array(direction(self.flights[0].start, self.flights[0].end))

    @property
    def left(self) -> Array:
        return self.along[::-1] * (-1, 1)

    @property
    def width(self) -> float:
        return min(flight.width for flight in self.flights)

    def station(self, point: tuple[float, float]) -> float:
        return float(np.subtract(point, self.flights[0].start) @ self.along)

    def point(self, station: float, offset: float = 0.0) -> Array:
        return self.flights[0].start + station * self.along + offset * self.left

    def line(self, station: float) -> shapely.LineString:
        return shapely.LineString([self.point(station, side * self.width / 2) for side in (-1, 1)])

    @property
    def bearings(self) -> tuple[float, float]:
        return self.ends[0].reaction(-1), self.ends[1].reaction(1)

    @cached_property
    def plan(self) -> shapely.Polygon:
        line = shapely.LineString([self.point(end.edge) for end in self.ends])
        return line.buffer(self.width / 2, cap_style="flat")

    @cached_property
    def profile(self) -> Array:
        """(station, level) along the top of the waist, from tip to tip."""
        rows = [(self.ends[0].tip(-1), self.flights[0].foot)]
        for flight in self.flights:
            rows += [
                (self.station(flight.start), flight.foot),
                (self.station(flight.end), flight.head),
            ]
        rows.append((self.ends[1].tip(1), self.flights[-1].head))
        kept = [rows[1] if rows[0][0] > rows[1][0] - 0.05 else rows[0]]
        for row in rows[1:]:
            if row[0] > kept[-1][0] + 0.049:
                kept.append(row)
        return np.array(kept)


def _in_line(lower: Flight, upper: Flight) -> bool:
    along = np.array(direction(lower.start, lower.end))
    run = np.subtract(upper.start, lower.end)
    aside = abs(float(run @ (along[::-1] * (-1, 1))))
    same_way = along @ direction(upper.start, upper.end) > 0.999
    return bool(
        same_way
        and aside < 0.1
        and run @ along > -0.1
        and abs(upper.foot - lower.head) < SAME_LEVEL_M
    )


def _runs(stair: Stair) -> list[list[Flight]]:
    runs: list[list[Flight]] = []
    for flight in (flight for flight in stair.flights if flight.risers):
        if runs and _in_line(runs[-1][-1], flight):
            runs[-1].append(flight)
        else:
            runs.append([flight])
    return runs


def _through_landings(
    point: Array, onwards: Array, level: float, landings: list[Flight]
) -> tuple[float, Flight | None]:
    """How far level concrete goes on from the end of a flight, and the last landing of it."""
    ray = shapely.LineString([point, point + 50 * onwards])
    spans = []
    for landing in landings:
        if (
            abs(landing.foot - level) <= SAME_LEVEL_M
            and not (part := ray.intersection(landing.plan)).is_empty
        ):
            stations = (shapely.get_coordinates(part) - point) @ onwards
            spans.append((float(stations.min()), float(stations.max()), landing))
    reach, last = 0.0, None
    for near, far, landing in sorted(spans, key=lambda span: span[:2]):
        if near <= reach + _TOUCH_M and far > reach + 0.05:
            reach, last = far, landing
    return reach, last


def _across(supports: Supports, landing: Flight, along: Array) -> Across | None:
    corners = shapely.get_coordinates(landing.plan)
    way = along[::-1] * (-1, 1)
    way = way if way @ (1.0, 1e-3) > 0 else -way  # the same for both flights of a dog-leg
    centre = np.array(landing.plan.centroid.coords[0])
    half, width = float(np.ptp(corners @ way)) / 2, float(np.ptp(corners @ along))
    first, second = (
        supports.seat(centre + s * half * way, s * way, width, landing.foot) for s in (-1, 1)
    )
    return Across(landing, centre, way, width, half, (first, second)) if first and second else None


def _end(supports: Supports, stair: Stair, run: list[Flight], sense: int) -> StripEnd:
    flight = run[0] if sense < 0 else run[-1]
    point, level = (flight.start, flight.foot) if sense < 0 else (flight.end, flight.head)
    along = np.array(direction(run[0].start, run[0].end))
    own = [each for each in stair.flights if not each.risers]
    reach, landing = _through_landings(
        np.array(point), sense * along, level, own + supports.landings_of_others(stair)
    )
    edge = np.array(point) + sense * reach * along
    station = float((edge - run[0].start) @ along)
    if seat := supports.seat(edge, sense * along, flight.width, level, stair.props):
        return StripEnd(station, level, seat)
    if landing in own and landing and (across := _across(supports, landing, along)):
        return StripEnd(station, level, across=across)
    if level <= stair.flights[0].foot + 0.01 and level <= supports.ground + SAME_LEVEL_M:
        return StripEnd(station, level, Seat(0.0, EMBEDMENT_M, on_ground=True))
    return StripEnd(station, level)


def strips_of(supports: Supports, stair: Stair) -> list[Strip]:
    return [
        Strip(tuple(run), (_end(supports, stair, run, -1), _end(supports, stair, run, 1)))
        for run in _runs(stair)
    ]


def cosine(flight: Flight) -> float:
    run = math.dist(flight.start, flight.end)
    return run / math.hypot(run, flight.head - flight.foot)


def slopes(profile: Array) -> list[float]:
    return [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(profile)]

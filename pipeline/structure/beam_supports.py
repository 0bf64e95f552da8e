"""Find what holds each line of beams, and cut it into spans there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import shapely
from shapely.ops import nearest_points

from pipeline.structure.beam_lines import SHORTEST_BEAM, Line
from pipeline.structure.plan_index import PlanIndex, axis_of, levels_at, xy
from schemas.geometry import direction
from schemas.members import Beam, Bearing, Column, Wall

_NIB = 0.25  # a shorter projection past a support's face is trimmed off
_LEAST_CROSSING = math.sin(math.radians(10))
_LONGEST_CANTILEVER = 4.0  # under a slab, a longer free end is the slab's to carry
_GAP_BELOW = 0.1


@dataclass(frozen=True, slots=True)
class Seat:
    """A support under a line, `half` its length along the line either side of `station`."""

    station: float
    half: float
    kind: Literal["column", "wall", "beam"]
    support: str  # an upright's id, or the index of a line


@dataclass(frozen=True, slots=True)
class Junction:
    lines: tuple[int, int]
    stations: tuple[float, float]


@dataclass
class _Held:
    line: Line
    seats: list[Seat]
    carried: list[Seat] = field(default_factory=list)

    def flexibility(self, station: float) -> float:
        """Roughly how far a load here would move it on the seats found so far."""
        beam = self.line.beam
        before = [station - seat.station for seat in self.seats if seat.station <= station]
        after = [seat.station - station for seat in self.seats if seat.station > station]
        if before and after:
            a, b = min(before), min(after)
            reach = a * a * b * b / (a + b)
        elif len(self.seats) > 1:
            overhang, back = sorted(before or after)[:2]
            reach = overhang**2 * back
        elif self.seats:
            # One seat holds it by the column's bending or, far worse, by a beam's twisting.
            reach = (before or after)[0] ** 3 * (1e3 if self.seats[0].kind == "beam" else 4.0)
        else:
            return math.inf
        return round(reach / (beam.width * beam.depth**3), 3)


def split_beams(
    lines: Sequence[Line], uprights: PlanIndex[Column | Wall], snap: float
) -> list[Beam]:
    """Spans whose bearings name their supports; the faces are measured later."""
    held = [_Held(line, _upright_seats(line, uprights, snap)) for line in lines]
    _settle(held, _junctions(held, snap))
    spans = [_spans(each) for each in held]
    numbered = [
        [replace(span, id=f"beam {i} {j}") for j, span in enumerate(line)]
        for i, line in enumerate(spans)
    ]
    return [_naming_carriers(span, numbered) for line in numbered for span in line]


def _upright_seats(line: Line, uprights: PlanIndex[Column | Wall], snap: float) -> list[Seat]:
    low, high = line.beam.levels
    reach = line.extended(snap)
    seats = []
    for upright in uprights.near(reach, line.beam.width / 2 + 0.02, low - _GAP_BELOW, high + 0.05):
        outline = uprights.outlines[upright.id]
        if isinstance(upright, Column):
            station = line.station(shapely.Point(upright.centre))
            corners = [line.station(shapely.Point(p)) for p in outline.convex_hull.exterior.coords]
            half = (max(corners) - min(corners)) / 2
        else:
            station, half = _on_wall(line, upright)
        under, top = levels_at(line.beam, xy(line.point(station)))
        # A column that starts on the beam is its load, not its support.
        foot = upright.bottom - (line.beam.depth + 0.2 if upright.founded else 0.0)
        if foot < top - line.beam.depth / 2 - 0.1 and upright.top > under - _GAP_BELOW:
            kind: Literal["column", "wall"] = "column" if isinstance(upright, Column) else "wall"
            seats.append(Seat(station, half, kind, upright.id))
    return _distinct(
        [seat for seat in seats if not _across_a_joint(line, seat.station, seat.half, seats)]
    )


def _across_a_joint(line: Line, station: float, half: float, seats: Sequence[Seat]) -> bool:
    """Whether a support lies past an end of the line that already rests on a column or wall."""
    for end, outwards in ((0.0, -1), (line.beam.length, 1)):
        seated = [s for s in seats if abs(s.station - end) <= s.half + 0.03 and s.kind != "beam"]
        if seated and all(outwards * (station - s.station) - half > s.half + 0.01 for s in seated):
            return True
    return False


def _on_wall(line: Line, wall: Wall) -> tuple[float, float]:
    axis = axis_of(wall)
    ours, theirs = nearest_points(line.extended(wall.thickness + 1.0), axis)
    a, b = direction(*line.beam.axis[:2]), direction(wall.start, wall.end)
    if len(line.beam.axis) > 2 or abs(a[0] * b[1] - a[1] * b[0]) > _LEAST_CROSSING:
        return line.station(ours), wall.thickness / 2
    theirs = nearest_points(line.axis.interpolate(0.5, normalized=True), axis)[1]
    return line.station(theirs), 0.0


def _distinct(seats: Sequence[Seat]) -> list[Seat]:
    """Of supports too close to leave a span between them, the column."""
    kept: list[Seat] = []
    for seat in sorted(seats, key=lambda s: (s.kind != "column", -round(s.half, 3), s.station)):
        if not any(_same_place(seat, other) for other in kept):
            kept.append(seat)
    return sorted(kept, key=lambda seat: seat.station)


def _same_place(a: Seat, b: Seat) -> bool:
    return abs(a.station - b.station) < max(a.half + b.half + 0.05, SHORTEST_BEAM)


def _junctions(held: Sequence[_Held], snap: float) -> list[Junction]:
    beams = [replace(each.line.beam, id=str(i)) for i, each in enumerate(held)]
    index, found = PlanIndex(beams), []
    for i, beam in enumerate(beams):
        low, high = beam.levels
        for other in index.near(index.outlines[beam.id], snap, low - 0.02, high + 0.02):
            j = int(other.id)
            if j > i:
                found += _meetings(held[i].line, held[j].line, (i, j), snap)

    def bridges(junction: Junction) -> bool:
        sides = zip(junction.lines, junction.stations, junction.lines[::-1], strict=True)
        return any(
            _across_a_joint(held[ours].line, at, beams[theirs].width / 2, held[ours].seats)
            for ours, at, theirs in sides
        )

    return [junction for junction in found if not bridges(junction)]


def _meetings(a: Line, b: Line, pair: tuple[int, int], snap: float) -> list[Junction]:
    reach_a, reach_b = a.extended(b.beam.width / 2 + snap), b.extended(a.beam.width / 2 + snap)
    u, v = direction(*a.beam.axis[:2]), direction(*b.beam.axis[:2])
    straight = len(a.beam.axis) == len(b.beam.axis) == 2
    if straight and abs(u[0] * v[1] - u[1] * v[0]) < _LEAST_CROSSING:
        # End to end, but offset or at another slope.
        ends = [(p, q) for p in a.beam.axis for q in b.beam.axis if math.dist(p, q) < snap + 0.1]
        points = [shapely.Point(p) for p, _ in ends]
    else:
        points = [p for p in shapely.get_parts(reach_a & reach_b) if p.geom_type == "Point"]
    junctions = []
    for point in (point for point in points if not point.is_empty):
        stations = (a.station(point), b.station(point))
        top_a, top_b = a.top(stations[0]), b.top(stations[1])
        if min(top_a, top_b) > max(top_a - a.beam.depth, top_b - b.beam.depth) - 0.03:
            junctions.append(Junction(pair, stations))
    return junctions


def _settle(held: Sequence[_Held], junctions: Sequence[Junction]) -> None:
    """Where two beams meet, the stiffer carries the other, starting from the firmest junction.

    The analysis joins them whichever way this falls; it decides where spans end.
    """

    def flexibilities(junction: Junction) -> list[float]:
        sides = zip(junction.lines, junction.stations, strict=True)
        return [held[line].flexibility(station) for line, station in sides]

    waiting = {junction: flexibilities(junction) for junction in junctions}
    while waiting:
        junction = min(waiting, key=lambda each: min(waiting[each]))
        ours, theirs = waiting.pop(junction)
        if min(ours, theirs) == math.inf:
            return
        order = (0, 1) if ours <= theirs else (1, 0)
        carrier, carried = (junction.lines[side] for side in order)
        at_carrier, at_carried = (junction.stations[side] for side in order)
        seat = Seat(at_carried, held[carrier].line.beam.width / 2, "beam", str(carrier))
        if any(_same_place(seat, other) for other in held[carried].seats):
            continue
        held[carried].seats.append(seat)
        held[carrier].carried.append(
            Seat(at_carrier, held[carried].line.beam.width / 2, "beam", "")
        )
        waiting.update({j: flexibilities(j) for j in waiting if carried in j.lines})


def _spans(held: _Held) -> list[Beam]:
    line = held.line
    seats = sorted(held.seats, key=lambda seat: seat.station)
    # A cantilever reaches the far face of what it carries.
    first = min([0.0, *(load.station - load.half for load in held.carried)])
    last = max([line.beam.length, *(load.station + load.half for load in held.carried)])
    stops: list[tuple[float, Seat | None]] = [(seat.station, seat) for seat in seats]
    if not seats or first < seats[0].station - seats[0].half - _NIB:
        stops.insert(0, (first, None))
    if not seats or last > seats[-1].station + seats[-1].half + _NIB:
        stops.append((last, None))
    spans = []
    for (start, before), (end, after) in pairwise(stops):
        ends = [Bearing(s.support, s.kind, 0.0, 0.0) if s else None for s in (before, after)]
        spans.append(replace(line.span(start, end), bearings=(ends[0], ends[1])))
    return spans


def _naming_carriers(span: Beam, lines: Sequence[Sequence[Beam]]) -> Beam:
    """Turn a bearing on a line into a bearing on the span of it that lies there."""
    ends: list[Bearing | None] = []
    for bearing, point in zip(span.bearings, (span.axis[0], span.axis[-1]), strict=True):
        if bearing and bearing.kind == "beam":
            place = shapely.Point(point)
            carriers = lines[int(bearing.support)]
            carrier = min(
                carriers, key=lambda c: round(axis_of(c).distance(place), 3), default=None
            )
            bearing = replace(bearing, support=carrier.id) if carrier else None
        ends.append(bearing)
    return replace(span, bearings=(ends[0], ends[1]))


def needs_slab(run: Sequence[Beam]) -> bool:
    """Whether a run cannot sensibly stand on its own bearings."""
    seats = [span.bearings[0] for span in run] + [run[-1].bearings[1]]
    held = [seat for seat in seats if seat and seat.kind != "slab"]
    free = [span.length for span in run if not all(span.bearings)]
    if len(held) == 1 and held[0].kind == "beam" and len(run) == 1:
        return run[0].length > 1.0
    return not held or max(free, default=0.0) > _LONGEST_CANTILEVER

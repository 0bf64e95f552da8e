"""Tidy beams as the file shows them into unbroken lines, ready to be cut at their supports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from shapely import LineString
from shapely.ops import nearest_points, substring

from pipeline.structure.plan_index import PlanIndex, axis_of, levels_at, xy
from pipeline.structure.uprights import merged_ids
from pipeline.structure.walls import along_and_across
from schemas.geometry import Point, advance, direction
from schemas.members import Beam, Column, Slab, Wall

_SOFFIT_GAP = 0.06
_IN_LINE = 0.06
_GENTLE_KINK = math.cos(math.radians(32))
SHORTEST_BEAM = 0.3


@dataclass(frozen=True)
class Line:
    """A beam's whole length. `pieces` are the sections that the file gave along it."""

    beam: Beam
    pieces: tuple[Beam, ...]

    @cached_property
    def axis(self) -> LineString:
        return axis_of(self.beam)

    def extended(self, by: float) -> LineString:
        axis = self.beam.axis
        first = advance(axis[0], direction(axis[0], axis[1]), -by)
        last = advance(axis[-1], direction(axis[-2], axis[-1]), by)
        return LineString([first, *axis[1:-1], last])

    def station(self, point: shapely.Point) -> float:
        """Distance along the axis; beyond its ends, along their tangents."""
        reach = 10.0
        return float(self.extended(reach).project(point)) - reach

    def point(self, station: float) -> shapely.Point:
        reach = 10.0
        return self.extended(reach).interpolate(station + reach)

    def top(self, station: float) -> float:
        return self.beam.top + self.beam.rise * station / self.beam.length

    def span(self, first: float, last: float) -> Beam:
        """The stretch between two stations, in the section that covers most of it."""
        reach = 10.0
        path = substring(self.extended(reach), first + reach, last + reach).simplify(0.002)
        shares = [(self._share(piece, first, last), piece) for piece in self.pieces]
        main = max(shares, key=lambda share: (share[0], share[1].depth * share[1].width))[1]
        sloped = self.beam.rise != 0
        return replace(
            main,
            axis=tuple((round(x, 4), round(y, 4)) for x, y in path.coords),
            top=self.top(first) if sloped else main.top,
            rise=self.top(last) - self.top(first),
            source_ids=merged_ids([main, *(piece for share, piece in shares if share > 0.05)]),
        )

    def _share(self, piece: Beam, first: float, last: float) -> float:
        ends = sorted(self.station(shapely.Point(piece.axis[i])) for i in (0, -1))
        return round(min(ends[1], last) - max(ends[0], first), 2)


def up_to_slab(beam: Beam, slabs: PlanIndex[Slab]) -> Beam:
    """A beam drawn under a slab is cast with it, so its depth runs to the slab's top."""
    middle = axis_of(beam).interpolate(0.5, normalized=True)
    top = levels_at(beam, xy(middle))[1]
    tops = [
        high
        for slab in slabs.near(middle, beam.width / 2 + _SOFFIT_GAP, top - 1, top + 1)
        for low, high in [levels_at(slab, xy(middle))]
        if low - _SOFFIT_GAP <= top <= high
    ]
    if not tops or (beam.rise == 0 and any(slab.gradient != (0, 0) for slab in _over(beam, slabs))):
        return beam
    added = min(tops) - top
    return replace(beam, top=round(beam.top + added, 4), depth=round(beam.depth + added, 3))


def _over(beam: Beam, slabs: PlanIndex[Slab]) -> list[Slab]:
    middle = axis_of(beam).interpolate(0.5, normalized=True)
    near = slabs.near(middle, beam.width / 2 + _SOFFIT_GAP, beam.top - 0.1, beam.top + 0.1)
    return [] if any(slab.gradient == (0, 0) for slab in near) else near


def _forwards(beam: Beam) -> Beam:
    if math.dist(beam.axis[0], beam.axis[-1]) < 1e-6:
        return beam
    dx, dy = direction(beam.axis[0], beam.axis[-1])
    return beam if dx > 1e-3 or (dx > -1e-3 and dy > 0) else _reversed(beam)


def _reversed(beam: Beam) -> Beam:
    return replace(beam, axis=beam.axis[::-1], top=beam.top + beam.rise, rise=-beam.rise)


def join_beams(
    beams: Sequence[Beam], uprights: PlanIndex[Column | Wall], snap: float
) -> list[Line]:
    """Join pieces that continue or copy one another, and the chords of a curve."""
    index = PlanIndex(beams)
    left = {beam.id: beam for beam in sorted(beams, key=lambda beam: -round(beam.length, 3))}
    lines = []
    while left:
        beam = left.pop(next(iter(left)))
        pieces, grew = [beam], True
        while grew:
            grew = False
            for other in index.near(beam.outline, snap, *beam.levels):
                if (
                    other.id in left
                    and _level_with(beam, other)
                    and not _at_a_joint(beam, other, uprights)
                ):
                    joined = _in_line(beam, other) or _round_a_kink(beam, other, uprights, snap)
                    if joined:
                        beam, grew = joined, True
                        pieces.append(left.pop(other.id))
        lines.append(Line(_forwards(beam), tuple(pieces)))
    return lines


def _level_with(beam: Beam, other: Beam) -> bool:
    overlap = min(beam.top, other.top) - max(beam.top - beam.depth, other.top - other.depth)
    flat = beam.rise == other.rise == 0
    return flat and overlap > 0.5 * min(beam.depth, other.depth)


def _at_a_joint(beam: Beam, other: Beam, uprights: PlanIndex[Column | Wall]) -> bool:
    """Whether two beams stop short of each other, each on a column or wall of its own."""
    ends = nearest_points(axis_of(beam), axis_of(other))
    if ends[0].distance(ends[1]) < 0.015:
        return False
    ours, theirs = ({m.id for m in uprights.near(end, 0.005, *beam.levels)} for end in ends)
    return bool(ours and theirs and not ours & theirs)


def _in_line(beam: Beam, other: Beam) -> Beam | None:
    if len(beam.axis) > 2 or len(other.axis) > 2:
        return None
    start, along = beam.axis[0], direction(*beam.axis)
    ends = [along_and_across(start, along, end) for end in other.axis]
    first, last = sorted(at for at, _ in ends)
    copy = first > -_IN_LINE and last < beam.length + _IN_LINE and last - first > other.width
    allowed = max(beam.width, other.width) / 2 if copy else _IN_LINE
    if any(abs(across) > allowed for _, across in ends):
        return None
    first, last = min(first, 0.0), max(last, beam.length)
    return replace(beam, axis=(advance(start, along, first), advance(start, along, last)))


def _round_a_kink(
    beam: Beam, other: Beam, uprights: PlanIndex[Column | Wall], snap: float
) -> Beam | None:
    if (beam.width, beam.depth, beam.top) != (other.width, other.depth, other.top):
        return None
    for ours in (beam.axis, beam.axis[::-1]):
        for theirs in (other.axis, other.axis[::-1]):
            joint = _kink(ours, theirs, snap / 2)
            if joint and not uprights.near(shapely.Point(joint), snap, *beam.levels):
                return replace(beam, axis=(*ours[:-1], joint, *theirs[1:]))
    return None


def _kink(ours: Sequence[Point], theirs: Sequence[Point], reach: float) -> Point | None:
    a, b = direction(ours[-2], ours[-1]), direction(theirs[0], theirs[1])
    turn = a[0] * b[0] + a[1] * b[1]
    if math.dist(ours[-1], theirs[0]) > reach or not _GENTLE_KINK < turn < 0.9999:
        return None
    return ((ours[-1][0] + theirs[0][0]) / 2, (ours[-1][1] + theirs[0][1]) / 2)


def off_walls(line: Line, walls: PlanIndex[Wall]) -> list[Line]:
    """The stretches of a line that no concrete wall lies under; over a wall it is the wall."""
    low, high = line.beam.levels
    covered = []
    for wall in walls.near(line.axis, line.beam.width / 2, low - _SOFFIT_GAP, high):
        if wall.bottom < low - 0.3 and len(line.beam.axis) == 2:
            along = direction(*line.beam.axis)
            ends = [along_and_across(line.beam.axis[0], along, p) for p in (wall.start, wall.end)]
            reach = max(wall.thickness, line.beam.width) / 2 + 0.01
            parallel = abs(ends[0][1] - ends[1][1]) < 0.1 * wall.length
            if parallel and all(abs(across) <= reach for _, across in ends):
                covered.append(sorted(at for at, _ in ends))
    if not covered:
        return [line]
    free, start = [], 0.0
    for first, last in [*sorted(covered), [line.beam.length, line.beam.length]]:
        if min(first, line.beam.length) - start > SHORTEST_BEAM:
            free.append(Line(line.span(start, min(first, line.beam.length)), line.pieces))
        start = max(start, last)
    return free

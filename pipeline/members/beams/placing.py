"""From a cage in a line's own axes to bars in the building."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby

from pipeline.bars import ties
from pipeline.codes.aci318 import development
from pipeline.members.beams.cage import Cage
from pipeline.members.beams.lines import Frame, total_turn
from pipeline.members.beams.model import END, FACE_NAMES, MM, OUTWARDS, START
from pipeline.members.beams.rods import CRANK_SLOPE, Rod
from pipeline.members.beams.stirrups import Stirrups, Zone
from schemas.bars import Bar, BarRole
from schemas.geometry import Array, Point, Point3

_NEARLY_STRAIGHT = math.radians(1)  # bars side by side are then of one length
_EVEN = 1.0  # mm


def _end_points(rod: Rod, end: int) -> list[Point]:
    """(x, z) from the tip of one end to where the bar runs plain."""
    shape, inwards, db = rod.ends[end], -OUTWARDS[end], rod.db
    if shape.crank:
        level, lapped = rod.z - rod.face * shape.crank, shape.x + inwards * shape.full
        return [
            (shape.x, level),
            (lapped, level),
            (lapped + inwards * CRANK_SLOPE * shape.crank, rod.z),
        ]
    if not shape.angle:
        return [(shape.x, rod.z)]
    corner, radius = shape.x + inwards * db / 2, (development.bend_diameter(db) + db) / 2
    tail = development.hook_tail(db, shape.angle) + radius
    if shape.angle == 90:
        return [(corner, rod.z - rod.face * tail), (corner, rod.z)]
    back = rod.z - rod.face * 2 * radius
    return [(corner + inwards * tail, back), (corner, back), (corner, rod.z)]


def centre_line(rod: Rod) -> tuple[Point3, ...]:
    """Of a bar at y = 0."""
    start, end = (
        [_rolled(x, z, rod, rod.roll if rod.ends[e].angle else 0.0) for x, z in _end_points(rod, e)]
        for e in (START, END)
    )
    points = (*start, *reversed(end))
    if not rod.splay:
        return points
    first, last = (each.x for each in rod.ends)
    return tuple((x, y + rod.splay * ((x - first) / (last - first) - 0.5), z) for x, y, z in points)


def _rolled(x: float, z: float, rod: Rod, roll: float) -> Point3:
    if not roll:
        return (x, 0.0, z)
    return (x, abs(z - rod.z) * math.sin(roll), rod.z + (z - rod.z) * math.cos(roll))


def _even_sets(ys: Sequence[float]) -> Iterator[list[float]]:
    """Sorted positions as a few evenly spaced sets, which may interleave."""
    left = list(ys)
    while left:
        best = left[:1]
        for second in left[1:4]:
            row = [left[0], second]
            for y in left[2:]:
                if abs(y - row[0] - len(row) * (row[-1] - row[0]) / (len(row) - 1)) < _EVEN:
                    row.append(y)
            best = max(best, row, key=len)
        yield best
        left = [y for y in left if y not in best]


def main_bars(
    cage: Cage, frame: Frame, owners: Sequence[tuple[str, str]]
) -> Iterator[tuple[int, Bar]]:
    """Each set, with the span that it belongs to."""
    shapes: dict[tuple[BarRole, int, tuple[Point3, ...]], list[float]] = {}
    for rod in cage.rods:
        role: BarRole = "side" if rod.role == "side" else FACE_NAMES[rod.face]
        shapes.setdefault((role, rod.db, centre_line(rod)), []).extend(rod.ys)
    joints = [span.start for span in cage.demands.line.spans[1:]]
    straight = total_turn(frame.axes) < _NEARLY_STRAIGHT
    for (role, db, shape), ys in shapes.items():
        middle = (shape[0][0] + shape[-1][0]) / 2
        index = bisect_right(joints, middle)
        for row in _even_sets(sorted(ys)) if straight else ([y] for y in sorted(ys)):
            across = (row[-1] - row[0]) / max(len(row) - 1, 1) / MM
            yield (
                index,
                Bar(
                    element=owners[index][0],
                    part=owners[index][1],
                    role=role,
                    diameter_mm=db,
                    path=frame.axes.path(frame.along(x, row[0] + y, z) for x, y, z in shape),
                    count=len(row),
                    step=frame.axes.vector(0.0, across, 0.0, at=middle * frame.cos / MM),
                ),
            )


def _stirrup_shapes(stirrups: Stirrups, rib: bool) -> Iterator[tuple[float, Array]]:
    """Each piece in (y, z) metres, and how far along the beam it lies from the outer stirrup."""
    db, (low, high) = stirrups.db, (level / MM for level in stirrups.levels)
    for shift, hoops in ((0.0, (stirrups.sides,)), (float(db), stirrups.hoops)):
        for left, right in hoops:
            narrow = rib and not ties.hooks_fit((right - left) / MM, db)
            tie = ties.narrow_tie if narrow else ties.rectangular_tie
            yield shift, tie((left / MM, low), (right / MM, high), db)
    for y in stirrups.cross_ties:
        yield -float(db), ties.cross_tie((y / MM, low), (y / MM, high), db)


def _straight_pieces(frame: Frame, zone: Zone) -> Iterator[Zone]:
    """A zone, cut at each corner of the axis."""
    if len(frame.axes.directions) == 1:
        yield zone
        return
    places = [zone.first + zone.spacing * i for i in range(zone.count)]
    corners = frame.axes.stations[1:-1]
    for _, group in groupby(places, key=lambda x: bisect_right(corners, x * frame.cos / MM)):
        piece = list(group)
        yield Zone(piece[0], zone.spacing, len(piece))


def _stirrup_bars(frame: Frame, stirrups: Stirrups, owner: tuple[str, str]) -> Iterator[Bar]:
    cos, middle = frame.cos, sum(stirrups.levels) / 2 / MM
    lean = frame.axes.slope * cos  # stirrups stand square to a sloping beam
    pieces = [piece for zone in stirrups.zones for piece in _straight_pieces(frame, zone)]
    for shift, shape in _stirrup_shapes(stirrups, frame.beams[0].role == "rib"):
        rows = shape.tolist()
        for zone in pieces:
            at = zone.first * cos / MM
            x, y, z = frame.axes.point(at, 0.0, 0.0)
            offsets = (
                frame.axes.vector(shift * cos / MM - (up - middle) * lean, across, up / cos, at)
                for across, up in rows
            )
            yield Bar(
                element=owner[0],
                part=owner[1],
                role="stirrup",
                type="tie",
                diameter_mm=stirrups.db,
                path=tuple((x + dx, y + dy, z + dz) for dx, dy, dz in offsets),
                count=zone.count,
                step=frame.axes.vector(zone.spacing * cos / MM, 0.0, 0.0, at),
            )


def bars_of(cage: Cage, frame: Frame, owners: Sequence[tuple[str, str]]) -> list[list[Bar]]:
    """By span, given each span's (element, part). A long bar belongs to the span of its middle."""
    bars: list[list[Bar]] = [[] for _ in owners]
    for index, bar in main_bars(cage, frame, owners):
        bars[index].append(bar)
    for index, stirrups in enumerate(cage.stirrups):
        bars[index] += _stirrup_bars(frame, stirrups, owners[index])
    return bars

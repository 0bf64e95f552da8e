"""What stands on the ground, as rows of forces that can be added up. kN and m."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, Polygon

from pipeline.codes.combinations import EARTH
from pipeline.members.foundations.rows import Rows
from schemas.forces import UprightForces
from schemas.geometry import Array, Point, advance, band, direction
from schemas.members import Column, Wall

# Columns of a force array: P, P ex, P ey, Hx, Hy.
AXIAL, MOMENT, SHEAR = 0, slice(1, 3), slice(3, 5)
_POINT_SPACING_M = 0.25
_LEAST_SPAN_M = 0.02
_LEAST_GAP_M = 0.1
# A footing bridges a door this wide; the wall under an opening spans this many times its height.
_BRIDGED_M, _SILL_SPAN_RATIO = 1.0, 4.0

Span = tuple[float, float]  # along a wall


@dataclass(frozen=True, eq=False)
class Piece:
    """A column, a wall or a length of wall, with its forces about `centre` on top of a footing."""

    member: Column | Wall
    service: Array  # (rows, 5)
    factored: Array
    span: Span = (0.0, 0.0)
    # Service and factored (rows, equal lengths of the wall): its load's departure from a line.
    uneven: tuple[Array, Array] | None = None

    @cached_property
    def share(self) -> float:
        return self.length / self.member.length if isinstance(self.member, Wall) else 1.0

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @cached_property
    def ends(self) -> tuple[Point, Point]:
        if isinstance(self.member, Column):
            return (self.member.centre, self.member.centre)
        return (self.at(self.span[0]), self.at(self.span[1]))

    def at(self, along: float) -> Point:
        """A point on a wall's axis."""
        assert isinstance(self.member, Wall)
        return advance(self.member.start, direction(self.member.start, self.member.end), along)

    @cached_property
    def solid_spans(self) -> list[Span]:
        """The lengths of a wall that press on the footing: not those under a wide, low opening."""
        assert isinstance(self.member, Wall)
        doors = sorted(
            (hole.start, hole.end)
            for hole in self.member.openings
            if hole.end - hole.start > max(_BRIDGED_M, _SILL_SPAN_RATIO * hole.sill)
        )
        return gaps(doors, self.span) or [self.span]

    @cached_property
    def centre(self) -> Array:
        return np.add(*self.ends) / 2

    @cached_property
    def angle(self) -> float:
        if isinstance(self.member, Column):
            return self.member.angle
        x, y = direction(self.member.start, self.member.end)
        return math.atan2(y, x)

    @cached_property
    def outline(self) -> Polygon:
        if isinstance(self.member, Column) or self.share > 1 - 1e-9:
            return self.member.outline
        return band(self.ends, self.member.thickness)

    @cached_property
    def axis(self) -> LineString:
        return LineString(self.ends)

    def cut(self, start: float, end: float) -> "Piece":
        """A length of a piece of wall, measured from the piece's start."""
        length, along = self.length, np.array([math.cos(self.angle), math.sin(self.angle)])
        share, offset = (end - start) / length, (start + end - length) / 2
        span = (self.span[0] + start, self.span[0] + end)

        def part(factored: bool) -> Array:
            forces = self.factored if factored else self.service
            here, there = (self.departure(factored, each) for each in (self.span, span))
            axial, in_plane = forces[:, AXIAL] - here[0], forces[:, MOMENT] @ along - here[1]
            cut = forces * share
            cut[:, AXIAL] = (axial + 12 * in_plane * offset / length**2) * share + there[0]
            cut[:, MOMENT] += np.outer(
                in_plane * share**3 + there[1] - cut[:, MOMENT] @ along, along
            )
            return cut

        return replace(self, service=part(False), factored=part(True), span=span)

    def departure(self, factored: bool, span: Span) -> tuple[Array | float, Array | float]:
        """What the uneven part adds to the load on a span, and to the moment about its middle."""
        if self.uneven is None or not isinstance(self.member, Wall):
            return 0.0, 0.0
        loads = self.uneven[factored]
        edges = np.clip(np.linspace(0.0, self.member.length, loads.shape[1] + 1), *span)
        shares = np.diff(edges) * loads.shape[1] / self.member.length
        return loads @ shares, loads @ (shares * (edges[:-1] + edges[1:] - sum(span)) / 2)

    def spans_over(self, plan: Polygon) -> list[Span]:
        """The lengths of a piece of wall, from its start, whose axis lies over `plan`."""
        axis = self.axis
        lines = shapely.get_parts(shapely.line_merge(axis.intersection(plan)))
        spans = [
            sorted(axis.project(shapely.Point(line.coords[i])) for i in (0, -1))
            for line in lines
            if line.length > _LEAST_SPAN_M
        ]
        return [(start, end) for start, end in sorted(spans)]

    @cached_property
    def points(self) -> Array:
        """Places spread over the section, which stand for it as a load."""
        if isinstance(self.member, Column):
            left, low, right, high = self.member.section.polygon.bounds
            shares = (np.arange(6) + 0.5) / 6
            x, y = np.meshgrid(left + shares * (right - left), low + shares * (high - low))
            inside = shapely.contains_xy(self.member.section.polygon, x, y)
            flat = np.column_stack([x[inside], y[inside]] if inside.sum() > 8 else [x.flat, y.flat])
        else:
            along = np.concatenate([_stations(*span) for span in self.solid_spans])
            sides = np.array([-0.25, 0.25]) * self.member.thickness
            x, y = np.meshgrid(along - sum(self.span) / 2, sides)
            flat = np.column_stack([x.flat, y.flat])
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.asarray(self.centre + flat @ np.array([[cos, sin], [-sin, cos]]))

    def at_base(self, factored: bool, thickness: float, about: Array | None = None) -> Array:
        """(rows, [P, P ex, P ey]) at the underside of a footing, about a point or the centre."""
        forces = self.factored if factored else self.service
        moment = forces[:, MOMENT] + forces[:, SHEAR] * thickness
        if about is not None:
            moment = moment + np.outer(forces[:, AXIAL], self.centre - about)
        return np.column_stack([forces[:, AXIAL], moment])

    def point_loads(self, factored: bool, thickness: float) -> Array:
        """(rows, points) of vertical load with the same resultant, spread over the section."""
        resultant = self.at_base(factored, thickness)
        if self.uneven is None or not isinstance(self.member, Wall):
            return np.asarray(resultant @ self._spread)
        profile, offsets = self.uneven[factored], self.points - self.centre
        along = offsets @ [math.cos(self.angle), math.sin(self.angle)] + sum(self.span) / 2
        each = self.member.length / profile.shape[1]
        uneven = profile[:, np.clip(along / each, 0, profile.shape[1] - 1).astype(int)]
        uneven = uneven * self.length / each / len(along)
        left = resultant - np.column_stack([uneven.sum(1), uneven @ offsets])
        return np.asarray(uneven + left @ self._spread)

    @cached_property
    def _spread(self) -> Array:
        shapes = np.column_stack([np.ones(len(self.points)), self.points - self.centre])
        return np.asarray(np.linalg.solve(shapes.T @ shapes, shapes.T))


def _stations(start: float, end: float) -> Array:
    count = max(2, math.ceil((end - start) / _POINT_SPACING_M))
    return np.asarray(start + (np.arange(count) + 0.5) / count * (end - start))


def gaps(spans: Sequence[Span], within: Span) -> list[Span]:
    """What `spans`, in order of their starts, leave of `within`."""
    found, reached = [], within[0]
    for start, end in (*spans, (within[1], within[1])):
        if min(start, within[1]) - reached > _LEAST_GAP_M:
            found.append((reached, min(start, within[1])))
        reached = max(reached, end)
    return found


def whole_piece(
    member: Column | Wall,
    forces: UprightForces,
    rows: tuple[Rows, Rows],
    thrust: tuple[float, float] = (0.0, 0.0),
    alone: bool = True,
) -> Piece:
    """`thrust` is the service shear and moment that soil puts on a metre of a wall's foot."""
    service, factored = (
        shared.table(each, alone)
        for each, shared in zip((forces.service, forces.factored), rows, strict=True)
    )
    if isinstance(member, Column):
        return Piece(member, service, factored)
    x, y = direction(member.start, member.end)
    away = member.soil_side * member.length * np.array([y, -x])
    soil = np.array([0.0, *(thrust[1] * away), *(thrust[0] * away)])
    first, second = rows[0].uneven(forces.service), rows[1].uneven(forces.factored)
    uneven = None if first is None or second is None else (first, second)
    return Piece(member, service + soil, factored + EARTH * soil, (0.0, member.length), uneven)


def pieces_over(plan: Polygon, walls: Sequence[Piece]) -> list[Piece]:
    """The lengths of these walls that stand on `plan`."""
    return [
        wall.cut(start, end)
        for wall in walls
        if plan.intersects(wall.outline)
        for start, end in wall.spans_over(plan)
    ]

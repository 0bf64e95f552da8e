"""One storey of a wall in elevation: its ends, openings and piers. Metres, along its axis."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from pipeline.codes.aci318 import cover
from pipeline.members.basis import Basis
from pipeline.members.columns.situation import Prism, Surroundings
from pipeline.members.columns.strength import Grades
from pipeline.members.wall_pressure import Span
from schemas.geometry import Array, advance, direction
from schemas.members import Column, Opening, Wall

LEAST_PIER_M = 0.18  # a narrower strip has no room for two rows of bars, and carries nothing
_SLEEVE_M = 0.2  # bars are eased round a smaller hole
_TWO_CURTAINS_M = 0.149
_IN_LINE_COSINE = math.cos(math.radians(30))
_LEAST_LEFT_M = 0.3
_LEAST_CONTACT_M = 0.1  # with less under it, it is the floor that carries it


@dataclass(frozen=True, slots=True)
class Edge:
    """One end of a wall."""

    kind: Literal["free", "corner", "butts", "in line"]  # a corner's bars are this wall's
    own: float  # where its vertical bars stop
    reach: float  # where its concrete stops
    other: Wall | None = None  # the wall that carries on in line


@dataclass(frozen=True, slots=True)
class Pier:
    start: float
    end: float
    tributary: float  # length of wall whose load it takes
    height: float  # of the tallest opening beside it; the storey's if there is none

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class Panel:
    basis: Basis
    around: Surroundings
    wall: Wall
    span: Span
    whole_height: float  # hw, of its stack
    storeys: int
    on_trial: bool = False  # at a thickness that the walls under it would follow

    @cached_property
    def grades(self) -> Grades:
        return Grades(self.basis.edition, self.basis.fc(self.wall), self.basis.fy)

    @property
    def height(self) -> float:
        return self.wall.top - self.wall.bottom

    @cached_property
    def along(self) -> Array:
        return np.array(direction(self.wall.start, self.wall.end))

    @cached_property
    def left(self) -> Array:
        return self.along[::-1] * (-1, 1)

    def plan(self, stations: Array | float, offsets: Array | float) -> Array:
        along, across = (
            np.multiply.outer(stations, self.along),
            np.multiply.outer(offsets, self.left),
        )
        return np.asarray(along + across + self.wall.start)

    def stations_of(self, shape: shapely.Geometry) -> Array:
        return np.asarray((shapely.get_coordinates(shape) - self.wall.start) @ self.along)

    @property
    def sides(self) -> tuple[int, ...]:
        """The faces that have a curtain of bars: 1 is the left, and 0 the middle of a thin wall."""
        return (1, -1) if self.wall.thickness > _TWO_CURTAINS_M else (0,)

    def cover(self, side: int, db: float = 16.0) -> float:
        if (side, db) not in self._covers:
            self._covers[side, db] = self._cover(side, db)
        return self._covers[side, db]

    @cached_property
    def _covers(self) -> dict[tuple[int, float], float]:
        return {}

    def _cover(self, side: int, db: float) -> float:
        least = self.basis.cover_mm("wall", db=db)
        if self.wall.soil_side and side != -self.wall.soil_side:
            least = max(least, cover.for_exposure("wall", "exposed", db))
        return least / 1e3

    @cached_property
    def edge_cover(self) -> float:
        return max(self.cover(1), self.cover(-1))

    @cached_property
    def neighbours(self) -> list[Column | Wall]:
        found = self.around.uprights(self.wall.outline, self.wall.bottom, self.wall.top)
        return [member for member in found if member.id != self.wall.id]

    @cached_property
    def above(self) -> list[Wall]:
        """Walls that stand along its top."""
        top = self.wall.top
        inner = self.wall.outline.buffer(-min(0.06, self.wall.thickness / 3, self.wall.length / 3))
        found = self.around.uprights(inner, top, top + 0.1)
        return [
            other
            for other in found
            if isinstance(other, Wall)
            and abs(other.bottom - top) < 0.02
            and self.around.outline(other).intersects(inner)
            and abs(self.along @ direction(other.start, other.end)) > 0.99
        ]

    @cached_property
    def covered(self) -> list[tuple[float, float]]:
        """The stretches that those walls stand on."""
        stations = (self.stations_of(self.around.outline(other)) for other in self.above)
        return [(float(each.min()), float(each.max())) for each in stations]

    def is_covered(self, station: float) -> bool:
        return any(low <= station <= high for low, high in self.covered)

    @cached_property
    def on_footing(self) -> bool:
        return self.wall.founded or not self.basis.building.supports(self.wall.id)

    @cached_property
    def seat(self) -> list[Prism]:
        return self.around.seat(self.wall)

    @cached_property
    def below(self) -> list[Wall]:
        """Walls that it stands along."""
        walls = (m for m in self.basis.building.supports(self.wall.id) if isinstance(m, Wall))
        least = self.wall.thickness if self.on_trial else 0.0
        return [
            wall if wall.size_fixed or wall.thickness >= least else replace(wall, thickness=least)
            for wall in walls
            if abs(self.along @ direction(wall.start, wall.end)) > 0.99
        ]

    @cached_property
    def contact(self) -> float:
        """The part of its thickness that those walls carry."""
        half, widths = self.wall.thickness / 2, [self.wall.thickness]
        for other in self.below:
            aside = float((np.add(other.start, other.end) / 2 - self.wall.start) @ self.left)
            reach = other.thickness / 2
            widths.append(min(aside + reach, half) - max(aside - reach, -half))
        return round(max(min(widths), min(self.wall.thickness, _LEAST_CONTACT_M)), 3)

    def cover_below(self, db: float) -> float:
        """That of its dowels, within those walls."""
        soil = (cover.for_exposure("wall", "exposed", db) for w in self.below if w.soil_side)
        return max([self.basis.cover_mm("wall"), *soil]) / 1e3

    def depth_under(self, points: Array) -> Array:
        """Depth of the concrete that a starter at each point could enter."""
        depths = np.full(len(points), math.inf if self.on_footing else 0.0)
        if self.on_footing or not self.seat:
            return depths
        plans = np.array([prism.plan for prism in self.seat], dtype=object)[:, None]
        inside = shapely.intersects_xy(plans, *points.T)
        return np.asarray((inside * [[prism.depth] for prism in self.seat]).max(axis=0))

    @cached_property
    def edges(self) -> tuple[Edge, Edge]:
        first, last = self._edge(0), self._edge(1)
        if last.own - first.own >= _LEAST_LEFT_M:
            return first, last
        return Edge("free", first.reach, first.reach), Edge("free", last.reach, last.reach)

    def _edge(self, which: int) -> Edge:
        wall = self.wall
        point = shapely.Point((wall.start, wall.end)[which])
        axis_end, sense = which * wall.length, 2 * which - 1
        reach = axis_end + sense * wall.laps[which]
        edge = Edge("free", reach, reach)
        line = shapely.LineString(
            self.plan(np.array([-wall.laps[0], wall.length + wall.laps[1]]), 0.0)
        )
        for other in self.neighbours:
            if self.around.outline(other).distance(point) > 0.03:
                continue
            if isinstance(other, Wall):
                if abs(self.along @ direction(other.start, other.end)) > _IN_LINE_COSINE:
                    if edge.kind != "butts":
                        edge = Edge("in line", axis_end, reach, other)
                    continue
                meets_end = min(point.distance(shapely.Point(p)) for p in (other.start, other.end))
                mine = (round(wall.length, 2), wall.id) > (round(other.length, 2), other.id)
                if meets_end < wall.thickness and mine:
                    edge = Edge("corner", reach, reach) if edge.kind == "free" else edge
                    continue
            inside = self.stations_of(line.intersection(self.around.outline(other)))
            face = float(inside.min() if which else inside.max()) if len(inside) else axis_end
            edge = Edge("butts", face, reach, edge.other)
        return edge

    @cached_property
    def openings(self) -> list[Opening]:
        """Within its concrete; those that overlap become the rectangle round them."""
        low, high = self.edges[0].reach, self.edges[1].reach
        merged: list[Opening] = []
        for given in sorted(self.wall.openings, key=lambda o: (o.start, o.sill)):
            o = Opening(
                max(given.start, low),
                min(given.end, high),
                max(given.sill, 0),
                min(given.head, self.height),
            )
            wide, tall = o.end - o.start, o.head - o.sill
            if min(wide, tall) <= 0.01 or max(wide, tall) <= _SLEEVE_M:
                continue
            merged.append(o)
        return merged

    @cached_property
    def gaps(self) -> list[Opening]:
        """Openings as they part the piers: those with no pier between them count as one."""
        gaps: list[Opening] = []
        for o in self.openings:
            if gaps and o.start - gaps[-1].end < LEAST_PIER_M + 2 * (self.edge_cover - 0.02):
                last = gaps.pop()
                o = Opening(
                    last.start, max(last.end, o.end), min(last.sill, o.sill), max(last.head, o.head)
                )
            gaps.append(o)
        return gaps

    @cached_property
    def piers(self) -> list[Pier]:
        low, high = self.edges[0].own, self.edges[1].own
        cuts = [low, *(s for gap in self.gaps for s in (gap.start, gap.end)), high]
        least = LEAST_PIER_M + 2 * (self.edge_cover - 0.02) - 1e-6
        clipped = [(max(a, low), min(b, high)) for a, b in zip(cuts[::2], cuts[1::2], strict=True)]
        solid = [(a, b) for a, b in clipped if b - a >= least]
        bounds = [low, *((a[1] + b[0]) / 2 for a, b in pairwise(solid)), high]
        piers = []
        for i, (a, b) in enumerate(solid):
            beside = [
                g.head - g.sill
                for g in self.gaps
                if abs(g.end - a) < 1e-6 or abs(g.start - b) < 1e-6
            ]
            piers.append(Pier(a, b, bounds[i + 1] - bounds[i], max(beside, default=self.height)))
        return piers

    @cached_property
    def columns_within(self) -> list[tuple[float, float]]:
        """Stretches that a column's own bars fill."""
        line = shapely.LineString([self.wall.start, self.wall.end])
        inside = (line.intersection(m.outline) for m in self.neighbours if isinstance(m, Column))
        stations = (self.stations_of(part) for part in inside if not part.is_empty)
        return [(float(each.min()), float(each.max())) for each in stations]

    def point_at(self, station: float) -> tuple[float, float]:
        return advance(self.wall.start, direction(self.wall.start, self.wall.end), station)

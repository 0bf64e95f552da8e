"""The ground that footings stand in: soil over them, water under them and room round them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from pipeline.members.basis import Basis
from pipeline.members.foundations.cells import Cells, rotation
from pipeline.members.foundations.loads import Piece
from pipeline.members.foundations.rows import Rows
from pipeline.structure.shafts import lift_shafts
from schemas.bars import Bar
from schemas.building import Building
from schemas.geometry import Array, polygons_of
from schemas.members import Beam, Slab, Wall
from schemas.settings import Soil

SUBGRADE_PER_KPA = 120.0  # Bowles: 40 times a safety factor of 3, for 25 mm of settlement
_HEEL_REACH_M = 8.0
_SLIVER_M = 0.2  # no footing has a part narrower than this
_TIE_REACH_M = 0.6
_TIE_HEIGHT_M = 2.5


@dataclass(frozen=True, slots=True)
class Starters:
    """The dowels that a column or wall needs."""

    rows: Array  # x, y, diameter in mm, level of the top
    stresses: tuple[float, float]  # least and greatest on the joint, factored, in kPa
    tie: Bar | None = None  # a column's lowest


@dataclass(frozen=True, eq=False)
class Overhead:
    """What the building has just above its footings. Every copy of a site shares one."""

    building: Building

    @cached_property
    def lifts(self) -> list[tuple[float, Polygon]]:
        return [(s.storey.elevation, s.plan) for s in lift_shafts(self.building) if s.on_soil]

    @cached_property
    def ties(self) -> list[tuple[float, Polygon]]:
        slabs = [s for s in self.building.every(Slab) if s.on_ground]
        beams = [b for b in self.building.every(Beam) if b.role == "ground_beam"]
        return [(member.top, member.outline) for member in (*slabs, *beams)]


@dataclass(frozen=True, eq=False)
class Site:
    basis: Basis
    overhead: Overhead
    service: Rows
    factored: Rows
    starters: Mapping[str, Starters] = field(default_factory=dict)  # by upright
    taken: Polygon = field(default_factory=Polygon)  # soil that other footings have claimed

    @classmethod
    def under(cls, basis: Basis, service: Rows, factored: Rows) -> "Site":
        return cls(basis, Overhead(basis.building), service, factored)

    @property
    def soil(self) -> Soil:
        return self.basis.settings.soil

    @property
    def subgrade(self) -> float:
        return self.soil.subgrade_kN_per_m3 or SUBGRADE_PER_KPA * self.soil.allowable_kPa

    def rows(self, factored: bool) -> Rows:
        return self.factored if factored else self.service

    @cached_property
    def ground_level(self) -> float:
        building = self.basis.building
        lowest = min((storey.elevation for storey in building.storeys), default=0.0)
        return lowest if building.ground_level is None else building.ground_level

    @cached_property
    def _elevations(self) -> dict[str, float]:
        return {storey.name: storey.elevation for storey in self.basis.building.storeys}

    def floor_level(self, piece: Piece) -> float:
        """The level that the ground is made up to, over the footing of this piece."""
        member = piece.member
        return max(self._elevations.get(member.storey, member.bottom), member.bottom)

    def water_head(self, level: float) -> float:
        depth = self.soil.water_depth_m
        return 0.0 if depth is None else max(self.ground_level - depth - level, 0.0)

    def lifts(self, piece: Piece) -> list[Polygon]:
        """Lift shafts that come down to the floor on which this piece stands."""
        floor = self.floor_level(piece)
        return [plan for level, plan in self.overhead.lifts if abs(level - floor) < 1.0]

    def weight_kPa(self, pieces: Sequence[Piece], thickness: float, cells: Cells) -> Array:
        """A footing and the soil on it: fill up to the floor, and to the ground behind a wall."""
        top, points = top_of(pieces), cells.points
        depth = np.full(len(points), min(self.floor_level(piece) for piece in pieces) - top)
        for piece in pieces:
            if isinstance(wall := piece.member, Wall) and wall.soil_side:
                higher = np.maximum(min(self.ground_level, wall.top) - top - depth, 0.0)
                depth += higher * _behind(wall, cells)
        for shaft in self.lifts(pieces[0]):
            depth[shapely.contains_xy(shaft, *points.T)] = 0.0
        concrete = self.basis.settings.materials.concrete_kN_per_m3 * thickness
        return np.asarray(concrete + self.soil.weight_kN_per_m3 * np.maximum(depth, 0.0))

    def is_tied(self, piece: Piece) -> bool:
        """Whether a ground slab or ground beam holds its foot against sliding."""
        return any(
            -_TIE_REACH_M < level - piece.member.bottom < _TIE_HEIGHT_M
            and plan.dwithin(piece.outline, _TIE_REACH_M)
            for level, plan in self.overhead.ties
        )

    @cached_property
    def boundary(self) -> Polygon | None:
        corners = self.basis.settings.site.boundary_m
        return shapely.make_valid(Polygon(corners)) if len(corners) > 2 else None

    def clipped(self, plan: Polygon, under: Polygon) -> Polygon:
        """The part of `plan` on free soil that best holds `under`, and all of `under`."""
        free = plan if self.boundary is None else plan.intersection(self.boundary)
        if free.intersects(self.taken):
            free = free.difference(self.taken)
        if free.area > plan.area * (1 - 1e-9):
            return plan
        solid = free.buffer(-_SLIVER_M / 2, join_style="mitre")
        free = free.intersection(solid.buffer(_SLIVER_M / 2 + 1e-7, join_style="mitre"))
        parts = polygons_of(free.union(under.difference(self.taken))) or [plan]
        return max(parts, key=lambda part: part.intersection(under).area).simplify(1e-6)


def _behind(wall: Wall, cells: Cells) -> Array:
    """The share of each cell that lies under the soil which a wall holds."""
    axes = rotation(math.atan2(wall.end[1] - wall.start[1], wall.end[0] - wall.start[0]))
    along, left = ((cells.points - wall.start) @ axes).T
    back = wall.soil_side * left - wall.thickness / 2
    across = np.abs(axes[:, 1] @ rotation(cells.angle)) @ cells.size
    near = (along > 0) & (along < wall.length) & (back < _HEEL_REACH_M)
    return np.asarray(near * np.clip(0.5 + back / across, 0.0, 1.0))


def top_of(pieces: Sequence[Piece]) -> float:
    return max(piece.member.bottom for piece in pieces)


def is_cantilever(piece: Piece) -> bool:
    """A retaining wall that no floor props."""
    wall = piece.member
    return isinstance(wall, Wall) and wall.soil_side != 0 and wall.joint_depth == 0

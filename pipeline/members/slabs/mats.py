"""Solid panels that share a plane and bar directions, and so one lattice of bar positions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import development, flexure, slabs
from pipeline.members.slabs.bays import Bay
from pipeline.members.slabs.floor import (
    PARALLEL,
    Floor,
    Plane,
    axis_of,
    coplanar,
    is_hidden,
    is_solid,
    main_direction,
    merged,
    overall_depth,
    secant,
    top_plane,
    width_of,
)
from pipeline.members.slabs.grid import edges_of, to_local, turn_between
from pipeline.members.slabs.joints import Joint
from pipeline.members.slabs.moments import Face, Field, design_field, turned
from schemas.bars import bar_area_mm2
from schemas.geometry import Array, band
from schemas.members import Beam, Slab, Wall

DIAMETERS_MM = (10, 12, 14, 16, 18, 20, 22, 25)
USUAL_SPACING = 0.2
_SPACINGS = (0.25, USUAL_SPACING, 0.15, 0.125, 0.1)
_WORTH_CHANGING = 0.87  # another spacing must save this much on the least mesh
THICKNESS_PER_DIAMETER = 10
_SQUARE_ENOUGH = 0.3  # share of a panel's edge that must follow the floor for its bars to do so
_HOOK_SIDE_COVER_MM = 65.0
# Where each kind of bar lies within its lane, so that no two kinds meet: (face, extra).
SLOTS: dict[tuple[Face, bool], float] = {
    ("bottom", False): -3 / 8,
    ("top", False): -1 / 8,
    ("bottom", True): 1 / 8,
    ("top", True): 3 / 8,
}


@dataclass(frozen=True)
class Mat:
    """Way 0 runs at `angle`, and way 1 square to it."""

    floor: Floor
    panels: tuple[int, ...]
    angle: float
    spacing: float
    diameters: tuple[int, ...]
    origins: tuple[float, ...]  # by way, the edge of lane 0
    bays: Mapping[int, Bay]
    joints: Sequence[Joint]
    _fields: dict[tuple[int, Face], Field] = field(default_factory=dict)

    @cached_property
    def slabs(self) -> list[Slab]:
        return [self.floor.panels[index] for index in self.panels]

    @cached_property
    def top(self) -> Plane:
        return top_plane(self.slabs[0])

    @cached_property
    def secant(self) -> float:
        return secant(self.slabs[0])

    @cached_property
    def fc(self) -> float:
        return min(self.floor.basis.fc(slab) for slab in self.slabs)

    @cached_property
    def thickest(self) -> float:
        return max(slab.thickness for slab in self.slabs)

    @cached_property
    def plan(self) -> Any:
        return merged(self.floor.outlines[slab.id] for slab in self.slabs)

    @property
    def inset(self) -> float:
        """From the concrete's edge to the centre line of a bar."""
        return self.floor.end_cover + self.diameters[-1] / 2e3

    def direction(self, way: int) -> float:
        return self.angle + way * math.pi / 2

    @cached_property
    def _turned(self) -> tuple[Array, Array, Array]:
        return turned(
            self.floor.forces.moments[:, self.floor.triangles_of(self.panels)], self.angle
        )

    def field(self, way: int, face: Face) -> Field:
        """Over all the floor's triangles, though only this mat's are filled in."""
        if (way, face) not in self._fields:
            own, shape = self.floor.triangles_of(self.panels), self.floor.forces.moments.shape[1:3]
            part = design_field(self._turned, way, face)
            whole = Field(np.zeros(shape), np.zeros(shape, np.intp), np.zeros((4, *shape)))
            whole.design[own], whole.combination[own] = part.design, part.combination
            whole.service[:, own] = part.service
            self._fields[way, face] = whole
        return self._fields[way, face]

    def _crossed(self, way: int) -> list[Beam | Wall]:
        near = {member.id for member in self.floor.touching(self.plan)}
        return [line for line in self.floor.lines_at(self.direction(way)).across if line.id in near]

    @cached_property
    def faces(self) -> tuple[Any, ...]:
        """By way, the supports that bars cross: moments inside them are not designed for."""
        outlines, thickest = self.floor.outlines, max(self.slabs, key=lambda slab: slab.thickness)
        columns = [outlines[m.id] for m in self.floor.touching(self.plan) if m.kind == "column"]

        def stiff_part(line: Beam | Wall) -> Any:
            """A wide, shallow beam bends with the slab, so its face is no critical section."""
            depth = overall_depth(line)
            return outlines[line.id] if width_of(line) <= depth else band(axis_of(line), depth)

        return tuple(
            shapely.union_all(
                columns + [stiff_part(m) for m in self._crossed(way) if not is_hidden(m, thickest)]
            )
            for way in (0, 1)
        )

    @cached_property
    def crossed(self) -> tuple[Any, ...]:
        """By way, every beam and wall that bars cross."""
        outlines = self.floor.outlines
        return tuple(shapely.union_all([outlines[m.id] for m in self._crossed(w)]) for w in (0, 1))

    def host(self, face: Face, thickness: float, inset: float = 0.0) -> Any:
        """The concrete that a face's bars may lie in."""
        layers = (self.floor.cover + 2 * self.diameters[-1] / 1e3 + 0.01) * self.secant
        layers = min(
            layers, thickness, *(s.ribs.topping for s in self.slabs if s.ribs and not is_solid(s))
        )
        if face == "top":
            return self.floor.concrete(self.top, 0.0, layers, inset)
        return self.floor.concrete(self.top, thickness - layers, thickness, inset)

    def development(self, db: int, face: Face, lap: bool = False) -> float:
        """ld or a class B lap in m, with the cover and spacing of this mat."""
        basis, cover = self.floor.basis, self.floor.cover * 1e3
        deep = self.thickest * 1e3 - cover - db
        high = face == "top" and deep > development.TOP_BAR_DEPTH
        confined = development.confinement(db, cover, self.spacing * 1e3 / 2)
        length = development.tension_lap if lap else development.tension_length
        return length(basis.edition, self.fc, basis.fy, db, high, confined) / 1e3

    def hooked(self, db: int) -> float:
        """ldh in m."""
        basis = self.floor.basis
        side, spacing = _HOOK_SIDE_COVER_MM, self.spacing * 1e3 / 2
        length = development.hook_length(
            basis.edition, self.fc, basis.fy, db, side_cover=side, spacing=spacing
        )
        return length / 1e3


def max_spacing_mm(floor: Floor, slab: Slab) -> float:
    crack = flexure.crack_control_spacing(floor.basis.fy, floor.cover * 1e3)
    limit = slabs.max_spacing(slab.thickness * 1e3 / secant(slab), two_way=not slab.one_way)
    return min(limit, crack)


def _spacing(floor: Floor, members: Sequence[Slab]) -> float:
    limit = min(max_spacing_mm(floor, slab) for slab in members) / 1e3
    allowed = [s for s in _SPACINGS if s <= limit + 1e-9] or [_SPACINGS[-1]]
    if USUAL_SPACING in allowed and any(slab.system == "flat" for slab in members):
        return USUAL_SPACING  # stirrups at the columns can then keep step with the mesh
    ratio = slabs.min_steel_ratio(floor.basis.edition, floor.basis.fy)
    thickness = max(members, key=lambda slab: round(slab.plan.area, 3)).thickness

    def weight(s: float) -> float:
        areas = [bar_area_mm2(db) for db in DIAMETERS_MM]
        least = next((a for a in areas if a >= ratio * thickness * s * 1e6), math.inf)
        return least / s * (_WORTH_CHANGING if s == USUAL_SPACING else 1.0)

    return min(allowed[:3], key=weight)


def _direction(slab: Slab, of_floor: float) -> float:
    if slab.system == "flat":
        return of_floor
    if slab.span_angle is not None:
        return slab.span_angle
    edges = edges_of(slab.plan)
    steps = edges[:, 1] - edges[:, 0]
    square = [turn_between(math.atan2(y, x), of_floor, math.pi / 2) < PARALLEL for x, y in steps]
    share = np.hypot(*steps.T) @ square / max(slab.plan.length, 1e-9)
    return of_floor if share >= _SQUARE_ENOUGH else main_direction([slab.plan])


def mats_of(floor: Floor, bays: Mapping[int, Bay], joints: Sequence[Joint]) -> list[Mat]:
    solid = list(bays)
    if not solid:
        return []
    flat = [slab for slab in floor.panels if slab.system == "flat"]
    given = [slab.span_angle for slab in flat if slab.span_angle is not None]
    of_floor = given[0] if given else main_direction([floor.panels[i].plan for i in solid])
    groups: list[tuple[float, list[int]]] = []
    for index in sorted(solid, key=lambda i: -round(floor.panels[i].plan.area, 3)):
        slab = floor.panels[index]
        angle = _direction(slab, of_floor)
        for other, members in groups:
            square = turn_between(angle, other, math.pi / 2) < PARALLEL
            if square and coplanar(slab, floor.panels[members[0]]):
                members.append(index)
                break
        else:
            groups.append(((angle + math.pi / 4) % (math.pi / 2) - math.pi / 4, [index]))
    return [_mat(floor, sorted(members), angle, bays, joints) for angle, members in groups]


def _mat(
    floor: Floor, panels: list[int], angle: float, bays: Mapping[int, Bay], joints: Sequence[Joint]
) -> Mat:
    members = [floor.panels[index] for index in panels]
    spacing = _spacing(floor, members)
    # Bars suit the thickness, and leave room for concrete beside a lap.
    limit = min(max(slab.thickness for slab in members) / THICKNESS_PER_DIAMETER, spacing / 6)
    diameters = tuple(db for db in DIAMETERS_MM if db <= max(limit * 1e3 + 1e-6, DIAMETERS_MM[1]))
    # The first bottom bar lies as near the mat's edge as it can.
    first = floor.end_cover + 1.5 * diameters[-1] / 1e3 + 0.002 - spacing / 8
    corners = shapely.get_coordinates([slab.plan for slab in members])
    lows = (to_local(corners, angle + turn)[:, 1].min() for turn in (0.0, math.pi / 2))
    origins = tuple(float(low) + first for low in lows)
    return Mat(floor, tuple(panels), angle, spacing, diameters, origins, bays, joints)

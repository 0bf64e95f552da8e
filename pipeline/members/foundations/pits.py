"""Lift pits: short walls where no concrete stands round one, and the buffer's load on its base."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely

from pipeline.bars.axes import Axes
from pipeline.codes import combinations, earth
from pipeline.codes.aci318 import cover, development, materials, shear, walls
from pipeline.loads.gravity import SERVICE, STRENGTH
from pipeline.members.basis import Basis
from pipeline.members.foundations.loads import gaps
from pipeline.structure.shafts import Shaft, lift_shafts
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.design import Outcome
from schemas.forces import Actions, UprightForces
from schemas.geometry import Array, Point, direction
from schemas.loads import Loads
from schemas.members import Beam, Column, Section, Wall

BUFFER = "lift buffer"
_BUFFER_SIDE_M = 0.3
_THICKNESSES_M = (0.2, 0.25, 0.3, 0.4)
_DIAMETERS_MM = (12, 14, 16, 20)
_HORIZONTAL_MM = 10
_SPACING_M = 0.2
_BESIDE_M = (-0.15, 0.4)  # concrete this far outside a shaft's side walls it
_LEAST_WALL_M = 0.4
_NEIGHBOUR_M = 0.5
_ASSUMPTION = (
    "A lift pit's own walls stand on its base as cantilevers, under soil at rest, the surcharge "
    "and any groundwater. The buffer's load is a live load on 300 x 300 mm in the pit's middle."
)
_NOT_CHECKED = "soil pressure on a lift pit's own walls in an earthquake, and their watertightness"


@dataclass(frozen=True, slots=True)
class Pits:
    walls: list[Outcome] = field(default_factory=list)
    weights: dict[str, Loads] = field(default_factory=dict)  # of the walls
    volumes: dict[str, float] = field(default_factory=dict)
    buffers: list[Column] = field(default_factory=list)  # they only load the base
    forces: dict[str, UprightForces] = field(default_factory=dict)


def design_pits(basis: Basis, forces: Mapping[str, UprightForces]) -> Pits:
    """`forces` are those of the columns and walls that stand on the ground."""
    building, soil, pits = basis.building, basis.settings.soil, Pits()
    standing = [m for m in building.members if m.id in forces and isinstance(m, Column | Wall)]
    if not standing or not soil.lift_pit_m:
        return pits
    model = forces[standing[0].id]
    for number, shaft in enumerate((s for s in lift_shafts(building) if s.on_soil), 1):
        near = [m for m in standing if m.storey == shaft.storey.name]
        bottom, storey = _base_level(shaft, near, soil.lift_pit_m), shaft.storey
        buffer = Column(
            id=f"{BUFFER} {number}",
            storey=storey.name,
            centre=shaft.plan.representative_point().coords[0],
            section=Section("rectangle", _BUFFER_SIDE_M, _BUFFER_SIDE_M),
            bottom=bottom,
            top=storey.elevation,
            founded=True,
        )
        pits.buffers.append(buffer)
        pits.forces[buffer.id] = _forces(model, Loads(L=soil.lift_buffer_kN), np.zeros(2))
        moment, push = pit_pressure(basis, storey.elevation, bottom)
        thickness, db = _section(basis, storey.elevation - bottom, moment, push)
        for start, end in _open_sides(shaft, thickness, near):
            name = f"PW{len(pits.walls) + 1}"
            wall = Wall(
                id=f"{name}@{storey.name}",
                storey=storey.name,
                origin="proposed",
                start=start,
                end=end,
                thickness=thickness,
                bottom=bottom,
                top=storey.elevation,
                stack=name,
                founded=True,
                pit=True,
            )
            wall = _under_ground_beam(basis, wall)
            if wall.top - bottom < _LEAST_WALL_M:
                continue
            checks = _checks(basis, thickness, db, wall.top - bottom, moment, push)
            pits.walls.append(
                Outcome(
                    member=wall,
                    checks=checks,
                    bars=tuple(_bars(basis, wall, db)),
                    remedy="Show concrete walls round the lift in the model.",
                    assumptions=(_ASSUMPTION,),
                    not_checked=(_NOT_CHECKED,),
                )
            )
            pits.volumes[wall.id] = wall.length * thickness * (wall.top - bottom)
            weight = pits.volumes[wall.id] * basis.settings.materials.concrete_kN_per_m3
            x, y = direction(start, end)
            pits.weights[wall.id] = Loads(D=weight)
            inwards = np.array([-y, x]) * moment * wall.length
            pits.forces[wall.id] = _forces(model, Loads(D=weight), inwards)
    return pits


def _base_level(shaft: Shaft, standing: Sequence[Column | Wall], depth: float) -> float:
    """That of the nearest footing, unless it is too high and stands clear of the shaft."""
    level = shaft.storey.elevation - depth
    nearest = min(standing, key=lambda m: m.outline.distance(shaft.plan), default=None)
    if nearest is None:
        return level
    touches = nearest.outline.dwithin(shaft.plan, _NEIGHBOUR_M)
    return nearest.bottom if touches else min(nearest.bottom, level)


def _open_sides(
    shaft: Shaft, thickness: float, standing: Sequence[Column | Wall]
) -> Iterator[tuple[Point, Point]]:
    """Axes with the pit to their left. Each runs on through the corner at its end."""
    ring = shapely.orient_polygons(shaft.plan.convex_hull.simplify(0.1)).exterior.coords
    for side in pairwise(ring):
        axes, length = Axes.of(side), math.dist(*side) + thickness
        corners = [(0, -_BESIDE_M[0]), (length, -_BESIDE_M[0])]
        corners += [(length, -_BESIDE_M[1]), (0, -_BESIDE_M[1])]
        zone = shapely.Polygon(axes.point(along, across, 0.0)[:2] for along, across in corners)
        taken = []
        for member in standing:
            if (part := member.outline.intersection(zone)).area > 1e-4:
                stations = (shapely.get_coordinates(part) - side[0]) @ axes.directions[0]
                taken.append((float(stations.min()), float(stations.max())))
        for low, high in gaps(sorted(taken), (0.0, length)):
            if high - low >= _LEAST_WALL_M:
                start, end = (axes.point(along, -thickness / 2, 0.0)[:2] for along in (low, high))
                yield start, end


def _under_ground_beam(basis: Basis, wall: Wall) -> Wall:
    soffits = [
        beam.top - beam.depth
        for beam in basis.building.every(Beam, wall.storey)
        if beam.outline.intersection(wall.outline).area > 0.1 * wall.outline.area
    ]
    return replace(wall, top=min([wall.top, *soffits]))


def pit_pressure(basis: Basis, floor: float, bottom: float) -> tuple[float, float]:
    """Service moment and shear at the foot of a metre of wall, kNm and kN."""
    soil, depth, ground = basis.settings.soil, floor - bottom, basis.building.ground_level
    fill, surcharge = soil.K0 * soil.weight_kN_per_m3 * depth, soil.K0 * soil.surcharge_kPa
    moment, push = (fill / 6 + surcharge / 2) * depth**2, (fill / 2 + surcharge) * depth
    if soil.water_depth_m is not None:
        head = max((floor if ground is None else ground) - soil.water_depth_m - bottom, 0.0)
        wet = min(head, depth)
        top, rise = earth.WATER_KN_PER_M3 * (head - wet), earth.WATER_KN_PER_M3 * wet
        moment, push = moment + (rise / 6 + top / 2) * wet**2, push + (rise / 2 + top) * wet
    return moment, push


def _cover_mm(basis: Basis) -> float:
    return max(basis.cover_mm("wall"), cover.for_exposure("wall", "exposed", _DIAMETERS_MM[-1]))


def _section(basis: Basis, height: float, moment: float, push: float) -> tuple[float, int]:
    options = [(thickness, db) for thickness in _THICKNESSES_M for db in _DIAMETERS_MM]
    passing = (
        o for o in options if all(c.passes for c in _checks(basis, *o, height, moment, push))
    )
    return next(passing, options[-1])


def _checks(
    basis: Basis, thickness: float, db: int, height: float, moment: float, push: float
) -> tuple[Check, ...]:
    """Bars that have too little height to lap their dowels count in proportion."""
    fc, fy, h = basis.settings.materials.fc_MPa, basis.fy, thickness * 1e3
    d, area = h - _cover_mm(basis) - db / 2, bar_area_mm2(db) / _SPACING_M
    lap = development.tension_lap(basis.edition, fc, fy, db)
    force = area * fy * min((height * 1e3 - _cover_mm(basis)) / lap, 1.0)
    strength = materials.PHI_TENSION * force * (d - force / (2 * 0.85 * fc * 1e3)) / 1e6
    vc = shear.concrete_strength(
        basis.edition, fc, 1e3, d, rho_w=area / 1e3 / d, min_stirrups=False
    )
    level = 2 * bar_area_mm2(_HORIZONTAL_MM) / _SPACING_M
    least = walls.min_horizontal_ratio(fy, _HORIZONTAL_MM) * h * 1e3
    moment, push, name = combinations.EARTH * moment, combinations.EARTH * push, "1.6H"
    formula, inputs = "Mu ≤ φ · T · (d - T / (1.7 · f'c · b))", {"T": force / 1e3, "d": d}
    return (
        Check("bending of a pit's wall", "22.3", moment, strength, "kNm/m", name, formula, inputs),
        Check(
            "shear across a pit's wall", "22.5", push, materials.PHI_SHEAR * vc / 1e3, "kN/m", name
        ),
        Check(
            "least vertical steel",
            "11.6",
            walls.min_vertical_ratio(fy, db) * h * 1e3,
            2 * area,
            "mm²/m",
        ),
        Check("least horizontal steel", "11.6", least, level, "mm²/m"),
    )


def _bars(basis: Basis, wall: Wall, db: int) -> Iterator[Bar]:
    axes, clear = Axes.of((wall.start, wall.end)), _cover_mm(basis) / 1e3
    low, high, top = clear + db / 2e3, wall.length - clear - db / 2e3, wall.top - clear
    lanes = math.ceil((high - low) / _SPACING_M)
    lowest, highest = wall.bottom + clear, top - _HORIZONTAL_MM / 2e3
    rows = math.ceil((highest - lowest) / _SPACING_M)
    for side in (-1, 1):
        outer = side * (wall.thickness / 2 - clear - db / 2e3)
        inner = outer - side * (db + _HORIZONTAL_MM) / 2e3
        yield Bar(
            element=wall.id,
            role="vertical",
            diameter_mm=db,
            path=(axes.point(low, outer, wall.bottom), axes.point(low, outer, top)),
            count=lanes + 1,
            step=axes.vector((high - low) / lanes, 0.0, 0.0),
        )
        yield Bar(
            element=wall.id,
            role="horizontal",
            diameter_mm=_HORIZONTAL_MM,
            path=(axes.point(clear, inner, lowest), axes.point(wall.length - clear, inner, lowest)),
            count=rows + 1,
            step=(0.0, 0.0, (highest - lowest) / rows),
        )


def _forces(model: UprightForces, loads: Loads, soil_moment: Array) -> UprightForces:
    """In the combinations of `model`. A buffer is not struck during wind or an earthquake."""

    def actions(like: Actions, table: Mapping[str, Sequence[float]], on_soil: float) -> Actions:
        dead = like.dead_factor
        if dead is None:
            dead = like.sustained / max(float(model.service.sustained.max()), 1e-9)
        live = np.array([table.get(name, (0.0, 0.0))[1] for name in like.combinations])
        none = np.zeros((len(dead), 2))
        return Actions(
            combinations=like.combinations,
            axial=dead * loads.D + live * loads.L,
            head=none,
            foot=none + on_soil * soil_moment,
            shear=none,
            sustained=dead * loads.D,
            lateral=like.lateral,
            seismic=like.seismic,
            dead_factor=like.dead_factor,
        )

    return UprightForces(
        factored=actions(model.factored, STRENGTH, combinations.EARTH),
        service=actions(model.service, SERVICE, 1.0),
    )

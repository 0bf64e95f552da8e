"""Floors in their own plane: shear, chords along their edges and collectors into walls."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from pipeline.codes.aci318 import slabs as slab_code
from pipeline.codes.aci318.materials import PHI_SEISMIC_SHEAR, PHI_SHEAR, PHI_TENSION
from pipeline.codes.aci318.seismic import diaphragm_shear_strength
from pipeline.lateral.earthquake import Shaken
from pipeline.lateral.hazard import Hazard
from pipeline.lateral.response import Floorwise, extents, members_under, shears_of
from pipeline.lateral.system import System
from schemas.building import Building
from schemas.check import Check
from schemas.geometry import Array, direction
from schemas.members import Beam, Slab, Wall
from schemas.settings import Settings

_LEVER = 0.9  # of the floor's depth, between its chords
_PARALLEL = 0.9
_CHORD_BAND = 0.25  # ACI 318 12.5.2.3: chord steel lies within a quarter of the depth


@dataclass
class InPlane:
    checks: list[Check] = field(default_factory=list)
    tensions: dict[str, float] = field(default_factory=dict)  # by beam, factored
    warnings: list[str] = field(default_factory=list)


def in_plane(
    system: System, shaken: Sequence[Shaken], hazard: Hazard, building: Building, settings: Settings
) -> InPlane:
    result = InPlane()
    for each in shaken:
        checks = [
            check
            for floor in each.floors
            if system.whole.diaphragms[floor.diaphragm].panels
            for check in _floor(system, each, floor, hazard, building, settings, result)
        ]
        for clause in dict.fromkeys(check.clause for check in checks):
            result.checks.append(
                max((c for c in checks if c.clause == clause), key=lambda c: c.utilisation)
            )
    return result


def _floor(
    system: System,
    shaken: Shaken,
    floor: Floorwise,
    hazard: Hazard,
    building: Building,
    settings: Settings,
    result: InPlane,
) -> list[Check]:
    axis, number = shaken.axis, floor.diaphragm
    diaphragm, block = system.whole.diaphragms[number], np.array([number])
    above = sum(
        system.weights[f.diaphragm]
        for f in shaken.floors
        if f.response.elevation >= floor.response.elevation
    )
    force = hazard.diaphragm_coefficient(floor.response.shear_kN / above) * system.weights[number]
    members = members_under(system, number)
    shears = np.abs(shears_of(system, members, system.first_order(shaken.forces), axis))
    reactions = force * shears / max(shears.sum(), 1e-9)
    places = np.array([system.whole.uprights[name].points.mean(0)[1 - axis] for name in members])
    shear, moment = _as_a_beam(extents(system, block, 1 - axis)[0], force, places, reactions)
    slabs = [slab for slab in map(building.__getitem__, diaphragm.panels) if isinstance(slab, Slab)]
    width = float(np.ptp(extents(system, block, 1 - axis)))
    depth = sum(slab.plan.area for slab in slabs) / width
    thickness = min(slab.ribs.topping if slab.ribs else slab.thickness for slab in slabs)
    fy = settings.materials.fy_MPa
    fc = min(slab.fc_MPa or settings.materials.fc_MPa for slab in slabs)
    ratio = slab_code.min_steel_ratio(settings.code, fy)
    steel_kN_per_m = 1e3 * ratio * fy * thickness
    # On a millimetre of floor, in N, which is also kN on a metre.
    phi = PHI_SEISMIC_SHEAR if hazard.severe else PHI_SHEAR  # no more than the walls', 21.2.4.2
    strength = phi * diaphragm_shear_strength(fc, fy, thickness * 1e3, ratio)
    where = f"earthquake along {'xy'[axis]}"
    checks = [
        Check(
            f"diaphragm shear at {diaphragm.storey}",
            "ACI 318 12.5.3.3",
            shear,
            strength * depth,
            "kN",
            where,
        )
    ]

    beams = [
        b
        for b in building.every(Beam, diaphragm.storey)
        if diaphragm.outline.distance(shapely.Point(b.axis[0])) < 0.5
    ]
    chords = [
        b
        for b in beams
        if b.perimeter and abs(direction(b.axis[0], b.axis[-1])[1 - axis]) > _PARALLEL
    ]
    chord = moment / (_LEVER * depth)
    # Shrinkage steel may also carry diaphragm forces, 12.6.3; edge beams take what it cannot.
    in_slab = PHI_TENSION * steel_kN_per_m * _CHORD_BAND * depth * (1 - _CHORD_BAND) / _LEVER
    for beam in chords if chord > in_slab else ():
        result.tensions[beam.id] = max(result.tensions.get(beam.id, 0.0), chord - in_slab)
    middle = diaphragm.outline.centroid.coords[0][axis]
    if len({beam.axis[0][axis] > middle for beam in chords}) < 2:  # either edge may be stretched
        checks.append(
            Check(
                f"diaphragm chord at {diaphragm.storey}; add edge beams or walls",
                "ACI 318 12.5.2",
                chord,
                in_slab,
                "kN",
                where,
            )
        )
    amplified = shaken.code_system.omega0 if hazard.severe else 1.0
    for name, reaction in zip(members, reactions, strict=True):
        if isinstance(wall := building[name], Wall):
            _collect(wall, amplified * reaction, strength, slabs, beams, result)
    return checks


def _as_a_beam(ends: Array, force: float, places: Array, reactions: Array) -> tuple[float, float]:
    """Largest shear and moment of a floor whose inertia varies linearly to balance its supports."""
    length = ends[1] - ends[0]
    x = np.linspace(0.0, length, 101)
    at = places - ends[0]
    tilt = 12 * float(reactions @ (at - length / 2)) / length**3
    uniform = force / length - tilt * length / 2
    past = np.maximum(x[:, None] - at, 0.0)
    shear = (past > 0) @ reactions - uniform * x - tilt * x**2 / 2
    moment = past @ reactions - uniform * x**2 / 2 - tilt * x**3 / 6
    return float(np.abs(shear).max()), float(np.abs(moment).max())


def _collect(
    wall: Wall,
    force: float,
    strength: float,
    slabs: Sequence[Slab],
    beams: Sequence[Beam],
    result: InPlane,
) -> None:
    """What the slab cannot hand over along the wall's faces is dragged in by beams in line."""
    faces = wall.outline.buffer(0.05, join_style="mitre").exterior
    left = force - strength * float(
        shapely.length(shapely.intersection(faces, [s.plan for s in slabs])).sum()
    )
    if left <= 0:
        return
    along = np.array(direction(wall.start, wall.end))
    in_line = [
        beam
        for beam in beams
        if abs(along @ direction(beam.axis[0], beam.axis[-1])) > _PARALLEL
        and beam.outline.distance(wall.outline) < 0.5
    ]
    for beam in in_line:
        result.tensions[beam.id] = max(result.tensions.get(beam.id, 0.0), left / len(in_line))
    if not in_line:
        result.warnings.append(
            f"{wall.id} needs a collector for {left:.0f} kN that the slab cannot hand it along its "
            "faces, and no beam lies in line with it. Add one; none is drawn."
        )

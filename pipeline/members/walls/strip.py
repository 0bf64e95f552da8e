"""A metre of wall in compression and bending across its thickness. kN and m unless named."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.codes.aci318 import columns, materials, seismic, shear, walls
from pipeline.members.columns.strength import Grades
from pipeline.members.wall_pressure import Bending
from pipeline.members.walls.layout import Curtains, foot_offset, offset, outer_mm
from pipeline.members.walls.panel import Panel, Pier
from pipeline.members.walls.sharing import PierForces
from pipeline.sections import interaction, outline
from schemas.check import Check
from schemas.forces import Actions
from schemas.geometry import Array

_END_QUARTER = 4.5  # mean elastic stress over the end quarter of a pier is 4.5 M / (t l²)
_BUCKLED = 10.0


@dataclass(frozen=True, slots=True)
class Strip:
    """Rows of load on a metre of one pier."""

    actions: Actions
    least: Array  # axial, evenly spread
    most: Array  # axial, where it is heaviest
    ends: Array  # (rows, 2) of moments at head and foot
    shear: Array
    widening: float  # pressure on the openings beside it comes to it too


def strip_of(panel: Panel, pier: Pier, forces: PierForces, actions: Actions, peak: float) -> Strip:
    """The end of a stocky wall cannot buckle as it sways, and the pier's interaction covers it."""
    axial = forces.axial / pier.length
    clear = (panel.span.height - panel.wall.joint_depth) * 1e3
    least = seismic.min_boundary_width(clear, 0.0, pier.length * 1e3)
    stocky = panel.span.propped and panel.wall.thickness * 1e3 >= least
    at_the_end = _END_QUARTER * forces.in_plane / pier.length**2
    at_the_end[actions.lateral & stocky] = 0.0
    most = (axial + at_the_end).max(axis=1)
    gravity = np.where(actions.lateral, -np.inf, actions.axial)
    most[gravity.argmax()] = max(most[gravity.argmax()], peak)
    return Strip(
        actions,
        axial.min(axis=1),
        most,
        forces.across / pier.length,
        forces.shear_across / pier.length,
        max(pier.tributary / pier.length, 1.0),
    )


@lru_cache(maxsize=1024)
def _curves(
    grades: Grades, thickness_mm: float, layers: tuple[tuple[float, float], ...]
) -> tuple[interaction.Diagram, interaction.Diagram]:
    """With the left face in compression, and with the right."""
    bars = [(0.0, y, area) for y, area in layers]
    section = interaction.Section(
        grades.edition, outline.rectangle(1e3, thickness_mm), bars, grades.fc, grades.fy
    )
    return section.diagram(math.pi / 2), section.diagram(-math.pi / 2)


def _strength(
    panel: Panel, curtains: Curtains, axial: Array, stretched: Array, share: float | None = None
) -> Array:
    """phi Mn with the face on side `stretched` in tension; at the foot, given its dowels' share."""
    across = offset if share is None else foot_offset
    thickness = panel.wall.thickness if share is None else panel.contact
    meshes = [(side, curtains.on(panel, side)) for side in panel.sides]
    layers = tuple(
        (
            round(across(panel, side, mesh.db, outer_mm(curtains)) * 1e3, 1),
            mesh.area * (1.0 if share is None else max(share, 0.01)),
        )
        for side, mesh in meshes
    )
    left, right = _curves(panel.grades, round(thickness * 1e3), layers)
    load = axial * 1e3
    return np.where(stretched < 0, left.design_moment(load), right.design_moment(load)) / 1e6


def _free_length(panel: Panel, restrained: bool) -> float:
    """k lc in mm, table 11.5.3.2."""
    if not panel.span.propped:
        return walls.FREE_HEAD_K * panel.span.height * 1e3
    clear = panel.span.height - panel.wall.joint_depth / 2
    return (walls.RESTRAINED_K if restrained else 1.0) * clear * 1e3


def _magnifiers(panel: Panel, strip: Strip, axial: Array, cm: Array) -> Array:
    h, length = panel.wall.thickness * 1e3, _free_length(panel, restrained=False)
    if length / (h / math.sqrt(12)) <= columns.slenderness_limit():
        return np.ones(len(axial))
    whole = np.maximum(strip.actions.axial, 1e-9)
    betas = np.clip(strip.actions.sustained / whole, 0, 1) * np.clip(
        strip.least / np.maximum(axial, 1e-9), 0, 1
    )
    found = []
    for load, beta, factor in zip(axial.tolist(), betas.tolist(), cm.tolist(), strict=True):
        stiffness = columns.effective_stiffness(panel.grades.fc, 1e3 * h**3 / 12, beta)
        pc = columns.critical_load(stiffness, length)
        found.append(min(columns.magnifier(factor, max(load, 0.0) * 1e3, pc), _BUCKLED))
    return np.array(found)


def _worst(
    name: str,
    clause: str,
    demand: Array,
    capacity: Array,
    unit: str,
    names: tuple[str, ...],
    axial: Array,
) -> Check:
    row = int((demand / np.maximum(capacity, 1e-6)).argmax())
    return Check(
        name,
        clause,
        float(demand[row]),
        max(float(capacity[row]), 1e-3),
        unit,
        names[row],
        inputs={"Pu on a metre": float(axial[row])},
    )


def compression_check(panel: Panel, curtains: Curtains, strip: Strip) -> Check:
    """By 11.5.3 while the load stays in the middle third, or else by the magnified moment."""
    h, axial = panel.wall.thickness * 1e3, np.maximum(strip.most, 1e-6)
    small, large = np.take_along_axis(strip.ends, np.argsort(np.abs(strip.ends), axis=1), axis=1).T
    plain = walls.simplified_axial_strength(panel.grades.fc, 1e3 * h, _free_length(panel, True), h)
    plain *= materials.PHI_TIED / 1e3
    central = np.abs(large) * 1e3 <= axial * h * walls.MIDDLE_THIRD
    by_formula = np.where(central, axial / max(plain, 1e-6), np.inf)
    floor = np.array([columns.min_moment(load, h) for load in axial.tolist()]) / 1e3
    curvature = np.where(np.abs(large) > floor, -small / np.where(large, large, 1.0), -1.0)
    if not panel.span.propped or panel.span.height > panel.height:
        curvature[:] = -1.0
    cm = np.array([columns.moment_gradient_factor(ratio) for ratio in curvature.tolist()])
    deltas = _magnifiers(panel, strip, axial, cm)
    moments = deltas * np.maximum(np.abs(large), floor)
    strength = np.maximum(_strength(panel, curtains, axial, -np.sign(large)), 1e-3)
    # The bars are not tied, so they may not be what carries the load, 11.7.4.1.
    squash = columns.max_axial_strength(panel.grades.fc, panel.grades.fy, 1e3 * h, 0.0) / 1e3
    parts = np.array([moments / strength, deltas / columns.MAX_SECOND_ORDER_RATIO, axial / squash])
    parts[1, deltas <= 1] = 0.0
    row = int(np.minimum(by_formula, parts.max(axis=0)).argmax())
    name, combination = "compression with slenderness", strip.actions.combinations[row]
    inputs = {"Pu": float(axial[row]), "Mu": abs(float(large[row])), "h": h}
    if by_formula[row] <= parts[:, row].max():
        inputs |= {"fc": panel.grades.fc, "k lc": _free_length(panel, True)}
        formula = "0.65 × 0.55 fc h (1 - (k lc / (32 h))²)"
        return Check(
            name,
            "11.5.3",
            float(axial[row]),
            max(float(plain), 1e-3),
            "kN/m",
            combination,
            formula,
            inputs,
        )
    demand, capacity, unit, clause = (
        (moments[row], strength[row], "kNm/m", "11.5.2, 6.6.4"),
        (deltas[row], columns.MAX_SECOND_ORDER_RATIO, "", "6.2.6"),
        (axial[row], squash, "kN/m", "22.4.2, 11.7.4.1"),
    )[int(parts[:, row].argmax())]
    inputs["magnifier"] = float(deltas[row])
    return Check(name, clause, float(demand), float(capacity), unit, combination, inputs=inputs)


def may_resist(panel: Panel, curtains: Curtains, bending: Bending, axial: float) -> bool:
    """False only if a face could not take its moment with the whole thickness as lever arm."""
    clamping = max(axial, 0.0) * panel.wall.thickness / 2
    per_mm2 = panel.grades.fy * (panel.wall.thickness - 0.03) / 1e3
    faces = ((curtains.near, bending.near_face), (curtains.far, bending.far_face))
    return all(mesh.area * per_mm2 + clamping >= moment for mesh, moment in faces)


def pressure_checks(
    panel: Panel, curtains: Curtains, strip: Strip, bending: Bending, foot_share: float
) -> list[Check]:
    """Pressure across the wall, with the floors' moments and the least and the most axial load."""
    near = panel.wall.soil_side or 1
    axial = np.concatenate([strip.least, strip.most])
    names = tuple(f"{name} with {bending.cause}" for name in strip.actions.combinations) * 2
    ones = np.ones(len(strip.least))
    deltas = np.concatenate([_magnifiers(panel, strip, part, ones) for part in np.split(axial, 2)])
    places: list[tuple[str, int, float, Array, float | None]] = [
        ("at a support", near, bending.near_face, strip.ends[:, 1], foot_share)
    ]
    if bending.either_side:
        places.append(("at a support", -near, bending.near_face, strip.ends[:, 1], foot_share))
    if bending.far_face:
        places.append(("in the span", -near, bending.far_face, strip.ends.mean(axis=1), None))
    checks = []
    for place, face, moment, from_floors, share in places:
        total = moment * strip.widening + np.tile(np.maximum(-face * from_floors, 0.0), 2)
        if place == "in the span" or not panel.span.propped:
            total = total * deltas
        strength = _strength(panel, curtains, axial, np.full(len(axial), face), share)
        name = f"bending across it, {place}"
        checks.append(_worst(name, "11.5.2, 22.4", total, strength, "kNm/m", names, axial))
    limit = np.full(len(axial), columns.MAX_SECOND_ORDER_RATIO)
    return [*checks, _worst("magnifier under pressure", "6.2.6", deltas, limit, "", names, axial)]


def shear_check(panel: Panel, curtains: Curtains, strip: Strip, pressures: list[Bending]) -> Check:
    """Across the wall, on the concrete alone."""
    h, side = panel.wall.thickness * 1e3, panel.wall.soil_side or panel.sides[0]
    mesh = curtains.on(panel, side)
    d = h / 2 + abs(offset(panel, side * abs(panel.sides[0]), mesh.db, outer_mm(curtains))) * 1e3
    pressure = max(pressures, key=lambda bending: bending.shear, default=Bending())
    demand = strip.shear + pressure.shear * strip.widening
    rho = mesh.area / (1e3 * d)
    stresses = strip.least / h
    strengths = [
        shear.concrete_strength(
            panel.grades.edition,
            panel.grades.fc,
            1e3,
            d,
            rho_w=rho,
            min_stirrups=False,
            axial_stress=s,
        )
        for s in stresses.tolist()
    ]
    suffix = f" with {pressure.cause}" if pressure.cause else ""
    names = tuple(name + suffix for name in strip.actions.combinations)
    # Cracked right through by uplift, it holds by shear friction on the steel that phi left spare.
    spare = np.maximum(-strip.least, 0.0) * (1 / materials.PHI_TENSION - 1) * 1e3 / panel.grades.fy
    friction = [
        shear.friction_strength(panel.grades.fc, panel.grades.fy, area, 1e3 * d, rough=False)
        for area in spare.tolist()
    ]
    capacity = materials.PHI_SHEAR * np.maximum(strengths, friction) / 1e3
    return _worst("shear across it", "11.5.5, 22.5", demand, capacity, "kN/m", names, strip.least)

"""The earthquake on one block of a building: its system, period, forces and sway."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.sway import AXIAL
from pipeline.codes import ubc97
from pipeline.codes.tables import System as CodeSystem
from pipeline.codes.tables import SystemKind
from pipeline.lateral.hazard import Hazard
from pipeline.lateral.irregularities import irregularities
from pipeline.lateral.response import (
    Floorwise,
    edge_movements,
    extents,
    members_under,
    respond,
    shears_of,
    spread,
)
from pipeline.lateral.system import GRAVITY_M_PER_S2, System
from schemas.geometry import Array, direction
from schemas.lateral import Direction
from schemas.members import Wall

_DAMPING = 0.05
_WALLED = 0.25  # walls that take less of the shear leave it a frame
_BEARING = 0.5  # walls that take more of the weight make it a bearing-wall building
_LEAST_WALL_ASPECT = 2.5
_ALONG = 0.3

Block = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class Shaken:
    """A block shaken along one axis. The load vectors are at strength level, without rho."""

    axis: int
    forces: Array
    torques: Array  # accidental, and dynamic where a spectrum was used
    code_system: CodeSystem
    floors: Sequence[Floorwise]
    inelastic: float  # design displacement over that under `forces`
    summary: Direction


def shake(
    system: System, block: Block, hazard: Hazard, given_r: float | None
) -> tuple[list[Shaken], list[str]]:
    """Both directions, and the irregularities found."""
    chosen = [_system(system, block, axis, hazard, given_r) for axis in (0, 1)]
    if hazard.severe and any(each.kind == "bearing walls" for each, _ in chosen):
        least = min(each.r for each, _ in chosen)  # UBC 97 1630.4.3
        chosen = [(_with_r(each, least), share) for each, share in chosen]
    static = [_along(system, block, axis, hazard, *chosen[axis], None) for axis in (0, 1)]
    found = irregularities(system, block, [shaken.floors for shaken in static])
    height, period = system.heights[block].max(), max(s.summary.period_s for s in static)
    if hazard.static_allowed(not found, len(static[0].floors), height, period):
        return static, found
    share = hazard.dynamic_share(not found)
    return [_along(system, block, axis, hazard, *chosen[axis], share) for axis in (0, 1)], found


def _with_r(code_system: CodeSystem, r: float) -> CodeSystem:
    return replace(code_system, r=r, cd=code_system.cd * r / code_system.r)


def _is_shear_wall(system: System, name: str) -> bool:
    wall = system.whole.uprights[name].member
    return isinstance(wall, Wall) and wall.length >= _LEAST_WALL_ASPECT * wall.thickness


def _facing(system: System, name: str, axis: int) -> bool:
    wall = system.whole.uprights[name].member
    return isinstance(wall, Wall) and abs(direction(wall.start, wall.end)[axis]) > _ALONG


def _lowest_storey(system: System, block: Block) -> list[str]:
    main = [n for n in block if system.whole.diaphragms[n].main] or list(block)
    return members_under(system, main[0])


def _system(
    system: System, block: Block, axis: int, hazard: Hazard, given_r: float | None
) -> tuple[CodeSystem, float]:
    trial = spread(system, block, axis, system.weights[block] * system.heights[block])
    members = _lowest_storey(system, block)
    walls = np.array([_is_shear_wall(system, name) for name in members])
    shears = np.abs(shears_of(system, members, system.first_order(trial), axis))
    weights = np.array([system.whole.forces[name][0, AXIAL] for name in members])
    # Across its own plane a wall is no shear wall, whatever it takes.
    in_plane = np.array([_facing(system, name, axis) for name in members])
    share = float((shears * in_plane)[walls].sum() / max(shears.sum(), 1e-9))
    kind: SystemKind = "moment frame"
    if share >= _WALLED:
        kind = (
            "bearing walls" if weights[walls].sum() > _BEARING * weights.sum() else "building frame"
        )
    elif len(members) <= 2:
        kind = "cantilever columns"
    earned = hazard.system(kind)
    return _with_r(earned, min(earned.r, given_r or earned.r)), share


def _along(
    system: System,
    block: Block,
    axis: int,
    hazard: Hazard,
    code_system: CodeSystem,
    wall_share: float,
    dynamic_share: float | None,
) -> Shaken:
    weights, heights = system.weights[block], system.heights[block]
    periods, shapes, masses = system.modes(block)
    factors = masses[axis::3] @ shapes[axis::3]
    analysed = float(periods[(factors**2).argmax()])
    period = min(analysed, hazard.longest_period(heights.max(), code_system.kind == "moment frame"))
    coefficient = hazard.coefficient(code_system.r, period)
    shear = coefficient * float(weights.sum())
    forces = np.array(hazard.distribute(shear, period, list(weights), list(heights)))
    twisting, dynamic, least_for_drift = np.zeros(len(block)), None, 0.0
    if dynamic_share is not None:
        spectrum = np.array([hazard.spectrum(each) for each in periods]) / code_system.r
        modal = masses[:, None] * shapes * factors * spectrum * GRAVITY_M_PER_S2
        forces, twisting = (_combined(modal[row::3], periods) for row in (axis, 2))
        dynamic = float(forces.sum())
        scale = max(1.0, dynamic_share * shear / dynamic)
        forces, twisting = scale * forces, scale * twisting
        least_for_drift = 1 / scale  # the spectrum's own drift is never scaled down
    loads = spread(system, block, axis, forces)
    accidental = (
        ubc97.ACCIDENTAL_ECCENTRICITY * np.ptp(extents(system, block, 1 - axis), axis=1) * forces
    )
    amplifier = _torsion_amplifier(system, block, axis, loads, spread(system, block, 2, accidental))
    torques = spread(system, block, 2, amplifier * accidental + twisting)
    # Drift is found without the floor on the force or the cap on the period.
    for_drift = hazard.coefficient(code_system.r, analysed, for_drift=True) / coefficient
    inelastic = hazard.inelastic(code_system) * min(max(for_drift, least_for_drift), 1.0)
    floors = respond(
        system, block, axis, np.column_stack([loads + torques, loads - torques]), inelastic
    )
    summary = Direction(
        base_shear_kN=shear,
        overturning_kNm=float(forces @ heights),
        storeys=tuple(floor.response for floor in floors),
        period_s=period,
        analysed_period_s=analysed,
        dynamic_base_shear_kN=dynamic,
        system=f"{code_system.kind}, {code_system.frames} frames",
        R=code_system.r,
        redundancy=_redundancy(system, block, axis, hazard, loads, floors),
        wall_share=wall_share,
    )
    return Shaken(axis, loads, torques, code_system, floors, inelastic, summary)


def cqc(values: Array, periods: Array) -> Array:
    """Combine modal values, given along the last axis (Der Kiureghian)."""
    r = np.minimum.outer(periods, periods) / np.maximum.outer(periods, periods)
    z = _DAMPING**2
    correlation = 8 * z * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * z * r * (1 + r) ** 2)
    combined: Array = np.sqrt(np.maximum(((values @ correlation) * values).sum(-1), 0.0))
    return combined


def _combined(modal: Array, periods: Array) -> Array:
    """Floor loads whose storey shears are the combined modal ones; they keep their signs."""
    shears = cqc(np.cumsum(modal[::-1], axis=0)[::-1], periods)
    loads: Array = shears - np.append(shears[1:], 0.0)
    return loads


def _torsion_amplifier(
    system: System, block: Block, axis: int, loads: Array, torques: Array
) -> Array:
    both = system.first_order(np.column_stack([loads + torques, loads - torques]))
    edges = edge_movements(system, block, axis, system.whole.flexibility @ both)
    largest, mean = np.abs(edges).max(1), np.maximum(np.abs(edges.mean(1)), 1e-12)
    return np.asarray(np.vectorize(ubc97.torsion_amplifier)(largest, mean).max(1))


def _redundancy(
    system: System,
    block: Block,
    axis: int,
    hazard: Hazard,
    loads: Array,
    floors: Sequence[Floorwise],
) -> float:
    multipliers, largest = system.first_order(loads), 0.0
    for floor in floors:
        low = system.heights[floor.diaphragm] <= 2 / 3 * system.heights[block].max()
        if low or floor is floors[0]:
            names = members_under(system, floor.diaphragm)
            shears = np.abs(shears_of(system, names, multipliers, axis)) / max(
                floor.response.shear_kN, 1e-9
            )
            for name, share in zip(names, shears, strict=True):
                member = system.whole.uprights[name].member
                # A bay of a frame is two columns.
                part = (
                    ubc97.wall_shear_share(share, member.length)
                    if isinstance(member, Wall)
                    else 2 * share
                )
                largest = max(largest, min(part, 1.0))
    return hazard.redundancy(largest, max(system.whole.diaphragms[n].outline.area for n in block))

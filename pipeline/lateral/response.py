"""How a block sways under loads in one direction: drift, twist and stability, floor by floor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.analysis.sway import SHEAR
from pipeline.analysis.whole.model import UNIT
from pipeline.analysis.whole.ports import rigid_in_plane
from pipeline.lateral.system import System
from schemas.geometry import Array
from schemas.lateral import StoreyResponse


def spread(system: System, block: NDArray[np.intp], component: int, values: Array) -> Array:
    """A load vector with forces along x or y, or torques, at a block's centres of mass."""
    loads = np.zeros(3 * len(system.weights))
    loads[3 * block + component] = values
    return loads


def extents(system: System, block: NDArray[np.intp], axis: int) -> Array:
    """Least and greatest coordinate of each diaphragm: (diaphragms, 2)."""
    bounds = shapely.bounds([system.whole.diaphragms[n].outline for n in block])
    return np.asarray(bounds[:, [axis, axis + 2]])


def edge_movements(system: System, block: NDArray[np.intp], axis: int, moved: Array) -> Array:
    """Along `axis`, at the two far edges of each diaphragm: (diaphragms, 2, cases)."""
    movements = []
    for number, across in zip(block, extents(system, block, 1 - axis), strict=True):
        pivot = system.whole.diaphragms[number].pivot
        points = np.tile(pivot, (2, 1))
        points[:, 1 - axis] = across
        movements.append(
            rigid_in_plane(points, pivot)[:, axis] @ moved[3 * number : 3 * number + 3]
        )
    return np.array(movements)


def shears_of(system: System, members: Sequence[str], multipliers: Array, axis: int) -> Array:
    """Each member's shear along `axis` under one load case."""
    forces = system.whole.forces
    return np.array([multipliers @ forces[name][UNIT, SHEAR.start + axis] for name in members])


def members_under(system: System, diaphragm: int) -> list[str]:
    links = system.links
    return list(dict.fromkeys(links.members[i] for i in np.flatnonzero(links.upper == diaphragm)))


@dataclass(frozen=True, slots=True)
class Floorwise:
    """One diaphragm's response, and the stiffness of the storey under it."""

    diaphragm: int
    response: StoreyResponse
    stiffness: float


def respond(
    system: System, block: NDArray[np.intp], axis: int, loads: Array, inelastic: float
) -> list[Floorwise]:
    """`loads` (unknowns, cases) differ only in their torque. Lowest floor first."""
    links, flexibility = system.links, system.whole.flexibility
    moved = flexibility @ system.second_order(loads)
    drifts = links.drift @ moved
    elastic = links.drift[:, axis] @ flexibility @ system.first_order(loads.mean(1))
    edges = np.abs(edge_movements(system, block, axis, moved))
    forces, heights = loads[3 * block + axis, 0], system.heights[block]
    floors = []
    for index, number in enumerate(block.tolist()):
        under = np.flatnonzero((links.upper == number) & links.storey_high)
        if not len(under):
            continue
        shear = float(forces[heights >= heights[index] - 1e-6].sum())
        across = links.points[under, 1 - axis]
        sides = np.abs(drifts[under[[across.argmin(), across.argmax()]], axis])
        sides /= links.heights[under[[across.argmin(), across.argmax()]], None]
        ratios = np.linalg.norm(drifts[under], axis=1) / links.heights[under, None]
        leaning = float((links.loads * elastic / links.heights)[under].sum())
        diaphragm = system.whole.diaphragms[number]
        response = StoreyResponse(
            storey=diaphragm.storey,
            elevation=diaphragm.elevation,
            force_kN=float(forces[index]),
            shear_kN=shear,
            displacement_m=inelastic * float(edges[index].max()),
            drift_ratio=inelastic * float(ratios.max()),
            torsion_ratio=float((sides.max(0) / np.maximum(sides.mean(0), 1e-12)).max()),
            stability_index=abs(leaning) / max(shear, 1e-9),
        )
        floors.append(Floorwise(number, response, shear / max(abs(elastic[under].mean()), 1e-12)))
    return floors

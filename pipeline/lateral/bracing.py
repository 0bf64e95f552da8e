"""Choose walls to add where thickening or enlarging what stands would not be sensible.

Each block is reduced to three unknowns, its sway and twist under a triangular load, so that
hundreds of places can be compared. The 3D model is then solved again with the walls chosen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.analysis.plate import POISSON
from pipeline.analysis.stiffness import modulus_kPa
from pipeline.analysis.whole.floors import Cracking
from pipeline.analysis.whole.ports import rigid_in_plane
from pipeline.lateral.checks import Shortfall
from pipeline.lateral.system import System
from pipeline.structure.proposal.bracing import Brace
from schemas.building import Building
from schemas.geometry import Array
from schemas.members import Slab
from schemas.settings import Settings

_FEWEST_FLOORS = 4
# Excess sway beyond which walls are added: with beams to deepen, and with none that help.
_BEYOND_FRAMES, _BEYOND_WALLS = 4.0, 1.3
_MOSTLY = 0.5
_DRAWING = 1.6  # a stiffer building draws more earthquake, so stiffness must rise by this power
_ECCENTRICITY = 0.05
_LEAST_REACH = 0.5  # of the block's height
_LEAST_GAIN = 0.97
_MOST_AT_ONCE = 6


@dataclass(frozen=True, slots=True)
class Limp:
    """A block that needs more walls."""

    base: float
    heights: Array  # of its floors
    pattern: Array  # of the load on them, summing to one
    pivot: Array  # where that load acts
    outline: shapely.Polygon
    stiffness: Array  # (3, 3) against that load
    excess: Array  # how many times too far it sways along x and y


def limp_blocks(
    system: System, building: Building, short: Sequence[Shortfall], wall_shares: Sequence[float]
) -> Iterator[Limp]:
    for block in system.blocks:
        own = [each for each in short if each.diaphragm in block]
        excess = [max((s.factor for s in own if s.axis == axis), default=0.0) for axis in (0, 1)]
        panels = [building[name] for n in block for name in system.whole.diaphragms[n].panels]
        flat = sum(s.plan.area for s in panels if isinstance(s, Slab) and s.system == "flat")
        beamless = flat > _MOSTLY * sum(slab.outline.area for slab in panels)
        limits = [_BEYOND_WALLS if beamless or s > _MOSTLY else _BEYOND_FRAMES for s in wall_shares]
        if len(block) >= _FEWEST_FLOORS and np.greater(excess, limits).any():
            yield _reduced(system, block, np.array(excess))


def _reduced(system: System, block: NDArray[np.intp], excess: Array) -> Limp:
    heights = system.heights[block]
    pattern = system.weights[block] * heights / (system.weights[block] @ heights)
    pivot = pattern @ system.centres[block]
    loads = np.zeros((3 * len(system.weights), 3))
    for number, share in zip(block.tolist(), pattern, strict=True):
        about = system.whole.diaphragms[number].pivot
        loads[3 * number : 3 * number + 3] = share * rigid_in_plane(pivot[None], about)[0].T
    stiffness = np.linalg.inv(loads.T @ system.whole.flexibility @ loads).astype(float)
    outline = system.whole.diaphragms[block[len(block) // 2]].outline
    return Limp(system.base, heights, pattern, pivot, outline, stiffness, excess)


def braces_for(limp: Limp, possible: Sequence[Brace], settings: Settings) -> list[Brace]:
    """Each in turn most lessens the work of the load; one alone may add to a corner's sway."""
    reach = limp.base + _LEAST_REACH * limp.heights.max()
    options = [
        (brace, _stiffness(brace, limp, settings))
        for brace in possible
        if brace.storeys[-1].top >= reach and limp.outline.dwithin(brace.line.axis, 0.5)
    ]
    chosen, stiffness = list[Brace](), limp.stiffness
    before = _sway(limp, stiffness)[1]
    while options and len(chosen) < _MOST_AT_ONCE:
        work, corners = _sway(limp, stiffness)
        excess = limp.excess**_DRAWING * corners / before
        if excess.max() <= 1:
            break
        axis = int(excess.argmax())
        works = [round(_sway(limp, stiffness + k)[0][axis] / work[axis], 4) for _, k in options]
        if min(works) > _LEAST_GAIN:
            break
        brace, added = options[int(np.argmin(works))]
        chosen.append(brace)
        stiffness = stiffness + added
        options = [o for o in options if not o[0].line.axis.dwithin(brace.line.axis, 0.5)]
    return chosen


def _stiffness(brace: Brace, limp: Limp, settings: Settings) -> Array:
    """A cantilever in bending and shear, which counts for less if it stops below the roof."""
    wall, z = brace.storeys[-1], limp.heights
    solid = wall.length - sum(opening.end - opening.start for opening in wall.openings)
    rigidity = Cracking().walls * modulus_kPa(wall, settings) * wall.thickness
    low, high = np.minimum.outer(z, z), np.maximum.outer(z, z)
    bending = 2 * low**2 * (3 * high - low) / (rigidity * solid * wall.length**2)
    shear = 2.4 * (1 + POISSON) * low / (rigidity * solid)
    moves = brace.line.along @ rigid_in_plane(np.array([brace.line.middle]), limp.pivot)[0, :2]
    reach = min((wall.top - limp.base) / z.max(), 1.0)
    flexibility = float(limp.pattern @ (bending + shear) @ limp.pattern)
    return np.asarray(np.outer(moves, moves) * reach**2 / flexibility)


def _sway(limp: Limp, stiffness: Array) -> tuple[Array, Array]:
    """Under unit loads along x and y: their work, and the greatest movement of a corner."""
    corners = shapely.get_coordinates(limp.outline)
    twists = _ECCENTRICITY * np.ptp(corners, axis=0)[::-1]
    loads = np.array([[*np.eye(2)[axis], way * twists[axis]] for axis in (0, 1) for way in (1, -1)])
    moved = np.linalg.solve(stiffness, loads.T)
    at_corners = np.linalg.norm(rigid_in_plane(corners, limp.pivot)[:, :2] @ moved, axis=1).max(0)
    return (loads.T * moved).sum(0).reshape(2, 2).max(1), at_corners.reshape(2, 2).max(1)

"""The hand methods that engineers hold the 3D model against."""

from collections.abc import Iterator, Mapping

import numpy as np

from pipeline.analysis.sway import AXIAL, Sway
from pipeline.lateral.response import members_under, shears_of, spread
from pipeline.lateral.system import System
from pipeline.loads.ledger import TRIBUTARY
from schemas.geometry import Array, direction
from schemas.lateral import Comparison, WallShare
from schemas.loads import Loads
from schemas.members import Wall


def comparisons(sway: Sway, axial: Mapping[str, Array]) -> dict[str, Comparison]:
    return {
        name: Comparison(
            member=name,
            takedown=Loads.of(axial[name][TRIBUTARY]),
            model=Loads.of(forces[:, AXIAL]),
        )
        for name, forces in sway.gravity.items()
    }


def rigidity(wall: Wall) -> float:
    """Of a solid cantilever pier, in bending and shear, for a unit modulus."""
    aspect = (wall.top - wall.bottom) / wall.length
    return wall.thickness / (4 * aspect**3 + 3 * aspect)


def wall_shares(system: System) -> Iterator[WallShare]:
    """Each wall's part of the shear that the walls of its storey take."""
    for block in system.blocks:
        for axis in (0, 1):
            loads = spread(system, block, axis, system.weights[block] * system.heights[block])
            for number in (n for n in block if system.whole.diaphragms[n].main):
                members = (
                    system.whole.uprights[name].member for name in members_under(system, number)
                )
                walls = [member for member in members if isinstance(member, Wall)]
                by_hand = np.array(
                    [rigidity(w) * direction(w.start, w.end)[axis] ** 2 for w in walls]
                )
                if by_hand.sum() > 1e-9:
                    shears = shears_of(
                        system, [w.id for w in walls], system.first_order(loads), axis
                    )
                    for wall, hand, shear in zip(
                        walls, by_hand / by_hand.sum(), shears, strict=True
                    ):
                        if hand > 1e-3:
                            by_model = float(shear / shears.sum())
                            yield WallShare(
                                wall=wall.id,
                                direction="xy"[axis],
                                by_hand=float(hand),
                                by_model=by_model,
                            )

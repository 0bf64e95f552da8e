"""Where a column may stand: in a wall if it can, and never in a door, window, corridor or stair."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pipeline.structure.proposal.floors import Floor, axis_of
from schemas.geometry import Array, band
from schemas.shapes import grown, opened

HIDDEN, EXPOSED, BARRED = 0.0, 1.0, 1000.0
_HALF_COLUMN_M = 0.13
_DOOR_CLEARANCE_M = 0.9
_CORRIDOR_M = 2.6  # no column stands free in a narrower space
_CORRIDOR = re.compile(
    r"corridor|passage|hallway|flur|couloir|pasillo|corredor|corridoio|koridor|коридор|ممر|走廊|走道",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Storey:
    """The zones of one storey."""

    solid: Any  # wall that a column can hide in
    openings: Any
    barred: Any
    indoors: Any
    concrete: Any  # a column that comes down on this need go no further

    @classmethod
    def under(cls, floor: Floor) -> "Storey":
        walls = floor.every_wall
        bands = shapely.union_all([grown(axis_of(w).axis, w.thickness / 2 + 0.08) for w in walls])
        gaps, swings = [], []
        for wall in walls:
            axis = axis_of(wall)
            for opening in wall.openings:
                ends = (axis.at(opening.start), axis.at(opening.end))
                if opening.end - opening.start > 0.05:
                    gaps.append(band(ends, wall.thickness + 0.18, _HALF_COLUMN_M, _HALF_COLUMN_M))
                    swings += [band(ends, 2 * _DOOR_CLEARANCE_M)] * (opening.sill < 0.3)
        openings = shapely.union_all(gaps)
        free = floor.enclosed.difference(bands)
        narrow = free.difference(opened(free, _CORRIDOR_M / 2))
        rooms = [room.plan for room in floor.rooms if room.shaft or _CORRIDOR.search(room.name)]
        barred = shapely.union_all([narrow, *swings, *rooms]).difference(bands).union(openings)
        concrete = shapely.union_all(
            [m.outline.buffer(0.06) for m in (*floor.walls, *floor.columns)]
        )
        solid = shapely.union_all([bands, concrete]).difference(openings)
        zones = (solid, openings, barred, floor.enclosed, concrete)
        shapely.prepare(zones)
        return cls(*zones)


def costs(storeys: Sequence[Storey], points: Any) -> Array:
    """How unwelcome a column is at each point, from the top one of `storeys` to the ground."""
    x, y = np.asarray(points, dtype=float).reshape(-1, 2).T
    total, going = np.zeros(len(x)), np.ones(len(x), dtype=bool)
    for storey in reversed(storeys):
        exposed = shapely.contains_xy(storey.indoors, x, y) & ~shapely.contains_xy(
            storey.solid, x, y
        )
        barred = shapely.contains_xy(storey.barred, x, y)
        going &= barred | ~shapely.contains_xy(storey.concrete, x, y)
        total += going * np.where(barred, BARRED, exposed * EXPOSED / len(storeys))
    return total

"""What a dowel's hook must pass on a footing's bottom mesh: other dowels and their hooks."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from pipeline.members.foundations.loads import Piece
from pipeline.members.foundations.site import Site
from schemas.bars import Bar
from schemas.geometry import Array

_REACH_M = 0.6
_TOUCHING_M = 0.001


class Hooks:
    """In plan, near one column or wall. `bars` are those that its footing holds so far."""

    def __init__(self, site: Site, piece: Piece, bars: Sequence[Bar]) -> None:
        near = piece.outline.buffer(_REACH_M)
        rows = np.vstack([each.rows for each in site.starters.values()])
        rows = rows[shapely.contains_xy(near, *rows[:, :2].T)]
        self._shapes, self._radii = shapely.points(rows[:, :2]), rows[:, 2] / 2e3
        for bar in (bar for bar in bars if bar.role == "dowel"):
            legs = bar.paths[:, :2, :2]
            for toe, at in legs[shapely.intersects(near, shapely.linestrings(legs))]:
                self.add(at, toe, bar.diameter_mm / 1e3)

    def add(self, at: Array, toe: Array, db: float) -> None:
        self._shapes = np.append(self._shapes, shapely.LineString([at, toe]))
        self._radii = np.append(self._radii, db / 2)

    def met(self, at: Array, toe: Array, db: float) -> int:
        """How many a hook would run through, once it has left its own dowel."""
        hook = shapely.LineString([at + (toe - at) * db / math.dist(at, toe), toe])
        return int(shapely.dwithin(self._shapes, hook, self._radii + db / 2 - _TOUCHING_M).sum())

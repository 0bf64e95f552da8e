"""Where the dowels of a footing must stand to lap a wall's bars."""

from collections.abc import Sequence

import numpy as np

from pipeline.members.basis import Basis
from pipeline.members.columns.strength import Grades
from pipeline.members.walls.verticals import lap_of
from schemas.bars import Bar
from schemas.geometry import direction
from schemas.members import Wall

_AT_THE_FOOT_M = 0.01


def footing_starters(
    basis: Basis, wall: Wall, bars: Sequence[Bar]
) -> list[tuple[float, float, int, float]]:
    """(x, y, diameter in mm, level of its top) of a dowel beside each vertical bar.

    It stands along the wall from its bar, away from the nearest end or jamb, to keep its cover.
    """
    along = np.array(direction(wall.start, wall.end))
    jambs = [station for opening in wall.openings for station in (opening.start, opening.end)]
    edges = np.array([-wall.laps[0], wall.length + wall.laps[1], *jambs])
    grades, rows = Grades(basis.edition, basis.fc(wall), basis.fy), []
    for bar in (bar for bar in bars if bar.role == "vertical"):
        lap = lap_of(grades, bar.diameter_mm, yielding=basis.special_walls)
        for path in bar.paths[bar.paths[:, 0, 2] < wall.bottom + _AT_THE_FOOT_M]:
            from_edges = (path[0, :2] - wall.start) @ along - edges
            away = np.sign(from_edges[np.abs(from_edges).argmin()])
            x, y = (path[0, :2] + away * along * bar.diameter_mm / 1e3).tolist()
            rows.append((x, y, bar.diameter_mm, min(wall.bottom + lap, float(path[-1, 2]))))
    return rows

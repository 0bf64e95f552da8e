"""Where the dowels of a footing must stand to lap a column's bars."""

from collections.abc import Sequence

import numpy as np

from pipeline.members.basis import Basis
from pipeline.members.columns.cage import lapping_sides
from schemas.bars import Bar
from schemas.members import Column


def footing_dowels(basis: Basis, column: Column, bars: Sequence[Bar]) -> list[Bar]:
    """The parts of them that will stand above the footing, for ground beams to pass."""
    return [
        Bar(
            element=column.id,
            role="dowel",
            diameter_mm=db,
            path=((x, y, column.bottom), (x, y, top)),
        )
        for x, y, db, top in footing_starters(basis, column, bars)
    ]


def footing_starters(
    basis: Basis, column: Column, bars: Sequence[Bar]
) -> list[tuple[float, float, int, float]]:
    """(x, y, diameter in mm, level of its top) of a dowel for each of the lowest vertical bars."""
    found = [(bar.diameter_mm, p) for bar in bars if bar.role == "vertical" for p in bar.paths]
    if not found:
        return []
    start = min(path[0, 2] for _, path in found)
    db, paths = found[0][0], [path for _, path in found if path[0, 2] < start + 0.01]
    if start > column.bottom + 0.01:  # lapped at mid-height: the dowels stand in the bars' places
        return [(float(path[2, 0]), float(path[2, 1]), db, float(path[1, 2])) for path in paths]
    points = np.array([path[0, :2] for path in paths])
    sides = lapping_sides(points, db, basis.settings.materials.aggregate_mm)
    if sides is None:
        sides = (column.centre - points) / np.hypot(*(column.centre - points).T)[:, None]
    top = min(start + basis.lap_m(column, db), *(path[1, 2] for path in paths))
    return [(x, y, db, float(top)) for x, y in (points + sides * db / 1e3).tolist()]

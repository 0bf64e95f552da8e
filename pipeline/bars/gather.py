"""Single centre lines gathered into sets of equal, evenly spaced bars."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from schemas.bars import Bar, BarRole
from schemas.geometry import Array, Point3

_SAME_M = 1e-5


def as_path(rows: ArrayLike) -> tuple[Point3, ...]:
    """Rows of (x, y, z) as a bar's path, without repeated points."""
    points = np.asarray(rows, dtype=float)
    moved = np.abs(np.diff(points, axis=0)).max(axis=1) > _SAME_M
    return tuple((x, y, z) for x, y, z in points[np.r_[True, moved]].tolist())


def _follows(run: list[Array], path: Array) -> bool:
    if path.shape != run[-1].shape:
        return False
    step = run[1][0] - run[0][0] if len(run) > 1 else path[0] - run[0][0]
    return bool(np.abs(path - run[-1] - step).max() < _SAME_M)


def gathered(
    element: str,
    role: BarRole,
    diameter_mm: int,
    paths: Iterable[ArrayLike],
    kind: Literal["bar", "tie"] = "bar",
    part: str = "",
) -> list[Bar]:
    """Neighbours in `paths` that repeat at one step become one set."""
    runs: list[list[Array]] = []
    for rows in paths:
        path = np.asarray(rows, dtype=float)
        if runs and _follows(runs[-1], path):
            runs[-1].append(path)
        else:
            runs.append([path])
    bars = []
    for run in runs:
        x, y, z = ((run[-1][0] - run[0][0]) / max(len(run) - 1, 1)).tolist()
        bars.append(
            Bar(
                element=element,
                role=role,
                diameter_mm=diameter_mm,
                path=as_path(run[0]),
                count=len(run),
                step=(x, y, z),
                type=kind,
                part=part,
            )
        )
    return bars

"""Single centre lines gathered into sets of equal, evenly spaced bars."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from schemas.bars import Bar, BarRole
from schemas.geometry import Point3

_SAME_M = 1e-5


def as_path(rows: ArrayLike) -> tuple[Point3, ...]:
    """Rows of (x, y, z) as a bar's path, without repeated points."""
    points = [(x, y, z) for x, y, z in np.asarray(rows, dtype=float).tolist()]
    return (points[0], *(b for a, b in pairwise(points) if math.dist(a, b) > _SAME_M))


def _follows(run: list[tuple[Point3, ...]], path: tuple[Point3, ...]) -> bool:
    if len(path) != len(run[-1]):
        return False
    (x0, y0, z0), (x1, y1, z1) = run[0][0], run[1][0] if len(run) > 1 else path[0]
    return all(
        math.dist((x + x1 - x0, y + y1 - y0, z + z1 - z0), point) < _SAME_M
        for (x, y, z), point in zip(run[-1], path, strict=True)
    )


def gathered(
    element: str,
    role: BarRole,
    diameter_mm: int,
    paths: Iterable[ArrayLike],
    kind: Literal["bar", "tie"] = "bar",
    part: str = "",
) -> list[Bar]:
    """Neighbours in `paths` that repeat at one step become one set."""
    runs: list[list[tuple[Point3, ...]]] = []
    for rows in paths:
        path = as_path(rows)
        if runs and _follows(runs[-1], path):
            runs[-1].append(path)
        else:
            runs.append([path])
    bars = []
    for run in runs:
        x, y, z = (
            (b - a) / max(len(run) - 1, 1) for a, b in zip(run[0][0], run[-1][0], strict=True)
        )
        bars.append(
            Bar(
                element=element,
                role=role,
                diameter_mm=diameter_mm,
                path=run[0],
                count=len(run),
                step=(x, y, z),
                type=kind,
                part=part,
            )
        )
    return bars

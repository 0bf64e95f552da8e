"""The lines that an engineer would draw between neighbouring supports."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from schemas.geometry import Point

# A third support that sees a line under more than this angle stands in its way. It is less than a
# right angle, so the diagonals of a grid drop out.
_BLOCKING = math.cos(math.radians(78))


def neighbours(points: Sequence[Point], longest: float) -> list[tuple[int, int]]:
    if len(points) < 2:
        return []
    spots = np.array(points)
    pairs = []
    for i, j in sorted(cKDTree(spots).query_pairs(longest)):
        a, b = spots[i] - spots, spots[j] - spots
        lengths = np.linalg.norm(a, axis=1), np.linalg.norm(b, axis=1)
        apart = np.minimum(*lengths) > 1e-6
        cosines = (a * b).sum(1)[apart] / (lengths[0] * lengths[1])[apart]
        if math.dist(points[i], points[j]) > 0.3 and np.all(cosines > _BLOCKING):
            pairs.append((i, j))
    return pairs

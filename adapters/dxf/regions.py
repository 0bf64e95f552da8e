"""Areas from linework that is not quite closed."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import Polygon

from adapters.dxf.entities import Stroke
from schemas.geometry import polygons_of
from schemas.shapes import filled, grown


def enclosed_by(lines: Sequence[Any], gap: float) -> list[Polygon]:
    """The areas that lines go round, across gaps up to `gap`; loose tails are left out."""
    if not len(lines):
        return []
    inside = grown(filled(shapely.union_all(grown(np.array(lines), gap / 2))), -gap)
    return [part.simplify(gap / 10) for part in polygons_of(grown(inside, gap / 2))]


def loop_of(stroke: Stroke) -> Polygon | None:
    """The area within a stroke that is closed, or lacks only its last side."""
    if len(stroke.points) < 4 or stroke.form == "arc":
        return None
    parts = polygons_of(shapely.make_valid(Polygon(stroke.points)))
    return max(parts, key=lambda part: part.area) if parts else None


def groups_of(count: int, links: Iterable[Any]) -> list[list[int]]:
    """Connected sets, given the two rows of linked indices."""
    i, j = (np.asarray(row, dtype=int) for row in links)
    _, labels = connected_components(coo_array((np.ones(len(i)), (i, j)), shape=(count, count)))
    groups: dict[int, list[int]] = {}
    for index, label in enumerate(labels.tolist()):
        groups.setdefault(label, []).append(index)
    return list(groups.values())


def clusters(shapes: Sequence[Any], gap: float) -> list[list[int]]:
    if not len(shapes):
        return []
    return groups_of(len(shapes), shapely.STRtree(shapes).query(shapes, "dwithin", gap))

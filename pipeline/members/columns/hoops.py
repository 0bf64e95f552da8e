"""One set of a cage's hoops and cross-ties, laid flat. Metres, section's axes."""

import math
from functools import lru_cache

import numpy as np
import shapely

from pipeline.bars import ties as shapes
from pipeline.members.columns.cage import Cage
from pipeline.members.columns.limbs import corners
from schemas.bars import BarRole
from schemas.geometry import Array


def _from_squarest(ring: Array) -> Array:
    """The hooks go at the first corner, and would stand out of a sharp one."""
    runs = np.roll(ring, -1, axis=0) - ring
    ahead = runs / np.hypot(*runs.T)[:, None]
    cosines = np.abs((ahead * np.roll(ahead, 1, axis=0)).sum(axis=1))
    return np.roll(ring, -int(cosines.round(2).argmin()), axis=0)


def _cross_tie(a: Array, b: Array, wrap: float, tie: int, core: shapely.Polygon) -> Array:
    """Round the bars at `a` and `b`, with its leg to their right and trimmed to the core."""
    along = (b - a) / math.dist(a, b)
    right = along[::-1] * (1, -1)
    leg = shapely.LineString([a + (right - along) * wrap, b + (right + along) * wrap])
    start, end = shapely.get_coordinates(leg.intersection(core))[[0, -1]]
    return shapes.cross_tie(tuple(start), tuple(end), tie)


@lru_cache(maxsize=512)
def flat_ties(cage: Cage) -> list[tuple[BarRole, Array, int]]:
    """Each hoop and cross-tie of one set, with the layer it lies in."""
    tie = cage.rules.tie_mm
    if not cage.hoops:
        return [("tie", shapes.round_hoop((0.0, 0.0), cage.hoop_radius, tie), 0)]
    wrap = (cage.db + tie) / 2e3
    flat: list[tuple[BarRole, Array, int]] = []
    for layer, hoop in enumerate(cage.hoops):
        ring = corners(shapely.Polygon(hoop).buffer(wrap, join_style="mitre"))
        flat.append(("tie", shapes.closed_tie(_from_squarest(ring), tie), layer))
    inset = (cage.rules.cover_mm + tie / 2) / 1e3 - 1e-5
    core = cage.section.polygon.buffer(-inset, join_style="mitre")
    for i, j in cage.links:
        a, b = cage.points[i], cage.points[j]
        along = (b - a) / math.dist(a, b)
        right = along[::-1] * (1, -1)
        if cage.lap_sides[i] @ right > 0.5:  # the leg keeps to the side that has no lapping bar
            a, b = b, a
        link = _cross_tie(a, b, wrap, tie, core)
        if not shapely.intersects_xy(core, *link[[0, -1]].T).all():  # a hook meets a skew face
            link = _cross_tie(b, a, wrap, tie, core)
        layer = -1 if abs(along[0]) > abs(along[1]) else len(cage.hoops)
        flat.append(("cross_tie", link, layer))
    return flat

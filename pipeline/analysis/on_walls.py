"""Where along a wall the columns and walls that stand on it put their load. By D, L, Lr and S."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.ndimage import uniform_filter1d

from pipeline.codes.aci318.walls import LOAD_SPREAD_THICKNESSES
from pipeline.loads.ledger import TRIBUTARY, Spot
from pipeline.loads.placing import SPACING
from schemas.building import Building
from schemas.geometry import Array, direction
from schemas.members import Column, Wall

_STEP = 0.25


@dataclass(frozen=True, slots=True)
class Unevenness:
    """How the load on a wall departs from its mean."""

    moment: Array  # kNm along it, about its middle
    peak: Array  # kN/m at its head
    at_foot: Array  # (equal lengths, cases) in kN, after spreading at 45 degrees

    @property
    def beyond_a_line(self) -> Array:
        """`at_foot` less the part that a moment stands for."""
        offsets = np.arange(len(self.at_foot)) - (len(self.at_foot) - 1) / 2
        return self.at_foot - np.outer(offsets, offsets @ self.at_foot / (offsets @ offsets))


def _stations(wall: Wall, points: Array) -> Array:
    return np.asarray((points - wall.start) @ direction(wall.start, wall.end))


def _by_point(spot: Spot, above: Column | Wall, known: Mapping[str, Unevenness]) -> Array:
    """A wall hands down its own unevenness, within the total that this support takes."""
    loads = np.tile(spot.loads[TRIBUTARY] / len(spot.points), (len(spot.points), 1))
    if isinstance(above, Wall) and above.id in known:
        uneven = known[above.id].at_foot
        lengths = _stations(above, spot.points) / above.length * len(uneven)
        extra = uneven[np.clip(lengths.astype(int), 0, len(uneven) - 1)]
        loads += extra - extra.mean(0)
    return loads


def unevenness(
    wall: Wall, spots: Sequence[Spot], building: Building, known: Mapping[str, Unevenness]
) -> Unevenness:
    """`known` are those of the walls above."""
    edges = np.linspace(0.0, wall.length, max(math.ceil(wall.length / _STEP), 2) + 1)
    moment, at_head = np.zeros(4), np.zeros((len(edges) - 1, 4))
    for spot in (spot for spot in spots if spot.source in building):
        if not isinstance(above := building[spot.source], Column | Wall):
            continue
        stations = np.clip(_stations(wall, spot.points), 0.0, wall.length)
        loads = _by_point(spot, above, known)
        moment += (stations - wall.length / 2) @ loads
        width = SPACING
        if isinstance(above, Column):
            width = float(np.ptp(_stations(wall, shapely.get_coordinates(above.outline))))
        reach = (width + LOAD_SPREAD_THICKNESSES * wall.thickness) / 2
        low, high = np.clip([stations.min() - reach, stations.max() + reach], 0.0, wall.length)
        so_far = np.vstack([np.zeros(4), loads[stations.argsort(kind="stable")].cumsum(0)])
        places = np.linspace(low, high, len(so_far))
        at_head += np.diff([np.interp(edges, places, case) for case in so_far.T]).T
    at_head -= at_head.mean(0)
    spread = 2 * round((wall.top - wall.bottom) / edges[1]) + 1
    at_foot = uniform_filter1d(at_head, spread, axis=0, mode="reflect")
    return Unevenness(moment, at_head.max(0) / edges[1], at_foot)

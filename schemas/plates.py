"""Results of the plate analysis of one floor, by load case, in kN and m."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from shapely import LineString, Point

from schemas.geometry import Array
from schemas.loads import Loads

# The first rows of every array of cases. Each later row is the live load of one panel alone.
DEAD, ROOF_LIVE, SNOW, FIRST_LIVE = 0, 1, 2, 3


@dataclass(frozen=True, slots=True)
class Mesh:
    nodes: Array  # (nodes, 2)
    triangles: NDArray[np.intp]  # (triangles, 3), anticlockwise
    regions: NDArray[np.intp]  # for each triangle, the polygon that it lies in


@dataclass(frozen=True, slots=True, kw_only=True)
class FloorForces:
    """Service values, with the load cases along the first axis. Beams deflect with the plates."""

    panels: tuple[str, ...]  # the slab of each region of the mesh
    mesh: Mesh
    # (cases, triangles, 3 corners, [mx, my, mxy]) in kNm/m, linear over each triangle. Sagging is
    # positive, mx stresses bars along x, and the three turn as a stress tensor.
    moments: NDArray[np.float32]
    deflections: Array  # (cases, nodes), downwards, with gross plates and the long-term part out
    # By column or wall under the floor, (cases, [P, P ex, P ey]) about its centre: what the floor
    # hands to it and to the one above together, beams' shares included.
    reactions: Mapping[str, Array]
    # By beam or wall: the nodes along it, and (cases, nodes) of load that the plates hand over.
    edge_loads: Mapping[str, tuple[NDArray[np.intp], Array]]
    pressures_kPa: Mapping[str, Loads]  # by panel: spread evenly over it, own weight included
    # By panel: walls, stairs and columns that stand on it, as (member or "", place, total load).
    standing: Mapping[str, tuple[tuple[str, Point | LineString, Loads], ...]]
    # By column under the floor, from wind and earthquake: factored (Msc ex, Msc ey) at its worst,
    # and the storey's design drift ratio.
    sway: Mapping[str, tuple[Array, float]]

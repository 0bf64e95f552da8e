"""Each floor as the proposal sees it: its plate, and what stands in the storey under it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from pipeline.structure.levels import STEP, is_level
from schemas.building import Building
from schemas.fabric import Partition, Room
from schemas.geometry import Array, polygons_of
from schemas.members import Beam, Column, Slab, Wall
from schemas.segment import Segment
from schemas.shapes import filled, grown, opened, walled_in

_FARTHEST_WITHIN_M = 7.5  # from a support, between supports: the middle of a 10.5 m square bay
_FARTHEST_BEYOND_M = 4.0  # and outside them all
_LEAST_UNHELD_M2 = 6.0
_SAMPLE_M = 0.7
_ENTRANCE_M = 3.0
_LEAST_WALL_M = 1.8  # lower than this, a wall is a parapet or a plinth


@dataclass(frozen=True)
class Floor:
    name: str
    bottom: float  # of the storey under it
    top: float
    buried: bool  # that storey is a basement
    slabs: tuple[Slab, ...]
    beams: tuple[Beam, ...]
    columns: tuple[Column, ...]
    walls: tuple[Wall, ...]
    partitions: tuple[Partition, ...]
    rooms: tuple[Room, ...]
    loads: tuple[Partition, ...]  # the walls that stand on it
    given: bool = False  # the model has enough columns and walls of its own under it

    @property
    def every_wall(self) -> list[Partition | Wall]:
        return [*self.partitions, *self.walls]

    @cached_property
    def enclosed(self) -> Any:
        """The area within the storey's outer walls."""
        return enclosed_by(self.every_wall, self.columns)

    @cached_property
    def plate(self) -> Any:
        """The suspended slab. Over a basement, what lies beyond its walls is on the soil."""
        plate = grown(shapely.union_all([grown(slab.plan, 0.06) for slab in self.slabs]), -0.06)
        if self.buried and not self.enclosed.is_empty:
            held = [self.enclosed, *(column.outline for column in self.columns)]
            reach = shapely.union_all(held).convex_hull if self.columns else self.enclosed
            return opened(plate.intersection(grown(reach, 0.05)), 0.1)
        return plate

    @cached_property
    def is_held(self) -> bool:
        """Whether the storey's own concrete is enough to carry the slab."""
        uprights = [member.outline for member in (*self.columns, *self.walls)]
        if self.plate.is_empty:
            return True
        if not uprights:
            return False
        supports = uprights + [beam.outline for beam in self.beams]
        points = shapely.points(_samples(self.plate))
        _, gaps = shapely.STRtree(supports).query_nearest(
            points, return_distance=True, all_matches=False
        )
        within = shapely.contains(shapely.GeometryCollection(supports).convex_hull, points)
        unheld = gaps > np.where(within, _FARTHEST_WITHIN_M, _FARTHEST_BEYOND_M)
        area = self.plate.area
        # A slab that hangs mostly outside its supports tips off them, however near they are.
        hull = shapely.GeometryCollection(uprights).convex_hull.buffer(1.5)
        balanced = hull.intersection(self.plate).area > 0.55 * area or area < 4 * _LEAST_UNHELD_M2
        lost = unheld.mean() * area if len(points) else 0.0
        return bool(balanced and lost < max(_LEAST_UNHELD_M2, 0.03 * area))


def _samples(area: Any) -> Array:
    x0, y0, x1, y1 = area.bounds
    step = max(_SAMPLE_M, (area.area / 3000) ** 0.5)
    x, y = np.meshgrid(np.arange(x0 + step / 2, x1, step), np.arange(y0 + step / 2, y1, step))
    inside = shapely.contains_xy(area, x, y)
    return np.column_stack([x[inside], y[inside]])


def axis_of(wall: Partition | Wall) -> Segment:
    return Segment(wall.start, wall.end)


def enclosed_by(walls: Sequence[Partition | Wall], columns: Sequence[Column] = ()) -> Any:
    bands = shapely.union_all([grown(axis_of(wall).axis, wall.thickness / 2) for wall in walls])
    if bands.is_empty:
        return shapely.Polygon()
    # Only the core of a column, so that one proud of its wall leaves no bump.
    cores = [
        grown(shapely.Point(c.centre), 0.05) for c in columns if c.outline.distance(bands) < 0.1
    ]
    solid = shapely.union_all([bands, *cores])
    tight, loose = walled_in(solid, 0.7), walled_in(solid, _ENTRANCE_M)
    area = tight if tight.area > 0.93 * loose.area else loose
    return filled(shapely.union_all([p for p in polygons_of(area) if p.area > 3]))


def floors_of(building: Building) -> list[Floor]:
    """Lowest first; the floor on the soil is not among them."""
    ground = building.ground_level
    slabs = [slab for slab in building.every(Slab) if is_level(slab) and not slab.on_ground]
    beams, columns, walls = building.every(Beam), building.every(Column), building.every(Wall)
    standing = [
        wall
        for wall in building.partitions
        if wall.top - wall.bottom > _LEAST_WALL_M and wall.length > 0.05
    ]
    floors = []
    for below, level in pairwise(building.storeys):
        low, high = below.elevation, level.elevation
        middle = (low + high) / 2

        def reaches(member: Column | Wall, high: float = high) -> bool:
            return member.bottom < high - STEP and member.top > high - 1.5

        floors.append(
            Floor(
                name=level.name,
                bottom=low,
                top=high,
                buried=ground is not None and high < ground + STEP and middle < ground,
                slabs=tuple(slab for slab in slabs if abs(slab.top - high) < STEP),
                beams=tuple(beam for beam in beams if abs(beam.top - high) < STEP),
                columns=tuple(filter(reaches, columns)),
                walls=tuple(filter(reaches, walls)),
                partitions=tuple(wall for wall in standing if wall.bottom < middle < wall.top),
                rooms=tuple(room for room in building.rooms if abs(room.elevation - low) < STEP),
                loads=tuple(wall for wall in building.partitions if abs(wall.bottom - high) < STEP),
            )
        )
    return floors

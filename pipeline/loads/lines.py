"""Loads that stand in one place: walls, outer walls that are not drawn, and the engineer's own."""

from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely import LineString

from pipeline.loads.floors import bare_storeys
from pipeline.structure.ground import footprint, ground_level
from pipeline.structure.levels import STEP, is_level
from pipeline.structure.spans import overhangs
from schemas.building import Building
from schemas.errors import InputError
from schemas.fabric import Partition
from schemas.geometry import advance, direction
from schemas.loads import AppliedLoad, Loads
from schemas.members import Slab, Wall
from schemas.settings import Settings

UNDRAWN_FACADE_KN_PER_M = 18.0
_FACADE_INSET = 0.12
_GLAZING_KPA = 0.4  # doors and windows, in place of the wall


def facade_kN_per_m(settings: Settings) -> float:
    given = settings.loads
    if given.facade_kN_per_m is not None:
        return given.facade_kN_per_m
    return UNDRAWN_FACADE_KN_PER_M if given.partitions_kPa is None else 0.0


def standing_loads(building: Building, settings: Settings) -> list[AppliedLoad]:
    walls = [load for p in building.partitions for load in _partition(p, building, settings)]
    return [*walls, *_facades(building, settings), *_extras(building, settings)]


def _face_weight_kPa(partition: Partition, settings: Settings) -> float:
    given = settings.loads
    if partition.build == "light":
        return given.light_wall_kPa
    concrete = partition.build == "concrete"
    density = settings.materials.concrete_kN_per_m3 if concrete else given.masonry_kN_per_m3
    return density * partition.thickness + given.wall_finishes_kPa


def _partition(wall: Partition, building: Building, settings: Settings) -> Iterator[AppliedLoad]:
    """One load for each stretch between openings, on each floor that the wall passes."""
    if wall.length < 1e-3:
        return
    weight, along = _face_weight_kPa(wall, settings), direction(wall.start, wall.end)
    floors = [
        s.elevation for s in building.storeys if wall.bottom + STEP < s.elevation < wall.top - 0.5
    ]
    jambs = {min(max(at, 0.0), wall.length) for o in wall.openings for at in (o.start, o.end)}
    for foot, head in pairwise([wall.bottom, *floors, wall.top]):
        for first, last in pairwise(sorted({0.0, wall.length, *jambs})):
            open_height = sum(
                max(min(wall.bottom + o.head, head) - max(wall.bottom + o.sill, foot), 0.0)
                for o in wall.openings
                if o.start < (first + last) / 2 < o.end
            )
            open_height = min(open_height, head - foot)
            per_m = weight * (head - foot - open_height) + min(_GLAZING_KPA, weight) * open_height
            if last - first > 1e-3 and per_m > 0:
                line = LineString([advance(wall.start, along, at) for at in (first, last)])
                yield AppliedLoad(line, foot, Loads(D=per_m * line.length), label="A wall")


def floors_without_facade(building: Building) -> list[str]:
    bare = bare_storeys(building, inner_only=False)
    return [
        storey.name
        for storey in building.storeys[1:]
        if storey.name in bare
        and storey.elevation > ground_level(building) - STEP
        and any(not slab.roof for slab in building.every(Slab, storey.name))
    ]


def _facades(building: Building, settings: Settings) -> Iterator[AppliedLoad]:
    per_m, wanting = facade_kN_per_m(settings), floors_without_facade(building)
    for storey in building.storeys:
        if per_m and storey.name in wanting:
            inside = [s for s in building.every(Slab, storey.name) if not s.roof and is_level(s)]
            # A balcony lies outside the wall; a flat plate's rim may well carry it.
            inside = [
                s for s in inside if s.system == "flat" or not overhangs(s, building)
            ] or inside
            edge = footprint(inside).buffer(-_FACADE_INSET, join_style="mitre").boundary
            concrete = [wall.outline.buffer(0.3) for wall in building.every(Wall, storey.name)]
            for line in shapely.get_parts(
                edge.difference(shapely.union_all(concrete)) if concrete else edge
            ):
                if line.length > 0.1:
                    loads = Loads(D=per_m * line.length)
                    yield AppliedLoad(line, storey.elevation, loads, label="An outer wall")


def _extras(building: Building, settings: Settings) -> Iterator[AppliedLoad]:
    elevations = {storey.name: storey.elevation for storey in building.storeys}
    for number, extra in enumerate(settings.loads.extra, 1):
        label = f"Load {number} of loads.extra"
        if extra.storey not in elevations:
            raise InputError(
                f'{label} is on storey "{extra.storey}". The storeys are {", ".join(elevations)}.'
            )
        if len(extra.at_m) == 1:
            place, extent = shapely.Point(extra.at_m[0]), 1.0
        elif len(extra.at_m) == 2:
            place = LineString(extra.at_m)
            extent = place.length
        else:
            place = shapely.Polygon(extra.at_m)
            extent = place.area if place.is_valid else 0.0
        floor = shapely.union_all([m.outline for m in building.members if m.storey == extra.storey])
        if not extent or not floor.buffer(0.3).contains(place):
            raise InputError(
                f"{label} does not lie on the floor of {extra.storey}. Give at_m in metres, as "
                "in design.json: one point, two ends of a line, or an area's corners in order."
            )
        loads = Loads(D=extra.dead, L=extra.live) * extent
        yield AppliedLoad(place, elevations[extra.storey], loads, label=label)

"""Where each lift shaft ends, and the hole that its pit makes in a slab on the ground."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import Polygon

from pipeline.structure.levels import STEP, standing_on
from schemas.building import Building
from schemas.fabric import Storey
from schemas.geometry import polygons_of
from schemas.members import Member, Slab

_LEAST_SLAB_M2 = 0.5


@dataclass(frozen=True, slots=True)
class Shaft:
    plan: Polygon
    storey: Storey  # the lowest that it reaches
    on_soil: bool


def lift_shafts(building: Building, members: Sequence[Member] | None = None) -> list[Shaft]:
    """From its lowest room, a shaft runs on down through the holes in connected floors."""
    rooms = sorted((r for r in building.rooms if r.shaft == "lift"), key=lambda r: r.elevation)
    slabs = [m for m in members or building.members if isinstance(m, Slab)] if rooms else []
    shafts: list[Shaft] = []
    for room in rooms:
        middle = room.plan.representative_point()
        if any(shaft.plan.contains(middle) for shaft in shafts):
            continue
        at = building.storeys.index(standing_on(building.storeys, room.elevation))
        while True:
            level = [s for s in slabs if abs(s.top - building.storeys[at].elevation) < STEP]
            hung = [slab for slab in level if not slab.on_ground]
            covered = any(slab.plan.contains(middle) for slab in hung)
            floor = shapely.GeometryCollection([slab.plan for slab in hung])
            if covered or not at or not floor.convex_hull.contains(middle):
                break
            at -= 1
        beside = any(slab.on_ground and slab.plan.dwithin(room.plan, 0.5) for slab in level)
        shafts.append(Shaft(room.plan, building.storeys[at], not covered and (beside or not at)))
    return shafts


def with_pits(building: Building, floors: Sequence[Member]) -> list[Member]:
    """`floors`, with no slab on the ground left across a lift's pit."""
    shafts, members = [s for s in lift_shafts(building, floors) if s.on_soil], list[Member]()
    for member in floors:
        pits = [s.plan for s in shafts if abs(s.storey.elevation - member.top) < STEP]
        parts = [member]
        if isinstance(member, Slab) and member.on_ground and pits:
            left = polygons_of(member.plan.difference(shapely.union_all(pits)))
            parts = [
                replace(member.cut_to(part), id=f"{member.id} {n}")
                for n, part in enumerate(left)
                if part.area > _LEAST_SLAB_M2
            ] or parts
        members += parts
    return members

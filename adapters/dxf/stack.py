"""Stack aligned plans into a building."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import shapely

from adapters.dxf.plan import Plan
from adapters.dxf.titles import ROOF, name_of
from schemas.building import Building, graph_of
from schemas.fabric import Partition, Room, Storey
from schemas.geometry import Placement, polygons_of
from schemas.members import Member, Slab
from schemas.shapes import grown, opened

FIRST_THICKNESS_M = 0.2
FIRST_FLAT_THICKNESS_M = 0.25
_PARAPET_M = 1.0
_LEAST_SLAB_M2 = 2.0

Floor = tuple[float, Plan]  # a rank, and the plan that stands for it


def stacked(name: str, floors: Sequence[Floor], height: float) -> Building:
    """Storey i has the uprights of plan i, and a slab over it."""
    structural = all(plan.structural for _, plan in floors)
    storeys = list(floors) if structural else _roofed(floors)
    base = -height * sum(rank < 0 for rank, _ in floors)
    members: list[Member] = []
    partitions: list[Partition] = []
    rooms: list[Room] = []
    for index, (_, plan) in enumerate(storeys):
        bottom, top = base + index * height, base + (index + 1) * height
        above = floors[index + 1][1] if index + 1 < len(floors) else None
        members += [replace(column, bottom=bottom, top=top) for column in plan.columns]
        members += [replace(wall, bottom=bottom, top=top) for wall in plan.walls]
        members += [replace(beam, top=top) for beam in plan.beams]
        members += _slabs(plan, above, top, last=index + 1 == len(storeys))
        partitions += [replace(wall, bottom=bottom, top=top) for wall in plan.partitions]
        rooms += [replace(room, elevation=bottom) for room in plan.rooms]
    for index, (rank, plan) in enumerate(floors):
        if rank >= ROOF and not structural:
            roofed = storeys[index][1].covered if index < len(storeys) else shapely.Polygon()
            partitions += _parapets(plan, roofed, base + index * height)
    grid = max((plan.grid for _, plan in floors), key=len)
    return Building(
        name=name,
        graph=graph_of(replace(m, id=f"{m.kind}-{number}") for number, m in enumerate(members)),
        storeys=tuple(
            Storey(title, base + index * height)
            for index, title in enumerate(_names([rank for rank, _ in storeys], structural))
        ),
        ground_level=0.0,
        partitions=tuple(partitions),
        rooms=tuple(rooms),
        grid=grid,
        underlays=tuple(
            plan.underlay.moved(Placement(shift=(0, 0, base + (index + structural) * height)))
            for index, (_, plan) in enumerate(floors)
        ),
        set_aside=tuple(dict.fromkeys(item for _, plan in floors for item in plan.set_aside)),
    )


def _names(ranks: Sequence[float], structural: bool) -> list[str]:
    """A structural plan titled "1" shows the slab of level 1; an architect's, the storey on it."""
    if structural and ranks[0] > 0:
        return ["Ground", *map(name_of, ranks)]
    return [*map(name_of, ranks), "Roof" if ranks[-1] < ROOF else "Roof top"]


def _roofed(floors: Sequence[Floor]) -> list[Floor]:
    """The storeys. A roof plan makes one only of the rooms that stand on the roof."""
    storeys = []
    for index, (rank, plan) in enumerate(floors):
        if rank >= ROOF and index and not plan.structural:
            plan = _penthouse(plan, floors[index - 1][1])
            if plan.covered.is_empty:
                break
        storeys.append((rank, plan))
    return storeys


def _penthouse(plan: Plan, below: Plan) -> Plan:
    walls = shapely.union_all([grown(wall.outline, 0.02) for wall in plan.partitions])
    doors = [wall for wall in plan.partitions if any(o.sill == 0 for o in wall.openings)]
    spaces = polygons_of(opened(plan.covered.difference(walls), 0.2)) if doors else []
    largest = max((space.area for space in spaces), default=0.0)
    outdoor = largest > 0.3 * below.covered.area and len(doors) < 5
    rooms = [space for space in spaces if not (outdoor and space.area > 0.5 * largest)]
    covered = grown(shapely.union_all(rooms), 0.3).intersection(plan.covered)
    near = covered.buffer(0.1)
    return replace(
        plan,
        covered=covered,
        columns=tuple(column for column in plan.columns if column.outline.intersects(near)),
        walls=tuple(wall for wall in plan.walls if wall.outline.intersects(near)),
        partitions=tuple(part for wall in plan.partitions for part in _within(wall, covered)),
    )


def _within(wall: Partition, area: Any) -> Iterator[Partition]:
    axis = shapely.LineString([wall.start, wall.end])
    for part in shapely.get_parts(axis.intersection(area)):
        if part.length > 0.5:
            low, high = sorted(axis.project(shapely.Point(part.coords[end])) for end in (0, -1))
            openings = tuple(
                replace(o, start=max(o.start, low) - low, end=min(o.end, high) - low)
                for o in wall.openings
                if o.end > low and o.start < high
            )
            start, end = (axis.interpolate(station).coords[0] for station in (low, high))
            yield replace(wall, start=start, end=end, openings=openings)


def _parapets(plan: Plan, roofed: Any, level: float) -> list[Partition]:
    outside = plan.floor.buffer(1.0).difference(roofed)
    return [
        replace(part, bottom=level, top=level + _PARAPET_M, openings=())
        for wall in plan.partitions
        for part in _within(wall, outside)
    ]


def _slabs(plan: Plan, above: Plan | None, top: float, last: bool) -> list[Slab]:
    shown = plan if plan.structural or above is None or above.structural else above
    if plan.structural:
        area = plan.floor
        holes = [*plan.voids, *(room.plan for room in plan.rooms if room.shaft and not last)]
    elif above is None or above.structural:
        area, holes = plan.covered, []
    else:
        # Faces that differ by a few centimetres between floors leave no ledges.
        area = shown.floor.union(opened(plan.covered.difference(shown.floor), 0.15).buffer(0))
        area = grown(grown(area, 0.02), -0.02)
        holes = [] if last else _shafts(plan, shown)
        holes += [void for void in shown.voids if not any(map(void.intersects, holes))]
    area = opened(area.difference(shapely.union_all(holes)), 0.03).simplify(0.005)
    flat = plan.structural and not plan.beams
    first = FIRST_FLAT_THICKNESS_M if flat else FIRST_THICKNESS_M
    return [
        Slab(
            id="",
            plan=part,
            top=top,
            thickness=shown.thickness or first,
            origin="read" if shown.thickness else "proposed",
            source_ids=shown.slab_handles,
            system="flat" if flat else None,
        )
        for part in polygons_of(area)
        if part.area > _LEAST_SLAB_M2
    ]


def _shafts(plan: Plan, above: Plan) -> list[Any]:
    """Stairs and lifts that pass through the floor between two plans."""
    upper = [room.plan for room in above.rooms if room.shaft]
    lower = [room for room in plan.rooms if room.shaft]
    holes = []
    for room in lower:
        twins = [well for well in upper if well.intersects(room.plan)]
        if twins:  # the lowest plan shows a stair cut short
            holes.append(max([*twins, room.plan], key=lambda well: round(well.area, 1)))
        elif room.shaft == "stair" and above.covered.contains(room.plan.centroid):
            holes.append(room.plan)
    return holes

"""Turn the slabs of a building into panels, drop panels, rafts and slabs on the ground."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import shapely

from pipeline.structure.decks import on_a_level, reaches, storey_of
from pipeline.structure.levels import LOWEST_STOREY, STEP, is_level
from pipeline.structure.panels import cut_panels
from pipeline.structure.plan_index import PlanIndex
from schemas.building import Building
from schemas.members import Beam, Column, DropPanel, Footing, Member, Slab, Wall
from schemas.sharing import Share

_RAFT_THICKNESS = 0.4
_LARGEST_DROP = 20.0  # m²


def split_slabs(
    building: Building, supports: Sequence[Beam | Column | Wall], snap: float, share: Share
) -> list[Member]:
    index = PlanIndex(supports)
    slabs = [
        replace(slab, storey=storey_of(slab, building.storeys).name)
        for slab in building.every(Slab)
    ]
    base = building.storeys[0]
    lowest = [s for s in slabs if s.on_ground or (is_level(s) and s.top < base.elevation + STEP)]
    members: list[Member] = [_on_soil(slab, index) for slab in lowest]
    slabs = [slab for slab in slabs if slab not in lowest]
    drops = {slab.id: drop for slab in slabs if (drop := _as_drop(slab, slabs, index))}
    planes: dict[object, list[Slab]] = {}
    for slab in slabs:
        if slab.id not in drops:
            planes.setdefault(_plane(slab, building), []).append(slab)

    def panels_of(plane: Sequence[Slab]) -> list[Slab]:
        holding = {
            support.id: support
            for slab in plane
            for support in index.near(slab.plan, snap, slab.levels[0] - 0.5, slab.levels[1])
            if reaches(support, slab)
        }
        panels = cut_panels(plane, list(holding.values()), snap)
        return [_grounded(panel, building, supports) for panel in panels]

    with share([partial(panels_of, plane) for plane in planes.values()]) as results:
        members += [panel for result in results for panel in result()]
    members += drops.values()
    return [replace(member, id=f"floor {n}") for n, member in enumerate(members)]


def _plane(slab: Slab, building: Building) -> object:
    if on_a_level(slab, building.storeys):
        return slab.storey
    return (round(slab.gradient[0], 2), round(slab.gradient[1], 2), round(slab.top_at(0, 0), 1))


def _on_soil(slab: Slab, index: PlanIndex[Beam | Column | Wall]) -> Slab | Footing:
    standing = index.near(slab.plan, 0.0, slab.top, slab.top + 0.1)
    if slab.thickness >= _RAFT_THICKNESS and any(not isinstance(m, Beam) for m in standing):
        return Footing(
            id=slab.id,
            storey=slab.storey,
            origin=slab.origin,
            source_ids=slab.source_ids,
            fc_MPa=slab.fc_MPa,
            top=slab.top,
            plan=slab.plan,
            thickness=slab.thickness,
            form="mat",
        )
    return replace(slab, on_ground=True, system="solid", ribs=None)


def _grounded(panel: Slab, building: Building, supports: Sequence[Beam | Column | Wall]) -> Slab:
    """At ground level, a panel beyond the basement lies on the soil."""
    ground = building.ground_level
    if ground is None or panel.levels[1] > ground + STEP:
        return panel
    below = [
        support.outline
        for support in supports
        if not isinstance(support, Beam) and support.bottom < panel.top - LOWEST_STOREY
    ]
    basement = shapely.GeometryCollection(below).convex_hull
    if basement.intersection(panel.plan).area > min(0.2 * panel.plan.area, 2.0):
        return panel
    return replace(panel, on_ground=True, system="solid", ribs=None)


def _as_drop(
    slab: Slab, slabs: Sequence[Slab], index: PlanIndex[Beam | Column | Wall]
) -> DropPanel | None:
    """A small slab round one column's head, hanging below a larger one."""
    if slab.plan.area > _LARGEST_DROP or not is_level(slab):
        return None
    soffit = slab.top - slab.thickness
    heads = [m for m in index.near(slab.plan, 0.0, soffit - 0.5, soffit) if isinstance(m, Column)]
    for floor in slabs:
        hangs = soffit < floor.top - floor.thickness - 0.02 < slab.top
        larger = floor.plan.area > 2 * slab.plan.area
        if len(heads) == 1 and hangs and larger and floor.plan.contains(slab.plan.centroid):
            return DropPanel(
                id=slab.id,
                storey=floor.storey,
                source_ids=slab.source_ids,
                top=floor.top,
                plan=slab.plan,
                thickness=floor.top - soffit,
                column=heads[0].id,
            )
    return None

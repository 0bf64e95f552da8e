"""Floors that repeat are designed once, for the worst of them, and built alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from schemas.bars import Bar
from schemas.building import Building
from schemas.design import Outcome
from schemas.fabric import Storey
from schemas.geometry import Placement, Point3
from schemas.members import Beam, Column, DropPanel, Member, Slab, Wall
from schemas.plates import FloorForces

_SAME_FORCES = 0.002


def stem(member_id: str) -> str:
    return member_id.partition("@")[0]


def floor_members(building: Building, storey: str) -> list[Slab | Beam | DropPanel]:
    members = (m for m in building.members if isinstance(m, Slab | Beam | DropPanel))
    return sorted((m for m in members if m.storey == storey), key=lambda member: member.id)


def _plan_key(member: Member, level: float) -> object:
    if isinstance(member, Beam):
        shape: object = (np.round(member.axis, 3) + 0.0).tobytes()
    else:
        shape = (shapely.get_coordinates(member.outline).round(3) + 0.0).tobytes()
    kind = (
        member.kind,
        member.size,
        member.size_fixed,
        member.fc_MPa,
        round(member.top - level, 3),
    )
    if isinstance(member, Slab):
        return (stem(member.id), shape, kind, member.system, member.ribs, member.roof)
    return (stem(member.id), shape, kind)


def group_storeys(
    building: Building, key: Callable[[Storey], Iterable[object]]
) -> list[list[Storey]]:
    groups: dict[object, list[Storey]] = {}
    for storey in building.storeys:
        groups.setdefault(tuple(key(storey)), []).append(storey)
    return [group for signature, group in groups.items() if signature]


def alike_in_plan(building: Building) -> list[list[Storey]]:
    """Floors with the same slabs and beams, whatever holds them. A transfer floor is its own."""

    def key(storey: Storey) -> Iterable[object]:
        for member in floor_members(building, storey.name):
            riders = (m for m in building.carried_by(member.id) if isinstance(m, Column | Wall))
            yield (_plan_key(member, storey.elevation), tuple(stem(m.id) for m in riders))

    return group_storeys(building, key)


def alike_with_supports(building: Building) -> list[list[Storey]]:
    """Floors whose beams can have the same bars."""

    def key(storey: Storey) -> Iterable[object]:
        for member in floor_members(building, storey.name):
            yield _plan_key(member, storey.elevation)
            for support in building.supports(member.id):
                yield (stem(support.id), support.size, support.size_fixed)
            if isinstance(member, Beam):
                yield tuple(end and (end.face, end.back) for end in member.bearings)
                riders = building.carried_by(member.id)
                yield tuple(stem(m.id) for m in riders if isinstance(m, Column | Beam))

    return group_storeys(building, key)


def same_forces(ours: Sequence[FloorForces], theirs: Sequence[FloorForces]) -> bool:
    return len(ours) == len(theirs) and all(
        a.moments.shape == b.moments.shape
        and np.abs(a.moments - b.moments).max() <= _SAME_FORCES * np.abs(a.moments).max()
        for a, b in zip(ours, theirs, strict=True)
    )


def _lifted(path: Sequence[Point3], rise: float) -> tuple[Point3, ...]:
    return tuple((x, y, z + rise) for x, y, z in path)


@dataclass(frozen=True, slots=True)
class Twin:
    """Leads from a designed floor to one like it."""

    building: Building
    ids: Mapping[str, str]
    storeys: tuple[Storey, Storey]

    @classmethod
    def between(cls, building: Building, model: Storey, copy: Storey) -> "Twin":
        ids = {}
        floors = (floor_members(building, storey.name) for storey in (model, copy))
        for ours, theirs in zip(*floors, strict=True):
            ids[ours.id] = theirs.id
            supports = (building.supports(member.id) for member in (ours, theirs))
            ids.update((a.id, b.id) for a, b in zip(*supports, strict=True))
        return cls(building, ids, (model, copy))

    @property
    def rise(self) -> float:
        return self.storeys[1].elevation - self.storeys[0].elevation

    def renamed(self, name: str) -> str:
        model, copy = (f"@{storey.name}" for storey in self.storeys)
        return self.ids.get(name) or name.replace(model, copy)

    def outcome(self, outcome: Outcome) -> Outcome:
        return replace(
            outcome,
            member=self.building[self.ids[outcome.member.id]],
            bars=tuple(map(self._bar, outcome.bars)),
            grown=tuple(map(self._member, outcome.grown)),
            ribs=tuple(map(self._rib, outcome.ribs)),
        )

    def brought_back(self, bar: Bar) -> Bar:
        """A bar of the copy, at the level of the floor that is designed."""
        return replace(bar, path=_lifted(bar.path, -self.rise))

    def _bar(self, bar: Bar) -> Bar:
        return replace(
            bar,
            element=self.renamed(bar.element),
            part=self.renamed(bar.part),
            path=_lifted(bar.path, self.rise),
            last_path=bar.last_path and _lifted(bar.last_path, self.rise),
        )

    def _member(self, member: Member) -> Member:
        moved = member.moved(Placement(0.0, (0.0, 0.0, self.rise)))
        if isinstance(moved, DropPanel):
            column = self.renamed(moved.column)
            return replace(moved, id=f"DP-{column}", column=column, storey=self.storeys[1].name)
        if isinstance(moved, Column | Wall) and moved.id not in self.ids:
            return member
        return replace(moved, id=self.renamed(moved.id))

    def _rib(self, rib: Beam) -> Beam:
        first, last = (
            end and replace(end, support=self.renamed(end.support)) for end in rib.bearings
        )
        return replace(
            rib,
            id=self.renamed(rib.id),
            run=self.renamed(rib.run),
            storey=self.storeys[1].name,
            top=rib.top + self.rise,
            bearings=(first, last),
        )

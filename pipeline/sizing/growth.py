"""Merge the sizes that members ask for into the building."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pipeline.sizing.typical import stem
from schemas.building import Building
from schemas.fabric import Storey
from schemas.members import Beam, Column, DropPanel, Member, Slab, Stair, Wall

_BAND = 4  # storeys that share their formwork


def at_least(member: Member, wanted: Member) -> Member:
    """The member, made as strong as `wanted` is."""
    if isinstance(member, Beam) and isinstance(wanted, Beam):
        # A hidden beam that drops below the floor may become narrower.
        if wanted.depth > member.depth + 1e-6:
            return replace(member, width=wanted.width, depth=wanted.depth, hidden=wanted.hidden)
        if wanted.depth > member.depth - 1e-6:
            return replace(member, width=max(member.width, wanted.width))
    elif isinstance(member, Column) and isinstance(wanted, Column):
        ours, theirs = member.section, wanted.section
        if ours.shape == theirs.shape != "polygon":
            return replace(
                member, section=replace(ours, b=max(ours.b, theirs.b), h=max(ours.h, theirs.h))
            )
        if theirs.polygon.area > ours.polygon.area:
            return replace(member, section=theirs, centre=wanted.centre)
    elif isinstance(member, Slab) and isinstance(wanted, Slab):
        if wanted.thickness > member.thickness - 1e-6 and not _weaker_ribs(wanted, member):
            return replace(
                member,
                thickness=wanted.thickness,
                ribs=wanted.ribs,
                system=wanted.system,
                one_way=wanted.one_way,
            )
        return replace(member, thickness=max(member.thickness, wanted.thickness))
    elif isinstance(member, DropPanel) and isinstance(wanted, DropPanel):
        plan = max(member.plan, wanted.plan, key=lambda plan: plan.area)
        return replace(member, plan=plan, thickness=max(member.thickness, wanted.thickness))
    elif isinstance(member, Wall) and isinstance(wanted, Wall):
        return replace(member, thickness=max(member.thickness, wanted.thickness))
    elif isinstance(member, Stair) and isinstance(wanted, Stair):
        return replace(member, waist=max(member.waist, wanted.waist))
    return member


def _weaker_ribs(wanted: Slab, member: Slab) -> bool:
    return bool(wanted.ribs and (not member.ribs or wanted.ribs.width < member.ribs.width))


def _in_band(upright: Member, building: Building, alike: Sequence[Sequence[Storey]]) -> list[str]:
    """The uprights above this one that hold floors alike, which keep its size for a few storeys."""
    names = [storey.name for storey in building.storeys]
    for group in alike:
        under = [names[names.index(storey.name) - 1] for storey in group]
        if upright.storey in under[1:] or upright.storey == under[0] != names[0]:
            place = under.index(upright.storey)
            band = under[place + 1 : place - place % _BAND + _BAND]
            above = (f"{stem(upright.id)}@{name}" for name in band)
            return [n for n in above if n in building and building[n].size == upright.size]
    return []


def grow(
    building: Building, wishes: Iterable[Member], alike: Sequence[Sequence[Storey]]
) -> tuple[Building, set[str]]:
    """The building with every wish granted on every floor alike, and the ids that changed."""
    twins = {storey.name: [other.name for other in group] for group in alike for storey in group}
    changed: dict[str, Member] = {}
    for wish in wishes:
        if wish.id not in building:
            changed[wish.id] = at_least(changed.get(wish.id, wish), wish)
            continue
        targets = [wish.id]
        if isinstance(wish, Slab | Beam):
            targets = [f"{stem(wish.id)}@{name}" for name in twins[building[wish.id].storey]]
        elif isinstance(wish, Column | Wall):
            targets += _in_band(building[wish.id], building, alike)
        for target in targets:
            present = changed.get(target, building[target])
            if not present.size_fixed and (larger := at_least(present, wish)) != present:
                changed[target] = larger
    drops = [(m.id, m.column) for m in changed.values() if isinstance(m, DropPanel)]
    return building.updated(changed.values(), drops), set(changed)

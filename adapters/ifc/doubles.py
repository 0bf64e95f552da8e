"""Setting aside what is modelled twice, and the finishes that are modelled as members."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import shapely
from shapely import Polygon

from adapters.ifc.items import Findings
from adapters.ifc.mesh import tidy
from adapters.ifc.slabs import SLIVER, SMALLEST_PLANE
from adapters.ifc.soffits import is_drop
from schemas.fabric import Partition
from schemas.geometry import polygons_of
from schemas.members import Beam, Column, Member, Other, Slab, Wall

MOSTLY = 0.9
THICKEST_FINISH = 0.125  # m
DEEPEST = 2.0  # m: slabs whose tops differ by more do not meet
BUILD_UP = 0.35  # m: the most that lies between a slab and the finish or covering over it

T = TypeVar("T", bound=Member | Partition)


def _levels(each: Member | Partition) -> tuple[float, float]:
    return (each.bottom, each.top) if isinstance(each, Partition) else each.levels


def _enclosed(things: Sequence[T]) -> dict[int, int]:
    """For each thing that lies within a larger one, the place of that one."""
    outlines = [each.outline for each in things]
    if not outlines:
        return {}
    levels = [_levels(each) for each in things]
    sizes = [round(o.area * (b - a), 4) for o, (a, b) in zip(outlines, levels, strict=True)]
    hosts: dict[int, int] = {}
    for i, j in sorted(shapely.STRtree(outlines).query(outlines).T.tolist()):
        (low, high), (foot, head) = levels[i], levels[j]
        if (sizes[i], j) >= (sizes[j], i) or i in hosts:
            continue
        alongside = min(high, head) - max(low, foot) > MOSTLY * (high - low)
        if alongside and (outlines[i] & outlines[j]).area > MOSTLY * outlines[i].area:
            hosts[i] = j
    return hosts


def _casings(members: Sequence[Member], hosts: dict[int, int], findings: Findings) -> set[int]:
    """Members of no stated material round ones of concrete are the architect's finish."""
    return {
        outer
        for inner, outer in hosts.items()
        if members[outer].source_ids[0] in findings.unnamed
        and members[inner].source_ids[0] not in findings.unnamed
        and members[inner].outline.area > 0.5 * members[outer].outline.area
    }


def drop_doubles(findings: Findings) -> None:
    dropped: set[int] = set()
    for kind in (Column, Beam, Wall):
        members = [member for member in findings.members if isinstance(member, kind)]
        hosts = _enclosed(members)
        casings = _casings(members, hosts, findings)
        for inner, outer in hosts.items():
            if outer in casings:
                inner, outer = outer, inner
            if id(members[inner]) in dropped:
                continue
            name = kind.__name__.lower()
            dropped.add(id(members[inner]))
            findings.skip(members[inner].source_ids, f"doubles {members[outer].source_ids[0]}")
            findings.note(f"A {name} that doubles or encases another was set aside")
    findings.members = [member for member in findings.members if id(member) not in dropped]
    _drop_double_partitions(findings)


def _drop_double_partitions(findings: Findings) -> None:
    """Copies of one another, and an architect's walls of no material over the engineer's own."""
    walls = [member for member in findings.members if isinstance(member, Wall)]
    tree = shapely.STRtree([wall.outline for wall in walls])

    def is_concrete(partition: Partition) -> bool:
        height, outline = partition.top - partition.bottom, partition.outline
        shared = sum(
            (wall.outline & outline).area
            * max(0.0, min(wall.top, partition.top) - max(wall.bottom, partition.bottom))
            for wall in (walls[i] for i in tree.query(outline))
            if wall.source_ids != partition.source_ids
        )
        return bool(shared > 0.7 * outline.area * height)

    twice = {i for i, partition in enumerate(findings.partitions) if is_concrete(partition)}
    twice.update(_enclosed(findings.partitions))
    findings.partitions = [p for i, p in enumerate(findings.partitions) if i not in twice]
    for _ in twice:
        findings.note("A partition that lies within another wall was counted once")


def _shared(plan: Polygon, slabs: Sequence[Slab], near: Callable[[float, float], bool]) -> Polygon:
    """The part of a plan over or under the slabs whose top and soffit there satisfy `near`."""
    parts = []
    for slab in slabs:
        if slab.plan.intersects(plan) and (shared := slab.plan & plan).area > 1e-4:
            spot = shared.representative_point()
            top = slab.top_at(spot.x, spot.y)
            if near(top, top - slab.thickness):
                parts.append(shared)
    return shapely.union_all(parts)


def drop_finishes(findings: Findings) -> None:
    """Thin or non-concrete layers that lie on a floor, and slabs that overlap one another."""
    slabs = sorted(
        (member for member in findings.members if isinstance(member, Slab)),
        key=lambda slab: (
            slab.thickness < THICKEST_FINISH or slab.source_ids[0] in findings.unnamed,
            -slab.thickness,
            -round(slab.plan.area, 3),
        ),
    )
    tree = shapely.STRtree([slab.plan for slab in slabs])
    rests: list[list[Slab]] = []
    for index, slab in enumerate(slabs):
        near = (i for i in sorted(tree.query(slab.plan)) if i < index)
        close = (
            i for i in near if abs(slabs[i].top - slab.top) < DEEPEST or any(slabs[i].gradient)
        )
        rests.append(_uncovered(slab, [part for i in close for part in rests[i]]))
        if not rests[-1]:
            findings.skip(slab.source_ids, "a finish on another slab, or a copy of one")
            findings.note("A slab that lies on or within another was set aside")
    kept = [part for rest in rests for part in rest]
    decks = [m for m in findings.members if isinstance(m, Other) and _is_deck(m)]
    sorted_out = {id(member) for member in (*slabs, *decks)}
    others = [member for member in findings.members if id(member) not in sorted_out]
    bearing: list[Other] = []
    for deck in sorted(decks, key=lambda deck: (-deck.thickness, -round(deck.plan.area, 3))):
        if _is_finish(deck, kept, bearing):
            findings.skip(deck.source_ids, "a floor finish, roof covering or ceiling")
        else:
            bearing.append(deck)
    findings.members = [*others, *kept, *bearing]


def _is_deck(member: Other) -> bool:
    return member.label == "roof" or member.label.endswith("_floor")


def _uncovered(slab: Slab, thicker: Sequence[Slab]) -> list[Slab]:
    if any(slab.gradient):
        same = [other for other in thicker if other.gradient == slab.gradient]
        copy = any(abs(o.top - slab.top) < 0.05 and o.plan.equals(slab.plan) for o in same)
        return [] if copy else [slab]
    low, high = slab.levels
    thicker = [other for other in thicker if not _hangs_from(other, slab)]
    gap = BUILD_UP if slab.thickness < THICKEST_FINISH else 0.01
    covered = _shared(
        slab.plan, thicker, lambda top, soffit: low < top + gap and high > soffit + 0.01
    )
    if covered.area < 0.02:
        return [slab]
    rest = polygons_of(tidy(slab.plan - covered))
    rest = [p for p in rest if p.area > SMALLEST_PLANE and not p.buffer(-2 * SLIVER).is_empty]
    if slab.thickness < THICKEST_FINISH and sum(p.area for p in rest) < 0.2 * slab.plan.area:
        return []
    return [replace(slab, plan=plan) for plan in rest]


def _hangs_from(thick: Slab, floor: Slab) -> bool:
    return thick.top < floor.top + 0.02 and is_drop(thick.plan, floor.plan)


def _is_finish(deck: Other, slabs: Sequence[Slab], decks: Sequence[Other]) -> bool:
    low, high = deck.levels
    flat = deck.thickness < 2 * BUILD_UP
    under = _shared(
        deck.plan, slabs, lambda top, soffit: low < top + BUILD_UP and high > soffit - BUILD_UP
    )
    if not flat:  # a pitched covering is a finish only on a slab that slopes with it
        pitched = [slab for slab in slabs if any(slab.gradient)]
        under = _shared(deck.plan, pitched, lambda top, _: low - BUILD_UP < top < high)
    carriers = [d.plan for d in decks if flat and low < d.top + 0.05 and high > d.levels[0]]
    return bool((shapely.union_all([under, *carriers]) & deck.plan).area > 0.6 * deck.plan.area)

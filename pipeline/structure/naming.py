"""Ids from position, so that they are the same from run to run and from floor to floor."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pipeline.structure.plan_index import PlanIndex
from schemas.building import Upright
from schemas.members import Beam, Bearing, Column, DropPanel, Footing, Member, Other, Slab, Wall


def reading_order(member: Member) -> tuple[float, float, float]:
    """Row by row from the lower left; the odd offset keeps round coordinates off a row's edge."""
    centre = member.outline.centroid
    return (math.floor(centre.y + 0.437), round(centre.x, 2), round(member.top, 2))


class _Names:
    def __init__(self) -> None:
        self.new: dict[str, str] = {}
        self._counts: Counter[tuple[str, str]] = Counter()

    def next(self, prefix: str, storey: str) -> str:
        self._counts[prefix, storey] += 1
        return f"{prefix}{self._counts[prefix, storey]}@{storey}"


def name_members(members: Sequence[Member], runs: Sequence[Sequence[Beam]]) -> list[Member]:
    """`members` are all but the beams."""
    names = _Names()
    named: list[Member] = [
        *_stacked([m for m in members if isinstance(m, Column)], "C", names),
        *_stacked([m for m in members if isinstance(m, Wall)], "W", names),
    ]
    beams = []
    for run in sorted(runs, key=_run_order):
        label = names.next("run ", run[0].storey)
        for span in run:
            prefix = "GB" if span.role == "ground_beam" else "B"
            names.new[span.id] = names.next(prefix, span.storey)
            beams.append(replace(span, id=names.new[span.id], run=label))
    named += [replace(beam, bearings=_renamed(beam, names.new)) for beam in beams]
    for member in sorted((m for m in members if m.id not in names.new), key=reading_order):
        if isinstance(member, DropPanel):
            column = names.new[member.column]
            named.append(replace(member, id=f"DP-{column}", column=column))
        else:
            named.append(replace(member, id=names.next(_prefix(member), member.storey)))
    return named


def _prefix(member: Member) -> str:
    if isinstance(member, Slab):
        return "GS" if member.on_ground else "S"
    return "X" if isinstance(member, Other) else "F" if isinstance(member, Footing) else "ST"


def _run_order(run: Sequence[Beam]) -> tuple[bool, float, float, float]:
    (x0, y0), (x1, y1) = run[0].axis[0], run[-1].axis[-1]
    upright = abs(y1 - y0) > abs(x1 - x0) + 0.01
    across, along = (x0, y0) if upright else (y0, x0)
    return (upright, round(across, 2), round(along, 2), round(run[0].top, 2))


def _renamed(beam: Beam, new: dict[str, str]) -> tuple[Bearing | None, Bearing | None]:
    first, last = (end and replace(end, support=new[end.support]) for end in beam.bearings)
    return (first, last)


def _stacked(members: Sequence[Upright], prefix: str, names: _Names) -> list[Upright]:
    index = PlanIndex(members)
    stacks: list[list[Upright]] = []
    topped_by: dict[str, list[Upright]] = {}
    for member in sorted(members, key=lambda m: (round(m.bottom, 2), reading_order(m))):
        outline = index.outlines[member.id]
        below = [
            other
            for other in index.near(outline, 0.0, member.bottom - 0.05, member.bottom - 0.01)
            if other.id in topped_by and other.storey != member.storey and _bears(member, other)
        ]
        stack = topped_by.pop(below[0].id) if below else []
        if not stack:
            stacks.append(stack)
        stack.append(member)
        topped_by[member.id] = stack
    named = []
    for number, stack in enumerate(sorted(stacks, key=_stack_order), 1):
        for member in stack:
            names.new[member.id] = f"{prefix}{number}@{member.storey}"
            named.append(replace(member, id=names.new[member.id], stack=f"{prefix}{number}"))
    return named


def _stack_order(stack: Sequence[Upright]) -> tuple[bool, tuple[float, float, float]]:
    """Walls added against sway come last, so that the others keep their ids."""
    return (isinstance(stack[0], Wall) and stack[0].bracing, reading_order(stack[0]))


def _bears(upper: Upright, lower: Upright) -> bool:
    if abs(upper.bottom - lower.top) > 0.05:
        return False
    areas = (upper.outline.area, lower.outline.area)
    shared = upper.outline.intersection(lower.outline).area
    if isinstance(upper, Wall) and isinstance(lower, Wall):
        return bool(shared > 0.5 * min(areas) and abs(upper.length - lower.length) < 0.5)
    return bool(shared > 0.5 * min(areas))

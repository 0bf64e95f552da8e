"""Which members go on which plan."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from adapters.drawings.kit.symbols import level_text
from adapters.drawings.parts.job import Job, alike
from schemas.members import Beam, Column, Footing, Member, Slab, Stair, Wall
from schemas.structure import Special

SAME_FLOOR_M = 0.6


def floor_members(job: Job) -> dict[str, list[Member]]:
    """What lies at each level, lowest first, unless the foundation plan shows it all."""
    lower, upper = ground_beam_tiers(job)
    buried = {beam.id for beam in lower} - {beam.id for beam in upper}
    lying = [m for m in job.members if not isinstance(m, Column | Wall | Footing | Stair | Special)]
    lying = [member for member in lying if member.id not in buried]
    lying.sort(key=lambda member: job.storeys.get(member.storey, member.top))
    shown = {beam.id for beam in lower}
    floors = {}
    for group in alike(lying, lambda member: member.storey):
        over = _overhead(job, group)
        floors[group[0].storey] = [member for member in group if member.id not in over]
        floors[f"Over {group[0].storey}"] = [member for member in group if member.id in over]
    return {name: ms for name, ms in floors.items() if any(m.id not in shown for m in ms)}


def _overhead(job: Job, members: Sequence[Member]) -> set[str]:
    """A roof or canopy over its own storey's floor, which needs a plan of its own."""
    slabs = {member.id for member in members if isinstance(member, Slab)}

    def is_over(member: Member) -> bool:
        at = job.centre(member)
        top = member.top_at(*at) if isinstance(member, Slab) else member.top
        # An upstand beam rises from its floor, and a step may overlap the slab below it.
        clear = 0.1 if isinstance(member, Slab) else member.top - job.levels[member.id][0] + 0.1
        under = job.near(shapely.Point(at), -math.inf, top)
        return any(
            isinstance(m, Slab) and m.id in slabs and m.top_at(*at) < top - clear for m in under
        )

    over = {member.id for member in members if is_over(member)}
    level = job.storeys.get(members[0].storey, math.inf)
    for member in members if over else ():
        touching = job.near(job.outlines[member.id].buffer(0.05), *job.levels[member.id])
        if member.top > level + SAME_FLOOR_M and any(other.id in over for other in touching):
            over.add(member.id)
    return over


def ground_beam_tiers(job: Job) -> tuple[list[Beam], list[Beam]]:
    """Ground beams with none beneath them, and those with none above. Most are both."""
    beams = [beam for beam in job.every(Beam) if beam.role == "ground_beam"]

    def covered(beam: Beam, low: float, high: float) -> bool:
        found = job.near(shapely.Point(job.centre(beam)), low, high)
        return any(other.kind == "ground_beam" and low < other.top < high for other in found)

    return (
        [beam for beam in beams if not covered(beam, -math.inf, beam.top - beam.depth)],
        [beam for beam in beams if not covered(beam, beam.top + 0.1, math.inf)],
    )


def uprights_at(job: Job, members: Sequence[Member]) -> tuple[list[Member], list[Member]]:
    """The columns and walls that hold a floor, and those that start on it."""
    levels = [job.levels[member.id] for member in members]
    low, high = min(level[0] for level in levels), max(level[1] for level in levels)
    graph, ids = job.design.building.graph, {member.id for member in members}
    holding = {s for name in ids if name in graph for s in graph.successors(name)}
    plans = shapely.STRtree([job.outlines[member.id] for member in members])
    uprights: list[Column | Wall] = [*job.every(Column), *job.every(Wall)]
    near, _ = plans.query(
        np.array([job.outlines[m.id] for m in uprights], object), "dwithin", SAME_FLOOR_M
    )
    uprights = [uprights[i] for i in sorted(set(near.tolist()))]
    level = job.storeys.get(members[0].storey, high)
    if low > level + SAME_FLOOR_M:  # a canopy has nothing to do with the floor's other supports
        return [member for member in uprights if member.id in holding], []
    reach = (min(level, low + 1) - SAME_FLOOR_M / 2, level - SAME_FLOOR_M)
    below = [m for m in uprights if m.id in holding or (m.bottom < reach[0] and m.top > reach[1])]
    stacks = {member.stack or member.id for member in below}
    above = [
        m for m in uprights if m.storey == members[0].storey and (m.stack or m.id) not in stacks
    ]
    return list(below), list(above)


def levels_note(job: Job, storeys: Sequence[str]) -> str:
    known = [name for name in storeys if name in job.storeys]
    return (
        "Level " + ", ".join(level_text(job.storeys[name]) for name in known) + "." if known else ""
    )

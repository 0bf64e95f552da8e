"""Members that only their surroundings show to be something else."""

from collections.abc import Sequence

import shapely

from adapters.ifc.frames import section_of
from adapters.ifc.items import Findings, mm
from schemas.fabric import Partition
from schemas.members import Beam, Column, Footing, Member, Slab, Wall

PIER = 2.5  # length over thickness up to which a lone wall is a column, ACI 318 18.10.8
DEEPEST_DOWNSTAND = 1.3  # m
LONGEST_LINTEL = 4.5
TOUCH = 0.06


class _Neighbours:
    def __init__(self, things: Sequence[Member]) -> None:
        self._things = things
        self._tree = shapely.STRtree([each.outline for each in things])

    def of(self, member: Member) -> list[Member]:
        low, high = member.levels
        near = (self._things[i] for i in self._tree.query(member.outline, "dwithin", TOUCH))
        return [
            each
            for each in near
            if each is not member and each.levels[0] < high + TOUCH and each.levels[1] > low - TOUCH
        ]


def refile(findings: Findings) -> None:
    neighbours = _Neighbours(findings.members)
    masonry = [p for p in findings.partitions if p.build == "masonry"]
    walls = shapely.STRtree([partition.outline for partition in masonry])
    members = []
    for member in findings.members:
        if isinstance(member, Wall):
            members.append(_wall(member, neighbours, findings))
            continue
        if isinstance(member, Beam) and member.length < LONGEST_LINTEL:
            round_it = [masonry[i] for i in walls.query(member.outline.centroid, "dwithin", 0.1)]
            if _within_masonry(member, round_it) and not neighbours.of(member):
                findings.skip(member.source_ids, "a lintel in masonry, weighed with its wall")
                continue
        members.append(member)
    findings.members = members


def _within_masonry(beam: Beam, partitions: Sequence[Partition]) -> bool:
    return any(p.bottom + 1 < beam.top < p.top + beam.depth + TOUCH for p in partitions)


def _wall(wall: Wall, neighbours: _Neighbours, findings: Findings) -> Member:
    height = wall.top - wall.bottom
    stubby, low = wall.length <= PIER * wall.thickness, height <= DEEPEST_DOWNSTAND
    if wall.openings or stubby == low:
        return wall
    near = neighbours.of(wall)
    if stubby:
        middle = (wall.bottom + wall.top) / 2
        if any(isinstance(m, Wall | Column) and m.bottom < middle < m.top for m in near):
            return wall
        findings.note("A lone wall with the proportions of a column was read as a column")
        centre, section, angle = section_of(wall.outline)
        return Column(
            id="",
            source_ids=wall.source_ids,
            fc_MPa=wall.fc_MPa,
            centre=centre,
            section=section,
            angle=angle,
            bottom=wall.bottom,
            top=wall.top,
        )
    hangs = any(isinstance(m, Slab) and m.top > wall.top - TOUCH for m in near)
    spans = any(isinstance(m, Column | Wall) and m.bottom < wall.bottom - 1.5 for m in near)
    stands = any(
        isinstance(m, Wall | Footing | Slab | Beam)
        and m.top < wall.bottom + TOUCH
        and (m.outline & wall.outline).area > 0.5 * wall.outline.area
        for m in near
    )
    if not (hangs and spans) or stands:
        return wall
    findings.note("A low wall that hangs under a floor was read as a beam")
    return Beam(
        id="",
        source_ids=wall.source_ids,
        fc_MPa=wall.fc_MPa,
        axis=(wall.start, wall.end),
        width=wall.thickness,
        depth=mm(height),
        top=wall.top,
    )

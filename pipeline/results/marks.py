"""Marks: members that are built alike share one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from schemas.bars import Bar
from schemas.building import Building
from schemas.members import Beam, Column, Member, Slab, Wall
from schemas.structure import Special

_PREFIXES = {
    "column": "C",
    "wall": "W",
    "beam": "B",
    "ground_beam": "GB",
    "slab": "S",
    "ground_slab": "GS",
    "footing": "F",
    "stair": "ST",
    "drop_panel": "DP",
}


def assign_marks(
    building: Building, bars: Iterable[Bar], statuses: Mapping[str, str]
) -> dict[str, str]:
    """By id. A run of beams, or a stack of columns or walls, is marked as a whole."""
    steel: dict[str, Counter[tuple[str, str]]] = {m.id: Counter() for m in building.members}
    # Plans show the bars of panels, which are marked by their concrete alone.
    panels = {slab.id for slab in building.every(Slab)}
    for bar in (bar for bar in bars if bar.element not in panels):
        steel[bar.element][bar.mark, bar.role] += bar.count
    groups: list[Sequence[Member]] = [*building.stacks(Column), *building.stacks(Wall)]
    groups += sorted(building.runs(), key=lambda run: round(run[0].top, 1))
    singles = (m for m in building.members if not isinstance(m, Column | Wall | Beam | Special))
    groups += [[member] for member in sorted(singles, key=lambda m: round(m.top, 1))]
    known: dict[object, str] = {}
    counts: Counter[str] = Counter()
    marks = {member.id: member.mark for member in building.every(Special)}
    for group in groups:
        key = tuple((_form(m), statuses[m.id], frozenset(steel[m.id].items())) for m in group)
        if key not in known:
            prefix = _PREFIXES.get(group[0].kind, "X")
            counts[prefix] += 1
            known[key] = f"{prefix}{counts[prefix]}"
        marks.update((member.id, known[key]) for member in group)
    return marks


def _form(member: Member) -> object:
    outline = member.outline
    shape = (
        member.kind,
        member.size,
        member.fc_MPa,
        round(outline.area, 2),
        round(outline.length, 2),
    )
    if isinstance(member, Beam):
        return (
            shape,
            tuple(end and (round(end.face, 2), round(end.back, 2)) for end in member.bearings),
        )
    if isinstance(member, Column | Wall):
        return (shape, member.storey, round(member.bottom, 2), round(member.top, 2))
    return (
        shape,
        member.system if isinstance(member, Slab) else round(member.top - member.levels[0], 2),
    )

"""Deciding what each item is: by its shape first, then by its class, material and name."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import shapely

from adapters.ifc.footings import read_footing
from adapters.ifc.frames import (
    MOST_LEAN,
    lean_of,
    not_concrete,
    read_beam,
    read_column,
    shaft_sections,
    stands_upright,
    substance_of_bar,
)
from adapters.ifc.items import Findings, Item
from adapters.ifc.mesh import largest
from adapters.ifc.others import other
from adapters.ifc.slabs import read_slab
from adapters.ifc.stairs import is_stepped, read_stair
from adapters.ifc.strips import enclosing
from adapters.ifc.vocabulary import LANDING, PILE
from adapters.ifc.walls import read_curtain_wall, read_wall
from schemas.members import Other, Slab

WALL_LIKE = 6.0  # length over thickness beyond which a column is a wall, ACI 318 18.10.8
LONGEST_COLUMN = 1.5  # m
_BY_CLASS = {
    "IfcWall": "wall",
    "IfcChimney": "wall",
    "IfcCurtainWall": "curtain",
    "IfcFooting": "footing",
    "IfcPile": "pile",
    "IfcStair": "stair",
    "IfcStairFlight": "stair",
    "IfcRoof": "slab",
    "IfcRamp": "slab",
    "IfcRampFlight": "slab",
}


def read_items(items: Sequence[Item], structural_model: bool, findings: Findings) -> None:
    roles: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        roles[_role(item)].append(item)
    for item in roles["column"]:
        _read_upright(item, findings)
    for item in roles["beam"]:
        read_beam(item, findings)
    for item in roles["wall"]:
        read_wall(item, structural_model, findings)
    for item in roles["slab"]:
        read_slab(item, findings)
    for item in roles["footing"]:
        read_footing(item, findings)
    for item in roles["pile"]:
        findings.skip(item.ids, "a pile; piles are not designed")
        findings.doubts[
            "The model stands on piles, which were left out: footings bear on soil"
        ] += 1
    for item in roles["fitting"]:
        not_concrete(item, item.substance, "member", findings)
    for parts in _by_whole(roles["curtain"]):
        read_curtain_wall(parts, findings)
    decks = [m for m in findings.members if isinstance(m, Slab | Other) and m.outline.area > 10]
    floors = sorted({member.top for member in decks})
    for parts in _stairs(roles["stair"], roles["landing"], findings):
        read_stair(parts, floors, findings)


def _role(item: Item) -> str:
    kind, mesh = item.kind, item.mesh
    if item.whole_kind in ("IfcCurtainWall", "IfcStair") and kind != "IfcWall":
        return _BY_CLASS[item.whole_kind]
    if kind in _BY_CLASS:
        return _BY_CLASS[kind]
    if kind in ("IfcColumn", "IfcBeam"):
        if kind == "IfcColumn" and PILE.found_in(item.name) and stands_upright(mesh):
            return "pile"
        return _column_or_beam(item)
    if is_stepped(mesh):
        return "stair"
    if kind == "IfcSlab":
        named = item.predefined == "LANDING" or LANDING.found_in(item.name)
        if mesh.height > 2 and stands_upright(mesh):
            return "pile" if item.predefined == "BASESLAB" else "column"
        return "landing" if named and mesh.hull.area < 25 else "slab"
    return _by_shape(item)


def _column_or_beam(item: Item) -> str:
    mesh = item.mesh
    if item.kind == "IfcBeam":
        return "column" if mesh.height > 2 and stands_upright(mesh) else "beam"
    hull = largest(mesh.hull)
    if mesh.height > 1.5 or hull.is_empty:
        return "column"
    box = enclosing(hull)
    return "beam" if box.length > 3 * max(mesh.height, box.width) else "column"


def _by_shape(item: Item) -> str:
    """Proxies, plates and members, which may be anything."""
    mesh, hull = item.mesh, largest(item.mesh.hull)
    if item.substance in ("glass", "light"):
        return "curtain" if mesh.height > 0.5 else "fitting"
    if item.substance not in ("concrete", "unknown", "masonry") or hull.is_empty:
        return "column" if mesh.height > 2 and stands_upright(mesh) else "fitting"
    box = enclosing(hull)
    length, width = max(box.length, box.width), min(box.length, box.width)
    if mesh.height > 1.5 and length < LONGEST_COLUMN:
        return "column"
    if mesh.height > 1.5 and (width < 0.7 or mesh.plan.buffer(-0.35).is_empty):
        return "beam" if item.kind == "IfcMember" else "wall"
    if width < 1.3 and length > 2.5 * width:
        return "beam"
    return "slab" if width > 0.6 and item.kind != "IfcMember" else "fitting"


def _read_upright(item: Item, findings: Findings) -> None:
    shapes = shaft_sections(item.mesh)
    if not shapes:
        findings.lose(item.ids, "a column whose shape has no section")
        return
    substance = substance_of_bar(item, shapely.MultiPolygon(shapes), findings)
    box = enclosing(max(shapes, key=lambda shape: shape.area))
    long, short = max(box.length, box.width), min(box.length, box.width)
    if substance == "masonry":
        read_wall(item, False, findings)
    elif substance != "concrete":
        not_concrete(item, substance, "member" if item.kind == "IfcMember" else "column", findings)
    elif lean_of(item.mesh) > MOST_LEAN:
        reason = "a leaning concrete column, which is not designed"
        findings.members.append(other(item, "leaning_column", reason, "concrete"))
    elif long > LONGEST_COLUMN and long > WALL_LIKE * short:
        findings.note("A column with the proportions of a wall was read as a wall")
        read_wall(replace(item, load_bearing=True, predefined="SHEAR"), True, findings)
    else:
        for shape in shapes:
            read_column(item, shape, findings)


def _by_whole(items: Sequence[Item]) -> list[list[Item]]:
    groups: dict[int, list[Item]] = defaultdict(list)
    for item in items:
        groups[item.whole].append(item)
    return list(groups.values())


def _stairs(
    parts: Sequence[Item], landings: Sequence[Item], findings: Findings
) -> list[list[Item]]:
    """Parts of one assembly go together, and loose flights go with the landing that joins them."""
    groups = _by_whole([part for part in parts if part.whole])
    groups += [[part] for part in parts if not part.whole]
    for landing in landings:
        level, hull = landing.mesh.top, landing.mesh.hull
        meeting = [
            group
            for group in groups
            if any(
                part.mesh.bottom - 0.3 < level < part.mesh.top + 0.3
                and part.mesh.hull.distance(hull) < 0.1
                for part in group
            )
        ]
        if meeting:
            groups = [group for group in groups if not any(group is each for each in meeting)]
            groups.append([landing, *(part for group in meeting for part in group)])
        else:
            read_slab(landing, findings)
    return groups

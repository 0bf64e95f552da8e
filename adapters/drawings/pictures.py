"""A picture of each floor as it was understood."""

import re
from pathlib import Path

import shapely

from adapters.drawings.kit.lettering import shortened
from adapters.drawings.kit.png import write_png
from adapters.drawings.kit.style import LARGE, Layer
from adapters.drawings.kit.symbols import bubble, caption, level_text, span_arrow
from adapters.drawings.kit.view import View
from schemas.building import Building
from schemas.fabric import Storey
from schemas.members import Beam, Column, Member, Slab, Wall

_WIDTH_MM = 420.0
_SAME_LEVEL_M = 0.6
_LEGEND = (
    "Grey: columns and walls under this floor. Red: those that stand on it. "
    "Blue: slabs; green: on the ground. Brown: partitions. Pale lines: the source drawing."
)


def write_floor_pictures(building: Building, folder: Path) -> list[Path]:
    """One PNG for each storey, lowest first."""
    folder.mkdir(parents=True, exist_ok=True)
    shapes = [member.outline for member in building.members]
    shapes += [partition.outline for partition in building.partitions]
    if not shapes:
        return []
    x0, y0, x1, y1 = shapely.total_bounds(shapes).tolist()
    scale = max(50, 25 * round(max(x1 - x0, y1 - y0) * 1000 / _WIDTH_MM / 25))
    paths = []
    for number, storey in enumerate(building.storeys):
        view = View(scale)
        view.window = (x0 - 3, y0 - 3, x1 + 3, y1 + 3)
        _fabric(view, building, storey)
        for member in building.members:
            _member(view, member, storey)
        caption(view, f"{storey.name} {level_text(storey.elevation)}", [_LEGEND], height=LARGE)
        paths.append(folder / f"{number:02d}-{file_name(storey.name)}.png")
        write_png(view, paths[-1])
    return paths


def file_name(words: str) -> str:
    return re.sub(r"[\W_]+", "-", words.lower())[:48].strip("-") or "unnamed"


def _fabric(view: View, building: Building, storey: Storey) -> None:
    def here(level: float) -> bool:
        return abs(level - storey.elevation) < _SAME_LEVEL_M

    for underlay in building.underlays:
        for line in underlay.lines if here(underlay.elevation) else ():
            view.line(Layer.UNDERLAY, line)
    for axis in building.grid:
        view.line(Layer.UNDERLAY, [axis.start, axis.end])
        if view.shows(axis.start):
            bubble(view, axis.start, axis.label)
    for partition in building.partitions:
        if here(partition.bottom):
            view.fill(Layer.BLOCKS, partition.outline)
    for room in building.rooms:
        if here(room.elevation) and not room.plan.is_empty:
            at = room.plan.representative_point().coords[0]
            view.label(shortened(room.name, 40), at, side=0, clear=1.0, layer=Layer.EXTENT)


def _member(view: View, member: Member, storey: Storey) -> None:
    outline, name = member.outline, member.id.partition("@")[0]
    at = outline.representative_point().coords[0]
    if isinstance(member, Column | Wall):
        if member.storey == storey.name:
            view.outline(Layer.BARS, outline)
            view.label(f"{name} {member.size}", at, clear=0.3, layer=Layer.BARS)
        elif member.bottom + _SAME_LEVEL_M < storey.elevation < member.top + _SAME_LEVEL_M:
            view.fill(Layer.SOLID, outline)
    elif member.storey != storey.name:
        return
    elif isinstance(member, Beam):
        view.outline(Layer.CONCRETE, outline)
        view.label(f"{name} {member.size}", member.axis[0], member.axis[1], clear=member.width / 2)
    elif isinstance(member, Slab):
        view.fill(Layer.TINT_C if member.on_ground else Layer.TINT_A, outline)
        view.outline(Layer.TIES, outline)
        lines = [name, f"{member.system or ''} {member.size}".strip()]
        view.label(lines, at, side=0, clear=1.0, layer=Layer.TIES)
        if member.one_way and member.span_angle is not None:
            span_arrow(view, at, member.span_angle, view.mm(14))
    else:
        view.outline(Layer.THIN, outline)
        view.label(f"{name} {member.kind}", at, side=0, clear=1.0)

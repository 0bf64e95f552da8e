"""An office's own title block, read from a DXF file."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import bbox, disassemble, recover
from ezdxf.lldxf.const import DXFError

from adapters.drawings.kit.frame import Field, Frame, border_of, inset
from adapters.drawings.kit.items import Align, Box, Item, Line, Text, extreme_points, rectangle
from adapters.drawings.kit.lettering import PITCH, clean
from adapters.drawings.kit.style import PAPER_MM, Layer
from schemas.errors import InputError
from schemas.geometry import Point, advance

_CELL_MM = 2.0
_LEAST_ROOM_MM = (250.0, 170.0)
_FULL_SHEET = (1.25, 1.6)  # width over height of a whole frame, as against a corner block
_LEAST_FRAME = 260.0
# The first that matches an attribute's tag says what goes into it.
_TAGS = {
    "REVISION": r"REV(ISION)?(NO|NUMBER)?",
    "SHEET": r"SHEET|(SHEET|DWG|DRG|DRAWING)(NO|NUM|NUMBER)",
    "TITLE": r"(SHEET|DWG|DRG|DRAWING)?(TITLE|NAME)1?",
    "PROJECT": r"(PROJECT|JOB)(NAME|TITLE)?",
    "CLIENT": r"(CLIENT|OWNER)(NAME)?",
    "OFFICE": r"(OFFICE|COMPANY|FIRM)(NAME)?",
    "ENGINEER": r"ENGINEER|DESIGNER|DESIGNEDBY",
    "SCALE": r"SCALES?",
    "DATE": r"(ISSUE)?DATE",
    "STATUS": r"STATUS",
}
_ALIGNS: dict[int, Align] = {1: "centre", 4: "centre", 2: "right"}


def office_frame(path: Path, paper: str) -> Frame:
    """A whole frame is fitted to the paper; a block goes in the corner of our border."""
    entities = _entities(path)
    extents = bbox.extents([e for e in entities if e.dxftype() not in ("ATTRIB", "ATTDEF")])
    if not extents.has_data or min(extents.size.x, extents.size.y) <= 0:
        raise InputError(f"{path} draws nothing. Put the title block in model space.")
    size, border = (extents.size.x, extents.size.y), border_of(paper)
    whole = _FULL_SHEET[0] < size[0] / size[1] < _FULL_SHEET[1] and size[0] > _LEAST_FRAME
    factor = min((border[2] - border[0]) / size[0], (border[3] - border[1]) / size[1])
    factor = factor if whole else min(factor, 1.0)
    shift = (border[2] - extents.extmax.x * factor, border[1] - extents.extmin.y * factor)
    items: list[Item] = [] if whole else [Line(Layer.BORDER, rectangle(*border), closed=True)]
    texts: list[tuple[str, Text]] = []
    for entity in entities:
        if entity.dxftype() in ("ATTRIB", "ATTDEF"):
            texts.append((_tag(entity.dxf.tag), _text(entity, factor, shift)))
        else:
            items += _items(entity, factor, shift)
    if "SHEET" not in dict(texts):
        raise InputError(
            f"{path} has no attribute for the sheet number. Add one tagged SHEET; "
            f"{', '.join(tag for tag in _TAGS if tag != 'SHEET')} are filled too."
        )
    area = inset(_largest_gap([*items, *(text for _, text in texts)], border))
    if area[2] - area[0] < _LEAST_ROOM_MM[0] or area[3] - area[1] < _LEAST_ROOM_MM[1]:
        raise InputError(
            f"{path} leaves too little room on {paper} paper. Draw it at its size on paper in mm, "
            "clear its middle, or choose a larger sheets.paper."
        )
    fields = tuple(Field(tag, text, _width(text, items, border)) for tag, text in texts)
    return Frame(PAPER_MM[paper], area, tuple(items), fields)


def _entities(path: Path) -> list[Any]:
    try:
        doc, _ = recover.readfile(path)
    except OSError as error:
        raise InputError(
            f"The title block {path} cannot be read: {error.strerror}. Check sheets.title_block."
        ) from None
    except (DXFError, ValueError, IndexError):
        raise InputError(f"The title block {path} is not a DXF file. Save it as one.") from None
    for name in doc.layouts.names_in_taborder():
        if found := [e for e in _opened(doc.layouts.get(name)) if e.dxftype() != "VIEWPORT"]:
            return found
    return []


def _opened(entities: Iterable[Any], depth: int = 0) -> Iterator[Any]:
    for entity in entities:
        if entity.dxftype() != "INSERT":
            yield entity
        elif depth < 8 and entity.block() is not None:
            yield from entity.attribs
            yield from _opened(entity.virtual_entities(), depth + 1)


def _tag(tag: str) -> str:
    bare = re.sub(r"[^A-Z0-9]", "", tag.upper())
    return next((ours for ours, pattern in _TAGS.items() if re.fullmatch(pattern, bare)), tag)


def _text(entity: Any, factor: float, shift: Point) -> Text:
    dxf = entity.dxf
    anchored = (dxf.halign in _ALIGNS or dxf.valign) and dxf.hasattr("align_point")
    at = dxf.align_point if anchored else dxf.insert
    height, angle = dxf.height * factor, math.radians(dxf.rotation)
    drop = {2: 0.5, 3: 1.0}.get(dxf.valign, 0.5 if dxf.halign == 4 else 0.0) * height
    base = advance(advance(shift, (at.x, at.y), factor), (math.sin(angle), -math.cos(angle)), drop)
    align = _ALIGNS.get(dxf.halign, "left")
    return Text(Layer.TEXT, clean(entity.plain_text()), base, height, angle, align)


def _items(entity: Any, factor: float, shift: Point) -> list[Item]:
    if entity.dxftype() == "TEXT":
        return [_text(entity, factor, shift)]
    if entity.dxftype() == "MTEXT":
        return _paragraph(entity, factor, shift)
    lines: list[Item] = []
    for primitive in disassemble.to_primitives([entity]):
        for part in primitive.path.sub_paths() if primitive.path else ():
            points = [advance(shift, (v.x, v.y), factor) for v in part.flattening(0.05 / factor)]
            lines += [Line(Layer.TITLE, points)] if len(points) > 1 else []
    return lines


def _paragraph(entity: Any, factor: float, shift: Point) -> list[Item]:
    lines, height = entity.plain_text(split=True), entity.dxf.char_height * factor
    row, column = divmod(entity.dxf.attachment_point - 1, 3)
    angle, at = math.radians(entity.get_rotation()), entity.dxf.insert
    start, down = advance(shift, (at.x, at.y), factor), (math.sin(angle), -math.cos(angle))
    first = height * (1 - row / 2 * (1 + PITCH * (len(lines) - 1)))
    align = _ALIGNS.get(column, "left")
    return [
        Text(
            Layer.TEXT,
            clean(line),
            advance(start, down, first + i * PITCH * height),
            height,
            angle,
            align,
        )
        for i, line in enumerate(lines)
    ]


def _width(text: Text, items: Iterable[Item], border: Box) -> float:
    """The room for a field, up to the lines on either side of it."""
    cos, sin = math.cos(text.angle), math.sin(text.angle)
    walls = []
    for line in (*items, Line(Layer.BORDER, rectangle(*border), closed=True)):
        if isinstance(line, Line):
            points = (np.array([*line.points, *line.points[: line.closed]]) - text.at) @ [
                [cos, -sin],
                [sin, cos],
            ]
            crossing = np.diff(points[:, 1] > text.height / 2)
            walls += points[:-1][crossing, 0].tolist()
    before = min((-wall for wall in walls if wall < 0), default=0.0)
    after = min((wall for wall in walls if wall > 0), default=0.0)
    room = {"left": after, "right": before, "centre": 2 * min(before, after)}[text.align]
    return float(max(room - 1.0, 12.0))


def _largest_gap(items: Iterable[Item], border: Box) -> Box:
    """The largest empty rectangle, by the tallest bars under a histogram of free cells."""
    shape = [int((border[i + 2] - border[i]) / _CELL_MM) + 1 for i in (0, 1)]
    taken = np.zeros(shape, dtype=bool)
    for item in items:
        points = list(extreme_points(item))
        cells = ((np.array([*points, points[0]]) - border[:2]) / _CELL_MM).astype(int)
        cells = np.clip(cells, 0, np.array(shape) - 1)
        count = len(points) - (isinstance(item, Line) and not item.closed)
        for a, b in pairwise(cells[: count + 1]):
            (i0, j0), (i1, j1) = np.minimum(a, b), np.maximum(a, b)
            taken[i0 : i1 + 1, j0 : j1 + 1] = True
    best, heights = (0, 0, 0, 0, 0), np.zeros(shape[0], dtype=int)
    for j in range(shape[1]):
        heights = np.where(taken[:, j], 0, heights + 1)
        rising: list[tuple[int, int]] = []
        for i, height in enumerate([*heights.tolist(), 0]):
            start = i
            while rising and rising[-1][1] >= height:
                start, tall = rising.pop()
                best = max(best, (tall * (i - start), start, j + 1 - tall, i, j + 1))
            rising.append((start, height))
    x0, y0, x1, y1 = (side * _CELL_MM + border[i % 2] for i, side in enumerate(best[1:]))
    return (x0, y0, min(x1, border[2]), min(y1, border[3]))

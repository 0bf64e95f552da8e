"""A drawing as plain strokes and labels, with every block opened."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import ezdxf
import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.document import Drawing
from ezdxf.math import OCS, bulge_to_arc

from adapters.dxf.words import UNKNOWN, mapped_role, role_of_name
from schemas.errors import InputError
from schemas.geometry import Array, Point

ARC_STEP = math.radians(7.5)
MAX_COORDINATE = 1e12
MAX_POINTS = 20_000_000
_SYMBOLS = ("door", "window", "ignore")  # a block so named is that, whatever layer it lies on
_MALFORMED = (ezdxf.DXFError, ArithmeticError, ValueError, TypeError, IndexError, AttributeError)


@dataclass(frozen=True)
class Stroke:
    points: Array  # a closed stroke ends where it began
    form: Literal["line", "arc", "circle", "fill"] = "line"
    centre: Array | None = None  # of an arc or a circle
    width: float = 0.0
    layer: str = "0"
    role: str = UNKNOWN
    handle: str = ""
    block_size: float = 0.0  # extent of the innermost block that holds it

    @cached_property
    def line(self) -> Any:
        return shapely.linestrings(self.points)

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) < 1e-6

    def mapped(self, matrix: Array, shift: Array, **changes: Any) -> "Stroke":
        scale = math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))
        return replace(
            self,
            points=self.points @ matrix + shift,
            centre=None if self.centre is None else self.centre @ matrix + shift,
            width=self.width * scale,
            block_size=self.block_size * scale,
            **changes,
        )


@dataclass(frozen=True, slots=True)
class Label:
    text: str
    at: Point  # about its middle
    height: float
    layer: str = "0"
    role: str = UNKNOWN

    def mapped(self, matrix: Array, shift: Array, **changes: Any) -> "Label":
        x, y = np.array(self.at) @ matrix + shift
        height = self.height * math.hypot(*matrix[1])
        return replace(self, at=(float(x), float(y)), height=height, **changes)


@dataclass(frozen=True, slots=True)
class Marks:
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dimensions: list[tuple[float, str]] = field(default_factory=list)  # length drawn, and text

    def of(self, *roles: str) -> list[Stroke]:
        return [stroke for stroke in self.strokes if stroke.role in roles]

    def scaled(self, factor: float) -> "Marks":
        matrix, shift = np.eye(2) * factor, np.zeros(2)
        return Marks(
            [stroke.mapped(matrix, shift) for stroke in self.strokes],
            [label.mapped(matrix, shift) for label in self.labels],
        )


def read_marks(
    document: Drawing, path: Path, mapping: Mapping[str, str]
) -> tuple[Marks, list[str]]:
    """What model space shows, and a warning for each thing of weight that it does not."""
    reader = _Reader(document, path, mapping)
    marks = reader.contents(document.modelspace())
    layers = {mark.layer for mark in marks.strokes} | {mark.layer for mark in marks.labels}
    hidden = {name for name in layers if reader.is_hidden(name)}
    strokes = [stroke for stroke in marks.strokes if stroke.layer not in hidden]
    labels = [label for label in marks.labels if label.layer not in hidden]
    if strokes and not np.abs(np.concatenate([s.points for s in strokes])).max() < MAX_COORDINATE:
        wild = [s for s in strokes if not np.abs(s.points).max() < MAX_COORDINATE]
        if bad := next((s for s in wild if s.role not in ("ignore", "text")), None):
            raise reader.absurd(bad.handle, bad.layer)
        strokes = [s for s in strokes if np.abs(s.points).max() < MAX_COORDINATE]
    labels = [label for label in labels if math.isfinite(sum(label.at) + label.height)]
    warnings = [
        f'Layer "{name}" is off or frozen, so it was not read. Name it in input.layers to read it.'
        for name in sorted(hidden)
        if role_of_name(name) in ("column", "wall", "concrete_wall", "beam", "slab", "void")
    ]
    warnings += [
        f'The reference "{name}" to another file was not followed. Bind it (XREF) to include it.'
        for name in sorted(reader.references)
    ]
    if reader.unread:
        warnings.append(
            f"{len(reader.unread)} entities could not be read ({reader.unread[0]}). "
            "EXPLODE them if they are part of the building."
        )
    return Marks(strokes, labels, marks.dimensions), warnings


class _Reader:
    def __init__(self, document: Drawing, path: Path, mapping: Mapping[str, str]) -> None:
        self.document, self.path, self.mapping = document, path, mapping
        self.blocks: dict[str, Marks] = {}
        self.roles: dict[str, str] = {}
        self.references: set[str] = set()
        self.unread: list[str] = []
        self.points = 0
        self.off = {
            plain(layer.dxf.name).casefold()
            for layer in document.layers
            if layer.is_off() or layer.is_frozen()
        }

    def is_hidden(self, layer: str) -> bool:
        return layer.casefold() in self.off and not mapped_role(layer, self.mapping)

    def role(self, layer: str) -> str:
        if layer not in self.roles:
            self.roles[layer] = mapped_role(layer, self.mapping) or role_of_name(layer)
        return self.roles[layer]

    def absurd(self, handle: str, layer: str) -> InputError:
        return InputError(
            f'{self.path}: entity {handle} on layer "{layer}" has a coordinate that is not a '
            "number, or absurdly large. Erase it, or run AUDIT."
        )

    def contents(self, entities: Iterable[Any]) -> Marks:
        marks = Marks()
        for entity in entities:
            if not entity.dxf.is_supported("layer"):
                if entity.dxftype().startswith(("AEC", "TCH_")):
                    self.unread.append(entity.dxftype())
            elif not entity.dxf.get("invisible", 0):
                try:
                    with np.errstate(all="ignore"):
                        self._add(entity, marks)
                except _MALFORMED:
                    self.unread.append(f"{entity.dxftype()} {entity.dxf.handle}")
        return marks

    def _add(self, entity: Any, marks: Marks) -> None:
        kind, layer = entity.dxftype(), plain(entity.dxf.layer)
        role = self.role(layer)
        if kind == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._insert(copy, entity.dxf.handle, layer, marks)
        elif kind in ("TEXT", "MTEXT", "ATTRIB"):
            if label := label_of(entity):
                marks.labels.append(replace(label, layer=layer, role=role))
        elif kind == "DIMENSION":
            marks.dimensions.extend(_dimension(entity))
        elif kind != "HATCH" or role != "ignore":
            for stroke in strokes_of(entity):
                self._spend(len(stroke.points))
                marks.strokes.append(
                    replace(stroke, layer=layer, role=role, handle=entity.dxf.handle or "")
                )

    def _spend(self, points: int) -> None:
        self.points += points
        if self.points > MAX_POINTS:
            raise InputError(
                f"{self.path} holds over {MAX_POINTS:,} points. Export only the floor plans."
            )

    def _block(self, name: str) -> Marks:
        if name not in self.blocks:
            block = self.document.blocks.get(name)
            if block is not None and block.block_record.is_xref and not len(block):
                self.references.add(plain(name))
            marks = self.contents(block or ())
            if marks.strokes:
                size = float(np.ptp(np.concatenate([s.points for s in marks.strokes]), 0).max())
                marks.strokes[:] = [
                    replace(s, block_size=s.block_size or size) for s in marks.strokes
                ]
            self.blocks[name] = marks
        return self.blocks[name]

    def _insert(self, insert: Any, handle: str, layer: str, marks: Marks) -> None:
        if layer != "0" and self.is_hidden(layer):
            return
        inner = self._block(insert.dxf.name)
        rows = np.array(list(insert.matrix44().rows()))
        matrix, shift = rows[:2, :2], rows[3, :2]
        outer, named = self.role(layer), role_of_name(plain(insert.dxf.name))
        decided = mapped_role(layer, self.mapping) or outer in ("column", "concrete_wall", "grid")
        if not decided and (outer == UNKNOWN or named in _SYMBOLS):
            outer = named if named != UNKNOWN else outer

        def inherited(mark: Stroke | Label) -> dict[str, str]:
            return {
                "layer": layer if mark.layer == "0" else mark.layer,
                "role": outer if mark.role == UNKNOWN else mark.role,
            }

        self._spend(sum(len(stroke.points) for stroke in inner.strokes))
        marks.strokes.extend(
            s.mapped(matrix, shift, handle=handle, **inherited(s)) for s in inner.strokes
        )
        marks.labels.extend(t.mapped(matrix, shift, **inherited(t)) for t in inner.labels)
        for attribute in insert.attribs:
            if not attribute.is_invisible and (label := label_of(attribute)):
                marks.labels.append(replace(label, layer=layer, role=outer))


def plain(text: str) -> str:
    """Text with its \\U+ and \\M+ escapes decoded, and nothing that cannot be printed."""
    if "\\" in text:
        text = re.sub(r"\\[Uu]\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), text)
        text = ezdxf.lldxf.encoding.decode_mif_to_unicode(text)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def label_of(entity: Any) -> Label | None:
    text = plain(entity.plain_text())
    if not text:
        return None
    if entity.dxftype() == "MTEXT":
        at, height = entity.dxf.insert, entity.dxf.char_height
        side = (1, 0, -1)[(entity.dxf.attachment_point - 1) % 3]
        angle = math.radians(entity.get_rotation())
        letters = max(map(len, entity.plain_text().splitlines()))
    else:
        aligned = entity.dxf.halign or entity.dxf.valign
        anchor = entity.dxf.get("align_point") if aligned else None
        at = entity.ocs().to_wcs(entity.dxf.insert if anchor is None else anchor)
        side = {0: 1, 2: -1, 3: -1, 5: -1}.get(entity.dxf.halign, 0)
        height, angle, letters = entity.dxf.height, math.radians(entity.dxf.rotation), len(text)
    reach = side * 0.35 * height * letters
    return Label(text, (at.x + reach * math.cos(angle), at.y + reach * math.sin(angle)), height)


def _dimension(entity: Any) -> Iterator[tuple[float, str]]:
    if entity.dimtype in (0, 1):  # linear and aligned
        block = entity.get_geometry_block()
        shown = [text.plain_text() for text in block.query("TEXT MTEXT")] if block else []
        yield float(entity.get_measurement()), plain(shown[0] if shown else entity.dxf.text)


def strokes_of(entity: Any) -> Iterator[Stroke]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield Stroke(_flat([dxf.start, dxf.end]))
    elif kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        points = _arc(dxf.center, dxf.radius, math.radians(start), math.radians(end))
        world = _to_world(np.vstack([points, _flat([dxf.center])]), entity.ocs())
        yield Stroke(world[:-1], "arc" if kind == "ARC" else "circle", world[-1])
    elif kind == "LWPOLYLINE":
        vertices = entity.get_points("xybs")
        width = dxf.const_width or min((vertex[3] for vertex in vertices), default=0.0)
        yield from _polyline([v[:3] for v in vertices], entity.closed, width, entity.ocs())
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        vertices = [(*v.dxf.location.vec2, v.dxf.bulge) for v in entity.vertices]
        yield from _polyline(vertices, entity.is_closed, dxf.default_start_width, entity.ocs())
    elif kind in ("SOLID", "TRACE", "3DFACE"):
        hull = shapely.multipoints(_flat(entity.wcs_vertices())).convex_hull
        if hull.area > 0:
            yield Stroke(shapely.get_coordinates(hull), "fill")
    elif kind in ("HATCH", "MPOLYGON"):
        for boundary in paths.from_hatch(entity):
            for loop in boundary.sub_paths():
                if len(points := _traced(loop)) > 2:
                    yield Stroke(np.vstack([points, points[:1]]), "fill")
    elif kind == "ELLIPSE" and dxf.ratio > 0.97:  # as circles and swings leave some programs
        points = _traced(paths.make_path(entity))
        whole = math.dist(points[0], points[-1]) < 1e-6
        yield Stroke(points, "circle" if whole else "arc", _flat([dxf.center])[0])
    elif kind in ("ELLIPSE", "SPLINE"):
        if len(points := _traced(paths.make_path(entity))) > 1:
            yield Stroke(points)
    elif kind in ("MLINE", "ACAD_PROXY_ENTITY"):
        for part in entity.virtual_entities():
            if part.dxftype() != "HATCH":
                yield from strokes_of(part)


def _flat(vertices: Iterable[Any]) -> Array:
    return np.array([(vertex[0], vertex[1]) for vertex in vertices], dtype=float).reshape(-1, 2)


def _traced(path: Any) -> Array:
    corners = _flat(path.control_vertices())
    if not len(corners) or not np.isfinite(corners).all():
        return corners
    return _flat(path.flattening(float(np.ptp(corners, 0).max()) / 100 + 1e-9, segments=4))


def _to_world(points: Array, ocs: OCS) -> Array:
    return points @ _flat([ocs.ux, ocs.uy]) if ocs.transform else points


def _arc(centre: Any, radius: float, start: float, end: float) -> Array:
    """Cut at whole steps of angle, so that concentric arcs give parallel chords."""
    start %= math.tau
    end = start + ((end - start) % math.tau or math.tau)
    steps = np.arange(math.ceil(start / ARC_STEP + 0.1), math.floor(end / ARC_STEP - 0.1) + 1)
    angles = np.concatenate([[start], steps * ARC_STEP, [end]])
    points: Array = np.column_stack([np.cos(angles), np.sin(angles)]) * radius
    points += (centre[0], centre[1])
    return points


def _polyline(vertices: list[Any], closed: bool, width: float, ocs: OCS) -> Iterator[Stroke]:
    if len(vertices) < 2:
        return
    vertices = [*vertices, vertices[0]] if closed else vertices
    points, swings = [_flat(vertices[:1])], []
    for (x, y, bulge), following in pairwise(vertices):
        if abs(bulge) < 1e-3 or math.dist((x, y), following[:2]) < 1e-9:
            points.append(_flat([following]))
            continue
        centre, start, end, radius = bulge_to_arc((x, y), following[:2], bulge)
        arc = _arc(centre, radius, start, end)
        points.append((arc if bulge > 0 else arc[::-1])[1:])
        swings.append(Stroke(_to_world(arc, ocs), "arc", _to_world(_flat([centre]), ocs)[0]))
    yield Stroke(_to_world(np.vstack(points), ocs), width=float(width))
    if len(swings) == 1 and len(vertices) <= 7:  # a door's leaf and swing in one polyline
        yield swings[0]

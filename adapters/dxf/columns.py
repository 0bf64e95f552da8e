"""Columns, however they are drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from adapters.dxf.entities import Stroke
from adapters.dxf.marks import Marks
from adapters.dxf.regions import clusters, enclosed_by, loop_of
from adapters.dxf.strips import Strip, rectangle_of
from adapters.dxf.words import UNKNOWN
from schemas.geometry import Placement, polygons_of
from schemas.members import Column, Section

SMALLEST_M, LARGEST_M = 0.14, 2.0
_WALL_ASPECT, _WALL_LENGTH_M = 4.5, 1.5  # longer than both, it is a wall
_DRAFTING_GAP_M = 0.02
_LEAST_SPACING_M = 1.5  # closer than this, like shapes are chairs


@dataclass(frozen=True, slots=True)
class Blob:
    shape: Polygon
    handles: tuple[str, ...]
    is_filled: bool = False
    layer: str = ""

    @property
    def is_wall(self) -> bool:
        box = rectangle_of(self.shape)
        thickness = (
            box.width
            if self.shape.area > 0.8 * box.length * box.width
            else (2 * self.shape.area / self.shape.length)
        )
        slender = box.length > _WALL_ASPECT * thickness and thickness < 0.8
        return bool(slender and box.length > _WALL_LENGTH_M)


def blobs_of(strokes: Sequence[Stroke]) -> list[Blob]:
    """Each outline once, though it be hatched, crossed, doubled or made of loose lines."""
    drawn = [
        Blob(loop, (stroke.handle,), stroke.form == "fill", stroke.layer)
        for stroke in strokes
        if (loop := _solid_of(stroke)) is not None
    ]
    loose = [s for s in strokes if _solid_of(s) is None and s.line.length < 4 * LARGEST_M]
    for group in clusters([stroke.line for stroke in loose], _DRAFTING_GAP_M):
        handles = tuple(dict.fromkeys(loose[i].handle for i in group))
        areas = enclosed_by([loose[i].line for i in group], _DRAFTING_GAP_M)
        drawn += [Blob(area, handles, layer=loose[group[0]].layer) for area in areas]
    drawn = [b for b in drawn if b.shape.area > 1e-3 and (b.is_wall or _width(b) <= LARGEST_M)]
    blobs = []
    for group in clusters([blob.shape.buffer(-0.01) for blob in drawn], 0.0):
        parts = sorted((drawn[i] for i in group), key=lambda blob: -round(blob.shape.area, 4))
        whole = max(polygons_of(shapely.union_all([p.shape for p in parts])), key=shapely.area)
        shape = parts[0].shape if parts[0].shape.area > 0.8 * whole.area else whole
        handles = tuple(dict.fromkeys(handle for part in parts for handle in part.handles))
        blobs.append(Blob(shape, handles, any(p.is_filled for p in parts), parts[0].layer))
    return blobs


def _solid_of(stroke: Stroke) -> Polygon | None:
    if stroke.width >= SMALLEST_M and not stroke.closed and stroke.line.length > 0.01:
        return stroke.line.buffer(stroke.width / 2, cap_style="flat", join_style="mitre")
    return loop_of(stroke)


def _width(blob: Blob) -> float:
    return rectangle_of(blob.shape).width


def column_of(blob: Blob) -> Column:
    """A column of no height yet."""
    shape, box = blob.shape, rectangle_of(blob.shape)
    centre = (shape.centroid.x, shape.centroid.y)
    angle = math.atan2(box.along[1], box.along[0]) % math.pi
    fullness = shape.area / (box.length * box.width)
    if 4 * math.pi * shape.area / shape.length**2 > 0.93 and box.length < 1.1 * box.width:
        diameter = _to_5_mm(2 * math.sqrt(shape.area / math.pi))
        section, angle = Section("circle", diameter, diameter), 0.0
    elif fullness > 0.88:
        section, centre = (
            Section("rectangle", _to_5_mm(box.length), _to_5_mm(box.width)),
            box.middle,
        )
    else:
        corners = shapely.get_coordinates(shape.simplify(0.01).exterior)
        longest = max(np.diff(corners, axis=0).tolist(), key=lambda step: math.hypot(*step))
        angle = math.atan2(longest[1], longest[0]) % math.pi
        local = np.array([Placement(-angle).turn(p) for p in (corners[:-1] - centre).tolist()])
        b, h = np.ptp(local, axis=0).tolist()
        section = Section("polygon", b, h, tuple((x, y) for x, y in local.round(4).tolist()))
    return Column(
        id="", centre=centre, section=section, angle=angle, bottom=0, top=0, source_ids=blob.handles
    )


def _to_5_mm(length: float) -> float:
    return round(length * 200) / 200


def columns_by_shape(marks: Marks, walls: Sequence[Strip]) -> list[Blob]:
    """Columns that share the wall layer or an unnamed one: like shapes, a span apart."""
    small = [
        stroke
        for stroke in marks.of("wall", UNKNOWN)
        if np.ptp(stroke.points, axis=0).max() < _WALL_LENGTH_M
        and not 0 < 2 * stroke.width < stroke.line.length  # a wall drawn as one wide line
    ]
    texts = shapely.multipoints([label.at for label in marks.labels] or np.empty((0, 2)))
    long_walls = [wall for wall in walls if wall.length > _WALL_LENGTH_M]
    tree = shapely.STRtree([wall.outline for wall in long_walls])
    kinds: dict[tuple[str, bool], list[Blob]] = {}
    for layer in sorted({stroke.layer for stroke in small}):
        strokes = [stroke for stroke in small if stroke.layer == layer]
        hatched = _walls_are_filled(marks, layer)
        closed = blobs_of([stroke for stroke in strokes if stroke.closed])
        taken = shapely.union_all([blob.shape for blob in closed])
        loose = blobs_of([s for s in strokes if not s.closed and s.form == "line"])
        for blob in closed + [blob for blob in loose if not blob.shape.intersects(taken)]:
            if _could_be_column(blob) and (blob.is_filled or not blob.shape.intersects(texts)):
                near = [long_walls[i] for i in tree.query(blob.shape, "dwithin", 0.05)]
                if (blob.is_filled and not hatched) or not _is_pier(blob, long_walls):
                    built_in = any(blob.shape.distance(w.axis) < w.width / 2 - 0.02 for w in near)
                    ends_wall = any(_ends_at(wall, blob) for wall in near)
                    key = (layer, blob.is_filled or built_in or ends_wall)
                    kinds.setdefault(key, []).append(blob)
    sure = [b for (_, told), blobs in kinds.items() if told and _spread(blobs) for b in blobs]
    free = [blob for (_, told), blobs in kinds.items() if not told for blob in blobs]
    if len(sure) >= 3:
        return sure + [blob for blob in free if any(_alike(blob, other) for other in sure)]
    return free if not long_walls and len(free) >= 4 and _spread(free) else []


def _could_be_column(blob: Blob) -> bool:
    box = rectangle_of(blob.shape)
    compact = blob.shape.area > 0.74 * box.length * box.width
    return bool(compact and box.width > 0.19 and 0.24 < box.length <= min(1.25, 4 * box.width))


def _is_pier(blob: Blob, walls: Sequence[Strip]) -> bool:
    """A short piece of wall between openings: in line with a wall, and just as thick."""
    box = rectangle_of(blob.shape)
    return any(
        abs(wall.local(box.middle)[1]) < 0.02
        and min(abs(box.width - wall.width), abs(box.length - wall.width)) < 0.02
        and not wall.outline.contains(shapely.Point(box.middle))
        for wall in walls
    )


def _ends_at(wall: Strip, blob: Blob) -> bool:
    return bool(blob.shape.distance(shapely.multipoints([wall.start, wall.end])) < 0.03)


def _walls_are_filled(marks: Marks, layer: str) -> bool:
    fills = [s for s in marks.of("wall", UNKNOWN) if s.form == "fill" and s.layer == layer]
    return sum(np.ptp(s.points, axis=0).max() > 2 * _WALL_LENGTH_M for s in fills) >= 1


def _spread(blobs: Sequence[Blob]) -> bool:
    groups = clusters([blob.shape for blob in blobs], _LEAST_SPACING_M)
    return len(groups) >= 0.6 * len(blobs)


def _alike(a: Blob, b: Blob) -> bool:
    same_size = abs(a.shape.area - b.shape.area) < 0.03 * b.shape.area
    return bool(a.layer == b.layer and same_size and abs(a.shape.length - b.shape.length) < 0.03)


def as_wall_strokes(blob: Blob) -> list[Stroke]:
    ring = Stroke(np.empty((0, 2)), role="concrete_wall", handle=blob.handles[0])
    return [
        replace(ring, points=shapely.get_coordinates(edge))
        for edge in shapely.get_rings(blob.shape)
    ]

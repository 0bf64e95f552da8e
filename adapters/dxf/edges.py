"""Where a floor ends: its drawn edge, or its outer walls and balconies; and its voids."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from adapters.dxf.entities import Label
from adapters.dxf.marks import Marks
from adapters.dxf.regions import enclosed_by, loop_of
from adapters.dxf.strips import rectangle_of
from adapters.dxf.walls import Run
from adapters.dxf.words import BALCONY, UNKNOWN, fold
from schemas.geometry import polygons_of
from schemas.shapes import filled, grown, opened, walled_in

_GAPS_M = (0.3, 1.3, 2.4, 4.0, 6.5, 10.0)  # tried in turn until the walls enclose the plan
_LONGEST_BAY_M = 16.0
_PORCH_M = 7.0
_DEEPEST_BALCONY_M = 4.0
_LEAST_SLAB_M2 = 4.0
_MEASURE = re.compile(r"[\W\d_]*(m|m2|sqm|sq|ft|sf|x|م|مـ|м|㎡)?[\W\d_]*", re.IGNORECASE)


def drawn_slabs(marks: Marks) -> Any:
    """The area within the slab edges. An outline wholly inside another is an opening."""
    strokes = marks.of("slab")
    whole = shapely.union_all(enclosed_by([stroke.line for stroke in strokes], 0.05))
    loops = [loop for s in strokes if (loop := loop_of(s)) is not None and s.closed]
    if loops and sum(loop.area for loop in loops) > 0.5 * whole.area:
        # Slabs side by side may leave a gap between them, which is no slab.
        covered = grown(shapely.union_all(grown(np.array(loops), 0.06)), -0.06)
        islands = [part for part in polygons_of(covered) for part in map(Polygon, part.interiors)]
        whole = whole.difference(shapely.union_all(islands))
    inner = [
        loop
        for loop in loops
        if loop.area < 0.3 * whole.area
        and any(other.contains(loop.buffer(0.05)) for other in loops)
        and not _surrounds_column(loop, marks)
    ]
    whole = whole.difference(shapely.union_all(inner))
    return shapely.union_all([p for p in polygons_of(whole) if p.area > _LEAST_SLAB_M2])


def _surrounds_column(loop: Polygon, marks: Marks) -> bool:
    """A drop panel or a sunken bay, then, and no opening."""
    core = loop.buffer(-0.2)
    return any(core.contains(stroke.line) for stroke in marks.of("column"))


def within_walls(runs: Sequence[Run], columns: Sequence[Polygon]) -> Any:
    """The area that the outer walls enclose, closing no wider gaps than it must."""
    outlines = [grown(run.strip.axis, run.strip.width / 2) for run in runs]
    solid = shapely.union_all(outlines)
    posts = [column for column in columns if column.distance(solid) < 0.1]
    middles = np.array([run.strip.middle for run in runs])
    lengths = np.array([run.strip.length for run in runs])
    tried = []
    for gap in _GAPS_M:
        area = walled_in(shapely.union_all([solid, *posts]), gap)
        share = lengths[shapely.contains_xy(area.buffer(0.1), *middles.T)].sum() / lengths.sum()
        tried.append((area, share))
    most = max(share for _, share in tried)
    # A wide entrance leaves every wall beside some room, yet the hall behind it outside.
    wide = tried[3][0].area
    area = next(
        (a for a, share in tried if share >= most - 0.04 and a.area > 0.8 * wide), tried[-1][0]
    )
    return _without_bumps(area, solid, posts)


def _without_bumps(area: Any, walls: Any, columns: Sequence[Polygon]) -> Any:
    """Columns that stand proud of a wall do not bend the slab's edge."""
    if not columns:
        return area.simplify(0.02)
    proud = shapely.union_all(grown(np.array(columns), 0.01)).difference(grown(walls, 0.001))
    trimmed = opened(filled(area.difference(proud.intersection(area.boundary.buffer(0.45)))), 0.2)
    smooth = grown(grown(trimmed, 0.5), -0.5).intersection(area)
    return shapely.union_all(polygons_of(smooth)).simplify(0.02)


def round_columns(columns: Sequence[Polygon], walled: Any) -> Any:
    """The walled area with the bays of the columns that stand outside it."""
    outside = [column for column in columns if walled.is_empty or column.distance(walled) > 0.5]
    if not walled.is_empty:
        free = shapely.union_all(outside).buffer(_PORCH_M / 2).union(walled.buffer(_PORCH_M / 2))
        joined = shapely.union_all([p for p in polygons_of(free) if p.intersects(walled)])
        outside = [column for column in outside if column.intersects(joined)]
    if not outside:
        return walled
    centres = shapely.centroid(outside)
    anchors = (
        [] if walled.is_empty else shapely.get_point(shapely.shortest_line(walled, centres), 0)
    )
    inside = [column.centroid for column in columns if column not in outside]
    mesh = shapely.delaunay_triangles(shapely.multipoints([*centres, *anchors, *inside]), 0.05)
    free_points = shapely.multipoints(centres).buffer(0.06)
    longest = _LONGEST_BAY_M if walled.is_empty else _PORCH_M + 1
    bays = [
        triangle
        for triangle in shapely.get_parts(mesh)
        if triangle.intersects(free_points)
        and np.sort(np.hypot(*np.diff(triangle.exterior.coords, axis=0).T))[1] < longest
        and rectangle_of(triangle).length < 1.42 * longest
    ]
    margin = float(np.median([rectangle_of(column).length for column in outside])) / 2
    return filled(walled.union(grown(shapely.union_all(bays), margin))).simplify(0.02)


def balconies(marks: Marks, walled: Any, runs: Sequence[Run], upstairs: bool) -> list[Polygon]:
    """Areas against the outer wall that a railing closes, or that a name or a door claims."""
    if walled.is_empty:
        return []
    named = shapely.union_all(
        [shapely.Point(label.at) for label in marks.labels if BALCONY.search(fold(label.text))]
    )
    doors = shapely.union_all([door.outline for run in runs for door in run.doors])
    reach = walled.buffer(2 * _DEEPEST_BALCONY_M)
    found: list[Polygon] = []
    for roles in (("balcony",), ("balcony", "wall", "slab", UNKNOWN)):
        lines = [s.line for s in marks.of(*roles) if s.form != "fill" and not _is_door(s)]
        lines = [line for line in lines if reach.contains(line) and not walled.contains(line)]
        whole = shapely.union_all(enclosed_by([*lines, walled], 0.2))
        for part in polygons_of(opened(whole.difference(walled), 0.3)):
            shallow = walled.buffer(_DEEPEST_BALCONY_M).contains(part) and part.area > 1.5
            entered = upstairs and shallow and part.distance(doors) < 0.3
            claimed = len(roles) == 1 or part.intersects(named) or entered
            if claimed and part.distance(walled) < 0.05 and not any(map(part.intersects, found)):
                found.append(part)
    return found


def _is_door(stroke: Any) -> bool:
    return bool(stroke.form == "arc" and stroke.line.length < 2.4)


def rooms_within(area: Any, runs: Sequence[Run], columns: Sequence[Polygon]) -> list[Polygon]:
    walls = shapely.union_all([grown(run.strip.axis, run.strip.width / 2 + 0.02) for run in runs])
    built_in = [column for column in columns if column.distance(walls) < 0.1]
    free = polygons_of(opened(area.difference(shapely.union_all([walls, *built_in])), 0.1))
    return [grown(room, 0.02).simplify(0.01) for room in free if room.area > 0.3]


def name_in(room: Polygon, labels: Sequence[Label]) -> str:
    """The words written in a room, without its number, area and level."""
    inside = [label for label in labels if shapely.contains_xy(room, *label.at)]
    words = [
        label.text
        for label in sorted(inside, key=lambda label: (-round(label.at[1], 1), label.at[0]))
        if label.role not in ("grid", "door", "window", "opening", "column")
        and len(label.text) <= 40
        and _is_name(label.text)
    ]
    return " ".join(dict.fromkeys(words))[:80]


def _is_name(text: str) -> bool:
    return not _MEASURE.fullmatch(text) and not re.fullmatch(r"[A-Za-z]{1,2}[-\s]?\d+\w?", text)


def is_light_well(room: Polygon, runs: Sequence[Run], walled: Any) -> bool:
    """An unnamed space away from the outer walls, that windows look into from several sides."""
    if room.area < 1.5 or room.distance(filled(walled).boundary) < 0.7:
        return False
    edge = room.buffer(0.35)
    lit = [run for run in runs if any(edge.contains(window.axis) for window in run.windows)]
    windows = sum(edge.contains(window.axis) for run in lit for window in run.windows)
    doors = sum(edge.contains(door.axis) for run in runs for door in run.doors)
    return bool(len(lit) >= 2 and windows > doors)


def drawn_voids(marks: Marks, crosses: Sequence[tuple[Polygon, str]], rooms: Any) -> list[Polygon]:
    """Outlines on an opening layer, and crossed areas that are not furniture."""
    outlines = enclosed_by([s.line for s in marks.of("void")], 0.04)
    outlines += [loop for s in marks.of("opening") if s.closed and (loop := loop_of(s))]
    least = 0.65 if rooms else 0.15  # among walls, a thin outline is a window
    voids = [void for void in outlines if rectangle_of(void).width > least]
    for cross, role in crosses:
        if any(void.intersection(cross).area > 0.6 * cross.area for void in voids):
            continue
        room = next((room for room in rooms if room.contains(cross.centroid)), None)
        if room is not None and cross.area > 0.7 * room.area:
            voids.append(room)
        elif role in ("void", "opening", "slab", "lift") or (
            cross.area > 5 and rectangle_of(cross).width > 2.2
        ):
            voids.append(cross)
    return voids

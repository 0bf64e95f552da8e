"""Stair wells and lift shafts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from adapters.dxf.entities import Stroke
from adapters.dxf.marks import Marks
from adapters.dxf.regions import clusters, groups_of
from adapters.dxf.strips import Strip, facing, joined, rectangle_of, segments_of
from adapters.dxf.walls import Run
from adapters.dxf.words import LIFT, STAIR, UNKNOWN, fold
from schemas.geometry import polygons_of

_GOING_M = (0.2, 0.45)
_TREAD_M = (0.65, 6.0)
_LANDING_M = (0.8, 2.6)
_LIFT_M2 = (1.2, 12.0)
_LARGEST_STAIR_M2 = 40.0


def flights_of(marks: Marks) -> list[Strip]:
    """Each run of treads, as a band along the way up."""
    named = _flights(marks.of("stair"), 3)
    return named or _flights([s for s in marks.of(UNKNOWN, "wall") if s.form == "line"], 6)


def _flights(strokes: Sequence[Stroke], least_treads: int) -> list[Strip]:
    lines = [s for s in joined(segments_of(strokes, 0.3)) if _TREAD_M[0] < s.length < _TREAD_M[1]]
    steps = [
        (i, j)
        for _, i, j in facing(lines, *_GOING_M)
        if lines[j].length > 0.75 * lines[i].length
        and abs(lines[i].local(lines[j].middle)[0] - lines[i].length / 2) < 0.3
    ]
    flights = []
    for group in groups_of(len(lines), np.array(steps).reshape(-1, 2).T) if steps else ():
        tread = max((lines[i] for i in group), key=lambda line: line.length)
        offsets = sorted(tread.local(lines[i].middle)[1] for i in group)
        if 1 + int((np.diff(offsets) > _GOING_M[0]).sum()) >= least_treads:
            middle = tread.length / 2
            ends = (tread.at(middle, offsets[0]), tread.at(middle, offsets[-1]))
            flights.append(Strip(*ends, tread.length))
    return flights


def stair_wells(
    flights: Sequence[Strip], runs: Sequence[Run], rooms: Sequence[Polygon], marks: Marks
) -> list[Polygon]:
    """The opening that each stair needs: its flights and half landing, not the floor's landing."""
    walls = shapely.union_all([run.strip.outline for run in runs])
    doors = shapely.union_all([door.outline for run in runs for door in run.doors])
    wells = []
    for group in clusters([flight.outline for flight in flights], 1.3):
        parts = [flights[i] for i in group]
        if sum(part.length for part in parts) > 1.9:  # fewer treads are steps, not a storey
            wells.append(_well(parts, walls, doors, rooms))
    for label in marks.labels:
        if STAIR.search(fold(label.text)) and len(label.text.split()) <= 2:
            room = _room_at(rooms, label.at, (6.0, _LARGEST_STAIR_M2))
            if room is not None and not any(room.intersects(well) for well in wells):
                wells.append(room)
    return wells


def _well(flights: Sequence[Strip], walls: Any, doors: Any, rooms: Sequence[Polygon]) -> Polygon:
    lead = max(flights, key=lambda flight: round(flight.length, 2))
    corners = shapely.get_coordinates([flight.outline for flight in flights])
    if any(0.1 < lead.sine(flight) < 0.99 for flight in flights):  # it winds through a skew room
        hull = shapely.multipoints(corners).convex_hull
        room = _room_at(rooms, lead.middle, (0.0, math.inf)) or hull
        return max(polygons_of(hull.intersection(room)), key=shapely.area, default=hull)
    local = np.array([lead.local(corner) for corner in corners])
    (low, right), (high, left) = local.min(0).tolist(), local.max(0).tolist()
    station, offset = (low + high) / 2, (left + right) / 2

    def clear(start: tuple[float, float], end: tuple[float, float]) -> float:
        hit = shapely.linestrings([lead.at(*start), lead.at(*end)]).intersection(walls)
        return math.inf if hit.is_empty else float(hit.distance(shapely.Point(lead.at(*start))))

    left += gap if (gap := clear((station, left - 0.01), (station, left + 0.5))) < 1 else 0.0
    right -= gap if (gap := clear((station, right + 0.01), (station, right - 0.5))) < 1 else 0.0
    landings = []
    for end, sign in ((low, -1), (high, 1)):
        depth = clear((end, offset), (end + sign * _LANDING_M[1], offset))
        reach = end + sign * min(depth, _LANDING_M[1])
        zone = replace(lead.part(end, reach + sign * 0.01, offset), width=left - right).outline
        landings.append((zone.distance(doors) < 0.15, depth, sign))
    _, depth, sign = min(landings)
    turns_back = len(flights) > 1 and all(lead.sine(flight) < 0.1 for flight in flights)
    if turns_back and left - right > 1.5 * lead.width:
        depth = depth if depth < math.inf else lead.width
        low, high = (low - depth, high) if sign < 0 else (low, high + depth)
    return replace(lead.part(low, high, (left + right) / 2), width=left - right).outline


def crosses_of(marks: Marks) -> list[tuple[Polygon, str]]:
    """Areas marked with an X from corner to corner, and the role of its layer."""
    found = []
    for role in ("void", "opening", "lift", "slab", "wall", "stair", UNKNOWN):
        strokes = [s for s in marks.of(role) if s.form == "line" and len(s.points) < 8]
        lines = segments_of(strokes, 0.4)
        shapes = [line.axis for line in lines]
        for i, j in shapely.STRtree(shapes).query(shapes, "crosses").T if lines else ():
            a, b = lines[i], lines[j]
            even = math.dist(a.middle, b.middle) < 0.08 * a.length
            if i < j and even and abs(a.length - b.length) < 0.15 * a.length and a.sine(b) > 0.15:
                found.append((shapes[i].union(shapes[j]).convex_hull, role))
    return found


def lift_shafts(
    crosses: Sequence[tuple[Polygon, str]],
    runs: Sequence[Run],
    rooms: Sequence[Polygon],
    marks: Marks,
) -> list[Polygon]:
    """Small rooms that are named as lifts, hold a lift's symbol, or are crossed and have a door."""
    points = [label.at for label in marks.labels if LIFT.search(fold(label.text))]
    points += [tuple(stroke.points.mean(0)) for stroke in marks.of("lift")]
    doors = shapely.union_all([door.outline for run in runs for door in run.doors])
    for cross, _ in crosses:
        room = _room_at(rooms, cross.centroid.coords[0], _LIFT_M2)
        if room is not None and cross.area > 0.35 * room.area and room.distance(doors) < 0.1:
            points.append(cross.centroid.coords[0])
    shafts: list[Polygon] = []
    for point in points:
        room = _room_at(rooms, point, _LIFT_M2)
        if room is not None and room not in shafts and rectangle_of(room).width > 1.1:
            shafts.append(room)
    return shafts


def _room_at(rooms: Sequence[Polygon], point: Any, area: tuple[float, float]) -> Polygon | None:
    inside = (room for room in rooms if shapely.contains_xy(room, point[0], point[1]))
    return next((room for room in inside if area[0] <= room.area <= area[1]), None)

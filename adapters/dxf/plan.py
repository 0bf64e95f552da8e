"""One floor plan, understood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import shapely
from shapely import Polygon

from adapters.dxf import edges, stairs, walls
from adapters.dxf.annotation import beams_of, grid_of, slab_thickness
from adapters.dxf.columns import (
    column_of,
)
from adapters.dxf.marks import Marks
from adapters.dxf.strips import Strip
from adapters.dxf.uprights import LEAST_CONCRETE_M, clear_of, concrete_of, concrete_runs, masonry_of
from adapters.dxf.walls import Run
from adapters.dxf.words import BALCONY, OPEN_AIR, UNKNOWN, VOID, fold
from schemas.fabric import GridLine, Partition, Room, SetAside, Underlay
from schemas.geometry import Placement
from schemas.members import Beam, Column, Opening, Wall
from schemas.segment import without
from schemas.shapes import filled, grown, opened

DOOR_M = (0.0, 2.1)  # sill and head, which a plan does not show
WINDOW_M = (0.9, 2.1)
_MAX_UNDERLAY = 20_000

Kind = Literal["auto", "architectural", "structural"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """Members and fabric at level 0, with no height yet."""

    structural: bool  # it shows the slab overhead, and not the floor underfoot
    floor: Any  # with balconies, and with its voids filled
    covered: Any  # what needs a slab over it
    voids: tuple[Polygon, ...]
    edge_drawn: bool
    slab_handles: tuple[str, ...]
    thickness: float | None
    columns: tuple[Column, ...]
    walls: tuple[Wall, ...]
    beams: tuple[Beam, ...]
    partitions: tuple[Partition, ...]
    rooms: tuple[Room, ...]
    grid: tuple[GridLine, ...]
    underlay: Underlay
    set_aside: tuple[SetAside, ...]
    notes: tuple[str, ...]

    def moved(self, by: Placement) -> "Plan":
        return replace(
            self,
            floor=by.shape(self.floor),
            covered=by.shape(self.covered),
            voids=tuple(map(by.shape, self.voids)),
            columns=tuple(column.moved(by) for column in self.columns),
            walls=tuple(wall.moved(by) for wall in self.walls),
            beams=tuple(beam.moved(by) for beam in self.beams),
            partitions=tuple(partition.moved(by) for partition in self.partitions),
            rooms=tuple(room.moved(by) for room in self.rooms),
            grid=tuple(line.moved(by) for line in self.grid),
            underlay=self.underlay.moved(by),
        )


def understand(marks: Marks, kind: Kind, inches: bool, upstairs: bool) -> Plan:
    notes: list[str] = []
    flights = stairs.flights_of(marks)
    masonry = masonry_of(marks, flights, notes)
    marks = _with_openings_told(marks, masonry)
    blobs, concrete, set_aside = concrete_of(marks, masonry, notes)
    shapes = [blob.shape for blob in blobs]
    posts = shapely.union_all(shapes)
    masonry = clear_of(masonry, shapely.union_all([posts, *(s.outline for s in concrete)]))
    slab, beams = edges.drawn_slabs(marks), beams_of(marks, inches)
    openings = walls.opening_strips(marks, masonry + concrete, posts) if masonry else []
    runs = walls.meeting(walls.runs_of(masonry + concrete, openings, posts), doorways=True)
    structural = kind == "structural" or (kind == "auto" and _is_structural(runs, slab, beams))
    if structural and not openings:
        concrete += [strip for strip in masonry if strip.width >= LEAST_CONCRETE_M]
        if masonry:
            notes.append("walls are taken as concrete, since the plan is a structural one")
    cores = walls.meeting(concrete_runs(concrete), doorways=False)
    walled = edges.within_walls(runs, shapes) if runs and not structural else Polygon()
    spaces = edges.rooms_within(walled, runs, shapes)
    crosses = stairs.crosses_of(marks)
    rooms = _rooms(marks, spaces, runs, flights, crosses)
    wells = [room for room in spaces if _is_open(room, marks, runs, walled)]
    voids = edges.drawn_voids(marks, crosses, spaces) + wells
    voids += [room.plan for room in rooms if not room.shaft and VOID.search(fold(room.name))]
    edge_drawn = slab.area > 0.6 * walled.area
    if edge_drawn:
        covered = slab if walled.is_empty else edges.round_columns(shapes, walled)
        floor = slab.union(walled.intersection(grown(slab, 0.5)))
    else:
        supports = shapes + [s.outline for s in concrete] * structural
        framed = filled(shapely.union_all([grown(b.outline, 0.3) for b in beams] + supports))
        framed = opened(grown(framed, -0.3), 0.8) if beams else Polygon()
        covered = edges.round_columns(supports, walled.union(framed))
        outside = edges.balconies(marks, walled, runs, upstairs)
        rooms += [Room(name="Balcony", plan=part, elevation=0.0) for part in outside]
        floor = grown(shapely.union_all(grown(np.array([covered, slab, *outside]), 0.02)), -0.02)
        notes.append(
            f"no slab edge is drawn; it follows the outer {'walls' if runs else 'columns'}"
        )
    terraces = [room.plan for room in rooms if BALCONY.search(fold(room.name))]
    covered = _less(covered, wells + terraces)
    if wells:
        notes.append(f"{len(wells)} courtyards or light wells are left open")
        floor = _less(floor, wells)
    return Plan(
        structural=structural,
        floor=floor,
        covered=covered,
        voids=tuple(voids),
        edge_drawn=edge_drawn,
        slab_handles=tuple(dict.fromkeys(stroke.handle for stroke in marks.of("slab"))),
        thickness=slab_thickness(marks.labels) if structural or edge_drawn else None,
        columns=tuple(map(column_of, blobs)),
        walls=tuple(map(_wall, cores)),
        beams=tuple(beams),
        partitions=tuple(_partitions(runs, cores)) if openings or not structural else (),
        rooms=tuple(room for room in rooms if room.plan not in wells),
        grid=tuple(grid_of(marks)),
        underlay=_underlay(marks),
        set_aside=tuple(set_aside),
        notes=tuple(notes),
    )


def _with_openings_told(marks: Marks, masonry: Sequence[Strip]) -> Marks:
    """A layer named "opening" holds doors and windows if it follows the walls, and else voids."""
    strokes = marks.of("opening")
    if not strokes:
        return marks
    lines = shapely.union_all([strip.part(-2.5, strip.length + 2.5).outline for strip in masonry])
    in_walls = shapely.dwithin(shapely.centroid([stroke.line for stroke in strokes]), lines, 0.1)
    if in_walls.mean() > 0.4:
        return marks
    told = [replace(s, role="void") if s.role == "opening" else s for s in marks.strokes]
    return replace(marks, strokes=told)


def _less(area: Any, rooms: Sequence[Polygon]) -> Any:
    """Without these rooms, nor the walls that would be left standing alone round them."""
    return opened(area.difference(shapely.union_all(rooms)), 0.35) if rooms else area


def _is_structural(runs: Sequence[Run], slab: Any, beams: Sequence[Beam]) -> bool:
    """No doors or windows, and few walls but those round the edge and the cores."""
    if not runs:
        return True
    if slab.is_empty and len(beams) < 4:
        area = shapely.union_all([run.strip.axis for run in runs]).convex_hull.area
        return bool(edges.within_walls(runs, []).area < 0.15 * area)
    if any(run.windows for run in runs):
        return False
    area = slab if not slab.is_empty else shapely.union_all([b.outline for b in beams]).convex_hull
    inner = area.buffer(-0.8)
    return bool(sum(run.strip.axis.intersection(inner).length for run in runs) < 0.12 * area.area)


def _wall(run: Run) -> Wall:
    strip = run.strip
    thickness = round(strip.width * 200) / 200
    return Wall(
        id="",
        start=strip.start,
        end=strip.end,
        thickness=thickness,
        bottom=0.0,
        top=0.0,
        source_ids=strip.handles,
    )


def _partitions(runs: Sequence[Run], cores: Sequence[Run]) -> list[Partition]:
    found = []
    for run in runs:
        strip = run.strip
        concrete = [
            strip.span(core.strip)
            for core in cores
            if strip.sine(core.strip) < 0.05
            and abs(strip.local(core.strip.middle)[1]) < (strip.width + core.strip.width) / 4
        ]
        for low, high in without((0.0, strip.length), concrete, 0.3):
            openings = [
                Opening(max(start, low) - low, min(end, high) - low, *heights)
                for parts, heights in ((run.doors, DOOR_M), (run.windows, WINDOW_M))
                for start, end in map(strip.span, parts)
                if min(end, high) - max(start, low) > 0.2
            ]
            found.append(
                Partition(
                    start=strip.at(low),
                    end=strip.at(high),
                    thickness=min(strip.width, 0.25) if run.glazed else strip.width,
                    bottom=0.0,
                    top=0.0,
                    openings=tuple(sorted(openings, key=lambda opening: opening.start)),
                    source_ids=strip.handles,
                )
            )
    return found


def _rooms(
    marks: Marks,
    spaces: Sequence[Polygon],
    runs: Sequence[Run],
    flights: Sequence[Strip],
    crosses: Sequence[tuple[Polygon, str]],
) -> list[Room]:
    wells = stairs.stair_wells(flights, runs, spaces, marks)
    lifts = stairs.lift_shafts(crosses, runs, spaces, marks)
    rooms = [Room(name="Stair", plan=well, elevation=0.0, shaft="stair") for well in wells]
    rooms += [Room(name="Lift", plan=lift, elevation=0.0, shaft="lift") for lift in lifts]
    for space in spaces:
        if space not in lifts and space not in wells:
            landing = any(well.intersection(space).area > 0.4 * space.area for well in wells)
            if name := edges.name_in(space, marks.labels) or ("Stair landing" if landing else ""):
                rooms.append(Room(name=name, plan=space, elevation=0.0))
    return rooms


def _is_open(space: Polygon, marks: Marks, runs: Sequence[Run], walled: Any) -> bool:
    if name := fold(edges.name_in(space, marks.labels)):
        roofed = any(word in name for word in ("covered", "food", "winter"))
        return bool(OPEN_AIR.search(name)) and not roofed and space.area < 0.8 * walled.area
    return edges.is_light_well(space, runs, walled)


def _underlay(marks: Marks) -> Underlay:
    strokes = [s for s in marks.strokes if s.role not in ("ignore", "text", "grid")]
    strokes = sorted(strokes, key=lambda stroke: stroke.role == UNKNOWN)[:_MAX_UNDERLAY]
    lines = (tuple((x, y) for x, y in stroke.points.tolist()) for stroke in strokes)
    return Underlay(0.0, tuple(lines))

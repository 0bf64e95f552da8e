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
    SMALLEST_M,
    Blob,
    as_wall_strokes,
    blobs_of,
    column_of,
    columns_by_shape,
)
from adapters.dxf.marks import Marks, Stroke
from adapters.dxf.regions import clusters, loop_of
from adapters.dxf.strips import Strip, chains, handles_of, in_lines, rectangle_of
from adapters.dxf.walls import Run
from adapters.dxf.words import BALCONY, OPEN_AIR, UNKNOWN, VOID, fold
from schemas.fabric import GridLine, Partition, Room, SetAside, Underlay
from schemas.geometry import Placement
from schemas.members import Beam, Column, Opening, Wall
from schemas.segment import without
from schemas.shapes import filled, grown, opened

DOOR_M = (0.0, 2.1)  # sill and head, which a plan does not show
WINDOW_M = (0.9, 2.1)
_FURNITURE_M = 4.0  # an unnamed block smaller than this holds no walls
_LEAST_CONCRETE_M = 0.14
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
    masonry = _masonry(marks, flights, notes)
    marks = _with_openings_told(marks, masonry)
    blobs, concrete, set_aside = _uprights(marks, masonry, notes)
    shapes = [blob.shape for blob in blobs]
    posts = shapely.union_all(shapes)
    masonry = _clear_of(masonry, shapely.union_all([posts, *(s.outline for s in concrete)]))
    slab, beams = edges.drawn_slabs(marks), beams_of(marks, inches)
    openings = walls.opening_strips(marks, masonry + concrete, posts) if masonry else []
    runs = walls.meeting(walls.runs_of(masonry + concrete, openings, posts), doorways=True)
    structural = kind == "structural" or (kind == "auto" and _is_structural(runs, slab, beams))
    if structural and not openings:
        concrete += [strip for strip in masonry if strip.width >= _LEAST_CONCRETE_M]
        if masonry:
            notes.append("walls are taken as concrete, since the plan is a structural one")
    cores = walls.meeting(_concrete_runs(concrete), doorways=False)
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


def _masonry(marks: Marks, flights: Sequence[Strip], notes: list[str]) -> list[Strip]:
    treads = shapely.union_all([grown(flight.outline, 0.02) for flight in flights])

    def drawn(strokes: Sequence[Stroke]) -> list[Stroke]:
        swings = walls.swings_of(marks)
        return [
            stroke
            for stroke in strokes
            if not any(stroke is swing for swing in swings)
            and not treads.contains(stroke.line)
            and not (len(stroke.points) == 2 and walls.is_leaf(_chord(stroke), swings))
        ]

    named = walls.solid_strips(drawn(marks.of("wall")), singles=True)
    enough = sum(strip.length for strip in named) > 15
    if enough or (marks.of("slab", "beam") and not walls.swings_of(marks)):
        return named
    unnamed = [s for s in marks.of(UNKNOWN) if not 0 < s.block_size < _FURNITURE_M]
    found: list[Strip] = []
    for layer in sorted({stroke.layer for stroke in unnamed}):
        strips = _networks(drawn([s for s in unnamed if s.layer == layer]), marks)
        if sum(s.length for s in strips) > max(15, 0.15 * sum(s.length for s in found)):
            notes.append(f'walls were found by their shape on layer "{layer}"')
            found += strips
    return named + found


def _chord(stroke: Stroke) -> Strip:
    (x, y), (u, v) = stroke.points[[0, -1]].tolist()
    return Strip((x, y), (u, v))


def _networks(strokes: Sequence[Stroke], marks: Marks) -> list[Strip]:
    """Bands that hang together over the length of a room or more, as furniture does not."""
    loose = [stroke for stroke in strokes if not _is_furniture(stroke)]
    strips = [s for s in walls.solid_strips(loose, singles=False, most=0.45) if s.width > 0.07]
    hinges = shapely.multipoints([s.centre for s in walls.swings_of(marks)] or np.empty((0, 2)))
    if sum(strip.length for strip in strips) < 15 and not hinges.is_empty:
        single = walls.solid_strips(loose, singles=True)
        axes = shapely.union_all([strip.axis for strip in single])
        hung = shapely.dwithin(shapely.get_parts(hinges), axes, 0.15)
        strips = single if hung.mean() > 0.7 else strips
    shapes = [strip.outline for strip in strips]
    large = [
        strips[i]
        for group in clusters(shapes, 1.3)
        if rectangle_of(shapely.union_all([shapes[i] for i in group])).length > _FURNITURE_M
        for i in group
    ]
    # A pier or a corner between wide windows hangs on nothing, but is in line with a wall.
    piers = [
        i
        for group in clusters(shapes, 0.3)
        if any(_in_line(strips[i], wall) for i in group for wall in large)
        for i in group
    ]
    return list(dict.fromkeys([*large, *(strips[i] for i in piers)]))


def _in_line(strip: Strip, wall: Strip) -> bool:
    alike = abs(strip.width - wall.width) < 0.02 and strip.sine(wall) < 0.02
    return alike and abs(wall.local(strip.middle)[1]) < 0.02


def _is_furniture(stroke: Stroke) -> bool:
    """A small, full outline that is too broad for a wall; a corner of wall is not full."""
    if not stroke.closed or (loop := loop_of(stroke)) is None:
        return False
    box = rectangle_of(loop)
    full = loop.area > 0.9 * loop.convex_hull.area
    return bool(full and box.width > 0.45 and box.length < 2.6)


def _uprights(
    marks: Marks, masonry: Sequence[Strip], notes: list[str]
) -> tuple[list[Blob], list[Strip], list[SetAside]]:
    """Columns, and bands of concrete wall."""
    drawn = blobs_of(marks.of("column"))
    strokes = marks.of("concrete_wall") + [
        s for b in drawn if b.is_wall for s in as_wall_strokes(b)
    ]
    concrete = walls.solid_strips(strokes, singles=False, most=0.8)
    if not concrete:
        concrete = walls.solid_strips(strokes, singles=True)
    concrete = [strip for strip in concrete if strip.width >= _LEAST_CONCRETE_M]
    cores = shapely.union_all([strip.outline for strip in concrete])
    stubs = [blob for blob in blobs_of(marks.of("concrete_wall")) if not blob.is_wall]
    stubs = [blob for blob in stubs if blob.shape.intersection(cores).area < 0.5 * blob.shape.area]
    blobs = [blob for blob in drawn if not blob.is_wall] + stubs
    if len(blobs) < 3 and (guessed := columns_by_shape(marks, masonry)):
        layers = ", ".join(sorted({f'"{blob.layer}"' for blob in guessed}))
        notes.append(f"{len(guessed)} columns were found by their shape on layer {layers}")
        taken = shapely.union_all([blob.shape for blob in blobs])
        for blob in guessed:
            if not blob.shape.intersects(taken):
                blobs.append(blob)
                taken = taken.union(blob.shape)
    thin = [blob for blob in blobs if rectangle_of(blob.shape).width < SMALLEST_M]
    set_aside = [SetAside(b.handles[0], "too thin for a concrete column") for b in thin]
    columns = [
        blob
        for blob in blobs
        if blob not in thin and blob.shape.intersection(cores).area < 0.8 * blob.shape.area
    ]
    return columns, concrete, set_aside


def _clear_of(strips: Sequence[Strip], concrete: Any) -> list[Strip]:
    near = concrete.buffer(0.03)
    return [s for s in strips if s.axis.difference(near).length > min(0.1, s.length / 2)]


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


def _concrete_runs(strips: Sequence[Strip]) -> list[Run]:
    """Concrete is never guessed across a gap wider than a wall that joins it."""
    runs = []
    for line in in_lines(strips, 0.03):
        for width in sorted({round(strip.width, 2) for strip in line}):
            alike = [strip for strip in line if round(strip.width, 2) == width]
            for span, members in chains(alike, 0.45):
                whole = replace(alike[0].part(*span), handles=handles_of(members))
                runs.append(Run(whole))
    runs.sort(key=lambda run: -round(run.strip.length, 3))
    kept: list[Run] = []
    for run in runs:
        rest = run.strip.axis.difference(shapely.union_all([k.strip.outline for k in kept]))
        if rest.length > max(0.25, 0.3 * run.strip.length):
            kept.append(run)
    return kept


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

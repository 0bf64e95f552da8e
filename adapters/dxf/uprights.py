"""The masonry, concrete walls and columns that a plan's strokes show."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from adapters.dxf import walls
from adapters.dxf.columns import (
    SMALLEST_M,
    Blob,
    as_wall_strokes,
    blobs_of,
    columns_by_shape,
)
from adapters.dxf.entities import Stroke
from adapters.dxf.marks import Marks
from adapters.dxf.regions import clusters, loop_of
from adapters.dxf.strips import Strip, chains, handles_of, in_lines, rectangle_of
from adapters.dxf.walls import Run
from adapters.dxf.words import UNKNOWN
from schemas.fabric import SetAside
from schemas.shapes import grown

_FURNITURE_M = 4.0  # an unnamed block smaller than this holds no walls
LEAST_CONCRETE_M = 0.14


def masonry_of(marks: Marks, flights: Sequence[Strip], notes: list[str]) -> list[Strip]:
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


def concrete_of(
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
    concrete = [strip for strip in concrete if strip.width >= LEAST_CONCRETE_M]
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


def clear_of(strips: Sequence[Strip], concrete: Any) -> list[Strip]:
    near = concrete.buffer(0.03)
    return [s for s in strips if s.axis.difference(near).length > min(0.1, s.length / 2)]


def concrete_runs(strips: Sequence[Strip]) -> list[Run]:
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

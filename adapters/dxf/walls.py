"""Walls with their doors and windows, from pairs of lines, outlines or single lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from adapters.dxf.entities import Stroke
from adapters.dxf.marks import Marks
from adapters.dxf.strips import (
    PARALLEL,
    Strip,
    chains,
    fused,
    handles_of,
    in_lines,
    joined,
    paired,
    segments_of,
)
from adapters.dxf.units import is_swing
from adapters.dxf.words import UNKNOWN
from schemas.segment import Interval, without

THINNEST_M, THICKEST_M = 0.045, 0.62
SINGLE_LINE_M = 0.2  # thickness of a wall that is drawn as one line
_SWING_M = (0.5, 1.5)
_WIDEST_WINDOW_M = 9.0
_JUNCTION_M = 0.55  # a gap this short is where another wall joins
_DOORWAY_M = 1.35  # a bare gap up to this is a doorway
_WIDE_OPENING_M = 3.2  # and up to this, between two loose ends


@dataclass(frozen=True, slots=True)
class Run:
    """One straight wall from end to end."""

    strip: Strip
    doors: tuple[Strip, ...] = ()
    windows: tuple[Strip, ...] = ()
    glazed: bool = False  # no solid part at all


def solid_strips(strokes: Sequence[Stroke], singles: bool, most: float = THICKEST_M) -> list[Strip]:
    """Bands of wall. With `singles`, a line with no partner is a wall's axis."""
    segments = segments_of(strokes)
    wide = [segment for segment in segments if segment.width >= 2 * THINNEST_M]
    lines = joined(replace(s, width=0.0) for s in segments if s.width < 2 * THINNEST_M)
    strips, left = paired(lines, THINNEST_M, most)
    if singles and _length(strips) * 2 + _length(wide) < 0.4 * _length(lines):
        axes = [replace(line, width=SINGLE_LINE_M) for line in lines if line.length > 0.25]
        return fused(axes + wide, 2 * SINGLE_LINE_M, 0.0)
    strips = [strip for strip in strips if strip.length > 0.5 * strip.width or strip.curved]
    strips = _without_hatching(strips)
    long_left = [line for line in left if line.length > THICKEST_M]
    found = fused(strips + long_left, most, 0.26)
    bands = [strip for strip in found if strip.width] + wide
    if singles:
        near = shapely.union_all([strip.outline for strip in bands]).buffer(0.3)
        lone = [line for line in found if not line.width and line.length > 1.5]
        bands += [replace(s, width=0.1) for s in lone if not near.contains(shapely.Point(s.middle))]
    return bands


def _without_hatching(strips: list[Strip]) -> list[Strip]:
    """Exploded hatching pairs up into short bands that slant across a real one."""
    long = [strip for strip in strips if strip.length > 1.5 * THICKEST_M]
    tree = shapely.STRtree([strip.outline for strip in long])
    return [
        strip
        for strip in strips
        if strip.length > 1.5 * THICKEST_M
        or not any(
            0.2 < long[i].sine(strip) < 0.95
            for i in tree.query(shapely.Point(strip.middle), "within")
        )
    ]


def _length(strips: Sequence[Strip]) -> float:
    return sum(strip.length for strip in strips)


def swings_of(marks: Marks) -> list[Stroke]:
    return [
        stroke
        for stroke in marks.of("door", "opening", "window", "wall", UNKNOWN)
        if is_swing(stroke)
        and stroke.centre is not None
        and _SWING_M[0] < math.dist(stroke.centre, stroke.points[0]) < _SWING_M[1]
    ]


def is_leaf(segment: Strip, swings: Sequence[Stroke]) -> bool:
    """Whether a line runs from a door's hinge to an end of its swing."""
    for swing in swings:
        assert swing.centre is not None
        for hinge, tip in ((segment.start, segment.end), (segment.end, segment.start)):
            if math.dist(hinge, swing.centre) < 0.12:
                reach = min(math.dist(tip, swing.points[0]), math.dist(tip, swing.points[-1]))
                if reach < 0.12:
                    return True
    return False


def opening_strips(marks: Marks, solids: Sequence[Strip], columns: Any) -> list[Strip]:
    swings = swings_of(marks)
    doors = _swing_doors(swings, solids, columns)
    swept = shapely.union_all([_sector(swing).buffer(0.08) for swing in swings])
    shapely.prepare(swept)
    found = []
    for kind, roles in (("window", ("window", "opening")), ("door", ("door",))):
        lines = joined(segments_of([s for s in marks.of(*roles) if s.form == "line"], 0.3))
        lines = [line for line in lines if not shapely.contains_xy(swept, *line.middle)]
        panes = [replace(strip, kind=kind) for strip in fused(lines, THICKEST_M, THICKEST_M)]
        found += [pane for pane in panes if pane.length > max(0.35, pane.width)]
    return doors + found + _panes_by_shape(marks, solids)


def _sector(swing: Stroke) -> Any:
    assert swing.centre is not None
    return shapely.multipoints(np.vstack([swing.points, swing.centre])).convex_hull


def _swing_doors(swings: Sequence[Stroke], solids: Sequence[Strip], columns: Any) -> list[Strip]:
    """Of a swing's two radii, the one that closes a gap, or else lies in a wall."""
    if not solids:
        return []
    walls = shapely.union_all([columns, *(strip.outline for strip in solids)])
    axes = shapely.multilinestrings([strip.axis for strip in solids])
    doors = []
    for swing in swings:
        assert swing.centre is not None
        hinge = (float(swing.centre[0]), float(swing.centre[1]))
        tips = [s.points[end] for s in swings if s is not swing for end in (0, -1)]
        options = []
        for x, y in swing.points[[0, -1]].tolist():
            door = Strip(hinge, (x, y), kind="door")
            beyond = shapely.Point(door.at(door.length + 0.1))
            meets_twin = (
                any(math.dist(tip, (x, y)) < 0.08 for tip in tips)
                and walls.distance(shapely.Point(door.at(-0.1))) < 0.1
            )
            jamb = 0.0 if meets_twin else walls.distance(beyond)
            clear = walls.distance(shapely.Point(door.middle))
            off_axis = axes.distance(shapely.Point(door.middle))
            closes_gap = jamb < 0.2 and clear > 0.25
            options.append((not closes_gap, jamb if closes_gap else off_axis + jamb, door))
        in_wall, misfit, door = min(options, key=lambda option: option[:2])
        if misfit < 0.3 and walls.distance(shapely.Point(hinge)) < (0.2 if in_wall else 0.4):
            doors.append(door)
    return doors


def _panes_by_shape(marks: Marks, solids: Sequence[Strip]) -> list[Strip]:
    """Windows on no layer of their own: short lines along the middle of a wall's line."""
    if marks.of("window", "opening") or not solids:
        return []
    lines = [max(line, key=lambda strip: strip.width) for line in in_lines(solids, 0.03)]
    lines = [line for line in lines if line.width > 0.11]
    strokes = [stroke for stroke in marks.of(UNKNOWN, "wall") if stroke.form == "line"]
    segments = [
        segment for segment in segments_of(strokes, 0.45) if segment.length < _WIDEST_WINDOW_M
    ]
    if not segments or sum(s.width == SINGLE_LINE_M for s in solids) == len(solids):
        segments = [s for s in segments_of(marks.of(UNKNOWN), 0.45) if s.length < _WIDEST_WINDOW_M]
    middles = np.array([segment.middle for segment in segments]).reshape(-1, 2)
    built = [strip for strip in solids if strip.width > 2 * THINNEST_M]  # thinner is the glass
    faces = shapely.STRtree(
        [s.part(0, s.length, side * s.width / 2).axis for s in built for side in (1, -1)]
    )
    is_face = np.zeros(len(segments), dtype=bool)  # of a thinner wall on the same line
    is_face[faces.query(shapely.points(middles), "dwithin", 0.004)[0]] = True
    panes = []
    for line in lines:
        offsets = (middles - line.start) @ np.array([-line.along[1], line.along[0]])
        for i in np.flatnonzero((np.abs(offsets) < line.width / 4) & ~is_face):
            if line.sine(segments[i]) < PARALLEL and not segments[i].width:
                panes.append(replace(segments[i], kind="window"))
    panes = fused(panes, THICKEST_M, THICKEST_M)
    return panes if _length(panes) < 0.45 * _length(solids) else []


def runs_of(solids: Sequence[Strip], openings: Sequence[Strip], columns: Any) -> list[Run]:
    """Pieces in line joined across junctions, columns and doorways."""
    tree = shapely.STRtree([strip.outline for strip in solids])

    def is_loose(line: Strip, station: float) -> bool:
        near = tree.query(shapely.Point(line.at(station)), "dwithin", 0.3)
        return not any(solids[i].sine(line) > 0.3 and solids[i].length > 0.4 for i in near)

    runs = []
    for line in in_lines([*solids, *openings], 0.035, by_width=True):
        lead = line[0]
        pieces: list[Strip] = []
        last = -math.inf
        for (low, high), members in chains(line, _JUNCTION_M):
            if pieces:
                gap = lead.part(last, low)
                bare = gap.axis.difference(columns).length if gap.length < 4 else gap.length
                loose = is_loose(lead, last) + is_loose(lead, low) if bare < 4 else 0
                if bare > _JUNCTION_M and bare <= (0.0, _DOORWAY_M, _WIDE_OPENING_M)[loose]:
                    pieces.append(replace(gap, kind="door"))
                elif bare > _JUNCTION_M:
                    runs.append(_run(lead, pieces))
                    pieces = []
            pieces += members
            last = high
        runs.append(_run(lead, pieces))
    runs = [run for run in runs if run.strip.length > max(0.25, 1.3 * run.strip.width)]
    return _without_strays(runs, columns)


def _run(lead: Strip, pieces: Sequence[Strip]) -> Run:
    spans = [lead.span(piece) for piece in pieces]
    solid = [piece for piece in pieces if piece.kind == "solid"]
    body = solid or pieces
    weights = [piece.length for piece in body]
    offset = float(np.average([lead.local(piece.middle)[1] for piece in body], weights=weights))
    width = float(np.average([piece.width for piece in body], weights=weights))
    strip = lead.part(min(low for low, _ in spans), max(high for _, high in spans), offset)
    strip = replace(strip, width=round(width if solid else max(width, 0.1), 3), kind="solid")
    doors = _merged(strip, [piece for piece in pieces if piece.kind == "door"])
    windows = [
        free
        for span in _merged(strip, [piece for piece in pieces if piece.kind == "window"])
        for free in without(span, doors, 0.3)
    ]
    return Run(
        replace(strip, handles=handles_of(solid)),
        tuple(strip.part(*span) for span in doors),
        tuple(strip.part(*span) for span in windows),
        glazed=not solid,
    )


def _merged(strip: Strip, pieces: Sequence[Strip]) -> list[Interval]:
    whole = (0.0, strip.length)
    return without(whole, without(whole, [strip.span(piece) for piece in pieces], 0.08))


def _without_strays(runs: Sequence[Run], columns: Any) -> list[Run]:
    """A door or window that is not held at both ends, or lies along a wall, is a symbol."""
    outlines = [run.strip.outline for run in runs]
    tree = shapely.STRtree(outlines)
    kept = []
    for index, run in enumerate(runs):
        if run.glazed:
            # Glass may meet glass at a corner, but a door hangs on something solid.
            held = [
                shapely.dwithin(columns, end, 0.4)
                or any(
                    i != index and bool(not runs[i].glazed or runs[i].windows)
                    for i in tree.query(end, "dwithin", 0.4)
                )
                for end in shapely.points([run.strip.start, run.strip.end])
            ]
            beside = tree.query(shapely.Point(run.strip.middle), "dwithin", 0.25)
            if not all(held) or any(
                i != index and not runs[i].glazed and runs[i].strip.sine(run.strip) < 0.1
                for i in beside
            ):
                continue
        kept.append(run)
    return kept


def meeting(runs: Sequence[Run], doorways: bool) -> list[Run]:
    """Each end taken to the axis of the wall that it meets, across a doorway if need be."""
    tree = shapely.STRtree([run.strip.axis for run in runs])
    met = []
    for run in runs:
        strip, doors = run.strip, list(run.doors)
        ends = []
        for station, sign in ((0.0, -1), (strip.length, 1)):
            near = tree.query(shapely.Point(strip.at(station)), "dwithin", _DOORWAY_M + 0.3)
            hits = [
                (hit, other.width / 2 / strip.sine(other))
                for other in (runs[i].strip for i in sorted(near))
                if (hit := _crossing(strip, other)) is not None
                and -other.width / 2 - 0.05 <= sign * (hit - station)
            ]
            hit, half = min(hits, key=lambda h: abs(h[0] - station), default=(math.inf, 0.0))
            gap = abs(hit - station) - half
            if gap < 0.3:
                station = hit
            elif doorways and gap < _DOORWAY_M and strip.length > 0.6:
                doors.append(strip.part(*sorted((station, hit - sign * half))))
                station = hit
            ends.append(station)
        if ends[1] - ends[0] > 0.2:
            met.append(replace(run, strip=strip.part(*ends), doors=tuple(doors)))
    return met


def _crossing(strip: Strip, other: Strip) -> float | None:
    if strip.sine(other) < 0.06:
        return None
    (a, left), (b, right) = strip.local(other.start), strip.local(other.end)
    share = left / (left - right)
    slack = (strip.width / 2 + 0.3) / other.length
    return a + share * (b - a) if -slack <= share <= 1 + slack else None

"""Walls, a storey at a time: elevation, sections and boundary zones."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from adapters.drawings.kit.details import Detail, arrange, fitted, singly
from adapters.drawings.kit.items import Box
from adapters.drawings.kit.references import sheet_of
from adapters.drawings.kit.style import SMALL, Layer
from adapters.drawings.kit.symbols import caption, section_mark
from adapters.drawings.kit.tables import table
from adapters.drawings.kit.view import View
from adapters.drawings.parts.cuts import (
    Cut,
    draw_concrete,
    draw_grid,
    draw_levels,
    openings_of,
    reading_order,
)
from adapters.drawings.parts.job import Job, alike, natural, number_off, tally
from adapters.drawings.parts.sketches import cut_list_under, cut_list_views
from adapters.drawings.parts.steel import (
    Projected,
    draw_seen,
    label_seen,
    on_cut,
    turned,
)
from adapters.drawings.sheets.wall_bars import Row, draw_rows, rows_of
from schemas.bars import Bar
from schemas.geometry import Placement
from schemas.members import Column, Wall

_MARGIN_M = 0.3
_SLICE_M, _UNTIED_M = 0.23, 0.35  # a plan section shows the ties within the first
_TIES = "Ties shown only in A-A run the full height."
_CROWDED_MM2 = 420.0  # with less paper than this for each row at 1:50, it is drawn at 1:25
_ROUND_OPENINGS = 1.25  # bars gather round openings, so such a wall needs more
_WHOLE_M, _END_M = 3.6, 1.5  # a longer wall's plan section shows only its ends


def wall_groups(job: Job) -> list[list[Wall]]:
    walls = sorted(job.every(Wall), key=lambda wall: (natural(job.mark(wall)), wall.bottom))
    return alike((wall for wall in walls if job.bars(wall)), partial(_signature, job))


def wall_index(job: Job, groups: Sequence[Sequence[Wall]]) -> list[Detail]:
    """Which sheet each storey of each mark is on."""
    rows = [
        (job.mark(g[0]), job.storey_names(w.storey for w in g), sheet_of(_title(job, g)))
        for g in groups
    ]
    views = table("INDEX OF WALLS", ("Mark", "Standing on", "Sheet"), rows, (90, job.room[1] / 2))
    return singly("Index of walls", views, job.room)


def _title(job: Job, walls: Sequence[Wall]) -> str:
    return f"Wall {job.mark(walls[0])} ({job.storey_names(wall.storey for wall in walls)})"


def wall_details(job: Job, groups: Sequence[Sequence[Wall]]) -> list[Detail]:
    details = []
    for group in groups:
        wall = group[0]
        name = f"{job.mark(wall)}, {job.storey_names(w.storey for w in group)}".upper()
        start, end = _cut(wall).span(job.outlines[wall.id])
        reach = _end_zone(job, wall, start, end)
        parts = [(start, start + reach), (end - reach, end)]
        parts = parts if end - start > max(_WHOLE_M, 2 * reach + 0.6) else [(start, end)]
        projected = [(bar, _cut(wall).local(bar.paths)) for bar in job.bars(wall)]
        shown = [pair for pair in projected if not _is_left_to_the_section(wall, parts, pair)]
        rows, note = rows_of(shown), _TIES if len(shown) < len(projected) else ""
        paper = wall.length * (wall.top - wall.bottom) * (1000 / 50) ** 2
        scale = (
            25
            if paper < _CROWDED_MM2 * len(rows) * (_ROUND_OPENINGS if wall.openings else 1)
            else 50
        )
        views = [fitted(partial(_elevation, job, group, rows, note), scale, job.room)]
        if _needs_section(wall):
            views.append(fitted(partial(_upright_section, job, wall, name), 25, job.room))
        views += [
            fitted(partial(_plan_section, job, wall, name, part), 25, job.room) for part in parts
        ]
        views += cut_list_views(job, job.bars(wall), f"WALL {job.mark(wall)}", len(group))
        details += arrange(_title(job, group), views, job.room)
    return details


def _is_left_to_the_section(
    wall: Wall, parts: Sequence[tuple[float, float]], pair: Projected
) -> bool:
    """Ties that run the whole height would only crowd the ends of the elevation."""
    bar, paths = pair
    low, high = paths.min((0, 1)).tolist(), paths.max((0, 1)).tolist()
    whole = low[1] < wall.bottom + _UNTIED_M and high[1] > wall.top - _UNTIED_M
    inside = any(start - _MARGIN_M <= low[0] and high[0] <= end + _MARGIN_M for start, end in parts)
    return bar.type == "tie" and whole and inside and abs(bar.step[2]) < 2 * _SLICE_M


def _end_zone(job: Job, wall: Wall, start: float, end: float) -> float:
    """How much of each end a plan section must show to take in the hoops there."""
    hoops = [
        _cut(wall).local(np.array(bar.path))[:, 0] for bar in job.bars(wall) if bar.role == "tie"
    ]
    at_ends = [s for s in hoops if s.min() - start < _END_M or end - s.max() < _END_M]
    return max([_END_M, *(float(min(s.max() - start, end - s.min())) + 0.5 for s in at_ends)])


def _signature(job: Job, wall: Wall) -> object:
    holes = [(b[0], b[2], b[1] - wall.bottom, b[3] - wall.bottom) for b in _holes(wall)]
    sizes = np.round([wall.length, wall.top - wall.bottom, *np.ravel(holes)], 2).tolist()
    soil = wall.soil_side * (1 if reading_order(wall.start, wall.end) else -1)
    return (job.mark(wall), wall.size, soil, tally(job.bars(wall)), job.verdict(wall), *sizes)


def _cut(wall: Wall) -> Cut:
    forwards = reading_order(wall.start, wall.end)
    return Cut((wall.start, wall.end) if forwards else (wall.end, wall.start))


def _holes(wall: Wall) -> list[Box]:
    cut = _cut(wall)
    return sorted(hole.bounds for hole in openings_of(wall, cut, cut.trace(0.0, wall.length)))


def _needs_section(wall: Wall) -> bool:
    """A plain wall is told by its elevation and plan section."""
    return bool(wall.soil_side or wall.openings)


def _cover(wall: Wall, cut: Cut, bars: Sequence[Bar]) -> str:
    """As placed, since a face against soil has more."""
    mesh = [bar for bar in bars if bar.role in ("vertical", "horizontal")] or bars
    depths = [
        (float(np.median(cut.local(np.array(b.path))[:, 2])), b.diameter_mm / 2e3) for b in mesh
    ]
    if all(bar.role != "horizontal" for bar in mesh):  # a short pier has hoops instead
        hoops = [(b, cut.local(np.array(b.path))[:, 2]) for b in bars if b.type == "tie"]
        depths += [(float(d), b.diameter_mm / 2e3) for b, z in hoops for d in (z.min(), z.max())]
    near, far = (
        5 * round((wall.thickness / 2 - max(side * depth + half for depth, half in depths)) * 200)
        for side in (-1, 1)
    )
    return f"Cover {near}." if near == far else f"Cover {near} near, {far} far."


def _dowel_note(wall: Wall, bars: Sequence[Bar]) -> str:
    """They are fixed a storey before the rest, and the elevation does not measure them."""
    depths = {
        f"({bar.mark}) {10 * round((wall.bottom - min(p[2] for p in bar.path)) * 100)}": None
        for bar in bars
        if bar.role == "dowel"
    }
    return f"Set dowels in the pour below, this deep: {', '.join(depths)}." if depths else ""


def _cut_level(wall: Wall) -> float:
    """Above the laps, but clear of the lintels."""
    heads = [opening.head - 0.6 for opening in wall.openings if opening.head > 1.5]
    return wall.bottom + min([0.55 * (wall.top - wall.bottom), *heads])


def _cut_station(job: Job, wall: Wall) -> float:
    """Through the first opening, to show its lintel, or else clear of the columns and walls."""
    if (holes := _holes(wall)) and not wall.soil_side:
        return (holes[0][0] + holes[0][2]) / 2
    cut, level = _cut(wall), _cut_level(wall)
    return min(
        (share * wall.length for share in (0.45, 0.38, 0.58, 0.3, 0.7)),
        key=lambda s: len(job.near(shapely.Point(cut.point(s)).buffer(0.6), level, level + 0.01)),
    )


def _window(job: Job, wall: Wall, start: float, end: float) -> Box:
    levels = [point[2] for bar in job.bars(wall) for point in bar.path]
    low, high = min(wall.bottom - _MARGIN_M, min(levels)), max(wall.top, *levels) + 0.1
    return (start - _MARGIN_M, low, end + _MARGIN_M, high)


def _elevation(job: Job, walls: Sequence[Wall], rows: Sequence[Row], note: str, scale: int) -> View:
    view, wall, cut = View(scale), walls[0], _cut(walls[0])
    start, end = cut.span(job.outlines[wall.id])
    window = _window(job, wall, start, end)
    draw_concrete(job, view, cut, window, [wall])
    view.line(Layer.HIDDEN, [(start, wall.top), (end, wall.top)])
    holes, bars = _holes(wall), job.bars(wall)
    stops = [start, end, *(side for hole in holes for side in (hole[0], hole[2]))]
    view.chain([(s, window[3]) for s in stops], (0, window[3] + view.mm(8)), (1, 0))
    stops += draw_grid(job, view, cut, window, window[3] + view.mm(13))
    reach = wall.top + round(window[3] - 0.1 - wall.top, 2)
    levels = [
        wall.bottom,
        wall.top,
        reach,
        *(side for hole in holes for side in (hole[1], hole[3])),
    ]
    view.chain([(window[2], z) for z in levels], (window[2] + view.mm(12), 0), (0, 1))
    draw_levels(view, window[0] - view.mm(2), (wall.bottom, wall.top), side=-1)
    level, station = _cut_level(wall), _cut_station(job, wall)
    section_mark(view, (window[2], level), (window[0], level), "A")
    if _needs_section(wall):
        section_mark(view, (station, window[1]), (station, window[3]), "B")
    floors = [((start, z), (end, z)) for z in (wall.bottom, wall.top)]
    draw_rows(view, rows, [*floors, *(((s, wall.bottom), (s, wall.top)) for s in stops)])
    cut_list_under(job, view, bars)
    where = job.places((one.storey, job.grid.place(job.centre(one))) for one in walls)
    notes = [number_off(len(walls)), where, _cover(wall, cut, bars), job.grade(*walls), note]
    notes.append(_dowel_note(wall, bars))
    if len({round(one.bottom, 2) for one in walls}) > 1:
        notes.append(f"Levels are for {job.storey_names([wall.storey])}.")
    if wall.soil_side:
        behind = (wall.soil_side > 0) == reading_order(wall.start, wall.end)
        notes.append(f"Soil on the {'far' if behind else 'near'} face.")
    kind = "LIFT PIT WALL" if wall.pit else "WALL"
    storeys = job.storey_names(one.storey for one in walls).upper()
    title = f"{kind} {job.mark(wall)} ({wall.size}): {storeys}"
    return caption(view, title, [" ".join(filter(None, notes))], job.alarm(walls))


def _plan_section(job: Job, wall: Wall, name: str, part: tuple[float, float], scale: int) -> View:
    view, cut, level = View(scale), _cut(wall), _cut_level(wall)
    angle = math.atan2(*cut.heading(0.0)[::-1])
    into = Placement(angle, (*cut.axis[0], 0.0)).inverse()
    whole, half = cut.span(job.outlines[wall.id]), wall.thickness / 2
    before, after = (_MARGIN_M * math.isclose(a, b) for a, b in zip(part, whole, strict=True))
    view.window = window = (part[0] - before, -half - _MARGIN_M, part[1] + after, half + _MARGIN_M)
    near = job.near(job.outlines[wall.id].buffer(_MARGIN_M), level, level + 0.01)
    others = [
        into.shape(job.outlines[m.id])
        for m in near
        if isinstance(m, Wall | Column) and m is not wall
    ]
    own = into.shape(job.outlines[wall.id])
    for x0, sill, x1, head in _holes(wall):
        if sill < level < head:
            own = own.difference(shapely.box(x0, -1 - half, x1, half + 1))
    view.fill(Layer.SHADE, shapely.union_all(others).difference(own))
    view.outline(Layer.CONCRETE, shapely.union_all([own, *others], grid_size=0.001))
    view.keep_clear(own.buffer(view.mm(1.5), join_style="mitre"))
    seen = on_cut(turned(cut.axis[0], angle, level), job.bars(wall), window, _SLICE_M)
    draw_seen(view, seen)
    cut_end = before and not after  # there the figure is clear of the labels of the ties
    s, at = (part[1], window[2] + view.mm(6)) if cut_end else (part[0], window[0] - view.mm(3))
    view.dimension((s, -half), (s, half), (at, 0), (0, 1))
    label_seen(view, seen, (sum(part) / 2, 0.0))
    view.window = None
    end = "" if before and after else ", LEFT END" if before else ", RIGHT END"
    return caption(view, f"{name}: A-A{end}", height=SMALL)


def _upright_section(job: Job, wall: Wall, name: str, scale: int) -> View:
    view, station, half = View(scale), _cut_station(job, wall), wall.thickness / 2
    along = _cut(wall)
    x, y = along.heading(station)
    cut = Cut.through(along.point(station), (-y, x))
    window = _window(job, wall, -half, half)
    met = draw_concrete(job, view, cut, window, [wall])
    view.window = window
    starters = [
        b
        for m in met
        if m.top < wall.top - 0.5
        for b in job.bars(m)
        if b.role in ("dowel", "vertical")
    ]
    draw_seen(
        view,
        [one for one in on_cut(cut.local, starters, window, 0.25) if one.lines],
        Layer.OTHER_BARS,
    )
    seen = on_cut(cut.local, job.bars(wall), window, 0.25)
    draw_seen(view, seen)
    label_seen(view, seen, (0.0, _cut_level(wall)), (0.0, 1.0))
    if wall.soil_side:
        side = wall.soil_side * (1 if reading_order(wall.start, wall.end) else -1)
        at = (side * (half + view.mm(6)), wall.bottom + 0.5)
        view.label("SOIL", at, side=0, clear=view.mm(4), layer=Layer.TITLE)
    view.window = None
    view.dimension((-half, window[1]), (half, window[1]), (0, window[1] - view.mm(3)), side=-1)
    return caption(view, f"{name}: B-B", height=SMALL)

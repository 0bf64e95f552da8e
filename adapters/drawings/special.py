"""Sheets of special structures, from the figures that their design asks for."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from adapters.drawings.kit.details import Detail, arrange, fitted
from adapters.drawings.kit.items import Box, middle
from adapters.drawings.kit.packing import Series
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import caption, level_text
from adapters.drawings.kit.tables import table
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import cut_list, mention, spacing_mm
from adapters.drawings.parts.job import Job, alike, natural
from adapters.drawings.parts.steel import (
    Lanes,
    Projection,
    Seen,
    draw_seen,
    draw_whole,
    points_of,
)
from schemas.bars import Bar
from schemas.geometry import Array, Point
from schemas.members import Footing
from schemas.structure import Figure, Solid, Special, placed

# Rows take x, y and z to (right, up, behind the plane).
_LOOKS = {
    "front": np.array([[1.0, 0, 0], [0, 0, 1], [0, 1, 0]]),
    "side": np.array([[0.0, 0, -1], [1, 0, 0], [0, 1, 0]]),
    "plan": np.array([[1.0, 0, 0], [0, 1, 0], [0, 0, -1]]),
}
_OFF_PLANE_M = 1.3e-4  # keeps a cut off the corners that lie exactly on its plane
_EVERYWHERE = (-1e6, -1e6, 1e6, 1e6)
_SHARES = (0.5, 0.25, 0.75, 0.1, 0.9, 0.38, 0.62)
_CAGES = ("beam", "column", "ring", "tie", "link", "ground beam", "collar", "shaft", "tendon")
_MOST_NAMED = 60
_MARKS_IN_A_LIST = 48
_CUT_LIST_MM = 380.0


def special_series(job: Job) -> list[Series]:
    structures = alike(job.every(Special), lambda member: member.structure)
    return [Series(parts[0].structure, _details(job, parts)) for parts in structures]


def _details(job: Job, parts: Sequence[Special]) -> list[Detail]:
    lead = next(part for part in parts if part.figures)
    views = [
        fitted(partial(_figure, job, parts, lead, figure), figure.scale, job.room)
        for figure in lead.figures
    ]
    rows = [
        (
            same[0].mark,
            same[0].kind.replace("_", " "),
            same[0].size,
            str(len(same)),
            job.verdict(*same) or "ok",
        )
        for same in alike(parts, job.mark)
    ]
    where = f"{lead.structure.upper()}: PARTS"
    if len(parts) < len(job.members):
        views.append(fitted(partial(_key_plan, job, parts, lead), 500, job.room))
    views += table(where, ("Mark", "Part", "Size", "Number", "Status"), rows, job.room)
    for own in lead.tables:
        views += table(f"{lead.structure}: {own.title}".upper(), own.header, own.rows, job.room)
    marks = sorted(
        alike(job.bars(*parts), lambda bar: bar.mark), key=lambda same: natural(same[0].mark)
    )
    most = max(min(_MARKS_IN_A_LIST, int(job.room[1] / 30) * int(job.room[0] / 80)), 1)
    for first in range(0, len(marks), most):
        view = View()
        cut_list(
            job,
            view,
            [bar for same in marks[first : first + most] for bar in same],
            (0.0, 0.0),
            min(_CUT_LIST_MM, job.room[0] - 10),
        )
        views.append(
            caption(
                view,
                f"{lead.structure.upper()}: BARS",
                ["Quantities are for the whole structure.", job.grade(*parts)],
            )
        )
    return arrange(lead.structure, views, job.room)


def _key_plan(job: Job, parts: Sequence[Special], lead: Special, scale: int) -> View:
    view, (x, y, z) = View(scale), lead.axes.shift
    others = shapely.union_all(
        [job.outlines[m.id] for m in job.members if not isinstance(m, Special | Footing)]
    )
    view.outline(Layer.THIN, others.buffer(0.01).simplify(0.05))
    own = shapely.union_all([job.outlines[part.id] for part in parts])
    view.fill(Layer.SHADE, own)
    view.outline(Layer.CONCRETE, own)
    view.circle(Layer.SYMBOL, (x, y), 1.0)
    where = (
        f"The point marked is at x {x:.2f}, y {y:.2f} ({job.grid.place((x, y))}), level "
        f"{level_text(z)}."
    )
    return caption(
        view,
        f"{lead.structure.upper()}: KEY PLAN",
        [where, f"Its own axes are turned {np.degrees(lead.axes.angle) % 360:.1f}°."],
    )


def _projection(lead: Special, figure: Figure) -> Projection:
    """From the building's axes to the figure's."""
    back, look = lead.axes.inverse(), _LOOKS[figure.look]
    plane = np.array([0.0, 0.0, (figure.at + _OFF_PLANE_M) * look[:, 2].sum()])
    return lambda points: placed(points, back) @ look - plane


def _figure(job: Job, parts: Sequence[Special], lead: Special, figure: Figure, scale: int) -> View:
    view, project = View(scale), _projection(lead, figure)
    view.window = figure.window
    if figure.solids:
        _concrete(job, view, parts, figure, project)
    for line in figure.lines:
        view.line(Layer.CONCRETE, line)
    bars = [bar for bar in job.bars(*parts) if not figure.parts or bar.part in figure.parts]
    _bars(view, bars if figure.bars != "none" else [], figure, project)
    for words, at in figure.labels:
        view.label(words, at, heading=(0.3, 1.0))
    view.window = None
    x0, y0, x1, _ = view.box
    if len(figure.across) > 1:
        view.chain([(x, y0) for x in figure.across], (0.0, y0 - view.mm(9)), (1.0, 0.0))
    if len(figure.up) > 1:
        view.chain([(x0, y) for y in figure.up], (x0 - view.mm(9), 0.0), (0.0, 1.0))
    if figure.up and figure.look != "plan":
        for z in sorted({max(figure.up), min(figure.up)}):
            start, end = (x1 + view.mm(2), z), (x1 + view.mm(14), z)
            view.line(Layer.DIMENSION, [start, end])
            view.label(level_text(lead.axes.level(z)), start, end)
    alarm = job.alarm(parts) if figure is lead.figures[0] else ""
    return caption(view, f"{lead.structure}: {figure.title}".upper(), figure.notes, alarm)


def _cut(solid: Solid, project: Projection) -> Any:
    corners = project(solid.vertices)[solid.triangles]
    start, end = corners.reshape(-1, 3), np.roll(corners, -1, axis=1).reshape(-1, 3)
    crossing = (start[:, 2] > 0) != (end[:, 2] > 0)
    start, end = start[crossing], end[crossing]
    # From the same end of an edge for both of its triangles, so that their points agree exactly.
    start, end = np.where(start[:, 2:] > 0, start, end), np.where(start[:, 2:] > 0, end, start)
    points = start[:, :2] + (end - start)[:, :2] * (start[:, 2:] / (start - end)[:, 2:])
    return (
        shapely.build_area(shapely.multilinestrings(points.reshape(-1, 2, 2)))
        if len(points)
        else shapely.Polygon()
    )


def _concrete(
    job: Job, view: View, parts: Sequence[Special], figure: Figure, project: Projection
) -> None:
    cuts = {
        part.id: shapely.union_all(
            [
                shapely.make_valid(_cut(solid, project)).buffer(1e-3, join_style="mitre")
                for solid in part.solids
            ]
        )
        for part in parts
    }
    whole = shapely.union_all(list(cuts.values())).buffer(-1e-3, join_style="mitre").simplify(1e-3)
    if figure.bars == "none":
        view.fill(Layer.SHADE, whole)
    view.outline(Layer.CONCRETE, whole)
    back = next(part for part in parts if part.figures).axes.inverse()
    for part in parts if figure.look == "plan" and figure.bars != "cut" else ():
        if cuts[part.id].is_empty:
            view.outline(
                Layer.HIDDEN,
                back.shape(shapely.MultiPolygon([solid.plan for solid in part.solids])),
            )
    for same in alike((part for part in parts if not cuts[part.id].is_empty), job.mark):
        shape = (
            cuts[same[0].id]
            if view.window is None
            else shapely.clip_by_rect(
                shapely.union_all([cuts[part.id] for part in same]), *view.window
            )
        )
        if not shape.is_empty and (view.window is None or figure.bars == "none"):
            view.label(
                f"{same[0].mark} {same[0].size}",
                shape.representative_point().coords[0],
                heading=(1.0, 1.0),
                boxed=True,
            )


def _bars(view: View, bars: Sequence[Bar], figure: Figure, project: Projection) -> None:
    window = figure.window or _EVERYWHERE
    if figure.bars == "layout":
        lanes = Lanes(view)
        for bar in bars:
            lanes.draw(bar, project(bar.paths), mention(bar, bar.count, spacing_mm(bar)))
        return
    seen = [one for bar in bars if (one := _seen(bar, project(bar.paths), figure, window))]
    if figure.bars == "whole":
        draw_whole(view, project, (one.bar for one in seen))
    else:
        seen = _nearest_of_each_mark(seen)
        draw_seen(view, seen)
    marks = alike(seen, lambda one: one.bar.mark)
    named = [one for same in marks[:: len(marks) // _MOST_NAMED + 1] for one in same]
    if named:
        x0, y0, x1, y1 = view.box
        _label(view, named, ((x0 + x1) / 2, (y0 + y1) / 2))


def _label(view: View, seen: Sequence[Seen], centre: Point) -> None:
    """Bars at a set spacing are named by it, and those of a cage by their number in the cut."""
    for rank, same in enumerate(alike(seen, lambda one: (one.bar.mark, one.bar.role))):
        one, share = same[len(same) // 2], _SHARES[rank % len(_SHARES)]
        spots = list(one.dots) or [
            middle(a, b, at)
            for line in one.lines
            for a, b in pairwise(line)
            for at in _SHARES
            if math.dist(a, b) > 0.01
        ]
        if not (spots := [spot for spot in spots if view.shows(spot)]):
            continue
        at, spacing = spots[int(share * len(spots))], spacing_mm(one.bar)
        spaced = one.bar.count > 3 and (
            one.bar.part not in _CAGES or one.bar.type == "tie" or one.bar.role == "horizontal"
        )
        number = _apart([dot for each in same for dot in each.dots], one.bar) or one.bar.count * (
            one.bar.count > 1 and len(same) == 1
        )
        words = (
            mention(one.bar, 0, spacing)
            if spaced
            else mention(one.bar, number * (one.bar.part in _CAGES))
        )
        view.label(words, at, heading=(at[0] - centre[0], 3 * (at[1] - centre[1])))


def _apart(dots: Sequence[Point], bar: Bar) -> int:
    """How many bars there are, two that lap counting as one."""
    lapped = 1.5 * bar.diameter_mm / 1e3
    return sum(
        all(math.dist(dot, other) > lapped for other in dots[:i]) for i, dot in enumerate(dots)
    )


def _seen(bar: Bar, paths: Array, figure: Figure, window: Box) -> Seen | None:
    """Dots where a set passes steeply through the plane, or else the bars that lie near it."""
    low, high = paths.min(axis=1), paths.max(axis=1)
    shown = (low[:, :2] <= window[2:]).all(axis=1) & (high[:, :2] >= window[:2]).all(axis=1)
    gaps = np.maximum(np.maximum(low[:, 2], -high[:, 2]), 0.0)
    if figure.bars == "cut":
        shown &= gaps <= figure.depth
    if not shown.any():
        return None
    start, run = paths[shown, :-1].reshape(-1, 3), np.diff(paths[shown], axis=1).reshape(-1, 3)
    steep = np.abs(run[:, 2]) > 0.7 * np.linalg.norm(run, axis=1)
    through = steep & ((start[:, 2] <= 0) != (start[:, 2] + run[:, 2] <= 0))
    flat = np.ptp(paths[0, :, 2]) <= max(2 * figure.depth, 0.3 * np.ptp(paths[0], axis=0).max())
    if (
        figure.bars == "whole"
        or bar.type == "spiral"
        or (bar.type == "tie" and (flat or through.any()))
    ):
        nearest = shown & (gaps <= gaps[shown].min() + 1e-3) if figure.bars == "cut" else shown
        return Seen(bar, lines=[points_of(path) for path in paths[nearest]])
    if through.any() and not flat:
        dots = start[through] - run[through] * (start[through, 2:] / run[through, 2:])
        inside = (dots[:, :2] >= window[:2]).all(axis=1) & (dots[:, :2] <= window[2:]).all(axis=1)
        return Seen(bar, dots=points_of(dots[inside])) if inside.any() else None
    return (
        Seen(
            bar,
            lines=[points_of(path) for path in paths[shown & (gaps <= gaps[shown].min() + 1e-3)]],
        )
        if flat
        else None
    )


def _nearest_of_each_mark(seen: Sequence[Seen]) -> list[Seen]:
    """Drop lines that would lie on others of their mark."""
    kept: dict[object, Seen] = {}
    for one in seen:
        places = (
            np.round(np.array(one.dots or [p for line in one.lines for p in line]) / 0.03) + 0.0
        )
        kept.setdefault((one.bar.mark, places.tobytes()), one)
    return list(kept.values())

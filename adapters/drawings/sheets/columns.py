"""The column schedule, and an elevation of each mark with its laps and tie zones."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, groupby

import numpy as np
import shapely

from adapters.drawings.kit.details import SCALES, Detail, arrange, fitted, singly
from adapters.drawings.kit.lettering import text_width, wrap
from adapters.drawings.kit.references import sheet_of
from adapters.drawings.kit.style import MEDIUM, Layer
from adapters.drawings.kit.symbols import caption, cloud, level_mark
from adapters.drawings.kit.tables import LINE_MM, heading, rule
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import counted, label_legs, legs_along, mention
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike, clusters, natural, number_off, tally
from adapters.drawings.parts.sketches import listed_views
from adapters.drawings.parts.steel import draw_seen, draw_whole, main_leg, on_cut, turned
from adapters.drawings.sheets.run_zones import TOGETHER_M
from schemas.bars import Bar
from schemas.geometry import Array, Placement
from schemas.members import Column, Footing

Stack = Sequence[Column]
_STOREY_MM, _HEAD_MM, _LEAST_CELL_MM = 34.0, 16.0, 50.0
_BESIDE_M, _CAPTION_MM, _LEAST_TABLE_MM = 0.3, 55.0, 190.0


def column_groups(job: Job) -> list[list[Stack]]:
    stacks: list[Stack] = [
        sorted(stack, key=lambda column: column.bottom)
        for stack in alike(job.every(Column), lambda column: column.stack or column.id)
    ]

    def signature(stack: Stack) -> object:
        return tuple(
            (
                job.mark(c),
                c.storey,
                c.size,
                round(c.top - c.bottom, 2),
                tally(job.bars(c)),
                job.verdict(c),
            )
            for c in stack
        )

    return sorted(alike(stacks, signature), key=lambda group: natural(_mark(job, group[0])))


def _mark(job: Job, stack: Stack) -> str:
    return "/".join(dict.fromkeys(map(job.mark, stack)))


def _places(job: Job, stacks: Sequence[Stack]) -> str:
    return ", ".join(sorted((job.grid.place(stack[0].centre) for stack in stacks), key=natural))


def schedule_details(job: Job, groups: Sequence[Sequence[Stack]], beside: float) -> list[Detail]:
    """Marks across and storeys down; narrow enough to go `beside` the layout if that is wide."""
    if not groups:
        return []
    largest = max(max(c.section.b, c.section.h) for group in groups for c in group[0])
    scale = next(s for s in SCALES[1:] if largest * 1000 / s < min(job.room) / 3)
    widths = [_cell_width(job, group[0], scale) for group in groups]
    views = []
    for across in _batches(
        widths, (beside if beside > _LEAST_TABLE_MM else job.room[0]) - _STOREY_MM
    ):
        stacks = [groups[i][0] for i in across]
        names = {column.storey: column.bottom for stack in stacks for column in stack}
        order = sorted(names, key=lambda name: -job.storeys.get(name, names[name]))
        storeys = [list(run) for _, run in groupby(order, key=partial(_row, job, stacks))]
        heights = [
            max(_cell_height(job, c, scale) for s in stacks for c in s if c.storey == run[0])
            for run in storeys
        ]
        for down in _batches(heights, job.room[1] - _HEAD_MM - 16):
            columns = [(groups[i], widths[i]) for i in across]
            views.append(_table(job, columns, [(storeys[i], heights[i]) for i in down], scale))
    return singly("Column schedule", views, job.room)


def _row(job: Job, stacks: Sequence[Stack], storey: str) -> object:
    """Storeys that agree in this share a row."""
    return [
        [(c.section, _cell_lines(job, c)) for c in stack if c.storey == storey] for stack in stacks
    ]


def _batches(sizes: Sequence[float], most: float) -> list[list[int]]:
    batches: list[list[int]] = [[]]
    for i, size in enumerate(sizes):
        if batches[-1] and sum(sizes[j] for j in batches[-1]) + size > most:
            batches.append([])
        batches[-1].append(i)
    return batches


def _cell_width(job: Job, stack: Stack, scale: int) -> float:
    words = max(text_width(line) for column in stack for line in _cell_lines(job, column))
    return max(_LEAST_CELL_MM, words + 4, max(c.section.b for c in stack) * 1000 / scale + 18)


def _cell_height(job: Job, column: Column, scale: int) -> float:
    return column.section.h * 1000 / scale + 13 + LINE_MM * len(_cell_lines(job, column))


def _uprights(job: Job, column: Column) -> list[tuple[Bar, float, float]]:
    """Its main bars with their ends; a stub below may list them."""
    near = job.near(job.outlines[column.id], column.bottom - 0.1, column.top - 0.1)
    stack = [m for m in near if isinstance(m, Column) and m.stack == column.stack]
    bars = [bar for bar in job.bars(*stack) if bar.role == "vertical"]
    return [(b, min(p[2] for p in b.path), max(p[2] for p in b.path)) for b in bars]


def _cut_level(job: Job, column: Column) -> float:
    """Clear of the laps and below the cranks."""
    bars = _uprights(job, column)
    levels = [column.bottom + share * (column.top - column.bottom) for share in (0.62, 0.78, 0.2)]
    return min(levels, key=lambda z: sum(b.count for b, low, top in bars if low < z < top) or 1e9)


def _through(job: Job, column: Column) -> list[Bar]:
    """The main bars at its section, and its own ties."""
    level = _cut_level(job, column)
    main = [bar for bar, low, high in _uprights(job, column) if low < level < high]
    return main + [bar for bar in job.bars(column) if bar.role != "vertical"]


def _cell_lines(job: Job, column: Column) -> list[str]:
    bars = _through(job, column)
    main = alike((bar for bar in bars if bar.role == "vertical"), lambda bar: bar.diameter_mm)
    lines = [" + ".join(f"{sum(b.count for b in sets)}Ø{sets[0].diameter_mm}" for sets in main)]
    if ties := [bar for bar in bars if bar.type == "tie"]:
        pitches = sorted({round(abs(bar.step[2]) * 1000) for bar in ties if bar.count > 1})
        marks = "".join(f"({mark})" for mark, _ in tally(ties)[:4])
        pitch = "/".join(map(str, pitches if len(pitches) < 3 else (pitches[0], pitches[-1])))
        lines.append(f"{marks} Ø{ties[0].diameter_mm}" + (f"@{pitch}" if pitch else ""))
    lines += [
        f"{mention(bar)} spiral, pitch {job.design.shapes[bar.mark].pitch_mm}"
        for bar in bars
        if bar.type == "spiral"
    ][:1]
    return [line for line in (*lines, job.grade(column), job.verdict(column)) if line] or ["-"]


def _table(
    job: Job,
    columns: Sequence[tuple[Sequence[Stack], float]],
    rows: Sequence[tuple[Sequence[str], float]],
    scale: int,
) -> View:
    view = View(scale)
    xs = [view.mm(x) for x in accumulate((0, _STOREY_MM, *(width for _, width in columns)))]
    ys = [-view.mm(y) for y in accumulate((0, _HEAD_MM, *(height for _, height in rows)))]
    heading(view, f"COLUMN SCHEDULE 1:{scale}", 100)
    rule(view, xs, ys)
    for (storeys, _), top in zip(rows, ys[1:], strict=False):
        for i, line in enumerate(
            ["Standing on", *wrap(job.storey_names(storeys), _STOREY_MM - 3)[:5]]
        ):
            view.text(line, (view.mm(1.5), top - view.mm(4 + LINE_MM * i)))
    for (stacks, width), left in zip(columns, xs[1:], strict=False):
        x, mark = left + view.mm(width / 2), _mark(job, stacks[0])
        view.text(mark, (x, -view.mm(4.5)), MEDIUM, "centre", Layer.TITLE)
        sheet = sheet_of(f"Column {mark}") if job.bars(*stacks[0]) else "-"
        view.text(f"{len(stacks)} No., see {sheet}", (x, -view.mm(11)), align="centre")
        by_storey = {column.storey: column for column in stacks[0]}
        for ((storey, *_), _), top, foot in zip(rows, ys[1:], ys[2:], strict=False):
            if storey in by_storey:
                _cell(job, view, by_storey[storey], x, top, foot)
    return view.settle()


def _cell(job: Job, view: View, column: Column, x: float, top: float, foot: float) -> None:
    lines = _cell_lines(job, column)
    for i, line in enumerate(reversed(lines)):
        view.text(line, (x, foot + view.mm(3 + LINE_MM * i)), align="centre")
    x0, y0, x1, y1 = column.section.polygon.bounds
    room = (top - view.mm(8), foot + view.mm(2 + LINE_MM * len(lines)))
    shift = (x + view.mm(2) - (x0 + x1) / 2, sum(room) / 2 - (y0 + y1) / 2)
    outline = Placement(0.0, (*shift, 0.0)).shape(column.section.polygon)
    view.outline(Layer.CONCRETE, outline)
    level = _cut_level(job, column)
    into = turned(column.centre, column.angle, level)

    def project(points: Array) -> Array:
        return np.asarray(into(points) + np.array([*shift, 0.0]))

    bars = _through(job, column)
    draw_seen(view, on_cut(project, [b for b in bars if b.type != "spiral"], outline.bounds, 0.4))
    for spiral in [bar for bar in bars if bar.type == "spiral"][:1]:
        radius = float(np.linalg.norm(into(np.array(spiral.path))[:, :2], axis=1).max())
        view.outline(Layer.TIES, shapely.Point(shift).buffer(radius, quad_segs=10))
    x0, y0, x1, y1 = outline.bounds
    corners = [(x0, y0), (x1, y1)] if column.section.shape == "circle" else outline.exterior.coords
    view.chain([(cx, y1) for cx, _ in corners], (0, y1 + view.mm(2.5)), (1, 0))
    if column.section.shape != "circle":
        view.chain([(x0, cy) for _, cy in corners], (x0 - view.mm(2.5), 0), (0, 1))
    if job.verdict(column):
        cloud(view, outline)


def elevation_details(job: Job, groups: Sequence[Sequence[Stack]]) -> list[Detail]:
    details = []
    for stacks in groups:
        stack = stacks[0]
        heights = [(column.top - column.bottom) * 1000 / 50 for column in stack]
        most = job.room[1] - _CAPTION_MM
        parts = math.ceil(
            sum(heights) / (1.5 * most) if sum(heights) < 1.2 * most else sum(heights) / most
        )
        for batch in _batches(
            heights,
            sum(heights) if parts == 1 else min(most, sum(heights) / parts + max(heights) / 2),
        ):
            part = [stack[i] for i in batch]
            if job.bars(*part):
                view = fitted(partial(_elevation, job, stacks, part), 50, job.room)
                listed = [bar for bar in job.bars(*part) if not _is_standing(job, bar)]
                mark, storeys = _mark(job, stack), job.storey_names(c.storey for c in part)
                notes = [number_off(len(stacks)), f"{storeys}." if len(part) < len(stack) else ""]
                wide = 80.0 if view.size[1] < 0.7 * job.room[1] else 40.0
                ties = listed_views(job, listed, f"{mark}: TIES", notes, wide)
                details += arrange(f"Column {mark}", [view, *ties], job.room)
    return details


def _elevation(job: Job, stacks: Sequence[Stack], part: Stack, scale: int) -> View:
    view, first, bars = View(scale), part[0], job.bars(*part)
    cut = Cut.through(first.centre, Placement(first.angle).turn((1.0, 0.0)))
    spans = [cut.span(job.outlines[column.id]) for column in part]
    left, right = min(spans)[0] - _BESIDE_M, max(end for _, end in spans) + _BESIDE_M
    under = job.near(job.outlines[first.id], first.bottom - 0.3, first.bottom - 0.01)
    low = min([first.bottom - 0.3, *(m.levels[0] for m in under if isinstance(m, Footing))])
    high = max([part[-1].top, *(point[2] for bar in bars for point in bar.path)])
    window = (left, low - 0.01, right, high + 0.1)
    draw_concrete(job, view, cut, window, part, reach=first.section.h / 2)
    view.window = window
    starters = [bar for bar in job.bars(*under) if bar.role in ("dowel", "vertical")]
    inside = job.outlines[first.id].buffer(0.05)
    starters = [
        b for b in starters if inside.contains(shapely.Point(max(b.path, key=lambda p: p[2])))
    ]
    # A wall that runs through the column has dowels there too.
    starters = [b for b in starters if b.part == first.id or b.part not in job.outlines]
    draw_whole(view, cut.local, starters, Layer.OTHER_BARS)
    draw_whole(view, cut.local, [bar for bar in bars if bar.type != "spiral"])
    draw_seen(view, on_cut(cut.local, [b for b in bars if b.type == "spiral"], window, 9.0))
    view.window = None
    tie_zones(view, [bar for bar in bars if bar.type == "tie"], left)
    for level in (first.bottom, *(column.top for column in part)):
        view.line(Layer.UNDERLAY, [(left - view.mm(16), level), (left, level)])
        level_mark(view, (left - view.mm(16), level), side=-1)
    _laps(view, [*starters, *bars], right)
    _pull_out(job, view, [bar for bar in bars if _is_standing(job, bar)], right + view.mm(13))
    view.text(_mark(job, stacks[0]), (0.0, window[3] + view.mm(7)), MEDIUM, "centre", Layer.TITLE)
    storeys = job.storey_names(column.storey for column in part)
    notes = [
        number_off(len(stacks)),
        f"On {storeys} at {_places(job, stacks)}.",
        job.cover("column"),
    ]
    alarm = job.alarm(c for s in stacks for c in s if c.storey in {p.storey for p in part})
    return caption(view, f"COLUMN {_mark(job, stacks[0])}", [" ".join(notes)], alarm)


def tie_zones(view: View, ties: Sequence[Bar], left: float) -> None:
    """A dimension to the left of an elevation for each run of ties."""

    def ends(bar: Bar) -> tuple[float, float]:
        levels = (bar.path[0][2], bar.path[0][2] + bar.step[2] * (bar.count - 1))
        return (min(levels), max(levels))

    reached = [-np.inf, -np.inf, -np.inf]
    zones = clusters(ties, lambda bar: bar.count, lambda bar: sum(ends(bar)) / 2, TOGETHER_M)
    for zone in sorted(zones, key=lambda zone: ends(zone[0])):
        (low, high), count = ends(zone[0]), zone[0].count
        words = f"{count}@{round((high - low) * 1000 / (count - 1))}" if count > 1 else "1 tie"
        half = max(high - low, view.mm(text_width(words) + 0.5)) / 2
        centre = (low + high) / 2
        tier = next((i for i, top in enumerate(reached) if top <= centre - half + 0.01), 2)
        reached[tier] = centre + half
        x = left - view.mm(3 + 5.5 * tier)
        if high - low > 0.01:
            view.dimension((left + 0.25, low), (left + 0.25, high), (x, 0), (0, 1), words)
        else:
            view.label(words, (left + 0.25, low), heading=(-1, 0))


def _laps(view: View, bars: Sequence[Bar], right: float) -> None:
    """Where one lift's bars overlap those from below. A dowel's foot is anchored, not lapped."""
    mains = [bar for bar in bars if bar.role in ("vertical", "dowel")]
    spans = sorted({(min(z), max(z)) for z in ([p[2] for p in bar.path] for bar in mains)})
    dowels = {min(p[2] for p in bar.path) for bar in mains if bar.role == "dowel"}
    laps: list[float] = []
    for low, high in spans:
        tops = [top for foot, top in spans if foot < low - 0.1 and low + 0.1 < top < high]
        if tops and not any(abs(low - other) < 0.1 for other in laps):
            laps.append(low)
            top = low + round(min(tops) - low, 2)
            words = f"{'dowel' if low in dowels else 'lap'} {(top - low) * 1000:.0f}"
            view.dimension(
                (right - 0.25, low), (right - 0.25, top), (right + view.mm(5), 0), (0, 1), words
            )


def _is_standing(job: Job, bar: Bar) -> bool:
    levels = [point[2] for point in bar.path]
    tall = bar.type == "bar" and max(levels) - min(levels) > 0.5
    return tall and bool(legs_along(job.design.shapes[bar.mark], bar))


def _pull_out(job: Job, view: View, bars: Sequence[Bar], x: float) -> None:
    """The upright bars beside the column at their own levels."""
    lanes = [-np.inf]
    standing = sorted(bars, key=lambda bar: min(point[2] for point in bar.path))
    for sets in alike(standing, lambda bar: (bar.mark, round(min(p[2] for p in bar.path), 1))):
        bar, shape = sets[0], job.design.shapes[sets[0].mark]
        path = np.array(bar.path)
        offsets = np.linalg.norm(path[:, :2] - path[main_leg(path), :2], axis=1)
        low, high = float(path[:, 2].min()), float(path[:, 2].max())
        lane = next((i for i, top in enumerate(lanes) if top < low), len(lanes))
        lanes[lane : lane + 1] = [max(high, low + view.mm(36))]
        at = x + view.mm(11) * lane
        points = [
            (at + offset, z)
            for offset, z in zip(offsets.tolist(), path[:, 2].tolist(), strict=True)
        ]
        view.line(Layer.BARS, points)
        words = counted(shape, sum(one.count for one in sets))
        view.label(words, *points[main_leg(path) :][:2], clear=view.mm(0.25), layer=Layer.CALLOUT)
        if len(points) > 2:
            label_legs(view, points, legs_along(shape, bar), once=False, under=True)

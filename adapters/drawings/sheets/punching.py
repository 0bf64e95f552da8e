"""Shear reinforcement round columns in slabs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from adapters.drawings.kit.details import Detail, arrange, fitted
from adapters.drawings.kit.references import sheet_of
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import caption, section_mark
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import mention, spacing_mm
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike, number_off, tally
from adapters.drawings.parts.plans import Tile
from adapters.drawings.parts.sketches import cut_list_under, cut_list_views
from adapters.drawings.parts.steel import (
    draw_seen,
    draw_whole,
    from_above,
    label_seen,
    on_cut,
    points_of,
)
from schemas.bars import Bar
from schemas.members import Member, Slab

_MARGIN_M = 0.25


@dataclass(frozen=True, slots=True)
class Head:
    """The links round one support, on each of some equal floors."""

    support: Member
    bars: Sequence[Bar]
    storeys: Sequence[str]


@dataclass(frozen=True, slots=True)
class Links:
    """Supports that have the same links."""

    name: str
    heads: Sequence[Head]

    @property
    def count(self) -> int:
        return sum(len(head.storeys) for head in self.heads)

    def mark_on(self, job: Job, tile: Tile, storey: str) -> None:
        for head in (head for head in self.heads if storey in head.storeys):
            tile.view.outline(Layer.HIDDEN, _reach(head.bars))
            if tile.owns(at := job.centre(head.support)):
                sheet = sheet_of(f"Punching steel {self.name}")
                tile.view.label([self.name, sheet], at, clear=0.4, boxed=True)


def _reach(bars: Sequence[Bar]) -> shapely.Polygon:
    points = np.vstack([bar.paths[[0, -1], :, :2].reshape(-1, 2) for bar in bars])
    return shapely.multipoints(points).convex_hull.buffer(0.01, join_style="mitre")


def heads_of(job: Job, bars: Sequence[Bar], storeys: Sequence[str]) -> list[Head]:
    def nearest(bar: Bar) -> Member:
        x, y, z = bar.paths.mean(axis=(0, 1)).tolist()
        point = shapely.Point(x, y)
        found = job.near(shapely.box(x - 4, y - 4, x + 4, y + 4), z - 1, z + 1)
        found = [member for member in found if member.kind in ("column", "wall")]
        return min(
            found or [job.design.elements[bar.element].member],
            key=lambda m: (job.outlines[m.id].distance(point) + (m.top > z + 1) * 0.3, m.id),
        )

    placed = alike(((nearest(b), b) for b in bars if b.role == "punching"), lambda p: p[0].id)
    return [Head(pairs[0][0], [bar for _, bar in pairs], storeys) for pairs in placed]


def punching_groups(job: Job, heads: Sequence[Head]) -> list[Links]:
    def pattern(head: Head) -> object:
        x, y = job.centre(head.support)
        box = np.array(_reach(head.bars).bounds) - (x, y, x, y)
        return (head.support.size, tally(head.bars), *np.round(box, 1).tolist())

    return [Links(f"PS{i}", group) for i, group in enumerate(alike(heads, pattern), 1)]


def punching_details(job: Job, groups: Sequence[Links]) -> list[Detail]:
    details = []
    for links in groups:
        views = [fitted(partial(draw, job, links), 25, job.room) for draw in (_plan, _section)]
        views += cut_list_views(job, links.heads[0].bars, links.name, links.count)
        details += arrange(f"Punching steel {links.name}", views, job.room)
    return details


def _plan(job: Job, links: Links, scale: int) -> View:
    view, support, bars = View(scale), links.heads[0].support, links.heads[0].bars
    outline, level = job.outlines[support.id], bars[0].path[0][2]
    area = _reach(bars).union(outline).envelope.buffer(_MARGIN_M, join_style="mitre")
    view.window = x0, _, x1, _ = area.bounds
    near = job.near(area, level - 0.3, level + 0.3)
    slabs = [member.plan for member in near if isinstance(member, Slab)]
    view.outline(Layer.THIN, shapely.union_all(slabs, grid_size=0.001))
    twins = [job.outlines[m.id] for m in near if m.kind == "column" and m.top < level + 1]
    view.fill(Layer.SOLID, shapely.union_all([outline, *twins]))
    draw_whole(view, from_above, bars, Layer.TIES)
    view.window = None
    centre = job.centre(support)
    for bar in bars:
        if bar.type != "tie" and any(b.mark == bar.mark for b in bars[: bars.index(bar)]):
            continue
        first, last = sorted(
            points_of(bar.paths[[0, -1]].mean(1)), key=lambda point: math.dist(point, centre)
        )
        away = (last[0] - centre[0], last[1] - centre[1])
        words = mention(bar, bar.count, spacing_mm(bar)) if bar.type == "tie" else mention(bar)
        view.label(words, last, heading=away)
        if bar is bars[0]:
            face = shapely.shortest_line(outline, shapely.Point(first)).coords[0]
            view.dimension(face, first, first)
    section_mark(view, (x0, centre[1]), (x1, centre[1]), "A")
    cut_list_under(job, view, bars, 100)
    places = [
        (name, job.grid.place(job.centre(h.support))) for h in links.heads for name in h.storeys
    ]
    notes = [f"{number_off(links.count)} {job.places(places)}"]
    return caption(view, f"PUNCHING STEEL {links.name}", notes)


def _section(job: Job, links: Links, scale: int) -> View:
    view, support, bars = View(scale), links.heads[0].support, links.heads[0].bars
    cut = Cut.through(job.centre(support), (1.0, 0.0))
    holder = job.design.elements[bars[0].element].member
    start, end = cut.span(_reach(bars).union(job.outlines[support.id]))
    low, high = job.levels[holder.id]
    window = (start - _MARGIN_M, low - _MARGIN_M, end + _MARGIN_M, high + _MARGIN_M)
    met = draw_concrete(job, view, cut, window, [holder])
    view.window = window
    others = [b for b in job.bars(*(m for m in met if isinstance(m, Slab))) if b.role != "punching"]
    draw_seen(view, on_cut(cut.local, others, window, 0.1))
    draw_seen(view, seen := on_cut(cut.local, bars, window, 0.3), Layer.TIES)
    view.keep_clear(shapely.box(window[0], low, window[2], high))
    label_seen(view, seen, (0.0, (low + high) / 2))
    view.window = None
    view.dimension((window[0], low), (window[0], high), (window[0] - view.mm(3), 0), (0, 1))
    return caption(view, f"{links.name}: A-A", height=2.5)

"""Shear reinforcement round columns in slabs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from adapters.drawings.kit.packing import Detail, arrange, fitted
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import caption, section_mark
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import cut_list_under, cut_list_views, mention, spacing_mm
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike, number_off, tally
from adapters.drawings.parts.plans import Tile
from adapters.drawings.parts.steel import draw_seen, draw_whole, from_above, on_cut, points_of
from schemas.bars import Bar
from schemas.members import Member, Slab

_MARGIN_M = 0.25


@dataclass(frozen=True, slots=True)
class Links:
    """Supports of one floor that have the same links."""

    name: str
    heads: Sequence[tuple[Member, Sequence[Bar]]]

    def mark_on(self, job: Job, tile: Tile) -> None:
        for support, bars in self.heads:
            tile.view.outline(Layer.HIDDEN, _reach(bars))
            if tile.owns(at := job.centre(support)):
                tile.view.label(self.name, at, clear=0.4, boxed=True)


def _reach(bars: Sequence[Bar]) -> shapely.Polygon:
    points = np.vstack([bar.paths[[0, -1], :, :2].reshape(-1, 2) for bar in bars])
    return shapely.MultiPoint(points).convex_hull.buffer(0.01, join_style="mitre")


def punching_groups(job: Job, bars: Sequence[Bar], floor: int) -> list[Links]:
    def nearest(bar: Bar) -> Member:
        x, y, z = bar.paths.mean(axis=(0, 1)).tolist()
        point = shapely.Point(x, y)
        found = [m for m in job.near(point.buffer(4), z - 1, z + 1) if m.kind in ("column", "wall")]
        return min(
            found or [job.design.elements[bar.element].member],
            key=lambda m: (
                round(job.outlines[m.id].distance(point) + (m.top > z + 1) * 0.3, 2),
                m.id,
            ),
        )

    def pattern(head: tuple[Member, Sequence[Bar]]) -> object:
        x, y = job.centre(head[0])
        box = np.array(_reach(head[1]).bounds) - (x, y, x, y)
        return (head[0].size, tally(head[1]), *np.round(box, 1).tolist())

    placed = alike(((nearest(bar), bar) for bar in bars), lambda pair: pair[0].id)
    heads = [(pairs[0][0], [bar for _, bar in pairs]) for pairs in placed]
    return [Links(f"PS{floor}.{i}", group) for i, group in enumerate(alike(heads, pattern), 1)]


def punching_details(job: Job, groups: Sequence[Links], storeys: Sequence[str]) -> list[Detail]:
    details = []
    for links in groups:
        views = [
            fitted(partial(_plan, job, links, storeys), 25, job.room),
            fitted(partial(_section, job, links), 25, job.room),
        ]
        views += cut_list_views(job, links.heads[0][1], links.name, len(links.heads) * len(storeys))
        details += arrange(f"Punching steel {links.name}", views, job.room)
    return details


def _plan(job: Job, links: Links, storeys: Sequence[str], scale: int) -> View:
    view, (support, bars) = View(scale), links.heads[0]
    outline, level = job.outlines[support.id], bars[0].path[0][2]
    area = _reach(bars).union(outline).envelope.buffer(_MARGIN_M, join_style="mitre")
    view.window = x0, _, x1, _ = area.bounds
    slabs = [m.plan for m in job.near(area, level - 0.3, level + 0.3) if isinstance(m, Slab)]
    view.outline(Layer.THIN, shapely.union_all(slabs, grid_size=0.001))
    view.fill(Layer.SOLID, outline)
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
    places = [(name, job.grid.place(job.centre(m))) for name in storeys for m, _ in links.heads]
    notes = [f"{number_off(len(places))} {job.places(places)}"]
    return caption(view, f"PUNCHING STEEL {links.name}", notes)


def _section(job: Job, links: Links, scale: int) -> View:
    view, (support, bars) = View(scale), links.heads[0]
    cut = Cut.through(job.centre(support), (1.0, 0.0))
    holder = job.design.elements[bars[0].element].member
    start, end = cut.span(_reach(bars).union(job.outlines[support.id]))
    low, high = job.levels[holder.id]
    window = (start - _MARGIN_M, low - _MARGIN_M, end + _MARGIN_M, high + _MARGIN_M)
    met = draw_concrete(job, view, cut, window, [holder])
    view.window = window
    others = [b for b in job.bars(*(m for m in met if isinstance(m, Slab))) if b.role != "punching"]
    draw_seen(view, on_cut(cut.local, others, window, 0.1))
    draw_seen(view, on_cut(cut.local, bars, window, 0.3), Layer.TIES)
    return caption(view, f"{links.name}: A-A", height=2.5)

"""Plans on the grid: at the largest scale that fits, or in parts with match lines."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, pairwise, product
from typing import Any

import numpy as np
import shapely

from adapters.drawings.kit.details import SCALES, Detail, arrange
from adapters.drawings.kit.items import Box, middle, rectangle
from adapters.drawings.kit.references import sheet_of
from adapters.drawings.kit.style import LARGE, SMALL, Layer
from adapters.drawings.kit.symbols import caption, cloud
from adapters.drawings.kit.view import View
from adapters.drawings.parts.crowds import crowds_of
from adapters.drawings.parts.job import Job
from schemas.geometry import Point
from schemas.members import Member

_SURROUND_MM = (52.0, 72.0)  # grid bubbles, dimensions and the caption
_BORDER_MM, _OVERLAP_MM = 9.0, 22.0
_KEY_MM = (44.0, 24.0)
_EVERYWHERE = (-math.inf, -math.inf, math.inf, math.inf)
_MOST_PARTS = 24
_ENLARGED, _TO_GRID_M = 50, 2.5


@dataclass(frozen=True, slots=True)
class Tile:
    """A plan, or one part of it. Parts overlap, but each point is owned by one."""

    view: View
    core: Box
    enlarged: Sequence[Box] = ()  # these are left to views of their own

    def owns(self, point: Sequence[float]) -> bool:
        return _holds(self.core, point) and not any(_holds(box, point) for box in self.enlarged)


def _holds(box: Box, point: Sequence[float]) -> bool:
    return box[0] <= point[0] < box[2] and box[1] <= point[1] < box[3]


@dataclass(frozen=True, slots=True)
class Plan:
    title: str
    extent: Any  # a shapely geometry that holds all that is drawn
    draw: Callable[[Tile], None]
    notes: Sequence[str] = ()
    scales: Sequence[int] = (50, 75, 100)  # tried in turn; the last is kept when it must be split
    once: str = ""  # a note for the first part only
    enlarge: bool = False  # its crowded places are drawn again


def plan_details(job: Job, plan: Plan) -> list[Detail]:
    for scale, columns, rows in _layouts(job.room, plan.extent, plan.scales):
        views = _drawn(job, plan, scale, columns, rows)
        if all(view.fits(job.room) for _, view in views):
            break
    crowds: list[Box] = []
    if plan.enlarge and scale > _ENLARGED and len(views) == 1:
        crowds = crowds_of(views[0][1], _grown(plan.extent.bounds, views[0][1].mm(4)))
    closer = [_enlarged(job, plan, box, _letter(i)) for i, box in enumerate(crowds)]
    if closer and all(view.fits(job.room) for _, view in closer):
        thinned = _drawn(job, plan, scale, columns, rows, crowds)
        if thinned[0][1].fits(job.room):
            (whole,) = arrange(plan.title, [thinned[0][1]], job.room)
            parts = [detail for name, view in closer for detail in arrange(name, [view], job.room)]
            return [whole, *(replace(detail, follows=True) for detail in parts)]
    return [detail for name, view in views for detail in arrange(name, [view], job.room)]


def _letter(index: int) -> str:
    return f"E{index + 1}"


def _enlarged(job: Job, plan: Plan, core: Box, letter: str) -> tuple[str, View]:
    view, name = View(_ENLARGED), f"{plan.title}, enlargement {letter}"
    box = _grown(_to_grid(job, core), view.mm(_BORDER_MM))
    job.grid.draw(view, box)
    view.line(Layer.MATCH, rectangle(*core), closed=True)
    view.window = box
    plan.draw(Tile(view, core))
    return (name, caption(view, name.upper(), ["The notes of the whole plan apply."]))


def _to_grid(job: Job, box: Box) -> Box:
    """Out to the grid lines just beyond it, since dimensions are taken from the nearest."""
    lines = [job.grid.nearest((side, side), i % 2)[0] for i, side in enumerate(box)]
    x0, y0, x1, y1 = (a if abs(a - b) < _TO_GRID_M else b for a, b in zip(lines, box, strict=True))
    return (min(x0, box[0]), min(y0, box[1]), max(x1, box[2]), max(y1, box[3]))


def extent_of(job: Job, members: Iterable[Member]) -> Any:
    return _joined(tuple(job.outlines[member.id] for member in members))


@lru_cache(maxsize=32)
def _joined(outlines: tuple[Any, ...]) -> Any:
    """Each part of a split plan asks again."""
    return shapely.union_all(outlines, grid_size=0.001)


def floor_of(job: Job, members: Iterable[Member]) -> Any:
    """Quicker than `extent_of`, but not for drawing: hairlines stay between the members."""
    return shapely.union_all([job.outlines[member.id] for member in members])


def flag_failures(job: Job, tile: Tile, members: Iterable[Member]) -> None:
    for member in members:
        if verdict := job.verdict(member):
            cloud(tile.view, job.outlines[member.id])
            if tile.owns(at := job.centre(member)):
                tile.view.label(f"{job.mark(member)} {verdict}", at, clear=0.2, layer=Layer.CLOUD)


def first_scale(room: Point, extent: Any, scales: Sequence[int]) -> int:
    """The scale that a plan is expected to get."""
    return next(_layouts(room, extent, scales))[0]


def _layouts(room: Point, extent: Any, scales: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Scale, columns and rows of parts, best first."""
    x0, y0, x1, y1 = extent.bounds

    def parts(scale: int, spare: float) -> list[int]:
        needed = []
        for size, space, lost in zip((x1 - x0, y1 - y0), room, _SURROUND_MM, strict=True):
            wanted, free = size * 1000 / scale, space - lost - spare
            whole = wanted + _BORDER_MM <= free
            needed.append(1 if whole else math.ceil(wanted / max(free - 2 * _OVERLAP_MM, 40)))
        return needed

    yield from ((scale, 1, 1) for scale in scales if parts(scale, 0) == [1, 1])
    fewest = math.prod(parts(scales[-1], 15))
    larger = [scale for scale in scales[:-1] if math.prod(parts(scale, 15)) <= fewest]
    yield from ((scale, parts(scale, 15)[0], parts(scale, 15)[1]) for scale in larger)
    for scale in (s for s in SCALES if s >= scales[-1]):
        for spare in (15, 50, 100):
            columns, rows = parts(scale, spare)
            if columns * rows <= _MOST_PARTS or scale == SCALES[-1]:
                yield (scale, columns, rows)


def _drawn(
    job: Job, plan: Plan, scale: int, columns: int, rows: int, crowds: Sequence[Box] = ()
) -> list[tuple[str, View]]:
    """Each part with its name, up to the first that does not fit, if another scale is left."""
    x0, y0, x1, y1 = plan.extent.bounds
    xs = [-math.inf, *np.linspace(x0, x1, columns + 1)[1:-1].tolist(), math.inf]
    ys = [math.inf, *np.linspace(y1, y0, rows + 1)[1:-1].tolist(), -math.inf]
    cores = [(a, c, b, d) for (d, c), (a, b) in product(pairwise(ys), pairwise(xs))]
    reach = plan.extent.buffer(1.0, quad_segs=1)
    cores = [core for core in cores if reach.intersects(shapely.box(*_cut(core, reach.bounds)))]
    names = {core: f"{plan.title}, part {i}" for i, core in zip(count(1), cores)}
    views: list[tuple[str, View]] = []
    for core in cores:
        view, split = View(scale), len(cores) > 1
        box = _cut(_grown(core, view.mm(_OVERLAP_MM)), reach.bounds)
        held = plan.extent.intersection(shapely.box(*box)) if split else plan.extent
        held = box if held.is_empty else held.bounds  # a part is cut down to what lies in it
        held = _to_grid(job, held) if plan.enlarge else held
        box = _cut(_grown(core, view.mm(_OVERLAP_MM)), _grown(held, view.mm(_BORDER_MM)))
        job.grid.draw(view, box)
        if split:
            _match_lines(job, view, core, box, names)
            view.window = box
        for i, crowd in enumerate(crowds):
            view.line(Layer.MATCH, rectangle(*crowd), closed=True)
            words = f"{_letter(i)}, SHEET {sheet_of(f'{plan.title}, enlargement {_letter(i)}')}"
            view.label(
                words, (crowd[0], crowd[3]), crowd[2:], clear=view.mm(0.5), layer=Layer.TITLE
            )
        plan.draw(Tile(view, core if split else _EVERYWHERE, crowds))
        name = names[core] if split else plan.title
        foot = view.settle().box[1]
        notes = [*plan.notes, "" if views else plan.once]
        caption(view, name.upper(), notes, height=LARGE, spare_mm=_KEY_MM[0] + 6 if split else 0)
        if split:
            _key_plan(view, plan.extent, cores, core, (box[2], foot - view.mm(3)))
        views.append((name, view))
        if scale != SCALES[-1] and not view.fits(job.room):
            break
    return views


def _grown(box: Box, by: float) -> Box:
    return (box[0] - by, box[1] - by, box[2] + by, box[3] + by)


def _cut(box: Box, to: Box) -> Box:
    return (max(box[0], to[0]), max(box[1], to[1]), min(box[2], to[2]), min(box[3], to[3]))


def _match_lines(job: Job, view: View, core: Box, box: Box, names: dict[Box, str]) -> None:
    for number, (other, name) in enumerate(names.items(), 1):
        x0, y0, x1, y1 = _cut(_cut(core, other), box)
        if other != core and x0 <= x1 and y0 <= y1 and (x1 - x0) + (y1 - y0) > 0:
            view.line(Layer.MATCH, [(x0, y0), (x1, y1)])
            words = f"MATCH LINE: PART {number}, SHEET {sheet_of(name)}"
            view.label(words, (x0, y0), (x1, y1), clear=view.mm(0.5), layer=Layer.TITLE)


@lru_cache(maxsize=1)
def _rough(extent: Any) -> Any:
    return extent.buffer(0.5, quad_segs=2).buffer(-0.5, quad_segs=2).simplify(0.3)


def _key_plan(view: View, extent: Any, cores: Sequence[Box], own: Box, corner: Point) -> None:
    """The whole outline with this part shaded, hung from its top right corner."""
    x0, y0, x1, y1 = extent.bounds
    factor = min(view.mm(_KEY_MM[0]) / (x1 - x0), view.mm(_KEY_MM[1]) / (y1 - y0))

    def small(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: (points - (x1, y1)) * factor + corner)

    view.outline(Layer.THIN, small(_rough(extent)))
    for number, core in enumerate(cores, 1):
        part = small(shapely.box(*_cut(core, extent.bounds)))
        box = part.bounds
        view.line(Layer.SYMBOL, rectangle(*box), closed=True)
        if core == own:
            view.fill(Layer.TINT_A, part)
        if min(box[2] - box[0], box[3] - box[1]) * view.k > 2 * SMALL:
            view.text(str(number), middle(box[:2], box[2:]), align="centre")
    view.text("KEY PLAN", (corner[0], corner[1] - (y1 - y0) * factor - view.mm(3)), align="right")

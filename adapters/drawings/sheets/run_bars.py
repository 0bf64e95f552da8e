"""The main bars of a beam or rib, drawn again below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import (
    counted,
    curve_text,
    is_hooked,
    label_legs,
    legs_along,
    mention,
    spacing_mm,
)
from adapters.drawings.parts.job import Job, alike
from adapters.drawings.parts.steel import Projection, is_end_on, laid_flat, main_leg
from schemas.bars import Bar
from schemas.geometry import Array, Point

_FACES = {"top": "T", "bottom": "B", "side": "SF"}
_ORDER = {"top": 0, "side": 2, "bottom": 3}


@dataclass(frozen=True, slots=True)
class Pulled:
    """Equal bars at one place along the run, drawn again below it."""

    bar: Bar
    count: int
    points: list[Point]
    face: str
    counted: bool = True  # or else a list counts it, and here it is only named


def pull(job: Job, project: Projection, bars: Sequence[Bar]) -> tuple[list[Pulled], list[Bar]]:
    """The bars that are drawn out along the run, and those left for sketches."""
    along, listed = [], []
    for bar in bars:
        path = project(np.array(bar.path))
        run = np.ptp(path[main_leg(path) :][:2], axis=0)
        if bar.type == "bar" and run[0] > run[1] and not is_end_on(path):
            along.append((bar, path))
        else:
            listed.append(bar)
    pulled = []
    for sets in alike(along, lambda b: (b[0].mark, b[0].role, *np.round(b[1][[0, -1], 0] / 0.03))):
        bar, path = sets[0]
        curved = not legs_along(job.design.shapes[bar.mark], bar)
        points = [(s, z) for s, z, _ in path.tolist()] if curved else _inwards(bar, path)
        count = sum(bar.count for bar, _ in sets)
        pulled.append(Pulled(bar, count, points, _FACES.get(bar.role, "")))
    pulled.sort(key=lambda one: (_ORDER.get(one.bar.role, 1), min(p[0] for p in one.points)))
    return pulled, listed


def _inwards(bar: Bar, path: Array) -> list[Point]:
    """Hooks that lie flat are drawn turned into the beam."""
    depths = np.abs(path[:, 2] - path[main_leg(path), 2])
    return laid_flat(np.column_stack([path[:, :2], -depths if bar.role == "bottom" else depths]))


def lanes_of(view: View, pulled: Sequence[Pulled]) -> list[list[Pulled]]:
    """Rows of bars that do not overlap, top bars first."""
    found = []
    for group in alike(pulled, lambda one: _ORDER.get(one.bar.role, 1)):
        lanes: list[list[Pulled]] = []
        for one in sorted(
            group, key=lambda one: -round(max(one.points)[0] - min(one.points)[0], 1)
        ):
            start, end = _reach(view, one)
            for lane in lanes:
                if all(_reach(view, o)[1] < start or _reach(view, o)[0] > end for o in lane):
                    lane.append(one)
                    break
            else:
                lanes.append([one])
        found += lanes
    return found


def draw_lanes(
    job: Job,
    view: View,
    lanes: list[list[Pulled]],
    top: float,
    most_mm: float,
    faces: Sequence[float],
) -> float:
    """Take lanes off the list and draw them while there is room. Returns the level below them."""
    foot = top
    while lanes and (top - foot) * view.k < most_mm:
        lane = lanes.pop(0)
        heights = [_heights(one) for one in lane]
        level = foot - max(view.mm(4.6), *(up + view.mm(1.5) for _, up in heights))
        for one in lane:
            _draw_one(job, view, one, level, faces)
        foot = level - max(view.mm(5.8), *(down + view.mm(1.0) for down, _ in heights))
    for face in faces:
        view.line(Layer.UNDERLAY, [(face, top), (face, foot)])
    return foot


def _reach(view: View, one: Pulled) -> tuple[float, float]:
    stations = [point[0] for point in one.points]
    centre = (min(stations) + max(stations)) / 2
    half = max(max(stations) - centre + view.mm(5), view.mm(20))
    return (centre - half, centre + half)


def _main(one: Pulled) -> tuple[Point, Point]:
    start, end = max(pairwise(one.points), key=lambda leg: abs(leg[1][0] - leg[0][0]))
    level = [point for point in one.points if abs(point[1] - start[1]) < 1e-3]
    return (min(level), max(level)) if end in level else (start, end)


def _heights(one: Pulled) -> tuple[float, float]:
    levels, base = [point[1] for point in one.points], min(p[1] for p in _main(one))
    return (base - min(levels), max(levels) - base)


def _draw_one(job: Job, view: View, one: Pulled, level: float, faces: Sequence[float]) -> None:
    lift = level - min(point[1] for point in _main(one))
    points = [(s, z + lift) for s, z in one.points]
    start, end = sorted((s, z + lift) for s, z in _main(one))
    shape = job.design.shapes[one.bar.mark]
    view.line(Layer.BARS, points)
    spacing = spacing_mm(one.bar) if shape.last_legs_mm else 0
    words = mention(one.bar, one.count, spacing, one.face)
    words = counted(shape, one.count, spacing, one.face) if one.counted else words
    view.label(words, start, end, clear=view.mm(0.25), layer=Layer.CALLOUT)
    legs = legs_along(shape, one.bar)
    # A bar that is hooked into a support is placed by its hook; any other from a support's face.
    if not is_hooked(shape):
        x, y = min(points)
        face = min(faces, key=lambda s: abs(s - x))
        tip = (face + round(x - face, 2), y)
        view.dimension(tip, (face, y), (0.0, y - view.mm(1.8)), (1.0, 0.0), side=-1)
    if len(legs) > 1:
        label_legs(view, points, legs, once=False, under=True)
    elif not legs:
        view.label(curve_text(shape), start, end, side=-1, clear=view.mm(0.25))

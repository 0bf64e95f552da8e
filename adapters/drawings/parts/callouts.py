"""What is written about bars, and their sketches.

Each bar is counted once in the set, by a call-out with its length: `(12) 4Ø16 L=5400`, times the
"Number off" under its view. Any other mention of it has no length.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from adapters.drawings.kit.items import Box, middle, reading_angle
from adapters.drawings.kit.lettering import text_width
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import caption
from adapters.drawings.kit.view import View
from adapters.drawings.parts.job import Job, alike, natural, number_off, tally
from schemas.bars import Bar, BarShape
from schemas.geometry import Array, Point, advance, direction

MOST_LEGS = 9  # a bar with more is a curve
_CELL_MM, _STRAIGHT_MM, _BENT_MM, _CLOSED_MM = 46.0, 10.0, 19.0, 25.0
_APART_M = 0.5  # and a few bars this far apart are placed one by one
_CHORD_DEG, _GENTLE_DEG, _OUT_OF_PLANE_M = 12, 32, 0.06
_LIST_SHARE, _CAPTION_MM = 0.25, 30.0  # of the sheet's height
_SPREAD_M = 0.05  # sets closer than this are bundles or layers, with no spacing to give


def pen_of(bar: Bar) -> Layer:
    return Layer.BARS if bar.type in ("bar", "tendon") else Layer.TIES


def spacing_mm(bar: Bar) -> int:
    """Square to the bars; 0 if there is none to give."""
    if bar.count < 2:
        return 0
    first = np.array(bar.path)
    runs = np.diff(first, axis=0)
    longest = int(np.argmax((runs**2).sum(1)))
    step = np.array(bar.step)
    if bar.last_path is not None:
        step = (np.array(bar.last_path[longest]) - first[longest]) / (bar.count - 1)
    along = runs[longest] / np.linalg.norm(runs[longest])
    gap = float(np.linalg.norm(step - along * (step @ along)))
    return round(gap * 1000) if gap > _SPREAD_M and (gap < _APART_M or bar.count > 3) else 0


def counted(shape: BarShape, count: int, spacing: int = 0, face: str = "") -> str:
    mean = " av." if shape.last_legs_mm else ""
    words = f"({shape.mark}) {count}Ø{shape.diameter_mm} L={shape.cut_length_mm}{mean}"
    return " ".join(filter(None, (words, f"@{spacing}" if spacing else "", face)))


def mention(bar: Bar, count: int = 0, spacing: int = 0, face: str = "") -> str:
    pitch = f"@{spacing}" if spacing else ""
    return f"({bar.mark}) {count or ''}Ø{bar.diameter_mm}{pitch} {face}".rstrip()


def leg_texts(shape: BarShape) -> list[str]:
    last = shape.last_legs_mm or shape.legs_mm
    return [str(a) if a == b else f"{a}~{b}" for a, b in zip(shape.legs_mm, last, strict=False)]


def legs_along(shape: BarShape, bar: Bar) -> list[str]:
    """The outside length of each leg in the order of the bar's path; none if they do not pair."""
    lengths = np.array([math.dist(a, b) for a, b in pairwise(bar.path)]) * 1000
    if len(lengths) != len(shape.legs_mm) or is_curved(shape):
        return []
    ends = [np.array(legs) for legs in (shape.legs_mm, shape.last_legs_mm) if legs]
    forwards, backwards = (min(np.abs(lengths - e[::way]).sum() for e in ends) for way in (1, -1))
    return leg_texts(shape)[:: 1 if forwards <= backwards else -1]


def label_legs(
    view: View, points: Sequence[Point], texts: Sequence[str], once: bool, under: bool = False
) -> None:
    """Lengths outside each leg; with `once`, equal legs of a closed shape get one figure.

    With `under`, the longest leg leaves its upper side to the call-out.
    """
    inside = (sum(p[0] for p in points) / len(points), sum(p[1] for p in points) / len(points))
    legs = list(zip(pairwise(points), texts, strict=False))
    seen = set()
    for (a, b), words in sorted(legs, key=lambda leg: -math.dist(*leg[0])):
        angle, at = reading_angle(a, b), middle(a, b)
        if not words or (once and (words, round(angle, 1)) in seen):
            continue
        seen.add((words, round(angle, 1)))
        out = -(at[0] - inside[0]) * math.sin(angle) + (at[1] - inside[1]) * math.cos(angle)
        out = -1.0 if under and len(seen) == 1 else out
        view.label(words, a, b, side=1 if out >= -1e-9 else -1, clear=view.mm(0.1))


def hooks_apart(path: Sequence[Point], gap: float) -> Sequence[Point]:
    """A closed tie with its two hooks side by side, since they would hide one another."""
    if (
        len(path) < 6
        or math.dist(path[1], path[-2]) > gap / 4
        or math.dist(path[0], path[-1]) > gap
    ):
        return path
    ends = []
    for tip, corner, beside in (path[:3], path[:-4:-1]):
        if math.dist(corner, beside) < 2 * gap:
            return path
        along = direction(corner, beside)
        ends.append([advance(tip, along, gap), corner, advance(corner, along, gap)])
    (first, corner, one), (last, _, other) = ends
    return [last, other, corner, *path[2:-2], corner, one, first]


def is_curved(shape: BarShape) -> bool:
    """Whether some of its legs are the chords of a curve; a crank bends both ways."""
    gentle = [bend > 0 for bend in shape.bends_deg if abs(bend) <= _CHORD_DEG]
    return (len(gentle) > 1 and len(set(gentle)) == 1) or len(shape.legs_mm) > MOST_LEGS


def is_hooked(shape: BarShape) -> bool:
    return any(abs(bend) > 60 for bend in shape.bends_deg)


def is_closed(shape: BarShape) -> bool:
    return abs(sum(shape.bends_deg)) >= 360 or len(shape.sketch) > MOST_LEGS + 1


def sketch(view: View, shape: BarShape, bar: Bar, box: Box) -> None:
    """The shape in a box, not to scale, with its outside dimensions."""
    points, texts = np.array(shape.sketch or ((0, 0), (1, 0)), dtype=float), leg_texts(shape)
    room = np.array([box[2] - box[0], box[3] - box[1]])
    straight_legs = not is_curved(shape)
    if (oblique := _oblique(bar)) is not None and legs_along(shape, bar):
        points, texts = oblique, legs_along(shape, bar)
    elif straight_legs:
        points = _eased(points)
    size = np.maximum(np.ptp(points, axis=0), 1e-9)
    factors = room / size
    factors = np.minimum(factors, factors.min() * (2.2 if straight_legs else 1.0))
    points = (points - points.min(0) - size / 2) * factors + middle(box[:2], box[2:])
    path = [(x, y) for x, y in points.tolist()]
    view.line(pen_of(bar), hooks_apart(path, view.mm(1.0)))
    if not straight_legs:
        view.label(curve_text(shape), (box[0], box[1]), (box[2], box[1]), side=-1)
    elif len(texts) > 1 or shape.last_legs_mm:
        if (
            math.dist(path[1], path[-2]) < view.mm(1) < math.dist(path[0], path[1])
            and len(path) > 5
        ):
            view.label(texts[0], path[0], clear=view.mm(0.3))
            texts = ["", *texts[1:-1], "" if texts[0] == texts[-1] else texts[-1]]
        label_legs(view, path, texts, once=is_closed(shape))


def _oblique(bar: Bar) -> Array | None:
    """A bar that is not bent in one plane, such as a chair, seen from the side and above."""
    if not 3 < len(bar.path) <= MOST_LEGS + 1:
        return None
    path = np.array(bar.path)
    runs = np.diff(path, axis=0)
    axes = []
    for _ in range(2):
        run = runs[np.argmax((runs**2).sum(1))]
        axes.append(run / max(float(np.linalg.norm(run)), 1e-9))
        runs = runs - np.outer(runs @ axes[-1], axes[-1])
    axes = sorted([*axes, np.cross(*axes)], key=lambda axis: round(abs(axis[2]), 1))
    points = path @ np.array([axes[0], axes[2] * np.sign(axes[2][2]), axes[1]]).T
    if np.ptp(points, axis=0).min() < _OUT_OF_PLANE_M:
        return None
    return np.asarray(_eased(points) @ np.array([[1.0, 0.0], [0.0, 1.0], [0.6, 0.45]]))


def curve_text(shape: BarShape) -> str:
    """The legs of a bar with many, each run of gentle bends given as an arc with its radius."""
    parts = []
    corners = [i + 1 for i, bend in enumerate(shape.bends_deg) if abs(bend) > _GENTLE_DEG]
    for start, end in pairwise([0, *corners, len(shape.legs_mm)]):
        legs, turn = (
            shape.legs_mm[start:end],
            math.radians(abs(sum(shape.bends_deg[start : end - 1]))),
        )
        if len(legs) > 3 and shape.radii_mm:
            pitch = f", pitch {shape.pitch_mm}" if shape.pitch_mm else ""
            parts.append(f"arc R{'~'.join(map(str, shape.radii_mm))}{pitch}")
        elif len(legs) > 2 and turn > 0:
            radius = (sum(legs) - (legs[0] + legs[-1]) / 2) / turn
            radii = "~".join(map(str, shape.radii_mm or (5 * round(radius / 5),)))
            parts.append(f"arc {sum(legs)} R{radii}")
        else:
            parts += map(str, legs)
    return " / ".join(parts[:MOST_LEGS]) + (f", pitch {shape.pitch_mm}" if shape.pitch_mm else "")


def _eased(points: Array) -> Array:
    """The same order with the long gaps shortened, so that a hook shows beside a 12 m leg."""
    columns = []
    for values in points.T / np.ptp(points, axis=0).max():
        steps, places = np.unique(np.round(values, 3), return_inverse=True)
        columns.append(np.concatenate([[0.0], np.cumsum(np.sqrt(np.diff(steps)))])[places])
    return np.column_stack(columns)


def cut_list(job: Job, view: View, bars: Iterable[Bar], corner: Point, width_mm: float) -> float:
    """A sketch and a counted call-out for each mark, from a top left corner. Gives the width."""
    bars = list(bars)
    examples = {bar.mark: bar for bar in bars}
    cells = [(job.design.shapes[mark], count) for mark, count in tally(bars)]
    cells.sort(key=lambda cell: -_cell_height(cell[0]))
    x, top, tall = 0.0, 0.0, 0.0
    for shape, count in cells:
        words = counted(shape, count)
        wide = max(_CELL_MM, text_width(words) + 5, 60.0 if shape.last_legs_mm else 0.0)
        if x and x + wide > width_mm:
            x, top, tall = 0.0, top + tall, 0.0
        tall = max(tall, _cell_height(shape))
        left, foot = corner[0] + view.mm(x), corner[1] - view.mm(top + tall)
        margin = 1.0 if len(shape.legs_mm) == 1 else 5.0
        low, high = foot + view.mm(4.0 + margin), foot + view.mm(tall - margin)
        box = (
            left + view.mm(8),
            low,
            left + view.mm(wide - 8),
            high if margin > 1 else low + view.mm(1),
        )
        sketch(view, shape, examples[shape.mark], box)
        at = (left + view.mm(wide / 2), foot + view.mm(2.5))
        view.text(words, at, align="centre", layer=Layer.CALLOUT)
        x += wide
    return width_mm if top else x


def _cell_height(shape: BarShape) -> float:
    if len(shape.legs_mm) == 1 and len(shape.sketch) <= 2:
        return _STRAIGHT_MM + (5.0 if shape.last_legs_mm else 0.0)
    slopes = any(_GENTLE_DEG / 2 < abs(bend) < 88 for bend in shape.bends_deg)
    return _CLOSED_MM if is_closed(shape) or slopes else _BENT_MM


def cut_list_under(job: Job, view: View, bars: Sequence[Bar], least_mm: float = 95.0) -> None:
    """Sketches under a view, unless they are so many that `cut_list_views` draws them."""
    if bars and is_short_list(job, bars):
        x0, y0, x1, _ = view.settle().box
        view.window = None
        cut_list(job, view, bars, (x0, y0 - view.mm(2)), max((x1 - x0) * view.k, least_mm))


def is_short_list(job: Job, bars: Sequence[Bar]) -> bool:
    """Whether the sketches, two abreast, leave most of the sheet's height to their view."""
    heights = [_cell_height(job.design.shapes[mark]) for mark, _ in tally(bars)]
    return sum(heights) / 2 <= _LIST_SHARE * job.room[1]


def cut_list_views(job: Job, bars: Sequence[Bar], title: str, count: int) -> list[View]:
    """The sketches that are too many to go under their view."""
    if is_short_list(job, bars):
        return []
    marks = sorted(alike(bars, lambda bar: bar.mark), key=lambda sets: natural(sets[0].mark))
    most = 3 * int((job.room[1] - _CAPTION_MM) / _CLOSED_MM)
    views = []
    for first in range(0, len(marks), most):
        view = View()
        cut_list(
            job, view, (bar for sets in marks[first : first + most] for bar in sets), (0, 0), 186
        )
        views.append(caption(view, f"{title}: BARS", [number_off(count)]))
    return views

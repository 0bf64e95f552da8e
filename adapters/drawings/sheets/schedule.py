"""The bar bending schedule and its totals."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from adapters.drawings.kit.details import Detail, singly
from adapters.drawings.kit.lettering import shortened, wrap
from adapters.drawings.kit.space import GAP_MM
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.tables import LINE_MM, heading, rule, table
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import MOST_LEGS, is_closed, leg_texts, sketch
from adapters.drawings.parts.job import Job, alike, natural
from schemas.bars import Bar, BarShape, bar_kg_per_m

# Name and width in mm.
_COLUMNS = (
    ("Mark", 13.0),
    ("Members", 31.0),
    ("Ø", 8.0),
    ("No.", 13.0),
    ("Cut, mm", 18.0),
    ("Code", 11.0),
    ("Shape and outside lengths", 74.0),
    ("kg", 16.0),
)
_HEAD_MM = 6.0
_NOTE = "Lengths are outside, in mm. a~b runs from a to b in equal steps; av. is the mean."


def schedule_details(job: Job) -> list[Detail]:
    groups = sorted(alike(job.design.bars, lambda bar: bar.mark), key=lambda g: natural(g[0].mark))
    pages: list[list[Sequence[Bar]]] = [[]]
    used = 0.0
    for bars in groups:
        height = _height(job.design.shapes[bars[0].mark])
        if pages[-1] and used + height > job.room[1] - _HEAD_MM - 16:
            pages.append([])
            used = 0.0
        pages[-1].append(bars)
        used += height
    details = []
    for page in filter(None, pages):
        name = f"Bars {page[0][0].mark} to {page[-1][0].mark}"
        details += singly(name, [_page(job, page, name)], job.room)
    return details + _totals(job)


def _height(shape: BarShape) -> float:
    if len(shape.sketch) <= 2:
        return 8.4 if shape.last_legs_mm else 5.2
    return 17.0 if is_closed(shape) or len(shape.legs_mm) > 3 else 11.0


def _page(job: Job, groups: Sequence[Sequence[Bar]], name: str) -> View:
    view = View()
    shapes = [job.design.shapes[bars[0].mark] for bars in groups]
    xs = [0.0, *accumulate(width for _, width in _COLUMNS)]
    ys = [0.0, *accumulate((-_HEAD_MM, *(-_height(shape) for shape in shapes)))]
    heading(view, f"BAR SCHEDULE: {name.upper()}", xs[-1] - GAP_MM)
    rule(view, xs, ys)
    for x, (words, _) in zip(xs, _COLUMNS, strict=False):
        view.text(words, (x + 1.2, -_HEAD_MM / 2), layer=Layer.TITLE)
    for bars, shape, top, foot in zip(groups, shapes, ys[1:], ys[2:], strict=False):
        y, count = (top + foot) / 2, sum(bar.count for bar in bars)
        mass = sum(bar.mass_kg for bar in bars)
        cut = f"{'av. ' if shape.last_legs_mm else ''}{shape.cut_length_mm}"
        figures = {2: shape.diameter_mm, 3: count, 4: cut, 5: shape.code, 7: f"{mass:.1f}"}
        view.text(shape.mark, (1.2, y), layer=Layer.TITLE)
        for column, figure in figures.items():
            view.text(str(figure), (xs[column + 1] - 1.2, y), align="right")
        lines = _members(job, bars, max(1, int((top - foot) / LINE_MM)))
        for row, line in enumerate(lines):
            view.text(line, (xs[1] + 1.2, y + ((len(lines) - 1) / 2 - row) * LINE_MM))
        _shape(view, shape, bars[0], (xs[6], foot, xs[7], top))
    view.text(_NOTE, (0.0, ys[-1] - 3.0))
    return view.settle()


def _shape(view: View, shape: BarShape, bar: Bar, cell: tuple[float, ...]) -> None:
    x0, y0, x1, y1 = cell
    if len(shape.sketch) <= 2:
        low = y0 + (2.2 if shape.last_legs_mm else 2.6)
        sketch(view, shape, bar, (x0 + 12, low - 0.1, x1 - 12, low + 0.1))
        return
    odd = [abs(bend) for bend in shape.bends_deg if abs(bend) != 90]
    angles = "/".join(f"{bend}°" for bend in dict.fromkeys(odd)) if len(odd) <= MOST_LEGS else ""
    view.text(shortened(angles, 17), (x1 - 1.2, y1 - 2.4), align="right")
    wide = 3 if any("~" in leg for leg in leg_texts(shape)) else 0
    tall = y1 - y0 > 12
    box = (x0 + 12 + wide, y0 + 4.8, x1 - 20, y1 - (3.2 if tall else 1.2))
    sketch(view, shape, bar, box)


def _members(job: Job, bars: Sequence[Bar], most_lines: int) -> list[str]:
    marks = sorted({job.design.elements[bar.element].mark for bar in bars}, key=natural)
    width = _COLUMNS[1][1] - 2.4
    lines = wrap(", ".join(marks[:12]), width)
    if len(lines) > most_lines or len(marks) > 12:
        lines = lines[:most_lines]
        lines[-1] = wrap(lines[-1], width - 4)[0].rstrip(",") + "..."
    return lines


def _totals(job: Job) -> list[Detail]:
    """Mass by storey and diameter."""
    masses: dict[str, Counter[int]] = {name: Counter() for name in ("Footings", *job.storeys)}
    for bar in job.design.bars:
        member = job.design.elements[bar.element].member
        place = "Footings" if member.kind == "footing" else member.storey
        masses.setdefault(place, Counter())[bar.diameter_mm] += bar.mass_kg  # type: ignore[assignment]
    whole = sum(masses.values(), Counter[int]())
    diameters = sorted(whole)
    rows = [
        [name, *(f"{by[d]:.0f}" if by[d] else "" for d in diameters), f"{by.total():.0f}"]
        for name, by in (*masses.items(), ("Total, kg", whole))
        if by
    ]
    if rows:
        rows.append(["Length, m", *(f"{whole[d] / bar_kg_per_m(d):.0f}" for d in diameters), ""])
    header = ["Storey", *(f"Ø{d}" for d in diameters), "All"]
    return singly(
        "Steel totals", table("STEEL TOTALS, kg", header, rows, (184, job.room[1])), job.room
    )

"""Bars round a wall's openings: lintels, coupling beams, sills and corners."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from pipeline.bars import ties
from pipeline.codes.aci318 import development, walls
from pipeline.members.walls.choice import Choice
from pipeline.members.walls.horizontals import lapped, placed
from pipeline.members.walls.layout import Mesh, offset, outer_mm
from pipeline.members.walls.lintels import (
    DIAGONAL_CAGE_M,
    DIAGONAL_END_M,
    LAYER_M,
    Lintel,
    chord_inset,
    diagonal_reach,
    diagonal_rise,
)
from pipeline.members.walls.verticals import lap_length
from schemas.bars import Bar, BarRole
from schemas.members import Opening

_SILL_MM = 16
_CORNER_MM = 12
_CORNER_HALF_M = 0.5
_LEAST_BAND_M = 0.15
_CROSS_TIE_PITCH_M = 0.2  # 18.10.7.4(d)


def _inside(choice: Choice, db: int) -> list[float]:
    """Offsets of bars that pass inside the vertical ones."""
    panel = choice.panel
    verticals = max(choice.curtains.near.db, choice.curtains.far.db, *(g.db for g in choice.groups))
    outer = max(outer_mm(choice.curtains, group) for group in choice.groups) + verticals
    offsets = [offset(panel, side, db, outer) for side in panel.sides]
    if len(offsets) > 1 and offsets[0] - offsets[1] < db / 1e3 + 0.025:  # too thin: keep them apart
        middle, half = sum(offsets) / 2, (db / 1e3 + 0.025) / 2
        return [middle + half, middle - half]
    return offsets


def _chord(
    choice: Choice, gap: Opening, db: int, height: float, sense: int, role: BarRole
) -> Iterator[Bar]:
    """Bars along an opening, developed past each jamb or hooked up (1) or down (-1) at an end."""
    panel = choice.panel
    grades, inset = panel.grades, panel.edge_cover + (choice.curtains.horizontal.db + db / 2) / 1e3
    fy = grades.fy * (development.YIELDING_FACTOR if panel.basis.special_walls else 1.0)
    needed = max(
        development.tension_length(grades.edition, grades.fc, fy, db, top=True), walls.TRIM_REACH
    )
    reach = math.ceil(needed / 50) / 20
    crossed = [o for o in panel.openings if o.sill - inset < height < o.head + inset - 0.011]
    low = max([panel.edges[0].reach, *(o.end for o in crossed if o.end <= gap.start)]) + inset
    high = min([panel.edges[1].reach, *(o.start for o in crossed if o.start >= gap.end)]) - inset
    leg = (development.hook_leg(db) - db / 2) / 1e3
    tip = min(max(height + sense * leg, inset), panel.height - inset)
    start, end = max(gap.start - reach, low), min(gap.end + reach, high)
    stock = panel.basis.settings.materials.stock_length_m - 2 * leg
    pieces = lapped(start, end, lap_length(panel, db, top=True), stock)
    offsets = _inside(choice, db)
    step = (0.0, offsets[-1] - offsets[0], 0.0)
    for k, (a, b) in enumerate(pieces):
        z = height + sense * (k % 2) * db / 1e3
        rows = [(a, z), (b, z)]
        if abs(tip - z) > 0.05:
            rows = [(a, tip)] * int(a == low) + rows + [(b, tip)] * int(b == high)
        yield placed(
            panel,
            role,
            db,
            ((s, offsets[0], z) for s, z in rows),
            len(offsets),
            step,
            part="opening",
        )


def _band(
    choice: Choice, stretch: tuple[float, float], low: float, high: float, mesh: Mesh
) -> Iterator[Bar]:
    """Closed stirrups that fill the wall over or under an opening."""
    panel = choice.panel
    inset, spacing = panel.edge_cover + mesh.db / 2e3, mesh.spacing_mm / 1e3
    start = max(stretch[0], panel.edges[0].own) + max(0.05, inset)
    width = min(stretch[1], panel.edges[1].own) - max(0.05, inset) - start
    if high - low < _LEAST_BAND_M or width < 0:
        return
    count = math.floor(width / spacing) + 1
    start += (width - (count - 1) * spacing) / 2
    offsets = [offset(panel, side, mesh.db, outer_mm(choice.curtains)) for side in panel.sides]
    step = (spacing, 0.0, 0.0)
    if len(offsets) == 1:
        rows = [(start, 0.0, low + inset), (start, 0.0, high - inset)]
        yield placed(panel, "stirrup", mesh.db, rows, count, step, part="opening")
        return
    tie = ties.rectangular_tie((offsets[1], low + inset), (offsets[0], high - inset), mesh.db)
    yield placed(
        panel, "stirrup", mesh.db, ((start, *p) for p in tie), count, step, "tie", "opening"
    )


def _lintel(choice: Choice, lintel: Lintel) -> Iterator[Bar]:
    panel, gap = choice.panel, lintel.gap
    inset = chord_inset(panel, gap, lintel.stirrups, lintel.db)
    for layer in range(lintel.layers):
        rise = inset + layer * LAYER_M
        yield from _chord(choice, gap, lintel.db, gap.head + rise, 1, "bottom")
        yield from _chord(choice, gap, lintel.db, panel.height - rise, -1, "top")
    yield from _band(choice, (gap.start, gap.end), gap.head, panel.height, lintel.stirrups)
    if lintel.diagonal_db:
        yield from _diagonals(choice, lintel)


def _diagonals(choice: Choice, lintel: Lintel) -> Iterator[Bar]:
    """Two crossing groups of four bars, which bend to level in the piers, and their cross-ties."""
    panel, gap, db = choice.panel, lintel.gap, lintel.diagonal_db
    reach = diagonal_reach(panel, db)
    inset = panel.edge_cover + DIAGONAL_END_M
    low, high = (
        max(gap.start - reach, panel.edges[0].reach + inset),
        min(gap.end + reach, panel.edges[1].reach - inset),
    )
    tail = (development.hook_tail(db) + development.bend_diameter(db) / 2 + db / 2) / 1e3
    middle, half = (gap.head + panel.height) / 2, diagonal_rise(panel, gap) / 2
    left, right = _inside(choice, db)[0], _inside(choice, db)[-1]
    for sense in (1, -1):
        # The groups interleave: one is against the left curtain, the other against the right.
        near, far = (left, right + db / 1e3) if sense > 0 else (left - db / 1e3, right)
        for level in (-DIAGONAL_CAGE_M / 2, DIAGONAL_CAGE_M / 2):
            a, b = middle + level - sense * half, middle + level + sense * half
            rows = ((low, near, a), (gap.start, near, a), (gap.end, near, b), (high, near, b))
            # Where a pier is too short for a straight end, the bar hooks down into it.
            first = ((low, near, a - tail),) * (low > gap.start - reach)
            last = ((high, near, b - tail),) * (high < gap.end + reach)
            path = (*first, *rows, *last)
            yield placed(panel, "diagonal", db, path, 2, (0.0, far - near, 0.0), part="opening")
    hoops = lintel.stirrups
    spacing = hoops.spacing_mm / 1e3
    count = math.floor((gap.end - gap.start - 0.1) / spacing) + 1
    start = (gap.start + gap.end - (count - 1) * spacing) / 2 + hoops.db / 1e3
    faces = [offset(panel, side, hoops.db, outer_mm(choice.curtains)) for side in (1, -1)]
    parts = math.ceil((panel.height - gap.head) / _CROSS_TIE_PITCH_M)
    for z in np.linspace(gap.head, panel.height, parts + 1)[1:-1].tolist():
        link = ties.cross_tie((faces[0], z), (faces[1], z), hoops.db)
        yield placed(
            panel,
            "cross_tie",
            hoops.db,
            ((start, *p) for p in link),
            count,
            (spacing, 0, 0),
            "tie",
            "opening",
        )


def _infill(choice: Choice, gap: Opening) -> Iterator[Bar]:
    """Under the lintel: the wall below each sill, and between openings that share the lintel."""
    panel = choice.panel
    mesh = Mesh(min(choice.curtains.near.db, 12), 200)
    inside = [o for o in panel.openings if o.start < gap.end and o.end > gap.start]
    cuts = sorted({s for o in inside for s in (o.start, o.end)})
    for low, high in pairwise(cuts):
        floor = 0.0
        for o in sorted(
            (o for o in inside if o.start < high and o.end > low), key=lambda o: o.sill
        ):
            yield from _band(choice, (low, high), floor, o.sill, mesh)
            floor = max(floor, o.head)
        yield from _band(choice, (low, high), floor, gap.head, mesh)
    for o in inside:
        inset = chord_inset(panel, gap, mesh, _SILL_MM)
        if o.sill >= _LEAST_BAND_M and not any(
            p.sill < o.sill - inset < p.head and p.start < o.end and p.end > o.start for p in inside
        ):
            yield from _chord(choice, o, _SILL_MM, o.sill - inset, -1, "trim")


def _corners(choice: Choice) -> Iterator[Bar]:
    """A bar on each face across every corner that has room for one."""
    panel = choice.panel
    face = shapely.box(panel.edges[0].reach, 0.0, panel.edges[1].reach, panel.height)
    holes = shapely.union_all([shapely.box(o.start, o.sill, o.end, o.head) for o in panel.openings])
    room = face.difference(holes).buffer(-panel.edge_cover - _CORNER_MM / 2e3, join_style="mitre")
    offsets = _inside(choice, _CORNER_MM)
    if len(offsets) > 1:  # inside the lintel's bars, if two still fit there
        offsets = [offsets[0] - 0.02, offsets[1] + 0.02]
        offsets = offsets if offsets[0] - offsets[1] >= 0.04 else [sum(offsets) / 2]
    away, half = panel.edge_cover + 0.04, _CORNER_HALF_M / math.sqrt(2)
    for o in panel.openings:
        for s, z, ds, dz in (
            (o.start, o.sill, -1, -1),
            (o.start, o.head, -1, 1),
            (o.end, o.sill, 1, -1),
            (o.end, o.head, 1, 1),
        ):
            ends = [(s + ds * (away + k * half), z + dz * (away - k * half)) for k in (-1, 1)]
            if room.covers(shapely.LineString(ends)):
                rows = ((a, offsets[0], b) for a, b in ends)
                step = (0.0, offsets[-1] - offsets[0], 0.0)
                yield placed(panel, "diagonal", _CORNER_MM, rows, len(offsets), step, part="corner")


def opening_bars(choice: Choice) -> list[Bar]:
    if not choice.panel.openings:
        return []
    bars = [bar for lintel in choice.lintels for bar in _lintel(choice, lintel)]
    bars += [bar for gap in choice.panel.gaps for bar in _infill(choice, gap)]
    return [*bars, *_corners(choice)]

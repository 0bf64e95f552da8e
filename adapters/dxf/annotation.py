"""Grids, beams and the sizes written beside members."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import shapely

from adapters.dxf.entities import Label
from adapters.dxf.marks import Marks
from adapters.dxf.strips import Strip, joined, paired, segments_of
from adapters.dxf.words import fold
from schemas.fabric import GridLine
from schemas.members import Beam

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SIZE = re.compile(rf'{_NUMBER}\s*("|mm|cm)?\s*[x×*/х]\s*{_NUMBER}\s*("|mm|cm)?')
_THICKNESS = re.compile(
    rf'(?:\b(?:t|ts|h|d|e|ep|th|thk|thickness|سماكه|سمك)|板厚)\s*[=:]\s*{_NUMBER}\s*("|mm|cm)?'
    rf'|{_NUMBER}\s*("|mm|cm)?\s*(?:thk|thick|(?:rc |flat |solid )?slab)'
)
_GRID_LABEL = re.compile(r"[^\W_]{1,3}(?:['’\"]{1,2}|[./-][^\W_]{1,2})?")
_BEAM_WIDTH_M = (0.145, 1.5)
_LABEL_REACH_M = 1.5
_BUBBLE_REACH_M = 2.5
_SPAN_TO_DEPTH = 12


def _metres(number: str, unit: str | None, greatest: float) -> float:
    """A size in the unit that it names, or the one that its magnitude implies."""
    implied = 1.0 if greatest < 3 else 0.01 if greatest < 150 else 0.001
    scale = {'"': 0.0254, "mm": 0.001, "cm": 0.01}.get(unit or "", implied)
    return float(number.replace(",", ".")) * scale


def size_in(text: str, inches: bool = False) -> tuple[float, float] | None:
    """Both figures of "B1 300x600", "30/60" or 12"x24", in metres."""
    if not (found := _SIZE.search(fold(text))):
        return None
    greatest = max(float(found[i].replace(",", ".")) for i in (1, 3))
    unit = found[2] or found[4] or ('"' if inches and greatest < 100 else None)
    a, b = (_metres(found[i], unit, greatest) for i in (1, 3))
    return (a, b) if min(a, b) >= 0.1 and max(a, b) <= 3 else None


def slab_thickness(labels: Sequence[Label]) -> float | None:
    sizes = []
    for label in labels:
        if found := _THICKNESS.search(fold(label.text)):
            number, unit = found[1] or found[3], found[2] or found[4]
            figure = float(number.replace(",", "."))
            sizes.append(_metres(number, unit, figure if figure < 70 else 1000))
    sizes = [size for size in sizes if 0.1 <= size <= 0.6]
    return max(sorted(set(sizes), reverse=True), key=sizes.count) if sizes else None


def beams_of(marks: Marks, inches: bool) -> list[Beam]:
    """Beams at level 0, from their two faces or their axis. An unlabelled depth is a guess."""
    segments = segments_of(marks.of("beam"))
    wide = [s for s in segments if s.width >= _BEAM_WIDTH_M[0]]
    lines = joined(replace(s, width=0.0) for s in segments if s.width < _BEAM_WIDTH_M[0])
    bands, left = paired(lines, 0.05, _BEAM_WIDTH_M[1])
    bands = [band for band in bands if band.length > 1.2 * band.width]
    if sum(band.length for band in bands) < 0.2 * sum(line.length for line in lines):
        bands, left = [], lines
    near = shapely.union_all([band.outline for band in bands]).buffer(0.4)
    axes = [s for s in left if s.length > 1.6 and not shapely.contains_xy(near, *s.middle)]
    strips = [band for band in bands if band.width >= _BEAM_WIDTH_M[0]] + wide + axes
    sizes = [(label, size) for label in marks.labels if (size := size_in(label.text, inches))]
    labelled: dict[int, tuple[float, float]] = {}
    for label, size in sizes if strips else ():
        if label.role != "column" and not re.match(r"[Cc]\W?\d", label.text):
            gaps = [strip.axis.distance(shapely.Point(label.at)) for strip in strips]
            if min(gaps) < _LABEL_REACH_M:
                index = gaps.index(min(gaps))
                labelled[index] = max(labelled.get(index, size), size, key=math.prod)
    return [_beam(strip, labelled.get(index)) for index, strip in enumerate(strips)]


def _beam(strip: Strip, size: tuple[float, float] | None) -> Beam:
    if size is None:
        width = strip.width or 0.3
        depth = max(0.4, math.ceil(min(strip.length, 7.0) / _SPAN_TO_DEPTH / 0.05) * 0.05)
    else:
        swapped = strip.width and abs(size[1] - strip.width) < abs(size[0] - strip.width)
        width, depth = size[::-1] if swapped else size
    return Beam(
        id="",
        axis=(strip.start, strip.end),
        width=round(width, 3),
        depth=round(depth, 3),
        top=0.0,
        origin="read" if size else "proposed",
        source_ids=strip.handles,
    )


def grid_of(marks: Marks) -> list[GridLine]:
    """Long lines on a grid layer that have a label off one end; each label once."""
    strokes = [stroke for stroke in marks.of("grid") if stroke.form == "line"]
    lines = [line for line in joined(segments_of(strokes, 0.5), gap=1.0) if line.length > 4]
    labels = [label for label in marks.labels if _GRID_LABEL.fullmatch(label.text)]
    grid = []
    for line in lines:
        options = []
        for label in labels:
            station, offset = line.local(label.at)
            beyond = max(-station, station - line.length)
            if -0.3 < beyond < _BUBBLE_REACH_M and abs(offset) < max(0.3, label.height):
                options.append((abs(offset) + 0.1 * beyond, label.text, station < line.length / 2))
        if options:
            _, text, at_start = min(options)
            ends = (line.start, line.end) if at_start else (line.end, line.start)
            grid.append(GridLine(text, *ends))
    return grid

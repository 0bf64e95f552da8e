"""An end on a beam, wall or slab is pinned as far as its top bars cannot be anchored there."""

from dataclasses import replace

import numpy as np

from pipeline.codes.aci318.materials import PHI_TENSION
from pipeline.members.beams.anchorage import Anchorage
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.layout import SMALL_HOOKED, diameters, inner_width
from pipeline.members.beams.model import END, START
from schemas.bars import bar_area_mm2

_SURE_LEVER = 0.6  # of the depth within the cover: leaves room for minimum and torsion steel


def _anchorable(anchorage: Anchorage, index: int, end: int) -> float:
    """Area of one open layer of the largest bars whose hooks fit the support."""
    line, span, area = anchorage.line, anchorage.line.spans[index], 0.0
    inner = inner_width(span, anchorage.stirrup)
    for db in (SMALL_HOOKED, *diameters(line)) if span.ends[end].anchors else ():
        pitch, edge = db + line.rules.clear_spacing(db), (inner - db) / 2
        ldh = max(anchorage.hook_length(index, end, db, span.y + y, pitch) for y in (edge, -edge))
        if ldh <= anchorage.room(index, end):
            area = max(inner // (2 * pitch), 2) * bar_area_mm2(db)
    return area


def _release(demands: Demands, index: int, end: int, kept: float) -> Demands:
    """Let the hogging at one end fall to `kept`, and hand the rest to the span."""
    part, station, span = (
        demands.parts[index],
        demands.at_end(index, end),
        demands.line.spans[index],
    )
    excess = float(demands.hogging[station]) - kept
    distance = np.abs(demands.x[part] - demands.x[station])
    shed = excess * np.maximum(1 - distance / span.clear, 0.0)
    sagging, hogging, shear = demands.sagging.copy(), demands.hogging.copy(), demands.shear.copy()
    shear[part] += excess / span.clear
    # The envelope does not say how far below zero the sagging was; the end's shear bounds it.
    bound = sagging[station] + shear[part].max() * distance
    sagging[part] = np.maximum(sagging[part], np.minimum(sagging[part] + shed, bound))
    hogging[part] = np.maximum(hogging[part] - shed, 0.0)
    released = [list(pair) for pair in demands.released]
    released[index][end] = excess / (excess + kept)
    shares = tuple((pair[START], pair[END]) for pair in released)
    return replace(demands, sagging=sagging, hogging=hogging, shear=shear, released=shares)


def pin_weak_ends(anchorage: Anchorage, demands: Demands) -> Demands:
    """Columns rely on their beams' moments, and a cantilever on its own, so those are kept."""
    line = demands.line
    for index, end in ((0, START), (len(line.spans) - 1, END)):
        span, hogging = line.spans[index], demands.hogging[demands.at_end(index, end)]
        relied_on = span.cantilever or span.ends[end].kind == "column"
        if hogging and not relied_on and anchorage.room(index, end) <= span.h:
            lever = _SURE_LEVER * (span.h - 2 * span.cover)
            kept = PHI_TENSION * _anchorable(anchorage, index, end) * line.rules.fy * lever
            if kept < hogging:
                demands = _release(demands, index, end, kept)
    return demands

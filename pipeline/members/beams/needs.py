"""Steel that each face needs at each station, as if it all lay in the outer layer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pipeline.codes.aci318 import flexure, materials, seismic
from pipeline.members.beams import deep
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.model import BOTTOM, END, FACES, START, TOP, Face, Line, Span
from pipeline.members.beams.rods import Rod
from pipeline.sections.flexure import max_block_depth
from schemas.geometry import Array

_BLOCK_MARGIN = 0.9  # leaves room to round the bars up and stay tension-controlled
_LEAST_BAR_STRESS = 60.0  # bounds the compression steel of a section that is far too shallow
_GAINING_FORCE = 1000.0  # mm, about ld
_TWO_SMALL_BARS = 140.0  # mm²: two of the smallest give this, and one of them does not
_ROUNDING_UP = 1.1  # steel as placed over steel as needed, before it is known


@dataclass(frozen=True, slots=True)
class Need:
    area: Array
    continuous: Array  # the part of `area` that must run the whole span
    level: Array  # z of the outer layer
    lever: Array  # a bar this much further in would add nothing
    compressed: NDArray[np.bool_]  # the section relies on this face's bars in compression

    def given_by(self, rod: Rod, x: Array) -> Array:
        """What a rod is worth against this need."""
        inside = (self.level - rod.levels(x)) * rod.face / self.lever
        return rod.developed(x) * np.interp(inside, (0.0, 1.0), (1.0, 0.0))

    def at_least(self, floor: Array) -> "Need":
        return replace(self, area=np.maximum(self.area, floor))


def for_bending(demands: Demands, face: Face, d: Array, d_far: Array) -> tuple[Array, Array, Array]:
    """Tension steel, compression steel and depth of the stress block, for the moment alone."""
    rules, spans = demands.line.rules, demands.line.spans
    sections = [
        (s.fc, materials.beta1(s.fc), max_block_depth(rules.edition, s.fc, rules.fy, 1), s.bf, s.hf)
        for s in spans
    ]
    fc, beta, block_ratio, bf, hf = np.array(sections)[demands.span].T
    web, stress = demands.web, materials.BLOCK_STRESS_FACTOR * fc
    overhang = np.maximum(bf - web, 0.0) * (face == BOTTOM)
    a_max = _BLOCK_MARGIN * block_ratio * d
    hf = np.minimum(hf, a_max)
    flange = stress * overhang * hf * (d - hf / 2)
    mn = demands.moment(face) / materials.PHI_TENSION
    by_concrete = np.minimum(mn, flange + stress * web * a_max * (d - a_max / 2))
    in_web = by_concrete > flange + stress * web * hf * (d - hf / 2)
    rest = (by_concrete - flange * in_web) / (stress * np.where(in_web, web, web + overhang))
    a = d - np.sqrt(d * d - 2 * rest)
    couple = (mn - by_concrete) / np.maximum(d - d_far, d / 4)
    bar_stress = materials.ES * materials.CRUSHING_STRAIN * (1 - d_far * beta / a_max)
    bar_stress = np.maximum(np.minimum(bar_stress, rules.fy) - stress, _LEAST_BAR_STRESS)
    tension = (stress * (web * a + overhang * np.minimum(a, hf)) + couple) / rules.fy
    return tension, couple / bar_stress, a


def minimum(demands: Demands, face: Face, d: Array, for_moment: Array) -> Array:
    """As,min, or a third more than the moment needs if that is less (9.6.1, 18.6.3.1)."""
    line = demands.line
    widths = [
        flexure.min_steel_width(s.b, max(s.bf, s.b)) if s.cantilever and face == TOP else s.b
        for s in line.spans
    ]
    per_depth = [
        flexure.min_steel(span.fc, line.rules.fy, width, 1.0)
        for span, width in zip(line.spans, widths, strict=True)
    ]
    least = demands.spread(per_depth) * d
    special = demands.spread([span.ductility == "special" for span in line.spans]) > 0
    return np.where(special, least, np.minimum(least, flexure.MIN_STEEL_WAIVER * for_moment))


def continuous_share(line: Line, index: int, face: Face) -> float:
    """Share of a span's greatest steel at one face that must run from support to support."""
    span = line.spans[index]
    if span.cantilever:
        return 0.0
    if face == TOP:
        return flexure.INTEGRITY_HOGGING_SHARE if span.perimeter else 0.0
    if any(line.stops_at(index, end) for end in (START, END)):
        return flexure.SAGGING_SHARE_INTO_SIMPLE_SUPPORT
    return flexure.SAGGING_SHARE_INTO_SUPPORT


def anchored_steel(span: Span, face: Face, peak: float) -> float:
    """Area that must develop fy at a face where it is asked: a share of the peak, and two bars."""
    share = flexure.INTEGRITY_HOGGING_SHARE if face == TOP else flexure.SAGGING_SHARE_INTO_SUPPORT
    return max(share * peak * (not span.cantilever), _TWO_SMALL_BARS)


def _continuous(demands: Demands, face: Face, areas: Mapping[Face, Array]) -> Array:
    floors = []
    for index, (span, part) in enumerate(zip(demands.line.spans, demands.parts, strict=True)):
        ends = [demands.at_end(index, START), demands.at_end(index, END)]
        at_faces = max(areas[each][ends].max() for each in FACES)
        ductile = seismic.span_strength_share(span.ductility) * at_faces
        own = continuous_share(demands.line, index, face) * areas[face][part].max()
        floor = np.full(part.stop - part.start, own)
        anchored = np.zeros(len(floor))
        for end in (START, END):
            # 9.7.3.8.1 asks only that this steel enters a simple support, not that it yields there.
            distance = np.abs(demands.x[part] - span.faces[end])
            if demands.line.stops_at(index, end):
                floor = np.minimum(floor, own * distance / _GAINING_FORCE)
            if span.needs_full_anchorage(end):
                anchored[-end] = anchored_steel(span, face, areas[face][part].max())
        floor = np.maximum(floor, anchored)
        floors.append(_ROUNDING_UP * np.maximum(floor, ductile))
    return np.concatenate(floors)


def needs(
    demands: Demands, insets: Mapping[Face, Array], reserved: Array, margin: float = 1.0
) -> dict[Face, Need]:
    """`insets` run from each face to the middle of its outer layer."""
    spans = demands.line.spans
    h = demands.spread([span.h for span in spans])
    d = {face: np.maximum(h - insets[face], h / 4) for face in FACES}
    far: dict[Face, Face] = {TOP: BOTTOM, BOTTOM: TOP}
    bending = {face: for_bending(demands, face, d[face], insets[far[face]]) for face in FACES}
    areas = {}
    for face in FACES:
        tension, pushed = bending[face][0], bending[far[face]][1]
        least = minimum(demands, face, d[face], tension)
        tie = deep.tie_steel(demands, face, d[face])
        areas[face] = margin * np.max([tension + reserved, least, pushed, tie], axis=0)
    found = {}
    for face in FACES:
        level = demands.spread([span.level(face) for span in spans]) - face * insets[face]
        continuous = _continuous(demands, face, areas)
        area, lever = np.maximum(areas[face], continuous), d[face] - bending[face][2]
        found[face] = Need(area, continuous, level, lever, bending[far[face]][1] > 0)
    return found


def sagging_at_joints(demands: Demands, top_area: Array) -> Array:
    """Bottom steel for the share of a ductile joint's hogging strength, 18.4.2.2 and 18.6.3.2."""
    floor = np.zeros(len(demands.x))
    for index, span in enumerate(demands.line.spans):
        for end in (START, END):
            if span.hinge(end):
                station = demands.at_end(index, end)
                floor[station] = seismic.face_sagging_share(span.ductility) * top_area[station]
    return floor

"""Deep beams, 9.9: a strut from the load to each support, and a tie along the tension face.

The strut-and-tie model is checked on top of the sectional design, never in place of it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import materials, shear, strut_and_tie
from pipeline.members.beams.capacity import Strength
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.model import BOTTOM, END_NAMES, KN, TOP, Face
from schemas.check import Check
from schemas.geometry import Array

LEAST_DEPTH = 500.0  # shallower, web bars at d/5 cannot be fixed
_LEVER_OVER_D = 0.85
_LEVER_OVER_SPAN = 0.6  # the arch in a very deep beam rises no higher
_D_OVER_H = 0.85

ASSUMPTION = (
    "Beams are designed as deep by strut and tie, as well as by sections, where they stand on a "
    f"column or wall, are at least {LEAST_DEPTH:.0f} mm deep and no wider than deep, have a clear "
    "span within 4h or a column within 2h of a support, and carry more shear than φVc."
)


@dataclass(frozen=True, slots=True)
class Panel:
    """The part of a span whose load goes straight to one support."""

    end: int
    stations: slice
    reach: float  # from the face to the load


def panels(demands: Demands, index: int) -> list[Panel]:
    span, part = demands.line.spans[index], demands.parts[index]
    if span.h < max(LEAST_DEPTH, span.b) or demands.line.rules.rib:
        return []
    edition, d = demands.line.rules.edition, _D_OVER_H * span.h
    standing = [load for load in demands.loading.loads[index] if not load.hung_depth]
    short = strut_and_tie.is_deep(span.clear * (2 if span.cantilever else 1), span.h)
    # A span that hangs from a beam has no bearing there for a strut to push on.
    short = short and all(end.direct or end.kind == "free" for end in span.ends)
    found = []
    for end, support in enumerate(span.ends):
        distances = [abs(load.x - support.face) for load in standing]
        near = [a for a in distances if strut_and_tie.is_deep(math.inf, span.h, a)]
        if not support.direct or not (short or near):
            continue
        vc = shear.concrete_strength(edition, span.fc, span.b, d, rho_w=0.0, min_stirrups=True)
        if demands.shear[demands.at_end(index, end)] <= materials.PHI_SHEAR * vc:
            continue
        if short:
            reach = max(distances, default=span.clear / (1 if span.cantilever else 2))
            found.append(Panel(end, part, reach))
            continue
        inside = np.flatnonzero(np.abs(demands.x[part] - support.face) <= max(near) + span.b)
        stations = slice(part.start + inside[0], part.start + inside[-1] + 1)
        found.append(Panel(end, stations, max(near)))
    return found


def _lever(demands: Demands, index: int, d: float) -> float:
    span = demands.line.spans[index]
    length = (span.end - span.start) * (2 if span.cantilever else 1)
    return min(_LEVER_OVER_D * d, _LEVER_OVER_SPAN * length)


def _tie_force(demands: Demands, index: int, panel: Panel, face: Face, d: float) -> Array:
    """The moment under the load is tied all the way to the support; sway follows its diagram."""
    span, moment = demands.line.spans[index], demands.moment(face)[panel.stations]
    if span.cantilever:
        moment = np.full(len(moment), moment.max())
    elif face == BOTTOM:
        distance = np.abs(demands.x[panel.stations] - span.faces[panel.end])
        moment = np.maximum(moment, moment[np.abs(distance - panel.reach).argmin()])
    return moment / _lever(demands, index, d)


def tie_steel(demands: Demands, face: Face, d: Array) -> Array:
    area, strength = np.zeros(len(d)), materials.PHI_STRUT_AND_TIE * demands.line.rules.fy
    for index in range(len(demands.parts)):
        for panel in panels(demands, index):
            force = _tie_force(demands, index, panel, face, float(d[panel.stations].min()))
            area[panel.stations] = np.maximum(area[panel.stations], force / strength)
    return area


def _tie_check(demands: Demands, index: int, panel: Panel, face: Face, steel: Strength) -> Check:
    fy, phi = demands.line.rules.fy, materials.PHI_STRUT_AND_TIE
    d = float(steel.d[panel.stations].min())
    force, area = _tie_force(demands, index, panel, face, d), steel.area[panel.stations]
    worst = int((force / np.maximum(area, 1.0)).argmax())
    return Check(
        f"deep beam: {'top' if face == TOP else 'bottom'} tie",
        "23.7.2",
        float(force[worst]) / KN,
        phi * float(area[worst]) * fy / KN,
        "kN",
        formula="Mu / z ≤ φ · Ats · fy",
        inputs={"z": _lever(demands, index, d), "φ": phi, "Ats": float(area[worst]), "fy": fy}
        | {"x": demands.place(panel.stations.start + worst)},
    )


def _strut_checks(demands: Demands, index: int, panel: Panel, d: float) -> Iterator[Check]:
    span, rules = demands.line.spans[index], demands.line.rules
    support, station = span.ends[panel.end], demands.at_end(index, panel.end)
    vu, phi = float(demands.shear[station]), materials.PHI_STRUT_AND_TIE
    # Each of two spans has its half of an inner support.
    shared = not demands.line.stops_at(index, panel.end)
    bearing = min(support.length / (2 if shared else 1), span.h)
    width, tie_height = min(span.b, support.width or span.b), 2 * (span.h - d)
    # A flatter strut becomes a truss with the stirrups, which are sized for the whole shear.
    angle = math.atan(_lever(demands, index, d) / (panel.reach + bearing / 2))
    angle = max(angle, math.radians(strut_and_tie.MIN_STRUT_ANGLE_DEG))
    strut = bearing * math.sin(angle) + tie_height * math.cos(angle)
    node = strut_and_tie.node_stress(span.fc, ties=1)
    stress = min(strut_and_tie.strut_stress(rules.edition, span.fc), node)
    where, combination = END_NAMES[panel.end], demands.combination(station, "shear")
    yield Check(
        f"deep beam: strut at the {where}",
        "23.4.1",
        vu / math.sin(angle) / KN,
        phi * stress * span.b * strut / KN,
        "kN",
        combination,
        "Vu / sin θ ≤ φ · fce · b · ws",
        {
            "Vu": vu / KN,
            "θ": math.degrees(angle),
            "φ": phi,
            "fce": stress,
            "b": span.b,
            "ws": strut,
        },
    )
    yield Check(
        f"deep beam: node at the {where}",
        "23.9.1",
        vu / KN,
        phi * node * width * bearing / KN,
        "kN",
        combination,
        "Vu ≤ φ · fce · b · lb",
        {"φ": phi, "fce": node, "b": width, "lb": bearing},
    )


def checks(demands: Demands, index: int, strength: Mapping[Face, Strength]) -> Iterator[Check]:
    found = panels(demands, index)
    if not found:
        return
    for face in (BOTTOM, TOP):
        ties = [_tie_check(demands, index, panel, face, strength[face]) for panel in found]
        if any(tie.demand for tie in ties):
            yield max(ties, key=lambda tie: tie.utilisation)
    for panel in found:
        d = float(strength[BOTTOM].d[demands.at_end(index, panel.end)])
        yield from _strut_checks(demands, index, panel, d)

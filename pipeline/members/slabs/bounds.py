"""The most that statics can ask of a narrow panel on beams, and of any panel on stiff ones.

Between close beams the plate's moments come mainly from the beams' own movement, and grow with the
panel's stiffness. The beams are designed to stand without that help, so the panel may shed it.
"""

import math
from dataclasses import replace

from pipeline.loads.gravity import factored
from pipeline.members.slabs.bays import Bay, edge_stiffnesses
from pipeline.members.slabs.floor import Floor

_NARROW = 2.5  # m of clear span
_SHORT_OVERHANG = 0.9  # a longer cantilever may gather its load onto a short root
_STIFF, _MOST_SOFT = 1.0, 0.1  # alpha_f, and the share of the edge that may have less
_PEAK = 1.5  # over the mean, for corners and patterns
_LEAST_LEVER = 0.5  # m between the supports that turn a neighbour's moment into shear


def _standing(floor: Floor, index: int) -> float:
    return sum(float(factored(loads.vector)) for _, _, loads in floor.standing(index))


def _own_moment(floor: Floor, index: int, bay: Bay | None) -> float:
    """kNm/m, with all that stands on the panel put on one metre of it."""
    plan = floor.panels[index].plan
    span, overhang = (bay.span, bay.overhang) if bay else (math.sqrt(plan.area), 0.0)
    spread = floor.factored_pressure(index) * max(span**2 / 8, overhang**2 / 2)
    return _PEAK * spread + _standing(floor, index) * max(span / 4, overhang)


def _static_bounds(floor: Floor, index: int, bays: dict[int, Bay]) -> tuple[float, float]:
    """Moment in kNm/m and shear in kN/m: its own, or those that hold down a neighbour's edge."""
    bay, slab = bays[index], floor.panels[index]
    if slab.system == "flat" or bay.overhang > _SHORT_OVERHANG:
        return math.inf, math.inf
    if any(map(floor.is_bare, floor.touching(slab.plan))):
        return math.inf, math.inf
    if bay.length > _NARROW:
        return math.inf, _tributary_shear(floor, index, bay)
    moment = max(_own_moment(floor, i, bays.get(i)) for i in floor.panels_near(slab.plan))
    own = _PEAK * floor.factored_pressure(index) * bay.length + _standing(floor, index)
    return moment, own + moment / max(bay.length, _LEAST_LEVER)


def _tributary_shear(floor: Floor, index: int, bay: Bay) -> float:
    """Stiff beams take the slab's shear by tributary area, 8.10.8; this is twice as much."""
    alphas, lengths, _ = edge_stiffnesses(floor, index, bay)
    if bay.overhang or lengths[alphas < _STIFF].sum() > _MOST_SOFT * lengths.sum():
        return math.inf
    return floor.factored_pressure(index) * bay.span + _standing(floor, index)


def bounded(floor: Floor, bays: dict[int, Bay]) -> dict[int, Bay]:
    return {i: replace(bay, most=_static_bounds(floor, i, bays)) for i, bay in bays.items()}

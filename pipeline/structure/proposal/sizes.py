"""First sizes by rule of thumb, and what they would cost. The design loop has the last word."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pipeline.structure.proposal.bays import Line, widths
from pipeline.structure.proposal.floors import Floor
from pipeline.structure.proposal.layout import Layout
from schemas.geometry import Array, band
from schemas.members import Beam, FloorSystem
from schemas.segment import Segment, ends_of, without
from schemas.settings import Settings

_RIBBED_DEPTHS_M = (0.32, 0.35, 0.40)  # stock blocks under the topping
_SPAN_TO_DEPTH = {"ribbed": 18.5, "waffle": 24.0, "solid": 28.0, "flat": 28.0}
_CONCRETE_SHARE = {"ribbed": 0.45, "waffle": 0.6, "solid": 1.0, "flat": 1.0}
_LEAST_STEEL_KG_M2 = {"ribbed": 8.0, "waffle": 12.0, "solid": 11.0, "flat": 16.0}
_BEAM_SPAN_TO_DEPTH = 12.0
_WIDEST_HIDDEN_M = 1.1
_IMPOSED_KPA = 1.2 * (2.8 + 2.3) + 1.6 * 2.5  # factored finishes, partitions and live load
_RESISTANCE_KPA = 3500.0  # Mu / (b d²) at about 1% of steel
_STEEL_T_M3 = 7.85
_WALL_AND_WEIGHT_KN_M = 14.0
_LIGHT_REACTION_KN = 60.0


@dataclass(frozen=True, slots=True)
class Deck:
    """A layout built in one floor system."""

    system: FloorSystem
    thickness: float
    beams: tuple[Beam, ...]
    load_kPa: float  # factored
    cost: float


@dataclass(frozen=True, slots=True)
class Demand:
    moment: float
    span: float
    carries_beams: bool


def rounded_up(length: float, step: float = 0.05) -> float:
    return round(math.ceil(length / step - 1e-6) * step, 3)


def deck_of(floor: Floor, layout: Layout, system: FloorSystem, settings: Settings) -> Deck:
    spans = np.array([_short_span(face) for face in layout.faces])
    read = [slab.thickness for slab in floor.slabs if slab.origin == "read"]
    thickness = max(read) if read else _thickness(float(spans.max(initial=3.0)), system)
    concrete = thickness * _CONCRETE_SHARE[system]
    blocks = thickness - concrete
    weight = concrete * settings.materials.concrete_kN_per_m3
    load = _IMPOSED_KPA + 1.2 * (weight + blocks * settings.floor.block_kN_per_m3)
    sized = [
        (_beam(line, demand, layout, system, thickness), demand.moment)
        for line, demand in zip(layout.lines, _demands(layout, load), strict=True)
        if system != "flat" or line.kind != "inner"
    ]
    rates, fy = settings.rates, settings.materials.fy_MPa
    areas = shapely.area(layout.faces)
    # Top and bottom steel for wL²/10, with laps and distribution bars.
    needed = 2.2 * _steel_t_per_m(load * spans**2 / 10, thickness - 0.035, fy)
    steel = float((np.maximum(needed, _LEAST_STEEL_KG_M2[system] / 1000) * areas).sum())
    per_m2 = concrete * rates.concrete_per_m3 + blocks * rates.blocks_per_m3 + rates.formwork_per_m2
    cost = per_m2 * float(areas.sum()) + steel * rates.steel_per_t
    for beam, moment in sized:
        volume = beam.width * (beam.depth - concrete) * rates.concrete_per_m3
        bars = max(
            2.4 * float(_steel_t_per_m(moment, beam.depth - 0.06, fy)), 0.012 + 0.01 * beam.width
        )
        sides = 2 * (beam.depth - thickness) * rates.formwork_per_m2
        cost += beam.length * (volume + bars * rates.steel_per_t + sides)
    beams = [part for beam, _ in sized for part in _where_missing(beam, floor)]
    return Deck(system, thickness, tuple(beams), load, cost)


def upright_cost(
    floor: Floor, layout: Layout, deck: Deck, floors: int, settings: Settings
) -> float:
    """One storey's share of the columns and footings."""
    rates, count = settings.rates, max(len(layout.supports), 1)
    load = deck.load_kPa * floor.plate.area * floors / count
    side = math.sqrt(column_area(load, settings))
    per_m3 = rates.concrete_per_m3 + 0.16 * rates.steel_per_t
    column = (floor.top - floor.bottom) * (side**2 * per_m3 + 4 * side * rates.formwork_per_m2)
    pad = max(load / 1.35 / settings.soil.allowable_kPa, 1.2)
    footing = (
        pad * max(0.4, 0.22 * math.sqrt(pad)) * (rates.concrete_per_m3 + 0.07 * rates.steel_per_t)
    )
    return count * (column + footing / floors)


def column_area(load_kN: float, settings: Settings) -> float:
    """Room is left for the moments."""
    return max(load_kN / (400 * settings.materials.fc_MPa), 0.1)


def _steel_t_per_m(moment: Array | float, depth: float, fy: float) -> Array | float:
    return moment / (0.8 * fy * 1000 * depth) * _STEEL_T_M3


def _short_span(face: shapely.Polygon) -> float:
    return 2 * float(shapely.maximum_inscribed_circle(face, 0.05).length)


def _thickness(span: float, system: FloorSystem) -> float:
    # Ribbed floors are made a little deeper than their ribs need, for the beams hidden in them.
    wanted = (span + (0.3 if system == "ribbed" else -0.25)) / _SPAN_TO_DEPTH[system]
    if system in ("ribbed", "waffle"):
        return next((depth for depth in _RIBBED_DEPTHS_M if depth >= wanted), rounded_up(wanted))
    return max(rounded_up(wanted, 0.025), 0.22 if system == "flat" else 0.15)


def _demands(layout: Layout, load: float) -> list[Demand]:
    """Later lines rest on earlier ones, so their reactions are handed back down the list."""
    edges = ends_of(layout.lines)
    supports = shapely.GeometryCollection(list(layout.supports))
    propped = shapely.dwithin(supports, shapely.points(edges), 0.5)
    reactions = np.zeros((len(edges), 2))
    demands = []
    for index in reversed(range(len(edges))):
        line = layout.lines[index]
        stations, offsets = line.locals(edges)
        resting = reactions * (np.abs(offsets) < 0.05)
        moment, longest, carries = 1.0, 1.0, False
        for low, high in layout.spans[index]:
            span = (high - low) * (2.2 if line.kind == "cantilever" else 1.0)
            # A bay hands most of its load to its long sides.
            sides = widths(line.part(low, high), edges)
            carried = sum(side / 2 if side < span else span / 5 for side in sides if side < 12)
            spread = load * carried + _WALL_AND_WEIGHT_KN_M
            points = float(resting[(stations > low) & (stations < high)].sum())
            moment = max(moment, spread * span**2 / 10 + points * span / 7)
            longest, carries = max(longest, span), carries or points > _LIGHT_REACTION_KN
            at_ends = np.array([low < 0.5, high > line.length - 0.5])
            reactions[index] += at_ends * ~propped[index] * (spread * span + points) / 2
        demands.append(Demand(moment, longest, carries))
    return demands[::-1]


def _beam(
    line: Line, demand: Demand, layout: Layout, system: FloorSystem, thickness: float
) -> Beam:
    """One section for the whole line: hidden in the floor where that is enough."""
    moment, longest = demand.moment, demand.span
    beam = Beam(id="", origin="proposed", axis=(line.start, line.end), top=0, width=0, depth=0)
    width = max(rounded_up(moment / _RESISTANCE_KPA / (thickness - 0.06) ** 2, 0.1), 0.5)
    hides = (
        system in ("ribbed", "waffle")
        and line.kind == "inner"
        and width <= _WIDEST_HIDDEN_M
        and longest <= _SPAN_TO_DEPTH["ribbed"] * thickness
        and not demand.carries_beams
        and not any(band(beam.axis, width).intersects(hole) for hole in layout.outline.holes)
    )
    if hides:
        return replace(beam, width=width, depth=thickness, hidden=True)
    width = 0.25 if moment < 180 else 0.3 if moment < 450 else 0.4
    depth = max(longest / _BEAM_SPAN_TO_DEPTH, math.sqrt(moment / _RESISTANCE_KPA / width) + 0.06)
    return replace(beam, width=width, depth=rounded_up(max(depth, thickness + 0.15, 0.4)))


def _where_missing(beam: Beam, floor: Floor) -> list[Beam]:
    """The stretches that no beam of the model's own already covers."""
    line = Segment(*beam.axis)
    drawn = [Segment(own.axis[0], own.axis[-1]) for own in floor.beams if len(own.axis) == 2]
    taken = [
        line.span(own)
        for own in drawn
        if line.sine(own) < 0.1 and abs(line.local(own.middle)[1]) < 0.45
    ]
    return [
        replace(beam, axis=(line.at(low), line.at(high)), top=floor.top)
        for low, high in without((0.0, line.length), taken, 0.8 if taken else 0.1)
    ]

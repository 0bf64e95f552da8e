"""How far each panel spans, and the thickness that the code's tables ask of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import slabs
from pipeline.members.slabs.floor import TOUCH, Floor, is_hidden, main_direction
from pipeline.members.slabs.grid import edges_of, to_local, unit
from pipeline.sections.flexure import Tee
from schemas.geometry import Array
from schemas.members import Beam, Member, Wall

_LEAST_SPAN = 0.3
_WALL_STIFFNESS = 4.0  # stands for alpha_f of a wall; the table stops at 2
_PROBE = 0.4  # how far past a support a neighbour is looked for
_HELD_ALL_ROUND = 0.9
_CORNER_SHARE = 0.42  # of a circle round an outer corner that lies on the floor


@dataclass(frozen=True, slots=True)
class Bay:
    """A panel's spans, clear of its supports."""

    span: float  # twice the greatest distance to a support, between the supports
    overhang: float  # greatest projection beyond them; 0 unless it is a cantilever
    outwards: float  # direction of that projection
    short: float  # sides of the least rectangle round it
    long: float
    corners: tuple[Array, ...] = ()  # outer ones of a two-way panel, held down on both sides

    most: tuple[float, float] = (math.inf, math.inf)  # moment and shear that it need be given

    @property
    def length(self) -> float:
        """The l of the limits on deflection."""
        return max(self.span, self.overhang, _LEAST_SPAN)


def measure(floor: Floor, index: int) -> Bay:
    plan = floor.outlines[floor.panels[index].id]
    near = plan.buffer(0.3, join_style="mitre")
    held = shapely.intersection([floor.outlines[m.id] for m in floor.touching(plan)], near)
    held = shapely.union_all(held) if len(held) else floor.held
    clear = plan.difference(held)
    sides = _sides(plan if clear.is_empty else clear)
    if held.is_empty:
        return Bay(sides[1], 0.0, 0.0, *sides)
    spots = floor.forces.mesh.nodes[floor.nodes_of(index)]
    points = shapely.points(np.concatenate([spots, shapely.get_coordinates(plan)]))
    reach, beyond = shapely.distance(points, held), shapely.distance(points, held.convex_hull)
    if beyond.max() < max(0.5 * reach.max(), 2 * TOUCH):
        slab = floor.panels[index]
        two_way = not slab.one_way and slab.system != "flat" and sides[1] <= 2 * sides[0]
        corners = tuple(_outer_corners(floor, index)) if two_way else ()
        return Bay(2 * float(reach.max()), 0.0, 0.0, *sides, corners)
    tip, root = shapely.shortest_line(points[beyond.round(6).argmax()], held.convex_hull).coords
    outwards = math.atan2(tip[1] - root[1], tip[0] - root[0])
    span = 2 * float(reach[beyond <= TOUCH].max(initial=0.0))
    return Bay(span, float(beyond.max()), outwards, *sides)


def _outer_corners(floor: Floor, index: int) -> Iterator[Array]:
    slab, probe = floor.panels[index], 2 * _PROBE
    ring = shapely.get_coordinates(slab.plan.exterior.simplify(0.15))[:-1]
    near = shapely.distance(shapely.points(ring), floor.plan.boundary) < probe / 2
    for i in np.flatnonzero(near):
        circle = shapely.Point(ring[i]).buffer(probe, quad_segs=4)
        if circle.intersection(floor.plan).area > _CORNER_SHARE * circle.area:
            continue
        sides = (ring[[i - 1, (i + 1) % len(ring)]] - ring[i]) / 2 + ring[i]
        lines = (floor.touching(point, 0.15) for point in shapely.points(sides))
        if all(any(m.kind != "column" and not is_hidden(m, slab) for m in each) for each in lines):
            yield ring[i]


def _sides(shape: Any) -> tuple[float, float]:
    local = to_local(shapely.get_coordinates(shape), main_direction([shape]))
    short, long = sorted(np.ptp(local, axis=0))
    return max(float(short), 0.01), max(float(long), 0.01)


def table_thickness(floor: Floor, index: int, bay: Bay) -> tuple[float, str] | None:
    """Thickness in mm from which deflection need not be computed; None if no table applies."""
    panel, basis = floor.panels[index], floor.basis
    if bay.overhang > bay.span / 2 and panel.system != "flat":
        return slabs.min_one_way_thickness(bay.overhang * 1e3, "cantilever", basis.fy), "7.3.1.1"
    if bay.overhang:
        return None
    if panel.system == "flat":
        return _flat_table(floor, index, bay), "8.3.1.1"
    if panel.one_way or bay.long > 2 * bay.short:
        return _one_way_table(floor, index, bay), "7.3.1.1"
    return _two_way_table(floor, index, bay)


def _flat_table(floor: Floor, index: int, bay: Bay) -> float:
    panel = floor.panels[index]
    members = floor.touching(panel.plan)
    stiff = [floor.outlines[m.id] for m in members if not is_hidden(m, panel)]
    edge = floor.plan.boundary.intersection(panel.plan.buffer(TOUCH))
    bare = edge.difference(shapely.union_all(stiff).buffer(_PROBE)).length > bay.short / 2
    columns = [m.id for m in members if m.kind == "column"]
    drops = bool(columns) and all(name in floor.drops for name in columns)
    # The clear span runs between column faces, which a panel's own outline does not show.
    widths = [math.sqrt(floor.outlines[name].area) for name in columns]
    ln = bay.long - min(widths, default=0.0)
    return slabs.min_flat_thickness(floor.basis.edition, ln * 1e3, floor.basis.fy, bare, drops)


def _one_way_table(floor: Floor, index: int, bay: Bay) -> float:
    panel = floor.panels[index]
    centre = np.array(panel.plan.representative_point().coords[0])
    first = main_direction([panel.plan])
    widths = np.ptp(to_local(shapely.get_coordinates(panel.plan), first), axis=0)
    angle = first + (math.pi / 2 if widths[1] < widths[0] else 0.0)
    angle = panel.span_angle if panel.one_way and panel.span_angle is not None else angle
    u = to_local(shapely.get_coordinates(panel.plan) - centre, angle)[:, 0]
    probes = centre + np.outer([u.min() - _PROBE, u.max() + _PROBE], unit(angle))
    ends = int(shapely.contains_xy(floor.plan, *probes.T).sum())
    kinds: tuple[slabs.Continuity, ...] = ("simple", "one end", "both ends")
    span = max(bay.span, min(float(np.ptp(u)), bay.span + _PROBE))
    return slabs.min_one_way_thickness(span * 1e3, kinds[ends], floor.basis.fy)


def edge_stiffnesses(floor: Floor, index: int, bay: Bay) -> tuple[Array, Array, Array]:
    """For each edge of a panel: alpha_f of what holds it, its length, and whether it is outer."""
    panel = floor.panels[index]
    edges = edges_of(shapely.Polygon(panel.plan.exterior))
    lengths = np.hypot(*(edges[:, 1] - edges[:, 0]).T)
    middles = shapely.points(edges.mean(1))
    outer = shapely.distance(floor.plan.boundary, middles) < _PROBE
    alphas = [
        max(
            (_stiffness(m, panel.thickness, width) for m in floor.touching(at, 2 * TOUCH)),
            default=0.0,
        )
        for at, width in zip(middles, np.where(outer, bay.short / 2, bay.short), strict=True)
    ]
    return np.array(alphas), lengths, outer


def _two_way_table(floor: Floor, index: int, bay: Bay) -> tuple[float, str] | None:
    alphas, lengths, outer = edge_stiffnesses(floor, index, bay)
    bare = bool((alphas[outer > 0] < slabs.EDGE_BEAM_STIFFNESS).any())
    if lengths[alphas > 0].sum() < _HELD_ALL_ROUND * lengths.sum():
        return None
    alpha = float(np.average(alphas, weights=lengths))
    basis, beta = floor.basis, bay.long / bay.short
    h = slabs.min_two_way_thickness(basis.edition, bay.long * 1e3, beta, alpha, basis.fy, bare)
    return h, "8.3.1.2"


def _stiffness(support: Member, h: float, slab_width: float) -> float:
    """alpha_f, with the flanges of 8.4.1.8 on one side only."""
    if not isinstance(support, Beam):
        return _WALL_STIFFNESS if isinstance(support, Wall) else 0.0
    flange = max(0.0, min(support.depth - h, 4 * h))
    section = Tee(support.width, support.depth, support.width + flange, min(h, support.depth))
    return section.inertia / (slab_width * h**3 / 12)

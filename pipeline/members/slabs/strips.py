"""What a layer must resist: moments summed across design strips, and the code's least steel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage

from pipeline.codes.aci318 import punching, slabs
from pipeline.codes.aci318.materials import rupture_modulus
from pipeline.loads.gravity import extremes, worst_pattern
from pipeline.members.slabs.grid import CELL, Index, Mask, to_local, turn_between
from pipeline.members.slabs.joints import Joint, spans_from, thickness_at
from pipeline.members.slabs.layers import Layer, cells_of
from pipeline.members.slabs.moments import COMBINATIONS, SIGN
from pipeline.members.slabs.sway import SWAY, with_sway
from schemas.geometry import Array

# Shares of the cracking moment below which a slab gets no top bars: for plain hogging, and with
# the twisting moment added. Plain concrete may be designed for 0.41 of it (14.5.2).
_LEAST_HOGGING, _LEAST_TWISTING = 0.15, 0.3
_TO_INFLECTION = 0.5  # m beyond those limits over which hogging is followed down to nothing
_NARROW_CUT, _WEDGE = 0.45, 0.6  # m
_PAST_PEAKS = 88  # percentile of a panel's moments that leaves out the peaks under point loads
_EDGE_ZONE = 0.25
_STRIP_LIMITS = (0.8, 2.0)  # m; between them a strip on beams is a third of the span wide
_FLAT_SPAN_LIMITS = (2.0, 9.0)
_NOMINAL_TOP = 0.15  # of the clear span: the least top bars at a support, before their extension

_STRIP_NAMES = (*COMBINATIONS, SWAY)


@dataclass(frozen=True, slots=True)
class Sections:
    """Cuts across the bars, each a run of cells in one row, and the moment on each in kNm."""

    name: str
    clause: str
    cells: Index  # flat indices, only of cells that a bar can cross
    of: Index  # the cut that each belongs to
    moment: Array
    combination: Index  # into `combination_name`

    def total(self, values: Array) -> Array:
        return np.bincount(self.of, values.ravel()[self.cells], len(self.moment)).astype(float)

    @property
    def lanes(self) -> Index:
        return np.bincount(self.of, minlength=len(self.moment))

    def only(self, kept: Mask) -> "Sections":
        kept = kept & (self.lanes > 0)
        cells, numbers = kept[self.of], kept.cumsum() - 1
        return replace(
            self,
            cells=self.cells[cells],
            of=numbers[self.of[cells]],
            moment=self.moment[kept],
            combination=self.combination[kept],
        )


def combination_name(index: int) -> str:
    return _STRIP_NAMES[index]


@dataclass(frozen=True, slots=True)
class Demand:
    sections: tuple[Sections, ...]
    least: Array  # mm² in each lane
    reach: Array  # how far bars that a cell needs must run past it
    service: Array  # kNm/m under the full service load, averaged over the strip

    @property
    def per_lane(self) -> Array:
        """The greatest moment on each cell, with each cut's moment shared evenly."""
        moment = np.zeros(self.least.shape)
        flat = moment.ravel()
        for each in self.sections:
            shares = (each.moment / np.maximum(each.lanes, 1))[each.of]
            np.maximum.at(flat, each.cells, shares)
        return moment


@dataclass(frozen=True, slots=True)
class _Anchor:
    """A column or wall end of a flat plate, in a layer's own axes."""

    joint: Joint
    u: float
    v: float
    half: Array  # half its size along and across
    spans: tuple[float, float]  # to the next support behind and ahead
    half_strip: float


def _anchors(layer: Layer) -> list[_Anchor]:
    floor, angle, found = layer.mat.floor, layer.grid.angle, []
    for joint in layer.mat.joints:
        mine = [i for i in joint.panels if i in layer.panels]
        if joint.support is None or not mine:
            continue
        if not joint.whole and all(floor.panels[i].system != "flat" for i in mine):
            continue
        along, across = (spans_from(floor, joint, angle + turn) for turn in (0.0, math.pi / 2))
        own = max(layer.mat.bays[i].short for i in mine)
        l1, l2 = (min((s for s in spans if s), default=own) for spans in (along, across))
        l1, l2 = np.clip([l1, l2], *_FLAT_SPAN_LIMITS)
        local = to_local(shapely.get_coordinates(joint.outline), angle)
        (u, v), half = (local.max(0) + local.min(0)) / 2, np.ptp(local, axis=0) / 2
        found.append(_Anchor(joint, u, v, half, along, slabs.column_strip_half_width(l1, l2)))
    return found


def _column_strips(layer: Layer, anchors: list[_Anchor]) -> Index:
    """The anchor whose column strip holds each cell; -1 in a middle strip."""
    grid = layer.grid
    strip, nearest = np.full(grid.shape, -1, np.intp), np.full(grid.shape, np.inf)
    for number, anchor in enumerate(anchors):
        behind, ahead = (0.6 * (span or 4 * anchor.half_strip) for span in anchor.spans)
        low = (anchor.u - behind, anchor.v - anchor.half_strip)
        window = grid.window(low, (anchor.u + ahead, anchor.v + anchor.half_strip))
        distance = np.hypot(grid.u[window[1]] - anchor.u, grid.v[window[0], None] - anchor.v)
        strip[window] = np.where(distance < nearest[window], number, strip[window])
        nearest[window] = np.minimum(distance, nearest[window])
    return strip


def _cuts(layer: Layer, strip: Index, active: Mask) -> tuple[Index, Index]:
    """Active cells, and the cut of each: a row is broken at supports and at strips' edges."""
    floor, bays, grid = layer.mat.floor, layer.mat.bays, layer.grid
    flat = layer.by_panel([floor.panels[i].system == "flat" for i in layer.panels]) > 0
    widths = layer.by_panel([max(bays[i].short, bays[i].overhang) / 3 for i in layer.panels])
    widths = np.where(strip >= 0, np.inf, np.clip(widths, *_STRIP_LIMITS))
    label = np.where(strip >= 0, -2 - strip, np.where(flat, -1, layer.owner))
    row, lane = np.nonzero(active.T)
    cells = lane * grid.cells + row
    if not len(cells):
        return cells, cells
    label, laid = label.ravel()[cells], layer.open.ravel()[cells]
    # A column strip is one cut even where a corner of the column or a hole interrupts it.
    broken = (np.diff(lane) > 1) & (label[1:] > -2)
    new = np.append(True, (np.diff(row) > 0) | broken | (np.diff(label) != 0))
    # A run of a bar or two joins the one that it touches.
    touches = np.append(False, (np.diff(row) == 0) & (np.diff(lane) == 1))
    first = np.flatnonzero(new)
    short = np.diff(first, append=len(new)) * grid.spacing < _NARROW_CUT
    joins = short | np.append(False, (short & ~touches[first])[:-1])
    new[first[joins & touches[first]]] = False
    run, first = new.cumsum() - 1, np.flatnonzero(new)
    counts = np.maximum(np.add.reduceat(laid.astype(np.intp), first), 1)
    limit = np.minimum.reduceat(widths.ravel()[cells], first)
    parts = np.maximum(np.ceil(counts * grid.spacing / limit - 0.2), 1).astype(np.intp)
    before = laid.cumsum() - laid
    place = np.minimum(before - before[first][run], counts[run] - 1)
    part = place * parts[run] // counts[run]
    return cells, (new | np.append(True, np.diff(part) != 0)).cumsum() - 1


def _without_column_heads(layer: Layer, anchors: list[_Anchor], strip: Index) -> Mask:
    """A column strip is designed from the column's faces outwards."""
    active, grid = layer.active.copy(), layer.grid
    for number, anchor in enumerate(anchors):
        if anchor.joint.whole or anchor.joint.support not in layer.mat.floor.columns:
            # 8.11.6.1: no further than 0.175 l1 from the centre; a skew column by its inner part.
            half = (
                min(anchor.joint.area.area / (4 * anchor.half[1]), 0.7 * anchor.half_strip) - CELL
            )
            window = grid.window((anchor.u - half, -np.inf), (anchor.u + half, np.inf))
            active[window] &= strip[window] != number
    return active


def demand_of(layer: Layer) -> Demand:
    grid, field, anchors = layer.grid, layer.field, _anchors(layer)
    strip = _column_strips(layer, anchors)
    active = _without_column_heads(layer, anchors, strip)
    cells, of = _cuts(layer, strip, active)
    count = int(of[-1]) + 1 if len(of) else 0

    def summed(values: Array) -> Array:
        return np.bincount(of, values.ravel()[cells] * grid.spacing, count).astype(float)

    plain = np.maximum(layer.sample.values(field.plain), 0.0)
    # Where the bars end, the twisting moment becomes the edge shear of plate theory.
    edge = layer.room < np.maximum(layer.slab_mm / 1e3, _EDGE_ZONE) + layer.mat.inset
    moment = summed(np.where(edge, plain, np.maximum(layer.sample.values(field.design), 0.0)))
    combination = np.zeros(count, np.intp)
    combination[of] = field.combination[layer.sample.triangle.ravel()[cells], 0]
    if any(anchor.joint.sway.any() for anchor in anchors):
        parts = np.array([summed(layer.sample.values(part)) for part in field.service])
        lateral = summed(_sway_moments(layer, anchors, strip, active))
        swayed = np.where(lateral > 0, with_sway(parts) + lateral, 0.0)
        combination = np.where(swayed > moment, len(COMBINATIONS), combination)
        moment = np.maximum(moment, swayed)
    laid = layer.open.ravel()[cells]
    strips = Sections("flexure", "22.3", cells[laid], of[laid], moment, combination)

    widths = np.maximum(np.bincount(of, minlength=count), 1) * grid.spacing
    service = np.zeros(grid.shape)
    service.ravel()[cells] = (summed(np.maximum(layer.sample.values(field.total), 0.0)) / widths)[
        of
    ]
    strips = strips.only(kept := (moment > 0) & (strips.lanes > 0))
    if layer.face == "top":
        strips = _worth_top_bars(layer, strips, summed(plain)[kept])
    strips = _without_wedge_peaks(layer, strips)
    sections = (strips, *_transfers(layer, anchors, strips), *_corners(layer))
    least = _least_steel(layer, sections, anchors)
    return Demand(sections, least, _reaches(layer, anchors, strip), service)


def _cracking(layer: Layer, strips: Sections) -> Array:
    return strips.total(layer.slab_mm**2) * rupture_modulus(layer.mat.fc) / 6e3 * layer.grid.spacing


def _without_wedge_peaks(layer: Layer, strips: Sections) -> Sections:
    """Where a skew edge meets a support a cut dwindles to a bar or two, and its mean to a peak.

    Such a cut is held to the greatest moment of the full cuts round it. One that runs alongside
    a beam or wall only follows that member's bending, and needs just the least steel, as does
    one that is far from cracking.
    """
    grid, lanes = layer.grid, strips.lanes
    narrow = lanes * grid.spacing < _NARROW_CUT
    if not narrow.any():
        return strips
    held = grid.inside(layer.mat.floor.held)
    size = (2 * round(_WEDGE / grid.spacing) + 1, 2 * round(_WEDGE / CELL) + 1)
    full = np.zeros(grid.shape)
    full.ravel()[strips.cells] = (strips.moment / lanes * ~narrow)[strips.of]
    around = strips.total(ndimage.maximum_filter(full, size) * ndimage.maximum_filter(held, size))
    moment = np.where(narrow & (around > 0), np.minimum(strips.moment, around), strips.moment)
    uncracked = moment < _LEAST_TWISTING * _cracking(layer, strips)
    beside = ndimage.maximum_filter(
        grid.inside(layer.mat.floor.lines_at(grid.angle).beside), (5, 1)
    )
    return replace(strips, moment=moment).only(
        ~(narrow & ((strips.total(beside) == lanes) | uncracked))
    )


def _worth_top_bars(layer: Layer, strips: Sections, bending: Array) -> Sections:
    grid = layer.grid
    cracking = _cracking(layer, strips)
    worth = (bending > _LEAST_HOGGING * cracking) | (strips.moment > _LEAST_TWISTING * cracking)
    seeds = np.zeros(grid.shape, bool)
    seeds.ravel()[strips.cells] = worth[strips.of]
    near = strips.total((grid.distance(seeds) < _TO_INFLECTION).astype(float)) == strips.lanes
    return strips.only(worth | (near & (bending > 0.1 * _LEAST_HOGGING * cracking)))


def _sway_moments(layer: Layer, anchors: list[_Anchor], strip: Index, active: Mask) -> Array:
    """kNm/m: each joint's sway moment on its column strip (18.4.5.1), dying out at mid-span."""
    grid, moments = layer.grid, np.zeros(layer.grid.shape)
    for number, anchor in enumerate(anchors):
        cells = (strip == number) & active
        width = np.maximum(cells.sum(0), 1) * grid.spacing
        for way, span in zip((-1, 1), anchor.spans, strict=True):
            if span:
                beyond = way * (grid.u - anchor.u)
                fade = np.clip(1 - 2 * (beyond - anchor.half[0]) / span, 0, 1) * (beyond > 0)
                share = _sway_along(anchor, grid.angle) / sum(map(bool, anchor.spans))
                moments += cells * (share * fade / width)
    return moments


def _sway_along(anchor: _Anchor, angle: float) -> float:
    return float(np.hypot(*(anchor.joint.sway * (math.cos(angle), math.sin(angle)))))


def _row_cut(layer: Layer, name: str, clause: str, cells: Index, mu: float, by: int) -> Sections:
    cells = cells[layer.laid.ravel()[cells]]
    of = np.zeros(len(cells), np.intp)
    return Sections(name, clause, cells, of, np.array([mu]), np.array([by])).only(
        np.array([mu > 0])
    )


def _face_cells(layer: Layer, anchor: _Anchor, way: int) -> Index:
    """The row at one face of a column, over the width that transfers moment by flexure."""
    floor = layer.mat.floor
    drop = floor.drops.get(anchor.joint.name)
    h = drop.thickness if drop else thickness_at(floor, anchor.joint)
    half, u = anchor.half[1] + punching.transfer_overhang(h), anchor.u + way * anchor.half[0]
    low, high = (u - CELL / 2, anchor.v - half), (u + CELL / 2, anchor.v + half)
    return cells_of(layer, layer.grid.window(low, high))[:, :1].ravel()


def _transfers(layer: Layer, anchors: list[_Anchor], strips: Sections) -> Iterator[Sections]:
    """gamma_f Msc at each face of a column (8.4.2), and half its strip's moment (18.4.5.3)."""
    floor, angle = layer.mat.floor, layer.grid.angle
    cut_of = np.full(layer.owner.size, -1)
    cut_of[strips.cells] = strips.of
    for anchor in (anchor for anchor in anchors if anchor.joint.whole):
        joint = anchor.joint
        section = joint.first_section
        if section is None:
            continue
        back = joint.axes.angle - angle
        corners = to_local(section.perimeter.corners, -back)
        share = punching.gamma_f(*np.maximum(np.ptp(corners, axis=0), 1.0))
        if (np.abs(to_local((1.0, 0.0), back)) * joint.by_flexure).max() > 0.5:
            share = 1.0
        shift = to_local(section.perimeter.centroid / 1e3, -back)[0]
        moment = to_local(joint.actions[:, 1:], angle)[:, 0] - joint.actions[:, 0] * shift
        sway = _sway_along(anchor, angle)
        for way in (-1, 1):
            cells = _face_cells(layer, anchor, way)
            if not len(cells) or layer.room.ravel()[cells].max() < anchor.half[0]:
                continue
            if not anchor.spans[way > 0] and (sway or layer.face == "bottom"):
                continue  # an overhang takes its own weight, and no part of the sway
            mu, by = _unbalanced(-SIGN[layer.face] * way * moment, sway)
            if layer.face == "bottom" and all(anchor.spans):
                continue  # between two spans, the top bars of the other face take it all
            yield _row_cut(layer, "moment transfer", "8.4.2", cells, share * mu, by)
            cut = cut_of[cells].max()
            if sway and cut >= 0 and layer.face == "top" and floor.basis.ductility != "ordinary":
                half, by = strips.moment[cut] / 2, strips.combination[cut]
                yield _row_cut(
                    layer, "half the column strip at the column", "18.4.5.3", cells, half, by
                )


def _unbalanced(cases: Array, sway: float) -> tuple[float, int]:
    gravity = extremes(cases)
    swayed = float(with_sway(worst_pattern(cases))) + sway if sway else -math.inf
    if swayed > gravity.most:
        return swayed, len(COMBINATIONS)
    return float(gravity.most), COMBINATIONS.index(str(gravity.most_by))


def _corners(layer: Layer) -> Iterator[Sections]:
    """At a stiff outer corner both faces take the panel's greatest sagging moment, 8.7.3.1."""
    mat, grid = layer.mat, layer.grid
    for index in layer.panels:
        bay = mat.bays[index]
        for corner in bay.corners:
            own = mat.floor.triangles_of([index])
            peak = max(
                np.percentile(
                    np.append(mat.field(way, "bottom").design[own].mean(1), 0.0), _PAST_PEAKS
                )
                for way in (0, 1)
            )
            at, reach = to_local(corner, grid.angle), slabs.corner_steel_reach(bay.long)
            cells = cells_of(layer, grid.window(tuple(at - reach), tuple(at + reach)))
            # The bars develop from the edge inwards, so the cuts start one hook length in.
            usable = layer.laid & (layer.owner == index) & (layer.room > 2 * mat.inset + 0.2)
            lane, row = np.nonzero(usable.ravel()[cells])
            counts = np.bincount(row, minlength=cells.shape[1])
            moment, by = peak * grid.spacing * counts, np.ones(len(counts), np.intp)
            cuts = Sections("corner steel", "8.7.3.1", cells[lane, row], row, moment, by)
            yield cuts.only(counts > 0)


def _least_steel(layer: Layer, sections: tuple[Sections, ...], anchors: list[_Anchor]) -> Array:
    """As,min at the bottom everywhere, and at the top over supports and wherever it hogs."""
    mat, grid, basis = layer.mat, layer.grid, layer.mat.floor.basis
    minimum = slabs.min_steel_ratio(basis.edition, basis.fy) * layer.slab_mm * grid.spacing * 1e3
    if layer.face == "bottom":
        return np.where(layer.laid, minimum, 0.0)
    reach = layer.by_panel([_NOMINAL_TOP * mat.bays[i].length for i in layer.panels])
    wanted = grid.distance(grid.inside(mat.crossed[layer.way])) < reach
    wanted |= layer.by_panel([_projects(layer, i) for i in layer.panels]) > 0
    for each in sections:
        wanted.ravel()[each.cells] = True
    least = np.where(wanted & layer.laid, minimum, 0.0)
    for anchor in (anchor for anchor in anchors if anchor.joint.whole):
        cells = np.concatenate([_face_cells(layer, anchor, way) for way in (-1, 1)])
        cells = cells[layer.laid.ravel()[cells]]
        least.ravel()[cells] = np.maximum(least.ravel()[cells], _against_punching(layer, anchor))
    return least


def _against_punching(layer: Layer, anchor: _Anchor) -> float:
    """mm² a lane beside a column, 8.6.1.2 of -19."""
    basis, section = layer.mat.floor.basis, anchor.joint.first_section
    if section is None:
        return 0.0
    edge, width = section.perimeter, layer.grid.spacing * 1e3
    vuv = float(extremes(anchor.joint.actions[:, 0]).most) * 1e3 / edge.area
    return punching.min_top_steel(
        basis.edition, layer.mat.fc, basis.fy, edge.d, vuv, width, edge.b0, section.position
    )


def _projects(layer: Layer, index: int) -> bool:
    """Whether a panel is a cantilever along these bars."""
    bay = layer.mat.bays[index]
    along = turn_between(bay.outwards, layer.grid.angle) < math.radians(60)
    return bool(bay.overhang) and along and layer.mat.floor.panels[index].system != "flat"


def _reaches(layer: Layer, anchors: list[_Anchor], strip: Index) -> Array:
    """A cantilever's bars run back as far as it projects; figure 8.7.4.1.3 for column strips."""
    grid, floor = layer.grid, layer.mat.floor
    if layer.face == "bottom":
        return np.zeros(grid.shape)
    bays = layer.mat.bays
    reach = layer.by_panel([bays[i].overhang * _projects(layer, i) for i in layer.panels])
    d = layer.thickness - floor.cover
    for number, anchor in enumerate(anchors):
        ln = min(max(anchor.spans), _FLAT_SPAN_LIMITS[1]) - 2 * anchor.half[0]
        drop = anchor.joint.name in floor.drops
        length = slabs.min_long_top_bar(floor.basis.edition, ln * 1e3, d * 1e3, drop) / 1e3
        beyond = np.abs(grid.u - anchor.u) - anchor.half[0]
        reach = np.maximum(reach, (strip == number) * np.clip(length - beyond, 0.0, length))
    return reach

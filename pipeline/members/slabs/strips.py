"""What a layer must resist: moments summed across design strips, and the code's least steel."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import ndimage

from pipeline.codes.aci318 import slabs
from pipeline.codes.aci318.materials import rupture_modulus
from pipeline.members.slabs.column_strips import (
    FLAT_SPAN_LIMITS,
    Anchor,
    against_punching,
    anchors_of,
    column_strips,
    face_cells,
    sway_moments,
    transfers,
    without_column_heads,
)
from pipeline.members.slabs.cuts import Demand, Sections
from pipeline.members.slabs.grid import CELL, Index, Mask, to_local, turn_between
from pipeline.members.slabs.layers import Layer, cells_of
from pipeline.members.slabs.moments import COMBINATIONS
from pipeline.members.slabs.sway import with_sway
from schemas.geometry import Array

# Shares of the cracking moment below which a slab gets no top bars: for plain hogging, and with
# the twisting moment added. Plain concrete may be designed for 0.41 of it (14.5.2).
_LEAST_HOGGING, _LEAST_TWISTING = 0.15, 0.3
_TO_INFLECTION = 0.5  # m beyond those limits over which hogging is followed down to nothing
_NARROW_CUT, _WEDGE = 0.45, 0.6  # m
_PAST_PEAKS = 88  # percentile of a panel's moments that leaves out the peaks under point loads
_EDGE_ZONE = 0.25
_ALONGSIDE, _ALONGSIDE_CRACKING = 0.8, 2.0  # m from a beam, and the cracking moments kept there
_UNBOUNDED = 1e9
_STRIP_LIMITS = (0.8, 2.0)  # m; between them a strip on beams is a third of the span wide
_NOMINAL_TOP = 0.15  # of the clear span: the least top bars at a support, before their extension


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


def demand_of(layer: Layer) -> Demand:
    grid, field, anchors = layer.grid, layer.field, anchors_of(layer)
    strip = column_strips(layer, anchors)
    active = without_column_heads(layer, anchors, strip)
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
        lateral = summed(sway_moments(layer, anchors, strip, active))
        swayed = np.where(lateral > 0, with_sway(layer.mat.floor.basis, parts) + lateral, 0.0)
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
    strips = _without_wedge_peaks(layer, _shed_to_beams(layer, strips))
    sections = (strips, *transfers(layer, anchors, strips), *_corners(layer))
    least = _least_steel(layer, sections, anchors)
    return Demand(sections, least, _reaches(layer, anchors, strip), service)


def _cracking(layer: Layer, strips: Sections) -> Array:
    return strips.total(layer.slab_mm**2) * rupture_modulus(layer.mat.fc) / 6e3 * layer.grid.spacing


def _shed_to_beams(layer: Layer, strips: Sections) -> Sections:
    """A strip alongside a beam, or in a narrow panel, need not share in the beams' own bending."""
    grid, mat = layer.grid, layer.mat
    if layer.flat:
        return strips
    most = layer.by_panel([min(mat.bays[i].most[0], _UNBOUNDED) for i in layer.panels])
    moment = np.minimum(strips.moment, strips.total(most) * grid.spacing)
    limit = _ALONGSIDE_CRACKING * _cracking(layer, strips)
    if (moment > limit).any():
        beside = grid.inside(mat.floor.lines_at(grid.angle).beside)
        beside = ndimage.maximum_filter(beside, (2 * round(_ALONGSIDE / grid.spacing) + 1, 1))
        loaded = layer.by_panel([any(s for s, _, _ in mat.floor.standing(i)) for i in layer.panels])
        sheds = strips.total(beside & (loaded == 0)) == strips.lanes
        moment = np.where(sheds, np.minimum(moment, limit), moment)
    return replace(strips, moment=moment)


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


def _least_steel(layer: Layer, sections: tuple[Sections, ...], anchors: list[Anchor]) -> Array:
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
    least = np.where(wanted & layer.laid & layer.roomy, minimum, 0.0)
    for anchor in (anchor for anchor in anchors if anchor.joint.whole):
        cells = np.concatenate([face_cells(layer, anchor, way) for way in (-1, 1)])
        cells = cells[(layer.laid & layer.roomy).ravel()[cells]]
        least.ravel()[cells] = np.maximum(least.ravel()[cells], against_punching(layer, anchor))
    return least


def _projects(layer: Layer, index: int) -> bool:
    """Whether a panel is a cantilever along these bars."""
    bay = layer.mat.bays[index]
    along = turn_between(bay.outwards, layer.grid.angle) < math.radians(60)
    return bool(bay.overhang) and along and layer.mat.floor.panels[index].system != "flat"


def _reaches(layer: Layer, anchors: list[Anchor], strip: Index) -> Array:
    """A cantilever's bars run back as far as it projects; figure 8.7.4.1.3 for column strips."""
    grid, floor = layer.grid, layer.mat.floor
    if layer.face == "bottom":
        return np.zeros(grid.shape)
    bays = layer.mat.bays
    reach = layer.by_panel([bays[i].overhang * _projects(layer, i) for i in layer.panels])
    d = layer.thickness - floor.cover
    for number, anchor in enumerate(anchors):
        ln = min(max(anchor.spans), FLAT_SPAN_LIMITS[1]) - 2 * anchor.half[0]
        drop = anchor.joint.name in floor.drops
        length = slabs.min_long_top_bar(floor.basis.edition, ln * 1e3, d * 1e3, drop) / 1e3
        beyond = np.abs(grid.u - anchor.u) - anchor.half[0]
        lanes, left = anchor.lanes(layer), np.clip(length - beyond, 0.0, max(length, 0.0))
        reach[lanes] = np.maximum(reach[lanes], (strip[lanes] == number) * left)
    return reach

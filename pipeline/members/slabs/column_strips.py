"""The strips round a flat plate's columns and wall ends, with sway and moment transfer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.codes.aci318 import punching, slabs
from pipeline.loads.gravity import extremes, worst_pattern
from pipeline.members.basis import Basis
from pipeline.members.slabs.cuts import Sections
from pipeline.members.slabs.grid import CELL, Index, Mask, to_local
from pipeline.members.slabs.joints import Joint, spans_from, thickness_at
from pipeline.members.slabs.layers import Layer, cells_of
from pipeline.members.slabs.moments import COMBINATIONS, SIGN
from pipeline.members.slabs.sway import with_sway
from schemas.geometry import Array

FLAT_SPAN_LIMITS = (2.0, 9.0)


@dataclass(frozen=True, slots=True)
class Anchor:
    """A column or wall end of a flat plate, in a layer's own axes."""

    joint: Joint
    u: float
    v: float
    half: Array  # half its size along and across
    spans: tuple[float, float]  # to the next support behind and ahead
    half_strip: float

    def lanes(self, layer: Layer) -> slice:
        low, high = self.v - self.half_strip, self.v + self.half_strip
        return layer.grid.window((0.0, low), (0.0, high))[0]


def anchors_of(layer: Layer) -> list[Anchor]:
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
        l1, l2 = np.clip([l1, l2], *FLAT_SPAN_LIMITS)
        local = to_local(shapely.get_coordinates(joint.outline), angle)
        (u, v), half = (local.max(0) + local.min(0)) / 2, np.ptp(local, axis=0) / 2
        found.append(Anchor(joint, u, v, half, along, slabs.column_strip_half_width(l1, l2)))
    return found


def column_strips(layer: Layer, anchors: list[Anchor]) -> Index:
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


def without_column_heads(layer: Layer, anchors: list[Anchor], strip: Index) -> Mask:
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


def sway_moments(layer: Layer, anchors: list[Anchor], strip: Index, active: Mask) -> Array:
    """kNm/m: each joint's sway moment on its column strip (18.4.5.1), dying out at mid-span."""
    grid, moments = layer.grid, np.zeros(layer.grid.shape)
    for number, anchor in enumerate(anchors):
        lanes = anchor.lanes(layer)
        cells = (strip[lanes] == number) & active[lanes]
        share = _sway_along(anchor, grid.angle) / max(sum(map(bool, anchor.spans)), 1)
        spans = np.where(grid.u < anchor.u, *anchor.spans)
        fade = 1 - 2 * (np.abs(grid.u - anchor.u) - anchor.half[0]) / np.maximum(spans, 1e-9)
        width = np.maximum(cells.sum(0), 1) * grid.spacing
        moments[lanes] += cells * (share * np.clip(fade, 0, 1) * (spans > 0) / width)
    return moments


def _sway_along(anchor: Anchor, angle: float) -> float:
    return float(np.hypot(*(anchor.joint.sway * (math.cos(angle), math.sin(angle)))))


def _row_cut(
    layer: Layer, name: str, clause: str, cells: Index, mu: float, by: int, beams: bool
) -> Sections:
    # Lanes that a beam or wall takes up leave their share to it.
    laid = layer.laid.ravel()[cells]
    held = (layer.by_supports.ravel()[cells] & ~laid & (layer.owner.ravel()[cells] >= 0)).sum()
    cells = cells[laid]
    mu *= len(cells) / max(len(cells) + held * beams, 1)
    of = np.zeros(len(cells), np.intp)
    return Sections(name, clause, cells, of, np.array([mu]), np.array([by])).only(
        np.array([mu > 0])
    )


def face_cells(layer: Layer, anchor: Anchor, way: int) -> Index:
    """The row at one face of a column, over the width that transfers moment by flexure."""
    floor = layer.mat.floor
    drop = floor.drops.get(anchor.joint.name)
    h = drop.thickness if drop else thickness_at(floor, anchor.joint)
    half, u = anchor.half[1] + punching.transfer_overhang(h), anchor.u + way * anchor.half[0]
    low, high = (u - CELL / 2, anchor.v - half), (u + CELL / 2, anchor.v + half)
    return cells_of(layer, layer.grid.window(low, high))[:, :1].ravel()


def transfers(layer: Layer, anchors: list[Anchor], strips: Sections) -> Iterator[Sections]:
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
        beams = not (joint.support and floor.is_bare(joint.support))
        for way in (-1, 1):
            cells = face_cells(layer, anchor, way)
            if not len(cells) or layer.room.ravel()[cells].max() < anchor.half[0]:
                continue
            if not anchor.spans[way > 0] and (sway or layer.face == "bottom"):
                continue  # an overhang takes its own weight, and no part of the sway
            mu, by = _unbalanced(floor.basis, -SIGN[layer.face] * way * moment, sway)
            if layer.face == "bottom" and all(anchor.spans):
                continue  # between two spans, the top bars of the other face take it all
            yield _row_cut(layer, "moment transfer", "8.4.2", cells, share * mu, by, beams)
            cut = cut_of[cells].max()
            if sway and cut >= 0 and layer.face == "top" and floor.basis.ductility != "ordinary":
                half, by = strips.moment[cut] / 2, strips.combination[cut]
                yield _row_cut(
                    layer, "half the column strip at the column", "18.4.5.3", cells, half, by, beams
                )


def _unbalanced(basis: Basis, cases: Array, sway: float) -> tuple[float, int]:
    gravity = extremes(cases)
    swayed = float(with_sway(basis, worst_pattern(cases))) + sway if sway else -math.inf
    if swayed > gravity.most:
        return swayed, len(COMBINATIONS)
    return float(gravity.most), COMBINATIONS.index(str(gravity.most_by))


def against_punching(layer: Layer, anchor: Anchor) -> float:
    """mm² a lane beside a column, 8.6.1.2 of -19."""
    basis, section = layer.mat.floor.basis, anchor.joint.first_section
    if section is None:
        return 0.0
    edge, width = section.perimeter, layer.grid.spacing * 1e3
    vuv = float(extremes(anchor.joint.actions[:, 0]).most) * 1e3 / edge.area
    return punching.min_top_steel(
        basis.edition, layer.mat.fc, basis.fy, edge.d, vuv, width, edge.b0, section.position
    )

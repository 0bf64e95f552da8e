"""Sets of parallel slab bars: cut to the concrete, hooked, lapped and laid side by side."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from pipeline.codes.aci318 import development
from pipeline.members.slabs.floor import level
from pipeline.members.slabs.grid import CELL, Index, chords, to_plan
from pipeline.members.slabs.layers import Layer
from pipeline.members.slabs.zones import Zone
from schemas.bars import Bar, BarRole
from schemas.geometry import Array, Point3

Hook = Literal[0, 90, 180]
_SNAP = 0.3  # a bar that would stop this close to the concrete's edge runs on to it
_SHORTEST = 0.25
_MOSTLY = 0.6  # with room for fewer right-angle hooks than this, the bars all take half turns
_SHORTFALL = 0.03  # a bar may end this much early so that its set stays in one piece
_SHORTEST_LAPPED = 2.0


@dataclass(frozen=True)
class Run:
    """Bars in lanes `lane`, `lane + stride`, ...; `start` and `end` are the first's and last's."""

    layer: Layer
    diameter: int
    extra: bool
    lane: int
    count: int
    stride: int
    start: tuple[float, float]
    end: tuple[float, float]
    hooks: tuple[Hook, Hook]
    depth: float  # from its face to its centre, square to the slab
    shift: float = 0.0  # across, to lie beside the bars that it laps

    @property
    def lanes(self) -> slice:
        return slice(self.lane, self.lane + self.count * self.stride, self.stride)

    @cached_property
    def across(self) -> Array:
        return self.layer.grid.v[self.lanes] + self.layer.slot(self.extra) + self.shift

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        share = np.arange(self.count) / max(self.count - 1, 1)
        (a0, a1), (b0, b1) = self.start, self.end
        return a0 + (a1 - a0) * share, b0 + (b1 - b0) * share

    @cached_property
    def footprint(self) -> shapely.Polygon:
        half, across = self.stride * self.layer.grid.spacing / 2, self.across
        low, high = across[0] - half, across[-1] + half
        (a0, a1), (b0, b1) = self.start, self.end
        corners = [(a0, low), (b0, low), (b1, high), (a1, high)]
        return shapely.Polygon(to_plan(corners, self.layer.grid.angle))


@dataclass(slots=True)
class _Piece:
    lane: int
    start: float
    end: float
    hooks: tuple[Hook, Hook]

    @property
    def length(self) -> float:
        return self.end - self.start


def usable_chords(layer: Layer, extra: bool) -> dict[int, list[tuple[float, float]]]:
    """By lane, where a bar keeps its cover even if it steps aside for a lap."""
    step, across = layer.mat.diameters[-1] / 1e3, layer.grid.v + layer.slot(extra)
    sides: list[dict[int, list[tuple[float, float]]]] = []
    for shift in (-step, step):
        sides.append(defaultdict(list))
        lanes, starts, ends = chords(layer.bounds, across + shift)
        for lane, start, end in zip(lanes.tolist(), starts.tolist(), ends.tolist(), strict=True):
            sides[-1][lane].append((start, end))
    return {
        lane: [(max(a, c), min(b, d)) for a, b in own for c, d in sides[1][lane] if c < b and a < d]
        for lane, own in sides[0].items()
    }


def lay(layer: Layer, zones: Sequence[Zone], clear: float, stress: Array) -> list[Run]:
    """Sets for zones of one kind, `clear` from their face; laps go where `stress` is least."""
    if not zones:
        return []
    usable = usable_chords(layer, zones[0].extra)
    crossed = layer.useful
    runs: list[Run] = []
    for zone in zones:
        depth = clear + zone.diameter / 2e3
        pieces = _hooked(layer, zone, list(_pieces(layer, zone, usable, crossed)), depth)
        lapped = list(_within_stock(layer, zone, pieces, stress))
        runs += _sets(layer, zone, lapped, depth)
    return runs


def _pieces(
    layer: Layer, zone: Zone, usable: dict[int, list[tuple[float, float]]], crossed: Index
) -> Iterator[_Piece]:
    grid = layer.grid

    def cell(u: float) -> int:
        return min(max(round((u - grid.start) / CELL), 0), grid.cells)

    for lane, a, b in zip(zone.lane.tolist(), zone.start.tolist(), zone.end.tolist(), strict=True):
        for low, high in usable.get(lane, ()):
            if min(b, high) - max(a, low) < min(_SHORTEST, high - low - 1e-6):
                continue
            at_low, at_high = a < low + _SNAP, b > high - _SNAP
            start, end = low if at_low else a, high if at_high else b
            if end - start > 2 * CELL and crossed[lane, cell(end)] > crossed[lane, cell(start)]:
                hook: Hook = 90 if zone.hooked else 0
                yield _Piece(lane, start, end, (hook if at_low else 0, hook if at_high else 0))


def hook_sizes(db: int) -> tuple[float, float, float]:
    """Centre-line leg of a 90° hook; height and return of a 180° one."""
    bend = development.bend_diameter(db) + db
    leg, back = (development.hook_tail(db, angle) + bend / 2 for angle in (90, 180))
    return leg / 1e3, bend / 1e3, back / 1e3


def _hooked(layer: Layer, zone: Zone, pieces: list[_Piece], depth: float) -> list[_Piece]:
    """A right-angle hook where there is depth for it, else a half turn, else none."""
    mat = layer.mat
    ends = [(piece, side) for piece in pieces for side in (0, 1) if piece.hooks[side]]
    if not ends:
        return pieces
    across = layer.grid.v + layer.slot(zone.extra)
    local = [((piece.start, piece.end)[side], across[piece.lane]) for piece, side in ends]
    points = to_plan(local, layer.grid.angle)
    leg, height, _ = hook_sizes(zone.diameter)
    fits = []
    for rise in (leg, height):
        needed = (depth + mat.floor.cover) * mat.secant + rise + zone.diameter / 2e3
        if layer.face == "bottom":
            upper = max(layer.thickness - math.ceil(needed * 20) / 20, 0.0)
            deep = mat.floor.concrete(mat.top, upper, layer.thickness, mat.inset - 0.005)
            fits.append(shapely.contains_xy(deep, *points.T) & (needed <= layer.thickness))
        else:
            # Rounded up, so that few outlines of the concrete are needed.
            needed = layer.thickness if needed <= layer.thickness else math.ceil(needed * 20) / 20
            deep = mat.floor.concrete(mat.top, 0.0, needed, mat.inset - 0.005)
            fits.append(shapely.contains_xy(deep, *points.T))
    if fits[0].mean() < _MOSTLY:
        fits[0] &= ~fits[1]
    for (piece, side), square, half_turn in zip(ends, *fits, strict=True):
        hook: Hook = 90 if square else 180 if half_turn and piece.end - piece.start > 0.5 else 0
        piece.hooks = (hook, piece.hooks[1]) if side == 0 else (piece.hooks[0], hook)
    return pieces


def _within_stock(
    layer: Layer, zone: Zone, pieces: list[_Piece], stress: Array
) -> Iterator[_Piece]:
    mat, grid = layer.mat, layer.grid
    stock = mat.floor.basis.settings.materials.stock_length_m
    longest = stock / mat.secant - 2 * hook_sizes(zone.diameter)[0]
    lap = (
        math.ceil(mat.development(zone.diameter, layer.face, lap=True) / CELL) * CELL
        + _SHORTFALL * 2
    )
    used: list[float] = []
    for piece in pieces:
        while piece.end - piece.start > longest:
            more = math.ceil((piece.end - piece.start - longest) / (longest - lap))
            far = min(piece.start + longest - lap / 2, piece.end - _SHORTEST_LAPPED)
            near = max(piece.end - more * (longest - lap) - lap / 2, piece.start + _SHORTEST_LAPPED)
            # Laps line up from lane to lane, so that the sets stay whole.
            at = next((at for at in reversed(used) if near <= at <= far), None)
            if at is None:
                first, last = np.searchsorted(grid.u, (near, far))
                central = np.abs(grid.u[first:last] - (near + far) / 2)
                at = (
                    float(grid.u[first + (stress[first:last] + central).argmin()])
                    if last > first
                    else far
                )
                used.append(at)
            yield _Piece(piece.lane, piece.start, at + lap / 2, (piece.hooks[0], 0))
            piece = _Piece(piece.lane, at - lap / 2, piece.end, (0, piece.hooks[1]))
        yield piece


@dataclass(slots=True)
class _Chain:
    """Pieces in successive lanes whose ends lie on two straight lines, near enough."""

    first: _Piece
    last: _Piece
    count: int = 1
    slopes: tuple[float, float, float, float] = (-math.inf, math.inf, -math.inf, math.inf)

    def takes(self, piece: _Piece) -> bool:
        last, n, slack = self.last, self.count, 2e-4
        shared = min(piece.end, last.end) - max(piece.start, last.start)
        # The two pieces of a lapped bar overlap too, but only by their lap.
        if piece.hooks != last.hooks or 2 * shared <= min(piece.length, last.length):
            return False
        a, b, old = piece.start - self.first.start, piece.end - self.first.end, self.slopes
        slopes = (
            max(old[0], (a - slack) / n),
            min(old[1], (a + _SHORTFALL) / n),
            max(old[2], (b - _SHORTFALL) / n),
            min(old[3], (b + slack) / n),
        )
        if slopes[0] > slopes[1] or slopes[2] > slopes[3]:
            return False
        self.last, self.count, self.slopes = piece, n + 1, slopes
        return True

    @property
    def last_ends(self) -> tuple[float, float]:
        n, (a0, a1, b0, b1) = self.count - 1, self.slopes
        if not n:
            return self.first.start, self.first.end
        start = min(max(self.last.start - self.first.start, a0 * n), a1 * n)
        end = min(max(self.last.end - self.first.end, b0 * n), b1 * n)
        return self.first.start + start, self.first.end + end


def _sets(layer: Layer, zone: Zone, pieces: list[_Piece], depth: float) -> list[Run]:
    chains: list[_Chain] = []
    ending: dict[int, list[_Chain]] = defaultdict(list)
    for piece in pieces:
        before = piece.lane - zone.stride
        chain = next((c for c in ending[before] if c.last.lane == before and c.takes(piece)), None)
        if chain is None:
            chains.append(chain := _Chain(piece, piece))
        ending[piece.lane].append(chain)
    runs = []
    for chain in chains:
        first, (start, end) = chain.first, chain.last_ends
        ends = (first.start, start), (first.end, end)
        place = (first.lane, chain.count, zone.stride)
        runs.append(Run(layer, zone.diameter, zone.extra, *place, *ends, first.hooks, depth))
    return runs


def side_by_side(runs: Sequence[Run]) -> list[Run]:
    """Moves each set across just enough to touch, not cross, the sets that share its lanes."""
    placed: dict[tuple[str, int, bool], list[tuple[int, int, float, float, Run]]] = defaultdict(
        list
    )
    moved = []
    for run in runs:
        low = run.layer.grid.first_lane + run.lane
        high, a, b = low + (run.count - 1) * run.stride, min(run.start), max(run.end)
        kin = placed[run.layer.face, run.layer.way, run.extra]
        near = [o for lo, hi, c, d, o in kin if lo <= high and low <= hi and c < b and a < d]
        near = [other for other in near if _overlap(run, other)]
        gaps = [(other.shift, (other.diameter + run.diameter) / 2e3) for other in near]
        options = sorted({0.0, *(at + way * gap for at, gap in gaps for way in (1, -1))}, key=abs)
        shift = next(s for s in options if all(abs(s - at) > gap - 1e-9 for at, gap in gaps))
        moved.append(replace(run, shift=shift) if shift else run)
        kin.append((low, high, a, b, moved[-1]))
    return moved


def _overlap(one: Run, other: Run) -> bool:
    lanes = [r.layer.grid.first_lane + r.lane + r.stride * np.arange(r.count) for r in (one, other)]
    i, j = np.nonzero(lanes[0][:, None] == lanes[1])
    (a, b), (c, d) = one.ends, other.ends
    return bool(((a[i] < d[j]) & (c[j] < b[i])).any())


def as_bar(run: Run, role: BarRole) -> Bar:
    layer, across = run.layer, run.across
    first = _path(run, run.start[0], run.end[0], across[0])
    last = _path(run, run.start[1], run.end[1], across[-1])
    middle = np.mean([first[0], first[-1], last[0], last[-1]], 0)[:2]
    element = layer.mat.floor.panels[layer.mat.floor.panel_at(middle, layer.panels)].id
    bar = Bar(element=element, role=role, diameter_mm=run.diameter, path=first, count=run.count)
    if run.count == 1:
        return bar
    if abs(run.end[1] - run.start[1] - run.end[0] + run.start[0]) > 1e-3:
        return replace(bar, last_path=last)
    x, y, z = ((b - a) / (run.count - 1) for a, b in zip(first[0], last[0], strict=True))
    return replace(bar, step=(x, y, z))


def _path(run: Run, start: float, end: float, across: float) -> tuple[Point3, ...]:
    layer, mat = run.layer, run.layer.mat
    leg, height, back = hook_sizes(run.diameter)
    shapes = {0: [], 90: [(0.0, leg)], 180: [(0.0, height), (back, height)]}
    rows = [(start + along, into) for along, into in reversed(shapes[run.hooks[0]])]
    rows += [(start, 0.0), (end, 0.0)] + [
        (end - along, into) for along, into in shapes[run.hooks[1]]
    ]
    plan = to_plan([(u, across) for u, _ in rows], layer.grid.angle)
    inwards = run.depth * mat.secant + np.array([into for _, into in rows])
    z = level(mat.top, plan) - (inwards if layer.face == "top" else layer.thickness - inwards)
    return tuple((x, y, h) for (x, y), h in zip(plan.tolist(), z.tolist(), strict=True))

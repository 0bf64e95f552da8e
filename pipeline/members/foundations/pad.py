"""Pads and strips: rigid footings that cantilever from a column or a wall."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import shapely

from pipeline.codes.aci318 import footings
from pipeline.members.foundations.cells import Cells, rotation, to_local
from pipeline.members.foundations.contact import pressure_planes, pressures
from pipeline.members.foundations.loads import AXIAL
from pipeline.members.foundations.punching import punching_checks
from pipeline.members.foundations.stability import Base
from pipeline.members.foundations.steel import DIAMETERS_MM, FACES, Layer, Reinforced, Slice
from schemas.check import Check
from schemas.geometry import Array

_CELLS = 24
_FIXING_MM = 25.0  # bars at this spacing would cost as much to fix as to buy


@dataclass(frozen=True, slots=True)
class Effect:
    """The worst moment or shear on a section `width` wide."""

    value: float
    combination: str
    width: float
    overhang: float = 0.0


@dataclass(frozen=True, eq=False)
class Cantilevers:
    """Sections of a rigid footing under its net soil pressure."""

    base: Base

    @cached_property
    def cells(self) -> Cells:
        return Cells.of(self.base.plan, self.base.angle, (_CELLS, _CELLS))

    @cached_property
    def net_kPa(self) -> Array:
        """(rows, cells): soil pressure less the weight that rests on it."""
        base, cells = self.base, self.cells
        points, areas = cells.points - base.centre, cells.area.ravel()
        weight = base.site.weight_kPa(base.pieces, base.thickness, cells)
        resting = base.resting_kPa(True, weight)
        arms = np.column_stack([np.ones(len(points)), points])
        planes = pressure_planes(points, areas, base.applied(True) + resting * areas @ arms)
        return np.asarray(pressures(planes, points) - resting)

    @cached_property
    def faces(self) -> Array:
        """[[u, v] low, [u, v] high] of the column or wall; a round one as a square, 13.2.7.3."""
        piece = self.base.pieces[0]
        low, high = np.reshape(to_local(piece.outline, self.base.angle).bounds, (2, 2))
        scale = 1.0 if self.base.strip else math.sqrt(piece.outline.area / np.prod(high - low))
        return np.asarray((low + high) / 2 + np.outer([-1, 1], high - low) * scale / 2)

    @cached_property
    def beyond(self) -> Callable[[int, int, float], tuple[Array, Array, float, float]]:
        return cache(self._beyond)

    def _beyond(self, axis: int, side: int, offset: float) -> tuple[Array, Array, float, float]:
        """Shear and moment by row at `offset` from a face, the section's width, and the overhang.

        A pad works as a whole; a strip is taken a metre at a time, at its worst place.
        """
        cells, sign = self.cells, 2 * side - 1
        edges, size = (cells.u, cells.v)[axis], cells.size[axis]
        cut = self.faces[side, axis] + sign * offset
        far = sign * ((edges[1:] if side else edges[:-1]) - cut)
        part = np.clip(far, 0.0, size)
        net = self.net_kPa.reshape(-1, *cells.area.shape) * cells.area
        net = net if axis else net.swapaxes(1, 2)
        shear, moment = net @ (part / size), net @ (part / size * (far - part / 2))
        overhang = float(max(far.max(), 0.0))
        if self.base.strip:
            return shear / cells.size[1 - axis], moment / cells.size[1 - axis], 1.0, overhang
        shear, moment = shear.sum(1), moment.sum(1)
        for piece in self.base.pieces[1:] if offset >= 0 else self.base.pieces:
            arms = sign * ((piece.points @ rotation(cells.angle))[:, axis] - cut)
            loads = piece.point_loads(True, self.base.thickness)
            shear, moment = shear - loads @ (arms > 0), moment - loads @ np.maximum(arms, 0.0)
        ends = np.array([[cut, cells.v[0]], [cut, cells.v[-1]]] if not axis else
                        [[cells.u[0], cut], [cells.u[-1], cut]])  # fmt: skip
        width = cells.local.intersection(shapely.LineString(ends)).length
        return shear[:, None], moment[:, None], width, overhang

    def _worst(self, values: Array, width: float, overhang: float) -> Effect:
        row = int(values.max(1).argmax())
        return Effect(
            max(values[row].max(), 0.0), self.base.site.factored.names[row], width, overhang
        )

    def _offsets(self, axis: int, side: int) -> list[float]:
        """From the column's face to itself, and to that of each wall that runs beside the cut."""
        offsets = [0.0]
        for piece in self.base.pieces[1:]:
            if abs(math.sin(piece.angle - self.base.angle + axis * math.pi / 2)) > 0.9:
                face = to_local(piece.outline, self.base.angle).bounds[2 * side + axis]
                offsets.append((2 * side - 1) * (face - self.faces[side, axis]))
        return offsets

    def moments(self, axis: int, sign: int) -> list[Effect]:
        """At each face: stretching the underside if `sign` is 1, the top if -1."""
        cuts = ((side, offset) for side in (0, 1) for offset in self._offsets(axis, side))
        sections = (self.beyond(axis, *cut) for cut in cuts)
        return [self._worst(sign * m, width, reach) for _, m, width, reach in sections if width > 0]

    def shears(self, axis: int, d: float) -> list[Effect]:
        """At d from each face where the soil pushes up, and at the face where the load hangs."""
        effects = []
        for side in (0, 1):
            for sign, offset in ((1, d), (-1, 0.0)):
                shear, _, width, reach = self.beyond(axis, side, offset)
                if width > 0:
                    effects.append(self._worst(sign * shear, width, reach))
        return effects


def design_pad(base: Base, fc: float, given: Sequence[Layer] = ()) -> Reinforced:
    """Bars and checks of a pad or strip at the size given; or checks alone, of `given` bars."""
    forces, section = Cantilevers(base), Slice(base, fc)
    sides = np.ptp(np.reshape(forces.cells.local.bounds, (2, 2)), axis=0)
    # The bars that work hardest lie lowest.
    first = 1 if base.strip else int(sides[1] > sides[0] + 1e-6)
    offered = {(layer.face, layer.axis): layer for layer in given}
    layers: list[Layer] = []
    checks: list[Check] = []
    for face in FACES:
        moments = {axis: forces.moments(axis, 1 if face == "bottom" else -1) for axis in (0, 1)}
        if base.strip and all(e.value < section.plain_strength / 2 for e in moments[0]):
            moments[0] = []  # it barely reaches past the ends of its wall
        if face == "top" and (face, 0) not in offered and not _needs_top(section, moments):
            continue
        below = 0
        for axis in (first, 1 - first):
            blank = Layer(axis, face, 0, 0.0, below, bent=not base.strip or bool(moments[axis]))
            band = 1.0 if base.strip or axis == first else _band_factor(sides)
            demand = _Demand(section, moments[axis], float(sides[1 - axis]), band)
            layer, found = demand.met_by(blank, offered.get((face, axis)))
            layers.append(layer)
            checks += found
            below = layer.diameter_mm
    checks += _shear_checks(forces, section, layers)
    return Reinforced(base, fc, tuple(layers), (), (*checks, section.least_depth(layers[1])))


def _shear_checks(forces: Cantilevers, section: Slice, layers: Sequence[Layer]) -> list[Check]:
    checks = []
    for layer in layers[:2]:
        effects = forces.shears(layer.axis, section.depth(layer))
        found = [section.shear(layer, e.value, e.width, e.combination) for e in effects]
        checks += sorted(found, key=lambda check: check.utilisation)[-1:]
    if forces.base.strip:
        return checks
    d = (section.depth(layers[0]) + section.depth(layers[1])) / 2
    return checks + punching_checks(forces.base, section.fc, d, forces.cells, forces.net_kPa)


def _band_factor(sides: Array) -> float:
    """Short bars are spread evenly at the spacing that the central band needs, 13.3.3.3."""
    return float(footings.central_band_share(sides.max(), sides.min()) * sides.max() / sides.min())


def _needs_top(section: Slice, hogging: Mapping[int, list[Effect]]) -> bool:
    """Under uplift always; otherwise once hogging is half of what would crack plain concrete."""
    lifted = section.base.pieces[0].factored[:, AXIAL].min() < 0
    effects = (effect for each in hogging.values() for effect in each)
    return lifted or any(e.value > section.plain_strength * e.width / 2 for e in effects)


@dataclass(frozen=True, slots=True)
class _Demand:
    """What one layer of bars must do."""

    section: Slice
    moments: list[Effect]
    breadth: float
    band: float

    def met_by(self, blank: Layer, offered: Layer | None) -> tuple[Layer, list[Check]]:
        """The bars offered, or else the lightest that pass at a spacing that is easy to fix."""
        section, tried = self.section, []
        if offered:
            layer = replace(blank, diameter_mm=offered.diameter_mm)
            options = [section.at_spacing(layer, offered.spacing_mm, self.breadth)]
        else:
            options = sorted((self._spaced(blank, db) for db in DIAMETERS_MM), key=_cost)
        for layer in options:
            checks = self._checks(layer)
            if all(check.passes for check in checks):
                return layer, checks
            tried.append((layer, checks))
        return min(tried, key=lambda each: max(check.utilisation for check in each[1]))

    def _spaced(self, blank: Layer, diameter: int) -> Layer:
        layer = replace(blank, diameter_mm=diameter)
        moment = max((effect.value / effect.width for effect in self.moments), default=0.0)
        need = self.band * float(self.section.steel_for(layer, moment))
        least = self.section.least_steel(blank, main=bool(self.moments))
        return self.section.spaced(layer, max(need, least), self.breadth)

    def _checks(self, layer: Layer) -> list[Check]:
        checks = [self.section.minimum(layer, main=bool(self.moments))]
        if self.moments:
            worst = max(self.moments, key=lambda effect: effect.value / effect.width)
            area = layer.area_mm2_per_m / self.band
            checks.append(
                self.section.flexure(layer, worst.value, worst.width, worst.combination, area)
            )
            anchorages = [_anchorage(self.section, layer, effect) for effect in self.moments]
            checks.append(max(anchorages, key=lambda check: check.utilisation))
        return checks


def _cost(layer: Layer) -> float:
    """Weight, with a little added for each bar that must be fixed."""
    return layer.area_mm2_per_m * (1 + _FIXING_MM / layer.spacing_mm)


def _anchorage(section: Slice, layer: Layer, effect: Effect) -> Check:
    """Past the face of the column or wall, unless the overhang is too short to crack."""
    share = float(section.steel_for(layer, effect.value / effect.width)) / layer.area_mm2_per_m
    check = section.anchorage(layer, effect.overhang, share)
    plain = section.plain_strength * effect.width
    if check.passes or effect.value > plain:
        return check
    name = f"short overhang as plain concrete, {layer.name}"
    return Check(name, "14.5.2.1", effect.value, plain, "kNm", effect.combination)

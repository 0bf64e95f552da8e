"""Places the bars of one face, and checks every cut against the bars that really cross it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pipeline.codes.aci318 import flexure, materials
from pipeline.members.slabs.cuts import Demand, Sections, combination_name
from pipeline.members.slabs.grid import CELL
from pipeline.members.slabs.layers import Layer, layers_of
from pipeline.members.slabs.mats import Mat
from pipeline.members.slabs.moments import Face
from pipeline.members.slabs.release import Released, release, take_up
from pipeline.members.slabs.runs import Run, lay
from pipeline.members.slabs.strips import demand_of
from pipeline.members.slabs.zones import Need, cut_zones, mesh_zone
from pipeline.sections.flexure import max_block_depth
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array

_ATTEMPTS = 5
_WORKING = 0.7
_MOST_RAISE, _SPARE = 1.5, 1.02
_CONTINUOUS_TOP_SHARE = 1 / 4  # 18.4.5.4


@dataclass(frozen=True)
class Steel:
    """The sets of one layer, and what they amount to in each cell."""

    layer: Layer
    demand: Demand
    runs: tuple[Run, ...]

    @cached_property
    def _totals(self) -> tuple[Array, Array, Array]:
        layer = self.layer
        # A lap is one bar: the developed areas of one slot add up to no more than its largest.
        developed, placed, depth = np.zeros((3, 2, *layer.grid.shape))
        for run in self.runs:
            window, share = _developed(run)
            area, at = bar_area_mm2(run.diameter), (int(run.extra), *window)
            developed[at] += area * share
            placed[at] = np.maximum(placed[at], area * (share > 0))
            depth[at] = np.maximum(depth[at], run.depth * 1e3 * (share > 0))
        developed = np.minimum(developed, placed)
        area_sum = developed.sum(0)
        centre = (developed * depth).sum(0) / np.maximum(area_sum, 1e-9)
        return area_sum, placed.sum(0), np.maximum(layer.depth_mm - centre, 1.0)

    @cached_property
    def _mesh(self) -> tuple[list[Run], shapely.STRtree]:
        runs = [run for run in self.runs if not run.extra]
        return runs, shapely.STRtree([run.footprint for run in runs])

    def mesh_diameters_near(self, shape: shapely.Geometry, reach: float) -> list[int]:
        runs, footprints = self._mesh
        return [runs[i].diameter for i in footprints.query(shape, "dwithin", reach)]

    @cached_property
    def area_times_depth(self) -> Array:
        return self.developed * self.d

    @property
    def developed(self) -> Array:
        """mm² in each lane."""
        return self._totals[0]

    @property
    def placed(self) -> Array:
        return self._totals[1]

    @property
    def d(self) -> Array:
        return self._totals[2]

    def _block(self, area: Array) -> Array:
        mat = self.layer.mat
        return (
            area * mat.floor.basis.fy / (materials.BLOCK_STRESS_FACTOR * mat.fc * mat.spacing * 1e3)
        )

    def strain(self, area: Array) -> Array:
        c = np.maximum(self._block(area) / materials.beta1(self.layer.mat.fc), 1e-3)
        return materials.CRUSHING_STRAIN * (self.d - c) / c

    @cached_property
    def capacity(self) -> Array:
        """phi Mn of each cell in kNm."""
        basis = self.layer.mat.floor.basis
        # Steel beyond what leaves the section tension-controlled is not counted.
        deepest = max_block_depth(basis.edition, self.layer.mat.fc, basis.fy, 1.0) * self.d
        block = np.minimum(self._block(self.developed), deepest)
        force = (
            block * materials.BLOCK_STRESS_FACTOR * self.layer.mat.fc * self.layer.mat.spacing * 1e3
        )
        capacity: Array = materials.PHI_TENSION * force * (self.d - block / 2) / 1e6
        return capacity

    def shortfall(self, asked: Array) -> Array:
        """mm² a lane that would make good each failing cut, given what was `asked`; else zero."""
        wanted, have = np.zeros(asked.shape), np.maximum(self.developed, asked).ravel()
        for cuts in self.demand.sections:
            ratio = (cuts.moment / np.maximum(cuts.total(self.capacity), 1e-9))[cuts.of]
            cells, ratio = cuts.cells[ratio > 1], np.minimum(ratio[ratio > 1], _MOST_RAISE)
            np.maximum.at(wanted.ravel(), cells, have[cells] * ratio * _SPARE)
        return wanted


def _developed(run: Run) -> tuple[tuple[slice, slice], Array]:
    """The share of each bar's yield force that its length beyond each cell can develop."""
    layer, (start, end) = run.layer, run.ends
    cells = slice(*np.searchsorted(layer.grid.u, (start.min(), end.max())))
    u, straight = layer.grid.u[cells], layer.mat.development(run.diameter, layer.face)
    shares = [
        (length + run.diameter / 2e3) / layer.mat.hooked(run.diameter)
        if hook
        else length / straight
        for hook, length in zip(run.hooks, (u - start[:, None], end[:, None] - u), strict=True)
    ]
    return (run.lanes, cells), np.clip(np.minimum(*shares), 0.0, 1.0)


def required(layer: Layer, moment: Array, clear: float) -> Array:
    """mm² a lane for `moment`, up to the most that leaves the section tension-controlled."""
    mat, basis = layer.mat, layer.mat.floor.basis
    force = materials.BLOCK_STRESS_FACTOR * mat.fc * mat.spacing * 1e3
    cells = moment > 0
    mn, steel = moment[cells] * 1e6 / materials.PHI_TENSION, np.zeros(moment.shape)
    db = np.full(len(mn), float(layer.diameters[0]))
    for _ in range(2):
        d = np.maximum(layer.depth_mm[cells] - clear * 1e3 - db / 2, 1.0)
        block = d - np.sqrt(np.maximum(d * d - 2 * mn / force, 0.0))
        block = np.minimum(block, max_block_depth(basis.edition, mat.fc, basis.fy, 1.0) * d)
        steel[cells] = block * force / basis.fy
        db = np.clip(np.sqrt(steel[cells] * 4 / np.pi) + 2, db, layer.diameters[-1])
    return steel


def _place(layer: Layer, demand: Demand, strength: Array, clear: float) -> Steel:
    need = Need(strength, demand.least)
    stress = strength.sum(0) / np.maximum(layer.open.sum(0), 1)
    stress = np.convolve(stress, np.ones(min(len(stress), round(1 / CELL))), "same").round(3)
    if layer.face == "bottom" or layer.flat:
        least = demand.least.max() if layer.face == "bottom" else _continuous_top(layer, strength)
        zones = [mesh_zone(layer, need, least)]
    else:
        zones = cut_zones(layer, need, demand.reach, extra=False)
    main = Steel(layer, demand, tuple(lay(layer, zones, clear, stress)))
    lacking = Need(strength - main.developed, demand.least - main.placed)
    extras = lay(layer, cut_zones(layer, lacking, demand.reach, extra=True), clear, stress)
    return replace(main, runs=(*main.runs, *extras)) if extras else main


def _continuous_top(layer: Layer, need: Array) -> float:
    ductile = layer.mat.floor.basis.ductility != "ordinary" and layer.mat.floor.forces.sway
    peaks = need.max(1)
    return float(np.percentile(peaks, 90)) * _CONTINUOUS_TOP_SHARE if ductile else 0.0


def _reinforce(layer: Layer, demand: Demand, moment: Array, clear: float) -> Steel:
    """Asks for more wherever the bars as placed fall short, until they pass or no more fits."""
    need = required(layer, moment, clear)
    for _ in range(_ATTEMPTS):
        steel = _place(layer, demand, need, clear)
        more = steel.shortfall(need)
        if more.any():
            fits = 2 * bar_area_mm2(layer.diameters[-1])
            more = np.minimum(more, required(layer, np.where(more > 0, np.inf, 0.0), clear))

            more = np.minimum(more, fits)
        if not (more > need + 1e-6).any():
            break
        need = np.maximum(need, more)
    return steel


def reinforce_face(mat: Mat, panels: Sequence[int], face: Face, released: Released) -> list[Steel]:
    """Both directions, with the one that works harder nearer the face.

    The top face adds to `released` what it cannot anchor, and the bottom face takes that up.
    """
    layers = layers_of(mat, panels, face)
    demands = [
        (release if face == "top" else take_up)(each, demand_of(each), released) for each in layers
    ]
    moments = [demand.per_lane for demand in demands]
    first = int((moments[1] ** 2).sum() > 1.02 * (moments[0] ** 2).sum())
    steels, clear = [], mat.floor.cover
    for way in (first, 1 - first):
        steels.append(_reinforce(layers[way], demands[way], moments[way], clear))
        clear += max((run.diameter for run in steels[-1].runs), default=0) / 1e3
    return steels


def direction_name(layer: Layer) -> str:
    degrees = round(np.degrees(layer.grid.angle)) % 180
    return {0: "along x", 90: "along y"}.get(degrees, f"at {degrees}°")


def checks_of(steel: Steel) -> Iterator[tuple[int, Check]]:
    """By panel, the worst cut of each kind."""
    layer = steel.layer
    place = f"{layer.face} bars {direction_name(layer)}"
    for cuts in steel.demand.sections:
        yield from _strength_checks(steel, cuts, place)
    basis, per_metre = layer.mat.floor.basis, 1 / layer.mat.spacing
    least, limit = steel.demand.least, flexure.min_tensile_strain(basis.edition, basis.fy)
    cells = np.flatnonzero(least > 0)
    placed = steel.placed.ravel()[cells]
    owners, wanted = layer.owner.ravel()[cells], least.ravel()[cells]
    for index in np.unique(owners).tolist():
        own = np.flatnonzero(owners == index)
        at = own[(placed[own] / wanted[own]).argmin()]
        amounts = float(wanted[at] * per_metre), float(placed[at] * per_metre)
        yield index, Check(f"minimum steel, {layer.face}", "7.6.1, 8.6.1", *amounts, "mm²/m")
    yield from _strain_checks(steel, limit)


def _strain_checks(steel: Steel, limit: float) -> Iterator[tuple[int, Check]]:
    """On the cuts that work hard; a large bar that only runs on into a thin panel does no harm."""
    cuts = steel.demand.sections[0]
    working = (cuts.moment > _WORKING * cuts.total(steel.capacity))[cuts.of]
    strains = (cuts.total(np.minimum(steel.strain(steel.developed), 1.0)) / cuts.lanes)[cuts.of]
    owners = steel.layer.owner.ravel()[cuts.cells]
    for index in np.unique(owners[working]).tolist():
        strain = max(float(strains[working & (owners == index)].min()), 0.0)
        yield index, Check("tensile strain", "7.3.3.1, 8.3.3.1", limit * 1e3, strain * 1e3, "‰")


def _strength_checks(steel: Steel, cuts: Sections, place: str) -> Iterator[tuple[int, Check]]:
    layer, mat = steel.layer, steel.layer.mat
    capacity, area = cuts.total(steel.capacity), cuts.total(steel.developed)
    depth = cuts.total(steel.area_times_depth) / np.maximum(area, 1e-9)
    ratio = (cuts.moment / np.maximum(capacity, 1e-9))[cuts.of]
    owners, widths = layer.owner.ravel()[cuts.cells], cuts.lanes * mat.spacing
    for index in np.unique(owners).tolist():
        cell = int(np.where(owners == index, ratio, -1.0).argmax())
        cut, width = cuts.of[cell], float(widths[cuts.of[cell]])
        per_metre = float(area[cut]) / width
        block = per_metre * mat.floor.basis.fy / (materials.BLOCK_STRESS_FACTOR * mat.fc * 1e3)
        nominal = per_metre * mat.floor.basis.fy * (depth[cut] - block / 2) / 1e6
        strength = float(capacity[cut]) / width
        inputs = {
            "φ": round(float(strength / nominal), 3) if nominal > 0 else materials.PHI_TENSION,
            "As": per_metre,
            "fy": mat.floor.basis.fy,
            "d": float(depth[cut]),
            "a": block,
            "strip_m": width,
        }
        yield (
            index,
            Check(
                f"{cuts.name}, {place}",
                cuts.clause,
                float(cuts.moment[cut]) / width,
                strength,
                "kNm/m",
                combination_name(int(cuts.combination[cut])),
                "φ As fy (d - a/2)",
                inputs,
            ),
        )

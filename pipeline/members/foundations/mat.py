"""Combined and strap footings and mats: a base mesh on each face, with extra bars where needed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage
from shapely import Polygon

from pipeline.codes.aci318 import flexure, materials
from pipeline.members.foundations.cells import Cells, rotation, to_local
from pipeline.members.foundations.plate import Plate, Response, Stiffener
from pipeline.members.foundations.punching import punching_checks
from pipeline.members.foundations.shapes import MARGIN_M
from pipeline.members.foundations.stability import BEARING, Base, allowable_kPa
from pipeline.members.foundations.steel import DIAMETERS_MM, FACES, Extra, Layer, Reinforced, Slice
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array, polygons_of
from schemas.members import Wall

_CELL_M = (0.2, 0.5)
_CELLS = 600  # aimed at, within those sizes
_MOST_CELLS = 8000
_SPACINGS_MM = (250.0, 200.0, 175.0, 150.0)
_CLOSE_MM = 125.0  # where the largest bars need it for the least steel of a very thick mat
_MOST_STRIP_M = 3.0
_SHEAR_WIDTH_DEPTHS = 5.0
_EXTRA_COST = 1.3  # an extra bar costs more than its weight, to draw and to fix


@dataclass(frozen=True, eq=False)
class Raft:
    """A footing on springs under every combination."""

    base: Base
    fc: float
    coarse: bool = False  # good enough for soil pressures, while sizes are being tried

    @cached_property
    def cells(self) -> Cells:
        area = self.base.plan.area
        size = min(np.sqrt(area / _CELLS), max(_CELL_M[1], self.base.thickness / 2.5))
        size = max(size, _CELL_M[0], np.sqrt(area / _MOST_CELLS)) * (2 if self.coarse else 1)
        return Cells.sized(self.base.plan, self.base.angle, float(size), 4)

    @cached_property
    def plate(self) -> Plate:
        modulus, turn = materials.elastic_modulus(self.fc) * 1e3, rotation(self.base.angle)
        walls = []
        for piece in self.base.pieces:
            if isinstance(wall := piece.member, Wall):
                cut = max((hole.head - hole.sill for hole in wall.openings), default=0.0)
                depth = min(max(wall.top - wall.bottom - cut, 0.0), piece.length)
                rigidity = materials.UNCRACKED_WALL * modulus * wall.thickness * depth**3 / 12
                for span in piece.solid_spans:
                    start, end = np.array([piece.at(along) for along in span]) @ turn
                    walls.append(Stiffener(start, end, rigidity))
        return Plate(
            self.cells, self.base.thickness, modulus, self.base.site.subgrade, tuple(walls)
        )

    @cached_property
    def _weight_kPa(self) -> Array:
        return self.base.site.weight_kPa(self.base.pieces, self.base.thickness, self.cells)

    def _respond(self, factored: bool) -> Response:
        base = self.base
        points = np.concatenate([piece.points for piece in base.pieces]) @ rotation(base.angle)
        loads = np.hstack([piece.point_loads(factored, base.thickness) for piece in base.pieces])
        # A footing that tips over has no balance to find; it fails already.
        lift = all(check.passes for check in base.checks if check.name.startswith(("over", "up")))
        return self.plate.respond(points, loads, base.resting_kPa(factored, self._weight_kPa), lift)

    @cached_property
    def factored(self) -> Response:
        return self._respond(True)

    @cached_property
    def net_kPa(self) -> Array:
        pressure = self.factored.pressure.reshape(len(self.factored.pressure), -1)
        return pressure - self.base.resting_kPa(True, self._weight_kPa)

    @cached_property
    def service(self) -> Response:
        return self._respond(False)

    @property
    def peak_at(self) -> Array:
        """Where the soil is pressed hardest."""
        return np.asarray(self.cells.points[self.service.pressure.max(0).argmax()])

    @cached_property
    def bearing(self) -> Check:
        """The highest spring pressure, the very edge included."""
        base, response = self.base, self.service
        rim = shapely.get_coordinates(self.cells.local.segmentize(min(self.cells.size)))
        at_rim = base.site.subgrade * (self.plate.at(rim) @ response.displacements).max(0)
        peaks = np.maximum(response.pressure.max((1, 2)), at_rim) + base.added_kPa
        limits = allowable_kPa(base.site) * base.site.soil.mat_peak_factor
        row = int((peaks / limits).argmax())
        return Check(
            f"{BEARING}, on springs",
            "13.3.4.2",
            float(peaks[row]) if response.settled else float("inf"),
            float(limits[row]),
            "kPa",
            base.site.service.names[row],
            "ks w + u",
            {
                "u": base.added_kPa,
                "ks": base.site.subgrade,
                "w": (peaks[row] - base.added_kPa) / base.site.subgrade,
            },
        )

    @cached_property
    def _clear(self) -> tuple[Array, Array]:
        """For each cell, the distance to the nearest column or wall, and half that one's width."""
        outlines = [to_local(piece.outline, self.base.angle) for piece in self.base.pieces]
        halves = shapely.length(shapely.maximum_inscribed_circle(outlines, 0.01))
        middles = shapely.points(self.cells.middles.reshape(-1, 2))
        (_, nearest), clear = shapely.STRtree(outlines).query_nearest(
            middles, return_distance=True, all_matches=False
        )
        return clear.reshape(self.cells.area.shape), halves[nearest].reshape(self.cells.area.shape)

    @property
    def at_support(self) -> NDArray[np.bool_]:
        return self._clear[0] < max(self.cells.size)

    def _averaged(self, values: Array, axis: int, width: float, weights: Array) -> Array:
        """Over a strip `width` wide that runs along `axis`."""
        half = width / 2 / self.cells.size[1 - axis]
        steps = np.arange(-np.ceil(half), np.ceil(half) + 1)
        window = np.clip(half + 0.5 - np.abs(steps), 0.0, 1.0)

        def summed(raster: Array) -> Array:
            return np.asarray(ndimage.convolve1d(raster, window, -1 - axis, mode="constant"))

        return summed(values * weights) / np.maximum(summed(weights), 1e-9) * (weights > 0)

    def moments(self, axis: int, face: str) -> Array:
        """(rows, cells...) that bars must resist, twist included (Wood and Armer), by strips."""
        response, (clear, half) = self.factored, self._clear
        moment = response.moments[axis] * (1 if face == "bottom" else -1)
        # The middle of a cell may lie further from a support's centre than its face does.
        size = self.cells.size[axis]
        short = np.where(clear < size / 2, np.maximum(size / 2 - half, 0.0), 0.0)
        moment = moment + np.abs(response.moments[2]) + np.abs(response.shears[axis]) * short
        width = min(3 * self.base.thickness + 0.5, _MOST_STRIP_M)
        return np.maximum(self._averaged(moment, axis, width, self.cells.area), 0.0)

    def shears(self, axis: int, d: float) -> Array:
        """(rows, cells...) of one-way shear, by strips, where that lies d or more from supports."""
        clear, size, area = self._clear[0], self.cells.size[axis], self.cells.area
        counted = area * (clear > max(d - size / 2, 0.0))
        width = max(_SHEAR_WIDTH_DEPTHS * d, _MOST_STRIP_M)
        shear = np.abs(self._averaged(self.factored.shears[axis], axis, width, counted))
        short = np.where(clear < d + size / 2, clear - d, 0.0)
        shear += self._averaged(self.net_kPa.reshape(shear.shape) * short, axis, width, counted)
        # Beside a column only a sliver of the strip is left, and punching governs there.
        whole = self._averaged(np.sign(counted), axis, width, area) > 0.5
        return np.asarray(np.maximum(shear, 0.0) * whole)


def design_mat(raft: Raft) -> Reinforced:
    """Bars and checks at the size given."""
    base, section = raft.base, Slice(raft.base, raft.fc)
    sides = np.ptp(np.reshape(raft.cells.local.bounds, (2, 2)), axis=0)
    first = int(sides[1] > sides[0] + 1e-6)
    layers, extras, checks = [], [], []
    steel: dict[tuple[str, int], tuple[Layer, Array, Array]] = {}
    for face in FACES:
        under = 0
        for axis in (first, 1 - first):
            moments = raft.moments(axis, face)
            layer, more = _mesh(
                raft, Layer(axis, face, 0, 0.0, under), moments.max(0), sides[1 - axis]
            )
            area, under = _placed(raft, layer, more)
            # The thickest bar of the layer sets the depth of all of it.
            deepest = replace(layer, diameter_mm=under)
            checks += [section.minimum(layer), _flexure(raft, deepest, moments, area)]
            checks += _edge_anchorage(raft, layer, more, moments.max(0), area)
            steel[face, axis] = (deepest, area, moments.max(0))
            layers.append(layer)
            extras += more
    for axis in (0, 1):
        (layer, low, sag), (_, high, hog) = steel["bottom", axis], steel["top", axis]
        checks.append(_shear(raft, layer, np.where(sag >= hog, low, high)))
    d = sum(section.depth(steel["bottom", axis][0]) for axis in (0, 1)) / 2
    checks += punching_checks(base, raft.fc, d, raft.cells, raft.net_kPa)
    checks.append(section.least_depth(layers[1]))
    if not raft.factored.settled:
        checks.append(Check("soil springs reach a balance", "13.3.4.2", 1.0, 0.0, ""))
    return Reinforced(base, raft.fc, tuple(layers), tuple(extras), tuple(checks), True)


def _mesh(raft: Raft, blank: Layer, moment: Array, breadth: float) -> tuple[Layer, list[Extra]]:
    """The base mesh that, with its extra bars, weighs least."""
    section, area = Slice(raft.base, raft.fc), raft.cells.area
    need = section.steel_for(replace(blank, diameter_mm=DIAMETERS_MM[-1]), moment)
    need = np.minimum(need, 1e5)
    meshes = [
        section.at_spacing(replace(blank, diameter_mm=diameter), spacing, breadth)
        for diameter in DIAMETERS_MM
        for spacing in _SPACINGS_MM
        if spacing <= section.most_spacing
    ] or [section.at_spacing(replace(blank, diameter_mm=12), _SPACINGS_MM[-1], breadth)]
    if max(mesh.area_mm2_per_m for mesh in meshes) < section.least_steel(blank):
        meshes.append(
            section.at_spacing(replace(blank, diameter_mm=DIAMETERS_MM[-1]), _CLOSE_MM, breadth)
        )
    meshes.sort(key=lambda mesh: mesh.area_mm2_per_m)
    enough = [mesh for mesh in meshes if mesh.area_mm2_per_m >= section.least_steel(blank)]

    def most(mesh: Layer) -> float:
        return mesh.area_mm2_per_m + replace(mesh, diameter_mm=DIAMETERS_MM[-1]).area_mm2_per_m

    best: tuple[float, Layer, list[Extra]] | None = None
    for mesh in [mesh for mesh in enough if most(mesh) >= need.max()] or meshes[-1:]:
        weight = mesh.area_mm2_per_m * area.sum()
        if best and weight > best[0]:
            break
        extras = _extras(raft, mesh, need)
        for extra in extras:
            covered = extra.region.intersection(raft.cells.local).area
            weight += _EXTRA_COST * extra.layer.area_mm2_per_m * covered
        if not best or weight < best[0]:
            best = (weight, mesh, extras)
    assert best
    return best[1], best[2]


def _extras(raft: Raft, mesh: Layer, need: Array) -> list[Extra]:
    """A patch for each place where the mesh falls short; patches that meet become one."""
    cells, section = raft.cells, Slice(raft.base, raft.fc)
    lack = need - mesh.area_mm2_per_m
    labels, _ = ndimage.label(lack > 0, np.ones((3, 3)))
    patches = [
        (
            shapely.box(cells.u[i.start], cells.v[j.start], cells.u[i.stop], cells.v[j.stop]),
            lack[i, j].max(),
        )
        for i, j in ndimage.find_objects(labels)
    ]
    while True:
        extras = [_extra(section, mesh, core, lacking) for core, lacking in patches]
        regions = polygons_of(shapely.union_all([extra.region for extra in extras]))
        if len(regions) == len(extras):
            return extras
        joined = [[patch for patch in patches if region.intersects(patch[0])] for region in regions]
        patches = [
            (shapely.union_all([core for core, _ in group]).envelope, max(a for _, a in group))
            for group in joined
        ]


def _extra(section: Slice, mesh: Layer, core: Polygon, lacking: float) -> Extra:
    area = lacking * mesh.spacing_mm / (1e3 * mesh.filled)
    diameter = next((d for d in DIAMETERS_MM if bar_area_mm2(d) >= area), DIAMETERS_MM[-1])
    layer = replace(mesh, diameter_mm=diameter)
    grow = np.full(2, mesh.spacing_mm / 2e3)
    grow[mesh.axis] = _run_on(section, layer)
    low, high = np.reshape(core.bounds, (2, 2))
    # Whole quarter metres, so that extra bars share marks.
    spare = -(high - low + 2 * grow) % 0.25 * np.eye(2)[mesh.axis] / 2
    return Extra(layer, shapely.box(*(low - grow - spare), *(high + grow + spare)))


def _run_on(section: Slice, layer: Layer) -> float:
    """Past the point where an extra bar is needed: 9.7.3.3, and developed by then."""
    cutoff = flexure.cutoff_extension(section.depth(layer) * 1e3, layer.diameter_mm) / 1e3
    return max(cutoff, section.development_m(layer, spacing_mm=layer.spacing_mm / 2))


def _placed(raft: Raft, mesh: Layer, extras: list[Extra]) -> tuple[Array, int]:
    """Developed steel in each cell in mm²/m, and the thickest bar."""
    section, middles = Slice(raft.base, raft.fc), raft.cells.middles
    area = np.full(raft.cells.area.shape, mesh.area_mm2_per_m)
    for extra in extras:
        low, high = np.reshape(extra.region.bounds, (2, 2))
        idle = _run_on(section, extra.layer) * np.eye(2)[mesh.axis]
        area += extra.layer.area_mm2_per_m * ((middles > low + idle) & (middles < high - idle)).all(
            -1
        )
    return area, max([mesh.diameter_mm, *(extra.layer.diameter_mm for extra in extras)])


def _worst(demand: Array, capacity: Array) -> tuple[int, tuple[int, int]]:
    row, i, j = np.unravel_index((demand / np.maximum(capacity, 1e-9)).argmax(), demand.shape)
    return int(row), (int(i), int(j))


def _by_area(area: Array, strength: Callable[[float], float]) -> Array:
    amounts, where = np.unique(area, return_inverse=True)
    return np.array([strength(float(amount)) for amount in amounts])[where].reshape(area.shape)


def _flexure(raft: Raft, layer: Layer, moments: Array, area: Array) -> Check:
    section = Slice(raft.base, raft.fc)
    row, cell = _worst(moments, _by_area(area, lambda steel: section.moment_strength(layer, steel)))
    by = raft.base.site.factored.names[row]
    return section.flexure(layer, moments[row][cell], 1.0, by, float(area[cell]))


def _shear(raft: Raft, layer: Layer, area: Array) -> Check:
    section = Slice(raft.base, raft.fc)
    shears = raft.shears(layer.axis, section.depth(layer))
    row, cell = _worst(shears, _by_area(area, lambda steel: section.shear_strength(layer, steel)))
    by = raft.base.site.factored.names[row]
    return section.shear(layer, shears[row][cell], 1.0, by, float(area[cell]))


def _edge_anchorage(
    raft: Raft, mesh: Layer, extras: list[Extra], moment: Array, area: Array
) -> list[Check]:
    """Between a support and an edge, bars develop the share of their strength that is used."""
    section, cells = Slice(raft.base, raft.fc), raft.cells
    layer = replace(
        mesh, diameter_mm=max([mesh.diameter_mm, *(e.layer.diameter_mm for e in extras)])
    )
    used = np.minimum(section.steel_for(layer, moment) / area, 1.0)
    inside = np.pad(cells.area > 0.25 * cells.area.max(), 1)
    sampling = np.where(np.arange(2) == mesh.axis, cells.size[mesh.axis], 1e3)
    reach = ndimage.distance_transform_edt(inside, sampling)[1:-1, 1:-1] - cells.size[mesh.axis] / 2
    # A section that plain concrete would carry does not crack, and asks nothing of the bars.
    cracked = (moment > section.plain_strength) & (reach > MARGIN_M) & raft.at_support
    if not cracked.any():
        return []
    full = section.anchorage(layer, 1.0, 1.0).demand
    have = np.maximum(reach * 1e3 - section.cover_mm, 1.0)
    cell = np.unravel_index((cracked * used * full / have).argmax(), used.shape)
    check = section.anchorage(layer, float(reach[cell]), 1.0)
    return [replace(check, demand=float(used[cell] * full))]

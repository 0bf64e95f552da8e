"""Floors, roofs and ramps: one slab for each plane of the top surface."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.domes import is_dome
from adapters.ifc.items import Findings, Item, common, mm
from adapters.ifc.mesh import Mesh, merged, tidy
from adapters.ifc.others import deck, other
from adapters.ifc.soffits import Patch, by_soffit
from adapters.ifc.vocabulary import RIBBED, ROOF, SOLID, WAFFLE, mentions_concrete
from schemas.geometry import Array, Point, polygons_of
from schemas.members import FloorSystem, Slab

THINNEST_SLAB = 0.039  # m: anything thinner is a finish, even over ribs
STEEPEST_SLAB = 1.8  # rise over run
FLAT_ROOF = 0.15
FALL = 0.035
MOST_PLANES = 40  # more make a shell, not a folded plate
SMALLEST_PLANE = 0.05  # m2
SMALLEST_OFFCUT = 0.5  # m2: of a piece that openings part from its slab
SMALLEST_HOLE = 0.04  # m2: a sleeve for a pipe
SLIVER = 0.04  # m: half the width of a strip too narrow to be a slab


@dataclass(frozen=True, slots=True)
class Plane:
    """A flat part of a top surface: z = level + gradient . (x, y)."""

    plan: Polygon
    gradient: Point
    level: float

    def at(self, points: Array) -> Array:
        return self.level + points @ self.gradient


def top_planes(mesh: Mesh) -> list[Plane]:
    """The parts of the surface that are seen from above, largest first."""
    normals = mesh.normals
    gentle = np.hypot(normals[:, 0], normals[:, 1]) < STEEPEST_SLAB * np.abs(normals[:, 2])
    gentle &= np.abs(normals[:, 2]) > 1e-8
    triangles, normals = mesh.triangles[gentle], normals[gentle]
    gradients = -normals[:, :2] / normals[:, 2:]
    middles, areas = triangles.mean(1), np.abs(normals[:, 2])
    planes: list[Plane] = []
    waiting = np.ones(len(triangles), dtype=bool)
    while waiting.any() and len(planes) <= 4 * MOST_PLANES:
        seed = np.flatnonzero(waiting)[areas[waiting].argmax()]
        gradient = gradients[seed] if np.hypot(*gradients[seed]) > 5e-4 else np.zeros(2)
        level = middles[seed, 2] - middles[seed, :2] @ gradient
        off = np.abs(triangles[..., 2] - triangles[..., :2] @ gradient - level).max(1)
        own = waiting & (off < 0.003)
        own[seed] = True
        waiting &= ~own
        tried = np.flatnonzero(own)[np.argsort(-areas[own])[:20]]
        if (mesh.pierce(middles[tried, :2])[1] < middles[tried, 2] + 0.002).any():
            slope = (float(gradient[0]), float(gradient[1]))
            flat = merged(triangles[own][..., :2])
            planes += [Plane(plan, slope, float(level)) for plan in polygons_of(flat)]
    return _visible(planes)


def _visible(planes: list[Plane]) -> list[Plane]:
    """Where solids lie on one another, only the uppermost face counts."""
    if len(planes) < 2:
        return planes
    tree, seen = shapely.STRtree([plane.plan for plane in planes]), []
    for plane in planes:
        plan = plane.plan
        for rival in (planes[i] for i in sorted(tree.query(plan, "intersects"))):
            shared = plan & rival.plan
            if rival is not plane and shared.area > 1e-4:
                spot = shapely.get_coordinates(shared.representative_point())
                if rival.at(spot) > plane.at(spot):
                    plan = tidy(plan - rival.plan)
        seen += [Plane(part, plane.gradient, plane.level) for part in polygons_of(plan)]
    return sorted(seen, key=lambda plane: -round(plane.plan.area, 3))


def probes(plan: Polygon, count: int = 60) -> Array:
    """Points spread evenly over a plan, in no row or column that ribs could line up with."""
    left, low, right, high = plan.bounds
    steps = np.arange(1, min(4000, math.ceil(count * plan.envelope.area / plan.area)) + 1)
    spots = (left, low) + np.outer(steps, (0.7548776662, 0.5698402910)) % 1 * (
        right - left,
        high - low,
    )
    inside: Array = spots[shapely.contains_xy(plan, *spots.T)]
    return inside if len(inside) else shapely.get_coordinates(plan.representative_point())


def without_voids(plane: Plane, item: Item, thickness: float) -> Any:
    """The plan less the openings that go through it. Recesses are left solid."""
    holes = []
    for void in item.voids:
        spot = shapely.get_coordinates(void.hull.centroid)
        top = float(plane.at(spot)[0])
        if void.bottom < top - 0.7 * thickness and void.top > top - min(0.3 * thickness, 0.04):
            holes.append(void.plan)
    plan = tidy(plane.plan - shapely.union_all(holes)) if holes else plane.plan
    smallest = SMALLEST_OFFCUT if plan.area > 10 * SMALLEST_OFFCUT else SMALLEST_PLANE
    return shapely.MultiPolygon(
        [
            Polygon(part.exterior, [r for r in part.interiors if Polygon(r).area > SMALLEST_HOLE])
            for part in polygons_of(plan)
            if part.area > smallest and not part.buffer(-SLIVER).is_empty
        ]
    )


def is_roof(item: Item) -> bool:
    stated = item.predefined == "ROOF" or "IfcRoof" in (item.kind, item.whole_kind)
    return stated or (item.predefined != "FLOOR" and ROOF.found_in(item.name))


def system_of(item: Item) -> FloorSystem | None:
    names = " | ".join([item.name, *(layer.name for layer in item.layers)])
    if WAFFLE.found_in(names):
        return "waffle"
    if RIBBED.found_in(names) or _has_blocks(item):
        return "ribbed"
    return "solid" if SOLID.found_in(item.name) else None


def _has_blocks(item: Item) -> bool:
    """A topping of concrete right over a deeper layer of blocks."""
    layers = [x for x in item.layers if x.substance in ("concrete", "masonry") and x.thickness]
    return [x.substance for x in layers] == ["concrete", "masonry"] and (
        layers[1].thickness > layers[0].thickness
    )


def _structure_within(item: Item, thickness: float) -> tuple[float, float]:
    """The depth of the finishes over the concrete, and the concrete's own."""
    total = sum(layer.thickness for layer in item.layers)
    kinds = ("concrete", "masonry") if _has_blocks(item) else (item.core.substance,)
    cores = [i for i, layer in enumerate(item.layers) if layer.substance in kinds]
    if not total or not cores or not set(kinds) & {"concrete", "unknown"}:
        return 0.0, thickness
    depths = [layer.thickness * thickness / total for layer in item.layers]
    first = last = max(cores, key=lambda index: depths[index])
    while first - 1 in cores:
        first -= 1
    while last + 1 in cores:
        last += 1
    return sum(depths[:first]), sum(depths[first : last + 1])


def is_concrete(item: Item) -> bool:
    """Unnamed slabs are concrete, but for pitched roofs; so are floors of blocks, with ribs."""
    if item.substance == "concrete" or system_of(item) in ("ribbed", "waffle"):
        return True
    if item.core.substance != "unknown" or item.substance in ("steel", "timber", "glass"):
        return False
    if is_roof(item):
        planes = top_planes(item.mesh)[:1]
        if not planes or math.hypot(*planes[0].gradient) > FLAT_ROOF:
            return False
    return item.substance == "unknown" or mentions_concrete(item.name)


def read_slab(item: Item, findings: Findings) -> None:
    planes = top_planes(item.mesh)
    if not is_concrete(item):
        _read_deck(item, planes, findings)
    elif len({(plane.gradient, plane.level) for plane in planes}) > MOST_PLANES or not planes:
        reason = (
            "a curved or steep concrete surface; only its weight is carried. "
            'For a spherical cap, add a [[special]] block with kind = "dome"'
        )
        label = "dome" if is_dome(item.mesh) else "shell"
        findings.members.append(other(item, label, reason, "concrete"))
    elif slabs := [slab for plane in _draining(planes) for slab in _slabs(item, plane)]:
        if item.substance == "unknown":
            findings.note("A slab of no stated material was taken as concrete")
        soffits = _soffits(item)
        for slab in slabs:
            patches = _patches(slab, soffits) if not any(slab.gradient) else []
            varies = patches and np.ptp([patch.thickness for patch in patches]) > 0.02
            findings.members += by_soffit(slab, patches, findings) if varies else [slab]
    else:
        _read_deck(item, planes, findings)


def _draining(planes: list[Plane]) -> list[Plane]:
    """A top that only falls to its drains is level, at its mean height."""
    if len(planes) < 2 or not all(0 < math.hypot(*p.gradient) < FALL for p in planes):
        return planes
    levels = [plane.at(shapely.get_coordinates(plane.plan.centroid))[0] for plane in planes]
    if np.ptp(levels) > 0.2:
        return planes
    level = float(np.average(levels, weights=[plane.plan.area for plane in planes]))
    whole = tidy(shapely.union_all([plane.plan for plane in planes]))
    return [Plane(plan, (0.0, 0.0), level) for plan in polygons_of(whole)]


def _soffits(item: Item) -> list[tuple[Polygon, float]]:
    """The level parts of the underside, each with its level; none if it is all one."""
    mesh = item.mesh
    recesses = [
        (void.hull, void.top)
        for void in item.voids
        if void.bottom < mesh.bottom + 0.01 and mesh.bottom + 0.03 < void.top < mesh.top - 0.03
    ]
    if not recesses and len(np.unique(mesh.points[:, 2].round(2))) <= 2:
        return []
    planes = top_planes(Mesh(tuple(part * (1, 1, -1) for part in mesh.parts)))
    hollowed = shapely.union_all([plan for plan, _ in recesses])
    faces = [(p.plan - hollowed, -p.level) for p in planes if not any(p.gradient)]
    return [*faces, *recesses]


def _patches(slab: Slab, soffits: list[tuple[Polygon, float]]) -> list[Patch]:
    return [
        Patch(part, mm(slab.top - level))
        for plan, level in soffits
        for part in polygons_of(plan & slab.plan)
        if part.area > SMALLEST_PLANE and slab.top - level > THINNEST_SLAB
    ]


def _read_deck(item: Item, planes: list[Plane], findings: Findings) -> None:
    if item.substance == "soil":
        findings.skip(item.ids, "soil or planting")
        return
    level = len(planes) == 1 and not any(planes[0].gradient)
    plan = without_voids(planes[0], item, item.mesh.height) if level else item.mesh.plan
    parts = [part for part in polygons_of(plan) if part.area > SMALLEST_PLANE]
    findings.members += [deck(item, part, is_roof(item)) for part in parts]
    if not parts:
        findings.skip(item.ids, "a scrap of slab of no size")


def _slabs(item: Item, plane: Plane) -> list[Slab]:
    spots = probes(plane.plan)
    depths = plane.at(spots) - item.mesh.pierce(spots)[0]
    if np.isnan(depths).all():
        return []
    overall = float(np.nanmedian(depths))
    finishes, thickness = _structure_within(item, overall)
    if thickness < THINNEST_SLAB:
        return []
    return [
        Slab(
            **common(item),
            plan=plan,
            top=mm(plane.at(shapely.get_coordinates(plan.centroid))[0] - finishes),
            thickness=mm(thickness),
            gradient=plane.gradient,
            system=system_of(item),
        )
        for plan in polygons_of(without_voids(plane, item, overall))
    ]

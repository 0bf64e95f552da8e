"""Walls: concrete ones become members, the rest partitions. Both keep their doors and windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import shapely

from adapters.ifc.items import Findings, Item, common, mm
from adapters.ifc.mesh import Mesh, Z, largest, merged, tidy
from adapters.ifc.others import deck
from adapters.ifc.strips import Strip, centre_line, enclosing, point, strips_of
from adapters.ifc.vocabulary import STRUCTURAL_WALL
from schemas.fabric import Partition
from schemas.geometry import advance, direction, polygons_of
from schemas.members import Opening, Wall

THINNEST_WALL = 0.139  # m: thinner concrete is a screen or a facing
THINNEST_MASONRY = 0.05
SMALLEST_OPENING = 0.2
SHORTEST_WALL = 0.05
STEP = 0.9  # m: a wall whose top steps by more is read as two; less is a notch for a beam

Build = Literal["masonry", "light", "concrete"]


@dataclass(frozen=True, slots=True)
class Panel:
    """A straight stretch of wall with a level top and foot."""

    strip: Strip
    bottom: float
    top: float
    openings: tuple[Opening, ...]


def read_wall(item: Item, findings: Findings) -> None:
    strips = [
        strip
        for plan in polygons_of(_footprint(item.mesh))
        for strip in strips_of(plan)
        if strip.length > SHORTEST_WALL and strip.width > 0
    ]
    panels = [p for strip in strips for p in _panels(item, strip, alone=len(strips) == 1)]
    if not panels:
        findings.skip(item.ids, "a wall of no size, or wholly an opening")
        return
    thickness = max(panel.strip.width for panel in panels)
    build = _build(item, thickness, findings)
    share = item.share(item.core)
    if build == "concrete" and _bears(item, thickness * share):
        findings.members += [_wall(item, panel, share) for panel in panels]
        findings.partitions += [] if share > 0.9 else _linings(item, panels)
        return
    findings.partitions += [_partition(item, panel, build) for panel in panels]
    findings.skip(item.ids, f"a {build} wall that bears nothing, carried as a line load")


def _footprint(mesh: Mesh) -> Any:
    """The plan, without the ledges and toes that make it wider than the wall."""
    plan = mesh.plan
    if len(mesh.triangles) <= 12 or plan.is_empty:
        return plan
    cuts = [mesh.level_cut(mesh.bottom + share * mesh.height) for share in (0.35, 0.61, 0.83)]
    body = largest(shapely.union_all(cuts))
    if body.is_empty or len(polygons_of(plan)) > 1:
        return plan
    whole = enclosing(largest(plan))
    stem = enclosing(shapely.union_all(cuts).convex_hull, whole.along)
    if stem.width < 0.9 * whole.width and whole.length > 2 * whole.width:
        ends = np.array([whole.start, whole.end])
        across = np.array((-whole.along[1], whole.along[0]))
        ends += across * ((stem.start - ends[0]) @ across)
        return Strip(tuple(ends[0]), tuple(ends[1]), stem.width).plan
    return plan


def _build(item: Item, thickness: float, findings: Findings) -> Build:
    substance = item.substance
    if substance == "concrete":
        facing = any(
            x.substance == "unknown" and item.share(x) > 0.5 for x in item.layers if x.thickness
        )
        return "masonry" if facing else "concrete"
    if substance == "unknown":
        named = STRUCTURAL_WALL.found_in(item.name) or item.predefined in ("SHEAR", "RETAININGWALL")
        if thickness > THINNEST_WALL and (named or item.load_bearing):
            findings.note("A structural wall of no stated material was taken as concrete")
            return "concrete"
        findings.note("A wall of no stated material was taken as masonry")
    heavy = substance in ("masonry", "unknown", "finish", "soil")
    return "masonry" if heavy and thickness > THINNEST_MASONRY else "light"


def _bears(item: Item, core: float) -> bool:
    return core > THINNEST_WALL and item.predefined != "PARTITIONING"


def _wall(item: Item, panel: Panel, share: float) -> Wall:
    return Wall(
        **common(item),
        start=panel.strip.start,
        end=panel.strip.end,
        thickness=mm(panel.strip.width * share),
        bottom=panel.bottom,
        top=panel.top,
        openings=panel.openings,
    )


def _partition(item: Item, panel: Panel, build: Build, share: float | None = None) -> Partition:
    if share is None:
        void = sum(x.thickness for x in item.layers if x.substance in ("air", "light"))
        total = sum(layer.thickness for layer in item.layers)
        share = 1 - void / total if total and build != "light" else 1.0
    return Partition(
        start=panel.strip.start,
        end=panel.strip.end,
        thickness=max(mm(panel.strip.width * share), 0.001),
        bottom=panel.bottom,
        top=panel.top,
        openings=panel.openings,
        build=build,
        source_ids=item.ids,
    )


def _linings(item: Item, panels: list[Panel]) -> list[Partition]:
    """The stone or brick on a concrete wall, which would else weigh nothing."""
    total = sum(layer.thickness for layer in item.layers)
    heavy = ("masonry", "finish", "unknown")
    share = sum(layer.thickness for layer in item.layers if layer.substance in heavy) / total
    return [
        _partition(item, panel, "masonry", share)
        for panel in panels
        if panel.strip.width * share > THINNEST_MASONRY
    ]


def _side_view(mesh: Mesh, strip: Strip, alone: bool) -> Any:
    """As (distance from the strip's start, level)."""
    along = strip.along
    if alone:
        view = mesh.view(along, Z)
    else:
        left = np.array((-along[1], along[0], 0.0))
        view = mesh.cut(along, Z, left, float(left[:2] @ strip.start) + 1e-4)
    return shapely.transform(view, lambda xy: xy - (along[:2] @ strip.start, 0.0))


def _void_view(void: Mesh, strip: Strip) -> Any:
    """The part of an opening that passes through the middle of the strip; none for a niche."""
    along = strip.along
    flat = void.points[:, :2] - strip.start
    across = flat @ (-along[1], along[0])
    if across.min() > 0 or across.max() < 0:
        return shapely.Polygon()
    view = np.column_stack([flat @ along[:2], void.points[:, 2]])
    if void.is_box:
        return shapely.box(*view.min(0), *view.max(0))
    return merged(view.reshape(-1, 3, 2))


def _panels(item: Item, strip: Strip, alone: bool) -> list[Panel]:
    mesh = item.mesh
    frame = shapely.box(0, mesh.bottom, strip.length, mesh.top)
    side = frame if mesh.is_box else _side_view(mesh, strip, alone) & frame
    holes = [view for void in item.voids if (view := _void_view(void, strip)).intersects(frame)]
    panels = []
    for start, end, bottom, top in _stretches(side):
        extent = shapely.box(start, bottom, end, top)
        gaps = [] if side.area > 0.999 * frame.area else _gaps(extent, side)
        openings = _openings([*holes, *gaps], extent)
        if sum((o.end - o.start) * (o.head - o.sill) for o in openings) < 0.99 * extent.area:
            along = direction(strip.start, strip.end)
            ends = (advance(strip.start, along, start), advance(strip.start, along, end))
            panels.append(Panel(Strip(*ends, strip.width), mm(bottom), mm(top), openings))
    return panels


def _stretches(side: Any) -> list[tuple[float, float, float, float]]:
    """Start, end, foot and top of each part between steps. A gable takes its mean height."""
    if side.area < 1e-4:
        return []
    left, low, right, high = side.bounds
    if side.area > 0.999 * (right - left) * (high - low):
        return [(left, right, low, high)]
    stations = np.unique(shapely.get_coordinates(side)[:, 0].round(4))
    slices = [(a, b) for a, b in pairwise(stations) if b - a > 0.005]
    groups: list[list[tuple[float, float, float, float]]] = []
    last = (-np.inf, 0.0)
    for a, b in slices:
        edges = shapely.linestrings([[(s, low - 1), (s, high + 1)] for s in (a + 0.002, b - 0.002)])
        (_, foot, _, first), (_, other_foot, _, second) = shapely.bounds(edges & side)
        if np.isnan(first + second):
            continue
        if a - last[0] > STEP or abs(first - last[1]) > STEP:
            groups.append([])
        groups[-1].append((a, b, min(foot, other_foot), (first + second) / 2))
        last = (b, second)
    return [
        (group[0][0], group[-1][1], min(each[2] for each in group), _level_top(group))
        for group in groups
        if group[-1][1] - group[0][0] > SHORTEST_WALL
    ]


def _level_top(slices: list[tuple[float, float, float, float]]) -> float:
    """The top that most of the length has, or else the mean."""
    lengths = np.array([b - a for a, b, _, _ in slices])
    tops = np.array([top for *_, top in slices])
    highest = tops > tops.max() - 0.002
    if lengths[highest].sum() > 0.5 * lengths.sum():
        return float(tops.max())
    return float(np.average(tops, weights=lengths))


def _gaps(extent: shapely.Polygon, side: Any) -> list[shapely.Polygon]:
    """Doors and windows that are cut into the body itself."""
    top = extent.bounds[3]
    return [gap for gap in polygons_of(tidy(extent - side)) if gap.bounds[3] < top - 0.002]


def _openings(holes: list[Any], extent: shapely.Polygon) -> tuple[Opening, ...]:
    start, bottom, _, _ = extent.bounds
    inside = shapely.intersection(holes, extent) if holes else []
    boxes = [hole.envelope for hole in inside if hole.area > 0]
    openings = []
    for hole in polygons_of(shapely.union_all(boxes)):
        left, sill, right, head = hole.bounds
        if min(right - left, head - sill) >= SMALLEST_OPENING:
            openings.append(
                Opening(mm(left - start), mm(right - start), mm(sill - bottom), mm(head - bottom))
            )
    return tuple(sorted(openings, key=lambda opening: (opening.start, opening.sill)))


def read_curtain_wall(parts: Sequence[Item], findings: Findings) -> None:
    """Panes and mullions as one light wall."""
    ids = tuple(source for part in parts for source in part.ids)
    reach = 0.1
    hulls = shapely.buffer([part.mesh.hull for part in parts], reach, join_style="mitre")
    for plan in polygons_of(shapely.union_all(hulls)):
        inside = [
            part.mesh for part, hull in zip(parts, hulls, strict=True) if plan.intersects(hull)
        ]
        if not plan.buffer(-0.6).is_empty:  # it lies flat: a skylight
            whole = replace(parts[0], ids=ids, mesh=Mesh(tuple(m.triangles for m in inside)))
            findings.members.append(deck(whole, plan, roof=True))
            continue
        box = enclosing(plan)
        ends = (
            advance(box.start, point(box.along), reach),
            advance(box.end, point(box.along), -reach),
        )
        line = ends if box.width < 0.8 else centre_line(plan.simplify(reach))[0]
        findings.partitions += [
            Partition(
                start=start,
                end=end,
                thickness=0.05,
                bottom=mm(min(mesh.bottom for mesh in inside)),
                top=mm(max(mesh.top for mesh in inside)),
                build="light",
                source_ids=ids[:1],
            )
            for start, end in pairwise(line)
        ]
    findings.skip(ids, "part of a curtain wall, carried as a line load")

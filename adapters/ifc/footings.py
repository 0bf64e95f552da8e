"""Footings, whether the file calls them so or files them as slabs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import shapely
from shapely import Polygon

from adapters.ifc.items import Findings, Item, common, mm
from adapters.ifc.mesh import largest
from adapters.ifc.strips import enclosing
from adapters.ifc.vocabulary import FOOTING
from schemas.fabric import Partition
from schemas.geometry import polygons_of
from schemas.members import Beam, Column, Footing, Member, Wall

THINNEST_FOOTING = 0.149  # m: anything thinner is blinding
THINNEST_PAD = 0.249  # of a slab that nothing but its place marks as a footing
THINNEST_MAT = 0.299
LARGEST_PAD = 36.0  # m2
WIDEST_STRIP = 3.0
PILES = "The model stands on piles, which were left out: its footings bear on the soil"
REACH = 0.3
STOREY = 1.5  # m: a floor this far below shows that a slab is not on the soil


def form_of(plan: Polygon) -> Literal["pad", "strip", "mat"]:
    box = enclosing(plan)
    long, short = max(box.length, box.width), min(box.length, box.width)
    narrow = plan.buffer(-WIDEST_STRIP / 2).is_empty
    if narrow and (long > 3 * short or plan.area < 0.6 * long * short):
        return "strip"
    return "pad" if plan.area <= LARGEST_PAD else "mat"


def read_footing(item: Item, findings: Findings) -> None:
    mesh = item.mesh
    plans = [plan for plan in polygons_of(mesh.plan) if plan.area > 0.01]
    if mesh.height < THINNEST_FOOTING or item.substance in ("finish", "soil") or not plans:
        findings.skip(item.ids, "blinding or fill under a footing")
        return
    for plan in plans:
        box = enclosing(plan)
        if box.width < min(0.45, mesh.height) and box.length > 4 * box.width:
            findings.note("A footing with the section of a beam was read as a ground beam")
            sizes: dict[str, Any] = {
                "top": mm(mesh.top),
                "depth": mm(mesh.height),
                "width": box.width,
            }
            findings.members.append(Beam(**common(item), **sizes, axis=(box.start, box.end)))
            continue
        bottom, top = _levels(item, plan)
        if bottom > mesh.bottom + 1:
            findings.doubt(PILES)
        sizes = {"top": mm(top), "thickness": mm(top - bottom)}
        findings.members.append(Footing(**common(item), **sizes, plan=plan, form=form_of(plan)))


def _levels(item: Item, plan: Polygon) -> tuple[float, float]:
    """Of the footing proper, without piles under it or a tall pedestal on it."""
    mesh = item.mesh
    if len(mesh.triangles) <= 12 or mesh.height < 0.9:
        return mesh.bottom, mesh.top
    levels = [z for z in sorted({mm(z) for z in mesh.points[:, 2]})[:20] if z < mesh.top - 0.02]
    shares = {z: mesh.level_cut(z + 0.01).area / plan.area for z in levels}
    bottom = next((z for z in levels if shares[z] > 0.7), mesh.bottom)
    tall = (z for z in levels if bottom + THINNEST_FOOTING < z < mesh.top - REACH)
    return bottom, next((z for z in tall if shares[z] < 0.2), mesh.top)


class Soil:
    """Tells what lies on the soil, from the columns, walls and floors round it."""

    def __init__(self, findings: Findings, floors: Sequence[Item]) -> None:
        self._standing: list[Member | Partition] = [
            *(m for m in findings.members if isinstance(m, Column | Wall)),
            *(m for m in findings.members if m.kind.endswith("_column")),
            *findings.partitions,
        ]
        self._tree = shapely.STRtree([each.outline for each in self._standing])
        self._floors = [floor.mesh for floor in floors]
        self._floor_tree = shapely.STRtree([mesh.hull for mesh in self._floors])
        self._lowest = min(map(_foot, self._standing), default=0.0)

    def _near(self, plan: Polygon) -> list[Member | Partition]:
        return [self._standing[i] for i in sorted(self._tree.query(plan, "dwithin", 0.02))]

    def bears(self, item: Item, reach: float = REACH) -> bool:
        """Whether no floor lies under the item, and no column or wall reaches `reach` below it."""
        plan, soffit = item.mesh.hull, item.mesh.bottom
        if any(_foot(each) < soffit - reach for each in self._near(plan)):
            return False
        return not any(
            floor.top < soffit - STOREY and (floor.hull & plan).area > 0.3 * plan.area
            for floor in (self._floors[i] for i in self._floor_tree.query(plan))
        )

    def is_paving(self, item: Item) -> bool:
        return item.mesh.bottom < self._lowest + 2 * STOREY and self.bears(item, STOREY / 2)

    def is_footing(self, item: Item) -> bool:
        """A slab on the soil that is there for what stands on it."""
        mesh, plan = item.mesh, largest(item.mesh.hull)
        labelled = item.predefined == "BASESLAB" or FOOTING.found_in(item.name)
        thinnest = THINNEST_FOOTING if labelled else THINNEST_PAD
        if mesh.height < thinnest or plan.is_empty or not self.bears(item):
            return False
        plan = largest(mesh.plan)
        if plan.is_empty or item.substance not in ("concrete", "unknown"):
            return False
        on_it = [each for each in self._near(plan) if _foot(each) < mesh.top + STOREY]
        bearing = [each for each in on_it if not isinstance(each, Partition)]
        if form_of(plan) == "mat":
            thickness = mesh.volume / plan.area * item.share(item.core)
            everything = sum(_foot(each) < mesh.top + REACH for each in self._standing)
            whole = labelled or len(bearing) > 0.7 * everything
            return bool(bearing) and thickness > THINNEST_MAT and whole
        if labelled:
            return bool(on_it) or mesh.top < self._lowest + REACH
        return any(_well_within(each.outline, plan) for each in bearing)


def _well_within(upright: Polygon, plan: Polygon) -> bool:
    middle = (upright & plan).centroid
    if middle.is_empty:
        return False
    if form_of(plan) == "strip":
        return bool(plan.boundary.distance(middle) > 0.2)
    return bool(middle.distance(plan.centroid) < 0.25 * plan.area**0.5)


def _foot(each: Member | Partition) -> float:
    return each.bottom if isinstance(each, Partition) else each.levels[0]


def merge_steps(findings: Findings) -> None:
    """The steps of a stepped footing as one, with the plan of the largest."""
    footings = [m for m in findings.members if isinstance(m, Footing)]
    kept: list[Footing] = []
    for step in sorted(footings, key=lambda footing: -round(footing.plan.area, 3)):
        index = next((i for i, base in enumerate(kept) if _is_step_of(step, base)), None)
        if index is None:
            kept.append(step)
            continue
        base = kept[index]
        pedestal = step.plan.area < 0.2 * base.plan.area
        top = base.top if pedestal else max(base.top, step.top)
        bottom = base.levels[0] if pedestal else min(base.levels[0], step.levels[0])
        ids = tuple(dict.fromkeys((*base.source_ids, *step.source_ids)))
        kept[index] = replace(base, source_ids=ids, top=top, thickness=mm(top - bottom))
    findings.members = [*(m for m in findings.members if not isinstance(m, Footing)), *kept]


def _is_step_of(step: Footing, base: Footing) -> bool:
    touches = step.levels[0] < base.top + 0.02 and base.levels[0] < step.top + 0.02
    if not touches or not base.plan.intersects(step.plan):
        return False
    return bool((base.plan & step.plan).area > 0.95 * step.plan.area)

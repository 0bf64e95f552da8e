"""Footings, whether the file calls them so or files them as slabs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import shapely
from shapely import Polygon

from adapters.ifc.items import Findings, Item, common, mm
from adapters.ifc.mesh import largest
from adapters.ifc.strips import enclosing
from schemas.fabric import Partition
from schemas.geometry import polygons_of
from schemas.members import Beam, Column, Footing, Member, Slab, Wall

THINNEST_FOOTING = 0.149  # m: anything thinner is blinding
THINNEST_PAD = 0.249
THINNEST_MAT = 0.349
LARGEST_PAD = 36.0  # m2
WIDEST_STRIP = 3.0
REACH = 0.3


def form_of(plan: Polygon) -> Literal["pad", "strip", "mat"]:
    box = enclosing(plan)
    long, short = max(box.length, box.width), min(box.length, box.width)
    narrow = plan.buffer(-WIDEST_STRIP / 2).is_empty
    if narrow and (long > 3 * short or plan.area < 0.6 * long * short):
        return "strip"
    return "pad" if plan.area <= LARGEST_PAD else "mat"


def read_footing(item: Item, findings: Findings) -> None:
    mesh = item.mesh
    base = mesh.level_cut(mesh.bottom + min(0.12, mesh.height / 2))
    plans = polygons_of(base) or [largest(mesh.hull)]
    if mesh.height < THINNEST_FOOTING or item.substance in ("finish", "soil") or not plans[0].area:
        findings.skip(item.ids, "blinding or fill under a footing")
        return
    for plan in plans:
        box = enclosing(plan)
        if box.width < min(0.45, mesh.height) and box.length > 4 * box.width:
            findings.note("A footing with the section of a beam was read as a ground beam")
            findings.members.append(
                Beam(
                    **common(item),
                    axis=(box.start, box.end),
                    width=box.width,
                    depth=mm(mesh.height),
                    top=mm(mesh.top),
                )
            )
        else:
            sizes = {"top": mm(mesh.top), "thickness": mm(mesh.height)}
            findings.members.append(Footing(**common(item), **sizes, plan=plan, form=form_of(plan)))


def slabs_to_footings(findings: Findings) -> None:
    """A thick slab with columns or walls on it and nothing under it is a footing."""
    uprights = [m for m in findings.members if isinstance(m, Column | Wall)]
    standing: list[Member | Partition] = [*uprights, *findings.partitions]
    standing += [m for m in findings.members if m.kind.endswith("_column")]
    tree = shapely.STRtree([each.outline for each in standing])
    slabs = [m for m in findings.members if isinstance(m, Slab) and not any(m.gradient)]
    lowest = min((_foot(each) for each in standing), default=0.0)
    changed: dict[int, Member] = {}
    for slab in slabs:
        form = form_of(slab.plan)
        if slab.thickness < (THINNEST_MAT if form == "mat" else THINNEST_PAD) or slab.system:
            continue
        near = [standing[i] for i in tree.query(slab.plan, "dwithin", 0.02)]
        if _is_founded(slab, near, form, lowest) and not _hangs(slab, findings.members):
            findings.note("A slab with nothing under it and the size of a footing was read as one")
            changed[id(slab)] = Footing(
                id="",
                source_ids=slab.source_ids,
                fc_MPa=slab.fc_MPa,
                plan=slab.plan,
                top=slab.top,
                thickness=slab.thickness,
                form=form,
            )
    findings.members = [changed.get(id(member), member) for member in findings.members]
    _merge_steps(findings)


def _foot(each: Member | Partition) -> float:
    return each.bottom if isinstance(each, Partition) else each.levels[0]


def _is_founded(slab: Slab, near: Sequence[Member | Partition], form: str, lowest: float) -> bool:
    soffit = slab.top - slab.thickness
    if any(_foot(each) < soffit - REACH for each in near):
        return False
    on_it = [each for each in near if _foot(each) < slab.top + 2 * REACH]
    if form == "mat":
        return any(not isinstance(each, Partition) for each in on_it)
    return bool(on_it) or slab.top < lowest + REACH


def _hangs(slab: Slab, members: Sequence[Member]) -> bool:
    """Whether there is a floor or footing lower down, so that this is not on the soil."""
    return any(
        isinstance(m, Slab | Footing)
        and m.top < slab.top - slab.thickness - 1.5
        and (m.plan & slab.plan).area > 0.3 * slab.plan.area
        for m in members
    )


def _merge_steps(findings: Findings) -> None:
    """The steps of a stepped footing, and its pedestal, as one with the plan of the largest."""
    footings = [m for m in findings.members if isinstance(m, Footing)]
    kept: list[Footing] = []
    for step in sorted(footings, key=lambda footing: -round(footing.plan.area, 3)):
        for index, base in enumerate(kept):
            touches = step.levels[0] < base.top + 0.02 and base.levels[0] < step.top + 0.02
            if touches and base.plan.intersects(step.plan) and base.form != "mat":
                if (base.plan & step.plan).area > 0.95 * step.plan.area:
                    top, bottom = max(base.top, step.top), min(base.levels[0], step.levels[0])
                    ids = (*base.source_ids, *step.source_ids)
                    kept[index] = replace(base, source_ids=ids, top=top, thickness=mm(top - bottom))
                    break
        else:
            kept.append(step)
    findings.members = [*(m for m in findings.members if not isinstance(m, Footing)), *kept]

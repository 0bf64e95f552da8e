"""A typical section through each make-up of floor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from adapters.drawings.kit.details import fitted
from adapters.drawings.kit.symbols import caption
from adapters.drawings.kit.view import View
from adapters.drawings.parts.cuts import Cut, draw_concrete
from adapters.drawings.parts.job import Job, alike
from adapters.drawings.parts.steel import draw_seen, label_seen, on_cut
from schemas.geometry import Point
from schemas.members import Beam, Column, DropPanel, Member, Slab

_OUTSIDE_M, _INSIDE_M = 0.7, 2.1
_MOST_CUTS = 3


@dataclass(frozen=True, slots=True)
class FloorCut:
    name: str
    slab: Slab
    cut: Cut
    start: float
    end: float

    @property
    def ends(self) -> tuple[Point, Point]:
        return (self.cut.point(self.start), self.cut.point(self.end))


def floor_cuts(job: Job, members: Sequence[Member], first: int) -> list[FloorCut]:
    """At one edge of the largest panel of each kind, across its ribs or along its span."""
    slabs = sorted(
        (m for m in members if isinstance(m, Slab)), key=lambda s: -round(s.plan.area, 2)
    )
    cuts: list[FloorCut] = []
    for slab, *_ in alike(slabs, lambda s: (s.system, s.size, s.on_ground))[:_MOST_CUTS]:
        turn = math.pi / 2 if slab.ribs else 0.0
        angle = ((slab.span_angle or 0.0) + turn + 0.01) % math.pi - 0.01
        x, y = job.centre(slab)
        # Off the middle, which is where the label and any cross rib are.
        shift = min(0.9, math.sqrt(slab.plan.area) / 6)
        at = (x - shift * math.sin(angle), y + shift * math.cos(angle))
        columns = job.near(slab.plan, slab.top - slab.thickness - 0.1, slab.top - slab.thickness)
        if slab.system == "flat" and (
            heads := [m.centre for m in columns if isinstance(m, Column)]
        ):
            at = min(heads)
        cut = Cut.through(at, (math.cos(angle), math.sin(angle)))
        inside = cut.intervals(
            slab.plan.buffer(0.01), cut.trace(-slab.plan.length, slab.plan.length)
        )
        if inside:
            start = max(inside, key=lambda pair: pair[1] - pair[0])[0]
            name = f"X{first + len(cuts)}"
            cuts.append(FloorCut(name, slab, cut, start - _OUTSIDE_M, start + _INSIDE_M))
    return cuts


def floor_section(job: Job, where: FloorCut) -> View:
    return fitted(lambda scale: _section(job, where, scale), 20, job.room)


def _section(job: Job, where: FloorCut, scale: int) -> View:
    view, slab, cut = View(scale), where.slab, where.cut
    tops = [slab.top_at(*point) for point in where.ends]
    near = job.near(cut.trace(where.start, where.end), min(tops) - slab.thickness, max(tops))
    lying = [member for member in near if isinstance(member, Slab | Beam | DropPanel)]
    low = min(
        [
            min(tops) - slab.thickness,
            *(job.levels[m.id][0] for m in lying if not isinstance(m, Slab)),
        ]
    )
    window = (where.start, low - 0.1, where.end, max(tops) + 0.1)
    draw_concrete(job, view, cut, window, lying)
    view.window = window
    # A bar may be listed under another span of its beam.
    runs = {(m.storey, m.run) for m in lying if isinstance(m, Beam) and m.run}
    spans = [m for m in job.every(Beam) if (m.storey, m.run) in runs and m not in lying]
    seen = on_cut(cut.local, job.bars(*lying, *spans), window, 0.2)
    view.keep_clear(shapely.box(window[0], min(tops) - slab.thickness, window[2], max(tops)))
    draw_seen(view, seen)
    ribs = {rib.id for member in lying for rib in job.design.elements[member.id].ribs}
    plates = {member.id for member in lying if not isinstance(member, Beam)}
    own = [one for one in seen if one.bar.element in plates and one.bar.part not in ribs]
    label_seen(view, own, ((where.start + where.end) / 2, tops[1] - slab.thickness / 2))
    view.window = None
    levels = [tops[1], tops[1] - slab.thickness]
    view.chain([(where.end, z) for z in levels], (where.end + view.mm(12), 0), (0, 1))
    notes = [f"Slab {job.mark(slab)}, {job.storey_names([slab.storey])}. {job.cover(slab.kind)}"]
    blocks = job.design.elements[slab.id].blocks
    if slab.ribs and blocks:
        levels.append(tops[1] - slab.ribs.topping)
        view.chain([(where.end, z) for z in levels], (where.end + view.mm(5), 0), (0, 1))
        trace = cut.trace(where.start, where.end + 1)
        edges = [
            s
            for b in blocks
            if b.intersects(trace)
            for pair in cut.intervals(b, trace)
            for s in pair
        ]
        stops = [(s, levels[1]) for s in edges if where.start < s < where.end]
        view.chain(stops, (0, levels[1] - view.mm(7)), (1, 0))
        notes.append(
            f"Ribs {slab.ribs.width * 1000:.0f} wide at {slab.ribs.spacing * 1000:.0f}; blocks "
            f"{(slab.thickness - slab.ribs.topping) * 1000:.0f} deep. Rib bars: see the rib types."
        )
    return caption(view, f"SECTION {where.name}", notes)

"""The edges of the graph: what each slab, beam, column and wall rests on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from pipeline.structure.beam_supports import needs_slab
from pipeline.structure.decks import reaches, touch
from pipeline.structure.levels import STEP, is_level
from pipeline.structure.plan_index import PlanIndex, axis_of
from schemas.building import Building
from schemas.members import Beam, Bearing, Column, DropPanel, Member, Slab, Wall

_LEAST_EDGE = 0.35  # a beam or wall that shares less with a panel merely ends at it


def slab_borne(beam: Beam) -> bool:
    return any(bearing and bearing.kind == "slab" for bearing in beam.bearings)


def link(building: Building, snap: float) -> Building:
    panels = PlanIndex(slab for slab in building.every(Slab) if not slab.on_ground)
    building = building.updated(span for run in building.runs() for span in _on_slab(run, panels))
    frame: PlanIndex[Beam | Column | Wall] = PlanIndex(
        m for m in building.members if isinstance(m, Beam | Column | Wall)
    )
    direct = {panel.id: _under_panel(panel, frame) for panel in panels.members}
    edges = [
        (panel.id, support)
        for panel in panels.members
        for support in direct[panel.id] or _through_neighbours(panel, panels, direct)
    ]
    for member in building.members:
        if isinstance(member, Beam):
            edges += [(member.id, end.support) for end in member.bearings if end]
        elif isinstance(member, DropPanel):
            edges.append((member.id, member.column))
        elif isinstance(member, Column | Wall) and not member.founded:
            edges += [(member.id, m.id) for m in _under_upright(member, frame, panels, snap)]
    return building.updated((), edges)


def _on_slab(run: Sequence[Beam], panels: PlanIndex[Slab]) -> list[Beam]:
    if not needs_slab(run):
        return []
    borne = []
    for span in run:
        near = [p for p in panels.near(span.outline, 0.02, *span.levels) if touch(span, p)]
        if near:
            panel = max(near, key=lambda p: round(p.plan.intersection(span.outline).area, 3))
            first, last = (end or Bearing(panel.id, "slab", 0.0, 0.0) for end in span.bearings)
            borne.append(replace(span, bearings=(first, last)))
    return borne


@lru_cache(maxsize=20_000)
def _runs_beside(axis: shapely.LineString, half: float, plan: shapely.Polygon) -> bool:
    beside = axis.buffer(half + 0.04, cap_style="flat").intersection(plan)
    reach = shapely.line_locate_point(axis, shapely.points(shapely.get_coordinates(beside)))
    return bool(len(reach) and np.ptp(reach) > min(_LEAST_EDGE + half, 0.6 * axis.length))


def _under_panel(panel: Slab, frame: PlanIndex[Beam | Column | Wall]) -> list[str]:
    low, high = panel.levels
    near = [m for m in frame.near(panel.plan, 0.03, low - 0.5, high) if reaches(m, panel)]
    lines = []
    for member in near:
        if isinstance(member, Wall) or (isinstance(member, Beam) and not slab_borne(member)):
            half = (member.width if isinstance(member, Beam) else member.thickness) / 2
            if _runs_beside(axis_of(member), half, panel.plan):
                lines.append(member)
    columns = [member for member in near if isinstance(member, Column)]
    if (lines and panel.system != "flat") or not is_level(panel):
        # A column takes the slab directly only where no beam or wall of this panel reaches it.
        held = [
            m.outline for m in (lines if is_level(panel) else near) if not isinstance(m, Column)
        ]
        columns = [c for c in columns if not shapely.dwithin(c.outline, held, 0.3).any()]
    return [member.id for member in (*lines, *columns)]


def _through_neighbours(
    panel: Slab, panels: PlanIndex[Slab], direct: dict[str, list[str]]
) -> list[str]:
    """A panel with no support of its own hangs from the nearest panels that have some."""
    seen, front = {panel.id}, [panel]
    while front:
        front = [
            other
            for each in front
            for other in panels.near(each.plan, 0.02, *each.levels)
            if other.id not in seen and touch(each, other)
        ]
        seen.update(other.id for other in front)
        if supports := [support for other in front for support in direct[other.id]]:
            return list(dict.fromkeys(supports))
    return []


def _under_upright(
    upright: Column | Wall,
    frame: PlanIndex[Beam | Column | Wall],
    panels: PlanIndex[Slab],
    snap: float,
) -> list[Member]:
    outline, foot = upright.outline, upright.bottom
    near = frame.near(outline, snap, foot - STEP, foot + 0.05, but=upright.id)
    below = [m for m in near if not isinstance(m, Beam) and m.bottom < foot - 0.1 > m.top - STEP]
    if isinstance(upright, Wall):
        walls = [m for m in below if isinstance(m, Wall) and _shared_length(upright, m) > 0.4]
        if sum(_shared_length(upright, wall) for wall in walls) > 0.6 * upright.length:
            return list(walls)
        below = [m for m in below if m in walls or m.outline.intersects(outline)]
    else:
        # With its centre over what is below, it stands there; otherwise the floor must bridge.
        centre = shapely.Point(upright.centre)
        below = [m for m in below if m.outline.distance(centre) < 0.1]
        if below:
            return [min(below, key=lambda m: (isinstance(m, Wall), m.outline.distance(centre)))]
    beams = [m for m in near if isinstance(m, Beam) and m.outline.intersects(outline)]
    slabs = panels.near(outline, 0.0, foot - STEP / 2, foot + 0.05)
    return [*below, *beams, *slabs] or [m for m in near if m.levels[0] < foot - 0.1]


def _shared_length(upper: Wall, lower: Wall) -> float:
    beside = axis_of(lower).buffer(max(upper.thickness, lower.thickness) / 2, cap_style="flat")
    length = float(axis_of(upper).intersection(beside).length)
    return length if length > 1.5 * lower.thickness else 0.0

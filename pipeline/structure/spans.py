"""Choose each panel's floor system and the way that it spans."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from pipeline.structure.decks import on_a_level, touching_groups
from pipeline.structure.ground import ground_level
from pipeline.structure.levels import STEP, is_level
from pipeline.structure.plan_index import PlanIndex, axis_of
from schemas.building import Building
from schemas.geometry import Array, Placement
from schemas.members import Beam, Block, Column, FloorSystem, Member, Other, Ribs, Slab, Wall
from schemas.settings import Settings

_AGAINST_THE_GRAIN = 1.3  # ribs turn from the floor's direction only for a span this much shorter
_EASY_RIB_SPAN = 6.0  # up to this, ribs keep the direction so that they run through
_NARROWEST_RIBBED = 1.2
_RIBBED_DEPTHS = (0.25, 0.28, 0.32, 0.35, 0.40)
_UNHELD = 50.0


def crossings(plan: Polygon, angle: float, spacing: float) -> tuple[Array, float]:
    """Evenly spaced lines across a plan, as (lines, 2 ends, 2), and their spacing."""
    square = Placement(-angle).shape(plan)
    left, low, right, high = square.bounds
    count = max(1, round((high - low) / spacing))
    step = (high - low) / count
    y = low + step * (np.arange(count) + 0.5)
    rays = shapely.linestrings(
        np.stack([np.full(count, left - 1), y, np.full(count, right + 1), y], 1).reshape(-1, 2, 2)
    )
    parts = shapely.get_parts(shapely.intersection(rays, square))
    bounds = shapely.bounds(parts[shapely.length(parts) > 1e-3]).reshape(-1, 2, 2)
    cos, sin = math.cos(angle), math.sin(angle)
    return bounds @ np.array([[cos, sin], [-sin, cos]]), step


@lru_cache(maxsize=5000)
def _reach(plan: Polygon, angle: float, held: Any) -> float:
    """The typical span in one direction, a cantilever counting as 2.5 times its length."""
    clear = plan.difference(held.buffer(0.01, quad_segs=1))
    if clear.area < 0.01:
        return _UNHELD
    ends, _ = crossings(clear, angle, 0.4)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    if not len(ends):
        return _UNHELD
    supports = shapely.dwithin(shapely.points(ends), held, 0.06).sum(1)
    spans = np.choose(supports, [np.full(len(ends), _UNHELD), 2.5 * lengths, lengths])
    return round(float(np.average(spans, weights=lengths)), 2)


def _directions(supports: Sequence[Beam | Wall]) -> list[float]:
    """Along and across each support, the longest first."""
    angles: list[float] = []
    for support in sorted(supports, key=lambda m: -round(m.length, 2)):
        (x0, y0), *_, (x1, y1) = axis_of(support).coords
        for turn in (math.pi / 2, 0.0):
            angle = (math.atan2(y1 - y0, x1 - x0) + turn + 1e-3) % math.pi - 1e-3
            angle = next((a for a in (0.0, math.pi / 2) if abs(a - angle) < 1e-3), angle)
            if all(abs(angle - other) > 0.03 for other in angles):
                angles.append(angle)
    return angles[:6] or [0.0, math.pi / 2]


def choose_spans(building: Building, settings: Settings) -> Building:
    covers: PlanIndex[Member] = PlanIndex(
        m for m in building.members if isinstance(m, Slab) or (isinstance(m, Other) and m.roof)
    )
    chosen, ramps = [], _ramps(building)
    for storey in building.storeys:
        panels = [slab for slab in building.every(Slab, storey.name) if not slab.on_ground]
        reaches = {panel.id: _reaches(panel, building) for panel in panels}
        grain = _grain(panels, reaches)
        for panel in panels:
            panel = replace(
                panel, roof=panel.id not in ramps and sheltered_share(panel, covers) < 0.5
            )
            chosen.append(_spanning(panel, reaches[panel.id], grain, building, settings))
    return building.updated(chosen)


def _ramps(building: Building) -> set[str]:
    """Slopes, with their landings, that rise from the ground or up to a floor."""
    slabs = [slab for slab in building.every(Slab) if not slab.on_ground]
    floors = PlanIndex(slab for slab in slabs if on_a_level(slab, building.storeys))
    ramps: set[str] = set()
    for group in touching_groups([slab for slab in slabs if slab.id not in floors.outlines]):
        low, high = min(m.levels[0] for m in group), max(m.levels[1] for m in group)
        plan = shapely.union_all([member.outline for member in group])
        leads = low < ground_level(building) + STEP or floors.near(
            plan, 0.5, high - 0.3, high + 0.3
        )
        if leads and not all(map(is_level, group)):
            ramps.update(member.id for member in group)
    return ramps


def sheltered_share(panel: Slab, covers: PlanIndex[Member]) -> float:
    above = [
        cover.plan
        for cover in covers.near(panel.plan, 0.0, low=panel.levels[1] + STEP, but=panel.id)
        if isinstance(cover, Slab | Block)
    ]
    return _share_under(panel.plan, tuple(dict.fromkeys(above)))


@lru_cache(maxsize=5000)
def _share_under(plan: Polygon, above: tuple[Polygon, ...]) -> float:
    """Floors repeat, so most plans above are equal."""
    return float(shapely.union_all(above).intersection(plan).area / plan.area)


def _reaches(panel: Slab, building: Building) -> dict[float, float]:
    lines = [m for m in building.supports(panel.id) if isinstance(m, Beam | Wall)]
    held = shapely.union_all([m.outline for m in building.supports(panel.id)])
    angles = _directions(lines) if panel.span_angle is None else [panel.span_angle]
    angles += [angles[0] + math.pi / 2] * (len(angles) == 1)
    return {angle: _reach(panel.plan, angle, held) for angle in angles}


def _grain(panels: Sequence[Slab], reaches: dict[str, dict[float, float]]) -> float:
    """The direction in which most of a floor spans shortest."""
    votes: dict[float, float] = {}
    for panel in panels:
        best = min(reaches[panel.id], key=reaches[panel.id].__getitem__)
        votes[best] = votes.get(best, 0.0) + panel.plan.area
    return max(votes, key=lambda angle: round(votes[angle], 1), default=0.0)


def _spanning(
    panel: Slab, reaches: dict[float, float], grain: float, building: Building, settings: Settings
) -> Slab:
    lines = any(not isinstance(m, Column) for m in building.supports(panel.id))
    system = _system(panel, min(reaches.values()), lines, settings)
    if system in ("ribbed", "waffle") and system != panel.system and overhangs(panel, building):
        system = "solid"
    bias = 1.001
    if system == "ribbed":
        bias = min(max(_AGAINST_THE_GRAIN, _EASY_RIB_SPAN / max(min(reaches.values()), 0.1)), 2.0)
    angle = panel.span_angle
    if angle is None:
        angle = min(reaches, key=lambda a: reaches[a] * (1.0 if abs(a - grain) < 0.03 else bias))
    across = min(reach for a, reach in reaches.items() if a != angle)
    one_way = system == "ribbed" or (system == "solid" and across > 2 * reaches[angle])
    spanning = replace(panel, span_angle=0.0 if not lines else angle, one_way=one_way)
    return with_system(spanning, system, min(reaches[angle], 12.0), settings)


def overhangs(panel: Slab, building: Building) -> bool:
    """Whether the panel's middle lies outside its supports, as a balcony's does."""
    held = shapely.GeometryCollection([m.outline for m in building.supports(panel.id)])
    return not held.convex_hull.contains(panel.plan.centroid)


def _system(panel: Slab, span: float, on_lines: bool, settings: Settings) -> FloorSystem:
    if panel.system == "flat" or not on_lines:
        return "flat"
    wanted = settings.floor.system
    system = (panel.system or "solid") if wanted == "auto" else wanted
    if system == "flat":
        return "solid"  # it has beams or walls all round, and they are kept
    narrow = panel.plan.buffer(-_NARROWEST_RIBBED / 2).is_empty
    if system in ("ribbed", "waffle") and (narrow or not is_level(panel) or span >= _UNHELD):
        return "solid"
    return system


def with_system(panel: Slab, system: FloorSystem, span: float, settings: Settings) -> Slab:
    """The panel built in `system`, at a first depth for it if it was drawn as something else."""
    floor = settings.floor
    if system in ("solid", "flat"):
        return replace(panel, system=system, ribs=None)
    width = (floor.rib_width_mm if system == "ribbed" else floor.waffle_rib_width_mm) / 1e3
    usual = Ribs(width, width + floor.block_width_mm / 1e3, floor.topping_mm / 1e3)
    thickness = panel.thickness
    if panel.system != system and not panel.size_fixed:
        wanted = max(thickness, span / 21 if system == "ribbed" else span / 28)
        thickness = next((depth for depth in _RIBBED_DEPTHS if depth >= wanted - 1e-6), wanted)
    ribs = panel.ribs if panel.system == system and panel.ribs else usual
    if thickness < ribs.topping + 0.1:
        return replace(panel, system="solid", ribs=None)
    return replace(panel, system=system, ribs=ribs, thickness=thickness)

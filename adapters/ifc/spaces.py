"""Storeys, rooms and the grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from adapters.ifc.bodies import MALFORMED, Bodies
from adapters.ifc.files import Entity, File, attribute, every, text_of
from adapters.ifc.items import Findings, mm
from adapters.ifc.labels import OWN_PROPERTIES, Labels
from adapters.ifc.placements import apply, grid_ends
from adapters.ifc.profiles import repaired
from adapters.ifc.strips import point
from adapters.ifc.vocabulary import BELOW, GROUND, LIFT, NOT_A_SHAFT, STAIR
from schemas.fabric import GridLine, Room, Storey
from schemas.geometry import Array, polygons_of
from schemas.members import Beam, Slab

NEAR_LEVEL = 0.3
SMALLEST_ROOM = 0.5  # m2


@dataclass(frozen=True, slots=True)
class Frame:
    """From the file's units to metres about an origin near the building."""

    scale: float
    origin: Array

    def points(self, points: Array) -> Array:
        return points * self.scale - self.origin


def read_storeys(
    file: File, bodies: Bodies, frame: Frame, findings: Findings
) -> tuple[tuple[Storey, ...], float | None]:
    """The storeys at the elevations that best fit the members, and the level of the ground."""
    entities = every(file, "IfcBuildingStorey")
    if not entities:
        return (), None
    placed = np.array([_placed_level(storey, bodies) for storey in entities]) * frame.scale
    written = [attribute(storey, "Elevation") for storey in entities]
    stated = placed
    if all(isinstance(level, float) and abs(level) < 1e12 for level in written):
        stated = np.array(written) * frame.scale
    levels = _best_fit(placed, stated, findings)
    by_level: dict[float, Storey] = {}
    for entity, level in zip(entities, levels, strict=True):
        if name := text_of(entity, "Name") or text_of(entity, "LongName"):
            by_level.setdefault(mm(level), Storey(name, mm(level)))
    storeys = tuple(by_level[level] for level in sorted(by_level))
    named = [s for s in storeys if GROUND.found_in(s.name) and not BELOW.found_in(s.name)]
    datum = levels[np.abs(stated) < NEAR_LEVEL]
    if named:
        return storeys, named[0].elevation
    return storeys, mm(datum[0]) if len(datum) and stated.min() < -NEAR_LEVEL else None


def _placed_level(storey: Entity, bodies: Bodies) -> float:
    try:
        return float(np.nan_to_num(bodies.placements.world(storey.ObjectPlacement)[2, 3]))
    except MALFORMED:
        return 0.0


def _best_fit(placed: Array, stated: Array, findings: Findings) -> Array:
    floors = {m.top for m in findings.members if isinstance(m, Slab | Beam)}
    floors |= {m.levels[0] for m in findings.members if m.kind in ("column", "wall")}
    floors |= {partition.bottom for partition in findings.partitions}
    if not floors:
        return placed
    seen = np.array(sorted(floors))

    def fit(levels: Array) -> float:
        gaps = np.abs(np.unique(levels)[:, None] - seen).min(1)
        return float(np.clip(1 - gaps / NEAR_LEVEL, 0, 1).sum().round(3))

    best = max((placed, stated), key=fit)
    if fit(best) < 0.3 * min(len(stated), len(seen)):
        shifts = sorted({floor - level for floor in seen[:50] for level in stated[:5]}, key=abs)
        best = max((best, *(stated + shift for shift in shifts)), key=fit)
    if np.abs(best - stated).max() > NEAR_LEVEL:
        findings.note("The storeys' stated elevations were moved to where their members lie")
    return best


def read_rooms(
    file: File, labels: Labels, bodies: Bodies, frame: Frame, findings: Findings
) -> list[Room]:
    rooms = []
    for space in every(file, "IfcSpace"):
        name = text_of(space, "LongName") or text_of(space, "Name")
        if labels.predefined(space) == "GFA":
            continue
        try:
            if body := bodies.of(space):
                mesh = body.scaled(frame.scale, frame.origin)
                plans, level = polygons_of(mesh.plan), mesh.bottom
            elif (ring := bodies.curve(space, "FootPrint")) is not None:
                plans, level = repaired([frame.points(ring)]), frame.points(ring)[0, 2]
            else:
                continue
        except MALFORMED:
            findings.doubt("A room whose shape cannot be read takes the general live load")
            continue
        own = labels.properties(space, OWN_PROPERTIES)
        rooms += [
            Room(
                name=name,
                plan=plan,
                elevation=mm(level),
                shaft=own.get("Shaft") or None if own else _shaft(name),
            )
            for plan in plans
            if plan.area > SMALLEST_ROOM
        ]
    return rooms


def _shaft(name: str) -> Literal["stair", "lift"] | None:
    if NOT_A_SHAFT.found_in(name):
        return None
    return "stair" if STAIR.found_in(name) else "lift" if LIFT.found_in(name) else None


def read_grid(file: File, bodies: Bodies, frame: Frame) -> list[GridLine]:
    """Each straight grid line once, though exports repeat the grid on every storey."""
    lines: dict[str, GridLine] = {}
    for grid in every(file, "IfcGrid"):
        for axis in _axes(grid):
            try:
                matrix = bodies.placements.world(grid.ObjectPlacement)
                ends = frame.points(apply(matrix, np.array(grid_ends(axis))))
            except MALFORMED:
                continue
            label = text_of(axis, "AxisTag")
            if label and 1 < np.linalg.norm(ends[1] - ends[0]) < 1e4:
                lines.setdefault(label, GridLine(label, point(ends[0]), point(ends[1])))
    return list(lines.values())


def _axes(grid: Entity) -> Sequence[Entity]:
    rows = (attribute(grid, name) for name in ("UAxes", "VAxes", "WAxes"))
    return [axis for row in rows if isinstance(row, tuple) for axis in row]

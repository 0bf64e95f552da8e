"""Where a slab meets a column or a wall's end: its critical sections and the forces on them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import punching
from pipeline.members.slabs.floor import NODE_CATCH, Floor, is_hidden, is_solid, merged, secant
from pipeline.members.slabs.grid import local_box, to_local, unit
from pipeline.sections.perimeter import Perimeter
from schemas.geometry import Array, Placement, Point, polygons_of
from schemas.members import Beam, Column, Member, Wall
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW

_CONE = math.tan(math.radians(30))  # the next support along a line lies within this
_FARTHEST = 15.0
_LIKELY_BAR = 0.016
_LEAST_OPEN_SHARE = 0.3  # with less of its perimeter clear of beams, the beams hold the slab
_SMALL_HOLE = 0.01  # m², a sleeve


@dataclass(frozen=True, kw_only=True)
class Joint:
    floor: Floor
    name: str
    support: Member | None  # None for a load that stands on the slab
    panels: tuple[int, ...]
    axes: Placement  # from the loaded area's own axes to the building's
    area: Any  # the loaded area, in its own axes
    actions: Array  # (cases, [P, P ex, P ey]) about its centre, in the building's axes
    sway: Array  # (Msc ex, Msc ey), factored, of either sign
    drift: float = 0.0
    by_flexure: tuple[bool, bool] = (False, False)  # by its own axes: gamma_f is raised to 1
    covered: Any = None  # plan of the beams and walls that carry their own part of the shear
    whole: bool = True  # the slab alone hands the support all its load and moment
    parts: tuple["Joint", ...] = ()  # the columns, where several act as one

    @property
    def each_column(self) -> tuple["Joint", ...]:
        return self.parts or (self,)

    @property
    def label(self) -> str:
        return " with ".join(each.name for each in self.each_column)

    @property
    def centre(self) -> Array:
        return np.array(self.axes.shift[:2])

    @cached_property
    def outline(self) -> Any:
        return self.axes.shape(self.area)

    @cached_property
    def neighbours(self) -> Array:
        """Points on the other supports that the slab could span to."""
        floor = self.floor
        points, owners = floor.support_points
        own = {member.id for member in floor.touching(self.outline)}
        others = np.array([member.id not in own for member in floor.supports], bool)
        near: Array = points[others[owners] & (np.hypot(*(points - self.centre).T) < _FARTHEST)]
        return near

    @cached_property
    def first_section(self) -> "Section | None":
        """At a likely depth, for use before the bars are chosen."""
        return critical_section(self.floor, self, self.area, likely_depth(self))


@dataclass(frozen=True, slots=True)
class Section:
    """A critical section, in the joint's own axes."""

    perimeter: Perimeter  # mm
    position: punching.Position
    enclosed: float  # m² of slab whose load does not cross it


def joints_of(floor: Floor) -> list[Joint]:
    found = [_column_joint(floor, column) for column in floor.columns]
    found += [joint for line in floor.lines for joint in _wall_ends(floor, line)]
    return [joint for joint in found if joint] + list(_standing(floor))


def _solid_panels(floor: Floor, shape: Any) -> tuple[int, ...]:
    return tuple(
        i for i in floor.panels_near(shape) if i in floor.spanning and is_solid(floor.panels[i])
    )


def _loaded_area(column: Column) -> Any:
    """A round column counts as the square of equal area, 22.6.4.1.2."""
    if column.section.shape != "circle":
        return column.section.polygon.convex_hull
    half = column.section.b * math.sqrt(math.pi) / 4
    return shapely.box(-half, -half, half, half)


def _column_joint(floor: Floor, column: Column) -> Joint | None:
    outline = floor.outlines[column.id]
    panels = _solid_panels(floor, outline)
    if not panels and floor.is_bare(column):
        panels = tuple(i for i in floor.panels_near(outline) if i in floor.spanning)
    if not panels:
        return None
    slab = floor.panels[panels[0]]
    flat = any(floor.panels[i].system == "flat" for i in panels)
    lines = [m for m in floor.touching(outline) if isinstance(m, Beam | Wall)]
    stiff = [m for m in lines if not is_hidden(m, slab)]
    whole = not (stiff if flat else lines) and column.id in floor.forces.reactions
    if not flat and len(stiff) > 2:
        return None
    covered = merged(floor.outlines[m.id] for m in stiff) if stiff else None
    if stiff:
        ring = outline.buffer(slab.thickness / 2, join_style="mitre").exterior
        ring = ring.intersection(floor.plan)
        if ring.difference(covered).length < _LEAST_OPEN_SHARE * ring.length:
            return None
    sway, drift = floor.forces.sway.get(column.id, (np.zeros(2), 0.0))
    return Joint(
        floor=floor,
        name=column.id,
        support=column,
        panels=panels,
        axes=Placement(column.angle, (*column.centre, 0.0)),
        area=_loaded_area(column),
        actions=floor.forces.reactions[column.id] if whole else _direct(floor, outline),
        sway=np.abs(sway) * whole,
        drift=drift,
        covered=covered,
        whole=whole,
    )


def _direct(floor: Floor, area: Any) -> Array:
    """What the plates hand straight to a loaded area, as a force with no moment."""
    mesh = floor.forces.mesh
    zone = area.buffer(NODE_CATCH)
    near = ((mesh.nodes > zone.bounds[:2]) & (mesh.nodes < zone.bounds[2:])).all(1)
    near[near] = shapely.contains_xy(zone, *mesh.nodes[near].T)
    force = floor.handed[:, near[mesh.triangles]].sum(1)
    return np.column_stack([force, np.zeros((len(force), 2))])


def _wall_ends(floor: Floor, wall: Beam | Wall) -> Iterator[Joint]:
    """Ends and corners that poke into a solid slab, each taken as two thicknesses long."""
    if not isinstance(wall, Wall):
        return
    for end, other, lap in ((wall.start, wall.end, 0), (wall.end, wall.start, 1)):
        angle = math.atan2(end[1] - other[1], end[0] - other[0])
        tip = np.array(end) + wall.laps[lap] * unit(angle)
        length = min(2 * wall.thickness, wall.length)
        x, y = tip - length / 2 * unit(angle)
        axes = Placement(angle, (x, y, 0.0))
        area = shapely.box(-length / 2, -wall.thickness / 2, length / 2, wall.thickness / 2)
        outline = axes.shape(area)
        panels = _solid_panels(floor, outline)
        others = [m for m in floor.touching(outline) if m is not wall]
        ahead = shapely.Point(tip + NODE_CATCH * unit(angle))
        if not panels or not floor.plan.contains(ahead) or floor.held.intersects(ahead):
            continue
        if any(not isinstance(m, Wall) for m in others) or not _is_corner(wall, end, others):
            continue
        yield Joint(
            floor=floor,
            name=f"an end of {wall.id}",
            support=wall,
            panels=panels,
            axes=axes,
            area=area,
            actions=_direct(floor, outline),
            sway=np.zeros(2),
            covered=merged(floor.outlines[m.id] for m in (wall, *others)),
            whole=False,
        )


def _is_corner(wall: Wall, end: Any, others: list[Member]) -> bool:
    """A free end, or an L; of the two walls of an L, the first in order speaks for both."""
    if len(others) != 1:
        return not others
    other = others[0]
    assert isinstance(other, Wall)
    gap = min(math.dist(end, other.start), math.dist(end, other.end))
    return gap < wall.thickness + other.thickness and wall.id < other.id


def _standing(floor: Floor) -> Iterator[Joint]:
    """Columns, walls, stairs and point loads on a solid slab, clear of the supports under it."""
    building = floor.basis.building
    for index, panel in enumerate(floor.panels):
        for source, place, loads in (
            floor.standing(index) if is_solid(panel) and index in floor.spanning else ()
        ):
            column = building[source] if source in building else None  # noqa: SIM401
            if floor.held.covers(place) or not (place.geom_type == "Point" or source):
                continue
            # A load of unknown size is taken on a pad as wide as the slab is thick.
            half = panel.thickness / 2
            area, angle = shapely.box(-half, -half, half, half), 0.0
            if isinstance(column, Column):
                area, angle = _loaded_area(column), column.angle
            elif place.length:
                (x0, y0), (x1, y1) = place.coords[0], place.coords[-1]
                half = column.thickness / 2 if isinstance(column, Wall) else half
                area = shapely.box(-place.length / 2, -half, place.length / 2, half)
                angle = math.atan2(y1 - y0, x1 - x0)
            actions = np.zeros((FIRST_LIVE + 1, 3))
            actions[[DEAD, FIRST_LIVE, ROOF_LIVE, SNOW], 0] = loads.vector
            yield Joint(
                floor=floor,
                name=f"{source or 'a point load'} above",
                support=None,
                panels=(index,),
                axes=Placement(angle, (place.centroid.x, place.centroid.y, 0.0)),
                area=area,
                actions=actions,
                sway=np.zeros(2),
                whole=False,
            )


def thickness_at(floor: Floor, joint: Joint) -> float:
    return min(floor.panels[i].thickness / secant(floor.panels[i]) for i in joint.panels)


def likely_depth(joint: Joint) -> float:
    drop = joint.floor.drops.get(joint.name)
    h = max(thickness_at(joint.floor, joint), drop.thickness if drop else 0.0)
    return max(h - joint.floor.cover - _LIKELY_BAR, 0.02)


def critical_section(floor: Floor, joint: Joint, inner: Any, d: float) -> Section | None:
    """The shortest section at d/2 round `inner` (own axes), less what openings shadow, 22.6.4."""
    zone = inner.buffer(d / 2, join_style="mitre")
    size = math.dist(zone.bounds[:2], zone.bounds[2:])
    reach = punching.opening_reach(floor.basis.edition, thickness_at(floor, joint))
    back = joint.axes.inverse()
    view = joint.axes.shape(zone).buffer(max(size, reach), join_style="mitre").envelope
    slab = back.shape(shapely.clip_by_rect(floor.plan, *view.bounds)).buffer(0)
    options = [(zone, 0), *_opened(zone, size, slab)]
    cut = [(shape.exterior.intersection(slab), shape, sides) for shape, sides in options]
    line, shape, sides = min(cut, key=lambda option: round(option[0].length, 6))
    share = line.length / zone.length
    position: punching.Position = "interior" if share > 0.9 and not sides else "edge"
    position = "corner" if share < 0.5 or sides == 2 else position
    if floor.openings:
        line = line.difference(_shadows(floor, joint, zone, reach))
    own = {each.name for each in joint.each_column}
    for other in floor.touching(joint.axes.shape(zone), size / 2):
        if isinstance(other, Column) and joint.whole and other.id not in own:
            line = line.difference(_nearer_to(back.point(other.centre), 4 * size))
    if joint.covered is not None and not joint.covered.is_empty:
        line = line.difference(back.shape(joint.covered))
    parts = [part for part in shapely.get_parts(line) if part.length > 1e-3]
    if not parts:
        return None
    perimeter = Perimeter.of([shapely.get_coordinates(part) * 1e3 for part in parts], d * 1e3)
    return Section(perimeter, position, shape.intersection(slab).area)


def _nearer_to(point: Point, far: float) -> Any:
    """Two columns close together share out the slab between them."""
    half = math.hypot(*point) / 2
    return local_box(math.atan2(point[1], point[0]), (half, -far), (half + far, far))


def _opened(zone: Any, size: float, slab: Any) -> list[tuple[Any, int]]:
    """The zone drawn out towards each side or corner where a section can run to a free edge."""
    ring = shapely.get_coordinates(zone)
    moves = size * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    free = ~shapely.contains_xy(slab, *(moves + ring.mean(0)).T)
    options = [([a], 1) for a in moves[free]]
    pairs = zip(moves, np.roll(moves, 1, 0), free & np.roll(free, 1), strict=True)
    options += [([a, b, a + b], 2) for a, b, both in pairs if both]
    return [
        (shapely.LineString(np.concatenate([ring, *(ring + move for move in each)])).convex_hull, n)
        for each, n in options
    ]


def _shadows(floor: Floor, joint: Joint, zone: Any, reach: float) -> Any:
    """Sectors from the column's centre that take in each opening near it, 22.6.4.3."""
    outline, far = joint.outline, 2 * math.dist(zone.bounds[:2], zone.bounds[2:])
    sectors = []
    for hole in (hole for hole in floor.openings if hole.distance(outline) <= reach):
        seen = hole.difference(outline.buffer(1e-3)).intersection(outline.buffer(2 * reach))
        for part in (part for part in polygons_of(seen) if part.area > _SMALL_HOLE):
            ring = shapely.get_coordinates(part.exterior.segmentize(0.2))
            x, y = to_local(ring - joint.centre, joint.axes.angle).T
            angles = np.unwrap(np.arctan2(y, x))
            fan = np.linspace(angles.min(), angles.max(), 16)
            arc = far * np.column_stack([np.cos(fan), np.sin(fan)])
            sectors.append(shapely.make_valid(shapely.Polygon([(0, 0), *arc])))
    return shapely.union_all(sectors)


def spans_from(floor: Floor, joint: Joint, angle: float) -> tuple[float, float]:
    """Distance to the next support behind and ahead along `angle`; 0 where there is none."""
    u, v = to_local(joint.neighbours - joint.centre, angle).T
    within = np.abs(v) < _CONE * np.abs(u)
    behind, ahead = (np.abs(u[within & (way * u > 0)]) for way in (-1, 1))
    return (float(behind.min()) if len(behind) else 0.0, float(ahead.min()) if len(ahead) else 0.0)

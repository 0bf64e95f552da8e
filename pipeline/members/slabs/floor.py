"""One plate with what holds it up, and the concrete that its bars may run into."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from pipeline.analysis import plate
from pipeline.loads.gravity import factored
from pipeline.members.basis import Basis
from pipeline.members.slabs.grid import Index, edges_of, local_box, turn_between
from schemas.geometry import Array, Point, polygons_of
from schemas.loads import Loads
from schemas.members import Beam, Column, DropPanel, Member, Slab, Wall
from schemas.plates import FloorForces, Mesh

TOUCH = 0.02  # members this close are cast together
NODE_CATCH = 0.3  # a support's reaction shows at mesh nodes up to this far from it
LEDGE = 0.06
_SHORTEST_WALL = 0.5
PARALLEL = math.radians(3)
_SHALLOW_DROP = 0.06  # a beam that shows less than this under the slab is within its depth
_HOOK_TAIL_COVER = 0.05
_FAR = 1e4

Plane = Array  # z = plane @ (1, x, y)


def top_plane(member: Member) -> Plane:
    if isinstance(member, Slab):
        return np.array([member.top_at(0.0, 0.0), *member.gradient])
    if isinstance(member, Beam) and member.rise:
        run = np.subtract(member.axis[-1], member.axis[0])
        gradient = member.rise * run / max(float(run @ run), 1e-9)
        return np.array([member.top - gradient @ member.axis[0], *gradient])
    return np.array([member.top, 0.0, 0.0])


def overall_depth(member: Member) -> float:
    if isinstance(member, Slab):
        return member.thickness
    return member.depth if isinstance(member, Beam) else member.levels[1] - member.levels[0]


def level(plane: Plane, points: Any) -> Array:
    z: Array = plane[0] + np.asarray(points) @ plane[1:]
    return z


def secant(slab: Slab) -> float:
    """Vertical distance for each metre measured square to the slab."""
    return math.hypot(1.0, *slab.gradient)


def coplanar(a: Slab, b: Slab, tolerance: float = 0.004) -> bool:
    if not any(a.gradient) and not any(b.gradient):
        return abs(a.top - b.top) <= tolerance
    corners = shapely.get_coordinates([a.plan.envelope, b.plan.envelope])
    return bool(np.abs(level(top_plane(a) - top_plane(b), corners)).max() <= tolerance)


def is_solid(slab: Slab) -> bool:
    return slab.ribs is None or slab.system not in ("ribbed", "waffle")


def is_hidden(support: Member, slab: Slab) -> bool:
    return isinstance(support, Beam) and support.depth < slab.thickness + _SHALLOW_DROP


def axis_of(support: Beam | Wall) -> tuple[Point, ...]:
    return support.axis if isinstance(support, Beam) else (support.start, support.end)


def width_of(support: Beam | Wall) -> float:
    return support.width if isinstance(support, Beam) else support.thickness


def _heading(support: Beam | Wall) -> float | None:
    """The direction of a straight beam or wall."""
    axis = axis_of(support)
    angles = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(axis)]
    return angles[0] if all(turn_between(a, angles[0]) < PARALLEL for a in angles) else None


@dataclass(frozen=True, slots=True)
class Lines:
    """The beams and walls as bars of one direction meet them."""

    beside: Any  # the plan of those that lie along the bars, and take their place
    across: tuple[Beam | Wall, ...]


def merged(shapes: Iterable[Any]) -> Any:
    """The union, with hairline gaps between the shapes closed."""
    return _merged(tuple(shapes))


@lru_cache(maxsize=256)
def _merged(shapes: tuple[Any, ...]) -> Any:
    grown = shapely.union_all(shapes).buffer(0.002, join_style="mitre")
    return grown.buffer(-0.002, join_style="mitre").simplify(1e-4)


def main_direction(shapes: Sequence[Any]) -> float:
    """The direction, within a right angle, that most of the shapes' edges follow."""
    edges = np.concatenate([edges_of(shape) for shape in shapes])
    steps = edges[:, 1] - edges[:, 0]
    lengths, angles = np.hypot(*steps.T), np.arctan2(steps[:, 1], steps[:, 0])
    longest = np.argsort(-lengths.round(6), kind="stable")[:40]
    turns = np.abs((angles[longest, None] - angles + math.pi / 4) % (math.pi / 2) - math.pi / 4)
    best = float(angles[longest[((turns < PARALLEL / 3) @ lengths).round(6).argmax()]])
    return (best + math.pi / 4) % (math.pi / 2) - math.pi / 4


def _where_positive(shape: Any, plane: Plane) -> Any:
    """The part of a shape where a plane is not below zero."""
    if shape.is_empty:
        return shape
    heights = level(plane, shapely.get_coordinates(shape))
    if heights.min() >= -1e-4:
        return shape
    if heights.max() <= 0:
        return shapely.Polygon()
    edge = -plane[0] / math.hypot(plane[1], plane[2])
    half = local_box(math.atan2(plane[2], plane[1]), (edge, -_FAR), (edge + 2 * _FAR, _FAR))
    return shapely.MultiPolygon(polygons_of(shape.intersection(half)))


@dataclass(frozen=True)
class Floor:
    basis: Basis
    forces: FloorForces
    panels: tuple[Slab, ...]  # in the order of the mesh's regions
    _concrete: dict[tuple[float, ...], Any] = field(default_factory=dict)
    _lines: dict[float, Lines] = field(default_factory=dict)
    _unions: dict[tuple[int, ...], tuple[Any, list[Any]]] = field(default_factory=dict)

    @cached_property
    def supports(self) -> list[Member]:
        building = self.basis.building
        ids = {*self.forces.reactions, *self.forces.edge_loads}
        ids.update(member.id for panel in self.panels for member in building.supports(panel.id))
        members = (building[name] for name in sorted(ids) if name in building)
        return [member for member in members if isinstance(member, Beam | Wall | Column)]

    @cached_property
    def lines(self) -> list[Beam | Wall]:
        return [member for member in self.supports if isinstance(member, Beam | Wall)]

    def lines_at(self, angle: float) -> Lines:
        key = round((angle + 0.1) % math.pi, 3)
        if key not in self._lines:
            headings = ((line, _heading(line)) for line in self.lines)
            along = {
                m.id for m, a in headings if a is not None and turn_between(a, angle) < PARALLEL
            }
            beside = shapely.union_all([self.outlines[name] for name in sorted(along)]).buffer(
                -1e-3, join_style="mitre"
            )
            self._lines[key] = Lines(beside, tuple(m for m in self.lines if m.id not in along))
        return self._lines[key]

    @cached_property
    def columns(self) -> list[Column]:
        return [member for member in self.supports if isinstance(member, Column)]

    @cached_property
    def drops(self) -> dict[str, DropPanel]:
        """By column."""
        held = {column.id for column in self.columns}
        return {d.column: d for d in self.basis.building.every(DropPanel) if d.column in held}

    @cached_property
    def outlines(self) -> dict[str, Any]:
        return {m.id: shapely.make_valid(m.outline) for m in (*self.supports, *self.panels)}

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree([self.outlines[member.id] for member in self.supports])

    def is_bare(self, column: Member) -> bool:
        """Whether a column holds the floor with no beam or wall."""
        near = self.touching(self.outlines[column.id]) if isinstance(column, Column) else [column]
        return all(isinstance(member, Column) for member in near)

    def touching(self, shape: Any, distance: float = TOUCH) -> list[Member]:
        return [self.supports[i] for i in sorted(self._tree.query(shape, "dwithin", distance))]

    @cached_property
    def _panel_tree(self) -> Any:
        return shapely.STRtree([self.outlines[panel.id] for panel in self.panels])

    def panels_near(self, shape: Any, distance: float = TOUCH) -> list[int]:
        return sorted(map(int, self._panel_tree.query(shape, "dwithin", distance)))

    def panel_at(self, point: Any, among: Sequence[int]) -> int:
        if len(among) == 1:
            return among[0]
        spot = shapely.Point(point)
        under = self._panel_tree.query(spot, "dwithin", 1e-3).tolist()
        among = [index for index in among if index in under] or among
        gaps = shapely.distance(self._panel_tree.geometries[list(among)], spot)
        return among[int(gaps.round(6).argmin())]

    @cached_property
    def plan(self) -> Any:
        plan = merged(self.outlines[panel.id] for panel in self.panels)
        shapely.prepare(plan)
        return plan

    @cached_property
    def held(self) -> Any:
        """The plan of every support."""
        held = merged(self.outlines[member.id] for member in self.supports)
        shapely.prepare(held)
        return held

    @cached_property
    def near_held(self) -> Any:
        return self.held.buffer(0.05, join_style="mitre")

    @cached_property
    def openings(self) -> list[Any]:
        """Holes with a free edge: not a shaft boxed by walls, nor one that a column fills."""
        rings = (ring for part in polygons_of(self.plan) for ring in part.interiors)
        free = (
            ring for ring in rings if ring.difference(self.near_held).length > 0.1 * ring.length
        )
        return [shapely.Polygon(ring) for ring in free]

    @cached_property
    def support_points(self) -> tuple[Array, Index]:
        """Points round every support, and the support of each."""
        shapes = shapely.segmentize([self.outlines[m.id] for m in self.supports], 1.0)
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        return points, owners

    @cached_property
    def support_tree(self) -> Any:
        return cKDTree(shapely.get_coordinates(shapely.segmentize(self.held, 0.2)))

    def triangles_of(self, panels: Sequence[int]) -> Index:
        return np.flatnonzero(np.isin(self.forces.mesh.regions, panels))

    def nodes_of(self, panel: int) -> Index:
        mesh = self.forces.mesh
        return np.unique(mesh.triangles[mesh.regions == panel])

    def pressure(self, panel: int) -> Loads:
        return self.forces.pressures_kPa.get(self.panels[panel].id, Loads())

    def factored_pressure(self, panel: int) -> float:
        return float(factored(self.pressure(panel).vector))

    def mean_load(self, panel: int) -> Loads:
        """kPa, with what stands on the panel spread over it."""
        standing = sum((loads for _, _, loads in self.standing(panel)), Loads())
        return self.pressure(panel) + standing * (1 / max(self.panels[panel].plan.area, 1.0))

    def carries_partitions(self, panel: int) -> bool:
        """Walls are drawn on it, or they may stand anywhere: none are drawn, or a load is set."""
        slab, spread = self.panels[panel], self.basis.settings.loads.partitions_kPa
        if slab.roof:
            return False
        return bool(spread) or self.has_walls(panel) or (spread is None and not self._walls_drawn)

    def has_walls(self, panel: int) -> bool:
        lines = (place for source, place, _ in self.standing(panel) if not source and place.length)
        return sum(line.difference(self.near_held).length for line in lines) > _SHORTEST_WALL

    @cached_property
    def _walls_drawn(self) -> bool:
        """Inner walls, that is: an outer wall alone says nothing of the partitions."""
        level = self.panels[0].top
        here = (p for p in self.basis.building.partitions if p.bottom - 0.5 < level < p.top - 1.0)
        inner = self.plan.buffer(-1.0)
        return any(inner.intersects(shapely.LineString([p.start, p.end])) for p in here)

    @cached_property
    def spanning(self) -> list[int]:
        """The panels that are more than a ledge on the beams and walls that fill them."""
        ledge = self.held.buffer(LEDGE, join_style="mitre")
        shapely.prepare(ledge)
        return [i for i, slab in enumerate(self.panels) if not ledge.covers(self.outlines[slab.id])]

    def standing(self, panel: int) -> tuple[tuple[str, Any, Loads], ...]:
        return self.forces.standing.get(self.panels[panel].id, ())

    @cached_property
    def cover(self) -> float:
        return self.basis.cover_mm("slab") / 1e3

    @cached_property
    def end_cover(self) -> float:
        """Bars end inside the beams' stirrups, with the cover that shortens a hook (25.4.3.2)."""
        return max(self.cover, self.basis.cover_mm("beam") / 1e3, _HOOK_TAIL_COVER)

    @cached_property
    def handed(self) -> Array:
        """`handed_by` for all triangles, filled in for the solid ones near a support."""
        mesh = self.forces.mesh
        own = self.triangles_of([i for i, slab in enumerate(self.panels) if is_solid(slab)])
        near = shapely.dwithin(self.held, shapely.points(mesh.nodes), NODE_CATCH)
        own = own[near[mesh.triangles[own]].any(1)]
        handed = np.zeros(self.forces.moments.shape[:3])
        handed[:, own] = self.handed_by(own)
        return handed

    def handed_by(self, triangles: Index) -> Array:
        """(cases, triangles, 3): the shear that each one's bending hands to its corners."""
        whole, moments = self.forces.mesh, self.forces.moments[:, triangles]
        if not len(triangles):
            return np.zeros(moments.shape[:3])
        mesh = Mesh(whole.nodes, whole.triangles[triangles], whole.regions[triangles])
        from_lift = plate.curvatures(mesh)[..., ::3] * plate.areas(mesh)[:, None, None, None]
        weighted = (from_lift + from_lift.sum(1, keepdims=True)).reshape(-1, 9, 3) / 12
        forces: Array = -(moments.reshape(len(moments), -1, 9).transpose(1, 0, 2) @ weighted)
        return forces.transpose(1, 0, 2)

    @cached_property
    def moments_by_corner(self) -> NDArray[np.float32]:
        """(triangles x corners x [mx, my, mxy], cases)."""
        moments = self.forces.moments
        return np.ascontiguousarray(moments.reshape(len(moments), -1).T)

    def concrete(self, top: Plane, upper: float, lower: float, inset: float = 0.0) -> Any:
        """Where there is concrete from `upper` to `lower` below a plane, drawn in by `inset`."""
        key = tuple(round(float(value), 5) for value in (*top, upper, lower, inset))
        if key not in self._concrete:
            if inset:
                shape = self.concrete(top, upper, lower).buffer(-inset, join_style="mitre")
            else:
                shape = self._merged(list(self._slices(top, upper, lower)))
            shapely.prepare(shape)
            self._concrete[key] = shape
        return self._concrete[key]

    def _merged(self, shapes: list[Any]) -> Any:
        """Many levels cut the same members, so their union is kept."""
        key = tuple(map(id, shapes))
        if key not in self._unions:
            self._unions[key] = (merged(shapes), shapes)
        return self._unions[key][0]

    @cached_property
    def _pour(self) -> list[tuple[Member, Plane, float]]:
        """What is cast with the floor, and how deep: no bar reaches below a column's head."""
        pour = []
        for member in (*self.panels, *self.supports):
            depth = overall_depth(member)
            if isinstance(member, Slab) and member.ribs and not is_solid(member):
                depth = member.ribs.topping
            elif isinstance(member, Column | Wall):
                outline = self.outlines[member.id]
                held = [m for m in self.touching(outline) if isinstance(m, Beam)]
                around = (*held, *(self.panels[i] for i in self.panels_near(outline)))
                depth = min(
                    depth,
                    member.top
                    - min((m.top - overall_depth(m) for m in around), default=member.top),
                )
            pour.append((member, top_plane(member), depth))
        return pour

    def _slices(self, top: Plane, upper: float, lower: float) -> Iterable[Any]:
        down = np.array([1.0, 0.0, 0.0])
        for member, plane, depth in self._pour:
            above = plane - top
            if not above[1:].any():
                if -upper - 0.004 <= above[0] <= depth - lower + 0.004:
                    yield self.outlines[member.id]
                continue
            # Within a few millimetres, a neighbour is cast to the same level.
            shape = _where_positive(self.outlines[member.id], above + (upper + 0.004) * down)
            yield _where_positive(shape, (depth - lower + 0.004) * down - above)

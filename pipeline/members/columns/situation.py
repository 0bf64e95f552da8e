"""What lies round a column: the floors that brace it, what it stands on, and infill beside it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely
from shapely import Polygon

from pipeline.structure.plan_index import PlanIndex
from schemas.building import Building
from schemas.fabric import Partition
from schemas.geometry import Array, Point, advance, band, direction, polygons_of
from schemas.members import Beam, Column, DropPanel, Member, Slab, Wall

ON_RIBS = (
    "Leave out the blocks of a ribbed floor for 200 mm round a column or wall that it carries."
)
_SOLID_ROUND_M = 0.2
_HOOK_REACH_M = 0.5
_TOUCH_M = 0.05
_SAME_FLOOR_M = 0.4
_FREE_HEAD_K = 2.1  # R6.2.5: a cantilever's 2.0, with some give in its base
_IN_LINE_COSINE = 0.98
_BRACING_WALL_M = 1.0
_BRACING_COSINE = 0.5
_INFILL_GAP_M = 0.25  # a narrower strip of masonry beside a window holds nothing
_CAPTIVE_SHARES = (0.25, 0.9)  # of the clear height: lower infill, or full, makes no short column
_INFILL_SLIDING_KPA = 400.0  # upper estimate of what block walls take along a bed joint


@dataclass(frozen=True, slots=True)
class Prism:
    plan: Polygon
    depth: float  # below the level that was asked about


@dataclass(frozen=True, slots=True)
class Captive:
    """Infill that holds the lower part of a column along `direction`."""

    direction: Point
    free_height: float
    strength_kN: float


@dataclass(frozen=True, slots=True)
class Situation:
    clear_height: float  # under the deepest beam, which is what an earthquake bends
    lengths: tuple[float, float]  # k lu for bowing along the section's x and y
    whole: tuple[bool, bool]  # its own two ends are the ends of that length
    captives: tuple[Captive, ...] = ()
    under_wall: bool = False
    deep_way: Point | None = None  # of a beam that is deeper than what holds it the other way
    in_wall: Wall | None = None  # a concrete wall that is cast with it, for its full height

    @property
    def is_alike_both_ways(self) -> bool:
        return self.lengths[0] == self.lengths[1]


class Surroundings:
    """The building's concrete and infill, indexed by place."""

    _last: ClassVar["Surroundings | None"] = None

    def __init__(self, building: Building) -> None:
        self.building = building
        kinds = (Beam, Slab, Wall, Column, DropPanel)
        self._index = PlanIndex[Member](m for m in building.members if isinstance(m, kinds))
        self._infill = [p for p in building.partitions if p.build != "light" and p.length > 0]
        axes = shapely.linestrings(np.reshape([(p.start, p.end) for p in self._infill], (-1, 2, 2)))
        halves = np.array([wall.thickness / 2 for wall in self._infill])
        self._infill_tree = shapely.STRtree(shapely.buffer(axes, halves, cap_style="flat"))

    @classmethod
    def of(cls, building: Building) -> "Surroundings":
        """Columns and walls of one round share the index."""
        found = cls._last  # read once, since another thread may be on another building
        if found is None or found.building is not building:
            found = cls._last = cls(building)
        return found

    def outline(self, member: Member) -> Polygon:
        """A member's outline at its present size, without building it again."""
        return self._index.outlines[member.id]

    def near(self, plan: Polygon, level: float, reach: float = _TOUCH_M) -> list[Member]:
        """Members beside or under `plan` that are there just below `level`."""
        return self._index.near(plan, reach, level - _TOUCH_M, level - 1e-3)

    def uprights(self, plan: Polygon, low: float, high: float) -> list[Column | Wall]:
        """Columns and walls that touch `plan` and fill most of the height between two levels."""
        return [
            member
            for member in self._index.near(plan, _TOUCH_M, low, high)
            if isinstance(member, Column | Wall)
            and min(member.top, high) - max(member.bottom, low) > 0.5 * (high - low)
        ]

    def seat(self, upright: Column | Wall) -> list[Prism]:
        """The concrete that it stands on. A ribbed floor is cast solid under what it carries."""
        supports = self.building.supports(upright.id)
        solid = self.outline(upright).buffer(_SOLID_ROUND_M, join_style="mitre")
        ribbed = [
            Prism(part, slab.thickness)
            for slab in supports
            if isinstance(slab, Slab) and (slab.ribs or slab.on_ground)
            for part in polygons_of(slab.plan.intersection(solid))
        ]
        return self.concrete_under(self.outline(upright), upright.bottom) + ribbed

    def concrete_under(self, plan: Polygon, level: float) -> list[Prism]:
        """Solid concrete that hangs from `level`, near `plan`."""
        prisms = []
        centre = plan.centroid
        for member in self.near(plan, level, _HOOK_REACH_M):
            bottom = member.levels[0]
            if isinstance(member, Slab):
                if member.ribs or member.on_ground:
                    continue
                bottom = member.top_at(centre.x, centre.y) - member.thickness
            elif isinstance(member, Beam) and member.rise:
                share = shapely.LineString(member.axis).project(centre, normalized=True)
                bottom = member.top + share * member.rise - member.depth
            elif isinstance(member, Wall) and member.openings:
                prisms += _beside_openings(member, level - bottom)
                bottom += max(opening.head for opening in member.openings)
            if level > bottom:
                prisms.append(Prism(self.outline(member), level - bottom))
        return prisms

    def hiding_direction(self, column: Column) -> Point | None:
        """The direction of a wall that the column stands in."""
        for wall in self._walls_beside(column):
            line = shapely.LineString([wall.start, wall.end])
            along = direction(wall.start, wall.end)
            offset = np.subtract(column.centre, wall.start) @ (-along[1], along[0])
            if abs(offset) < wall.thickness and line.length > 0.5:
                return along
        return None

    def situations(self, stack: Sequence[Column]) -> list[Situation]:
        bracing = [self._bracing(column) for column in stack]
        situations = []
        for i, column in enumerate(stack):
            ways = [(math.cos(a), math.sin(a)) for a in (column.angle, column.angle + math.pi / 2)]
            (x, whole_x), (y, whole_y) = (_length(stack, bracing, i, way) for way in ways)
            carried = self.building.carried_by(column.id)
            beams = (m for m in carried if isinstance(m, Beam) and not m.rise)
            level = (beam for beam in beams if abs(beam.top - column.top) < _SAME_FLOOR_M)
            deepest = min(level, key=lambda beam: beam.top - beam.depth, default=None)
            soffit, way = column.top - column.joint_depth, None
            if deepest and deepest.top - deepest.depth < soffit - 0.01:
                soffit, way = (
                    deepest.top - deepest.depth,
                    direction(deepest.axis[0], deepest.axis[-1]),
                )
            clear = max(soffit - column.bottom, 0.0)
            under_wall = any(isinstance(m, Wall) and m.bottom > column.bottom for m in carried)
            captives, wall = self._captives(column, clear), self._cast_in(column)
            if wall:  # it cannot bow along the wall
                along = direction(wall.start, wall.end)
                x, y = (
                    0.0 if abs(np.dot(along, w)) > _IN_LINE_COSINE else k
                    for w, k in zip(ways, (x, y), strict=True)
                )
            situations.append(
                Situation(clear, (x, y), (whole_x, whole_y), captives, under_wall, way, wall)
            )
        return situations

    def _cast_in(self, column: Column) -> Wall | None:
        """Of several, one that holds back soil."""
        walls = [
            wall
            for wall in self.uprights(self.outline(column), column.bottom, column.top)
            if isinstance(wall, Wall)
            and (wall.soil_side or not wall.openings)
            and wall.length > _BRACING_WALL_M
            and wall.bottom < column.bottom + _SAME_FLOOR_M
            and wall.top > column.top - _SAME_FLOOR_M
            and shapely.LineString([wall.start, wall.end]).intersects(self.outline(column))
        ]
        return max(walls, key=lambda wall: abs(wall.soil_side), default=None)

    def _bracing(self, column: Column) -> list[Point] | None:
        """Directions in which its head is held; None for all."""
        if column.joint_depth <= 0:
            return []
        ways = []
        for member in self.near(self.outline(column), column.top, 0.3):
            if isinstance(member, Slab):
                return None
            if isinstance(member, Beam):
                ways.append(direction(member.axis[0], member.axis[-1]))
            elif isinstance(member, Wall):
                ways.append(direction(member.start, member.end))
        return ways or None

    def _walls_beside(self, column: Column) -> list[Partition]:
        found = np.sort(self._infill_tree.query(self.outline(column), "dwithin", _TOUCH_M))
        walls = (self._infill[i] for i in found)
        return [w for w in walls if w.bottom < column.top - 1.0 and w.top > column.bottom + 0.3]

    def _captives(self, column: Column, clear: float) -> tuple[Captive, ...]:
        captives = []
        plan = shapely.get_coordinates(self.outline(column))
        for wall in self._walls_beside(column):
            along = direction(wall.start, wall.end)
            across = (plan - wall.start) @ (-along[1], along[0])
            if across.min() > 0 or across.max() < 0:
                continue  # it passes the column by
            stations = (plan - wall.start) @ along
            low, high = stations.min() - _INFILL_GAP_M, stations.max() + _INFILL_GAP_M
            sills = [o.sill for o in wall.openings if o.start < high and o.end > low and o.sill > 0]
            held = wall.bottom + max(sills, default=wall.top - wall.bottom) - column.bottom
            if _CAPTIVE_SHARES[0] * clear < held < _CAPTIVE_SHARES[1] * clear:
                strength = _INFILL_SLIDING_KPA * wall.thickness * self._bay(column, wall, stations)
                captives.append(Captive(along, clear - held, strength))
        return tuple(captives)

    def _bay(self, column: Column, wall: Partition, stations: Array) -> float:
        """The longer length of a wall from this column, at `stations`, to the next upright."""
        along = direction(wall.start, wall.end)
        axis = shapely.LineString([wall.start, wall.end])
        others = [m for m in self.uprights(axis, wall.bottom, wall.top) if m.id != column.id]
        faces = (shapely.get_coordinates([self.outline(m) for m in others]) - wall.start) @ along
        stops = np.append(faces, [0.0, wall.length])
        behind, ahead = stations.min() - stops, stops - stations.max()
        bays = (gaps[gaps > _INFILL_GAP_M] for gaps in (behind, ahead))
        return max((float(gaps.min()) for gaps in bays if len(gaps)), default=0.0)


def _beside_openings(wall: Wall, depth: float) -> list[Prism]:
    along = direction(wall.start, wall.end)
    gaps = [
        band(
            (advance(wall.start, along, o.start), advance(wall.start, along, o.end)),
            2 * wall.thickness,
        )
        for o in wall.openings
        if o.end > o.start
    ]
    return [Prism(p, depth) for p in polygons_of(wall.outline.difference(shapely.union_all(gaps)))]


def _length(
    stack: Sequence[Column], bracing: Sequence[list[Point] | None], at: int, way: Point
) -> tuple[float, bool]:
    """k lu through every storey whose floor does not hold the column along `way`."""

    def held(i: int) -> bool:
        ways = bracing[i]
        return ways is None or any(abs(np.dot(way, w)) > _BRACING_COSINE for w in ways)

    low = next((i + 1 for i in range(at - 1, -1, -1) if held(i)), 0)
    high = next((i for i in range(at, len(stack)) if held(i)), None)
    if high is None:
        return _FREE_HEAD_K * (stack[-1].top - stack[low].bottom), False
    return max(stack[high].top - stack[high].joint_depth - stack[low].bottom, 0.0), low == high

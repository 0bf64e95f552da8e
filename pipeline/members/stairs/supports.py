"""What a stair can bear on, found by looking along a line from its edge. Metres."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import shapely

from schemas.building import Building
from schemas.geometry import Array
from schemas.members import Beam, Flight, Member, Prop, Slab, Stair, Wall

REACH_M = 0.5  # a wider gap to the support is not closed
EMBEDMENT_M = 0.2
SAME_LEVEL_M = 0.3
_RAYS = np.array([-0.4, -0.2, 0.0, 0.2, 0.4])  # shares of the width
_BEHIND_M = 0.15  # a landing may be drawn into its wall


@dataclass(frozen=True, slots=True)
class Seat:
    """`face` and `back` are measured onwards from the edge that looked for it."""

    face: float
    back: float
    prop: Prop | None = None
    on_ground: bool = False

    @property
    def middle(self) -> float:
        return (self.face + self.back) / 2


class Supports:
    def __init__(self, building: Building) -> None:
        self._members = [m for m in building.members if isinstance(m, Wall | Beam | Slab)]
        self._outlines = [member.outline for member in self._members]
        self._tree = shapely.STRtree(self._outlines)
        self.stairs = building.every(Stair)
        levels = [storey.elevation for storey in building.storeys[:1]]
        self.ground = (
            building.ground_level if building.ground_level is not None else min(levels, default=0.0)
        )

    def landings_of_others(self, stair: Stair) -> list[Flight]:
        others = (other for other in self.stairs if other.id != stair.id)
        return [flight for other in others for flight in other.flights if not flight.risers]

    def seat(
        self, edge: Array, onwards: Array, width: float, level: float, props: tuple[Prop, ...] = ()
    ) -> Seat | None:
        """Concrete beyond an edge at this level, along most of its width."""
        starts = edge + np.outer(_RAYS * width, onwards[::-1] * (-1, 1))
        rays = shapely.linestrings(
            np.stack([starts - _BEHIND_M * onwards, starts + (REACH_M + 1) * onwards], 1)
        )
        found = np.unique(self._tree.query(rays, "intersects")[1]).tolist()
        here = [i for i in found if _is_at(self._members[i], edge, level)]
        frame = [self._outlines[i] for i in here if not isinstance(self._members[i], Slab)]
        floor = [self._outlines[i] for i in here if isinstance(self._members[i], Slab)]
        seat_in = partial(_seat_in, tuple(rays), tuple(edge.tolist()), tuple(onwards.tolist()))
        firm, nearest = seat_in(*frame), seat_in(*frame, *floor)
        # A beam or wall behind a narrow lip of slab is the firmer seat.
        if firm and (not nearest or firm.face <= nearest.face + EMBEDMENT_M):
            return firm
        if nearest:
            return replace(nearest, on_ground=all(self._members[i].kind != "slab" for i in here))
        for prop in (prop for prop in props if not prop.on_soil):
            at_level = prop.bottom - 0.01 <= level <= prop.top + 0.01
            if at_level and (seat := seat_in(prop.plan)):
                return Seat(seat.face, seat.back, prop)
        return None

    def depth_under(self, plan: shapely.Polygon, level: float) -> float:
        """How deep the concrete is under the whole of a plan; zero if any of it is over a void."""
        depths = {}
        for i in self._tree.query(plan, "intersects").tolist():
            member, middle = self._members[i], np.array(plan.centroid.coords[0])
            if isinstance(member, Slab):
                if _is_at(member, middle, level):
                    depths[i] = level - member.top_at(*middle) + member.thickness
            elif _is_at(member, middle, level):
                depths[i] = level - member.levels[0]
        for depth in sorted(set(depths.values()), reverse=True):
            deep = [self._outlines[i] for i, each in depths.items() if each >= depth]
            if shapely.union_all(shapely.buffer(deep, 1e-3, join_style="mitre")).covers(plan):
                return depth
        return 0.0

    def floor_near(self, line: shapely.LineString, level: float) -> bool:
        """Whether a dwarf wall on this line would have something to stand on or hang from."""
        found = self._tree.query(line, "dwithin", REACH_M).tolist()
        middle = np.array(line.centroid.coords[0])
        plans = [self._outlines[i] for i in found if _is_at(self._members[i], middle, level)]
        return (
            bool(plans)
            and line.intersection(shapely.union_all(plans).buffer(REACH_M)).length
            > 0.8 * line.length
        )


def _is_at(member: Member, point: Array, level: float) -> bool:
    if isinstance(member, Slab):
        return abs(member.top_at(*point) - level) <= SAME_LEVEL_M
    if isinstance(member, Wall):
        station = shapely.LineString([member.start, member.end]).project(shapely.Point(point))
        height = level - member.bottom - 0.1
        open_there = any(
            o.start < station < o.end and o.sill < height < o.head for o in member.openings
        )
        return (
            member.bottom < level - SAME_LEVEL_M
            and level <= member.top + SAME_LEVEL_M
            and not open_there
        )
    low, high = member.levels
    return low - 0.05 <= level <= high + SAME_LEVEL_M


@lru_cache(maxsize=4096)
def _seat_in(
    rays: tuple[shapely.LineString, ...],
    edge: tuple[float, ...],
    onwards: tuple[float, ...],
    *plans: shapely.Polygon,
) -> Seat | None:
    """Every storey and every round asks the same."""
    solid = shapely.union_all(shapely.buffer(plans, 1e-4, join_style="mitre")) if plans else None
    spans = []
    for part in shapely.intersection(rays, solid) if plans else ():
        pieces = [
            (shapely.get_coordinates(p) - edge) @ onwards
            for p in shapely.get_parts(part)
            if p.length > 0.1
        ]
        if pieces and (first := min(pieces, key=np.min)).min() <= REACH_M:
            spans.append((first.min(), first.max()))
    if 2 * len(spans) < len(rays):
        return None
    face, back = np.median(spans, axis=0).tolist()
    face = face if face > 1e-3 - _BEHIND_M else 0.0  # the edge already lies over it
    return Seat(round(face, 3), round(max(min(back, face + EMBEDMENT_M), face + 0.1), 3))

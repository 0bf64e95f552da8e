"""Find members by where they lie in plan and in height."""

from collections.abc import Iterable
from typing import Any, Generic

import shapely
from shapely import LineString

from schemas.building import M
from schemas.geometry import Point
from schemas.members import Beam, Member, Slab, Wall


class PlanIndex(Generic[M]):
    def __init__(self, members: Iterable[M]) -> None:
        self.members = list(members)
        self.outlines = {member.id: member.outline for member in self.members}
        self._levels = [member.levels for member in self.members]
        self._tree = shapely.STRtree([self.outlines[member.id] for member in self.members])

    def near(
        self, shape: Any, reach: float, low: float = -1e9, high: float = 1e9, but: str = ""
    ) -> list[M]:
        """Members within `reach` of `shape` in plan that have concrete between two levels."""
        found = sorted(self._tree.query(shape, "dwithin", reach))
        within = (i for i in found if self._levels[i][0] <= high and self._levels[i][1] >= low)
        return [self.members[i] for i in within if self.members[i].id != but]


def axis_of(member: Beam | Wall) -> LineString:
    return LineString(member.axis if isinstance(member, Beam) else (member.start, member.end))


def levels_at(member: Member, point: Point) -> tuple[float, float]:
    """Underside and top of a member at a place in plan, which differ if it slopes."""
    if isinstance(member, Slab):
        top = member.top_at(*point)
        return (top - member.thickness, top)
    if isinstance(member, Beam) and member.rise:
        share = axis_of(member).project(shapely.Point(point), normalized=True)
        top = member.top + member.rise * share
        return (top - member.depth, top)
    return member.levels


def xy(point: Any) -> Point:
    """A shapely point, to a tenth of a millimetre."""
    return (round(point.x, 4), round(point.y, 4))

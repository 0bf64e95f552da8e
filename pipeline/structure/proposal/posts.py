"""Choose where the columns of one floor stand, on its beam lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from pipeline.structure.proposal.bays import CLEAR_SPAN_M, Line
from pipeline.structure.proposal.floors import Floor
from pipeline.structure.proposal.spots import BARRED, Storey, costs
from schemas.geometry import Point
from schemas.segment import Segment, ends_of

_TOUCH_M = 0.15
_LEAST_SPACING_M = 1.4  # across a corridor
_LINE_SPACING_M = 2.4  # along one beam
_SLIDE_M = 1.2  # how far a column moves off a junction to clear an opening
_CANTILEVER_M = 2.7
_LONGEST_BEAM_M = 12.0
_STEP_M = 0.05


@dataclass(frozen=True, slots=True)
class Post:
    """A proposed column line. `lowest` and `highest` count the floors that it holds up."""

    at: Point
    highest: int
    lowest: int = 0  # above 0, it stands on a transfer beam
    forced: bool = False  # no permitted place was near


class Posts:
    def __init__(
        self, floor: Floor, lines: Sequence[Line], storeys: Sequence[Storey], above: Sequence[Post]
    ) -> None:
        self.floor, self.lines, self.storeys = floor, lines, storeys
        self.index = len(storeys) - 1
        self.new: list[Post] = []
        self.supports = [member.outline for member in (*floor.columns, *floor.walls)]
        self.supports += [_footprint(post.at) for post in above]
        props = [(*post.at, 0.12) for post in above]
        props += [(*c.centre, min(c.section.b, c.section.h) / 2) for c in floor.columns]
        for wall in floor.walls:  # as a row of points
            count = math.ceil(wall.length / 0.3) + 1
            props += [
                (x, y, wall.thickness / 2) for x, y in np.linspace(wall.start, wall.end, count)
            ]
        self.props = np.array(props).reshape(-1, 3)
        self.junctions = shapely.multipoints(
            [end for wall in floor.partitions for end in (wall.start, wall.end)] or np.empty((0, 2))
        )

    def at_corners(self, reach: float, lower: Any) -> None:
        """Outer corners with no support within `reach`. `lower` is the body of the floor below."""
        edges = [line for line in self.lines if line.kind == "edge"]
        corners = [(a, b) for a in edges for b in edges if math.dist(a.end, b.start) < 1e-6]
        corners.sort(
            key=lambda pair: (_turn(*pair) < 0, -round(pair[0].length + pair[1].length, 2))
        )
        for before, after in corners:
            if abs(_turn(before, after)) < 0.05 or self._gap(after.start) < reach:
                continue
            ways = [Segment(before.end, before.start), after]
            if spot := self._near(after.start, ways, exposed=True):
                self._add(Post(spot, self.index))
            elif _turn(before, after) > 0:
                self._add(self._last_resort(after.start, lower))

    def at_junctions(self) -> None:
        """Where a line ends on another, the busiest junctions first."""
        axes = shapely.linestrings(ends_of(self.lines))
        nodes = []
        for line in self.lines:
            for way in (line, Segment(line.end, line.start)) if line.kind == "inner" else ():
                meeting = np.flatnonzero(shapely.dwithin(axes, shapely.Point(way.start), _TOUCH_M))
                cost = float(costs(self.storeys, way.start)[0])
                rank = (cost >= BARRED, -len(meeting), round(cost, 2), -round(line.length, 1))
                nodes.append((rank, way.start, self.lines[meeting[0]], way))
        for _, node, carrier, own in sorted(nodes, key=lambda node: node[0]):
            station = carrier.local(node)[0]
            spacing = min((abs(s - station) for s in self.stations(carrier)), default=math.inf)
            if spacing < _LINE_SPACING_M or self._gap(node) < _LEAST_SPACING_M - 0.2:
                continue
            ways = [carrier.part(station, end) for end in (0.0, carrier.length)]
            ways = [way for way in ways if way.length > _SLIDE_M]
            if own.length > 3.0 and (spot := self._near(node, [*ways, own], exposed=False)):
                self._add(Post(spot, self.index))

    def along_lines(self, longest: float) -> None:
        """Between supports that are too far apart."""
        for line in self.lines:
            waiting = self.spans(line)
            while waiting:
                low, high = waiting.pop()
                if high - low > longest and (cut := self._between(line, low, high, longest)):
                    waiting += [(low, cut), (cut, high)]

    def stations(self, line: Segment) -> list[float]:
        """Where columns and walls lie under a line."""
        along, off = line.locals(self.props)
        reach = self.props[:, 2] + _TOUCH_M
        under = (np.abs(off) < reach) & (along > -reach) & (along < line.length + reach)
        return sorted(along[under].tolist())

    def spans(self, line: Line) -> list[tuple[float, float]]:
        """Between columns, walls, its own ends, and the tips of short cantilevers that hold it."""
        held = [0.0, line.length, *self.stations(line)]
        for other in self.lines if self.floor.given else ():
            for station in (0.0, other.length) if other.kind == "inner" else ():
                along, off = line.local(other.at(station))
                if abs(off) < _TOUCH_M and 0 < along < line.length:
                    props = self.stations(other)
                    if (
                        len(props) > 1
                        and min(abs(s - station) for s in props) < _CANTILEVER_M
                        and other != line
                    ):
                        held.append(along)
        return [(a, b) for a, b in pairwise(sorted(held)) if b - a > 0.4]

    def _between(self, line: Line, low: float, high: float, longest: float) -> float | None:
        stations = np.arange(low + _LEAST_SPACING_M, high - _LEAST_SPACING_M, _STEP_M)
        ends = [end for other in self.lines for end in (other.start, other.end)]
        nodes = [s for s, off in map(line.local, ends) if abs(off) < _TOUCH_M]
        nodes = [s for s in nodes if stations[0] < s < stations[-1]]
        stations = np.concatenate([nodes, stations])
        points = np.array(line.start) + np.outer(stations, line.along)
        bays = np.ceil((stations - low) / longest) + np.ceil((high - stations) / longest)
        even = (high - low) / math.ceil((high - low) / longest)
        spots = shapely.points(points)
        crowded = shapely.dwithin(shapely.GeometryCollection(self.supports), spots, 1.0)
        cost = costs(self.storeys, points)
        penalty = (
            2.5 * cost
            + 1.2 * bays
            + 0.4 * np.abs((stations - low + even / 2) % even - even / 2)
            + 0.8 * np.maximum(0, 2.5 - np.minimum(stations - low, high - stations))
            - 0.4 * shapely.dwithin(self.junctions, spots, 0.06)
            - 1.0 * (np.arange(len(stations)) < len(nodes))
            + 3.0 * crowded
        )
        best = int(penalty.round(3).argmin())
        forced = bool(penalty[best] >= BARRED)
        if high - low <= (_LONGEST_BEAM_M if forced else CLEAR_SPAN_M * (cost[best] > 0.45)):
            return None
        self._add(Post(line.at(float(stations[best])), self.index, forced=forced))
        return float(stations[best])

    def _near(self, node: Point, ways: Sequence[Segment], exposed: bool) -> Point | None:
        """The node, or the nearest permitted point along one of the lines that leave it."""
        steps = np.arange(_STEP_M, _SLIDE_M, _STEP_M).tolist()
        options = [(0.0, node)] + [(s, w.at(s)) for s in steps for w in ways if s < w.length]
        cost = costs(self.storeys, [point for _, point in options])
        best = int((cost + [0.0 if not s else 1.1 + s for s, _ in options]).round(3).argmin())
        welcome = cost[best] < (BARRED if exposed else 0.7) and (best == 0 or cost[best] < 0.7)
        return options[best][1] if welcome or (exposed and cost[best] < BARRED) else None

    def _last_resort(self, corner: Point, lower: Any) -> Post:
        """A set-back corner over a door or corridor stands on a beam; any other is forced."""
        free_here = costs(self.storeys[-1:], corner)[0] < BARRED
        if free_here and lower is not None and shapely.contains_xy(lower.buffer(-0.5), *corner):
            return Post(corner, self.index, lowest=self.index)
        return Post(corner, self.index, forced=True)

    def _gap(self, point: Point) -> float:
        gaps = np.hypot(*(self.props[:, :2] - point).T) - self.props[:, 2]
        return float(gaps.min(initial=math.inf))

    def _add(self, post: Post) -> None:
        self.new.append(post)
        self.props = np.vstack([self.props, (*post.at, 0.12)])
        self.supports.append(_footprint(post.at))


def _footprint(point: Point) -> Any:
    return shapely.Point(point).buffer(0.12, quad_segs=2)


def _turn(before: Segment, after: Segment) -> float:
    """Positive at a convex corner."""
    (x, y), (u, v) = before.along, after.along
    return x * v - y * u

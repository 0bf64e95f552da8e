"""Centre lines of long plan shapes: straight, bent, branched or curved."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from shapely import LineString, Polygon

from adapters.ifc.items import mm
from schemas.geometry import Array, Point, advance, band, direction

SAG = 0.03  # m: how far a chord may stray from its curve
_PARALLEL = math.cos(math.radians(0.5))
_MOST_EDGES = 200
_MOST_HEADINGS = 4  # square to one another or not; a shape with more is curved


@dataclass(frozen=True, slots=True)
class Strip:
    start: Point
    end: Point
    width: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def along(self) -> Array:
        return np.array((*direction(self.start, self.end), 0.0))

    @property
    def plan(self) -> Polygon:
        return band((self.start, self.end), self.width)


def point(xy: Array) -> Point:
    return (float(xy[0]), float(xy[1]))


def main_direction(shape: Polygon) -> Array:
    """The direction that most of the outline follows; mitres and notches do not sway it."""
    edges = np.diff(shapely.get_coordinates(shape.exterior), axis=0)
    lengths = np.hypot(*edges.T)
    edges, lengths = edges[lengths > 0], lengths[lengths > 0]
    units = edges / lengths[:, None]
    longest = np.argsort(-lengths.round(4), kind="stable")[:_MOST_EDGES]
    support = (np.abs(units[longest] @ units.T) > _PARALLEL) @ lengths
    best: Array = units[longest[support.round(4).argmax()]]
    return best


def enclosing(shape: Polygon, along: Array | None = None) -> Strip:
    """The rectangle round a shape, in its main direction unless one is given."""
    if along is None:
        return _enclosing(shape)
    u = along[:2]
    flat = shapely.get_coordinates(shape) @ np.array([u, (-u[1], u[0])]).T
    (s0, t0), (s1, t1) = flat.min(0).tolist(), flat.max(0).tolist()
    (x, y), t = u.tolist(), (t0 + t1) / 2
    return Strip((x * s0 - y * t, y * s0 + x * t), (x * s1 - y * t, y * s1 + x * t), mm(t1 - t0))


@lru_cache(maxsize=4096)  # the same plan comes back on every storey
def _enclosing(shape: Polygon) -> Strip:
    return enclosing(shape, main_direction(shape))


def is_straight(shape: Polygon, box: Strip) -> bool:
    """A rectangle, but for what mitres and joints take off its ends."""
    missing = box.length * box.width - shape.area
    ends = min(1.5 * box.width**2, 0.51 * box.length * box.width)
    thin = 4 * shape.area / shape.length < 0.8 * box.width and box.width > 0.7
    return bool(missing <= max(0.12 * box.length * box.width, 0.0 if thin else ends))


def strips_of(shape: Polygon) -> list[Strip]:
    """Straight pieces that make up a wall's plan."""
    box = enclosing(shape)
    if is_straight(shape, box):
        return [box]
    paired = _between_parallel_edges(shape)
    covered = shapely.union_all([strip.plan for strip in paired]).intersection(shape).area
    headings = {round(math.atan2(*s.along[:2]) % (math.pi / 2), 2) for s in paired}
    if covered > 0.93 * shape.area and len(headings) <= _MOST_HEADINGS:
        return paired
    line, width = centre_line(shape)
    return [Strip(a, b, width) for a, b in pairwise(line)] or [box]


def _between_parallel_edges(shape: Polygon) -> list[Strip]:
    shape = shapely.orient_polygons(shape)
    rings = [shapely.get_coordinates(ring) for ring in (shape.exterior, *shape.interiors)]
    edges = [(a, b) for ring in rings for a, b in pairwise(ring) if math.dist(a, b) > 0.01]
    if len(edges) > _MOST_EDGES:
        return []
    roomy, candidates = shape.buffer(2e-3, join_style="mitre"), []
    for index, (a, b) in enumerate(edges):
        length = math.dist(a, b)
        u = (b - a) / length
        v = np.array((-u[1], u[0]))
        for c, d in edges[index + 1 :]:
            width = float(((c + d) / 2 - a) @ v)
            low, high = max(0.0, (d - a) @ u), min(length, (c - a) @ u)
            if (c - d) @ u > _PARALLEL * math.dist(c, d) and 0.01 < width < 2 * (high - low):
                middle = a + v * width / 2
                strip = Strip(point(middle + u * low), point(middle + u * high), mm(width))
                if roomy.contains(strip.plan):
                    candidates.append(_lengthened(strip, roomy))
    chosen: list[Strip] = []
    rest = shape
    for strip in sorted(candidates, key=lambda s: -round(s.length / s.width, 3)):
        if rest.intersection(strip.plan).area > 0.3 * strip.plan.area:
            chosen.append(strip)
            rest -= strip.plan
    return chosen


def _lengthened(strip: Strip, room: Polygon) -> Strip:
    """Carried on through corners and junctions, for as long as its whole width fits."""
    along, reach = direction(strip.start, strip.end), room.length
    lane = band((strip.start, strip.end), strip.width, reach, reach) - room
    stations = (shapely.get_coordinates(lane) - strip.start) @ along
    before = stations[stations < strip.length / 2].max() + 2e-3
    after = stations[stations > strip.length / 2].min() - 2e-3
    return Strip(
        advance(strip.start, along, before), advance(strip.start, along, after), strip.width
    )


def centre_line(shape: Polygon) -> tuple[tuple[Point, ...], float]:
    """The middle of a curved band, as chords, and its width."""
    half = shape.length / 4
    ring = bool(shape.interiors)
    width = shape.area / (2 * half) if ring else half - math.sqrt(max(half**2 - shape.area, 0.0))
    dense = shapely.segmentize(shape, max(width / 2, shape.length / 2000))
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(dense))
    sides: dict[frozenset[Point], int] = {}
    triangles = [
        [frozenset((point(a), point(b))) for a, b in pairwise(each)]
        for each in corners.reshape(-1, 4, 2)
    ]
    for side in (side for triangle in triangles for side in triangle):
        sides[side] = sides.get(side, 0) + 1
    graph = nx.Graph()
    for triangle in triangles:
        middles = [point(np.mean(list(side), axis=0)) for side in triangle if sides[side] == 2]
        graph.add_weighted_edges_from((a, b, math.dist(a, b)) for a, b in pairwise(middles))
    if len(graph) < 2:
        return (), mm(width)
    if cycles := nx.cycle_basis(graph):
        loop = max(cycles, key=len)
        line = LineString([*loop, loop[0]])
    else:
        line = _to_the_ends(LineString(_longest_path(graph)), width, shape)
    return tuple(point(xy) for xy in shapely.get_coordinates(line.simplify(SAG))), mm(width)


def _longest_path(tree: nx.Graph) -> list[Point]:
    path = [next(iter(tree))]
    for _ in range(2):
        distances, paths = nx.single_source_dijkstra(tree, path[-1])
        path = paths[max(distances, key=distances.get)]
    return path


def _to_the_ends(line: LineString, width: float, shape: Polygon) -> LineString:
    """The path forks into the corners at each end, so it is cut back and run on straight."""
    if line.length < 4 * width:
        return line
    back = 1.5 * width
    stations = np.linspace(back, line.length - back, max(3, round(line.length / width)))
    points = [point(xy) for xy in shapely.get_coordinates(line.interpolate(stations))]
    ends = []
    for inner, last in ((points[1], points[0]), (points[-2], points[-1])):
        along = direction(inner, last)
        ray = LineString([last, advance(last, along, 2 * back)])
        ends.append(advance(last, along, ray.intersection(shape).length))
    return LineString([ends[0], *points, ends[1]])

"""One floor's beam lines and columns, for a given greatest slab span."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from pipeline.structure.proposal.bays import CLEAR_SPAN_M, ON_LINE_M, Bays, Hints, Line
from pipeline.structure.proposal.floors import Floor, axis_of
from pipeline.structure.proposal.outline import HALF_BEAM_M, Outline, trimmers_of
from pipeline.structure.proposal.posts import Post, Posts
from pipeline.structure.proposal.spots import Storey
from schemas.geometry import Point, polygons_of
from schemas.segment import Segment
from schemas.shapes import grown, opened

_CORNER_REACH_M, _GIVEN_CORNER_REACH_M = 0.9, 2.9
_LONGEST_TIE_M = 3.6
_BEAM_BEYOND_SLAB_M = 1.0  # how much further than its slabs a beam may span
_SLAB_CANTILEVER_M = 1.2  # a slab reaches this far with no beams under it
_OPEN_TIP_M = 1.9  # and between cantilever beams this long, with no beam along its tip


@dataclass(frozen=True, slots=True)
class Layout:
    outline: Outline
    lines: tuple[Line, ...]
    spans: tuple[tuple[tuple[float, float], ...], ...]  # of each line
    faces: tuple[Polygon, ...]
    posts: tuple[Post, ...]  # those that begin under this floor
    supports: tuple[Polygon, ...]


@dataclass(frozen=True, slots=True)
class Site:
    """A floor with all that lies under it."""

    floors: Sequence[Floor]  # up to and including it
    storeys: Sequence[Storey]
    outline: Outline
    lower: Outline | None


def lay_out(site: Site, span: float, above: Layout | None, posts: Sequence[Post]) -> Layout:
    """`posts` come down from the floors above."""
    floor, index = site.floors[-1], len(site.floors) - 1
    given = floor.given
    passing = [post for post in posts if post.lowest <= index]
    bays = Bays(site.outline, _hints(site, above, posts, given), span)
    if above and _same(above.outline, site.outline):
        bays.follow([line for line in above.lines if line.kind == "inner"], "inner")
    bays.divide()
    bays.follow([axis_of(wall) for wall in floor.walls if wall.length > 1.2], "trimmer")
    bays.trim_openings()
    chooser = Posts(floor, bays.lines, site.storeys, passing)
    lower = site.lower.body if site.lower else None
    chooser.at_corners(_GIVEN_CORNER_REACH_M if given else _CORNER_REACH_M, lower)
    if not given:
        chooser.at_junctions()
    chooser.along_lines(CLEAR_SPAN_M if given else span + _BEAM_BEYOND_SLAB_M)
    supports = shapely.union_all(chooser.supports)
    lines = [*bays.lines, *_ties(bays.lines, supports, site.outline)]
    spans = [tuple(chooser.spans(line)) for line in lines]
    beyond = _cantilevers(floor, site.outline, lines, supports)
    return Layout(
        site.outline,
        (*lines, *beyond),
        (*spans, *(((0.0, line.length),) for line in beyond)),
        tuple(bays.faces),
        tuple(chooser.new),
        tuple(chooser.supports),
    )


def _same(a: Outline, b: Outline) -> bool:
    return bool(a.body.symmetric_difference(b.body).area < 0.02 * b.body.area)


def _hints(site: Site, above: Layout | None, posts: Sequence[Post], given: bool) -> Hints:
    floor = site.floors[-1]
    weights: dict[Segment, float] = {}

    def favour(line: Segment, weight: float) -> None:
        key = Segment(line.start, line.end)
        weights[key] = weights.get(key, 0.0) + weight

    for lower in site.floors:  # a column must hide in every storey, a beam only in its own
        for wall in lower.partitions:
            favour(axis_of(wall), 0.9 / len(site.floors) + 0.1 * (lower is floor))
    for wall in floor.loads:
        favour(axis_of(wall), 0.15)
    for core in floor.walls:
        favour(axis_of(core), 1.6)
    for beam in floor.beams:
        for start, end in pairwise(beam.axis):
            favour(Segment(start, end), 2.0)
    axes = list(weights)
    for hole in site.outline.holes:
        for side in trimmers_of(hole, axes):
            favour(side, 0.5)
    for line in above.lines if above else ():
        favour(line, 0.7 * (line.kind in ("edge", "inner")))
    columns = [(*post.at, ON_LINE_M) for post in posts]
    columns += [
        (*column.centre, min(column.section.b, column.section.h) / 2 + 0.1)
        for column in floor.columns
    ]
    guides = [(line, weight) for line, weight in weights.items() if line.length > 0.3 and weight]
    return Hints(guides, np.array(columns).reshape(-1, 3), () if given else site.storeys)


def _ties(lines: Sequence[Line], supports: Polygon, outline: Outline) -> list[Line]:
    """Short beams across corridors, which make two frames in line into one."""
    ends = [
        way
        for line in lines
        if line.kind == "inner"
        for way in (line, replace(line, start=line.end, end=line.start))
        if supports.distance(shapely.Point(way.end)) < ON_LINE_M
    ]
    room = grown(outline.body, 0.05).difference(shapely.union_all(outline.holes))
    taken = shapely.union_all([line.axis for line in lines]).buffer(0.3)
    ties = []
    tips = KDTree(np.array([way.end for way in ends]).reshape(-1, 2))
    for a, b in ((ends[i], ends[j]) for i, j in sorted(tips.query_pairs(_LONGEST_TIE_M))):
        station, offset = a.local(b.end)
        facing = a.sine(b) < 0.02 and a.local(b.start)[0] > station and abs(offset) < 0.1
        if facing and 0.9 < station - a.length < _LONGEST_TIE_M:
            tie = Line(a.end, b.end)
            if room.contains(tie.axis) and not shapely.contains_xy(taken, *tie.middle):
                ties.append(tie)
    return ties


def _cantilevers(
    floor: Floor, outline: Outline, lines: Sequence[Line], supports: Polygon
) -> list[Line]:
    """Beams run on past the outer columns under balconies, with one along the tip if need be."""
    found: list[Line] = []
    inside = grown(floor.plate, -HALF_BEAM_M + 0.005)
    walls = shapely.union_all([wall.outline for wall in floor.loads if wall.top - wall.bottom > 2])
    for part in polygons_of(opened(floor.plate.difference(outline.body), 0.3)):
        loaded = walls.intersection(part.difference(grown(outline.body, 0.4))).area > 0.2
        reach = inside.intersection(grown(part, 0.3)).buffer(0.13, join_style="mitre")
        arms = []
        for line in lines:
            for way in (line, replace(line, start=line.end, end=line.start)):
                root = shapely.Point(way.end)
                if way.length > 1.5 and root.distance(part) < 0.4 and root.distance(supports) < 0.2:
                    arms += _arm(way, reach, outline, 0.5 if loaded else _SLAB_CANTILEVER_M)
        found += arms
        if loaded or any(arm.length > _OPEN_TIP_M for arm in arms):
            found += _tips([arm.end for arm in arms], part)
    return found


def _arm(way: Line, reach: Polygon, outline: Outline, least: float) -> list[Line]:
    ray = way.part(way.length, way.length + 4.0)
    pieces = shapely.get_parts(ray.axis.intersection(reach))
    root = shapely.Point(way.end)
    length = max((p.length for p in pieces if p.distance(root) < 0.3), default=0.0) - 0.13
    if not least < length < 3.5:
        return []
    arm = replace(ray.part(0.0, length), kind="cantilever")
    return [arm] if outline.body.distance(shapely.Point(arm.end)) > 0.7 * length else []


def _tips(ends: Sequence[Point], part: Polygon) -> list[Line]:
    edge = part.exterior.buffer(0.35)
    tips = [Line(a, b, "tip") for a, b in combinations(ends, 2) if 1 < math.dist(a, b) < 9]
    return [
        tip
        for tip in tips
        if edge.contains(tip.axis)
        and sum(tip.axis.distance(shapely.Point(end)) < 0.2 for end in ends) == 2
    ]

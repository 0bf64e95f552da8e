"""Find the floor plans in a model space, among sections, title blocks and spare copies."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from adapters.dxf.entities import Label, Stroke
from adapters.dxf.marks import Marks
from adapters.dxf.regions import clusters, groups_of
from adapters.dxf.strips import rectangle_of
from adapters.dxf.titles import Title, title_of
from adapters.dxf.words import UNKNOWN

_BUILT = ("wall", "concrete_wall", "slab", "beam", "window", "door", "opening", "balcony", "stair")
_CELL_M = 0.9  # linework about twice this far apart belongs to different drawings
_COLUMN_REACH_M = 10.0
_LEAST_WIDTH_M, _LEAST_AREA_M2 = 2.5, 12.0
_MARGIN_M = 8.0  # grids, bubbles and balconies lie this close to their plan
_WING_GAP_M = 7.0
_LONGEST_LINE_M = 2000.0
_TITLE_LAYER = re.compile(r"floor|level|stor[e]?y|title|plan", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class View:
    """One drawing in the model space."""

    hull: Any
    marks: Marks
    title: Title | None = None
    source: str = ""

    @property
    def ranks(self) -> tuple[float, ...]:
        return self.title.ranks if self.title else ()

    @property
    def weight(self) -> float:
        """How much building it shows."""
        built = self.marks.of(*_BUILT) or self.marks.of(UNKNOWN)
        return sum(stroke.line.length for stroke in built) + 5 * len(self.marks.of("column"))

    @property
    def described(self) -> str:
        x0, y0, x1, y1 = self.hull.bounds
        name = f'"{self.title.text}"' if self.title else "untitled"
        return f"{name} ({x1 - x0:.0f} x {y1 - y0:.0f} m at {x0:.0f}, {y0:.0f})"


def views_of(marks: Marks) -> list[View]:
    """The drawings with their titles, in reading order."""
    hulls = _hulls(marks)
    titles = _titles(hulls, marks.labels)
    hulls, titles = _with_wings(hulls, titles)
    if not hulls:
        return []
    parts = [Marks() for _ in hulls]
    tree = shapely.STRtree(hulls)
    middles = [(s.points.min(0) + s.points.max(0)) / 2 for s in marks.strokes]
    for i, home in _nearest(tree, middles):
        stroke = marks.strokes[i]
        if stroke.role == "grid" or not _is_border(stroke, hulls[home]):
            parts[home].strokes.append(stroke)
    for i, home in _nearest(tree, [label.at for label in marks.labels], 2 * _MARGIN_M):
        if not (titles[home] and getattr(titles[home], "text", "") == marks.labels[i].text):
            parts[home].labels.append(marks.labels[i])
    return _in_reading_order([View(*view) for view in zip(hulls, parts, titles, strict=True)])


def _nearest(tree: Any, points: Sequence[Any], reach: float = _MARGIN_M) -> list[list[int]]:
    spots = shapely.points(np.array(points).reshape(-1, 2))
    pairs: list[list[int]] = tree.query_nearest(spots, reach, all_matches=False).T.tolist()
    return pairs


def _is_border(stroke: Stroke, hull: Any) -> bool:
    """Linework that goes round a plan without being part of it."""
    return stroke.line.length > 8 and not shapely.dwithin(stroke.line, hull, 1.0)


def _hulls(marks: Marks) -> list[Any]:
    walls = marks.of("wall", "concrete_wall", "slab", "beam")
    strokes = marks.of(*_BUILT)
    if sum(stroke.line.length for stroke in walls) < 15:
        strokes += marks.of(UNKNOWN)
    strokes = [stroke for stroke in strokes if stroke.line.length < _LONGEST_LINE_M]
    groups = [[strokes[i] for i in group] for group in _touching(strokes)]
    hulls = [_hull(group) for group in groups]
    borders = [_goes_round(index, groups, hulls) for index in range(len(groups))]
    hulls = [hull for hull, border in zip(hulls, borders, strict=True) if not border]
    large = _merged([hull for hull in hulls if _is_large(hull)], 0.0)
    posts = [stroke.line for stroke in marks.of("column")]
    if not large:  # perhaps only columns, on whatever layer
        posts += hulls
    inside = shapely.union_all(large)
    free = [post for post in posts if not post.intersects(inside)]
    for group in clusters(free, _COLUMN_REACH_M if not large else 0.7 * _COLUMN_REACH_M):
        hull = shapely.GeometryCollection([free[i] for i in group]).convex_hull
        near = [h for h in large if h.distance(hull) < 0.7 * _COLUMN_REACH_M]
        if not near:
            large.append(hull)
        elif hull.area > sum(h.area for h in near):  # a field of columns with its cores
            large.append(shapely.union_all([hull, *near]).convex_hull)
        else:
            for post in (free[i] for i in group):
                index = min(range(len(large)), key=lambda k: large[k].distance(post))
                large[index] = large[index].union(post).convex_hull
    return [hull for hull in _merged(large, 0.0) if _is_large(hull)]


def _touching(strokes: Sequence[Stroke]) -> list[list[int]]:
    """Strokes that pass through neighbouring cells of a coarse raster."""
    if not strokes:
        return []
    lines = shapely.segmentize([stroke.line for stroke in strokes if stroke.line.length], _CELL_M)
    index = np.array([i for i, stroke in enumerate(strokes) if stroke.line.length], dtype=int)
    points, owner = shapely.get_coordinates(lines, return_index=True)
    cells, cell = np.unique(np.floor(points / _CELL_M), axis=0, return_inverse=True)
    near = KDTree(cells).query_pairs(1.5, output_type="ndarray").T + len(strokes)
    links = np.hstack([np.vstack([index[owner], cell.ravel() + len(strokes)]), near])
    groups = groups_of(len(strokes) + len(cells), links)
    return [[i for i in group if i < len(strokes)] for group in groups]


def _hull(strokes: Sequence[Stroke]) -> Any:
    return shapely.linestrings(np.concatenate([stroke.points for stroke in strokes])).convex_hull


def _is_large(hull: Any) -> bool:
    return bool(hull.area > _LEAST_AREA_M2 and rectangle_of(hull).width > _LEAST_WIDTH_M)


def _goes_round(index: int, groups: Sequence[Sequence[Stroke]], hulls: Sequence[Any]) -> bool:
    """A sheet's border or a plot's boundary: bare lines round a drawing that has more in it."""
    hull, group = hulls[index], groups[index]
    if not _is_large(hull) or any(s.role not in (UNKNOWN, "wall") for s in group):
        return False
    corners = sum(len(stroke.points) for stroke in group)
    inner = [
        i for i in np.flatnonzero(shapely.contains_properly(hull, hulls)).tolist() if i != index
    ]
    return any(
        _is_large(hulls[i]) and sum(len(stroke.points) for stroke in groups[i]) > 0.7 * corners
        for i in inner
    )


def _merged(hulls: list[Any], gap: float) -> list[Any]:
    while len(groups := clusters(hulls, gap)) < len(hulls):
        hulls = [shapely.union_all([hulls[i] for i in group]).convex_hull for group in groups]
    return hulls


def _titles(hulls: Sequence[Any], labels: Sequence[Label]) -> list[Title | None]:
    """Titles and drawings matched one to one: near, outside, large and plainly worded."""
    found = [(label, title) for label in labels if (title := title_of(label.text))]
    tallest = max((label.height for label in labels), default=0.0)
    found = [
        (label, title)
        for label, title in found
        if title.sure or _stands_alone(label, title, tallest)
    ]
    titles: list[Title | None] = [None] * len(hulls)
    if not found or not hulls:
        return titles
    tallest = max(label.height for label, _ in found) or 1.0
    spots = shapely.points([label.at for label, _ in found])
    doubt = np.array(
        [
            0.8 * (1 - label.height / tallest) + 0.15 * (2 - title.sure) + 0.3 * (not title.ranks)
            for label, title in found
        ]
    )
    unsure = np.array([title.sure < 2 or not title.is_floor for _, title in found])
    size = max(math.sqrt(hull.area) for hull in hulls) + 8.0
    cost = np.array(
        [
            shapely.distance(hull, spots) / size
            + doubt
            + 0.4 * (math.sqrt(hull.area) < 0.35 * (size - 8.0))  # a legend, or a key plan
            + shapely.contains(hull.buffer(-0.5), spots) * np.where(unsure, 1.6, 0.3)
            for hull in hulls
        ]
    )
    limit = 1.8  # beyond it, a drawing is better left untitled
    for row, column in zip(*linear_sum_assignment(np.minimum(cost, limit)), strict=True):
        if cost[row, column] < limit:
            titles[row] = found[column][1]
    return titles


def _stands_alone(label: Label, title: Title, tallest: float) -> bool:
    """A bare "3-5" or "ROOF" is a title only in the largest lettering, or on a layer for them."""
    if label.role in ("grid", "column", "ignore"):
        return False
    return bool(_TITLE_LAYER.search(label.layer)) or label.height > 0.8 * tallest


def _with_wings(
    hulls: list[Any], titles: list[Title | None]
) -> tuple[list[Any], list[Title | None]]:
    """An untitled block close to a titled plan is part of it, unless it is a copy of it."""
    hulls, gone = list(hulls), set()
    for i, hull in enumerate(hulls):
        hosts = [k for k, title in enumerate(titles) if title and title.is_floor]
        if titles[i] is None and hosts:
            host = min(hosts, key=lambda k: hulls[k].distance(hull))
            copy = abs(hulls[host].area - hull.area) < 0.03 * hull.area
            if hulls[host].distance(hull) < _WING_GAP_M and not copy:
                hulls[host] = hulls[host].union(hull).convex_hull
                gone.add(i)
    kept = [i for i in range(len(hulls)) if i not in gone]
    return [hulls[i] for i in kept], [titles[i] for i in kept]


def _in_reading_order(views: list[View]) -> list[View]:
    rows: list[list[View]] = []
    for view in sorted(views, key=lambda view: -view.hull.bounds[3]):
        if rows and view.hull.centroid.y > rows[-1][0].hull.bounds[1]:
            rows[-1].append(view)
        else:
            rows.append([view])
    return [view for row in rows for view in sorted(row, key=lambda view: view.hull.bounds[0])]


def overlaid(a: View, b: View) -> View:
    """Two files' drawings of one floor, such as its architecture and its structure."""
    marks = Marks(a.marks.strokes + b.marks.strokes, a.marks.labels + b.marks.labels)
    return replace(a, hull=a.hull.union(b.hull).convex_hull, marks=marks)

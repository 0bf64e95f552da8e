"""The cages that fit a section: where bars, hoops and cross-ties lie. Metres, section's axes."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from pipeline.codes.aci318 import columns
from pipeline.members.columns.limbs import corners, gross_area, limbs, sides
from pipeline.sections.outline import ring_points
from schemas.bars import bar_area_mm2
from schemas.geometry import Array
from schemas.members import Section

DIAMETERS_MM = (12, 14, 16, 18, 20, 25, 28, 32)
# Every bar laps at one level, so this doubles to the code's limit there.
MAX_RATIO = columns.MAX_STEEL_RATIO / 2
_PITCHES_M = (0.30, 0.25, 0.20, 0.17, 0.14, 0.12, 0.10, 0.085)
_ROUND_COUNTS = (6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 36, 40, 48, 56, 64)
_SMALL_COLUMN_M2 = 0.07  # only these take the thinnest bars, which are too limp for a large cage
_CLOSEST_CORNERS_M = 0.07
_ROUND_DEPTH_SHARE = 0.8  # 22.5.2.2


@dataclass(frozen=True, slots=True)
class Rules:
    cover_mm: float
    aggregate_mm: float
    tie_mm: int = 10
    hold_all: bool = False  # a cross-tie on every bar
    max_held_mm: float = math.inf
    spiral: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Web:
    """A limb seen along one direction: what resists shear, and confines the core, that way."""

    direction: Array
    width: float
    depth: float
    d: float
    legs: float


@dataclass(frozen=True, eq=False)
class Cage:
    section: Section
    rules: Rules
    db: int
    points: Array  # bars in order round the section
    mitres: Array  # the move that takes a bar a unit away from each face it lies on
    lap_sides: Array  # unit vector to the bar that laps it
    hoops: tuple[Array, ...] = ()  # through the centres of their corner bars; none if round
    links: tuple[tuple[int, int], ...] = ()  # pairs of bars that a cross-tie joins
    held: tuple[int, ...] = ()

    @property
    def count(self) -> int:
        return len(self.points)

    @cached_property
    def area_mm2(self) -> float:
        return self.count * bar_area_mm2(self.db)

    @cached_property
    def ratio(self) -> float:
        return self.area_mm2 / (gross_area(self.section) * 1e6)

    @cached_property
    def layout(self) -> tuple[int, int]:
        """Equal for cages of one section that differ only in the size of their bars."""
        return self.count, int((self.points[:, 1] < self.points[:, 1].min() + 1e-4).sum())

    @property
    def hoop_radius(self) -> float:
        return self.section.b / 2 - (self.rules.cover_mm + self.rules.tie_mm / 2) / 1e3

    @cached_property
    def lapped(self) -> Array:
        """Where an equal bar lies that laps each of these."""
        return self.points + self.lap_sides * self.db / 1e3

    @cached_property
    def clear_mm(self) -> float:
        return clear_between(self.points, self.db, self.lapped, self.db)

    @cached_property
    def held_spacing_mm(self) -> float:
        """hx: the greatest distance round the section between bars that a tie holds."""
        held = self.points[list(self.held)]
        return float(np.hypot(*(held - np.roll(held, 1, axis=0)).T).max() * 1e3)

    @cached_property
    def tie_length(self) -> float:
        """Of one set of hoops and cross-ties, roughly, to weigh one cage against another."""
        if not self.hoops:
            return 2 * math.pi * self.hoop_radius
        hooks = 0.25 * (len(self.hoops) + len(self.links))
        links = sum(math.dist(self.points[a], self.points[b]) for a, b in self.links)
        return float(sum(Polygon(hoop).length for hoop in self.hoops) + links + hooks)

    @cached_property
    def webs(self) -> tuple[Web, ...]:
        if not self.hoops:
            size = self.section.b
            return tuple(Web(way, size, size, _ROUND_DEPTH_SHARE * size, 2) for way in np.eye(2))
        edges = [(a, b) for h in self.hoops for a, b in zip(h, np.roll(h, 1, axis=0), strict=True)]
        edges += [(self.points[a], self.points[b]) for a, b in self.links]
        inset = _inset(self.rules, self.db)
        return tuple(w for hoop in self.hoops for w in _webs(Polygon(hoop), np.array(edges), inset))


def _webs(hoop: Polygon, edges: Array, inset: float) -> list[Web]:
    limb = hoop.buffer(inset, join_style="mitre")
    along, long, short = sides(limb)
    middle, runs = np.array(limb.centroid.coords[0]), edges[:, 1] - edges[:, 0]
    webs = []
    for way, depth, width in ((along, long, short), (along[::-1] * (-1, 1), short, long)):
        cut = way[::-1] * (-1, 1) * width / 2
        crossed = shapely.intersects(
            shapely.linestrings(edges), shapely.LineString([middle - cut, middle + cut])
        )
        cosines = np.abs(runs @ way) / np.hypot(*runs.T)
        webs.append(Web(way, limb.area / depth, depth, depth - inset, float(cosines @ crossed)))
    return webs


def clear_between(own: Array, own_db: float, lapping: Array, lapping_db: float) -> float:
    """Least clear distance in mm among lapped pairs, the two bars of a pair aside."""
    points = np.vstack([own, lapping]) * 1e3
    radii = np.repeat([own_db / 2, lapping_db / 2], len(own))
    clear = np.linalg.norm(points[:, None] - points, axis=2) - radii[:, None] - radii
    pair = np.tile(np.arange(len(own)), 2)
    return float(clear[pair[:, None] != pair].min())


def _inset(rules: Rules, db: int) -> float:
    return (rules.cover_mm + rules.tie_mm + db / 2) / 1e3


def _spread(points: Array) -> Array:
    """A ring without corners that crowd the one before, as on a chamfer or a faceted curve."""
    kept = [points[0]]
    for point in points[1:]:
        if min(math.dist(point, kept[-1]), math.dist(point, kept[0])) >= _CLOSEST_CORNERS_M:
            kept.append(point)
    return np.array(kept)


@lru_cache(maxsize=4096)
def _skeleton(section: Section, inset: float) -> tuple[tuple[Array, ...], Array] | None:
    """The hoops, and in order round the section the bars at their corners and crossings."""
    cores = (limb.buffer(-inset, join_style="mitre") for limb in limbs(section))
    hoops = [
        ring for core in cores if not core.is_empty and len(ring := _spread(corners(core))) > 2
    ]
    whole = shapely.union_all([Polygon(hoop) for hoop in hoops], grid_size=1e-6)
    if not isinstance(whole, Polygon) or whole.is_empty:
        return None
    outline = corners(whole)
    ring = shapely.LinearRing(outline)
    nodes = shapely.points(np.vstack([outline, *hoops]))
    nodes = nodes[shapely.dwithin(nodes, ring, 1e-4)]
    stations = np.round(shapely.line_locate_point(ring, nodes), 4) % round(ring.length, 4)
    return tuple(hoops), _spread(
        shapely.get_coordinates(nodes)[np.argsort(stations, kind="stable")]
    )


def _links(
    points: Array, mitres: Array, fixed: list[int], rules: Rules, db: int
) -> list[tuple[int, int]]:
    """Cross-ties so that no two neighbours are both free and none is far from a held bar."""
    held, links = set(fixed), []
    inside = Polygon(points).buffer(1e-3)
    for i in range(len(points)):
        pitch = math.dist(points[i], points[i - 1]) * 1e3
        far = pitch - db > columns.MAX_UNHELD_CLEAR or 2 * pitch > rules.max_held_mm
        if i in held or not (rules.hold_all or far or i - 1 not in held):
            continue
        runs = points - points[i]
        lengths = np.maximum(np.hypot(*runs.T), 1e-9)
        squareness = np.round(runs @ mitres[i] / lengths, 4)
        for j in np.lexsort((lengths, -squareness)).tolist():
            if j != i and inside.covers(shapely.LineString([points[i], points[j]])):
                links.append((i, j))
                held |= {i, j}
                break
    return links


def _tied(section: Section, rules: Rules, db: int, parts: tuple[int, ...]) -> Cage | None:
    hoops, nodes = _skeleton(section, _inset(rules, db)) or ((), np.empty((0, 2)))
    runs = np.roll(nodes, -1, axis=0) - nodes
    side = np.repeat(np.arange(len(nodes)), parts)
    share = np.concatenate([np.arange(n) / n for n in parts])
    points = nodes[side] + share[:, None] * runs[side]
    lap_sides = lapping_sides(points, db, rules.aggregate_mm)
    if lap_sides is None:
        return None
    mitres, fixed = _mitres(points), np.flatnonzero(share == 0).tolist()
    links = _links(points, mitres, fixed, rules, db)
    held = tuple(sorted({*fixed, *(bar for link in links for bar in link)}))
    return Cage(section, rules, db, points, mitres, lap_sides, hoops, tuple(links), held)


def _headings(points: Array) -> tuple[Array, Array]:
    """Unit vectors to the next bar, and from the one before."""
    runs = np.roll(points, -1, axis=0) - points
    ahead = runs / np.hypot(*runs.T)[:, None]
    return ahead, np.roll(ahead, 1, axis=0)


def _mitres(points: Array) -> Array:
    ahead, behind = _headings(points)
    return np.asarray((ahead + behind)[:, ::-1] * (-1, 1) / (1 + (ahead * behind).sum(1))[:, None])


def lapping_sides(points: Array, db: int, aggregate_mm: float) -> Array | None:
    """For bars in anticlockwise order, the way to the bar that laps each; None if there is no room.

    That is inside it, or in a narrow column beside it, towards the middle of the longer face.
    """
    mitres, least = _mitres(points), columns.min_clear_spacing(db, aggregate_mm)
    sides: Array = mitres / np.hypot(*mitres.T)[:, None]
    if clear_between(points, db, points + sides * db / 1e3, db) >= least:
        return sides
    ahead, behind = _headings(points)
    offsets = points - points[:, None]
    reaches = []
    for way in (ahead, -behind):
        along = (offsets * way[:, None]).sum(2)
        in_line = np.linalg.norm(offsets - along[..., None] * way[:, None], axis=2) < 1e-3
        reaches.append((along * in_line).max(1))
    # Middle bars lap the same way on both faces, which leaves the other side to their cross-tie.
    bias = 1e-4 * np.sign(ahead @ (points[0] - points.mean(0)))
    sides = np.where((reaches[0] + bias >= reaches[1])[:, None], ahead, -behind)
    return sides if clear_between(points, db, points + sides * db / 1e3, db) >= least else None


def _tied_cages(section: Section, rules: Rules, db: int) -> list[Cage | None]:
    skeleton = _skeleton(section, _inset(rules, db))
    if skeleton is None:
        return []
    lengths = np.hypot(*(np.roll(skeleton[1], -1, axis=0) - skeleton[1]).T)
    pitches = [min(pitch, rules.max_held_mm / 1e3) for pitch in _PITCHES_M]
    layouts = {tuple(np.ceil(lengths / pitch - 1e-6).astype(int).tolist()) for pitch in pitches}
    if section.shape == "rectangle":  # bars crowded on one pair of faces suit bending one way
        layouts |= {
            (a[0], b[1]) * 2 for a, b in combinations(sorted(layouts)[:4], 2) if len(a) == 4
        }
        layouts |= {
            (b[0], a[1]) * 2 for a, b in combinations(sorted(layouts)[:4], 2) if len(a) == 4
        }
        if section.b == section.h:  # a square cage cannot be fixed the wrong way round
            layouts = {layout for layout in layouts if layout[0] == layout[1]}
    return [
        _tied(section, rules, db, layout)
        for layout in sorted(layouts)
        if sum(layout) >= columns.MIN_BARS_TIED and _within_limits(section, sum(layout), db)
    ]


def _round_cages(section: Section, rules: Rules, db: int) -> list[Cage | None]:
    diameter = section.b - 2 * _inset(rules, db)
    cages: list[Cage | None] = []
    for count in _ROUND_COUNTS:
        pitch = math.pi * diameter / count
        if 0 < pitch <= _PITCHES_M[0] and _within_limits(section, count, db):
            points = ring_points(diameter, count)
            inwards = -points / (diameter / 2)
            cage = Cage(section, rules, db, points, inwards, inwards, held=tuple(range(count)))
            if cage.clear_mm >= columns.min_clear_spacing(db, rules.aggregate_mm):
                cages.append(cage)
    return cages


def _within_limits(section: Section, count: int, db: int) -> bool:
    ratio = count * bar_area_mm2(db) / (gross_area(section) * 1e6)
    return columns.MIN_STEEL_RATIO <= ratio <= MAX_RATIO


@lru_cache(maxsize=2048)
def cages(section: Section, rules: Rules) -> tuple[Cage, ...]:
    """Every cage within the limits on steel whose bars keep their spacing where they lap."""
    build = _round_cages if section.shape == "circle" else _tied_cages
    diameters = DIAMETERS_MM if gross_area(section) < _SMALL_COLUMN_M2 else DIAMETERS_MM[1:]
    return tuple(cage for db in diameters for cage in build(section, rules, db) if cage)

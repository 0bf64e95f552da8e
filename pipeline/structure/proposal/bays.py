"""Cut a floor into bays. Each new line runs between earlier ones, so every beam has a support."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Literal

import numpy as np
import shapely
from shapely import Polygon

from pipeline.structure.proposal.outline import Outline, sides_of, trimmers_of
from pipeline.structure.proposal.spots import Storey, costs
from schemas.geometry import Array, Point, polygons_of
from schemas.segment import Segment, ends_of
from schemas.shapes import grown

ON_LINE_M = 0.2
_KERF_M = 0.002  # a cut has width, so that one from a courtyard to the edge opens the ring
_NARROWEST_M = 0.7
_CORRIDOR_M = 2.8
_MARGIN_M = 0.8
CLEAR_SPAN_M = 10.6  # a beam crosses a room this wide rather than have a column stand in it
_SAME_NODE_M, _NEAR_MISS_M = 0.3, 1.6
_MAX_LINES = 2000


@dataclass(frozen=True, slots=True)
class Line(Segment):
    kind: Literal["edge", "inner", "trimmer", "cantilever", "tip"] = "inner"


@dataclass(frozen=True, slots=True)
class Hints:
    """What a good line follows."""

    guides: Sequence[tuple[Segment, float]]  # walls and the lines above, with their weights
    columns: Array  # x, y and how far a line may pass from each
    storeys: Sequence[Storey]  # empty if the columns are given, so that no line needs a new one


class Bays:
    def __init__(self, outline: Outline, hints: Hints, span: float) -> None:
        self.hints, self.span, self.outline = hints, span, outline
        self.lines = [Line(side.start, side.end, "edge") for side in sides_of(outline.body)]
        self.faces: list[Polygon] = polygons_of(grown(outline.body, -_KERF_M))
        self.voids = shapely.union_all([grown(hole, -0.15) for hole in outline.holes])
        self.guide_ends = ends_of([guide for guide, _ in hints.guides])
        self.guide_weights = np.array([weight for _, weight in hints.guides])
        ranked = sorted(hints.guides, key=lambda guide: -round(guide[0].length * guide[1], 2))
        self.rays = [guide for guide, _ in ranked if guide.length > 0.8]
        self.ray_axes = shapely.linestrings(ends_of(self.rays))
        shapely.prepare(self.voids)

    def divide(self) -> None:
        waiting, self.faces = self.faces, []
        while waiting:
            face = waiting.pop(max(range(len(waiting)), key=lambda i: round(waiting[i].area, 2)))
            chord = self._best(face) if len(self.lines) < _MAX_LINES else None
            if chord is None:
                self.faces.append(face)
            else:
                waiting += self._cut(face, Line(chord.start, chord.end))

    def follow(self, lines: Sequence[Segment], kind: Literal["inner", "trimmer"]) -> None:
        """Put a line along each of these, across its bay, unless one is already there."""
        for line in lines:
            for station in np.linspace(0.15, 0.85, max(2, round(line.length))) * line.length:
                spot = line.at(float(station))
                face = next((f for f in self.faces if shapely.contains_xy(f, *spot)), None)
                if face is None or self._runs_beside(line, spot):
                    continue
                for chord in _chords(line, ends_of(sides_of(face))):
                    if 0 < chord.local(spot)[0] < chord.length and self._is_clear(chord):
                        self.faces.remove(face)
                        self.faces += self._cut(face, Line(chord.start, chord.end, kind))

    def trim_openings(self) -> None:
        axes = [guide for guide, _ in self.hints.guides]
        for hole in self.outline.holes:
            # The side that crosses its bay soonest goes first, and shortens the others.
            self.follow(sorted(trimmers_of(hole, axes), key=self._reach), "trimmer")

    def _reach(self, line: Segment) -> float:
        faces = [face for face in self.faces if shapely.contains_xy(face, *line.middle)]
        chords = [chord for face in faces for chord in _chords(line, ends_of(sides_of(face)))]
        return round(min((chord.length for chord in chords), default=0.0), 2)

    def _runs_beside(self, line: Segment, spot: Point) -> bool:
        near = shapely.dwithin(shapely.linestrings(ends_of(self.lines)), shapely.Point(spot), 0.5)
        return any(other.sine(line) < 0.2 for other in compress(self.lines, near))

    def _is_clear(self, chord: Segment) -> bool:
        return self.voids.is_empty or not self.voids.intersects(chord.axis)

    def _cut(self, face: Polygon, chord: Line) -> list[Polygon]:
        self.lines.append(chord.part(-_KERF_M, chord.length + _KERF_M))
        kerf = chord.part(-0.01, chord.length + 0.01).axis.buffer(_KERF_M, cap_style="flat")
        return [part for part in polygons_of(face.difference(kerf)) if part.area > 0.2]

    def _best(self, face: Polygon) -> Segment | None:
        sides = sides_of(face.simplify(_KERF_M / 10))
        edges, columns = ends_of(sides), self.hints.columns
        columns = columns[shapely.dwithin(face, shapely.points(columns[:, :2]), 0.4)]
        lines = shapely.multilinestrings(ends_of(self.lines))
        stray = shapely.distance(lines, shapely.points(columns[:, :2])) > columns[:, 2]
        stray &= shapely.contains_xy(face, columns[:, 0], columns[:, 1])
        nodes = np.vstack([ends_of(self.lines).reshape(-1, 2), columns[:, :2]])
        ragged = face.area < 0.88 * face.convex_hull.area
        main = _directions(sides)
        box = sorted(side.length for side in sides_of(shapely.oriented_envelope(face)))
        longest = 2.2 * self.span if box[0] < _CORRIDOR_M - 0.1 else self.span + 0.3
        if (
            box[0] <= self.span
            and box[-1] <= longest
            and not (ragged or stray.any())
            and len(columns) <= 4
        ):
            return None
        best: tuple[float, Segment | None] = (-math.inf, None)
        for ray in self._rays(face, sides, main, columns):
            for chord in _chords(ray, edges):
                square = any(abs(_dot(chord.along, axis)) > 0.998 for axis in main)
                if self._is_clear(chord) and (square or self._cover(chord) > 0.6):
                    merit = self._merit(chord, edges, columns, stray, nodes, ragged)
                    best = max(best, (round(merit, 3), chord), key=lambda option: option[0])
        return best[1]

    def _rays(
        self, face: Polygon, sides: Sequence[Segment], main: Sequence[Point], columns: Array
    ) -> list[Segment]:
        """Lines worth trying: through columns, along walls and earlier lines, or evenly spaced."""
        through = [
            Segment((x, y), (x + dx, y + dy)) for x, y, _ in columns.tolist() for dx, dy in main
        ]
        near = face.buffer(self.span)
        walls = _distinct(list(compress(self.rays, shapely.intersects(near, self.ray_axes))))
        axes = shapely.linestrings(ends_of(self.lines))
        earlier = list(compress(self.lines, shapely.dwithin(face, axes, 0.05)))
        even = []
        corners = ends_of(sides)[:, 0]
        for dx, dy in main[:4]:
            ray = Segment((0.0, 0.0), (dx, dy))
            offsets = ray.locals(corners)[1]
            parts = max(2, math.ceil(np.ptp(offsets) / self.span))
            steps = np.linspace(offsets.min(), offsets.max(), parts + 1)[1:-1]
            even += [ray.part(0.0, 1.0, float(offset)) for offset in steps]
        rays = [*earlier, *walls, *through, *even]
        square = np.abs(np.array([ray.along for ray in rays]) @ np.array(main).T).max(1) > 0.998
        return _distinct([*compress(rays, square), *(w for w in walls if w.length > 2.5)], 0.04)

    def _merit(
        self, chord: Segment, edges: Array, columns: Array, stray: Any, nodes: Array, ragged: bool
    ) -> float:
        """Higher is better; minus infinity if the floor is no better for this line."""
        if _hugs(chord, edges):
            return -math.inf
        left, right = widths(chord, edges)
        length, across, least = chord.length, left + right, min(left, right)
        station, offset = chord.locals(columns[:, :2])
        hit = (np.abs(offset) <= columns[:, 2]) & (station > -0.4) & (station < length + 0.4)
        rescued = int((hit & stray).sum())
        cover = self._cover(chord)
        longest = self.span + 0.3 if cover > 0.5 and self.hints.storeys else CLEAR_SPAN_M
        longest = 2.2 * self.span if length < _CORRIDOR_M else longest
        # A beam that would cross a ceiling must be needed by a margin.
        span = self.span + _MARGIN_M * (cover < 0.25 and not hit.any())
        too_wide = across > (span if length > span else longest)
        column_line = (
            not self.hints.storeys
            and hit.sum() >= 2
            and least > 1.5
            and np.ptp(station[hit]) > 0.6 * length
        )
        squares_up = ragged and self._continues(chord) and least > 1.2
        needed = rescued or too_wide or column_line or squares_up
        if not needed or least < (0.3 if rescued else _NARROWEST_M):
            return -math.inf
        bays = [math.ceil(width / self.span - 0.01) for width in (left, right)]
        waste = max(sum(bays) - max(math.ceil(across / self.span - 0.01), 2), 0)
        ends = np.array([chord.start, chord.end])
        gaps = np.linalg.norm(nodes[None] - ends[:, None], axis=2).min(1)
        met = gaps < _SAME_NODE_M
        unwelcome = np.minimum(costs(self.hints.storeys, ends), 1.3)
        propped = hit.sum() * self.span
        bare = max(0.0, length * (1 - min(1.5 * cover, 1.0)) - propped - CLEAR_SPAN_M)
        return float(
            3.5 * cover
            + 2.5 * min(hit.sum() * 5.0 / max(length, 5.0), 1.6)
            - 3.0 * float(np.abs(offset[hit]).sum()) / max(hit.sum(), 1)
            + 0.5 * met.sum()
            - 0.8 * (~met & (gaps < _NEAR_MISS_M)).sum()
            - 0.8 * (unwelcome * ~met).sum()
            - min(0.3 * bare, 1.5)
            - 0.15 * min(length * max(1 - cover, 0.0), 8.0) * bool(self.hints.storeys)
            - 1.5 * _acute_ends(chord, edges)
            + 0.6 * squares_up
            - 0.9 * waste
            - 1.2 * max(0.0, 2.4 - least)
            + 0.06 * min(length, 24.0) * min(cover + 0.25 * hit.sum(), 1.0)
            + 0.6 * least / across
        )

    def _cover(self, chord: Segment) -> float:
        station, offset = chord.locals(self.guide_ends)
        shared = np.minimum(station.max(1), chord.length) - np.maximum(station.min(1), 0)
        apart = np.abs(offset).max(1)
        on = (apart < ON_LINE_M) & (shared > 2 * ON_LINE_M)
        return min(
            float((shared * self.guide_weights * (1 - 2 * apart))[on].sum()) / chord.length, 1.5
        )

    def _continues(self, chord: Segment) -> bool:
        station, offset = chord.locals(ends_of(self.lines))
        touches = (np.abs(station) < 0.05) | (np.abs(station - chord.length) < 0.05)
        return bool((touches.any(1) & (np.abs(offset).max(1) < 0.05)).any())


def widths(line: Segment, edges: Array) -> tuple[float, float]:
    """The distance to the next edge on the left and on the right: the median of three."""
    station, offset = line.locals(edges)
    at = line.length * np.array([[0.21], [0.52], [0.79]])
    before, after = station[:, 0] - at, station[:, 1] - at
    crosses = (before > 0) != (after > 0)
    share = before / np.where(crosses, before - after, 1.0)
    reach = offset[:, 0] + share * (offset[:, 1] - offset[:, 0])
    sides = (np.where(crosses & (s > 0.02), s, np.inf).min(1).tolist() for s in (reach, -reach))
    left, right = (sorted(0.01 if gap == math.inf else gap for gap in side)[1] for side in sides)
    return left, right


def _acute_ends(chord: Segment, edges: Array) -> int:
    """How many of its ends meet an edge at under 55 degrees, leaving a sharp wedge of slab."""
    station, offset = chord.locals(edges)
    rise, run = offset[:, 1] - offset[:, 0], station[:, 1] - station[:, 0]
    alongside = np.minimum(station.max(1), chord.length) - np.maximum(station.min(1), 0) > 0.5
    crosses = (offset.min(1) < 0.05) & (offset.max(1) > -0.05) & (np.abs(rise) > 0.1) & alongside
    at = station[:, 0] - offset[:, 0] * run / np.where(crosses, rise, 1.0)
    meets = crosses & ((np.abs(at) < 0.3) | (np.abs(at - chord.length) < 0.3))
    return int((meets & (np.abs(rise) < 1.43 * np.abs(run))).sum())


def _hugs(chord: Segment, edges: Array) -> bool:
    """Whether a beam here would lie against one that is already there."""
    station, offset = chord.locals(edges)
    shared = np.minimum(station.max(1), chord.length) - np.maximum(station.min(1), 0)
    return bool(((np.abs(offset).max(1) < 0.42) & (shared > 0.5)).any())


def _chords(ray: Segment, edges: Array) -> list[Segment]:
    """The stretches of an endless line that lie within a face."""
    station, offset = ray.locals(edges)
    crosses = (offset[:, 0] > 0) != (offset[:, 1] > 0)
    (a, b), (left, right) = station[crosses].T, offset[crosses].T
    cuts = np.sort(a + (b - a) * left / (left - right)).tolist()
    pairs = zip(cuts[::2], cuts[1::2], strict=False)
    return [Segment(ray.at(low), ray.at(high)) for low, high in pairs if high - low > _NARROWEST_M]


def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def _directions(sides: Sequence[Segment]) -> list[Point]:
    """Along and across a face's longer sides."""
    found: list[Point] = []
    ordered = sorted(sides, key=lambda side: -round(side.length, 2))
    for side in ordered:
        x, y = side.along
        if side.length > 0.2 * ordered[0].length and all(
            abs(_dot((x, y), d)) < 0.998 for d in found
        ):
            found += [(x, y), (-y, x)]
    return found[:8]


def _distinct(lines: Sequence[Segment], reach: float = 0.12) -> list[Segment]:
    """The first of each set that lie on one endless line."""
    kept: list[Segment] = []
    ends, free = ends_of(lines), np.ones(len(lines), dtype=bool)
    for index, line in enumerate(lines):
        if free[index]:
            kept.append(line)
            offset = line.locals(ends)[1]
            free &= (np.abs(offset).max(1) > reach) | (np.ptp(offset, axis=1) > 0.02)
    return kept

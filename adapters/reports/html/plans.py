"""Plans for the report, as shapes and labels that the template writes as SVG."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import shapely
from shapely import Polygon

from adapters.reports import tables
from schemas.design import Design, Element
from schemas.loads import Tributary
from schemas.members import Beam, Column, Footing, Member, Wall

# Upper limit, style and legend.
UTILISATION_BANDS = (
    (0.5, "u0", "under 0.50"),
    (0.7, "u1", "0.50 to 0.70"),
    (0.85, "u2", "0.70 to 0.85"),
    (0.95, "u3", "0.85 to 0.95"),
    (math.inf, "u4", "0.95 to 1.00"),
)
DIFFERENCE_BANDS = (
    (-0.15, "d0", "over 15% less"),
    (-0.05, "d1", "5 to 15% less"),
    (0.05, "d2", "within 5%"),
    (0.15, "d3", "5 to 15% more"),
    (math.inf, "d4", "over 15% more"),
)
_TINTS = 8
_LETTERS_ACROSS = 75  # a label's height is the plan's width over this
_LETTER_WIDTH = 0.62
_ON_TOP = {"stair": 1, "drop_panel": 2, "beam": 3, "ground_beam": 3, "wall": 4, "column": 5}


@dataclass(frozen=True, slots=True)
class Shape:
    path: str
    style: str
    member: int | None = None


@dataclass(frozen=True, slots=True)
class Label:
    x: float
    y: float
    text: str
    turn: float = 0.0
    marked: str = ""  # the text with the mark of the drawings in place of the id


@dataclass(frozen=True, slots=True)
class Plan:
    box: str
    letter: float
    shapes: Sequence[Shape]
    labels: Sequence[Label]
    scale_m: int
    corner: tuple[float, float]  # where the scale bar starts


@dataclass(frozen=True, slots=True)
class Level:
    name: str
    utilisation: Plan
    tributary: Plan | None


def _path(shape: Polygon) -> str:
    """In metres with y down, as SVG has it."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    corners = (shapely.get_coordinates(ring)[:-1].tolist() for ring in rings)
    return "".join("M" + " ".join(f"{x:.2f},{-y:.2f}" for x, y in each) + "Z" for each in corners)


def _band(value: float, bands: Sequence[tuple[float, str, str]]) -> str:
    return next((style for limit, style, _ in bands if value < limit), bands[-1][1])


class Drawer:
    """Draws every plan at one scale and in one frame, so that storeys line up."""

    def __init__(self, design: Design, index: Mapping[str, int]) -> None:
        self.design, self.index = design, index
        self.outlines = {name: element.member.outline for name, element in design.elements.items()}
        self.bounds = shapely.total_bounds(
            list(self.outlines.values()) or [shapely.box(0, 0, 1, 1)]
        )
        left, low, right, high = self.bounds
        self.letter = float(max(right - left, 1.3 * (high - low), 8.0)) / _LETTERS_ACROSS

    def levels(self) -> list[Level]:
        storeys: dict[str, list[Element]] = {s.name: [] for s in self.design.building.storeys}
        footings = []
        for element in self.design.elements.values():
            if isinstance(element.member, Footing):
                footings.append(element)
            else:
                storeys.setdefault(element.member.storey, []).append(element)
        areas = defaultdict(list)
        for area in self.design.tributaries:
            areas[self.design.elements[area.slab].member.storey].append(area)
        levels = [
            Level(name, self._utilisation(found), self._tributary(areas[name]))
            for name, found in storeys.items()
            if found
        ]
        if footings:
            plan = self._utilisation(footings, self._on_footings())
            levels.insert(0, Level("Foundations", plan, None))
        return levels

    def _on_footings(self) -> list[str]:
        elements = self.design.elements
        return list(
            dict.fromkeys(
                path.source
                for path in self.design.load_paths
                if path.support in elements and isinstance(elements[path.support].member, Footing)
            )
        )

    def _shape(self, name: str, style: str) -> Shape:
        return Shape(_path(self.outlines[name]), style, self.index[name])

    def _utilisation(self, elements: Sequence[Element], over: Sequence[str] = ()) -> Plan:
        ordered = sorted(elements, key=lambda element: _ON_TOP.get(element.member.kind, 0))
        shapes = []
        for element in ordered:
            check = tables.governing(element)
            style = _band(check.utilisation if check else 0.0, UTILISATION_BANDS)
            style = style if element.status == "ok" else element.status
            wide = " wide" * (_ON_TOP.get(element.member.kind, 0) < _ON_TOP["beam"])
            shapes.append(self._shape(element.member.id, style + wide))
        shapes += [self._shape(name, "support") for name in over]
        texts = [(e.member, e.member.id.partition("@")[0]) for e in reversed(ordered)]
        return self._plan(shapes, texts, [self.outlines[name] for name in over])

    def _tributary(self, areas: Sequence[Tributary]) -> Plan | None:
        """Tinted by support, so that neighbours differ."""
        if not areas:
            return None
        supports = [a for a in dict.fromkeys(area.support for area in areas) if a in self.index]
        neighbours = nx.Graph()
        neighbours.add_nodes_from(area.support for area in areas)
        plans = [area.plan for area in areas]
        pairs = shapely.STRtree(plans).query(plans, "dwithin", 0.02).T.tolist()
        named = ((areas[i].support, areas[j].support) for i, j in pairs)
        neighbours.add_edges_from((a, b) for a, b in named if a != b)
        tints = nx.greedy_color(neighbours)
        shapes = [
            Shape(_path(a.plan), f"t{tints[a.support] % _TINTS}", self.index.get(a.support))
            for a in areas
        ]
        sizes: dict[str, float] = defaultdict(float)
        for area in areas:
            sizes[area.support] += area.plan.area
        shapes += [self._shape(name, "support") for name in supports]
        largest = sorted(supports, key=lambda name: -sizes[name])
        texts = [(self.design.elements[name].member, f"{sizes[name]:.1f} m²") for name in largest]
        return self._plan(shapes, texts)

    def comparison(self) -> Plan | None:
        """Footings and what stands on them, by how far the 3D model differs from the takedown."""
        compared = self.design.lateral.comparisons if self.design.lateral else {}
        members = [e.member for e in self.design.elements.values() if isinstance(e.member, Footing)]
        standing = [self.design.elements[name].member for name in self._on_footings()]
        standing = [member for member in standing if member.id in compared]
        if not standing:
            return None
        shapes = [
            self._shape(
                m.id, _band(compared[m.id].difference, DIFFERENCE_BANDS) + " wide" * (m in members)
            )
            for m in (*members, *standing)
            if m.id in compared
        ]
        texts = [
            (m, f"{m.id.partition('@')[0]} {compared[m.id].difference:+z.0%}") for m in standing
        ]
        return self._plan(shapes, texts)

    def _plan(
        self,
        shapes: Sequence[Shape],
        texts: Iterable[tuple[Member, str]],
        clear: Sequence[Polygon] = (),
    ) -> Plan:
        left, low, right, high = (float(side) for side in self.bounds)
        margin = 4 * self.letter
        sizes = (left - margin, -high - margin, right - left + 2 * margin, high - low + 2 * margin)
        scale = max((s for s in (1, 2, 5, 10, 20, 50) if s < (right - left) / 4), default=1)
        corner = (round(left, 2), round(-low + 0.75 * margin, 2))
        box = " ".join(f"{size:.2f}" for size in sizes)
        return Plan(box, round(self.letter, 3), shapes, self._labels(texts, clear), scale, corner)

    def _labels(self, texts: Iterable[tuple[Member, str]], clear: Sequence[Polygon]) -> list[Label]:
        """In order of priority; one that finds no clear place is left out."""
        taken, labels = [shape.bounds for shape in clear if shape.area < 2], []
        for member, text in texts:
            name, mark = member.id.partition("@")[0], self.design.elements[member.id].mark
            marked = mark + text.removeprefix(name) if text.startswith(name) else ""
            half = (max(len(text), len(marked)) * _LETTER_WIDTH * self.letter / 2, self.letter / 2)
            for x, y, turn in self._places(member, half):
                cos, sin = abs(math.cos(turn)), abs(math.sin(turn))
                dx, dy = cos * half[0] + sin * half[1], sin * half[0] + cos * half[1]
                if not any(
                    a < x + dx and x - dx < c and b < y + dy and y - dy < d for a, b, c, d in taken
                ):
                    taken.append((x - dx, y - dy, x + dx, y + dy))
                    at = (round(x, 2), round(-y, 2))
                    labels.append(Label(*at, text, round(-math.degrees(turn)), marked))
                    break
        return labels

    def _places(
        self, member: Member, half: tuple[float, float]
    ) -> list[tuple[float, float, float]]:
        outline = self.outlines[member.id]
        x, y = outline.point_on_surface().coords[0]
        left, low, right, high = outline.bounds
        if isinstance(member, Column):
            xs, ys = (right + half[0], left - half[0]), (high + half[1], low - half[1])
            return [(a, b, 0.0) for b in ys for a in xs]
        if isinstance(member, Beam | Wall):
            a, b = member.axis[:2] if isinstance(member, Beam) else (member.start, member.end)
            turn = (math.atan2(b[1] - a[1], b[0] - a[0]) + 1.5) % math.pi - 1.5
            return [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, turn)] * (math.dist(a, b) > 2 * half[0])
        return [(x, y, 0.0), (x, high - 1.2 * half[1], 0.0), (x, high + 1.2 * half[1], 0.0)]

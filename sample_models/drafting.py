"""Draws architects' plans in DXF, in the styles that offices use. Lengths are in metres."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import ezdxf
import shapely

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
HEADER_CODES = {"mm": 4, "cm": 5, "m": 6, "in": 1, "ft": 2}
AIA = {
    "wall": "A-WALL",
    "door": "A-DOOR",
    "window": "A-GLAZ",
    "column": "A-COLS",
    "stair": "A-FLOR-STRS",
    "rail": "A-FLOR-HRAL",
    "void": "A-FLOR-VOID",
    "grid": "A-GRID",
    "furniture": "A-FURN",
    "text": "A-ANNO-TEXT",
    "dimension": "A-ANNO-DIMS",
}


@dataclass
class Floor:
    """Walls are (start, end, thickness) on their axes; an opening is (start, end) on one."""

    title: str = ""
    walls: list = field(default_factory=list)
    doors: list = field(default_factory=list)  # hinge first; the leaf opens to the left
    windows: list = field(default_factory=list)
    columns: list = field(default_factory=list)  # (x, y, b, h); h = 0 is round
    stairs: list = field(default_factory=list)  # (x0, y0, x1, y1): two flights, rising along y
    crosses: list = field(default_factory=list)
    rails: list = field(default_factory=list)
    names: list = field(default_factory=list)  # (text, x, y)
    tables: list = field(default_factory=list)
    grid: list = field(default_factory=list)  # (label, start, end)
    dimensions: list = field(default_factory=list)  # (start, end, distance to the left)

    def outline(self, corners, thickness):
        self.walls += [(a, b, thickness) for a, b in pairwise([*corners, corners[0]])]


@dataclass(frozen=True)
class Style:
    unit: str = "mm"
    header: str = "mm"
    version: str = "R2013"
    layers: dict = field(default_factory=lambda: AIA)
    walls: str = "lines"  # or outlines, hatched, single, wide, mline
    columns: str = "polyline"  # or open, lines, hatch, solid, block
    door_blocks: bool = True
    turn: float = 0.0


class Draftsman:
    def __init__(self, style):
        self.style = style
        self.document = ezdxf.new(style.version)
        if style.version != "R12":
            self.document.header["$INSUNITS"] = HEADER_CODES[style.header]
        self.document.styles.add("ROOMS", font="arial.ttf")
        self.space = self.document.modelspace()
        self.scale = 1 / UNITS[style.unit]
        self.origin = (0.0, 0.0)
        for colour, name in enumerate(style.layers.values(), 1):
            if name not in self.document.layers:
                self.document.layers.add(name, color=colour % 7 + 1)
        door = self.document.blocks.new("D1")
        door.add_line((0, 0), (0, 1))
        door.add_arc((0, 0), 1, 0, 90)
        self.document.blocks.new("SQ").add_polyline2d(_box(0, 0, 1, 1), close=True)
        self.document.blocks.new("C1").add_blockref("SQ", (0, 0))
        table = self.document.blocks.new("T4")
        chairs = [(x, y, 0.45, 0.45) for x in (-0.4, 0.4) for y in (-0.75, 0.75)]
        for part in [(0, 0, 1.6, 0.9), *chairs]:
            table.add_polyline2d(_box(*part), close=True)

    def at(self, point):
        cos, sin = math.cos(self.style.turn), math.sin(self.style.turn)
        x, y = point
        return (
            round((self.origin[0] + x * cos - y * sin) * self.scale, 6),
            round((self.origin[1] + x * sin + y * cos) * self.scale, 6),
        )

    def on(self, role, **more):
        return {"layer": self.style.layers[role], **more}

    def line(self, role, a, b):
        self.space.add_line(self.at(a), self.at(b), self.on(role))

    def polyline(self, role, points, close=True, width=0.0):
        points, width = [self.at(p) for p in points], width * self.scale
        if self.style.version == "R12":
            widths = self.on(role, default_start_width=width, default_end_width=width)
            self.space.add_polyline2d(points, close=close, dxfattribs=widths)
        else:
            widths = self.on(role, const_width=width)
            self.space.add_lwpolyline(points, close=close, dxfattribs=widths)

    def hatch(self, role, rings):
        hatch = self.space.add_hatch(dxfattribs=self.on(role))
        for ring in rings:
            hatch.paths.add_polyline_path([self.at(point) for point in ring])

    def insert(self, role, name, point, sx, sy, angle=0.0):
        turn = math.degrees(angle + self.style.turn)
        placed = self.on(role, xscale=sx * self.scale, yscale=sy * self.scale, rotation=turn)
        self.space.add_blockref(name, self.at(point), placed)

    def text(self, words, place, height, role="text"):
        text = self.space.add_text(
            words, height=height * self.scale, dxfattribs=self.on(role, style="ROOMS")
        )
        text.set_placement(place, align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER)

    def draw(self, floor, origin=(0.0, 0.0)):
        self.origin = origin
        self._walls(floor)
        for hinge, jamb in floor.doors:
            self._door(hinge, jamb)
        for a, b in floor.windows:
            for offset in (-0.04, 0.04):
                self.line("window", *shapely.LineString([a, b]).offset_curve(offset).coords)
        for column in floor.columns:
            self._column(*column)
        for stair in floor.stairs:
            self._stair(*stair)
        for x0, y0, x1, y1 in floor.crosses:
            self.line("void", (x0, y0), (x1, y1))
            self.line("void", (x0, y1), (x1, y0))
        for rail in floor.rails:
            self.polyline("rail", rail, close=False)
        for point in floor.tables:
            self.insert("furniture", "T4", point, 1, 1)
        self._annotate(floor)

    def _annotate(self, floor):
        for words, x, y in floor.names:
            self.text(words, self.at((x, y)), 0.25)
        for label, start, end in floor.grid:
            self.line("grid", start, end)
            step = 0.45 / math.dist(start, end)
            centre = self.at([s + (s - e) * step for s, e in zip(start, end, strict=True)])
            self.space.add_circle(centre, 0.45 * self.scale, self.on("grid"))
            self.text(label, centre, 0.35, "grid")
        for start, end, distance in floor.dimensions:
            sizes = {"dimtxt": 0.22 * self.scale, "dimtsz": 0.08 * self.scale, "dimdec": 0}
            self.space.add_aligned_dim(
                self.at(start),
                self.at(end),
                distance * self.scale,
                dimstyle="Standard",
                override=sizes,
                dxfattribs=self.on("dimension"),
            ).render()
        if floor.title:
            corners = shapely.multipoints([self.at(p) for wall in floor.walls for p in wall[:2]])
            x0, y0, x1, _ = corners.bounds
            self.text(floor.title, ((x0 + x1) / 2, y0 - 5 * self.scale), 0.6)

    def _walls(self, floor):
        gaps = shapely.union_all(
            [
                shapely.LineString(o).buffer(0.25, cap_style="flat")
                for o in floor.doors + floor.windows
            ]
        )
        if self.style.walls in ("single", "wide", "mline"):
            for a, b, thickness in floor.walls:
                for part in shapely.get_parts(shapely.LineString([a, b]).difference(gaps)):
                    if part.length > 0.01:
                        self._axis(list(part.coords), thickness)
            return
        bands = [
            shapely.LineString([a, b]).buffer(t / 2, cap_style="square") for a, b, t in floor.walls
        ]
        posts = [shapely.Polygon(_box(*column)) for column in floor.columns if column[3]]
        solid = shapely.union_all(bands).difference(shapely.union_all([gaps, *posts]))
        for part in shapely.get_parts(solid.simplify(0.001)):
            rings = [list(ring.coords) for ring in shapely.get_rings(part)]
            for ring in rings:
                if self.style.walls == "lines":
                    for a, b in pairwise(ring):
                        self.line("wall", a, b)
                else:
                    self.polyline("wall", ring[:-1])
            if self.style.walls == "hatched":
                self.hatch("wall", rings)

    def _axis(self, points, thickness):
        if self.style.walls == "mline":
            lines = self.on("wall", scale_factor=thickness * self.scale, justification=1)
            self.space.add_mline([self.at(point) for point in points], dxfattribs=lines)
        else:
            self.polyline("wall", points, False, thickness * (self.style.walls == "wide"))

    def _door(self, hinge, jamb):
        width, angle = math.dist(hinge, jamb), math.atan2(jamb[1] - hinge[1], jamb[0] - hinge[0])
        if self.style.door_blocks:
            self.insert("door", "D1", hinge, width, width, angle)
            return
        tip = (hinge[0] - width * math.sin(angle), hinge[1] + width * math.cos(angle))
        self.line("door", hinge, tip)
        start = math.degrees(angle + self.style.turn)
        self.space.add_arc(
            self.at(hinge), width * self.scale, start, start + 90, True, self.on("door")
        )

    def _column(self, x, y, b, h):
        corners, style = _box(x, y, b, h), self.style.columns
        if not h:
            self.space.add_circle(self.at((x, y)), b / 2 * self.scale, self.on("column"))
        elif style == "block":
            self.insert("column", "C1", (x, y), -b, h)
        elif style == "solid":
            self.space.add_solid([self.at(corners[i]) for i in (0, 1, 3, 2)], self.on("column"))
        elif style == "lines":
            for start, end in pairwise([*corners, corners[0]]):
                self.line("column", start, end)
        else:
            self.polyline("column", corners + corners[:1] * (style == "open"), style != "open")
            if style == "hatch":
                self.hatch("column", [corners])

    def _stair(self, x0, y0, x1, y1):
        middle, step = (x0 + x1) / 2, math.copysign(0.3, y1 - y0)
        for tread in range(int((abs(y1 - y0) - 1.2) / 0.3 + 1e-6) + 1):
            y = y0 + tread * step
            self.line("stair", (x0, y), (middle - 0.05, y))
            self.line("stair", (middle + 0.05, y), (x1, y))

    def save(self, path, binary=False):
        self.document.saveas(path, fmt="bin" if binary else "asc")


def _box(x, y, b, h):
    return [(x + i * b / 2, y + j * h / 2) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]

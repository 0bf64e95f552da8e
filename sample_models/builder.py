"""A small builder of architects' IFC models, for the samples and for tests. Metres."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely
from shapely import Polygon

from adapters.ifc.author import Author
from adapters.ifc.forms import flight_side
from adapters.ifc.step import Token, enum
from schemas.geometry import Placement, Point, advance, direction
from schemas.members import Flight, Opening

CONCRETE = "Reinforced concrete"
BLOCKWORK = "Hollow concrete block"
GLASS = "Glass"
STONE_WALL = (("Limestone cladding", 0.05), ("Insulation", 0.05), (BLOCKWORK, 0.15))
TALLEST_RISER = 0.17

Segment = tuple[Point, Point]
Material = str | Sequence[tuple[str, float]] | None  # a name, or layers from the top or outside


def door(middle: float, width: float = 1.0, head: float = 2.1) -> Opening:
    return Opening(middle - width / 2, middle + width / 2, 0.0, head)


def window(middle: float, width: float = 1.8, sill: float = 0.9, head: float = 2.3) -> Opening:
    return Opening(middle - width / 2, middle + width / 2, sill, head)


class Model(Author):
    """Elements go into the storey that was last begun with `level`."""

    def __init__(
        self, name: str = "Model", site: Placement | None = None, unit_m: float = 0.001
    ) -> None:
        super().__init__(name, site, unit_m)
        self.floor = self.building
        self.elevation = 0.0
        self._rooms = 0
        self._layers: dict[tuple[tuple[str, float], ...], Token] = {}

    def level(self, name: str, elevation: float) -> None:
        self.floor, self.elevation = self.storey(name, elevation), elevation

    def made_of(self, material: Material) -> Token | None:
        if material is None or isinstance(material, str):
            return self.material(material) if material else None
        if (layers := tuple(material)) not in self._layers:
            self._layers[layers] = self.layers(layers)
        return self._layers[layers]

    def add(
        self,
        kind: str,
        solids: Sequence[Token],
        material: Material = CONCRETE,
        name: str = "",
        predefined: str | None = None,
        form: str = "SweptSolid",
        part_of: Token | None = None,
    ) -> Token:
        """Any element whose last attribute is its predefined type."""
        element = self.element(
            kind,
            name or kind.removeprefix("Ifc"),
            self.shape(solids, form),
            [*[None] * (4 if kind == "IfcStairFlight" else 0), predefined and enum(predefined)],
            within=None if part_of else self.floor,
            material=self.made_of(material),
        )
        if part_of:
            self.join(part_of, element)
        return element

    def column(
        self,
        at: Point,
        size: float | Point,
        bottom: float,
        top: float,
        angle: float = 0.0,
        material: Material = CONCRETE,
    ) -> Token:
        """One number for `size` makes it round."""
        profile = self.rectangle(*size) if isinstance(size, tuple) else self.circle(size)
        axes = self.axes((*at, bottom), (math.cos(angle), math.sin(angle), 0.0))
        return self.add("IfcColumn", [self.extrusion(profile, top - bottom, axes)], material)

    def beam(
        self,
        start: Point,
        end: Point,
        size: Point,
        top: float,
        rise: float = 0.0,
        material: Material = CONCRETE,
    ) -> Token:
        """`size` is width and depth."""
        length, (width, depth) = math.dist(start, end), size
        side = [(0, top - depth), (length, top + rise - depth), (length, top + rise), (0, top)]
        ux, uy = direction(start, end)
        if rise:
            solid = self.upright(Polygon(side), start, (ux, uy), width)
        else:
            axes = self.axes((*start, top - depth / 2), (-uy, ux, 0.0), (ux, uy, 0.0))
            solid = self.extrusion(self.rectangle(width, depth), length, axes)
        return self.add("IfcBeam", [solid], material)

    def slab(
        self,
        plan: Polygon,
        top: float,
        thickness: float,
        material: Material = CONCRETE,
        name: str = "",
        predefined: str = "FLOOR",
        gradient: Point = (0.0, 0.0),
        holes: Sequence[Polygon] = (),
    ) -> Token:
        solid = self.sloped(plan, top, thickness, gradient)
        slab = self.add("IfcSlab", [solid], material, name, predefined)
        for hole in holes:
            self.opening(slab, self.prism(hole, top - thickness - 0.1, top + 0.1))
        return slab

    def wall(
        self,
        start: Point,
        end: Point,
        thickness: float,
        bottom: float,
        top: float,
        openings: Sequence[Opening] = (),
        material: Material = CONCRETE,
        name: str = "",
    ) -> Token:
        along = direction(start, end)

        def box(a: float, b: float, width: float, low: float, high: float) -> Token:
            axes = self.axes((*advance(start, along, (a + b) / 2), low), (*along, 0.0))
            return self.extrusion(self.rectangle(b - a, width), high - low, axes)

        body = box(0, math.dist(start, end), thickness, bottom, top)
        wall = self.add("IfcWall", [body], material, name)
        for hole in openings:
            extent = (hole.start, hole.end)
            levels = (bottom + hole.sill, bottom + hole.head)
            void = self.opening(wall, box(*extent, thickness + 0.1, *levels))
            size = (self.length(hole.head - hole.sill), self.length(hole.end - hole.start))
            kind = "Window" if hole.sill else "Door"
            filling = self.element(
                f"Ifc{kind}",
                kind,
                self.shape([box(*extent, 0.05, *levels)]),
                [*size, None, None, None],
                within=self.floor,
            )
            self.root("IfcRelFillsElement", None, void, filling)
        return wall

    def parapet(self, corners: Sequence[Point], height: float = 1.0, glass: bool = False) -> None:
        thickness, material = (0.02, GLASS) if glass else (0.2, BLOCKWORK)
        levels = (self.elevation, self.elevation + height)
        for start, end in pairwise(corners):
            self.wall(start, end, thickness, *levels, material=material, name="Parapet")

    def room(self, name: str, plan: Polygon, height: float = 2.6) -> Token:
        self._rooms += 1
        solid = self.prism(plan, self.elevation, self.elevation + height)
        return self.space(name, f"{self._rooms:03d}", solid, self.floor)

    def stair(self, flights: Sequence[Flight], waist: float = 0.2) -> Token:
        stair = self.add("IfcStair", [], None)
        for flight in flights:
            along = direction(flight.start, flight.end)
            solid = self.upright(flight_side(flight, waist), flight.start, along, flight.width)
            if flight.risers:
                self.add("IfcStairFlight", [solid], part_of=stair)
            else:
                self.add("IfcSlab", [solid], name="Landing", predefined="LANDING", part_of=stair)
        return stair

    def dog_leg(
        self, start: Point, end: Point, width: float, foot: float, head: float, run: float = 2.7
    ) -> Token:
        """Two flights in the well whose centre line leads from the floor's edge to the far wall."""
        along = direction(start, end)
        left = (-along[1], along[0])
        risers = math.ceil((head - foot) / 2 / TALLEST_RISER - 1e-9)
        half, turn = (foot + head) / 2, advance(start, along, run)
        wide = (width - 0.1) / 2
        out = (width - wide) / 2
        up = Flight(advance(start, left, -out), advance(turn, left, -out), wide, foot, half, risers)
        on = Flight(advance(turn, left, out), advance(start, left, out), wide, half, head, risers)
        return self.stair([up, Flight(turn, end, width, half, half), on])


def without(segment: Segment, lines: shapely.Geometry) -> list[Segment]:
    """What is left of a segment where there are no such lines."""
    rest = shapely.get_parts(shapely.LineString(segment).difference(lines))
    return [(part.coords[0], part.coords[-1]) for part in rest if not part.is_empty]


def grown(corners: Sequence[Point], margin: float) -> Polygon:
    """A slab's edge, from the line of its outer columns."""
    return shapely.Polygon(corners).buffer(margin, join_style="mitre")

"""Authoring an IFC4 building: the project, storeys, solids, products and their relations."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import shapely
from shapely import LinearRing, Polygon

from adapters.ifc.step import DERIVED, Step, Token, Value, enum, global_id, typed
from schemas.fabric import GridLine
from schemas.geometry import Placement, Point, Point3

UP: Point3 = (0.0, 0.0, 1.0)
ORIGIN: Point3 = (0.0, 0.0, 0.0)
_PREFIXES = {1.0: None, 0.01: "CENTI", 0.001: "MILLI"}
_IMPERIAL = {0.3048: "foot", 0.0254: "inch"}


class Author:
    """Takes metres in the building's own axes, and writes lengths in units of `unit_m`."""

    def __init__(self, name: str, site: Placement | None = None, unit_m: float = 1.0) -> None:
        self.name, self.unit_m = name, unit_m
        self.step = step = Step()
        self._ids = 0
        self._directions: dict[tuple[float, ...], Token] = {}
        self._contents: dict[Token, list[Token]] = defaultdict(list)
        self._parts: dict[Token, list[Token]] = defaultdict(list)
        self._made_of: dict[Token, list[Token]] = defaultdict(list)
        self._described: dict[Token, list[Token]] = defaultdict(list)
        self._sets: dict[tuple[str, tuple[Token, ...]], Token] = {}
        model = step.add(
            "IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes(), None
        )
        view = (*[DERIVED] * 4, model, None, enum("MODEL_VIEW"), None)
        self._graph = ("Model", *[DERIVED] * 4, model, None, enum("GRAPH_VIEW"), None)
        self._context = step.add("IfcGeometricRepresentationSubContext", "Body", "Model", *view)
        project = self.root("IfcProject", name, None, None, None, [model], self._units())
        site = site or Placement()
        heading = (math.cos(site.angle), math.sin(site.angle), 0.0)
        ground = step.new("IfcLocalPlacement", None, self.axes(site.shift, heading))
        plot = self.root("IfcSite", "Site", None, ground, None, None, enum("ELEMENT"), *[None] * 5)
        self._base = step.new("IfcLocalPlacement", ground, self.axes())
        self.building = self.root(
            "IfcBuilding", name, None, self._base, None, None, enum("ELEMENT"), None, None, None
        )
        self.join(project, plot)
        self.join(plot, self.building)

    def _units(self) -> Token:
        def si(kind: str, name: str, prefix: str | None = None) -> Token:
            return self.step.add(
                "IfcSIUnit", DERIVED, enum(kind), prefix and enum(prefix), enum(name)
            )

        length = si("LENGTHUNIT", "METRE", _PREFIXES.get(self.unit_m))
        if self.unit_m in _IMPERIAL:
            size = typed("IfcLengthMeasure", self.unit_m)
            length = self.step.add(
                "IfcConversionBasedUnit",
                self.step.add("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0),
                enum("LENGTHUNIT"),
                _IMPERIAL[self.unit_m],
                self.step.add("IfcMeasureWithUnit", size, length),
            )
        others = (
            si("AREAUNIT", "SQUARE_METRE"),
            si("VOLUMEUNIT", "CUBIC_METRE"),
            si("PLANEANGLEUNIT", "RADIAN"),
            si("MASSUNIT", "GRAM", "KILO"),
            si("PRESSUREUNIT", "PASCAL", "MEGA"),
        )
        return self.step.add("IfcUnitAssignment", [length, *others])

    def root(self, kind: str, name: str | None, *values: Value, key: str = "") -> Token:
        """An entity with a GlobalId, which follows from `key` or else from its place in order."""
        self._ids += 1
        guid = global_id(f"{self.name}/{key or self._ids}")
        return self.step.new(kind, guid, None, name, None, *values)

    def length(self, metres: float) -> float:
        return round(float(metres), 6) / self.unit_m

    def point(self, point: Sequence[float]) -> Token:
        return self.step.add("IfcCartesianPoint", [self.length(value) for value in point])

    def direction(self, vector: Sequence[float]) -> Token:
        if (key := tuple(vector)) not in self._directions:
            self._directions[key] = self.step.add("IfcDirection", [float(value) for value in key])
        return self._directions[key]

    def axes(self, at: Point3 = ORIGIN, x: Point3 | None = None, z: Point3 = UP) -> Token:
        turned = (self.direction(z), self.direction(x)) if x else (None, None)
        return self.step.add("IfcAxis2Placement3D", self.point(at), *turned)

    def placement(self, axes: Token | None = None) -> Token:
        return self.step.new("IfcLocalPlacement", self._base, axes or self.axes())

    def polyline(self, points: Iterable[Sequence[float]]) -> Token:
        return self.step.add("IfcPolyline", [self.point(point) for point in points])

    def rectangle(self, x: float, y: float) -> Token:
        sides = (self.length(x), self.length(y))
        return self.step.add("IfcRectangleProfileDef", enum("AREA"), None, None, *sides)

    def circle(self, diameter: float) -> Token:
        radius = self.length(diameter / 2)
        return self.step.add("IfcCircleProfileDef", enum("AREA"), None, None, radius)

    def profile(self, shape: Polygon) -> Token:
        def curve(ring: LinearRing) -> Token:
            return self.polyline(ring.coords)

        shape = shapely.remove_repeated_points(shapely.orient_polygons(shape), 1e-5)
        outer = (enum("AREA"), None, curve(shape.exterior))
        if holes := [curve(ring) for ring in shape.interiors]:
            return self.step.add("IfcArbitraryProfileDefWithVoids", *outer, holes)
        return self.step.add("IfcArbitraryClosedProfileDef", *outer)

    def extrusion(
        self, profile: Token, depth: float, axes: Token | None = None, along: Point3 = UP
    ) -> Token:
        sweep = (axes or self.axes(), self.direction(along), self.length(depth))
        return self.step.add("IfcExtrudedAreaSolid", profile, *sweep)

    def prism(self, plan: Polygon, bottom: float, top: float) -> Token:
        return self.extrusion(self.profile(plan), top - bottom, self.axes((0.0, 0.0, bottom)))

    def sloped(self, plan: Polygon, top: float, thickness: float, gradient: Point) -> Token:
        """A plate with upright edges, whose top passes through `top` over the plan's centroid."""
        slope = math.hypot(*gradient)
        if not slope:
            return self.prism(plan, top - thickness, top)
        ux, uy = gradient[0] / slope, gradient[1] / slope
        cos, sin = math.cos(math.atan(slope)), math.sin(math.atan(slope))
        centre = plan.centroid
        to_plane = [[ux / cos, -uy], [uy / cos, ux]]
        flat = shapely.transform(plan, lambda xy: (xy - (centre.x, centre.y)) @ to_plane)
        axes = self.axes(
            (centre.x, centre.y, top - thickness),
            (ux * cos, uy * cos, sin),
            (-ux * sin, -uy * sin, cos),
        )
        return self.extrusion(self.profile(flat), thickness, axes, (sin, 0.0, cos))

    def upright(self, side: Polygon, start: Point, along: Point, width: float) -> Token:
        """A side view, drawn as (distance from `start`, level), widened equally to both sides."""
        right = (along[1], -along[0], 0.0)
        at = (start[0] - right[0] * width / 2, start[1] - right[1] * width / 2, 0.0)
        return self.extrusion(self.profile(side), width, self.axes(at, (*along, 0.0), right))

    def faces(
        self, vertices: Iterable[Sequence[float]], triangles: Iterable[Sequence[int]]
    ) -> Token:
        points = [[self.length(float(value)) for value in vertex] for vertex in vertices]
        corners = [[int(index) + 1 for index in triangle] for triangle in triangles]
        listed = self.step.new("IfcCartesianPointList3D", points)
        return self.step.new("IfcTriangulatedFaceSet", listed, None, True, corners, None)

    def representation(self, items: Sequence[Token], form: str = "SweptSolid") -> Token:
        return self.step.new("IfcShapeRepresentation", self._context, "Body", form, items)

    def shape(
        self, items: Sequence[Token], form: str = "SweptSolid", axis: Sequence[Point3] = ()
    ) -> Token | None:
        shapes = [self.representation(items, form)] if items else []
        if axis:
            context = self.step.add("IfcGeometricRepresentationSubContext", "Axis", *self._graph)
            line = [self.polyline(axis)]
            shapes.append(self.step.new("IfcShapeRepresentation", context, "Axis", "Curve3D", line))
        return self.step.new("IfcProductDefinitionShape", None, None, shapes) if shapes else None

    def storey(self, name: str, elevation: float) -> Token:
        place = self.placement(self.axes((0.0, 0.0, elevation)))
        storey = self.root(
            "IfcBuildingStorey", name, None, place, None, None, enum("ELEMENT"),
            self.length(elevation),
        )  # fmt: skip
        self.join(self.building, storey)
        return storey

    def element(
        self,
        kind: str,
        name: str,
        shape: Token | None,
        tail: Sequence[Value] = (None,),
        *,
        within: Token | None = None,
        material: Token | None = None,
        axes: Token | None = None,
        tag: str | None = None,
        key: str = "",
    ) -> Token:
        """`tail` holds the attributes after Tag: for most classes, only the predefined type."""
        element = self.root(kind, name, None, self.placement(axes), shape, tag, *tail, key=key)
        if within:
            self._contents[within].append(element)
        if material:
            self._made_of[material].append(element)
        return element

    def opening(self, host: Token, solid: Token) -> Token:
        void = self.element("IfcOpeningElement", "Opening", self.shape([solid]), [enum("OPENING")])
        self.root("IfcRelVoidsElement", None, host, void)
        return void

    def space(self, name: str, number: str, solid: Token, storey: Token) -> Token:
        about = (self.placement(), self.shape([solid]), name, enum("ELEMENT"), None, None)
        space = self.root("IfcSpace", number, None, *about)
        self.join(storey, space)
        return space

    def grid(self, lines: Sequence[GridLine]) -> None:
        """Lines nearer to the first one's direction are the u axes, the rest the v axes."""
        rows: tuple[list[Token], list[Token]] = ([], [])
        headings = [math.atan2(g.end[1] - g.start[1], g.end[0] - g.start[0]) for g in lines]
        for line, heading in zip(lines, headings, strict=True):
            across = abs(math.sin(heading - headings[0])) > math.sqrt(0.5)
            curve = self.polyline((line.start, line.end))
            rows[across].append(self.step.new("IfcGridAxis", line.label, curve, True))
        if all(rows):
            grid = self.root("IfcGrid", "Grid", None, self.placement(), None, *rows, None, None)
            self._contents[self.building].append(grid)

    def material(self, name: str, category: str | None = None) -> Token:
        return self.step.add("IfcMaterial", name, None, category)

    def layers(self, layers: Sequence[tuple[str, float]]) -> Token:
        each = [
            self.step.new("IfcMaterialLayer", self.material(name), self.length(t), *[None] * 5)
            for name, t in layers
        ]
        return self.step.new("IfcMaterialLayerSet", each, None, None)

    def join(self, whole: Token, part: Token) -> None:
        self._parts[whole].append(part)

    def describe(self, element: Token, name: str, values: Mapping[str, str | float | bool]) -> None:
        """Attach a property set, which elements with equal values share."""
        kinds = {str: "IfcText", bool: "IfcBoolean", int: "IfcInteger"}
        properties = tuple(
            self.step.add(
                "IfcPropertySingleValue", key, None, typed(kinds.get(type(v), "IfcReal"), v), None
            )
            for key, v in values.items()
        )
        if (name, properties) not in self._sets:
            self._sets[name, properties] = self.root("IfcPropertySet", name, properties)
        self.define(element, self._sets[name, properties])

    def define(self, element: Token, definition: Token) -> None:
        self._described[definition].append(element)

    def save(self, path: Path) -> Path:
        for whole, parts in self._parts.items():
            self.root("IfcRelAggregates", None, whole, parts)
        for kind, relations in (
            ("IfcRelContainedInSpatialStructure", self._contents),
            ("IfcRelAssociatesMaterial", self._made_of),
            ("IfcRelDefinesByProperties", self._described),
        ):
            for relating, related in relations.items():
                self.root(kind, None, related, relating)
            relations.clear()
        self._parts.clear()
        path.write_bytes(self.step.text(self.name).encode("ascii"))
        return path

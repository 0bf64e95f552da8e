"""Structural members: geometry only, in metres and radians.

Readers give members as the file shows them: a beam may run through many spans, a column through
many storeys and a slab over many bays. Once connected, a beam is one span, a column or wall one
storey and a slab one panel, and the fields marked "connected" are set.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal, Self

import shapely
from shapely import Polygon

from schemas.geometry import Placement, Point, band

FloorSystem = Literal["solid", "ribbed", "waffle", "flat"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Member:
    id: str
    storey: str = ""  # connected: the level a column or wall stands on, or a floor lies at
    origin: Literal["read", "proposed"] = "read"
    source_ids: tuple[str, ...] = ()
    fc_MPa: float | None = None  # None takes the grade in the settings
    size_fixed: bool = False  # the design may not change its size
    top: float

    @property
    def kind(self) -> str:
        raise NotImplementedError

    @property
    def outline(self) -> Polygon:
        """With `levels`, an upright prism that holds the member."""
        raise NotImplementedError

    @property
    def levels(self) -> tuple[float, float]:
        """Lowest and highest point."""
        raise NotImplementedError

    @property
    def size(self) -> str:
        """The size as drawings write it, in mm."""
        raise NotImplementedError

    def moved(self, by: Placement) -> Self:
        raise NotImplementedError


def _mm(*lengths: float) -> str:
    return "x".join(f"{length * 1000:.0f}" for length in lengths)


@dataclass(frozen=True, slots=True)
class Section:
    """A column's section about its centroid: `b` along its own x axis, `h` along y."""

    shape: Literal["rectangle", "circle", "polygon"]
    b: float
    h: float
    points: tuple[Point, ...] = ()  # corners of a polygon such as an L; b and h are its extents

    @property
    def polygon(self) -> Polygon:
        return _placed(self, 0.0, (0.0, 0.0))


@lru_cache(maxsize=20_000)
def _placed(section: Section, angle: float, centre: Point) -> Polygon:
    if section.shape == "circle":
        polygon = shapely.Point(0, 0).buffer(section.b / 2, quad_segs=12)
    elif section.shape == "polygon":
        polygon = Polygon(section.points)
    else:
        polygon = shapely.box(-section.b / 2, -section.h / 2, section.b / 2, section.h / 2)
    return Placement(angle, (*centre, 0.0)).shape(polygon)


@dataclass(frozen=True, slots=True, kw_only=True)
class Column(Member):
    """Connected, it runs from floor top (or footing top) to floor top."""

    centre: Point
    section: Section
    angle: float = 0.0
    bottom: float
    stack: str = ""  # connected: shared by the columns that stand on one another
    joint_depth: float = 0.0  # connected: depth of the shallowest beam or slab that holds its head
    founded: bool = False  # connected: it stands on a footing

    @property
    def kind(self) -> str:
        return "column"

    @property
    def outline(self) -> Polygon:
        return _placed(self.section, self.angle, self.centre)

    @property
    def levels(self) -> tuple[float, float]:
        return (self.bottom, self.top)

    @property
    def size(self) -> str:
        section = self.section
        return f"Ø{_mm(section.b)}" if section.shape == "circle" else _mm(section.b, section.h)

    def moved(self, by: Placement) -> Self:
        return replace(
            self,
            centre=by.point(self.centre),
            angle=self.angle + by.angle,
            bottom=by.level(self.bottom),
            top=by.level(self.top),
        )


@dataclass(frozen=True, slots=True)
class Bearing:
    """What holds one end of a beam. Distances run along the beam from the end of its axis."""

    support: str
    kind: Literal["column", "wall", "beam", "slab"]
    face: float  # into the span, to the support's near face
    back: float  # away from the span, to the support's far face


@dataclass(frozen=True, slots=True, kw_only=True)
class Beam(Member):
    """Connected, its axis runs from the middle of one support to the middle of the next."""

    axis: tuple[Point, ...]  # more than two points if curved
    width: float
    depth: float  # overall, the slab included
    rise: float = 0.0  # `top` is at the start; the end is this much higher
    role: Literal["beam", "ground_beam", "rib"] = "beam"
    hidden: bool = False  # within the floor's depth: it grows wider before it grows deeper
    run: str = ""  # connected: shared by the spans of one continuous beam, all pointing one way
    place: int = 0  # connected: position in the run
    bearings: tuple[Bearing | None, Bearing | None] = (None, None)  # connected; None is a free end
    flange_width: float = 0.0  # connected: effective width of a T or L, web included; 0 if none
    flange_depth: float = 0.0
    perimeter: bool = False  # connected: floor on one side at most

    @property
    def kind(self) -> str:
        return self.role

    @property
    def length(self) -> float:
        return sum(math.dist(a, b) for a, b in pairwise(self.axis))

    @property
    def outline(self) -> Polygon:
        before, after = (bearing.back if bearing else 0.0 for bearing in self.bearings)
        return band(self.axis, self.width, before, after)

    @property
    def levels(self) -> tuple[float, float]:
        before, after = (bearing.back if bearing else 0.0 for bearing in self.bearings)
        slope = self.rise / self.length
        ends = (self.top - slope * before, self.top + self.rise + slope * after)
        return (min(ends) - self.depth, max(ends))

    @property
    def size(self) -> str:
        return _mm(self.width, self.depth)

    def moved(self, by: Placement) -> Self:
        return replace(self, axis=tuple(map(by.point, self.axis)), top=by.level(self.top))


@dataclass(frozen=True, slots=True)
class Opening:
    """A door or window: `start` and `end` along its wall, `sill` and `head` above its foot."""

    start: float
    end: float
    sill: float
    head: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Wall(Member):
    """A straight concrete wall. Connected, walls that meet share the end of an axis or a T."""

    start: Point
    end: Point
    thickness: float
    bottom: float
    openings: tuple[Opening, ...] = ()
    pit: bool = False  # it lines a lift's pit
    bracing: bool = False  # added because the building swayed too far
    stack: str = ""  # connected: shared by the walls that stand on one another
    joint_depth: float = 0.0  # connected: depth of the floor that holds its head; 0 if free
    founded: bool = False  # connected: it stands on a footing
    laps: tuple[float, float] = (0.0, 0.0)  # connected: concrete beyond each end of the axis
    soil_side: Literal[-1, 0, 1] = 0  # connected: 1 if soil lies to the left, -1 to the right

    @property
    def kind(self) -> str:
        return "wall"

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def outline(self) -> Polygon:
        return band((self.start, self.end), self.thickness, *self.laps)

    @property
    def levels(self) -> tuple[float, float]:
        return (self.bottom, self.top)

    @property
    def size(self) -> str:
        return _mm(self.thickness)

    def moved(self, by: Placement) -> Self:
        return replace(
            self,
            start=by.point(self.start),
            end=by.point(self.end),
            bottom=by.level(self.bottom),
            top=by.level(self.top),
        )


@dataclass(frozen=True, slots=True)
class Ribs:
    """The make-up of a ribbed or waffle floor."""

    width: float
    spacing: float
    topping: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Slab(Member):
    """Connected, panels meet at the axes of beams and walls, or along column lines."""

    plan: Polygon
    thickness: float  # overall, measured vertically
    gradient: Point = (0.0, 0.0)  # rise for each metre of x and y; `top` is at the plan's centroid
    on_ground: bool = False
    system: FloorSystem | None = None  # None until chosen
    ribs: Ribs | None = None
    span_angle: float | None = None  # direction of the ribs or the main bars
    one_way: bool = False  # connected
    roof: bool = False  # connected: open to the sky

    @property
    def kind(self) -> str:
        return "ground_slab" if self.on_ground else "slab"

    @property
    def outline(self) -> Polygon:
        return self.plan

    def top_at(self, x: float, y: float) -> float:
        if self.gradient == (0.0, 0.0):
            return self.top
        centre = self.plan.centroid
        rise = self.gradient[0] * (x - centre.x) + self.gradient[1] * (y - centre.y)
        return self.top + float(rise)

    @property
    def levels(self) -> tuple[float, float]:
        if self.gradient == (0.0, 0.0):
            return (self.top - self.thickness, self.top)
        tops = [self.top_at(x, y) for x, y in self.plan.exterior.coords]
        return (min(tops) - self.thickness, max(tops))

    @property
    def size(self) -> str:
        return _mm(self.thickness)

    def cut_to(self, plan: Polygon) -> Self:
        """The part of this slab's plane that lies over `plan`."""
        return replace(self, plan=plan, top=self.top_at(plan.centroid.x, plan.centroid.y))

    def moved(self, by: Placement) -> Self:
        return replace(
            self,
            plan=by.shape(self.plan),
            top=by.level(self.top),
            gradient=by.turn(self.gradient) if any(self.gradient) else self.gradient,
            span_angle=None if self.span_angle is None else self.span_angle + by.angle,
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Block(Member):
    """A level prism."""

    plan: Polygon
    thickness: float

    @property
    def outline(self) -> Polygon:
        return self.plan

    @property
    def levels(self) -> tuple[float, float]:
        return (self.top - self.thickness, self.top)

    @property
    def size(self) -> str:
        corners = self.plan.minimum_rotated_rectangle.exterior.coords
        sides = sorted((math.dist(*corners[0:2]), math.dist(*corners[1:3])), reverse=True)
        return _mm(*sides, self.thickness)

    def moved(self, by: Placement) -> Self:
        return replace(self, plan=by.shape(self.plan), top=by.level(self.top))


@dataclass(frozen=True, slots=True, kw_only=True)
class Footing(Block):
    form: Literal["pad", "strip", "combined", "strap", "mat"] = "pad"

    @property
    def kind(self) -> str:
        return "footing"


@dataclass(frozen=True, slots=True, kw_only=True)
class DropPanel(Block):
    """A thickening at a column head. `top` is the slab's top and `thickness` includes the slab."""

    column: str

    @property
    def kind(self) -> str:
        return "drop_panel"


@dataclass(frozen=True, slots=True, kw_only=True)
class Other(Block):
    """Something that is not designed, such as a steel roof, but whose weight must go down."""

    label: str  # its kind in the outputs
    reason: str
    weight_kN: float
    concrete_m3: float = 0.0
    roof: bool = False  # it takes snow and roof live load

    @property
    def kind(self) -> str:
        return self.label


@dataclass(frozen=True, slots=True)
class Flight:
    """A flight, or a landing if it is level, along its centre line in the direction of ascent."""

    start: Point
    end: Point
    width: float
    foot: float  # level of the walking surface at `start`
    head: float
    risers: int = 0

    @property
    def plan(self) -> Polygon:
        return band((self.start, self.end), self.width)


@dataclass(frozen=True, slots=True)
class Prop:
    """A dwarf wall that carries a landing to the floor below, or hangs it from the one above."""

    start: Point
    end: Point
    thickness: float
    bottom: float
    top: float
    hung: bool = False
    on_soil: bool = False  # not a wall, but the toe under a stair that starts on the ground

    @property
    def plan(self) -> Polygon:
        return band((self.start, self.end), self.thickness)


@dataclass(frozen=True, slots=True, kw_only=True)
class Stair(Member):
    """Flights and landings from one floor to the next, lowest first."""

    flights: tuple[Flight, ...]
    waist: float
    bearing: float = 0.0  # how far it reaches into its supports
    props: tuple[Prop, ...] = ()  # connected: where a landing has no concrete wall to bear on

    @property
    def kind(self) -> str:
        return "stair"

    @property
    def outline(self) -> Polygon:
        hull = shapely.union_all([flight.plan for flight in self.flights]).convex_hull
        return hull.buffer(self.bearing, join_style="mitre")

    @property
    def levels(self) -> tuple[float, float]:
        # A sloping waist is deeper on the vertical, and meets the floor below its first riser.
        lowest = self.flights[0].foot - 2 * self.waist
        return (min([lowest, *(prop.bottom for prop in self.props)]), self.top)

    @property
    def size(self) -> str:
        return _mm(self.waist)

    def moved(self, by: Placement) -> Self:
        flights = tuple(
            replace(
                flight,
                start=by.point(flight.start),
                end=by.point(flight.end),
                foot=by.level(flight.foot),
                head=by.level(flight.head),
            )
            for flight in self.flights
        )
        props = tuple(
            replace(
                prop,
                start=by.point(prop.start),
                end=by.point(prop.end),
                bottom=by.level(prop.bottom),
                top=by.level(prop.top),
            )
            for prop in self.props
        )
        return replace(self, flights=flights, props=props, top=by.level(self.top))

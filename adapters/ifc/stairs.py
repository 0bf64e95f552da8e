"""Stairs: flights and landings from the treads, however the file divides and classes them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.items import Findings, Item, common, mm
from adapters.ifc.mesh import Mesh, Z, largest, merged
from adapters.ifc.others import other
from adapters.ifc.strips import enclosing, point
from schemas.geometry import Array, Point, polygons_of
from schemas.members import Flight, Stair

GOINGS = (0.15, 0.5)  # m
RISERS = (0.09, 0.26)
TALLEST_STEP = 0.36  # some exports draw every other step
NARROWEST_FLIGHT = 0.5
WAISTS = (0.1, 0.15, 0.4)  # least believed, taken if none is modelled, most believed
LOWEST_STOREY = 1.9


@dataclass(frozen=True, slots=True)
class Tread:
    plan: Polygon
    level: float

    @property
    def centre(self) -> Array:
        centre: Array = shapely.get_coordinates(self.plan.centroid)[0]
        return centre

    @property
    def is_step(self) -> bool:
        box = enclosing(self.plan)
        straight = self.plan.area > 0.85 * box.width * box.length
        return straight and min(box.width, box.length) <= GOINGS[1]


def treads_of(mesh: Mesh) -> list[Tread]:
    """Level faces with air above them, lowest first."""
    faces = []
    for part in (Mesh((solid,)) for solid in mesh.parts):
        level = np.ptp(part.triangles[..., 2], axis=1) < 1e-3
        triangles = part.triangles[level & (np.abs(part.normals[:, 2]) > 1e-6)]
        middles = triangles.mean(1)
        faces.append(triangles[part.crossings_above(middles + 1e-3 * Z) % 2 == 0])
    upward = np.concatenate(faces)
    levels = np.array([mm(z) for z in upward[:, 0, 2]])
    treads = [
        Tread(plan, float(z))
        for z in np.unique(levels)
        for plan in polygons_of(merged(upward[levels == z][..., :2]))
        if not plan.buffer(-GOINGS[0] / 2).is_empty and plan.length > 2 * NARROWEST_FLIGHT
    ]
    # A tread's finish hides the concrete under it.
    return [
        tread
        for tread in treads
        if not any(
            0 < over.level - tread.level < RISERS[0]
            and (over.plan & tread.plan).area > 0.6 * tread.plan.area
            for over in treads
        )
    ]


def _runs(treads: list[Tread]) -> list[list[Tread]]:
    """Steps that follow one another in a straight line."""
    runs: list[list[Tread]] = []
    for tread in (tread for tread in treads if tread.is_step):
        for run in runs:
            stride, rise = tread.centre - run[-1].centre, tread.level - run[-1].level
            usual = run[-1].centre - run[-2].centre if len(run) > 1 else stride
            even = np.linalg.norm(stride - usual) < 0.3 * np.linalg.norm(usual)
            if (
                RISERS[0] < rise < TALLEST_STEP
                and 0.1 < np.linalg.norm(stride) < GOINGS[1]
                and even
            ):
                run.append(tread)
                break
        else:
            runs.append([tread])
    return [run for run in runs if len(run) > 1]


def is_stepped(mesh: Mesh) -> bool:
    if len(mesh.triangles) < 30 or mesh.height < 0.6 or mesh.hull.area > 80:
        return False
    return any(len(run) > 3 for run in _runs(treads_of(mesh)))


def _flight(run: list[Tread], landings: list[Tread]) -> Flight | None:
    strides = np.diff([tread.centre for tread in run], axis=0)
    stride = np.median(strides, axis=0)
    going = float(np.linalg.norm(stride))
    first, last = strides[0] / np.linalg.norm(strides[0]), strides[-1] / np.linalg.norm(strides[-1])
    if first @ last < math.cos(math.radians(20)):
        return None
    edge = enclosing(run[len(run) // 2].plan).along[:2]
    along = min((edge, np.array((-edge[1], edge[0]))), key=lambda u: -abs(u @ stride))
    along = along * np.sign(along @ stride)
    box = enclosing(shapely.MultiPolygon([tread.plan for tread in run]).convex_hull, along)
    riser = float(np.median(np.diff([tread.level for tread in run])))
    head = run[-1].level + riser
    near = [x.level for x in landings if x.plan.distance(run[-1].plan) < going]
    ends_level = any(abs(level - run[-1].level) < RISERS[0] for level in near)
    return Flight(
        start=point(np.array(box.end) - along * min(box.length, going * len(run))),
        end=box.end,
        width=box.width,
        foot=mm(run[0].level - riser),
        head=mm(run[-1].level if ends_level else head),
        risers=len(run) + (not ends_level),
    )


def _landing(plan: Polygon, level: float, flights: list[Flight]) -> Flight:
    """Its centre line goes on in the direction of the flight that arrives at it."""
    before = min(flights, key=lambda flight: abs(flight.head - level) + flight.plan.distance(plan))
    along = np.subtract(before.end, before.start)
    box = enclosing(plan, along / np.linalg.norm(along))
    return Flight(box.start, box.end, box.width, level, level)


def _waist(mesh: Mesh, run: list[Tread]) -> float | None:
    """From the inner corner of a step, square to the soffit."""
    tread = run[len(run) // 2]
    stride = (run[-1].centre - run[0].centre) / (len(run) - 1)
    riser, going = (run[-1].level - run[0].level) / (len(run) - 1), float(np.linalg.norm(stride))
    below = [part for part in mesh.parts if part[..., 2].min() < tread.level]
    soffits = [Mesh((part,)).pierce([point(tread.centre)])[0][0] for part in below]
    depths = [tread.level - z for z in soffits if tread.level - z < 1.0]
    waist = (max(depths, default=0.0) - riser / 2) * going / math.hypot(riser, going)
    return round(float(waist), 2) if WAISTS[0] <= waist <= WAISTS[2] else None


def read_stair(parts: Sequence[Item], floors: Sequence[float], findings: Findings) -> None:
    """`floors` are the levels of the building's slabs."""
    body = [part for part in parts if part.kind not in ("IfcMember", "IfcBeam")] or list(parts)
    main = max(body, key=lambda part: (part.substance == "concrete", part.mesh.height))
    whole = replace(
        main,
        ids=tuple(source for part in parts for source in part.ids),
        mesh=Mesh(tuple(solid for part in body for solid in part.mesh.parts)),
    )
    if (substance := whole.substance) in ("steel", "timber"):
        reason = f"a {substance} stair; only concrete is designed"
        findings.members.append(other(whole, f"{substance}_stair", reason, substance))
        return
    treads = treads_of(whole.mesh)
    runs = _runs(treads)
    rest = [tread for tread in treads if not any(tread in run for run in runs)]
    fitted = [(run, f) for run in runs if (f := _flight(run, rest))]
    if not fitted or len(fitted) < len(runs) or len(rest) > 2 * sum(map(len, runs)):
        reason = "a stair that is not made of straight flights, which is not designed"
        findings.members.append(other(whole, "curved_stair", reason, "concrete"))
        return
    flights = [_to_floor(flight, floors) for _, flight in fitted]
    waists = [waist for run in runs if (waist := _waist(whole.mesh, run))]
    if not waists:
        findings.note(f"A stair with no waist was taken as concrete, {WAISTS[1] * 1000:.0f} thick")
    landings = _landings(rest, flights)
    flights = [_to_landings(flight, landings) for flight in flights]
    pieces = sorted([*flights, *landings], key=lambda f: (f.foot, f.head))
    for storey in _by_storey(pieces, floors):
        findings.members.append(
            Stair(
                **common(whole),
                flights=tuple(storey),
                waist=max(waists, default=WAISTS[1]),
                top=max(flight.head for flight in storey),
            )
        )


def _to_floor(flight: Flight, floors: Sequence[float]) -> Flight:
    """A flight whose last tread lies level with the floor has no riser after it."""
    riser = (flight.head - flight.foot) / flight.risers
    nearest = min(floors, key=lambda level: abs(level - flight.head), default=math.inf)
    if abs(flight.head - riser - nearest) < riser / 2:
        return replace(flight, head=mm(flight.head - riser), risers=flight.risers - 1)
    return flight


def _to_landings(flight: Flight, landings: list[Flight]) -> Flight:
    """Each end at the level of the landing there, which takes up the rise of any winders."""

    def met(end: Point, level: float) -> float:
        spot = shapely.Point(end)
        near = [x.foot for x in landings if x.plan.distance(spot) < GOINGS[1]]
        closest = min(near, key=lambda z: abs(z - level), default=level)
        return closest if abs(closest - level) < 3 * RISERS[1] else level

    foot, head = met(flight.start, flight.foot), met(flight.end, flight.head)
    return replace(flight, foot=foot, head=head) if head > foot + RISERS[0] else flight


def _landings(rest: list[Tread], flights: list[Flight]) -> list[Flight]:
    """Winders count as a landing at their mean level."""
    lowest = min(flight.foot for flight in flights)
    groups: list[list[Tread]] = []
    for tread in (tread for tread in rest if tread.level > lowest + RISERS[0]):
        near = groups and tread.level - groups[-1][-1].level < RISERS[1]
        if near and tread.plan.distance(groups[-1][-1].plan) < 0.3:
            groups[-1].append(tread)
        else:
            groups.append([tread])
    landings = []
    for group in groups:
        plan = largest(shapely.MultiPolygon([tread.plan for tread in group]).convex_hull)
        if not plan.buffer(-NARROWEST_FLIGHT / 2).is_empty:
            level = np.average([t.level for t in group], weights=[t.plan.area for t in group])
            landings.append(_landing(plan, mm(level), flights))
    return landings


def _by_storey(pieces: list[Flight], floors: Sequence[float]) -> list[list[Flight]]:
    storeys: list[list[Flight]] = [[]]
    for piece in pieces:
        at_floor = any(abs(piece.foot - level) < RISERS[1] for level in floors)
        so_far = piece.foot - storeys[-1][0].foot if storeys[-1] else 0.0
        if piece.risers and at_floor and so_far > LOWEST_STOREY:
            storeys.append([])
        storeys[-1].append(piece)
    return storeys

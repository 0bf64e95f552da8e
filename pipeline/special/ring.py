"""A circular beam on evenly spaced supports, and the spiral columns and footings under it."""

from dataclasses import dataclass, replace
from math import acos, pi, sin, sqrt, tan

import numpy as np

from pipeline.codes.aci318 import slabs
from pipeline.special import solids
from pipeline.special.cage import Cage
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.girder import Demand, design_girder
from pipeline.special.pad import Pad, design_pad, pad_top
from pipeline.special.parts import Part, Structure, first_passing, mm, numbered, rounded_up, sizes
from pipeline.special.post import (
    Sway,
    at_foot,
    beam_rigidity,
    column_rigidity,
    design_post,
    fix_post,
    pushed,
)
from pipeline.special.site import MM, Site, by_case, seismic_weight, unfactored
from schemas.geometry import Array, Placement, Point
from schemas.loads import Loads
from schemas.special import OnRing, RingBeam
from schemas.structure import Figure
from schemas.worksheet import Worksheet

_ANCHORING_MM = 600.0  # depth that holds the hooks of a column's bars
_SEATS_ON_A_WALL = 24


def ring_forces(radius: float, supports: int) -> tuple[float, float, float, float]:
    """Hogging, sagging, greatest torsion and shear under a unit load, as magnitudes."""
    half = pi / supports
    at = acos(sin(half) / half)
    twist = half * sin(at) / sin(half) - at
    return (
        radius**2 * (1 - half / tan(half)),
        radius**2 * (half / sin(half) - 1),
        radius**2 * twist,
        radius * half,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Ring:
    """What a ring carries. With no `supports` it rests on a wall or beams all the way round."""

    site: Site
    spec: OnRing
    radius: float
    supports: int
    loads: Loads  # on each metre
    weighed: bool = False  # its own weight is in `loads`
    tension: float = 0.0  # factored
    snow_kPa: float = 0.0
    sail: float = 0.0  # area in the wind above it
    mass_height: float = 0.0  # of what it carries
    least_mm: Point = (300.0, 400.0)

    @property
    def soffit(self) -> float:
        return self.spec.column_height_m or 0.0

    @property
    def girth(self) -> float:
        return 2 * pi * self.radius

    @property
    def span(self) -> float:
        return self.girth / self.supports

    def line_loads(self, b: float, h: float) -> Loads:
        return self.loads + Loads(D=self.site.density * b * h / MM**2 * (not self.weighed))

    def wind(self, h: float) -> float:
        return self.site.wind_kPa("round", self.soffit + 2 * self.mass_height + h / MM) * (
            self.sail + 2 * self.radius * h / MM
        )


@dataclass(frozen=True, slots=True)
class Ringed:
    parts: tuple[Part, ...]
    b: float
    h: float
    figures: tuple[Figure, ...]


def _column_effects(
    ring: Ring, b: float, h: float, diameter: float, sheet: Worksheet
) -> dict[str, Array]:
    """On a column's head, with x along the radius. The ring holds it along y only."""
    site, count, height = ring.site, ring.supports, ring.soffit - pad_top(ring.site)
    own = Loads(D=site.density * pi * (diameter / MM) ** 2 / 4 * height)
    loads, rigidity = (
        ring.line_loads(b, h) * ring.span + own,
        column_rigidity(site, diameter, diameter, True),
    )
    ways = (
        Sway(height, rigidity),
        Sway(height, rigidity, 12 * beam_rigidity(site, b, h) / ring.span),
    )
    mean = (ways[0].stiffness + ways[1].stiffness) / 2
    whole, shaking = replace(ways[0], rigidity=mean * height**3 / 3), site.shaking("frame")
    quake = shaking.coefficient * seismic_weight(loads, ring.snow_kPa)
    sheet.step(
        "column_earthquake_kN",
        "Earthquake on each column",
        quake,
        by=f"V / W = {shaking.coefficient:.3f}, R = {shaking.r:g}",
    )
    whole.check(site, "of the colonnade", site.factored(loads), quake * shaking.drift_factor, sheet)
    effects = {
        case: np.array([value, 0, 0, 0, 0], dtype=float) for case, value in by_case(loads).items()
    }
    wind = (
        ring.wind(h) / count + site.wind_kPa("round", ring.soffit) * diameter / MM * ring.soffit / 2
    )
    for case, force in (("W", wind), ("E", quake)):
        force *= whole.magnifier(site.factored(loads))
        lift = 2 * force * (ring.mass_height + h / MM + ways[1].head_moment) / ring.radius
        for axis, way in enumerate(ways):
            effects[case + "xy"[axis]] = pushed(
                axis, force * way.stiffness / mean, way.head_moment, lift * (axis == 0)
            )
    return effects


def _beam(ring: Ring, b: float, h: float, sway_moments: dict[str, float]) -> Part:
    site, sheet = ring.site, Worksheet()
    sheet.heading("Ring beam")
    loads = ring.line_loads(b, h)
    demand = Demand(sagging=0.0, hogging=0.0, shear=0.0, tension=ring.tension)
    if ring.supports:
        demand = _spanning(ring, loads, sway_moments, sheet)
        sheet.check(
            "depth against deflection",
            "9.3.1.1",
            slabs.min_beam_depth(ring.span * MM, "both ends", site.fy),
            h,
            "mm",
        )
    cage = design_girder(site, b, h, site.cover("beam", outdoors=True), demand, "ring", sheet)
    solid = solids.tube(
        ring.radius - b / 2 / MM, ring.radius + b / 2 / MM, ring.soffit, ring.soffit + h / MM
    )
    imposed = loads * ring.girth + Loads(D=-site.density * solid.volume)
    if ring.weighed and site.density * b * h / MM**2 > ring.loads.D:
        sheet.warnings.append(
            "The ring alone weighs more than load_kN_per_m, which should include it."
        )
    part = Part(
        name="R", label="ring_beam", size=mm(b, h), sheet=sheet, solids=(solid,), imposed=imposed
    )
    if not sheet.passes and not (ring.spec.ring_depth_mm or h >= _deepest(ring) - 100):
        return part
    return replace(part, bars=tuple(_fix(ring, cage).bars))


def _spanning(ring: Ring, loads: Loads, sway: dict[str, float], sheet: Worksheet) -> Demand:
    hogging, sagging, twist, shear = ring_forces(ring.radius, ring.supports)
    sheet.step("R_m", "Radius", ring.radius)
    sheet.step("half_deg", "Half the angle of a span", 180 / ring.supports)
    sheet.step("theta", "The same in radians", pi / ring.supports, "pi * half / 180")
    w = sheet.step("wu_kN_per_m", "Factored load", ring.site.factored(loads), clause="5.3.1")
    sheet.step(
        "support_moment_kNm", "At a support", -w * hogging, "-wu * R**2 * (1 - theta / tan(half))"
    )
    sheet.step("span_moment_kNm", "At midspan", w * sagging, "wu * R**2 * (theta / sin(half) - 1)")
    sheet.step("torsion_kNm", "Greatest torsion", w * twist, by="where the moment is nil")
    sheet.step("shear_kN", "At a support", w * shear, "wu * R * theta")
    rows = ring.site.strength
    gravity, ends = rows.combine(by_case(loads)), np.abs(rows.combine(sway))
    return Demand(
        sagging=float(max(w * sagging, (ends - gravity * hogging).max())),
        hogging=float((gravity * hogging + ends).max()),
        shear=float((gravity * shear + 2 * ends / ring.span).max()),
        torsion=w * twist,
        tension=ring.tension,
        hinged_span=ring.span if sway else 0.0,
        gravity_shear=float((gravity * rows.seismic).max() * shear),
    )


def _fix(ring: Ring, cage: Cage) -> Fixer:
    fixer, r = Fixer(ring.site), ring.radius
    for top, count in ((False, cage.bottom), (True, cage.top)):
        for depth, bars in cage.rows(count):
            z, lanes = ring.soffit + (cage.h - depth if top else depth) / MM, cage.lanes(bars)
            fixer.hoops(
                "top" if top else "bottom",
                cage.db,
                (r + lanes[0], z),
                (r + lanes[-1], z),
                bars,
                "ring",
            )
    levels = ring.soffit + cage.side_levels
    for lane in cage.lanes(2) if cage.sides else ():
        fixer.hoops(
            "side", cage.side_db, (r + lane, levels[0]), (r + lane, levels[-1]), cage.sides, "ring"
        )
    outer = r + cage.b / 2 / MM
    bays = ring.supports or 1
    along = np.concatenate(
        [
            first + step * np.arange(count)
            for first, count, step in cage.stations(2 * pi * outer / bays)
        ]
    )
    angles = np.add.outer(np.arange(bays) * 2 * pi / bays, along / outer)
    for i, flat in enumerate(cage.stirrups):
        fixer.around(
            "cross_tie" if i else "stirrup",
            cage.tie,
            flat + np.array([r, ring.soffit]),
            angles + i * cage.tie / MM / r,
            "ring",
            "tie",
        )
    return fixer


def _deepest(ring: Ring) -> float:
    return max(2500.0, ring.span * MM / 5 if ring.supports else 0.0)


def _sections(ring: Ring, least_width: float) -> list[Point]:
    spec = ring.spec
    first = max(ring.least_mm[1], ring.span * MM / 14 if ring.supports else 0.0)
    if ring.weighed:
        first = max(
            ring.least_mm[1], slabs.min_beam_depth(ring.span * MM, "both ends", ring.site.fy)
        )
    if spec.column_height_m:
        first = max(first, _ANCHORING_MM, 0.8 * least_width)
    widest = 500 * ring.radius
    return [
        (spec.ring_width_mm or min(rounded_up(max(0.6 * h, least_width)), widest), h)
        for h in sizes(spec.ring_depth_mm, first, _deepest(ring), 100)
    ]


def design_ring(ring: Ring) -> Ringed:
    if ring.spec.column_height_m:
        return _on_columns(ring)
    (b, h), beam = first_passing(
        _sections(ring, ring.least_mm[0]), lambda size: _beam(ring, *size, {})
    )
    count = ring.supports or _SEATS_ON_A_WALL
    seats = tuple(Placement(2 * pi * i / count).point((ring.radius, 0.0)) for i in range(count))
    return Ringed((replace(beam, seats=seats),), b, h, _figures(ring, b, h, None))


def _on_columns(ring: Ring) -> Ringed:
    site, foot, count = ring.site, pad_top(ring.site), ring.supports
    height = ring.soffit - foot
    for diameter in sizes(
        ring.spec.column_mm,
        max(400, height * MM / 14),
        max(400, min(2000, ring.span * MM / 2, ring.radius * MM / 2)),
    ):

        def framed(size: Point, diameter: float = diameter) -> Part:
            effects = _column_effects(ring, *size, diameter, Worksheet())
            return _beam(ring, *size, {case: effects[case][2] / 2 for case in ("Wy", "Ey")})

        (b, h), beam = first_passing(_sections(ring, max(ring.least_mm[0], diameter)), framed)
        sheet = Worksheet()
        sheet.heading("Columns")
        head = _column_effects(ring, b, h, diameter, sheet)
        post = design_post(
            site, (diameter, diameter), True, height, head, at_foot(head, height), sheet
        )
        anchored = h - 2 * site.cover("beam", outdoors=True)
        sheet.check(
            "anchorage in the ring",
            "25.4.3",
            site.hook(post.db, post.cover + post.tie) * MM,
            anchored,
            "mm",
        )
        sheet.check("column within the ring's width", "15.2", diameter, b, "mm")
        if sheet.passes or not beam.sheet.passes:
            break
    side = diameter / MM * sqrt(pi) / 2
    apart = 2 * ring.radius * sin(pi / count) / (1 + sin(pi / count))
    pad, footing = design_pad(
        Pad(
            site=site,
            effects=at_foot(head, height),
            column=(side, side),
            least=(diameter / MM + 2 * hook_leg(post.db) + 0.1,) * 2,
            db=post.db,
            room=(apart, apart),
            square=True,
        )
    )
    fixer = Fixer(site)
    fix_post(fixer, post, pad.hooks_at, foot, ring.soffit, ring.soffit + anchored / MM)
    column = Part(
        name="C",
        label="ring_column",
        size=f"Ø{diameter:.0f}",
        sheet=sheet,
        solids=(solids.tube(0.0, diameter / 2 / MM, foot, ring.soffit),),
        bars=tuple(fixer.bars),
    )
    places = [
        Placement(angle, (*Placement(angle).point((ring.radius, 0.0)), 0.0))
        for angle in np.arange(count) * 2 * pi / count
    ]
    parts = (
        replace(beam, supports=tuple((numbered("C", i + 1), 1 / count) for i in range(count))),
        *(column.at(i, place, [(numbered("F", i), 1.0)]) for i, place in enumerate(places, 1)),
        *(footing.at(i, place) for i, place in enumerate(places, 1)),
    )
    return Ringed(
        parts, b, h, (*_figures(ring, b, h, pad), *_column_figures(ring, h, diameter / MM, pad))
    )


def _figures(ring: Ring, b: float, h: float, pad: Pad | None) -> tuple[Figure, ...]:
    r, z, half = ring.radius, ring.soffit, b / 2 / MM
    reach = r + (pad.plan[0] / 2 if pad else half)
    held = (
        f"{ring.supports} supports, evenly spaced."
        if ring.supports
        else "It bears all the way round."
    )
    sweep = min(2 * pi / (ring.supports or 12), pi / 2)
    window = (r * np.cos(sweep) - 2 * half, -2 * half, r + 2 * half, r * sin(sweep) + 2 * half)
    return (
        Figure(
            title="layout",
            scale=100 if r > 6 else 50,
            look="plan",
            at=z - 0.05 if pad else z + 0.05,
            bars="none",
            across=(-reach, -r, 0.0, r, reach),
            notes=(held,),
        ),
        Figure(
            title="ring beam, part plan",
            scale=25 if r * sweep < 6 else 50,
            look="plan",
            at=z + h / 2 / MM,
            window=window,
            bars="whole",
            parts=("ring",),
            notes=("Hoops are bent to their radius and lapped; every span is alike.",),
        ),
        Figure(
            title="ring beam, section",
            scale=20,
            look="front",
            window=(r - half - 0.6, z - 0.3, r + half + 0.3, z + h / MM + 0.6),
            parts=("ring", "shell", "meridian"),
            depth=0.12,
            across=(r - half, r + half),
            up=(z, z + h / MM),
        ),
    )


def _column_figures(ring: Ring, h: float, diameter: float, pad: Pad) -> tuple[Figure, ...]:
    r, half, foot, top = ring.radius, pad.plan[0] / 2, pad_top(ring.site), ring.soffit + h / MM
    return (
        Figure(
            title="column and footing",
            scale=25,
            look="front",
            window=(r - half - 0.2, foot - pad.h - 0.2, r + half + 0.2, top + 0.2),
            parts=("column", "footing"),
            depth=0.15,
            across=(r - half, r - diameter / 2, r + diameter / 2, r + half),
            up=(foot - pad.h, foot, 0.0, ring.soffit, top),
        ),
        Figure(
            title="column, section",
            scale=20,
            look="plan",
            at=ring.soffit - 0.5,
            window=(r - diameter, -diameter, r + diameter, diameter),
            parts=("column",),
            across=(r - diameter / 2, r + diameter / 2),
        ),
    )


def design_ring_beam(spec: RingBeam, site: Site) -> Structure:
    sheet = Worksheet()
    loads = Loads(D=spec.dead_kN_per_m or 0.0, L=spec.live_kN_per_m or 0.0)
    if spec.load_kN_per_m:
        loads = unfactored(spec.load_kN_per_m)
        sheet.assumptions.append(
            "A factored load stands for the greatest service load that could give it."
        )
    ring = Ring(
        site=site,
        spec=spec,
        radius=spec.radius_m,
        supports=spec.supports,
        loads=loads,
        weighed=bool(spec.load_kN_per_m),
        tension=spec.tension_kN,
    )
    found = design_ring(ring)
    sheet.assumptions.append("Every span of a ring beam carries the same load.")
    return Structure(
        sheet=sheet, parts=found.parts, figures=found.figures, wind_kN=(ring.wind(found.h),) * 2
    )

"""A stair's own load, the forces in its strips, and what it hands to its supports. kN and m."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.members.basis import Basis
from pipeline.members.stairs.strips import Across, Strip, cosine, strips_of
from pipeline.members.stairs.supports import Supports
from pipeline.structure.overrides import matches
from schemas.geometry import Array
from schemas.loads import AppliedLoad, Loads
from schemas.members import Flight, Prop, Stair
from schemas.settings import Settings

LIVE_KPA = 5.0
_STATIONS = 81
_PIECES = 40


@dataclass(frozen=True, slots=True)
class Patch:
    """Load spread evenly between two stations."""

    start: float
    end: float
    loads: Loads


@dataclass(frozen=True, slots=True)
class Span:
    """A simply supported span under patches. The last axis of each array is D, L, Lr and S."""

    stations: Array
    moments: Array
    reactions: Array  # one row for each end

    @classmethod
    def of(cls, low: float, high: float, patches: list[Patch]) -> "Span":
        """Load beyond a support goes straight to it, and relieves nothing."""
        length = max(high - low, 1e-3)
        shares = (np.arange(_PIECES) + 0.5) / _PIECES
        at = np.concatenate([p.start + shares * (p.end - p.start) for p in patches] or [shares[:0]])
        at = np.clip((at - low) / length, 0.0, 1.0)
        forces = (
            np.repeat(np.reshape([p.loads.vector for p in patches], (-1, 4)), _PIECES, axis=0)
            / _PIECES
        )
        x = np.linspace(0.0, 1.0, _STATIONS)[:, None]
        influence = np.minimum(x * (1 - at), at * (1 - x)) * length
        return cls(low + x[:, 0] * length, influence @ forces, np.array([1 - at, at]) @ forces)

    @property
    def length(self) -> float:
        return float(self.stations[-1] - self.stations[0])


@dataclass(frozen=True, slots=True)
class Statics:
    strips: list[tuple[Strip, Span]]
    landings: list[tuple[Across, Span]]
    on_props: dict[Prop, Loads]  # their own weight included
    handed: list[AppliedLoad]


def _thickness(stair: Stair, flight: Flight) -> float:
    """Mean depth of concrete on plan: the sloping waist and half a riser."""
    if not flight.risers:
        return stair.waist
    return stair.waist / cosine(flight) + (flight.head - flight.foot) / flight.risers / 2


def _prop_volume(prop: Prop) -> float:
    return math.dist(prop.start, prop.end) * prop.thickness * (prop.top - prop.bottom)


def stair_volume(stair: Stair) -> float:
    """Concrete in m³ of its flights, steps, landings and dwarf walls."""
    slabs = sum(flight.plan.area * _thickness(stair, flight) for flight in stair.flights)
    return float(slabs + sum(_prop_volume(prop) for prop in stair.props))


def pressure(settings: Settings, stair: Stair, flight: Flight) -> Loads:
    """Service load in kPa on plan."""
    given = settings.loads
    weight = _thickness(stair, flight) * settings.materials.concrete_kN_per_m3
    own = [each.live_kPa for each in settings.override if each.live_kPa and matches(each, stair)]
    live = own[-1] if own else max(given.live_kPa or 0.0, LIVE_KPA)
    return Loads(D=weight + given.finishes_kPa, L=live)


def _patches(settings: Settings, stair: Stair, strips: list[Strip]) -> list[list[Patch]]:
    """By strip. A landing's load is shared among the strips by the area of it that each covers."""
    patches: list[list[Patch]] = [[] for _ in strips]
    for flight in stair.flights:
        loads = pressure(settings, stair, flight) * flight.plan.area
        if flight.risers:
            weights = np.array([float(flight in strip.flights) for strip in strips])
        else:
            weights = np.array([_covered(strip, flight) for strip in strips])
            if weights.sum() < 1e-3:
                distances = [strip.plan.distance(flight.plan) for strip in strips]
                weights = np.eye(len(strips))[np.argmin(distances)]
        for strip, share, found in zip(strips, weights / weights.sum(), patches, strict=True):
            if share > 0:
                stations = [strip.station(corner) for corner in flight.plan.exterior.coords]
                found.append(Patch(min(stations), max(stations), loads * float(share)))
    return patches


def _covered(strip: Strip, landing: Flight) -> float:
    levels = strip.profile[:, 1]
    near = np.abs(levels - landing.foot).min() < 0.31
    return float(strip.plan.intersection(landing.plan).area) if near else 0.0


def statics(settings: Settings, supports: Supports, stair: Stair) -> Statics:
    strips = strips_of(supports, stair)
    weight = settings.materials.concrete_kN_per_m3
    on_props = {prop: Loads(D=weight * _prop_volume(prop)) for prop in stair.props}
    carrying: dict[Flight, tuple[Across, list[Patch]]] = {}
    handed, spans = [], []

    def hand(place: shapely.Geometry, level: float, loads: Loads) -> None:
        handed.append(AppliedLoad(place, level, loads, stair.id, f"Stair {stair.id}"))

    for flight in () if strips else stair.flights:
        hand(flight.plan, flight.foot, pressure(settings, stair, flight) * flight.plan.area)
    for strip, patches in zip(
        strips, _patches(settings, stair, strips) if strips else [], strict=True
    ):
        span = Span.of(*strip.bearings, patches)
        spans.append((strip, span))
        for end, station, reaction in zip(strip.ends, strip.bearings, span.reactions, strict=True):
            if end.across:
                middle = float((strip.point(station) - end.across.centre) @ end.across.way)
                patch = Patch(
                    middle - strip.width / 2, middle + strip.width / 2, Loads.of(reaction)
                )
                carrying.setdefault(end.across.landing, (end.across, []))[1].append(patch)
            elif end.seat and end.seat.prop:
                on_props[end.seat.prop] += Loads.of(reaction)
            else:
                hand(strip.line(station), end.level, Loads.of(reaction))
    landings = []
    for across, patches in carrying.values():
        bearings = (-across.half - across.seats[0].middle, across.half + across.seats[1].middle)
        span = Span.of(*bearings, patches)
        landings.append((across, span))
        for station, reaction in zip(bearings, span.reactions, strict=True):
            centre = across.centre + station * across.way
            half = across.way[::-1] * (-1, 1) * across.width / 2
            hand(
                shapely.LineString([centre - half, centre + half]),
                across.landing.foot,
                Loads.of(reaction),
            )
    for prop, loads in on_props.items():
        hand(
            shapely.LineString([prop.start, prop.end]),
            prop.top if prop.hung or prop.on_soil else prop.bottom,
            loads,
        )
    return Statics(spans, landings, on_props, handed)


def stair_loads(basis: Basis) -> tuple[dict[str, Loads], list[AppliedLoad]]:
    """Each stair's own service load, and the reactions that add up to it."""
    supports, settings = Supports(basis.building), basis.settings
    own, handed = {}, []
    for stair in supports.stairs:
        area = sum(flight.plan.area for flight in stair.flights)
        concrete = stair_volume(stair) * settings.materials.concrete_kN_per_m3
        live = pressure(settings, stair, stair.flights[0]).L
        own[stair.id] = Loads(D=concrete + settings.loads.finishes_kPa * area, L=live * area)
        handed += statics(settings, supports, stair).handed
    return own, handed

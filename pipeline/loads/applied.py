"""Open the ledger with every load that acts on the building."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import shapely
from shapely import Polygon

from pipeline.loads import floors, lines, weights
from pipeline.loads.ledger import CONTINUOUS, Ledger, Spot, both_ways
from pipeline.loads.placing import Seating, Seats, sample
from pipeline.structure.ground import ground_level
from pipeline.structure.levels import STEP
from pipeline.structure.plan_index import axis_of
from schemas.building import GROUND, Building
from schemas.geometry import Array
from schemas.loads import CASES, AppliedLoad, Loads
from schemas.members import Beam, Column, DropPanel, Member, Other, Slab, Wall
from schemas.settings import Settings

_LONGEST_UNDESIGNED_SPAN = 8.0


@dataclass(frozen=True, slots=True)
class Imposed:
    """The loads that stay the same while members grow."""

    pressures_kPa: Mapping[str, Loads]
    standing: tuple[tuple[Seating, Loads], ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Loaded:
    ledger: Ledger
    pressures_kPa: Mapping[str, Loads]  # own weight included
    volumes: Mapping[str, float]
    direct: Mapping[str, Sequence[Spot]]  # the ledger's spots before any takedown


def imposed_loads(building: Building, settings: Settings) -> Imposed:
    seats = Seats(building.members)
    standing, warnings = [], []
    for load in lines.standing_loads(building, settings):
        for seating in seats.under(load):
            if seating.member:
                standing.append((seating, load.loads * seating.share))
            elif load.elevation > ground_level(building) + STEP:
                x, y = seating.points.mean(0)
                warnings.append(
                    f"{load.label} at x {x:.1f}, y {y:.1f}, level {load.elevation:+.2f} has no "
                    f"structure near or below it, so {load.loads.D * seating.share:.0f} kN is "
                    "taken to stand on the soil. Model its support, or add it under loads.extra."
                )
    return Imposed(floors.imposed_kPa(building, settings), tuple(standing), tuple(warnings))


def open_ledger(
    building: Building,
    settings: Settings,
    imposed: Imposed,
    own: Mapping[str, Loads],
    handed: Sequence[AppliedLoad],
) -> Loaded:
    """`own` and `handed` are from the members that work out their own reactions, such as stairs."""
    ledger, seats = Ledger(), Seats(building.members)
    plans = weights.net_plans(building)
    volumes = weights.solid_volumes(building, plans)
    pressures = {}
    for member in building.members:
        if isinstance(member, Slab):
            weight = weights.slab_weight_kPa(member, settings)
            pressures[member.id] = imposed.pressures_kPa[member.id] + Loads(D=weight)
            ledger.own[member.id] += (pressures[member.id] * member.plan.area).vector
            _count_once(member, member.plan.area - plans[member.id].area, weight, building, ledger)
        elif isinstance(member, Other):
            _carry_undesigned(member, building, settings, seats, ledger)
        elif member.id in volumes:
            _own_weight(member, volumes[member.id] * settings.materials.concrete_kN_per_m3, ledger)
    for seating, loads in imposed.standing:
        ledger.put(seating.member, Spot(seating.points, both_ways(loads)))
    for member_id, loads in own.items():
        ledger.own[member_id] += loads.vector
    for load in handed:
        _hand_over(load, seats.under(load), building, ledger)
    direct = {name: tuple(spots) for name, spots in ledger.spots.items()}
    return Loaded(ledger, pressures, volumes, direct)


def _own_weight(member: Member, weight: float, ledger: Ledger) -> None:
    loads = both_ways(Loads(D=weight))
    place = axis_of(member) if isinstance(member, Beam | Wall) else member.outline.centroid
    if isinstance(member, DropPanel):
        ledger.own[member.id] += loads[0]
        ledger.put(member.column, Spot(sample(place), loads, member.id))
    else:
        ledger.put(member.id, Spot(sample(place), loads))


def _count_once(slab: Slab, area: float, weight: float, building: Building, ledger: Ledger) -> None:
    """A panel is weighed up to its supports' axes; take back what is those supports' concrete."""
    supports = [m for m in building.supports(slab.id) if isinstance(m, Beam | Wall | Column)]
    overlaps = _overlaps(slab.plan, tuple(support.outline for support in supports))
    total = sum(shared for shared, _ in overlaps)
    for support, (shared, points) in zip(supports, overlaps, strict=True):
        if points is not None:
            relief = both_ways(Loads(D=-weight * shared * min(area / total, 1.0)))
            ledger.own[slab.id] += relief[0]
            ledger.put(support.id, Spot(points, relief, slab.id))


@lru_cache(maxsize=5000)
def _overlaps(plan: Polygon, outlines: tuple[Polygon, ...]) -> list[tuple[float, Array | None]]:
    """The area of each, and points on it unless it is tiny. Floors and rounds repeat."""
    found = shapely.intersection(plan, outlines) if outlines else ()
    return [(each.area, sample(each) if each.area > 1e-4 else None) for each in found]


def _carry_undesigned(
    member: Other, building: Building, settings: Settings, seats: Seats, ledger: Ledger
) -> None:
    loads = Loads(D=member.weight_kN)
    if member.roof:
        roof = Loads(Lr=settings.loads.roof_live_kPa, S=floors.snow_kPa(settings))
        loads += roof * member.plan.area
    ledger.own[member.id] += loads.vector
    load = AppliedLoad(member.plan, member.levels[0], loads, member.id)
    seatings = seats.holding(member, _LONGEST_UNDESIGNED_SPAN)
    if not seatings[0].member:
        loose, *held = seatings
        rest = shapely.multipoints(loose.points).convex_hull
        dropped = seats.under(replace(load, place=rest))
        seatings = [replace(s, share=s.share * loose.share) for s in dropped] + held
    _hand_over(load, seatings, building, ledger)


def _hand_over(
    load: AppliedLoad, seatings: Sequence[Seating], building: Building, ledger: Ledger
) -> None:
    loads, seated = both_ways(load.loads), [seating for seating in seatings if seating.member]
    share = sum(seating.share for seating in seated)
    if load.surge_kN and any(isinstance(building[seating.member], Slab) for seating in seated):
        loads[CONTINUOUS, CASES.index("L")] += load.surge_kN
    if len(seated) == len(seatings):
        ledger.seat(seated, loads, load.source)
    elif load.elevation < ground_level(building) + STEP:
        ledger.seat(seated, loads, load.source)
        ledger.paths[load.source, GROUND] += loads[0] * (1 - share)
    elif seated:
        # What overhangs every support still hangs from the part that has one.
        ledger.seat(seated, loads / share, load.source)
    else:
        ledger.strand(load.source, loads[0])

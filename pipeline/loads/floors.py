"""What lies on each floor besides its own weight: finishes, partitions, live load and snow."""

from dataclasses import dataclass, replace

import shapely
from shapely import LineString

from pipeline.codes import jordan
from pipeline.loads.occupancy import UNKNOWN_USE_KPA, live_load_kPa
from pipeline.loads.weights import slope_factor
from pipeline.structure.ground import footprint
from pipeline.structure.levels import STEP, is_level, standing_on
from pipeline.structure.overrides import matches
from pipeline.structure.plan_index import PlanIndex
from pipeline.structure.spans import sheltered_share
from schemas.building import Building
from schemas.errors import InputError
from schemas.loads import Loads
from schemas.members import Member, Other, Slab
from schemas.settings import Settings

UNDRAWN_PARTITIONS_KPA = 2.3
_GOVERNING_SHARE = 0.25  # a room that covers this much of a panel sets the load on all of it
_SLIGHT_SHARE = 0.1
_RAMP_KPA = 5.0
_OUTER_WALL_BAND = 0.6
_LEAST_DRAWN = 0.02  # metres of wall for each square metre, below which a floor counts as bare


@dataclass(frozen=True, slots=True)
class _Use:
    live_kPa: float
    share: float  # of the panel that named rooms cover


def snow_kPa(settings: Settings) -> float:
    if settings.loads.snow_kPa is not None:
        return settings.loads.snow_kPa
    if settings.site.altitude_m > jordan.MAX_SNOW_ALTITUDE_M:
        raise InputError(
            f"site.altitude_m is {settings.site.altitude_m:g}, and the code gives no snow load "
            f"above {jordan.MAX_SNOW_ALTITUDE_M:g} m. Set loads.snow_kPa."
        )
    return jordan.snow_load(settings.site.altitude_m)


def bare_storeys(building: Building, inner_only: bool = True) -> set[str]:
    """Floors on which the model draws next to no walls, so that an allowance stands for them."""
    bare = set()
    for storey in building.storeys:
        floor = [slab for slab in building.every(Slab, storey.name) if not slab.roof]
        walls = [
            LineString([wall.start, wall.end])
            for wall in building.partitions
            if wall.bottom - STEP < storey.elevation < wall.top - 1.5
        ]
        if inner_only and walls:
            walls = shapely.intersection(walls, footprint(floor).buffer(-_OUTER_WALL_BAND))
        if shapely.length(walls).sum() < _LEAST_DRAWN * sum(slab.plan.area for slab in floor):
            bare.add(storey.name)
    return bare


def imposed_kPa(building: Building, settings: Settings) -> dict[str, Loads]:
    covers: PlanIndex[Member] = PlanIndex(
        m for m in building.members if isinstance(m, Slab) or (isinstance(m, Other) and m.roof)
    )
    bare = bare_storeys(building)
    return {
        slab.id: _on_panel(
            slab, sheltered_share(slab, covers), _use(slab, building), slab.storey in bare, settings
        )
        for slab in building.every(Slab)
    }


def _use(slab: Slab, building: Building) -> _Use:
    rooms = [
        (live_load_kPa(room.name), room.plan.intersection(slab.plan).area / slab.plan.area)
        for room in building.rooms
        if standing_on(building.storeys, room.elevation).name == slab.storey
        and room.shaft != "lift"
        and room.plan.intersects(slab.plan)
    ]
    share = min(sum(share for _, share in rooms), 1.0)
    mean = UNKNOWN_USE_KPA + sum((load - UNKNOWN_USE_KPA) * share for load, share in rooms)
    heaviest = max((load for load, _ in rooms), default=UNKNOWN_USE_KPA)
    governing = [load for load, share in rooms if share >= _GOVERNING_SHARE]
    return _Use(round(max([min(mean, heaviest), *governing]), 2), share)


def _on_panel(slab: Slab, sheltered: float, use: _Use, bare: bool, settings: Settings) -> Loads:
    given = settings.loads
    live, finishes, partitions = given.live_kPa, given.finishes_kPa, given.partitions_kPa
    walked_on = not slab.roof or sheltered > _SLIGHT_SHARE or (use.share > 0.5 and is_level(slab))
    if partitions is None:
        partitions = UNDRAWN_PARTITIONS_KPA if bare and is_level(slab) else 0.0
    if not walked_on:
        finishes, partitions = given.roof_finishes_kPa, 0.0
    for override in settings.override:
        if matches(override, slab):
            live = override.live_kPa or live
            walked_on = walked_on or override.live_kPa is not None
            finishes = finishes if override.finishes_kPa is None else override.finishes_kPa
            partitions = partitions if override.partitions_kPa is None else override.partitions_kPa
    loads = Loads(D=finishes * slope_factor(slab) + partitions)
    if not walked_on:
        return replace(loads, Lr=given.roof_live_kPa, S=snow_kPa(settings))
    exposed = 0.0 if slab.on_ground or sheltered > 1 - _SLIGHT_SHARE else round(1 - sheltered, 2)
    by_use = use.live_kPa if is_level(slab) or slab.roof else max(use.live_kPa, _RAMP_KPA)
    return replace(loads, L=live or by_use, S=snow_kPa(settings) * exposed)

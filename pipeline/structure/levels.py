"""Find the floor levels from where the slabs and beams are. A file's storeys only lend names."""

from collections.abc import Sequence
from dataclasses import replace

from schemas.building import Building
from schemas.fabric import Storey
from schemas.members import Beam, Column, Slab, Wall
from schemas.settings import Settings

STEP = 0.75  # floors that differ by less are one level with steps in it
LOWEST_STOREY = 2.0  # closer levels are landings, plinths or lintels
_LEAST_SHARE = 0.25  # of the floor nearest it, below which a level between two others is a landing
_BEAM_WIDTH_OF_FLOOR = 1.0  # a metre of beam counts as this many square metres of floor
_FLAT = 0.03
_BASEMENT_WORDS = ("basement", "cellar", "keller", "sótano", "sous-sol", "bodrum", "подвал", "地下")


def is_level(member: Slab | Beam) -> bool:
    if isinstance(member, Slab):
        return max(map(abs, member.gradient)) < _FLAT
    return abs(member.rise) < _FLAT * member.length


def nearest(storeys: Sequence[Storey], z: float) -> Storey:
    return min(storeys, key=lambda storey: abs(storey.elevation - z))


def standing_on(storeys: Sequence[Storey], z: float) -> Storey:
    """The level that something with its foot at `z` belongs to."""
    return next((s for s in reversed(storeys) if s.elevation <= z + STEP), storeys[0])


def find_levels(building: Building, settings: Settings) -> Building:
    """Replace the storeys with the real floor levels; the lowest is the floor on the soil."""
    ground = settings.site.ground_level_m
    ground = building.ground_level if ground is None else ground
    levels = _floor_levels(building)
    base = _base_level(building, levels, ground)
    if base is None:
        return building
    levels = [base, *(z for z in levels if z > base + LOWEST_STOREY - STEP)]
    storeys = _named(levels, building.storeys)
    if ground is None:
        ground = _ground_level(storeys)
        building = building.noting([f"The ground outside is taken at {ground:+.2f} m."])
    return replace(building, storeys=storeys, ground_level=ground)


def _floor_levels(building: Building) -> list[float]:
    slabs = building.every(Slab)
    weights: dict[float, float] = {}
    for slab in slabs:
        z = round(slab.top, 3) if is_level(slab) else _eaves(slab, building)
        if z is not None:
            weights[z] = weights.get(z, 0.0) + slab.plan.area
    slab_levels = list(weights)
    for beam in building.every(Beam):
        if is_level(beam):
            z = min(slab_levels, key=lambda level: abs(level - beam.top), default=beam.top)
            z = z if abs(z - beam.top) < STEP else round(beam.top, 3)
            weights[z] = weights.get(z, 0.0) + beam.length * _BEAM_WIDTH_OF_FLOOR
    chosen: dict[float, float] = {}
    for z in sorted(weights, key=lambda level: (-round(weights[level], 3), level)):
        close = min(chosen, key=lambda level: abs(level - z), default=None)
        if close is not None and abs(close - z) < STEP:
            chosen[close] += weights[z]
        elif close is None or _is_its_own(z, close, weights[z] / chosen[close], slabs):
            chosen[z] = weights[z]
    ordered = sorted(chosen)
    return [z for i, z in enumerate(ordered) if not _is_landing(ordered, i, chosen, slab_levels)]


def _eaves(slab: Slab, building: Building) -> float | None:
    """A sloped roof stands for a level at its eaves; a ramp for none."""
    low, high = slab.levels
    above = (other for other in building.every(Slab) if is_level(other) and other.top > high - STEP)
    return None if any(above) else round(low + slab.thickness, 3)


def _is_its_own(z: float, close: float, share: float, slabs: Sequence[Slab]) -> bool:
    """A storey away from the nearest level, or a split level with a good share of floor."""
    floors = (any(is_level(s) and abs(s.top - at) < 0.01 for s in slabs) for at in (z, close))
    return abs(close - z) >= LOWEST_STOREY or (share > _LEAST_SHARE and all(floors))


def _is_landing(
    levels: Sequence[float], i: int, weights: dict[float, float], slab_levels: Sequence[float]
) -> bool:
    if i in (0, len(levels) - 1):
        return False
    slight = weights[levels[i]] < _LEAST_SHARE * min(weights[levels[i + d]] for d in (-1, 1))
    return slight and (levels[i] not in slab_levels or levels[i + 1] - levels[i - 1] < 5.0)


def _base_level(building: Building, levels: Sequence[float], ground: float | None) -> float | None:
    feet = [m.bottom for m in building.members if isinstance(m, Column | Wall)]
    feet += [partition.bottom for partition in building.partitions]
    if not feet:
        return levels[0] if levels else None
    foot = min(feet)
    if levels and levels[0] < foot + LOWEST_STOREY:
        return levels[0]
    if levels and ground is not None and abs(levels[0] - ground) < STEP and foot > ground - 2.5:
        return levels[0]  # a plinth over deep footings
    headroom = (levels[0] if levels else foot + 2 * LOWEST_STOREY) - LOWEST_STOREY
    if ground is not None and foot <= ground <= headroom:
        return ground
    hints = [s.elevation for s in building.storeys if foot - STEP < s.elevation < foot + 2.0]
    return round(max((z for z in hints if z <= headroom), default=foot), 3)


def _named(levels: Sequence[float], hints: Sequence[Storey]) -> tuple[Storey, ...]:
    storeys: list[Storey] = []
    for index, z in enumerate(levels):
        hint = nearest(hints, z) if hints else None
        if hint and abs(hint.elevation - z) < 1.2 and hint.name.strip():
            name = " ".join(hint.name.replace("@", " ").split())
        else:
            name = "Base" if index == 0 else "Roof" if z == levels[-1] else f"Level {index}"
        if name in (storey.name for storey in storeys):
            name = f"{name} {z:+.2f}"
        storeys.append(Storey(name, z))
    return tuple(storeys)


def _ground_level(storeys: Sequence[Storey]) -> float:
    basements = [any(word in s.name.lower() for word in _BASEMENT_WORDS) for s in storeys]
    if any(basements) and not all(basements):
        return storeys[basements.index(False)].elevation
    datum = nearest(storeys, 0.0)
    return datum.elevation if abs(datum.elevation) < STEP else storeys[0].elevation

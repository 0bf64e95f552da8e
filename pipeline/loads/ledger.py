"""The account of every load: what is put on each member, and what each hands on."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.loads.placing import Seating
from schemas.building import GROUND
from schemas.errors import InternalError
from schemas.geometry import Array
from schemas.loads import CASES, LoadPath, Loads

# Loads from above are followed two ways: by tributary areas, and through the continuous floors.
TRIBUTARY, CONTINUOUS = 0, 1
_BALANCE_KN = 0.01


@dataclass(frozen=True, slots=True)
class Spot:
    """A load shared evenly by `points` on one member."""

    points: Array
    loads: Array  # (2, cases): by TRIBUTARY and CONTINUOUS
    source: str = ""  # the member that it comes from; empty if put on directly


def no_loads() -> Array:
    return np.zeros(len(CASES))


def both_ways(loads: Loads) -> Array:
    return np.stack([loads.vector, loads.vector])


class Ledger:
    def __init__(self) -> None:
        self.own: dict[str, Array] = defaultdict(no_loads)
        self.paths: dict[tuple[str, str], Array] = defaultdict(no_loads)
        self.spots: dict[str, list[Spot]] = defaultdict(list)
        self.stranded: dict[str, Array] = {}

    def put(self, member: str, spot: Spot) -> None:
        self.spots[member].append(spot)
        if spot.source:
            self.paths[spot.source, member] += spot.loads[TRIBUTARY]
        else:
            self.own[member] += spot.loads[TRIBUTARY]

    def seat(self, seatings: Iterable[Seating], loads: Array, source: str) -> None:
        for seating in seatings:
            self.put(seating.member, Spot(seating.points, loads * seating.share, source))

    def strand(self, member: str, loads: Array) -> None:
        self.stranded[member] = self.stranded.get(member, 0.0) + loads

    def load_paths(self) -> tuple[LoadPath, ...]:
        return tuple(LoadPath(a, b, Loads.of(loads)) for (a, b), loads in self.paths.items())


def check_balance(
    own: Mapping[str, Loads], paths: Iterable[LoadPath], stranded: Mapping[str, Loads]
) -> None:
    """Each member hands on what it takes, unless it is reported as stranded."""
    surplus: dict[str, Array] = defaultdict(no_loads)
    scale: dict[str, float] = defaultdict(float)
    for member, loads in own.items():
        surplus[member] += loads.vector
    for member, loads in stranded.items():
        surplus[member] -= loads.vector
    for path in paths:
        surplus[path.source] -= path.loads.vector
        surplus[path.support] += path.loads.vector
        scale[path.source] += float(np.abs(path.loads.vector).sum())
    for member, left in surplus.items():
        if member != GROUND and not np.abs(left).max() <= _BALANCE_KN + 1e-5 * scale[member]:
            raise InternalError(
                f"{member} does not balance: {left.round(2)} kN is unaccounted for."
            )

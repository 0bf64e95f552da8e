"""Lateral load cases, in each direction and sign, and their rows in the combinations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

from pipeline.analysis.sway import Row
from pipeline.codes import asce7, ubc97
from pipeline.codes.combinations import Combination
from pipeline.loads.gravity import factors_of
from schemas.geometry import Array

_SIGNS = {"+": 1.0, "-": -1.0}
_AXES = "xy"


@dataclass(frozen=True, slots=True)
class Case:
    name: str
    loads: Array  # at the centres of mass
    seismic: bool


def earthquake_cases(forces: Sequence[Array], torques: Sequence[Array]) -> list[Case]:
    """All of one direction with its torsion either way, and 30% of the other."""
    return [
        Case(
            f"{main}{_AXES[axis]} {twist}t {other}0.3{_AXES[1 - axis]}",
            _SIGNS[main] * forces[axis]
            + _SIGNS[twist] * torques[axis]
            + _SIGNS[other] * ubc97.ORTHOGONAL_SHARE * forces[1 - axis],
            seismic=True,
        )
        for axis, main, twist, other in product((0, 1), _SIGNS, _SIGNS, _SIGNS)
    ]


def wind_cases(forces: Sequence[Array], torques: Sequence[Array], twisting: bool) -> list[Case]:
    """Square on to each face; with `twisting`, cases 2 to 4 of ASCE 7 figure 27.4-8 too."""
    loads = {f"{s}{_AXES[axis]}": _SIGNS[s] * forces[axis] for axis, s in product((0, 1), _SIGNS)}
    share = asce7.WIND_TORSION_SHARE
    for a, b in product(_SIGNS, _SIGNS) if twisting else ():
        both = _SIGNS[a] * forces[0] + _SIGNS[b] * forces[1]
        loads[f"{a}x {b}y"] = share * both
        for axis in (0, 1):
            twisted = _SIGNS[a] * forces[axis] + _SIGNS[b] * torques[axis]
            loads[f"{a}{_AXES[axis]} {b}t"] = share * twisted
        for twist, sign in _SIGNS.items():
            loads[f"{a}x {b}y {twist}t"] = share**2 * (both + sign * (torques[0] + torques[1]))
    return [Case(name, vector, seismic=False) for name, vector in loads.items()]


def rows(cases: Sequence[Case], combinations: Iterable[Combination]) -> tuple[Row, ...]:
    return tuple(
        Row(f"{each.name} ({case.name})", factors_of(each), index, factor, case.seismic)
        for each in combinations
        for index, case in enumerate(cases)
        if (factor := each.factors.get("E" if case.seismic else "W"))
    )

"""Axial load with biaxial bending on the bars that cross a section."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.codes.aci318 import Edition
from pipeline.members.columns.cage import Cage
from pipeline.members.columns.demand import Loads, shell_mm
from pipeline.sections import interaction
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.forces import Diagram
from schemas.geometry import Array
from schemas.members import Section

_NEAR_LIMIT = 0.85  # above this, rows inside the hull are tried too
_CURVE_STRIDE = 4


@dataclass(frozen=True, slots=True)
class Grades:
    edition: Edition
    fc: float
    fy: float


def steel(points: Array, db: float, share: Array | float = 1.0) -> Array:
    """Rows of (x, y, area) in mm; a bar that is not fully anchored counts by its `share`."""
    areas = np.broadcast_to(bar_area_mm2(db) * np.maximum(share, 1e-3), len(points))
    return np.column_stack([points * 1e3, areas])


def surface(
    grades: Grades, section: Section, bars: Array, spiral: bool = False
) -> interaction.Section:
    # Adding zero turns -0.0 into 0.0, so that equal cages share a key.
    return _surface(grades, section, (np.round(bars, 1) + 0.0).tobytes(), spiral)


@lru_cache(maxsize=400)
def _surface(grades: Grades, section: Section, bars: bytes, spiral: bool) -> interaction.Section:
    rows = np.frombuffer(bars).reshape(-1, 3)
    return interaction.Section(
        grades.edition, shell_mm(section), rows, grades.fc, grades.fy, spiral=spiral
    )


@lru_cache(maxsize=200)
def body(grades: Grades, cage: Cage) -> interaction.Section:
    """The cage with its bars where they lap, which is the weaker of their two places."""
    return surface(grades, cage.section, steel(cage.lapped, cage.db), cage.rules.spiral)


@lru_cache(maxsize=2048)
def meridian(grades: Grades, cage: Cage, db: int, angle: float) -> interaction.Diagram:
    """Bending towards `angle` with bars of `db` against the ties, where they are strongest."""
    return surface(grades, cage.section, steel(cage.points, db), cage.rules.spiral).diagram(angle)


def worst(section: interaction.Section, loads: Loads) -> tuple[float, int]:
    """The greatest utilisation, and its row."""
    if section not in loads.tried:
        loads.tried[section] = _worst(section, loads)
    return loads.tried[section]


def _worst(section: interaction.Section, loads: Loads) -> tuple[float, int]:
    rows = loads.outermost
    ratios = section.utilisation(*loads.rows[rows][:, [0, 2, 1]].T)
    if _NEAR_LIMIT < ratios.max() <= 1 and len(rows) < len(loads.rows):
        rows = np.arange(len(loads.rows))
        ratios = section.utilisation(*loads.rows[:, [0, 2, 1]].T)
    return float(ratios.max()), int(rows[ratios.argmax()])


def interaction_check(section: interaction.Section, loads: Loads, name: str = "") -> Check:
    """Strength at the load's own eccentricities, as a force or a moment, whichever tells more."""
    ratio, row = worst(section, loads)
    p, my, mx = loads.rows[row].tolist()
    moment = math.hypot(mx, my)
    by_force = abs(p) * math.sqrt(section.gross_area) >= moment
    demand = abs(p) / 1e3 if by_force else moment / 1e6
    return Check(
        name or f"axial and bending, {loads.place}",
        "22.4",
        demand,
        demand / ratio if ratio > 0 else section.max_axial / 1e3,
        "kN" if by_force else "kNm",
        str(loads.combinations[row]),
        "(Pu, Mux, Muy) within the design surface of Ag and Ast",
        {
            "Pu": p / 1e3,
            "Mux": mx / 1e6,
            "Muy": my / 1e6,
            "Ag": section.gross_area,
            "Ast": section.steel_area,
        },
    )


@lru_cache(maxsize=400)
def design_curve(section: interaction.Section, angle: float) -> Array:
    """(phi Mn, phi Pn) in kNm and kN, once round: towards `angle`, then away from it."""
    halves = []
    for sign in (1, -1):
        curve = section.diagram(angle + (sign < 0) * math.pi)
        capped = np.minimum(curve.phi * curve.p, section.max_axial)
        points = np.column_stack([sign * curve.phi * curve.m / 1e6, capped / 1e3])
        halves.append(np.vstack([points[::_CURVE_STRIDE], points[-1:]])[::sign])
    return np.vstack(halves)


def diagrams(section: interaction.Section, places: Sequence[Loads]) -> tuple[Diagram, ...]:
    rows = np.vstack([loads.rows[loads.outermost] for loads in places])
    return tuple(
        Diagram(
            title=f"Interaction, bending across {side}",
            x_label="Moment, kNm",
            y_label="Axial load, kN",
            capacity=(design_curve(section, angle),),
            points=rows[:, [column, 0]] / (1e6, 1e3),
        )
        for side, angle, column in (("b", 0.0, 1), ("h", math.pi / 2, 2))
    )

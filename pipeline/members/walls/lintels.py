"""The wall over an opening, as a lintel and as a beam that couples two piers. kN and m."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.codes.aci318 import development, flexure, materials, seismic, shear, walls
from pipeline.members.walls.layout import HOOP_MM, Mesh
from pipeline.members.walls.panel import Panel
from pipeline.sections.flexure import Tee, strength
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.forces import Actions
from schemas.geometry import Array
from schemas.members import Beam, Column, Opening

LEAST_DEPTH_M = 0.15
LAYER_M = 0.06
DIAGONAL_CAGE_M = 0.1  # between the centres of the bars of one diagonal group, in elevation
DIAGONAL_END_M = 0.04  # inside the cover, so that a hook clears the pier's end bars
_CHORDS = ((1, 16), (1, 20), (2, 16), (2, 20), (3, 20), (2, 25), (3, 25), (4, 25))  # layers, size
_STIRRUPS = tuple(
    Mesh(db, s)
    for db, s in ((10, 200), (10, 150), (10, 125), (10, 100), (12, 100), (12, 75), (12, 60))
)
_DIAGONALS_MM = (16, 20, 25, 28, 32)
_DIAGONAL_WALL_MM = 300.0  # two cages must cross between the curtains
_ARCH_LEVER = 0.6  # of the span, in the solid wall above
_DEEP_LEVER = 0.6  # of the span: the most that a deep lintel's lever arm can be


@dataclass(frozen=True, slots=True)
class Overhead:
    """Factored load that reaches the top of a wall."""

    floor: float  # kN/m, from this storey's floor, with the wall's own weight
    above: float  # kN/m, from the storeys over it
    concentrated: float  # kN, the most that a beam or column adds at one place


@dataclass(frozen=True, slots=True)
class Lintel:
    gap: Opening
    layers: int
    db: int
    stirrups: Mesh
    diagonal_db: int  # four bars each way; 0 if there are none
    checks: tuple[Check, ...]


def chord_inset(panel: Panel, gap: Opening, stirrups: Mesh, db: int) -> float:
    """Every other opening's bars lie further in, so that they pass their neighbours' in a pier."""
    inner = sum(other.end <= gap.start for other in panel.gaps) % 2
    return panel.edge_cover + (stirrups.db + db / 2 + inner * _CHORDS[-1][1]) / 1e3


def _loaded_by_a_member(panel: Panel, gap: Opening) -> bool:
    over = shapely.LineString([panel.point_at(gap.start), panel.point_at(gap.end)])
    carried = panel.basis.building.carried_by(panel.wall.id)
    return any(isinstance(m, Beam | Column) and m.outline.intersects(over) for m in carried)


def _wall_above(panel: Panel, gap: Opening) -> bool:
    """Whether the wall above stands on this lintel, and has no opening of its own there."""
    middle = shapely.Point(panel.point_at((gap.start + gap.end) / 2))
    for other in panel.above:
        station = shapely.LineString([other.start, other.end]).project(middle)
        if other.outline.distance(middle) < 0.05:
            return not any(o.start < station < o.end for o in other.openings)
    return False


def _gravity(panel: Panel, gap: Opening, load: Overhead) -> tuple[float, float, float]:
    """Moment, shear, and the tie force of the arch that forms in a solid wall above."""
    span = gap.end - gap.start
    point = load.concentrated if _loaded_by_a_member(panel, gap) else 0.0
    tie = load.above * span / (8 * _ARCH_LEVER) if _wall_above(panel, gap) else 0.0
    slack = 0.02  # the wall's concrete may end at the jamb, or reach through a wall that it meets
    hangs = gap.start < panel.edges[0].reach + slack and panel.edges[0].kind == "free"
    hangs |= gap.end > panel.edges[1].reach - slack and panel.edges[1].kind == "free"
    if hangs:
        line = load.floor + (load.above if tie else 0.0)
        return line * span**2 / 2 + point * span, line * span + point, 0.0
    return load.floor * span**2 / 8 + point * span / 4, load.floor * span / 2 + point, tie


def _chords(
    panel: Panel, gap: Opening, moment: float, tie: float, name: str
) -> tuple[int, int, float, Check]:
    """Equal bars top and bottom: layers, size, effective depth in mm, and the check."""
    grades, width = panel.grades, panel.wall.thickness * 1e3
    depth, span = (panel.height - gap.head) * 1e3, (gap.end - gap.start) * 1e3
    options = [c for c in _CHORDS if (2 * c[0] + 1) * LAYER_M * 1e3 < depth] or [_CHORDS[0]]
    for layers, db in options:
        d = depth - (chord_inset(panel, gap, _STIRRUPS[-1], db) + (layers - 1) * LAYER_M / 2) * 1e3
        area = layers * len(panel.sides) * bar_area_mm2(db)
        spare = max(area - tie * 1e3 / (materials.PHI_STRUT_AND_TIE * grades.fy), 1.0)
        found = strength(
            grades.edition, Tee(width, depth), grades.fc, grades.fy, [(d, spare), (depth - d, area)]
        )
        capacity = min(found.phi_mn, found.phi * spare * grades.fy * _DEEP_LEVER * max(span, depth))
        least = min(
            flexure.min_steel(grades.fc, grades.fy, width, d) / area,
            flexure.MIN_STEEL_WAIVER * moment * 1e6 / capacity,
        )
        check = Check(
            "lintel in bending",
            "22.2, 9.6.1",
            moment,
            capacity / 1e6,
            "kNm",
            name,
            inputs={"As": area, "d": d, "ln": span, "tie force": tie},
        )
        if check.passes and least <= 1:
            break
    return layers, db, d, check


def _stirrups(
    panel: Panel, d: float, area: float, vu: float, name: str, ductile: tuple[int, bool] | None
) -> tuple[Mesh, list[Check]]:
    """`ductile` is the chord's size and whether Vc is lost, in a special wall's coupling beam."""
    grades, width = panel.grades, panel.wall.thickness * 1e3
    vc = shear.concrete_strength(
        grades.edition, grades.fc, width, d, rho_w=area / (width * d), min_stirrups=True
    )
    most = vc + shear.max_stirrup_strength(grades.fc, width, d)
    vc = 0.0 if ductile and ductile[1] else vc
    limit = shear.max_stirrup_spacing(grades.fc, width, d, vu * 1e3 / materials.PHI_SHEAR - vc)
    if ductile:
        limit = min(
            limit,
            seismic.beam_hoop_spacing(grades.edition, "special", d, ductile[0], HOOP_MM, grades.fy),
        )
    limit = max(limit, _STIRRUPS[-1].spacing_mm)
    phi = materials.PHI_SEISMIC_SHEAR if ductile else materials.PHI_SHEAR
    for mesh in _STIRRUPS:
        per_mm = len(panel.sides) * mesh.area / 1e3
        vs = min(
            shear.stirrup_strength(per_mm, grades.fy, d),
            shear.max_stirrup_strength(grades.fc, width, d),
        )
        inputs = {"phi": phi, "Vc": vc / 1e3, "Vs": vs / 1e3, "d": d}
        check = Check(
            "lintel in shear",
            "22.5",
            vu,
            phi * min(vc + vs, most) / 1e3,
            "kN",
            name,
            "phi (Vc + Vs)",
            inputs,
        )
        if check.passes and mesh.spacing_mm <= limit and per_mm >= walls.HIGH_SHEAR_RATIO * width:
            break
    return mesh, [check]


def diagonal_rise(panel: Panel, gap: Opening) -> float:
    """Between the centres of a diagonal group at the two jambs."""
    return panel.height - gap.head - 2 * (panel.edge_cover + 0.06 + DIAGONAL_CAGE_M)


def diagonal_reach(panel: Panel, db: int) -> float:
    """Into each pier, to develop 1.25 fy."""
    grades = panel.grades
    fy = grades.fy * development.YIELDING_FACTOR
    return development.tension_length(grades.edition, grades.fc, fy, db) / 1e3


def _room(panel: Panel, gap: Opening) -> float:
    """From the jambs to the nearer end of the wall, less cover."""
    return min(gap.start - panel.edges[0].reach, panel.edges[1].reach - gap.end) - panel.edge_cover


def _diagonally(panel: Panel, gap: Opening, vu: float, name: str) -> Lintel:
    """18.10.7.4, with the whole section confined."""
    grades, width = panel.grades, panel.wall.thickness * 1e3
    depth, cover = (panel.height - gap.head) * 1e3, panel.edge_cover * 1e3
    sine = math.sin(math.atan2(max(diagonal_rise(panel, gap), 0.0), gap.end - gap.start))
    for db in _DIAGONALS_MM:
        area = 4 * bar_area_mm2(db)
        vn = seismic.diagonal_strength(grades.fc, grades.fy, area, sine, width * depth)
        inputs = {"Avd": area, "fy": grades.fy, "sin α": sine}
        check = Check(
            "coupling beam's diagonal bars",
            "18.10.7.4",
            vu,
            materials.PHI_SEISMIC_JOINT * vn / 1e3,
            "kN",
            name,
            "0.85 × 2 Avd fy sin α",
            inputs,
        )
        if check.passes:
            break
    core = width - 2 * cover
    ratio = seismic.confinement_ratio(
        grades.fc, grades.fy, width * depth, core * (depth - 2 * cover)
    )
    limit = min(6 * db, 150.0)
    hoops = next(
        (m for m in _STIRRUPS if 2 * m.area / 1e3 >= ratio * core and m.spacing_mm <= limit),
        _STIRRUPS[-1],
    )
    checks = (
        check,
        Check("coupling beam's hoops", "18.10.7.4", ratio * core * 1e3, 2 * hoops.area, "mm²/m"),
        Check("width for diagonal bars", "18.10.7.4", _DIAGONAL_WALL_MM, width, "mm"),
        Check(
            "anchorage of diagonal bars",
            "18.10.7.4",
            development.YIELDING_FACTOR
            * development.hook_length(grades.edition, grades.fc, grades.fy, db),
            (_room(panel, gap) - DIAGONAL_END_M) * 1e3,
            "mm",
        ),
    )
    return Lintel(gap, *_CHORDS[0], hoops, db, checks)


def design_lintel(
    panel: Panel, gap: Opening, load: Overhead, coupling: Array, actions: Actions
) -> Lintel:
    """`coupling` is the shear by row that it passes from one pier to the next."""
    span, depth = gap.end - gap.start, panel.height - gap.head
    moment, vu, tie = _gravity(panel, gap, load)
    row = int(coupling.argmax())
    passed = float(coupling[row])
    name = actions.combinations[row if passed > 0.1 * vu else int(actions.axial.argmax())]
    special = panel.basis.special_walls and bool(actions.seismic[row]) and passed > 0.1 * vu
    area = panel.wall.thickness * depth * 1e6
    if special and seismic.needs_diagonal_bars(
        panel.grades.fc, span, depth, (vu + passed) * 1e3, area
    ):
        return _diagonally(panel, gap, vu + passed, name)
    # At the jambs, gravity gives two thirds of the simple span's moment.
    at_ends = 2 / 3 * moment + passed * span / 2
    layers, db, d, bending = _chords(panel, gap, max(moment, at_ends), tie, name)
    steel = layers * len(panel.sides) * bar_area_mm2(db)
    ductile = (db, passed > vu) if special else None
    stirrups, checks = _stirrups(panel, d, steel, vu + passed, name, ductile)
    return Lintel(
        gap,
        layers,
        db,
        stirrups,
        0,
        (bending, *checks, *_anchorage(panel, gap, db, at_ends / bending.capacity, passed)),
    )


def _anchorage(panel: Panel, gap: Opening, db: int, stress: float, passed: float) -> list[Check]:
    """A coupling beam's bars must develop in the piers, hooked where a pier is short."""
    if passed <= 0:
        return []
    grades = panel.grades
    needed = development.hook_length(grades.edition, grades.fc, grades.fy, db) * min(stress, 1.0)
    return [Check("anchorage of a lintel's bars", "25.4.3", needed, _room(panel, gap) * 1e3, "mm")]


def coupling_of(panel: Panel, gap: Opening, couplings: list[Array], rows: int) -> Array:
    for before, after, passed in zip(panel.piers, panel.piers[1:], couplings, strict=False):
        if before.end <= gap.start + 1e-6 and gap.end <= after.start + 1e-6:
            return passed
    return np.zeros(rows)

"""Joints of earthquake frames, from the bars as placed: strong columns and joint shear. N, mm."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pipeline.codes.aci318 import materials, seismic
from pipeline.members.basis import Basis
from pipeline.members.columns import growth
from pipeline.members.columns.limbs import gross_area
from pipeline.members.columns.strength import Grades, surface
from pipeline.sections.flexure import Tee, strength
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.design import Outcome
from schemas.forces import UprightForces
from schemas.geometry import Array, direction
from schemas.members import Beam, Column

_PAST_THE_FACE_M = 0.03
_FRAMING_COSINE = 0.5
_FLANGE_STEEL = 0.004  # of the flange's overhang, for the slab's bars along the beam
_STRENGTH_POWER = 0.8  # Mn grows about as (b h²) to this power, at a steady ratio of steel
_MARGIN = 1.12
_MOST_STEPS = 16
_ASSUMPTIONS = (
    "Joints: a beam's hogging strength includes 0.4% of steel in its flange; a lightly loaded "
    "column with none above it need not be stronger than its beams.",
)


@dataclass(frozen=True, slots=True)
class _Arm:
    """A beam where it leaves the column. Pairs are (hogging, sagging)."""

    beam: Beam
    way: Array
    offset: float  # m, of its axis from the column's centre
    steel: tuple[float, float]
    nominal: tuple[float, float]
    probable: tuple[float, float]


class _Steel:
    """Straight pieces of bar, to be cut by a plane."""

    def __init__(self, bars: Iterable[Bar]) -> None:
        ends, areas = [np.empty((0, 2, 3))], [np.empty(0)]
        for bar in bars:
            paths = bar.paths
            ends.append(np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 3))
            areas.append(np.full(len(ends[-1]), bar_area_mm2(bar.diameter_mm)))
        self._ends, self._areas = np.concatenate(ends), np.concatenate(areas)

    def cut(self, point: Array, normal: Array) -> tuple[Array, Array]:
        """Where bars cross the plane, and their areas."""
        side = (self._ends - point) @ normal
        crossing = (side[:, 0] <= 0) != (side[:, 1] <= 0)
        ends, side = self._ends[crossing], side[crossing]
        share = side[:, :1] / (side[:, :1] - side[:, 1:])
        return ends[:, 0] + share * (ends[:, 1] - ends[:, 0]), self._areas[crossing]


def _arm(basis: Basis, column: Column, beam: Beam, end: int, steel: _Steel) -> _Arm:
    axis = beam.axis if end == 0 else beam.axis[::-1]
    way, bearing = np.array(direction(axis[0], axis[1])), beam.bearings[end]
    face = axis[0] + way * ((bearing.face if bearing else 0.0) + _PAST_THE_FACE_M)
    top, left = beam.top + end * beam.rise, way[::-1] * (-1, 1)
    points, areas = steel.cut(np.append(face, 0.0), np.append(way, 0.0))
    depths = (top - points[:, 2]) * 1e3
    h, fc = beam.depth * 1e3, basis.fc(beam)
    inside = (np.abs((points[:, :2] - face) @ left) < beam.width / 2) & (depths > 0) & (depths < h)
    layers = list(zip(depths[inside].tolist(), areas[inside].tolist(), strict=True))
    flange = Tee(beam.width * 1e3, h, beam.flange_width * 1e3, beam.flange_depth * 1e3)
    hogging = [(h - depth, area) for depth, area in layers]
    in_slab = [(h - flange.hf / 2, _FLANGE_STEEL * flange.overhang * flange.hf)]

    def moments(fy: float, slab: list[tuple[float, float]]) -> tuple[float, float]:
        web = strength(basis.edition, Tee(flange.bw, h), fc, fy, hogging + slab)
        return web.mn, strength(basis.edition, flange, fc, fy, layers).mn

    upper = sum(area for depth, area in layers if depth < h / 2)
    return _Arm(
        beam,
        way,
        float(np.subtract(axis[0], column.centre) @ left),
        (upper, sum(area for _, area in layers) - upper),
        moments(basis.fy, in_slab),
        moments(_yield_factor(basis) * basis.fy, []),
    )


def _yield_factor(basis: Basis) -> float:
    return seismic.PROBABLE_YIELD_FACTOR if basis.ductility == "special" else 1.0


@dataclass(frozen=True)
class _Joint:
    basis: Basis
    column: Column
    above: Column | None
    arms: list[_Arm]
    steel: _Steel
    forces: Mapping[str, UprightForces]

    @cached_property
    def ways(self) -> list[Array]:
        angles = (self.column.angle, self.column.angle + math.pi / 2)
        return [np.array([math.cos(angle), math.sin(angle)]) for angle in angles]

    def swaying(self, way: Array) -> list[tuple[_Arm, int, float]]:
        """Each beam in this plane, whether it hogs (0) or sags (1), and its cosine."""
        cosines = ((arm, float(arm.way @ way)) for arm in self.arms)
        return [(arm, int(c < 0), abs(c)) for arm, c in cosines if abs(c) > _FRAMING_COSINE]

    def _axial(self, column: Column) -> Array:
        actions = self.forces[column.id].factored
        return actions.axial[actions.seismic] * 1e3

    def column_strength(self, column: Column, level: float, way: Array) -> float:
        """Mn at the axial load that makes it least."""
        points, areas = self.steel.cut(np.array([0.0, 0.0, level]), np.array([0.0, 0.0, 1.0]))
        inside = shapely.contains_xy(column.outline, *points[:, :2].T)
        if not inside.any():
            return 0.0
        cos, sin = math.cos(column.angle), math.sin(column.angle)
        turn = np.array([[cos, -sin], [sin, cos]])
        bars = np.column_stack([(points[inside, :2] - column.centre) @ turn * 1e3, areas[inside]])
        grades = Grades(self.basis.edition, self.basis.fc(column), self.basis.fy)
        x, y = way @ turn
        curve = surface(grades, column.section, bars).diagram(math.atan2(y, x))
        return float(curve.nominal_moment(self._axial(column)).min())

    def strong_column(self, side: int) -> tuple[Check, float] | None:
        """The check, and by how much the column below must get stronger."""
        column, above = self.column, self.above
        gross = gross_area(column.section) * 1e6
        light = seismic.is_exempt_top_column(
            self._axial(column).max(), gross, self.basis.fc(column)
        )
        if self.basis.ductility != "special" or (light and above is None):
            return None
        found = []
        for way in (self.ways[side], -self.ways[side]):
            beams = sum(arm.nominal[sense] * cosine for arm, sense, cosine in self.swaying(way))
            soffit = column.top - column.joint_depth - _PAST_THE_FACE_M
            lower = self.column_strength(column, soffit, -way)
            upper = (
                self.column_strength(above, above.bottom + _PAST_THE_FACE_M, way) if above else 0
            )
            needed = seismic.STRONG_COLUMN_RATIO * beams
            check = Check(
                f"stronger than its beams along {'bh'[side]}",
                "18.7.3.2",
                needed / 1e6,
                max(lower + upper, 1.0) / 1e6,
                "kNm",
                formula="1.2 ΣMnb ≤ ΣMnc",
                inputs={"ΣMnb": beams / 1e6, "ΣMnc": (lower + upper) / 1e6},
            )
            found.append((check, (needed - upper) / max(lower, needed / 10, 1.0)))
        return max(found, key=lambda each: each[0].utilisation)

    def shear(self, side: int, column: Column) -> Check:
        """With `column` in the place of the one below, to try a size."""
        basis, way = self.basis, self.ways[side]
        forces = []
        for sway in (way, -way):
            arms = self.swaying(sway)
            pull = sum(arm.steel[sense] * cosine for arm, sense, cosine in arms)
            moment = sum(arm.probable[sense] * cosine for arm, sense, cosine in arms)
            height = (self.above.top - column.bottom) * 1e3 / 2 if self.above else math.inf
            # A stub's shear is no measure of the storey's, so its relief is capped.
            relief = min(moment / height, pull * basis.fy / 4)
            forces.append(_yield_factor(basis) * basis.fy * pull - relief)
        depth, width = (column.section.b, column.section.h)[:: 1 - 2 * side]
        arms, across = self.swaying(way), self.swaying(self.ways[1 - side])
        effective = min(
            seismic.joint_width(width, depth, a.beam.width, a.offset) for a, _, _ in arms
        )
        aj = max(effective, 0.01) / width * gross_area(column.section) * 1e6
        front = {s for a, s, _ in arms if a.beam.width >= seismic.CONFINING_SHARE * width}
        flank = {s for a, s, _ in across if a.beam.width >= seismic.CONFINING_SHARE * depth}
        vn = seismic.joint_strength(
            basis.edition,
            basis.fc(column),
            aj,
            column_continues=self.above is not None,
            beam_continues=len({sense for _, sense, _ in arms}) == 2,
            confined_faces=len(front) + len(flank),
            confined_across=len(flank) == 2,
            confined_along=len(front) == 2,
        )
        special = basis.ductility == "special"
        phi = materials.PHI_SEISMIC_JOINT if special else materials.PHI_SHEAR
        return Check(
            f"joint shear along {'bh'[side]}",
            "18.8.4" if special else "18.4.4.7",
            max(forces) / 1e3,
            phi * vn / 1e3,
            "kN",
            formula="phi Vn",
            inputs={"phi": phi, "Vn": vn / 1e3, "Aj": aj},
        )


def _judged(joint: _Joint) -> tuple[list[Check], Column]:
    """Its checks, and the size of column that should pass them."""
    checks, size = [], joint.column
    for side in (0, 1):
        if not joint.swaying(joint.ways[side]):
            continue
        strong = joint.strong_column(side)
        checks += [joint.shear(side, joint.column), *([strong[0]] if strong else [])]
        needed = strong[1] * _MARGIN if strong and not strong[0].passes else 0.0
        # A larger column lets its beams' bars grow, so one that must grow is given room.
        most = 1.0 if joint.shear(side, joint.column).passes else 1 / _MARGIN
        for _ in range(_MOST_STEPS):
            old, new = joint.column.section, size.section
            deeper = (new.b / old.b, new.h / old.h)
            gain = (deeper[0] * deeper[1] * deeper[side]) ** _STRENGTH_POWER
            if gain >= needed and joint.shear(side, size).utilisation <= most:
                break
            sides = (new.b, new.h)
            options = [growth.enlarged(size, which) for which in (side, 1 - side)]
            if gain >= needed:  # a beam off the column's centre gains most from a wider joint
                size = min(options, key=lambda option: joint.shear(side, option).utilisation)
            else:
                size = options[sides[side] >= 1.5 * sides[1 - side]]
    return checks, size


def check_joints(
    basis: Basis,
    columns: Sequence[Outcome],
    beams: Sequence[Outcome],
    forces: Mapping[str, UprightForces],
) -> list[Outcome]:
    """The column outcomes again, each with the checks of the joint at its head and any growth."""
    if not seismic.checks_joint_shear(basis.edition, basis.ductility):
        return list(columns)
    by_id = {outcome.member.id: outcome for outcome in columns}
    arms = _arms(basis, beams)
    for stack in basis.building.stacks(Column):
        stack = [column for column in stack if column.id in by_id and by_id[column.id].bars]
        steel = _Steel(b for c in stack for b in by_id[c.id].bars if b.role == "vertical")
        sizes = []
        for column, above in zip(stack, [*stack[1:], None], strict=False):
            if column.id in arms and forces[column.id].factored.seismic.any():
                checks, size = _judged(_Joint(basis, column, above, arms[column.id], steel, forces))
                by_id[column.id] = _with_checks(by_id[column.id], checks)
                sizes += [size] if size != column and not column.size_fixed else []
        for size in growth.carried_down(stack, sizes):
            by_id[size.id] = replace(by_id[size.id], grown=(*by_id[size.id].grown, size))
    return list(by_id.values())


def _with_checks(outcome: Outcome, checks: list[Check]) -> Outcome:
    failed = not all(check.passes for check in checks)
    return replace(
        outcome,
        checks=(*outcome.checks, *checks),
        assumptions=outcome.assumptions + _ASSUMPTIONS,
        remedy=outcome.remedy or ("Enlarge it, or lighten the beams' steel." if failed else ""),
    )


def _arms(basis: Basis, outcomes: Sequence[Outcome]) -> dict[str, list[_Arm]]:
    """By column id. A bar belongs to one span of its run, so the whole run is cut."""
    runs: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in outcomes:
        if isinstance(beam := outcome.member, Beam) and beam.role == "beam":
            runs.setdefault((beam.storey, beam.run), []).append(outcome)
    arms: dict[str, list[_Arm]] = {}
    for run in runs.values():
        steel = _Steel(bar for o in run for bar in o.bars if bar.role in ("top", "bottom"))
        for beam in (o.member for o in run if isinstance(o.member, Beam)):
            for end, bearing in enumerate(beam.bearings):
                column = basis.building[bearing.support] if bearing else None
                if isinstance(column, Column):
                    arms.setdefault(column.id, []).append(_arm(basis, column, beam, end, steel))
    return arms

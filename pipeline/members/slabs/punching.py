"""Two-way shear at a joint: on the concrete alone, then with stirrups, then with a drop panel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import shapely

from pipeline.codes.aci318 import punching, seismic
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.loads.gravity import extremes, factored, fully_loaded, worst_pattern
from pipeline.members.slabs.floor import Floor
from pipeline.members.slabs.grid import to_local
from pipeline.members.slabs.joints import Joint, Section, critical_section
from pipeline.members.slabs.sway import SWAY, with_sway
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.plates import DEAD

_STIRRUP_SIZES = (8, 10, 12)
_SPACINGS_MM = (200, 150, 100, 75, 60)
_CLOSEST_LEGS = 0.08
_ARM_MARGIN = 0.06  # of a stirrup's legs inside the column's sides
_ARM_DEPTHS = (2, 3, 4, 5, 6, 8, 10)  # lengths of an arm that are tried, in d
_DRIFT_ARM_THICKNESSES = 4  # 18.14.5


@dataclass(frozen=True, slots=True)
class Stress:
    """The greatest on a section, in MPa."""

    section: Section
    vu: float
    combination: str
    shear_kN: float
    gravity: float  # with no moment, under the gravity load that goes with an earthquake


@dataclass(frozen=True, slots=True)
class Arm:
    """A row of stirrups out from one face, in the joint's axes turned by `angle`."""

    angle: float
    face: float
    low: float
    high: float

    def plan(self, length: float) -> Any:
        box = shapely.box(self.face, self.low, self.face + length, self.high)
        return shapely.affinity.rotate(box, self.angle, (0, 0), use_radians=True)


@dataclass(frozen=True, slots=True)
class Stirrups:
    diameter: int
    spacing: float
    rows: int
    arms: tuple[tuple[Arm, int], ...]  # with its closed stirrups side by side

    @property
    def length(self) -> float:
        return (self.rows - 0.5) * self.spacing

    @property
    def area_mm2(self) -> float:
        return 2 * sum(ties for _, ties in self.arms) * bar_area_mm2(self.diameter)


@dataclass(frozen=True)
class Punch:
    """A joint at one depth of slab. `inner` is the column, or the drop panel round it."""

    floor: Floor
    joint: Joint
    inner: Any
    h: float
    d: float
    within: Any  # plan that stirrups must keep to
    name: str = "punching"

    @cached_property
    def fc(self) -> float:
        return min(self.floor.basis.fc(self.floor.panels[i]) for i in self.joint.panels)

    def stress_round(self, inner: Any) -> Stress | None:
        joint, section = self.joint, critical_section(self.floor, self.joint, inner, self.d)
        if section is None:
            return None
        edge, force = section.perimeter, joint.actions[:, 0] * 1e3
        moments = to_local(joint.actions[:, 1:], joint.axes.angle) * 1e6
        if joint.whole:
            moments = moments - np.outer(force, edge.centroid)
            dead = min(self.floor.pressure(i).D for i in joint.panels)
            force[DEAD] -= min(dead * section.enclosed * 1e3, max(force[DEAD], 0.0))
        shares = np.array(edge.gamma_v[::-1]) * ~(
            np.array(joint.by_flexure) & (inner is joint.area)
        )
        levers = shares[:, None] * (np.linalg.pinv(edge.j) @ edge.corners.T)
        cases = force[:, None] / edge.area + moments @ levers
        bounds = extremes(cases)
        at = int(np.maximum(bounds.most, -bounds.least).argmax())
        vu, by = max(
            (bounds.most[at], bounds.most_by[at]), (-bounds.least[at], bounds.least_by[at])
        )
        if joint.sway.any():
            # Each direction in turn, with 30% of the other.
            each = np.abs(to_local(np.diag(joint.sway), joint.axes.angle) * 1e6 @ levers)
            swayed = (
                with_sway(self.floor.basis, worst_pattern(cases)) + each.max(0) + 0.3 * each.min(0)
            )
            vu, by = max((vu, by), (swayed.max(), SWAY))
        gravity = float(with_sway(self.floor.basis, fully_loaded(force))) / edge.area
        return Stress(
            section, float(vu), str(by), float(factored(worst_pattern(force))) / 1e3, gravity
        )

    @cached_property
    def stress(self) -> Stress | None:
        return self.stress_round(self.inner)

    @cached_property
    def vc(self) -> float:
        assert self.stress is not None
        x0, y0, x1, y1 = self.inner.bounds
        beta, section = max(x1 - x0, y1 - y0) / min(x1 - x0, y1 - y0), self.stress.section
        return punching.concrete_stress(
            self.floor.basis.edition,
            self.fc,
            beta,
            section.position,
            self.d * 1e3,
            section.perimeter.b0,
        )

    @property
    def vc_with_stirrups(self) -> float:
        edition = self.floor.basis.edition
        return min(punching.reinforced_concrete_stress(edition, self.fc, self.d * 1e3), self.vc)

    @cached_property
    def drift_check(self) -> Check | None:
        """Whether the joint can follow the building's drift with no shear steel."""
        basis = self.floor.basis
        special = basis.ductility == "special" or basis.special_walls
        if not (
            self.joint.whole and self.joint.drift and self.stress and self.inner is self.joint.area
        ):
            return None
        ratio = self.stress.gravity / (PHI_SHEAR * self.vc)
        if not special and basis.ductility == "ordinary":
            return None
        if not special and ratio <= seismic.FLAT_PLATE_GRAVITY_RATIO:
            return Check(
                "gravity shear at a swaying joint",
                "18.4.5.8",
                ratio,
                seismic.FLAT_PLATE_GRAVITY_RATIO,
                "",
                SWAY,
            )
        capacity, inputs = seismic.slab_drift_capacity(ratio), {"vug/φvc": ratio}
        formula = "max(0.005, 0.035 - vug/φvc / 20)"
        return Check(
            "punching under drift", "18.14.5", self.joint.drift, capacity, "", SWAY, formula, inputs
        )

    def _check(self, name: str, clause: str, stress: Stress, formula: str, **parts: float) -> Check:
        edge = stress.section.perimeter
        inputs = {"φ": PHI_SHEAR, **parts, "Vu_kN": stress.shear_kN, "b0": edge.b0, "d": edge.d}
        capacity = PHI_SHEAR * sum(parts.values())
        name = f"{name} at {self.joint.label}"
        return Check(name, clause, stress.vu, capacity, "MPa", stress.combination, formula, inputs)

    def bare_checks(self) -> list[Check]:
        if self.stress is None:
            return []
        checks = [self._check(self.name, "22.6.5", self.stress, "φ vc", vc=self.vc)]
        return checks + self._for_flexure() + ([self.drift_check] if self.drift_check else [])

    def _for_flexure(self) -> list[Check]:
        """The limit on shear of a joint that passes all its moment by flexure."""
        if not (any(self.joint.by_flexure) and self.inner is self.joint.area and self.stress):
            return []
        section = self.stress.section
        limit = punching.flexure_only_shear_ratio(section.position) * PHI_SHEAR * self.vc
        name, vug = (
            f"direct shear at {self.joint.label}",
            self.stress.shear_kN * 1e3 / section.perimeter.area,
        )
        return [Check(name, "8.4.2", vug, limit, "MPa", self.stress.combination)]

    @property
    def _for_drift(self) -> bool:
        return self.drift_check is not None and not self.drift_check.passes

    def reinforced_checks(self, stirrups: Stirrups) -> list[Check]:
        stress, fy = self.stress, self.floor.basis.fy
        assert stress is not None
        b0 = stress.section.perimeter.b0
        vs = punching.stirrup_stress(stirrups.area_mm2, fy, b0, stirrups.spacing * 1e3)
        most = punching.max_reinforced_stress(self.fc)
        checks = [
            self._check(
                f"{self.name} with stirrups",
                "22.6.7",
                stress,
                "φ (vc + vs)",
                vc=self.vc_with_stirrups,
                vs=vs,
            ),
            self._check(f"{self.name} limit", "22.6.6", stress, "φ vmax", vmax=most),
            *self._for_flexure(),
            *self._beyond([arm for arm, _ in stirrups.arms], stirrups.length),
        ]
        if self._for_drift:
            least = seismic.slab_drift_steel_stress(self.fc)
            checks.append(
                Check(
                    f"stirrups for drift at {self.joint.label}", "18.14.5", least, vs, "MPa", SWAY
                )
            )
        return checks

    def _beyond(self, arms: Sequence[Arm], length: float) -> list[Check]:
        hull = shapely.GeometryCollection([self.inner, *(a.plan(length) for a in arms)]).convex_hull
        stress = self.stress_round(hull)
        name, vc = f"{self.name} beyond the stirrups", self.vc_with_stirrups
        return [self._check(name, "22.6.4.2", stress, "φ vc", vc=vc)] if stress else []

    def stirrups(self) -> Stirrups | None:
        """The lightest that pass, or None if stirrups cannot mend this joint."""
        stress = self.stress
        if stress is None or stress.vu > PHI_SHEAR * punching.max_reinforced_stress(self.fc):
            return None
        sizes = [db for db in _STIRRUP_SIZES if self.d * 1e3 >= punching.min_depth_for_stirrups(db)]
        vs = stress.vu / PHI_SHEAR - self.vc_with_stirrups
        vs = max(vs, seismic.slab_drift_steel_stress(self.fc) * self._for_drift)
        least = _DRIFT_ARM_THICKNESSES * self.h * self._for_drift
        for length in sorted({max(k * self.d, least) for k in _ARM_DEPTHS}) if sizes else ():
            arms = self._arms(length + self.d / 2)
            if arms and all(check.passes for check in self._beyond(arms, length)):
                found = self._lightest(arms, length, sizes, vs)
                if found is None or all(check.passes for check in self.reinforced_checks(found)):
                    return found
        return None

    def _arms(self, length: float) -> list[Arm]:
        arms, axes = [], self.joint.axes
        for angle in (0.0, math.pi / 2, math.pi, -math.pi / 2):
            local = to_local(shapely.get_coordinates(self.inner), angle)
            (_, low), (face, high) = local.min(0), local.max(0)
            middle, half = (low + high) / 2, max((high - low) / 2 - _ARM_MARGIN, _CLOSEST_LEGS)
            # Beside a free edge an arm keeps to the half of the face that has slab in front of it.
            for a, b in ((-half, half), (0.03, half + 0.06), (-half - 0.06, -0.03)):
                arm = Arm(angle, float(face), middle + a, middle + b)
                plan = axes.shape(arm.plan(length))
                covered = self.joint.covered
                if self.within.contains(plan) and not (covered and covered.contains(plan.centroid)):
                    arms.append(arm)
                    break
        return arms

    def _lightest(
        self, arms: list[Arm], length: float, sizes: list[int], vs: float
    ) -> Stirrups | None:
        assert self.stress is not None
        b0, fy = self.stress.section.perimeter.b0, self.floor.basis.fy
        widths = np.array([arm.high - arm.low for arm in arms])
        fewest = np.ceil((widths * 1e3 / punching.max_leg_spacing(self.d * 1e3) + 1) / 2)
        most = np.maximum(np.floor((widths / _CLOSEST_LEGS + 1) / 2), fewest)
        limit = punching.max_stirrup_spacing(self.d * 1e3)
        spacings = [s for s in _SPACINGS_MM if s <= limit]
        for spacing, more, db in product(spacings, range(4), sizes):
            ties = np.minimum(fewest + more, most).astype(int).tolist()
            if punching.stirrup_stress(2 * sum(ties) * bar_area_mm2(db), fy, b0, spacing) >= vs:
                rows = math.ceil(length * 1e3 / spacing + 0.5)
                return Stirrups(db, spacing / 1e3, rows, tuple(zip(arms, ties, strict=True)))
        return None

    def resolved(self) -> tuple[list[Check], Stirrups | None]:
        """The checks of the simplest arrangement that passes, else those of the bare joint."""
        checks = self.bare_checks()
        stirrups = None if all(check.passes for check in checks) else self.stirrups()
        return (self.reinforced_checks(stirrups), stirrups) if stirrups else (checks, None)

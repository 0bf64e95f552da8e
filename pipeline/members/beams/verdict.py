"""A line reinforced and checked; where it fails for want of detailing, it is tried again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.beams import bending_checks as bending
from pipeline.members.beams import deep
from pipeline.members.beams.cage import Attempt, Cage, bent_face, reinforce
from pipeline.members.beams.deflection import deflection_checks
from pipeline.members.beams.demands import Loading, sample
from pipeline.members.beams.model import BOTTOM, FACES, KN, KNM, TOP, Line
from pipeline.members.beams.punching import punching_checks
from pipeline.members.beams.shear_checks import shear_strength, web_checks
from schemas.check import Check
from schemas.forces import Diagram
from schemas.geometry import Array

_PLAIN = Attempt()
_RETRIES = 2
_WORTH_MENDING = 1.6
_MARGIN = 1.08
_MENDED_BY_STEEL = (
    "anchorage",
    "sagging",
    "hogging",
    "minimum",
    "least",
    "continuous",
    "tensile",
    "longitud",
)
_MENDED_BY_STIRRUPS = ("shear", "torsion", "hanger", "minimum stirrups", "spacing of stirrup")
_STEEL_FOR_STIFFNESS = 1.5  # a deflection is met with steel by this power of its excess,
_MOST_FOR_STIFFNESS = 0.0125  # up to this share of the section


@dataclass(frozen=True, slots=True)
class Verdict:
    cage: Cage
    checks: tuple[tuple[Check, ...], ...]  # by span
    shear_strength: tuple[Array, ...]

    @property
    def failures(self) -> list[Check]:
        return [check for checks in self.checks for check in checks if not check.passes]

    def diagrams(self, index: int) -> tuple[Diagram, Diagram]:
        demands, strength, part = (
            self.cage.demands,
            self.cage.strength,
            self.cage.demands.parts[index],
        )
        x = (demands.x[part] - demands.line.spans[index].start) / 1e3

        def curves(*rows: Array) -> tuple[Array, ...]:
            return tuple(np.column_stack([x, row]) for row in rows)

        moments = Diagram(
            title="Moment envelope and capacity",
            x_label="m",
            y_label="kNm",
            demand=curves(demands.sagging[part] / KNM, -demands.hogging[part] / KNM),
            capacity=curves(strength[BOTTOM].phi_mn[part] / KNM, -strength[TOP].phi_mn[part] / KNM),
            y_down=True,
        )
        shears = Diagram(
            title="Shear envelope and capacity",
            x_label="m",
            y_label="kN",
            demand=curves(self.cage.webs[index].vu / KN),
            capacity=curves(self.shear_strength[index] / KN),
        )
        return moments, shears


def judge(cage: Cage) -> Verdict:
    least = {face: bending.least_steel(cage, face) for face in FACES}
    checks, shears = [], [shear_strength(cage, index) for index in range(len(cage.stirrups))]
    for index, (vc, vs) in enumerate(shears):
        checks.append(
            (
                *bending.strength_checks(cage, index),
                *web_checks(cage, index, vc, vs),
                *punching_checks(cage, index, [each for _, each in shears]),
                *deep.checks(cage.demands, index, cage.strength),
                *deflection_checks(cage, index),
                *bending.minimum_checks(cage, index, least),
                *bending.continuity_checks(cage, index),
                *bending.anchorage_checks(cage, index),
                *bending.spacing_checks(cage, index),
                *bending.frame_checks(cage, index),
            )
        )
    return Verdict(cage, tuple(checks), tuple(PHI_SHEAR * (vc + vs) for vc, vs in shears))


def _stiffening(verdict: Verdict, attempt: Attempt) -> tuple[float, ...]:
    """More steel for each span that deflects too far, where a fair amount might be enough."""
    cage, areas = verdict.cage, []
    for index, (span, part) in enumerate(
        zip(cage.demands.line.spans, cage.demands.parts, strict=True)
    ):
        area = attempt.stiffening[index] if attempt.stiffening else 0.0
        ratio = max(
            (c.utilisation for c in verdict.checks[index] if c.clause == "24.2.2"), default=0
        )
        if 1 < ratio < _WORTH_MENDING:
            face = bent_face(span)
            placed = cage.strength[face].area[part][cage.demands.moment(face)[part].argmax()]
            most = _MOST_FOR_STIFFNESS * span.b * span.h
            area = max(area, min(float(placed) * ratio**_STEEL_FOR_STIFFNESS * 1.02, most))
        areas.append(area)
    return tuple(areas) if any(areas) else ()


def _mendable(checks: Sequence[Check], worth: float) -> list[Check]:
    """A span's failures, unless one of them shows that only another size will do."""
    failures = [check for check in checks if not check.passes]
    hopeless = any(
        (c.capacity and c.utilisation > worth) or c.name == "hoop spacing" for c in failures
    )
    return [] if hopeless else failures


def _harder(verdict: Verdict, attempt: Attempt, worth: float) -> Attempt:
    """The next attempt, by what failed in this one."""
    names = [check.name for checks in verdict.checks for check in _mendable(checks, worth)]
    if any(name.startswith(_MENDED_BY_STEEL) or name.endswith("tie") for name in names):
        if attempt.margin == 1:
            attempt = replace(attempt, margin=_MARGIN)
        else:
            attempt = replace(attempt, larger_bars=True)
    if any(name.startswith(_MENDED_BY_STIRRUPS) for name in names):
        attempt = replace(attempt, larger_stirrups=True)
    return replace(attempt, stiffening=_stiffening(verdict, attempt))


def _badness(verdict: Verdict) -> float:
    return sum(min(check.utilisation, 3.0) for check in verdict.failures)


@lru_cache(maxsize=2048)
def design_line(
    line: Line, loading: Loading, worth: float = _WORTH_MENDING, attempt: Attempt = _PLAIN
) -> Verdict:
    """A span that fails by more than `worth` times is not tried again."""
    demands = sample(line, loading)
    best = latest = judge(reinforce(demands, attempt))
    for _ in range(_RETRIES):
        following = _harder(latest, attempt, worth) if latest.failures else attempt
        if following == attempt:
            break
        attempt, latest = following, judge(reinforce(demands, following))
        best = min(best, latest, key=_badness)
    return best

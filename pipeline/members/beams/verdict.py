"""A line reinforced and checked; where it fails for want of detailing, it is tried again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.beams import bending_checks as bending
from pipeline.members.beams import deep
from pipeline.members.beams.cage import Attempt, Cage, reinforce
from pipeline.members.beams.deflection import deflection_checks
from pipeline.members.beams.demands import Loading, sample
from pipeline.members.beams.model import BOTTOM, FACES, KN, KNM, TOP, Line
from pipeline.members.beams.shear_checks import shear_strength, web_checks
from schemas.check import Check
from schemas.forces import Diagram
from schemas.geometry import Array

_MARGINS = (1.08, 1.25)
_MENDED_BY_STEEL = ("sagging", "hogging", "minimum", "least", "continuous", "tensile", "longitud")
_MENDED_BY_STIRRUPS = ("shear", "torsion", "hanger", "minimum stirrups", "spacing of stirrup")
_WORTH_STIFFENING = 1.12  # a deflection this near its limit is mended with steel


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


def _judge(cage: Cage) -> Verdict:
    least = {face: bending.least_steel(cage, face) for face in FACES}
    checks, strengths = [], []
    for index in range(len(cage.stirrups)):
        vc, vs = shear_strength(cage, index)
        strengths.append(PHI_SHEAR * (vc + vs))
        checks.append(
            (
                *bending.strength_checks(cage, index),
                *web_checks(cage, index, vc, vs),
                *deep.checks(cage.demands, index, cage.strength),
                *deflection_checks(cage, index),
                *bending.minimum_checks(cage, index, least),
                *bending.continuity_checks(cage, index),
                *bending.anchorage_checks(cage, index),
                *bending.spacing_checks(cage, index),
                *bending.frame_checks(cage, index),
            )
        )
    return Verdict(cage, tuple(checks), tuple(strengths))


def _retries(failures: Sequence[Check]) -> list[Attempt]:
    deflections = [check.utilisation for check in failures if "deflection" in check.name]
    if max(deflections, default=0.0) > _WORTH_STIFFENING:
        deflections = []
    steel = any(c.name.startswith(_MENDED_BY_STEEL) or c.name.endswith("tie") for c in failures)
    stirrups = any(check.name.startswith(_MENDED_BY_STIRRUPS) for check in failures)
    if not steel and not deflections:
        return [Attempt(larger_stirrups=True)] if stirrups else []
    return [
        Attempt(_MARGINS[0], larger_stirrups=stirrups),
        Attempt(_MARGINS[not steel], steel, stirrups, avoid_columns=not steel),
    ]


def _badness(verdict: Verdict) -> float:
    return sum(min(check.utilisation, 3.0) for check in verdict.failures)


@lru_cache(maxsize=2048)
def design_line(line: Line, loading: Loading) -> Verdict:
    demands = sample(line, loading)
    best = _judge(reinforce(demands, Attempt()))
    for attempt in _retries(best.failures):
        best = min(best, _judge(reinforce(demands, attempt)), key=_badness)
        if not best.failures:
            break
    return best

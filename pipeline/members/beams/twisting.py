"""The steel that torsion (22.7) and axial tension ask for, station by station."""

from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import materials, torsion
from pipeline.members.beams.demands import Demands
from schemas.geometry import Array


@dataclass(frozen=True, slots=True)
class Tube:
    """The outer stirrup's centre line."""

    width: float
    height: float

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def perimeter(self) -> float:
        return 2 * (self.width + self.height)


@dataclass(frozen=True, slots=True)
class Twist:
    """One span. Zero wherever torsion may be ignored."""

    tube: Tube
    torque: Array
    hoops: Array  # At / s of one leg
    longitudinal: Array  # Al

    @property
    def acts(self) -> bool:
        return bool(self.torque.any())


def twist(demands: Demands, index: int, tube: Tube) -> Twist:
    span, part, fy = demands.line.spans[index], demands.parts[index], demands.line.rules.fy
    acp, pcp = span.b * span.h, 2 * (span.b + span.h)
    pull = float(demands.tension[part.start]) / acp
    threshold = materials.PHI_SHEAR * torsion.threshold(span.fc, acp, pcp, -pull)
    x, torque = demands.x[part], demands.torsion[part].copy()
    for support in span.ends:
        if support.direct and span.clear > 2 * span.h and not demands.loading.loads[index]:
            # 9.4.4.3: within d of a face, the torque at d.
            near = np.abs(x - support.face) < tube.height
            torque[near] = torque[near][np.abs(x[near] - support.face).argmax()]
    torque[torque <= threshold] = 0.0
    if not torque.any():
        return Twist(tube, torque, torque, torque)
    # 9.7.5.3 and 9.7.6.3.2: the least torsion steel runs bt + d past the last point that needs it.
    reached = ((np.abs(x[:, None] - x) <= tube.width + span.h) * torque).any(1)
    hoops = torque * torsion.required_stirrups(1.0, tube.area, fy)
    longitudinal = [
        max(
            torsion.required_longitudinal(each, tube.perimeter, fy, fy),
            torsion.min_longitudinal(span.fc, fy, fy, acp, tube.perimeter, span.b, each),
        )
        for each in hoops.tolist()
    ]
    torque = np.where(reached, np.maximum(torque, np.finfo(float).eps), 0.0)
    return Twist(tube, torque, hoops, np.array(longitudinal) * reached)


def axial_steel(demands: Demands) -> Array:
    """Area that a chord, collector or tie force takes."""
    return demands.tension / (materials.PHI_TENSION * demands.line.rules.fy)

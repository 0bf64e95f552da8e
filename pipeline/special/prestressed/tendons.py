"""A post-tensioned T-beam's section and tendon: profile, losses and stresses. N, mm and MPa."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi, sqrt

import numpy as np

from pipeline.codes.aci318 import materials, prestress
from pipeline.sections.flexure import Tee
from schemas.geometry import Array
from schemas.special import PostTensionedBeam

STRAND_MM2 = 140.0  # 15.2 mm, seven wires
_STRANDS_IN_A_DUCT = (12, 22)  # in a wide web, and in one with no room for many anchors
_WIDE_WEB_MM = 600.0
_STATIONS = 41


@dataclass(frozen=True)
class Tendon:
    """All the strands together, on a parabola from the centroid at each end to `dp` at midspan."""

    spec: PostTensionedBeam
    shape: Tee
    fc: float
    area: float
    dp: float
    weight: float  # N/mm that acts at transfer
    dead: float  # N/mm in all

    @property
    def fci(self) -> float:
        return min(self.spec.transfer_fc_MPa or 0.8 * self.fc, self.fc)

    @property
    def span(self) -> float:
        return self.spec.span_m * 1e3

    @property
    def strands(self) -> int:
        return ceil(self.area / STRAND_MM2 - 1e-6)

    @property
    def ducts(self) -> int:
        return ceil(self.strands / _STRANDS_IN_A_DUCT[self.shape.bw < _WIDE_WEB_MM])

    @property
    def duct_mm(self) -> float:
        """Outside, for 2.5 times the strands' area (25.9.4 asks for twice)."""
        return ceil((sqrt(4 * 2.5 * self.area / self.ducts / pi) + 6) / 5) * 5.0

    @property
    def x(self) -> Array:
        return np.asarray(np.linspace(0, self.span, _STATIONS))

    @property
    def unit_moment(self) -> Array:
        return np.asarray(self.x * (self.span - self.x) / 2)

    @property
    def drape(self) -> float:
        return self.dp - self.shape.centroid

    @property
    def eccentricity(self) -> Array:
        return np.asarray(self.drape * self.unit_moment / (self.span**2 / 8))

    @property
    def jacking(self) -> float:
        return self.spec.jacking_share * self.spec.fpu_MPa

    @cached_property
    def after_friction(self) -> Array:
        turn = 8 * self.drape / self.span**2
        return np.asarray(
            self.jacking
            * np.exp(-(self.spec.friction * turn + self.spec.wobble_per_m / 1e3) * self.x)
        )

    @cached_property
    def after_seating(self) -> Array:
        """The wedges slip: friction reverses, mirroring the stress about the level that fits."""
        low, high = 0.0, self.jacking
        for _ in range(50):
            level = (low + high) / 2
            loss = 2 * np.maximum(self.after_friction - level, 0)
            slips = np.trapezoid(loss, self.x) / prestress.EP > self.spec.seating_mm
            low, high = (level, high) if slips else (low, level)
        return np.asarray(self.after_friction - loss)

    def _at_tendon(self, stress: Array, w: float) -> float:
        """Compression in the concrete there: at midspan if bonded, else along the span."""
        force, e = stress * self.area, self.eccentricity
        along = (
            force / self.shape.area + (force * e - w * self.unit_moment) * e / self.shape.inertia
        )
        return float(along[_STATIONS // 2] if self.spec.bonded else along.mean())

    @property
    def shortening(self) -> float:
        """Each duct that is stressed slackens those before it."""
        share = (self.ducts - 1) / (2 * self.ducts)
        return (
            share
            * prestress.EP
            / materials.elastic_modulus(self.fci)
            * self._at_tendon(self.after_seating, self.weight)
        )

    @property
    def initial(self) -> Array:
        return np.asarray(self.after_seating - self.shortening)

    @property
    def creep(self) -> float:
        return prestress.creep_loss(
            materials.elastic_modulus(self.fc), self._at_tendon(self.initial, self.dead)
        )

    @property
    def shrinkage(self) -> float:
        surface = 2 * (self.shape.bw + self.shape.overhang + self.shape.h)
        return prestress.shrinkage_loss(self.shape.area / surface, self.spec.humidity_percent)

    @property
    def relaxation(self) -> float:
        share = float(self.initial.mean()) / self.spec.fpu_MPa
        return prestress.relaxation_loss(share, self.shortening + self.creep + self.shrinkage)

    @property
    def computed(self) -> Array:
        """Stress after all losses."""
        return np.asarray(self.initial - self.creep - self.shrinkage - self.relaxation)

    @property
    def effective(self) -> Array:
        given = self.spec.effective_stress_MPa
        return self.computed if given is None else np.full(_STATIONS, given)

    def stresses(self, stress: Array, w: float) -> tuple[Array, Array]:
        """At the top and the soffit along the span, tension positive."""
        force, shape = stress * self.area, self.shape
        bending = (w * self.unit_moment - force * self.eccentricity) / shape.inertia
        return -force / shape.area - bending * shape.centroid, -force / shape.area + bending * (
            shape.h - shape.centroid
        )

    def balanced(self, stress: Array) -> float:
        """The upward load in N/mm that the tendon gives."""
        return 8 * float(stress.mean()) * self.area * self.drape / self.span**2


def midspan(values: Array) -> float:
    return float(values[_STATIONS // 2])

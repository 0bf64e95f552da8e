"""Rectangular and flanged sections in bending about one axis, in N, mm and MPa.

Depths run from the compression face. For hogging, pass the web alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, sqrt

from pipeline.codes.aci318 import Edition
from pipeline.codes.aci318.materials import (
    BLOCK_STRESS_FACTOR,
    CRUSHING_STRAIN,
    ES,
    PHI_TENSION,
    beta1,
    elastic_modulus,
    phi_flexure,
    tension_controlled_strain,
)

Layer = tuple[float, float]  # depth from the compression face, area
_BISECTIONS = 32


@dataclass(frozen=True, slots=True)
class Tee:
    """A web `bw` by `h` overall, with a compression flange `bf` by `hf` if there is one."""

    bw: float
    h: float
    bf: float = 0.0
    hf: float = 0.0

    @property
    def overhang(self) -> float:
        """Width of flange beyond the web, both sides together."""
        return max(self.bf - self.bw, 0.0) if self.hf > 0 else 0.0

    def above(self, depth: float) -> tuple[float, float]:
        """Area of concrete above `depth`, and its first moment about the compression face."""
        web, flange = min(depth, self.h), min(depth, self.hf)
        return (
            self.bw * web + self.overhang * flange,
            (self.bw * web**2 + self.overhang * flange**2) / 2,
        )

    @property
    def area(self) -> float:
        return self.above(self.h)[0]

    @property
    def centroid(self) -> float:
        """Depth of the centroid below the compression face."""
        area, moment = self.above(self.h)
        return moment / area

    @property
    def inertia(self) -> float:
        about_face = (self.bw * self.h**3 + self.overhang * self.hf**3) / 3
        return about_face - self.area * self.centroid**2


@dataclass(frozen=True, slots=True)
class Steel:
    """Steel that strength needs. Both areas are infinite where no amount would do."""

    tension: float
    compression: float
    block_depth: float


@dataclass(frozen=True, slots=True)
class Strength:
    mn: float
    phi: float
    strain: float  # net tensile strain of the deepest layer
    c: float
    block_depth: float

    @property
    def phi_mn(self) -> float:
        return self.phi * self.mn


def max_block_depth(edition: Edition, fc: float, fy: float, dt: float) -> float:
    """Deepest stress block of a tension-controlled section."""
    limit = tension_controlled_strain(edition, fy)
    return beta1(fc) * dt * CRUSHING_STRAIN / (CRUSHING_STRAIN + limit)


def _block_moment(shape: Tee, fc: float, d: float, a: float) -> float:
    area, first_moment = shape.above(a)
    return BLOCK_STRESS_FACTOR * fc * (area * d - first_moment)


def max_singly_moment(edition: Edition, shape: Tee, fc: float, fy: float, d: float) -> float:
    """Largest phi Mn of a tension-controlled section with no compression steel."""
    return PHI_TENSION * _block_moment(shape, fc, d, max_block_depth(edition, fc, fy, d))


def required_steel(
    edition: Edition,
    shape: Tee,
    fc: float,
    fy: float,
    d: float,
    mu: float,
    d_compression: float | None = None,
) -> Steel:
    """Steel for a moment of magnitude `mu`, keeping the section tension-controlled.

    Compression steel at `d_compression` is added only when the concrete alone falls short.
    """
    mn, stress = abs(mu) / PHI_TENSION, BLOCK_STRESS_FACTOR * fc
    a_max = max_block_depth(edition, fc, fy, d)
    excess = mn - _block_moment(shape, fc, d, a_max)
    if excess <= 0:
        a = _block_depth(shape, fc, d, mn)
        return Steel(stress * shape.above(a)[0] / fy, 0.0, a)
    if d_compression is None:
        return Steel(inf, inf, a_max)
    net_stress = _bar_stress(fc, fy, d_compression, a_max / beta1(fc), a_max)
    if net_stress <= 0:
        return Steel(inf, inf, a_max)
    couple = excess / (d - d_compression)
    return Steel((stress * shape.above(a_max)[0] + couple) / fy, couple / net_stress, a_max)


def _block_depth(shape: Tee, fc: float, d: float, mn: float) -> float:
    stress, width = BLOCK_STRESS_FACTOR * fc, shape.bw + shape.overhang
    if shape.hf < d and mn > _block_moment(shape, fc, d, shape.hf):
        mn -= stress * shape.overhang * shape.hf * (d - shape.hf / 2)
        width = shape.bw
    return d - sqrt(d * d - 2 * mn / (stress * width))


def _bar_stress(fc: float, fy: float, depth: float, c: float, a: float) -> float:
    """Compression positive, less the concrete that the bar displaces."""
    stress = min(max(ES * CRUSHING_STRAIN * (c - depth) / c, -fy), fy)
    return stress - BLOCK_STRESS_FACTOR * fc if depth < a else stress


def strength(
    edition: Edition, shape: Tee, fc: float, fy: float, layers: Sequence[Layer], axial: float = 0.0
) -> Strength:
    """Nominal moment by strain compatibility, about the centroid if `axial` (compression) acts.

    For the probable moment Mpr, pass 1.25 fy and read `mn`.
    """
    layers = [layer for layer in layers if layer[1] > 0]
    if not layers:
        return Strength(0.0, PHI_TENSION, inf, 0.0, 0.0)
    ratio, stress = beta1(fc), BLOCK_STRESS_FACTOR * fc
    low, high = 0.0, shape.h / ratio
    for _ in range(_BISECTIONS):
        c = (low + high) / 2
        force = stress * shape.above(ratio * c)[0]
        for depth, area in layers:
            force += area * _bar_stress(fc, fy, depth, c, ratio * c)
        low, high = (c, high) if force < axial else (low, c)
    c = (low + high) / 2
    a, deepest = ratio * c, max(depth for depth, _ in layers)
    # About the deepest layer, so that the step where a bar enters the block leaves no error.
    mn = _block_moment(shape, fc, deepest, a) - axial * (deepest - shape.centroid)
    mn += sum(area * _bar_stress(fc, fy, y, c, a) * (deepest - y) for y, area in layers)
    strain = CRUSHING_STRAIN * (deepest - c) / c
    return Strength(max(mn, 0.0), phi_flexure(edition, strain, fy), strain, c, a)


@dataclass(frozen=True, slots=True)
class Cracked:
    """The elastic cracked section, transformed to concrete."""

    depth: float  # of the neutral axis, kd
    inertia: float


def cracked(shape: Tee, fc: float, layers: Sequence[Layer], ec: float | None = None) -> Cracked:
    """Neutral axis and Icr, with bars above the axis counted at n - 1."""
    n = ES / (ec or elastic_modulus(fc))

    def transformed(kd: float) -> list[Layer]:
        return [(y, area * (n if y > kd else n - 1)) for y, area in layers]

    kd = shape.h / 4
    for _ in range(_BISECTIONS):
        area, first_moment = shape.above(kd)
        for y, a in transformed(kd):
            area, first_moment = area + a, first_moment + a * y
        # Newton's step: the axis moves to the centroid of what is working.
        kd, before = first_moment / area, kd
        if abs(kd - before) < 1e-6 * shape.h:
            break
    concrete = (shape.bw + shape.overhang) * kd**3 - shape.overhang * max(kd - shape.hf, 0) ** 3
    return Cracked(kd, concrete / 3 + sum(a * (y - kd) ** 2 for y, a in transformed(kd)))

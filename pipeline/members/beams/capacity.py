"""Bending strength at every station at once, by strain compatibility on the bars as developed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.codes.aci318 import materials
from pipeline.members.beams.demands import Demands
from pipeline.members.beams.model import BOTTOM, FACES, TOP, Face
from pipeline.members.beams.rods import Rod
from schemas.geometry import Array

_BISECTIONS = 13


@dataclass(frozen=True, slots=True)
class Steel:
    """The main bars of a line, shaped (rods, stations)."""

    area: Array  # developed
    depth: Array  # below the top
    face: NDArray[np.int_]  # of each rod

    @classmethod
    def of(cls, rods: Sequence[Rod], demands: Demands) -> "Steel":
        main = [rod for rod in rods if rod.role != "side"]
        top = demands.spread([span.top for span in demands.line.spans])
        area = np.array([rod.developed(demands.x) for rod in main])
        depth = top - np.array([rod.levels(demands.x) for rod in main])
        return cls(area, depth, np.array([rod.face for rod in main]))


@dataclass(frozen=True, slots=True)
class Strength:
    """With one face in tension, at each station."""

    mn: Array
    phi: Array
    strain: Array
    block: Array  # depth of the stress block
    area: Array  # developed at that face, with what torsion and tension take
    d: Array  # to the centroid of that steel

    @property
    def phi_mn(self) -> Array:
        return self.phi * self.mn


def strengths(
    demands: Demands,
    steel: Steel,
    reserved: Array | None = None,
    overstrength: float = 1.0,
    stations: slice | list[int] = slice(None),
) -> dict[Face, Strength]:
    """Hogging and sagging strength, when `reserved` mm² of the tension face has other work."""
    line = demands.line
    sections = [(s.h, s.fc, materials.beta1(s.fc), max(s.bf, s.b), s.hf) for s in line.spans]
    h, fc, beta, bf, hf = np.array(sections)[demands.span[stations]].T
    web, area, depth = demands.web[stations], steel.area[:, stations], steel.depth[:, stations]

    # Hogging, then sagging, along a first axis.
    depth = np.array([h - depth, depth])
    own = np.array([steel.face == TOP, steel.face == BOTTOM])[:, :, None] * area
    total = own.sum(1)
    d = np.where(total > 0, (own * depth).sum(1) / np.maximum(total, 1e-9), h)
    taken = 0.0 if reserved is None else np.minimum(reserved[stations] / np.maximum(total, 1e-9), 1)
    working = area - own * np.broadcast_to(taken, total.shape)[:, None]
    overhang = np.array([0 * web, bf - web])

    fy, stress = line.rules.fy * overstrength, materials.BLOCK_STRESS_FACTOR * fc
    modulus = materials.ES * materials.CRUSHING_STRAIN

    def pulls(c: Array) -> Array:
        bar = np.minimum(np.maximum(depth * (modulus / c)[:, None] - modulus, -fy), fy)
        return np.asarray(working * (bar + stress * (depth < (beta * c)[:, None])))

    c, step = np.array([h, h]) / 2, h / 4
    for _ in range(_BISECTIONS):
        a = beta * c
        push = stress * (web * a + overhang * np.minimum(a, hf))
        c, step = c + np.where(pulls(c).sum(1) > push, step, -step), step / 2
    a, flange = beta * c, np.minimum(beta * c, hf)
    centroid = (web * a**2 + overhang * flange**2) / (2 * (web * a + overhang * flange))
    mn = np.maximum((pulls(c) * (depth - centroid[:, None])).sum(1), 0.0)
    # With no steel of its own, a face is given no strength from the other face's bars.
    mn = np.where(total * (1 - taken) > 0, mn, 0.0)
    deepest = np.where(total > 0, (depth * (own > 0)).max(1), h)
    strain = materials.CRUSHING_STRAIN * (deepest - c) / c
    limits = (
        materials.yield_strain(line.rules.fy),
        materials.tension_controlled_strain(line.rules.edition, line.rules.fy),
    )
    phi = np.interp(strain, limits, (materials.PHI_TIED, materials.PHI_TENSION))
    return {
        face: Strength(mn[i], phi[i], strain[i], a[i], total[i], d[i])
        for i, face in enumerate(FACES)
    }

"""Layers of bars in a footing, and the strength of a slice through them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from shapely import Polygon

from pipeline.codes.aci318 import Edition, development, flexure, footings, materials, shear, slabs
from pipeline.members.foundations.stability import Base
from pipeline.sections.flexure import Tee, max_block_depth, strength
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array

Face = Literal["bottom", "top"]
FACES: tuple[Face, Face] = ("bottom", "top")
DIAMETERS_MM = (12, 14, 16, 18, 20, 22, 25, 28, 32)
SPACINGS_MM = (250.0, 225.0, 200.0, 175.0, 150.0, 125.0, 100.0)


@dataclass(frozen=True, slots=True)
class Layer:
    """Parallel bars near one face, running along the footing's u (0) or v (1) axis."""

    axis: int
    face: Face
    diameter_mm: int
    spacing_mm: float
    under_mm: float  # other bars between these and the cover
    filled: float = 1.0  # count x spacing over the footing's breadth, where that is less than one
    bent: bool = True  # its ends are bent towards the other face

    @property
    def area_mm2_per_m(self) -> float:
        return self.filled * bar_area_mm2(self.diameter_mm) * 1e3 / self.spacing_mm

    @property
    def name(self) -> str:
        return f"{self.face} bars {('along', 'across')[self.axis]}"


def _hook_m(layer: Layer) -> float:
    return (development.hook_leg(layer.diameter_mm) - layer.diameter_mm / 2) / 1e3


@lru_cache(maxsize=4096)
def _moment_strength(
    edition: Edition, fc: float, fy: float, h: float, d: float, area: float
) -> float:
    found = strength(edition, Tee(1e3, h), fc, fy, [(d, area)])
    return found.phi_mn / 1e6 if found.strain >= flexure.min_tensile_strain(edition, fy) else 0.0


@dataclass(frozen=True, slots=True)
class Extra:
    """Bars laid between those of a base layer, over a rectangle in the footing's axes."""

    layer: Layer
    region: Polygon


@dataclass(frozen=True, slots=True)
class Reinforced:
    base: Base
    fc: float
    layers: tuple[Layer, ...]
    extras: tuple[Extra, ...]
    checks: tuple[Check, ...]
    on_springs: bool = False

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks)


@dataclass(frozen=True)
class Slice:
    """The concrete section of a footing. Lengths are in m unless their name says otherwise."""

    base: Base
    fc: float

    @cached_property
    def cover_mm(self) -> float:
        return self.base.site.basis.cover_mm("footing")

    @property
    def most_spacing(self) -> float:
        return slabs.max_spacing(self.base.thickness * 1e3, two_way=True)

    @property
    def plain_strength(self) -> float:
        """φMn of the concrete alone, in kNm/m."""
        modulus = 1e3 * (self.base.thickness * 1e3 - footings.SOIL_FACE) ** 2 / 6
        return materials.PHI_PLAIN * materials.plain_flexural_strength(self.fc, modulus) / 1e6

    def inset(self, layer: Layer) -> float:
        """From the layer's face to the centre of its bars."""
        return (self.cover_mm + layer.under_mm + layer.diameter_mm / 2) / 1e3

    def depth(self, layer: Layer) -> float:
        return max(self.base.thickness - self.inset(layer), 0.01)

    def leg(self, layer: Layer) -> float:
        """Centre-line length of the bent-up end: a standard hook if there is room for one."""
        room = self.depth(layer) - (self.cover_mm + layer.diameter_mm / 2) / 1e3
        return min(_hook_m(layer), max(room, 0.0))

    def is_hooked(self, layer: Layer) -> bool:
        return layer.bent and self.leg(layer) == _hook_m(layer)

    def spaced(self, layer: Layer, need: float, breadth: float) -> Layer:
        """At the widest spacing that gives `need` mm²/m, or else the closest."""
        widest = min(self.most_spacing, bar_area_mm2(layer.diameter_mm) * 1e3 / max(need, 1.0))
        for spacing in [s for s in SPACINGS_MM if s <= widest] or SPACINGS_MM[-1:]:
            if (spaced := self.at_spacing(layer, spacing, breadth)).area_mm2_per_m >= need:
                break
        return spaced

    def at_spacing(self, layer: Layer, spacing_mm: float, breadth: float) -> Layer:
        count = self.count(replace(layer, spacing_mm=spacing_mm), breadth)
        filled = min(count * spacing_mm / (breadth * 1e3), 1.0)
        return replace(layer, spacing_mm=spacing_mm, filled=filled)

    def count(self, layer: Layer, breadth: float) -> int:
        """Bars that fit across `breadth`, inside the bent-up ends of those that cross them."""
        room = breadth * 1e3 - 2 * self.cover_mm - 3 * layer.diameter_mm
        return max(math.floor(room / layer.spacing_mm + 1e-6), 0) + 1

    def least_steel(self, layer: Layer, main: bool = True) -> float:
        """mm²/m. Shrinkage steel in a strip with two meshes is shared between them."""
        basis = self.base.site.basis
        least = slabs.min_steel_ratio(basis.edition, basis.fy) * self.base.thickness * 1e6
        return least / 2 if layer.face == "top" and not main else least

    def steel_for(self, layer: Layer, moment_kNm_per_m: ArrayLike) -> Array:
        """mm²/m; infinite where the section would not be tension-controlled."""
        basis, d = self.base.site.basis, self.depth(layer) * 1e3
        stress = materials.BLOCK_STRESS_FACTOR * self.fc
        mn = np.maximum(moment_kNm_per_m, 0.0) * 1e3 / materials.PHI_TENSION
        block = d - np.sqrt(np.maximum(d**2 - 2 * mn / stress, 0.0))
        too_deep = block > max_block_depth(basis.edition, self.fc, basis.fy, d)
        return np.where(too_deep, np.inf, stress * block * 1e3 / basis.fy)

    def moment_strength(self, layer: Layer, area_mm2_per_m: float) -> float:
        """φMn in kNm/m; nothing if the section is too heavily reinforced to give warning."""
        basis, h, d = self.base.site.basis, self.base.thickness * 1e3, self.depth(layer) * 1e3
        return _moment_strength(basis.edition, self.fc, basis.fy, h, d, area_mm2_per_m)

    def flexure(self, layer: Layer, mu: float, width: float, by: str, area: float) -> Check:
        fy = self.base.site.basis.fy
        block = area * fy / (materials.BLOCK_STRESS_FACTOR * self.fc * 1e3)
        inputs = {"φ": materials.PHI_TENSION, "As": area * width, "fy": fy, "a": block}
        return Check(
            f"flexure, {layer.name}",
            "13.2.7.1, 22.2",
            float(mu),
            self.moment_strength(layer, area) * width,
            "kNm/m" if width == 1 else "kNm",
            by,
            "φMn = φ As fy (d - a / 2) / 10⁶",
            {**inputs, "d": self.depth(layer) * 1e3},
        )

    def shear_strength(self, layer: Layer, area_mm2_per_m: float) -> float:
        """φVc in kN/m."""
        d = self.depth(layer) * 1e3
        vc = shear.concrete_strength(
            self.base.site.basis.edition,
            self.fc,
            1e3,
            d,
            rho_w=area_mm2_per_m / (1e3 * d),
            min_stirrups=False,
            footing=True,
        )
        return materials.PHI_SHEAR * vc / 1e3

    def shear(self, layer: Layer, vu: float, width: float, by: str, area: float = 0.0) -> Check:
        d, per_metre = self.depth(layer), self.shear_strength(layer, area or layer.area_mm2_per_m)
        vc = per_metre / (materials.PHI_SHEAR * d * 1e3)
        return Check(
            f"one-way shear {('along', 'across')[layer.axis]}",
            "13.2.7.2, 22.5.5",
            float(vu),
            per_metre * width,
            "kN/m" if width == 1 else "kN",
            by,
            "φVc = φ vc b d / 1000",
            {"φ": materials.PHI_SHEAR, "vc": vc, "b": width * 1e3, "d": d * 1e3},
        )

    def minimum(self, layer: Layer, main: bool = True) -> Check:
        least = self.least_steel(layer, main)
        return Check(f"least steel, {layer.name}", "8.6.1.1", least, layer.area_mm2_per_m, "mm²/m")

    def least_depth(self, layer: Layer) -> Check:
        depth = self.depth(layer) * 1e3
        return Check("least effective depth", "13.3.1.2", footings.MIN_EFFECTIVE_DEPTH, depth, "mm")

    def development_m(self, layer: Layer, share: float = 1.0, spacing_mm: float = 0.0) -> float:
        basis, db = self.base.site.basis, layer.diameter_mm
        confined = development.confinement(db, self.cover_mm, spacing_mm or layer.spacing_mm)
        top = layer.face == "top" and self.depth(layer) * 1e3 > development.TOP_BAR_DEPTH
        length = development.tension_length(
            basis.edition, self.fc, basis.fy, db, top, confined, share
        )
        return length / 1e3

    def anchorage(self, layer: Layer, overhang: float, share: float) -> Check:
        """From a section `overhang` short of the edge, where `share` of the bars is needed."""
        basis = self.base.site.basis
        share = 1.0 if basis.ductility == "special" else min(share, 1.0)
        need, clause = self.development_m(layer, share) * 1e3, "13.2.8, 25.4.2"
        if self.is_hooked(layer):
            hook = development.hook_length(
                basis.edition,
                self.fc,
                basis.fy,
                layer.diameter_mm,
                side_cover=self.cover_mm,
                spacing=layer.spacing_mm,
            )
            need, clause = min((need, clause), (hook, "13.2.8, 25.4.3"))
        have = max(overhang * 1e3 - self.cover_mm, 1.0)
        return Check(f"anchorage, {layer.name}", clause, need, have, "mm")

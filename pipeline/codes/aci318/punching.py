"""Two-way shear and moment transfer, 22.6, 8.4 and 8.7.6. Strengths are nominal stresses in MPa."""

from math import sqrt
from typing import Literal

from pipeline.codes.aci318 import ACI_14, Edition
from pipeline.codes.aci318.materials import PHI_SHEAR, root_fc, shear_yield
from pipeline.codes.aci318.shear import size_factor

Position = Literal["interior", "edge", "corner"]
ALPHA_S: dict[Position, float] = {"interior": 40.0, "edge": 30.0, "corner": 20.0}  # 22.6.5.3


def concrete_stress(
    edition: Edition,
    fc: float,
    beta: float,
    position: Position,
    d: float,
    b0: float,
    footing: bool = False,
) -> float:
    """vc with no shear steel, table 22.6.5.2; `beta` is the column's long side over its short."""
    least = min(0.33, 0.17 * (1 + 2 / beta), 0.083 * (2 + ALPHA_S[position] * d / b0))
    return least * root_fc(fc) * (1.0 if footing else size_factor(edition, d))


def reinforced_concrete_stress(edition: Edition, fc: float, d: float) -> float:
    """vc where stirrups are used, and on the perimeter d/2 beyond them, table 22.6.6.1."""
    return 0.17 * root_fc(fc) * size_factor(edition, d)


def max_reinforced_stress(fc: float, studs: bool = False) -> float:
    """Largest vu / phi with shear steel, table 22.6.6.2 / 22.6.6.3."""
    return (0.66 if studs else 0.5) * sqrt(fc)


def stirrup_stress(av: float, fyt: float, b0: float, s: float) -> float:
    """vs of one ring of legs of area `av` at spacing `s`, 22.6.7.2."""
    return av * shear_yield(fyt) / (b0 * s)


def min_depth_for_stirrups(stirrup: float) -> float:
    """Least d of a slab with stirrups, 22.6.7.1."""
    return max(150.0, 16 * stirrup)


def max_stirrup_spacing(d: float) -> float:
    """Largest distance to the first ring and between rings, table 8.7.6.3."""
    return d / 2


def max_leg_spacing(d: float) -> float:
    """Largest spacing of legs along a column face, table 8.7.6.3."""
    return 2 * d


def opening_reach(edition: Edition, h: float) -> float:
    """Distance from a column within which an opening shortens b0, 22.6.4.3."""
    return (10 if edition == ACI_14 else 4) * h


def gamma_f(b1: float, b2: float) -> float:
    """Share of the unbalanced moment carried by flexure; b1 lies along the span, 8.4.2."""
    return 1 / (1 + 2 / 3 * sqrt(b1 / b2))


def gamma_v(b1: float, b2: float) -> float:
    """Share of the unbalanced moment carried by eccentric shear, 8.4.4.2.2."""
    return 1 - gamma_f(b1, b2)


def flexure_only_shear_ratio(position: Position) -> float:
    """Gravity vu / (phi vc) up to which gamma_f may be 1.0 for a span normal to a free edge.

    Table 8.4.2.3.4 / 8.4.2.2.4; the steel in the transfer width must then be tension-controlled.
    """
    return {"corner": 0.5, "edge": 0.75, "interior": 0.0}[position]


def transfer_overhang(h: float) -> float:
    """Slab on each side of a column that carries gamma_f Msc, 8.4.2.3.3 / 8.4.2.2.3."""
    return 1.5 * h


def min_top_steel(
    edition: Edition,
    fc: float,
    fy: float,
    d: float,
    vuv: float,
    b_slab: float,
    b0: float,
    position: Position,
) -> float:
    """Top steel in mm² over the transfer width against flexure-driven punching, 8.6.1.2 of -19."""
    if edition == ACI_14 or vuv <= PHI_SHEAR * reinforced_concrete_stress(edition, fc, d):
        return 0.0
    return 5 * vuv * b_slab * b0 / (PHI_SHEAR * ALPHA_S[position] * fy)

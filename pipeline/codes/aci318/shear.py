"""One-way shear, 22.5, with the limits of 9.6.3 and 9.7.6. Compression is positive."""

from math import inf, sqrt

from pipeline.codes.aci318 import ACI_14, Edition
from pipeline.codes.aci318.materials import PHI_SHEAR, root_fc, shear_yield

BIAXIAL_SUM_LIMIT = 1.5  # 22.5.1.11


def size_factor(edition: Edition, d: float) -> float:
    """lambda_s, 22.5.5.1.3; the -14 edition has no size effect."""
    return 1.0 if edition == ACI_14 else min(1.0, sqrt(2 / (1 + 0.004 * d)))


def concrete_strength(
    edition: Edition,
    fc: float,
    bw: float,
    d: float,
    *,
    rho_w: float,
    min_stirrups: bool,
    axial_stress: float = 0.0,
    footing: bool = False,
) -> float:
    """Vc in N (22.5.5 to 22.5.7 / table 22.5.5.1).

    `rho_w` is As / (bw d) of the tension steel, `min_stirrups` whether Av >= Av,min, and
    `axial_stress` Nu / Ag. A footing or mat is free of the size effect (13.2.6.2).
    """
    root = root_fc(fc)
    if edition == ACI_14:
        axial = axial_stress / (14 if axial_stress >= 0 else 3.5)
        return max(0.0, 0.17 * (1 + axial) * root) * bw * d
    by_steel = 0.66 * float(max(rho_w, 0.0) ** (1 / 3))
    if min_stirrups:
        stress = max(0.17, by_steel) * root
    else:
        stress = by_steel * root * (1.0 if footing else size_factor(edition, d))
    stress += min(axial_stress / 6, 0.05 * fc)
    return min(max(stress, 0.0), 0.42 * root) * bw * d


def stirrup_strength(av_per_s: float, fyt: float, d: float) -> float:
    """Vs in N, 22.5.10.5.3 / 22.5.8.5.3."""
    return av_per_s * shear_yield(fyt) * d


def max_stirrup_strength(fc: float, bw: float, d: float) -> float:
    """The most that stirrups may add before the web crushes, 22.5.1.2."""
    return 0.66 * sqrt(fc) * bw * d


def required_stirrups(vu: float, vc: float, fyt: float, d: float, phi: float = PHI_SHEAR) -> float:
    """Av / s in mm²/mm for strength alone."""
    return max(0.0, vu / phi - vc) / (shear_yield(fyt) * d)


def min_stirrups(fc: float, fyt: float, bw: float) -> float:
    """Av,min / s in mm²/mm (9.6.3.3 / 9.6.3.4); also (Av + 2 At) / s of 9.6.4.2."""
    return max(0.062 * sqrt(fc), 0.35) * bw / shear_yield(fyt)


def is_shallow(h: float, bw: float, slab_thickness: float = 0.0) -> bool:
    """Whether table 9.6.3.1 frees a beam from Av,min until Vu exceeds phi Vc."""
    with_slab = slab_thickness > 0 and h <= min(max(2.5 * slab_thickness, 0.5 * bw), 600)
    return h <= 250 or with_slab


def stirrup_threshold(
    edition: Edition, fc: float, bw: float, d: float, vc: float, exempt: bool = False
) -> float:
    """Vu in N above which Av,min is needed, 9.6.3.1.

    `vc` is the strength without stirrups. Slabs, footings, joists and shallow beams are `exempt`.
    """
    if exempt:
        return PHI_SHEAR * vc
    if edition == ACI_14:
        return 0.5 * PHI_SHEAR * vc
    return PHI_SHEAR * min(vc, 0.083 * root_fc(fc) * bw * d)


def heavy_stirrup_stress(fc: float) -> float:
    """Vs / (bw d) above which the limits of table 9.7.6.2.2 are halved."""
    return 0.33 * sqrt(fc)


def _heavily_reinforced(fc: float, bw: float, d: float, vs: float) -> bool:
    return vs > heavy_stirrup_stress(fc) * bw * d


def max_stirrup_spacing(fc: float, bw: float, d: float, vs: float) -> float:
    """Largest spacing along the member for a required Vs, table 9.7.6.2.2."""
    return min(d / 4, 300.0) if _heavily_reinforced(fc, bw, d, vs) else min(d / 2, 600.0)


def max_leg_spacing(edition: Edition, fc: float, bw: float, d: float, vs: float) -> float:
    """Largest spacing of legs across the width, table 9.7.6.2.2; -14 sets no limit."""
    if edition == ACI_14:
        return inf
    return min(d / 2, 300.0) if _heavily_reinforced(fc, bw, d, vs) else min(d, 600.0)


def biaxial_utilisation(edition: Edition, along_x: float, along_y: float) -> float:
    """Governing ratio for shear both ways, from each Vu / (phi Vn); 22.5.1.10-11 of -19."""
    worst = max(along_x, along_y)
    if edition == ACI_14 or min(along_x, along_y) <= 0.5:
        return worst
    return max(worst, (along_x + along_y) / BIAXIAL_SUM_LIMIT)


def friction_strength(fc: float, fy: float, avf: float, ac: float, rough: bool = True) -> float:
    """Vn in N across a construction joint, tables 22.9.4.2 and 22.9.4.4."""
    cap = min(0.2 * fc, 3.3 + 0.08 * fc, 11.0) if rough else min(0.2 * fc, 5.5)
    return min((1.0 if rough else 0.6) * avf * shear_yield(fy), cap * ac)

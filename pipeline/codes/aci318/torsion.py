"""Torsion of solid sections, 22.7, 9.6.4 and 9.7.5, with struts at 45 degrees."""

from math import hypot, sqrt

import numpy as np
from numpy.typing import NDArray

from pipeline.codes.aci318.materials import PHI_SHEAR, root_fc, shear_yield

MAX_LONGITUDINAL_SPACING = 300.0  # 9.7.5.1
_FLOW_AREA = 0.85  # Ao / Aoh, 22.7.6.1.1


def axial_factors(fc: float, axial_stresses: NDArray[np.float64] | float) -> NDArray[np.float64]:
    """What each compression multiplies Tth and Tcr by."""
    return np.sqrt(np.maximum(1 + axial_stresses / (0.33 * root_fc(fc)), 0.0))


def threshold(fc: float, acp: float, pcp: float, axial_stress: float = 0.0) -> float:
    """Tth in N mm, table 22.7.4.1(a); torsion below phi Tth is ignored."""
    return 0.083 * root_fc(fc) * acp**2 / pcp * float(axial_factors(fc, axial_stress))


def cracking(fc: float, acp: float, pcp: float, axial_stress: float = 0.0) -> float:
    """Tcr in N mm, table 22.7.5.1; compatibility torsion may be cut to phi Tcr (22.7.3.2)."""
    return 0.33 * root_fc(fc) * acp**2 / pcp * float(axial_factors(fc, axial_stress))


def required_stirrups(tu: float, aoh: float, fyt: float) -> float:
    """At / s of one leg in mm²/mm, 22.7.6.1(a)."""
    return tu / (PHI_SHEAR * 2 * _FLOW_AREA * aoh * shear_yield(fyt))


def required_longitudinal(at_per_s: float, ph: float, fyt: float, fy: float) -> float:
    """Al in mm², 22.7.6.1(b)."""
    return at_per_s * ph * shear_yield(fyt) / shear_yield(fy)


def longitudinal_pull(tu: float, aoh: float, ph: float) -> float:
    """The tension phi Al fy in N that 22.7.6.1(b) resists."""
    return tu * ph / (2 * _FLOW_AREA * aoh)


def min_longitudinal(
    fc: float, fy: float, fyt: float, acp: float, ph: float, bw: float, at_per_s: float
) -> float:
    """Al,min in mm², 9.6.4.3."""
    hoops = max(at_per_s, 0.175 * bw / shear_yield(fyt))
    gross = 0.42 * sqrt(fc) * acp / shear_yield(fy)
    return max(0.0, gross - required_longitudinal(hoops, ph, fyt, fy))


def combined_stress(vu: float, tu: float, bw: float, d: float, aoh: float, ph: float) -> float:
    """Left side of 22.7.7.1(a) in MPa."""
    return hypot(vu / (bw * d), tu * ph / (1.7 * aoh**2))


def combined_stress_limit(fc: float, vc: float, bw: float, d: float) -> float:
    """Right side of 22.7.7.1(a) in MPa, phi included."""
    return PHI_SHEAR * (vc / (bw * d) + 0.66 * sqrt(fc))


def max_stirrup_spacing(ph: float) -> float:
    """9.7.6.3.3."""
    return min(ph / 8, 300.0)


def min_longitudinal_diameter(stirrup_spacing: float) -> float:
    """9.7.5.2."""
    return max(0.042 * stirrup_spacing, 10.0)

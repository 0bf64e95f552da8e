"""Material properties and strength reduction factors, chapters 19 to 21."""

from math import sqrt

from pipeline.codes.aci318 import ACI_14, Edition

ES = 200_000.0  # 20.2.2.2
CRUSHING_STRAIN = 0.003  # 22.2.2.1
BLOCK_STRESS_FACTOR = 0.85  # 22.2.2.4.1
POISSON = 0.2

# Table 21.2.1 and 21.2.4
PHI_TENSION = 0.90
PHI_TIED = 0.65
PHI_SPIRAL = 0.75
PHI_SHEAR = 0.75
PHI_BEARING = 0.65
PHI_STRUT_AND_TIE = 0.75
PHI_PLAIN = 0.60
PHI_ANCHORAGE_ZONE = 0.85
PHI_SEISMIC_SHEAR = 0.60
PHI_SEISMIC_JOINT = 0.85

# Table 6.6.3.1.1(a): I / Ig under factored loads
CRACKED_COLUMN = 0.70
CRACKED_BEAM = 0.35
CRACKED_WALL = 0.35
UNCRACKED_WALL = 0.70


def root_fc(fc: float) -> float:
    """sqrt(f'c) as capped for shear and development, 22.5.3.1 and 25.4.1.4."""
    return min(sqrt(fc), 8.3)


def shear_yield(fyt: float) -> float:
    """Yield strength that shear and torsion steel may count on, table 20.2.2.4(a)."""
    return min(fyt, 420.0)


def elastic_modulus(fc: float) -> float:
    """Ec, 19.2.2.1(b)."""
    return 4700 * sqrt(fc)


def rupture_modulus(fc: float) -> float:
    """fr, 19.2.3.1."""
    return 0.62 * sqrt(fc)


def beta1(fc: float) -> float:
    """Depth of the stress block over depth of the neutral axis, table 22.2.2.4.3."""
    if fc >= 55:
        return 0.65
    return min(0.85, 0.85 - 0.05 * (fc - 28) / 7)


def yield_strain(fy: float) -> float:
    """Net tensile strain up to which a section is compression-controlled, 21.2.2.1."""
    return fy / ES


def tension_controlled_strain(edition: Edition, fy: float) -> float:
    """Net tensile strain from which phi is 0.90, table 21.2.2."""
    return 0.005 if edition == ACI_14 else yield_strain(fy) + 0.003


def phi_compression(spiral: bool = False) -> float:
    """phi of a compression-controlled section, table 21.2.2."""
    return PHI_SPIRAL if spiral else PHI_TIED


def phi_flexure(edition: Edition, strain: float, fy: float, spiral: bool = False) -> float:
    """phi for moment and axial force, from the net tensile strain, table 21.2.2."""
    low, start = phi_compression(spiral), yield_strain(fy)
    share = (strain - start) / (tension_controlled_strain(edition, fy) - start)
    return low + (PHI_TENSION - low) * min(max(share, 0.0), 1.0)


def bearing_strength(fc: float, loaded_area: float, supporting_area: float = 0.0) -> float:
    """Bn in N, table 22.8.3.2. `supporting_area` is A2, where the support is wider all round."""
    spread = min(sqrt(max(supporting_area, loaded_area) / loaded_area), 2.0)
    return 0.85 * fc * loaded_area * spread


def plain_flexural_strength(fc: float, section_modulus: float) -> float:
    """Mn of plain concrete in N mm, 14.5.2.1(a)."""
    return 0.42 * sqrt(fc) * section_modulus


def plain_shear_strength(fc: float, bw: float, h: float) -> float:
    """One-way Vn of plain concrete in N, table 14.5.5.1."""
    return 0.11 * sqrt(fc) * bw * h

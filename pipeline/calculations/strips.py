"""Steps that many calculations share: the steel and shear strength of one section."""

from math import isfinite

from pipeline.calculations.given import KN, KNM, MM, Materials
from pipeline.codes import combinations
from pipeline.codes.aci318 import ACI_14, Edition, flexure, shear, slabs
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.flexure import Tee, max_singly_moment, required_steel
from schemas.worksheet import Worksheet


def slab_steel(
    sheet: Worksheet, g: Materials, name: str, mu_kNm: float, h: float, d: float, b: float = MM
) -> float:
    """Bars in mm² over a width `b` of slab, wall or footing, never under the minimum."""
    least = slabs.min_steel_ratio(g.code, g.fy_MPa) * b * h
    return _steel(sheet, g, name, mu_kNm, Tee(b, h), d, least, "7.6.1.1")


def beam_steel(
    sheet: Worksheet, g: Materials, name: str, mu_kNm: float, shape: Tee, d: float
) -> float:
    """Bars in mm² for a beam or rib, never under the minimum."""
    least = flexure.min_steel(g.fc_MPa, g.fy_MPa, shape.bw, d)
    return _steel(sheet, g, name, mu_kNm, shape, d, least, "9.6.1.2")


def _steel(
    sheet: Worksheet,
    g: Materials,
    name: str,
    mu_kNm: float,
    shape: Tee,
    d: float,
    least: float,
    clause: str,
) -> float:
    words = name.replace("_", " ")
    limit = max_singly_moment(g.code, shape, g.fc_MPa, g.fy_MPa, d) / KNM
    sheet.check(f"{words} moment, tension-controlled", "21.2.2", abs(mu_kNm), limit, "kNm")
    area = required_steel(g.code, shape, g.fc_MPa, g.fy_MPa, d, mu_kNm * KNM).tension
    if not isfinite(area):
        return least
    method = (
        f"stress block for {abs(mu_kNm):.1f} kNm on {shape.bw + shape.overhang:.0f} mm at "
        f"d = {d:.0f} mm: {area:.0f}, least {least:.0f}"
    )
    label = f"{words.capitalize()} steel"
    return sheet.step(f"As_{name}_mm2", label, max(area, least), "", f"22.2, {clause}", method)


def plain_shear(
    sheet: Worksheet,
    g: Materials,
    name: str,
    vu_kN: float,
    d: float,
    steel: float,
    b: float = MM,
    footing: bool = False,
) -> bool:
    """Check one-way shear with no stirrups over a width `b` that holds `steel` mm² in tension."""
    vc = shear.concrete_strength(
        g.code, g.fc_MPa, b, d, rho_w=steel / (b * d), min_stirrups=False, footing=footing
    )
    words = name.replace("_", " ")
    method = f"0.75 × {vc / (b * d):.3f} MPa × {b:.0f} × {d:.0f}; {vc_rule(g.code, False)}"
    strength = PHI_SHEAR * vc / KN
    sheet.step(f"{name}_phi_Vc_kN", f"Shear strength, {words}", strength, "", "22.5.5.1", method)
    return sheet.check(f"{words} shear", "22.5.5.1", abs(vu_kN), strength, "kN")


def vc_rule(edition: Edition, min_stirrups: bool) -> str:
    """The expression behind `shear.concrete_strength`, for the reader."""
    if edition == ACI_14:
        return "vc = 0.17 √fc"
    return "vc = max(0.17, 0.66 ρw^⅓) √fc" if min_stirrups else "vc = 0.66 λs ρw^⅓ √fc"


def factored_load(sheet: Worksheet, key: str, dead: float, live: float) -> float:
    """Record the greater of 1.4D and 1.2D + 1.6L."""
    formula = f"max(1.4 * {dead:.5g}, 1.2 * {dead:.5g} + 1.6 * {live:.5g})"
    return sheet.step(key, "Factored load", combinations.factored(dead, live), formula, "5.3.1")

"""Beam sections in shear and torsion."""

from math import isfinite

from pipeline.calculations.given import KN, KNM, Reinforced
from pipeline.calculations.strips import vc_rule
from pipeline.codes.aci318 import ACI_14, flexure, joists, shear, torsion
from pipeline.codes.aci318.materials import PHI_SHEAR
from schemas import fields as q
from schemas.bars import bar_area_mm2
from schemas.fields import require
from schemas.worksheet import Worksheet


class Shear(Reinforced):
    """Stirrups for a shear; with `Av_mm2` and `s_mm`, a check of those stirrups."""

    bw_mm: q.Size
    d_mm: q.Size
    Vu_kN: q.Signed
    joist: bool = False
    h_mm: q.Size | None = None
    Nu_kN: q.Signed = 0.0
    As_mm2: q.Area | None = None
    Av_mm2: q.Area | None = None
    s_mm: q.Size | None = None

    def verify(self) -> None:
        require((self.Av_mm2 is None) == (self.s_mm is None), "give Av_mm2 and s_mm together")
        require(self.h_mm is not None or not self.Nu_kN, "Nu_kN needs h_mm")
        require(self.h_mm is None or self.h_mm > self.d_mm, "h_mm must be more than d_mm")


def _concrete_shear(g: Shear, stirrups: bool) -> float:
    steel = flexure.min_steel(g.fc_MPa, g.fy_MPa, g.bw_mm, g.d_mm) if g.As_mm2 is None else g.As_mm2
    return (joists.SHEAR_FACTOR if g.joist else 1.0) * shear.concrete_strength(
        g.code,
        g.fc_MPa,
        g.bw_mm,
        g.d_mm,
        rho_w=steel / (g.bw_mm * g.d_mm),
        min_stirrups=stirrups,
        axial_stress=g.Nu_kN * KN / (g.bw_mm * (g.h_mm or g.d_mm)),
    )


def design_shear(g: Shear, sheet: Worksheet) -> None:
    fc, fy, bw, d, vu = g.fc_MPa, g.fy_MPa, g.bw_mm, g.d_mm, abs(g.Vu_kN) * KN
    least = shear.min_stirrups(fc, fy, bw)
    exempt = g.joist or (g.h_mm is not None and shear.is_shallow(g.h_mm, bw))
    threshold = shear.stirrup_threshold(g.code, fc, bw, d, _concrete_shear(g, False), exempt)
    provided = None if g.Av_mm2 is None or g.s_mm is None else g.Av_mm2 / g.s_mm
    has_minimum = vu > threshold if provided is None else provided >= least
    vc = _concrete_shear(g, has_minimum)
    if g.As_mm2 is None and g.code != ACI_14:
        sheet.assumptions.append("The tension steel is the least allowed; give As_mm2 for more.")
    sheet.heading("Concrete")
    method = (
        vc_rule(g.code, has_minimum) + ", with Nu" * bool(g.Nu_kN) + ", × 1.1 (9.8.1.5)" * g.joist
    )
    sheet.step("vc_MPa", "Shear stress", vc / (bw * d), "", "22.5.5", method)
    sheet.step("phi_Vc_kN", "Design strength", PHI_SHEAR * vc / KN, "0.75 * vc * bw * d / 1000")
    sheet.heading("Stirrups")
    vs = max(0.0, vu / PHI_SHEAR - vc)
    sheet.step("Vs_kN", "Shear left to them", vs / KN, "max(0, abs(Vu) - phi_Vc) / 0.75")
    needed = shear.required_stirrups(vu, vc, fy, d)
    sheet.step(
        "Av_per_s_strength_mm", "For strength", needed, "Vs * 1000 / (min(fy, 420) * d)", "22.5"
    )
    sheet.step(
        "Av_per_s_min_mm",
        "Least",
        least,
        "max(0.062 * sqrt(fc), 0.35) * bw / min(fy, 420)",
        "9.6.3",
    )
    sheet.step(
        "stirrups_needed",
        "Stirrups are needed",
        vu > threshold,
        "",
        "9.6.3.1",
        f"above {threshold / KN:.1f} kN",
    )
    sheet.step("Av_per_s_required_mm", "To provide", max(needed, least) if vu > threshold else 0.0)
    spacing = shear.max_stirrup_spacing(fc, bw, d, vs)
    sheet.step(
        "s_max_mm",
        "Largest spacing",
        spacing,
        "",
        "9.7.6.2.2",
        "d/2 and 600, halved above Vs = 0.33 √fc bw d",
    )
    if isfinite(across := shear.max_leg_spacing(g.code, fc, bw, d, vs)):
        sheet.step("leg_spacing_max_mm", "Largest spacing of legs", across, clause="9.7.6.2.2")
    most = shear.max_stirrup_strength(fc, bw, d)
    sheet.step(
        "Vs_max_kN",
        "Most that they may carry",
        most / KN,
        "0.66 * sqrt(fc) * bw * d / 1000",
        "22.5.1.2",
    )
    cap = sheet.step(
        "phi_Vn_max_kN",
        "Limit of the section",
        PHI_SHEAR * (vc + most) / KN,
        "phi_Vc + 0.75 * Vs_max",
    )
    sheet.check("size of the web", "22.5.1.2", vu / KN, cap, "kN")
    if provided is not None and g.s_mm is not None:
        total = PHI_SHEAR * (vc + shear.stirrup_strength(provided, fy, d)) / KN
        sheet.step(
            "phi_Vn_kN",
            "With the given stirrups",
            total,
            "phi_Vc + 0.75 * Av * min(fy, 420) * d / s / 1000",
        )
        sheet.check("shear", "9.5.1.1", vu / KN, total, "kN")
        sheet.check("least stirrups", "9.6.3", least * (vu > threshold), provided, "mm²/mm")
        sheet.check("stirrup spacing", "9.7.6.2.2", g.s_mm, spacing, "mm")


class Torsion(Reinforced):
    """Closed stirrups and longitudinal bars for torsion with shear in a rectangular beam."""

    bw_mm: q.Size
    h_mm: q.Size
    d_mm: q.Size
    cover_mm: q.Cover
    stirrup_mm: q.Diameter
    Tu_kNm: q.Signed
    Vu_kN: q.Signed = 0.0
    compatibility: bool = False

    def verify(self) -> None:
        require(self.d_mm < self.h_mm, "d_mm must be less than h_mm")
        inside = min(self.bw_mm, self.h_mm) - 2 * (self.cover_mm + self.stirrup_mm)
        require(inside > 0, "cover_mm and stirrup_mm leave no core; check the sizes")


def design_torsion(g: Torsion, sheet: Worksheet) -> None:
    fc, fy, bw, d, vu = g.fc_MPa, g.fy_MPa, g.bw_mm, g.d_mm, abs(g.Vu_kN) * KN
    x, y = (side - 2 * g.cover_mm - g.stirrup_mm for side in (bw, g.h_mm))
    sheet.heading("Section")
    acp = sheet.step("Acp_mm2", "Gross area", bw * g.h_mm, "bw * h")
    pcp = sheet.step("pcp_mm", "Perimeter", 2 * (bw + g.h_mm), "2 * (bw + h)")
    aoh = sheet.step(
        "Aoh_mm2",
        "Area inside the stirrup",
        x * y,
        "(bw - 2 * cover - stirrup) * (h - 2 * cover - stirrup)",
    )
    ph = sheet.step("ph_mm", "Its perimeter", 2 * (x + y), "pcp - 8 * cover - 4 * stirrup")
    threshold = PHI_SHEAR * torsion.threshold(fc, acp, pcp) / KNM
    sheet.step(
        "phi_Tth_kNm",
        "Threshold",
        threshold,
        "0.75 * 0.083 * min(sqrt(fc), 8.3) * Acp**2 / pcp / 1e6",
        "22.7.4.1",
    )
    tu = abs(g.Tu_kNm) * KNM
    if g.compatibility:
        tu = min(tu, PHI_SHEAR * torsion.cracking(fc, acp, pcp))
    sheet.step(
        "T_kNm",
        "Design torsion",
        tu / KNM,
        "",
        "22.7.3",
        "Tu, cut to φTcr" if g.compatibility else "Tu",
    )
    matters = sheet.step(
        "torsion_matters", "Above the threshold", tu >= threshold * KNM, clause="22.7.1.1"
    )
    vc = shear.concrete_strength(g.code, fc, bw, d, rho_w=0.0, min_stirrups=True)
    stress = torsion.combined_stress(vu, tu, bw, d, aoh, ph)
    sheet.step(
        "combined_stress_MPa",
        "Shear and torsion",
        stress,
        "sqrt((Vu * 1000 / (bw * d))**2 + (T * 1e6 * ph / (1.7 * Aoh**2))**2)",
        "22.7.7.1",
    )
    limit = torsion.combined_stress_limit(fc, vc, bw, d)
    sheet.step(
        "stress_limit_MPa",
        "Its limit",
        limit,
        "0.75 * (0.17 * min(sqrt(fc), 8.3) + 0.66 * sqrt(fc))",
    )
    sheet.check("size of the section", "22.7.7.1", stress, limit, "MPa")
    sheet.heading("Steel")
    at = torsion.required_stirrups(tu, aoh, fy)
    sheet.step(
        "At_per_s_mm",
        "One leg, for torsion",
        at,
        "T * 1e6 / (0.75 * 2 * 0.85 * Aoh * min(fy, 420))",
        "22.7.6.1",
    )
    av = sheet.step(
        "Av_per_s_mm",
        "Both legs, for shear",
        shear.required_stirrups(vu, vc, fy, d),
        "",
        "22.5",
        "(Vu / 0.75 - Vc) / (fy d)",
    )
    total = max(av + 2 * at * matters, shear.min_stirrups(fc, fy, bw))
    sheet.step(
        "stirrups_per_s_mm",
        "Both legs, in all",
        total,
        "",
        "9.6.4.2",
        "Av + 2 At, or the least allowed",
    )
    spacing = min(
        2 * bar_area_mm2(g.stirrup_mm) / total,
        shear.max_stirrup_spacing(fc, bw, d, shear.stirrup_strength(av, fy, d)),
        torsion.max_stirrup_spacing(ph) if matters else d,
    )
    sheet.step("s_max_mm", "Largest spacing of the given stirrup", spacing, clause="9.7.6.3.3")
    along = torsion.required_longitudinal(at, ph, fy, fy)
    sheet.step("Al_strength_mm2", "Longitudinal steel", along, "At_per_s * ph", "22.7.6.1")
    least = sheet.step(
        "Al_min_mm2",
        "Least",
        torsion.min_longitudinal(fc, fy, fy, acp, ph, bw, at),
        clause="9.6.4.3",
    )
    sheet.step("Al_required_mm2", "To add to the flexural steel", max(along, least) * matters)
    sheet.not_checked.append("flexure")

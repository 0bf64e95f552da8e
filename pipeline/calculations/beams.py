"""Beam sections in flexure."""

from math import isfinite

from pipeline.calculations.given import KNM, Reinforced
from pipeline.codes.aci318 import flexure, materials
from pipeline.sections.flexure import Tee, max_singly_moment, required_steel, strength
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet

_ASSUMED_COMPRESSION_DEPTH = 60.0
_MAX_STEEL_RATIO = 0.04  # each face; more cannot be placed or lapped


class Flexure(Reinforced):
    """Steel for a moment on a rectangular or T section; with `As_mm2`, a check of that steel."""

    bw_mm: q.Size
    d_mm: q.Size
    Mu_kNm: q.Signed
    bf_mm: q.Size | None = None
    hf_mm: q.Size | None = None
    d_comp_mm: q.Size | None = None
    As_mm2: q.Area | None = None
    As_comp_mm2: q.Area = 0.0

    def verify(self) -> None:
        require((self.bf_mm is None) == (self.hf_mm is None), "give bf_mm and hf_mm together")
        require((self.bf_mm or self.bw_mm) >= self.bw_mm, "bf_mm must be at least bw_mm")
        require((self.d_comp_mm or 0) < self.d_mm, "d_comp_mm must be less than d_mm")
        require(self.d_comp_mm is not None or not self.As_comp_mm2, "As_comp_mm2 needs d_comp_mm")
        require(self.As_mm2 is not None or not self.As_comp_mm2, "As_comp_mm2 needs As_mm2")

    @property
    def shape(self) -> Tee:
        if self.Mu_kNm < 0:
            return Tee(self.bw_mm, self.d_mm)
        return Tee(self.bw_mm, self.d_mm, self.bf_mm or 0.0, self.hf_mm or 0.0)


def design_flexure(g: Flexure, sheet: Worksheet) -> None:
    fc, fy, d, mu = g.fc_MPa, g.fy_MPa, g.d_mm, abs(g.Mu_kNm)
    if g.Mu_kNm < 0 and g.bf_mm:
        sheet.assumptions.append("A negative moment hogs, so the flange is in tension and ignored.")
    sheet.heading("Steel for strength")
    beta = sheet.step("beta1", "Stress block factor", materials.beta1(fc), clause="22.2.2.4.3")
    limit = max_singly_moment(g.code, g.shape, fc, fy, d) / KNM
    sheet.step("phi_Mn_singly_kNm", "Most with no compression steel", limit, clause="21.2.2")
    steel = required_steel(
        g.code, g.shape, fc, fy, d, mu * KNM, g.d_comp_mm or _ASSUMED_COMPRESSION_DEPTH
    )
    method = "Mu = 0.9 × 0.85 fc × area of block × lever arm" if mu <= limit else "at the limit"
    a = sheet.step("a_mm", "Depth of the stress block", steel.block_depth, "", "22.2.2.4", method)
    sheet.step("c_mm", "Neutral axis", a / beta, "a / beta1")
    if a > 0:
        strain = materials.CRUSHING_STRAIN * (d * beta / a - 1)
        sheet.step("eps_t", "Net tensile strain", strain, "0.003 * (d - c) / c", "21.2.2")
    sheet.step("block_mm2", "Area of the stress block", g.shape.above(a)[0])
    formula = "0.85 * fc * block / fy"
    if mu > limit and isfinite(steel.tension):
        inner = sheet.step("dc_mm", "Compression bars", g.d_comp_mm or _ASSUMED_COMPRESSION_DEPTH)
        couple = (mu - limit) * KNM / (materials.PHI_TENSION * (d - inner) * fy)
        sheet.step(
            "As_couple_mm2",
            "Steel for the rest",
            couple,
            "(abs(Mu) - phi_Mn_singly) * 1e6 / (0.9 * (d - dc) * fy)",
        )
        formula += " + As_couple"
    sheet.step(
        "As_strength_mm2",
        "Tension steel",
        steel.tension,
        formula if isfinite(steel.tension) else "",
        "22.2",
    )
    sheet.step("As_comp_strength_mm2", "Compression steel", steel.compression, clause="22.2")
    least = flexure.min_steel(fc, fy, g.bw_mm, d)
    sheet.step(
        "As_min_mm2",
        "Least steel",
        least,
        "max(0.25 * sqrt(fc), 1.4) * bw * d / min(fy, 550)",
        "9.6.1.2",
    )
    needed = max(steel.tension, min(least, flexure.MIN_STEEL_WAIVER * steel.tension))
    sheet.step(
        "As_required_mm2", "Steel to provide", max(steel.tension, least), "max(As_strength, As_min)"
    )
    sheet.not_checked += ["shear", "deflection", "the spacing and anchorage of the bars"]
    if g.As_mm2 is not None:
        _check_given_steel(g, g.As_mm2, needed, sheet)
    elif g.d_comp_mm is None:
        if not sheet.check("moment with tension steel alone", "21.2.2", mu, limit, "kNm"):
            sheet.warnings.append("Deepen the section, or give d_comp_mm to use compression steel.")
    else:
        most = _MAX_STEEL_RATIO * g.shape.area
        sheet.check(
            "steel that can be placed, 4%",
            "25.2",
            max(steel.tension, steel.compression),
            most,
            "mm²",
        )


def _check_given_steel(g: Flexure, area: float, least: float, sheet: Worksheet) -> None:
    sheet.heading("Strength of the given steel")
    layers = [(g.d_mm, area), (g.d_comp_mm or 0.0, g.As_comp_mm2)]
    found = strength(g.code, g.shape, g.fc_MPa, g.fy_MPa, layers)
    sheet.step("a_provided_mm", "Stress block", found.block_depth, by="strain compatibility")
    sheet.step("c_provided_mm", "Neutral axis", found.c)
    sheet.step("eps_t_provided", "Net tensile strain", found.strain)
    sheet.step("phi", "Strength reduction", found.phi, clause="21.2.2")
    sheet.step("Mn_kNm", "Nominal moment", found.mn / KNM, clause="22.2")
    design = sheet.step("phi_Mn_kNm", "Design moment", found.phi_mn / KNM, "phi * Mn")
    sheet.check("flexure", "9.5.1.1", abs(g.Mu_kNm), design, "kNm")
    sheet.check(
        "net tensile strain", "9.3.3.1", flexure.min_tensile_strain(g.code, g.fy_MPa), found.strain
    )
    minimum = min(least, flexure.min_steel(g.fc_MPa, g.fy_MPa, g.bw_mm, g.d_mm))
    sheet.check("least steel", "9.6.1", minimum, area, "mm²")

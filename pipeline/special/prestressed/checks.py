"""Losses, stresses, strength and camber of a post-tensioned beam. N, mm and MPa."""

from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import deflection, materials, prestress
from pipeline.sections.flexure import cracked
from pipeline.special.prestressed.tendons import Tendon, midspan
from pipeline.special.site import KN, KNM, Site
from schemas.loads import Loads
from schemas.special import PostTensionedBeam
from schemas.worksheet import Worksheet


@dataclass(frozen=True, slots=True)
class Beam:
    site: Site
    spec: PostTensionedBeam
    tendon: Tendon
    line: Loads  # kN/m, which is N/mm

    @property
    def live(self) -> float:
        return self.line.L + max(self.line.Lr, self.line.S)

    @property
    def wu(self) -> float:
        return self.site.factored(self.line)

    @property
    def bonded_steel(self) -> float:
        """mm² of bottom bars: what is counted, or needed beside unbonded tendons."""
        shape = self.tendon.shape
        below = shape.area - shape.above(shape.centroid)[0]
        return max(self.spec.As_mm2, prestress.MIN_BONDED_RATIO * below * (not self.spec.bonded))


def check_losses(beam: Beam, sheet: Worksheet) -> None:
    tendon, spec = beam.tendon, beam.spec
    sheet.heading("Section and tendon")
    sheet.step("A_mm2", "Area", tendon.shape.area)
    sheet.step("I_mm4", "Inertia", tendon.shape.inertia)
    sheet.step("yb_mm", "Centroid above the soffit", spec.h_mm - tendon.shape.centroid)
    sheet.step("e_mm", "Eccentricity at midspan", tendon.drape)
    sheet.step(
        "Aps_mm2",
        "Tendon",
        tendon.area,
        by=f"{tendon.strands} strands of 15.2 mm in {tendon.ducts} ducts",
    )
    sheet.heading("Losses at midspan")
    sheet.step("jacking_MPa", "At the jack", tendon.jacking, clause="20.3.2.5.1")
    sheet.step(
        "friction_loss_MPa",
        "Friction",
        tendon.jacking - midspan(tendon.after_friction),
        by="curvature and wobble",
    )
    sheet.step("seating_loss_MPa", "Seating", midspan(tendon.after_friction - tendon.after_seating))
    for name in ("shortening", "creep", "shrinkage", "relaxation"):
        sheet.step(
            f"{name}_loss_MPa", name.capitalize(), float(getattr(tendon, name)), clause="20.3.2.6"
        )
    left = sheet.step(
        "computed_effective_MPa",
        "Left after them",
        midspan(tendon.computed),
        "jacking - friction_loss - seating_loss - shortening_loss - creep_loss - "
        "shrinkage_loss - relaxation_loss",
    )
    fse = sheet.step("fse_MPa", "Effective stress used", midspan(tendon.effective))
    if fse > 1.01 * left:
        sheet.warnings.append(
            f"effective_stress_MPa = {fse:g} is used as given, but it cannot be reached: the "
            f"losses leave {left:.0f} MPa. Leave it out to use that."
        )
    sheet.step("force_kN", "Effective force", fse * tendon.area / KN, "fse * Aps / 1000")
    sheet.check(
        "stress at the anchor",
        "20.3.2.5.1",
        tendon.after_seating[0],
        prestress.MAX_ANCHORED_SHARE * spec.fpu_MPa,
        "MPa",
    )
    sheet.check(
        "least effective stress",
        "20.3.2.3.1",
        prestress.MIN_EFFECTIVE_SHARE * spec.fpu_MPa,
        fse,
        "MPa",
    )


def check_stresses(beam: Beam, sheet: Worksheet) -> None:
    tendon, fc, dead = beam.tendon, beam.site.fc, beam.line.D
    sheet.heading("Stresses, tension positive")
    top, bottom = tendon.stresses(tendon.initial, tendon.weight)
    sheet.step(
        "transfer_top_stress_MPa",
        "At transfer, top of midspan",
        midspan(top),
        by=f"f'ci = {tendon.fci:.0f} MPa",
    )
    sheet.step("transfer_bottom_stress_MPa", "At transfer, soffit", midspan(bottom))
    sheet.check(
        "compression at transfer",
        "24.5.3.1",
        -min(top.min(), bottom.min()),
        prestress.TRANSFER_COMPRESSION * tendon.fci,
        "MPa",
    )
    sheet.check(
        "tension at transfer",
        "24.5.3.2",
        max(top.max(), bottom.max(), 0.0),
        prestress.transfer_tension(tendon.fci),
        "MPa",
    )
    sheet.step("Ms_kNm", "Service moment", (dead + beam.live) * tendon.span**2 / 8 / KNM)
    top, bottom = tendon.stresses(tendon.effective, dead + beam.live)
    sheet.step("service_top_stress_MPa", "In service, top", midspan(top))
    sheet.step(
        "service_bottom_stress_MPa",
        "In service, soffit",
        midspan(bottom),
        "-force * 1000 / A + (Ms * 1e6 - force * 1000 * e) * yb / I",
    )
    sheet.check(
        "tension in service",
        "24.5.2.1",
        max(bottom.max(), 0.0),
        prestress.service_tension(fc),
        "MPa",
    )
    sheet.check(
        "compression in service",
        "24.5.4.1",
        -min(top.min(), bottom.min()),
        prestress.SERVICE_COMPRESSION * fc,
        "MPa",
    )
    sheet.check(
        "sustained compression",
        "24.5.4.1",
        -np.min(tendon.stresses(tendon.effective, dead)),
        prestress.SUSTAINED_COMPRESSION * fc,
        "MPa",
    )


def check_strength(beam: Beam, sheet: Worksheet) -> None:
    site, spec, tendon, shape = beam.site, beam.spec, beam.tendon, beam.tendon.shape
    fc, fse, width = site.fc, midspan(tendon.effective), shape.bw + shape.overhang
    d, bars = shape.h - site.cover("beam") - 25, spec.As_mm2 * site.fy
    sheet.heading("Strength")
    rho = sheet.step("rho_p", "Tendon ratio", tendon.area / (width * tendon.dp))
    if spec.bonded:
        fps = sheet.step(
            "fps_MPa",
            "Tendon stress",
            max(
                prestress.bonded_stress(fc, spec.fpu_MPa, rho, bars / (width * tendon.dp * fc)), fse
            ),
            "",
            "20.3.2.3.1",
            "fpu (1 - 0.28 / β1 × ρp fpu / fc)",
        )
    else:
        fps = sheet.step(
            "fps_MPa",
            "Tendon stress",
            prestress.unbonded_stress(fc, spec.fpu_MPa, fse, rho, tendon.span / shape.h),
            clause="20.3.2.4.1",
        )
    block = (tendon.area * fps + bars) / (materials.BLOCK_STRESS_FACTOR * fc)
    a = sheet.step(
        "a_mm",
        "Stress block",
        min(
            block / width
            if block <= width * shape.hf
            else (block - shape.overhang * shape.hf) / shape.bw,
            shape.h,
        ),
    )
    area, first_moment = shape.above(a)
    mn = max(
        tendon.area * fps * tendon.dp + bars * d - (tendon.area * fps + bars) * first_moment / area,
        0.0,
    )
    strain = materials.CRUSHING_STRAIN * ((d if bars else tendon.dp) * materials.beta1(fc) / a - 1)
    sheet.step(
        "phi",
        "Strength reduction",
        materials.phi_flexure(site.edition, strain, 0.002 * materials.ES),
        clause="21.2.2",
    )
    sheet.step("Mn_kNm", "Nominal moment", mn / KNM, clause="22.3")
    design = sheet.step(
        "phi_Mn_kNm",
        "Design moment",
        materials.phi_flexure(site.edition, strain, 0.002 * materials.ES) * mn / KNM,
        "phi * Mn",
    )
    mu = sheet.step(
        "Mu_kNm",
        "Factored moment",
        beam.wu * spec.span_m**2 / 8,
        f"{beam.wu:.5g} * {spec.span_m:g}**2 / 8",
        "5.3.1",
    )
    sheet.check("flexure", "9.5.1.1", mu, design, "kNm")
    mcr = sheet.step("Mcr_kNm", "Cracking moment", _cracking(beam) / KNM, clause="24.2.3.9")
    if spec.bonded:
        sheet.check(
            "strength beyond cracking",
            "9.6.2.1",
            min(prestress.CRACKING_MARGIN * mcr, 2 * mu),
            design,
            "kNm",
        )


def _cracking(beam: Beam) -> float:
    tendon = beam.tendon
    squeezed = -midspan(tendon.stresses(tendon.effective, 0.0)[1])
    return (
        (materials.rupture_modulus(beam.site.fc) + squeezed)
        * tendon.shape.inertia
        / (tendon.shape.h - tendon.shape.centroid)
    )


def check_camber(beam: Beam, sheet: Worksheet) -> None:
    tendon, fc, dead, shape = beam.tendon, beam.site.fc, beam.line.D, beam.tendon.shape
    per_load = 5 * tendon.span**4 / (384 * shape.inertia)
    sheet.heading("Camber and deflection")
    sheet.step(
        "camber_mm",
        "Upwards at transfer",
        (tendon.balanced(tendon.initial) - tendon.weight)
        * per_load
        / materials.elastic_modulus(tendon.fci),
    )
    per_load /= materials.elastic_modulus(fc)
    held = (dead - tendon.balanced(tendon.effective)) * per_load
    beyond = max(dead + beam.live - _cracking(beam) * 8 / tendon.span**2, 0.0)
    icr = cracked(shape, fc, [(tendon.dp, tendon.area + beam.bonded_steel)]).inertia
    live = (beam.live + beyond * (shape.inertia / icr - 1)) * per_load
    sheet.step(
        "final_deflection_mm",
        "Downwards in the end, all loaded",
        held * (1 + deflection.long_term_factor()) + live,
        clause="24.2.3.9, 24.2.4",
    )
    sheet.check(
        "deflection under live load",
        "24.2.2",
        live,
        tendon.span / deflection.FLOOR_LIVE_LIMIT,
        "mm",
    )
    sheet.check(
        "long-term deflection",
        "24.2.2",
        abs(held * deflection.long_term_factor() + live),
        tendon.span / deflection.ROBUST_LIMIT,
        "mm",
    )

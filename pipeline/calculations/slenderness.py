"""Moment magnifiers of braced and sway columns."""

from math import inf, isfinite, sqrt
from typing import Annotated, Literal

from pydantic import Field

from pipeline.calculations.columns import LengthFactor, Restraint, Sized
from pipeline.calculations.given import KN, KNM, MM, Concrete
from pipeline.codes import combinations
from pipeline.codes.aci318 import columns, materials
from schemas import fields as q
from schemas.fields import Given, require
from schemas.worksheet import Worksheet


class SlenderColumn(Concrete, Sized):
    """Magnified moment of a braced column, bent across `h_mm`.

    `M1_kNm` and `M2_kNm` are factored, and of one sign in single curvature.
    """

    lu_m: q.Length
    dead_kN: Annotated[float, Field(gt=0, le=1e6)]
    live_kN: q.Force
    k: LengthFactor = 1.0
    Cm: Annotated[float, Field(ge=0.2, le=1)] | None = None
    stiffness: Literal["gross", "bars"] = "gross"
    Ise_mm4: Annotated[float, Field(gt=0, le=1e13)] | None = None
    M1_kNm: q.Signed = 0.0
    M2_kNm: q.Signed = 0.0
    fy_MPa: q.Yield = 420.0

    def verify(self) -> None:
        super().verify()
        require(
            (self.stiffness == "bars") == (self.Ise_mm4 is not None),
            'stiffness = "bars" and Ise_mm4 go together',
        )
        require(abs(self.M1_kNm) <= abs(self.M2_kNm), "M2_kNm must be the larger end moment")


def check_slender_column(g: SlenderColumn, sheet: Worksheet) -> None:
    (b, h), length = g.sides, g.k * g.lu_m * MM
    ag = g.area_step(sheet)
    ig = sheet.step(
        "Ig_mm4",
        "Gross inertia",
        ag * h**2 / (16 if g.diameter_mm else 12),
        "Ag * diameter**2 / 16" if g.diameter_mm else "b * h**3 / 12",
    )
    ratio = -g.M1_kNm / g.M2_kNm if g.M2_kNm else -1.0
    slenderness = sheet.step(
        "slenderness", "k lu / r", length / sqrt(ig / ag), "k * lu * 1000 / sqrt(Ig / Ag)", "6.2.5"
    )
    slender = sheet.step(
        "slender",
        "Slenderness counts",
        slenderness > columns.slenderness_limit(ratio),
        "",
        "6.2.5",
        f"above {columns.slenderness_limit(ratio):.1f}",
    )
    fd, fl = max(combinations.DEAD_AND_LIVE, key=lambda f: f[0] * g.dead_kN + f[1] * g.live_kN)
    sheet.heading("Magnifier")
    pu = sheet.step(
        "Pu_kN",
        "Axial load",
        fd * g.dead_kN + fl * g.live_kN,
        f"{fd:g} * dead + {fl:g} * live",
        "5.3.1",
    )
    creep = sheet.step(
        "beta_dns", "Sustained share", fd * g.dead_kN / pu, f"{fd:g} * dead / Pu", "6.6.4.4.4"
    )
    sheet.step(
        "Ec_MPa", "Modulus", materials.elastic_modulus(g.fc_MPa), "4700 * sqrt(fc)", "19.2.2.1"
    )
    ei = columns.effective_stiffness(g.fc_MPa, ig, creep, g.Ise_mm4)
    section = "(0.2 * Ec * Ig + 200000 * Ise)" if g.Ise_mm4 else "0.4 * Ec * Ig"
    sheet.step(
        "EI_kNm2", "Stiffness", ei / KNM / MM, f"{section} / (1 + beta_dns) / 1e9", "6.6.4.4.4"
    )
    pc = sheet.step(
        "Pc_kN",
        "Critical load",
        columns.critical_load(ei, length) / KN,
        "pi**2 * EI / (k * lu)**2",
        "6.6.4.4.2",
    )
    least = sheet.step(
        "M2_min_kNm",
        "Least moment",
        columns.min_moment(pu, h) / MM,
        f"Pu * (15 + 0.03 * {h:g}) / 1000",
        "6.6.4.5.4",
    )
    cm = g.Cm or (columns.moment_gradient_factor(ratio) if abs(g.M2_kNm) >= least else 1.0)
    sheet.step("Cm", "Moment gradient", cm, clause="6.6.4.5.3")
    delta = columns.magnifier(cm, pu, pc)
    sheet.step(
        "magnifier",
        "Magnifier",
        delta,
        "max(1, Cm / (1 - Pu / (0.75 * Pc)))" if isfinite(delta) else "",
        "6.6.4.5.2",
    )
    sheet.step(
        "Mc_kNm",
        "Design moment",
        delta * max(abs(g.M2_kNm), least) if slender else abs(g.M2_kNm),
        clause="6.6.4.5.1",
    )
    within = sheet.check(
        "second-order over first-order moment",
        "6.2.6 / 6.2.5.3",
        delta if slender else 1.0,
        columns.MAX_SECOND_ORDER_RATIO,
    )
    sheet.step("within_magnifier_limit", "Within the limit", within)
    most = columns.max_axial_strength(g.fc_MPa, g.fy_MPa, ag, columns.MAX_STEEL_RATIO * ag) / KN
    sheet.check("axial load with the most steel allowed", "22.4.2", pu, most, "kN")
    if not within:
        sheet.warnings.append("The column is too slender: deepen it or brace it.")
    sheet.not_checked.append("the bars under Pu with Mc (kind = column)")
    if b < h:
        sheet.not_checked.append("buckling across b_mm, which is the thinner side")


class SwayColumn(Given):
    """End moments of a column in a storey that sways, from the storey's sum of Pc or its Q."""

    Mns_kNm: tuple[q.Signed, q.Signed]
    Ms_kNm: tuple[q.Signed, q.Signed]
    sum_Pu_kN: q.Force | None = None
    sum_Pc_kN: Annotated[float, Field(gt=0, le=1e9)] | None = None
    Q: q.Factor | None = None
    psi_top: Restraint | None = None
    psi_bottom: Restraint | None = None

    def verify(self) -> None:
        sums = (self.sum_Pu_kN, self.sum_Pc_kN)
        require(
            None not in sums if self.Q is None else sums == (None, None),
            "give sum_Pu_kN and sum_Pc_kN, or Q alone",
        )
        require((self.psi_top is None) == (self.psi_bottom is None), "give psi at both ends")


def check_sway_column(g: SwayColumn, sheet: Worksheet) -> None:
    if g.psi_top is not None and g.psi_bottom is not None:
        sheet.step(
            "k",
            "Effective length factor",
            columns.effective_length_factor(g.psi_top, g.psi_bottom, sway=True),
            "",
            "R6.2.5",
            "the equation of the alignment chart",
        )
    if g.Q is None:
        delta, formula = (
            columns.sway_magnifier(g.sum_Pu_kN or 0.0, g.sum_Pc_kN or inf),
            "1 / (1 - sum_Pu / (0.75 * sum_Pc))",
        )
    else:
        delta, formula = columns.sway_magnifier_from_index(g.Q), "1 / (1 - Q)"
        sheet.check("magnifier from Q", "6.6.4.6.2", delta, columns.MAX_INDEX_MAGNIFIER)
    sheet.step(
        "sway_magnifier", "Sway magnifier", delta, formula if isfinite(delta) else "", "6.6.4.6.2"
    )
    growth = delta
    if isfinite(delta):
        ends = sheet.step(
            "end_moments_kNm",
            "End moments",
            [a + delta * b for a, b in zip(g.Mns_kNm, g.Ms_kNm, strict=True)],
            "",
            "6.6.4.6.1",
            "Mns + δs Ms",
        )
        first = max(abs(a + b) for a, b in zip(g.Mns_kNm, g.Ms_kNm, strict=True))
        growth = max(map(abs, ends)) / first if first else delta
    sheet.check(
        "second-order over first-order moment",
        "6.2.6 / 6.2.5.3",
        growth,
        columns.MAX_SECOND_ORDER_RATIO,
    )
    sheet.not_checked += ["slenderness between the ends (kind = slender_column)", "the bars"]

"""Deep beams by strut and tie."""

from math import atan2, cos, degrees, sin, sqrt
from typing import Annotated

from pydantic import Field

from pipeline.calculations.given import KN, KNM, MM, Reinforced
from pipeline.codes.aci318 import strut_and_tie
from pipeline.codes.aci318.materials import PHI_SHEAR, PHI_STRUT_AND_TIE
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet


class DeepBeam(Reinforced):
    """A simply supported deep beam under one factored load, own weight included: strut and tie."""

    span_m: q.Length
    bw_mm: q.Size
    h_mm: q.Size
    d_mm: q.Size
    Pu_kN: Annotated[float, Field(gt=0, le=1e6)]
    load_width_mm: q.Size
    support_width_mm: q.Size
    load_at_m: q.Length | None = None

    def verify(self) -> None:
        require(self.h_mm / 2 < self.d_mm < self.h_mm, "d_mm must lie between h_mm / 2 and h_mm")
        require((self.load_at_m or 0) < self.span_m, "load_at_m must be less than span_m")


def design_deep_beam(g: DeepBeam, sheet: Worksheet) -> None:
    fc, bw, d, span, pu = g.fc_MPa, g.bw_mm, g.d_mm, g.span_m * MM, g.Pu_kN * KN
    arms = ((g.load_at_m or g.span_m / 2) * MM, span - (g.load_at_m or g.span_m / 2) * MM)
    reactions = (pu * arms[1] / span, pu * arms[0] / span)
    top, bottom = (PHI_STRUT_AND_TIE * strut_and_tie.node_stress(fc, ties) for ties in (0, 1))
    sheet.heading("Truss")
    sheet.step("reactions_kN", "Reactions", [r / KN for r in reactions])
    moment = sheet.step("Mu_kNm", "Moment under the load", reactions[0] * arms[0] / KNM) * KNM
    sheet.check("top node", "23.9", moment / KNM, top * bw * d**2 / 2 / KNM, "kNm")
    node = sheet.step(
        "node_mm",
        "Depth of the top node",
        d - sqrt(max(d**2 - 2 * moment / (top * bw), 0.0)),
        by="stressed to 0.75 × 0.85 fc",
    )
    lever = sheet.step("lever_mm", "Lever arm", d - node / 2, "d - node / 2")
    tie = sheet.step("tie_kN", "Force in the tie", moment / lever / KN, "Mu * 1000 / lever") * KN
    sheet.step(
        "As_tie_mm2",
        "Tie steel",
        tie / (PHI_STRUT_AND_TIE * g.fy_MPa),
        "tie * 1000 / (0.75 * fy)",
        "23.7.2",
    )
    tie_width = 2 * (g.h_mm - d)
    sheet.check("bearing under the load", "23.9", pu / (bw * g.load_width_mm), top, "MPa")
    sheet.check(
        "bearing on a support", "23.9", max(reactions) / (bw * g.support_width_mm), bottom, "MPa"
    )
    sheet.check("node that anchors the tie", "23.9", tie / (bw * tie_width), bottom, "MPa")
    for side, arm, reaction in zip(("left", "right"), arms, reactions, strict=True):
        angle = atan2(lever, arm)
        width = min(
            g.support_width_mm * sin(angle) + tie_width * cos(angle),
            g.load_width_mm * reaction / pu * sin(angle) + node * cos(angle),
        )
        force = sheet.step(
            f"{side}_strut_kN", f"Force in the {side} strut", reaction / sin(angle) / KN
        )
        sheet.check(
            f"{side} strut's angle",
            "23.2.7",
            strut_and_tie.MIN_STRUT_ANGLE_DEG,
            degrees(angle),
            "°",
        )
        sheet.check(
            f"{side} strut",
            "23.4.1",
            force,
            PHI_STRUT_AND_TIE * strut_and_tie.strut_stress(g.code, fc) * bw * width / KN,
            "kN",
        )
    sheet.check(
        "shear limit",
        "9.9.2.1",
        max(reactions) / KN,
        PHI_SHEAR * strut_and_tie.max_shear_strength(fc, bw, d) / KN,
        "kN",
    )
    sheet.step(
        "web_steel_mm2_per_m",
        "Web steel each way",
        strut_and_tie.MIN_WEB_RATIO * bw * MM,
        "0.0025 * bw * 1000",
        "9.9.3.1",
    )
    sheet.step(
        "web_spacing_mm",
        "Its largest spacing",
        strut_and_tie.max_web_spacing(d),
        "min(d / 5, 300)",
        "9.9.4.3",
    )
    sheet.not_checked.append("anchorage of the tie beyond the supports")

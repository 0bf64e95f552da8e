"""A pad footing, and what every footing is given."""

from typing import Annotated

from pydantic import Field

from pipeline.calculations.given import KN, KNM, MM, Reinforced
from pipeline.calculations.punching import punching_stress_steps
from pipeline.calculations.retaining import soil_pressure
from pipeline.calculations.strips import plain_shear, slab_steel
from pipeline.codes.aci318 import footings, materials
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.continuous import Beam
from pipeline.sections.perimeter import Perimeter
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet

ColumnLoad = Annotated[float, Field(gt=0, le=1e6)]


class Base(Reinforced):
    h_mm: q.Size
    d_mm: q.Size

    def verify(self) -> None:
        require(self.d_mm < self.h_mm, "d_mm must be less than h_mm")


class PadFooting(Base):
    """A pad under one central column. `c1_mm` and the moment lie along `length_m`."""

    length_m: q.Length
    width_m: q.Length
    c1_mm: q.Size
    c2_mm: q.Size
    Pu_kN: ColumnLoad
    column_Mu_kNm: q.Signed = 0.0
    service_kN: ColumnLoad | None = None
    service_kNm: q.Signed = 0.0
    allowable_kPa: q.Bearing | None = None
    concrete_kN_per_m3: q.Density = 25.0

    def verify(self) -> None:
        super().verify()
        require(
            self.c1_mm <= self.length_m * MM and self.c2_mm <= self.width_m * MM,
            "the column is larger than the footing; length_m and width_m are in metres",
        )
        require(
            (self.service_kN is None) == (self.allowable_kPa is None),
            "give service_kN and allowable_kPa together",
        )


def design_pad_footing(g: PadFooting, sheet: Worksheet) -> None:
    length, width, d = g.length_m, g.width_m, g.d_mm / MM
    sheet.heading("Soil pressure")
    qu = sheet.step(
        "qu_kPa", "Mean factored pressure", g.Pu_kN / (length * width), "Pu / (length * width)"
    )
    offset = abs(g.column_Mu_kNm) / g.Pu_kN
    if offset and not sheet.check(
        "resultant within the pad", "13.3.1.1", offset, 0.45 * length, "m"
    ):
        return
    _pad_bearing(g, sheet)
    _pad_punching(g, qu, sheet)
    moments, shears = [], []
    for name, span, across, column, moment in (
        ("length", length, width, g.c1_mm, offset),
        ("width", width, length, g.c2_mm, 0.0),
    ):
        sheet.heading(f"Bars along the {name}")
        arm = sheet.step(
            f"{name}_arm_m", "Cantilever from the column's face", (span - column / MM) / 2
        )
        under = soil_pressure(g.Pu_kN, span / 2 - moment, span)
        face, at_d = (Beam([max(x, 1e-6)], "free", "fixed").solve([under]) for x in (arm, arm - d))
        other = "width" if name == "length" else "length"
        moments.append(
            sheet.step(
                f"{name}_Mu_kNm",
                "Moment at the face",
                float(-face.moment[0, -1]),
                "" if moment else f"qu * {other} * {name}_arm**2 / 2",
                "13.2.7.1",
            )
        )
        steel = slab_steel(sheet, g, name, moments[-1], g.h_mm, g.d_mm, across * MM)
        shears.append(
            sheet.step(
                f"{name}_Vu_kN",
                "Shear at d from the face",
                float(at_d.reactions[1]) * (arm > d),
                "" if moment else f"qu * {other} * max({name}_arm - d / 1000, 0)",
                "13.2.7.2",
            )
        )
        plain_shear(sheet, g, name, shears[-1], g.d_mm, steel, across * MM, footing=True)
    sheet.heading("Summary")
    sheet.step("Mu_kNm", "Greater moment", max(moments), "max(length_Mu, width_Mu)")
    sheet.step("one_way_Vu_kN", "Greater one-way shear", max(shears), "max(length_Vu, width_Vu)")
    sheet.step(
        "central_band_share",
        "Short bars in the central band",
        footings.central_band_share(max(length, width), min(length, width)),
        clause="13.3.3.3",
    )
    sheet.check("least depth", "13.3.1.2", footings.MIN_EFFECTIVE_DEPTH, g.d_mm, "mm")
    column = g.c1_mm * g.c2_mm
    spread = min(length * MM / g.c1_mm, width * MM / g.c2_mm) ** 2
    bearing = materials.PHI_BEARING * materials.bearing_strength(g.fc_MPa, column, column * spread)
    dowels = max(
        footings.MIN_DOWEL_RATIO * column,
        (g.Pu_kN * KN - bearing) / (materials.PHI_BEARING * g.fy_MPa),
    )
    sheet.step("dowels_mm2", "Dowels, for bearing on the pad", dowels, clause="16.3.4.1, 22.8")
    sheet.not_checked += ["anchorage of the bars and dowels", "settlement"]


def _pad_bearing(g: PadFooting, sheet: Worksheet) -> None:
    if g.service_kN is None or g.allowable_kPa is None:
        sheet.not_checked.append("soil pressure (give service_kN and allowable_kPa)")
        return
    load = g.service_kN + g.concrete_kN_per_m3 * g.length_m * g.width_m * g.h_mm / MM
    at = max(g.length_m / 2 - abs(g.service_kNm) / load, 1e-6)
    peak = sheet.step(
        "q_max_kPa",
        "Greatest service pressure, with the pad",
        soil_pressure(load, at, g.length_m).w / g.width_m,
    )
    sheet.check("soil pressure", "13.3.1.1", peak, g.allowable_kPa, "kPa")


def _pad_punching(g: PadFooting, qu: float, sheet: Worksheet) -> None:
    sheet.heading("Punching")
    section = Perimeter.rectangular(g.c1_mm, g.c2_mm, g.d_mm)
    b0 = sheet.step("b0_mm", "Perimeter", section.b0, "2 * (c1 + d) + 2 * (c2 + d)", "22.6.4")
    inside = min((g.c1_mm + g.d_mm) / MM, g.length_m) * min((g.c2_mm + g.d_mm) / MM, g.width_m)
    vu = sheet.step(
        "punching_Vu_kN",
        "Shear",
        max(g.Pu_kN - qu * inside, 0.0),
        "Pu - qu * min((c1 + d) / 1000, length) * min((c2 + d) / 1000, width)",
    )
    vc = punching_stress_steps(sheet, g, (g.c1_mm, g.c2_mm), "interior", g.d_mm, b0, footing=True)
    strength = sheet.step(
        "punching_phi_Vc_kN",
        "Design strength",
        PHI_SHEAR * vc * section.area / KN,
        "0.75 * vc * b0 * d / 1000",
    )
    if g.column_Mu_kNm:
        peak = float(section.peak_stress(vu * KN, 0.0, g.column_Mu_kNm * KNM))
        vu = sheet.step(
            "punching_with_moment_kN",
            "Equivalent shear, with the moment",
            peak * section.area / KN,
            clause="8.4.4.2.3",
        )
    sheet.step(
        "punching_ok", "Punching passes", sheet.check("punching", "22.6.5.2", vu, strength, "kN")
    )

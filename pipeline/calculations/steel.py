"""Single steel members to AISC 360, LRFD."""

from math import pi
from typing import Annotated

from pydantic import Field

from pipeline.calculations.given import KN, MM
from pipeline.codes import aisc360
from schemas import fields as q
from schemas.fields import Given, require
from schemas.worksheet import Worksheet

Radius = Annotated[float, Field(ge=2, le=1000)]
Thickness = Annotated[float, Field(ge=1, le=200)]
Ratio = Annotated[float, Field(ge=1, le=260)]


class Steel(Given):
    Fy_MPa: Annotated[float, Field(ge=180, le=700)]
    area_mm2: Annotated[float, Field(ge=20, le=1e6)]
    r_mm: Radius
    length_m: q.Length
    Pu_kN: q.Signed | None = None


class AngleStrut(Steel):
    """An equal angle joined by one leg. `r_mm` is about the axis parallel to that leg."""

    leg_over_thickness: Ratio | None = None
    space_truss: bool = False


def check_angle_strut(g: AngleStrut, sheet: Worksheet) -> None:
    sheet.step("L_over_r", "Between work points", g.length_m * MM / g.r_mm, "length * 1000 / r")
    slenderness = aisc360.single_angle_slenderness(g.length_m * MM, g.r_mm, g.space_truss)
    rule = (
        "60 + 0.8 L/r up to 75, then 45 + L/r"
        if g.space_truss
        else "72 + 0.75 L/r up to 80, then 32 + 1.25 L/r"
    )
    fcr = _buckling(
        g, sheet.step("slenderness", "Effective slenderness", slenderness, "", "E5", rule), sheet
    )
    share = 1.0
    if g.leg_over_thickness is None:
        sheet.assumptions.append("The legs are not slender; give leg_over_thickness to check them.")
    else:
        share = aisc360.effective_width_share(
            g.Fy_MPa, fcr, g.leg_over_thickness, aisc360.SLENDER_ANGLE_LEG
        )
    _strut_strength(g, slenderness, g.area_mm2 * share, sheet)


class SteelStrut(Steel):
    """Flexural buckling over the effective `length_m`, with a slender web if one is described."""

    web_mm: Thickness | None = None
    web_over_thickness: Ratio | None = None

    def verify(self) -> None:
        require(
            (self.web_mm is None) == (self.web_over_thickness is None),
            "give web_mm and web_over_thickness together",
        )
        require(
            (self.web_mm or 0) ** 2 * (self.web_over_thickness or 0) < self.area_mm2,
            "the web is larger than area_mm2",
        )


def check_steel_strut(g: SteelStrut, sheet: Worksheet) -> None:
    slenderness = sheet.step(
        "slenderness", "Slenderness", g.length_m * MM / g.r_mm, "length * 1000 / r", "E2"
    )
    fcr, area = _buckling(g, slenderness, sheet), g.area_mm2
    if g.web_mm and g.web_over_thickness:
        share = aisc360.effective_width_share(
            g.Fy_MPa, fcr, g.web_over_thickness, aisc360.SLENDER_WEB
        )
        area -= (1 - share) * g.web_over_thickness * g.web_mm**2
    _strut_strength(g, slenderness, area, sheet)
    sheet.not_checked += ["torsional buckling", "slender flanges"]


def _buckling(g: Steel, slenderness: float, sheet: Worksheet) -> float:
    fe = sheet.step(
        "Fe_MPa",
        "Elastic buckling stress",
        pi**2 * aisc360.E / slenderness**2,
        "pi**2 * 200000 / slenderness**2",
        "E3-4",
    )
    formula = "0.658**(Fy / Fe) * Fy" if g.Fy_MPa / fe <= 2.25 else "0.877 * Fe"
    return sheet.step(
        "Fcr_MPa", "Critical stress", aisc360.critical_stress(g.Fy_MPa, slenderness), formula, "E3"
    )


def _strut_strength(g: Steel, slenderness: float, area: float, sheet: Worksheet) -> None:
    sheet.step("Ae_mm2", "Effective area", area, clause="E7")
    strength = sheet.step(
        "phi_Pn_kN",
        "Design strength",
        aisc360.compression(g.Fy_MPa, area, slenderness) / KN,
        "0.9 * Fcr * Ae / 1000",
        "E3-1",
    )
    sheet.check("slenderness", "E2", slenderness, aisc360.MAX_STRUT_SLENDERNESS)
    if g.Pu_kN is not None:
        sheet.check("compression", "E1", abs(g.Pu_kN), strength, "kN")
    sheet.not_checked.append("the end connections")


class SteelTie(Steel):
    """Yield and rupture. `eccentricity_mm` runs from the joined face to the centroid."""

    Fu_MPa: Annotated[float, Field(ge=300, le=900)]
    thickness_mm: Thickness
    eccentricity_mm: Annotated[float, Field(ge=0, le=500)]
    connection_mm: q.Size
    hole_mm: q.Diameter | None = None
    holes: q.Count = 1

    def verify(self) -> None:
        require(self.Fu_MPa > self.Fy_MPa, "Fu_MPa must be more than Fy_MPa")
        require(self.net_area > 0, "the holes leave no steel")

    @property
    def net_area(self) -> float:
        return aisc360.net_area(
            self.area_mm2, self.thickness_mm, self.hole_mm or 0.0, self.holes * bool(self.hole_mm)
        )


def check_steel_tie(g: SteelTie, sheet: Worksheet) -> None:
    gross = sheet.step(
        "phi_Pn_yield_kN",
        "Yield",
        aisc360.tension_yield(g.Fy_MPa, g.area_mm2) / KN,
        "0.9 * Fy * area / 1000",
        "D2-1",
    )
    lag = sheet.step(
        "U",
        "Shear lag",
        aisc360.shear_lag(g.eccentricity_mm, g.connection_mm),
        "max(0, 1 - eccentricity / connection)",
        "D3",
    )
    sheet.step("An_mm2", "Net area", g.net_area, clause="B4.3b")
    area = sheet.step("Ae_mm2", "Effective area", lag * g.net_area, "U * An", "D3-1")
    net = sheet.step(
        "phi_Pn_rupture_kN",
        "Rupture",
        aisc360.tension_rupture(g.Fu_MPa, area) / KN,
        "0.75 * Fu * Ae / 1000",
        "D2-2",
    )
    strength = sheet.step(
        "phi_Pn_kN", "Design strength", min(gross, net), "min(phi_Pn_yield, phi_Pn_rupture)"
    )
    longest = sheet.step(
        "length_max_m",
        "Longest advised",
        aisc360.MAX_TIE_SLENDERNESS * g.r_mm / MM,
        "300 * r / 1000",
        "D1",
    )
    sheet.check("slenderness", "D1", g.length_m, longest, "m")
    if g.Pu_kN is not None:
        sheet.check("tension", "D2", abs(g.Pu_kN), strength, "kN")
    sheet.not_checked.append("block shear, bolts and welds")

"""Column sections: axial steel, spirals and biaxial interaction."""

from math import pi
from typing import Annotated

import numpy as np
from pydantic import Field

from pipeline.calculations.given import KN, KNM, Reinforced
from pipeline.codes.aci318 import columns, materials
from pipeline.sections.interaction import Section
from pipeline.sections.outline import Array, circle, rectangle, ring_points
from schemas import fields as q
from schemas.bars import bar_area_mm2
from schemas.fields import Given, require
from schemas.worksheet import Worksheet

LengthFactor = Annotated[float, Field(ge=0.5, le=10)]
Restraint = Annotated[float, Field(ge=0, le=100)]


class Sized(Given):
    """A rectangle `b_mm` by `h_mm`, or a circle."""

    b_mm: q.Size | None = None
    h_mm: q.Size | None = None
    diameter_mm: q.Size | None = None

    def verify(self) -> None:
        sides = (self.b_mm, self.h_mm)
        clear = sides == (None, None) if self.diameter_mm else None not in sides
        require(clear, "give b_mm and h_mm, or diameter_mm alone")

    @property
    def sides(self) -> tuple[float, float]:
        return self.b_mm or self.diameter_mm or 0.0, self.h_mm or self.diameter_mm or 0.0

    def area_step(self, sheet: Worksheet) -> float:
        b, h = self.sides
        area, formula = (
            (pi * b * h / 4, "pi * diameter**2 / 4") if self.diameter_mm else (b * h, "b * h")
        )
        return sheet.step("Ag_mm2", "Gross area", area, formula)


class AxialColumn(Reinforced, Sized):
    """Steel of a short column under axial load."""

    Pu_kN: q.Force
    spiral: bool = False


def design_axial_column(g: AxialColumn, sheet: Worksheet) -> None:
    ag = g.area_step(sheet)
    sheet.step("phi", "Strength reduction", materials.phi_compression(g.spiral), clause="21.2.2")
    sheet.step("cap", "Allowance for eccentricity", columns.axial_cap(g.spiral), clause="22.4.2.1")
    needed = columns.required_axial_steel(g.fc_MPa, g.fy_MPa, ag, g.Pu_kN * KN, g.spiral)
    sheet.step(
        "Ast_strength_mm2",
        "Steel for strength",
        needed,
        "max(0, Pu * 1000 / (phi * cap) - 0.85 * fc * Ag) / (min(fy, 550) - 0.85 * fc)",
        "22.4.2.2",
    )
    steel = sheet.step(
        "Ast_mm2",
        "Steel to provide",
        max(needed, columns.MIN_STEEL_RATIO * ag),
        "max(Ast_strength, 0.01 * Ag)",
        "10.6.1.1",
    )
    ratio = sheet.step("steel_ratio", "Steel ratio", steel / ag, "Ast / Ag")
    if (
        sheet.check("most steel", "10.6.1.1", ratio, columns.MAX_STEEL_RATIO)
        and ratio > columns.MAX_STEEL_RATIO / 2
    ):
        sheet.warnings.append(
            "Over 4% of steel passes 8% at a lap; stagger the laps or use couplers."
        )
    sheet.not_checked += ["bending", "slenderness"]


class Spiral(Reinforced):
    """The pitch of a round column's spiral."""

    diameter_mm: q.Size
    cover_mm: q.Cover
    spiral_mm: q.Diameter

    def verify(self) -> None:
        require(self.diameter_mm > 2 * (self.cover_mm + self.spiral_mm), "cover_mm leaves no core")


def design_spiral(g: Spiral, sheet: Worksheet) -> None:
    core = sheet.step(
        "core_mm",
        "Core, to the outside of the spiral",
        g.diameter_mm - 2 * g.cover_mm,
        "diameter - 2 * cover",
    )
    ratio = columns.min_spiral_ratio(g.fc_MPa, g.fy_MPa, g.diameter_mm**2, core**2)
    sheet.step(
        "volume_ratio_min",
        "Least volume ratio",
        ratio,
        "0.45 * (diameter**2 / core**2 - 1) * fc / fy",
        "25.7.3.3",
    )
    by_volume = sheet.step(
        "pitch_for_volume_mm",
        "Pitch that gives it",
        columns.spiral_pitch(ratio, core, g.spiral_mm),
        "pi * spiral**2 * (core - spiral) / (volume_ratio_min * core**2)",
    )
    pitch = sheet.step(
        "pitch_max_mm",
        "Largest pitch; round it down",
        min(by_volume, columns.MAX_SPIRAL_CLEAR + g.spiral_mm),
        "min(pitch_for_volume, 75 + spiral)",
        "25.7.3.1",
    )
    sheet.check(
        "clear gap between turns", "25.7.3.1", columns.MIN_SPIRAL_CLEAR, pitch - g.spiral_mm, "mm"
    )
    sheet.check("size of the spiral", "25.7.3.2", columns.MIN_SPIRAL_DIAMETER, g.spiral_mm, "mm")


class Column(Reinforced, Sized):
    """A section under axial load and biaxial bending. Mx has its lever arm along `h_mm`.

    A rectangle has `bars_b` and `bars_h` bars along its sides, and a circle `bars` in all.
    """

    bar_mm: q.Diameter
    Pu_kN: q.Signed
    Mux_kNm: q.Signed = 0.0
    Muy_kNm: q.Signed = 0.0
    bars_b: Annotated[int, Field(ge=2, le=100)] = 2
    bars_h: Annotated[int, Field(ge=2, le=100)] = 2
    bars: Annotated[int, Field(ge=4, le=200)] = 6
    cover_mm: q.Cover = 40.0
    tie_mm: q.Diameter = 10.0
    spiral: bool = False

    def verify(self) -> None:
        super().verify()
        require(
            min(self.sides) > 2 * self.inset + self.bar_mm, "the cover and bars fill the section"
        )
        unused = {"bars_b", "bars_h"} if self.diameter_mm else {"bars"}
        require(
            not unused & self.model_fields_set,
            "a circle takes bars; a rectangle takes bars_b and bars_h",
        )

    @property
    def inset(self) -> float:
        return self.cover_mm + self.tie_mm + self.bar_mm / 2

    @property
    def positions(self) -> Array:
        b, h = (side - 2 * self.inset for side in self.sides)
        if self.diameter_mm:
            return ring_points(b, self.bars)
        i, j = np.indices((self.bars_b, self.bars_h)).reshape(2, -1)
        outer = (i % (self.bars_b - 1) == 0) | (j % (self.bars_h - 1) == 0)
        return np.asarray(
            np.column_stack([b * (i / (self.bars_b - 1) - 0.5), h * (j / (self.bars_h - 1) - 0.5)])[
                outer
            ]
        )


def check_column(g: Column, sheet: Worksheet) -> None:
    at, ag, pu = g.positions, g.area_step(sheet), g.Pu_kN * KN
    outline = circle(g.diameter_mm, 48) if g.diameter_mm else rectangle(*g.sides)
    section = Section(
        g.code,
        outline,
        np.column_stack([at, np.full(len(at), bar_area_mm2(g.bar_mm))]),
        g.fc_MPa,
        g.fy_MPa,
        spiral=g.spiral,
    )
    steel = sheet.step("Ast_mm2", "Steel", section.steel_area, f"{len(at)} * pi * bar**2 / 4")
    sheet.check("least steel", "10.6.1.1", columns.MIN_STEEL_RATIO, steel / ag)
    sheet.check("most steel", "10.6.1.1", steel / ag, columns.MAX_STEEL_RATIO)
    gap = float(np.sort(np.hypot(*(at[:, None] - at).T), axis=1)[:, 1].min()) - g.bar_mm
    sheet.check(
        "clear spacing of the bars", "25.2.3", columns.min_clear_spacing(g.bar_mm), gap, "mm"
    )
    sheet.heading("Strength, by strain compatibility")
    factor = materials.phi_compression(g.spiral) * columns.axial_cap(g.spiral)
    sheet.step(
        "phi_Pn_max_kN",
        "Axial cap",
        section.max_axial / KN,
        f"{factor:.4g} * (0.85 * fc * (Ag - Ast) + min(fy, 550) * Ast) / 1000",
        "22.4.2",
    )
    for axis, angle in (("x", pi / 2), ("y", 0.0)):
        moment = float(section.diagram(angle).design_moment(pu)) * (pu <= section.max_axial)
        sheet.step(f"phi_Mn{axis}_kNm", f"About {axis} alone, at Pu", moment / KNM, clause="22.2")
    used = float(section.utilisation(pu, g.Mux_kNm * KNM, g.Muy_kNm * KNM))
    sheet.step(
        "utilisation",
        "Load over strength at its eccentricities",
        used,
        "",
        "22.4",
        "the full interaction surface",
    )
    sheet.check("axial load and bending", "10.5.1.1", used, 1.0)
    sheet.step(
        "tie_spacing_max_mm",
        "Largest spacing of ties",
        columns.max_tie_spacing(g.bar_mm, g.tie_mm, min(g.sides)),
        clause="25.7.2.1",
    )
    sheet.not_checked += ["slenderness (kind = slender_column)", "shear"]

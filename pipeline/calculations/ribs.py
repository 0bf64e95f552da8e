"""One-way and two-way ribbed floors with filler blocks."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from pipeline.calculations.floors import Floor, check_depth, continuous_forces
from pipeline.calculations.given import KN, KNM, MM
from pipeline.calculations.spans import STATIONS, Spans
from pipeline.calculations.strips import beam_steel, factored_load
from pipeline.codes import combinations
from pipeline.codes.aci318 import joists, materials, shear, slabs
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.sections.continuous import Beam
from pipeline.sections.flexure import Tee
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet


class Ribbed(Floor):
    rib_width_mm: q.Size = 120.0
    block_width_mm: q.Size = 400.0
    topping_mm: q.Size = 80.0
    block_kN_per_m3: Annotated[float, Field(ge=0, le=25)] = 10.0
    stirrup_mm: q.Diameter = 8.0

    def verify(self) -> None:
        super().verify()
        require(self.topping_mm < self.h_mm, "topping_mm must be less than h_mm")
        require(self.d > self.h_mm / 2, "the cover and bars take over half of h_mm")

    @property
    def spacing(self) -> float:
        return self.rib_width_mm + self.block_width_mm

    @property
    def d(self) -> float:
        return self.h_mm - self.cover_mm - self.stirrup_mm - self.bar_mm / 2


def _ribbed_floor(g: Ribbed, ways: int, sheet: Worksheet) -> float:
    """Check the floor's make-up, and return its dead load in kPa."""
    depth, clear = g.h_mm - g.topping_mm, g.block_width_mm
    sheet.heading("Make-up")
    sheet.check("rib width", "9.8.1.2", joists.MIN_RIB_WIDTH, g.rib_width_mm, "mm")
    sheet.check("rib depth", "9.8.1.3", depth, joists.MAX_DEPTH_OVER_WIDTH * g.rib_width_mm, "mm")
    sheet.check("clear spacing", "9.8.1.4", clear, joists.MAX_CLEAR_SPACING, "mm")
    sheet.check("topping thickness", "9.8.3.1", joists.min_topping(clear), g.topping_mm, "mm")
    filler = sheet.step(
        "filler",
        "Blocks' share of the plan",
        (clear / g.spacing) ** ways,
        f"(block_width / (block_width + rib_width))**{ways}",
    )
    weight = g.concrete_kN_per_m3 * (g.h_mm - filler * depth) + g.block_kN_per_m3 * filler * depth
    dead = sheet.step(
        "dead_kPa",
        "Dead load",
        weight / MM + g.finishes_kPa,
        "(concrete * h + (block - concrete) * filler * (h - topping)) / 1000 + finishes",
    )
    on_topping = combinations.factored(
        g.concrete_kN_per_m3 * g.topping_mm / MM + g.finishes_kPa, g.live_kPa
    )
    plain = materials.PHI_PLAIN * materials.plain_flexural_strength(
        g.fc_MPa, MM * g.topping_mm**2 / 6
    )
    sheet.check(
        "topping as plain concrete",
        "14.5.2.1",
        on_topping * (clear / MM) ** 2 / 12,
        plain / KNM,
        "kNm/m",
    )
    sheet.step(
        "topping_steel_mm2_per_m",
        "Mesh in the topping",
        slabs.min_steel_ratio(g.code, g.fy_MPa) * MM * g.topping_mm,
        clause="24.4.3.2",
    )
    return dead


def _rib(
    g: Ribbed, name: str, sagging: float, hogging: float, vu: float, d: float, sheet: Worksheet
) -> None:
    bw, fc, fy = g.rib_width_mm, g.fc_MPa, g.fy_MPa
    steel = beam_steel(
        sheet, g, f"{name}bottom", sagging, Tee(bw, g.h_mm, g.spacing, g.topping_mm), d
    )
    if hogging > 0:
        steel = min(steel, beam_steel(sheet, g, f"{name}top", hogging, Tee(bw, g.h_mm), d))

    def concrete(stirrups: bool) -> float:
        return joists.SHEAR_FACTOR * shear.concrete_strength(
            g.code, fc, bw, d, rho_w=steel / (bw * d), min_stirrups=stirrups
        )

    needs = vu * KN > PHI_SHEAR * concrete(False)
    vc = concrete(needs)
    sheet.step(f"{name}Vu_kN", "Shear", vu)
    sheet.step(
        f"{name}phi_Vc_kN", "Concrete's strength, with 1.1", PHI_SHEAR * vc / KN, clause="9.8.1.5"
    )
    stirrups = max(shear.required_stirrups(vu * KN, vc, fy, d), shear.min_stirrups(fc, fy, bw))
    sheet.step(f"{name}Av_per_s_mm", "Stirrups", stirrups * needs, clause="22.5, 9.6.3")
    most = PHI_SHEAR * (vc + shear.max_stirrup_strength(fc, bw, d)) / KN
    sheet.check(f"{name.replace('_', ' ')}shear limit of the rib", "22.5.1.2", vu, most, "kN")


class RibbedSlab(Ribbed):
    """A one-way ribbed floor with blocks, over one or more spans. Finishes include partitions."""

    spans_m: Spans


def design_ribbed_slab(g: RibbedSlab, sheet: Worksheet) -> None:
    width = g.spacing / MM
    dead = sheet.step("dead_kN_per_m", "Dead load on a rib", _ribbed_floor(g, 1, sheet) * width)
    forces = continuous_forces(g.spans_m, dead, g.live_kPa * width, g.d, sheet)
    sheet.heading("One rib")
    _rib(
        g,
        "",
        *forces,
        sheet.step("d_mm", "Effective depth", g.d, "h - cover - stirrup - bar / 2"),
        sheet,
    )
    check_depth(g, g.spans_m, False, sheet)


class WaffleSlab(Ribbed):
    """A two-way ribbed panel on stiff beams; each way has 0, 1 or 2 continuous ends."""

    lx_m: q.Length
    ly_m: q.Length
    continuous_x: Literal[0, 1, 2] = 0
    continuous_y: Literal[0, 1, 2] = 0
    rib_width_mm: q.Size = 140.0


def design_waffle_slab(g: WaffleSlab, sheet: Worksheet) -> None:
    wu = factored_load(sheet, "wu_kPa", _ribbed_floor(g, 2, sheet), g.live_kPa)
    beams = [
        Beam(
            [span],
            "fixed" if ends else "pinned",
            "fixed" if ends == 2 else "pinned",
            stations=STATIONS,
        )
        for span, ends in ((g.lx_m, g.continuous_x), (g.ly_m, g.continuous_y))
    ]
    units = [beam.solve([beam.uniform(g.spacing / MM)]) for beam in beams]
    stiffness = [1 / float(unit.deflection.max()) for unit in units]
    d = sheet.step(
        "d_mm", "Effective depth, upper layer", g.d - g.bar_mm, "h - cover - stirrup - 1.5 * bar"
    )
    for axis, unit, own in zip("xy", units, stiffness, strict=True):
        sheet.heading(f"A rib along {axis}")
        w = wu * sheet.step(
            f"{axis}_share",
            "Share of the load",
            own / sum(stiffness),
            by="equal deflection of the two middle ribs",
        )
        sagging = sheet.step(f"{axis}_span_kNm", "Sagging", w * float(unit.moment.max()))
        hogging = sheet.step(
            f"{axis}_support_kNm", "Hogging", round(w * float(unit.moment.min()), 6)
        )
        _rib(g, f"{axis}_", sagging, -hogging, w * float(np.abs(unit.shear).max()), d, sheet)
    long, short = max(g.lx_m, g.ly_m), min(g.lx_m, g.ly_m)
    least = slabs.min_two_way_thickness(g.code, long * MM, long / short, np.inf, g.fy_MPa)
    solid = float(
        (12 * Tee(g.rib_width_mm, g.h_mm, g.spacing, g.topping_mm).inertia / g.spacing) ** (1 / 3)
    )
    sheet.check("thickness of a solid slab as stiff", "8.3.1.2", least, solid, "mm")
    sheet.assumptions.append(
        "The ribs have no torsional stiffness, and continuous ends do not turn."
    )

"""Solid strips from spans and loads: one-way slabs, ramps and stairs."""

from math import cos, hypot
from typing import Annotated

import numpy as np
from pydantic import Field

from pipeline.calculations.given import MM, Reinforced
from pipeline.calculations.spans import STATIONS, Spans
from pipeline.calculations.strips import factored_load, plain_shear, slab_steel
from pipeline.codes import combinations
from pipeline.codes.aci318 import slabs
from pipeline.sections.continuous import Beam, LineLoad
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet

_DEFLECTION_HINT = "Too thin for the table: deepen it, or show by kind = deflection that it serves."


class Floor(Reinforced):
    h_mm: q.Size
    finishes_kPa: q.Pressure
    live_kPa: q.Pressure
    cover_mm: q.Cover = 20.0
    bar_mm: q.Diameter = 14.0
    concrete_kN_per_m3: q.Density = 25.0

    def verify(self) -> None:
        require(self.h_mm > 2 * self.cover_mm + 2 * self.bar_mm, "h_mm leaves no room for the bars")


def continuous_forces(
    spans: tuple[float, ...], dead: float, live: float, d: float, sheet: Worksheet
) -> tuple[float, float, float]:
    """Greatest sagging, hogging and shear at d from a support."""
    beam = Beam(spans, stations=STATIONS)
    found = beam.envelope([beam.uniform(dead)], [beam.uniform(live)], combinations.DEAD_AND_LIVE)
    sheet.heading("Forces, with patterned live load")
    factored_load(sheet, "wu_kN_per_m", dead, live)
    sagging = sheet.step("span_moments_kNm", "In each span", found.high.moment.max(axis=1).tolist())
    hogging = sheet.step(
        "support_moments_kNm", "At the inner supports", found.low.moment[:-1, -1].tolist()
    )
    peak = float(max(found.high.shear.max(), -found.low.shear.min()))
    sheet.assumptions.append(
        "Supports are knife edges, and the greatest steel is given for all spans."
    )
    return (
        max(sagging),
        -min(hogging, default=0.0),
        max(peak - combinations.factored(dead, live) * d / MM, 0.0),
    )


def check_depth(g: Floor, spans: tuple[float, ...], solid: bool, sheet: Worksheet) -> None:
    rule = slabs.min_one_way_thickness if solid else slabs.min_beam_depth
    kinds: tuple[slabs.Continuity, ...] = ("simple", "one end", "both ends")
    least = max(
        rule(span * MM, kinds[(i > 0) + (i < len(spans) - 1)], g.fy_MPa)
        for i, span in enumerate(spans)
    )
    if not sheet.check(
        "depth against deflection", "7.3.1.1" if solid else "9.3.1.1", least, g.h_mm, "mm"
    ):
        sheet.warnings.append(_DEFLECTION_HINT)


class OneWaySlab(Floor):
    """A metre's width of solid slab or ramp, over one or more spans measured on plan."""

    spans_m: Spans
    slope_deg: Annotated[float, Field(ge=0, le=60)] = 0.0


def design_one_way_slab(g: OneWaySlab, sheet: Worksheet) -> None:
    surface = g.concrete_kN_per_m3 * g.h_mm / MM + g.finishes_kPa
    dead = sheet.step(
        "dead_kPa",
        "Dead load on plan",
        surface / cos(np.radians(g.slope_deg)),
        "(concrete * h / 1000 + finishes) / cos(slope)",
    )
    d = sheet.step(
        "d_mm", "Effective depth", g.h_mm - g.cover_mm - g.bar_mm / 2, "h - cover - bar / 2"
    )
    _solid_strip(g, d, *continuous_forces(g.spans_m, dead, g.live_kPa, d, sheet), sheet)
    check_depth(g, tuple(span / cos(np.radians(g.slope_deg)) for span in g.spans_m), True, sheet)


def _solid_strip(
    g: Floor, d: float, sagging: float, hogging: float, vu: float, sheet: Worksheet
) -> None:
    sheet.heading("A metre's width")
    steel = slab_steel(sheet, g, "bottom", sagging, g.h_mm, d)
    if hogging > 0:
        steel = min(steel, slab_steel(sheet, g, "top", hogging, g.h_mm, d))
    sheet.step(
        "As_across_mm2",
        "Distribution steel",
        slabs.min_steel_ratio(g.code, g.fy_MPa) * MM * g.h_mm,
        clause="24.4.3.2",
    )
    sheet.step(
        "s_max_mm",
        "Largest spacing",
        slabs.max_spacing(g.h_mm, two_way=False),
        "min(3 * h, 450)",
        "7.7.2.3",
    )
    plain_shear(sheet, g, "one_way", vu, d, steel)


class Stair(Floor):
    """A flight with its landings as one simple span. `h_mm` is the waist; finishes are on plan."""

    flight_m: q.Length
    riser_mm: Annotated[float, Field(ge=80, le=250)]
    going_mm: Annotated[float, Field(ge=150, le=600)]
    lower_landing_m: q.Distance = 0.0
    upper_landing_m: q.Distance = 0.0


def design_stair(g: Stair, sheet: Worksheet) -> None:
    slope = sheet.step(
        "stretch",
        "Length over length on plan",
        hypot(g.riser_mm, g.going_mm) / g.going_mm,
        "sqrt(riser**2 + going**2) / going",
    )
    weight = g.concrete_kN_per_m3 / MM
    flight = sheet.step(
        "flight_dead_kPa",
        "Flight",
        weight * (g.h_mm * slope + g.riser_mm / 2) + g.finishes_kPa,
        "concrete * (h * stretch + riser / 2) / 1000 + finishes",
    )
    landing = sheet.step(
        "landing_dead_kPa",
        "Landing",
        weight * g.h_mm + g.finishes_kPa,
        "concrete * h / 1000 + finishes",
    )
    span = sheet.step(
        "span_m",
        "Span",
        g.lower_landing_m + g.flight_m + g.upper_landing_m,
        "lower_landing + flight + upper_landing",
    )
    beam = Beam([span], stations=STATIONS)
    dead = [
        beam.uniform(landing),
        LineLoad(g.lower_landing_m, g.lower_landing_m + g.flight_m, flight - landing),
    ]
    found = beam.envelope(dead, [beam.uniform(g.live_kPa)], combinations.DEAD_AND_LIVE).high
    reactions = sheet.step("reactions_kN_per_m", "Factored reactions", found.reactions.tolist())
    moment = sheet.step("Mu_kNm_per_m", "Greatest moment", float(found.moment.max()))
    d = sheet.step(
        "d_mm", "Effective depth", g.h_mm - g.cover_mm - g.bar_mm / 2, "h - cover - bar / 2"
    )
    _solid_strip(g, d, moment, 0.0, max(reactions), sheet)
    check_depth(g, (span,), True, sheet)

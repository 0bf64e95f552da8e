"""Anchorage, laps and cover."""

from typing import Annotated

from pydantic import Field

from pipeline.calculations.given import Reinforced
from pipeline.codes.aci318 import (
    cover,
    development,
)
from schemas import fields as q
from schemas.worksheet import Worksheet


class Development(Reinforced):
    """Anchorage and lap lengths of one uncoated bar. `confinement` is (cb + Ktr) / db."""

    bar_mm: q.Diameter
    confinement: q.Confinement | None = None
    top_bar: bool = False
    side_cover_mm: q.Cover | None = None
    available_mm: q.Size | None = None


def design_development(g: Development, sheet: Worksheet) -> None:
    code, fc, fy, db = g.code, g.fc_MPa, g.fy_MPa, g.bar_mm
    sheet.heading("Tension")
    sheet.step("psi_g", "Grade factor", development.grade_factor(code, fy), clause="25.4.2")
    sheet.step("psi_t", "Casting position", development.position_factor(g.top_bar), clause="25.4.2")
    if g.confinement is None:
        sheet.assumptions.append("Clear cover is at least db and clear spacing at least 2 db.")
        sheet.step("k", "Divisor for the bar's size", development.simplified_divisor(db))
        formula = "max(fy * psi_t * psi_g * bar / (k * min(sqrt(fc), 8.3)), 300)"
    else:
        sheet.step("psi_size", "Size factor", development.size_factor(db), clause="25.4.2")
        formula = (
            "max(fy * psi_t * psi_size * psi_g * bar"
            " / (1.1 * min(sqrt(fc), 8.3) * min(confinement, 2.5)), 300)"
        )
    straight = development.tension_length(code, fc, fy, db, g.top_bar, g.confinement)
    sheet.step("ld_mm", "Straight length", straight, formula, "25.4.2")
    lap = development.tension_lap(code, fc, fy, db, g.top_bar, g.confinement)
    sheet.step(
        "tension_lap_mm", "Class B lap", lap, "", "25.5.2.1", "1.3 ld before its floor of 300"
    )
    hook = development.hook_length(code, fc, fy, db, side_cover=g.side_cover_mm or 0.0)
    sheet.step("ldh_mm", "Standard hook", hook, "", "25.4.3", "no credit for ties")
    sheet.step("hook_tail_mm", "Its straight tail", development.hook_tail(db), "12 * bar", "25.3.1")
    sheet.step(
        "bend_diameter_mm", "Its inside bend", development.bend_diameter(db), clause="25.3.1"
    )
    sheet.heading("Compression")
    sheet.step(
        "ldc_mm",
        "Straight length",
        development.compression_length(fc, fy, db),
        "max(0.24 * fy * bar / min(sqrt(fc), 8.3), 0.043 * fy * bar, 200)",
        "25.4.9",
    )
    sheet.step(
        "compression_lap_mm",
        "Lap",
        development.compression_lap(fc, fy, db),
        "",
        "25.5.5.1",
        "0.071 fy db up to fy = 420, else (0.13 fy - 24) db",
    )
    if g.available_mm is not None:
        sheet.check("straight anchorage in tension", "25.4.2", straight, g.available_mm, "mm")


class Cover(q.Given):
    """Clear cover for exposure and fire."""

    part: cover.Part
    exposure: cover.Exposure = "sheltered"
    bar_mm: q.Diameter = 16.0
    fire_hours: Annotated[float, Field(ge=0, le=4)] = 0.0
    width_mm: q.Size = 250.0
    restrained: bool = False


def find_cover(g: Cover, sheet: Worksheet) -> None:
    weather = sheet.step(
        "for_exposure_mm",
        "For exposure",
        cover.for_exposure(g.part, g.exposure, g.bar_mm),
        clause="20.6.1.3 / 20.5.1.3",
    )
    fire = sheet.step(
        "for_fire_mm",
        "For fire",
        cover.for_fire(g.part, g.fire_hours, g.width_mm, g.restrained),
        clause="ACI 216.1M",
    )
    sheet.step("cover_mm", "Cover", max(weather, fire), "max(for_exposure, for_fire)")
    sheet.not_checked.append("the least thickness or width for fire")

"""Flat slabs: moments by direct design or an equivalent frame."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from pipeline.calculations.given import KNM, MM, Concrete, OptionalMaterials
from pipeline.calculations.strips import slab_steel
from pipeline.codes.aci318 import coefficients, materials
from pipeline.sections.outline import Array
from schemas import fields as q
from schemas.fields import require
from schemas.worksheet import Worksheet


class DirectDesign(OptionalMaterials):
    """Strip moments of one span of a two-way slab; with `h_mm` and `d_mm`, their steel."""

    wu_kPa: q.Pressure
    l2_m: q.Length
    ln_m: q.Length
    span: Literal["interior", "end", "exterior"] = "interior"
    l1_m: q.Length | None = None
    edge: coefficients.ExteriorEdge = "flat plate"
    alpha_f1: Annotated[float, Field(ge=0, le=100)] = 0.0
    beta_t: Annotated[float, Field(ge=0, le=100)] = 0.0
    h_mm: q.Size | None = None
    d_mm: q.Size | None = None

    def verify(self) -> None:
        require((self.h_mm is None) == (self.d_mm is None), "give h_mm and d_mm together")
        require((self.d_mm or 0) < (self.h_mm or 1), "d_mm must be less than h_mm")
        require(self.ln_m <= (self.l1_m or self.ln_m), "ln_m cannot be more than l1_m")


def direct_design(g: DirectDesign, sheet: Worksheet) -> None:
    l1 = g.l1_m or g.ln_m
    sheet.heading("Static moment")
    if g.l1_m:
        sheet.check(
            "ratio of the panel's sides",
            "8.10.2.3",
            max(l1 / g.l2_m, g.l2_m / l1),
            coefficients.DIRECT_DESIGN_PANEL_RATIO,
        )
    ln = sheet.step(
        "clear_m",
        "Clear span, at least 0.65 l1",
        max(g.ln_m, coefficients.DIRECT_DESIGN_LEAST_CLEAR * l1),
    )
    m0 = sheet.step(
        "M0_kNm",
        "Total moment",
        g.wu_kPa * g.l2_m * ln**2 / 8,
        "wu * l2 * clear**2 / 8",
        "8.10.3.2",
    )
    inside = g.span == "interior"
    shares = coefficients.INTERIOR_SPAN_SHARES if inside else coefficients.END_SPAN_SHARES[g.edge]
    in_column = coefficients.column_strip_shares(g.l2_m / l1, g.alpha_f1, g.beta_t)
    column_width = min(l1, g.l2_m) / 2
    places = zip(
        ("exterior_support", "span", "support"), (-1, 1, -1), shares, in_column, strict=True
    )
    for place, sign, share, column in list(places)[inside:]:
        sheet.heading({"support": "Inner support", "span": "Span"}.get(place, "Outer support"))
        for strip, part, width in (
            ("column", column, column_width),
            ("middle", 1 - column, g.l2_m - column_width),
        ):
            name = f"{strip}_strip_{place}"
            moment = sheet.step(
                f"{name}_kNm",
                f"{strip.capitalize()} strip",
                sign * share * part * m0,
                f"{sign * share:g} * {part:.4g} * M0",
                "8.10.4, 8.10.5",
            )
            if g.h_mm and g.d_mm:
                slab_steel(sheet, g, name, moment, g.h_mm, g.d_mm, width * MM)
    sheet.assumptions.append(
        "There are three or more spans each way, adjacent spans differ by a third at most,"
        " and live load is at most twice the dead load (8.10.2)."
    )
    sheet.not_checked += ["punching", "deflection"]


class EquivalentFrame(Concrete):
    """Moments of an interior frame of a flat plate, with columns fixed at their far ends, 8.11."""

    spans_m: Annotated[tuple[q.Length, ...], Field(min_length=1, max_length=30)]
    l2_m: q.Length
    h_mm: q.Size
    c1_mm: q.Size
    c2_mm: q.Size
    storey_m: q.Length
    wu_kPa: q.Pressure
    column_fc_MPa: q.Strength | None = None
    columns_above: bool = True

    def verify(self) -> None:
        require(self.c1_mm < min(self.spans_m) * MM / 2, "c1_mm must be under half the span")
        require(self.c2_mm < self.l2_m * MM / 2, "c2_mm must be under half of l2_m")
        require(self.h_mm < self.storey_m * MM / 2, "h_mm must be under half of storey_m")


def _member(length: float, rigid: float, rigid_ratio: float) -> tuple[Array, float]:
    """For EI = 1 between stiffer ends: the end stiffness matrix, and FEM under a unit load."""
    x = (np.arange(2000) + 0.5) / 2000
    weight = np.where(np.minimum(x, 1 - x) * length < rigid, 1 / rigid_ratio, 1.0) * length / 2000
    unit = np.stack([1 - x, -x])
    stiffness = np.linalg.inv(unit * weight @ unit.T)
    return stiffness, float((stiffness @ (unit * weight) @ (length**2 * x * (1 - x) / 2))[0])


def equivalent_frame(g: EquivalentFrame, sheet: Worksheet) -> None:
    h, l2 = g.h_mm, g.l2_m * MM
    ec = sheet.step(
        "Ec_MPa", "Modulus of the slab", materials.elastic_modulus(g.fc_MPa), "4700 * sqrt(fc)"
    )
    sheet.heading("Stiffness, for a turn of one radian")
    constant = sheet.step(
        "C_mm4",
        "Torsional constant",
        coefficients.torsional_constant(*sorted((h, g.c1_mm))),
        clause="8.10.5.2",
    )
    kt = coefficients.torsional_stiffness(ec, constant, l2, g.c2_mm) / KNM
    sheet.step(
        "Kt_kNm",
        "Torsional member",
        kt,
        "9 * Ec * C / (l2 * 1000 * (1 - c2 / l2 / 1000)**3) / 1e6",
        "R8.11.5",
    )
    column_ei = materials.elastic_modulus(g.column_fc_MPa or g.fc_MPa) * g.c2_mm * g.c1_mm**3 / 12
    kc = sheet.step(
        "Kc_kNm",
        "Column",
        float(_member(g.storey_m * MM, h / 2, 1e9)[0][0, 0]) * column_ei / KNM,
        by="rigid within the slab",
    )
    count = sheet.step("columns", "Columns at a joint", 1 + g.columns_above)
    kec = sheet.step(
        "Kec_kNm",
        "Equivalent column",
        1 / (1 / (count * kc) + 1 / (2 * kt)),
        "1 / (1 / (columns * Kc) + 1 / (2 * Kt))",
        "R8.11.4",
    )
    w, spans = g.wu_kPa * g.l2_m, g.spans_m
    members = [_member(span, g.c1_mm / MM / 2, (1 - g.c2_mm / l2) ** -2) for span in spans]
    slab_ei = ec * l2 * h**3 / 12 / KNM / MM
    sheet.step(
        "Ksb_kNm", "Slab-beams", [float(k[0, 0]) * slab_ei for k, _ in members], clause="8.11.3"
    )
    sheet.heading("Moments with every span loaded")
    sheet.step("FEM_kNm", "Fixed-end moments", [w * fem for _, fem in members])
    matrix, loads = np.eye(len(spans) + 1) * kec, np.zeros(len(spans) + 1)
    for i, (stiffness, fem) in enumerate(members):
        matrix[i : i + 2, i : i + 2] += stiffness * slab_ei
        loads[i : i + 2] += w * fem * np.array([1, -1])
    turns = np.linalg.solve(matrix, loads)
    ends = np.array(
        [(k * slab_ei @ turns[i : i + 2]) * (1, -1) - w * fem for i, (k, fem) in enumerate(members)]
    )
    _frame_moments(g, ends, sheet)
    sheet.assumptions.append(
        "Live load is at most 3/4 of the dead load, so it is not patterned (6.4.3.2)."
    )
    sheet.not_checked += ["punching", "deflection", "the steel"]


def _frame_moments(g: EquivalentFrame, ends: Array, sheet: Worksheet) -> None:
    w, spans = g.wu_kPa * g.l2_m, np.array(g.spans_m)
    left = w * spans / 2 + (ends[:, 1] - ends[:, 0]) / spans
    shears = np.column_stack([left, w * spans - left])
    face = np.minimum(g.c1_mm / MM / 2, coefficients.FACE_LIMIT * spans)[:, None]
    faces = ends + shears * face - w * face**2 / 2
    for side, name in enumerate(("left", "right")):
        sheet.step(f"{name}_moments_kNm", f"At each span's {name} column", ends[:, side].tolist())
        sheet.step(
            f"{name}_face_moments_kNm", "At its face", faces[:, side].tolist(), clause="8.11.6.1"
        )
        sheet.step(f"{name}_shears_kN", "Shear there", shears[:, side].tolist())
    sagging = ends[:, 0] + (left**2 / (2 * w) if w else 0.0)
    sheet.step("span_moments_kNm", "Greatest in each span", sagging.tolist())
    sheet.step(
        "M0_kNm",
        "Static moments",
        (w * (spans - g.c1_mm / MM) ** 2 / 8).tolist(),
        clause="8.10.3.2",
    )

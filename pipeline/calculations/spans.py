"""Forces and deflection of simple and continuous spans."""

from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from pipeline.calculations.given import KNM, MM, Concrete
from pipeline.calculations.strips import factored_load
from pipeline.codes.aci318 import coefficients, deflection, materials
from pipeline.sections.continuous import Beam, End, LineLoad, Load, PointLoad
from pipeline.sections.flexure import Tee, cracked
from schemas import fields as q
from schemas.fields import Given, require
from schemas.worksheet import Worksheet

STATIONS = 401
Spans = Annotated[tuple[q.Length, ...], Field(min_length=1, max_length=50)]


class SpanLoad(Given):
    """`kN_per_m` from one distance to another, rising to `end_kN_per_m`; or `kN` at `at_m`."""

    from_m: q.Distance | None = None
    to_m: q.Distance | None = None
    kN_per_m: q.Signed | None = None
    end_kN_per_m: q.Signed | None = None
    at_m: q.Distance | None = None
    kN: q.Signed | None = None

    def verify(self) -> None:
        line = (self.from_m, self.to_m, self.kN_per_m, self.end_kN_per_m)
        if self.kN is None and self.at_m is None:
            require(self.kN_per_m is not None, "a load needs kN_per_m, or kN with at_m")
        else:
            whole = None not in (self.kN, self.at_m) and line == (None,) * 4
            require(whole, "a point load has kN and at_m and nothing else")

    def on(self, length: float) -> Load:
        if self.at_m is not None:
            return PointLoad(self.at_m, self.kN or 0.0)
        end = length if self.to_m is None else self.to_m
        return LineLoad(self.from_m or 0.0, end, self.kN_per_m or 0.0, self.end_kN_per_m)


def _require_within(loads: tuple[SpanLoad, ...], length: float) -> None:
    for load in (load.on(length) for load in loads):
        start, end = (load.x, load.x) if isinstance(load, PointLoad) else (load.start, load.end)
        require(end <= length + 1e-9, f"a load at {end:g} m lies beyond the length of {length:g} m")
        require(isinstance(load, PointLoad) or start < end, "from_m must be less than to_m")


class SimpleSpan(Given):
    """Reactions and the greatest moment of one simply supported span, under loads as given."""

    span_m: q.Length
    loads: Annotated[tuple[SpanLoad, ...], Field(min_length=1, max_length=200)]

    def verify(self) -> None:
        _require_within(self.loads, self.span_m)


def analyse_simple_span(g: SimpleSpan, sheet: Worksheet) -> None:
    found = Beam([g.span_m], stations=5 * STATIONS).solve([x.on(g.span_m) for x in g.loads])
    peak = int(np.abs(found.moment[0]).argmax())
    sheet.heading("Statics")
    sheet.step("total_load_kN", "Total load", float(found.reactions.sum()))
    sheet.step("reactions_kN", "Reactions", found.reactions.tolist(), by="moments about each end")
    sheet.step("M_max_at_m", "Point of no shear", float(found.x[0, peak]))
    sheet.step(
        "M_max_kNm", "Greatest moment", float(found.moment[0, peak]), by="area of the shear diagram"
    )
    sheet.step("V_max_kN", "Greatest shear", float(np.abs(found.shear).max()))
    sheet.not_checked.append("the strength of the member")


class ContinuousBeam(Given):
    """Envelope on knife edges with live load on the worst spans. A "free" end is an overhang."""

    spans_m: Spans
    dead_kN_per_m: q.LineLoad | tuple[q.LineLoad, ...]
    live_kN_per_m: q.LineLoad | tuple[q.LineLoad, ...]
    dead_factor: q.Factor = 1.2
    live_factor: q.Factor = 1.6
    left: End = "pinned"
    right: End = "pinned"
    relative_stiffness: tuple[Annotated[float, Field(ge=1e-3, le=1e3)], ...] | None = None
    dead_loads: tuple[SpanLoad, ...] = ()
    live_loads: tuple[SpanLoad, ...] = ()

    def verify(self) -> None:
        for name in ("dead_kN_per_m", "live_kN_per_m", "relative_stiffness"):
            values = getattr(self, name)
            fits = not isinstance(values, tuple) or len(values) == len(self.spans_m)
            require(fits, f"{name} must have one value for each of the {len(self.spans_m)} spans")
        require(self.beam.is_stable, "the beam has too few supports; add a span or fix an end")
        _require_within(self.dead_loads + self.live_loads, self.beam.length)

    @property
    def beam(self) -> Beam:
        return Beam(self.spans_m, self.left, self.right, self.relative_stiffness, stations=STATIONS)

    def loads(self, uniform: float | tuple[float, ...], more: tuple[SpanLoad, ...]) -> list[Load]:
        edges = np.cumsum([0.0, *self.spans_m]).tolist()
        each = np.broadcast_to(uniform, len(self.spans_m)).tolist()
        spread = [LineLoad(a, b, w) for a, b, w in zip(edges, edges[1:], each, strict=False)]
        return [*spread, *(load.on(edges[-1]) for load in more)]


def analyse_continuous_beam(g: ContinuousBeam, sheet: Worksheet) -> None:
    dead, live = g.loads(g.dead_kN_per_m, g.dead_loads), g.loads(g.live_kN_per_m, g.live_loads)
    found = g.beam.envelope(dead, live, [(g.dead_factor, g.live_factor)])
    high, low = found.high, found.low
    held = slice(g.left == "free", -1 if g.right == "free" else None)
    sheet.heading(f"Envelope of {g.dead_factor:g}D + {g.live_factor:g}L")
    method = "stiffness method; each span's live load on or off, whichever is worse"
    sheet.step(
        "support_moments_kNm",
        "At the inner supports",
        low.moment[:-1, -1].tolist(),
        "",
        "6.4.2",
        method,
    )
    sheet.step(
        "end_moments_kNm", "At the ends", [float(low.moment[0, 0]), float(low.moment[-1, -1])]
    )
    sheet.step("span_moments_kNm", "Greatest in each span", high.moment.max(axis=1).tolist())
    sheet.step(
        "least_midspan_moments_kNm", "Least at each midspan", low.moment[:, STATIONS // 2].tolist()
    )
    shear = np.maximum(high.shear, -low.shear)
    sheet.step("left_shears_kN", "Shear at each span's left end", shear[:, 0].tolist())
    sheet.step("right_shears_kN", "Shear at each span's right end", shear[:, -1].tolist())
    sheet.heading("Reactions")
    sheet.step(
        "dead_reactions_kN", "Service dead load", g.beam.solve(dead).reactions[held].tolist()
    )
    sheet.step(
        "live_reactions_kN",
        "Service live load, worst pattern",
        g.beam.envelope([], live).high.reactions[held].tolist(),
    )
    sheet.step("max_reactions_kN", "Factored, greatest", high.reactions[held].tolist())
    least = sheet.step("min_reactions_kN", "Factored, least", low.reactions[held].tolist())
    if min(least) < -1e-6:
        sheet.warnings.append("A support is pulled upwards; it must be held down.")
    sheet.not_checked.append("the strength of the member")


class SpanCoefficients(Given):
    """Approximate moments and shears of a continuous beam or one-way slab, 6.5."""

    clear_spans_m: Annotated[Spans, Field(min_length=2)]
    dead_kN_per_m: q.LineLoad
    live_kN_per_m: q.LineLoad
    end_support: coefficients.EndSupport = "beam"


def analyse_by_coefficients(g: SpanCoefficients, sheet: Worksheet) -> None:
    spans = g.clear_spans_m
    wu = factored_load(sheet, "wu_kN_per_m", g.dead_kN_per_m, g.live_kN_per_m)
    sheet.check(
        "live over dead load",
        "6.5.1",
        g.live_kN_per_m,
        coefficients.MAX_LIVE_RATIO * g.dead_kN_per_m,
        "kN/m",
    )
    ratio = max(max(a / b, b / a) for a, b in pairwise(spans))
    sheet.check("ratio of adjacent spans", "6.5.1", ratio, coefficients.MAX_SPAN_RATIO)
    hogging, sagging = coefficients.span_moments(spans, g.end_support)
    sheet.step(
        "face_moments_kNm",
        "At each support's face",
        [-wu * m for m in hogging],
        "",
        "6.5.2",
        "wu ln² over 24 or 16, 10 or 9, and 11",
    )
    sheet.step(
        "span_moments_kNm",
        "In each span",
        [wu * m for m in sagging],
        "",
        "6.5.2",
        "wu ln² over 14 or 11, and 16",
    )
    sheet.step(
        "span_shears_kN",
        "Greatest in each span",
        [wu * v for v in coefficients.span_shears(spans)],
        "",
        "6.5.4",
        "wu ln / 2, × 1.15 in an end span",
    )
    sheet.not_checked.append("the strength of the member")


class Deflection(Concrete):
    """Immediate and long-term deflection of a uniformly loaded span, on cracked sections."""

    span_m: q.Length
    bw_mm: q.Size
    h_mm: q.Size
    d_mm: q.Size
    As_mm2: Annotated[float, Field(ge=10, le=1e6)]
    dead_kN_per_m: q.LineLoad
    live_kN_per_m: q.LineLoad
    support: Literal["simple", "one end", "both ends", "cantilever"] = "simple"
    bf_mm: q.Size | None = None
    hf_mm: q.Size | None = None
    As_comp_mm2: q.Area = 0.0
    d_comp_mm: q.Size = 50.0
    Ec_MPa: Annotated[float, Field(ge=10_000, le=60_000)] | None = None
    sustained_live_share: q.Share = 0.25
    months: Annotated[float, Field(ge=0, le=1200)] = 60.0
    fragile_partitions: bool = False

    def verify(self) -> None:
        require(
            self.d_comp_mm < self.d_mm < self.h_mm, "d_comp_mm, d_mm and h_mm must rise in turn"
        )
        require((self.bf_mm is None) == (self.hf_mm is None), "give bf_mm and hf_mm together")
        require((self.hf_mm or 0) < self.h_mm, "hf_mm must be less than h_mm")


_ENDS: dict[str, tuple[End, End]] = {
    "simple": ("pinned", "pinned"),
    "one end": ("pinned", "fixed"),
    "both ends": ("fixed", "fixed"),
    "cantilever": ("fixed", "free"),
}


def check_deflection(g: Deflection, sheet: Worksheet) -> None:
    gross = Tee(g.bw_mm, g.h_mm, g.bf_mm or 0.0, g.hf_mm or 0.0)
    hogs = g.support == "cantilever"
    face = Tee(g.bw_mm, g.h_mm) if hogs else gross
    sheet.heading("Section at the root" if hogs else "Section at midspan")
    ec = sheet.step(
        "Ec_MPa",
        "Modulus",
        g.Ec_MPa or materials.elastic_modulus(g.fc_MPa),
        "" if g.Ec_MPa else "4700 * sqrt(fc)",
        "19.2.2.1",
    )
    ig = sheet.step("Ig_mm4", "Gross inertia", gross.inertia)
    yt = sheet.step(
        "yt_mm", "Centroid to the tension face", gross.centroid if hogs else g.h_mm - gross.centroid
    )
    mcr = deflection.cracking_moment(g.fc_MPa, ig, yt)
    sheet.step(
        "Mcr_kNm", "Cracking moment", mcr / KNM, "0.62 * sqrt(fc) * Ig / yt / 1e6", "24.2.3.5"
    )
    section = cracked(face, g.fc_MPa, [(g.d_mm, g.As_mm2), (g.d_comp_mm, g.As_comp_mm2)], ec)
    sheet.step("kd_mm", "Cracked neutral axis", section.depth)
    sheet.step("Icr_mm4", "Cracked inertia", section.inertia, by="transformed section")
    beam = Beam([g.span_m * MM], *_ENDS[g.support], stations=STATIONS)
    unit = beam.solve([beam.uniform(1.0)])
    moment = float(-unit.moment.min() if hogs else unit.moment.max())

    def under(name: str, label: str, w: float) -> float:
        sheet.step(f"Ma_{name}_kNm", f"Moment, {label}", w * moment / KNM)
        ie = deflection.effective_inertia(g.code, w * moment, mcr, ig, section.inertia)
        sheet.step(f"Ie_{name}_mm4", "Effective inertia", ie, clause="24.2.3.5")
        return sheet.step(
            f"{name}_mm",
            "Deflection",
            w * float(unit.deflection.max()) / (ec * ie),
            by="elastic, with Ec Ie",
        )

    sheet.heading("Immediate deflection")
    dead = under("dead_deflection", "dead load", g.dead_kN_per_m)
    held = under(
        "sustained_deflection",
        "sustained load",
        g.dead_kN_per_m + g.sustained_live_share * g.live_kN_per_m,
    )
    total = under("total_deflection", "all load", g.dead_kN_per_m + g.live_kN_per_m)
    live = sheet.step(
        "live_deflection_mm", "From live load", total - dead, "total_deflection - dead_deflection"
    )
    sheet.check(
        "live-load deflection", "24.2.2", live, g.span_m * MM / deflection.FLOOR_LIVE_LIMIT, "mm"
    )
    sheet.heading("Long-term deflection")
    ratio = g.As_comp_mm2 / ((face.bw + face.overhang) * g.d_mm)
    creep = sheet.step(
        "creep_factor",
        "Creep and shrinkage",
        deflection.long_term_factor(ratio, g.months),
        "",
        "24.2.4.1",
        "ξ / (1 + 50 ρ')",
    )
    later = sheet.step(
        "long_term_deflection_mm",
        "After partitions are built",
        creep * held + live,
        "creep_factor * sustained_deflection + live_deflection",
    )
    limit = deflection.FRAGILE_LIMIT if g.fragile_partitions else deflection.ROBUST_LIMIT
    sheet.check("long-term deflection", "24.2.2", later, g.span_m * MM / limit, "mm")
    if g.support in ("one end", "both ends"):
        sheet.assumptions.append(
            "Continuous ends do not turn, and Ie is that at midspan (24.2.3.7)."
        )
    sheet.not_checked.append("strength")

"""Simply supported post-tensioned T-beams: checks, bars, ducts and anchorage zones."""

from dataclasses import replace
from math import ceil, floor, sqrt

import numpy as np

from pipeline.codes.aci318 import flexure, prestress, shear, slabs
from pipeline.codes.aci318.materials import PHI_ANCHORAGE_ZONE, PHI_SHEAR
from pipeline.sections.flexure import Tee
from pipeline.special import frames, solids
from pipeline.special.cage import Cage, fix_row, fix_sides, fix_stirrups
from pipeline.special.deck import Deck, design_deck
from pipeline.special.fixing import Fixer, mesh_for
from pipeline.special.parts import Part, Structure, first_passing, mm, shift
from pipeline.special.prestressed.checks import (
    Beam,
    check_camber,
    check_losses,
    check_strength,
    check_stresses,
)
from pipeline.special.prestressed.tendons import STRAND_MM2, Tendon
from pipeline.special.site import KN, KNM, MM, Site
from schemas.bars import bar_area_mm2
from schemas.loads import Loads
from schemas.special import PostTensionedBeam
from schemas.structure import Figure, Table
from schemas.worksheet import Worksheet

_END_M = 0.3  # of beam beyond the middle of each bearing
_RECESS_M = 0.06  # of the anchors, filled after stressing
_DUCT_CENTRE_MM = 130.0  # above the soffit at midspan, over the cage's bottom bars
_DUCT_CLEAR_MM = 40.0
_PLATE_STRESS = 1.25  # of f'ci, under an anchor with its maker's spiral


def _cage(beam: Beam, sheet: Worksheet) -> Cage:
    site, tendon, shape = beam.site, beam.tendon, beam.tendon.shape
    cage = Cage(
        b=shape.bw, h=shape.h, cover=site.cover("beam"), db=16, sides=ceil(shape.h / 300) - 1
    )
    for db in (16, 20, 25, 32):
        cage = replace(
            cage,
            db=db,
            top=max(cage.legs, 3),
            bottom=max(
                cage.legs, ceil(shape.bw / 250) + 1, ceil(beam.bonded_steel / bar_area_mm2(db))
            ),
        )
        if cage.bottom <= cage.per_row:
            break
    x = np.clip(tendon.x, shape.h / 2, tendon.span / 2)
    vu, dp = (
        beam.wu * (tendon.span / 2 - x),
        shape.centroid + np.interp(x, tendon.x, tendon.eccentricity),
    )
    d, ratio = np.maximum(dp, 0.8 * shape.h), (tendon.span - 2 * x) * dp / (x * (tendon.span - x))
    vs = (
        vu / PHI_SHEAR
        - np.array([prestress.concrete_shear_stress(site.fc, r) for r in ratio]) * shape.bw * d
    )
    most = shear.max_stirrup_strength(site.fc, shape.bw, 0.8 * shape.h)
    need = max(
        float((vs / shear.stirrup_strength(1.0, site.fy, 1.0) / d).max()),
        shear.min_stirrups(site.fc, site.fy, shape.bw),
    )
    limit = min(prestress.max_stirrup_spacing(shape.h, vs.max() > most / 2), 300.0)
    pitch = max(floor(min(limit, cage.legs * bar_area_mm2(cage.tie) / need) / 25) * 25.0, 75.0)
    sheet.heading("Shear")
    sheet.step("Vu_kN", "At h/2 from the bearing", float(vu.max()) / KN, clause="9.4.3.2")
    sheet.check("size of the web", "22.5.1.2", max(vs.max(), 0.0) / KN, most / KN, "kN")
    sheet.check(
        f"stirrups, {cage.legs} legs Ø{cage.tie} at {pitch:.0f}",
        "22.5.8.2 / 22.5.6.2",
        need,
        cage.legs * bar_area_mm2(cage.tie) / pitch,
        "mm²/mm",
    )
    return replace(cage, pitch=pitch, end_pitch=pitch)


def _plate(tendon: Tendon) -> float:
    """Side of one anchor's plate."""
    force = prestress.ANCHORAGE_LOAD_FACTOR * tendon.jacking * tendon.area / tendon.ducts
    return ceil(sqrt(force / (PHI_ANCHORAGE_ZONE * _PLATE_STRESS * tendon.fci * 2)) / 10) * 10.0


def _anchorage(beam: Beam, cage: Cage, sheet: Worksheet) -> tuple[int, int]:
    """Sets of bursting ties within h of each end, and their diameter."""
    tendon, shape, fy = beam.tendon, beam.tendon.shape, beam.site.fy
    sheet.heading("Anchorage zone")
    force = (
        sheet.step(
            "Ppu_kN",
            "Factored jacking force",
            prestress.ANCHORAGE_LOAD_FACTOR * tendon.jacking * tendon.area / KN,
            "1.2 * jacking * Aps / 1000",
            "5.3.12",
        )
        * KN
    )
    plate = sheet.step("plate_mm", "Side of each anchor's plate", _plate(tendon))
    burst = (
        sheet.step(
            "bursting_kN",
            "Bursting force",
            prestress.bursting_force(force, plate, shape.h) / KN,
            clause="R25.9.4.3.1",
        )
        * KN
    )
    most = max(floor(shape.h / 90), 2)
    db = next(
        (
            db
            for db in (12, 14)
            if PHI_ANCHORAGE_ZONE * fy * most * cage.legs * bar_area_mm2(db) >= burst
        ),
        16,
    )
    sets = min(ceil(burst / (PHI_ANCHORAGE_ZONE * fy * cage.legs * bar_area_mm2(db))) + 1, most + 1)
    sheet.check(
        f"bursting ties, {sets} sets Ø{db}",
        "25.9.4.4",
        burst / KN,
        PHI_ANCHORAGE_ZONE * fy * sets * cage.legs * bar_area_mm2(db) / KN,
        "kN",
    )
    sheet.check(
        "concrete ahead of the anchors",
        "25.9.4.5.2",
        force / (shape.bw * 2 * min(shape.centroid, shape.h - shape.centroid)),
        PHI_ANCHORAGE_ZONE * prestress.ANCHORAGE_STRESS * tendon.fci,
        "MPa",
    )
    sheet.check(
        "anchors side by side", "25.9.3", tendon.ducts * (plate + _DUCT_CLEAR_MM), shape.bw, "mm"
    )
    clear = shape.h - tendon.dp - tendon.duct_mm / 2
    sheet.check(
        "cover to the ducts",
        "20.6.1.3.2 / 20.5.1.3.2",
        cage.cover + cage.tie,
        max(clear, 0.0),
        "mm",
    )
    sheet.not_checked.append("the local zone of each anchor, which is its maker's")
    return sets, db


def _fix(beam: Beam, cage: Cage, bursting: tuple[int, int], flange: bool) -> Fixer:
    site, tendon, shape = beam.site, beam.tendon, beam.tendon.shape
    fixer, end, h = Fixer(site), beam.spec.span_m / 2 + _END_M, shape.h / MM
    inner = end - cage.inset / MM
    for top, count in ((True, cage.top), (False, cage.bottom)):
        for depth, bars in cage.rows(count):
            z = h - depth / MM if top else depth / MM
            tip = h / 2 + (0.02 if top else -0.02)
            fix_row(
                fixer,
                cage,
                top,
                bars,
                [(-inner, tip), (-inner, z), (inner, z), (inner, tip)],
                "beam",
            )
    fix_sides(fixer, cage, 0.05 - inner, inner - 0.05, 0.0, "beam")
    fix_stirrups(fixer, cage, -end + h + 0.1, end - h - 0.1, 0.0, "beam")
    (sets, db), first = bursting, end - 0.1 - cage.inset / MM / 2
    for side in (-1, 1):
        for i, flat in enumerate(replace(cage, tie=db).stirrups):
            path = [(side * (first - i * db / MM), y, z) for y, z in flat]
            step = (
                min(max(floor((first - end + h) * MM / max(sets - 1, 1) / 25) * 25, 50), cage.pitch)
                / MM
            )
            count = max(sets, floor((first - end + h) / step) + 1)
            fixer.add(
                "cross_tie" if i else "stirrup",
                db,
                path,
                count,
                (-side * step, 0, 0),
                part="beam",
                kind="tie",
            )
    levels = h - (shape.centroid + tendon.eccentricity[::2]) / MM
    x = np.linspace(-1, 1, len(levels)) * (end - _RECESS_M)
    apart, size = shape.bw / tendon.ducts / MM, round(sqrt(4 * tendon.area / tendon.ducts / np.pi))
    duct = np.column_stack([x, np.full_like(x, -apart * (tendon.ducts - 1) / 2), levels])
    fixer.add("tendon", size, duct, tendon.ducts, (0, apart, 0), part="tendon", kind="tendon")
    if flange:
        db, spacing = mesh_for(
            slabs.min_steel_ratio(site.edition, site.fy) * MM * shape.hf, 250, (10, 12, 14)
        )
        y, z = (shape.bw + shape.overhang) / 2 / MM - 0.04, h - (site.cover("slab") + db / 2) / MM
        fixer.across(
            "top", db, [(-inner, -y, z), (-inner, y, z)], (2 * inner, 0, 0), spacing / MM, "flange"
        )
        fixer.across(
            "distribution",
            db,
            [(-inner, -y, z - db / MM), (inner, -y, z - db / MM)],
            (0, 2 * y, 0),
            spacing / MM,
            "flange",
        )
    return fixer


def _part(beam: Beam, alone: bool) -> Part:
    sheet, shape = Worksheet(), beam.tendon.shape
    for steps in (check_losses, check_stresses, check_strength, check_camber):
        steps(beam, sheet)
    cage = _cage(beam, sheet)
    bars = _fix(beam, cage, _anchorage(beam, cage, sheet), alone and shape.overhang > 0).bars
    half, end, h, under = (
        beam.spec.span_m / 2,
        beam.spec.span_m / 2 + _END_M,
        shape.h / MM,
        (shape.h - shape.hf) / MM,
    )
    web, flange = shape.bw / 2 / MM, (shape.bw + shape.overhang) / 2 / MM
    shapes = (
        solids.box((-end, -web, 0.0), (end, web, under)),
        solids.box((-end, -flange, under), (end, flange, h)),
    )[: 1 + alone]
    part = Part(
        name="B",
        label="post_tensioned_beam",
        size=mm(shape.bw, shape.h),
        sheet=sheet,
        solids=shapes,
        bars=tuple(bars),
        seats=((-half, 0.0), (half, 0.0)),
    )
    if not alone:
        return part
    sheet.not_checked.append("the slab between post-tensioned beams")
    return replace(
        part,
        imposed=beam.line * beam.spec.span_m
        + Loads(D=-beam.site.density * shape.area / MM**2 * beam.spec.span_m),
    )


def design_post_tensioned(spec: PostTensionedBeam, site: Site) -> Structure:
    whole, span = Worksheet(), spec.span_m
    most = spec.bw_mm + 2 * flexure.flange_overhang(
        spec.hf_mm, (spec.spacing_m or span) * MM - spec.bw_mm, span * MM, True
    )
    shape = Tee(spec.bw_mm, spec.h_mm, spec.bf_mm or most, spec.hf_mm)
    whole.check("effective width of the flange", "6.3.2.1", shape.bf, most, "mm")
    weight = site.density * shape.area / MM**2
    line = Loads(D=spec.dead_kN_per_m or 0.0, L=spec.live_kN_per_m or 0.0)
    deck = Deck(
        site=site,
        imposed_kPa=site.roof_kPa(spec),
        across=(-span / 2 - _END_M, span / 2 + _END_M),
        top=spec.h_mm / MM,
        count=spec.count,
        spacing=spec.spacing_m or 0.0,
        overhang=shape.bf / 2 / MM,
        beams="B",
    )
    if spec.spacing_m:
        width = max(deck.widths) if spec.count > 1 else spec.spacing_m
        line = deck.pressure(spec.hf_mm) * width + Loads(
            D=site.density * spec.bw_mm * (spec.h_mm - spec.hf_mm) / MM**2
        )
    elif weight > line.D:
        whole.warnings.append(
            f"The beam alone weighs {weight:.1f} kN/m, more than dead_kN_per_m, which should "
            "include it."
        )
    dp = spec.dp_mm or spec.h_mm - _DUCT_CENTRE_MM

    def beam(area: float) -> Beam:
        return Beam(
            site, spec, Tendon(spec, shape, site.fc, area, dp, min(weight, line.D), line.D), line
        )

    first = max(
        floor(site.factored(line) * span**2 / 8 * KNM / (spec.fpu_MPa * dp * STRAND_MM2)), 1
    )
    areas = (
        [spec.Aps_mm2] if spec.Aps_mm2 else [STRAND_MM2 * n for n in range(first, 2 * first + 4)]
    )
    area, part = first_passing(areas, lambda area: _part(beam(area), spec.count == 1))
    if not part.sheet.passes and len(areas) > 1:
        area, part = min(
            ((a, _part(beam(a), spec.count == 1)) for a in areas),
            key=lambda pair: max(c.utilisation for c in pair[1].sheet.checks),
        )
    parts = (
        (part,)
        if spec.count == 1
        else (
            design_deck(deck, spec.hf_mm)[1],
            *(part.at(i, shift(y=y)) for i, y in enumerate(deck.lines, 1)),
        )
    )
    whole.assumptions.append(
        "Post-tensioned beams can shorten freely on their bearings, and are stressed once "
        "the slab is cast."
    )
    sail = site.wind_kPa("building", spec.h_mm / MM) * spec.h_mm / MM
    figures = (
        *_figures(beam(area).tendon, deck.lines[0]),
        *(frames.deck_figures(deck.top) if spec.count > 1 else ()),
    )
    return Structure(
        sheet=whole,
        parts=parts,
        figures=figures,
        tables=_tables(beam(area).tendon),
        wind_kN=(sail * (2 * deck.lines[-1] + shape.bf / MM), sail * span),
    )


def _figures(tendon: Tendon, y: float) -> tuple[Figure, ...]:
    shape, half = tendon.shape, tendon.span / 2 / MM
    h, end, web, flange = shape.h / MM, half + _END_M, shape.bw / 2 / MM, shape.bf / 2 / MM
    level, plate = h - shape.centroid / MM, _plate(tendon) / 2 / MM
    section = (y - flange - 0.1, -0.1, y + flange + 0.1, h + 0.1)
    plates = tuple(
        (
            (side * end, level - plate),
            (side * (end - 0.04), level - plate),
            (side * (end - 0.04), level + plate),
            (side * end, level + plate),
        )
        for side in (-1, 1)
    )
    strands = (
        f"{tendon.strands} strands of 15.2 mm, fpu {tendon.spec.fpu_MPa:.0f}, in {tendon.ducts} "
        f"ducts Ø{tendon.duct_mm:.0f}, {'grouted' if tendon.spec.bonded else 'unbonded'}."
    )
    jack = (
        f"Jack to {tendon.jacking * tendon.area / KN:.0f} kN in all from the left end, once the "
        f"concrete has {tendon.fci:.0f} MPa; expect "
        f"{np.trapezoid(tendon.after_friction, tendon.x) / prestress.EP:.0f} mm of stretch."
    )
    return (
        Figure(
            title="tendon profile",
            scale=50,
            look="front",
            at=y,
            bars="whole",
            parts=("tendon",),
            lines=plates,
            across=(-end, -half, 0.0, half, end),
            up=(0.0, level, h),
            notes=(strands, jack),
        ),
        Figure(
            title="bars",
            scale=50,
            look="front",
            at=y,
            parts=("beam",),
            depth=web,
            across=(-end, -end + h, end - h, end),
        ),
        Figure(
            title="anchorage zone",
            scale=20,
            look="front",
            at=y,
            window=(-end - 0.1, -0.1, -end + 2 * h, h + 0.1),
            parts=("beam", "tendon"),
            depth=web,
            lines=plates[:1],
            labels=(
                (f"Plates {2 * plate * MM:.0f} square, with their maker's spirals", (-end, level)),
            ),
        ),
        Figure(
            title="midspan, section",
            scale=20,
            look="side",
            window=section,
            parts=("beam", "tendon", "flange"),
            depth=0.3,
            across=(y - flange, y - web, y + web, y + flange),
            up=(0.0, h - tendon.dp / MM, h - shape.hf / MM, h),
        ),
    )


def _tables(tendon: Tendon) -> tuple[Table, ...]:
    length = tendon.span + 2 * _END_M * MM
    rows = tuple(
        (f"{x / tendon.span * length:.0f}", f"{tendon.shape.h - tendon.shape.centroid - e:.0f}")
        for x, e in zip(tendon.x[:21:2], tendon.eccentricity[:21:2], strict=True)
    )
    return (Table("tendon ordinates, to midspan", ("From the end", "Above the soffit"), rows),)

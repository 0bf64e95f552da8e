"""Simply supported post-tensioned T-beams: checks, bars, ducts and anchorage zones."""

from dataclasses import dataclass, replace
from math import ceil, floor, sqrt

import numpy as np

from pipeline.codes.aci318 import deflection, flexure, materials, prestress, shear, slabs
from pipeline.codes.aci318.materials import PHI_ANCHORAGE_ZONE, PHI_SHEAR
from pipeline.sections.flexure import Tee, cracked
from pipeline.special import frames, solids
from pipeline.special.deck import Deck, design_deck
from pipeline.special.fixing import Fixer, mesh_for
from pipeline.special.girder import Cage, fix_row, fix_sides, fix_stirrups
from pipeline.special.parts import Part, Structure, first_passing, mm, shift
from pipeline.special.site import KN, KNM, MM, Site
from pipeline.special.tendons import STRAND_MM2, Tendon, midspan
from schemas.bars import bar_area_mm2
from schemas.loads import Loads
from schemas.special import PostTensionedBeam
from schemas.structure import Figure, Table
from schemas.worksheet import Worksheet

_END_M = 0.3  # of beam beyond the middle of each bearing
_DUCT_CENTRE_MM = 130.0  # above the soffit at midspan, over the cage's bottom bars
_DUCT_CLEAR_MM = 40.0
_PLATE_STRESS = 1.25  # of f'ci, under an anchor with its maker's spiral


@dataclass(frozen=True, slots=True)
class _Beam:
    site: Site
    spec: PostTensionedBeam
    tendon: Tendon
    line: Loads  # kN/m, which is N/mm

    @property
    def live(self) -> float:
        return self.line.L + max(self.line.Lr, self.line.S)

    @property
    def wu(self) -> float:
        return self.site.factored(self.line)

    @property
    def bonded_steel(self) -> float:
        """mm² of bottom bars: what is counted, or needed beside unbonded tendons."""
        shape = self.tendon.shape
        below = shape.area - shape.above(shape.centroid)[0]
        return max(self.spec.As_mm2, prestress.MIN_BONDED_RATIO * below * (not self.spec.bonded))


def _losses(beam: _Beam, sheet: Worksheet) -> None:
    tendon, spec = beam.tendon, beam.spec
    sheet.heading("Section and tendon")
    sheet.step("A_mm2", "Area", tendon.shape.area)
    sheet.step("I_mm4", "Inertia", tendon.shape.inertia)
    sheet.step("yb_mm", "Centroid above the soffit", spec.h_mm - tendon.shape.centroid)
    sheet.step("e_mm", "Eccentricity at midspan", tendon.drape)
    sheet.step(
        "Aps_mm2",
        "Tendon",
        tendon.area,
        by=f"{tendon.strands} strands of 15.2 mm in {tendon.ducts} ducts",
    )
    sheet.heading("Losses at midspan")
    sheet.step("jacking_MPa", "At the jack", tendon.jacking, clause="20.3.2.5.1")
    sheet.step(
        "friction_loss_MPa",
        "Friction",
        tendon.jacking - midspan(tendon.after_friction),
        by="curvature and wobble",
    )
    sheet.step("seating_loss_MPa", "Seating", midspan(tendon.after_friction - tendon.after_seating))
    for name in ("shortening", "creep", "shrinkage", "relaxation"):
        sheet.step(
            f"{name}_loss_MPa", name.capitalize(), float(getattr(tendon, name)), clause="20.3.2.6"
        )
    left = sheet.step(
        "computed_effective_MPa",
        "Left after them",
        midspan(tendon.computed),
        "jacking - friction_loss - seating_loss - shortening_loss - creep_loss - shrinkage_loss - relaxation_loss",
    )
    fse = sheet.step("fse_MPa", "Effective stress used", midspan(tendon.effective))
    if fse > 1.01 * left:
        sheet.warnings.append(
            f"effective_stress_MPa = {fse:g} is used as given, but it cannot be reached: the losses leave {left:.0f} MPa. Leave it out to use that."
        )
    sheet.step("force_kN", "Effective force", fse * tendon.area / KN, "fse * Aps / 1000")
    sheet.check(
        "stress at the anchor",
        "20.3.2.5.1",
        tendon.after_seating[0],
        prestress.MAX_ANCHORED_SHARE * spec.fpu_MPa,
        "MPa",
    )
    sheet.check(
        "least effective stress",
        "20.3.2.3.1",
        prestress.MIN_EFFECTIVE_SHARE * spec.fpu_MPa,
        fse,
        "MPa",
    )


def _stresses(beam: _Beam, sheet: Worksheet) -> None:
    tendon, fc, dead = beam.tendon, beam.site.fc, beam.line.D
    sheet.heading("Stresses, tension positive")
    top, bottom = tendon.stresses(tendon.initial, tendon.weight)
    sheet.step(
        "transfer_top_stress_MPa",
        "At transfer, top of midspan",
        midspan(top),
        by=f"f'ci = {tendon.fci:.0f} MPa",
    )
    sheet.step("transfer_bottom_stress_MPa", "At transfer, soffit", midspan(bottom))
    sheet.check(
        "compression at transfer",
        "24.5.3.1",
        -min(top.min(), bottom.min()),
        prestress.TRANSFER_COMPRESSION * tendon.fci,
        "MPa",
    )
    sheet.check(
        "tension at transfer",
        "24.5.3.2",
        max(top.max(), bottom.max(), 0.0),
        prestress.transfer_tension(tendon.fci),
        "MPa",
    )
    sheet.step("Ms_kNm", "Service moment", (dead + beam.live) * tendon.span**2 / 8 / KNM)
    top, bottom = tendon.stresses(tendon.effective, dead + beam.live)
    sheet.step("service_top_stress_MPa", "In service, top", midspan(top))
    sheet.step(
        "service_bottom_stress_MPa",
        "In service, soffit",
        midspan(bottom),
        "-force * 1000 / A + (Ms * 1e6 - force * 1000 * e) * yb / I",
    )
    sheet.check(
        "tension in service",
        "24.5.2.1",
        max(bottom.max(), 0.0),
        prestress.service_tension(fc),
        "MPa",
    )
    sheet.check(
        "compression in service",
        "24.5.4.1",
        -min(top.min(), bottom.min()),
        prestress.SERVICE_COMPRESSION * fc,
        "MPa",
    )
    sheet.check(
        "sustained compression",
        "24.5.4.1",
        -np.min(tendon.stresses(tendon.effective, dead)),
        prestress.SUSTAINED_COMPRESSION * fc,
        "MPa",
    )


def _strength(beam: _Beam, sheet: Worksheet) -> None:
    site, spec, tendon, shape = beam.site, beam.spec, beam.tendon, beam.tendon.shape
    fc, fse, width = site.fc, midspan(tendon.effective), shape.bw + shape.overhang
    d, bars = shape.h - site.cover("beam") - 25, spec.As_mm2 * site.fy
    sheet.heading("Strength")
    rho = sheet.step("rho_p", "Tendon ratio", tendon.area / (width * tendon.dp))
    if spec.bonded:
        fps = sheet.step(
            "fps_MPa",
            "Tendon stress",
            max(
                prestress.bonded_stress(fc, spec.fpu_MPa, rho, bars / (width * tendon.dp * fc)), fse
            ),
            "",
            "20.3.2.3.1",
            "fpu (1 - 0.28 / β1 × ρp fpu / fc)",
        )
    else:
        fps = sheet.step(
            "fps_MPa",
            "Tendon stress",
            prestress.unbonded_stress(fc, spec.fpu_MPa, fse, rho, tendon.span / shape.h),
            clause="20.3.2.4.1",
        )
    block = (tendon.area * fps + bars) / (materials.BLOCK_STRESS_FACTOR * fc)
    a = sheet.step(
        "a_mm",
        "Stress block",
        min(
            block / width
            if block <= width * shape.hf
            else (block - shape.overhang * shape.hf) / shape.bw,
            shape.h,
        ),
    )
    area, first_moment = shape.above(a)
    mn = max(
        tendon.area * fps * tendon.dp + bars * d - (tendon.area * fps + bars) * first_moment / area,
        0.0,
    )
    strain = materials.CRUSHING_STRAIN * ((d if bars else tendon.dp) * materials.beta1(fc) / a - 1)
    sheet.step(
        "phi",
        "Strength reduction",
        materials.phi_flexure(site.edition, strain, 0.002 * materials.ES),
        clause="21.2.2",
    )
    sheet.step("Mn_kNm", "Nominal moment", mn / KNM, clause="22.3")
    design = sheet.step(
        "phi_Mn_kNm",
        "Design moment",
        materials.phi_flexure(site.edition, strain, 0.002 * materials.ES) * mn / KNM,
        "phi * Mn",
    )
    mu = sheet.step(
        "Mu_kNm",
        "Factored moment",
        beam.wu * spec.span_m**2 / 8,
        f"{beam.wu:.5g} * {spec.span_m:g}**2 / 8",
        "5.3.1",
    )
    sheet.check("flexure", "9.5.1.1", mu, design, "kNm")
    mcr = sheet.step("Mcr_kNm", "Cracking moment", _cracking(beam) / KNM, clause="24.2.3.9")
    if spec.bonded:
        sheet.check(
            "strength beyond cracking",
            "9.6.2.1",
            min(prestress.CRACKING_MARGIN * mcr, 2 * mu),
            design,
            "kNm",
        )


def _cracking(beam: _Beam) -> float:
    tendon = beam.tendon
    squeezed = -midspan(tendon.stresses(tendon.effective, 0.0)[1])
    return (
        (materials.rupture_modulus(beam.site.fc) + squeezed)
        * tendon.shape.inertia
        / (tendon.shape.h - tendon.shape.centroid)
    )


def _camber(beam: _Beam, sheet: Worksheet) -> None:
    tendon, fc, dead, shape = beam.tendon, beam.site.fc, beam.line.D, beam.tendon.shape
    per_load = 5 * tendon.span**4 / (384 * shape.inertia)
    sheet.heading("Camber and deflection")
    sheet.step(
        "camber_mm",
        "Upwards at transfer",
        (tendon.balanced(tendon.initial) - tendon.weight)
        * per_load
        / materials.elastic_modulus(tendon.fci),
    )
    per_load /= materials.elastic_modulus(fc)
    held = (dead - tendon.balanced(tendon.effective)) * per_load
    beyond = max(dead + beam.live - _cracking(beam) * 8 / tendon.span**2, 0.0)
    icr = cracked(shape, fc, [(tendon.dp, tendon.area + beam.bonded_steel)]).inertia
    live = (beam.live + beyond * (shape.inertia / icr - 1)) * per_load
    sheet.step(
        "final_deflection_mm",
        "Downwards in the end, all loaded",
        held * (1 + deflection.long_term_factor()) + live,
        clause="24.2.3.9, 24.2.4",
    )
    sheet.check(
        "deflection under live load",
        "24.2.2",
        live,
        tendon.span / deflection.FLOOR_LIVE_LIMIT,
        "mm",
    )
    sheet.check(
        "long-term deflection",
        "24.2.2",
        abs(held * deflection.long_term_factor() + live),
        tendon.span / deflection.ROBUST_LIMIT,
        "mm",
    )


def _cage(beam: _Beam, sheet: Worksheet) -> Cage:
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


def _anchorage(beam: _Beam, cage: Cage, sheet: Worksheet) -> tuple[int, int]:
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


def _fix(beam: _Beam, cage: Cage, bursting: tuple[int, int], flange: bool) -> Fixer:
    site, tendon, shape = beam.site, beam.tendon, beam.tendon.shape
    fixer, end, h = Fixer(site), beam.spec.span_m / 2 + _END_M, shape.h / MM
    inner = end - cage.inset / MM
    for top, count in ((True, cage.top), (False, cage.bottom)):
        for depth, bars in cage.rows(count):
            z = h - depth / MM if top else depth / MM
            fix_row(
                fixer,
                cage,
                top,
                bars,
                [(-inner, h / 2), (-inner, z), (inner, z), (inner, h / 2)],
                "beam",
            )
    fix_sides(fixer, cage, -inner, inner, 0.0, "beam")
    fix_stirrups(fixer, cage, -end + h + 0.1, end - h - 0.1, 0.0, "beam")
    (sets, db), first = bursting, end - 0.1 - cage.inset / MM / 2
    for side in (-1, 1):
        for i, flat in enumerate(replace(cage, tie=db).stirrups):
            path = [(side * (first - i * db / MM), y, z) for y, z in flat]
            count = max(sets, ceil(shape.h / cage.pitch) + 1)
            fixer.add(
                "cross_tie" if i else "stirrup",
                db,
                path,
                count,
                (-side * (first - end + h) / (count - 1), 0, 0),
                part="beam",
                kind="tie",
            )
    levels = h - (shape.centroid + tendon.eccentricity[::2]) / MM
    x = np.linspace(-1, 1, len(levels)) * end
    apart, size = shape.bw / tendon.ducts / MM, round(sqrt(4 * tendon.area / tendon.ducts / np.pi))
    path = np.column_stack([x, np.full_like(x, -apart * (tendon.ducts - 1) / 2), levels])
    fixer.add("tendon", size, path, tendon.ducts, (0, apart, 0), part="tendon", kind="tendon")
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


def _part(beam: _Beam, alone: bool) -> Part:
    sheet, shape = Worksheet(), beam.tendon.shape
    for steps in (_losses, _stresses, _strength, _camber):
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
            f"The beam alone weighs {weight:.1f} kN/m, more than dead_kN_per_m, which should include it."
        )
    dp = spec.dp_mm or spec.h_mm - _DUCT_CENTRE_MM

    def beam(area: float) -> _Beam:
        return _Beam(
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
        "Post-tensioned beams can shorten freely on their bearings, and are stressed once the slab is cast."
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
    strands = f"{tendon.strands} strands of 15.2 mm, fpu {tendon.spec.fpu_MPa:.0f}, in {tendon.ducts} ducts Ø{tendon.duct_mm:.0f}, {'grouted' if tendon.spec.bonded else 'unbonded'}."
    jack = f"Jack to {tendon.jacking * tendon.area / KN:.0f} kN in all from the left end, once the concrete has {tendon.fci:.0f} MPa; expect {np.trapezoid(tendon.after_friction, tendon.x) / prestress.EP:.0f} mm of stretch."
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

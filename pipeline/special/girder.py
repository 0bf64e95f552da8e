"""Choose the cage of a rectangular beam under bending, shear, torsion and tension."""

from dataclasses import dataclass, field, replace
from math import ceil, floor, inf, isfinite

from pipeline.codes.aci318 import deflection, flexure, seismic, shear, torsion
from pipeline.codes.aci318.materials import PHI_SHEAR, PHI_TENSION
from pipeline.sections.flexure import Strength, Tee, cracked, required_steel, strength
from pipeline.special.cage import (
    SKIN_BAR,
    TIES,
    Cage,
    Crossed,
)
from pipeline.special.site import KN, KNM, MM, Site
from schemas.bars import bar_area_mm2
from schemas.worksheet import Worksheet

_DIAMETERS = (14, 16, 20, 25, 28, 32)
_SHALLOW_TIE_MM = 500.0  # up to this depth, tension alone needs no side bars
_CLOSEST_TIES_MM = 75.0
_PITCH_STEP_MM = 25.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Demand:
    """Factored magnitudes in kN and m. `hinged_span` is a seismic beam's clear span."""

    sagging: float
    hogging: float
    shear: float
    torsion: float = 0.0
    tension: float = 0.0
    hinged_span: float = 0.0
    gravity_shear: float = 0.0
    crossed: Crossed = field(default_factory=Crossed)
    laps: bool = False


@dataclass(frozen=True, slots=True)
class _Twist:
    """Steel that torsion needs: one leg in mm²/mm, and bars in mm²."""

    leg: float
    along: float
    aoh: float
    ph: float


def _twist(site: Site, cage: Cage, demand: Demand) -> _Twist:
    x, y = (side - 2 * cage.inset + cage.db + cage.tie for side in (cage.b, cage.h))
    acp, tu = cage.b * cage.h, demand.torsion * KNM
    axial = -demand.tension * KN / acp
    if tu <= PHI_SHEAR * torsion.threshold(site.fc, acp, 2 * (cage.b + cage.h), axial):
        return _Twist(0.0, 0.0, x * y, 2 * (x + y))
    leg, ph = torsion.required_stirrups(tu, x * y, site.fy), 2 * (x + y)
    least = torsion.min_longitudinal(site.fc, site.fy, site.fy, acp, ph, cage.b, leg)
    return _Twist(
        leg, max(torsion.required_longitudinal(leg, ph, site.fy, site.fy), least), x * y, ph
    )


def _pull(site: Site, cage: Cage, demand: Demand) -> float:
    """Steel in mm² that tension and torsion take, round the whole section."""
    return demand.tension * KN / (PHI_TENSION * site.fy) + _twist(site, cage, demand).along


def _face_pull(site: Site, cage: Cage, demand: Demand) -> float:
    pull = _pull(site, cage, demand)
    return max((pull - 2 * cage.sides * bar_area_mm2(cage.side_db)) / 2, pull / 6)


def _strength(
    site: Site, cage: Cage, count: int, taken: float = 0.0, overstrength: float = 1.0
) -> Strength:
    layers = cage.layers(count)
    left = max(1 - taken / sum(area for _, area in layers), 0.0)
    return strength(
        site.edition,
        Tee(cage.b, cage.h),
        site.fc,
        site.fy * overstrength,
        [(depth, area * left) for depth, area in layers],
    )


def _with_bars(site: Site, cage: Cage, demand: Demand) -> Cage:
    pull = _pull(site, cage, demand)
    if demand.torsion or (pull and cage.h > _SHALLOW_TIE_MM) or cage.h > flexure.SKIN_STEEL_DEPTH:
        apart = min(
            torsion.MAX_LONGITUDINAL_SPACING,
            flexure.crack_control_spacing(site.fy, cage.cover + cage.tie),
        )
        sides = max(ceil((cage.h - 2 * cage.inset) / apart) - 1, 0)
        light = pull < 6 * (sides + 1) * bar_area_mm2(SKIN_BAR)
        cage = replace(cage, sides=sides, side_db=SKIN_BAR if light else cage.db)
    apart = flexure.crack_control_spacing(site.fy, cage.inset - cage.db / 2)
    fewest = min(max(ceil((cage.b - 2 * cage.inset) / apart) + 1, cage.legs), cage.per_row)
    taken, d = _face_pull(site, cage, demand), cage.h - cage.inset
    share = seismic.face_sagging_share(site.ductility) if demand.hinged_span else 0.0

    def count(moment: float, least: int) -> int:
        area = required_steel(
            site.edition, Tee(cage.b, cage.h), site.fc, site.fy, d, moment * KNM
        ).tension
        if not isfinite(area):
            return 2 * cage.per_row
        bars = max(
            least,
            ceil(
                max(area + taken, flexure.min_steel(site.fc, site.fy, cage.b, d))
                / bar_area_mm2(cage.db)
            ),
        )
        while bars < 2 * cage.per_row and _strength(site, cage, bars, taken).phi_mn < moment * KNM:
            bars += 1
        return sum(each for _, each in cage.rows(min(bars, 2 * cage.per_row)))

    top = count(demand.hogging, fewest)
    return replace(cage, top=top, bottom=count(demand.sagging, max(fewest, ceil(share * top))))


def _shear_forces(site: Site, cage: Cage, demand: Demand) -> tuple[float, float, float]:
    """Vu and Vc in N, and d."""
    d, vu = cage.d(max(cage.top, cage.bottom)), demand.shear * KN
    steel = min(cage.top, cage.bottom) * bar_area_mm2(cage.db)
    axial = -demand.tension * KN / (cage.b * cage.h)
    vc = shear.concrete_strength(
        site.edition,
        site.fc,
        cage.b,
        d,
        rho_w=steel / (cage.b * d),
        min_stirrups=True,
        axial_stress=axial,
    )
    if demand.hinged_span and site.ductility != "ordinary":
        special = site.ductility == "special"
        ends = [
            _strength(site, cage, n, 0.0, seismic.PROBABLE_YIELD_FACTOR if special else 1.0).mn
            for n in (cage.top, cage.bottom)
        ]
        sway = seismic.capacity_shear(ends[0], ends[1], demand.hinged_span * MM)
        vu = max(vu, sway + demand.gravity_shear * KN)
        if special and seismic.ignores_concrete_shear(sway, vu, 0.0, cage.b * cage.h, site.fc):
            vc = 0.0
    return vu, vc, d


def _leg_area(site: Site, cage: Cage, demand: Demand) -> float:
    """mm²/mm that the outer leg needs."""
    vu, vc, d = _shear_forces(site, cage, demand)
    both = shear.required_stirrups(vu, vc, site.fy, d) / cage.legs + _twist(site, cage, demand).leg
    return max(both, shear.min_stirrups(site.fc, site.fy, cage.b) / cage.legs)


def _with_stirrups(site: Site, cage: Cage, demand: Demand) -> Cage:
    vu, vc, d = _shear_forces(site, cage, demand)
    twist = _twist(site, cage, demand)
    most = min(
        shear.max_stirrup_spacing(site.fc, cage.b, d, vu / PHI_SHEAR - vc),
        torsion.max_stirrup_spacing(twist.ph if twist.leg else inf),
    )
    for tie in TIES:
        cage = replace(cage, tie=tie)
        pitch = min(most, bar_area_mm2(tie) / _leg_area(site, cage, demand))
        if pitch >= min(most, 100.0):
            break
    ductility = site.ductility if demand.hinged_span else "ordinary"
    close = min(
        pitch, seismic.beam_hoop_spacing(site.edition, ductility, d, cage.db, cage.tie, site.fy)
    )
    pitch, close = (
        max(floor(s / _PITCH_STEP_MM) * _PITCH_STEP_MM, _CLOSEST_TIES_MM) for s in (pitch, close)
    )
    return replace(cage, pitch=pitch, end_pitch=close)


def design_girder(
    site: Site, b: float, h: float, cover: float, demand: Demand, name: str, sheet: Worksheet
) -> Cage:
    """The smallest bars that fit in one layer, or in two; the checks are on the bars chosen."""
    cages = [
        _with_bars(
            site,
            Cage(b=b, h=h, cover=cover, db=db, crossed=demand.crossed, laps=demand.laps),
            demand,
        )
        for db in _DIAMETERS
    ]
    chosen = next((c for c in cages if max(c.top, c.bottom) <= c.per_row), None)
    cage = _with_stirrups(
        site,
        chosen or next((c for c in cages[3:] if max(c.top, c.bottom) < 2 * c.per_row), cages[-1]),
        demand,
    )
    sheet.step(f"{name}_section_mm", "Width and depth", [b, h])
    sheet.step(
        f"{name}_bars",
        "Bars",
        f"{cage.top}Ø{cage.db} top, {cage.bottom}Ø{cage.db} bottom"
        + f", {cage.sides}Ø{cage.side_db} each side" * bool(cage.sides),
    )
    sheet.step(
        f"{name}_stirrups",
        "Stirrups",
        f"{cage.legs} legs Ø{cage.tie} at {cage.pitch:.0f}, at {cage.end_pitch:.0f} near supports",
    )
    taken = _face_pull(site, cage, demand)
    if taken:
        sheet.step(
            f"{name}_pull_mm2",
            "Steel of each face that tension and torsion take",
            taken,
            clause="22.4.3, 22.7.6",
        )
        sheet.check(
            "steel for tension and torsion",
            "22.4.3, 22.7.6",
            taken,
            min(cage.top, cage.bottom) * bar_area_mm2(cage.db),
            "mm²",
        )
    for face, count, moment in (
        ("hogging", cage.top, demand.hogging),
        ("sagging", cage.bottom, demand.sagging),
    ):
        found = _strength(site, cage, count, taken)
        sheet.check(face, "22.2", moment, found.phi_mn / KNM, "kNm")
        sheet.check(
            f"{face} strain",
            "9.3.3.1",
            flexure.min_tensile_strain(site.edition, site.fy),
            min(found.strain, 1.0),
        )
    vu, vc, d = _shear_forces(site, cage, demand)
    twist = _twist(site, cage, demand)
    stress = torsion.combined_stress(
        vu, demand.torsion * KNM * bool(twist.leg), b, d, twist.aoh, twist.ph
    )
    sheet.check(
        "web under shear and torsion",
        "22.7.7.1",
        stress,
        torsion.combined_stress_limit(site.fc, vc, b, d),
        "MPa",
    )
    sheet.check(
        "stirrups",
        "22.5, 22.7.6",
        _leg_area(site, cage, demand),
        bar_area_mm2(cage.tie) / cage.pitch,
        "mm²/mm",
    )
    return cage


def softening(site: Site, cage: Cage, count: int, service_kNm: float) -> float:
    """Ig / Ie of the face with `count` bars."""
    shape = Tee(cage.b, cage.h)
    mcr = deflection.cracking_moment(site.fc, shape.inertia, cage.h / 2)
    icr = cracked(shape, site.fc, cage.layers(count)).inertia
    return shape.inertia / deflection.effective_inertia(
        site.edition, service_kNm * KNM, mcr, shape.inertia, icr
    )


def check_sag(
    sheet: Worksheet, cage: Cage, pressed: int, span: float, dead_m: float, live_m: float
) -> float:
    """A roof over nothing fragile, with `pressed` bars in compression. Returns its camber."""
    creep = deflection.long_term_factor(pressed * bar_area_mm2(cage.db) / (cage.b * cage.h))
    sheet.step("dead_deflection_mm", "At once, under dead load", dead_m * MM)
    camber = sheet.step(
        "camber_mm",
        "Camber",
        5 * floor(min(dead_m * (1 + creep / 2), span / deflection.ROBUST_LIMIT) * MM / 5),
    )
    sheet.check(
        "deflection under live load or snow",
        "24.2.2",
        live_m * MM,
        span * MM / deflection.ROOF_LIVE_LIMIT,
        "mm",
    )
    sheet.check(
        "long-term deflection, less the camber",
        "24.2.2",
        ((1 + creep) * dead_m + live_m) * MM - camber,
        span * MM / deflection.ROBUST_LIMIT,
        "mm",
    )
    return camber

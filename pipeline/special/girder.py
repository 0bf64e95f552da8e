"""The cage of a rectangular beam under bending, shear, torsion and tension. N, mm and MPa within."""

from dataclasses import dataclass, replace
from math import ceil, floor, inf, isfinite

import numpy as np

from pipeline.bars.ties import cross_tie, rectangular_tie
from pipeline.codes.aci318 import deflection, flexure, seismic, shear, torsion
from pipeline.codes.aci318.materials import PHI_SHEAR, PHI_TENSION
from pipeline.sections.flexure import Layer, Strength, Tee, cracked, required_steel, strength
from pipeline.special.fixing import Fixer, hook_leg
from pipeline.special.site import KN, KNM, MM, Site
from schemas.bars import bar_area_mm2
from schemas.geometry import Array
from schemas.worksheet import Worksheet

_DIAMETERS = (14, 16, 20, 25, 28, 32)
_TIES = (10, 12, 14)
_CLOSEST_TIES_MM = 75.0
_PITCH_STEP_MM = 25.0
_LEG_SPACING_MM = 350.0
_SKIN_BAR = 12


@dataclass(frozen=True, slots=True, kw_only=True)
class Demand:
    """Factored magnitudes in kN and m. `hinged_span` is the clear span of a seismic frame's beam."""

    sagging: float
    hogging: float
    shear: float
    torsion: float = 0.0
    tension: float = 0.0
    hinged_span: float = 0.0
    gravity_shear: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Cage:
    b: float
    h: float
    cover: float
    db: int
    top: int = 2
    bottom: int = 2
    sides: int = 0  # on each side
    side_db: int = _SKIN_BAR
    tie: int = _TIES[0]
    pitch: float = 0.0
    end_pitch: float = 0.0  # over 2h from each support

    @property
    def inset(self) -> float:
        """From a face to the centre of the bars, with room for the largest stirrup."""
        return self.cover + _TIES[-1] + self.db / 2

    @property
    def per_row(self) -> int:
        # Room is left for a lapped bar beside each.
        return max(
            floor((self.b - 2 * self.inset) / (flexure.min_clear_spacing(self.db) + 1.5 * self.db))
            + 1,
            2,
        )

    @property
    def legs(self) -> int:
        return ceil((self.b - 2 * self.cover) / _LEG_SPACING_MM) + 1

    def rows(self, count: int) -> list[tuple[float, int]]:
        """(depth from their face, bars) of each layer."""
        rows = [(self.inset, min(count, self.per_row))]
        if count > self.per_row:
            rows.append(
                (
                    self.inset + self.db + max(flexure.LAYER_CLEAR_SPACING, self.db),
                    max(count - self.per_row, 2),
                )
            )
        return rows

    def layers(self, count: int) -> list[Layer]:
        return [(self.h - depth, bars * bar_area_mm2(self.db)) for depth, bars in self.rows(count)]

    def d(self, count: int) -> float:
        layers = self.layers(count)
        return sum(depth * area for depth, area in layers) / sum(area for _, area in layers)

    def lanes(self, bars: int) -> Array:
        """Positions across the width in m, from its middle."""
        return np.asarray(np.linspace(-1, 1, bars) * (self.b / 2 - self.inset) / MM)

    @property
    def side_levels(self) -> Array:
        """Heights above the soffit in m."""
        return np.asarray(np.linspace(self.inset, self.h - self.inset, self.sides + 2)[1:-1] / MM)

    @property
    def stirrups(self) -> list[Array]:
        """The closed stirrup and its inner legs as (across, above the soffit) in m."""
        edge = self.inset - (self.db + self.tie) / 2
        x, low, high = (self.b / 2 - edge) / MM, edge / MM, (self.h - edge) / MM
        lanes = self.lanes(self.rows(self.bottom)[0][1])
        picks = np.round(np.linspace(0, len(lanes) - 1, self.legs)[1:-1]).astype(int)
        inner = [
            cross_tie((at, low), (at, high), self.tie)
            for at in lanes[picks] + (self.db + self.tie) / 2 / MM
        ]
        return [rectangular_tie((-x, low), (x, high), self.tie), *inner]

    def stations(self, length: float) -> list[tuple[float, int, float]]:
        """(first, count, step) in m of the stirrups along a clear span."""
        first, pitch, close = seismic.FIRST_HOOP / MM, self.pitch / MM, self.end_pitch / MM
        ends = ceil(seismic.BEAM_HINGE_DEPTHS * self.h / self.end_pitch) + 1
        middle = length - 2 * (first + (ends - 1) * close)
        if close == pitch or middle < 2 * pitch:
            count = max(ceil((length - 2 * first) / close), 1) + 1
            if (count - 1) * close <= length - 0.02:
                return [((length - (count - 1) * close) / 2, count, close)]
            return [(first, count - 1, close), (length - first / 2, 1, close)]
        count = ceil(middle / pitch) - 1
        inner = ((length - (count - 1) * pitch) / 2, count, pitch)
        return [(first, ends, close), inner, (length - first - (ends - 1) * close, ends, close)]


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
    if pull or cage.h > flexure.SKIN_STEEL_DEPTH:
        apart = min(
            torsion.MAX_LONGITUDINAL_SPACING,
            flexure.crack_control_spacing(site.fy, cage.cover + cage.tie),
        )
        sides = max(ceil((cage.h - 2 * cage.inset) / apart) - 1, 0)
        light = pull < 6 * (sides + 1) * bar_area_mm2(_SKIN_BAR)
        cage = replace(cage, sides=sides, side_db=_SKIN_BAR if light else cage.db)
    apart = flexure.crack_control_spacing(site.fy, cage.inset - cage.db / 2)
    fewest = max(ceil((cage.b - 2 * cage.inset) / apart) + 1, cage.legs)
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
    for tie in _TIES:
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
    cages = [_with_bars(site, Cage(b=b, h=h, cover=cover, db=db), demand) for db in _DIAMETERS]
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
    """A roof with nothing fragile under it, and `pressed` bars in compression. Returns its camber in mm."""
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


def fix_stirrups(
    fixer: Fixer, cage: Cage, start: float, end: float, soffit: float, part: str
) -> None:
    """Along x, between two faces."""
    for first, count, step in cage.stations(end - start):
        for i, flat in enumerate(cage.stirrups):
            path = [(start + first + i * cage.tie / MM, y, soffit + z) for y, z in flat]
            fixer.add(
                "cross_tie" if i else "stirrup",
                cage.tie,
                path,
                count,
                (step, 0, 0),
                part=part,
                kind="tie",
            )


def fix_row(
    fixer: Fixer, cage: Cage, top: bool, bars: int, flat: list[tuple[float, float]], part: str
) -> None:
    """A layer across the width, from a path of (x, z)."""
    lanes = cage.lanes(bars)
    path = [(x, lanes[0], z) for x, z in flat]
    fixer.add(
        "top" if top else "bottom",
        cage.db,
        path,
        bars,
        (0, lanes[1] - lanes[0], 0),
        part=part,
        whole_middle=not top,
    )


def fix_sides(fixer: Fixer, cage: Cage, start: float, end: float, soffit: float, part: str) -> None:
    levels = cage.side_levels + soffit
    for y in cage.lanes(2) if cage.sides else ():
        step = (cage.h - 2 * cage.inset) / (cage.sides + 1) / MM
        fixer.add(
            "side",
            cage.side_db,
            [(start, y, levels[0]), (end, y, levels[0])],
            cage.sides,
            (0, 0, step),
            part=part,
            aside=(0, 0, 1),
        )


def fix_straight(
    fixer: Fixer,
    cage: Cage,
    faces: list[tuple[float, float]],
    reach: float,
    soffit: float,
    part: str,
) -> None:
    """A whole beam along x over clear spans, hooked `reach` beyond its first and last face."""
    start, end = faces[0][0] - reach, faces[-1][1] + reach
    leg = min(hook_leg(cage.db), (cage.h - 2 * cage.inset) / MM)
    for top, count in ((True, cage.top), (False, cage.bottom)):
        for depth, bars in cage.rows(count):
            z, back = (
                soffit + (cage.h - depth if top else depth) / MM,
                (depth - cage.inset + cage.db * (not top)) / MM,
            )
            tip = z - leg if top else z + leg
            fix_row(
                fixer,
                cage,
                top,
                bars,
                [(start + back, tip), (start + back, z), (end - back, z), (end - back, tip)],
                part,
            )
    fix_sides(fixer, cage, start, end, soffit, part)
    for left, right in faces:
        fix_stirrups(fixer, cage, left, right, soffit, part)

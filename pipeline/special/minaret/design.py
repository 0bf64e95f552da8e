"""A minaret: a stepped tube that cantilevers from its footing under wind and earthquake."""

from dataclasses import dataclass, replace
from math import ceil, pi, sqrt

import numpy as np

from pipeline.bars.ties import cross_tie, rectangular_tie
from pipeline.codes.aci318 import columns, seismic, shear, slabs, walls
from pipeline.codes.aci318.materials import PHI_SHEAR, PHI_TENSION
from pipeline.sections.interaction import Section
from pipeline.sections.outline import circle, ring_points
from pipeline.special.fixing import Fixer, hook_leg, mesh_for
from pipeline.special.minaret.tower import CAP_M, COLLAR_M, Tower, analyse
from pipeline.special.pad import Pad, design_pad
from pipeline.special.parts import Structure, rounded_up, sizes
from pipeline.special.site import KN, KNM, MM, Site
from schemas.bars import bar_area_mm2
from schemas.geometry import Array, Placement
from schemas.special import Minaret
from schemas.structure import Figure, placed
from schemas.worksheet import Worksheet

_VERTICALS = (
    (12, 250),
    (12, 200),
    (14, 200),
    (16, 200),
    (16, 150),
    (20, 200),
    (20, 150),
    (25, 200),
    (25, 150),
    (28, 150),
    (32, 150),
)
_MOST_STEEL = 0.025  # a thicker wall is cheaper beyond it
_HOOPS = (10, 12, 14, 16)


@dataclass(frozen=True, slots=True)
class _Bars:
    db: int
    count: int  # in each curtain
    curtains: tuple[float, float]  # radii in m
    hoop: int
    pitch: int
    tie_pitch: float  # of cross-ties on every pair of bars, 11.7.4.1; 0 for none


def _segment(tower: Tower, i: int, effects: dict[str, Array], sheet: Worksheet) -> _Bars:
    site, (inner, outer), t = tower.site, tower.radii(i), tower.walls[i]
    rows = site.strength.combine(effects)
    moment, area = np.hypot(rows[:, 1], rows[:, 2]), pi * (outer**2 - inner**2) * MM**2
    sheet.heading(f"Segment {i + 1}, Ø{2 * outer * MM:.0f} with a wall of {t:.0f}")
    for db, spacing in _VERTICALS:
        inset = (site.cover("column") + _HOOPS[0] + db / 2) / MM
        radii, count = (inner + inset, outer - inset), ceil(2 * pi * (outer - inset) * MM / spacing)
        bars = [
            (x, y, bar_area_mm2(db))
            for radius in radii
            for x, y in ring_points(2 * radius * MM, count)
        ]
        section = Section(
            site.edition,
            circle(2 * outer * MM),
            bars,
            site.fc,
            site.fy,
            holes=[circle(2 * inner * MM)],
        )
        used = section.utilisation(rows[:, 0] * KN, moment * KNM, 0.0)
        if used.max() <= 1 and section.steel_area >= seismic.MIN_WALL_RATIO * area:
            break
    sheet.check(
        f"axial load and bending, 2 x {count}Ø{db}",
        "22.4",
        used.max(),
        1.0,
        "",
        site.strength.names[int(used.argmax())],
    )
    sheet.check("least steel", "11.6.2", seismic.MIN_WALL_RATIO, section.steel_area / area)
    sheet.check("most steel", "10.6.1.1", section.steel_area / area, _MOST_STEEL)
    # A tube has little ductility in shear, so it is given the shear of an elastic earthquake.
    vu = (
        float(
            (
                np.hypot(rows[:, 3], rows[:, 4])
                * np.where(site.strength.seismic, site.shaking("stack").r, 1.0)
            ).max()
        )
        * KN
    )
    d = 0.8 * 2 * outer * MM
    vc = shear.concrete_strength(site.edition, site.fc, 2 * t, d, rho_w=0.0, min_stirrups=True)
    needed = max(shear.required_stirrups(vu, vc, site.fy, d) / 4, seismic.MIN_WALL_RATIO * t / 2)
    hoop, pitch = mesh_for(needed * MM, 250, _HOOPS)
    vs = min(
        shear.stirrup_strength(4 * bar_area_mm2(hoop) / pitch, site.fy, d),
        shear.max_stirrup_strength(site.fc, 2 * t, d),
    )
    sheet.check(
        f"shear, 2 hoops Ø{hoop} at {pitch}", "22.5", vu / KN, PHI_SHEAR * (vc + vs) / KN, "kN"
    )
    if i:
        sheet.check(
            "anchorage in the collar below",
            "25.4.3",
            site.hook(db) * MM,
            COLLAR_M * MM - 2 * site.cover("column"),
            "mm",
        )
    tied = section.steel_area > walls.TIED_STEEL_RATIO * area
    return _Bars(
        db, count, radii, hoop, pitch, columns.max_tie_spacing(db, _HOOPS[0], t) // 25 * 25 * tied
    )


def _collar(tower: Tower, i: int, above: dict[str, Array], fixer: Fixer, sheet: Worksheet) -> None:
    """The step twists the ring: hoops top and bottom take the couple, and closed ties the shear."""
    site, (inner, outer, depth), top = tower.site, tower.collar(i), tower.levels[i + 1]
    rows, mean = site.strength.combine(above), sum(tower.radii(i + 1)) / 2
    line = float(
        (
            np.abs(rows[:, 0]) / (2 * pi * mean) + np.hypot(rows[:, 1], rows[:, 2]) / (pi * mean**2)
        ).max()
    )
    inset = site.cover("column") / MM + 0.025
    pull = line * abs(sum(tower.radii(i)) / 2 - mean) * mean / (depth - 2 * inset) * KN
    count = max(ceil((outer - inner - 2 * inset) / 0.12) + 1, 2)
    db = next(
        (
            db
            for db in (12, 16, 20, 25, 28)
            if PHI_TENSION * site.fy * count * bar_area_mm2(db) >= pull
        ),
        32,
    )
    sheet.check(
        f"collar's hoops, {count}Ø{db} top and bottom",
        "23.7",
        pull / KN,
        PHI_TENSION * site.fy * count * bar_area_mm2(db) / KN,
        "kN",
    )
    for z in (top - inset, top - depth + inset):
        fixer.hoops("trim", db, (inner + inset, z), (outer - inset, z), count, "collar")
    tie, pitch = mesh_for(line * KN / (PHI_SHEAR * site.fy) / 2, 200, (*_HOOPS, 18, 20))
    sheet.check(
        f"collar's ties, Ø{tie} at {pitch}",
        "22.9",
        line,
        PHI_SHEAR
        * shear.friction_strength(
            site.fc, site.fy, 2 * bar_area_mm2(tie) * MM / pitch, depth * MM**2
        )
        / KN,
        "kN/m",
    )
    edge, ties = inset - (db + tie) / 2 / MM, ceil(2 * pi * mean * MM / pitch)
    flat = rectangular_tie((inner + edge, top - depth + edge), (outer - edge, top - edge), tie)
    fixer.around("stirrup", tie, flat, (np.arange(ties) + 0.3) * 2 * pi / ties, "collar", "tie")


def _fix_segment(tower: Tower, i: int, bars: _Bars, start: float, fixer: Fixer) -> None:
    site, (low, high), (inner, outer, depth) = tower.site, tower.levels[i : i + 2], tower.collar(i)
    cover, leg = site.cover("column") / MM, hook_leg(bars.db)
    end, widest = high - cover - 0.03, tower.collar(i - 1)[1] if i else outer + leg
    for radius, side in zip(bars.curtains, (-1, 1), strict=True):
        toe, tip = (
            min(radius + leg, widest - cover),
            float(np.clip(radius + side * -leg, inner + cover, outer - cover)),
        )
        flat = [(toe, start), (radius, start), (radius, end), (tip, end)]
        first = 1 if site.on_building and not i else 0
        fixer.around(
            "vertical",
            bars.db,
            flat[first:],
            np.arange(bars.count) * 2 * pi / bars.count,
            "shaft",
            longest=max(6.0, (end - start) / 2 + 2),
        )
        count = int((high - depth - low) * MM / bars.pitch) + 1
        at = radius + side * (bars.db + bars.hoop) / 2 / MM
        fixer.hoops(
            "horizontal",
            bars.hoop,
            (at, low + 0.05),
            (at, low + 0.05 + (count - 1) * bars.pitch / MM),
            count,
            "shaft",
        )
    if bars.tie_pitch:
        beside, count = (
            (bars.db + _HOOPS[0]) / 2 / MM,
            int((high - depth - low) * MM / bars.tie_pitch),
        )
        tie = cross_tie(
            (bars.curtains[0] - beside, -beside), (bars.curtains[1] + beside, -beside), _HOOPS[0]
        )
        for k in range(bars.count):
            path = placed(np.insert(tie, 2, low + 0.07, axis=1), Placement(2 * pi * k / bars.count))
            fixer.add(
                "cross_tie",
                _HOOPS[0],
                path,
                count,
                (0, 0, bars.tie_pitch / MM),
                part="shaft",
                kind="tie",
            )
    if not inner:
        db, spacing = mesh_for(
            slabs.min_steel_ratio(site.edition, site.fy) * CAP_M * MM**2, 200, _HOOPS
        )
        reach = outer - cover - 0.02
        for axis in (0, 1):
            for y in (
                np.arange(-int(0.9 * reach * MM / spacing), int(0.9 * reach * MM / spacing) + 1)
                * spacing
                / MM
            ):
                x, z = sqrt(reach**2 - y**2), high - CAP_M + cover + (axis + 0.5) * db / MM
                fixer.add(
                    "bottom",
                    db,
                    np.array([(-x, y, z), (x, y, z)])[:, [axis, 1 - axis, 2]],
                    part="cap",
                )


def _sized(spec: Minaret, site: Site) -> Tower:
    tower = Tower(
        site,
        spec,
        tuple(spec.wall_mm or min(rounded_up(max(200, 75 * d)), 400 * d) for d in spec.diameters_m),
    )
    for _ in sizes(spec.wall_mm, 0, 500)[1:]:
        effects, grown = analyse(tower, Worksheet()), []
        for i, wall in enumerate(tower.walls):
            _segment(tower, i, effects[i], sheet := Worksheet())
            grown.append(wall if sheet.passes else min(wall + 50, 400 * spec.diameters_m[i]))
        if tuple(grown) == tower.walls:
            break
        tower = replace(tower, walls=tuple(grown))
    return tower


def design_minaret(spec: Minaret, site: Site) -> Structure:
    tower, whole = _sized(spec, site), Worksheet()
    effects = analyse(tower, whole)
    sheets = [Worksheet() for _ in effects]
    bars = [_segment(tower, i, effects[i], sheet) for i, sheet in enumerate(sheets)]
    base, parts, pad = 0.05, [], None
    if not site.on_building:
        side = sum(tower.radii(0)) / 2 * sqrt(2)
        pad, footing = design_pad(
            Pad(
                site=site,
                effects=effects[0],
                column=(side, side),
                least=(spec.diameters_m[0] + 1.2,) * 2,
                db=bars[0].db,
                square=True,
            )
        )
        base, parts = pad.hooks_at, [footing]
    for i, sheet in enumerate(sheets):
        fixer = Fixer(site)
        _fix_segment(
            tower,
            i,
            bars[i],
            tower.levels[i] - COLLAR_M + site.cover("column") / MM + 0.05 if i else base,
            fixer,
        )
        if i + 1 < len(sheets):
            _collar(tower, i, effects[i + 1], fixer, sheet)
        parts.insert(0, replace(tower.part(i, sheet), bars=tuple(fixer.bars)))
    whole.not_checked.append(
        "a minaret's doors, balconies, stair and the fixings of its cladding; vortex shedding"
    )
    wind = effects[0]["Wx"]
    return Structure(
        sheet=whole,
        parts=tuple(parts),
        figures=_figures(tower, pad),
        wind_kN=(float(wind[3]),) * 2,
    )


def _figures(tower: Tower, pad: Pad | None) -> tuple[Figure, ...]:
    levels, outer = tower.levels, tower.radii(0)[1]
    half, low = (pad.plan[0] / 2, levels[0] - pad.h) if pad else (outer, 0.0)
    figures = [
        Figure(
            title="section",
            scale=100,
            look="front",
            bars="none",
            across=(-half, -outer, outer, half),
            up=(low, 0.0, *levels),
        ),
        Figure(
            title="base",
            scale=50 if half > 3 else 25,
            look="front",
            window=(-half - 0.2, low - 0.2, half + 0.2, levels[0] + 4),
            depth=0.12,
            up=(low, levels[0]),
        ),
    ]
    for i in range(len(tower.walls)):
        (inner, outer), top = tower.radii(i), levels[i + 1]
        edge = outer + 0.2
        figures += [
            Figure(
                title=f"segment {i + 1}, plan",
                scale=25,
                look="plan",
                at=levels[i] + 0.4,
                window=(-edge, -edge, edge, edge),
                parts=("shaft",),
                depth=0.15,
                across=(-outer, -inner, inner, outer),
            ),
            Figure(
                title=f"segment {i + 1}, top",
                scale=25,
                look="front",
                window=(-0.1, top - 1.5, edge, top + 0.8),
                depth=0.1,
                across=(0.0, tower.collar(i)[0], inner, outer),
                up=(top - tower.collar(i)[2], top),
            ),
        ]
    return tuple(figures)

"""Each length of a minaret's tube, and the collar at its step: checks and bars."""

from dataclasses import dataclass
from math import ceil, pi, sqrt

import numpy as np

from pipeline.bars.ties import cross_tie, rectangular_tie
from pipeline.codes.aci318 import columns, seismic, shear, slabs, walls
from pipeline.codes.aci318.materials import PHI_SHEAR, PHI_TENSION
from pipeline.sections.interaction import Section
from pipeline.sections.outline import circle, ring_points
from pipeline.special.fixing import Fixer, hook_leg, mesh_for
from pipeline.special.minaret.tower import CAP_M, COLLAR_M, Tower
from pipeline.special.site import KN, KNM, MM
from schemas.bars import bar_area_mm2
from schemas.geometry import Array, Placement
from schemas.structure import placed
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


def design_segment(tower: Tower, i: int, effects: dict[str, Array], sheet: Worksheet) -> _Bars:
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


def design_collar(
    tower: Tower, i: int, above: dict[str, Array], fixer: Fixer, sheet: Worksheet
) -> None:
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


def fix_segment(tower: Tower, i: int, bars: _Bars, start: float, fixer: Fixer) -> None:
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

"""The steel of one span of a stair, and its checks. N and mm inside."""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.codes.aci318 import deflection, development, flexure, materials, shear, slabs
from pipeline.loads.gravity import extremes, factored
from pipeline.members.basis import Basis
from pipeline.members.stairs.loads import Span
from pipeline.sections.flexure import Tee, cracked, strength
from schemas.bars import bar_area_mm2
from schemas.check import Check
from schemas.forces import Diagram
from schemas.geometry import Array
from schemas.members import Stair
from schemas.plates import DEAD, FIRST_LIVE, ROOF_LIVE, SNOW

DISTRIBUTION_MM = 10
_SIZES_MM = (10, 12, 14, 16, 18, 20)
_SPACINGS_MM = (200, 150, 125, 100)
_TOP_SHARE = 0.4  # of the bottom steel, against the fixity that the supports really give
_SUSTAINED_LIVE = 0.25
_EARLY_DEAD = 0.5  # of the dead load creeps before the finishes are laid
_MONTHS_TO_FINISHES = 3.0
_EMBEDDED = 0.85  # of the bearing, beyond the reaction and round the hook, that counts as la


@dataclass(frozen=True, slots=True)
class Steel:
    """Top and bottom bars share their spacing, so that those which cross pass each other."""

    bottom_mm: int
    top_mm: int
    spacing_mm: int
    count: int
    inset: float  # m of cover, and of any layer that lies outside these bars
    checks: tuple[Check, ...]
    diagram: Diagram


@dataclass(frozen=True, slots=True)
class Spanning:
    name: str
    span: Span
    width: float
    cosines: Array  # of the slope at each station
    under_mm: float  # a layer of other bars outside its own
    bearing: float  # the shorter of its two


def lanes(basis: Basis, width: float, spacing_mm: int, db: int) -> int:
    """Bars across a strip, with room at each for the three others that pass it."""
    room = width * 1e3 - 2 * basis.cover_mm("slab", db=db) - 4 * db
    return max(math.floor(room / spacing_mm) + 1, 2)


def _deflections(
    basis: Basis, stair: Stair, member: Spanning, layers: list[tuple[float, float]]
) -> list[Check]:
    fc, span = basis.fc(stair), member.span
    shape = Tee(member.width * 1e3, stair.waist * 1e3)
    mcr = deflection.cracking_moment(fc, shape.inertia, shape.h / 2)
    icr = cracked(shape, fc, layers).inertia
    dead, live = span.moments[:, 0] * 1e6, span.moments[:, 1:].sum(axis=1) * 1e6
    ie = deflection.effective_inertia(
        basis.edition, float((dead + live).max()), mcr, shape.inertia, icr
    )
    ie_dead = deflection.effective_inertia(
        basis.edition, float(dead.max()), mcr, shape.inertia, icr
    )
    x = (span.stations - span.stations[0]) * 1e3
    # Virtual work with a unit load at mid-span, along the true length of the slope.
    weights = (
        np.minimum(x, x[-1] - x)
        / 2
        / member.cosines
        * (x[1] - x[0])
        / materials.elastic_modulus(fc)
    )
    by_dead, by_live = float(dead @ weights), float(live @ weights)
    from_live = (by_dead + by_live) / ie - by_dead / ie_dead
    compression = layers[1][1] / (shape.bw * layers[0][0])
    creep = deflection.long_term_factor(compression)
    early = (
        _EARLY_DEAD
        * deflection.long_term_factor(compression, _MONTHS_TO_FINISHES)
        * by_dead
        / ie_dead
    )
    later = from_live + creep * (by_dead + _SUSTAINED_LIVE * by_live) / ie - early
    length, inputs = float(x[-1]), {"Ie": ie, "Icr": icr, "Mcr": mcr / 1e6}
    return [
        Check(
            f"{member.name}: deflection under live load",
            "24.2.2",
            from_live,
            length / deflection.FLOOR_LIVE_LIMIT,
            "mm",
            "L",
            inputs=inputs,
        ),
        Check(
            f"{member.name}: long-term deflection",
            "24.2.4",
            later,
            length / deflection.ROBUST_LIMIT,
            "mm",
            "D+L",
            inputs=inputs | {"λΔ": creep},
        ),
    ]


def _top_size(db: int) -> int:
    return next(size for size in _SIZES_MM if size**2 >= _TOP_SHARE * db**2)


def _steel(basis: Basis, stair: Stair, member: Spanning, db: int, spacing: int) -> Steel:
    fc, fy, edition, name = basis.fc(stair), basis.fy, basis.edition, member.name
    b, h = member.width * 1e3, stair.waist * 1e3
    count, inset = (
        lanes(basis, member.width, spacing, db),
        basis.cover_mm("slab", db=db) + member.under_mm,
    )
    top = _top_size(db)
    d, area = h - inset - db / 2, count * bar_area_mm2(db)
    found = strength(edition, Tee(b, h), fc, fy, [(d, area)])
    by_case = np.zeros_like(member.span.moments.T)
    by_case[[DEAD, FIRST_LIVE, ROOF_LIVE, SNOW]] = member.span.moments.T
    bounds = extremes(by_case)
    at = int(bounds.most.argmax())
    vu = float(factored(member.span.reactions.T).max())
    vc = shear.concrete_strength(edition, fc, b, d, rho_w=area / (b * d), min_stirrups=False)
    widest = min(slabs.max_spacing(h, two_way=False), flexure.crack_control_spacing(fy, inset))
    # Every bar runs to the support and hooks up, so the hook's leg stands for la.
    la = member.bearing * 1e3 / 2 + _EMBEDDED * max(h - 2 * inset - db, 0.0)
    ld = development.tension_length(edition, fc, fy, db)
    checks = [
        Check(
            f"{name}: bending",
            "7.5.2",
            float(bounds.most[at]),
            found.phi_mn / 1e6,
            "kNm",
            str(bounds.most_by[at]),
            "phi As fy (d - a / 2)",
            {"phi": found.phi, "As": area, "fy": fy, "d": d, "a": found.block_depth},
        ),
        Check(
            f"{name}: ductility",
            "7.3.3.1",
            flexure.min_tensile_strain(edition, fy),
            found.strain,
            "",
        ),
        Check(
            f"{name}: shear",
            "22.5",
            vu,
            materials.PHI_SHEAR * vc / 1e3,
            "kN",
            str(bounds.most_by[at]),
            "0.75 Vc",
            {"Vc": vc / 1e3, "d": d},
        ),
        Check(
            f"{name}: least steel",
            "7.6.1.1",
            slabs.min_steel_ratio(edition, fy) * b * h,
            area,
            "mm²",
        ),
        Check(f"{name}: bar spacing", "7.7.2", spacing, widest, "mm"),
        Check(
            f"{name}: anchorage at the support",
            "7.7.3.8.3",
            ld,
            flexure.max_sagging_development(found.mn, max(vu, 1e-3) * 1e3, la, False),
            "mm",
        ),
        *_deflections(
            basis, stair, member, [(d, area), (inset + top / 2, count * bar_area_mm2(top))]
        ),
    ]
    x = member.span.stations - member.span.stations[0]
    diagram = Diagram(
        title=f"Moment, {name}",
        x_label="Along the span on plan, m",
        y_label="kNm",
        demand=(np.column_stack([x, bounds.most])[::4],),
        capacity=(np.array([[0.0, found.phi_mn / 1e6], [x[-1], found.phi_mn / 1e6]]),),
        y_down=True,
    )
    return Steel(db, top, spacing, count, inset / 1e3, tuple(checks), diagram)


def reinforce(basis: Basis, stair: Stair, member: Spanning) -> Steel:
    """The lightest steel that passes. Deflection may ask for half as much again, but no more."""
    options = sorted(
        ((db, s) for db in _SIZES_MM for s in _SPACINGS_MM if s - 4 * db >= 35),
        key=lambda o: (
            lanes(basis, member.width, o[1], o[0]) * (o[0] ** 2 + _top_size(o[0]) ** 2 + 30)
        ),
    )
    strong: Steel | None = None
    tried = []
    moment = float(factored(member.span.moments.T).max()) * 1e6
    least = moment / (materials.PHI_TENSION * basis.fy * max(stair.waist * 1e3 - 25, 1.0))
    enough = [
        o for o in options if lanes(basis, member.width, o[1], o[0]) * bar_area_mm2(o[0]) >= least
    ]
    for db, spacing in enough or options[-1:]:
        steel = _steel(basis, stair, member, db, spacing)
        if strong and steel.count * db**2 > 1.5 * strong.count * strong.bottom_mm**2:
            return strong
        if all(check.passes for check in steel.checks):
            return steel
        if strong is None and all(c.passes for c in steel.checks if "deflection" not in c.name):
            strong = steel
        tried.append(steel)
    return strong or min(tried, key=lambda steel: max(check.utilisation for check in steel.checks))


def distribution_spacing(basis: Basis, stair: Stair) -> int:
    """Of the bars across a flight, on each of its two faces, 24.4.3."""
    h = stair.waist * 1e3
    needed = slabs.min_steel_ratio(basis.edition, basis.fy) * h / 2
    limit = min(bar_area_mm2(DISTRIBUTION_MM) / needed, slabs.max_shrinkage_spacing(h))
    return next((s for s in (250, 200, 150) if s <= limit), 100)

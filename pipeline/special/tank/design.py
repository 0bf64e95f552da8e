"""Sizing a tank, its checks as a whole, and its parts and figures."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.codes import aci350, combinations
from pipeline.codes.aci318 import materials, walls
from pipeline.codes.aci350 import WATER_KN_PER_M3
from pipeline.special import solids
from pipeline.special.parts import Part, Structure, mm, rounded_up, shift
from pipeline.special.site import KN, MM, Site
from pipeline.special.tank import steel
from pipeline.special.tank.bars import Layout, fix_inner_walls, fix_plate
from pipeline.special.tank.model import HAUNCH_SHARE, Model
from schemas.bars import Bar, bar_area_mm2
from schemas.geometry import Array
from schemas.loads import Loads
from schemas.special import Tank
from schemas.structure import Figure, Solid
from schemas.worksheet import Worksheet

_SPACINGS_MM = (200, 150, 125, 100)
_MOST_ROUNDS = 14
_HAUNCH_FROM_M = 4.0  # a shallower tank thickens its whole wall
_SEATS_ON_A_SIDE = 6


@dataclass(frozen=True, slots=True)
class _Checked:
    model: Model
    layout: Layout
    sheets: dict[str, Worksheet]  # by "base", "wall" and "roof"


def _check_plates(model: Model) -> _Checked:
    for spacing in _SPACINGS_MM:
        sheets, bars = {key: Worksheet() for key in ("wall", "base", "roof")}, {}
        for key, title in (("wall", "Outer walls"), ("base", "Base"), ("roof", "Roof")):
            sheets[key].heading(title)
            sheets[key].step(f"{key}_mm", "Thickness", getattr(model, key))
        sheets["wall"].step("haunch_mm", "More at the foot", model.haunch)
        for name in model.plates:
            bars |= steel.choose(model, name, spacing, sheets.get(name, sheets["wall"]))
        if all(sheet.passes for sheet in sheets.values()):
            break
    links = []
    for name in model.plates:
        sheet = sheets.get(name, sheets["wall"])
        links += steel.check_shear(model, name, sheet)
        for axis in (0, 1):
            moments = [
                max(float(model.moments(case, name, axis, outside).max()) for case in model.cases)
                for outside in (False, True)
            ]
            sheet.step(
                f"{name}_moments_{axis + 1}_kNm_per_m",
                f"{name.capitalize()}: greatest service moment {('along it', 'across or up it')[axis]}, inner and outer face",
                moments,
            )
        sheet.step(
            f"{name}_tension_kN_per_m",
            "Greatest direct tension",
            max(
                float(model.tension(case, name, axis).max())
                for case in model.cases
                for axis in (0, 1)
            ),
        )
    _check_anchorage(model, bars, sheets)
    _check_ground(model, sheets["base"])
    sheets["wall"].check(
        "least thickness",
        "ACI 350 14.6.2",
        aci350.min_wall_thickness(model.spec.depth_m * MM),
        model.wall,
        "mm",
    )
    return _Checked(model, Layout(model, bars, spacing / MM, tuple(links)), sheets)


def _check_anchorage(
    model: Model, bars: dict[steel.Zone, int], sheets: dict[str, Worksheet]
) -> None:
    """The inner bars that end in each plate, by their hooks, with credit for a low service stress."""
    for key, ends in (
        ("base", lambda z: z.place == "low"),
        ("wall", lambda z: z.place == "high" and (z.axis == 0 or z.plate in ("base", "roof"))),
    ):
        db = max(db for zone, db in bars.items() if not zone.outside and ends(zone))
        room = getattr(model, key) - steel.layer_depth(
            model, "base" if key == "base" else "long", int(key == "wall"), 0
        )
        sheets[key].check(
            f"hooks of Ø{db} within the {key}",
            "25.4.3",
            model.site.hook(db, 6 * db) * MM,
            room,
            "mm",
        )


def _dead_weight(model: Model) -> float:
    plan = 4 * float(model.outside.prod())
    roof = (
        (model.site.density * model.roof / MM + model.fill_on_roof)
        * 4
        * float((model.inside[:2] + model.wall / MM).prod())
    )
    return model.site.density * (model.wall_volume + plan * model.base / MM) + roof


def _check_ground(model: Model, sheet: Worksheet) -> None:
    if model.site.on_building:
        return
    peak, name = max(
        (float(case.solved.soil.max()) + case.water_below, case.name) for case in model.cases
    )
    sheet.check(
        "soil pressure", "13.3.1.1", peak, model.site.settings.soil.allowable_kPa, "kPa", name
    )
    if model.uplift_kPa:
        lift = model.uplift_kPa * 4 * float(model.outside.prod())
        sheet.check(
            "flotation when empty, with its safety factor",
            "ACI 350.4R",
            aci350.FLOTATION_SAFETY * lift,
            _dead_weight(model),
            "kN",
        )


def _grown(checked: _Checked) -> Model:
    model, spec, changes = checked.model, checked.model.spec, {}
    for key, sheet in checked.sheets.items():
        failed = [
            check for check in sheet.checks if not check.passes and check.name != "soil pressure"
        ]
        if not failed:
            continue
        now, worst = getattr(model, key), max(failed, key=lambda check: check.utilisation)
        more = rounded_up(now * min((worst.utilisation - 1) * 0.6, 0.4))
        if worst.name.startswith("flotation"):
            more = rounded_up(
                (worst.demand - worst.capacity)
                / (4 * float(model.outside.prod()))
                / (model.site.density - aci350.FLOTATION_SAFETY * WATER_KN_PER_M3)
                * MM
            )
        at_foot = any(words in worst.name for words in ("foot", "lower", "shear along z"))
        if (
            key == "wall"
            and spec.haunch_mm is None
            and at_foot
            and (spec.wall_mm or spec.depth_m >= _HAUNCH_FROM_M)
        ):
            changes["haunch"] = min(model.haunch + max(more, 100), model.wall)
            if changes["haunch"] == model.haunch and not spec.wall_mm:
                changes["wall"] = now + more
        elif getattr(spec, f"{key}_mm") is None:
            changes[key] = now + more
    return replace(model, **changes)


def _inner_walls(layout: Layout) -> Part:
    model, site, sheet = layout.model, layout.model.site, Worksheet()
    z, per_bar = model.box.lines[2], MM / (layout.spacing * MM)
    pull = np.max([model.inner_tension(case) for case in model.cases], axis=0)
    sheet.heading("Inner walls")
    sheet.step("inner_wall_mm", "Thickness", model.inner)

    def bar(area: float) -> int:
        return next(
            (db for db in steel.DIAMETERS if bar_area_mm2(db) * per_bar >= area),
            steel.DIAMETERS[-1],
        )

    level = []
    for band, force in (("lower", pull.max()), ("upper", np.interp(layout.haunch_top, z, pull))):
        area = max(
            force * KN / 2 / aci350.DIRECT_TENSION_STRESS,
            model.least_steel("short", 0, model.inner),
        )
        level.append(bar(area))
        sheet.check(
            f"{band} level bars in direct tension, Ø{level[-1]}",
            "ACI 350 9.2.6",
            area,
            bar_area_mm2(level[-1]) * per_bar,
            "mm²/m",
        )
    bay, depth = model.spec.length_m / model.bays, model.spec.depth_m
    load = combinations.factored(
        site.density * (model.roof * 1.25 * bay + model.inner * depth) / MM
        + model.roof_kPa.D * 1.25 * bay,
        max(model.roof_kPa.Lr, model.roof_kPa.S) * 1.25 * bay,
    )
    strength = walls.simplified_axial_strength(
        site.fc, MM * model.inner, (0.8 if model.roof else 1.0) * depth * MM, model.inner
    )
    sheet.check("axial load", "11.5.3", load, materials.PHI_TIED * strength / KN, "kN/m")
    sheet.assumptions.append(
        "A tank's inner walls have ports at the floor, so the water stands level on both sides."
    )
    half, wide = model.inner / 2 / MM, float(model.inside[1])
    shapes = tuple(
        solids.box((x - half, -wide, 0.0), (x + half, wide, depth)) for x in model.inner_lines
    )
    bars = fix_inner_walls(
        layout, (level[0], level[1]), bar(model.least_steel("long", 1, model.inner))
    ).bars
    return Part(
        name="I",
        label="tank_wall",
        size=mm(model.inner),
        sheet=sheet,
        solids=shapes,
        bars=tuple(bars),
        supports=(("F", 1.0),),
    )


def _corners(half: Array, z: float) -> Array:
    return np.array(
        [(x * half[0], y * half[1], z) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    )


def _wall_solids(model: Model) -> tuple[Solid, ...]:
    levels = (0.0, HAUNCH_SHARE * model.spec.depth_m, model.spec.depth_m)
    rings = [
        (
            _corners(model.inside, z),
            _corners(model.inside + model.thickness("long", np.array(z)) / MM, z),
        )
        for z in levels
    ]
    sides = [
        [[inner[i], outer[i], outer[i - 1], inner[i - 1]] for inner, outer in rings]
        for i in range(4)
    ]
    return tuple(solids.loft(side[k], side[k + 1]) for side in sides for k in (0, 1))


def design_tank(spec: Tank, site: Site) -> Structure:
    depth = spec.depth_m * MM
    wall = spec.wall_mm or rounded_up(max(aci350.min_wall_thickness(depth), depth / 17, 250))
    haunch = (
        rounded_up(wall / 2) * (spec.depth_m >= 2 * _HAUNCH_FROM_M)
        if spec.haunch_mm is None
        else spec.haunch_mm
    )
    model = Model(
        site,
        spec,
        wall,
        haunch,
        spec.base_mm or max(wall, 300.0),
        (spec.roof_mm or 250.0) * spec.roof,
        0.0,
    )
    model = replace(model, inner=rounded_up(max(250.0, depth / 25)) * (model.bays > 1))
    for _ in range(_MOST_ROUNDS):
        checked = _check_plates(model)
        if (model := _grown(checked)) == checked.model:
            break
    return _assembled(checked)


def _assembled(checked: _Checked) -> Structure:
    model, layout, whole = checked.model, checked.layout, Worksheet(checked.model.spec.model_dump())
    spec, site, (x, y) = model.spec, model.site, model.outside
    whole.heading("Loads")
    volume = whole.step(
        "volume_m3",
        "Water, to the top of the walls",
        (spec.length_m - (model.bays - 1) * model.inner / MM) * spec.width_m * spec.depth_m,
    )
    whole.step("water_kPa", "Pressure at the floor", WATER_KN_PER_M3 * spec.depth_m, "9.81 * depth")
    whole.step(
        "cases",
        "Cases",
        "; ".join(f"{case.name}, × {case.factor:g}" for case in model.cases),
        by="plate elements, joined along their edges",
    )
    whole.check("grade of watertight concrete", "ACI 350 4.1.1", aci350.MIN_FC, site.fc, "MPa")
    whole.not_checked.append(
        "a tank under earthquake, sloshing and temperature; its water stops and openings"
    )

    def bars(*names: str) -> tuple[Bar, ...]:
        return tuple(bar for name in names for bar in fix_plate(layout, name).bars)

    middle = model.inside[:2] + model.wall / 2 / MM
    ring, shares = (
        _corners(middle, 0.0)[:, :2],
        (np.arange(_SEATS_ON_A_SIDE) + 0.5) / _SEATS_ON_A_SIDE,
    )
    seats = [ring[i - 1] + share * (ring[i] - ring[i - 1]) for i in range(4) for share in shares]
    parts = [
        Part(
            name="W",
            label="tank_wall",
            size=mm(model.wall),
            sheet=checked.sheets["wall"],
            solids=_wall_solids(model),
            bars=bars("long", "short"),
            supports=(("F", 1.0),),
        ),
        *([_inner_walls(layout)] if model.inner else []),
        Part(
            name="F",
            label="tank_base",
            size=mm(model.base),
            sheet=checked.sheets["base"],
            solids=(solids.box((-x, -y, -model.base / MM), (x, y, 0.0)),),
            bars=bars("base"),
            imposed=Loads(D=WATER_KN_PER_M3 * volume),
            seats=tuple((float(a), float(b)) for a, b in seats) * site.on_building,
        ),
    ]
    top, (rx, ry) = spec.depth_m + model.roof / MM, model.inside[:2] + model.wall / MM
    if model.roof:
        inner = (
            (model.bays - 1)
            / model.bays
            * spec.width_m
            / (spec.width_m + spec.length_m / model.bays / 2)
        )
        solid = solids.box((-rx, -ry, spec.depth_m), (rx, ry, top))
        supports = (("W", 1 - inner), *([("I", inner)] if inner else []))
        parts.insert(
            0,
            Part(
                name="R",
                label="tank_roof",
                size=mm(model.roof),
                sheet=checked.sheets["roof"],
                solids=(solid,),
                bars=bars("roof"),
                imposed=model.roof_kPa * solid.plan.area,
                supports=supports,
            ),
        )
    floor = model.base / MM if site.on_building else -spec.buried_m
    sail = site.wind_kPa("building", top + floor) * max(top + floor, 0.0)
    placed = tuple(part.at(0, shift(z=floor), part.supports) for part in parts)
    return Structure(
        sheet=whole,
        parts=placed,
        figures=_figures(model, floor),
        wind_kN=(sail * 2 * ry, sail * 2 * rx),
    )


def _figures(model: Model, floor: float) -> tuple[Figure, ...]:
    (a, b, depth), (x, y), t = model.inside.tolist(), model.outside.tolist(), model.wall / MM
    low, top = floor - model.base / MM, floor + depth + model.roof / MM
    levels, large = (low, floor, floor + HAUNCH_SHARE * depth, floor + depth, top), max(a, b) > 8
    bay = a - model.spec.length_m / model.bays / 2
    reach, scale = min(b, max(3.0, 0.5 * depth)), 50 if depth > 6 else 25
    figures = [
        Figure(
            title="plan",
            scale=100 if large else 50,
            look="plan",
            at=floor + depth / 2,
            bars="none",
            across=(-x, -a, *model.inner_lines, a, x),
            up=(-y, -b, b, y),
        ),
        Figure(
            title="section along",
            scale=100 if large else 50,
            look="front",
            bars="none",
            across=(-x, -a, a, x),
            up=(*levels, 0.0),
        ),
        Figure(
            title="long wall",
            scale=scale,
            look="side",
            at=bay,
            window=(b - reach, low - 0.2, y + 0.2, top + 0.2),
            depth=0.21,
            across=(b, b + t, y),
            up=levels,
        ),
        Figure(
            title="short wall",
            scale=scale,
            look="front",
            window=(max(a - reach, 0.0), low - 0.2, x + 0.2, top + 0.2),
            depth=0.21,
            across=(a, a + t, x),
            up=levels,
        ),
    ]
    span = min(
        model.spec.length_m / model.bays + 1.5 if model.inner else max(3.0, 0.5 * depth), 2 * a
    )
    for band, z in (("lower", 0.15), ("upper", 0.6)):
        figures.append(
            Figure(
                title=f"corner, {band} band",
                scale=scale,
                look="plan",
                at=floor + z * depth,
                window=(a - span, b - reach, x + 0.2, y + 0.2),
                depth=0.21,
            )
        )
    for name, z in (("base", floor - 0.05), ("roof", top - 0.05)):
        for face in ("bottom", "top") if name in model.plates else ():
            figures.append(
                Figure(
                    title=f"{name}, {face} mesh",
                    scale=200 if large else 50,
                    look="plan",
                    at=z,
                    bars="layout",
                    parts=(f"{name} {face}",),
                )
            )
    return tuple(figures)

"""A small two-storey frame with bars placed by hand, which needs none of the engineering."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import shapely

from pipeline.bars.ties import rectangular_tie
from pipeline.structure.grid import with_grid
from schemas.bars import Bar, BarShape
from schemas.building import Building, graph_of
from schemas.design import Design, Element
from schemas.fabric import Storey
from schemas.loads import LoadPath, Loads, Tributary
from schemas.members import (
    Beam,
    Bearing,
    Column,
    Footing,
    Opening,
    Other,
    Section,
    Slab,
    Wall,
)
from schemas.settings import Settings

BAY, WIDE, HEIGHT = 6.0, 5.0, 3.0


def small_design(bays=2, names=("Ground", "First", "Roof"), failing=(), **sheets):
    """Members named in `failing` fail; `sheets` are the settings of that group."""
    parts = []
    for i, j in product(range(bays + 1), range(2)):
        parts.append(_pad(i, j, names[0]))
        parts += [_column(i, j, name, level * HEIGHT) for level, name in enumerate(names[:-1])]
    for level, name in enumerate(names[1:], 1):
        parts += [_span(i, j, name, level * HEIGHT) for i, j in product(range(bays), range(2))]
        parts += [_panel(i, name, level * HEIGHT) for i in range(bays)]
    parts += [_wall(names[0]), _plinth(names[0])]
    bars, shapes = _scheduled([bar for _, _, own in parts for bar in own])
    elements = {
        member.id: Element(
            member=member,
            mark=mark,
            status="fails" if member.id in failing else "ok",
            reason="Too shallow." if member.id in failing else "",
            concrete_m3=1.0,
            loads=Loads(D=25.0),
        )
        for member, mark, _ in parts
    }
    members = [member for member, _, _ in parts]
    storeys = tuple(Storey(name, level * HEIGHT) for level, name in enumerate(names))
    return Design(
        building=with_grid(Building(name="Small frame", graph=graph_of(members), storeys=storeys)),
        settings=Settings(sheets=sheets),
        elements=elements,
        bars=bars,
        shapes=shapes,
        load_paths=tuple(
            LoadPath(m.id, "ground", Loads(D=731.0, L=94.0)) for m in members if m.kind == "column"
        ),
        tributaries=tuple(
            Tributary(m.id, f"{m.id}/beam", m.plan) for m in members if m.kind == "slab"
        ),
        covers_mm={"slab": 20, "beam": 40, "column": 40, "footing": 75},
        assumed=("soil.allowable_kPa = 200",),
        not_checked=("settlement",),
    )


def _bar(member, role, diameter, path, count=1, step=(0, 0, 0), **more):
    path = tuple(tuple(map(float, point)) for point in path)
    return Bar(
        element=member.id,
        role=role,
        diameter_mm=diameter,
        path=path,
        count=count,
        step=step,
        **more,
    )


def _pad(i, j, storey):
    x, y = i * BAY, j * WIDE
    plan = shapely.box(x - 0.9, y - 0.9, x + 0.9, y + 0.9)
    pad = Footing(id=f"F{i}.{j}", storey=storey, top=0.0, thickness=0.5, plan=plan)
    hooked = [(-0.8, -0.2), (-0.8, -0.42), (0.8, -0.42), (0.8, -0.2)]
    bars = [
        _bar(pad, "bottom", 14, [(x + u, y - 0.8, z) for u, z in hooked], 9, (0, 0.2, 0)),
        _bar(pad, "bottom", 14, [(x - 0.8, y + u, z + 0.014) for u, z in hooked], 9, (0.2, 0, 0)),
    ]
    for side in (-1, 1):
        dowel = [(0.4, -0.39), (0.12, -0.39), (0.12, 0.8)]
        path = [(x + side * u, y - 0.12, z) for u, z in dowel]
        bars.append(_bar(pad, "dowel", 20 if i == 1 else 16, path, 3, (0, 0.12, 0)))
    return pad, "F1", bars


def _column(i, j, storey, z):
    x, y, stack = i * BAY, j * WIDE, f"C{i}.{j}"
    column = Column(
        id=f"{stack}@{storey}",
        storey=storey,
        stack=stack,
        centre=(x, y),
        section=Section("rectangle", 0.4, 0.4),
        bottom=z,
        top=z + HEIGHT,
    )
    top = z + HEIGHT + (0.8 if z == 0 else -0.05)
    bars = [
        _bar(
            column, "vertical", 16, [(x + u, y - 0.14, z), (x + u, y - 0.14, top)], 3, (0, 0.14, 0)
        )
        for u in (-0.14, 0.14)
    ]
    tie = [(x + u, y + v, z + 0.05) for u, v in rectangular_tie((-0.155,) * 2, (0.155,) * 2, 10)]
    return column, "C1", [*bars, _bar(column, "tie", 10, tie, 15, (0, 0, 0.2), type="tie")]


def _span(i, j, storey, z):
    x, y = i * BAY, j * WIDE
    beam = Beam(
        id=f"B{i}.{j}@{storey}",
        storey=storey,
        run=f"B{j}@{storey}",
        place=i,
        axis=((x, y), (x + BAY, y)),
        width=0.3,
        depth=0.6,
        top=z,
        bearings=tuple(Bearing(f"C{k}.{j}", "column", 0.2, 0.2) for k in (i, i + 1)),
    )
    top = [(x - 0.14, -0.35), (x - 0.14, -0.06), (x + 2, -0.06)]
    if i:
        top = [(x - 2, -0.06), (x + 2, -0.06)]
    tie = rectangular_tie((-0.105, -0.555), (0.105, -0.045), 10)
    bottom = [(u, y - 0.09, z - 0.54) for u in (x + 0.02, x + BAY - 0.02)]
    bars = [
        _bar(beam, "bottom", 18, bottom, 3, (0, 0.09, 0)),
        _bar(beam, "top", 20, [(u, y - 0.09, z + v) for u, v in top], 2, (0, 0.18, 0)),
        _bar(
            beam,
            "stirrup",
            10,
            [(x + 0.25, y + u, z + v) for u, v in tie],
            23,
            (0.25, 0, 0),
            type="tie",
        ),
    ]
    return beam, "B1", bars


def _panel(i, storey, z):
    x = i * BAY
    slab = Slab(
        id=f"S{i}@{storey}",
        storey=storey,
        plan=shapely.box(x, 0, x + BAY, WIDE),
        thickness=0.2,
        top=z,
        system="solid",
        one_way=True,
        span_angle=math.pi / 2,
    )
    hooked = [(x + 0.1, v, z + w) for v, w in ((-0.1, -0.15), (-0.1, -0.03), (1.4, -0.03))]
    along = [(x + 0.1, v, z - 0.174) for v in (-0.1, WIDE + 0.1)]
    first, last = ([(x, v, z - 0.163), (x + u, v, z - 0.163)] for u, v in ((6, 0.2), (5, 4.7)))
    bars = [
        _bar(slab, "bottom", 12, along, 30, (0.2, 0, 0)),
        _bar(slab, "top", 10, hooked, 30, (0.2, 0, 0)),
        _bar(slab, "distribution", 10, first, 19, last_path=tuple(last)),
    ]
    link = [(x + 0.3, u, z + v) for u, v in rectangular_tie((-0.1, -0.17), (0.1, -0.03), 8)]
    bars.append(_bar(slab, "punching", 8, link, 5, (0.08, 0, 0), type="tie"))
    return slab, "S1", bars


def _wall(storey):
    wall = Wall(
        id="W1",
        storey=storey,
        start=(0.0, 0.2),
        end=(0.0, WIDE - 0.2),
        thickness=0.2,
        bottom=0.0,
        top=HEIGHT,
        openings=(Opening(3.6, 4.4, 0.0, 2.1),),
    )
    bars = []
    for x in (-0.06, 0.06):
        bars.append(_bar(wall, "vertical", 12, [(x, 0.3, 0), (x, 0.3, 2.95)], 18, (0, 0.2, 0)))
        bars.append(_bar(wall, "horizontal", 10, [(x, 0.25, 0.1), (x, 3.75, 0.1)], 15, (0, 0, 0.2)))
    return wall, "W1", bars


def _plinth(storey):
    plinth = Other(
        id="P1",
        storey=storey,
        plan=shapely.box(2, 2, 3.5, 3),
        thickness=0.4,
        top=0.4,
        label="plinth",
        reason="",
        weight_kN=15.0,
    )
    return (
        plinth,
        "P1",
        [_bar(plinth, "top", 12, [(2.1, 2.1, 0.3), (3.4, 2.1, 0.3)], 5, (0, 0.2, 0))],
    )


def _legs(path):
    return tuple(round(math.dist(a, b) * 1000) for a, b in pairwise(path))


def _scheduled(bars):
    shapes, marked = {}, []
    for bar in bars:
        legs, last = _legs(bar.path), bar.last_path and _legs(bar.last_path)
        key = (bar.diameter_mm, legs, last)
        if key not in shapes:
            points = np.array(bar.path)
            flat = points[:, np.argsort(-np.ptp(points, axis=0), kind="stable")[:2]]
            shapes[key] = BarShape(
                mark=str(len(shapes) + 1),
                diameter_mm=bar.diameter_mm,
                code="99",
                legs_mm=legs,
                last_legs_mm=last,
                bends_deg=(90,) * (len(legs) - 1),
                cut_length_mm=(sum(legs) + sum(last or legs)) // 2,
                sketch=tuple(map(tuple, flat.tolist())),
            )
        shape = shapes[key]
        marked.append(replace(bar, mark=shape.mark, cut_length=shape.cut_length_mm / 1000))
    return tuple(marked), {shape.mark: shape for shape in shapes.values()}

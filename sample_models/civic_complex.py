"""Makes civic_complex.ifc: `python -m sample_models.civic_complex`.

Two storeys of offices with a small dome over their entrance hall, and the columns of a hall whose
post-tensioned roof is a block in the settings. The domed hall, mosque, minaret, canopy and tank
stand on their own footings, and are blocks alone.
"""

import math
from itertools import pairwise, product
from pathlib import Path

import numpy as np
from shapely import box

from pipeline.special.solids import revolved
from sample_models.builder import STONE_WALL, Model, door, window
from schemas.geometry import Placement

LEVELS = {"Ground": 0.0, "Level 1": 3.6}
ROOF = 7.2
XS, YS = (0.0, 5.0, 11.0, 16.0), (0.0, 6.0, 11.0)
OFFICES = box(0.0, 0.0, XS[-1], YS[-1])
BEAM = (0.3, 0.6)
DOME_CENTRE, DOME_SPAN, DOME_RISE, DOME_SHELL = (8.0, 3.0), 5.8, 2.0, 0.12
HALL_SIDES, HALL_LINES = (22.0, 42.0), (0.0, 5.0, 10.0, 15.0)


def add_floor(model: Model) -> None:
    top = model.elevation
    model.slab(OFFICES.buffer(0.15, join_style="mitre"), top, 0.2, name="Solid slab")
    for x in XS:
        model.beam((x, YS[0]), (x, YS[-1]), BEAM, top)
    for y in YS:
        model.beam((XS[0], y), (XS[-1], y), BEAM, top)


def add_offices(model: Model, above: float) -> None:
    floor = model.elevation
    for at in product(XS, YS):
        model.column(at, (0.45, 0.45), floor, above)
    model.room("Office", OFFICES)
    bays = [((a, y), (b, y)) for a, b in pairwise(XS) for y in (YS[0], YS[-1])]
    bays += [((x, a), (x, b)) for a, b in pairwise(YS) for x in (XS[0], XS[-1])]
    for start, end in bays:
        length = math.dist(start, end)
        entry = not floor and start == (XS[1], YS[0])
        hole = door(length / 2, 2.4) if entry else window(length / 2, length - 2)
        model.wall(start, end, 0.25, floor, above - BEAM[1], [hole], STONE_WALL, "Outer wall")


def add_dome(model: Model) -> None:
    radius = (DOME_SPAN**2 / 4 + DOME_RISE**2) / (2 * DOME_RISE)
    faces = []
    for size in (radius, radius - DOME_SHELL):
        angles = np.linspace(0.0, math.acos((radius - DOME_RISE) / size), 9)
        faces.append(np.column_stack([np.sin(angles), np.cos(angles)]) * size)
    shell = revolved(np.vstack([faces[0], faces[1][::-1]]))
    shell = shell.moved(Placement(0.0, (*DOME_CENTRE, ROOF + DOME_RISE - radius)))
    solid = model.faces(shell.vertices, shell.triangles)
    model.add("IfcSlab", [solid], name="Dome", predefined="ROOF", form="Tessellation")


def add_hall(model: Model) -> None:
    floor = box(HALL_SIDES[0] - 0.5, HALL_LINES[0] - 0.4, HALL_SIDES[1] + 0.5, HALL_LINES[-1] + 0.4)
    model.slab(floor, 0.0, 0.15, name="Slab on ground")
    model.room("Hall", floor)
    for x in HALL_SIDES:
        for y in HALL_LINES:
            model.column((x, y), (1.0, 0.8), 0.0, ROOF)
        model.beam((x, HALL_LINES[0]), (x, HALL_LINES[-1]), (0.5, 0.8), ROOF)


def civic_complex() -> Model:
    model = Model("Civic complex")
    for (name, level), above in zip(LEVELS.items(), [*LEVELS.values(), ROOF][1:], strict=True):
        model.level(name, level)
        if level:
            add_floor(model)
        else:
            model.slab(OFFICES.buffer(0.25, join_style="mitre"), 0.0, 0.15, name="Slab on ground")
            add_hall(model)
        add_offices(model, above)
    model.level("Roof", ROOF)
    add_floor(model)
    add_dome(model)
    model.parapet(OFFICES.exterior.coords)
    return model


if __name__ == "__main__":
    civic_complex().save(Path(__file__).with_suffix(".ifc"))

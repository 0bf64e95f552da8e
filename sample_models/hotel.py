"""Makes hotel.ifc: `python -m sample_models.hotel`.

A basement and six storeys on an L-shaped plan, with a skew east end that steps back at the top.
Three stairs, a lift and the south-west corner are walled in concrete, which balances the plan.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import shapely
from shapely import LineString, Polygon, box

from sample_models.builder import (
    BLOCKWORK,
    STONE_WALL,
    Model,
    Segment,
    door,
    grown,
    window,
    without,
)
from schemas.fabric import GridLine
from schemas.geometry import Placement, Point
from schemas.members import Opening

LEVELS = {
    "Basement": -3.2,
    "Ground": 0.0,
    "Level 1": 3.6,
    "Level 2": 6.8,
    "Level 3": 10.0,
    "Level 4": 13.2,
    "Level 5": 16.4,
    "Roof": 19.6,
}
LINES = (0.0, 5.4, 9.6, 15.0, 20.4, 25.8, 28.8)  # the same in x and y
WING, END = 15.0, 28.8
SKEW = {y: 34.2 - 0.14 * y for y in LINES[:4]}
SET_BACK = [(0.0, 0.0), (END, 0.0), (END, WING), (WING, WING), (WING, END), (0.0, END)]
FULL = [SET_BACK[0], (SKEW[0.0], 0.0), (SKEW[WING], WING), *SET_BACK[3:]]

CORE = 0.25
SHEAR_WALLS: dict[Segment, tuple[Opening, ...]] = {
    ((0.0, 0.0), (5.4, 0.0)): (),
    ((0.0, 0.0), (0.0, 5.4)): (),
    ((15.0, 9.6), (15.0, 15.0)): (),
    ((18.0, 9.6), (18.0, 15.0)): (),
    ((15.0, 15.0), (20.4, 15.0)): (),
    ((20.4, 12.4), (20.4, 15.0)): (),
    ((18.0, 12.4), (20.4, 12.4)): (door(1.2),),
    ((25.8, 0.0), (25.8, 5.4)): (),
    ((28.8, 0.0), (28.8, 5.4)): (),
    ((25.8, 0.0), (28.8, 0.0)): (),
    ((0.0, 25.8), (5.4, 25.8)): (),
    ((0.0, 28.8), (5.4, 28.8)): (),
    ((0.0, 25.8), (0.0, 28.8)): (),
}
WALL_LINES = shapely.union_all([LineString(line) for line in SHEAR_WALLS])
# Each stair's well, from the floor's edge to the far wall.
WELLS: tuple[Segment, ...] = (
    ((16.5, 10.9), (16.5, 14.875)),
    ((27.3, 4.1), (27.3, 0.125)),
    ((4.1, 27.3), (0.125, 27.3)),
)
WELL_WIDTH = 3.0 - CORE
WELL_TRIMMERS: tuple[Segment, ...] = (
    ((15.0, 10.75), (18.0, 10.75)),
    ((25.8, 4.25), (28.8, 4.25)),
    ((4.25, 25.8), (4.25, 28.8)),
)
LIFT = box(18.125, 12.525, 20.275, 14.875)
DUCT = box(6.0, 10.2, 6.8, 11.0)
STAIR_ROOMS = (box(15, 9.6, 18, 15), box(25.8, 0, 28.8, 5.4), box(0, 25.8, 5.4, 28.8))
BALCONY_BAYS = ((9.6, 15.0), (15.0, 20.4), (20.4, 25.8))
BALCONY = 1.5
SPANDREL = (0.3, 0.6)


def grid_segments(corners: list[Point]) -> Iterator[Segment]:
    """Every bay of every grid line within an outline."""
    plan = Polygon(corners).buffer(0.01)
    lines = [[(x, y) for y in LINES] for x in LINES]
    lines += [[(x, y) for x in (*LINES, *([SKEW[y]] if y in SKEW else []))] for y in LINES]
    lines.append([(x, y) for y, x in SKEW.items()])
    for line in lines:
        yield from (bay for bay in pairwise(line) if plan.contains(LineString(bay)))


def on_edge(shape: shapely.Geometry, corners: list[Point]) -> bool:
    return bool(Polygon(corners).exterior.buffer(0.01).contains(shape))


def add_columns(model: Model, corners: list[Point], bottom: float, top: float) -> None:
    for x, y in sorted({end for bay in grid_segments(corners) for end in bay}):
        spot = shapely.Point(x, y)
        if WALL_LINES.distance(spot) < 0.01:
            continue
        if not on_edge(spot, FULL):
            model.column((x, y), (0.5, 0.5), bottom, top)
        elif x > END or (x, y) == (WING, END):
            model.column((x, y), (0.45, 0.45), bottom, top)
        else:
            along_x = y in (0.0, END) or (y == WING and x > WING)
            model.column((x, y), (0.6, 0.3) if along_x else (0.3, 0.6), bottom, top)


def add_concrete_walls(model: Model, bottom: float, top: float, basement: bool) -> None:
    for (start, end), openings in SHEAR_WALLS.items():
        if not (basement and on_edge(LineString((start, end)), FULL)):
            model.wall(start, end, CORE, bottom, top, openings, name="Shear wall")
    for start, end in pairwise([*FULL, FULL[0]]) if basement else ():
        model.wall(start, end, CORE, bottom, top, name="Basement wall")


def add_floor(model: Model, name: str, corners: list[Point], ribbed: bool, aside: float) -> None:
    top, depth = model.elevation, 0.32 if ribbed else 0.18
    wells = [LineString(well).buffer(WELL_WIDTH / 2, cap_style="flat") for well in WELLS]
    holes = [] if name == "Roof" else [*wells, LIFT, Placement(0, (aside, 0, 0)).shape(DUCT)]
    title = "One-way ribbed slab 320" if ribbed else "Solid slab 180"
    model.slab(grown(corners, 0.15), top, depth, name=title, holes=holes)
    for bay in grid_segments(corners):
        edge = on_edge(LineString(bay), corners)
        if edge and name == "Ground":
            continue
        inner = (0.8, depth) if ribbed else (0.3, 0.55)
        for start, end in without(bay, WALL_LINES):
            model.beam(start, end, SPANDREL if edge else inner, top)
    for start, end in WELL_TRIMMERS if holes else ():
        model.beam(start, end, (0.3, 0.45), top)
    if name.startswith("Level"):
        for left, right in BALCONY_BAYS:
            west, east, front = left + 0.6, right - 0.6, -0.15 - BALCONY
            model.slab(box(west, front, east, -0.15), top, 0.18, name="Solid balcony slab")
            model.room("Balcony", box(west, front, east, -0.15))
            west, east, front = west + 0.05, east - 0.05, front + 0.05
            rail = [(west, -0.15), (west, front), (east, front), (east, -0.15)]
            model.parapet(rail, 1.1, glass=True)


def add_facade(model: Model, name: str, corners: list[Point], soffit: float) -> None:
    for bay in grid_segments(corners):
        for start, end in without(bay, WALL_LINES) if on_edge(LineString(bay), corners) else ():
            length, south = math.dist(start, end), start[1] == end[1] == 0
            opening = window(length / 2, min(2.4, length - 1.8))
            if south and (start[0], end[0]) in BALCONY_BAYS:
                opening = door(length / 2, 3.0 if name == "Ground" else 2.0, 2.3)
            model.wall(
                start, end, 0.25, model.elevation, soffit, [opening], STONE_WALL, "Outer wall"
            )


def rooms_of(name: str) -> list[tuple[str, Polygon]]:
    """Rooms that open on to the corridor."""
    east = Polygon([(END, 0), (SKEW[0.0], 0), (SKEW[WING], WING), (END, WING)])
    if name == "Ground":
        return [
            ("Lobby", box(9.6, 0, 25.8, 5.4)),
            ("Restaurant", box(0, 0, 5.4, 20.4)),
            ("Kitchen", box(0, 20.4, 5.4, 25.8)),
            ("Office", box(5.4, 0, 9.6, 5.4)),
            ("Meeting hall", box(9.6, 9.6, 15, END)),
            ("Shop", box(20.4, 9.6, END, 15)),
            ("Cafe", east),
        ]
    cells = [box(a, 0, b, 5.4) for a, b in pairwise(LINES[1:6])]
    cells += [box(0, a, 5.4, b) for a, b in pairwise(LINES[2:6])]
    cells += [box(9.6, a, 15, b) for a, b in pairwise(LINES[2:6])]
    cells += [box(0, 0, 5.4, 9.6), box(20.4, 9.6, 25.8, 15)]
    rooms = [("Guest room", cell) for cell in cells]
    rooms += [("Linen store", box(25.8, 9.6, END, 15)), ("Staff room", box(9.6, 25.8, 15, END))]
    return rooms if name == "Level 5" else [*rooms, ("Guest suite", east)]


def add_rooms(model: Model, name: str, soffit: float) -> None:
    corridor = box(5.4, 5.4, END, 9.6) | box(5.4, 5.4, 9.6, END) | box(18, 9.6, 20.4, 12.4)
    rooms = [*rooms_of(name), *(("Stair", plan) for plan in STAIR_ROOMS)]
    for title, plan in [*rooms, ("Corridor", corridor), ("Lift", LIFT)]:
        model.room(title, plan)
    edges = shapely.union_all([plan.exterior for _, plan in rooms])
    outside = Polygon(SET_BACK if name == "Level 5" else FULL).exterior
    for line in shapely.get_parts(edges.difference(outside.buffer(1e-6) | WALL_LINES)):
        for start, end in pairwise(line.coords):
            wall = LineString((start, end))
            if wall.length < 0.5:
                continue
            entrance = corridor.exterior.buffer(0.01).contains(wall) and wall.length > 2.9
            openings = [door(1.2)] if entrance else []
            model.wall(start, end, 0.1, model.elevation, soffit, openings, BLOCKWORK, "Partition")
    if name == "Level 5":
        model.room("Terrace", Polygon(FULL) - Polygon(SET_BACK))
        model.parapet([(END, 0.0), *FULL[1:3], (END, WING)])


def hotel(
    ribbed: bool = True, site: Placement | None = None, unit_m: float = 0.001, variant: int = 0
) -> Model:
    """With `ribbed` off, the floors are solid slabs on dropped beams.

    A `variant` moves the duct on every floor, so that none is like another or another variant's.
    """
    model = Model("Hotel", site, unit_m)
    numbers = [GridLine(str(n), (x, -3), (x, END + 2)) for n, x in enumerate(LINES, 1)]
    letters = [GridLine(n, (-3, y), (36, y)) for n, y in zip("ABCDEFG", LINES, strict=True)]
    model.grid([*numbers, GridLine("8", (34.62, -3), (31.82, 17)), *letters])
    for number, ((name, level), (_, above)) in enumerate(pairwise(LEVELS.items())):
        model.level(name, level)
        corners = SET_BACK if name == "Level 5" else FULL
        if name == "Basement":
            model.slab(grown(FULL, CORE / 2), level, 0.15, name="Slab on ground")
            model.room("Car park", Polygon(FULL) - shapely.union_all([*STAIR_ROOMS, LIFT]))
        else:
            add_floor(model, name, FULL, ribbed, 0.02 * (7 * variant + number) if variant else 0)
            add_facade(model, name, corners, above - SPANDREL[1])
            add_rooms(model, name, above - (0.32 if ribbed else 0.55))
        add_columns(model, corners, level, above)
        add_concrete_walls(model, level, above, name == "Basement")
        for start, end in WELLS if name != "Level 5" else ():
            model.dog_leg(start, end, WELL_WIDTH, level, above)
    model.level("Roof", LEVELS["Roof"])
    add_floor(model, "Roof", SET_BACK, ribbed, 0.0)
    model.parapet([*SET_BACK, SET_BACK[0]])
    return model


if __name__ == "__main__":
    hotel().save(Path(__file__).with_suffix(".ifc"))

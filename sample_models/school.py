"""Makes school.ifc: `python -m sample_models.school`.

Five storeys of classrooms on both sides of a corridor with round columns, on one-way ribs. The
halls have two-way ribs and no inner column, and an outdoor ramp climbs to the first floor. A
sports hall stands beside it.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import shapely
from shapely import LineString, box

from sample_models.builder import BLOCKWORK, STONE_WALL, Model, Segment, door, window, without
from schemas.fabric import GridLine

LEVELS = {"Ground": 0.0, "Level 1": 3.3, "Level 2": 6.7, "Level 3": 10.1, "Level 4": 13.5}
ROOF = 16.9
XS = (0.0, 3.2, 7.4, 11.6, 15.8, 20.0, 24.8, 29.6, 32.8)
YS = (-3.2, 0.0, 6.4, 9.6, 16.0)
HALL = box(20.0, -3.2, 29.6, 6.4)
PLAN = (box(0.0, 0.0, 32.8, 16.0) | HALL).simplify(0)
SHEAR_WALLS: tuple[Segment, ...] = (
    ((0.0, 0.0), (0.0, 6.4)),
    ((3.2, 0.0), (3.2, 6.4)),
    ((0.0, 0.0), (3.2, 0.0)),
    ((29.6, 0.0), (29.6, 6.4)),
    ((32.8, 0.0), (32.8, 6.4)),
    ((29.6, 0.0), (32.8, 0.0)),
    ((11.6, 9.6), (15.8, 9.6)),
    ((20.0, 9.6), (24.8, 9.6)),
    ((0.0, 16.0), (7.4, 16.0)),
)
WALL_LINES = shapely.union_all([LineString(line) for line in SHEAR_WALLS])
WALL, RIBBED, WAFFLE, EDGE_BEAM = 0.25, 0.35, 0.4, (0.3, 0.65)
WELLS: tuple[Segment, ...] = (((1.6, 4.4), (1.6, 0.125)), ((31.2, 4.4), (31.2, 0.125)))
WELL_WIDTH = 3.2 - WALL
RAMP_SIDES = (17.2, 19.2)
RAMP_HEAD = 29.6
BRIDGE_TIP = 16.55  # a sliding plate covers the joint from here to the door
SPORTS_SIDES = (39.0, 63.0)
SPORTS_LINES = (-4.0, 2.0, 8.0, 14.0, 20.0)
SPORTS_EAVES = LEVELS["Level 2"]
ROOMS = (
    ("Stair", box(0.0, 0.0, 3.2, 6.4)),
    ("Stair", box(29.6, 0.0, 32.8, 6.4)),
    ("Classroom", box(3.2, 0.0, 11.6, 6.4)),
    ("Classroom", box(11.6, 0.0, 20.0, 6.4)),
    ("Hall", HALL),
    ("Toilets", box(0.0, 9.6, 3.2, 16.0)),
    ("Classroom", box(3.2, 9.6, 11.6, 16.0)),
    ("Classroom", box(11.6, 9.6, 20.0, 16.0)),
    ("Teachers' office", box(20.0, 9.6, 29.6, 16.0)),
)
CORRIDOR = box(0.0, 6.4, 32.8, 9.6) | box(29.6, 6.4, 32.8, 16.0)


def bays() -> Iterator[Segment]:
    """Every bay of every grid line, but for those that would cross the hall."""
    lines = [[(x, y) for y in YS] for x in XS] + [[(x, y) for x in XS] for y in YS]
    for bay in (bay for line in lines for bay in pairwise(line)):
        middle = LineString(bay).centroid
        if PLAN.buffer(0.01).contains(middle) and not HALL.contains(middle):
            yield bay


def on_edge(shape: shapely.Geometry) -> bool:
    return bool(PLAN.exterior.buffer(0.01).contains(shape))


def add_uprights(model: Model, top: float) -> None:
    for x, y in sorted({end for bay in bays() for end in bay}):
        spot = shapely.Point(x, y)
        if WALL_LINES.distance(spot) < 0.01:
            continue
        if HALL.intersects(spot) or not on_edge(spot):
            model.column((x, y), 0.55, model.elevation, top)
        else:
            model.column((x, y), (0.6, 0.3) if y in (0, 16) else (0.3, 0.6), model.elevation, top)
    for start, end in SHEAR_WALLS:
        model.wall(start, end, WALL, model.elevation, top, name="Shear wall")


def add_floor(model: Model, wells: tuple[Segment, ...]) -> None:
    top, whole = model.elevation, PLAN.buffer(0.15, join_style="mitre")
    hall = HALL | box(19.85, -3.35, 29.75, -0.15)
    holes = [LineString(well).buffer(WELL_WIDTH / 2, cap_style="flat") for well in wells]
    model.slab((whole - hall).simplify(1e-6), top, RIBBED, name="One-way ribbed slab", holes=holes)
    model.slab(hall.simplify(1e-6), top, WAFFLE, name="Two-way ribbed slab")
    for bay in bays():
        line = LineString(bay)
        size = (0.8, RIBBED) if bay[0][1] == bay[1][1] else (0.5, RIBBED)
        if HALL.exterior.buffer(0.01).contains(line):
            size = (0.3, 0.75)
        elif on_edge(line):
            size = EDGE_BEAM
        for start, end in without(bay, WALL_LINES):
            model.beam(start, end, size, top)
    for (x, y), _ in wells:
        model.beam((x - 1.6, y + 0.15), (x + 1.6, y + 0.15), (0.3, 0.5), top)


def add_rooms(model: Model, above: float) -> None:
    for name, plan in (*ROOMS, ("Corridor", CORRIDOR)):
        model.room(name, plan)
    floor, walled = model.elevation, shapely.union_all([plan.exterior for _, plan in ROOMS])
    for bay in bays():
        for start, end in without(bay, WALL_LINES):
            line, length = LineString((start, end)), math.dist(start, end)
            if on_edge(line):
                entry = start == (29.6, 16.0) and floor <= LEVELS["Level 1"]
                hole = door(length / 2, 1.8) if entry else window(length / 2, length - 1.6)
                head = above - EDGE_BEAM[1]
                model.wall(start, end, 0.25, floor, head, [hole], STONE_WALL, "Outer wall")
            elif walled.buffer(0.01).contains(line):
                doors = [door(1.2)] if start[1] == end[1] else []
                model.wall(start, end, 0.15, floor, above - RIBBED, doors, BLOCKWORK, "Partition")


def add_ramp(model: Model) -> None:
    """It stands clear of the building, which it would else prop like a strut in an earthquake."""
    head, (near, far) = LEVELS["Level 1"], RAMP_SIDES
    slope = head / RAMP_HEAD
    deck = box(0.0, near - 0.15, RAMP_HEAD, far + 0.15)
    model.slab(deck, head / 2, 0.15, name="Solid ramp", gradient=(slope, 0.0))
    model.room("Ramp", deck)
    for y in RAMP_SIDES:
        model.beam((0.0, y), (RAMP_HEAD, y), (0.3, 0.5), 0.0, rise=head)
        for bay in range(6):
            x = RAMP_HEAD * bay / 5
            model.column((x, y), 0.4, -0.8, slope * x)
    end = XS[-1]
    bridge = box(RAMP_HEAD, BRIDGE_TIP, end + 0.15, far + 0.15)
    model.slab(bridge, head, 0.15, name="Solid bridge")
    for y in RAMP_SIDES:
        model.column((end, y), 0.4, -0.8, head)
        model.beam((RAMP_HEAD, y), (end, y), (0.3, 0.5), head)
    for x in (RAMP_HEAD, end):
        model.beam((x, near), (x, far), (0.3, 0.5), head)


def add_sports_hall(model: Model) -> None:
    """Columns and eaves beams only: its steel roof is a block in the settings."""
    (left, right), lines = SPORTS_SIDES, SPORTS_LINES
    floor = box(left - 0.4, lines[0] - 0.25, right + 0.4, lines[-1] + 0.25)
    model.slab(floor, 0.0, 0.15, name="Slab on ground")
    model.room("Sports hall", floor)
    for x in SPORTS_SIDES:
        for y in lines:
            model.column((x, y), (0.8, 0.5), 0.0, SPORTS_EAVES)
        model.beam((x, lines[0]), (x, lines[-1]), (0.4, 0.6), SPORTS_EAVES)


def school() -> Model:
    model = Model("School")
    numbers = [GridLine(str(n), (x, -6), (x, 21)) for n, x in enumerate(XS, 1)]
    letters = [GridLine(n, (-3, y), (35, y)) for n, y in zip("ABCDE", YS, strict=True)]
    model.grid([*numbers, *letters])
    for (name, level), above in zip(LEVELS.items(), [*LEVELS.values(), ROOF][1:], strict=True):
        model.level(name, level)
        if name == "Ground":
            model.slab(PLAN.buffer(0.15, join_style="mitre"), level, 0.15, name="Slab on ground")
            add_ramp(model)
            add_sports_hall(model)
        else:
            add_floor(model, WELLS)
        add_uprights(model, above)
        add_rooms(model, above)
        for start, end in WELLS if above < ROOF else ():
            model.dog_leg(start, end, WELL_WIDTH, level, above)
    model.level("Roof", ROOF)
    add_floor(model, ())
    model.parapet(PLAN.exterior.coords)
    return model


if __name__ == "__main__":
    school().save(Path(__file__).with_suffix(".ifc"))

"""Makes commercial_centre.ifc: `python -m sample_models.commercial_centre`.

Two basements and nine storeys of 250 mm flat plates on a plot with one skew side. The columns
keep to no grid, and shear walls stand round the core and at the four corners.
"""

import math
from itertools import pairwise
from pathlib import Path

import shapely
from shapely import LineString, Polygon, box

from sample_models.builder import GLASS, STONE_WALL, Model, Segment, door, grown, window, without
from schemas.members import Opening

NAMES = ("Basement 2", "Basement 1", "Ground", *(f"Level {n}" for n in range(1, 9)), "Roof")
LEVELS = (-6.6, -3.3, 0.0, *(round(3.7 + 3.3 * n, 1) for n in range(9)))
CORNERS = [(0.0, 0.0), (29.0, 0.0), (27.4, 22.0), (0.0, 22.0)]
EDGES: list[Segment] = list(pairwise([*CORNERS, CORNERS[0]]))
PLATE, WALL = 0.25, 0.3
INNER_COLUMNS = (
    (5.6, 5.2),
    (11.3, 4.6),
    (17.4, 4.9),
    (23.0, 5.6),
    (5.9, 10.1),
    (22.7, 11.2),
    (6.2, 14.8),
    (11.2, 18.2),
    (17.0, 17.8),
    (22.3, 16.7),
)
# Each with the direction of its longer side.
EDGE_COLUMNS = (
    ((11.0, 0.05), 0.0),
    ((17.2, 0.05), 0.0),
    ((0.05, 10.2), math.pi / 2),
    ((0.05, 14.6), math.pi / 2),
    ((11.0, 21.95), 0.0),
    ((16.6, 21.95), 0.0),
    ((28.15, 11.0), math.atan2(22.0, -1.6)),
)
SHEAR_WALLS: dict[Segment, tuple[Opening, ...]] = {
    ((11.5, 8.6), (11.5, 14.0)): (),
    ((14.5, 8.6), (14.5, 14.0)): (),
    ((11.5, 14.0), (18.0, 14.0)): (),
    ((18.0, 8.6), (18.0, 14.0)): (),
    ((14.5, 11.4), (18.0, 11.4)): (door(1.75, 1.2),),
    ((0.0, 0.0), (5.6, 0.0)): (),
    ((0.0, 0.0), (0.0, 5.6)): (),
    ((23.2, 0.0), (29.0, 0.0)): (),
    ((29.0, 0.0), (28.6, 5.5)): (),
    ((27.8, 16.5), (27.4, 22.0)): (),
    ((22.0, 22.0), (27.4, 22.0)): (),
    ((0.0, 19.0), (5.4, 19.0)): (),
    ((0.0, 22.0), (5.4, 22.0)): (),
    ((0.0, 19.0), (0.0, 22.0)): (),
}
WALL_LINES = shapely.union_all([LineString(line) for line in SHEAR_WALLS])
WELLS: tuple[Segment, ...] = (((13.0, 9.9), (13.0, 13.85)), ((4.1, 20.5), (0.15, 20.5)))
WELL_WIDTH = 3.0 - WALL
LIFT = box(14.65, 11.55, 17.85, 13.85)
STAIR_ROOMS = (box(11.5, 8.6, 14.5, 14.0), box(0.0, 19.0, 5.4, 22.0))
CORRIDOR = box(9.5, 6.6, 20.0, 16.0) - box(11.5, 8.6, 14.5, 14.0) - box(14.5, 11.4, 18.0, 14.0)


def add_uprights(model: Model, storey: int, top: float) -> None:
    """Columns step in twice on the way up."""
    bottom, basement = model.elevation, top <= 0
    side, long = (0.75, 0.8) if storey < 4 else (0.65, 0.7) if storey < 7 else (0.55, 0.6)
    for centre in INNER_COLUMNS:
        model.column(centre, (side, side), bottom, top)
    for centre, angle in EDGE_COLUMNS:
        model.column(centre, (long, 0.4), bottom, top, angle)
    edge = Polygon(CORNERS).exterior.buffer(0.01)
    for (start, end), openings in SHEAR_WALLS.items():
        if not (basement and edge.contains(LineString((start, end)))):
            model.wall(start, end, WALL, bottom, top, openings, name="Shear wall")
    for start, end in EDGES if basement else ():
        model.wall(start, end, WALL, bottom, top, name="Basement wall")


def add_facade(model: Model, soffit: float) -> None:
    """Glass to the street, and stone on the other three sides."""
    for edge in EDGES:
        for start, end in without(edge, WALL_LINES.buffer(0.001, cap_style="flat")):
            if (length := math.dist(start, end)) < 1:
                continue
            if edge == EDGES[0]:
                doors = [door(length / 2, 2.4)] if model.elevation == 0 else []
                model.wall(start, end, 0.03, model.elevation, soffit, doors, GLASS, "Glazing")
                continue
            count = round(length / 5.5)
            windows = [window(length * (n + 0.5) / count, 2.6) for n in range(count)]
            model.wall(start, end, 0.25, model.elevation, soffit, windows, STONE_WALL, "Outer wall")


def add_rooms(model: Model, storey: int) -> None:
    use = "Store" if storey == 0 else "Shops" if storey < 5 else "Offices"
    core = box(9.5, 6.6, 20.0, 16.0)
    model.room(use, Polygon(CORNERS) - core - STAIR_ROOMS[1])
    model.room("Corridor", CORRIDOR)
    model.room("Lift", LIFT)
    for plan in STAIR_ROOMS:
        model.room("Stair", plan)


def commercial_centre() -> Model:
    model = Model("Commercial centre")
    plan = grown(CORNERS, WALL / 2)
    holes = [LIFT, *(LineString(well).buffer(WELL_WIDTH / 2, cap_style="flat") for well in WELLS)]
    for storey, (level, above) in enumerate(pairwise(LEVELS)):
        model.level(NAMES[storey], level)
        if storey:
            model.slab(plan, level, PLATE, name="Flat plate 250", holes=holes)
        else:
            model.slab(plan, level, 0.15, name="Slab on ground")
        add_uprights(model, storey, above)
        add_rooms(model, storey)
        if level >= 0:
            add_facade(model, above - PLATE)
        for start, end in WELLS if above < LEVELS[-1] else ():
            model.dog_leg(start, end, WELL_WIDTH, level, above)
    model.level(NAMES[-1], LEVELS[-1])
    model.slab(plan, LEVELS[-1], PLATE, name="Flat plate 250")
    model.parapet([*CORNERS, CORNERS[0]])
    return model


if __name__ == "__main__":
    commercial_centre().save(Path(__file__).with_suffix(".ifc"))

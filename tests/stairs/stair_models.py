"""A stair well between two floors."""

import shapely

from schemas.building import Building
from schemas.fabric import Room, Storey
from schemas.members import Slab, Wall

SIDES = ("left", "right", "end")


def well(length=4.2, width=2.7, walls=SIDES, height=3.2, floors=2, hole=None, stairs=()):
    """The well runs along x from its entry at x = 0, with 200 mm walls on the sides named."""
    hole = hole or shapely.box(0, 0, length, width)
    lines = {
        "right": ((-0.1, -0.1), (length + 0.1, -0.1)),
        "left": ((-0.1, width + 0.1), (length + 0.1, width + 0.1)),
        "end": ((length + 0.1, -0.1), (length + 0.1, width + 0.1)),
    }
    members = list(stairs)
    for i in range(floors + 1):
        plan = shapely.box(-4, -4, length + 4, width + 4)
        plan = plan.difference(hole) if i else plan
        members.append(Slab(id=f"S{i}", plan=plan, top=i * height, thickness=0.25, on_ground=not i))
        for name in walls if i < floors else ():
            start, end = lines[name]
            members.append(
                Wall(
                    id=f"{name}{i}",
                    start=start,
                    end=end,
                    thickness=0.2,
                    bottom=i * height,
                    top=(i + 1) * height,
                )
            )
    return Building(
        name="test",
        storeys=tuple(Storey(f"L{i}", i * height) for i in range(floors + 1)),
        rooms=(Room(name="Stair", plan=hole, elevation=0.0, shaft="stair"),),
        ground_level=0.0,
    ).with_members(members)

"""The sheets of a small building that goes through the whole design."""

import math
from itertools import product

import shapely

from adapters.drawings import write_drawings
from pipeline.run import design_building
from schemas.building import Building, graph_of
from schemas.fabric import Room, Storey
from schemas.members import Beam, Column, Section, Slab, Wall
from schemas.settings import Settings
from tests.drawings import sheet_reading as reading

HEIGHT = 3.2


def building():
    """Two storeys of two bays, with round columns, a wall, a stair well and a bowed edge."""
    members, well = [], shapely.box(0.15, 6.15, 5.2, 8.85)
    bow = tuple((11 + 1.2 * math.sin(i * math.pi / 12), i / 2) for i in range(13))
    for floor in (1, 2):
        top, bottom = floor * HEIGHT, (floor - 1) * HEIGHT
        for x, y in product((0, 6, 11), (0, 6, 9)):
            section = Section("circle", 0.4, 0.4) if x == 6 else Section("rectangle", 0.35, 0.35)
            if x or not y:
                members.append(
                    Column(
                        id=f"c{x}.{y}.{floor}",
                        centre=(x, y),
                        section=section,
                        bottom=bottom,
                        top=top,
                    )
                )
        members.append(
            Wall(id=f"w{floor}", start=(0, 6), end=(0, 9), thickness=0.25, bottom=bottom, top=top)
        )
        plan = shapely.Polygon([(0, 0), *bow, (11, 9), (0, 9)]).buffer(0.175, join_style="mitre")
        plan = plan.difference(well) if floor == 1 else plan
        members.append(Slab(id=f"s{floor}", plan=plan, thickness=0.32, top=top))
        lines = [((0, y), (11, y)) for y in (0, 6, 9)] + [
            ((0, 0), (0, 6)),
            ((6, 0), (6, 9)),
            ((11, 6), (11, 9)),
            bow,
        ]
        for i, axis in enumerate(lines):
            members.append(Beam(id=f"b{i}.{floor}", axis=axis, width=0.35, depth=0.6, top=top))
    return Building(
        name="Lodge",
        graph=graph_of(members),
        storeys=tuple(
            Storey(name, i * HEIGHT) for i, name in enumerate(("Ground", "First", "Roof"))
        ),
        rooms=(Room(name="Stair", plan=well, elevation=0.0, shaft="stair"),),
    )


def test_every_designed_bar_is_called_out_once(tmp_path):
    settings = Settings(floor={"system": "ribbed"}, sheets={"paper": "A0"})
    design = design_building(building(), settings, lambda stage: None)
    write_drawings(design, tmp_path, None)
    docs = reading.read_sheets(tmp_path)
    assert reading.bars_called_out(tmp_path) == reading.bars_scheduled(design)
    words = reading.words_of(docs)
    for title in ("RIB R1 ", "BEAM B1 ", "STAIR ST1", "WALL W1", "FOOTING F1 ", "2D BESIDE 3D"):
        assert any(line.startswith(title) for line in words), title
    assert {element.mark for element in design.elements.values()} <= set(" ".join(words).split())

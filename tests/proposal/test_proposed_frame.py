import math
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from benchmarks.varied_plans import outcome
from pipeline.run import frame_building
from pipeline.structure.proposal import propose_frame
from schemas.building import Building, graph_of
from schemas.errors import InputError
from schemas.fabric import Partition, Room, Storey
from schemas.geometry import Placement
from schemas.members import Beam, Column, Opening, Other, Section, Slab, Wall
from schemas.settings import Settings

HEIGHT = 3.0
DOOR, WINDOW = (0.0, 2.1), (0.9, 2.1)
CORRIDOR, STAIR = shapely.box(0.1, 5.1, 19.9, 6.9), shapely.box(8.1, 7.9, 10.9, 11.9)


def offices(storeys=4, base=0.0, length=20.0):
    """Rooms either side of a corridor, with a stair, and a window across one wall junction."""
    cross = (4.0, 8.0, 11.0, 15.5)
    doors = tuple(Opening(x, x + 0.9, *DOOR) for x in (1.0, 5.0, 9.0, 12.0, 17.0))
    lines = [
        ((0, 0), (length, 0), (Opening(3.2, 4.8, *WINDOW),)),
        ((0, 12), (length, 12), ()),
        ((0, 0), (0, 12), ()),
        ((length, 0), (length, 12), ()),
        *(((0, y), (length, y), doors) for y in (5, 7)),
        *(((x, a), (x, b), ()) for x in cross for a, b in ((0, 5), (7, 12))),
    ]
    levels = [base + HEIGHT * n for n in range(storeys + 1)]
    plan = shapely.box(-0.1, -0.1, length + 0.1, 12.1)
    return Building(
        name="offices",
        graph=graph_of(
            Slab(
                id=f"slab {z}",
                origin="proposed",
                plan=plan if z == levels[-1] else plan.difference(STAIR),
                top=z,
                thickness=0.2,
            )
            for z in levels[1:]
        ),
        storeys=tuple(Storey(f"L{n}", z) for n, z in enumerate(levels)),
        ground_level=0.0,
        partitions=tuple(
            Partition(start=a, end=b, thickness=0.2, bottom=low, top=high, openings=openings)
            for low, high in pairwise(levels)
            for a, b, openings in lines
        ),
        rooms=tuple(Room(name="", plan=STAIR, elevation=z, shaft="stair") for z in levels[:-1]),
    )


def columns_at(points, bottom, top):
    section = Section("rectangle", 0.4, 0.4)
    return [
        Column(id=f"c {p} {bottom}", centre=p, section=section, bottom=bottom, top=top)
        for p in points
    ]


@pytest.fixture(scope="module")
def framed():
    return propose_frame(offices(), Settings())


def test_columns_hide_in_walls_clear_of_openings_and_passages(framed):
    source = offices()
    walls = shapely.union_all([wall.outline for wall in source.partitions]).buffer(0.01)
    openings = [shapely.LineString([(3.2, 0), (4.8, 0)])]
    openings += [
        shapely.LineString([(x, y), (x + 0.9, y)]) for x in (1, 5, 9, 12, 17) for y in (5, 7)
    ]
    assert len(framed.every(Column)) >= 4 * 10
    for column in framed.every(Column):
        centre = shapely.Point(column.centre)
        assert walls.contains(centre)
        assert not CORRIDOR.contains(centre) and not STAIR.contains(centre)
        assert not shapely.intersects(column.outline, openings).any()


def test_columns_stack_to_the_ground_and_never_grow_upwards(framed):
    stacks = {}
    for column in framed.every(Column):
        stacks.setdefault(column.centre, []).append(column)
    for stack in stacks.values():
        assert [column.bottom for column in stack] == [0, 3, 6, 9]
        assert all(a.outline.buffer(1e-6).contains(b.outline) for a, b in pairwise(stack))


def test_spans_are_economical_and_the_stair_is_trimmed():
    building = frame_building(offices(2), Settings())
    assert max(beam.length for beam in building.every(Beam, "L1")) < 8.2
    for slab in building.every(Slab, "L1"):
        assert 2 * shapely.maximum_inscribed_circle(slab.plan).length < 7.6
    edges = [m.outline for m in (*building.every(Beam, "L1"), *building.every(Wall, "L0"))]
    assert shapely.union_all(edges).buffer(0.06).contains(STAIR.exterior)


def test_walls_enclose_the_stair_and_balance_the_plan(framed):
    walls = [wall for wall in framed.every(Wall) if wall.bottom == 0]
    assert sum(wall.outline.distance(STAIR) < 0.05 for wall in walls) >= 3
    for axis, (centre, width) in enumerate(((6, 12), (10, 20))):
        along = [w for w in walls if abs(w.start[1 - axis] - w.end[1 - axis]) < 0.01]
        assert sum(w.length * w.thickness for w in along) > 0.0009 * 4 * 240
        stiffness = sum(w.length**2 * w.start[1 - axis] for w in along) / sum(
            w.length**2 for w in along
        )
        assert abs(stiffness - centre) < 0.12 * width


def test_masonry_that_became_concrete_is_not_counted_twice(framed):
    before = sum(wall.length for wall in offices().partitions)
    after = sum(wall.length for wall in (*framed.partitions, *framed.every(Wall)))
    assert after == pytest.approx(before, rel=0.01)


def test_it_is_deterministic_and_follows_a_turned_plan(framed):
    assert propose_frame(offices(), Settings()).members == framed.members
    turned = frame_building(offices().moved(Placement(0.6, (500.0, -90.0, 0.0))), Settings())
    assert len(turned.every(Column)) == pytest.approx(len(framed.every(Column)), rel=0.1)


def test_basement_is_walled():
    building = propose_frame(offices(2, base=-HEIGHT), Settings())
    outer = [wall for wall in building.every(Wall) if wall.top == 0 and wall.thickness == 0.3]
    assert sum(wall.length for wall in outer) == pytest.approx(64, abs=0.2)


@pytest.mark.parametrize("system", ["ribbed", "waffle", "solid", "flat"])
def test_floor_system_is_respected(system):
    building = propose_frame(offices(1), Settings(floor={"system": system}))
    assert {slab.system for slab in building.every(Slab)} == {system}
    hidden = any(beam.hidden for beam in building.every(Beam))
    assert hidden == (system in ("ribbed", "waffle"))


def test_deep_balcony_gets_cantilever_beams():
    source = offices(2)
    slab, balcony = source.every(Slab)[0], shapely.box(7.9, -2.2, 15.6, 0)
    building = propose_frame(source.updated([replace(slab, plan=slab.plan | balcony)]), Settings())
    arms = [b for b in building.every(Beam) if b.axis[0][1] > -0.1 and b.axis[1][1] < -1.9]
    assert len(arms) >= 2
    assert all(column.centre[1] > -0.2 for column in building.every(Column))


def test_own_columns_are_kept_and_get_beams():
    own = columns_at([(x, y) for x in (0, 8, 15.5, 20) for y in (0, 5, 12)], 0, HEIGHT)
    building = propose_frame(offices(1).updated(own), Settings())
    assert building.every(Column) == own
    beams = shapely.union_all([beam.outline for beam in building.every(Beam)])
    assert all(beams.distance(shapely.Point(column.centre)) < 0.01 for column in own)


def test_a_column_over_a_corridor_is_a_flagged_transfer():
    building = propose_frame(offices(2).updated(columns_at([(13, 6), (15.5, 2)], 3, 6)), Settings())
    (warning,) = (warning for warning in building.warnings if warning.startswith("Transfer"))
    assert "x 13.00, y 6.00" in warning
    lowest = [column.centre for column in building.every(Column) if column.bottom == 0]
    assert (15.5, 2) in lowest and all(math.dist(at, (13, 6)) > 0.5 for at in lowest)
    assert any(
        b.top == 3 and b.outline.contains(shapely.Point(13, 6)) for b in building.every(Beam)
    )


def test_complete_structure_is_untouched_but_for_the_joint_warning():
    source = offices(1, length=50)
    slabs = [replace(slab, origin="read") for slab in source.every(Slab)]
    posts = columns_at([(x, y) for x in range(0, 51, 5) for y in (0, 6, 12)], 0, HEIGHT)
    source = source.with_members([*slabs, *posts])
    building = propose_frame(source, Settings())
    assert building.members == source.members
    assert ["expansion joint" in warning for warning in building.warnings] == [True]


def part(label, plan, top, thickness):
    name = f"{label} {plan.centroid.wkt}"
    fields = {"label": label, "reason": "", "weight_kN": 10.0, "source_ids": (name,)}
    return Other(id=name, plan=plan, top=top, thickness=thickness, **fields)


def test_timber_floors_and_steel_beams_are_replaced():
    parts = [
        part("timber_floor", shapely.box(0.1, 0.1, 19.9, 11.9), HEIGHT, 0.3),
        part("steel_beam", shapely.box(0, 4.9, 20, 5.1), HEIGHT, 0.3),
    ]
    building = propose_frame(offices(1).with_members(parts), Settings())
    assert not building.every(Other)
    assert {entry.source_id for entry in building.set_aside} == {p.id for p in parts}
    assert sum(s.plan.area for s in building.every(Slab)) == pytest.approx(20.2 * 12.2, rel=0.01)
    assert any("1 timber floor, 1 steel beam" in warning for warning in building.warnings)


def test_steel_frame_is_refused():
    corners = [shapely.Point(x, y).buffer(0.1) for x in (0, 20) for y in (0, 12)]
    parts = [part("steel_column", plan, HEIGHT, HEIGHT) for plan in corners]
    parts.append(part("steel_beam", shapely.box(0, 0, 20, 0.2), HEIGHT, 0.3))
    with pytest.raises(InputError, match="framed in steel"):
        propose_frame(offices(1).updated(parts), Settings())


def test_nothing_suspended_is_refused():
    source = offices(1)
    with pytest.raises(InputError, match="nothing to design"):
        propose_frame(
            replace(source.with_members([]), partitions=source.partitions[:1]), Settings()
        )


@pytest.mark.parametrize("seed", [6, 13])
def test_varied_plans_get_a_complete_load_path(tmp_path, seed):
    verdict, detail = outcome(seed, tmp_path)
    assert verdict == "complete", detail

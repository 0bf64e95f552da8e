"""What real exports do to a frame must not change the frame that is found."""

from collections import Counter
from dataclasses import replace

import pytest
import shapely

from pipeline.structure.orient import orient
from schemas.geometry import Placement
from schemas.members import Beam, Column, DropPanel, Footing, Slab, Wall
from tests.frames import at, beam, building, column, connected, grid_frame, slab, wall

XS, YS = (0, 6, 11), (0, 5)


def outline_of(structure):
    return (
        Counter(member.kind for member in structure.members),
        sorted((b.axis, b.size, b.top) for b in structure.every(Beam)),
        sorted((c.centre, c.bottom, c.top) for c in structure.every(Column)),
        round(sum(s.plan.area for s in structure.every(Slab)), 1),
        sorted(structure.graph.edges),
    )


def test_one_slab_and_long_beams_become_panels_and_spans():
    structure = connected(grid_frame(XS, YS, storeys=2))
    assert Counter(m.kind for m in structure.members) == {"column": 12, "beam": 14, "slab": 4}
    assert sorted(len(run) for run in structure.runs()) == [1] * 6 + [2] * 4
    assert all(len(structure.supports(s.id)) == 4 for s in structure.every(Slab))
    assert at(structure, Beam, 3, 0).bearings[0].face == pytest.approx(0.2)


def cut_back_to_the_soffit(members):
    return [
        replace(m, top=m.top - 0.2, depth=m.depth - 0.2)
        if isinstance(m, Beam)
        else replace(m, top=m.top - 0.6)
        if isinstance(m, Column)
        else m
        for m in members
    ]


def stopping_short_of_the_faces(members):
    others = [m for m in members if not isinstance(m, Beam)]
    for z in (3.0, 6.0):
        others += [beam((a + 0.3, y), (b - 0.3, y), z) for a, b in ((0, 6), (6, 11)) for y in YS]
        others += [beam((x, 4.7), (x, 0.3), z) for x in XS]
    return others


def through_both_storeys(members):
    others = [m for m in members if not isinstance(m, Column)]
    return others + [column(x, y, 0, 6) for x in XS for y in YS]


def drawn_twice(members):
    return members + [replace(m, id=f"copy of {m.id}") for m in members]


def slabs_between_the_beams(members):
    bays = [(0.15, 0.15, 5.85, 4.85), (6.15, 0.15, 10.85, 4.85)]
    others = [m for m in members if not isinstance(m, Slab)]
    return others + [slab(bay, z) for bay in bays for z in (3.0, 6.0)]


@pytest.mark.parametrize(
    "habit",
    [cut_back_to_the_soffit, stopping_short_of_the_faces, through_both_storeys, drawn_twice],
)
def test_export_habits_give_the_same_frame(habit):
    clean = grid_frame(XS, YS, storeys=2)
    assert outline_of(connected(habit(clean))) == outline_of(connected(clean))


def test_slabs_drawn_between_beams_reach_over_them():
    structure = connected(slabs_between_the_beams(grid_frame(XS, YS, storeys=2)))
    assert sum(s.plan.area for s in structure.every(Slab)) == pytest.approx(
        2 * 11.3 * 5.3, rel=0.01
    )
    assert all(len(structure.supports(s.id)) == 4 for s in structure.every(Slab))


def test_a_secondary_beam_bears_on_the_primaries():
    structure = connected([*grid_frame(), beam((3, 0), (3, 5), 3.0, 0.25, 0.45)])
    carriers = structure.supports(at(structure, Beam, 3, 2.5).id)
    assert {m.id for m in carriers} == {at(structure, Beam, 3, y).id for y in (0, 5)}
    assert [m.length for m in carriers] == [6, 6]


def test_cantilevers_carry_the_beam_across_their_tips():
    members = [*grid_frame(), beam((0, -2), (6, -2), 3.0, 0.25, 0.4)]
    members += [beam((x, 0), (x, -2), 3.0) for x in (0, 6)]
    structure = connected(members)
    for cantilever in structure.supports(at(structure, Beam, 3, -2).id):
        assert [end and end.kind for end in cantilever.bearings] == [None, "column"]


def test_a_column_with_no_floor_at_mid_height_is_one_member():
    members = [*grid_frame(storeys=2), column(9, 0, 0, 3), column(9, 0, 3, 6)]
    structure = connected([*members, beam((6, 0), (9, 0), 6.0)])
    tall = [c for c in structure.every(Column) if c.centre == (9, 0)]
    assert [(c.top, len(c.source_ids)) for c in tall] == [(6, 2)]


def test_a_beam_along_a_wall_is_set_aside_by_name():
    members = [*grid_frame(), wall((0, 0), (6, 0), 0, 3)]
    structure = connected(members)
    assert len(structure.every(Beam)) == 3
    assert at(structure, Wall, 3, 0) in structure.supports(structure.every(Slab)[0].id)
    kept = {s for m in structure.members for s in m.source_ids}
    aside = {entry.source_id for entry in structure.set_aside}
    assert len(aside) == 1
    assert kept | aside == {m.id for m in members}


def test_a_slab_on_bare_columns_is_a_flat_plate_cut_on_column_lines():
    structure = connected(grid_frame((0, 6, 12), (0, 5, 10), beams=False))
    assert [s.system for s in structure.every(Slab)] == ["flat"] * 4


def test_a_small_slab_under_a_column_head_is_a_drop_panel():
    members = [*grid_frame((0, 6, 12), (0, 5, 10), beams=False), slab((5, 4, 7, 6), 2.8, 0.1)]
    (drop,) = connected(members).every(DropPanel)
    assert (drop.top, drop.thickness) == pytest.approx((3.0, 0.3))


def test_a_tie_beam_between_footings_reaches_their_columns():
    pads = [
        Footing(id=f"pad{x}", plan=shapely.box(x - 0.8, -0.8, x + 0.8, 0.8), top=-1, thickness=0.4)
        for x in (0, 6)
    ]
    structure = connected([*grid_frame(), *pads, beam((0.8, 0), (5.2, 0), -1.0, 0.3, 0.4)])
    tie = next(b for b in structure.every(Beam) if b.role == "ground_beam")
    assert [end.kind for end in tie.bearings] == ["column", "column"]


@pytest.mark.parametrize("angle", [0.3, 1.2, -2.0])
def test_a_turned_and_distant_building_comes_back_square(angle):
    placed = building(grid_frame(XS, YS)).moved(Placement(angle, (140e3, -9e5, 2540)))
    placed = replace(placed, to_source=Placement())
    home = orient(placed)
    assert shapely.total_bounds([m.outline for m in home.members]) == pytest.approx(
        (0, 0, 11.4, 5.4), abs=1e-4
    )
    ours, theirs = home.every(Column)[0], placed.every(Column)[0]
    assert home.to_source.point(ours.centre) == pytest.approx(theirs.centre, abs=1e-6)
    assert home.to_source.level(ours.top) == pytest.approx(theirs.top)

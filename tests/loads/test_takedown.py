"""The takedown against hand calculation, and its balance on random buildings."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from pipeline.analysis.tributary_model import tributaries
from pipeline.loads.ledger import TRIBUTARY, check_balance
from pipeline.loads.occupancy import live_load_kPa
from pipeline.loads.reduction import live_shares
from schemas.errors import InternalError
from schemas.fabric import Partition, Room
from schemas.loads import LoadPath, Loads
from schemas.members import Beam, Column, Opening, Slab
from tests.frames import (
    PLAIN_LOADS,
    at,
    column,
    connected,
    grid_frame,
    random_frame,
    settings,
    slab,
    taken_down,
)

D, L, LR, S = range(4)


def on_the_footings(structure, gravity, way=TRIBUTARY):
    return sum(total[way] for name, total in gravity.axial.items() if structure[name].founded)


def test_dead_load_is_the_concrete_counted_once_and_the_finishes():
    structure = connected(grid_frame())
    columns = 4 * 0.4**2 * (3 - structure.every(Column)[0].bottom)
    beams = 2 * (5.6 + 4.6) * 0.3 * 0.6
    floor = (5.7 * 4.7 - 4 * 0.05**2) * 0.2
    area = structure.every(Slab)[0].plan.area
    assert area == pytest.approx(6.3 * 5.3, rel=0.01)
    total = on_the_footings(structure, taken_down(structure)[1])
    assert total[D] == pytest.approx(25 * (columns + beams + floor) + 2 * area, rel=0.002)
    assert total[LR] == pytest.approx(1.5 * area)


def test_two_way_panel_parts_at_45_degrees():
    structure = connected(grid_frame())
    decks, gravity = taken_down(structure)
    panel, short = structure.every(Slab)[0], at(structure, Beam, 0, 2.5)
    triangle = 5.3 * 5.3 / 4
    assert gravity.loaded.ledger.paths[panel.id, short.id][LR] == pytest.approx(
        1.5 * triangle, rel=0.02
    )
    drawn = sum(t.plan.area for t in tributaries(decks[0].catchments) if t.support == short.id)
    assert drawn == pytest.approx(triangle, rel=0.02)


def test_one_way_panel_loads_the_beams_across_its_span():
    structure = connected(grid_frame((0, 9), (0, 3)))
    panel = structure.every(Slab)[0]
    assert panel.one_way
    paths = taken_down(structure)[1].loaded.ledger.paths
    # The short beams take only the floor that lies on top of them.
    assert paths[panel.id, at(structure, Beam, 4.5, 0).id][LR] == pytest.approx(
        1.5 * (9.3 * 3.3 - 2 * 0.3 * 3.0) / 2, rel=0.02
    )


def test_continuity_gives_the_middle_support_five_eighths_of_two_spans():
    members = grid_frame((0, 6, 12), (0, 4), slabs=False, size=0.15)
    members = [m for m in members if not (isinstance(m, Beam) and m.length == 4)]
    structure = connected([replace(m, depth=0.9) if isinstance(m, Beam) else m for m in members])
    ledger = taken_down(structure)[1].loaded.ledger
    span, middle = at(structure, Beam, 3, 0), at(structure, Column, 6, 0)
    assert ledger.paths[span.id, middle.id][D] == pytest.approx(
        5 / 8 * ledger.own[span.id][D], rel=0.02
    )


def test_a_column_on_a_beam_is_shared_by_the_lever_rule():
    frame = grid_frame(slabs=False, size=0.15)
    bare = connected(frame)
    loaded = connected([*frame, column(2, 0, 3, 7, 0.5)])
    totals = [taken_down(structure)[1].axial for structure in (bare, loaded)]
    added = [
        totals[1][at(loaded, Column, x, 0, 3).id][TRIBUTARY, D]
        - totals[0][at(bare, Column, x, 0).id][TRIBUTARY, D]
        for x in (0, 6)
    ]
    assert added == pytest.approx([25 * 2 / 3, 25 / 3], rel=0.02)


def test_a_wall_weighs_less_by_its_door():
    door = Opening(1.0, 2.0, 0.0, 2.0)
    partition = Partition(
        start=(1, 2), end=(5, 2), thickness=0.2, bottom=3, top=5.5, openings=(door,)
    )
    totals = [
        on_the_footings(structure, taken_down(structure)[1])[D]
        for structure in (
            connected(grid_frame(storeys=2), partitions=p) for p in ((), (partition,))
        )
    ]
    assert totals[1] - totals[0] == pytest.approx((15 * 0.2 + 0.7) * (10 - 2) + 0.4 * 2)


def test_added_point_line_and_area_loads_all_arrive():
    structure = connected(grid_frame())
    storey = structure.storeys[-1].name
    extra = [
        {"storey": storey, "at_m": [[2, 2]], "live": 10},
        {"storey": storey, "at_m": [[1, 1], [5, 1]], "live": 3},
        {"storey": storey, "at_m": [[1, 2], [3, 2], [3, 4], [1, 4]], "live": 5},
    ]
    gravity = taken_down(structure, settings(loads={**PLAIN_LOADS, "extra": extra}))[1]
    assert on_the_footings(structure, gravity)[L] == pytest.approx(10 + 12 + 20)


def test_rooms_set_the_live_load_unless_the_settings_do():
    rooms = (Room(name="Book stacks", plan=shapely.box(0, 0, 6, 5), elevation=3),)
    structure = connected(grid_frame((0, 6, 12), storeys=2), rooms=rooms)
    panels = [at(structure, Slab, x, 2.5, 3).id for x in (3, 9)]
    by_name = taken_down(structure, settings(loads={}))[1].loaded.pressures_kPa
    assert [by_name[name].L for name in panels] == [7.2, 2.5]
    assert taken_down(structure)[1].loaded.pressures_kPa[panels[0]].L == 3


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("Bedroom 12", 2.5),
        ("Third storey office", 2.5),
        ("CORRIDOR_2", 4),
        ("Hallway", 4),
        ("الممر", 4),
        ("Main hall", 5),
        ("Treppenhaus", 5),
        ("普通教室", 5),
        ("Almacén", 6),
        ("Kitchen store", 6),
        ("Lift machine room", 10),
    ],
)
def test_live_load_by_room_name(name, load):
    assert live_load_kPa(name) == load


def test_live_load_reduction_follows_the_area_carried():
    structure = connected(grid_frame((0, 8), (0, 8), storeys=4))
    loaded = taken_down(structure)[1].loaded
    shares = live_shares(structure, loaded.ledger, loaded.pressures_kPa)
    three_floors = 0.25 + 4.57 / (2 * 3 * 8.3**2 / 4) ** 0.5
    assert shares[at(structure, Column, 0, 0, 3).id] == pytest.approx(three_floors, rel=0.01)
    assert shares[at(structure, Column, 0, 0, 9).id] == 1


def test_load_on_a_column_with_nothing_below_is_stranded():
    members = [*grid_frame(storeys=2), column(10, 2, 3, 6), slab((6, 0, 10.2, 5), 6.0)]
    structure = connected(members)
    ledger = taken_down(structure)[1].loaded.ledger
    assert list(ledger.stranded) == [at(structure, Column, 10, 2).id]


@pytest.mark.parametrize("seed", range(12))
def test_no_load_is_lost(seed):
    structure = connected(random_frame(np.random.default_rng(seed)))
    gravity = taken_down(structure)[1]
    ledger = gravity.loaded.ledger
    assert not ledger.stranded
    for way in (0, 1):
        assert on_the_footings(structure, gravity, way) == pytest.approx(
            sum(ledger.own.values()), abs=0.01
        )
    founded = {
        n: Loads.of(total[TRIBUTARY]) for n, total in gravity.axial.items() if structure[n].founded
    }
    check_balance({n: Loads.of(v) for n, v in ledger.own.items()}, ledger.load_paths(), founded)


def test_the_balance_check_notices_a_lost_load():
    with pytest.raises(InternalError, match="B1 does not balance"):
        check_balance({"B1": Loads(D=10)}, [LoadPath("B1", "ground", Loads(D=9.9))], {})


def test_blocks_with_a_joint_between_them_are_analysed_apart():
    ys = (0, 6, 12)
    structure = connected([*grid_frame((0, 6, 12), ys), *grid_frame((13, 19, 25), ys)])
    decks, gravity = taken_down(structure)
    assert [len(deck.layout.panels) for deck in decks] == [4, 4]
    left, right = (gravity.axial[at(structure, Column, x, 6).id] for x in (6, 19))
    assert left == pytest.approx(right, rel=0.01)

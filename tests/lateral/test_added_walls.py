"""Walls are added to a flat-plate tower that sways too far, where an architect could have them."""

from itertools import pairwise

import pytest

from pipeline.sizing.analysis import analyse, braces_wanted
from pipeline.structure.connect import connect
from pipeline.structure.levels import find_levels
from pipeline.structure.proposal.bracing import possible_braces, with_braces
from schemas.fabric import Partition
from schemas.members import Opening, Wall
from tests.frames import building, grid_frame, settings, wall

GRID, STOREYS = (0, 5, 10, 15), 8
SHAKEN = {"seismic": {"code": "UBC97"}}


def tower(*more, **fields):
    members = grid_frame(GRID, GRID, STOREYS, beams=False)
    return find_levels(building([*members, *more], **fields), settings())


def analysed(frame, **groups):
    given = settings(**SHAKEN, **groups)
    return analyse(connect(frame, given), given)


def drift(result):
    seismic = result.swayed.lateral.seismic
    return max(storey.drift_ratio for way in (seismic.x, seismic.y) for storey in way.storeys)


@pytest.fixture(scope="module")
def frame():
    return tower(wall((6.5, 7.5), (8.5, 7.5), 0, 3 * STOREYS))


def test_walls_on_the_outer_edge_bring_the_drift_within_the_limit(frame):
    bare = analysed(frame)
    braces = braces_wanted(bare, frame)
    assert drift(bare) > 0.02 * 1.3
    assert all({0, 15} & set(brace.line.middle) for brace in braces)
    braced = analysed(with_braces(frame, braces))
    assert drift(braced) < 0.02
    assert [w.bracing for w in braced.building.every(Wall) if w.stack == "W1"] == [False] * STOREYS


@pytest.mark.parametrize("sizing", [{"add_walls": False}, {"mode": "keep"}])
def test_the_settings_can_forbid_it(frame, sizing):
    assert braces_wanted(analysed(frame, sizing=sizing), frame) == []


def test_in_an_architects_plan_only_solid_masonry_becomes_a_wall():
    wide = (Opening(0.5, 4.5, 0.9, 2.2),)
    masonry = [
        Partition(start=start, end=end, thickness=0.2, bottom=low, top=high, openings=openings)
        for low, high in pairwise(range(0, 3 * STOREYS + 1, 3))
        for start, end, openings in (((5, 5), (10, 5), ()), ((0, 0), (5, 0), wide))
    ]
    frame = tower(partitions=tuple(masonry))
    (brace,) = possible_braces(frame)
    assert (brace.line.middle, len(brace.storeys)) == ((7.5, 5), STOREYS)
    assert {p.start for p in with_braces(frame, [brace]).partitions} == {(0, 0)}

"""Bars that cannot pass a column's in any straight lane, and the warning for those that meet."""

import numpy as np
import pytest

from pipeline.bars.clashes import clash_cautions, clash_warnings, find_clashes
from pipeline.bars.pieces import distances
from schemas.bars import Bar
from schemas.building import Building
from schemas.members import Beam, Column, Section
from tests.beams import beam_measures as measure
from tests.beams.beam_measures import MAIN
from tests.beams.beam_runs import bars_of, failures, run


def upright(x, y, db=20):
    return Bar(element="C", role="vertical", diameter_mm=db, path=((x, y, 0.0), (x, y, 4.0)))


@pytest.mark.parametrize(
    ("other", "apart"),
    [
        (((1, -1, 2), (1, 1, 2)), 2),  # crosses above it
        (((7, 4, 0), (9, 4, 0)), 5),  # parallel, beyond its end
        (((1, 3, 4), (2, 3, 4)), 5),  # parallel, beside it
    ],
)
def test_distance_between_two_legs(other, apart):
    ours = np.array([(0.0, 0.0, 0.0), (4.0, 0.0, 0.0)])
    assert distances(ours, np.array(other, float)) == pytest.approx(apart)


def test_a_bar_is_laid_askew_between_columns_whose_bars_do_not_line_up():
    beam = run([6], 10, 4, spring=1, column=(0.4, 0.4))
    # Between them, the two columns shut every straight lane from 10 mm to the stirrups.
    rows = {0.14: (0.03, 0.06), 5.86: (0.085, 0.11)}
    steel = [upright(x, y, 25) for x, ys in rows.items() for y in ys]
    outcomes = beam.design({"C0": steel[:2], "C1": steel[2:]})
    main = bars_of(outcomes, *MAIN)
    assert not failures(outcomes)
    assert not measure.collisions(main, steel) and not measure.collisions(main)
    assert any(abs(bar.path[0][1] - bar.path[-1][1]) > 0.005 for bar in main)


@pytest.mark.parametrize(("y", "warned"), [(0.017, True), (0.019, False)])
def test_bars_that_overlap_by_more_than_2_mm_are_named(y, warned):
    column = Column(id="C", centre=(0, 0), section=Section("rectangle", 0.4, 0.4), bottom=0, top=4)
    beam = Beam(id="B", axis=((-3, 0), (3, 0)), width=0.3, depth=0.5, top=4.0)
    top = Bar(element="B", role="top", diameter_mm=20, path=((-3, y, 3.9), (3, y, 3.9)))
    building = Building(name="joint").with_members([column, beam], [])
    clashes = find_clashes(building, [upright(0.0, 0.0), top])
    assert ["B with C" in text for text in clash_warnings(clashes)] == [True] * warned
    cautioned = {name for name, text in clash_cautions(clashes).items() if "B with C" in text}
    assert cautioned == ({"B", "C"} if warned else set())


@pytest.mark.parametrize(("clear", "warned"), [(0.0, False), (0.015, True), (0.025, False)])
def test_bars_that_neither_touch_nor_leave_room_for_concrete_are_named(clear, warned):
    beam = Beam(id="B", axis=((-3, 0), (3, 0)), width=0.3, depth=0.5, top=4.0)
    bars = [
        Bar(element="B", role="top", diameter_mm=20, path=((-3, y, 3.9), (3, y, 3.9)))
        for y in (0.0, 0.02 + clear)
    ]
    found = clash_warnings(find_clashes(Building(name="beam").with_members([beam], []), bars))
    assert ["(25.2) in B." in text for text in found] == [True] * warned

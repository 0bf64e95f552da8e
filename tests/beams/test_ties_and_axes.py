import math

import numpy as np
import pytest
import shapely

from pipeline.bars import ties
from pipeline.bars.axes import Axes
from pipeline.bars.bending import bent_length, legs_and_turns


def test_a_stirrup_is_cut_to_the_length_of_its_straights_and_arcs():
    path = ties.rectangular_tie((0, 0), (0.21, 0.51), 10)
    radius = 0.025  # a 4 db mandrel, to the centre line
    straights = 2 * (0.21 + 0.51) - 8 * radius + 2 * 0.075
    arcs = radius * math.radians(3 * 90 + 2 * 135)
    assert bent_length(path, 10, tie=True) == pytest.approx(straights + arcs)


@pytest.mark.parametrize("order", [1, -1])
def test_hooks_turn_135_degrees_into_the_core_whichever_way_the_corners_run(order):
    corners = [(0, 0), (0.4, 0), (0.5, 0.3), (0.1, 0.4)][::order]
    path = ties.closed_tie(corners, 10)
    assert np.degrees(legs_and_turns(path)[1][[0, -1]]) == pytest.approx([135, 135])
    assert shapely.contains_xy(shapely.Polygon(corners), *path[[0, -1]].T).all()


def test_a_cross_tie_has_both_hooks_on_its_left():
    path = ties.cross_tie((0, 0), (0, 0.4), 10, end_angle=90)
    assert np.degrees(legs_and_turns(path)[1]) == pytest.approx([135, 90])
    assert (path[[0, -1], 0] < 0).all()


def test_a_round_hoop_overlaps_by_150_mm():
    ring = ties.round_hoop((1, 2), 0.2, 10)[1:-1]
    assert legs_and_turns(ring)[0].sum() == pytest.approx(2 * math.pi * 0.2 + 0.15, rel=2e-3)


def test_axes_map_a_point_there_and_back_on_a_bent_and_sloping_axis():
    axes = Axes.of([(1, 1), (4, 1), (7, 5)], level=3.0, rise=0.8)
    assert axes.point(5.5, 0.2, -0.1) == pytest.approx((5.34, 3.12, 3.45))
    for local in [(-0.3, 0.1, 0.0), (2.0, -0.2, -0.4), (8.4, 0.15, -0.2)]:
        assert axes.local(axes.point(*local)) == pytest.approx(local)


def test_a_path_keeps_its_distance_from_the_axis_round_a_corner():
    path = Axes.of([(0, 0), (2, 0), (2, 2)]).path([(0, 0.1, 0), (4, 0.1, 0)])
    assert np.array(path) == pytest.approx(np.array([(0, 0.1, 0), (1.9, 0.1, 0), (1.9, 2, 0)]))

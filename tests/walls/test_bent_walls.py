"""Walls that meet at a slight bend, as round a plot with skew sides."""

import pytest
import shapely

from pipeline import design_building
from tests.frames import building, settings, slab, wall
from tests.whole.bar_measures import short_of_cover, tally


@pytest.mark.parametrize(("rise", "thickness"), [(0.5, 0.2), (1.6, 0.3)])
def test_bars_round_the_bend_stay_in_the_concrete(rise, thickness):
    corners = [(0, rise), (4, 0), (8, 0), (8, 4), (0, 4)]
    sides = zip(corners, [*corners[1:], corners[0]], strict=True)
    members = [wall(a, b, 0, 3, thickness if a == (4, 0) else 0.2) for a, b in sides]
    design = design_building(building([*members, slab(shapely.Polygon(corners), 3)]), settings())
    bends = [bar for bar in short_of_cover(design) if abs(bar.path[1][0] - 4) < 0.2]
    assert tally(design, bends) == {}

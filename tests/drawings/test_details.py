"""What a steel fixer reads off single details."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from adapters.drawings.kit.items import Dimension, Text
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.view import View
from adapters.drawings.parts.callouts import curve_text, laps_apart
from adapters.drawings.parts.cuts import cut_along
from adapters.drawings.parts.job import Job
from adapters.drawings.parts.plans import Plan, plan_details
from adapters.drawings.sheets.run_bars import layer_among
from adapters.drawings.sheets.run_sections import stations_of
from adapters.drawings.sheets.run_zones import Zone, draw_zones, end_gaps
from adapters.drawings.sheets.slab_steel import faces_of
from schemas.bars import BarShape
from schemas.members import Beam, Slab
from tests.drawings.small_design import small_design


@pytest.fixture(scope="module")
def job():
    return Job(small_design(), (800.0, 540.0))


def words_on(view):
    texts = [item.text if isinstance(item, Dimension) else item for item in view.settle().items]
    return [text.words for text in texts if isinstance(text, Text)]


def test_a_section_moves_off_a_crossing_beam(job):
    span = next(beam for beam in job.every(Beam) if all(beam.bearings))
    cut, faces = cut_along([span.axis]), [(0.0, 6.0)]
    (clear,) = stations_of(cut, [span], faces, [], 1, [])
    (moved,) = stations_of(cut, [span], faces, [], 1, [(2.8, 3.2)])
    (buried,) = stations_of(cut, [span], faces, [], 1, [(0.0, 6.0)])
    assert clear.places == (3.0,)
    assert 0.3 < abs(moved.places[0] - 3.0) < 1.1
    assert (moved.buried, buried.buried) == (False, True)


def test_a_section_moves_off_a_rib_to_where_the_blocks_are(job):
    span = next(beam for beam in job.every(Beam) if all(beam.bearings))
    cut = cut_along([span.axis])
    blocks = [cut.trace(a, a + 0.4).buffer(2.0, cap_style="flat") for a in (2.54, 3.06)]
    (station,) = stations_of(cut, [span], [(0.0, 6.0)], [], 1, [], blocks)
    assert 0.06 < abs(station.places[0] - 3.0) < 0.3


def test_the_lapped_ends_of_a_tie_are_drawn_apart():
    tie = [(10, 8), (0, 8), (0, 0), (28, 0), (28, 8), (0, 8), (0, 3), (9, 3)]
    assert laps_apart(tie, 1.0) == [(10, 9), (0, 9), *tie[2:5], (1, 8), (1, 3), (9, 3)]


def test_a_set_lies_under_one_that_runs_on_from_the_next_panel(job):
    slab = next(slab for slab in job.every(Slab) if job.bars(slab))
    job.design.elements["next"], job.levels["next"] = job.design.elements[slab.id], slab.levels
    bar, top = replace(job.bars(slab)[0], role="top", count=11, last_path=None), slab.top
    over = replace(bar, path=((0, 0, top - 0.03), (8, 0, top - 0.03)), step=(0, 0.3, 0))
    under = replace(bar, path=((5, 0, top - 0.04), (5, 3, top - 0.04)), step=(0.3, 0, 0))
    laid = faces_of(job, [over, replace(under, element="next")])
    del job.design.elements["next"]
    assert [face for _, face in laid] == ["T1", "T2"]


def test_spans_that_step_aside_keep_their_lengths_and_their_bars_straight():
    cut = cut_along([((0, 0), (4, 0)), ((4, 0.2), (10, 0.2))])
    bar = cut.local(np.array([(3.0, 0.15, 1.0), (9.0, 0.15, 1.0)]))
    assert bar == pytest.approx(np.array([(3.0, 1.0, 0.15), (9.0, 1.0, 0.15)]))
    assert [*cut.point(2.0), *cut.point(7.0)] == pytest.approx([2.0, 0.0, 7.0, 0.2])
    assert cut.length == pytest.approx(10.0)


def test_short_zones_leave_their_marks_to_a_line_under_them():
    zones = [Zone(0.05, 0.65, 7, "(4) Ø10"), Zone(0.85, 3.85, 16, "(4) Ø10")]
    draw_zones(view := View(50), zones, 0.0)
    assert sorted(words_on(view)) == ["(4) Ø10", "16@200", "7@100"]
    draw_zones(view := View(50), zones[1:], 0.0)
    assert words_on(view) == ["16x (4) Ø10@200"]
    assert end_gaps(zones, [(0.0, 3.93)]) == "End stirrups 50 to 80 from the faces."


def test_a_lapped_bar_is_in_its_fellows_layer(job):
    bar = replace(job.design.bars[0], diameter_mm=20)
    assert [layer_among(h, bar) for h in ([0, 0.02], [0, 0.045], [-0.045, 0, 0.045, 0.09])] == [
        1,
        2,
        3,
    ]


def test_a_dog_leg_is_not_called_an_arc():
    def text(legs):
        bent = {"legs_mm": legs, "bends_deg": (10, 10), "cut_length_mm": sum(legs)}
        return curve_text(BarShape(mark="1", diameter_mm=12, code="99", **bent))

    assert text((3770, 540, 2320)) == "3770 (10°) 540 (10°) 2320"
    assert text((1000, 1000, 1000)) == "arc 3000 R5730"  # a chord of 1 m turns 10° on 5.73 m


def test_no_line_of_a_dimension_runs_through_a_text():
    view = View()
    view.text("ACROSS THE LINE", (-8, 10))
    view.dimension((0, 0), (40, 0), (0, 20))
    (text,), (dimension,) = ([i for i in view.items if isinstance(i, k)] for k in (Text, Dimension))
    box = shapely.Polygon(text.corners).buffer(-0.01)
    assert box.intersects(shapely.MultiLineString(dimension.lines))
    view.settle()
    assert not box.intersects(shapely.MultiLineString(dimension.lines))


def test_a_crowded_place_is_labelled_on_an_enlargement_alone(job):
    crowd = [(10 + i % 5 * 0.7, 10 + i // 5 * 0.7) for i in range(25)]

    def draw(tile):
        for number, at in enumerate([(30, 30), *crowd]):
            if tile.owns(at):
                tile.view.label(f"P{number:03}", at, side=0, clear=1.0)

    plan = Plan("Plan", shapely.box(0, 0, 60, 40), draw, scales=(100,), enlarge=True)
    whole, closer = (detail.arrangements[0].views[0].plot for detail in plan_details(job, plan))
    assert (whole.scale, closer.scale) == (100, 50)
    homes = [[f"P{n:03}" in plot.tags.entities.text for plot in (whole, closer)] for n in range(26)]
    assert homes == [[True, False]] + [[False, True]] * 25


def test_signs_all_over_a_split_plan_do_not_cost_it_its_scale(job):
    spots = [(x, y) for x in range(5, 200, 10) for y in range(5, 70, 10)]

    def draw(tile):
        for number, at in enumerate(spots):
            tile.view.circle(Layer.SYMBOL, at, 0.6)
            tile.view.dots(Layer.SYMBOL, [at], 0.3)
            if tile.owns(at):
                tile.view.label(f"P{number:03}", at)

    details = plan_details(job, Plan("Plan", shapely.box(0, 0, 200, 70), draw, scales=(100,)))
    plots = [detail.arrangements[0].views[0].plot for detail in details]
    assert [plot.scale for plot in plots] == [100] * 6  # 2000 x 700 mm on sheets of 800 x 540
    homes = [sum(f"P{n:03}" in plot.tags.entities.text for plot in plots) for n in range(140)]
    assert homes == [1] * 140


def test_a_place_between_grid_lines_names_both(job):
    (first, a), (second, b) = job.grid.square[0][:2]
    level, row = job.grid.square[1][0]
    assert job.grid.place((first + 0.2, level)) == f"{a}/{row}"
    assert job.grid.place(((first + second) / 2, level)) == f"{a}-{b}/{row}"

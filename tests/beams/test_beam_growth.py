"""What a failing beam asks for, and that it then passes."""

from dataclasses import replace

import pytest

from pipeline.members.beams import design_beams
from schemas.members import Beam, Bearing, Column
from tests.beams.beam_runs import check, failures, run

FRAGILE = {"carries_partitions": True}


def wishes(outcomes, kind):
    return {m.id: m for o in outcomes for m in o.grown if isinstance(m, kind)}


@pytest.mark.parametrize(("dead", "length"), [(45, 7), (90, 6), (30, 10), (220, 5)])
def test_a_failing_run_reaches_in_one_jump_a_size_that_passes_and_is_not_wasteful(dead, length):
    def design(size):
        weight = 25 * (size[0] * size[1] - 0.25 * 0.4)
        return run(
            [length] * 3, dead + weight, 15, size, column=(0.6, 0.6), spring=0.5, forces=FRAGILE
        ).design()

    grown = wishes(design((0.25, 0.4)), Beam)
    (size,) = {(beam.width, beam.depth) for beam in grown.values()}
    assert all(round(1e3 * side) % 50 == 0 for side in size)
    assert not failures(design(size))
    assert failures(design((size[0], round(0.6 * size[1], 2))))


def test_a_hidden_beam_grows_wider_before_it_drops():
    def grown(dead):
        beam = run(
            [5, 5], dead, 8, (0.6, 0.32), column=(0.5, 0.5), spring=1, hidden=True, forces=FRAGILE
        )
        return wishes(beam.design(), Beam)["B0"]

    wider, dropped = grown(60), grown(140)
    assert (wider.hidden, wider.depth) == (True, 0.32)
    assert 0.6 < wider.width <= 1.2
    assert not dropped.hidden
    assert dropped.depth >= 0.45


def test_a_hidden_beam_too_shallow_for_its_hoops_drops():
    beam = run([4, 4], 10, 4, (0.6, 0.25), sway=10, ductility="intermediate", hidden=True)
    outcomes = beam.design()
    assert not check(outcomes[0], "hoop spacing").passes
    assert not wishes(outcomes, Beam)["B0"].hidden


def test_a_short_link_in_a_frame_grows_wider_and_no_deeper():
    beam = run([2.4], 20, 5, (0.2, 0.7), column=(0.6, 0.6), sway=600, ductility="intermediate")
    grown = wishes(beam.design(), Beam)["B0"]
    assert grown.depth == 0.7
    assert 0.3 <= grown.width <= 0.7


def test_a_column_too_short_for_any_hook_grows_and_the_beam_does_not():
    def design(depth, fixed=False):
        return run([6], 20, 8, column=(depth, 0.5), spring=2, perimeter=True, fixed=fixed).design()

    outcomes = design(0.15)
    assert not wishes(outcomes, Beam)
    (depth,) = {column.section.b for column in wishes(outcomes, Column).values()}
    assert 0.2 <= depth <= 0.35
    assert not failures(design(depth))
    (fixed,) = design(0.15, fixed=True)
    assert "anchored in C0" in fixed.remedy
    assert check(fixed, "hogging at the start").capacity == 0


def test_an_end_on_a_thin_wall_is_pinned_and_the_span_takes_its_moment():
    beam = run([6], 20, 8, spring=1e6)
    wall = Bearing("W", "wall", 0.09, 0.09)
    building = beam.basis.building.updated([replace(beam.spans[0], bearings=(wall, wall))])
    (outcome,) = design_beams(replace(beam.basis, building=building), "First", beam.envelopes, {})
    assert check(outcome, "sagging").demand == pytest.approx(36.8 * 5.82**2 / 8, rel=0.05)
    assert any("moved into the span" in text for text in outcome.assumptions)
    assert not failures([outcome])


def test_a_load_that_no_sensible_beam_carries_gets_a_remedy():
    (outcome,) = run([16], 1500, 500, column=(1.2, 1.2)).design()
    assert not wishes([outcome], Beam)
    assert "add a support" in outcome.remedy


def test_a_span_with_no_forces_or_no_room_for_bars_is_not_designed():
    beam = run([4, 4], 10, 5, each={1: {"width": 0.1}})
    first, second = design_beams(beam.basis, "First", {"B1": beam.envelopes["B1"]}, {})
    assert "no forces" in first.not_designed
    assert "no room" in second.not_designed
    assert second.grown[0].width == 0.2

import math
from dataclasses import replace

import numpy as np
import pytest

from pipeline.members.basis import Basis
from pipeline.members.ribs import design_rib_run
from schemas.building import Building
from schemas.members import Beam, Bearing
from schemas.settings import Settings
from tests.beams import beam_measures as measure
from tests.beams.beam_runs import LEVEL, bars_of, check, envelopes, failures


def design(
    lengths, dead=5.5, live=1.3, support=0.8, depth=0.32, spacing=0.52, fragile=False, **more
):
    joints = np.concatenate([[0], np.cumsum(lengths)]).tolist()
    bearing = Bearing("B", "beam", support / 2, support / 2)
    spans = [
        Beam(
            id=f"R{i}",
            role="rib",
            axis=((joints[i], 0.0), (joints[i + 1], 0.0)),
            width=0.12,
            depth=depth,
            top=LEVEL,
            bearings=(bearing, bearing),
            flange_width=spacing,
            flange_depth=0.08,
        )
        for i in range(len(lengths))
    ]
    forces = [replace(e, carries_partitions=fragile) for e in envelopes(lengths, dead, live)]
    basis = Basis(Settings(), Building(name="floor"))
    return design_rib_run(basis, spans, forces, [f"S{i}" for i in range(len(spans))], **more)


def test_a_usual_rib_has_two_bars_top_and_bottom_under_20_mm_of_cover():
    outcomes = design([5, 5.5, 5])
    assert not failures(outcomes)
    assert {(bar.element, bar.part) for bar in outcomes[1].bars} == {("S1", "R1")}
    assert {bar.diameter_mm for bar in bars_of(outcomes, "stirrup")} == {8}
    assert len(measure.section(bars_of(outcomes, "bottom"), 2.2)) == 2
    assert len(measure.section(bars_of(outcomes, "top"), 5.0)) == 2
    cover = measure.least_cover(bars_of(outcomes), [o.member for o in outcomes])
    assert cover == pytest.approx(20, abs=0.1)
    assert not measure.collisions(bars_of(outcomes, "top", "bottom"))


@pytest.mark.parametrize(("spacing", "factor"), [(0.52, 1.1), (0.9, 1.0)])
def test_only_a_true_joist_has_a_tenth_more_shear_strength(spacing, factor):
    shear = check(design([5], spacing=spacing)[0], "shear")
    by_hand = factor * 0.17 * math.sqrt(28) * 120 * shear.inputs["d"] / 1e3
    assert shear.inputs["Vc"] == pytest.approx(by_hand)


def test_solid_ends_carry_the_shear_that_would_need_close_stirrups():
    def stirrups(**more):
        return sum(bar.count for bar in bars_of(design([4], 9, 4, **more), "stirrup"))

    assert stirrups(solid_ends=[(1.1, 1.1)]) < stirrups()


def test_a_bottom_bar_develops_its_yield_in_a_narrow_support():
    (outcome,) = design([4], support=0.2)
    anchorage = check(outcome, "anchorage of bottom bars at the start")
    assert (anchorage.clause, anchorage.demand) == ("9.8.1.6", 150)
    assert not failures([outcome])


def test_the_second_direction_of_a_waffle_passes_inside_the_first():
    def levels(inner):
        rows = measure.section(bars_of(design([5, 5], inner=inner), "top", "bottom"), 4.0)
        return (rows[:, 1] - rows[:, 2] / 2).min(), (rows[:, 1] + rows[:, 2] / 2).max()

    outer, inner = levels(False), levels(True)
    assert (inner[0] - outer[0], outer[1] - inner[1]) == pytest.approx((0.02, 0.02))


def test_a_rib_that_deflects_a_little_too_far_is_given_more_steel():
    def diameter(fragile):
        outcomes = design([4.6], fragile=fragile)
        assert not failures(outcomes)
        return max(bar.diameter_mm for bar in bars_of(outcomes, "bottom"))

    assert diameter(True) > diameter(False)


def test_a_rib_that_deflects_too_far_names_a_depth_that_passes():
    (outcome,) = design([6.5], fragile=True)
    assert not check(outcome, "long-term deflection").passes
    (deeper,) = outcome.grown
    assert 0.32 < deeper.depth < 0.5
    assert not failures(design([6.5], dead=5.9, depth=deeper.depth, fragile=True))


def test_the_hooks_of_a_ribs_stirrup_stop_short_of_its_far_leg():
    # 120 - 2 x (20 + 4) = 72 mm between the legs; a 135° hook with a 75 mm tail would need 87.
    for bar in bars_of(design([5]), "stirrup"):
        across = np.array(bar.path)[:, 1]
        assert np.ptp(across) == pytest.approx(0.072)
        tips = across[[0, -1]] - across.min()
        assert tips == pytest.approx([0.0, 0.040])  # a 180° bend round 4 db returns 5 db away

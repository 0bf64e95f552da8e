"""Strengths and deflections, worked by hand from the bars in 3D. f'c = 28, fy = 420 MPa."""

import math
from itertools import pairwise

import numpy as np
import pytest

from pipeline.sections.flexure import Tee, strength
from schemas.bars import bar_area_mm2
from schemas.forces import PointLoad
from schemas.settings import Settings
from tests.beams.beam_measures import MAIN, section
from tests.beams.beam_runs import LEVEL, STATIONS, bars_of, check, failures, peak, run

ROOT = math.sqrt(28)
EC = 4700 * ROOT


def layers(outcomes, x, role):
    """(depth below the top, area) of each bar at a section, in mm."""
    rows = section(bars_of(outcomes, role), x)
    return [(1e3 * (LEVEL - z), bar_area_mm2(1e3 * db)) for _, z, db, *_ in rows]


def area_and_depth(found):
    area = sum(a for _, a in found)
    return area, sum(d * a for d, a in found) / area


def stirrups_at(outcomes, x):
    """Spacing in mm and area of one leg, of the outer stirrups either side of `x`."""
    bars = bars_of(outcomes, "stirrup")
    width = max(np.ptp(np.array(bar.path)[:, 1]) for bar in bars)
    outer = [bar for bar in bars if np.ptp(np.array(bar.path)[:, 1]) > width - 1e-6]
    at = np.sort(np.concatenate([bar.paths[:, 1, 0] for bar in outer]))
    i = min(max(np.searchsorted(at, x), 1), len(at) - 1)
    return 1e3 * (at[i] - at[i - 1]), bar_area_mm2(outer[0].diameter_mm)


def test_a_simple_span_has_the_steel_and_strength_of_the_stress_block():
    outcomes = run([6], 25, 10).design()
    area, d = area_and_depth(layers(outcomes, 3, "bottom"))
    sagging = check(outcomes[0], "sagging")
    needed = 0.85 * 28 * 300 / 420 * (d - math.sqrt(d * d - 2 * 207e6 / (0.9 * 0.85 * 28 * 300)))
    assert sagging.demand == pytest.approx((1.2 * 25 + 1.6 * 10) * 6**2 / 8)
    assert sagging.capacity == pytest.approx(
        0.9 * area * 420 * (d - area * 420 / (1.7 * 28 * 300)) / 1e6, rel=0.01
    )
    assert needed <= area <= 1.2 * needed
    assert not failures(outcomes)


def test_a_flange_shortens_the_stress_block():
    outcomes = run([7], 40, 20, flange_width=1.5, flange_depth=0.15).design()
    area, _ = area_and_depth(layers(outcomes, 3.5, "bottom"))
    block = check(outcomes[0], "sagging").inputs["a"]
    assert block == pytest.approx(area * 420 / (0.85 * 28 * 1500), rel=0.15)


def test_a_shallow_section_gets_compression_steel_and_layers_at_their_true_depth():
    outcomes = run([5], 52, 25, (0.3, 0.45), column=(0.6, 0.4), fixed=True).design()
    bottom, top = layers(outcomes, 2.5, "bottom"), layers(outcomes, 2.5, "top")
    exact = strength("ACI 318M-14", Tee(300, 450), 28, 420, bottom + top)
    alone = strength("ACI 318M-14", Tee(300, 450), 28, 420, bottom)
    assert np.ptp([depth for depth, _ in bottom]) > 40
    assert alone.strain < 0.004 < exact.strain
    assert check(outcomes[0], "sagging").capacity == pytest.approx(exact.phi_mn / 1e6, rel=0.02)
    assert check(outcomes[0], "sagging").passes


def test_shear_is_taken_at_d_from_the_face_and_resisted_by_the_stirrups_as_placed():
    outcomes = run([6], 60, 30, (0.3, 0.7)).design()
    shear = check(outcomes[0], "shear")
    d, x = shear.inputs["d"], shear.inputs["x"] / 1e3
    spacing, leg = stirrups_at(outcomes, x)
    assert shear.demand == pytest.approx(120 * min(abs(3 - x), 2.8 - d / 1e3), rel=1e-3)
    by_hand = 0.75 * (0.17 * ROOT * 300 * d + 2 * leg * 420 * d / spacing) / 1e3
    assert shear.capacity == pytest.approx(by_hand, rel=1e-3)
    assert stirrups_at(outcomes, 0.3)[0] < stirrups_at(outcomes, 3)[0] <= d / 2


def test_a_web_that_would_crush_fails_whatever_its_stirrups():
    (outcome,) = run([3], 350, 100, (0.25, 0.5), fixed=True).design()
    shear = check(outcome, "shear")
    assert shear.capacity <= 0.75 * 0.83 * ROOT * 250 * shear.inputs["d"] / 1e3 + 1e-6
    assert not shear.passes
    assert outcome.remedy
    assert not outcome.grown


def test_torsion_adds_hoops_and_longitudinal_steel_all_round():
    twisted = {"torsion": peak(np.full(STATIONS, 40.0))}
    outcomes = run([6], 20, 8, (0.4, 0.6), column=(0.5, 0.6), forces=twisted).design()
    hoops = 40e6 / (0.75 * 2 * 0.85 * 310 * 510 * 420)
    longitudinal = hoops * 2 * (310 + 510)
    spacing, leg = stirrups_at(outcomes, 3)
    assert hoops <= leg / spacing <= 1.35 * hoops
    rows = section(bars_of(outcomes, *MAIN), 3)
    bending = 36.8e6 * 36 / 8 / (0.9 * 420 * 515)
    total = sum(bar_area_mm2(1e3 * db) for db in rows[:, 2])
    assert longitudinal + bending <= total <= 1.35 * (longitudinal + bending)
    assert np.diff(np.unique(rows[:, 1].round(2))).max() <= 0.3
    assert not failures(outcomes)


def test_torsion_below_the_threshold_adds_nothing():
    threshold = 0.75 * 0.083 * ROOT * (300 * 600) ** 2 / 1800 / 1e6
    below, above = (
        run([6], 20, 8, forces={"torsion": peak(np.full(STATIONS, share * threshold))}).design()
        for share in (0.98, 1.02)
    )
    assert bars_of(below) == bars_of(run([6], 20, 8).design())
    assert bars_of(above, "side")


def test_axial_tension_takes_steel_from_both_faces_and_shear_from_the_concrete():
    outcomes = run([6], 20, 8, forces={"tension": 400.0}, column=(0.6, 0.4)).design()
    top, _ = area_and_depth(layers(outcomes, 3, "top"))
    shear = check(outcomes[0], "shear")
    assert 1 <= top / (200e3 / (0.9 * 420)) < 1.5
    vc = 0.17 * (1 - 400e3 / (3.5 * 300 * 600)) * ROOT * 300 * shear.inputs["d"]
    assert shear.inputs["Vc"] == pytest.approx(vc / 1e3)


def test_stirrups_beside_a_carried_beam_lift_its_whole_load():
    hung = {"point_loads": (PointLoad("joist", 3.0, 250.0, 0.3, True),)}
    outcomes = run([6], 20, 8, forces=hung).design()
    spacing, leg = stirrups_at(outcomes, 3)
    assert 250 <= 0.75 * 420 * 2 * leg * (300 + 600) / spacing / 1e3 <= 400
    assert check(outcomes[0], "hanger steel").passes


def test_a_deep_beam_has_a_tie_anchored_at_both_ends_and_a_web_grid():
    outcomes = run([4], 20, 0, (0.4, 1.5), column=(0.7, 0.4), points=[(2, 900)]).design()
    moment = 1.4 * (900 * 4 / 4 + 20 * 4**2 / 8)
    for x in (0.36, 2, 3.64):
        area, d = area_and_depth(layers(outcomes, x, "bottom"))
        assert 1 <= 0.75 * area * 420 / (moment * 1e6 / (0.85 * d)) < 1.3
    levels = np.unique(section(bars_of(outcomes, "side"), 2)[:, 1])
    assert np.diff(levels).max() <= d / 5e3
    assert stirrups_at(outcomes, 2)[0] <= d / 5
    assert {"deep beam: strut at the start", "deep beam: node at the end"} <= {
        each.name for each in outcomes[0].checks
    }
    assert not failures(outcomes)


def test_a_beam_over_900_deep_has_skin_bars():
    levels = np.unique(section(bars_of(run([9], 30, 10, (0.35, 1.0)).design(), *MAIN), 4.5)[:, 1])
    assert np.diff(levels).max() <= 0.255
    assert not bars_of(run([9], 30, 10, (0.35, 0.9)).design(), "side")


def branson(b, h, found, moment):
    """Ie of a rectangle with bars at these depths, by the quadratic for its neutral axis."""
    n = 200e3 / EC
    worked = [(d, a * (n if d > h / 2 else n - 1)) for d, a in found]
    area, first = sum(a for _, a in worked), sum(d * a for d, a in worked)
    kd = (math.sqrt(area**2 + 2 * b * first) - area) / b
    icr = b * kd**3 / 3 + sum(a * (d - kd) ** 2 for d, a in worked)
    cube = (0.62 * ROOT * b * h * h / 6 / moment) ** 3
    return cube * b * h**3 / 12 + (1 - cube) * icr


def test_deflection_of_a_simple_span_is_5wl4_over_384_with_creep():
    outcomes = run([7], 20, 10, (0.3, 0.55), forces={"carries_partitions": True}).design()
    top, bottom = layers(outcomes, 3.5, "top"), layers(outcomes, 3.5, "bottom")
    each_kn = 5 * 7000**4 / (384 * EC * branson(300, 550, top + bottom, 30 * 49e6 / 8))
    relief = 1 + 50 * area_and_depth(top)[0] / (300 * area_and_depth(bottom)[1])
    later = each_kn * (20 * 1.5 / relief + 10 * (1 + 0.25 * 2 / relief))
    assert check(outcomes[0], "live-load deflection").demand == pytest.approx(
        10 * each_kn, rel=0.01
    )
    assert check(outcomes[0], "long-term deflection").demand == pytest.approx(later, rel=0.01)
    assert check(outcomes[0], "long-term deflection").capacity == pytest.approx(7000 / 480)


def test_a_cantilever_drops_by_its_own_bending_and_by_the_turn_of_its_back_span():
    fragile = {"carries_partitions": True}
    back, tip = run([4, 2], 3, 2, ends=("pinned", "free"), forces=fragile).design()
    ei = EC * 300 * 600**3 / 12  # it stays uncracked
    root = 3 * ei / 4000 + 4 * EC * 400**4 / 12 / 2700  # the back span and the column
    by_hand = 2 * 2000**4 / (8 * ei) + 2 * 2000**2 / 2 / root * 2000
    assert check(tip, "live-load deflection").demand == pytest.approx(by_hand, rel=0.01)
    assert not failures([back, tip])


def test_a_span_within_the_depth_table_needs_no_computed_deflection():
    first, middle, _ = run([6, 6, 6], 20, 8).design()
    assert check(first, "depth for deflection").demand == pytest.approx(6000 / 18.5)
    assert check(middle, "depth for deflection").demand == pytest.approx(6000 / 21)


@pytest.mark.parametrize(("ductility", "fy"), [("intermediate", 420), ("special", 525)])
def test_a_ductile_beam_is_designed_for_the_shear_of_its_end_strengths(ductility, fy):
    beam = run([6], 25, 10, column=(0.6, 0.5), spring=2, sway=180, ductility=ductility)
    (outcome,) = outcomes = beam.design()
    found = layers(outcomes, 0.301, "top") + layers(outcomes, 0.301, "bottom")
    flipped = [(600 - d, a) for d, a in found]
    ends = sum(strength("ACI 318M-14", Tee(300, 600), 28, fy, each).mn for each in (found, flipped))
    shear = check(outcome, "shear")
    gravity = 40 * abs(3 - shear.inputs["x"] / 1e3)
    assert shear.demand == pytest.approx(ends / 5400 / 1e3 + gravity, rel=0.03)
    smallest = min(bar.diameter_mm for bar in bars_of(outcomes, "top", "bottom"))
    limit = min(shear.inputs["d"] / 4, (6 if ductility == "special" else 8) * smallest)
    for x in (0.36, 1.49, 4.51, 5.64):
        assert stirrups_at(outcomes, x)[0] <= limit + 1e-6
    assert min(bar.paths[0, 1, 0] for bar in bars_of(outcomes, "stirrup")) <= 0.35 + 1e-9
    assert not failures(outcomes)


def test_a_special_frame_laps_no_bar_within_2h_of_a_joint():
    outcomes = run(
        [7, 7, 7], 25, 10, column=(0.6, 0.5), spring=2, sway=90, ductility="special"
    ).design()
    tips = [
        bar.path[end]
        for bar in bars_of(outcomes, *MAIN)
        for end in (0, -1)
        if _is_cranked(bar, end)
    ]
    assert tips
    for x, _, _ in tips:
        assert min(abs(x - joint) for joint in (0, 7, 14, 21)) >= 0.3 + 1.2 - 1e-6
        assert stirrups_at(outcomes, x)[0] <= 100 + 1e-6


def test_every_other_bar_in_a_special_frames_hinge_is_held_by_a_leg():
    beam = run([7], 40, 15, (0.45, 0.7), column=(0.7, 0.6), spring=3, sway=200, ductility="special")
    outcomes = beam.design()
    rows = section(bars_of(outcomes, "top"), 0.4)
    outer = np.sort(rows[rows[:, 1] > LEVEL - 0.075, 0])
    held = np.abs(outer[:, None] - legs_across(outcomes)).min(1) < 0.03
    assert len(outer) >= 5
    assert (held[1:] | held[:-1]).all()
    assert not failures(outcomes)


def legs_across(outcomes):
    pairs = (pair for bar in bars_of(outcomes, "stirrup") for pair in pairwise(bar.path))
    return np.unique([round(a[1], 4) for a, b in pairs if abs(a[1] - b[1]) < 1e-9])


def _is_cranked(bar, end):
    path = np.array(bar.path if end == 0 else bar.path[::-1])
    return len(path) > 3 and 0.005 < abs(path[2, 2] - path[1, 2]) < 0.04


def test_a_wide_beam_on_a_narrow_column_is_checked_over_the_width_that_works():
    first, _ = run([5, 5], 15, 6, (1.2, 0.32), column=(0.3, 0.3), hidden=True).design()
    punching = check(first, "punching round the column at the end")
    assert punching.inputs["b0"] == pytest.approx(4 * (300 + punching.inputs["d"]))
    assert punching.demand == pytest.approx(2 * 27.6 * (5 * 5 / 8 - 0.15), rel=1e-3)
    at_face = first.diagrams[1].capacity[0][0, 1]
    assert at_face == pytest.approx(0.75 * 0.17 * ROOT * (300 + 2 * 262) * 262 / 1e3, rel=0.03)


def test_the_2019_edition_limits_the_spacing_of_legs_across_the_width():
    beam = run([5], 45, 20, (0.55, 0.4), settings=Settings(code="ACI 318M-19"))
    (outcome,) = beam.design()
    assert np.diff(legs_across([outcome])).max() <= check(outcome, "shear").inputs["d"] / 1e3

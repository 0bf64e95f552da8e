"""Solid slabs against statics and plate theory, measured on the bars as placed."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from pipeline.members.slabs import design_slabs
from pipeline.members.slabs.moments import twist_share
from schemas.loads import Loads
from schemas.settings import Settings
from tests.slabs.slab_floors import MODULUS, TOP, Trial, bays, beam, beam_grid, ring, slab, wall
from tests.slabs.slab_measures import on_one_line, short_of_cover, strength_across


def factored(trial):
    loads = trial.pressure(trial.panels[0])
    return 1.2 * loads.D + 1.6 * loads.L


def one_way(span=4.0, thickness=0.18, fixed=False, **more):
    panel = slab((0, 0, span, 3 * span), thickness, one_way=True, span_angle=0.0, size_fixed=fixed)
    return Trial([panel, beam((0, 0), (0, 3 * span)), beam((span, 0), (span, 3 * span))], **more)


@pytest.fixture(scope="module")
def simple():
    return one_way()


@pytest.fixture(scope="module")
def square():
    return Trial([slab((0, 0, 6, 6)), *ring((0, 0, 6, 6))])


@pytest.fixture(scope="module")
def balcony():
    panels = [slab((0, 0, 4, 10), 0.22), slab((4, 0, 6, 10), 0.22)]
    return Trial([*panels, beam((0, 0), (0, 10)), beam((4, 0), (4, 10))], live=4.0)


def test_a_simple_span_is_designed_for_its_static_moment(simple):
    moment = factored(simple) * 4**2 / 8
    assert simple.worst("bottom bars along x").demand == pytest.approx(moment, rel=0.05)
    placed = strength_across(simple.bars, (2, 3), (2, 9), "bottom", TOP, 0.18) / 6
    assert moment <= placed <= 1.35 * moment
    assert simple.worst("bottom bars along x").capacity == pytest.approx(placed, rel=0.02)
    assert not simple.failing


def test_shear_is_the_reaction_less_the_load_within_d_of_the_face(simple):
    shear = factored(simple) * (2 - 0.15 - 0.155)
    check = simple.worst("one-way shear")
    # The strip beside a free edge takes somewhat more than the mean.
    assert shear <= check.demand <= 1.25 * shear
    assert check.capacity == pytest.approx(0.75 * 0.17 * math.sqrt(28) * 154, rel=0.03)


def test_the_2019_edition_credits_lightly_reinforced_slabs_with_less_shear():
    check = one_way(settings=Settings(code="ACI 318M-19")).worst("one-way shear")
    rho = math.pi * 36 / 200 / 154
    assert check.capacity == pytest.approx(0.75 * 0.66 * rho ** (1 / 3) * 28**0.5 * 154, rel=0.12)


def test_deflection_follows_branson_and_the_creep_factor():
    trial = one_way(span=5.0, thickness=0.18, fixed=True)
    check, dead = trial.worst("long-term deflection"), trial.pressure(trial.panels[0]).D
    bars = next(b for b in trial.bars if b.role == "bottom" and b.path[0][1] == b.path[-1][1])
    area, d = 5 * math.pi * bars.diameter_mm**2 / 4, 160 - bars.diameter_mm / 2
    n_area, gross = 200e6 / MODULUS * area, 1e3 * 180**3 / 12
    kd = (math.sqrt(n_area**2 + 2e3 * n_area * d) - n_area) / 1e3
    cracked = 1e3 * kd**3 / 3 + n_area * (d - kd) ** 2
    ratio = (0.62 * math.sqrt(28) * gross / 90 / ((dead + 2.5) * 5000**2 / 8)) ** 3
    per_kPa = 5 * 5000**4 / (384 * MODULUS / 1e3 * (ratio * gross + (1 - ratio) * cracked))
    assert check.demand == pytest.approx(per_kPa * (1.5 * dead + 1.5 * 2.5), rel=0.1)
    assert check.capacity == pytest.approx(4700 / 480, rel=0.02)
    assert not check.passes
    assert not trial.outcomes[0].grown
    assert "Thicken" in trial.outcomes[0].remedy


@pytest.mark.parametrize(("span", "live"), [(5.0, 2.5), (6.0, 5.0), (3.0, 40.0)])
def test_a_thin_slab_reaches_a_passing_thickness_in_one_jump(span, live):
    thin = one_way(span, 0.12, live=live, size=0.7)
    assert thin.failing
    thicker = thin.grown()
    assert not thicker.failing
    assert (
        max(check.utilisation for check in thicker.named("deflection") + thicker.named("shear"))
        > 0.4
    )


def test_a_square_plate_takes_timoshenkos_moments_and_gets_corner_steel(square):
    # Timoshenko and Woinowsky-Krieger, table 8, with nu = 0.2: 0.0442 q a² at the centre and
    # a twisting moment of 0.0371 q a² at the corners, which Wood-Armer adds along the diagonal.
    centre = 0.0442 * factored(square) * 36
    assert 0.95 * centre <= square.worst("flexure, bottom").demand <= 1.15 * centre
    assert strength_across(square.bars, (0.9, 0.2), (0.9, 1.2), "top", TOP, 0.2) >= 0.95 * centre
    assert strength_across(square.bars, (3, 2), (3, 4), "top", TOP, 0.2) == 0
    assert square.named("corner steel")
    assert not square.failing


def test_a_square_plates_edge_reaction_is_timoshenkos(square):
    # 0.44 q a at the middle of an edge for nu = 0.2, less the load up to d from the face.
    expected = factored(square) * (0.44 * 6 - 0.32)
    assert square.worst("one-way shear").demand == pytest.approx(expected, rel=0.1)


def test_a_cantilever_holds_its_static_moment_and_is_anchored_in_the_back_span(balcony):
    moment = factored(balcony) * 1.85**2 / 2
    assert 0.98 * moment <= balcony.worst("top bars along x", 1).demand <= 1.15 * moment
    for x in (4.15, 3.5, 2.3):
        assert strength_across(balcony.bars, (x, 2), (x, 8), "top", TOP, 0.22) / 6 >= moment
    tops = [bar for bar in balcony.bars if bar.role == "top" and bar.paths[..., 0].max() > 5.9]
    assert max(np.ptp(bar.paths[..., 2]) for bar in tops) > 0.06  # hooked at the tip


def test_top_bars_lie_on_distribution_bars_and_chairs(balcony):
    level = min(bar.paths[..., 2].max() for bar in balcony.bars if bar.role == "top")
    for role in ("distribution", "chair"):
        under = [bar.paths[..., 2].max() for bar in balcony.bars if bar.role == role]
        assert under and all(level - 0.04 < z < TOP - 0.03 for z in under)


def test_two_spans_hog_as_a_continuous_beam_does():
    panels = [slab(bay, 0.2, one_way=True, span_angle=0.0) for bay in bays([0, 5, 10], [0, 12])]
    trial = Trial([*panels, *(wall((x, 0), (x, 12), 0.2) for x in (0, 5, 10))])
    w = factored(trial)
    at_face = w * 25 / 8 - (5 * w * 5 / 8 - w * 0.05) * 0.1
    placed = strength_across(trial.bars, (5.1, 3), (5.1, 9), "top", TOP, 0.2) / 6
    assert at_face <= placed <= 1.35 * at_face
    assert 1.0 <= trial.worst("one-way shear").demand / (w * (25 / 8 - 0.275)) <= 1.25


def test_an_opening_is_trimmed_on_both_faces_and_across_its_corners():
    hole = shapely.box(2, 2, 3.2, 3)
    trial = Trial([slab(shapely.box(0, 0, 6, 6).difference(hole)), *ring((0, 0, 6, 6))])
    roles = [bar.role for bar in trial.bars]
    assert (roles.count("trim"), roles.count("diagonal")) == (8, 8)
    assert not short_of_cover(trial.members, trial.bars)


def test_a_column_on_the_slab_is_checked_for_punching_from_above():
    load = (("", shapely.Point(3, 3), Loads(D=200.0, L=100.0)),)
    check = Trial([slab((0, 0, 6, 6)), *ring((0, 0, 6, 6))], standing=load).worst("punching")
    d = check.inputs["d"]
    assert check.demand == pytest.approx(400e3 / (4 * (200 + d) * d), rel=0.01)
    assert 150 < d < 170


def test_turning_a_floor_changes_its_steel_little():
    xs, ys = [0, 5, 11], [0, 4.5, 10]
    trial = Trial([slab(bay) for bay in bays(xs, ys)] + beam_grid(xs, ys), size=0.6)
    assert trial.moved(0.4, 30, -20).steel_kg == pytest.approx(trial.steel_kg, rel=0.03)
    assert 45 < trial.kg_per_m3 < 90


@pytest.mark.parametrize(
    "far", [{"top": TOP - 0.05}, {"gradient": (-0.3, 0.0), "top": TOP - 0.3}], ids=["step", "ridge"]
)
def test_a_step_or_fold_with_no_beam_gets_bars_across_it(far):
    panels = [slab((0, 0, 2, 5), 0.25), slab((2, 0, 4, 5), 0.25, **far)]
    trial = Trial([*panels, wall((0, 0), (0, 5)), wall((4, 0), (4, 5))])
    check = trial.worst("across a step or fold, bottom")
    assert check.demand == pytest.approx(factored(trial) * 4**2 / 8, rel=0.12)
    assert check.passes
    assert sum(bar.count for bar in trial.bars if bar.part == "fold") >= 44
    assert not short_of_cover(trial.members, trial.bars)
    assert not on_one_line(trial.bars)


def test_a_step_as_deep_as_the_slab_fails():
    panels = [
        slab((0, 0, 2, 5), size_fixed=True),
        slab((2, 0, 4, 5), top=TOP - 0.16, size_fixed=True),
    ]
    trial = Trial([*panels, wall((0, 0), (0, 5)), wall((4, 0), (4, 5))])
    assert all("beam under the step" in outcome.remedy for outcome in trial.outcomes)


def test_wood_and_armer_moments_cover_the_applied_moment_in_every_direction():
    along, across, twist = np.random.default_rng(1).normal(size=(3, 500))
    share = twist_share(along, across, twist)
    assert share * twist_share(across, along, twist) == pytest.approx(1.0)
    first, second = along + share * abs(twist), across + abs(twist) / share
    angle = np.linspace(0, np.pi, 60)[:, None]
    c, s = np.cos(angle), np.sin(angle)
    applied = along * c * c + across * s * s + 2 * twist * c * s
    assert (first * c * c + second * s * s >= applied - 1e-9).all()


def test_an_end_moment_that_a_thin_wall_cannot_anchor_moves_into_the_span():
    # A straight-line moment added to a simple span is that of a restrained end.
    trial = one_way(5.0, 0.25, live=25.0)
    moments = trial.forces.moments.copy()
    x = trial.forces.mesh.nodes[trial.forces.mesh.triangles][..., 0]
    moments[0, ..., 0] -= 120 * (1 - x / 5)
    members = [trial.panels[0], *(replace(b, width=0.15) for b in trial.members[1:])]
    basis = replace(trial.basis, building=trial.basis.building.with_members(members))
    (outcome,) = design_slabs(basis, "1", replace(trial.forces, moments=moments))
    assert all(check.passes for check in outcome.checks if "flexure" in check.name)
    assert any("moved into the span" in line for line in outcome.assumptions)
    anchored = next(c.capacity for c in outcome.checks if "flexure, top bars along x" in c.name)
    span = strength_across(outcome.bars, (2.5, 4), (2.5, 11), "bottom", TOP, 0.25) / 7
    assert anchored < 1.4 * 120 * 0.97  # less than the moment at the face
    assert span + anchored / 2 >= factored(trial) * 5**2 / 8


def test_a_panel_that_its_wall_fills_gets_no_bars():
    panels = [slab((0, 0, 4, 5)), slab((4, 0, 4.125, 5))]
    trial = Trial([*panels, wall((0, 0), (0, 5)), wall((4, 0), (4, 5))], size=0.7)
    assert not trial.outcomes[1].bars
    assert [check.passes for check in trial.outcomes[1].checks] == [True]


def test_a_slab_too_thin_to_hold_its_bars_fails_and_grows():
    trial = Trial([slab((0, 0, 2, 2), 0.06), *ring((0, 0, 2, 2))])
    assert trial.worst("depth for the bars").demand == pytest.approx(2 * (20 + 2 * 10))
    assert not trial.grown().failing

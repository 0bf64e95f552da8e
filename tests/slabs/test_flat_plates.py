"""Flat plates: static moments, punching and its remedies."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from schemas.members import DropPanel
from schemas.settings import Settings
from tests.slabs.slab_floors import TOP, Trial, column, flat_plate, slab, wall
from tests.slabs.slab_measures import on_one_line, short_of_cover, strength_across


def lone_column(live, thickness=0.25, hole=None, fixed=False, more=(), **settings):
    """A square of slab balanced on one column, so that statics gives the shear."""
    plan = shapely.box(-2.5, -2.5, 2.5, 2.5).difference(hole or shapely.Polygon())
    panel = slab(plan, thickness, "flat", size_fixed=fixed, roof=True)
    return Trial([panel, column(0, 0), *more], live=live, size=0.6, **settings)


@pytest.fixture(scope="module")
def plate():
    return Trial(flat_plate([0, 6, 12, 18], [0, 6, 12]), dead=4.0, size=0.6)


def test_sagging_and_hogging_bars_hold_the_static_moment_of_every_span(plate):
    # ACI 318-14 8.10.3.2: Mo = qu l2 ln² / 8, here over the whole width of the plate.
    static = (1.2 * 10.25 + 1.6 * 2.5) * 12.5 * 5.5**2 / 8

    def across(x, face):
        return strength_across(plate.bars, (x, -1), (x, 13), face, TOP, 0.25)

    for x in (0, 6, 12):
        held = across(x + 3, "bottom") + (across(x + 0.26, "top") + across(x + 5.74, "top")) / 2
        assert static < held < 2.2 * static


def test_the_column_strip_takes_the_share_that_direct_design_gives(plate):
    # 8.10.4.2 and 8.10.5.1: 0.70 Mo at the first inner support, three quarters of it in the
    # column strip; the middle one of three column lines takes about a fifth more than its width.
    static = (1.2 * 10.25 + 1.6 * 2.5) * 6 * 5.5**2 / 8
    demand = plate.worst("flexure, top bars along x").demand
    # Twisting moments and patterned load, which that method leaves out, add to it.
    assert 1.0 < demand / (1.2 * 0.75 * 0.70 * static / 3) < 1.35


def test_every_column_has_a_punching_check_and_two_bars_each_way_through_its_core(plate):
    for each in plate.members[6:]:
        assert [check for check in plate.named("punching") if check.name.endswith(f"at {each.id}")]
        core = each.outline.buffer(-0.07)
        through = [
            bar
            for bar in plate.bars
            if bar.role == "integrity"
            if all(shapely.LineString(path[:, :2]).intersects(core) for path in bar.paths)
        ]
        assert sorted(bar.count for bar in through) == [2, 2]


def test_a_flat_plate_is_buildable_and_of_usual_weight(plate):
    assert not short_of_cover(plate.members, plate.bars)
    assert not on_one_line(plate.bars)
    assert 70 < plate.kg_per_m3 < 115


def test_an_inner_column_matches_the_worked_example():
    # A design report's flat plate: 400 x 400 column, d = 216 mm, b0 = 2464 mm, phi Vc = 697 kN.
    check = lone_column(2.0).worst("punching")
    b0, d = check.inputs["b0"], check.inputs["d"]
    assert (b0, d) == pytest.approx((2464, 216), rel=0.02)
    assert check.capacity * b0 * d / 1e3 == pytest.approx(697.03, rel=0.03)
    shear = 1.2 * 9.25 * (25 - (0.4 + d / 1e3) ** 2) + 1.6 * 2.0 * 25
    assert check.demand == pytest.approx(shear * 1e3 / (b0 * d), rel=0.01)


def test_an_edge_column_follows_the_closed_form_for_moment_transfer(plate):
    edge = next(m for m in plate.members[6:] if m.centre == (0, 6))
    check = next(
        c for c in plate.named("punching") if c.name.endswith(edge.id) and "beyond" not in c.name
    )
    d, cases = check.inputs["d"], plate.forces.reactions[edge.id]
    b1, b2 = 500 + d / 2, 500 + d
    inner = b1**2 / (2 * b1 + b2)
    j = 2 * (b1 * d**3 / 12 + d * b1**3 / 12 + b1 * d * (b1 / 2 - inner) ** 2) + b2 * d * inner**2
    shear, moment, _ = 1.2 * cases[0] + 1.6 * cases[3:].sum(0)
    about_centroid = moment * 1e6 - shear * 1e3 * (250 + d / 2 - inner)
    share = 1 - 1 / (1 + 2 / 3 * math.sqrt(b1 / b2))
    expected = shear * 1e3 / ((2 * b1 + b2) * d) + share * about_centroid * inner / j
    assert check.inputs["b0"] == pytest.approx(2 * b1 + b2, rel=0.01)
    # Live load on one side alone adds a moment along the edge.
    assert 0.97 * expected <= check.demand <= 1.15 * expected


def test_an_opening_takes_its_shadow_off_the_perimeter():
    check = lone_column(2.0, hole=shapely.box(0.8, -0.4, 1.4, 0.4)).worst("punching at")
    side = 400 + check.inputs["d"]
    assert check.inputs["b0"] == pytest.approx(4 * side - side * 0.4 / 0.8, rel=0.01)


def test_twin_columns_punch_as_one_under_the_load_that_statics_gives():
    panel = slab((-2.5, -2.5, 2.5, 2.5), 0.25, "flat")
    trial = Trial([panel, column(-0.25, 0), column(0.25, 0)], size=0.6)
    (check,) = trial.named("punching at")
    d, dead = check.inputs["d"], 25 * 0.25 + 3.0
    within = (0.9 + d / 1e3) * (0.4 + d / 1e3)
    assert check.name == "punching at C1 with C2"
    assert check.inputs["b0"] == pytest.approx(2 * (900 + d) + 2 * (400 + d), rel=0.01)
    shear = 1.2 * dead * (25 - within) + 1.6 * 2.5 * 25
    assert check.inputs["Vu_kN"] == pytest.approx(shear, rel=0.005)
    assert len([bar for bar in trial.bars if bar.role == "integrity"]) == 4


def test_twin_columns_off_the_centre_of_their_load_take_its_whole_moment_between_them():
    panel = slab((-2.0, -2.5, 3.0, 2.5), 0.25, "flat")
    (check,) = Trial([panel, column(-0.25, 0), column(0.25, 0)], size=0.6).named("punching at")
    d, shear = check.inputs["d"], check.inputs["Vu_kN"] * 1e3
    b1, b2 = 900 + d, 400 + d
    moment = (1.2 * 9.25 + 1.6 * 2.5) * 25 * 0.5 * 1e6
    j = d * b1**3 / 6 + b1 * d**3 / 6 + d * b2 * b1**2 / 2  # R8.4.4.2.3
    share = 1 - 1 / (1 + 2 / 3 * math.sqrt(b1 / b2))
    expected = shear / (2 * (b1 + b2) * d) + share * moment * b1 / 2 / j
    assert check.demand == pytest.approx(expected, rel=0.02)


def test_columns_further_apart_than_the_depth_have_a_section_each():
    panel = slab((-2.5, -2.5, 2.5, 2.5), 0.25, "flat")
    checks = Trial([panel, column(-0.35, 0), column(0.35, 0)], size=0.6).named("punching at")
    assert [check.name for check in checks] == ["punching at C1", "punching at C2"]


def test_stirrups_come_before_a_drop_panel():
    trial = lone_column(13.0)
    check = trial.worst("punching with stirrups")
    assert all(each.passes for each in trial.named("punching"))
    ties = [bar for bar in trial.bars if bar.type == "tie"]
    d, spacing = check.inputs["d"], np.linalg.norm(ties[0].step) * 1e3
    first = [bar for bar in ties if np.abs(bar.paths[0, :, :2]).max() < 0.2 + d / 2e3]
    area = sum(2 * math.pi * bar.diameter_mm**2 / 4 for bar in first)
    assert spacing <= d / 2
    expected = 0.75 * (0.17 * math.sqrt(28) + area * 420 / (check.inputs["b0"] * spacing))
    assert check.capacity == pytest.approx(expected, rel=0.01)
    assert not [m for m in trial.outcomes[0].grown if isinstance(m, DropPanel)]


def test_a_slab_too_thin_for_stirrups_gets_a_drop_panel_that_passes():
    members = flat_plate([0, 4.5, 9], [0, 4.5, 9], 0.18, 0.3)
    members = [replace(m, roof=True) if m.kind == "slab" else m for m in members]
    trial = Trial(members, live=4.0, size=0.6, springs=0.5)
    assert {check.clause for check in trial.failing} == {"22.6.5"}
    mended = trial.grown()
    assert mended.panels == trial.panels
    assert mended.every(DropPanel) and not mended.failing
    assert all(outcome.bars and outcome.checks for outcome in mended.outcomes)
    assert not short_of_cover(mended.members, mended.bars)


def test_a_fixed_slab_that_stirrups_cannot_mend_fails_with_a_remedy():
    trial = lone_column(30.0, fixed=True)
    assert not trial.worst("punching").passes
    assert not trial.outcomes[0].grown
    assert "Enlarge the column" in trial.outcomes[0].remedy


@pytest.mark.parametrize(("drift", "needed"), [(0.004, False), (0.02, True)])
def test_drift_calls_for_stirrups_out_to_four_thicknesses(drift, needed):
    trial = lone_column(4.0, sway=(10.0, drift), ductility="special")
    ties = [bar for bar in trial.bars if bar.type == "tie"]
    assert bool(ties) == needed
    if needed:
        assert trial.worst("stirrups for drift").capacity >= 0.29 * math.sqrt(28)
        assert max(np.abs(bar.paths[..., :2]).max() for bar in ties) >= 0.2 + 4 * 0.25 - 0.05


def test_sway_adds_to_the_punching_stress():
    still, swayed = (lone_column(0.5, sway=s).worst("punching") for s in (None, (60.0, 0.0)))
    d = still.inputs["d"]
    b = 400 + d
    added = 1.3 * 0.4 * 60e6 * b / 2 / (2 * d * b**3 / 3 + b * d**3 / 6)
    gravity = (1.42 * 9.25 * (25 - b**2 / 1e6) + 0.5 * 25) * 1e3 / (4 * b * d)
    assert swayed.demand == pytest.approx(gravity + added, rel=0.02)


def test_the_2019_edition_puts_more_top_steel_over_a_heavily_loaded_column():
    trial = lone_column(6.0, settings=Settings(code="ACI 318M-19"))
    check, punch = trial.worst("minimum steel, top"), trial.worst("punching")
    assert check.passes and punch.demand > 0.75 * 0.17 * math.sqrt(28)
    least = 5 * punch.demand * 1e3 * punch.inputs["b0"] / (0.75 * 40 * 420)
    held = strength_across(trial.bars, (0.21, -0.5), (0.21, 0.5), "top", TOP, 0.25)
    assert held >= 0.9 * least * 420 * 0.19 / 1e3


def test_the_end_of_a_wall_is_checked_for_punching():
    members = [slab((0, 0, 12, 10), 0.25, "flat"), wall((6, 0), (6, 5))]
    members += [column(x, y) for x in (0.2, 11.8) for y in (0.2, 5, 9.8)] + [column(6, 9.8)]
    check = Trial(members, size=0.6).worst("at an end of W1")
    # Half a bay's load would be 6 x 2.5 m; the wall draws more of it to its end.
    assert 0.8 < check.inputs["Vu_kN"] / (15.1 * 6 * 2.5) < 2.0


def test_a_lightly_loaded_edge_passes_its_moment_by_flexure_alone():
    trial = Trial(flat_plate([0, 6, 12], [0, 6, 12], 0.25, 0.6), dead=2.0, size=0.6, springs=3.0)
    direct = trial.named("direct shear")
    assert direct and all(check.passes for check in direct)
    for check in direct:
        punching = trial.worst(check.name.replace("direct shear", "punching"))
        assert check.capacity / punching.capacity in (pytest.approx(0.5), pytest.approx(0.75))
    assert all(check.passes for check in trial.named("moment transfer"))

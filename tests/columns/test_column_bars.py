"""Cover, spacing, laps and ties, measured on the bars of random stacks."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from pipeline.bars.bending import cut_length
from pipeline.members.columns import design_columns, design_stacks, footing_starters, past_beams
from pipeline.sections.interaction import Section
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.members import Beam, Column
from tests.beams.beam_measures import collisions
from tests.columns.upright_models import (
    basis_of,
    check_named,
    circle,
    clear_gaps,
    crossing,
    ell,
    failures,
    forces,
    least_cover,
    pieces,
    polygon,
    rectangle,
    singles,
    stack,
)

CONTACT = 0.007  # bars that are wired together at a lap


def random_stack(seed):
    rng = np.random.default_rng(seed)
    ductility = ("ordinary", "intermediate", "special")[seed % 3]
    least = 0.3 if ductility == "special" else 0.2
    b, h = least + 0.05 * rng.integers(0, 5), 0.4 + 0.05 * rng.integers(0, 6)
    tee = ((0, 0), (0.9, 0), (0.9, 0.3), (0.6, 0.3), (0.6, 0.7), (0.3, 0.7), (0.3, 0.3), (0, 0.3))
    steps = np.cumsum(rng.choice([0, 0, 0.05, 0.2], 3))[::-1]
    sections = [
        [rectangle(b + step, h + step) for step in steps],
        [circle(h + step) for step in steps],
        [ell(0.7, 0.3)] * 3,
        [polygon(*tee)] * 3,
    ][rng.choice(4, p=[0.6, 0.2, 0.1, 0.1])]
    heights = [rng.choice([0.9, 3.2, 4.0]), 3.2, rng.choice([3.0, 3.6])]
    building = stack(sections, heights, rng.choice([0.25, 0.32, 0.6]), rng.uniform(0, 6.28))
    loads = {}
    for i, section in enumerate(sections):
        squash = section.polygon.area * 28e3
        axial = squash * rng.uniform(0.05, 0.4)
        moment = rng.uniform(-1, 1, 2) * squash * section.b * 0.04
        rows = [(axial, moment / 3, -moment / 3), (axial / 2, moment, -moment, "0.9D+E")]
        loads[f"C{i}"] = forces(*rows, amplified_shear=float(np.abs(moment).max()))
    basis = basis_of(building, ductility)
    return basis, design_columns(basis, loads)


@pytest.fixture(scope="module", params=range(15))
def designed(request):
    return random_stack(request.param)


def test_every_bar_has_its_cover(designed):
    basis, outcomes = designed
    assert least_cover(basis.building, singles(outcomes)) >= 0.039


def test_upright_bars_touch_in_pairs_or_stand_clear(designed):
    basis, outcomes = designed
    bars = pieces(singles(outcomes, "vertical", "dowel"))
    for column in basis.building.every(Column):
        for level in np.arange(column.bottom + 0.02, column.top, 0.1):
            rows = crossing(bars, level)
            gaps = clear_gaps(rows)
            assert gaps.min(initial=1) > -0.002
            # A crank passes through every distance on its way to the bar that it laps.
            assert (gaps < 0.0399).sum() <= len(rows) / 2


def test_every_bar_is_lapped_for_class_b(designed):
    _, outcomes = designed
    bars = pieces(singles(outcomes, "vertical", "dowel"))
    for size, path in singles(outcomes[1:], "vertical"):
        # 25.4.2.3 at its best confinement, times 1.3
        lap = 1.3 * 420 * size * (0.8 if size < 0.02 else 1) / (1.1 * 28**0.5 * 2.5)
        for level in (path[0, 2] + 1e-3, path[0, 2] + lap - 1e-3):
            rows = crossing(bars, level)
            gaps = np.hypot(*(rows[:, :2] - path[0, :2]).T) - (rows[:, 2] + size) / 2
            partners = (np.abs(gaps) < CONTACT) & (rows[:, 2] >= size)
            assert partners.any()


def test_a_column_that_passes_holds_its_moments_in_the_buildings_axes():
    """The bars cut from 3D, with no turning into the section's axes, on a skew L and rectangle."""
    rng = np.random.default_rng(5)
    for shape in (ell(0.8, 0.25), rectangle(0.3, 0.7)) * 4:
        building = stack([shape], angle=rng.uniform(0, 6.28), joint=0.8, size_fixed=True)
        axial, moment = rng.uniform(-200, 1500), rng.uniform(-160, 160, 2)
        (outcome,) = design_columns(
            basis_of(building), {"C0": forces((axial, -moment / 2, moment))}
        )
        bars = crossing(singles([outcome], "vertical"), 1.0) * 1e3
        bars[:, 2] = np.pi * bars[:, 2] ** 2 / 4
        outline = np.array(outcome.member.outline.exterior.coords[:-1]) * 1e3
        section = Section("ACI 318M-14", outline, bars, 28, 420)
        ratio = section.utilisation(axial * 1e3, moment[1] * 1e6, moment[0] * 1e6)
        claimed = check_named(outcome, "axial and bending, foot").utilisation
        assert 0.85 * claimed <= ratio <= 1.01 * claimed


def test_hooks_miss_each_other(designed):
    hooks = [(s, p[-2:]) for s, p in singles(designed[1], "vertical") if p[-1, 2] == p[-2, 2]]
    for (size, a), (_, b) in combinations(hooks, 2):
        apart = shapely.LineString(a[:, :2]).distance(shapely.LineString(b[:, :2]))
        assert np.hypot(apart, a[0, 2] - b[0, 2]) >= size - 1e-4


def test_cranks_are_no_steeper_than_one_in_six(designed):
    for _, path in singles(designed[1], "vertical"):
        for a, b in pairwise(path):
            rise, offset = b[2] - a[2], np.hypot(*(b - a)[:2])
            assert abs(rise) < 1e-9 or offset <= rise / 6 + 1e-6


def test_ties_keep_their_spacing_through_the_joint(designed):
    basis, outcomes = designed
    for outcome in outcomes:
        column, hoops = outcome.member, [b for b in outcome.bars if b.role == "tie"]
        if hoops[0].type == "spiral":
            continue
        first = [b for b in hoops if [p[:2] for p in b.path] == [p[:2] for p in hoops[0].path]]
        levels = np.sort(np.concatenate([bar.paths[:, 0, 2] for bar in first]))
        db = min(
            size for size, _ in singles([outcome], "vertical") or singles(outcomes[:1], "vertical")
        )
        limit = min(16 * db, column.section.b, column.section.h)
        assert np.diff(levels).min() > 0.03 and np.diff(levels).max() <= limit + 1e-6
        assert levels[0] - column.bottom <= 0.05 + 1e-6
        assert column.top - levels[-1] <= limit + 0.07
        if basis.ductility != "ordinary":
            hinge = (levels[:-1] < column.bottom + 0.4) | (
                levels[1:] > column.top - column.joint_depth - 0.45
            )
            assert np.diff(levels)[hinge].max() <= 8 * db + 1e-6


def test_special_frames_lap_in_the_middle_half():
    building = stack([rectangle(0.5, 0.5)] * 2)
    loads = {f"C{i}": forces((1500, (80, 0), (-80, 0), "E"), amplified_shear=150) for i in range(2)}
    outcomes = design_columns(basis_of(building, "special"), loads)
    assert not any(map(failures, outcomes))
    start = min(path[0, 2] for _, path in singles(outcomes[1:], "vertical"))
    end = max(path[-1, 2] for _, path in singles(outcomes[:1], "vertical"))
    assert 3.2 + 2.7 / 4 <= start < end <= 3.2 + 3 * 2.7 / 4


def test_a_large_step_in_section_takes_separate_dowels():
    building = stack([rectangle(0.6, 0.6), rectangle(0.3, 0.3)])
    loads = {name: forces((600, (5, 0), (-5, 0))) for name in ("C0", "C1")}
    lower, upper = design_columns(basis_of(building), loads)
    assert len(singles([upper], "dowel")) == len(singles([upper], "vertical"))
    assert max(path[:, 2].max() for _, path in singles([lower], "vertical")) < 3.2


def test_a_column_on_a_beam_has_hooked_starters_inside_it():
    building = stack([rectangle(0.3, 0.3)])
    beam = Beam(id="B", axis=((-3, 0), (3, 0)), width=0.4, depth=0.5, top=0.0)
    building = building.updated([beam], [("C0", "B")])
    (outcome,) = design_columns(basis_of(building), {"C0": forces((400, (10, 0), (-10, 0)))})
    dowels = singles([outcome], "dowel")
    assert len(dowels) == 4 and not failures(outcome)
    assert all(len(path) == 3 and -0.45 <= path[0, 2] <= -0.3 for _, path in dowels)
    assert least_cover(building, dowels) >= 0.039


def test_a_tall_column_is_made_of_stock_lengths():
    building = stack([rectangle(0.9, 0.9)], 16.0)
    (outcome,) = design_columns(basis_of(building), {"C0": forces((900, (5, 0), (-5, 0)))})
    bars = singles([outcome], "vertical")
    assert max(cut_length(bar) for bar in outcome.bars) <= 12
    assert min(len(crossing(bars, z)) for z in np.arange(0.1, 15.5, 0.1)) == len(bars) / 2


@pytest.mark.parametrize("height", [0.12, 0.3, 1.0])
def test_a_stub_on_a_roof_is_designed(height):
    building = stack([rectangle(0.4, 0.4), rectangle(0.25, 0.25)], (3.2, height), 0.25)
    stub = replace(building["C1"], joint_depth=0.0)
    building = building.with_members([building["C0"], building["S0"], stub], [("C1", "C0")])
    loads = {name: forces((50, (0, 0), (2, 0))) for name in ("C0", "C1")}
    outcomes = design_columns(basis_of(building), loads)
    assert not any(map(failures, outcomes))
    assert len(crossing(singles(outcomes[1:], "vertical"), 3.1)) == 4
    assert least_cover(building, singles(outcomes)) >= 0.039


@pytest.mark.parametrize(
    "section", [rectangle(0.2, 0.6), rectangle(0.5, 0.5), circle(0.5), ell(0.7, 0.25)]
)
def test_footing_dowels_touch_their_bars_and_clear_the_rest(section):
    building = stack([section], angle=0.4)
    basis = basis_of(building)
    (outcome,) = design_columns(basis, {"C0": forces((300, (5, 0), (-5, 0)))})
    dowels = np.array(footing_starters(basis, outcome.member, outcome.bars))
    rows = np.vstack([crossing(singles([outcome], "vertical"), 0.1), dowels[:, :3] / (1, 1, 1e3)])
    gaps = clear_gaps(rows)
    assert (np.abs(gaps) < 1e-6).sum() == len(dowels) == (gaps < 0.0399).sum()


def test_bars_that_only_lap_are_straight_through_the_joint():
    loads = {name: forces((600, (5, 0), (-5, 0))) for name in ("C0", "C1")}
    lower, upper = design_columns(basis_of(stack([rectangle(0.4, 0.4)] * 2)), loads)
    bars = singles([lower], "vertical")
    assert crossing(bars, 2.7) == pytest.approx(crossing(bars, 3.2))
    cranked_by = max(path[2, 2] for _, path in bars)
    assert min(path[0, 2] for _, path in singles([upper], "vertical")) == pytest.approx(cranked_by)


def test_hooks_are_moved_past_the_bars_of_a_beam():
    basis = basis_of(stack([rectangle(0.4, 0.4)], joint=0.35))
    stacks = design_stacks(basis, {"C0": forces((300, (20, 0), (-5, 0)))})
    (before,) = stacks[0].outcomes
    level = singles([before], "vertical")[0][1][-1, 2]
    top = Bar(
        element="B",
        role="top",
        diameter_mm=20,
        path=((-2.0, -0.06, level), (2.0, -0.06, level)),
        count=2,
        step=(0.0, 0.12, 0.0),
    )
    beam = Beam(id="B", axis=((-2, 0), (2, 0)), width=0.3, depth=0.35, top=3.2)
    (after,) = past_beams(stacks, [Outcome(member=beam, bars=(top,))])
    met = [collisions([b for b in o.bars if b.role == "vertical"], [top]) for o in (before, after)]
    assert met[0] and not met[1]
    assert not failures(after)
    assert least_cover(basis.building, singles([after])) >= 0.039

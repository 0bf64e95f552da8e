"""Cover, spacing and laps, measured on the bars of random walls."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from pipeline.bars.bending import cut_length
from pipeline.members.walls import design_walls, footing_starters
from schemas.geometry import Placement
from schemas.members import Beam, Opening, Wall
from tests.columns.upright_models import (
    basis_of,
    clear_gaps,
    crossing,
    failures,
    forces,
    least_cover,
    pieces,
    singles,
    walls,
)


def random_walls(seed):
    rng = np.random.default_rng(seed)
    length = rng.choice([0.4, 0.9, 3.0, 6.0, 14.0])
    openings, at = [], rng.uniform(0.05, 1.0)
    while length > 2 and at + 1.3 < length and rng.random() < 0.7:
        openings.append(Opening(at, at + 1.2, rng.choice([0, 0.9]), rng.choice([2.1, 2.6])))
        at += 1.2 + rng.uniform(0.1, 3.0)
    thickness = rng.choice([0.12, 0.15, 0.2, 0.25, 0.3]) + np.array([rng.choice([0, 0.05]), 0, 0])
    building = walls(3, length, thickness, openings=tuple(openings))
    loads = {}
    for i in range(3):
        axial, shear = 60 * length * (3 - i), rng.uniform(10, 40) * length * (3 - i) / 3
        moment = shear * (2 - i) * min(length, 2)
        rows = (
            (axial, (0, 2), (0, -2)),
            (axial / 2, (moment, 0), (moment + shear * min(length, 3.2), 0), "E"),
        )
        loads[f"W{i}"] = forces(*rows)
    basis = basis_of(building, special_walls=seed % 4 == 3)
    return basis, design_walls(basis, loads)


@pytest.fixture(scope="module", params=range(14))
def designed(request):
    return random_walls(request.param)


def test_every_bar_has_its_cover(designed):
    basis, outcomes = designed
    assert least_cover(basis.building, singles(outcomes)) >= 0.0195


def test_no_bar_comes_near_an_opening(designed):
    basis, outcomes = designed
    holes = shapely.union_all(
        [
            shapely.box(o.start, wall.bottom + o.sill, o.end, wall.bottom + o.head)
            for wall in basis.building.every(Wall)
            for o in wall.openings
        ]
    )
    rows = pieces(singles(outcomes))
    lines = shapely.linestrings(rows[:, [0, 2, 3, 5]].reshape(-1, 2, 2) + np.eye(2) * 1e-9)
    assert not shapely.dwithin(holes, lines, 0.0195 + rows[:, 6] / 2).any()


def test_upright_bars_touch_in_pairs_or_stand_clear(designed):
    bars = pieces(singles(designed[1], "vertical", "dowel"))
    for level in np.arange(0.1, 9.5, 0.4):
        rows = crossing(bars, level)
        gaps = clear_gaps(rows)
        assert gaps.min(initial=1) > -0.002
        assert (gaps < 0.025).sum() <= len(rows) / 2


def test_every_upper_bar_is_lapped(designed):
    outcomes = designed[1]
    bars = pieces(singles(outcomes, "vertical", "dowel"))
    for size, path in singles(outcomes[1:], "vertical"):
        lap = 1.3 * 420 * size / ((2.1 if size < 0.02 else 1.7) * 28**0.5)
        for level in (path[0, 2] + 1e-3, path[0, 2] + lap - 1e-3):
            rows = crossing(bars, level)
            near = np.hypot(*(rows[:, :2] - path[0, :2]).T) <= 0.051
            assert (near & (rows[:, 2] >= size)).sum() >= 2


def test_footing_dowels_keep_their_cover_at_ends_and_jambs(designed):
    basis, (outcome, *_) = designed
    wall = outcome.member
    rows = np.array(footing_starters(basis, wall, outcome.bars))
    edges = [0, wall.length, *(s for o in wall.openings for s in (o.start, o.end))]
    assert len(rows) == len(singles([outcome], "vertical"))
    assert (np.abs(rows[:, :1] - edges).min(axis=1) - rows[:, 2] / 2e3).min() >= 0.03


def test_bars_fit_stock_lengths(designed):
    assert max(cut_length(bar) for outcome in designed[1] for bar in outcome.bars) <= 12


def test_level_bars_along_openings_do_not_share_a_place(designed):
    lines = [(size, path) for size, path in singles(designed[1], "top", "bottom")]
    for i, (size, a) in enumerate(lines):
        for other, b in lines[:i]:
            overlap = min(a[:, 0].max(), b[:, 0].max()) - max(a[:, 0].min(), b[:, 0].min())
            apart = np.hypot(*(a[1, 1:] - b[1, 1:]))
            assert overlap <= 0 or apart >= (size + other) / 2 - 1e-3


def test_a_core_has_one_set_of_bars_in_each_corner():
    corners = [(0, 0), (3, 0), (3, 2.5), (0, 2.5)]
    members = [
        m
        for k in range(4)
        for m in walls(
            name=f"W{k}-", start=corners[k - 1], end=corners[k], laps=(0.125, 0.125)
        ).members
    ]
    building = walls().with_members(members).moved(Placement(0.5, (3, 4, 0)))
    loads = {wall.id: forces((500, (0, 0), (0, 0))) for wall in building.every(Wall)}
    outcomes = design_walls(basis_of(building), loads)
    rows = crossing(singles(outcomes, "vertical"), 1.0)
    assert clear_gaps(rows).min() >= 0.04 and not any(map(failures, outcomes))
    for corner in corners:
        offsets = rows[:, :2] - Placement(0.5, (3, 4, 0)).point(corner)
        assert (np.hypot(*offsets.T) < 0.135).sum() == 4
    assert least_cover(building, singles(outcomes)) >= 0.0195


def test_a_parapet_hooks_into_its_beam():
    beam = Beam(id="B", axis=((-1, 0), (5, 0)), width=0.4, depth=0.32, top=0.0)
    building = walls(height=1.1, thickness=0.15, joint=0.0).updated([beam], [("W0", "B")])
    (outcome,) = design_walls(basis_of(building), {"W0": forces((25, (0, 0), (0, 0)))})
    dowels = singles([outcome], "dowel")
    assert not failures(outcome) and len(dowels) == len(singles([outcome], "vertical"))
    assert all(len(path) == 3 for _, path in dowels)
    assert least_cover(building, singles([outcome])) >= 0.0195


def test_dowels_keep_their_cover_in_a_thinner_wall_below():
    building = walls(2, thickness=(0.2, 0.3))
    loads = {name: forces((500, (0, 0), (0, 0))) for name in ("W0", "W1")}
    outcomes = design_walls(basis_of(building), loads)
    assert singles(outcomes, "dowel") and least_cover(building, singles(outcomes)) >= 0.0195
    assert clear_gaps(crossing(singles(outcomes, "vertical", "dowel"), 3.0)).min() > -0.002


def test_the_face_against_soil_has_more_cover():
    building = replace(walls(soil_side=1), ground_level=3.2)
    (outcome,) = design_walls(basis_of(building), {"W0": forces((300, (0, 0), (0, 0)))})
    left = max(path[:, 1].max() + size / 2 for size, path in singles([outcome]))
    assert 0.125 - left == pytest.approx(0.04, abs=0.002)

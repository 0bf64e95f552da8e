"""Seeded floors of odd shapes: the bars stay in the concrete and hold what is asked of them."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from pipeline.loads.gravity import factored, fully_loaded
from schemas.settings import Settings
from tests.slabs.slab_floors import TOP, Trial, beam, column, slab, wall
from tests.slabs.slab_measures import (
    longest,
    on_one_line,
    short_of_cover,
    steel_ratio,
    strength_across,
)


def odd_floor(seed, system):
    """Skew bays, with an opening, a balcony, and by turns a step, a slope and the -19 edition."""
    random = np.random.default_rng(seed)
    xs, ys = (
        np.append(0, random.uniform(3, 6, 3).cumsum()),
        np.append(0, random.uniform(3, 6, 2).cumsum()),
    )
    at = np.stack(np.meshgrid(xs, ys, indexing="ij"), -1) + random.uniform(-0.5, 0.5, (4, 3, 2)) * (
        seed % 3 > 0
    )
    point = {(i, j): tuple(at[i, j].tolist()) for i in range(4) for j in range(3)}
    plans = [
        shapely.Polygon([point[i, j], point[i + 1, j], point[i + 1, j + 1], point[i, j + 1]])
        for i in range(3)
        for j in range(2)
        if (i, j) != (2, 1) or seed % 2
    ]
    middle = plans[1].centroid.buffer(
        random.uniform(0.2, 0.7), cap_style=("square", "round")[seed % 2]
    )
    plans[1] = plans[1].difference(middle)
    thickness = {"solid": 0.2, "flat": 0.25, "ribbed": 0.35, "waffle": 0.35}[system]
    angle = {"span_angle": 0.0} if system in ("ribbed", "waffle") else {}
    panels = [slab(plan, thickness, system, **angle) for plan in plans]
    (x0, y0), (x1, y1) = point[1, 0], point[2, 0]
    balcony = shapely.Polygon([(x0, y0), (x0, y0 - 1.3), (x1, y1 - 1.3), (x1, y1)])
    panels.append(slab(balcony, 0.25, "flat") if system == "flat" else slab(balcony, 0.175))
    if system == "solid":
        panels[2] = replace(panels[2], thickness=0.25)
        panels[0] = replace(panels[0], top=TOP - 0.06 * (seed % 2))
    edges = {
        tuple(sorted(p))
        for plan in plans
        for p in zip(plan.exterior.coords, plan.exterior.coords[1:], strict=False)
    }
    corners = sorted({end for edge in edges for end in edge})
    members = [
        *panels,
        *(column(*corner, 0.5, 0.5, ("rectangle", "circle")[seed % 2]) for corner in corners),
    ]
    if system != "flat":
        members += [
            wall(*edge) if n % 5 == 0 else beam(*edge) for n, edge in enumerate(sorted(edges))
        ]
    settings = Settings(code=("ACI 318M-14", "ACI 318M-19")[seed % 4 == 3])
    return Trial(members, live=float(random.uniform(2, 6)), settings=settings, size=0.6)


CASES = [(seed, system) for system in ("solid", "flat", "ribbed") for seed in range(1, 4)]


@pytest.fixture(scope="module", params=[*CASES, (3, "waffle")], ids=str)
def trial(request):
    return odd_floor(*request.param)


def test_bars_keep_their_cover_and_fit_the_stock(trial):
    assert not short_of_cover(trial.members, trial.bars)
    assert longest(trial.bars) <= 12.0 + 0.1  # the bends take a little off the length


def test_no_two_sets_of_a_solid_slab_lie_on_one_line(trial):
    solid = [bar for o in trial.outcomes if not o.member.ribs for bar in o.bars]
    assert not on_one_line(solid)


def test_every_panel_holds_steel_and_is_asked_something(trial):
    for outcome in trial.outcomes:
        assert steel_ratio(outcome.member, trial.bars) > 0.003 * (0.5 if outcome.member.ribs else 1)
        assert any(check.demand > 0 for check in outcome.checks)
        failing = [check for check in outcome.checks if not check.passes]
        assert not failing or outcome.grown or outcome.remedy


def test_the_bars_across_any_cut_of_a_passing_panel_hold_its_moment(trial):
    random, forces, cuts = np.random.default_rng(0), trial.forces, 0
    mesh = forces.mesh
    tree = shapely.STRtree(shapely.polygons(mesh.nodes[mesh.triangles]))
    moments = fully_loaded(forces.moments.mean(2))
    held = shapely.union_all([m.outline for m in trial.members if m.kind != "slab"])
    for outcome in (o for o in trial.outcomes if not o.member.ribs):
        panel = outcome.member
        if not all(check.passes for check in outcome.checks if "flexure" in check.name):
            continue
        room = panel.plan.difference(held).buffer(-0.1)
        for _ in range(40):
            angle, centre = (
                random.uniform(0, math.pi),
                random.uniform(room.bounds[:2], room.bounds[2:]),
            )
            c, s = math.cos(angle), math.sin(angle)
            points = centre + np.outer(np.linspace(-1, 1, 9), (-s, c))
            if not room.contains(shapely.LineString(points)):
                continue
            under = tree.query_nearest(shapely.points(points), all_matches=False)[1]
            normal = (moments[:, under] @ (c * c, s * s, 2 * c * s)).mean(1) * 2.0
            for face, sign in (("bottom", 1), ("top", -1)):
                strength = strength_across(
                    trial.bars, points[0], points[-1], face, panel.top, panel.thickness
                )
                uncracked = (
                    0.3 * 0.62 * math.sqrt(28) * 2e3 * panel.thickness**2 / 6 * (face == "top")
                )
                assert (
                    factored(sign * normal) <= max(1.05 * strength, uncracked)
                    or (sign * normal).sum() < 0
                )
                cuts += 1
    assert cuts or trial.panels[0].ribs


def test_a_ramp_is_reinforced_along_its_slope():
    panel = slab((0, 0, 9, 4), 0.22, gradient=(0.15, 0.0), one_way=True, span_angle=math.pi / 2)
    sides = [replace(beam((0, y), (9, y)), top=panel.top_at(0, y), rise=1.35) for y in (0, 4)]
    trial = Trial([panel, *sides])
    assert not trial.failing
    assert not short_of_cover(trial.members, trial.bars)


@pytest.mark.parametrize("width", [0.03, 0.12, 0.3])
def test_a_sliver_beside_a_beam_is_no_obstacle(width):
    panels = [slab((0, 0, 4, 5)), slab((4, 0, 4.15 + width, 5))]
    trial = Trial([*panels, beam((0, 0), (0, 5)), beam((4, 0), (4, 5))], size=0.7)
    assert not trial.failing
    assert steel_ratio(trial.panels[1], trial.bars) > 0.0018
    assert not short_of_cover(trial.members, trial.bars)


def test_the_same_floor_gives_the_same_bars():
    assert odd_floor(5, "solid").bars == odd_floor(5, "solid").bars

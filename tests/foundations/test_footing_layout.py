"""Which footing each situation gets, and what must hold for all of them."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from pipeline.bars.bending import cut_length
from pipeline.bars.clashes import clash_warnings, find_clashes
from pipeline.members.foundations import design_foundations
from pipeline.members.ground_slabs import design_ground_slabs
from schemas.bars import bar_area_mm2, bar_kg_per_m
from schemas.fabric import Room, Storey
from schemas.geometry import Placement
from schemas.members import Footing, Opening, Slab
from tests.beams.beam_measures import collisions
from tests.foundations.ground_cases import (
    FOOT,
    basis_of,
    column,
    failures,
    found,
    loaded,
    named,
    verticals,
    wall,
)

CALM = (0, 0, 0, 0, 0)


def ring(corners, per_metre, name="W", **more):
    sides = zip(corners, [*corners[1:], corners[0]], strict=True)
    walls = [wall(f"{name}{i}", a, b, **more) for i, (a, b) in enumerate(sides)]
    return [(each, loaded(per_metre * each.length)) for each in walls]


def forms(foundations):
    return sorted(outcome.member.form for outcome in foundations.outcomes)


def steel_kg(outcome):
    return sum(b.count * cut_length(b) * bar_kg_per_m(b.diameter_mm) for b in outcome.bars)


def assert_sound(foundations, loads, allowable=200):
    """Checks that use nothing of the design but its outlines and bars."""
    assert failures(foundations) == []
    footings = {outcome.member.id: outcome.member for outcome in foundations.outcomes}
    plans = [footing.plan for footing in footings.values()]
    assert shapely.union_all(plans).area == pytest.approx(sum(p.area for p in plans), abs=1e-2)
    carried = {name: own.D for name, own in foundations.own_loads.items()}
    for member, forces in loads:
        assert sum(foundations.shares[member.id].values()) == pytest.approx(1)
        assert shapely.union_all(plans).buffer(0.03).contains(member.outline), member.id
        for name, share in foundations.shares[member.id].items():
            carried[name] += share * forces.service.axial[0]
    for outcome in foundations.outcomes:
        footing = outcome.member
        assert carried[footing.id] <= allowable * footing.plan.area * 1.001
        level = [f.plan for f in footings.values() if f.thickness >= footing.thickness]
        concrete = shapely.union_all(shapely.buffer(level, 1e-3, join_style="mitre"))
        for bar in outcome.bars:
            points, clear = bar.paths.reshape(-1, 3), 0.075 + bar.diameter_mm / 2e3 - 2e-3
            assert cut_length(replace(bar, path=bar.last_path or bar.path, last_path=None)) <= 12
            assert points[:, 2].min() >= footing.levels[0] + clear
            if bar.role not in ("dowel", "tie"):
                assert points[:, 2].max() <= footing.top - clear
                inside = concrete.buffer(-clear)
                assert shapely.contains_xy(inside, *points[:, :2].T).all(), (footing.id, bar.role)


def test_a_pad_is_the_smallest_square_and_its_bars_carry_the_moment():
    loads = [(column("C", 0, 0), loaded(1000, 300))]
    foundations = found(loads)
    assert_sound(foundations, loads)
    (pad,) = foundations.outcomes
    side, h = math.sqrt(pad.member.plan.area), pad.member.thickness
    assert 0 <= side - math.sqrt(1300 / (200 - 18 - 25 * h)) < 0.2
    mu = 1680 / side * ((side - 0.4) / 2) ** 2 / 2
    for bar in (bar for bar in pad.bars if bar.role == "bottom"):
        force = bar.count * bar_area_mm2(bar.diameter_mm) * 0.42
        lever = FOOT - bar.path[1][2] - force / (0.85 * 28e3 * side) / 2
        assert 1.0 <= 0.9 * force * lever / mu < 1.2
    assert sum(bar.count for bar in pad.bars if bar.role == "dowel") == 8
    assert 30 < steel_kg(pad) / (side**2 * h) < 100


def test_the_2019_edition_needs_a_deeper_or_better_reinforced_pad():
    loads = [(column("C", 0, 0, 0.9, 0.9), loaded(2500, 600))]
    old, new = (found(loads, {"code": f"ACI 318M-{year}"}).outcomes[0] for year in (14, 19))
    assert new.member.thickness > old.member.thickness
    assert all(check.passes for check in new.checks)


def test_uplift_is_held_down_by_weight_and_gets_top_bars():
    loads = [(column("C", 0, 0), loaded(200, quake=(500, 0, 0, 0, 0)))]
    foundations = found(loads)
    assert_sound(foundations, loads)
    assert 0.9 * (200 + foundations.own_loads["F1"].D) >= 500
    assert any(bar.role == "top" for bar in foundations.outcomes[0].bars)
    assert named(foundations.outcomes[0], "dowels of C in tension").passes


def test_pads_that_would_overlap_become_one_with_top_steel():
    loads = [(column("A", 0, 0), loaded(1000, 300)), (column("B", 2.8, 0), loaded(1500, 300))]
    foundations = found(loads)
    assert_sound(foundations, loads)
    (combined,) = foundations.outcomes
    assert combined.member.form == "combined"
    assert combined.member.plan.centroid.x == pytest.approx(2.8 * 1800 / 3100, abs=0.15)
    assert {"top", "bottom", "chair", "dowel"} <= {bar.role for bar in combined.bars}


def test_a_column_on_the_boundary_is_tied_back_to_an_inner_one():
    loads = [(column("A", 0, 0), loaded(700, 200)), (column("B", 6, 0), loaded(1500, 300))]
    boundary = [(-0.2, -9), (20, -9), (20, 9), (-0.2, 9)]
    foundations = found(loads, {"site": {"boundary_m": boundary}})
    assert_sound(foundations, loads)
    assert forms(foundations) in (["strap"], ["combined"])
    assert foundations.outcomes[0].member.plan.bounds[0] == pytest.approx(-0.2)


def test_basement_walls_share_the_pads_of_their_columns():
    loads = ring([(0, 0), (12, 0), (12, 7), (0, 7)], 60, soil_side=-1, bottom=-4.0, top=0.0)
    loads += [(column(f"C{x}", x, 0, bottom=-4.0), loaded(900, 200)) for x in (0, 6, 12)]
    foundations = found(loads, storeys=(Storey("Ground", -3.0),), ground_level=0.0)
    assert_sound(foundations, loads)
    assert forms(foundations).count("pad") == 3
    assert len(foundations.shares["W0"]) == 5


def test_a_walls_footings_are_reported_with_the_load_that_each_was_designed_for():
    heavy_end = loaded(1200, moment=(1200, 0))  # 100 kN/m, from 50 at the start to 150 at the end
    loads = [(wall("W", (0, 0), (12, 0)), heavy_end), (column("C", 12, 0), loaded(900))]
    foundations = found(loads)
    (pad,) = foundations.shares["C"]
    covered = 12 - next(o.member for o in foundations.outcomes if o.member.id == pad).plan.bounds[0]
    mean = 150 - 100 / 12 * covered / 2
    assert 1200 * foundations.shares["W"][pad] == pytest.approx(mean * covered, rel=0.02)


def test_a_cantilever_retaining_wall_gets_a_base_of_the_usual_width():
    stem = wall("W", (0, 0), (14, 0), 0.3, top=3.0, joint_depth=0.0, soil_side=1)
    loads = [(stem, loaded(14 * 0.3 * 4 * 25))]
    foundations = found(loads, ground_level=3.0)
    assert_sound(foundations, loads)
    (base,) = foundations.outcomes
    assert 0.4 < base.member.plan.area / 14.5 / 4.4 < 0.8
    assert named(base, "sliding").demand > 1.5 * 14 * 18 / 3 * 4**2 / 2
    assert any(bar.role == "top" for bar in base.bars)


def test_a_core_stands_on_one_mat_under_its_lift_pit():
    corners = [(0, 0), (2.5, 0), (2.5, 2.5), (0, 2.5)]
    lift = Room(name="Lift", plan=shapely.box(0.1, 0.1, 2.4, 2.4), elevation=0.0, shaft="lift")
    loads = ring(corners, 250, bottom=-1.2)
    foundations = found(loads, rooms=(lift,))
    assert_sound(foundations, loads)
    assert forms(foundations) == ["mat"]
    shallow = found(ring(corners, 250, bottom=-0.5), rooms=(lift,))
    assert [name for _, name, _ in failures(shallow)] == ["depth of lift pit"]


def test_a_shear_wall_is_given_the_length_that_overturning_needs():
    loads = [(wall("W", (0, 0), (4, 0)), loaded(700, 100, quake=(0, 4000, 0, 300, 0)))]
    foundations = found(loads, {"soil": {"allowable_kPa": 300}})
    assert_sound(foundations, loads, 300)
    footing = foundations.outcomes[0].member
    weight = 0.9 * (700 + foundations.own_loads["F1"].D)
    assert weight * (footing.plan.bounds[2] - 2) > 4000 + 300 * footing.thickness


def test_weak_soil_asks_for_piles():
    loads = [
        (column(f"C{i}{j}", 4 * i, 4 * j, 0.8, 0.8), loaded(5000))
        for i in (0, 1, 2)
        for j in (0, 1, 2)
    ]
    (mat,) = found(loads, {"soil": {"allowable_kPa": 100}}).outcomes
    assert not named(mat, "soil bearing").passes
    assert "piles are needed" in mat.remedy
    assert mat.bars


@pytest.mark.parametrize(("dead", "floats"), [(900, False), (20, True)])
def test_groundwater_needs_a_whole_mat_that_does_not_float(dead, floats):
    spots = [(x, y) for x in (0, 6) for y in (0, 6)]
    loads = [(column(f"C{x}{y}", x, y, bottom=-6.2), loaded(dead)) for x, y in spots]
    building = {"storeys": (Storey("Ground", -6.0),), "ground_level": 0.0}
    (mat,) = found(loads, {"soil": {"water_depth_m": 1.0}}, **building).outcomes
    uplift = named(mat, "uplift")
    head = 5.2 + mat.member.thickness
    assert uplift.inputs["U"] == pytest.approx(9.81 * head * mat.member.plan.area, rel=0.01)
    assert uplift.passes is not floats


def read_pad(side, **more):
    plan = shapely.box(-side / 2, -side / 2, side / 2, side / 2)
    return Footing(id="read", source_ids=("a",), top=FOOT, plan=plan, thickness=0.6, **more)


def test_a_footing_of_the_source_is_kept_grown_or_failed():
    loads = [(column("C", 0, 0), loaded(1000, 300))]
    idle = replace(read_pad(2).moved(Placement(0, (9, 9, 0))), id="idle", source_ids=("b",))
    ample = found(loads, others=[read_pad(3.3), idle])
    assert ample.outcomes[0].member.size == "3300x3300x600"
    assert [each.source_id for each in ample.set_aside] == ["b"]
    grown = found(loads, others=[read_pad(2.0)])
    assert_sound(grown, loads)
    assert (grown.outcomes[0].member.origin, grown.outcomes[0].member.source_ids) == (
        "read",
        ("a",),
    )
    (fixed,) = found(loads, others=[read_pad(2.0, size_fixed=True)]).outcomes
    assert fixed.member.size == "2000x2000x600"
    assert named(fixed, "soil bearing").demand == pytest.approx(1300 / 4 + 18 + 15)


def test_the_engineer_fixes_a_footing_by_its_name():
    loads = [(column("A", 0, 0), loaded(800)), (column("B", 8, 0), loaded(800))]
    override = {"member": "F2", "width_mm": 3000, "depth_mm": 2500, "thickness_mm": 300}
    first, second = found(loads, {"override": [override]}).outcomes
    assert all(check.passes for check in first.checks)
    assert second.member.size == "3000x2500x300"
    assert not named(second, "punching").passes


def test_a_higher_footing_keeps_off_a_lower_one():
    low = (column("A", 0, 0, bottom=-3.0), loaded(900))
    loads = [low, (column("B", 2.6, 0), loaded(900))]
    foundations = found(loads)
    assert_sound(foundations, loads)
    assert [outcome.member.top for outcome in foundations.outcomes] == [-3.0, FOOT]


def test_a_column_that_no_footing_can_reach_fails():
    low = replace(read_pad(4.0, size_fixed=True), top=-3.0)
    loads = [(column("A", 0, 0, bottom=-3.0), loaded(1000)), (column("B", 1.2, 0), loaded(100))]
    _, high = found(loads, others=[low]).outcomes
    assert "take its column or wall down" in high.remedy


def test_the_footing_spans_under_a_wide_doorway():
    """Its moment lies between that of a fixed beam and that of a rigid footing's statics."""
    member = wall("W", (0, 0), (8, 0), openings=(Opening(2.5, 5.5, 0.0, 3.0),))
    (footing,) = found([(member, loaded(1600))]).outcomes
    width, load = footing.member.plan.area / 8.5, 1.4 * 1600 / 8.5
    hogging = named(footing, "flexure, top bars along")
    assert load * 3**2 / 24 < hogging.demand * width < 1120 * 2.75 - load * 4.25**2 / 2


def random_building(seed):
    rng, loads = np.random.default_rng(seed), []
    for i in range(6):
        x, y = np.array([i % 3, i // 3]) * 4.5 + rng.uniform(-1.5, 1.5, 2)
        dead, turn = rng.uniform(100, 1100), rng.choice([0, 0, 0.5])
        quake = (*(rng.normal(size=3) * dead * 0.1), 10, 10)
        loads.append((column(f"C{i}", x, y, angle=turn), loaded(dead, dead / 4, quake=quake)))
    for i in range(2):
        start, turn = rng.uniform(0, 8, 2), rng.choice([0, math.pi / 2, 1.0])
        end = start + rng.uniform(2, 14) * np.array([math.cos(turn), math.sin(turn)])
        member = wall(f"W{i}", tuple(start), tuple(end))
        loads.append((member, loaded(rng.uniform(30, 200) * member.length, quake=CALM)))
    return loads


@pytest.mark.parametrize("seed", range(3))
def test_any_layout_is_sound(seed):
    loads = random_building(seed)
    assert_sound(found(loads), loads)


def test_turning_a_building_does_not_change_its_footings():
    loads = [(column("A", 0, 0), loaded(900)), (column("B", 2, 0.4), loaded(700))]
    loads += [(wall("W", (0, 5), (9, 5)), loaded(1200))]
    turned = [(member.moved(Placement(0.6, (40, -7, 0))), forces) for member, forces in loads]
    before, after = (sum(map(steel_kg, found(each).outcomes)) for each in (loads, turned))
    assert after == pytest.approx(before, rel=0.02)


@pytest.mark.parametrize("thickness", [0.15, 0.3])
def test_ground_slab_mesh_fills_a_skew_plan_and_misses_its_hole(thickness):
    plan = shapely.Polygon([(0, 0), (30, 0), (26, 9), (0, 9)], [[(4, 4), (7, 4), (7, 6), (4, 6)]])
    slab = Slab(id="G", top=0.0, plan=plan, thickness=thickness, on_ground=True, gradient=(0.02, 0))
    (outcome,) = design_ground_slabs(basis_of([slab]))
    assert all(check.passes for check in outcome.checks)
    assert 2 * 0.0018 < steel_kg(outcome) / 7850 / (plan.area * thickness) < 2.6 * 0.0018
    assert len(outcome.bars) < 40
    for path in (path for bar in outcome.bars for path in bar.paths):
        assert plan.buffer(-0.05).contains(shapely.LineString(path))
        assert math.dist(path[0], path[-1]) <= 12
        assert all(0.04 < slab.top_at(x, y) - z < thickness - 0.05 for x, y, z in path)


def test_the_hooks_of_walls_that_meet_keep_clear_of_each_other():
    walls = [wall("A", (0, 0), (5, 0)), wall("B", (2.5, 0.25), (2.5, 4))]
    foundations = found([(each, loaded(900, 200)) for each in walls])
    dowels = [bar for o in foundations.outcomes for bar in o.bars if bar.role == "dowel"]
    hooks = [
        shapely.MultiLineString([p[:2, :2] for b in dowels if b.part == name for p in b.paths])
        for name in "AB"
    ]
    assert hooks[0].distance(hooks[1]) > 0.010


@pytest.mark.parametrize(("side", "spare"), [(0.4, True), (0.5, False)])
def test_hooks_that_cross_rest_on_each_other_if_depth_is_spare_or_else_are_named(side, spare):
    member = column("C", 0, 0, side, side)
    basis = replace(basis_of([member]), ductility="special")  # whose hooks point inwards
    (pad,) = design_foundations(basis, {"C": loaded(900, 200)}, {"C": verticals(member)}).outcomes
    dowels = [bar for bar in pad.bars if bar.role == "dowel"]
    assert bool(collisions(dowels)) != spare
    building = basis.building.with_members([member, pad.member])
    assert any("hooks" in text for text in clash_warnings(find_clashes(building, dowels))) != spare
    radius = dowels[0].diameter_mm / 2e3
    embedded = member.bottom - max(bar.path[0][2] for bar in dowels) + radius
    assert named(pad, "dowels").capacity <= embedded * 1e3 + 1e-6

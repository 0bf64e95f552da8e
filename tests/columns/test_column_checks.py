"""Column checks against published examples and hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pipeline.members.columns import check_joints, design_columns
from schemas.bars import Bar
from schemas.design import Outcome
from schemas.fabric import Partition
from schemas.members import Beam, Bearing, Column, Opening, Wall
from tests.columns.upright_models import (
    basis_of,
    check_named,
    circle,
    ell,
    failures,
    forces,
    rectangle,
    singles,
    stack,
)

NONE = (0, 0)


def design(section, *rows, height=3.2, joint=0.5, ductility="ordinary", angle=0.0, **options):
    building = stack([section], height, joint, angle, size_fixed=options.pop("fixed", False))
    building = replace(building, partitions=options.pop("partitions", ()))
    basis = basis_of(building, ductility, **options.pop("settings", {}))
    return design_columns(basis, {"C0": forces(*rows, height=height, **options)})[0]


def steel_mm2(outcome):
    return sum(math.pi * (size * 1e3) ** 2 / 4 for size, _ in singles([outcome], "vertical"))


# Two columns from design reports of Palestine Polytechnic University, recomputed.
@pytest.mark.parametrize(
    ("b", "h", "lu", "dead", "live", "pc", "magnifier"),
    [(0.5, 0.45, 3.83, 1240, 208, 13985, 1.2101), (0.6, 0.3, 3.25, 1500, 300, 7012.6, 1.7652)],
)
def test_magnifier_of_a_braced_column(b, h, lu, dead, live, pc, magnifier):
    pu = 1.2 * dead + 1.6 * live
    outcome = design(rectangle(b, h), (pu, NONE, NONE), height=lu + 0.5, sustained=1.2 * dead / pu)
    check = check_named(outcome, "slenderness across h")
    assert check.inputs["Pc"] == pytest.approx(pc, rel=0.005)
    assert check.demand == pytest.approx(magnifier, rel=0.005)
    assert check.passes == (magnifier <= 1.4)


def test_a_short_column_takes_the_steel_that_the_axial_cap_needs():
    settings = {"materials": {"fc_MPa": 24}}
    outcome = design(rectangle(0.45, 0.5), (3369, NONE, NONE), settings=settings, height=3.0)
    assert 4727 <= steel_mm2(outcome) <= 1.15 * 4727
    cap = 0.52 * (0.85 * 24 * (225_000 - steel_mm2(outcome)) + 420 * steel_mm2(outcome)) / 1e3
    assert check_named(outcome, "axial and bending, foot").capacity == pytest.approx(cap, rel=0.002)


def test_single_curvature_is_slender_where_double_is_not():
    single = design(rectangle(0.3, 0.3), (700, (25, 0), (25, 0)))
    double = design(rectangle(0.3, 0.3), (700, (25, 0), (-25, 0)))
    pc = math.pi**2 * 0.4 * 4700 * 28**0.5 * 300**4 / 12 / 1.6 / 2700**2 / 1e3
    assert check_named(single, "slenderness across b").demand == pytest.approx(
        1 / (1 - 700 / (0.75 * pc))
    )
    assert check_named(double, "slenderness across b").demand == 1


def test_a_free_head_is_a_cantilever():
    outcome = design(rectangle(0.3, 0.3), (100, NONE, (10, 0)), joint=0.0)
    assert check_named(outcome, "slenderness across b").inputs["k lu / r"] == pytest.approx(
        2.1 * 3200 / (300 / 12**0.5)
    )


def test_a_floor_that_does_not_touch_it_does_not_brace_it():
    building = stack([rectangle(0.4, 0.4)] * 2)
    lower = replace(building["C0"], joint_depth=0.0)
    building = building.with_members([lower, building["C1"], building["S1"]], [("C1", "C0")])
    loads = {name: forces((900, NONE, NONE)) for name in ("C0", "C1")}
    for outcome in design_columns(basis_of(building), loads):
        ratio = check_named(outcome, "slenderness across b").inputs["k lu / r"]
        assert ratio == pytest.approx(5900 / (400 / 12**0.5))


def test_moments_are_turned_into_the_section_axes():
    strong = design(rectangle(0.25, 0.7), (300, (0, 200), (0, -200)), fixed=True)
    turned = design(rectangle(0.25, 0.7), (300, (200, 0), (-200, 0)), fixed=True, angle=math.pi / 2)
    weak = design(rectangle(0.25, 0.7), (300, (200, 0), (-200, 0)), fixed=True)
    assert steel_mm2(strong) == steel_mm2(turned) and not failures(strong)
    assert "axial and bending, foot" in failures(weak) and not weak.grown


def test_bending_strength_is_that_of_the_bars_placed():
    """Two layers and no axial load: between 0.9 As fy (d - d') and 0.9 As fy d."""
    outcome = design(rectangle(0.3, 0.3), (0, NONE, (30, 0)))
    (size, _), *_ = bars = singles([outcome], "vertical")
    assert len(bars) == 4
    inset = 50 + size * 500 + size * 1e3 / 2**0.5  # where the bars lap
    pull = 0.9 * steel_mm2(outcome) / 2 * 420 / 1e6
    capacity = check_named(outcome, "axial and bending, foot").capacity
    assert pull * (300 - 2 * inset) < capacity < 1.15 * pull * (300 - inset)


def test_a_shallow_joint_cannot_anchor_the_full_moment():
    rows = (100, (110, 0), NONE)
    deep, shallow = (design(rectangle(0.4, 0.4), rows, joint=j, fixed=True) for j in (0.6, 0.16))
    assert not failures(deep)
    assert steel_mm2(shallow) > 1.3 * steel_mm2(deep) or failures(shallow)


def test_a_deep_beam_anchors_the_moment_along_it_but_not_across():
    beam = Beam(id="B", axis=((0, 0), (6, 0)), width=0.3, depth=0.7, top=3.2)
    building = stack([rectangle(0.4, 0.4)], joint=0.12, size_fixed=True).updated(
        [beam], [("B", "C0")]
    )
    along, across = (
        design_columns(basis_of(building), {"C0": forces((100, head, NONE))})[0]
        for head in ((100, 0), (0, 100))
    )
    assert not failures(along) and steel_mm2(along) < 0.015 * 160_000
    assert failures(across) or steel_mm2(across) > 2 * steel_mm2(along)


def test_shear_strength_by_hand():
    outcome = design(rectangle(0.4, 0.4), (800, (-160, 0), (160, 0)))
    check = check_named(outcome, "shear along b")
    d, s, av = (check.inputs[name] for name in ("d", "s", "Av"))
    vc = 0.17 * (1 + 800e3 / (14 * 160_000)) * 28**0.5 * 400 * d
    assert check.demand == pytest.approx(100) and s <= d / 2
    assert check.capacity == pytest.approx(0.75 * (vc + av * 420 * d / s) / 1e3)


def test_a_spiral_is_used_where_ties_will_not_do():
    outcome = design(
        circle(0.5),
        (4300, NONE, NONE),
        fixed=True,
        height=3.0,
        settings={"cover": {"column_mm": 50}},
    )
    check = check_named(outcome, "spacing that confines the core")
    assert check.capacity == pytest.approx(45.4, rel=0.01)  # the civic complex report, recomputed
    assert check.demand == 45 and not failures(outcome)


def test_special_hoops_confine_the_core():
    outcome = design(
        rectangle(0.5, 0.5),
        (1200, (60, 0), (-60, 0), "E"),
        ductility="special",
        amplified_shear=100,
    )
    shear = check_named(outcome, "shear along b")
    needed = 0.3 * (500**2 / 420**2 - 1) * 28 / 420
    assert 1 <= shear.inputs["Av"] / (shear.inputs["s"] * 420) / needed < 1.5
    assert shear.demand > 100 and shear.combination == "both ends at their strength"


def test_an_intermediate_frame_stops_at_the_amplified_shear():
    row = (1200, (60, 0), (-60, 0), "E")
    outcome = design(rectangle(0.5, 0.5), row, ductility="intermediate", amplified_shear=105)
    assert check_named(outcome, "shear along b").demand == pytest.approx(105)


def test_infill_under_a_high_window_makes_a_short_column():
    window = Opening(0.1, 3.0, 1.9, 2.7)
    wall = Partition(
        start=(0.2, 0), end=(4, 0), thickness=0.2, bottom=0, top=2.7, openings=(window,)
    )
    row = (800, (30, 30), (-30, -30), "E")
    held = design(rectangle(0.4, 0.4), row, partitions=(wall,), amplified_shear=50)
    bare = design(
        rectangle(0.4, 0.4), row, partitions=(replace(wall, openings=()),), amplified_shear=50
    )
    assert check_named(held, "shear along b").combination == "made short by infill"
    assert check_named(held, "shear along b").demand > 5 * check_named(bare, "shear along b").demand
    assert check_named(held, "shear along h").demand < 60
    assert max(bar.step[2] for bar in held.bars if bar.role == "tie") <= 0.15


def test_a_column_in_a_basement_wall_takes_the_soil_on_its_width():
    wall = Wall(
        id="W",
        start=(-3, 0),
        end=(3, 0),
        thickness=0.25,
        bottom=0,
        top=3.4,
        joint_depth=0.2,
        soil_side=1,
    )
    building = replace(stack([rectangle(0.6, 0.6)], 3.4, 0.2).updated([wall]), ground_level=3.3)
    (outcome,) = design_columns(basis_of(building), {"C0": forces((100, NONE, NONE))})
    fixed = 1.6 * (0.5 * 18 * 3.3**3 / 15 + 2.5 * 3.3**2 / 8)
    check = check_named(outcome, "axial and bending, between the ends")
    assert abs(check.inputs["Mux"]) == pytest.approx(0.6 * fixed, rel=0.002)
    assert check_named(outcome, "slenderness across b").inputs["k lu / r"] == 0


def test_fire_sets_a_least_side():
    outcome = design(rectangle(0.2, 0.5), (100, NONE, NONE), settings={"cover": {"fire_hours": 3}})
    assert "size for fire" in failures(outcome)
    assert outcome.grown[0].section.b == 0.3


@pytest.mark.parametrize(
    "section", [rectangle(0.12, 0.12), rectangle(0.23, 0.4), circle(0.3), ell(0.5, 0.2)]
)
def test_growth_passes_in_one_jump(section):
    loads = {"C0": forces((3500, (60, 40), (-30, -20)))}
    building = stack([section])
    (first,) = design_columns(basis_of(building), loads)
    (second,) = design_columns(basis_of(building.updated(first.grown)), loads)
    assert failures(first) and not failures(second) and not second.grown
    assert 0.01 <= steel_mm2(second) / (second.member.outline.area * 1e6) <= 0.03
    assert second.member.outline.area < 0.45


def test_columns_below_a_grown_one_grow_too():
    building = stack([rectangle(0.3, 0.3)] * 3)
    loads = {f"C{i}": forces((200, (150 * (i == 1), 0), NONE)) for i in range(3)}
    grown = {c.id: c for o in design_columns(basis_of(building), loads) for c in o.grown}
    assert set(grown) == {"C0", "C1"} and grown["C0"].section == grown["C1"].section


def test_a_column_in_a_wall_grows_along_it():
    wall = Partition(start=(0, -3), end=(0, 3), thickness=0.3, bottom=0, top=2.7)
    outcome = design(rectangle(0.35, 0.35), (3200, NONE, NONE), partitions=(wall,))
    assert outcome.grown[0].section.b == 0.35 < outcome.grown[0].section.h


def test_a_column_that_overhangs_the_one_below_fails_at_its_foot():
    building = stack([rectangle(0.25, 0.25), rectangle(0.6, 0.6)], size_fixed=True)
    building = building.with_members(building.every(Column), [("C1", "C0")])
    loads = {name: forces((2500, NONE, NONE)) for name in ("C0", "C1")}
    assert "bearing at the foot" in failures(design_columns(basis_of(building), loads)[1])


def joint(column_size, top_bars):
    building = stack([rectangle(column_size, column_size)] * 2, joint=0.6)
    seat = Bearing("C0", "column", column_size / 2, column_size / 2)
    beams = [
        Beam(
            id="B0", axis=((-5, 0), (0, 0)), width=0.35, depth=0.6, top=3.2, bearings=(None, seat)
        ),
        Beam(id="B1", axis=((0, 0), (5, 0)), width=0.35, depth=0.6, top=3.2, bearings=(seat, None)),
    ]
    bars = tuple(
        Bar(
            element="B0",
            role=role,
            diameter_mm=20,
            path=((-5, -0.12, z), (5, -0.12, z)),
            count=n,
            step=(0, 0.04, 0),
        )
        for role, z, n in (("top", 3.14, top_bars), ("bottom", 2.66, 3))
    )
    basis = basis_of(building.updated(beams), "special")
    loads = {f"C{i}": forces((600, (20, 0), (-20, 0), "E"), amplified_shear=40) for i in range(2)}
    outcomes = [Outcome(member=beams[0], bars=bars), Outcome(member=beams[1])]
    return check_joints(basis, design_columns(basis, loads), outcomes, loads)[0]


def test_joint_shear_and_strong_column_by_hand():
    outcome = joint(0.4, 6)
    areas = np.array([6, 3]) * 314.16

    def moment(fy):
        return (areas * fy * (540 - areas * fy / (2 * 0.85 * 28 * 350))).sum() / 1e6

    shear, strong = (
        check_named(outcome, f"{name} along b")
        for name in ("joint shear", "stronger than its beams")
    )
    assert shear.demand == pytest.approx(areas.sum() * 0.525 - moment(525) / 3.2, rel=0.01)
    assert shear.capacity == pytest.approx(0.85 * 1.2 * 28**0.5 * 400 * 400 / 1e3, rel=0.001)
    assert strong.demand == pytest.approx(1.2 * moment(420), rel=0.03)
    assert not shear.passes and not strong.passes
    assert outcome.grown[0].section.b >= 0.5 and not failures(joint(0.65, 6))

"""Soil pressure, section forces and the plate on springs, against closed forms and examples."""

import math

import numpy as np
import pytest
import shapely

from pipeline.members.foundations.cells import Cells
from pipeline.members.foundations.contact import pressure_planes, pressures
from pipeline.members.foundations.loads import whole_piece
from pipeline.members.foundations.mat import Raft
from pipeline.members.foundations.pad import Cantilevers
from pipeline.members.foundations.plate import Plate, Stiffener
from pipeline.members.foundations.punching import punching_checks
from pipeline.members.foundations.rows import rows_of
from pipeline.members.foundations.site import Site
from pipeline.members.foundations.stability import Base
from tests.foundations.ground_cases import basis_of, column, loaded, named, wall

MODULUS, SUBGRADE = 25e6, 30_000.0


def base_of(loads, plan, thickness, settings=None, thrust=(0, 0), **building):
    rows = rows_of({member.id: forces for member, forces in loads})
    site = Site.under(basis_of([member for member, _ in loads], settings, **building), *rows)
    pieces = tuple(whole_piece(member, forces, rows, thrust) for member, forces in loads)
    return Base(site, pieces, plan, 0.0, thickness)


@pytest.mark.parametrize(
    ("ex", "ey", "peak"),
    [
        (0.2, 0.1, 1000 / 6 * (1 + 6 * 0.2 / 3 + 6 * 0.1 / 2)),  # within the kern
        (0.9, 0.0, 2 * 1000 / (3 * 2 * 0.6)),  # a triangle, 2N / (3 B a)
        (1.0, 0.6, 3 * 1000 / (8 * 0.5 * 0.4)),  # a pyramid on one corner, 3N / (8 a b)
    ],
)
def test_peak_pressure_with_no_tension(ex, ey, peak):
    cells = Cells.of(shapely.box(-1.5, -1, 1.5, 1), 0.0, (24, 24))
    planes = pressure_planes(cells.points, cells.area.ravel(), 1000 * np.array([[1, ex, ey]]))
    assert pressures(planes, np.array([[1.5, 1.0]]))[0, 0] == pytest.approx(peak, rel=0.015)


def test_pressure_balances_any_load_on_an_l_shape():
    plan = shapely.Polygon([(0, 0), (4, 0), (4, 1.5), (1.5, 1.5), (1.5, 3), (0, 3)])
    cells, rng = Cells.of(plan, 0.3, (24, 24)), np.random.default_rng(1)
    loads = 500 * np.column_stack([np.ones(50), rng.uniform(0.4, 1.9, (50, 2))])
    soil = pressures(pressure_planes(cells.points, cells.area.ravel(), loads), cells.points)
    arms = np.column_stack([np.ones(len(cells.points)), cells.points])
    assert (soil == 0).any()
    assert soil * cells.area.ravel() @ arms == pytest.approx(loads, rel=1e-5)


# Pads from three graduation projects of Palestine Polytechnic University, recomputed.
@pytest.mark.parametrize(
    ("fc", "side", "h", "d", "c", "pu", "vu", "phi_vc", "mu", "one_way"),
    [
        (24, 2.3, 0.5, 0.405, (0.45, 0.5), 1813.32, 1548.1, 1728.5, 337.29, 409.97),
        (24, 2.45, 0.6, 0.505, (0.4, 0.4), 2855.64, 2466.0, 2216.6, 612.29, 606.1),
        (28, 3.4, 0.75, 0.655, (0.7, 0.7), 6530, 5492.9, 4649.4, 1750.1, 1334.8),
    ],
)
def test_worked_pads(fc, side, h, d, c, pu, vu, phi_vc, mu, one_way):
    plan = shapely.box(-side / 2, -side / 2, side / 2, side / 2)
    base = base_of([(column("C", 0, 0, *c), loaded(pu / 1.4))], plan, h)
    forces = Cantilevers(base)
    assert forces.moments(0, 1)[0].value == pytest.approx(mu, rel=0.005)
    assert forces.shears(0, d)[0].value == pytest.approx(one_way, rel=0.005)
    (check,) = punching_checks(base, fc, d, forces.cells, forces.net_kPa)
    area = check.inputs["b0"] * d
    assert (check.demand * area, check.capacity * area) == pytest.approx((vu, phi_vc), rel=0.015)


def test_punching_adds_the_shear_from_moment():
    forces = loaded(1000, moment=(200, 0))
    base = base_of([(column("C", 0, 0, 0.5, 0.5), forces)], shapely.box(-2, -2, 2, 2), 0.6)
    pad = Cantilevers(base)
    (check,) = punching_checks(base, 28, 0.5, pad.cells, pad.net_kPa)
    jc = 0.5 / 6 + 0.5**3 / 6 + 0.5 / 2  # R8.4.4.2.3 with b1 = b2 = 1 m
    expected = 1400 * (15 / 16) / 2 + 0.4 * 280 * (1 - 1 / 256) * 0.5 / jc
    assert check.demand == pytest.approx(expected / 1e3, rel=0.01)


def test_a_column_at_the_edge_punches_on_three_sides():
    loads = [(column("A", 0, 0), loaded(800)), (column("B", 5, 0), loaded(800))]
    raft = Raft(base_of(loads, shapely.box(-0.2, -1.5, 5.2, 1.5), 0.6), 28)
    checks = punching_checks(raft.base, 28, 0.5, raft.cells, raft.net_kPa)
    assert checks[0].inputs["b0"] == pytest.approx(2 * 650 + 900, rel=0.01)


def test_gross_pressure_counts_the_footing_and_its_fill():
    base = base_of([(column("C", 0, 0), loaded(600, 200))], shapely.box(-1, -1, 1, 1), 0.5)
    assert named(base, "soil bearing").demand == pytest.approx(800 / 4 + 0.5 * 25 + 1.0 * 18)


def test_retaining_wall_base_by_hand():
    """A 3 m stem on a base 2.4 m wide with a 1.5 m heel, in 10 m of length."""
    stem = wall("W", (0, 0), (10, 0), 0.3, bottom=0.0, top=3.0, joint_depth=0.0, soil_side=1)
    plan, thrust = shapely.box(0, -0.75, 10, 1.65), (32.0, 34.5)
    base = base_of([(stem, loaded(225))], plan, 0.4, thrust=thrust, ground_level=3.0)
    weights, from_toe = np.array([22.5, 24.0, 81.0]), np.array([0.75, 1.2, 1.65])
    tipping = 34.5 + 32.0 * 0.4
    sliding = named(base, "sliding")
    (overturning,) = (check for check in base.checks if check.name == "overturning")
    assert overturning.capacity == pytest.approx(10 * weights @ from_toe, rel=0.01)
    assert overturning.demand == pytest.approx(2 * 10 * tipping, rel=0.01)
    e = 1.2 - (weights @ from_toe - tipping) / weights.sum()
    peak = weights.sum() / 2.4 * (1 + 6 * e / 2.4)
    assert named(base, "soil bearing").demand == pytest.approx(peak + 5, rel=0.01)
    assert sliding.inputs["H"] == pytest.approx(10 * (32 + (18 * 3.2 + 5) / 3 * 0.4))
    assert sliding.inputs["N"] == pytest.approx(10 * weights.sum(), rel=0.01)


def test_lengths_of_a_wall_add_up_to_it():
    member, forces = wall("W", (1, 1), (7, 9)), loaded(900, moment=(300, 700))
    whole = whole_piece(member, forces, rows_of({"W": forces}))
    parts = [whole.cut(0, 3), whole.cut(3, 4.5), whole.cut(4.5, 10)]
    added = sum(part.at_base(True, 0.5, whole.centre) for part in parts)
    assert added == pytest.approx(whole.at_base(True, 0.5))


def respond(plan, thickness, size, load, lift, stiffeners=()):
    cells = Cells.sized(plan, 0.0, size, 2)
    plate = Plate(cells, thickness, MODULUS, SUBGRADE, stiffeners)
    nothing = np.zeros((1, cells.area.size))
    return cells, plate.respond(np.zeros((1, 2)), np.array([[load]]), nothing, lift)


def test_point_load_on_a_wide_plate():
    """Hertz and Westergaard: w = P / (8 sqrt(k D))."""
    _, response = respond(shapely.box(-8, -8, 8, 8), 0.25, 0.25, 100.0, False)
    rigidity = MODULUS * 0.25**3 / (12 * 0.96)
    expected = SUBGRADE * 100 / (8 * math.sqrt(SUBGRADE * rigidity))
    assert response.pressure.max() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("rigidity", [0.0, 400_000.0])
def test_long_beam_on_springs(rigidity):
    """Hetényi: q = P λ / (2 b) and M = P / (4 λ); a wall on it adds its own EI."""
    walls = (Stiffener(np.array([-20.0, 0]), np.array([20.0, 0]), rigidity),)
    cells, response = respond(shapely.box(-20, -0.25, 20, 0.25), 0.4, 0.1, 100.0, False, walls)
    own = MODULUS * 0.5 * 0.4**3 / 12
    reach = (SUBGRADE * 0.5 / (4 * (own + rigidity))) ** 0.25
    assert response.pressure.mean(2).max() == pytest.approx(100 * reach / (2 * 0.5), rel=0.02)
    if not rigidity:
        moment = response.moments[0].mean(2).max() * 0.5
        assert moment == pytest.approx(100 / (4 * reach) - 50 * cells.size[0] / 2, rel=0.02)
        assert response.shears[0].mean(2).max() * 0.5 == pytest.approx(50, rel=0.03)


def test_a_weightless_beam_lifts_off_beyond_a_quarter_wave():
    """Weitsman (1970): on springs that take no tension it touches over π / λ."""
    cells, response = respond(shapely.box(-6, -0.25, 6, 0.25), 0.4, 0.1, 100.0, True)
    reach = (SUBGRADE * 0.5 / (4 * MODULUS * 0.5 * 0.4**3 / 12)) ** 0.25
    touching = (response.pressure[0].mean(1) > 0).sum() * cells.size[0]
    assert response.settled
    assert touching == pytest.approx(math.pi / reach, rel=0.025)
    assert (response.pressure[0] * cells.area).sum() == pytest.approx(100, rel=1e-3)


def test_a_stiff_mat_tips_like_a_rigid_one():
    loads = [(column("A", -1, 0), loaded(500, moment=(1400, 0))), (column("B", 1, 0), loaded(500))]
    base = base_of(loads, shapely.box(-2, -1.5, 2, 1.5), 1.5)
    total = 1000 + 12 * (1.5 * 25 + 18)
    expected = 2 * total / (3 * 3 * (2 - 1400 / total))
    assert Raft(base, 28).bearing.demand == pytest.approx(expected, rel=0.02)


def test_combined_footing_moment_is_that_of_statics():
    """Two equal columns at the ends of a stiff footing: M = P (L / 4 - a) at mid-span."""
    loads = [(column("A", -2.5, 0), loaded(1000)), (column("B", 2.5, 0), loaded(1000))]
    raft = Raft(base_of(loads, shapely.box(-3, -1, 3, 1), 1.4), 28)
    assert raft.moments(0, "top").max() * 2 == pytest.approx(1400 * (1.5 - 0.5), rel=0.03)
    at_d = 1400 * (1 - (0.5 + 0.2 + 1.0) / 3)
    assert raft.shears(0, 1.0).max() * 2 == pytest.approx(at_d, rel=0.06)

"""The analysis of special structures against closed forms."""

from math import cos, pi, radians, sqrt

import numpy as np
import pytest

from pipeline.special.dome.shell import Cap
from pipeline.special.minaret.tower import _Cantilever
from pipeline.special.sway import Sway
from pipeline.special.tank.box import Box
from tests.special.special_cases import designed, work


def box(half_x, half_y, height, plates, cells=(10, 10, 20), **more):
    lines = tuple(
        np.linspace(0, size, n + 1) for size, n in zip((half_x, half_y, height), cells, strict=True)
    )
    thickness = {
        name: np.full(len(lines[1 if name in ("base", "roof") else 2]), t)
        for name, t in plates.items()
    }
    return Box(lines, thickness, 1e7, 0.3, **more)


def test_each_face_of_a_cube_under_pressure_is_a_clamped_plate():
    """Timoshenko and Woinowsky-Krieger, table 35: 0.0231 and -0.0513 q a²."""
    cube = box(0.5, 0.5, 1, dict.fromkeys(("base", "roof", "long", "short"), 0.02))
    moments = cube.solve(dict.fromkeys(cube.thickness, np.array(1.0)), 0.0).moments
    assert moments["roof"][0, 0, :2] == pytest.approx(0.0231, rel=0.02)
    assert moments["long"][0, 10, :2] == pytest.approx(0.0231, rel=0.02)
    edges = (moments["long"][-1, 10, 0], moments["short"][0, 0, 1], moments["base"][0, -1, 1])
    assert edges == pytest.approx([-0.0513] * 3, rel=0.02)


@pytest.mark.parametrize(
    ("roof", "moment", "shear"), [(False, 1 / 6, 1 / 2), (True, 1 / 20, 7 / 20)]
)
def test_a_long_wall_under_water_is_a_cantilever_or_a_fixed_beam(roof, moment, shear):
    plates = {"base": 5.0, "long": 0.05, "short": 0.05} | ({"roof": 5.0} if roof else {})
    tank = box(4, 0.25, 1, plates, (80, 5, 20))
    water, none = 1 - tank.lines[2], np.array(0.0)
    wall = tank.solve({"long": water, "short": water, "base": none, "roof": none}, 0.0).moments[
        "long"
    ]
    assert wall[0, 0, 1] == pytest.approx(-moment, rel=0.03)
    assert tank.shears("long", wall, 1)[0, 0] + 0.025 == pytest.approx(shear, rel=0.05)


def test_the_soil_carries_the_whole_tank():
    tank = box(3, 2, 2, {"base": 0.3, "long": 0.3, "short": 0.3}, subgrade=2e4)
    none = np.array(0.0)
    soil = tank.solve({"long": none, "short": none, "base": np.array(20.0)}, 50.0).soil
    total = np.trapezoid(np.trapezoid(soil, tank.lines[1]), tank.lines[0])
    assert total == pytest.approx(20 * 6 + 50, rel=1e-3)


def test_a_clamped_dome_under_pressure():
    """Timoshenko and Woinowsky-Krieger, article 129: a = 90, h = 3, 35°, nu = 1/6, M = 37.67."""
    cap = Cap(90, radians(35), 3, 3e6, 1 / 6)
    moment = cap.forces(np.array([[0.0, 0.0, 1.0]]), None)[0, :, 2]
    assert 1.5 * moment[-1] - 0.5 * moment[-2] == pytest.approx(37.67, rel=0.02)


def test_away_from_its_edge_a_dome_is_a_membrane():
    cap = Cap(29, radians(43.6), 0.12, 2.5e7, 0.2)
    forces = cap.forces(np.array([[4.0, 1.5, 0.0]]), (5e6, 2e5))[0]
    for element in (40, 100):
        c = cos(cap.angles[element])
        meridional = -29 * (4 / (1 + c) + 0.75)
        hoop = 29 * (4 * (1 / (1 + c) - c) - 0.75 * (2 * c * c - 1))
        assert forces[element, :2] == pytest.approx((meridional, hoop), rel=0.01)


def test_period_of_a_uniform_cantilever():
    z, ones = np.arange(40) + 0.5, np.ones(40)
    period = _Cantilever(z, ones, 5e7 * ones, 60 * ones).period
    assert period == pytest.approx(2 * pi / 3.516 * sqrt(60 / 9.81 * 40**4 / 5e7), rel=0.01)


def test_a_sway_column_lies_between_a_cantilever_and_a_fixed_head():
    free, fixed = Sway(2.0, 8.0), Sway(2.0, 8.0, 1e9)
    assert (free.stiffness, free.head_moment) == pytest.approx((3, 0))
    assert (fixed.stiffness, fixed.head_moment) == pytest.approx((12, 1))


def test_portal_moments_follow_the_formulas_for_a_rectangular_frame():
    found = designed("portal")[1].results
    height, total = 7 - 0.5 + 0.9, found["wu_kN_per_m"] * 20**2
    pinned = total / (4 * (2 * height / 20 / 0.7 + 3))
    assert found["span_moment_kNm"] == pytest.approx(total / 8 - pinned, rel=0.01)
    quiet = {"seismic": {"code": "none"}, "wind": {"code": "none"}}
    found = work(
        "portal",
        span_m=20,
        height_m=7,
        spacing_m=4,
        width_mm=600,
        beam_mm=1000,
        column_mm=1000,
        settings=quiet,
    )[1].results
    assert found["knee_moment_kNm"] == pytest.approx(
        -total / (6 * (0.5 * height / 20 + 2)), rel=0.01
    )


def test_a_minaret_takes_the_r_of_a_stack():
    found = designed("minaret")[1].results
    assert found["R"] == 2.9
    assert found["coefficient"] == pytest.approx(0.40 / (2.9 * found["period_s"]))


@pytest.mark.parametrize(
    ("pattern", "top", "bottom", "diagonal", "post"),
    [
        ("pratt", -45, 40, 25 * sqrt(2), -30),
        ("howe", -40, 45, -25 * sqrt(2), -5),
        ("warren", -45, 40, 25 * sqrt(2), -30),
    ],
)
def test_truss_forces_by_the_method_of_sections(pattern, top, bottom, diagonal, post):
    found = work("truss", pattern=pattern, panels=6, panel_m=1, depth_m=1, top_node_load_kN=10)[
        1
    ].results
    keys = ("top_chord_kN", "bottom_chord_kN", "end_diagonal_kN", "end_post_kN")
    assert [found[key] for key in keys] == pytest.approx([top, bottom, diagonal, post])


def test_friction_and_seating_of_a_tendon():
    given = {
        "fc_MPa": 35,
        "span_m": 20,
        "bw_mm": 500,
        "h_mm": 1000,
        "bf_mm": 500,
        "hf_mm": 100,
        "dp_mm": 850,
        "Aps_mm2": 1400,
        "dead_kN_per_m": 20,
        "live_kN_per_m": 5,
    }
    found = work("post_tensioned_beam", **given, seating_mm=0)[1].results
    assert found["friction_loss_MPa"] == pytest.approx(1450.8 * (1 - np.exp(-(0.2 * 0.07 + 0.02))))
    found = work("post_tensioned_beam", **given, friction=0, wobble_per_m=0, bonded=False)[
        1
    ].results
    assert found["seating_loss_MPa"] == pytest.approx(6 / 20_000 * 195_000)
    assert found["fps_MPa"] == pytest.approx(found["fse_MPa"] + 70 + 35 / (100 * 1400 / 500 / 850))

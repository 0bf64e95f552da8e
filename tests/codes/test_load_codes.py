"""The load and steel codes on both sides of each cap. Expected values are worked by hand."""

from math import inf

import pytest

from pipeline.codes import aisc360, asce7, combinations, jordan, ubc97

ROWS = [
    (ubc97.coefficients, ("2B", "SD", 1.5, 2.0), (0.28, 0.40)),
    (ubc97.coefficients, ("4", "SD", 1.5, 2.0), (0.66, 1.28)),
    (ubc97.near_source, ("A", 7.5), (1.1, 1.4)),
    (ubc97.base_shear_coefficient, (0.3, 0.45, 5, 1, 0.3), 0.15),
    (ubc97.base_shear_coefficient, (0.3, 0.45, 5, 1, 1.0), 0.09),
    (ubc97.base_shear_coefficient, (0.3, 0.45, 5, 1, 5.0), 0.033),
    (ubc97.base_shear_coefficient, (0.3, 0.45, 5, 1, 5.0, 1.0), 0.064),
    (ubc97.base_shear_coefficient, (0.3, 0.45, 5, 1, 5.0, 0.0, True), 0.018),
    (ubc97.nonbuilding_coefficient, (0.3, 0.45, 2.9, 1, 3.0), 0.168),
    (ubc97.nonbuilding_coefficient, (0.3, 0.45, 2.9, 1, 0.05), 0.21),
    (ubc97.top_force, (0.7, 100), 0),
    (ubc97.top_force, (1.0, 100), 7),
    (ubc97.top_force, (5.0, 100), 25),
    (ubc97.storey_forces, (100, 1.0, [1, 1], [3, 6]), [31, 69]),
    (ubc97.spectrum, (0.3, 0.45, 0.0), 0.3),
    (ubc97.spectrum, (0.3, 0.45, 0.3), 0.75),
    (ubc97.spectrum, (0.3, 0.45, 1.5), 0.3),
    (ubc97.redundancy, ("2B", 0.9, 900), 1.0),
    (ubc97.redundancy, ("3", 0.305, 625), 1.2),
    (ubc97.redundancy, ("3", 0.9, 900), 1.5),
    (ubc97.drift_limit, (0.69,), 0.025),
    (ubc97.drift_limit, (0.7,), 0.02),
    (ubc97.wind_pressure, (126, "B", 3.0, 1.0), 0.4656),
    (ubc97.exposure_factor, ("C", 15.24), 1.37),
    (asce7.design_accelerations, ("ASCE7-10", "D", 0.75, 0.3), (0.6, 0.36)),
    (asce7.design_accelerations, ("ASCE7-16", "D", 1.5, 0.3), (1.0, 0.4)),
    (asce7.design_accelerations, ("ASCE7-16", "D", 1.5, 0.3, True), (1.2, 0.4)),
    (asce7.category, (0.3, 0.1, 0.1, "II"), "B"),
    (asce7.category, (0.3, 0.1, 0.1, "IV"), "C"),
    (asce7.category, (0.3, 0.2, 0.2, "II"), "D"),
    (asce7.category, (1.0, 0.7, 0.75, "II"), "E"),
    (asce7.base_shear_coefficient, (1.0, 0.6, 5, 1, 0.5), 0.2),
    (asce7.base_shear_coefficient, (1.0, 0.6, 5, 1, 2.0), 0.06),
    (asce7.base_shear_coefficient, (1.0, 0.6, 5, 1, 4.0), 0.044),
    (asce7.base_shear_coefficient, (1.0, 0.6, 5, 1, 4.0, 0.6), 0.06),
    (asce7.distribution_exponent, (0.3,), 1),
    (asce7.distribution_exponent, (1.5,), 1.5),
    (asce7.distribution_exponent, (3.0,), 2),
    (asce7.exposure_factor, ("C", 9.144), 0.982),
    (asce7.velocity_pressure, ("ASCE7-16", 180, "C", 9.144, 1000), 1.136),
    (asce7.live_load_share, (4, 9, 1), 1.0),
    (asce7.live_load_share, (4, 25, 1), 0.707),
    (asce7.live_load_share, (4, 900, 1), 0.5),
    (asce7.live_load_share, (4, 900, 3), 0.4),
    (jordan.snow_load, (200,), 0),
    (jordan.snow_load, (450,), 0.25),
    (jordan.snow_load, (900,), 1.5625),
    (combinations.factored, (100, 10), 140),
    (combinations.factored, (100, 50), 200),
    (aisc360.critical_stress, (250, 100), 147.1),
    (aisc360.critical_stress, (250, 200), 43.28),
    (aisc360.single_angle_slenderness, (800, 10), 132),
    (aisc360.single_angle_slenderness, (1000, 10), 157),
    (aisc360.interaction, (0.1, 0.9), 0.95),
    (aisc360.interaction, (0.3, 0.9), 1.1),
    (aisc360.fillet_weld, (482, 6), 920.2),
]


@pytest.mark.parametrize(
    ("clause", "given", "expected"), ROWS, ids=[row[0].__name__ for row in ROWS]
)
def test_provision(clause, given, expected):
    assert clause(*given) == (
        expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-3)
    )


def test_systems_follow_the_hazard():
    rows = [ubc97.system("moment frame", zone) for zone in ("1", "2B", "3")]
    assert [(row.r, row.frames) for row in rows] == [
        (3.5, "ordinary"),
        (5.5, "intermediate"),
        (8.5, "special"),
    ]
    assert [ubc97.system("bearing walls", zone).height_limit_m for zone in ("2B", "3")] == [
        inf,
        48.8,
    ]
    assert [asce7.system("wall-frame", c).height_limit_m for c in "BC"] == [inf, 0]


def test_combinations_carry_the_vertical_earthquake_and_the_level_of_wind():
    assert [c.name for c in combinations.earthquake(0.14)] == ["1.34D+L+0.2S+E", "0.76D+E"]
    assert [combinations.wind(service)[-1].name for service in (True, False)] == [
        "0.9D+1.6W",
        "0.9D+W",
    ]


def test_lateral_buckling_of_a_w18x50():
    """AISC Design Examples F.1-2B and F.1-3B: 305 and 288 kip-ft."""
    shape = (344.7, 101 * 25.4**3, 88.9 * 25.4**3, 1.65 * 25.4, 1.98 * 25.4, 1.24 / (88.9 * 17.4))
    found = [
        aisc360.i_beam_moment(*shape, feet * 304.8, cb) / 1.3558e6
        for feet, cb in ((11.67, 1.01), (17.5, 1.30))
    ]
    assert found == pytest.approx([305, 288], rel=0.01)

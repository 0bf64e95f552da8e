"""The tables and other factors of the load and steel codes. Expected values are worked by hand."""

from math import inf, sqrt

import pytest

from pipeline.codes import aisc360, asce7, combinations, earth, jordan, ubc97

ZONES = ("1", "2A", "2B", "3", "4")

CLAUSES = {
    ubc97.near_source: {
        ("A", 2): (1.5, 2.0),
        ("A", 5): (1.2, 1.6),
        ("A", 12.5): (1, 1.1),
        ("B", 3.5): (1.15, 1.4),
        ("B", 10): (1, 1),
        ("C", 2): (1, 1),
    },
    ubc97.approximate_period: {
        (ubc97.CT_CONCRETE_FRAME, 16): 8 * 0.0731,
        (ubc97.CT_OTHER, 16): 8 * 0.0488,
    },
    ubc97.period_cap: {("3",): 1.4, ("4",): 1.3},
    ubc97.top_force: {(0.71, 100): 4.97},
    ubc97.spectrum: {(0.3, 0.45, 0.06): 0.525},
    ubc97.dynamic_shear_share: {(True,): 0.9, (False,): 1},
    ubc97.static_allowed: {
        ("2B", False, 30, 99): True,
        ("2B", False, 30, 99, True): False,
        ("3", True, 22, 73): True,
        ("3", True, 22, 73.2): False,
        ("3", False, 5, 19.8): True,
        ("3", False, 6, 19.8): False,
        ("3", False, 5, 20): False,
    },
    ubc97.vertical_factor: {(0.28, 1.25): 0.175},
    ubc97.redundancy: {("4", 0.1, 400): 1, ("4", 0.61, 400, True): 1.2},
    ubc97.torsion_amplifier: {(1.1, 1): 1, (1.8, 1): 2.25, (3, 1): 3},
    ubc97.diaphragm_coefficient: {(0.3, 1, 0): 0.15, (0.3, 1, 0.2): 0.2, (0.3, 1, 1): 0.3},
    asce7.needs_site_study: {
        ("ASCE7-16", "E", 0.2): True,
        ("ASCE7-16", "E", 0.195): False,
        ("ASCE7-10", "E", 0.5): False,
    },
    asce7.long_period_factor: {("ASCE7-16", "D", 0.2): 1.5, ("ASCE7-16", "D", 0.195): 1},
    asce7.approximate_period: {(16, True): 0.0466 * 2**3.6, (16, False): 8 * 0.0488},
    asce7.period_cap: {(0.1,): 1.7, (0.125,): 1.65, (0.175,): 1.55, (0.25,): 1.45, (0.5,): 1.4},
    asce7.base_shear_coefficient: {
        (0.1, 0.01, 8, 1, 4): 0.01,
        (1, 0.6, 5, 1, 16, 0, 8, True): 0.00375,
        (1, 0.6, 5, 1, 4, 0.59): 0.044,
    },
    asce7.storey_forces: {(100, 2.5, (1, 1), (3, 6)): [20, 80]},
    asce7.spectrum: {
        (1, 0.5, 0): 0.4,
        (1, 0.5, 0.05): 0.7,
        (1, 0.5, 0.3): 1,
        (1, 0.5, 2): 0.25,
        (1, 0.5, 16): 4 / 256,
    },
    asce7.dynamic_shear_share: {("ASCE7-10",): 0.85, ("ASCE7-16",): 1},
    asce7.vertical_factor: {(0.5,): 0.1},
    asce7.redundancy: {("C",): 1, ("D",): 1.3, ("D", True): 1},
    asce7.drift_limit: {("II",): 0.02, ("III",): 0.015, ("IV",): 0.01},
    asce7.max_stability_coefficient: {(5,): 0.1, (1,): 0.25},
    asce7.diaphragm_coefficient: {(1, 1, 0): 0.2, (1, 1, 1): 0.4},
    asce7.exposure_factor: {
        ("B", 0): 2.01 * (4.57 / 365.76) ** (2 / 7),
        ("D", 30): 2.01 * (30 / 213.36) ** (2 / 11.5),
    },
    asce7.leeward_coefficient: {(1,): 0.5, (1.5,): 0.4, (3,): 0.25, (9,): 0.2},
    asce7.live_load_share: {(1, 38, 1): 0.25 + 4.57 / sqrt(38), (4, 900, 2): 0.4},
    jordan.snow_load: {(255,): 5 / 800, (510,): 110 / 320},
    earth.active_ratio: {(30,): 1 / 3},
    aisc360.tension_yield: {(250, 100): 22_500},
    aisc360.tension_rupture: {(400, 100): 30_000},
    aisc360.shear_lag: {(20, 100): 0.8},
    aisc360.net_area: {(1000, 10, 18.4): 800},
    aisc360.shear: {(250, 100): 13_500},
    aisc360.shear_rupture: {(400, 100): 18_000},
    aisc360.block_shear: {(250, 400, 100, 50): 26_250},
    aisc360.rod_tension: {(400, 100): 22_500},
    aisc360.rod_shear: {(400, 100): 13_500},
    aisc360.plate_thickness: {(250, 0.9 * 250 * 20**2 / 4): 20},
}

LIMITS = {
    ubc97: {
        "ZONE_FACTOR": dict(zip(ZONES, (0.075, 0.15, 0.2, 0.3, 0.4), strict=True)),
        "ACCIDENTAL_ECCENTRICITY": 0.05,
        "STORAGE_LIVE_SHARE": 0.25,
        "SNOW_IGNORED_KPA": 1.44,
        "ALLOWABLE_STRESS_DIVISOR": 1.4,
        "CQ_WINDWARD": 0.8,
        "CQ_LEEWARD": 0.5,
        "CQ_ROOF_UPLIFT": 0.7,
        "WIND_HEIGHT_LIMIT_M": 121.9,
        "WIND_SLENDERNESS_LIMIT": 5,
    },
    asce7: {
        "IMPORTANCE": {"I": 1, "II": 1, "III": 1.25, "IV": 1.5},
        "GUST_FACTOR": 0.85,
        "CP_WINDWARD": 0.8,
        "CP_ROOF_UPLIFT": 0.9,
        "GCPI_ENCLOSED": 0.18,
        "MIN_WALL_PRESSURE_KPA": 0.77,
        "WIND_TORSION_SHARE": 0.75,
        "WIND_ECCENTRICITY": 0.15,
    },
    combinations: {"EARTH": 1.6},
    aisc360: {
        "MAX_STRUT_SLENDERNESS": 200,
        "MAX_TIE_SLENDERNESS": 300,
        "SLENDER_ANGLE_LEG": 0.45,
        "SLENDER_WEB": 1.49,
        "SLENDER_BOX_WALL": 1.4,
    },
}


def figures(row):
    return [float(word) for word in row.split()]


@pytest.mark.parametrize("clause", CLAUSES, ids=lambda clause: clause.__name__)
def test_clause(clause):
    for given, expected in CLAUSES[clause].items():
        assert clause(*given) == pytest.approx(expected, rel=1e-6), given


@pytest.mark.parametrize("code", LIMITS, ids=lambda code: code.__name__.rpartition(".")[2])
def test_limits(code):
    assert {name: getattr(code, name) for name in LIMITS[code]} == LIMITS[code]


@pytest.mark.parametrize(
    ("soil", "ca", "cv"),
    [
        ("SA", ".06 .12 .16 .24 .32", ".06 .12 .16 .24 .32"),
        ("SB", ".08 .15 .20 .30 .40", ".08 .15 .20 .30 .40"),
        ("SC", ".09 .18 .24 .33 .40", ".13 .25 .32 .45 .56"),
        ("SD", ".12 .22 .28 .36 .44", ".18 .32 .40 .54 .64"),
        ("SE", ".19 .30 .34 .36 .36", ".26 .50 .64 .84 .96"),
    ],
)
def test_ubc_tables_16q_and_16r(soil, ca, cv):
    found = [ubc97.coefficients(zone, soil) for zone in ZONES]
    assert found == list(zip(figures(ca), figures(cv), strict=True))


@pytest.mark.parametrize(
    ("exposure", "row"),
    [
        ("B", ".62 .67 .72 .76 .84 .95 1.04 1.13 1.20 1.31 1.42 1.63 1.80"),
        ("C", "1.06 1.13 1.19 1.23 1.31 1.43 1.53 1.61 1.67 1.79 1.87 2.05 2.19"),
        ("D", "1.39 1.45 1.50 1.54 1.62 1.73 1.81 1.88 1.93 2.02 2.10 2.23 2.34"),
    ],
)
def test_ubc_table_16g(exposure, row):
    feet = (15, 20, 25, 30, 40, 60, 80, 100, 120, 160, 200, 300, 400)
    found = [ubc97.exposure_factor(exposure, 0.3048 * height) for height in feet]
    assert found == pytest.approx(figures(row), abs=3e-4)


@pytest.mark.parametrize(
    ("edition", "site", "fa", "fv"),
    [
        ("ASCE7-10", "A", ".8 .8 .8 .8 .8", ".8 .8 .8 .8 .8"),
        ("ASCE7-10", "B", "1 1 1 1 1", "1 1 1 1 1"),
        ("ASCE7-10", "C", "1.2 1.2 1.1 1 1", "1.7 1.6 1.5 1.4 1.3"),
        ("ASCE7-10", "D", "1.6 1.4 1.2 1.1 1", "2.4 2 1.8 1.6 1.5"),
        ("ASCE7-10", "E", "2.5 1.7 1.2 .9 .9", "3.5 3.2 2.8 2.4 2.4"),
        ("ASCE7-16", "A", ".8 .8 .8 .8 .8 .8", ".8 .8 .8 .8 .8 .8"),
        ("ASCE7-16", "B", ".9 .9 .9 .9 .9 .9", ".8 .8 .8 .8 .8 .8"),
        ("ASCE7-16", "C", "1.3 1.3 1.2 1.2 1.2 1.2", "1.5 1.5 1.5 1.5 1.5 1.4"),
        ("ASCE7-16", "D", "1.6 1.4 1.2 1.1 1 1", "2.4 2.2 2 1.9 1.8 1.7"),
        ("ASCE7-16", "E", "2.4 1.7 1.3", "4.2"),
    ],
)
def test_asce_site_factors(edition, site, fa, fv):
    for axis, step, row in ((0, 0.25, fa), (1, 0.1, fv)):
        for column, factor in enumerate(figures(row), 1):
            mapped = step * column
            found = asce7.design_accelerations(edition, site, mapped, mapped)[axis]
            assert found == pytest.approx(2 / 3 * factor * mapped)


def test_asce_categories_change_at_their_thresholds():
    for sds, sd1, below, above in ((0.167, 0.067, *"AB"), (0.33, 0.133, *"BC"), (0.5, 0.2, *"CD")):
        pairs = ((sds - 1e-3, sd1 - 1e-3), (sds, 0), (0, sd1))
        assert [asce7.category(*pair, 0.74, "II") for pair in pairs] == [below, above, above]


@pytest.mark.parametrize(
    ("code", "kind", "hazard", "row"),
    [
        (ubc97, "bearing walls", "4", (4.5, 2.8, 0.7 * 4.5, 48.8)),
        (ubc97, "building frame", "4", (5.5, 2.8, 0.7 * 5.5, 73.2)),
        (ubc97, "dual", "4", (8.5, 2.8, 0.7 * 8.5, inf)),
        (ubc97, "dual", "2B", (6.5, 2.8, 0.7 * 6.5, inf)),
        (ubc97, "wall-frame", "2B", (5.5, 2.8, 0.7 * 5.5, 0)),
        (ubc97, "cantilever columns", "4", (2.2, 2, 0.7 * 2.2, 10.7)),
        (asce7, "bearing walls", "D", (5, 2.5, 5, 48.8)),
        (asce7, "bearing walls", "C", (4, 2.5, 4, inf)),
        (asce7, "building frame", "F", (6, 2.5, 5, 30.5)),
        (asce7, "building frame", "C", (5, 2.5, 4.5, inf)),
        (asce7, "moment frame", "D", (8, 3, 5.5, inf)),
        (asce7, "moment frame", "C", (5, 3, 4.5, inf)),
        (asce7, "moment frame", "B", (3, 3, 2.5, inf)),
        (asce7, "dual", "D", (7, 2.5, 5.5, inf)),
        (asce7, "dual", "C", (5.5, 2.5, 4.5, inf)),
        (asce7, "wall-frame", "B", (4.5, 2.5, 4, inf)),
    ],
)
def test_seismic_systems(code, kind, hazard, row):
    found = code.system(kind, hazard)
    assert (found.r, found.omega0, found.cd, found.height_limit_m) == pytest.approx(row)


@pytest.mark.parametrize(
    ("family", "given", "names"),
    [
        (combinations.gravity, (), "1.4D 1.2D+1.6L+0.5Lr 1.2D+1.6L+0.5S 1.2D+L+1.6Lr 1.2D+L+1.6S"),
        (
            combinations.wind,
            (False,),
            "1.2D+1.6Lr+0.5W 1.2D+1.6S+0.5W 1.2D+L+0.5Lr+W 1.2D+L+0.5S+W 0.9D+W",
        ),
        (combinations.service_gravity, (), "D+L+Lr D+L+S"),
        (
            combinations.service_wind,
            (False,),
            "D+0.6W D+0.75L+0.75Lr+0.45W D+0.75L+0.75S+0.45W 0.6D+0.6W",
        ),
        (
            combinations.service_wind,
            (True,),
            "D+W D+0.75L+0.75Lr+0.75W D+0.75L+0.75S+0.75W 0.667D+W",
        ),
        (combinations.service_earthquake, (True, 0.2), "D+0.714E D+0.75L+0.75S+0.536E 0.9D+0.714E"),
        (
            combinations.service_earthquake,
            (False, 0.4),
            "1.28D+0.7E 1.21D+0.75L+0.75S+0.525E 0.32D+0.7E",
        ),
    ],
)
def test_combinations(family, given, names):
    assert [row.name for row in family(*given)] == names.split()

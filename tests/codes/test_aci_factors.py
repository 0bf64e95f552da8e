"""Every other factor of ACI 318M, each where it governs. Expected values are worked by hand."""

from math import inf, pi, sqrt

import pytest

from pipeline.codes.aci318 import ACI_14 as OLD
from pipeline.codes.aci318 import ACI_19 as NEW
from pipeline.codes.aci318 import (
    coefficients,
    columns,
    cover,
    deflection,
    development,
    flexure,
    footings,
    joists,
    materials,
    punching,
    seismic,
    shear,
    slabs,
    strut_and_tie,
    torsion,
    walls,
)

# A clause, then its arguments and result for each term that can govern.
CLAUSES = {
    materials.elastic_modulus: {(25,): 23_500},
    materials.rupture_modulus: {(25,): 3.1},
    materials.beta1: {(54,): 0.85 - 0.05 * 26 / 7, (57,): 0.65},
    materials.phi_flexure: {(OLD, 0.02, 420): 0.9},
    materials.plain_flexural_strength: {(25, 1000): 2100},
    materials.plain_shear_strength: {(25, 100, 80): 4400},
    flexure.min_steel: {(25, 690, 550, 100): 140},
    flexure.min_steel_width: {(200, 1000): 400, (200, 300): 300},
    flexure.flange_overhang: {
        (100, 4000, 4000, True): 500,
        (100, 4000, 12_000, False): 600,
        (100, 600, 12_000, False): 300,
    },
    flexure.min_clear_spacing: {(12, 12): 25, (32, 12): 32, (12, 30): 40},
    flexure.cutoff_extension: {(200, 25): 300, (500, 25): 500},
    flexure.inflection_extension: {(200, 25, 3200): 300, (200, 12, 8000): 500},
    flexure.max_sagging_development: {(100, 1, 20, True): 150, (100, 1, 20, False): 120},
    flexure.compression_steel_tie_spacing: {(12, 10, 600): 192, (32, 8, 600): 384},
    shear.max_stirrup_strength: {(25, 100, 100): 33_000},
    shear.required_stirrups: {(75_000, 16_000, 500, 400): 0.5, (100, 16_000, 420, 400): 0},
    shear.is_shallow: {
        (250, 200): True,
        (260, 200): False,
        (500, 200, 200): True,
        (510, 200, 200): False,
        (400, 800, 80): True,
        (410, 800, 80): False,
        (600, 2000, 80): True,
        (610, 2000, 80): False,
    },
    shear.max_stirrup_spacing: {(25, 300, 1500, 1e6): 300},
    shear.max_leg_spacing: {
        (NEW, 25, 300, 900, 0): 600,
        (NEW, 25, 300, 500, 1e6): 250,
        (NEW, 25, 300, 900, 1e6): 300,
    },
    shear.biaxial_utilisation: {(NEW, 1.1, 0.52): 1.1, (NEW, 1.0, 0.52): 1.52 / 1.5},
    shear.friction_strength: {
        (25, 420, 1, 1000): 420,
        (25, 420, 1, 1000, False): 252,
        (20, 420, 1, 1): 4,
        (40, 420, 1, 1): 6.5,
        (100, 420, 1, 1): 11,
        (20, 420, 1, 1, False): 4,
        (40, 420, 1, 1, False): 5.5,
    },
    punching.concrete_stress: {
        (OLD, 25, 1, "interior", 100, 4000): 0.083 * 3 * 5,
        (OLD, 25, 1, "edge", 100, 3000): 0.083 * 3 * 5,
    },
    punching.reinforced_concrete_stress: {(OLD, 25, 750): 0.85},
    punching.max_reinforced_stress: {(25,): 2.5, (25, True): 3.3},
    punching.min_depth_for_stirrups: {(8,): 150, (10,): 160},
    punching.max_stirrup_spacing: {(200,): 100},
    punching.max_leg_spacing: {(200,): 400},
    punching.opening_reach: {(OLD, 200): 2000, (NEW, 200): 800},
    punching.flexure_only_shear_ratio: {("corner",): 0.5, ("edge",): 0.75},
    punching.transfer_overhang: {(200,): 300},
    torsion.threshold: {(25, 1000, 1000, 3 * 0.33 * 5): 830},
    torsion.cracking: {(25, 1000, 1000): 1650},
    torsion.required_stirrups: {(0.75 * 1.7 * 420e5, 1e5, 420): 1.0},
    torsion.min_longitudinal: {
        (25, 420, 420, 1e5, 1000, 240, 0.05): 400,
        (25, 420, 420, 1e5, 1000, 240, 0.3): 200,
    },
    torsion.combined_stress: {(3, 6.8, 1, 1, 1, 1): 5},
    torsion.combined_stress_limit: {(25, 0.7, 1, 1): 3},
    torsion.min_longitudinal_diameter: {(100,): 10, (300,): 12.6},
    development.grade_factor: {(NEW, 420): 1, (NEW, 430): 1.15, (NEW, 550): 1.15, (NEW, 560): 1.3},
    development.size_factor: {(19,): 0.8, (20,): 1},
    development.confinement: {(20, 20, 200): 1.5, (20, 40, 60, 0.5, 2): 2.0, (10, 75, 300): 2.5},
    development.tension_lap: {(OLD, 25, 420, 16, False, None, True): 640},
    development.compression_length: {(25, 420, 20, True): 302.4},
    development.compression_lap: {(21, 420, 20): 596.4, (25, 430, 20): 638},
    development.bend_diameter: {(17, True): 102, (26,): 208, (36,): 288, (37,): 370},
    development.hook_tail: {(10, 180): 65, (20, 180): 80, (16, 90, True): 96, (17, 90, True): 204},
    development.hook_leg: {(20,): 320},
    development.max_lap_offset: {(500,): 100, (1000,): 150},
    columns.squash_load: {(20, 690, 1100, 100): 72_000},
    columns.max_axial_strength: {
        (20, 400, 1100, 100): 0.65 * 0.8 * 57_000,
        (20, 400, 1100, 100, True): 0.75 * 0.85 * 57_000,
    },
    columns.required_axial_steel: {(20, 690, 1100, 0.52 * 72_000): 100},
    columns.slenderness_limit: {(1.0, True): 22, (0.25,): 37},
    columns.effective_stiffness: {(25, 1, 0.6): 5875, (25, 1, 0, 0.01): 6700},
    columns.critical_load: {(100, 5): 4 * pi**2},
    columns.moment_gradient_factor: {(-1,): 1, (0.5,): 0.4},
    columns.min_moment: {(10, 500): 300},
    columns.sway_magnifier_from_index: {(0.2,): 1.25, (0.02,): 1 / 0.98, (1.0,): inf},
    columns.sway_magnifier: {(25, 100): 1.5},
    columns.min_clear_spacing: {(16,): 40, (32,): 48, (16, 36): 48},
    columns.min_tie_diameter: {(32,): 10, (33,): 12.7},
    columns.min_spiral_ratio: {(28, 420, 150, 100): 0.015, (28, 800, 150, 100): 0.009},
    columns.spiral_pitch: {(0.01, 400, 10): 25 * pi * 390 * pi / (0.01 * pi * 200**2)},
    columns.offset_thrust: {(100, 400): 10_000},
    walls.min_bearing_thickness: {(2000, 9000): 100, (4000, 9000): 160},
    walls.simplified_axial_strength: {(20, 100, 3200, 200): 825},
    walls.concrete_shear_strength: {(NEW, 25, 200, 1000, 1000, -1.75): 85e3},
    walls.max_shear_strength: {(OLD, 25, 1, 100): 332, (NEW, 25, 1, 100): 330},
    walls.high_shear_threshold: {(1000,): 375},
    walls.min_horizontal_ratio: {
        (420, 16): 0.002,
        (420, 17): 0.0025,
        (410, 16): 0.0025,
        (420, 16, True): 0.0025,
    },
    walls.min_vertical_ratio: {
        (410, 16): 0.0015,
        (420, 17): 0.0015,
        (420, 16, True, 0.2, 0.004): 0.004,
    },
    walls.max_vertical_spacing: {
        (100, 9000): 300,
        (200, 9000): 450,
        (200, 900, True): 300,
        (200, 9000, True): 450,
    },
    walls.max_horizontal_spacing: {
        (100, 9000): 300,
        (200, 9000): 450,
        (200, 900, True): 180,
        (200, 9000, True): 450,
    },
    walls.least_shear_stress: {(25, 420): 0.75 * 1.354},
    slabs.min_steel_ratio: {(OLD, 410): 0.002, (OLD, 420): 0.0018, (OLD, 504): 0.0015},
    slabs.max_spacing: {(100, False): 300},
    slabs.max_shrinkage_spacing: {(80,): 400, (200,): 450},
    slabs.min_one_way_thickness: {
        (2000, "simple", 420): 100,
        (2400, "one end", 420): 100,
        (2800, "both ends", 420): 100,
        (1000, "cantilever", 280): 80,
    },
    slabs.min_beam_depth: {
        (1600, "simple", 420): 100,
        (1850, "one end", 420): 100,
        (2100, "both ends", 420): 100,
        (800, "cantilever", 420): 100,
    },
    slabs.min_flat_thickness: {(OLD, 2000, 420, False, True): 100},
    slabs.min_two_way_thickness: {
        (OLD, 6000, 1, 3.0, 420, True): 1.1 * 6600 / 45,
        (OLD, 2000, 1, 2.0, 420): 125,
        (OLD, 2000, 1, 2.05, 420): 90,
        (OLD, 6600, 1, 0.2, 420): 200,
        (OLD, 6600, 1, 0.205, 420): 7260 / 36.025,
    },
    slabs.column_strip_half_width: {(6000, 8000): 1500},
    slabs.min_long_top_bar: {
        (OLD, 6000, 400): 1800,
        (OLD, 6000, 400, True): 1980,
        (NEW, 6000, 400): 2000,
    },
    slabs.corner_steel_reach: {(6000,): 1200},
    joists.min_topping: {(400, True): 40},
    joists.is_joist: {(98, 200, 400): False, (120, 200, 760): False},
    deflection.time_factor: {(3,): 1.0, (6,): 1.2, (12,): 1.4, (36,): 1.7},
    deflection.span_inertia: {(10, (20, 40)): 20},
    strut_and_tie.is_deep: {
        (4000, 1000): True,
        (4100, 1000): False,
        (9000, 1000, 2000): True,
        (9000, 1000, 2050): False,
    },
    strut_and_tie.max_shear_strength: {(25, 10, 10): 415},
    strut_and_tie.max_web_spacing: {(1000,): 200, (2000,): 300},
    strut_and_tie.strut_stress: {
        (OLD, 20, True): 17,
        (OLD, 20): 12.75,
        (OLD, 20, False, False): 10.2,
    },
    strut_and_tie.node_stress: {(20, 0): 17, (20, 1): 13.6},
    cover.for_exposure: {
        ("footing", "cast on soil"): 75,
        ("slab", "sheltered"): 20,
        ("beam", "sheltered"): 40,
        ("wall", "exposed", 17): 50,
    },
    coefficients.span_shears: {((4, 4, 4),): [2.3, 2, 2.3]},
    coefficients.torsional_constant: {(3, 6): (1 - 0.315) * 54},
    seismic.face_sagging_share: {("intermediate",): 1 / 3, ("special",): 0.5},
    seismic.span_strength_share: {("intermediate",): 0.2, ("special",): 0.25},
    seismic.min_beam_width: {(600,): 180, (1000,): 250},
    seismic.max_beam_overhang: {(400, 600): 300, (800, 300): 300},
    seismic.beam_hoop_spacing: {
        (OLD, "intermediate", 400, 20, 10): 100,
        (OLD, "intermediate", 2000, 32, 8): 192,
        (OLD, "intermediate", 2000, 40, 16): 300,
        (OLD, "special", 400, 25, 10): 100,
        (NEW, "special", 800, 20, 10): 120,
        (NEW, "special", 800, 20, 10, 430): 100,
    },
    seismic.beam_lap_hoop_spacing: {(320,): 80, (600,): 100},
    seismic.ignores_concrete_shear: {
        (50, 100, 99, 100, 20): True,
        (49, 100, 99, 100, 20): False,
        (50, 100, 101, 100, 20): False,
    },
    seismic.column_hinge_length: {(3600, 400): 600, (2400, 400): 450, (2400, 700): 700},
    seismic.column_hoop_spacing: {
        (OLD, "special", 320, 25, 10): 80,
        (OLD, "special", 800, 16, 10): 96,
        (NEW, "special", 800, 16, 10, 350, 500): 80,
        (OLD, "special", 800, 32, 10, 290): 120,
        (OLD, "special", 800, 32, 10, 400): 100,
        (OLD, "intermediate", 900, 32, 8): 192,
        (OLD, "intermediate", 300, 32, 10): 150,
        (OLD, "intermediate", 900, 40, 16): 300,
        (NEW, "intermediate", 600, 16, 10): 128,
        (NEW, "intermediate", 300, 25, 10): 150,
        (NEW, "intermediate", 600, 16, 10, 350, 430): 96,
        (NEW, "intermediate", 600, 32, 10, 350, 550): 150,
        (NEW, "intermediate", 250, 32, 10, 350, 550): 125,
    },
    seismic.column_mid_spacing: {(OLD, 20): 120, (NEW, 20, 550): 100, (OLD, 32): 150},
    seismic.max_held_spacing: {
        (600, 100, 20): 350,
        (610, 100, 20): 200,
        (0, 100, 70): 350,
        (0, 100, 71): 200,
    },
    seismic.confinement_ratio: {(87.5, 420, 110, 100, 8400, 4): 0.2 * 1.1 * 2 * 0.2},
    seismic.spiral_ratio: {
        (28, 420, 110, 100): 0.008,
        (28, 420, 150, 100): 0.015,
        (28, 420, 110, 100, 1680): 0.014,
        (87.5, 420, 110, 100, 8400): 0.35 * 1.1 * 0.2,
    },
    seismic.joint_width: {(900, 300, 300, 0): 600, (600, 600, 300, 100): 400},
    seismic.joint_hook_length: {(25, 420, 27): 420, (64, 280, 25): 200, (25, 420, 8): 150},
    seismic.slab_drift_capacity: {(0.2,): 0.025, (0.8,): 0.005},
    seismic.slab_drift_steel_stress: {(25,): 1.45},
    seismic.wall_shear_strength: {(25, 420, 100, 1, 0.0025): 230, (25, 420, 100, 1, 0.02): 330},
    seismic.needs_two_curtains: {
        (25, 84, 100, 1.95): False,
        (25, 86, 100, 1): True,
        (25, 0, 100, 2): True,
    },
    seismic.wall_shear_amplifier: {
        (OLD, 2, 12_000, 4000, 4): 1,
        (NEW, 1.2, 6200, 4000, 2): 1.5,
        (NEW, 1.2, 8000, 4000, 3): 1.8,
        (NEW, 1.2, 27_000, 4000, 9): 2.4,
        (NEW, 1.2, 90_000, 4000, 30): 2.7,
        (NEW, 1.2, 20_000, 4000, 2): 1.5 * 1.46,
    },
    seismic.boundary_height: {(4, 100, 5): 5, (4, 10, 5): 4},
    seismic.boundary_length: {(1000, 4000): 600, (600, 4000): 300},
    seismic.min_boundary_width: {(3200, 370, 1000): 200, (3200, 375, 1000): 300},
    seismic.stable_boundary_width: {(NEW, 1000, 4000): sqrt(100_000), (OLD, 1000, 4000): 0},
    seismic.wall_drift_capacity: {
        (25, 5000, 250, 625, 165, 100): 0.025,
        (25, 5000, 250, 2500, 165, 100): 0.015,
    },
    seismic.boundary_hoop_spacing: {
        (OLD, 240, 25, 200): 80,
        (OLD, 600, 16, 200): 96,
        (NEW, 600, 16, 200, 550): 80,
    },
    seismic.tied_end_spacing: {(16, True): 96, (32, True): 150, (16, False): 128, (32, False): 200},
    seismic.min_wall_end_ratio: {(NEW, 25, 500): 0.005, (OLD, 25, 500): 0},
    seismic.needs_diagonal_bars: {
        (25, 195, 100, 166, 100): True,
        (25, 200, 100, 166, 100): False,
        (25, 195, 100, 164, 100): False,
    },
    seismic.diagonal_strength: {(25, 400, 1, 0.5, 1000): 400, (25, 400, 9, 0.5, 100): 415},
    seismic.is_exempt_top_column: {(199, 100, 20): True, (200, 100, 20): False},
}

LIMITS = {
    materials: {
        "CRUSHING_STRAIN": 0.003,
        "BLOCK_STRESS_FACTOR": 0.85,
        "PHI_BEARING": 0.65,
        "PHI_STRUT_AND_TIE": 0.75,
        "PHI_PLAIN": 0.6,
        "PHI_SEISMIC_SHEAR": 0.6,
        "PHI_SEISMIC_JOINT": 0.85,
        "CRACKED_COLUMN": 0.7,
        "CRACKED_BEAM": 0.35,
        "CRACKED_WALL": 0.35,
        "UNCRACKED_WALL": 0.7,
    },
    flexure: {
        "MIN_STEEL_WAIVER": 4 / 3,
        "SKIN_STEEL_DEPTH": 900,
        "LAYER_CLEAR_SPACING": 25,
        "SUPPORT_EMBEDMENT": 150,
        "SAGGING_SHARE_INTO_SIMPLE_SUPPORT": 1 / 3,
        "SAGGING_SHARE_INTO_SUPPORT": 1 / 4,
        "HOGGING_SHARE_PAST_INFLECTION": 1 / 3,
        "INTEGRITY_HOGGING_SHARE": 1 / 6,
    },
    columns: {
        "MIN_STEEL_RATIO": 0.01,
        "MAX_STEEL_RATIO": 0.08,
        "MAX_SECOND_ORDER_RATIO": 1.4,
        "MAX_INDEX_MAGNIFIER": 1.5,
        "MAX_UNHELD_CLEAR": 150,
    },
    deflection: {
        "ROOF_LIVE_LIMIT": 180,
        "FLOOR_LIVE_LIMIT": 360,
        "FRAGILE_LIMIT": 480,
        "ROBUST_LIMIT": 240,
    },
    development: {"TOP_BAR_DEPTH": 300, "HOOK_TAIL_COVER": 50, "HOOK_SIDE_COVER": 65},
    footings: {"MIN_EFFECTIVE_DEPTH": 150, "MIN_DOWEL_RATIO": 0.005, "LEAST_DEAD": 0.9},
    joists: {"SHEAR_FACTOR": 1.1},
    slabs: {
        "EDGE_BEAM_STIFFNESS": 0.8,
        "DROP_MIN_PROJECTION": 1 / 4,
        "DROP_MIN_EXTENT": 1 / 6,
        "INTEGRITY_BARS": 2,
    },
    walls: {
        "MIN_BASEMENT_THICKNESS": 190,
        "RESTRAINED_K": 0.8,
        "FREE_HEAD_K": 2,
        "MIDDLE_THIRD": 1 / 6,
    },
    seismic: {
        "PROBABLE_YIELD_FACTOR": 1.25,
        "FIRST_HOOP": 50,
        "BEAM_HINGE_DEPTHS": 2,
        "MAX_BEAM_STEEL_RATIO": 0.025,
        "MIN_BEAM_SPAN_DEPTHS": 4,
        "MIN_COLUMN_SIDE": 300,
        "MIN_COLUMN_SIDE_RATIO": 0.4,
        "MAX_COLUMN_STEEL_RATIO": 0.06,
        "COLUMN_LAP_SHARE": 0.5,
        "STRONG_COLUMN_RATIO": 1.2,
        "JOINT_DEPTH_BARS": 20,
        "MIN_WALL_RATIO": 0.0025,
        "WALL_END_SHARE": 0.15,
        "BOUNDARY_START_STRESS": 0.2,
        "BOUNDARY_STOP_STRESS": 0.15,
        "BOUNDARY_INTO_FOOTING": 300,
    },
}


@pytest.mark.parametrize("clause", CLAUSES, ids=lambda clause: clause.__name__)
def test_clause(clause):
    for given, expected in CLAUSES[clause].items():
        assert clause(*given) == pytest.approx(expected, rel=1e-6), given


@pytest.mark.parametrize("topic", LIMITS, ids=lambda topic: topic.__name__.rpartition(".")[2])
def test_limits(topic):
    assert {name: getattr(topic, name) for name in LIMITS[topic]} == LIMITS[topic]


@pytest.mark.parametrize(
    ("edition", "fy", "ratios"),
    [
        (OLD, 280, (33, 36, 36, 40)),
        (OLD, 420, (30, 33, 33, 36)),
        (OLD, 520, (28, 31, 31, 34)),
        (NEW, 280, (33, 36, 36, 40)),
        (NEW, 420, (30, 33, 33, 36)),
        (NEW, 550, (27, 30, 30, 33)),
    ],
)
def test_table_of_flat_slab_thickness(edition, fy, ratios):
    panels = [(bare, drops) for drops in (False, True) for bare in (True, False)]
    found = [9000 / slabs.min_flat_thickness(edition, 9000, fy, *panel) for panel in panels]
    assert found == pytest.approx(ratios)


@pytest.mark.parametrize(
    ("edition", "given", "share"),
    [
        (OLD, {"side_cover": 65}, 0.7),
        (OLD, {"side_cover": 64}, 1),
        (OLD, {"tied": True}, 0.8),
        (OLD, {"excess": 0.9}, 0.9),
        (NEW, {"tied": True}, 1 / 1.6),
        (NEW, {"spacing": 150}, 1 / 1.6),
        (NEW, {"spacing": 148}, 1),
        (NEW, {"side_cover": 150}, 1 / 1.25),
        (NEW, {"side_cover": 148}, 1),
        (NEW, {"side_cover": 65, "in_column_core": True}, 1 / 1.25),
        (NEW, {"side_cover": 64, "in_column_core": True}, 1),
        (NEW, {"excess": 0.9}, 1),
    ],
)
def test_what_shortens_a_hook(edition, given, share):
    plain = development.hook_length(edition, 25, 420, 25)
    assert development.hook_length(edition, 25, 420, 25, **given) == pytest.approx(share * plain)


@pytest.mark.parametrize(
    ("edition", "column", "beam", "faces", "across", "factor"),
    [
        (OLD, True, True, 4, True, 1.7),
        (OLD, True, True, 3, False, 1.2),
        (OLD, True, True, 2, True, 1.2),
        (OLD, True, True, 2, False, 1.0),
        (NEW, True, True, 4, True, 1.7),
        (NEW, True, False, 3, True, 1.25),
        (NEW, True, False, 1, False, 1.0),
        (NEW, False, False, 1, False, 0.67),
    ],
)
def test_joint_shear(edition, column, beam, faces, across, factor):
    given = {
        "column_continues": column,
        "beam_continues": beam,
        "confined_faces": faces,
        "confined_across": across,
    }
    assert seismic.joint_strength(edition, 25, 100, **given) == pytest.approx(500 * factor)


@pytest.mark.parametrize(
    ("spans", "end", "hogging", "sagging"),
    [
        (2, "unrestrained", (inf, 9, inf), (11, 11)),
        (3, "beam", (24, 10, 10, 24), (14, 16, 14)),
        (4, "column", (16, 10, 11, 10, 16), (14, 16, 16, 14)),
    ],
)
def test_moment_coefficients(spans, end, hogging, sagging):
    for found, divisors in zip(
        coefficients.span_moments([3] * spans, end), (hogging, sagging), strict=True
    ):
        assert found == pytest.approx([9 / k for k in divisors])


def test_direct_design_shares_make_up_the_static_moment():
    for outer, span, inner in (
        *coefficients.END_SPAN_SHARES.values(),
        coefficients.INTERIOR_SPAN_SHARES,
    ):
        assert (outer + inner) / 2 + span == pytest.approx(1, abs=0.006)

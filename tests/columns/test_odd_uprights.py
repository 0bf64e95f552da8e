"""Shapes that real files hold: each is designed, fails or is refused, and none raises."""

import math

import numpy as np
import pytest

from pipeline.bars.bending import cut_length
from pipeline.members.columns import design_columns
from pipeline.members.walls import design_walls
from schemas.members import Opening
from tests.columns.upright_models import (
    basis_of,
    circle,
    ell,
    failures,
    forces,
    least_cover,
    polygon,
    rectangle,
    singles,
    stack,
    walls,
)

OVAL = [(0.4 * math.cos(a), 0.2 * math.sin(a)) for a in np.arange(32) * math.pi / 16]
SECTIONS = {
    "triangle": polygon((0, 0), (0.7, 0), (0, 0.6)),
    "chamfered": polygon(
        (0.02, 0),
        (0.38, 0),
        (0.4, 0.02),
        (0.4, 0.38),
        (0.38, 0.4),
        (0.02, 0.4),
        (0, 0.38),
        (0, 0.02),
    ),
    "oval": polygon(*OVAL),
    "channel": polygon(
        (0, 0), (1, 0), (1, 0.7), (0.75, 0.7), (0.75, 0.25), (0.25, 0.25), (0.25, 0.7), (0, 0.7)
    ),
    "skew ell": polygon((0, 0), (0.8, 0), (0.8, 0.25), (0.17, 0.25), (-0.1, 0.72), (-0.32, 0.6)),
    "nib": polygon((0, 0), (0.5, 0), (0.5, 0.4), (0.1, 0.4), (0.1, 0.5), (0, 0.5)),
    "blade": rectangle(0.2, 1.6),
    "thin ell": ell(0.6, 0.2),
    "small round": circle(0.25),
    "pier": rectangle(1.8, 1.8),
}


def is_sound(outcome):
    numbers = [n for check in outcome.checks for n in (check.demand, check.capacity)]
    return np.isfinite([*numbers, *map(cut_length, outcome.bars)]).all()


@pytest.mark.parametrize("name", SECTIONS)
def test_odd_sections_get_a_cage(name):
    building = stack([SECTIONS[name]] * 2)
    loads = {f"C{i}": forces((150, (3, 2), (-3, -2))) for i in range(2)}
    outcomes = design_columns(basis_of(building), loads)
    assert all(is_sound(outcome) and not failures(outcome) for outcome in outcomes)
    # On a curve a hoop's drawn corner stands a little proud of its real, rounded one.
    assert least_cover(building, singles(outcomes)) >= 0.0375


def test_a_column_with_no_load_or_no_forces():
    building = stack([rectangle(0.3, 0.3)] * 2)
    loaded, missing = design_columns(basis_of(building), {"C0": forces((0, (0, 0), (0, 0)))})
    assert is_sound(loaded) and not failures(loaded) and missing.not_designed


WALLS = {
    "sliver": {"length": 0.1},
    "tiny pier": {"length": 0.22},
    "kerb": {"height": 0.2, "joint": 0.0},
    "all joint": {"height": 0.4, "joint": 0.2},
    "thin": {"thickness": 0.08},
    "tall": {"height": 15.0, "thickness": 0.4},
    "door at its end": {"openings": (Opening(0, 1, 0, 2.1),)},
    "slot": {"openings": (Opening(1, 2, 0, 3.2),)},
    "beyond its ends": {"openings": (Opening(3.5, 5, -1, 2),)},
    "stacked": {"openings": (Opening(1, 2, 0.3, 1.2), Opening(1.5, 2.5, 1.8, 2.6))},
    "sleeve": {"openings": (Opening(1, 1.1, 1, 1.1),)},
}


@pytest.mark.parametrize("name", WALLS)
def test_odd_walls_are_designed_or_say_why_not(name):
    building = walls(2, **WALLS[name])
    loads = {f"W{i}": forces((30, (0, 0), (5, 0), "E")) for i in range(2)}
    for outcome in (outcomes := design_walls(basis_of(building), loads)):
        assert bool(outcome.not_designed) == (name == "sliver")
        assert is_sound(outcome) and (outcome.not_designed or outcome.bars)
    assert name == "sliver" or least_cover(building, singles(outcomes)) >= 0.015

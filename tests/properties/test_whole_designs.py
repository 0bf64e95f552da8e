"""What must hold of any building, on seeded random frames designed from end to end."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from shapely import affinity

from pipeline import design_building
from pipeline.run import frame_building
from pipeline.sizing.analysis import analyse
from pipeline.sizing.loop import size_members
from schemas.loads import CASES
from schemas.members import Beam, Column, Wall
from tests.frames import PLAIN_LOADS, building, random_frame, settings

SEEDS = range(4)
MESH = 0.03  # a mirrored floor is not meshed as a mirror image
SHAKEN = {"seismic": {"code": "UBC97"}, "wind": {"code": "UBC97"}}

pytestmark = pytest.mark.xdist_group("properties")


def flipped(member):
    def flip(point):
        return (-point[0], point[1])

    if isinstance(member, Column):
        return replace(member, centre=flip(member.centre))
    if isinstance(member, Beam):
        return replace(member, axis=tuple(map(flip, member.axis)))
    if isinstance(member, Wall):
        return replace(member, start=flip(member.start), end=flip(member.end))
    return replace(member, plan=affinity.scale(member.plan, -1, 1, origin=(0, 0)))


def case_of(seed, mirrored, more_live):
    """Sizes are kept, since a member that grows draws load from its neighbours."""
    members = random_frame(np.random.default_rng(seed))
    live = {key: PLAIN_LOADS[key] + more_live for key in ("live_kPa", "roof_live_kPa")}
    given = settings(loads=PLAIN_LOADS | live, sizing={"mode": "keep"}, **SHAKEN)
    return building([*map(flipped, members)] if mirrored else members), given


@cache
def designed(seed, mirrored=False):
    return design_building(*case_of(seed, mirrored, 0.0))


@cache
def required(seed, mirrored=False, more_live=0.0):
    """By member and action, the greatest factored force that it must be designed for."""
    read, given = case_of(seed, mirrored, more_live)
    structure = frame_building(read, given)
    demands = size_members(analyse(structure, given), lambda stage: None).demands
    found = {}
    for name, envelope in demands.envelopes.items():
        for action in ("sagging", "hogging", "shear"):
            found[name, action] = getattr(envelope, action).values.max()
    for name, forces in demands.uprights.items():
        found[name, "axial"] = forces.factored.axial.max()
    return structure, found


def twins(structure, mirror):
    """For each member's id, that of the member in its mirrored place."""

    def centre(building, member, side):
        x, y = building.to_source.point(member.outline.centroid.coords[0])
        return side * x, y, member.levels[1]

    found = {}
    for member in structure.members:
        here = centre(structure, member, 1)
        gaps = {m.id: math.dist(here, centre(mirror, m, -1)) for m in mirror.every(type(member))}
        found[member.id] = min(gaps, key=gaps.get)
        assert gaps[found[member.id]] < 0.05, member.id
    assert sorted(found.values()) == sorted(member.id for member in mirror.members)
    return found


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("case", CASES)
def test_every_element_hands_on_what_it_takes(seed, case):
    design = designed(seed)
    held = defaultdict(float, {n: getattr(e.loads, case) for n, e in design.elements.items()})
    applied = sum(held.values())
    for path in design.load_paths:
        held[path.source] -= getattr(path.loads, case)
        held[path.support] += getattr(path.loads, case)
    assert held.pop("ground") == pytest.approx(applied, abs=0.01)
    assert held == pytest.approx(dict.fromkeys(held, 0), abs=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mirrored_building_has_mirrored_forces(seed):
    (structure, ours), (mirror, theirs) = required(seed), required(seed, mirrored=True)
    twin = twins(structure, mirror)
    mirrored = {(name, action): theirs[twin[name], action] for name, action in ours}
    assert mirrored == pytest.approx(ours, rel=MESH, abs=1.0)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mirrored_building_gives_a_mirrored_design(seed):
    design, mirror = designed(seed), designed(seed, mirrored=True)
    for name, twin in twins(design.building, mirror.building).items():
        ours, theirs = design.elements[name], mirror.elements[twin]
        assert theirs.status == ours.status, name
        # A footing is sized to its forces in steps of 50 mm, so each edge may differ by a step.
        step = 0.05 * ours.member.outline.length if ours.member.kind == "footing" else 0
        assert theirs.member.outline.area == pytest.approx(
            ours.member.outline.area, rel=0.01, abs=step
        ), name
        assert theirs.member.levels == pytest.approx(ours.member.levels), name
    assert mirror.concrete_m3 == pytest.approx(design.concrete_m3, rel=0.01)
    assert mirror.steel_kg == pytest.approx(design.steel_kg, rel=MESH)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_load_never_asks_for_less_strength(seed):
    light, heavy = required(seed)[1], required(seed, more_live=3.0)[1]
    assert {key: (v, heavy[key]) for key, v in light.items() if heavy[key] < v - 1e-6} == {}
    assert sum(heavy[key] > 1.05 * value for key, value in light.items()) > len(light) / 2

"""Bars measured in 3D: cover, spacing, anchorage, strength, and how they pass each other."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from pipeline.bars.bending import cut_length, legs_and_turns
from pipeline.members.beams import design_beams
from schemas.bars import Bar
from schemas.building import graph_of
from schemas.members import Bearing, Wall
from schemas.settings import Settings
from tests.beams import beam_measures as measure
from tests.beams.beam_measures import MAIN
from tests.beams.beam_runs import LEVEL, bars_of, failures, random_run, run


@pytest.mark.parametrize("seed", range(30))
def test_a_run_that_passes_is_buildable_and_as_strong_as_its_envelope(seed):
    beam = random_run(seed)
    outcomes = beam.design()
    if failures(outcomes):
        assert all(o.grown or o.remedy for o in outcomes if failures([o]))
        return
    main = bars_of(outcomes, *MAIN)
    assert measure.least_cover(bars_of(outcomes), beam.basis.building.members) > 39.5
    # At a step in level, a full layer may have no way round the next span's bars.
    stepped = len({span.top for span in beam.spans}) > 1
    assert stepped or not measure.collisions(main)
    assert max(map(cut_length, main)) <= 12
    assert 30 < measure.steel_kg_per_m3(outcomes) < 260
    for span in beam.spans:
        envelope = beam.envelopes[span.id]
        first, last = (bearing.face if bearing else 0.25 for bearing in span.bearings)
        for x in np.linspace(first + 1e-4, span.length - last - 1e-4, 17):
            rows = measure.section(main, span.axis[0][0] + x)
            assert len(rows) >= 4
            assert stepped or not len(measure.narrow_gaps(rows))
            for sagging, peak in ((True, envelope.sagging), (False, envelope.hogging)):
                moment = np.interp(x, envelope.stations, peak.values)
                # The simple block leaves out the compression bars.
                assert moment <= 1.03 * measure.design_moment(rows, span, sagging) + 0.5


def test_nine_in_ten_ordinary_runs_pass():
    assert sum(bool(failures(random_run(seed).design())) for seed in range(30)) <= 3


def test_a_long_run_is_lapped_on_top_at_mid_span_and_below_beside_a_support():
    outcomes = run([6] * 5, 20, 8, spring=0.5, perimeter=True).design()
    for role, (near, far) in (("top", (2.0, 3.0)), ("bottom", (0.2, 1.3))):
        corner = [bar for bar in bars_of(outcomes, role) if abs(bar.path[0][1]) > 0.08]
        pieces = sorted(
            (np.array(b.path)[:, 0].min(), np.array(b.path)[:, 0].max(), b.diameter_mm)
            for b in corner
        )
        assert len(pieces) >= 3
        for (_, stop, a), (start, _, b) in pairwise(pieces):
            needed = 1.3 * measure.straight_length(min(a, b), role == "top")
            assert needed <= 1e3 * (stop - start) + 1e-6 <= 1.5 * needed
            for x in (start, stop):
                assert near - 1e-6 <= abs(x - 6 * round(x / 6)) <= far


def test_a_hook_has_a_tail_of_12_diameters_and_fits_its_column():
    outcomes = run([6], 30, 12, spring=3, column=(0.35, 0.5), perimeter=True).design()
    assert not failures(outcomes)
    for bar in (bar for bar in bars_of(outcomes, "top") if bar.path[0][0] < 0):
        db = bar.diameter_mm
        assert 1e3 * legs_and_turns(np.array(bar.path))[0][0] == pytest.approx(12 * db + 3.5 * db)
        embedded = 175 - 1e3 * bar.path[1][0] + db / 2
        assert 0.7 * 0.24 * 420 * db / math.sqrt(28) <= embedded <= 300 + 1e-6


def test_turning_a_run_changes_none_of_its_bars():
    def schedule(angle):
        outcomes = run([5, 6.5, 2], 25, 10, ends=("pinned", "free"), spring=1, angle=angle).design()
        return [
            (b.role, b.diameter_mm, b.count, round(cut_length(b), 4)) for b in bars_of(outcomes)
        ]

    assert schedule(0.0) == schedule(2.2)


def test_bars_pass_between_the_bars_of_the_column():
    beam = run([6, 6], 25, 10, spring=1, column=(0.4, 0.3))
    verticals = {
        f"C{i}": [
            Bar(
                element=f"C{i}",
                role="vertical",
                diameter_mm=20,
                path=((6 * i + x, -0.09, 0.0), (6 * i + x, -0.09, 4.0)),
                count=2,
                step=(0, 0.18, 0),
            )
            for x in (-0.14, 0.14)
        ]
        for i in range(3)
    }
    steel = [bar for bars in verticals.values() for bar in bars]
    assert measure.collisions(bars_of(beam.design(), *MAIN), steel)
    assert not measure.collisions(bars_of(beam.design(verticals), *MAIN), steel)


def test_two_runs_of_one_depth_cross_a_column_at_different_levels():
    beam = run([6, 6], 25, 10, spring=1)
    across = [
        replace(span, id=f"A{i}", run="A", axis=((6.0, 6.0 * i - 6), (6.0, 6.0 * i)))
        for i, span in enumerate(beam.spans)
    ]
    across[0] = replace(across[0], bearings=(Bearing("W", "wall", 0.2, 0.2), across[0].bearings[1]))
    across[1] = replace(across[1], bearings=(across[1].bearings[0], Bearing("W", "wall", 0.2, 0.2)))
    basis = replace(beam.basis, building=beam.basis.building.updated(across))
    envelopes = beam.envelopes | {f"A{i}": beam.envelopes[f"B{i}"] for i in range(2)}
    outcomes = design_beams(basis, "First", envelopes, {})
    assert not failures(outcomes)
    assert not measure.collisions(bars_of(outcomes[:2], *MAIN), bars_of(outcomes[2:], *MAIN))


def test_at_a_corner_of_walls_bars_run_on_into_the_wall_in_line():
    beam = run([6], 25, 10, spring=5, sway=150, ductility="intermediate")
    across = Wall(id="W1", start=(6, 0), end=(6, 4), thickness=0.2, bottom=0, top=LEVEL)
    in_line = replace(across, id="W2", end=(10, 0), thickness=0.3)
    span = replace(
        beam.spans[0], bearings=(beam.spans[0].bearings[0], Bearing("W1", "wall", 0.1, 0.1))
    )

    def furthest(*walls):
        basis = replace(beam.basis, building=beam.basis.building.updated([span, *walls]))
        outcomes = design_beams(basis, "First", beam.envelopes, {})
        return max(point[0] for bar in bars_of(outcomes) for point in bar.path), failures(outcomes)

    assert furthest(across)[0] <= 6.05
    reach, failed = furthest(across, in_line)
    assert 6.3 < reach <= 7.15
    assert not failed


def reshaped(beam, **changes):
    span = replace(beam.spans[0], **changes)
    building = replace(beam.basis.building, graph=graph_of([span]))
    return span, design_beams(replace(beam.basis, building=building), "First", beam.envelopes, {})


def test_a_sloping_beam_keeps_its_cover_and_its_stirrups_square_to_it():
    span, outcomes = reshaped(run([6], 20, 8), rise=2.0)
    cos = 6 / math.hypot(6, 2)
    points = np.concatenate([bar.paths.reshape(-1, 3) for bar in bars_of(outcomes)])
    below_top = (LEVEL + points[:, 0] / 3 - points[:, 2]) * cos
    assert below_top.min() == pytest.approx(0.045, abs=1e-3)
    assert below_top.max() == pytest.approx(span.depth * cos - 0.045, abs=1e-3)
    for bar in bars_of(outcomes, "stirrup"):
        assert np.diff(bar.path, axis=0) @ (6, 0, 2) == pytest.approx(0, abs=1e-9)


def test_the_bars_of_a_curved_beam_follow_it():
    arc = tuple((5 * math.sin(a), 5 - 5 * math.cos(a)) for a in np.linspace(0, 1.2, 13))
    span, outcomes = reshaped(run([6], 20, 8), axis=arc)
    inside = span.outline.buffer(-0.04)
    for _, path in measure.singles(bars_of(outcomes)):
        assert inside.covers(shapely.LineString(path[:, :2]))
    assert not failures(outcomes)


def test_cover_follows_the_soil_and_the_fire_rating():
    ground = run([5], 20, 0, role="ground_beam")
    lowest = min(point[2] for bar in bars_of(ground.design()) for point in bar.path)
    assert lowest == pytest.approx(LEVEL - 0.6 + 0.075 + 0.005)
    fire = run([6], 20, 8, settings=Settings(cover={"fire_hours": 4}))
    assert measure.least_cover(
        bars_of(fire.design()), fire.basis.building.members
    ) == pytest.approx(45, abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_odd_geometry_is_designed_or_refused_but_never_raises(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.choice([0.3, 0.6, 1.1, 2.0, 4.0, 14.0], rng.integers(1, 4)).tolist()
    each = {
        i: {
            "width": rng.choice([0.1, 0.15, 0.2, 0.5, 1.5]),
            "depth": rng.choice([0.12, 0.2, 0.5, 1.6]),
            "y": rng.choice([0, 0.02]),
        }
        for i in range(len(lengths))
    }
    beam = run(
        lengths,
        rng.choice([0.0, 5.0, 80.0]),
        rng.choice([0.0, 20.0]),
        column=(rng.choice([0.1, 0.2, 0.8]), 0.3),
        ends=("pinned", rng.choice(["pinned", "free"])),
        spring=1.0,
        sway=rng.choice([0.0, 40.0]),
        ductility=rng.choice(["ordinary", "intermediate", "special"]),
        fixed=bool(seed % 3),
        each=each,
    )
    for outcome in beam.design():
        assert outcome.not_designed or (outcome.checks and outcome.bars)
        assert all(math.isfinite(c.demand) and math.isfinite(c.capacity) for c in outcome.checks)
        assert outcome.grown or outcome.remedy or not failures([outcome])
        for bar in outcome.bars:
            assert legs_and_turns(np.array(bar.path))[0].min() > 1e-3
            assert cut_length(bar) <= 12

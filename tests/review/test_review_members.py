"""Walls and stairs, where the bars or the loads are not what they first seem."""

import pytest

from pipeline.members.stairs import design_stairs, stair_loads
from pipeline.members.stairs.fitting import fit_stairs
from pipeline.members.walls import design_walls
from schemas.members import Stair
from schemas.settings import Settings
from tests.columns.upright_models import basis_of, check_named, crossing, forces, singles, walls
from tests.stairs.stair_models import well


@pytest.mark.parametrize("upper", [0.25, 0.3])
def test_dowels_over_a_thinner_wall_bend_at_their_own_lever_arm(upper):
    """As fy (d - a / 2) of the bars that cross the joint, with a layer in compression ignored."""
    building = walls(2, thickness=[0.2, upper])
    nothing = forces((1.0, (0, 0), (0, 0)))
    loads = {"W0": nothing, "W1": forces((0.0, (0, 0), (0, 60.0)))}
    outcomes = design_walls(basis_of(building), loads)
    bars = crossing(singles(outcomes), building["W1"].bottom - 0.001)
    areas = (bars[:, 2] * 1e3) ** 2 * 0.7854
    block = areas.sum() * 420 / (0.85 * 28 * 4000)
    # Both layers yield, and the block lies at the face of the thinner wall, which alone bears.
    by_hand = 0.9 * 420 * (areas * (100 - bars[:, 1] * 1e3 - block / 2)).sum() / 1e6
    outcome = next(o for o in outcomes if o.member.id == "W1")
    assert check_named(outcome, "axial and bending, foot").capacity == pytest.approx(
        by_hand, rel=0.15
    )


@pytest.mark.parametrize(
    "given, live",
    [
        ({"loads": {"live_kPa": 2}}, 5),
        ({"loads": {"live_kPa": 6}}, 6),
        ({"override": [{"kind": "stair", "live_kPa": 3}]}, 3),
    ],
)
def test_a_light_floor_load_does_not_lighten_the_stairs(given, live):
    basis = basis_of(fit_stairs(well(), Settings()), **given)
    stair = basis.building.every(Stair)[0]
    area = sum(flight.plan.area for flight in stair.flights)
    assert stair_loads(basis)[0][stair.id].L / area == pytest.approx(live)
    bending = check_named(design_stairs(basis)[0], "flight 1: bending")
    assert bending.combination.startswith("1.2D+1.6L+")

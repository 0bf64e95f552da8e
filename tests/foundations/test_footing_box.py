"""Loads of members that are built together: added by method, and shared by basement walls."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.members.foundations.box import spread_by_walls
from pipeline.members.foundations.loads import whole_piece
from pipeline.members.foundations.rows import rows_of
from pipeline.members.foundations.site import Site
from tests.foundations.ground_cases import basis_of, column, loaded, wall

CORNERS = [(0, 0), (12, 0), (12, 12), (0, 12)]
QUAKE_ROW = 2  # 1.2D + L + E


def box(push):
    """Four walls, and a column in the middle of the first that the earthquake presses down."""
    sides = zip(CORNERS, [*CORNERS[1:], CORNERS[0]], strict=True)
    loads = [(wall(f"W{i}", a, b), loaded(2400, quake=[0] * 5)) for i, (a, b) in enumerate(sides)]
    loads.append((column("C", 6, 0), loaded(300, quake=(push, 0, 0, 0, 0))))
    rows = rows_of({member.id: forces for member, forces in loads})
    site = Site.under(basis_of([member for member, _ in loads]), *rows)
    before = [whole_piece(member, forces, rows) for member, forces in loads]
    return before, spread_by_walls(site, before)


def resultant(pieces):
    return sum(piece.at_base(True, 0.0, np.zeros(2)) for piece in pieces)


@pytest.mark.parametrize("push", [300, 20_000])
def test_sharing_keeps_the_resultant_and_leaves_gravity_alone(push):
    before, after = box(push)
    assert resultant(after) == pytest.approx(resultant(before), rel=1e-6)
    for old, new in zip(before, after, strict=True):
        assert new.factored[:2] == pytest.approx(old.factored[:2])
    lengths = [after[0].cut(0, 5).cut(0, 2), after[0].cut(0, 5).cut(2, 5), after[0].cut(5, 12)]
    assert resultant(lengths) == pytest.approx(resultant(after[:1]))


def test_a_small_push_spreads_nearly_as_under_a_rigid_box():
    """Rigid, the column's spring takes k / K + k e² / I of it: 7%."""
    rigid = 300 / 9900 + 300 * 5.82**2 / (2400 * (2 * 36 + 2 * 12) + 300 * 36 - 9900 * 0.18**2)
    share = (box(300)[1][-1].factored[QUAKE_ROW, 0] - 360) / 300
    assert rigid < share < 2.5 * rigid


def test_walls_hand_on_no_more_than_their_shear_strength():
    strength = 0.75 * (0.17 * 28**0.5 + 0.0012 * 420) * 1e3 * 0.25 * 0.8 * 4
    handed_on = 20_000 + 360 - box(20_000)[1][-1].factored[QUAKE_ROW, 0]
    assert 0.5 * strength < handed_on <= strength


def test_load_that_two_methods_put_on_different_members_is_counted_once():
    def either(first, second):
        forces = loaded(max(first, second))
        ways = np.outer(forces.factored.axial / max(first, second), [first, second])
        return replace(forces, factored=replace(forces.factored, axial_by_method=ways))

    loads = [(column("C", 0, 0), either(900, 200)), (wall("W", (0, 0), (5, 0)), either(300, 1000))]
    rows = rows_of({member.id: forces for member, forces in loads})
    pieces = [whole_piece(member, forces, rows, alone=False) for member, forces in loads]
    assert resultant(pieces)[:, 0].max() == pytest.approx(1.4 * 1200)
    assert [piece.factored[:, 0].max() for piece in pieces] == pytest.approx([1260, 1400])

"""Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells: uniform load on thin plates."""

import numpy as np
import pytest
import shapely

from pipeline.analysis import plate
from pipeline.analysis.solver import MechanismError, Solver, assemble
from tests.meshes import triangulate


def bend(b, hold, poisson=0.3):
    """A 10 m wide plate; answers in q a^4 / D and q a^2, at the centre and two edge middles."""
    a = 10
    spots = [(a / 2, a * b / 2), (0, a * b / 2), (a / 2, 0)]
    rim = [(0, 0), spots[2], (a, 0), (a, a * b), (0, a * b), spots[1], (0, 0)]
    mesh, _, nodes = triangulate([shapely.box(0, 0, a, a * b)], 0.25, [rim], spots)
    rigidity = plate.isotropic(12 * (1 - poisson**2), 1, poisson)
    stiffness, recovery = plate.matrices(mesh, rigidity)
    size = 3 * len(mesh.nodes)
    x, y = mesh.nodes.T
    on_x, on_y = np.isclose(x, 0) | np.isclose(x, a), np.isclose(y, 0) | np.isclose(y, a * b)
    fixed = np.flatnonzero(np.column_stack(hold(on_x, on_y)))
    loads = np.zeros((size, 1))
    loads[::3, 0] = plate.node_areas(mesh)
    moved = Solver(assemble(size, [(stiffness, plate.dofs(mesh))]), fixed).solve(loads)
    moments = plate.moments(mesh, recovery, moved)[0]
    return moved[3 * nodes[0], 0] / a**4, [
        moments[mesh.triangles == n].mean(0) / a**2 for n in nodes
    ]


def test_simply_supported():
    w, (centre, *_) = bend(1, lambda x, y: (x | y, y, x))
    assert (w, centre[0], centre[1]) == pytest.approx((0.00406, 0.0479, 0.0479), rel=0.02)


def test_two_edges_clamped():
    w, (centre, *_) = bend(1, lambda x, y: (x | y, y, x | y))
    assert (w, centre[0], centre[1]) == pytest.approx((0.00192, 0.0244, 0.0332), rel=0.02)


def test_on_four_corners():
    w, (centre, *_) = bend(1, lambda x, y: (x & y, x & ~x, x & ~x), poisson=0.25)
    assert (w, centre[0]) == pytest.approx((0.0257, 0.1109), rel=0.02)


@pytest.mark.parametrize(
    ("b", "published"),
    [
        (1.1, (0.0015, 0.0264, 0.0231, -0.0581, -0.0538)),
        (1.5, (0.0022, 0.0368, 0.0203, -0.0757, -0.057)),
        (2.0, (0.00254, 0.0412, 0.0158, -0.0829, -0.0571)),
    ],
)
def test_clamped_table_35(b, published):
    w, (centre, long_edge, short_edge) = bend(b, lambda x, y: (x | y,) * 3)
    ours = (w, centre[0], centre[1], long_edge[0], short_edge[1])
    assert ours == pytest.approx(published, rel=0.02)


def test_a_plate_hinged_on_one_edge_is_a_mechanism():
    def one_edge(x, y):
        corner = np.flatnonzero(x & y)[:2]
        held = np.isin(np.arange(len(x)), corner)
        return held, held & ~held, held & ~held

    with pytest.raises(MechanismError):
        bend(1, one_edge)


def test_turned_orthotropy_is_stiff_along_its_angle():
    angle = 0.6
    c, s = np.cos(angle), np.sin(angle)
    bent_along = np.array([c * c, s * s, 2 * c * s])
    assert bent_along @ plate.orthotropic(7, 2, 1, angle) @ bent_along == pytest.approx(7)

"""The interaction surface against concreteproperties, an independent fibre-section program."""

import numpy as np
import pytest
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar
from sectionproperties.pre.geometry import Geometry
from shapely import Polygon

from pipeline.sections.interaction import Section
from pipeline.sections.outline import circle, rectangle, ring_points

FC, FY, BETA1 = 35.0, 420.0, 0.80
SECTIONS = {
    "rectangle": (rectangle(400, 600), [(x, y, 491) for x in (-140, 140) for y in (-240, 0, 240)]),
    "round": (circle(500), [(x, y, 314) for x, y in ring_points(380, 6)]),
    "thin wall": (
        rectangle(5000, 200),
        [(x, y, 400) for x in (-2440, -800, 800, 2440) for y in (-55, 55)],
    ),
    "L": (
        [(0, 0), (900, 0), (900, 250), (250, 250), (250, 700), (0, 700)],
        [
            (x, y, 491)
            for x, y in ((60, 60), (840, 60), (840, 190), (190, 190), (190, 640), (60, 640))
        ],
    ),
}


def peer(outline, bars, centroid):
    block = profiles.RectangularStressBlock(FC, 0.85, BETA1, 0.003)
    concrete = Concrete("concrete", 2.5e-6, profiles.ConcreteLinear(27800), "grey", block, 3.7)
    steel = SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(FY, 200_000, 1.0), "black")
    geometry = Geometry(Polygon(outline), concrete)
    for x, y, area in bars:
        geometry = add_bar(geometry, area, steel, x, y)
    return ConcreteSection(geometry, moment_centroid=tuple(centroid))


@pytest.mark.parametrize("name", SECTIONS)
def test_the_peers_failure_points_lie_on_our_surface(name):
    outline, bars = SECTIONS[name]
    ours = Section("ACI 318M-14", outline, bars, FC, FY)
    theirs = peer(outline, bars, Polygon(outline).centroid.coords[0])
    for theta, share in ((0.0, 0.0), (0.02, 0.15), (0.7, 0.35), (-2.2, 0.1), (np.pi / 2, 0.55)):
        point = theirs.ultimate_bending_capacity(theta, share * FC * ours.gross_area)
        normal = np.array([-np.sin(theta), np.cos(theta)])
        dt = (np.array(outline) @ normal).max() - (np.array(bars)[:, :2] @ normal).min()
        phi = np.interp(0.003 * (dt / point.d_n - 1), (FY / 200_000, 0.005), (0.65, 0.9))
        used = ours.utilisation(phi * point.n, phi * point.m_x, phi * point.m_y)
        assert used == pytest.approx(1, rel=0.02), (theta, share)

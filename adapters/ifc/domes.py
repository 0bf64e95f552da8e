"""Tell a spherical dome from other curved surfaces."""

import math

import numpy as np

from adapters.ifc.mesh import Mesh

_ROUNDNESS = 0.97  # plan area over that of the circle round it
_FLATTEST = 1 / 25  # rise over span
_THICKEST = 0.08  # of the span
_PROBES = np.array([0.1, 0.3, 0.5, 0.7, 0.85])  # shares of the radius on plan


def is_dome(mesh: Mesh) -> bool:
    """A thin cap, round on plan, whose top lies on the sphere through its crown and rim."""
    centre, rise = np.array(mesh.hull.centroid.coords[0]), mesh.height
    half = float(np.hypot(*(mesh.points[:, :2] - centre).T).max())
    if (
        mesh.plan.area < _ROUNDNESS * math.pi * half**2
        or not 2 * half * _FLATTEST <= rise <= 1.02 * half
    ):
        return False
    if mesh.volume > 2 * half * _THICKEST * math.pi * (half**2 + rise**2):
        return False
    radius, out = (half**2 + rise**2) / (2 * rise), _PROBES * half
    headings = np.arange(len(out)) * 2.4
    tops = mesh.pierce(
        centre + out[:, None] * np.column_stack([np.cos(headings), np.sin(headings)])
    )[1]
    return bool(np.abs(mesh.top - radius + np.sqrt(radius**2 - out**2) - tops).max() < 0.05 * rise)

"""Upright elements: a column between two ports, and a rectangle of wall in its own plane."""

import numpy as np

from pipeline.analysis.grillage import BENDING as BEAM_BENDING
from pipeline.analysis.plate import POISSON
from pipeline.analysis.whole.ports import SX, SY, TURN, UX, UY, W
from schemas.geometry import Array

_SWAYS = [UX, UY, SX, SY, 6 + UX, 6 + UY, 6 + SX, 6 + SY]
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_PLANE_STRESS = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
_PLANE_STRESS = _PLANE_STRESS / (1 - POISSON**2)


def columns(lengths: Array, rigid_heads: Array, ei: Array, ea: Array, gj: Array) -> Array:
    """(elements, 12, 12) for the foot's port and then the head's. `ei` is (elements, 2, 2)."""
    flexible = lengths - rigid_heads
    scale = np.column_stack([np.ones_like(flexible), flexible] * 2)
    bending = BEAM_BENDING * scale[:, :, None] * scale[:, None, :] / flexible[:, None, None] ** 3
    offset = np.tile(np.eye(4), (len(lengths), 1, 1))
    offset[:, 2, 3] = -rigid_heads
    bending = offset.transpose(0, 2, 1) @ bending @ offset
    matrices = np.zeros((len(lengths), 12, 12))
    matrices[:, np.c_[_SWAYS], _SWAYS] = np.einsum("nab,nij->naibj", bending, ei).reshape(-1, 8, 8)
    for movement, rigidity in ((W, ea), (TURN, gj)):
        ends = [movement, 6 + movement]
        matrices[:, np.c_[ends], ends] = np.multiply.outer(rigidity / lengths, [[1, -1], [-1, 1]])
    return matrices


def membranes(widths: Array, heights: Array, et: Array) -> Array:
    """(elements, 8, 8) for [along, down] at four corners, anticlockwise from the lower left.

    Wilson's incompatible modes let one rectangle bend exactly, so a coarse mesh will do.
    """
    matrices = np.zeros((len(widths), 12, 12))
    for xi, eta in _CORNERS / np.sqrt(3):
        by_xi = [*(_CORNERS[:, 0] * (1 + _CORNERS[:, 1] * eta) / 4), -2 * xi, 0]
        by_eta = [*(_CORNERS[:, 1] * (1 + _CORNERS[:, 0] * xi) / 4), 0, -2 * eta]
        along, up = np.outer(2 / widths, by_xi), np.outer(2 / heights, by_eta)
        strains = np.zeros((len(widths), 3, 12))
        strains[:, 0, 0::2], strains[:, 1, 1::2] = along, -up
        strains[:, 2, 0::2], strains[:, 2, 1::2] = up, -along
        matrices += strains.transpose(0, 2, 1) @ _PLANE_STRESS @ strains
    matrices *= (et * widths * heights / 4)[:, None, None]
    inner = np.linalg.solve(matrices[:, 8:, 8:], matrices[:, 8:, :8])
    condensed: Array = matrices[:, :8, :8] - matrices[:, :8, 8:] @ inner
    return condensed

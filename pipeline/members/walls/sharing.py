"""A wall's forces shared among its piers and the beams that couple them. kN and m.

Gravity goes by tributary length and shear by stiffness. Overturning is taken as by one section
with plane strains, times `coupling`; the piers take the rest by bending on their own.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.members.walls.panel import Panel
from schemas.forces import Actions
from schemas.geometry import Array

LEAST_COUPLING_DEPTH_M = 0.4  # a shallower lintel is a strip of floor, and couples nothing


@dataclass(frozen=True, slots=True)
class PierForces:
    """One row for each combination; the last axis of the others is (head, foot)."""

    axial: Array
    in_plane: Array  # magnitude
    across: Array  # moves the compression to the left
    shear: Array  # in its plane, magnitude; one value a row
    shear_across: Array


@dataclass(frozen=True, slots=True)
class Shares:
    piers: list[PierForces]
    couplings: list[Array]  # shear by row in the beam between each pier and the next


def lintel_depth(panel: Panel, start: float, end: float) -> float:
    heads = [gap.head for gap in panel.gaps if gap.start < end and gap.end > start]
    return panel.height - max(heads, default=0.0)


def shared(panel: Panel, actions: Actions, coupling: float = 1.0) -> Shares:
    piers = panel.piers
    lengths, middles, tributary, heights = np.array(
        [(p.length, p.middle, p.tributary, p.height) for p in piers]
    ).T
    coupled = [
        lintel_depth(panel, a.end, b.start) >= LEAST_COUPLING_DEPTH_M for a, b in pairwise(piers)
    ]
    group = np.cumsum([0, *(not joined for joined in coupled)])
    arms = middles - (np.bincount(group, lengths * middles) / np.bincount(group, lengths))[group]
    own = lengths**3 / 12
    # Axial force in each pier for a unit of overturning moment.
    couple = coupling * lengths * arms / (own.sum() + lengths @ arms**2)
    bending = (1 - couple @ middles) * own / own.sum()
    gravity = tributary / tributary.sum()
    # A lintel that ends on another wall or a column does not hang from the last pier.
    first, last = panel.edges
    low = first.own if first.kind == "free" else piers[0].start
    centre = (low + (last.own if last.kind == "free" else piers[-1].end)) / 2
    ends = np.stack([actions.head, actions.foot], axis=1)
    overturning = ends @ panel.along - actions.axial[:, None] * (gravity @ middles - centre)
    stiffness = 1 / ((heights / lengths) ** 3 + 3 * heights / lengths)
    shear = np.abs(actions.shear @ panel.along)
    shares = []
    for i in range(len(piers)):
        own_shear = shear * stiffness[i] / stiffness.sum()
        racking = own_shear * heights[i] / 2 if len(piers) > 1 else 0 * own_shear
        shares.append(
            PierForces(
                actions.axial[:, None] * gravity[i] + overturning * couple[i],
                np.abs(overturning) * bending[i] + racking[:, None],
                ends @ panel.left * gravity[i],
                own_shear,
                np.abs(actions.shear @ panel.left) * gravity[i],
            )
        )
    flows = np.abs(np.cumsum(couple))[:-1]
    return Shares(shares, [shear * panel.height * flow for flow in flows])

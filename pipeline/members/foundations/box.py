"""Basement walls spread wind and earthquake over all the footings under them.

The building's model has fixed feet, which gather the overturning under the stiffest walls. On
soil, walls that meet and are held by a floor turn as one box and hand load along in shear. Here
they are shear panels on springs, and hand along no more than their least steel can carry.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from pipeline.codes.aci318 import materials, walls
from pipeline.members.foundations.loads import AXIAL, MOMENT, SHEAR, Piece
from pipeline.members.foundations.site import Site
from schemas.geometry import Array
from schemas.members import Wall

_PANEL_M = 1.5
_TOUCH_M = 0.05
_LEAST_LENGTH_M = 20.0  # less wall than this is a core, and stands on a mat
_EFFECTIVE_HEIGHT = 0.8
_MOST_SOFTENINGS = 12
_LEAST_SPARE = 0.01


@dataclass(frozen=True, slots=True)
class _Link:
    """Concrete that carries vertical shear between two nodes."""

    ends: tuple[int, int]
    stiffness: float  # kN/m
    spare: float  # kN of strength that the building's own shear leaves


def spread_by_walls(site: Site, pieces: Sequence[Piece]) -> list[Piece]:
    """The pieces with their loads shared out; the resultant of each box does not change."""
    spread = {piece: piece for piece in pieces}
    for box in _boxes(pieces) if site.service.lateral.any() else ():
        spread.update(zip(box, _spread(site, box), strict=True))
    return list(spread.values())


def _boxes(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Walls under a floor that meet, with the columns in them."""
    held = [p for p in pieces if not isinstance(p.member, Wall) or p.member.joint_depth > 0]
    graph = nx.Graph(_touching(held))
    boxes = (
        [held[i] for i in sorted(box)] for box in sorted(nx.connected_components(graph), key=min)
    )
    return [box for box in boxes if sum(piece.length for piece in box) > _LEAST_LENGTH_M]


def _touching(pieces: Sequence[Piece]) -> list[tuple[int, int]]:
    outlines = np.array([piece.outline for piece in pieces], dtype=object)
    pairs = shapely.STRtree(outlines).query(outlines, "dwithin", _TOUCH_M).T.tolist()
    return [
        (i, j)
        for i, j in pairs
        if i < j
        and pieces[i].length + pieces[j].length > 0
        and abs(pieces[i].member.bottom - pieces[j].member.bottom) < 0.3
    ]


def _spread(site: Site, box: Sequence[Piece]) -> list[Piece]:
    counts = [max(math.ceil(piece.length / _PANEL_M), 2) if piece.length else 1 for piece in box]
    nodes = [range(sum(counts[:i]), sum(counts[: i + 1])) for i in range(len(box))]
    offsets = [
        ((np.arange(n) + 0.5) / n - 0.5) * p.length for p, n in zip(box, counts, strict=True)
    ]
    places = np.concatenate(
        [p.centre + np.outer(s, _along(p)) for p, s in zip(box, offsets, strict=True)]
    )
    rows = len(site.service.names)
    loads = np.hstack(
        [_at_nodes(piece, s) + _uneven(piece, s) for piece, s in zip(box, offsets, strict=True)]
    )
    lateral = np.concatenate([site.service.lateral, site.factored.lateral])
    # Footings are sized for gravity, so that is the measure of each one's spring.
    gravity = loads[:rows][~site.service.lateral].max(0, initial=0.0)
    springs = (
        np.maximum(gravity, 0.1 * gravity.mean() + 1) * site.subgrade / site.soil.allowable_kPa
    )
    links = _links(site, box, nodes, places)
    loads[lateral] = _reactions(links, places, springs, loads[lateral])
    return [
        _with_profile(piece, s, loads[:, own.start : own.stop], rows)
        for piece, s, own in zip(box, offsets, nodes, strict=True)
    ]


def _along(piece: Piece) -> Array:
    return np.array([math.cos(piece.angle), math.sin(piece.angle)])


def _at_nodes(piece: Piece, offsets: Array) -> Array:
    """(service and factored rows, nodes) with the same load and moment in the wall's plane."""
    forces = np.vstack([piece.service, piece.factored])
    lever = offsets / (offsets @ offsets) if piece.length else offsets
    return np.asarray(
        forces[:, :1] / len(offsets) + np.outer(forces[:, MOMENT] @ _along(piece), lever)
    )


def _uneven(piece: Piece, offsets: Array) -> Array | float:
    """What columns and walls on a part of it add at each node, with no force or moment in all."""
    if piece.uneven is None:
        return 0.0
    spans = list(pairwise(np.linspace(*piece.span, len(offsets) + 1).tolist()))
    loads = np.vstack(
        [np.column_stack([piece.departure(f, span)[0] for span in spans]) for f in (False, True)]
    )
    return np.asarray(loads - np.outer(loads @ offsets, offsets / (offsets @ offsets)))


def _with_profile(piece: Piece, offsets: Array, loads: Array, rows: int) -> Piece:
    forces = np.vstack([piece.service, piece.factored])
    forces[:, AXIAL] = loads.sum(1)
    if piece.length:
        moved = loads @ offsets - forces[:, MOMENT] @ _along(piece)
        forces[:, MOMENT] += np.outer(moved, _along(piece))
    uneven = loads - _at_nodes(
        replace(piece, service=forces[:rows], factored=forces[rows:]), offsets
    )
    profile = (uneven[:rows], uneven[rows:]) if piece.length else None
    return replace(piece, service=forces[:rows], factored=forces[rows:], uneven=profile)


def _links(site: Site, box: Sequence[Piece], nodes: Sequence[range], places: Array) -> list[_Link]:
    def link(i: int, j: int, through: Sequence[Piece]) -> _Link:
        length = max(math.dist(places[i], places[j]), _PANEL_M / 4)
        panels = [_panel(site, piece) for piece in through if piece.length]
        return _Link(
            (i, j), min(ga for ga, _ in panels) / length, min(spare for _, spare in panels)
        )

    links = [
        link(i, i + 1, [piece]) for piece, own in zip(box, nodes, strict=True) for i in own[:-1]
    ]
    for a, b in _touching(box):
        gaps = np.linalg.norm(places[nodes[a], None] - places[nodes[b]], axis=-1)
        i, j = np.unravel_index(gaps.round(3).argmin(), gaps.shape)
        links.append(link(nodes[a][i], nodes[b][j], [box[a], box[b]]))
    return links


def _panel(site: Site, piece: Piece) -> tuple[float, float]:
    """Cracked GA of an upright cut through a wall at its weakest, and the shear it has to spare."""
    wall = piece.member
    assert isinstance(wall, Wall)
    fc, cut = (
        site.basis.fc(wall),
        max((hole.head - hole.sill for hole in wall.openings), default=0.0),
    )
    area = _EFFECTIVE_HEIGHT * max(wall.top - wall.bottom - cut, 0.01) * wall.thickness
    modulus = materials.CRACKED_WALL * materials.elastic_modulus(fc) / (2 * (1 + materials.POISSON))
    strength = walls.least_shear_stress(fc, site.basis.fy) * 1e3
    used = np.abs(piece.factored[:, SHEAR] @ _along(piece)).max() / (wall.thickness * wall.length)
    return modulus * 1e3 * area, max(strength - used, _LEAST_SPARE * strength) * area


def _reactions(links: Sequence[_Link], places: Array, springs: Array, loads: Array) -> Array:
    """Unknowns are each node's settlement and the box's two slopes, which strain no panel."""
    count = len(places)
    slips = np.zeros((len(links), count + 2))
    for row, link in zip(slips, links, strict=True):
        i, j = link.ends
        row[i], row[j], row[count:] = -1.0, 1.0, places[i] - places[j]
    stiffness = np.array([link.stiffness for link in links])
    spare = np.array([link.spare for link in links])
    # The slopes have a very soft spring, for walls that all lie in one line.
    ground = np.diag([*springs, *[1e-9 * springs.mean()] * 2])
    forces = np.vstack([loads.T, np.zeros((2, len(loads)))])
    for _ in range(_MOST_SOFTENINGS):
        moved = np.linalg.solve(ground + (slips.T * stiffness) @ slips, forces)
        over = np.abs(slips @ moved).max(1) * stiffness / spare
        if over.max() <= 1:
            break
        stiffness = stiffness / np.where(over > 1, 1.05 * over**1.5, 1.0)
    # Any blend of two states that balance the load balances it too.
    share = 1 / max(float(over.max()), 1.0)
    return np.asarray(share * (springs * moved[:count].T) + (1 - share) * loads)

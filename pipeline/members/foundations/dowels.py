"""The joint between a footing and what stands on it, 16.3."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from pipeline.bars.gather import as_path, gathered
from pipeline.codes.aci318 import development, footings, materials
from pipeline.members.foundations.cells import rotation
from pipeline.members.foundations.loads import AXIAL, MOMENT, Piece
from pipeline.members.foundations.site import Site
from pipeline.members.foundations.steel import Reinforced
from schemas.bars import Bar, bar_area_mm2
from schemas.check import Check
from schemas.geometry import Array
from schemas.members import Column, Wall

_START_M = 0.2  # a bar that starts this near the footing is lapped to it
_TIE_STEP_M = 0.15


def starters(member: Column | Wall, bars: Sequence[Bar]) -> list[Bar]:
    """A member's bars that start at its foot: the vertical ones, and a column's lowest ties."""

    def start(bar: Bar) -> float:
        return float(bar.paths[..., 2].min())

    found = [b for b in bars if b.role == "vertical" and start(b) < member.bottom + _START_M]
    ties = [b for b in bars if b.role == "tie" and b.type == "tie" and isinstance(member, Column)]
    lowest = min(map(start, ties), default=0.0)
    return found + [tie for tie in ties if start(tie) < lowest + 0.04][:1]


def _verticals(site: Site, piece: Piece) -> list[Bar]:
    return [bar for bar in site.verticals.get(piece.member.id, ()) if bar.role == "vertical"]


def _area_mm2(site: Site, piece: Piece) -> float:
    return piece.share * sum(b.count * bar_area_mm2(b.diameter_mm) for b in _verticals(site, piece))


def _seat(found: Reinforced) -> float:
    """Height above the underside of the top of the bottom mesh, on which dowels stand."""
    layers = [*found.layers, *(extra.layer for extra in found.extras)]
    depth = max(layer.under_mm + layer.diameter_mm for layer in layers if layer.face == "bottom")
    return (found.base.site.basis.cover_mm("footing") + depth) / 1e3


def _stresses(piece: Piece) -> tuple[float, float]:
    """Least and greatest factored stress on the uncracked joint, in kPa."""
    corners = (shapely.get_coordinates(piece.outline) - piece.centre) @ rotation(piece.angle)
    moduli = piece.outline.area * np.ptp(corners, axis=0) / 6
    bending = np.abs(piece.factored[:, MOMENT] @ rotation(piece.angle)) @ (1 / moduli)
    direct = piece.factored[:, AXIAL] / piece.outline.area
    return float((direct - bending).min()), float((direct + bending).max())


def embedment_checks(found: Reinforced, also: Sequence[Piece]) -> list[Check]:
    """The worst dowel in compression and in tension. A hook counts only in tension."""
    site, depth = found.base.site, (found.base.thickness - _seat(found)) * 1e3
    basis, fc, pushed, pulled = site.basis, found.fc, [], []
    for piece in (*found.base.pieces, *also):
        if not (bars := _verticals(site, piece)):
            continue
        db, (least, most) = max(bar.diameter_mm for bar in bars), _stresses(piece)
        gross, phi = piece.outline.area * 1e6, materials.PHI_BEARING
        concrete = phi * materials.bearing_strength(min(basis.fc(piece.member), 2 * fc), gross)
        needed = max(
            (most * gross / 1e3 - concrete) / (phi * basis.fy), footings.MIN_DOWEL_RATIO * gross
        )
        share = 1.0 if basis.ductility == "special" else needed / _area_mm2(site, piece)
        straight = depth - development.bend_diameter(db) / 2 - db
        length = development.compression_length(fc, basis.fy, db, excess=share)
        name = f"dowels of {piece.member.id}"
        pushed.append(Check(f"{name} in compression", "25.4.9", length, max(straight, 1.0), "mm"))
        if least < 0:
            special = (
                basis.special_walls
                if isinstance(piece.member, Wall)
                else basis.ductility == "special"
            )
            fy = basis.fy * (footings.YIELDING_DOWEL_FACTOR if special else 1.0)
            edge = piece.outline.distance(found.base.plan.exterior) * 1e3 + basis.cover_mm("wall")
            spacing = piece.outline.length * 1e3 / (piece.share * sum(bar.count for bar in bars))
            hook = development.hook_length(
                basis.edition, fc, fy, db, side_cover=edge, spacing=spacing
            )
            pulled.append(Check(f"{name} in tension", "25.4.3", hook, max(depth, 1.0), "mm"))
    return [
        max(checks, key=lambda check: check.utilisation) for checks in (pushed, pulled) if checks
    ]


def joint_checks(found: Reinforced) -> list[Check]:
    """The worst bearing on the footing's concrete, and the least area of dowels."""
    site, bearing, least = found.base.site, [], []
    for piece in found.base.pieces:
        loaded, steel = piece.outline, _area_mm2(site, piece)
        spread = min(loaded.distance(found.base.plan.exterior), 2 * found.base.thickness)
        areas = loaded.area * 1e6, loaded.buffer(spread, join_style="mitre").area * 1e6
        concrete = materials.bearing_strength(found.fc, *areas) / 1e3
        row = int(piece.factored[:, AXIAL].argmax())
        bearing.append(
            Check(
                f"bearing under {piece.member.id}",
                "16.3.3.4, 22.8.3",
                max(float(piece.factored[row, AXIAL]), 0.0),
                materials.PHI_BEARING * (concrete + steel * site.basis.fy / 1e3),
                "kN",
                site.factored.names[row],
                "Pu ≤ φ (Bn + As fy)",
                {
                    "φ": materials.PHI_BEARING,
                    "Bn": concrete * 1e3,
                    "As": steel,
                    "fy": site.basis.fy,
                },
            )
        )
        if steel and isinstance(piece.member, Column):
            need = footings.MIN_DOWEL_RATIO * areas[0]
            least.append(
                Check(f"least dowels of {piece.member.id}", "16.3.4.1", need, steel, "mm²")
            )
    return [
        max(checks, key=lambda check: check.utilisation) for checks in (bearing, least) if checks
    ]


def dowels(site: Site, piece: Piece, hosts: Sequence[tuple[str, Reinforced]]) -> list[Bar]:
    """One dowel beside each vertical bar of a whole upright, in whichever footing lies under it."""
    hosts = [
        (name, found)
        for name, found in hosts
        if abs(found.base.top - piece.member.bottom) < 0.5
        and found.base.plan.intersects(piece.outline)
    ]
    cover = site.basis.cover_mm("footing") / 1e3
    bars: list[Bar] = []
    for name, found in hosts:
        room = found.base.plan.buffer(-cover, join_style="mitre")
        for bar in site.verticals.get(piece.member.id, ()):
            if bar.role == "vertical":
                paths = _paths(site, piece, bar, found, room)
                bars += gathered(name, "dowel", bar.diameter_mm, paths, part=piece.member.id)
            elif found.base.plan.buffer(1e-6).contains(piece.outline):
                bars += _ties(name, piece, bar, found)
    return bars


def _paths(site: Site, piece: Piece, bar: Bar, found: Reinforced, room: Polygon) -> Iterator[Array]:
    db, base = bar.diameter_mm / 1e3, found.base
    foot = base.top - base.thickness + _seat(found) + db / 2
    leg = development.hook_leg(bar.diameter_mm) / 1e3 - db / 2
    paths = bar.paths
    starts = paths[np.arange(len(paths)), paths[..., 2].argmin(1)]
    lap = site.basis.lap_m(piece.member, bar.diameter_mm)
    head = min(max(starts[:, 2].max(), base.top) + lap, paths[..., 2].max(1).min())
    head = min(foot + math.ceil((head - foot) / 0.05 - 1e-6) * 0.05, piece.member.top - 0.05)
    beside, outward = _ways(piece, starts[:, :2].mean(0))
    inward_first = isinstance(piece.member, Column) and site.basis.ductility == "special"
    across = np.array([-outward[1], outward[0]])
    ways = [-outward, outward] if inward_first else [outward, -outward]
    for at in starts[:, :2] + beside * db:
        if base.plan.contains(shapely.Point(at)):
            fitting = (
                w for w in (*ways, across, -across) if room.contains(shapely.Point(at + leg * w))
            )
            toe = at + leg * next(fitting, np.zeros(2))
            yield np.array(as_path([(*toe, foot), (*at, foot), (*at, head)]))


def _ways(piece: Piece, at: Array) -> tuple[Array, Array]:
    """Unit steps from a bar to its dowel, and from the dowel to the toe of its hook."""
    axes = rotation(piece.angle).T
    u, v = axes @ (at - piece.centre)
    signs = np.where(np.array([u, v]) < 0, -1.0, 1.0)
    if isinstance(piece.member, Wall):
        return -signs[0] * axes[0], signs[1] * axes[1]
    section = piece.member.section
    if section.shape == "circle":
        outward = (at - piece.centre) / max(math.hypot(u, v), 1e-9) if u or v else axes[0]
    else:
        face = int(section.h / 2 - abs(v) < section.b / 2 - abs(u) - 1e-6)
        outward = signs[face] * axes[face]
    return -outward, outward


def _ties(name: str, piece: Piece, tie: Bar, found: Reinforced) -> list[Bar]:
    """Copies of the column's tie that hold the dowels, down to the depth of 18.13.2.3."""
    room = found.base.thickness - _seat(found) - _TIE_STEP_M
    depth = min(room, footings.DOWEL_TIE_DEPTH / 1e3)
    first = tie.paths[0]
    first[:, 2] += found.base.top - _TIE_STEP_M * 2 / 3 - first[:, 2].max()
    count = max(math.floor(depth / _TIE_STEP_M + 1e-6), 0) + 1
    step = (0.0, 0.0, -_TIE_STEP_M)
    path, part = as_path(first), piece.member.id
    return [
        replace(tie, element=name, path=path, count=count, step=step, last_path=None, part=part)
    ]

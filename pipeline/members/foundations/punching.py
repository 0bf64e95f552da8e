"""Two-way shear round the columns and cores on a footing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from pipeline.codes.aci318 import punching
from pipeline.codes.aci318.materials import PHI_SHEAR
from pipeline.members.foundations.cells import Cells, rotation, to_building, to_local
from pipeline.members.foundations.loads import Piece
from pipeline.members.foundations.stability import Base
from pipeline.sections.perimeter import Perimeter
from schemas.check import Check
from schemas.geometry import Array, polygons_of
from schemas.members import Column

_LONGEST_CORE_M = 12.0  # longer walls shear a mat one way
_LEAST_COLUMN_RING, _LEAST_CORE_RING = 0.2, 0.6  # of the whole ring, that lies in the footing
_POSITIONS: tuple[punching.Position, ...] = ("interior", "edge", "corner")


@dataclass(frozen=True, slots=True)
class _Punch:
    """Uprights that could push through together."""

    pieces: tuple[Piece, ...]
    loaded: Polygon
    angle: float


def punching_checks(base: Base, fc: float, d: float, cells: Cells, net_kPa: Array) -> list[Check]:
    """The worst section of each punch. `net_kPa` is the upward pressure, (rows, cells)."""
    loads = (
        np.concatenate([piece.points for piece in base.pieces]),
        np.hstack([piece.point_loads(True, base.thickness) for piece in base.pieces]),
    )
    checks = []
    for punch in _punches(base, d):
        found = [
            check
            for region, position in _regions(base, punch, d)
            for check in _check(base, punch, region, position, fc, d, cells, net_kPa, loads)
        ]
        checks += sorted(found, key=lambda check: check.utilisation)[-1:]
    return checks


def _loaded_area(piece: Piece) -> Polygon:
    """A round column counts as the square of equal area, 22.6.4.1.2."""
    if isinstance(piece.member, Column) and piece.member.section.shape == "circle":
        half = np.sqrt(piece.outline.area) / 2
        return shapely.box(*(piece.centre - half), *(piece.centre + half))
    return piece.outline.convex_hull


def _is_column(pieces: Sequence[Piece]) -> bool:
    return len(pieces) == 1 and isinstance(pieces[0].member, Column)


def _punches(base: Base, d: float) -> Iterator[_Punch]:
    for piece in base.pieces:
        if isinstance(piece.member, Column):
            yield _Punch((piece,), _loaded_area(piece), piece.angle)
    whole = [piece for piece in base.pieces if piece.share > 1 - 1e-6]
    reach = shapely.buffer([piece.outline for piece in whole], d, join_style="mitre")
    for cluster in polygons_of(shapely.union_all(reach)):
        pieces = tuple(piece for piece in whole if cluster.intersects(piece.outline))
        loaded = shapely.union_all([_loaded_area(piece) for piece in pieces]).convex_hull
        if not _is_column(pieces) and loaded.length < 4 * _LONGEST_CORE_M:
            yield _Punch(pieces, loaded, max(pieces, key=lambda piece: piece.length).angle)


def _regions(base: Base, punch: _Punch, d: float) -> Iterator[tuple[Polygon, punching.Position]]:
    """What lies within d/2, and the same opened towards each edge that is near."""
    closed = punch.loaded.buffer(d / 2, join_style="mitre", mitre_limit=1.5)
    box = np.reshape(to_local(closed, punch.angle).bounds, (2, 2))
    plan, middle, sides = to_local(base.plan, punch.angle), box.mean(0), box[1] - box[0]
    choices = []
    for axis in (0, 1):
        reach = (sides[1 - axis] / 2 + d) * np.eye(2)[axis] + sides[axis] / 2 * np.eye(2)[axis]
        gaps = [
            plan.intersection(shapely.LineString([middle, middle + sign * 3 * reach])).length
            for sign in (-1, 1)
        ]
        near = int(gaps[1] < gaps[0])
        is_open = gaps[near] < min(reach[axis], 0.75 * gaps[1 - near])
        choices.append([None, (near, axis, reach[axis])] if is_open else [None])
    for opened in product(*choices):
        wider, ways = box.copy(), [way for way in opened if way]
        for side, axis, far in ways:
            wider[side, axis] += (2 * side - 1) * far
        region = to_building(shapely.box(*wider.ravel()), punch.angle) if ways else closed
        yield region, _POSITIONS[len(ways)]


def _check(
    base: Base,
    punch: _Punch,
    region: Polygon,
    position: punching.Position,
    fc: float,
    d: float,
    cells: Cells,
    net_kPa: Array,
    loads: tuple[Array, Array],
) -> list[Check]:
    ring = region.exterior.intersection(base.plan.buffer(-1e-4, join_style="mitre"))
    lines = [line for line in shapely.get_parts(shapely.line_merge(ring)) if line.length > 0]
    # With opposite sides off the footing, or most of a core's, what is left is a one-way section.
    opposite = len(lines) > 1 and position == "interior" and base.plan.area < 9 * region.area
    least = _LEAST_COLUMN_RING if _is_column(punch.pieces) else _LEAST_CORE_RING
    if opposite or ring.length < least * punch.loaded.buffer(d / 2).length:
        return []
    origin, turn = np.array(punch.loaded.centroid.coords[0]), rotation(punch.angle)
    section = Perimeter.of(
        [(shapely.get_coordinates(line) - origin) @ turn * 1e3 for line in lines], d * 1e3
    )
    inside = region.intersection(base.plan)
    force, moment = _transferred(inside, origin, cells, net_kPa, loads)
    moment = moment @ turn * 1e6
    stress = section.peak_stress(force * 1e3, moment[:, 1], moment[:, 0])
    row = int(stress.argmax())
    sides = np.ptp(np.reshape(to_local(punch.loaded, punch.angle).bounds, (2, 2)), axis=0)
    beta = float(sides.max() / sides.min())
    vc = punching.concrete_stress(
        base.site.basis.edition, fc, beta, position, d * 1e3, section.b0, True
    )
    inputs = {
        "Vu": abs(force[row]) * 1e3,
        "b0": section.b0,
        "d": d * 1e3,
        "vM": stress[row] - abs(force[row]) * 1e3 / section.area,
        "φ": PHI_SHEAR,
        "vc": vc,
    }
    return [
        Check(
            f"punching at {_names(punch.pieces)}",
            "22.6.5.2",
            float(stress[row]),
            PHI_SHEAR * vc,
            "MPa",
            base.site.factored.names[row],
            "Vu / (b0 d) + vM ≤ φ vc",
            inputs,
        )
    ]


def _transferred(
    inside: Polygon, origin: Array, cells: Cells, net_kPa: Array, loads: tuple[Array, Array]
) -> tuple[Array, Array]:
    """Force and moment that cross the section: the loads within it, less the soil within it."""
    within = shapely.contains_xy(inside, *loads[0].T)
    areas = (cells.cover_of(to_local(inside, cells.angle)) * cells.area).ravel()
    touched = np.flatnonzero(areas)
    soil = net_kPa[:, touched] * areas[touched]
    places = cells.points[touched]
    # Cells that the section cuts are moved so that, together, they lie where the region does.
    places = places + inside.centroid.coords[0] - areas[touched] @ places / areas.sum()
    force = loads[1][:, within].sum(1) - soil.sum(1)
    moment = loads[1][:, within] @ (loads[0][within] - origin) - soil @ (places - origin)
    return force, moment


def _names(pieces: Sequence[Piece]) -> str:
    first = pieces[0].member.id
    return first if len(pieces) == 1 else f"{first} and {len(pieces) - 1} beside it"

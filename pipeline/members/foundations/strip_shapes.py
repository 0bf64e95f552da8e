"""The narrowest strip on which a length of wall stands."""

import math
from functools import partial

import numpy as np
import shapely
from shapely import Polygon

from pipeline.members.foundations.loads import Piece
from pipeline.members.foundations.shapes import (
    MARGIN_M,
    MOST_OVERHANG_M,
    STEP_M,
    best_of,
    is_snug,
    rounded_up,
    smallest,
)
from pipeline.members.foundations.site import Site, is_cantilever
from pipeline.members.foundations.stability import Base
from schemas.geometry import Array, band
from schemas.members import Wall

LEAST_STRIP_M, LEAST_STRIP_THICKNESS_M = 0.6, 0.3
_MOST_STRIP_OVERHANG_M = 2.0
_OFF_CENTRE_PENALTY = 1.08  # a centred strip is preferred unless another saves this much


def fit_strip(
    site: Site, piece: Piece, corners: tuple[bool, bool], least_width: float, thickness: float
) -> Base:
    """A strip under a length of wall. It runs on to fill the corner at an end in `corners`."""
    wall = piece.member
    assert isinstance(wall, Wall)
    least = max(rounded_up(wall.thickness + 0.3, 0.1), LEAST_STRIP_M, least_width)
    left = np.array([-math.sin(piece.angle), math.cos(piece.angle)])
    most = MOST_OVERHANG_M if is_cantilever(piece) else _MOST_STRIP_OVERHANG_M

    covered = [_covered(site, piece, end, left * least / 2) for end in (0, 1)]

    def on(plan: Polygon) -> Base:
        return Base(site, (piece,), site.clipped(plan, piece.outline), piece.angle, thickness, True)

    def search(leftward: float, most_area: float = math.inf) -> Base:
        def shape(overhang: float) -> Polygon:
            width = least + 2 * overhang
            shift = left * round(overhang * leftward / STEP_M) * STEP_M
            a, b = ((x + shift[0], y + shift[1]) for x, y in piece.ends)
            ends = (
                -inside if inside is not None else width / 2 if corner else lap + MARGIN_M
                for inside, corner, lap in zip(covered, corners, wall.laps, strict=True)
            )
            return band((a, b), width, *ends)

        return smallest(shape, on, most, most_area)

    even = search(0.0)
    off_centre = abs(left @ (even.centre - piece.centre)) > STEP_M
    if not (off_centre or is_cantilever(piece)) or is_snug(even):
        return even
    return best_of(
        even, ((_OFF_CENTRE_PENALTY, partial(search, way)) for way in (-0.4, 0.4, -0.9, 0.9))
    )


def _covered(site: Site, piece: Piece, end: int, aside: Array) -> float | None:
    """How far another footing reaches under one end of the wall; None if it does not."""
    here, there = np.array(piece.ends[end]), np.array(piece.ends[1 - end])
    if not site.taken.contains(shapely.Point(here).buffer(MARGIN_M, 2)):
        return None
    half = (shapely.LineString([here + s * aside, (here + there) / 2 + s * aside]) for s in (-1, 1))
    return min(min(line.intersection(site.taken).length for line in half), 0.45 * piece.length)

"""The ways in which flights fit a stair well: dog-leg, three round a well, straight or L."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from shapely import Polygon

from schemas.members import Flight

# Riser and going, easiest first.
_STEPS_M = ((0.165, 0.30), (0.175, 0.28), (0.18, 0.26), (0.195, 0.25))
_NARROWEST_M = 0.8
_WIDEST_M = 2.0
_WELL_M = 0.1
_SPARE_M = 0.5  # more length than this, beyond the half landing, becomes a landing at the floor

# Start and end as (along, across) in the well, width, and risers; none for a landing.
Piece = tuple[tuple[float, float], tuple[float, float], float, int]
Form = Callable[[float, float, int, float], list[Piece]]


def _dog_leg(length: float, width: float, risers: int, going: float) -> list[Piece]:
    each, up = (width - _WELL_M) / 2, math.ceil(risers / 2)
    if width > 2 * _WIDEST_M + _WELL_M:
        each = _WIDEST_M
    spare = length - up * going - each
    if each < _NARROWEST_M or spare < min(0.0, 0.9 - each):
        return []
    entry = spare if spare > _SPARE_M else 0.0
    turn, first, second = entry + up * going, each / 2, width - each / 2
    pieces: list[Piece] = [
        ((entry, first), (turn, first), each, up),
        ((turn, width / 2), (length, width / 2), width, 0),
        ((turn, second), (entry, second), each, up),
    ]
    return [*pieces, ((entry, width / 2), (0.0, width / 2), width, 0)] if entry else pieces


def _round_a_well(length: float, width: float, risers: int, going: float) -> list[Piece]:
    for each in (1.4, 1.2, 1.0, 0.9):
        across = math.floor((width - 2 * each) / going)
        up = math.ceil((risers - across) / 2)
        if across >= 2 and up >= 2 and up * going + each <= length:
            turn, side = up * going, (width - across * going) / 2
            deep, middle = length - turn, (turn + length) / 2
            return [
                ((0.0, side / 2), (turn, side / 2), side, up),
                ((turn, side / 2), (length, side / 2), side, 0),
                ((middle, side), (middle, width - side), deep, across),
                ((middle, width - side), (middle, width), deep, 0),
                ((turn, width - side / 2), (0.0, width - side / 2), side, up),
            ]
    return []


def _ell(length: float, width: float, risers: int, going: float) -> list[Piece]:
    for each in (1.4, 1.2, 1.1, 1.0, 0.9, _NARROWEST_M):
        first, second = (math.floor((side - each) / going) for side in (length, width))
        if min(first, second) >= 2 and first + second >= risers:
            turn, middle = length - each, length - each / 2
            return [
                (
                    (0.0, each / 2),
                    (turn, each / 2),
                    each,
                    math.ceil(risers * first / (first + second)),
                ),
                ((turn, each / 2), (length, each / 2), each, 0),
                ((middle, each), (middle, width), each, risers * second // (first + second)),
            ]
    return []


def _straight(length: float, width: float, risers: int, going: float) -> list[Piece]:
    run, each = risers * going, min(width, _WIDEST_M)
    if run > length + 0.01 or each < _NARROWEST_M:
        return []
    if length - run < _SPARE_M:
        return [((0.0, each / 2), (length, each / 2), each, risers)]
    return [
        ((0.0, each / 2), (run, each / 2), each, risers),
        ((run, each / 2), (length, each / 2), each, 0),
    ]


_FORMS: tuple[Form, ...] = (_dog_leg, _round_a_well, _straight, _ell)


def _built(
    pieces: Sequence[Piece], corner: np.ndarray, axes: np.ndarray, foot: float, head: float
) -> tuple[Flight, ...]:
    riser = (head - foot) / sum(piece[3] for piece in pieces)
    flights, level = [], foot
    for start, end, width, risers in pieces:
        (x0, y0), (x1, y1) = (corner + np.array([start, end]) @ axes).tolist()
        flights.append(
            Flight(
                (x0, y0), (x1, y1), width, round(level, 4), round(level + risers * riser, 4), risers
            )
        )
        level += risers * riser
    return tuple(flights)


def layouts(well: Polygon, foot: float, head: float) -> Iterator[tuple[Flight, ...]]:
    """Every stair that fits, from each corner of the well, the usual forms and easy steps first."""
    box = np.array(well.minimum_rotated_rectangle.exterior.coords)[:4]
    box = np.roll(box, -int(np.lexsort(np.round(box, 3).T)[0]), axis=0)
    # A column in a corner may nip the stair, but no flight may run under a floor.
    room = well.buffer(0.02)
    for form in _FORMS:
        for riser, going in _STEPS_M:
            risers = math.ceil((head - foot) / riser - 1e-6)
            for i in range(4):
                for turn in (1, -1):
                    sides = box[[(i + turn) % 4, (i - turn) % 4]] - box[i]
                    length, width = np.hypot(*sides.T).tolist()
                    if pieces := form(length, width, risers, going):
                        flights = _built(pieces, box[i], sides / [[length], [width]], foot, head)
                        if all(f.plan.difference(room).area < 0.12 * f.plan.area for f in flights):
                            yield flights

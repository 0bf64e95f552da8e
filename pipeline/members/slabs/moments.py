"""Design moments for two bar directions at right angles, from the plate's moment field."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pipeline.loads.gravity import STRENGTH, fully_loaded, worst_pattern
from schemas.geometry import Array

Face = Literal["bottom", "top"]
SIGN: dict[Face, float] = {"bottom": 1.0, "top": -1.0}

COMBINATIONS = tuple(STRENGTH)
_FACTORS = np.array(list(STRENGTH.values()))
_MOST_LOPSIDED = 4.0  # the twisting moment is never shared more unevenly than this


def turned(moments: NDArray[Any], angle: float) -> tuple[Array, Array, Array]:
    """[mx, my, mxy] in the last axis as (along, across, twisting) for bars at `angle`."""
    c, s = math.cos(angle), math.sin(angle)
    rows = [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
    along, across, twist = (moments @ row for row in np.array(rows, dtype=moments.dtype))
    return along, across, twist


def twist_share(along: Array, across: Array, twist: Array) -> Array:
    """Wood and Armer's k: these bars take k|mxy|, and those across them |mxy| / k.

    Any k is safe. It is 1 unless the moment in one direction would then change sign.
    """
    size = np.maximum(np.abs(twist), 1e-9)
    mine, other = along + size >= 0, across + size >= 0
    share = np.where(mine & ~other, size / np.maximum(-across, 1e-9), 1.0)
    share = np.where(other & ~mine, -along / size, share)
    return np.clip(share, 1 / _MOST_LOPSIDED, _MOST_LOPSIDED)


@dataclass(frozen=True, slots=True)
class Field:
    """kNm/m at (triangles, 3 corners), positive where it puts the face in tension."""

    design: Array  # factored, under the worst pattern, with its share of the twisting moment
    combination: NDArray[np.intp]
    service: Array  # D, L, Lr and S of plain bending along the first axis, under the worst pattern


def design_field(moments: NDArray[Any], angle: float, face: Face) -> Field:
    along, across, twist = (SIGN[face] * part for part in turned(moments, angle))
    share = twist_share(*(fully_loaded(part).sum(0) for part in (along, across, twist)))
    # m + k|mxy| is the greater of two linear effects, so each has its own worst pattern.
    twist = twist * share.astype(twist.dtype)
    each = [np.tensordot(_FACTORS, worst_pattern(along + way * twist), 1) for way in (1, -1)]
    by_combination = np.maximum(*each)
    return Field(by_combination.max(0), by_combination.argmax(0), worst_pattern(along))

"""Design moments for two bar directions at right angles, from the plate's moment field."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pipeline.loads.gravity import STRENGTH, factored, fully_loaded, worst_pattern
from schemas.geometry import Array

Face = Literal["bottom", "top"]
SIGN: dict[Face, float] = {"bottom": 1.0, "top": -1.0}

COMBINATIONS = tuple(STRENGTH)
_FACTORS = np.array(list(STRENGTH.values()))
_MOST_LOPSIDED = 4.0  # the twisting moment is never shared more unevenly than this


def strongest(cases: NDArray[Any]) -> tuple[Array, NDArray[np.intp]]:
    """The greatest factored value of effects given by case, and its place in COMBINATIONS."""
    values = _FACTORS @ worst_pattern(cases).reshape(len(_FACTORS[0]), -1)
    return values.max(0).reshape(cases.shape[1:]), values.argmax(0).reshape(cases.shape[1:])


def turned(moments: NDArray[Any], angle: float) -> tuple[Array, Array, Array]:
    """[mx, my, mxy] in the last axis as (along, across, twisting) for bars at `angle`."""
    c, s = math.cos(angle), math.sin(angle)
    rows = [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
    along, across, twist = (np.array(rows, moments.dtype) @ moments.reshape(-1, 3).T).reshape(
        3, *moments.shape[:-1]
    )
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


@dataclass(frozen=True)
class Field:
    """kNm/m at (triangles, 3 corners), positive where it puts the face in tension."""

    design: Array  # factored, under the worst pattern, with its share of the twisting moment
    combination: NDArray[np.intp]
    service: Array  # D, L, Lr and S of plain bending along the first axis, under the worst pattern

    @cached_property
    def plain(self) -> Array:
        """Factored bending with no twist."""
        return factored(self.service)

    @cached_property
    def total(self) -> Array:
        """Plain bending under the full service load."""
        total: Array = self.service[:2].sum(0) + self.service[2:].max(0)
        return total


def design_field(moments: tuple[Array, Array, Array], way: int, face: Face) -> Field:
    """From the moments as `turned` to way 0."""
    along, across, twist = (SIGN[face] * moments[part] for part in (way, 1 - way, 2))
    share = twist_share(*(fully_loaded(part).sum(0) for part in (along, across, twist)))
    # m + k|mxy| is the greater of two linear effects, so each has its own worst pattern.
    twist = twist * share.astype(twist.dtype)
    (one, one_by), (other, other_by) = strongest(along + twist), strongest(along - twist)
    return Field(
        np.maximum(one, other), np.where(one > other, one_by, other_by), worst_pattern(along)
    )

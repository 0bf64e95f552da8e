"""The gravity load that goes with wind or earthquake."""

from functools import lru_cache

import numpy as np

from pipeline.codes import combinations
from pipeline.members.basis import Basis
from schemas.geometry import Array
from schemas.loads import CASES

SWAY = "gravity with wind or earthquake"


@lru_cache(maxsize=8)
def _factors(vertical: float) -> Array:
    rows = (*combinations.earthquake(vertical), *combinations.wind(False)[2:])
    return np.array([[row.factors.get(case, 0.0) for case in CASES] for row in rows])


def with_sway(basis: Basis, loads: Array) -> Array:
    """The largest factored value of D, L, Lr and S, given along the first axis."""
    worst: Array = np.tensordot(_factors(basis.vertical), loads, 1).max(0)
    return worst

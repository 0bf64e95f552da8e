"""The gravity load that goes with wind or earthquake."""

import numpy as np

from pipeline.codes import combinations
from schemas.geometry import Array
from schemas.loads import CASES

SWAY = "gravity with wind or earthquake"
# Ev / D: 0.5 Ca I in UBC 97 zone 4 on stiff soil, or 0.2 SDS for SDS = 1.1.
_VERTICAL = 0.22
_ROWS = (*combinations.earthquake(_VERTICAL), *combinations.wind(False)[2:])
_FACTORS = np.array([[row.factors.get(case, 0.0) for case in CASES] for row in _ROWS])


def with_sway(loads: Array) -> Array:
    """The largest factored value of D, L, Lr and S, given along the first axis."""
    worst: Array = np.tensordot(_FACTORS, loads, 1).max(0)
    return worst

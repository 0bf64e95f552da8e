"""What the load codes share: reading a table, and the factors of a seismic system."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pipeline.codes.aci318.seismic import Ductility

# "building frame": a frame carries gravity and walls the earthquake. "dual": the frame alone can
# also take a quarter of it. "wall-frame": both share it by stiffness, at low hazard only.
SystemKind = Literal[
    "bearing walls", "building frame", "moment frame", "dual", "wall-frame", "cantilever columns"
]


@dataclass(frozen=True, slots=True)
class System:
    """A row of UBC table 16-N or ASCE 7 table 12.2-1, at one zone or design category.

    `height_limit_m` is infinite for no limit and zero where the system is not permitted. `cd`
    takes an elastic drift under design forces to the inelastic one.
    """

    kind: SystemKind
    frames: Ductility
    walls: Ductility
    r: float
    omega0: float
    cd: float
    height_limit_m: float


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Linear between rows, and constant beyond the first and last."""
    if x <= xs[0]:
        return ys[0]
    for x0, x1, y0, y1 in zip(xs, xs[1:], ys, ys[1:], strict=False):
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return ys[-1]

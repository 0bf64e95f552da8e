"""Approximate analysis: 6.5, and the direct design method (8.10 of -14, allowed by -19)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from pipeline.codes.tables import interpolate

EndSupport = Literal["unrestrained", "beam", "column"]
ExteriorEdge = Literal["unrestrained", "all beams", "flat plate", "edge beam", "fixed"]

MAX_LIVE_RATIO = 3.0  # 6.5.1
MAX_SPAN_RATIO = 1.2
DIRECT_DESIGN_PANEL_RATIO = 2.0
DIRECT_DESIGN_LEAST_CLEAR = 0.65  # 8.10.3.2.1, ln / l1
INTERIOR_SPAN_SHARES = (0.65, 0.35, 0.65)  # 8.10.4.1
# Table 8.10.4.2: shares of Mo at the outer support, in the span and at the inner support
END_SPAN_SHARES: dict[ExteriorEdge, tuple[float, float, float]] = {
    "unrestrained": (0.0, 0.63, 0.75),
    "all beams": (0.16, 0.57, 0.70),
    "flat plate": (0.26, 0.52, 0.70),
    "edge beam": (0.30, 0.50, 0.70),
    "fixed": (0.65, 0.35, 0.65),
}
FACE_LIMIT = 0.175  # 8.11.6.1: the critical section lies within this share of l1 from a column


def span_moments(spans: Sequence[float], end: EndSupport) -> tuple[list[float], list[float]]:
    """Hogging at each support and sagging in each span under a unit load, table 6.5.2."""
    outer = {"unrestrained": 0.0, "beam": 1 / 24, "column": 1 / 16}[end]
    last = len(spans) - 1
    inner = [
        ((a + b) / 2) ** 2 / (9 if last == 1 else 10 if i in (0, last - 1) else 11)
        for i, (a, b) in enumerate(pairwise(spans))
    ]
    end_span = 11 if end == "unrestrained" else 14
    sagging = [ln**2 / (end_span if i in (0, last) else 16) for i, ln in enumerate(spans)]
    return [outer * spans[0] ** 2, *inner, outer * spans[-1] ** 2], sagging


def span_shears(spans: Sequence[float]) -> list[float]:
    """Greatest shear in each span under a unit load, table 6.5.4."""
    return [ln / 2 * (1.15 if i in (0, len(spans) - 1) else 1.0) for i, ln in enumerate(spans)]


def column_strip_shares(
    l2_over_l1: float = 1.0, alpha_f1: float = 0.0, beta_t: float = 0.0
) -> tuple[float, float, float]:
    """The column strip's share at an outer support, in the span and at an inner support, 8.10.5."""
    stiff = interpolate(l2_over_l1, (0.5, 1.0, 2.0), (0.90, 0.75, 0.45))
    beams = min(alpha_f1 * l2_over_l1, 1.0)
    inner = 0.75 + (stiff - 0.75) * beams
    return 1 + (inner - 1) * min(beta_t / 2.5, 1.0), 0.60 + (stiff - 0.60) * beams, inner


def torsional_constant(short: float, long: float) -> float:
    """C of one rectangle, 8.10.5.2."""
    return (1 - 0.63 * short / long) * short**3 * long / 3


def torsional_stiffness(ec: float, constant: float, l2: float, c2: float) -> float:
    """Kt of the member on one side of a column, R8.11.5."""
    return 9 * ec * constant / (l2 * (1 - c2 / l2) ** 3)

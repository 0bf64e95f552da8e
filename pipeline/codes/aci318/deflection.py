"""Computed deflection, 24.2."""

from itertools import pairwise

from pipeline.codes.aci318 import ACI_14, Edition
from pipeline.codes.aci318.materials import rupture_modulus

# Table 24.2.2, span over deflection
ROOF_LIVE_LIMIT = 180
FLOOR_LIVE_LIMIT = 360
FRAGILE_LIMIT = 480  # after attaching what deflection would damage
ROBUST_LIMIT = 240

_TIME_FACTOR = ((0.0, 0.0), (3.0, 1.0), (6.0, 1.2), (12.0, 1.4), (60.0, 2.0))


def cracking_moment(fc: float, ig: float, yt: float) -> float:
    """Mcr in N mm, 24.2.3.5."""
    return rupture_modulus(fc) * ig / yt


def effective_inertia(edition: Edition, ma: float, mcr: float, ig: float, icr: float) -> float:
    """Ie under a service moment of magnitude `ma`, 24.2.3.5."""
    onset = mcr if edition == ACI_14 else 2 * mcr / 3
    if ma <= onset or icr >= ig:
        return ig
    if edition == ACI_14:
        return icr + (onset / ma) ** 3 * (ig - icr)
    return icr / (1 - (onset / ma) ** 2 * (1 - icr / ig))


def span_inertia(sagging: float, hogging: tuple[float, ...] = ()) -> float:
    """Ie of a span: the mean of the sagging value and that of its continuous ends, 24.2.3.6."""
    return (sagging + sum(hogging) / len(hogging)) / 2 if hogging else sagging


def time_factor(months: float) -> float:
    """xi, table 24.2.4.1.3, linear between its rows."""
    for (t0, xi0), (t1, xi1) in pairwise(_TIME_FACTOR):
        if months <= t1:
            return xi0 + (xi1 - xi0) * (months - t0) / (t1 - t0)
    return _TIME_FACTOR[-1][1]


def long_term_factor(compression_ratio: float = 0.0, months: float = 60.0) -> float:
    """lambda_delta on the sustained load's deflection; rho' is at midspan. 24.2.4.1.1."""
    return time_factor(months) / (1 + 50 * compression_ratio)

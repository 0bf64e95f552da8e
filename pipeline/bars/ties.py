"""Flat centre lines of stirrups, ties and hoops, in metres, shaped (points, 2).

Corners are sharp, as `bending` measures them: a hook's drawn leg is its tail plus the bend radius.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipeline.codes.aci318.development import bend_diameter, hook_tail
from schemas.geometry import Array, Point

HOOP_OVERLAP_M = 0.15  # 25.7.2.4.1
_HOOP_STEP = math.radians(10)  # gentler than `bending.GENTLE_TURN`: a curve, not a row of bends
_SEISMIC_HOOK = math.radians(135)


def hook_leg(diameter_mm: float, angle: int = 135) -> float:
    """Drawn length of a tie's hook, from the sharp corner to the tip."""
    radius = (bend_diameter(diameter_mm, stirrup=True) + diameter_mm) / 2
    return (hook_tail(diameter_mm, angle, stirrup=True) + radius) / 1e3


def _hook(before: Array, corner: Array, turn: float, leg: float) -> Array:
    """Tip of a hook that turns left by `turn` at `corner`, on a bar that comes from `before`."""
    heading = math.atan2(corner[1] - before[1], corner[0] - before[0]) + turn
    return np.array([corner[0] + leg * math.cos(heading), corner[1] + leg * math.sin(heading)])


def closed_tie(corners: ArrayLike, diameter_mm: float) -> Array:
    """A tie through the centre-line corners of a polygon, with 135° hooks at the first."""
    ring = np.asarray(corners, dtype=float)
    after = np.roll(ring, -1, axis=0)
    inwards = math.copysign(
        _SEISMIC_HOOK, (ring[:, 0] * after[:, 1] - ring[:, 1] * after[:, 0]).sum()
    )
    leg = hook_leg(diameter_mm)
    first = _hook(ring[1], ring[0], -inwards, leg)
    last = _hook(ring[-1], ring[0], inwards, leg)
    return np.vstack([first, ring, ring[0], last])


def rectangular_tie(low: Point, high: Point, diameter_mm: float) -> Array:
    """A closed tie whose centre line has these opposite corners, hooked at (low x, high y)."""
    (x0, y0), (x1, y1) = low, high
    return closed_tie([(x0, y1), (x0, y0), (x1, y0), (x1, y1)], diameter_mm)


def hooks_fit(width: float, diameter_mm: float) -> bool:
    """Whether 135° hooks stop short of the far leg, in a tie this wide between centre lines."""
    radius = (bend_diameter(diameter_mm, stirrup=True) + diameter_mm) / 2
    reach = radius + (radius + hook_tail(diameter_mm, 135, stirrup=True)) / math.sqrt(2)
    return (reach + diameter_mm) / 1e3 <= width


def narrow_tie(low: Point, high: Point, diameter_mm: float) -> Array:
    """For a rib: both ends hook round the bar at (low x, high y) and hang down, by 90° and 180°."""
    (x0, y0), (x1, y1) = low, high
    turned = x0 + (bend_diameter(diameter_mm, stirrup=True) + diameter_mm) / 1e3
    ring = [(x0, y1), (x1, y1), (x1, y0), (x0, y0), (x0, y1)]
    tips = [y1 - hook_leg(diameter_mm, angle) for angle in (90, 180)]
    return np.array([(x0, tips[0]), *ring, (turned, y1), (turned, tips[1])])


def cross_tie(start: Point, end: Point, diameter_mm: float, end_angle: int = 135) -> Array:
    """One leg with a 135° hook at `start` and one of `end_angle` at `end`, both to its left."""
    a, b = np.array(start, dtype=float), np.array(end, dtype=float)
    first = _hook(b, a, -_SEISMIC_HOOK, hook_leg(diameter_mm))
    last = _hook(a, b, math.radians(end_angle), hook_leg(diameter_mm, end_angle))
    return np.array([first, a, b, last])


def round_hoop(centre: Point, radius: float, diameter_mm: float) -> Array:
    """A circular tie of centre-line `radius`, whose ends overlap and hook into the core."""
    sweep = 2 * math.pi + HOOP_OVERLAP_M / radius
    angles = np.linspace(0.0, sweep, math.ceil(sweep / _HOOP_STEP) + 1)
    ring = np.array(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    leg = hook_leg(diameter_mm)
    first = _hook(ring[1], ring[0], -_SEISMIC_HOOK, leg)
    last = _hook(ring[-2], ring[-1], _SEISMIC_HOOK, leg)
    return np.vstack([first, ring, last])

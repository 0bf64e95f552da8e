"""Cut lengths and outside dimensions of a bar from its sharp-cornered centre line."""

import numpy as np

from pipeline.codes.aci318.development import bend_diameter
from schemas.bars import Bar
from schemas.geometry import Array

# A gentler turn is sprung or cranked on site, and takes nothing off the length.
GENTLE_TURN = np.radians(12)


def legs_and_turns(path: Array) -> tuple[Array, Array]:
    """Centre-line length of each leg, and the unsigned turn at each corner in radians."""
    runs = np.diff(path, axis=0)
    legs = np.linalg.norm(runs, axis=1)
    along = runs / legs[:, None]
    return legs, np.arccos(np.clip((along[:-1] * along[1:]).sum(1), -1.0, 1.0))


def bent_length(path: Array, diameter_mm: float, tie: bool) -> float:
    """Length in m along the centre line once each corner is rounded to the code's mandrel.

    A corner sharper than a right angle is drawn as if square: the bar wraps further round the
    mandrel and its tail is the drawn leg less the radius.
    """
    legs, turns = legs_and_turns(path)
    radius = (bend_diameter(diameter_mm, tie) + diameter_mm) / 2e3
    turns = turns[turns > GENTLE_TURN]
    setback = 2 * np.tan(np.minimum(turns, np.pi / 2) / 2)
    return float(legs.sum() + radius * (turns - setback).sum())


def cut_length(bar: Bar) -> float:
    """Length to cut in m; the mean of a varying set."""
    paths = (bar.path,) if bar.last_path is None else (bar.path, bar.last_path)
    tie = bar.type == "tie"
    return sum(bent_length(np.array(path), bar.diameter_mm, tie) for path in paths) / len(paths)

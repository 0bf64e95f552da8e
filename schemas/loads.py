"""Vertical service loads and their way to the ground."""

from dataclasses import dataclass

import numpy as np
from shapely import LineString, Point, Polygon

from schemas.geometry import Array

CASES = ("D", "L", "Lr", "S")


@dataclass(frozen=True, slots=True)
class Loads:
    """Dead, live, roof live and snow load, downwards; kN unless the holder's name says kPa."""

    D: float = 0.0
    L: float = 0.0
    Lr: float = 0.0
    S: float = 0.0

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.D + other.D, self.L + other.L, self.Lr + other.Lr, self.S + other.S)

    def __mul__(self, factor: float) -> "Loads":
        return Loads(self.D * factor, self.L * factor, self.Lr * factor, self.S * factor)

    @property
    def vector(self) -> Array:
        return np.array([self.D, self.L, self.Lr, self.S])

    @classmethod
    def of(cls, vector: Array) -> "Loads":
        return cls(*map(float, vector))


@dataclass(frozen=True, slots=True)
class AppliedLoad:
    """A load spread evenly over a point, line or area, onto whatever lies there at that level."""

    place: Point | LineString | Polygon
    elevation: float
    loads: Loads  # in all
    source: str = ""  # the member that hands it over, such as a stair; empty for a direct load
    label: str = ""  # for messages
    # Its share of the wind on a special structure, for wind along x and along y, at code level.
    wind_kN: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, slots=True)
class LoadPath:
    source: str
    support: str  # a member's id, or GROUND
    loads: Loads


@dataclass(frozen=True, slots=True)
class Tributary:
    """The part of a panel whose load goes to one support."""

    slab: str
    support: str
    plan: Polygon

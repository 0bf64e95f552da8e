"""Sets of bars as IfcReinforcingBar. Equal sets share one shape, and equal bars one solid."""

import math
from collections.abc import Sequence

import numpy as np

from adapters.ifc.author import Author
from adapters.ifc.step import Token, enum, real
from schemas.bars import Bar, bar_area_mm2
from schemas.geometry import Array

_PLACES = 4  # of a metre
_TYPES = {"stirrup": "SHEAR", "hanger": "SHEAR", "punching": "PUNCHING", "dowel": "ANCHORING"}


class BarWriter:
    def __init__(self, author: Author, fy_MPa: float) -> None:
        self._author = author
        self._steel = author.material(f"Reinforcing steel {fy_MPa:g} MPa", "steel")
        self._maps: dict[tuple[int, bytes], Token] = {}
        self._shapes: dict[object, Token | None] = {}

    def add(self, bar: Bar, storey: Token, key: str) -> Token:
        author = self._author
        origin = np.array(bar.path[0])
        turn = _own_axes(np.array(bar.path) - origin)
        path = ((np.array(bar.path) - origin) @ turn).round(_PLACES) + 0.0
        end = np.array(bar.step) if bar.last_path is None else np.array(bar.last_path) - origin
        spread = (end @ turn).round(_PLACES + 2) + 0.0
        like = (bar.diameter_mm, bar.count, path.tobytes(), spread.tobytes())
        if like not in self._shapes:
            self._shapes[like] = self._shape(bar, path, spread)
        kind = _TYPES.get(bar.role, "MAIN" if bar.type == "bar" else "LIGATURE")
        sizes = (
            author.length(bar.diameter_mm / 1000),
            bar_area_mm2(bar.diameter_mm) / 1e6,
            author.length(bar.cut_length) or None,
        )
        x, y, z = origin.round(_PLACES)
        return author.element(
            "IfcReinforcingBar",
            f"{bar.count}x{bar.diameter_mm} {bar.role.replace('_', ' ')}",
            self._shapes[like],
            [None, *sizes, enum(kind), None],
            within=storey,
            material=self._steel,
            axes=author.axes((x, y, z), (turn[0, 0], turn[1, 0], 0.0)),
            tag=bar.mark,
            key=key,
        )

    def _shape(self, bar: Bar, path: Array, spread: Array) -> Token | None:
        author, step = self._author, self._author.step
        if bar.last_path is not None or bar.count == 1:
            paths = np.linspace(path, spread if bar.last_path else path, bar.count)
            solids = [self._solid(bar.diameter_mm, each) for each in paths]
            return author.shape(solids, "AdvancedSweptSolid")
        if (like := (bar.diameter_mm, path.tobytes())) not in self._maps:
            one = author.representation([self._solid(bar.diameter_mm, path)], "AdvancedSweptSolid")
            self._maps[like] = step.new("IfcRepresentationMap", author.axes(), one)
        copies = [
            step.add("IfcMappedItem", self._maps[like], self._shift(offset))
            for offset in np.outer(range(bar.count), spread).round(_PLACES).tolist()
        ]
        return author.shape(list(dict.fromkeys(copies)), "MappedRepresentation")

    def _shift(self, offset: Sequence[float]) -> Token:
        origin = self._author.point(offset)
        return self._author.step.add(
            "IfcCartesianTransformationOperator3D", None, None, origin, None, None
        )

    def _solid(self, diameter_mm: int, path: Array) -> Token:
        step, unit = self._author.step, self._author.unit_m
        corners = ",".join(
            f"({real(x, 1)},{real(y, 1)},{real(z, 1)})" for x, y, z in (path / unit).tolist()
        )
        points = step.add("IfcCartesianPointList3D", Token(f"({corners})"))
        line = step.add("IfcIndexedPolyCurve", points, None, None)
        return step.add("IfcSweptDiskSolid", line, diameter_mm / 2000 / unit, None, None, None)


def _own_axes(path: Array) -> Array:
    """Turned about the vertical so that the bar sets off along x, whichever way it lies."""
    away = next((point for point in path if math.hypot(point[0], point[1]) > 0.01), (1.0, 0.0))
    angle = round(math.atan2(away[1], away[0]), 7)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]])

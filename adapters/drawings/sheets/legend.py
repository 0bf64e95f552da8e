"""A key to the way that bars are drawn, and to the table of laps and hooks."""

import numpy as np

from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.symbols import arrow_head
from adapters.drawings.kit.tables import heading
from adapters.drawings.kit.view import View
from schemas.geometry import direction

_WIDTH_MM = 180.0


def legend(width: float) -> View:
    view = View()
    heading(view, "KEY", width)
    view.line(Layer.TITLE, [(0, 0), (width, 0)])
    _set(view, 4.0)
    _lap(view, 0.42 * _WIDTH_MM)
    _hook(view, 0.72 * _WIDTH_MM)
    return view


def _set(view: View, x: float) -> None:
    view.line(Layer.BARS, [(x, -21), (x, -17), (x + 56, -17)])
    view.line(Layer.EXTENT, [(x + 10, -6), (x + 10, -30)])
    arrow_head(view, (x + 10, -6), (0, 1), Layer.EXTENT)
    arrow_head(view, (x + 10, -30), (0, -1), Layer.EXTENT)
    view.dots(Layer.EXTENT, [(x + 10, -17)], 0.6)
    view.text("first bar", (x + 12, -7))
    view.text("last bar", (x + 12, -29))
    view.text("(mark) number Ø size", (x + 14, -14.5))
    view.text("A set of bars, its hook turned flat", (x, -37))


def _lap(view: View, x: float) -> None:
    view.line(Layer.BARS, [(x, -17), (x + 32, -17)])
    view.line(Layer.BARS, [(x + 12, -18), (x + 44, -18)])
    _arrows(view, (x + 12, -13), (x + 32, -13))
    view.text("lap", (x + 22, -10.5), align="centre")
    view.text("A lap", (x, -37))


def _hook(view: View, x: float) -> None:
    turns = np.linspace(np.pi / 2, 0, 8)
    bend = np.column_stack([x + 26 + 4 * np.cos(turns), -17 + 4 * np.sin(turns)]).tolist()
    view.line(Layer.BARS, [(x, -13), *bend, (x + 30, -30)])
    view.line(Layer.CONCRETE, [(x + 8, -6), (x + 8, -31)])
    _arrows(view, (x + 8, -10), (x + 30, -10))
    view.text("anchorage", (x + 19, -7.5), align="centre")
    _arrows(view, (x + 33, -17), (x + 33, -30))
    view.text("tail", (x + 35, -23.5))
    view.text("A standard hook", (x, -37))


def _arrows(view: View, start: tuple[float, float], end: tuple[float, float]) -> None:
    view.line(Layer.DIMENSION, [start, end])
    arrow_head(view, start, direction(end, start), Layer.DIMENSION)
    arrow_head(view, end, direction(start, end), Layer.DIMENSION)

"""Small pictures of bar shapes, with their legs lettered."""

import io
import math
from functools import lru_cache
from string import ascii_uppercase

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from schemas.bars import BarShape

SIZE_PX = (300, 130)
MOST_LETTERED_LEGS = 8
_MARGIN_PX = 19
_SHORTEST = 0.125  # of the longest leg, so that a hook shows beside a 12 m bar
_INK = 20


def sketch_png(shape: BarShape) -> bytes:
    """Not to scale: bars with the same bends and like proportions share one picture."""
    longest = max(shape.legs_mm)
    legs = [leg / longest for leg in shape.legs_mm]
    if len(legs) <= MOST_LETTERED_LEGS:
        legs = [max(round(leg**0.7 * 8) / 8, _SHORTEST) for leg in legs]
    along = shape.legs_mm.index(longest)
    return _drawn(tuple(legs), shape.bends_deg, along)


@lru_cache(maxsize=4096)
def _drawn(legs: tuple[float, ...], bends: tuple[int, ...], along: int) -> bytes:
    headings = np.radians(np.cumsum([0, *bends]))
    headings -= headings[along]
    ways = np.column_stack([np.cos(headings), -np.sin(headings)])
    points = np.cumsum([(0, 0), *(ways * np.array(legs)[:, None])], axis=0)
    extent = np.maximum(np.ptp(points, axis=0), 1e-9)
    scales = (np.array(SIZE_PX) - 2 * _MARGIN_PX) / extent
    lettered = len(legs) <= MOST_LETTERED_LEGS
    # A tall shape is widened to leave room for its letters, if that keeps its angles.
    square = all(abs(bend) == 90 for bend in bends)
    scale = np.minimum(scales, scales.min() * np.array([2.5 if square else 1, 1]))
    points = (points - points.min(0) - extent / 2) * scale + np.array(SIZE_PX) / 2
    image = Image.new("L", SIZE_PX, 255)
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(17)
    pen.line([tuple(point) for point in points.tolist()], _INK, 3, "curve")
    placed: list[list[float]] = []
    for letter, a, b, way in zip(ascii_uppercase, points, points[1:], ways, strict=False):
        side = np.array([-way[1], way[0]]) * 11
        spots = [a + (b - a) * share + sign * side for share in (0.5, 0.2) for sign in (1, -1)]
        spot = next((s for s in spots if all(math.dist(s, p) > 15 for p in placed)), spots[0])
        placed.append(spot.tolist())
        if lettered:
            pen.text((spot[0], spot[1]), letter, _INK, font, "mm")
    data = io.BytesIO()
    image.save(data, "PNG")
    return data.getvalue()

"""DXF text with gaps for what depends on a view's place on its sheet."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schemas.geometry import Array, Point

OWNER = "\0"  # stands for the handle of the layout or block that holds the entities
_KINDS = bytes.maketrans(b"xylh", bytes(range(4)))


class Spot(NamedTuple):
    """Where a stencil is printed."""

    scale: float
    origin: Point
    first_handle: int
    owner: str


@dataclass(frozen=True, slots=True)
class Stencil:
    text: str  # a printf format
    numbers: Array
    kinds: bytes

    def printed(self, spot: Spot) -> str:
        kinds = np.frombuffer(self.kinds, np.uint8)
        gains = np.array([spot.scale, spot.scale, spot.scale, 1.0])
        offsets = np.array([*spot.origin, 0.0, spot.first_handle])
        numbers = self.numbers * gains[kinds] + offsets[kinds]
        return self.text.replace(OWNER, spot.owner) % tuple(numbers.tolist())


class Cutter:
    """Gathers a stencil. Each number has a letter: x, y, l for a length or h for a handle."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._kinds: list[str] = []
        self._numbers: list[float] = []

    def add(self, text: str, kinds: str = "", *numbers: float) -> None:
        self._texts.append(text)
        self._kinds.append(kinds)
        self._numbers += numbers

    def stencil(self) -> Stencil:
        kinds = "".join(self._kinds).encode().translate(_KINDS)
        return Stencil("".join(self._texts), np.array(self._numbers, dtype=float), kinds)

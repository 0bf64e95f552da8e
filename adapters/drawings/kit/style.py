"""Layers, pens and paper sizes. Lengths are mm on paper."""

from dataclasses import dataclass
from enum import Enum

PAPER_MM = {"A0": (1189.0, 841.0), "A1": (841.0, 594.0), "A2": (594.0, 420.0), "A3": (420.0, 297.0)}
SMALL, MEDIUM, LARGE = 2.5, 3.5, 5.0  # heights of capitals
DASHES = {"HIDDEN": (2.0, 1.0), "CENTER": (9.0, 1.2, 1.2, 1.2), "PHANTOM": (8.0, 1.5, 2.0, 1.5)}


@dataclass(frozen=True, slots=True)
class Pen:
    name: str
    weight: float
    index: int  # the CAD colour
    ink: str  # the printed colour
    nuisance: int  # how much a label minds lying on it
    dashes: str = ""


class Layer(Enum):
    """In the order of drawing: later layers lie on earlier ones."""

    TINT_A = Pen("S-AREA-A", 0.13, 151, "#dcebf7", 0)
    TINT_B = Pen("S-AREA-B", 0.13, 41, "#fdeed3", 0)
    TINT_C = Pen("S-AREA-C", 0.13, 91, "#dff1dc", 0)
    TINT_D = Pen("S-AREA-D", 0.13, 211, "#f1e0f0", 0)
    TINT_E = Pen("S-AREA-E", 0.13, 254, "#ebebeb", 0)
    FILLER = Pen("S-SLAB-BLOCKS-FILL", 0.13, 41, "#f7efe2", 0)
    SHADE = Pen("S-CONC-SHADE", 0.13, 254, "#e9e9e9", 0)
    UNDERLAY = Pen("A-UNDERLAY", 0.09, 9, "#b4b4b4", 0)
    BLOCKS = Pen("S-SLAB-BLOCKS", 0.13, 33, "#c2a583", 0)
    GRID = Pen("S-GRID", 0.13, 8, "#8a8a8a", 0, "CENTER")
    SOLID = Pen("S-CONC-CUT", 0.13, 8, "#9a9a9a", 14)
    HIDDEN = Pen("S-CONC-HIDDEN", 0.18, 8, "#555555", 2, "HIDDEN")
    THIN = Pen("S-CONC-BEYOND", 0.18, 8, "#555555", 1)
    CONCRETE = Pen("S-CONC", 0.25, 7, "#000000", 7)
    STEELWORK = Pen("S-STEELWORK", 0.25, 7, "#000000", 30)
    OTHER_BARS = Pen("S-BARS-OTHER", 0.25, 8, "#777777", 4, "HIDDEN")
    TIES = Pen("S-BARS-TIES", 0.35, 150, "#14569e", 40)
    BARS = Pen("S-BARS", 0.5, 1, "#b3171b", 60)
    EXTENT = Pen("S-BARS-EXTENT", 0.13, 94, "#1c6b3a", 2)
    DIMENSION = Pen("S-DIMENSIONS", 0.13, 7, "#000000", 8)
    SYMBOL = Pen("S-SYMBOLS", 0.18, 7, "#000000", 12)
    TABLE = Pen("S-TABLES", 0.18, 7, "#000000", 6)
    MATCH = Pen("S-MATCH-LINES", 0.5, 7, "#000000", 4, "PHANTOM")
    CLOUD = Pen("S-FAILS", 0.5, 6, "#d0009a", 3)
    TEXT = Pen("S-TEXT", 0.25, 7, "#000000", 6)
    CALLOUT = Pen("S-BARS-CALLOUTS", 0.25, 7, "#000000", 6)
    TITLE = Pen("S-TITLES", 0.35, 7, "#000000", 8)
    BORDER = Pen("S-BORDER", 0.7, 7, "#000000", 8)

    def __init__(self, pen: Pen) -> None:
        self.pen = pen


TINTS = (Layer.TINT_A, Layer.TINT_B, Layer.TINT_C, Layer.TINT_D, Layer.TINT_E)

"""The layers and labels of framing.dxf; docs/framing.md describes them. Lengths are in mm."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

from schemas.errors import InputError

VERSION = 1
MARKER = "LOADPATH FRAMING"
APPLICATION = "LOADPATH"  # its extended data ties a label to its shape, and is optional
MM = 1000.0

FORMAT, LEVEL, GRID, UNDERLAY = "LP-FORMAT", "LP-LEVEL", "LP-GRID", "LP-UNDERLAY"
COLUMN, WALL, OPENING, BEAM = "LP-COLUMN", "LP-WALL", "LP-OPENING", "LP-BEAM"
SLAB, VOID, FOOTING, STAIR, LOAD = "LP-SLAB", "LP-VOID", "LP-FOOTING", "LP-STAIR", "LP-LOAD"
PARTITION, DOOR, WINDOW = "LP-PARTITION", "LP-DOOR", "LP-WINDOW"
ROOM, STAIRWELL, LIFT, HOLE = "LP-ROOM", "LP-STAIRWELL", "LP-LIFT", "LP-HOLE"

COLOURS = {
    FORMAT: 7, LEVEL: 7, GRID: 9, UNDERLAY: 8, COLUMN: 1, WALL: 1, OPENING: 2, BEAM: 5, SLAB: 3,
    VOID: 3, FOOTING: 34, STAIR: 6, LOAD: 40, PARTITION: 253, DOOR: 51, WINDOW: 131, ROOM: 252,
    STAIRWELL: 6, LIFT: 6, HOLE: 252,
}  # fmt: skip
SHAFTS = {ROOM: None, STAIRWELL: "stair", LIFT: "lift"}
SILL_AND_HEAD = {OPENING: (0.0, 2.1), DOOR: (0.0, 2.1), WINDOW: (0.9, 2.1)}

_MEMBER = ("top", "fc", "fixed")
WORDS = {
    FORMAT: ("unit", "ground", "source"),
    LEVEL: ("z", "origin"),
    COLUMN: (*_MEMBER, "bottom"),
    WALL: (*_MEMBER, "bottom"),
    BEAM: (*_MEMBER, "hidden", "rise"),
    SLAB: (*_MEMBER, "solid", "ribbed", "waffle", "flat", "span", "ribs", "slope", "ground"),
    FOOTING: (*_MEMBER, "pad", "strip", "combined", "strap", "mat"),
    STAIR: ("fc", "fixed", "stair", "foot", "head", "risers", "waist", "bearing"),
    LOAD: ("top", "kind", "kn", "m3", "roof"),
    PARTITION: ("bottom", "top", "masonry", "light", "concrete"),
    **dict.fromkeys(SILL_AND_HEAD, ("sill", "head")),
    **dict.fromkeys(SHAFTS, ("z",)),
}
_SIZE = re.compile(r"(?:[a-z]+\d+\s+)?(ø|⌀|%%c|d)?\s*([\d.,]+(?:\s*[x×*/]\s*[\d.,]+)?)")
_SIZES_MM = (10.0, 30_000.0)


@dataclass(frozen=True, slots=True)
class Note:
    """A label taken apart: `300x600; hidden; top=3150`."""

    where: str  # for messages
    size: tuple[float, ...]  # in metres
    is_round: bool
    words: dict[str, str]

    def refusal(self, problem: str) -> InputError:
        return InputError(f"{self.where}: {problem}")

    def numbers(self, word: str, count: int) -> list[float]:
        parts = re.split(r"[\sx]+", self.words[word].strip())
        try:
            values = [float(part.replace(",", ".")) for part in parts]
        except ValueError:
            values = []
        if len(values) != count or not all(math.isfinite(v) and abs(v) < 1e12 for v in values):
            wanted = "a number" if count == 1 else f"{count} numbers"
            raise self.refusal(f'{word} must be {wanted}, not "{self.words[word]}".')
        return values

    def number(self, word: str, default: float) -> float:
        return self.numbers(word, 1)[0] if word in self.words else default

    def length(self, word: str, default: float) -> float:
        return self.numbers(word, 1)[0] / MM if word in self.words else default

    def choice(self, words: Collection[str]) -> str | None:
        return next((word for word in words if word in self.words), None)


def note_of(text: str, layer: str, where: str) -> Note:
    size: tuple[float, ...] = ()
    is_round, words = False, {}
    for item in filter(None, (part.strip() for part in text.casefold().split(";"))):
        word, _, value = (part.strip() for part in item.partition("="))
        if found := _SIZE.fullmatch(item):
            size, is_round = _size(found[2], where), bool(found[1])
        elif word in WORDS[layer]:
            words[word] = value
        else:
            raise InputError(
                f'{where}: "{item}" is not understood. Write a size in mm, then any of '
                f"{', '.join(WORDS[layer])}, with ; between them."
            )
    return Note(where, size, is_round, words)


def _size(text: str, where: str) -> tuple[float, ...]:
    try:
        figures = [float(part.replace(",", ".")) for part in re.split(r"[x×*/]", text)]
    except ValueError:
        figures = [0.0]
    if not all(_SIZES_MM[0] <= figure <= _SIZES_MM[1] for figure in figures):
        raise InputError(f'{where}: "{text}" is no size in mm. Write it as 300x600, or 250.')
    return tuple(figure / MM for figure in figures)


def figure(value: float, places: int = 6) -> str:
    """Without trailing zeros, and to far finer than anything that is built."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def mm(*lengths: float) -> str:
    return "x".join(figure(length * MM, 4) for length in lengths)

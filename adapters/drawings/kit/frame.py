"""The border and title block."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from adapters.drawings.kit.items import Box, Item, Text, rectangle
from adapters.drawings.kit.lettering import clean, shortened, text_width
from adapters.drawings.kit.style import LARGE, MEDIUM, PAPER_MM, SMALL, Layer
from adapters.drawings.kit.view import View
from schemas.geometry import Point

FILING_MM, EDGE_MM, INSET_MM = 20.0, 10.0, 5.0
_ROW_MM = 12.0
# Each column of the strip: its share of the width, and its upper and lower field.
_STRIP = (
    (0.21, ("OFFICE", "ENGINEER")),
    (0.23, ("PROJECT", "CLIENT")),
    (0.33, ("TITLE", "STATUS")),
    (0.14, ("SCALE", "DATE")),
    (0.09, ("SHEET", "REVISION")),
)
_HEIGHTS = {"TITLE": LARGE, "SHEET": LARGE, "PROJECT": LARGE, "OFFICE": LARGE}


@dataclass(frozen=True, slots=True)
class Field:
    """An attribute of the title block."""

    tag: str
    text: Text
    width: float

    def filled(self, words: str) -> Text:
        """Smaller if it must be, and only then cut short."""
        words = clean(words)
        heights = [h for h in (self.text.height, MEDIUM, SMALL) if h <= self.text.height]
        height = next(
            (h for h in heights if text_width(words, h) <= self.width), min(heights or [SMALL])
        )
        return replace(self.text, words=shortened(words, self.width, height), height=height)


@dataclass(frozen=True, slots=True)
class Frame:
    paper: Point
    area: Box  # where details go
    items: tuple[Item, ...]
    fields: tuple[Field, ...]

    @property
    def room(self) -> Point:
        return (self.area[2] - self.area[0], self.area[3] - self.area[1])

    def filled(self, values: Mapping[str, str]) -> list[tuple[str, Text]]:
        return [(f.tag, f.filled(values.get(f.tag) or f.text.words)) for f in self.fields]


def border_of(paper: str) -> Box:
    width, height = PAPER_MM[paper]
    return (FILING_MM, EDGE_MM, width - EDGE_MM, height - EDGE_MM)


def inset(box: Box) -> Box:
    return (box[0] + INSET_MM, box[1] + INSET_MM, box[2] - INSET_MM, box[3] - INSET_MM)


def standard_frame(paper: str) -> Frame:
    """A strip along the foot of the sheet, which leaves the whole width to plans and beams."""
    x0, y0, x1, y1 = border_of(paper)
    view, fields, top = View(), [], y0 + 2 * _ROW_MM
    view.line(Layer.BORDER, rectangle(x0, y0, x1, y1), closed=True)
    view.line(Layer.BORDER, [(x0, top), (x1, top)])
    view.line(Layer.TABLE, [(x0, y0 + _ROW_MM), (x1, y0 + _ROW_MM)])
    lefts = accumulate((share * (x1 - x0) for share, _ in _STRIP), initial=x0)
    for left, (share, tags) in zip(lefts, _STRIP, strict=False):
        view.line(Layer.TITLE, [(left, y0), (left, top)])
        for tag, bottom in zip(tags, (y0 + _ROW_MM, y0), strict=True):
            view.text(tag.capitalize(), (left + 1.5, bottom + 9.8), layer=Layer.THIN)
            text = Text(Layer.TITLE, "", (left + 3, bottom + 2.0), _HEIGHTS.get(tag, MEDIUM))
            fields.append(Field(tag, text, share * (x1 - x0) - 4))
    return Frame(PAPER_MM[paper], inset((x0, top, x1, y1)), tuple(view.items), tuple(fields))

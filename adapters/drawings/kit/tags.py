"""Drawing entities as DXF R2013 tags.

A set has some hundred thousand entities, and ezdxf takes 0.3 ms to make and write each. So it
makes the document, its tables and its layouts, and the entities written here are spliced in.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from adapters.drawings.kit.items import (
    Circle,
    Dimension,
    Dots,
    Fill,
    Item,
    Line,
    Strokes,
    Text,
    middle,
)
from adapters.drawings.kit.lettering import WIDTH_FACTOR
from adapters.drawings.kit.style import Layer
from schemas.geometry import Point, direction

STYLE, DOT, STROKE = "LOADPATH", "BAR_END", "BAR_ROW"
ALIGN = {"left": 0, "centre": 1, "right": 2}
_OWN_BLOCK_AND_TEXT_PLACE = 32 + 128


def plain(words: str) -> str:
    """Text that no CAD program takes for a format code or a field."""
    words = words.replace("\\", "\u2216").replace("^", "^ ").replace("%<", "% <")
    while "%%" in words:
        words = words.replace("%%", "% %")
    return words


def dimension_style(scale: float) -> str:
    return f"{STYLE}-{scale:g}"


@dataclass(slots=True)
class Tags:
    """What is to be added to one document."""

    handle: Callable[[], str]  # gives the next free one
    block_table: str  # the handle of the table of block records
    records: list[str] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)
    entities: list[str] = field(default_factory=list)

    def block(self, name: str, pen: "Pen", items: Iterable[Item]) -> None:
        record = self.handle()
        self.records.append(
            f"0\nBLOCK_RECORD\n5\n{record}\n330\n{self.block_table}\n100\nAcDbSymbolTableRecord\n"
            f"100\nAcDbBlockTableRecord\n2\n{name}\n70\n0\n280\n1\n281\n0\n"
        )
        inner = replace(pen, owner=record)
        self.blocks.append(
            f"{inner.head('BLOCK', '0')}100\nAcDbBlockBegin\n2\n{name}\n"
            f"70\n{int(name.startswith('*'))}\n10\n0\n20\n0\n30\n0\n3\n{name}\n1\n\n"
            f"{''.join(map(inner.of, items))}{inner.head('ENDBLK', '0')}100\nAcDbBlockEnd\n"
        )

    def spliced_into(self, document: str) -> str:
        for start, end, tags in (
            ("TABLE\n  2\nBLOCK_RECORD\n", "ENDTAB", self.records),
            ("SECTION\n  2\nBLOCKS\n", "ENDSEC", self.blocks),
            ("SECTION\n  2\nENTITIES\n", "ENDSEC", self.entities),
        ):
            at = document.index(f"\n  0\n{end}\n", document.index(start)) + 1
            document = "".join((document[:at], *tags, document[at:]))
        return document


@dataclass(frozen=True, slots=True)
class Pen:
    """Turns items into the entities of one block or layout, enlarged by `scale` about `origin`."""

    tags: Tags
    owner: str
    scale: float
    origin: Point = (0.0, 0.0)

    def of(self, item: Item) -> str:
        match item:
            case Line():
                return self._line(item.layer, item.points, item.closed)
            case Text():
                return self._text(item)
            case Dimension():
                return self._dimension(item)
            case Dots():
                return self.row(DOT, item.layer, item.first, item.radius, item.count, item.step)
            case Strokes():
                return self._strokes(item)
            case Circle():
                return (
                    f"{self.head('CIRCLE', item.layer.pen.name)}100\nAcDbCircle\n"
                    f"{self._at(item.centre)}40\n{item.radius * self.scale:.3f}\n"
                )
            case Fill():
                return self._fill(item)

    def head(self, kind: str, layer: str) -> str:
        return (
            f"0\n{kind}\n5\n{self.tags.handle()}\n330\n{self.owner}\n100\nAcDbEntity\n8\n{layer}\n"
        )

    def row(
        self,
        block: str,
        layer: Layer,
        first: Point,
        size: float,
        count: int = 1,
        step: Point = (0, 0),
    ) -> str:
        """A block, or a row of it."""
        size *= self.scale
        tags = (
            f"{self.head('INSERT', layer.pen.name)}"
            f"100\n{'AcDbMInsertBlock' if count > 1 else 'AcDbBlockReference'}\n2\n{block}\n"
            f"{self._at(first)}41\n{size:.3f}\n42\n{size:.3f}\n43\n{size:.3f}\n"
        )
        if count == 1:
            return tags
        angle, gap = math.degrees(math.atan2(step[1], step[0])), math.hypot(*step) * self.scale
        return f"{tags}50\n{angle:.4f}\n70\n{count}\n71\n1\n44\n{gap:.3f}\n45\n0\n"

    def _at(self, point: Point, code: int = 10) -> str:
        x, y = self.origin[0] + point[0] * self.scale, self.origin[1] + point[1] * self.scale
        return f"{code}\n{x:.2f}\n{code + 10}\n{y:.2f}\n"

    def _line(self, layer: Layer, points: Sequence[Point], closed: bool = False) -> str:
        dashes = f"48\n{self.scale}\n" if layer.pen.dashes else ""
        return (
            f"{self.head('LWPOLYLINE', layer.pen.name)}{dashes}100\nAcDbPolyline\n"
            f"90\n{len(points)}\n70\n{int(closed)}\n{''.join(map(self._at, points))}"
        )

    def _text(self, text: Text) -> str:
        return (
            f"{self.head('TEXT', text.layer.pen.name)}100\nAcDbText\n{self._at(text.at)}"
            f"40\n{text.height * self.scale:.3f}\n1\n{plain(text.words)}\n"
            f"50\n{math.degrees(text.angle):.2f}\n41\n{WIDTH_FACTOR}\n7\n{STYLE}\n"
            f"72\n{ALIGN[text.align]}\n{self._at(text.at, 11)}100\nAcDbText\n"
        )

    def _fill(self, fill: Fill) -> str:
        rings = "".join(
            f"92\n{18 if i else 3}\n72\n0\n73\n1\n93\n{len(ring)}\n"
            f"{''.join(map(self._at, ring))}97\n0\n"
            for i, ring in enumerate(fill.rings)
        )
        return (
            f"{self.head('HATCH', fill.layer.pen.name)}100\nAcDbHatch\n10\n0\n20\n0\n30\n0\n"
            f"210\n0\n220\n0\n230\n1\n2\nSOLID\n70\n1\n71\n0\n91\n{len(fill.rings)}\n{rings}"
            "75\n1\n76\n1\n98\n0\n"
        )

    def _strokes(self, row: Strokes) -> str:
        x, y = direction((0.0, 0.0), row.step)
        u, v = row.end[0] - row.start[0], row.end[1] - row.start[1]
        left = x * v - y * u
        if abs(x * u + y * v) > 0.01 or abs(left) < 0.01:
            return "".join(self._line(row.layer, line) for line in row.lines)
        foot = row.start if left > 0 else row.end
        return self.row(STROKE, row.layer, foot, abs(left), row.count, row.step)

    def _dimension(self, item: Dimension) -> str:
        """A real dimension, whose picture is the one that the label search made room for."""
        assert item.text is not None
        name = f"*D{len(self.tags.records) + 1}"
        self.tags.block(name, self, [Line(item.layer, item.outline), item.text])
        (x, y), corners = direction(*item.ends), item.text.corners
        return (
            f"{self.head('DIMENSION', item.layer.pen.name)}100\nAcDbDimension\n280\n0\n2\n{name}\n"
            f"3\n{dimension_style(self.scale)}\n{self._at(item.ends[1])}"
            f"{self._at(middle(corners[0], corners[2]), 11)}"
            f"70\n{_OWN_BLOCK_AND_TEXT_PLACE}\n71\n5\n"
            f"1\n{item.words if item.overridden else '<>'}\n100\nAcDbAlignedDimension\n"
            f"{self._at(item.measured[0], 13)}{self._at(item.measured[1], 14)}"
            f"50\n{math.degrees(math.atan2(y, x)):.4f}\n100\nAcDbRotatedDimension\n"
        )

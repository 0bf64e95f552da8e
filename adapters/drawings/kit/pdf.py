"""The set as one vector PDF, with a bookmark for each sheet and detail."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from adapters.drawings.kit.frame import Frame
from adapters.drawings.kit.items import (
    LEAD,
    Circle,
    Dimension,
    Dots,
    Fill,
    Item,
    Line,
    Strokes,
    Text,
)
from adapters.drawings.kit.lettering import CAP_HEIGHT, WIDTH_FACTOR, clean, is_western, is_wide
from adapters.drawings.kit.packing import Sheet
from adapters.drawings.kit.scripts import as_seen, unicode_font
from adapters.drawings.kit.style import DASHES, Layer
from schemas.geometry import Point

POINTS_PER_MM = 72 / 25.4
_ORDER = {layer.name: i for i, layer in enumerate(Layer)}
_UNICODE, _CHINESE = "DejaVuSans", "STSong-Light"


def write_pdf(
    sheets: Sequence[tuple[Sheet, Mapping[str, str]]], frame: Frame, title: str, path: Path
) -> None:
    rl_config.useA85 = 0  # streams stay binary: smaller, and far quicker to write
    size = (frame.paper[0] * POINTS_PER_MM, frame.paper[1] * POINTS_PER_MM)
    canvas = Canvas(str(path), pagesize=size, invariant=True, pageCompression=1)
    canvas.setTitle(clean(title))
    canvas.setCreator("Loadpath")
    for sheet, values in sheets:
        _bookmarks(canvas, sheet)
        canvas.scale(POINTS_PER_MM, POINTS_PER_MM)
        canvas.setLineCap(1)
        canvas.setLineJoin(1)
        _draw(canvas, [*frame.items, *(text for _, text in frame.filled(values))])
        for placed in sheet.views:
            canvas.saveState()
            canvas.translate(*placed.shift)
            _draw(canvas, placed.view.items)
            canvas.restoreState()
        canvas.showPage()
    canvas.showOutline()
    canvas.save()


def _bookmarks(canvas: Canvas, sheet: Sheet) -> None:
    canvas.bookmarkPage(sheet.number)
    canvas.addOutlineEntry(clean(f"{sheet.number} {sheet.title}"), sheet.number, closed=True)
    for i, (name, box) in enumerate(dict(sheet.contents).items()):
        if name:
            left, bottom, right, top = (side * POINTS_PER_MM for side in box)
            key = f"{sheet.number}/{i}"
            canvas.bookmarkPage(key, fit="FitR", left=left, bottom=bottom, right=right, top=top)
            canvas.addOutlineEntry(clean(name), key, level=1)


def _draw(canvas: Canvas, items: Iterable[Item]) -> None:
    ordered = sorted(items, key=lambda item: _ORDER[item.layer._name_])
    for layer, group in groupby(ordered, key=lambda item: item.layer):
        pen, members = layer.pen, list(group)
        canvas.setStrokeColor(HexColor(pen.ink))
        canvas.setFillColor(HexColor(pen.ink))
        canvas.setLineWidth(pen.weight)
        canvas.setDash(list(DASHES.get(pen.dashes, ())))
        canvas.addLiteral("\n".join(filter(None, map(_operators, members))))
        texts = [item.text if isinstance(item, Dimension) else item for item in members]
        _write(canvas, [text for text in texts if isinstance(text, Text)], layer is Layer.TITLE)
        for item in members:
            if isinstance(item, Circle):
                canvas.circle(*item.centre, item.radius)


def _path(points: Sequence[Point]) -> str:
    first, *rest = (f"{x:.2f} {y:.2f}" for x, y in points)
    return f"{first} m {' l '.join(rest)} l"


def _operators(item: Item) -> str:
    """PDF path operators, written directly since a set has some hundred thousand points."""
    match item:
        case Line():
            return _path(item.points) + (" s" if item.closed else " S")
        case Dimension():
            return _path(item.outline) + " S"
        case Strokes():
            return " ".join(map(_path, item.lines)) + " S"
        case Fill():
            return " h ".join(map(_path, item.rings)) + " h f*"
        case Dots():
            dots = " ".join(_path([(x, y), (x + 0.01, y)]) for x, y in item.centres)
            return f"q [] 0 d {2 * item.radius:.2f} w {dots} S Q"
    return ""


def _write(canvas: Canvas, texts: Sequence[Text], bold: bool) -> None:
    font = "Helvetica-Bold" if bold else "Helvetica"
    canvas.setFont(font, 1)
    shown = (
        f"{' '.join(f'{part:.3f}' for part in _matrix(text, text.words, font))} Tm "
        f"<{text.words.encode('cp1252').hex()}> Tj"
        for text in texts
        if is_western(text.words)
    )
    canvas.addLiteral(f"BT {' '.join(shown)} ET")
    for text in (text for text in texts if not is_western(text.words)):
        words, font, writer = as_seen(text.words), _foreign_font(text.words), canvas.beginText()
        writer.setFont(font, 1)
        writer.setTextTransform(*_matrix(text, words, font))
        writer.textLine(words)
        canvas.drawText(writer)


def _matrix(text: Text, words: str, font: str) -> tuple[float, ...]:
    """Puts a text of unit size in its place."""
    tall = text.height / CAP_HEIGHT
    wide = tall * WIDTH_FACTOR
    lead = LEAD[text.align] and LEAD[text.align] * wide * _ems(words, font)
    cos, sin = math.cos(text.angle), math.sin(text.angle)
    x, y = text.at[0] - lead * cos, text.at[1] - lead * sin
    return (wide * cos, wide * sin, -tall * sin, tall * cos, x, y)


@lru_cache(maxsize=16384)
def _ems(words: str, font: str) -> float:
    return float(pdfmetrics.stringWidth(words, font, 1))


def _foreign_font(words: str) -> str:
    name = _CHINESE if any(map(is_wide, words)) else _UNICODE
    if name not in pdfmetrics.getRegisteredFontNames():
        font = UnicodeCIDFont(name) if name == _CHINESE else TTFont(name, str(unicode_font()))
        pdfmetrics.registerFont(font)
    return name

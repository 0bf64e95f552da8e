"""The set as one vector PDF, with a bookmark for each sheet and detail."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from adapters.drawings.kit.frame import Frame
from adapters.drawings.kit.items import Item, Text
from adapters.drawings.kit.lettering import clean, is_western, is_wide
from adapters.drawings.kit.operators import FONTS, matrix_of, operators_of
from adapters.drawings.kit.packing import Sheet
from adapters.drawings.kit.scripts import as_seen, unicode_font

POINTS_PER_MM = 72 / 25.4
_UNICODE, _CHINESE = "DejaVuSans", "STSong-Light"


def write_pdf(
    sheets: Sequence[tuple[Sheet, Mapping[str, str]]], frame: Frame, title: str, path: Path
) -> None:
    rl_config.useA85 = 0  # streams stay binary: smaller, and far quicker to write
    size = (frame.paper[0] * POINTS_PER_MM, frame.paper[1] * POINTS_PER_MM)
    canvas = Canvas(str(path), pagesize=size, invariant=True, pageCompression=1)
    canvas.setTitle(clean(title))
    canvas.setCreator("Loadpath")
    for font in FONTS:
        canvas.setFont(font, 1)
    for sheet, values in sheets:
        _bookmarks(canvas, sheet)
        canvas.scale(POINTS_PER_MM, POINTS_PER_MM)
        canvas.setLineCap(1)
        canvas.setLineJoin(1)
        _draw(canvas, [*frame.items, *(text for _, text in frame.filled(values))])
        for placed in sheet.views:
            canvas.saveState()
            canvas.translate(*placed.shift)
            canvas.addLiteral(placed.plot.operators)
            _draw(canvas, placed.plot.late)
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


def _draw(canvas: Canvas, items: Sequence[Item]) -> None:
    foreign = [item for item in items if isinstance(item, Text) and not is_western(item.words)]
    canvas.addLiteral(operators_of(item for item in items if item not in foreign))
    for text in foreign:
        words, font, writer = as_seen(text.words), _foreign_font(text.words), canvas.beginText()
        writer.setFillColor(HexColor(text.layer.pen.ink))
        writer.setFont(font, 1)
        writer.setTextTransform(*matrix_of(text, words, font))
        writer.textLine(words)
        canvas.drawText(writer)


def _foreign_font(words: str) -> str:
    name = _CHINESE if any(map(is_wide, words)) else _UNICODE
    if name not in pdfmetrics.getRegisteredFontNames():
        font = UnicodeCIDFont(name) if name == _CHINESE else TTFont(name, str(unicode_font()))
        pdfmetrics.registerFont(font)
    return name

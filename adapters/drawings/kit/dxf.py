"""A sheet as a DXF file.

Model space holds every view at true size in mm, laid out as on the sheet at the sheet's smallest
scale. The layout holds the title block and a locked viewport for each view.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing

from adapters.drawings.kit.frame import Frame
from adapters.drawings.kit.items import (
    EXTENSION_GAP,
    OVERSHOOT,
    TICK,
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
from adapters.drawings.kit.packing import Placed, Sheet
from adapters.drawings.kit.style import DASHES, SMALL, Layer
from schemas.geometry import Point, advance, direction

STYLE, TITLE_BLOCK, DOT, STROKE = "LOADPATH", "TITLE_BLOCK", "BAR_END", "BAR_ROW"
FRAME_COPY, VIEWPORTS = "MODEL_FRAME", "S-VIEWPORTS"
_VIEWPORT_MARGIN_MM = 2.0
_ALIGN = {"left": 0, "centre": 1, "right": 2}
_OWN_BLOCK_AND_TEXT_PLACE = 32 + 128


def write_dxf(sheet: Sheet, frame: Frame, values: Mapping[str, str], path: Path) -> None:
    main = max(sheet.scales, default=1)
    doc = _document(min(sheet.scales, default=1))
    layout = doc.layouts.get("Layout1")
    doc.layouts.rename("Layout1", sheet.number)
    layout.page_setup(size=frame.paper, margins=(0, 0, 0, 0), units="mm", scale=(1, 1))  # type: ignore[attr-defined]
    for placed in sheet.views:
        _draw_view(doc, layout, placed, main)
    _title_block(doc, frame)
    _Pen(doc, layout, 1).title_block(frame.filled(values))
    _copy_frame(doc, frame, values, main)
    width, height = (side * main for side in frame.paper)
    doc.set_modelspace_vport(height * 1.05, (width / 2, height / 2))
    doc.modelspace().reset_extents((0, 0, 0), (width, height, 0))
    doc.modelspace().reset_limits((0, 0), (width, height))
    doc.saveas(path)


def plain(words: str) -> str:
    """Text that no CAD program takes for a format code or a field."""
    words = words.replace("\\", "\u2216").replace("^", "^ ").replace("%<", "% <")
    while "%%" in words:
        words = words.replace("%%", "% %")
    return words


def _document(largest_scale: int) -> Drawing:
    doc = ezdxf.new("R2013", units=ezdxf.units.MM)
    doc.styles.add(STYLE, font="arial.ttf").dxf.width = WIDTH_FACTOR
    for name, dashes in DASHES.items():
        pattern = [sum(dashes), *(dash * (-1) ** i for i, dash in enumerate(dashes))]
        doc.linetypes.add(name, pattern, description=name.capitalize())
    for pen in (layer.pen for layer in Layer):
        weight = round(pen.weight * 100)
        doc.layers.add(
            pen.name, color=pen.index, linetype=pen.dashes or "Continuous", lineweight=weight
        )
    doc.layers.add(VIEWPORTS, color=8).dxf.plot = 0
    dot = doc.blocks.new(DOT)
    dot.add_circle((0, 0), 1, dxfattribs={"color": 0})
    dot.add_hatch(color=0).paths.add_polyline_path([(-1, 0, 1), (1, 0, 1)])
    doc.blocks.new(STROKE).add_line((0, 0), (0, 1))
    doc.header["$LWDISPLAY"] = 1
    doc.header["$PSLTSCALE"] = 0
    doc.header["$TEXTSTYLE"] = STYLE
    # LibreCAD redraws every dimension in the header's style; the smallest text clashes with nothing.
    doc.dimstyles.get(_dimension_style(doc, largest_scale)).copy_to_header(doc)
    return doc


def _dimension_style(doc: Drawing, scale: float) -> str:
    name = f"{STYLE}-{scale:g}"
    if name not in doc.dimstyles:
        sizes = {"dimtxt": SMALL, "dimtsz": TICK * math.sqrt(0.5), "dimasz": TICK, "dimgap": 1.0}
        lines = {"dimexo": EXTENSION_GAP, "dimexe": OVERSHOOT, "dimscale": scale, "dimlfac": 1}
        text = {
            "dimtxsty": STYLE,
            "dimdec": 0,
            "dimtad": 1,
            "dimtih": 0,
            "dimtoh": 0,
            "dimtmove": 2,
        }
        doc.dimstyles.new(name, dxfattribs=sizes | lines | text)
    return name


def _draw_view(doc: Drawing, layout: Any, placed: Placed, main: int) -> None:
    view, box = placed.view, placed.box
    scale = view.scale or main
    on_sheet = middle(box[:2], box[2:])
    in_model = (on_sheet[0] * main, on_sheet[1] * main)
    origin = advance(in_model, middle(view.paper_box[:2], view.paper_box[2:]), -scale)
    pen = _Pen(doc, doc.modelspace(), scale, origin)
    for item in sorted(view.items, key=lambda item: not isinstance(item, Fill)):
        pen.draw(item)
    width, height = (side + 2 * _VIEWPORT_MARGIN_MM for side in view.size)
    viewport = layout.add_viewport(
        on_sheet, (width, height), in_model, height * scale, dxfattribs={"layer": VIEWPORTS}
    )
    viewport.dxf.flags |= ezdxf.const.VSF_LOCK_ZOOM


def _title_block(doc: Drawing, frame: Frame) -> None:
    block = doc.blocks.new(TITLE_BLOCK)
    pen = _Pen(doc, block, 1)
    for item in frame.items:
        pen.draw(item)
    for field in frame.fields:
        block.add_attdef(field.tag, dxfattribs=pen.lettering(field.text))


def _copy_frame(doc: Drawing, frame: Frame, values: Mapping[str, str], main: int) -> None:
    """The frame round model space too, for programs that show neither layouts nor attributes."""
    pen = _Pen(doc, doc.blocks.new(FRAME_COPY), main)
    for item in (*frame.items, *(text for _, text in frame.filled(values))):
        pen.draw(item)
    doc.modelspace().add_blockref(FRAME_COPY, (0, 0), dxfattribs={"layer": Layer.BORDER.pen.name})


class _Pen:
    """Draws items into a layout or block, enlarged by `scale` about `origin`."""

    def __init__(self, doc: Drawing, space: Any, scale: float, origin: Point = (0.0, 0.0)) -> None:
        self.doc, self.space, self.scale, self.origin = doc, space, scale, origin

    def at(self, point: Point) -> Point:
        x, y = advance(self.origin, point, self.scale)
        return (round(x, 2), round(y, 2))

    def draw(self, item: Item) -> None:
        match item:
            case Line():
                self._line(item.layer, item.points, item.closed)
            case Text():
                self.space.add_text(plain(item.words), dxfattribs=self.lettering(item))
            case Dimension():
                self._dimension(item)
            case Dots():
                size = item.radius * self.scale
                self._row(DOT, item.layer, item.first, (size, size), item.count, item.step)
            case Strokes():
                self._strokes(item)
            case Circle():
                layer = {"layer": item.layer.pen.name}
                self.space.add_circle(self.at(item.centre), item.radius * self.scale, layer)
            case Fill():
                hatch = self.space.add_hatch(color=256, dxfattribs={"layer": item.layer.pen.name})
                for i, ring in enumerate(item.rings):
                    hatch.paths.add_polyline_path(map(self.at, ring), flags=16 if i else 1)

    def lettering(self, text: Text) -> dict[str, Any]:
        attributes = {
            "layer": text.layer.pen.name,
            "style": STYLE,
            "height": text.height * self.scale,
            "width": WIDTH_FACTOR,
            "insert": self.at(text.at),
        }
        if text.angle:
            attributes["rotation"] = round(math.degrees(text.angle), 3)
        if text.align != "left":
            attributes |= {"halign": _ALIGN[text.align], "align_point": attributes["insert"]}
        return attributes

    def title_block(self, fields: Sequence[tuple[str, Text]]) -> None:
        layer = {"layer": Layer.BORDER.pen.name}
        insert = self.space.add_blockref(TITLE_BLOCK, (0, 0), dxfattribs=layer)
        for tag, text in fields:
            attributes = self.lettering(text)
            insert.add_attrib(tag, plain(text.words), attributes.pop("insert"), attributes)

    def _line(self, layer: Layer, points: Sequence[Point], closed: bool = False) -> None:
        attributes: dict[str, Any] = {"layer": layer.pen.name}
        if layer.pen.dashes:
            attributes["ltscale"] = self.scale
        line = self.space.new_entity("LWPOLYLINE", attributes)
        line.lwpoints.extend([(*self.at(point), 0.0, 0.0, 0.0) for point in points])
        if closed:
            line.closed = True

    def _row(
        self, block: str, layer: Layer, first: Point, size: Point, count: int, step: Point
    ) -> None:
        attributes = {"layer": layer.pen.name, "xscale": size[0], "yscale": size[1]}
        if count > 1:
            attributes["rotation"] = math.degrees(math.atan2(step[1], step[0]))
            attributes |= {"column_count": count, "column_spacing": math.hypot(*step) * self.scale}
        self.space.add_blockref(block, self.at(first), dxfattribs=attributes)

    def _strokes(self, row: Strokes) -> None:
        x, y = direction((0.0, 0.0), row.step)
        u, v = row.end[0] - row.start[0], row.end[1] - row.start[1]
        left = x * v - y * u
        if abs(x * u + y * v) > 0.01 or abs(left) < 0.01:
            for line in row.lines:
                self._line(row.layer, line)
            return
        size = abs(left) * self.scale
        foot = row.start if left > 0 else row.end
        self._row(STROKE, row.layer, foot, (size, size), row.count, row.step)

    def _dimension(self, item: Dimension) -> None:
        """A real dimension, whose picture is the one that the label search made room for."""
        assert item.text is not None
        block = self.doc.blocks.new_anonymous_block("D")
        pen = _Pen(self.doc, block, self.scale, self.origin)
        pen._line(item.layer, item.outline)
        pen.draw(item.text)
        (x, y), corners = direction(*item.ends), item.text.corners
        self.space.new_entity(
            "DIMENSION",
            {
                "layer": item.layer.pen.name,
                "dimstyle": _dimension_style(self.doc, self.scale),
                "geometry": block.name,
                "dimtype": _OWN_BLOCK_AND_TEXT_PLACE,
                "defpoint": self.at(item.ends[1]),
                "defpoint2": self.at(item.measured[0]),
                "defpoint3": self.at(item.measured[1]),
                "angle": math.degrees(math.atan2(y, x)),
                "text_midpoint": self.at(middle(corners[0], corners[2])),
                "text": item.words if item.overridden else "<>",
            },
        )

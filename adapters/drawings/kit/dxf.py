"""A sheet as a DXF file.

Model space holds every view at true size in mm, laid out as on the sheet at the sheet's smallest
scale. The layout holds the title block and a locked viewport for each view.
"""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing

from adapters.drawings.kit.frame import Frame
from adapters.drawings.kit.items import EXTENSION_GAP, OVERSHOOT, TICK, Fill, Text, middle
from adapters.drawings.kit.lettering import WIDTH_FACTOR
from adapters.drawings.kit.packing import Placed, Sheet
from adapters.drawings.kit.style import DASHES, SMALL, Layer
from adapters.drawings.kit.tags import ALIGN, DOT, STROKE, STYLE, Pen, Tags, dimension_style, plain
from schemas.geometry import advance

TITLE_BLOCK, FRAME, VIEWPORTS = "TITLE_BLOCK", "FRAME", "S-VIEWPORTS"
_VIEWPORT_MARGIN_MM = 2.0


def write_dxf(sheet: Sheet, frame: Frame, values: Mapping[str, str], path: Path) -> None:
    scales = sheet.scales or [1]
    doc, main = _document(scales), scales[-1]
    doc.layouts.rename("Layout1", sheet.number)
    layout: Any = doc.layouts.get(sheet.number)
    layout.page_setup(size=frame.paper, margins=(0, 0, 0, 0), units="mm", scale=(1, 1))
    _title_block(doc, layout, frame, values)
    model = doc.modelspace()
    tags = Tags(doc.entitydb.handles.next, doc.block_records.head.dxf.handle)
    tags.block(FRAME, Pen(tags, "", 1), frame.items)
    # The frame is round model space too, for programs that show neither layouts nor attributes.
    pen = Pen(tags, model.layout_key, main)
    tags.entities.append(pen.row(FRAME, Layer.BORDER, (0, 0), 1))
    tags.block("TITLE_TEXTS", Pen(tags, "", 1), (t for _, t in frame.filled(values) if t.words))
    tags.entities.append(pen.row("TITLE_TEXTS", Layer.BORDER, (0, 0), 1))
    for placed in sheet.views:
        _draw_view(pen, layout, placed)
    width, height = (side * main for side in frame.paper)
    doc.set_modelspace_vport(height * 1.05, (width / 2, height / 2))
    model.reset_extents((0, 0, 0), (width, height, 0))
    model.reset_limits((0, 0), (width, height))
    stream = io.StringIO()
    doc.write(stream)
    path.write_bytes(tags.spliced_into(stream.getvalue()).encode("utf-8", "replace"))


def _document(scales: list[int]) -> Drawing:
    doc = ezdxf.new("R2013", units=ezdxf.units.MM)
    doc.styles.add(STYLE, font="arial.ttf").dxf.width = WIDTH_FACTOR
    for name, dashes in DASHES.items():
        pattern = [sum(dashes), *(dash * (-1) ** i for i, dash in enumerate(dashes))]
        doc.linetypes.add(name, pattern, description=name.capitalize())
    for pen in (layer.pen for layer in Layer):
        linetype, weight = pen.dashes or "Continuous", round(pen.weight * 100)
        doc.layers.add(pen.name, color=pen.index, linetype=linetype, lineweight=weight)
    doc.layers.add(VIEWPORTS, color=8).dxf.plot = 0
    dot = doc.blocks.new(DOT)
    dot.add_circle((0, 0), 1, dxfattribs={"color": 0})
    dot.add_hatch(color=0).paths.add_polyline_path([(-1, 0, 1), (1, 0, 1)])
    doc.blocks.new(STROKE).add_line((0, 0), (0, 1))
    doc.header["$LWDISPLAY"] = 1
    doc.header["$PSLTSCALE"] = 0
    doc.header["$TEXTSTYLE"] = STYLE
    sizes = {"dimtxt": SMALL, "dimtsz": TICK * math.sqrt(0.5), "dimasz": TICK, "dimgap": 1.0}
    lines = {"dimexo": EXTENSION_GAP, "dimexe": OVERSHOOT, "dimlfac": 1, "dimtmove": 2}
    text = {"dimtxsty": STYLE, "dimdec": 0, "dimtad": 1, "dimtih": 0, "dimtoh": 0}
    for scale in scales:
        doc.dimstyles.new(dimension_style(scale), sizes | lines | text | {"dimscale": scale})
    # LibreCAD redraws all dimensions in the header's style, where the smallest text does no harm.
    doc.dimstyles.get(dimension_style(scales[0])).copy_to_header(doc)
    return doc


def _draw_view(model: Pen, layout: Any, placed: Placed) -> None:
    view, box = placed.view, placed.box
    scale = view.scale or model.scale
    on_sheet = middle(box[:2], box[2:])
    in_model = (on_sheet[0] * model.scale, on_sheet[1] * model.scale)
    origin = advance(in_model, middle(view.paper_box[:2], view.paper_box[2:]), -scale)
    pen = Pen(model.tags, model.owner, scale, origin)
    model.tags.entities += map(pen.of, sorted(view.items, key=lambda i: not isinstance(i, Fill)))
    width, height = (side + 2 * _VIEWPORT_MARGIN_MM for side in view.size)
    viewport = layout.add_viewport(
        on_sheet, (width, height), in_model, height * scale, dxfattribs={"layer": VIEWPORTS}
    )
    viewport.dxf.flags |= ezdxf.const.VSF_LOCK_ZOOM


def _title_block(doc: Drawing, layout: Any, frame: Frame, values: Mapping[str, str]) -> None:
    block = doc.blocks.new(TITLE_BLOCK)
    block.add_blockref(FRAME, (0, 0))
    for field in frame.fields:
        block.add_attdef(field.tag, field.text.at, dxfattribs=_lettering(field.text))
    insert = layout.add_blockref(TITLE_BLOCK, (0, 0), dxfattribs={"layer": Layer.BORDER.pen.name})
    for tag, text in frame.filled(values):
        insert.add_attrib(tag, plain(text.words), text.at, _lettering(text))


def _lettering(text: Text) -> dict[str, Any]:
    return {
        "layer": text.layer.pen.name,
        "style": STYLE,
        "height": text.height,
        "width": WIDTH_FACTOR,
        "rotation": math.degrees(text.angle),
        "halign": ALIGN[text.align],
        "align_point": text.at,
    }

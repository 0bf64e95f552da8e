"""Reading written sheets as a stranger would, with none of the code that drew them."""

import re
from collections import Counter

import ezdxf
import shapely
from ezdxf import disassemble

CALLOUT = re.compile(r"\((\w+)\) (\d+)Ø(\d+) L=(\d+)")
NUMBER_OFF = re.compile(r"Number off: (\d+)")


def read_sheets(folder):
    return [ezdxf.readfile(path) for path in sorted(folder.glob("*.dxf"))]


def layout_of(doc):
    return doc.layouts.get(doc.layouts.names_in_taborder()[1])


def viewports(doc):
    return [port for port in layout_of(doc).query("VIEWPORT") if port.dxf.id != 1]


def window_of(port):
    """What a viewport shows of model space."""
    centre, height = port.dxf.view_center_point, port.dxf.view_height
    width = height * port.dxf.width / port.dxf.height
    return shapely.box(
        centre.x - width / 2, centre.y - height / 2, centre.x + width / 2, centre.y + height / 2
    )


def views(doc):
    """Each viewport's scale, and the texts that it shows."""
    texts = list(doc.modelspace().query("TEXT"))
    tree = shapely.STRtree([shapely.Point(t.dxf.insert.x, t.dxf.insert.y) for t in texts])
    return [
        (
            port.dxf.view_height / port.dxf.height,
            [texts[i] for i in sorted(tree.query(window_of(port)))],
        )
        for port in viewports(doc)
    ]


def words_of(docs):
    return [text.dxf.text for doc in docs for text in doc.modelspace().query("TEXT")]


def bars_called_out(folder):
    """The number of bars by mark, diameter and cut length. Quick, since it reads only tags."""
    found = Counter()
    for words in (view for path in sorted(folder.glob("*.dxf")) for view in _words_by_view(path)):
        for mark, count, diameter, length in CALLOUT.findall(words):
            (times,) = NUMBER_OFF.findall(words)
            found[mark, int(diameter), int(length)] += int(count) * int(times)
    return found


def _words_by_view(path):
    text = path.read_text(encoding="utf-8")
    lines = text[text.index("\nENTITIES\n") + 1 :].split("\n")[1:]
    entities = []
    for code, value in zip(lines[::2], lines[1::2], strict=False):
        if int(code) == 0:
            entities.append({})
        entities[-1][int(code)] = value
    texts = [(float(e[10]), float(e[20]), e[1]) for e in entities if e[0] == "TEXT"]
    for port in (e for e in entities if e[0] == "VIEWPORT" and int(e[69]) != 1):
        x, y, tall = float(port[12]), float(port[22]), float(port[45]) / 2
        wide = tall * float(port[40]) / float(port[41])
        yield " ".join(words for u, v, words in texts if abs(u - x) < wide and abs(v - y) < tall)


def bars_scheduled(design):
    found = Counter()
    for bar in design.bars:
        found[bar.mark, bar.diameter_mm, design.shapes[bar.mark].cut_length_mm] += bar.count
    return found


def text_clashes(doc):
    """Pairs of texts that overlap, as ezdxf measures them with this machine's fonts."""
    texts = [
        entity
        for entity in disassemble.recursive_decompose(doc.modelspace())
        if entity.dxftype() in ("TEXT", "ATTRIB") and entity.plain_text().strip()
    ]
    boxes = [
        shapely.MultiPoint(
            [(v.x, v.y) for v in disassemble.make_primitive(t).vertices()]
        ).convex_hull
        for t in texts
    ]
    return [
        (texts[i].dxf.text, texts[j].dxf.text)
        for i, j in zip(*shapely.STRtree(boxes).query(boxes, "intersects"), strict=True)
        if i < j and boxes[i].intersection(boxes[j]).area > 0.1 * min(boxes[i].area, boxes[j].area)
    ]

import math
import random

import ezdxf
import numpy as np
import pytest
import shapely

from adapters.drawings import sheet_frame, write_drawings
from adapters.drawings.kit.details import singly
from adapters.drawings.kit.gaps import outside
from adapters.drawings.kit.items import Text, rectangle
from adapters.drawings.kit.packing import Series, pack
from adapters.drawings.kit.style import Layer
from adapters.drawings.kit.view import View
from adapters.drawings.parts.cuts import Cut
from schemas.errors import InputError
from schemas.settings import Settings
from tests.drawings import sheet_reading as reading
from tests.drawings.small_design import small_design


def boxes_of(view):
    return [shapely.Polygon(item.corners) for item in view.items if isinstance(item, Text)]


@pytest.mark.parametrize("seed", range(3))
def test_crowded_labels_are_all_placed_and_never_overlap(seed):
    dice, view = random.Random(seed), View()
    for number in range(120):
        start, end = ((dice.uniform(0, 50), dice.uniform(0, 50)) for _ in range(2))
        view.label(f"({number}) 4Ø16 L=5400", start, end if number % 2 else None)
    boxes = boxes_of(view.settle())
    assert len(boxes) == 120
    assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes))


def test_a_label_moves_off_a_bar_that_is_drawn_after_it():
    view = View()
    view.label("(1) 2Ø12", (0, 0), (60, 0))
    bar = [(0, 2), (60, 2)]
    view.line(Layer.BARS, bar)
    (box,) = boxes_of(view.settle())
    assert not box.intersects(shapely.LineString(bar))
    assert box.distance(shapely.LineString([(0, 0), (60, 0)])) < 1


def test_packing_fills_sheets_with_no_overlap():
    dice, details, area = random.Random(1), [], (0, 0, 800, 540)
    for _ in range(150):
        view = View()
        view.line(Layer.CONCRETE, rectangle(0, 0, dice.uniform(60, 300), dice.uniform(50, 160)))
        details += singly("", [view], area[2:])
    sheets = pack([Series("Beams", details, reorder=16)], area)
    assert sum(len(sheet.views) for sheet in sheets) == 150
    for sheet in sheets[:-1]:
        boxes = [shapely.box(*placed.box) for placed in sheet.views]
        covered = shapely.union_all(boxes)
        assert shapely.box(*area).buffer(0.1).contains(covered)
        assert covered.area == pytest.approx(sum(box.area for box in boxes))
        assert covered.area > 0.6 * 800 * 540


def test_a_curved_cut_unrolls_to_its_arc_length():
    angles = np.linspace(0, math.pi / 2, 46)
    cut = Cut([(5 * math.cos(a), 5 * math.sin(a)) for a in angles])
    inside = np.array([4.9 * math.cos(0.5), 4.9 * math.sin(0.5), 3.0])
    assert cut.local(inside) == pytest.approx([2.5, 3.0, 0.1], abs=0.005)


def title_block(path, size, tags=("DWG_NO", "Drawing-Title", "CHECKED")):
    """A box with a 180 x 60 panel in its bottom right corner."""
    doc = ezdxf.new()
    block = doc.blocks.new("OURS")
    block.add_lwpolyline(rectangle(0, 0, *size), close=True)
    block.add_lwpolyline(rectangle(size[0] - 180, 0, size[0], 60), close=True)
    block.add_mtext("Olive\\PEngineers", {"insert": (size[0] - 170, 55), "char_height": 4})
    for row, tag in enumerate(tags):
        block.add_attdef(tag, (size[0] - 170, 5 + 10 * row), dxfattribs={"height": 3.5})
    doc.modelspace().add_blockref("OURS", (500, 700)).add_auto_attribs({"CHECKED": "QA"})
    doc.saveas(path)
    return str(path)


@pytest.mark.parametrize("size", [(180, 60), (811, 574)])
def test_an_office_title_block_is_filled_and_kept_clear(tmp_path, size):
    design = small_design(bays=1, title_block=title_block(tmp_path / "ours.dxf", size))
    write_drawings(design, tmp_path / "out", None)
    doc = reading.read_sheets(tmp_path / "out")[0]
    (insert,) = reading.layout_of(doc).query("INSERT")
    values = {attribute.dxf.tag: attribute.dxf.text for attribute in insert.attribs}
    assert values == {"SHEET": "S-01", "TITLE": "General notes", "CHECKED": "QA"}
    assert "Olive" in [text.dxf.text for text in doc.blocks.get("FRAME").query("TEXT")]
    area = shapely.box(*sheet_frame(design.settings).area)
    assert not area.intersects(shapely.box(651, 10, 831, 70))
    assert area.area > 0.8 * 811 * 574


def test_a_bad_title_block_is_refused_with_its_cause(tmp_path):
    (tmp_path / "words.dxf").write_text("not a drawing")
    ezdxf.new().saveas(tmp_path / "empty.dxf")
    title_block(tmp_path / "untagged.dxf", (180, 60), tags=())
    causes = {
        "missing": "cannot be read",
        "words": "not a DXF",
        "empty": "draws nothing",
        "untagged": "tagged SHEET",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            sheet_frame(Settings(sheets={"title_block": str(tmp_path / f"{name}.dxf")}))


def test_a_line_stops_at_the_texts_that_lie_on_it():
    texts = [rectangle(2, -1, 4, 1), rectangle(3, -1, 5, 1), rectangle(9, 2, 11, 3)]
    pieces = outside([(0, 0), (10, 0), (10, 10)], texts)
    assert pieces == [[(0, 0), (2, 0)], [(5, 0), (10, 0), (10, 2)], [(10, 3), (10, 10)]]


@pytest.mark.parametrize(("stage", "expected"), [("floors", [2, 1]), ("stairs", [1, 1, 1])])
def test_a_subject_fills_the_gaps_of_its_own_stage_only(stage, expected):
    def detail(width):
        view = View()
        view.line(Layer.CONCRETE, rectangle(0, 0, width, 500))
        return singly("", [view], (800, 540))

    plans = Series("Plans", detail(400) + detail(790), "floors")
    sheets = pack([plans, Series("Beams", detail(300), stage)], (0, 0, 800, 540))
    assert [len(sheet.views) for sheet in sheets] == expected

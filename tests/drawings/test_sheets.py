import re
from dataclasses import replace
from pathlib import Path

import pytest
import shapely
from pypdf import PdfReader

from adapters.drawings import write_drawings, write_floor_pictures
from adapters.drawings.parts.job import Job
from schemas.check import Check
from tests.drawings import sheet_reading as reading
from tests.drawings.small_design import small_design


def issue(design, folder):
    write_drawings(design, folder / "drawings", folder / "set.pdf")
    return design, reading.read_sheets(folder / "drawings"), PdfReader(folder / "set.pdf")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return issue(small_design(project="Clinic", revision="C"), tmp_path_factory.mktemp("plain"))


@pytest.fixture(scope="module")
def long(tmp_path_factory):
    """36 m long on A3, with a failing beam: plans are split and beams broken."""
    design = small_design(bays=6, failing=("B0.0@Roof",), paper="A3")
    return issue(design, tmp_path_factory.mktemp("long"))


@pytest.fixture(params=["plain", "long"])
def either(request):
    return request.getfixturevalue(request.param)


def test_the_callouts_add_up_to_the_schedule(either):
    design, docs, _ = either
    assert reading.bars_called_out(Path(docs[0].filename).parent) == reading.bars_scheduled(design)


def test_files_are_clean_and_no_text_lies_on_another(either):
    for doc in either[1]:
        audit = doc.audit()
        assert not audit.errors and not audit.fixes
        assert reading.text_clashes(doc) == []


def test_viewports_plot_to_scale_inside_the_border_and_show_every_text(either):
    design, docs, _ = either
    width, height = {"A1": (841, 594), "A3": (420, 297)}[design.settings.sheets.paper]
    for doc in docs:
        layout = reading.layout_of(doc)
        assert (layout.dxf.paper_width, layout.dxf.paper_height) == (width, height)
        boxes = []
        for port in reading.viewports(doc):
            x, y, w, h = *port.dxf.center.vec2, port.dxf.width / 2, port.dxf.height / 2
            boxes.append(shapely.box(x - w, y - h, x + w, y + h))
        assert shapely.box(20, 34, width - 10, height - 10).contains(shapely.union_all(boxes))
        assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes))
        views = reading.views(doc)
        assert sum(len(texts) for _, texts in views) == len(doc.modelspace().query("TEXT"))
        for scale, texts in views:
            assert round(scale, 6) in (1, 10, 20, 25, 50, 75, 100, 150, 200)
            assert min(text.dxf.height for text in texts) / scale > 2.499


def test_dimensions_are_real_and_read_what_model_space_measures(plain):
    read = set()
    for doc in plain[1]:
        for dimension in doc.modelspace().query("DIMENSION[text ? '(<>|[0-9]+)$']"):
            (text,) = dimension.get_geometry_block().query("TEXT")
            factor = doc.dimstyles.get(dimension.dxf.dimstyle).dxf.dimlfac
            measured = factor * dimension.get_measurement()
            assert int(text.dxf.text) == pytest.approx(measured, abs=0.6)
            # A program that reads no styles measures as the header says, unless told the figure.
            told = dimension.dxf.text == text.dxf.text
            assert told or factor == doc.header["$DIMLFAC"] == 1
            read.add(int(text.dxf.text))
    # Bays, the whole length, a clear span, the pad and a beam's depth.
    assert {6000, 5000, 12000, 5600, 1800, 600} <= read


def test_model_space_is_the_sheet_as_it_prints(plain):
    """A section at 1:20 beside an elevation at 1:50 is 2.5 times its size, with the same text."""
    (doc,) = [doc for doc in plain[1] if "BEAM B1 (300x600)" in reading.words_of([doc])]
    (scale,) = {round(scale, 3) for scale, _ in reading.views(doc)}
    assert scale == pytest.approx(1 / doc.header["$PSVPSCALE"]) == doc.header["$DIMSCALE"]
    depths = [
        dimension.get_measurement() / scale
        for dimension in doc.modelspace().query("DIMENSION[text=='600']")
        if dimension.dxf.dimstyle.startswith("LOADPATH-20")
    ]
    assert depths and depths == pytest.approx([600 / 20] * len(depths), abs=0.01)


def test_sheets_are_numbered_listed_and_bookmarked(either):
    design, docs, pdf = either
    numbers = [f"S-{i:02d}" for i in range(1, len(docs) + 1)]
    blocks = [reading.layout_of(doc).query("INSERT")[0] for doc in docs]
    assert [block.get_attrib_text("SHEET") for block in blocks] == numbers
    assert {block.get_attrib_text("REVISION") for block in blocks} == {
        design.settings.sheets.revision
    }
    assert set(numbers) <= set(reading.words_of(docs[:2]))
    assert [item.title[:4] for item in pdf.outline if not isinstance(item, list)] == numbers
    assert len(pdf.pages) == len(docs)
    assert not any(page.images for page in pdf.pages)


def test_the_notes_repeat_what_was_assumed_and_left_out(plain):
    words = " ".join(reading.words_of(plain[1][:1]))
    for expected in (
        "soil.allowable_kPa = 200",
        "settlement",
        "RESPONSIBLE ENGINEER",
        "ACI 318M-14",
    ):
        assert expected in words


def test_equal_floors_and_members_are_drawn_once(plain):
    words = reading.words_of(plain[1])
    assert [w for w in words if w.startswith("BOTTOM STEEL")] == ["BOTTOM STEEL: FIRST, ROOF"]
    assert words.count("BEAM B1 (300x600)") == words.count("COLUMN C1") == 1
    assert [w for w in words if w.startswith("PUNCHING STEEL")] == ["PUNCHING STEEL PS1"]
    assert any("D 731" in w for w in words)


def test_section_marks_point_to_sections_on_their_sheet(plain):
    (doc,) = [doc for doc in plain[1] if "BEAM B1 (300x600)" in reading.words_of([doc])]
    (texts,) = [t for _, t in reading.views(doc) if "BEAM B1 (300x600)" in [x.dxf.text for x in t]]
    flags = {t.dxf.text for t in texts if t.dxf.layer == "S-TITLES" and t.dxf.text.isdigit()}
    drawn = {m[1] for w in reading.words_of([doc]) if (m := re.fullmatch(r"B1: (\d+)-\1", w))}
    assert flags == drawn == {"1", "2"}


def test_long_plans_are_split_and_their_match_lines_name_the_right_sheet(long):
    homes = {w: f"S-{i:02d}" for i, doc in enumerate(long[1], 1) for w in reading.words_of([doc])}
    checked = 0
    for _, texts in (view for doc in long[1] for view in reading.views(doc)):
        words = [text.dxf.text for text in texts]
        for part, sheet in re.findall(r"MATCH LINE: PART (\d+), SHEET (S-\d+)", " ".join(words)):
            (title,) = re.findall(r"^(.+), PART \d+$", "\n".join(words), re.MULTILINE)
            assert homes[f"{title}, PART {part}"] == sheet
            assert "KEY PLAN" in words
            checked += 1
    assert checked >= 8
    assert any(re.match(r"BEAM B1 .*PART 2 OF", words) for words in homes)


def test_only_a_failing_member_is_clouded(plain, long):
    def clouds(docs):
        return sum(len(doc.modelspace().query("LWPOLYLINE[layer=='S-FAILS']")) for doc in docs)

    assert clouds(plain[1]) == 0 < clouds(long[1])
    words = reading.words_of(long[1])
    assert "B1 FAILS" in words
    assert any(re.search("DO NOT BUILD. B1 at 1-2/A, Roof: Too shallow", w) for w in words)


def test_users_text_stays_text(tmp_path):
    names = ("الطابق الأرضي", "../%%c\\P^J\n%<x>%", "屋顶" + "x" * 300)
    design, docs, pdf = issue(small_design(bays=1, names=names, project="فندق 2\n0\nEOF"), tmp_path)
    assert reading.bars_called_out(tmp_path / "drawings") == reading.bars_scheduled(design)
    for words in reading.words_of(docs):
        assert not re.search(r"%%|\\|%<|\n", words)
        assert not (re.search("[\u0600-\u06ff]", words) and re.search("[A-Za-z]", words))
    fonts = [str(f.get_object()["/BaseFont"]) for f in pdf.pages[0]["/Resources"]["/Font"].values()]
    assert any("DejaVu" in font for font in fonts)
    pictures = write_floor_pictures(design.building, tmp_path / "floors")
    assert sorted((tmp_path / "floors").iterdir()) == pictures
    assert [path.read_bytes()[:4] for path in pictures] == [b"\x89PNG"] * 3


def test_a_pdf_alone_makes_no_dxf(tmp_path):
    assert write_drawings(small_design(bays=1), None, tmp_path / "set.pdf") == []
    assert [path.name for path in tmp_path.iterdir()] == ["set.pdf"]


def test_bars_that_meet_are_named_under_their_own_detail_and_no_other():
    design = small_design()
    beam, other = design.elements["B0.0@Roof"], design.elements["B0.0@First"]
    congested = replace(beam, caution="Bars meet in B0.0@Roof.")
    job = Job(replace(design, elements={**design.elements, "B0.0@Roof": congested}), (500, 500))
    expected = f"CONGESTED. Bars meet in {job.name(beam.member)}."
    assert job.alarm([other.member, beam.member]) == expected
    assert job.alarm([other.member]) == ""


def test_notes_name_members_as_the_plans_do():
    design = small_design()
    beam = design.elements["B0.0@Roof"]
    job = Job(design, (500.0, 500.0))
    named = job.in_marks("B0.0@Roof is weak; B99@Roof and Ø8@200 are no members")
    assert re.fullmatch(rf"{beam.mark} at \S+, Roof is weak; B99@Roof and Ø8@200 .*", named)
    assert job.in_marks("B0.0 (Roof, grid A/1) sags") == f"{job.name(beam.member)} sags"


@pytest.mark.parametrize(
    ("demand", "words"), [(11260.4, "11260"), (0.0000523, "0.0000523"), (12.3456, "12.35")]
)
def test_a_reason_has_no_exponents(demand, words):
    assert str(Check("shear", "22.5", demand, 40.0, "kN")) == f"shear (22.5): {words} against 40 kN"

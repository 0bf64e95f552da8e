import random
from pathlib import Path

import ezdxf
import pytest

from adapters.dxf import document, read_dxf
from sample_models.drafting import AIA, Draftsman, Floor, Style
from schemas.errors import InputError
from schemas.settings import Settings
from tests.damage import damaged_dxf

APARTMENTS = Path(__file__).parents[2] / "sample_models" / "apartments.dxf"


def read(folder, data):
    path = folder / "مخطط 1.DXF"
    path.write_bytes(data)
    return read_dxf([path], Settings())


def saved(folder, drawing):
    drawing.saveas(folder / "made.dxf")
    return (folder / "made.dxf").read_bytes()


def arabic_plan(folder, version):
    floor = Floor(names=[("مكتب", 3, 3)], doors=[((1, 0), (1.9, 0))])
    floor.outline([(0, 0), (7, 0), (7, 6), (0, 6)], 0.2)
    draftsman = Draftsman(Style(version=version, layers={**AIA, "wall": "جدران"}))
    draftsman.document.encoding = "cp1256"
    draftsman.draw(floor)
    return saved(folder, draftsman.document)


RESAVED = {
    "as written": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "arabic code page": lambda text: text.encode("cp1256"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and ctrl-z": lambda text: ("\r\n\r\n" + text + "\r\n\x1a").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no end marker": lambda text: text[: text.rindex("  0\nEOF")].encode(),
}


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize(("version", "encoding"), [("R2000", "cp1256"), ("R2013", "utf-8")])
def test_files_as_people_save_them(tmp_path, way, version, encoding):
    text = arabic_plan(tmp_path, version).decode(encoding).replace("\r\n", "\n")
    building = read(tmp_path, RESAVED[way](text))
    assert [room.name for room in building.rooms] == ["مكتب"]
    assert [wall.thickness for wall in building.partitions] == [0.2] * 4


@pytest.mark.parametrize("padding", range(12))
def test_a_header_that_names_no_code_page(tmp_path, padding):
    """However long its lines, and wherever a reader might stop looking for one."""
    text = (
        arabic_plan(tmp_path, "R2013").decode().replace("$DWGCODEPAGE", "$UNUSED" + "X" * padding)
    )
    assert [room.name for room in read(tmp_path, text.encode()).rooms] == ["مكتب"]


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "empty"), (b"AC1032\0\0\0", "DWG.*Save it as DXF"), (b"%PDF-1.7", "not a DXF")],
)
def test_foreign_files(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, data)


def test_cut_off_file_is_never_read_in_part(tmp_path):
    data = APARTMENTS.read_bytes()
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path, data[: data.rindex(b"AcDbLine")])


def chain_of_blocks(depth, copies):
    drawing = ezdxf.new()
    drawing.blocks.new("B0").add_line((0, 0), (1, 1))
    for level in range(1, depth + 1):
        block = drawing.blocks.new(f"B{level}")
        for _ in range(copies):
            block.add_blockref(f"B{level - 1}", (0, 0))
    drawing.modelspace().add_blockref(f"B{depth}", (0, 0))
    return drawing


def test_block_bombs_are_refused_unopened(tmp_path):
    with pytest.raises(InputError, match="over 1,000,000 entities"):
        read(tmp_path, saved(tmp_path, chain_of_blocks(12, 10)))
    with pytest.raises(InputError, match="nested over 24"):
        read(tmp_path, saved(tmp_path, chain_of_blocks(40, 1)))
    array = chain_of_blocks(1, 1)
    array.modelspace()[0].grid((30_000, 30_000), (1, 1))
    with pytest.raises(InputError, match="over 1,000,000 entities"):
        read(tmp_path, saved(tmp_path, array))
    cycle = chain_of_blocks(2, 1)
    cycle.blocks.get("B0").add_blockref("B2", (0, 0))
    with pytest.raises(InputError, match="contains itself"):
        read(tmp_path, saved(tmp_path, cycle))


def test_file_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(document, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read(tmp_path, APARTMENTS.read_bytes())


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 1e30])
def test_absurd_coordinates(tmp_path, value):
    drawing = ezdxf.readfile(APARTMENTS)
    drawing.modelspace().add_line((0, 0), (value, 0), dxfattribs={"layer": "WALLS"})
    with pytest.raises(InputError, match="not a number, or absurdly large"):
        read(tmp_path, saved(tmp_path, drawing))


def test_wrong_unit_is_named():
    for unit in ("m", "ft"):
        with pytest.raises(InputError, match=r"input\.unit"):
            read_dxf([APARTMENTS], Settings(input={"unit": unit}))


def test_references_are_not_followed(tmp_path):
    drawing = ezdxf.readfile(APARTMENTS)
    drawing.add_xref_def(str(APARTMENTS), "NEIGHBOUR")
    drawing.modelspace().add_blockref("NEIGHBOUR", (23_000, 0))
    building = read(tmp_path, saved(tmp_path, drawing))
    assert max(wall.end[0] for wall in building.partitions) < 23
    assert any("NEIGHBOUR" in warning for warning in building.warnings)


@pytest.mark.parametrize("seed", range(8))
def test_damaged_copies_are_read_or_refused(tmp_path, seed):
    try:
        building = read(tmp_path, damaged_dxf(APARTMENTS.read_bytes(), random.Random(seed)))
    except InputError as error:
        assert "مخطط 1.DXF" in str(error)
    else:
        assert 200 < sum(member.outline.area for member in building.members) < 330

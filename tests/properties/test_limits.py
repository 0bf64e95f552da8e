"""Files past the stated limits are refused at once: all of them in one capped process."""

import zipfile

import ezdxf
import shapely

from sample_models.builder import Model
from tests.dxf.test_dxf_bad_input import chain_of_blocks
from tests.properties.capped import ends_of


def of_size(size):
    def write(path):
        with path.open("wb") as file:
            file.truncate(size)

    return write


def zip_bomb(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("model.ifc", "ISO-10303-21;")
        archive.infolist()[0].file_size = 1_000_000_001


def floors(count, side):
    def write(path):
        model = Model()
        model.level("Ground", 0.0)
        for top in range(3, 3 * count + 1, 3):
            model.slab(shapely.box(0, 0, side, side), top, 0.25)
            for corner in ((0, 0), (side, 0), (side, side), (0, side)):
                model.column(corner, (0.5, 0.5), top - 3, top)
        model.save(path)

    return write


def repeated_block(path):
    drawing = chain_of_blocks(1, 1)
    drawing.modelspace()[0].grid((30_000, 30_000), (1, 1))
    drawing.saveas(path)


def many_levels(path):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    space.add_text("LOADPATH FRAMING 1", dxfattribs={"layer": "LP-FORMAT"})
    for number in range(110):
        corners = shapely.box(number * 10_000, 0, number * 10_000 + 9000, 9000).exterior.coords
        space.add_lwpolyline(corners, dxfattribs={"layer": "LP-LEVEL"})
        at = {"layer": "LP-LEVEL", "insert": (number * 10_000 + 500, 500)}
        space.add_text(f"Level {number}; z={3000 * number}", dxfattribs=at)
    drawing.saveas(path)


PAST_THE_LIMITS = {
    "large.ifc": (of_size(1_000_000_001), "over 1000 MB"),
    "bomb.ifczip": (zip_bomb, "unzips to over 1000 MB"),
    "crowded.ifc": (
        lambda path: path.write_text(f"ISO-10303-21;{';' * 15_000_000}END-ISO-10303-21;"),
        "over 15,000,000 entities",
    ),
    "tall.ifc": (floors(110, 6), "the limit is 100 storeys"),
    "wide.ifc": (floors(1, 700), "the limit for one mesh"),
    "large.dxf": (of_size(200_000_001), "limit of 200 MB"),
    "crowded.dxf": (
        lambda path: path.write_text(
            "0\nSECTION\n2\nENTITIES\n" + "0\nPOINT\n" * 1_000_001 + "0\nENDSEC\n"
        ),
        "over 1,000,000 entities",
    ),
    "bomb.dxf": (lambda path: chain_of_blocks(12, 10).saveas(path), "over 1,000,000 entities"),
    "nested.dxf": (lambda path: chain_of_blocks(40, 1).saveas(path), "nested over 24"),
    "repeated.dxf": (repeated_block, "over 1,000,000 entities"),
    "tall.dxf": (many_levels, "at most 100"),
}


def test_past_each_limit_a_model_is_refused_within_the_caps(tmp_path):
    for name, (write, _) in PAST_THE_LIMITS.items():
        write(tmp_path / name)
    out = tmp_path / "out"
    commands = {name: ["design", tmp_path / name, "--out", out] for name in PAST_THE_LIMITS}
    for name, (status, said) in ends_of(commands, tmp_path, seconds=120).items():
        (tmp_path / name).unlink()
        assert (status, PAST_THE_LIMITS[name][1] in said) == (2, True), said
        assert name in said.partition("Refused")[2]
    assert not out.exists()

"""Files as people save them, and files that must be refused."""

import math
import random
import re
import zipfile

import pytest
from shapely import box

from adapters.ifc import files, kernel, read_ifc
from adapters.ifc.step import enum
from sample_models.builder import Model, window
from schemas.errors import InputError
from schemas.geometry import Placement
from schemas.members import Column, Slab
from schemas.settings import Settings
from tests.damage import damaged_ifc


def summary(building):
    return sorted((m.kind, m.size, m.levels, round(m.outline.area, 4)) for m in building.members)


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", ""),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: "\n\n" + text + "\0\0\x1a",
        lambda text: text.replace("DATA;", "DATA;\n/* a comment; with #5 in it */"),
        lambda text: text.replace("'IFC4'", "'IFC4X3_ADD2'"),
        lambda text: text.replace("'IFC4'", "'IFC4X3_RC1'"),
        lambda text: text.replace("'IFC4'", "'ifc4x1'"),
        lambda text: text.replace("'IFC4'", "'IFC2X3'"),
        lambda text: text.replace("'IFC4'", "'IFC2X_FINAL'"),
    ],
)
def test_any_encoding_line_end_or_schema_reads_the_same(read, table, edit):
    assert summary(read(table(), edit)) == summary(read(table()))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1256"])
def test_arabic_that_is_not_escaped_is_kept(read, table, encoding):
    building = read(table(), lambda text: text.replace("'Roof'", "'السطح'").encode(encoding))
    assert building.storeys[-1].name == "السطح"


def test_a_zipped_model_under_an_arabic_name(tmp_path, table):
    plain = table().save(tmp_path / "a.ifc")
    zipped = tmp_path / "مبنى 1.IFCZIP"
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "textures")
        archive.writestr("__MACOSX/._A.IFC", "junk")
        archive.write(plain, "folder/A.IFC")
    assert summary(read_ifc(zipped, Settings())) == summary(read_ifc(plain, Settings()))
    zipped.write_bytes(zipped.read_bytes()[:-200])
    with pytest.raises(InputError, match="cut-off archive"):
        read_ifc(zipped, Settings())


def without_lines(text, kind):
    return re.sub(rf"#\d+={kind}\(.*\n", "", text)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: " ", "is empty"),
        (lambda text: text[: len(text) // 2], "cut off"),
        (lambda text: text[: text.index("ENDSEC;\nEND")], "cut off"),
        (lambda text: b"%PDF-1.7\n\xff\xfe\x00", "not an IFC file"),
        (lambda text: "<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "AUTOMOTIVE_DESIGN"),
        (lambda text: without_lines(text, "IFCRECTANGLEPROFILEDEF"), "damaged"),
        (lambda text: without_lines(text, "IFCCOLUMN"), "damaged"),
        (lambda text: without_lines(text, "IFCCARTESIANPOINT"), "damaged"),
        (lambda text: re.sub("IFCCOLUMN|IFCSLAB", "IFCFURNITURE", text), "no columns"),
    ],
)
def test_what_is_not_a_whole_model_is_refused_by_name(read, table, edit, cause):
    with pytest.raises(InputError, match=rf"model\.ifc.*{cause}"):
        read(table(), edit)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"gone\.ifc does not exist"):
        read_ifc(tmp_path / "gone.ifc", Settings())
    with pytest.raises(InputError, match="cannot be read"):
        read_ifc(tmp_path, Settings())


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_FILE_BYTES", "is over"), ("MAX_UNZIPPED_BYTES", "unzips"), ("MAX_ENTITIES", "entities")],
)
def test_limits(tmp_path, table, monkeypatch, limit, cause):
    with zipfile.ZipFile(tmp_path / "big.ifczip", "w") as archive:
        archive.write(table().save(tmp_path / "a.ifc"), "a.ifc")
    monkeypatch.setattr(files, limit, 50)
    with pytest.raises(InputError, match=rf"big\.ifczip.*{cause}"):
        read_ifc(tmp_path / "big.ifczip", Settings())


@pytest.mark.parametrize("fault", ["import os; os._exit(139)", "import time; time.sleep(60)"])
def test_a_kernel_that_dies_or_hangs_is_a_message(read, table, tmp_path, monkeypatch, fault):
    (tmp_path / "server.py").write_text(fault)
    monkeypatch.setattr(kernel, "_SERVER", tmp_path / "server.py")
    monkeypatch.setattr(kernel, "SECONDS_FOR_A_SHAPE", 0.3)
    model = table()
    model.add("IfcSlab", [model.step.new("IfcSphere", model.axes(), 500.0)])
    with pytest.raises(InputError, match=r"model\.ifc: the geometry kernel crashed or hung"):
        read(model)


@pytest.mark.parametrize("unit_m", [1.0, 0.01, 0.3048, 0.0254])
@pytest.mark.parametrize("angle", [0.0, 0.63, -2.2])
def test_units_turns_and_far_origins_change_no_size(read, table, unit_m, angle):
    site = Placement(angle, (742_310.25, 3_512_004.5, 912.0))
    building = read(table(site=site, unit_m=unit_m))
    assert summary(building.moved(site.inverse())) == summary(read(table()))
    centres = [column.centre for column in building.every(Column)]
    assert min(math.dist(centre, site.point((6, 5))) for centre in centres) < 1e-5
    assert [storey.elevation for storey in building.storeys] == [912.0, 915.0]


@pytest.mark.parametrize(
    ("unit_m", "edit"),
    [
        (0.001, lambda text: text.replace(".MILLI.", "$")),
        (1.0, lambda text: text.replace(".LENGTHUNIT.,$", ".LENGTHUNIT.,.MILLI.")),
        (0.01, lambda text: text.replace(".CENTI.", ".MILLI.")),
    ],
)
def test_a_wrong_unit_is_found_out_and_warned_of(read, table, unit_m, edit):
    building = read(table(unit_m=unit_m), edit)
    assert summary(building) == summary(read(table()))
    assert "input.unit" in building.warnings[0]


def test_the_unit_setting_wins_unless_it_is_absurd(read, table):
    assert read(table(unit_m=0.01), input={"unit": "in"}).every(Slab)[0].thickness == 0.508
    with pytest.raises(InputError, match="as if it were in mm"):
        read(table(), input={"unit": "m"})


def test_a_stray_element_far_away_is_left_out_with_a_warning(read, table):
    model = table()
    model.column((90_000, 0), (0.3, 0.3), 0, 3)
    building = read(model)
    assert len(building.every(Column)) == 4
    assert "from the rest" in building.set_aside[0].reason
    assert building.warnings


def test_shapes_that_refer_to_themselves_are_reported(read, table):
    model = table()
    solid = model.prism(box(0, 0, 1, 1), 0, 1)
    source = model.step.new("IfcRepresentationMap", model.axes(), model.representation([solid]))
    shift = model.step.add(
        "IfcCartesianTransformationOperator3D", None, None, model.point((0, 0, 0)), None, None
    )
    mapped = model.step.new("IfcMappedItem", source, shift)
    model.add("IfcColumn", [mapped], form="MappedRepresentation")
    building = read(model, lambda text: text.replace(f"({solid})", f"({mapped})"))
    assert "nested too deeply" in building.set_aside[0].reason


def varied_model():
    model = Model()
    model.level("Ground", 0.0)
    model.column((0, 0), (0.4, 0.3), 0, 3)
    model.column((6, 0), 0.4, 0, 3)
    model.wall((0, 5), (6, 5), 0.2, 0, 3, [window(3)], [("Stone", 0.05), ("Concrete", 0.15)])
    model.beam((0, 0), (6, 0), (0.3, 0.5), 3)
    model.room("Office", box(0, 0, 6, 5))
    model.add("IfcFooting", [model.prism(box(-1, -1, 1, 1), -0.5, 0)])
    model.dog_leg((2, 2), (6, 2), 2.4, 0, 3)
    model.slab(box(0, 0, 6, 5), 3, 0.2, holes=[box(2, 1, 5, 3)])
    model.element("IfcSlab", "Shapeless", None, [enum("FLOOR")])
    return model


def test_damaged_copies_are_read_or_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel.Kernel, "mesh", lambda *_: None)
    path = varied_model().save(tmp_path / "model.ifc")
    text, chance, outcomes = path.read_text(), random.Random(8), set()
    for _ in range(60):
        path.write_text(damaged_ifc(damaged_ifc(text, chance), chance))
        try:
            building = read_ifc(path, Settings())
        except InputError as error:
            assert "model.ifc" in str(error)
            outcomes.add("refused")
        else:
            assert all(math.isfinite(m.outline.area + m.top) for m in building.members)
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_the_architects_file_adds_to_the_engineers_and_doubles_nothing(tmp_path, table):
    engineer, architect = table(), Model("Architect", unit_m=1.0)
    engineer.wall((0, 5), (6, 5), 0.2, 0, 3)
    architect.level("Ground", 0.0)
    architect.column((0, 0), (0.44, 0.34), 0, 2.8, material=None)
    architect.wall((0, 5), (6, 5), 0.24, 0, 2.8, material=None)
    architect.wall((0, 0), (6, 0), 0.2, 0, 2.8, [window(3)], "Brick")
    architect.slab(box(0, 0, 6, 5), 3.07, 0.07, "Tiles")
    architect.room("Shop", box(0, 0, 6, 5))
    paths = [engineer.save(tmp_path / "s.ifc"), architect.save(tmp_path / "a.ifc")]
    both = read_ifc(paths, Settings())
    assert summary(both) == summary(read_ifc(paths[0], Settings()))
    assert (len(both.partitions), both.rooms[0].name, len(both.set_aside)) == (1, "Shop", 4)

from pathlib import Path

import ezdxf
import pytest
import shapely

from adapters.dxf import read_dxf
from adapters.settings_file import load_settings
from pipeline.cli import main
from pipeline.run import frame_building
from schemas.errors import InputError
from schemas.members import Beam, Column, Slab, Wall
from schemas.settings import Settings

APARTMENTS = Path(__file__).parents[2] / "sample_models" / "apartments.dxf"
TWO_STOREYS = ["storeys.count=2"]


def run_frame(folder):
    with pytest.raises(SystemExit) as stop:
        main(["frame", str(APARTMENTS), "--out", str(folder), "--set", *TWO_STOREYS])
    return stop.value.code


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frame")
    assert run_frame(folder) == 0
    return folder


@pytest.fixture(scope="module")
def original(folder):
    return read_dxf([folder / "framing.dxf"], Settings())


def reread(drawing, folder):
    drawing.saveas(folder / "edited.dxf")
    return read_dxf([folder / "edited.dxf"], Settings())


def changes(before, after):
    def facts(building):
        return {(m.kind, m.size, m.top, m.outline.wkt): m for m in building.members}

    old, new = facts(before), facts(after)
    return [old[key] for key in old if key not in new], [new[key] for key in new if key not in old]


def test_unchanged_it_gives_the_same_structure(folder, original):
    settings = load_settings(APARTMENTS.with_suffix(".toml"), TWO_STOREYS)
    written = load_settings(folder / "framing.toml")
    assert written.model_dump(exclude={"sheets"}) == settings.model_dump(exclude={"sheets"})
    assert written.sheets.project == (settings.sheets.project or "apartments")
    direct = frame_building(read_dxf([APARTMENTS], settings), settings)
    again = frame_building(original, settings)
    assert set(again.graph.edges) == set(direct.graph.edges)
    assert {m.id: (m.size, m.origin) for m in again.members} == {
        m.id: (m.size, m.origin) for m in direct.members
    }
    for member in direct.members:
        assert again[member.id].outline.hausdorff_distance(member.outline) < 0.002
        assert again[member.id].levels == pytest.approx(member.levels)
    assert [len(w.openings) for w in again.partitions] == [
        len(w.openings) for w in direct.partitions
    ]
    assert [room.name for room in again.rooms] == [room.name for room in direct.rooms]
    assert [len(u.lines) for u in again.underlays] == [len(u.lines) for u in direct.underlays]


def test_moving_a_column_moves_only_it(folder, original, tmp_path):
    drawing = ezdxf.readfile(folder / "framing.dxf")
    drawing.modelspace().query('LWPOLYLINE[layer=="LP-COLUMN"]')[3].translate(0, 2500, 0)
    (old,), (new,) = changes(original, reread(drawing, tmp_path))
    assert new.centre == pytest.approx((old.centre[0], old.centre[1] + 2.5))
    assert new.size == old.size


@pytest.mark.parametrize("layer", ["LP-COLUMN", "LP-BEAM"])
def test_retyping_a_size_changes_only_it(folder, original, tmp_path, layer):
    drawing = ezdxf.readfile(folder / "framing.dxf")
    drawing.modelspace().query(f'TEXT[layer=="{layer}"]')[2].dxf.text = "350 x 750; fixed"
    (old,), (new,) = changes(original, reread(drawing, tmp_path))
    assert (new.size, new.size_fixed, new.origin) == ("350x750", True, "read")
    assert new.outline.centroid.distance(old.outline.centroid) < 1e-6


def test_drawing_and_erasing_beams(folder, original, tmp_path):
    drawing = ezdxf.readfile(folder / "framing.dxf")
    space = drawing.modelspace()
    first = space.query('LWPOLYLINE[layer=="LP-BEAM"]')[0]
    x, y = first.get_points("xy")[0]
    space.delete_entity(first)
    space.add_line((x + 700, y + 700), (x + 700, y + 4700), {"layer": "LP-BEAM"})
    space.add_text("200x450", dxfattribs={"layer": "LP-BEAM", "insert": (x + 800, y + 2500)})
    (old,), (new,) = changes(original, reread(drawing, tmp_path))
    assert (new.size, new.length, new.top) == ("200x450", pytest.approx(4), old.top)


def test_it_survives_a_program_that_drops_extended_data(folder, original, tmp_path):
    drawing = ezdxf.readfile(folder / "framing.dxf")
    for entity in drawing.modelspace():
        entity.discard_xdata("LOADPATH")
    assert changes(original, reread(drawing, tmp_path)) == ([], [])


def test_an_edited_drawing_is_never_overwritten(tmp_path, capsys):
    (tmp_path / "framing.dxf").write_text("mine")
    assert run_frame(tmp_path) == 2
    assert "never overwritten" in capsys.readouterr().err
    assert (tmp_path / "framing.dxf").read_text() == "mine"


def from_scratch(version="1", beam="300x500"):
    drawing = ezdxf.new()
    space = drawing.modelspace()

    def box(layer, *bounds):
        corners = shapely.box(*bounds).exterior.coords[:-1]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    def text(layer, words, x, y):
        space.add_text(words, height=100, dxfattribs={"layer": layer, "insert": (x, y)})

    text("LP-FORMAT", f"LOADPATH FRAMING {version}", 0, 13_000)
    for x, title in ((-20_000, "Ground; z=0"), (0, "Roof; z=3500")):
        box("LP-LEVEL", x, 0, x + 12_000, 12_000)
        text("LP-LEVEL", title, x + 500, 500)
    box("LP-COLUMN", 1800, 1850, 2200, 2150)
    space.add_circle((8000, 2000), 200, {"layer": "LP-COLUMN"})
    space.add_line((2000, 7000), (8000, 7000), {"layer": "LP-WALL"})
    text("LP-WALL", "250", 5000, 7300)
    space.add_line((2000, 2000), (8000, 2000), {"layer": "LP-BEAM"})
    text("LP-BEAM", beam, 5000, 2200)
    box("LP-SLAB", 2000, 2000, 8000, 7000)
    text("LP-SLAB", "180; solid", 3000, 5000)
    box("LP-VOID", 6000, 4000, 7000, 5000)
    return drawing


def test_drawn_from_scratch_it_is_read_exactly(tmp_path):
    building = reread(from_scratch(), tmp_path)
    assert building.exact
    assert [(c.size, c.centre, c.levels) for c in building.every(Column)] == [
        ("300x400", (2, 2), (0, 3.5)),
        ("Ø400", (8, 2), (0, 3.5)),
    ]
    (wall,), (beam,), (slab,) = (building.every(kind) for kind in (Wall, Beam, Slab))
    assert (wall.size, beam.size, slab.size, slab.system) == ("250", "300x500", "180", "solid")
    assert slab.plan.area == pytest.approx(29)
    framed = frame_building(building, Settings())
    assert {member.origin for member in framed.members} == {"read"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": "2"}, "reads version 1"),
        ({"beam": "30x50"}, "in cm"),
        ({"beam": "300x500; hiden"}, '"hiden" is not understood'),
        ({"beam": "hidden"}, r"LP-BEAM \(Roof, at 5000, 2000\).*needs its size"),
    ],
)
def test_slips_are_named(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        reread(from_scratch(**change), tmp_path)

"""Plans are drawn from known dimensions, and what is read is held against those."""

import math
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest
import shapely

from adapters.dxf import read_dxf
from sample_models.drafting import AIA, UNITS, Draftsman, Floor, Style
from schemas.errors import InputError
from schemas.members import Beam, Column, Slab, Wall
from schemas.settings import Settings

SAMPLES = Path(__file__).parents[2] / "sample_models"
GRID = [(x, y) for x in (0, 6, 12) for y in (0, 8)]


def house(title="", columns=True):
    """12 x 8 m to the axes of 200 mm walls: two rooms, two doors and a window."""
    floor = Floor(title)
    floor.outline([(0, 0), (12, 0), (12, 8), (0, 8)], 0.2)
    floor.walls.append(((6, 0), (6, 8), 0.2))
    floor.doors += [((6, 2), (6, 2.9)), ((2, 0), (2.9, 0))]
    floor.windows.append(((8, 8), (10, 8)))
    floor.columns = [(x, y, 0.4, 0.6) for x, y in GRID] * columns
    floor.names += [("Office", 3, 6), ("Store", 9, 6)]
    floor.tables.append((3, 4))
    return floor


def drawn(*floors, **style):
    draftsman = Draftsman(Style(**style))
    for place, floor in enumerate(floors):
        draftsman.draw(floor, (30.0 * place, 3.0 * place))
    return draftsman


def read(draftsman, folder, binary=False, **settings):
    draftsman.save(folder / "plan.dxf", binary)
    return read_dxf([folder / "plan.dxf"], Settings(**settings))


def assert_is_the_house(building):
    columns = building.every(Column)
    assert sorted((round(c.centre[0], 2), round(c.centre[1], 2)) for c in columns) == GRID
    for column in columns:
        x0, y0, x1, y1 = column.outline.bounds
        assert (x1 - x0, y1 - y0) == pytest.approx((0.4, 0.6), abs=0.006)
    (slab,) = building.every(Slab)
    assert slab.plan.area == pytest.approx(12.2 * 8.2, rel=0.012)
    assert sum(wall.length for wall in building.partitions) == pytest.approx(48, abs=4)
    openings = sorted((o.sill, o.end - o.start) for w in building.partitions for o in w.openings)
    assert [sill for sill, _ in openings] == [0, 0, 0.9]
    assert [width for _, width in openings] == pytest.approx([0.9, 0.9, 2.0], abs=0.03)
    assert sorted(room.name for room in building.rooms) == ["Office", "Store"]


@pytest.mark.parametrize("unit", UNITS)
def test_unit_comes_from_the_evidence_not_the_header(tmp_path, unit):
    wrong = "m" if unit == "mm" else "mm"
    assert_is_the_house(read(drawn(house(), unit=unit, header=wrong), tmp_path))


@pytest.mark.parametrize(
    ("walls", "columns"),
    [
        ("lines", "open"),
        ("outlines", "lines"),
        ("hatched", "hatch"),
        ("single", "solid"),
        ("wide", "block"),
        ("mline", "polyline"),
    ],
)
def test_drafting_styles(tmp_path, walls, columns):
    assert_is_the_house(read(drawn(house(), walls=walls, columns=columns), tmp_path))


@pytest.mark.parametrize(("version", "binary"), [("R12", False), ("R12", True), ("R2018", True)])
def test_versions_and_binary(tmp_path, version, binary):
    assert_is_the_house(read(drawn(house(), version=version), tmp_path, binary))


@pytest.mark.parametrize("layer", ["0", "A-WALL"])
def test_columns_on_another_layer(tmp_path, layer):
    assert_is_the_house(read(drawn(house(), layers={**AIA, "column": layer}), tmp_path))


def test_everything_on_layer_0(tmp_path):
    style = {"layers": dict.fromkeys(AIA, "0"), "columns": "hatch"}
    assert_is_the_house(read(drawn(house(), **style), tmp_path))


def test_exploded_hatching_is_no_wall(tmp_path):
    draftsman = drawn(house())
    for step in range(40):
        draftsman.line("wall", (6.5 + 0.1 * step, -0.1), (6.7 + 0.1 * step, 0.1))
    assert_is_the_house(read(draftsman, tmp_path))


def test_settings_overrule_a_misleading_name(tmp_path):
    draftsman = drawn(house(), layers={**AIA, "column": "FURNITURE-2"})
    assert not read(draftsman, tmp_path).every(Column)
    assert_is_the_house(read(draftsman, tmp_path, input={"layers": {"furniture-2": "column"}}))


def test_plans_are_ordered_by_title_and_aligned(tmp_path):
    titles = ("2-3 FLOOR PLAN", "SECTION A-A", "GROUND FLOOR PLAN", "", "BASEMENT", "FIRST FLOOR")
    building = read(drawn(*map(house, titles)), tmp_path)
    assert [(s.name, round(s.elevation, 1)) for s in building.storeys] == [
        ("Basement", -3.2),
        ("Ground", 0.0),
        ("Level 1", 3.2),
        ("Level 2", 6.4),
        ("Level 3", 9.6),
        ("Roof", 12.8),
    ]
    assert (
        len({(round(c.centre[0], 3), round(c.centre[1], 3)) for c in building.every(Column)}) == 6
    )
    assert sum("spare copy" in warning for warning in building.warnings) == 1


def test_a_turned_plan_is_turned_back(tmp_path):
    ground, first = house("GROUND FLOOR"), house("FIRST FLOOR")
    for floor in (ground, first):
        floor.walls.append(((0, 5), (6, 5), 0.2))
    draftsman = drawn(ground)
    draftsman.style = replace(draftsman.style, turn=math.radians(30))
    draftsman.draw(first, (40, 0))
    lower, upper = read(draftsman, tmp_path).every(Slab)
    assert lower.plan.symmetric_difference(upper.plan).area < 0.3


def test_typical_plan_fills_up_to_the_count(tmp_path):
    draftsman = drawn(house("GROUND FLOOR"), house("TYPICAL FLOOR PLAN", columns=False))
    building = read(draftsman, tmp_path, storeys={"count": 5})
    assert (len(building.every(Slab)), len(building.every(Column))) == (5, 6)
    assert any("storeys.count" in warning for warning in read(draftsman, tmp_path).warnings)


def test_untitled_plans_stop_and_name_the_setting(tmp_path):
    draftsman = drawn(house(columns=False), house())
    with pytest.raises(InputError, match=r"several plans.*1: untitled.*input\.plans"):
        read(draftsman, tmp_path)
    building = read(draftsman, tmp_path, input={"plans": ["1-2", "ground"]})
    assert len(building.every(Slab)) == 3
    assert {column.bottom for column in building.every(Column)} == {0.0}


def test_one_file_for_each_floor(tmp_path):
    paths = [tmp_path / "A-01 first floor.dxf", tmp_path / "A-02 ground floor.dxf"]
    drawn(house(columns=False)).save(paths[0])
    drawn(house()).save(paths[1])
    building = read_dxf(paths, Settings())
    assert [storey.name for storey in building.storeys] == ["Ground", "Level 1", "Roof"]
    assert {column.bottom for column in building.every(Column)} == {0.0}


def test_roof_plan_makes_a_storey_only_of_the_stair_head(tmp_path):
    roof = Floor("ROOF PLAN")
    roof.outline([(0, 0), (12, 0), (12, 8), (0, 8)], 0.2)
    roof.walls += [((0, 4), (3, 4), 0.2), ((3, 4), (3, 0), 0.2)]
    roof.doors.append(((3, 2), (3, 2.9)))
    building = read(drawn(house("GROUND FLOOR"), roof), tmp_path)
    areas = [slab.plan.area for slab in building.every(Slab)]
    assert areas == pytest.approx([12.2 * 8.2, 3.2 * 4.2], rel=0.08)
    parapets = [wall for wall in building.partitions if wall.top - wall.bottom < 1.5]
    assert sum(wall.length for wall in parapets) == pytest.approx(33, abs=1)


def test_courtyard_stays_open_and_balcony_is_added(tmp_path):
    floors = [house("GROUND FLOOR", False), house("FIRST FLOOR", False)]
    for floor in floors:
        floor.outline([(7.5, 2), (10.5, 2), (10.5, 5), (7.5, 5)], 0.2)
        floor.names.append(("منور", 9, 3.5))
    floors[1].rails.append([(1, -0.1), (1, -1.6), (5, -1.6), (5, -0.1)])
    first, roof = read(drawn(*floors), tmp_path).every(Slab)
    assert roof.plan.area == pytest.approx(12.2 * 8.2 - 2.8**2, rel=0.005)
    assert first.plan.area - roof.plan.area == pytest.approx(4 * 1.5, rel=0.03)


def test_curved_wall(tmp_path):
    floor = house(columns=False)
    floor.walls.remove(((12, 0), (12, 8), 0.2))
    draftsman = drawn(floor, unit="m")
    for radius in (3.9, 4.1):
        draftsman.space.add_arc((12, 4), radius, -90, 90, dxfattribs={"layer": "A-WALL"})
    (slab,) = read(draftsman, tmp_path).every(Slab)
    assert slab.plan.area == pytest.approx(12.1 * 8.2 + math.pi * 4.1**2 / 2, rel=0.015)


def test_structural_plan_shows_the_slab_overhead(tmp_path):
    draftsman = drawn(unit="m")

    def box(layer, *bounds):
        corners = shapely.box(*bounds).exterior.coords[:-1]
        draftsman.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    box("SLAB", -0.2, -0.2, 12.2, 8.2)
    box("Opening", 2, 2, 4, 3)
    box("SHEAR WALL", 8, 3, 11, 3.25)
    box("BEAMS", 0.2, -0.15, 5.8, 0.15)
    for x, y in GRID:
        box("COLUMNS", x - 0.2, y - 0.2, x + 0.2, y + 0.2)
    draftsman.text("B1 30x65", (3, 0.4), 0.2)
    draftsman.text("t = 220", (9, 6), 0.2)
    building = read(draftsman, tmp_path)
    (slab,), (beam,), (wall,) = (building.every(kind) for kind in (Slab, Beam, Wall))
    assert (slab.plan.area, slab.thickness) == pytest.approx((12.4 * 8.4 - 2, 0.22), rel=0.002)
    assert (beam.width, beam.depth, beam.length, beam.top) == pytest.approx((0.3, 0.65, 5.6, 3.2))
    assert (wall.length, wall.thickness) == pytest.approx((3, 0.25))


def test_library_sample():
    building = read_dxf([SAMPLES / "library.dxf"], Settings())
    assert [s.name for s in building.storeys] == [
        "Basement",
        "Ground",
        "Level 1",
        "Level 2",
        "Roof",
    ]
    assert len(building.every(Column)) == 3 * 24 + 20
    assert sorted(line.label for line in building.grid) == list("123456ABCD")
    assert sorted(r.shaft for r in building.rooms if r.shaft) == ["lift"] * 4 + ["stair"] * 4
    assert "أرشيف" in {room.name for room in building.rooms}
    holes = [sum(shapely.Polygon(r).area for r in s.plan.interiors) for s in building.every(Slab)]
    shafts = 2.8 * 4.2 + 2.2 * 2.2
    assert holes == pytest.approx([shafts, shafts + 4.8 * 5.15, shafts, 0], rel=0.03)


def test_a_repeated_plan_keeps_its_stair_well_in_all_but_the_roof():
    building = read_dxf([SAMPLES / "apartments.dxf"], Settings(storeys={"count": 3}))
    holes = [sum(shapely.Polygon(r).area for r in s.plan.interiors) for s in building.every(Slab)]
    assert holes == pytest.approx([2.8 * 4.2, 2.8 * 4.2, 0], rel=0.03)


def test_unclear_unit_stops(tmp_path):
    document = ezdxf.new(units=0)
    document.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 30), (0, 30)], close=True)
    document.saveas(tmp_path / "plan.dxf")
    with pytest.raises(InputError, match=r"input\.unit"):
        read_dxf([tmp_path / "plan.dxf"], Settings())

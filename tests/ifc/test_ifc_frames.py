"""Columns, beams and walls, in the forms that exports give them."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import Polygon, box

from adapters.ifc.step import enum, typed
from adapters.ifc.vocabulary import strength_of, substance_of
from sample_models.builder import BLOCKWORK, door, window
from schemas.geometry import band
from schemas.members import Beam, Column, Opening, Other, Slab, Wall

SQUARE = [(-0.2, -0.15), (0.2, -0.15), (0.2, 0.15), (-0.2, 0.15)]
I_SECTION = (
    box(-0.1, -0.2, 0.1, 0.2) - box(0.005, -0.185, 1, 0.185) - box(-1, -0.185, -0.005, 0.185)
)


def only(building, kind):
    (member,) = building.every(kind)
    return member


def at(ring, z):
    return [(x, y, z) for x, y in ring]


def arc(radius, sweep, steps=24):
    return tuple((radius * math.cos(a), radius * math.sin(a)) for a in np.linspace(0, sweep, steps))


@pytest.mark.parametrize("scrambled", [False, True])
def test_a_brep_column_however_its_faces_are_wound(model, read, faceted, scrambled):
    model.add("IfcColumn", [faceted(model, at(SQUARE, 0), at(SQUARE, 3), scrambled)], form="Brep")
    column = only(read(model), Column)
    assert (column.section.shape, column.size, column.levels) == ("rectangle", "400x300", (0, 3))


def test_a_face_set_that_is_mapped_scaled_and_mirrored(model, read):
    step, corners = model.step, [[1000.0 * v for v in p] for p in at(SQUARE, 0) + at(SQUARE, 1.5)]
    rings = [(4, 3, 2, 1), (5, 6, 7, 8), (1, 2, 6, 5), (2, 3, 7, 6), (3, 4, 8, 7), (4, 1, 5, 8)]
    faces = [step.new("IfcIndexedPolygonalFace", ring) for ring in rings]
    points = step.new("IfcCartesianPointList3D", corners)
    solid = step.new("IfcPolygonalFaceSet", points, True, faces, None)
    source = step.new("IfcRepresentationMap", model.axes(), model.representation([solid]))
    x, y, z = (model.direction(d) for d in ((0, 1, 0), (1, 0, 0), (0, 0, 1)))
    target = step.new(
        "IfcCartesianTransformationOperator3DnonUniform",
        x,
        y,
        model.point((5, 2, 0)),
        1.0,
        z,
        1.0,
        2.0,
    )
    model.add("IfcColumn", [step.new("IfcMappedItem", source, target)])
    column = only(read(model), Column)
    assert column.outline.bounds == approx((4.85, 1.8, 5.15, 2.2))
    assert column.top == 3


def test_round_and_l_shaped_columns(model, read):
    model.column((0, 0), 0.45, 0, 3)
    model.add("IfcColumn", [model.prism(shapely.Point(5, 0).buffer(0.25, quad_segs=3), 0, 3)])
    ell = box(9, 0, 9.7, 0.25) | box(9, 0, 9.25, 0.6)
    model.add("IfcColumn", [model.prism(ell, 0, 3)])
    round_one, faceted_one, corner = read(model).every(Column)
    assert (round_one.size, faceted_one.size) == ("Ø450", "Ø500")
    assert corner.section.shape == "polygon"
    assert (corner.outline ^ ell).area < 0.002


def test_a_capital_does_not_widen_the_shaft(model, read):
    shaft, head = box(-0.2, -0.2, 0.2, 0.2), box(-0.6, -0.6, 0.6, 0.6)
    model.add("IfcColumn", [model.prism(shaft, 0, 2.7), model.prism(head, 2.7, 3)])
    assert only(read(model), Column).size == "400x400"


def test_a_column_that_its_walls_were_cut_out_of(model, read):
    whole = Polygon(SQUARE)
    left = whole - box(-1, -0.135, 0.185, 0.135)
    model.add("IfcColumn", [model.prism(left, 0, 2.8), model.prism(whole, 2.8, 3)])
    assert only(read(model), Column).size == "400x300"


def test_finishes_and_copies_of_a_column_are_set_aside(model, read):
    model.column((0, 0), (0.6, 0.6), 0, 3)
    model.column((0, 0), (0.6, 0.6), 0, 3)
    model.column((0, 0), (0.64, 0.64), 0, 3, material="Plaster")
    model.column((0, 0), (0.62, 0.62), 0, 3, material=None)
    building = read(model)
    assert only(building, Column).size == "600x600"
    assert len(building.set_aside) == 3


@pytest.mark.parametrize("material", ["Concrete", "S355", None])
def test_a_rolled_section_is_steel_whatever_it_says(model, read, material):
    model.add("IfcColumn", [model.prism(I_SECTION, 0, 3)], material)
    axes = model.axes((0, 0, 3), (0, 1, 0), (1, 0, 0))
    model.add("IfcBeam", [model.extrusion(model.profile(I_SECTION), 6, axes)], material)
    column, beam = read(model).members
    assert (column.kind, beam.kind) == ("steel_column", "steel_beam")
    assert beam.weight_kN == approx(I_SECTION.area * 6 * 78.5, rel=0.001)


def test_a_large_solid_section_is_not_steel_but_may_be_timber(model, read):
    model.column((0, 0), (0.4, 0.4), 0, 3, material="Steel")
    model.column((4, 0), (0.3, 0.3), 0, 3, material="Glulam GL24h")
    assert [member.kind for member in read(model).members] == ["column", "timber_column"]


def test_a_leaning_column_is_not_passed_off_as_upright(model, read):
    model.add("IfcColumn", [model.extrusion(model.rectangle(0.4, 0.4), 5, along=(0.6, 0, 0.8))])
    leaning = only(read(model), Other)
    assert (leaning.kind, leaning.concrete_m3) == ("leaning_column", approx(0.16 * 4))


@pytest.mark.parametrize("kind", ["IfcBuildingElementProxy", "IfcMember"])
def test_unclassed_concrete_is_sorted_by_shape(model, read, kind):
    model.add(kind, [model.prism(Polygon(SQUARE), 0, 3)])
    model.add(kind, [model.prism(box(0, -0.15, 6, 0.15), 2.5, 3)])
    model.add("IfcPlate", [model.prism(box(0, 5, 6, 5.2), 0, 3)])
    model.add("IfcBuildingElementProxy", [model.prism(box(0, 0, 6, 5), 2.8, 3)])
    model.add("IfcBuildingElementProxy", [model.prism(box(2, 2, 3, 3), 0, 1)], "Fabric", "Sofa")
    found = sorted(f"{member.kind} {member.size}" for member in read(model).members)
    assert found == ["beam 300x500", "column 400x300", "slab 200", "wall 200"]


def test_members_in_the_wrong_class(model, read):
    model.add("IfcBeam", [model.prism(Polygon(SQUARE), 0, 3)])
    model.add("IfcColumn", [model.prism(box(0, -0.15, 6, 0.15), 2.5, 3)])
    model.add("IfcColumn", [model.prism(box(0, 5, 3, 5.25), 0, 3)])
    model.add("IfcBeam", [model.prism(box(0, 0, 6, 5), 2.8, 3)])
    found = {member.kind: member.size for member in read(model).members}
    assert found == {"column": "400x300", "beam": "300x500", "wall": "250", "slab": "200"}


def test_a_sloped_beam(model, read):
    model.beam((1, 1), (5, 4), (0.3, 0.6), 3, rise=1.25)
    beam = only(read(model), Beam)
    ends = sorted(zip(beam.axis, (beam.top, beam.top + beam.rise), strict=True))
    assert np.ravel([(*end, z) for end, z in ends]) == approx([1, 1, 3, 5, 4, 4.25], abs=1e-3)
    assert beam.size == "300x600"


def test_a_curved_beam(model, read):
    model.add("IfcBeam", [model.prism(band(arc(6, math.pi / 2), 0.3), 2.5, 3)])
    beam = only(read(model), Beam)
    assert (beam.size, beam.length) == ("300x500", approx(3 * math.pi, rel=0.01))
    assert [math.hypot(*corner) for corner in beam.axis] == approx([6] * len(beam.axis), abs=0.02)


def test_mitres_flanges_and_cut_backs_leave_the_web(model, read):
    mitred = Polygon([(0, 0), (5, 0), (4.6, 0.3), (0.2, 0.3)])
    model.add("IfcBeam", [model.prism(mitred, 2.5, 3)])
    model.add(
        "IfcBeam",
        [model.prism(box(0, 4, 5, 4.3), 2.4, 2.85), model.prism(box(0, 4, 5, 5), 2.85, 3)],
    )
    model.add(
        "IfcBeam",
        [model.prism(box(0, 8, 5, 8.3), 2.5, 2.8), model.prism(box(4, 8, 5, 8.3), 2.8, 3)],
    )
    model.add("IfcBeam", [model.prism(box(0, 12, 5, 12.25), 2.75, 2.8)])
    beams = read(model).every(Beam)
    assert [beam.size for beam in beams] == ["300x500", "300x600", "300x500", "250x50"]
    assert [beam.axis[0][1] for beam in beams] == approx([0.15, 4.15, 8.15, 12.125])


def test_a_beam_with_only_an_axis_takes_the_size_in_its_name(model, read):
    model.column((0, 0), (0.4, 0.4), 0, 3)
    model.element("IfcBeam", "Viga 0.25x0.60m", model.shape([], axis=[(0, 0, 3), (4, 0, 3)]))
    beam = only(read(model), Beam)
    assert (beam.size, beam.top, beam.length) == ("250x600", 3, approx(4))


def test_a_column_placed_on_a_grid(model, read):
    step = model.step
    u, v = (
        step.new("IfcGridAxis", tag, model.polyline(line), True)
        for tag, line in (("A", [(0, 4), (20, 4)]), ("1", [(7, 0), (7, 20)]))
    )
    origin = model.placement(model.axes((100, 0, 0)))
    model.root("IfcGrid", "Grid", None, origin, None, [u], [v], None, None)
    crossing = step.new("IfcVirtualGridIntersection", [u, v], [500.0, 0.0, 0.0])
    place = step.new("IfcGridPlacement", crossing, None)
    shape = model.shape([model.extrusion(model.rectangle(0.4, 0.3), 3)])
    model.root("IfcColumn", "Column", None, place, shape, None, None)
    building = read(model)
    assert only(building, Column).centre == approx((107, 4.5))
    assert {line.label: line.start for line in building.grid} == {"A": (100, 4), "1": (107, 0)}


def test_walls_by_material_with_their_openings(model, read):
    openings = [door(1), window(3.5)]
    model.wall((0, 0), (6, 0), 0.25, 0, 3, openings)
    infill = model.wall((0, 4), (6, 4), 0.2, 0, 3, openings, BLOCKWORK)
    model.describe(infill, "Pset_WallCommon", {"LoadBearing": True})
    model.wall((0, 8), (6, 8), 0.12, 0, 3, material=[("Gypsum board", 0.02), ("Metal stud", 0.1)])
    model.wall((0, 12), (6, 12), 0.1, 0, 3)
    building = read(model)
    wall = only(building, Wall)
    assert (wall.start, wall.end, wall.thickness) == (approx((0, 0)), approx((6, 0)), 0.25)
    assert wall.openings == building.partitions[0].openings
    assert wall.openings == (Opening(0.5, 1.5, 0, 2.1), Opening(2.6, 4.4, 0.9, 2.3))
    assert [partition.build for partition in building.partitions] == [
        "masonry",
        "light",
        "concrete",
    ]
    assert {entry.source_id for entry in building.set_aside} == {
        partition.source_ids[0] for partition in building.partitions
    }


def test_a_clad_wall_is_its_core_and_the_stone_still_weighs(model, read):
    layers = [("Limestone", 0.08), ("XPS", 0.05), ("Concrete", 0.2)]
    model.wall((0, 0), (6, 0), 0.33, 0, 3, material=layers)
    building = read(model)
    assert (only(building, Wall).thickness, building.partitions[0].thickness) == (0.2, 0.08)


def test_a_wall_whose_layers_are_parts(model, read):
    wall = model.add("IfcWall", [], None)
    for material, plan in (("Beton", box(0, 0, 6, 0.2)), ("Dämmung", box(0, 0.2, 6, 0.3))):
        model.add("IfcBuildingElementPart", [model.prism(plan, 0, 3)], material, part_of=wall)
    assert only(read(model), Wall).thickness == 0.2


def test_openings_cut_into_the_body_and_a_gable(model, read):
    side = Polygon([(0, 0), (8, 0), (8, 3), (4, 5), (0, 3)]) - box(1, 0, 2, 2) - box(4, 1, 6, 2)
    model.add("IfcWall", [model.upright(side, (0, 0), (1, 0), 0.2)], "Brick")
    (gable,) = read(model).partitions
    holes = sorted((o.end - o.start, o.sill, o.head) for o in gable.openings)
    assert (holes, gable.top) == ([(1, 0, 2), (2, 1, 2)], approx(4, abs=0.01))


def test_a_wall_with_a_step_in_its_top_is_two(model, read):
    model.add("IfcWall", [model.upright(box(0, 0, 4, 3) | box(4, 0, 7, 1), (0, 0), (1, 0), 0.2)])
    assert sorted((round(w.length, 3), w.top) for w in read(model).every(Wall)) == [(3, 1), (4, 3)]


def test_a_core_in_one_piece_is_its_four_walls(model, read):
    core = box(0, 0, 3, 2.5) - box(0.2, 0.2, 2.8, 2.3)
    wall = model.add("IfcWall", [model.prism(core, 0, 3)])
    model.opening(wall, model.prism(box(1, -0.1, 2, 0.3), 0, 2.1))
    walls = read(model).every(Wall)
    assert sorted((w.thickness, len(w.openings)) for w in walls) == [(0.2, 0)] * 3 + [(0.2, 1)]
    assert (shapely.union_all([w.outline for w in walls]) ^ core).area < 0.005


def test_a_curved_wall_is_chords(model, read):
    model.add("IfcWall", [model.prism(band(arc(5, math.pi, 60), 0.25), 0, 3)])
    walls = read(model).every(Wall)
    assert sum(wall.length for wall in walls) == approx(5 * math.pi, rel=0.01)
    assert {wall.thickness for wall in walls} == {0.25}
    assert 6 <= len(walls) <= 20


def test_a_curtain_wall_is_one_light_partition(model, read):
    whole = model.add("IfcCurtainWall", [], None)
    for x in range(4):
        model.add(
            "IfcPlate", [model.prism(box(x, 0, x + 0.95, 0.02), 0, 3)], "Glass", part_of=whole
        )
        mullion = model.prism(box(x + 0.95, -0.05, x + 1, 0.05), 0, 3)
        model.add("IfcMember", [mullion], "Aluminium", part_of=whole)
    building = read(model)
    (glazing,) = building.partitions
    assert (glazing.build, glazing.length, building.members) == ("light", approx(4, abs=0.01), [])


def test_clipped_and_revolved_solids(model, read):
    step = model.step
    plane = step.add("IfcPlane", model.axes((0, 0, 2.6)))
    space = step.add("IfcHalfSpaceSolid", plane, False)
    solid = model.prism(Polygon(SQUARE), 0, 3)
    model.add("IfcColumn", [step.new("IfcBooleanClippingResult", enum("DIFFERENCE"), solid, space)])
    section = model.profile(box(5.85, 2.5, 6.15, 3))
    spindle = step.add("IfcAxis1Placement", model.point((0, 0, 0)), model.direction((0, 1, 0)))
    upright = model.axes((0, 0, 0), (1, 0, 0), (0, -1, 0))
    model.add("IfcBeam", [step.new("IfcRevolvedAreaSolid", section, upright, spindle, 1.0)])
    building = read(model)
    assert only(building, Column).levels == (0, 2.6)
    beam = only(building, Beam)
    assert (beam.width, beam.depth, beam.length) == approx((0.3, 0.5, 6), rel=0.02)


def test_arcs_in_an_outline(model, read):
    points = model.step.new("IfcCartesianPointList2D", [[0.0, 0.0], [6e3, 0.0], [3e3, 3e3]])
    segments = [typed("IfcLineIndex", [1, 2]), typed("IfcArcIndex", [2, 3, 1])]
    curve = model.step.new("IfcIndexedPolyCurve", points, segments, False)
    profile = model.step.new("IfcArbitraryClosedProfileDef", enum("AREA"), None, curve)
    model.add("IfcSlab", [model.extrusion(profile, 0.2)])
    assert only(read(model), Slab).plan.area == approx(math.pi * 9 / 2, rel=0.005)


def test_a_stated_strength_is_kept_unless_the_settings_give_one(table, read):
    def graded():
        model = table()
        model.column((3, 0), (0.3, 0.3), 0, 3, material="Beton C35/45")
        return model

    assert [column.fc_MPa for column in read(graded()).every(Column)] == [None] * 4 + [35]
    assert not any(m.fc_MPa for m in read(graded(), materials={"fc_MPa": 24}).members)


@pytest.mark.parametrize(
    ("substance", "names"),
    [
        ("concrete", "Stahlbeton|Béton armé|HORMIGÓN HA-25|Железобетон|خرسانة مسلحة|C30/37|B350"),
        ("concrete", "混凝土 - 现场浇注混凝土|Concrete, Cast-in-Place gray|BETONARME|CONCRETE/B35"),
        (
            "concrete",
            "Concrete - Sand/Cement|Concrete, fair-faced finish|Beton C25/30 Bewehrungsstahl",
        ),
        ("masonry", "Concrete Masonry Units|Kalksandstein|混凝土砌块|Bloque de hormigón|Газобетон"),
        ("masonry", "Tuğla|طوب|Porenbeton|Brick, Common"),
        ("steel", "Metal - Steel - 345 MPa|STEEL/S355JR|Acero|Сталь|钢|Çelik"),
        ("timber", "Wood - Dimensional Lumber|Brettschichtholz|Madera|Деревянный пол"),
        ("finish", "Concrete screed|Zementestrich|水泥砂浆|Ceramic Tile|Lean concrete"),
        ("light", "Metal - Stud Layer|Plasterboard|Wärmedämmung|Aluminium"),
        ("unknown", "Default Wall|<Unnamed>|默认墙|012031320|Material|Structure"),
    ],
)
def test_materials_in_many_languages(substance, names):
    assert {name: substance_of(name) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), substance
    )


def test_only_a_plainly_stated_strength_is_taken():
    stated = {"C30/37": 30, "Concrete 35 MPa": 35, "4000 psi": 27.6, "B300": 24}
    stated |= {"C30": None, "Concrete": None, "Concrete 345 MPa": None}
    assert {name: strength_of(name) for name in stated} == stated


def test_a_frame_saved_as_one_object_is_taken_apart(model, read):
    posts = [model.prism(box(x, y, x + 0.3, y + 0.3), 0, 2.8) for x in (0, 5.7) for y in (0, 4.7)]
    model.add("IfcBuildingElementProxy", [*posts, model.prism(box(0, 0, 6, 5), 2.8, 3)], None)
    assert sorted(member.size for member in read(model).members) == ["200", *["300x300"] * 4]


def test_floors_and_beams_that_share_an_element_are_each_read(model, read):
    model.add("IfcSlab", [model.prism(box(0, 0, 6, 5), z - 0.2, z) for z in (3, 6)])
    model.add("IfcBeam", [model.prism(box(0, y, 6, y + 0.3), 2.5, 3) for y in (0, 4.7)])
    found = sorted((member.size, member.top) for member in read(model).members)
    assert found == [("200", 3), ("200", 6), ("300x500", 3), ("300x500", 3)]


def test_concrete_that_no_member_holds_is_warned_of(model, read):
    model.add(
        "IfcBeam",
        [model.prism(box(0, 0, 6, 0.2), 2.5, 3), model.prism(box(0, -0.8, 6, 1), 2.85, 3)],
    )
    assert "lighter than it is" in read(model).warnings[0]


def test_walls_that_are_piers_or_downstands_and_lintels_in_masonry(table, read):
    model = table()
    model.wall((3, 2), (3.5, 2), 0.25, 0, 3)
    model.wall((0, 0), (6, 0), 0.2, 2.3, 2.8)
    model.wall((0, 0), (6, 0), 0.2, 3, 4)
    model.wall((0, 5), (6, 5), 0.2, 0, 2.8, [door(3, head=2)], BLOCKWORK)
    model.beam((2.3, 5), (3.7, 5), (0.2, 0.2), 2.2)
    building = read(model)
    assert [column.size for column in building.every(Column)][4:] == ["500x250"]
    assert (only(building, Beam).size, only(building, Wall).levels) == ("200x500", (3, 4))
    assert any("lintel" in entry.reason for entry in building.set_aside)


@pytest.mark.parametrize(
    ("kind", "sizes", "area"),
    [
        ("IfcLShapeProfileDef", (600.0, 500.0, 200.0, *[None] * 3), 0.18),
        ("IfcTShapeProfileDef", (600.0, 700.0, 250.0, 200.0, *[None] * 5), 0.24),
        ("IfcUShapeProfileDef", (700.0, 500.0, 200.0, 200.0, *[None] * 3), 0.26),
    ],
)
def test_parametric_sections(model, read, kind, sizes, area):
    model.add(
        "IfcColumn", [model.extrusion(model.step.new(kind, enum("AREA"), None, None, *sizes), 3)]
    )
    assert only(read(model), Column).outline.area == approx(area, abs=0.001)

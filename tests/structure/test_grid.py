from pipeline.structure.grid import grid_reference, with_grid
from schemas.building import Building, graph_of
from schemas.fabric import GridLine
from schemas.members import Column, Section

OWN = (GridLine("1", (0, 9), (0, -9)), GridLine("2", (6, 9), (6, -9)))


def gridded(centres, lines=OWN):
    section = Section("rectangle", 0.4, 0.4)
    columns = [Column(id=str(at), centre=at, section=section, bottom=0, top=3) for at in centres]
    return with_grid(Building(name="x", graph=graph_of(columns), grid=lines))


def lines_of(building, axis):
    return [(line.start[axis], line.label) for line in building.grid if line.fixed_axis == axis]


def test_a_wing_far_beyond_the_grid_gets_lines_that_go_on_from_it():
    building = gridded([(0, 0), (6, 0), (40, 0), (46, 0)])
    assert lines_of(building, 0) == [(0, "1"), (6, "2"), (40, "3"), (46, "4")]
    assert with_grid(building).grid == building.grid


def test_a_column_just_beyond_the_grid_is_set_out_from_it():
    assert lines_of(gridded([(0, 0), (6, 0), (9, 0)]), 0) == [(0, "1"), (6, "2")]


def test_a_grid_that_runs_one_way_gets_the_other():
    assert lines_of(gridded([(0, 0), (6, 5)]), 1) == [(0, "A"), (5, "B")]


def test_a_place_is_named_by_the_line_it_lies_on_even_past_that_line_s_end():
    building = gridded([(0, 0), (6, 0), (6, 80), (40, 0)])
    assert grid_reference(building, (6, 80)) == "grid B/2"

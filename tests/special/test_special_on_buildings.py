"""Special structures on and beside a small building."""

from functools import cache
from itertools import product
from math import cos, pi, sin

import numpy as np
import pytest
from shapely import Point, box

from adapters.ifc.domes import is_dome
from adapters.ifc.mesh import Mesh
from pipeline.run import design_building, frame_building
from pipeline.special import solids
from pipeline.special.in_building import design_specials, kept_clear
from schemas.building import Building, graph_of
from schemas.errors import InputError
from schemas.members import Beam, Column, Other, Section, Slab
from schemas.settings import Settings

TRUSS = {"kind": "truss", "panels": 4, "panel_m": 1.5, "depth_m": 1, "count": 2, "spacing_m": 5}
BEAMS = {
    "kind": "post_tensioned_beam",
    "span_m": 6,
    "bw_mm": 400,
    "h_mm": 500,
    "hf_mm": 250,
    "count": 2,
    "spacing_m": 5,
}


def one_bay(*more):
    corners = list(product((0.0, 6.0), (0.0, 5.0)))
    members = [
        Column(id=f"c{i}", centre=at, section=Section("rectangle", 0.5, 0.5), bottom=0, top=3.5)
        for i, at in enumerate(corners)
    ]
    members += [
        Beam(id=f"b{a}{b}", axis=(corners[a], corners[b]), width=0.3, depth=0.6, top=3.5)
        for a, b in ((0, 1), (2, 3), (0, 2), (1, 3))
    ]
    members.append(Slab(id="s", plan=box(-0.25, -0.25, 6.25, 5.25), thickness=0.2, top=3.5))
    return Building(name="Bay", graph=graph_of([*members, *more]), ground_level=0.0)


@cache
def framed():
    return frame_building(one_bay(), Settings())


def columns():
    return [column.id for column in framed().every(Column)]


def specials(*blocks, building=None):
    return design_specials(building or framed(), Settings(special=blocks))


def test_weight_mass_and_wind_enter_the_building():
    bare = design_building(one_bay(), Settings())
    design = design_building(one_bay(), Settings(special=[BEAMS | {"on": columns()}]))
    roof = [e for e in design.elements.values() if e.member.id.startswith("PT1-")]
    weight = sum(element.loads.D for element in roof)
    handed = [p for p in design.load_paths if p.source.startswith("PT1-B")]
    assert sorted(path.support for path in handed) == sorted(columns())
    assert sum(path.loads.D for path in handed) == pytest.approx(weight)
    assert design.lateral.seismic.weight_kN - bare.lateral.seismic.weight_kN == pytest.approx(
        weight, rel=0.1
    )
    assert design.lateral.wind.x.base_shear_kN > bare.lateral.wind.x.base_shear_kN + 1


def test_a_truss_turns_to_meet_its_columns():
    building, _ = specials(TRUSS | {"on": columns(), "panel_m": 1.25, "spacing_m": 6})
    centres = [column.outline.centroid for column in building.every(Column)]
    assert len(building.handed) == 4
    assert all(min(load.place.distance(c) for c in centres) < 0.01 for load in building.handed)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ({"on": ["C9"]}, "no column, wall, beam, slab or storey"),
        ({"on": ["C1", "C2", "C3", "C4"], "panels": 6}, "from anything named"),
        ({}, "nothing to stand on"),
    ],
)
def test_a_block_that_cannot_stand_is_refused(block, words):
    with pytest.raises(InputError, match=words):
        specials(TRUSS | block)


def test_a_structure_with_no_place_goes_beside_the_building_and_a_clash_fails():
    canopy = {"kind": "canopy", "reach_m": 2, "count": 2, "pergola": True}
    inside = framed().every(Column)[0].centre
    building, built = specials(canopy, canopy | {"at_m": (inside[0], inside[1] + 2)})
    beside, clashing = (each.outcomes[0].checks[-1] for each in kept_clear(built, building))
    assert any("beside the building" in warning for warning in building.warnings)
    assert beside.passes
    assert clashing.name.startswith("overlap with")
    assert not clashing.passes


def test_a_dome_that_was_read_is_designed_in_place_of_its_weight():
    shell = Other(
        id="x",
        source_ids=("guid",),
        plan=Point(3, 2.5).buffer(2),
        top=4.7,
        thickness=1.2,
        label="dome",
        reason="",
        weight_kN=50,
        concrete_m3=2.05,
    )
    building, (dome,) = specials(building=frame_building(one_bay(shell), Settings()))
    assert building.every(Other) == []
    assert (dome.outcomes[0].member.source_ids, dome.outcomes[0].member.size) == (("guid",), "120")
    assert sum(load.loads.D for load in building.handed) == pytest.approx(
        sum(loads.D for loads in dome.own_loads.values())
    )


def test_a_sphere_is_told_from_a_cone():
    def mesh(outer):
        solid = solids.revolved(np.vstack([outer, outer[::-1] * 0.97]))
        return Mesh((solid.vertices[solid.triangles],))

    arc = np.array([(4 * sin(a), 4 * cos(a)) for a in np.linspace(0, pi / 2, 10)])
    assert is_dome(mesh(arc))
    assert not is_dome(mesh(np.linspace((0.0, 4.0), (4.0, 0.0), 10)))

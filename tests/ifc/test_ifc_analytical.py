"""Files that hold only an analysis model."""

from itertools import pairwise, product

from pytest import approx

from adapters.ifc.step import DERIVED, enum, typed
from schemas.members import Beam, Column, Opening, Slab, Wall


class Analysis:
    def __init__(self, model):
        self.model, self.step = model, model.step
        self.concrete = model.material("C30")
        strength = typed("IfcPressureMeasure", 30.0)
        stated = self.step.add(
            "IfcPropertySingleValue", "CompressiveStrength", None, strength, None
        )
        self.step.new("IfcMaterialProperties", "C30", None, [stated], self.concrete)

    def vertex(self, point):
        return self.step.add("IfcVertexPoint", self.model.point(point))

    def item(self, kind, topology, *tail, material=None):
        shape = self.step.new("IfcTopologyRepresentation", None, None, None, [topology])
        whole = self.step.new("IfcProductDefinitionShape", None, None, [shape])
        item = self.model.root(kind, kind, None, self.model.placement(), whole, *tail)
        if material:
            self.model.root("IfcRelAssociatesMaterial", None, [item], material)
        return item

    def bar(self, start, end, width, depth, depthwise):
        section = self.model.rectangle(width, depth)
        profile = self.step.add(
            "IfcMaterialProfile", None, None, self.concrete, section, None, None
        )
        material = self.step.add("IfcMaterialProfileSet", None, None, [profile], None)
        edge = self.step.add("IfcEdge", self.vertex(start), self.vertex(end))
        tail = (enum("RIGID_JOINED_MEMBER"), self.model.direction(depthwise))
        return self.item("IfcStructuralCurveMember", edge, *tail, material=material)

    def shell(self, corners, thickness):
        edges = [
            self.step.add("IfcEdge", self.vertex(a), self.vertex(b))
            for a, b in pairwise([*corners, corners[0]])
        ]
        oriented = [self.step.add("IfcOrientedEdge", DERIVED, DERIVED, e, True) for e in edges]
        bound = self.step.add("IfcFaceBound", self.step.add("IfcEdgeLoop", oriented), True)
        face = self.step.add("IfcFaceSurface", [bound], None, True)
        tail = (enum("SHELL"), self.model.length(thickness))
        self.item("IfcStructuralSurfaceMember", face, *tail, material=self.concrete)


def test_elements_are_joined_into_members(model, read):
    analysis = Analysis(model)
    column = analysis.bar((0, 0, 0), (0, 0, 2.4), 0.3, 0.8, (0, 1, 0))
    node = analysis.item("IfcStructuralPointConnection", analysis.vertex((0, 0, 3)), None, None)
    model.root("IfcRelConnectsWithEccentricity", None, column, node, *[None] * 5)
    for a, b in ((0, 2), (4, 6), (2, 4)):
        analysis.bar((a, 0, 3), (b, 0, 3), 0.2, 0.6, (0, 0, 1))
    for x, y in product((0, 2, 4), (0, 2)):
        analysis.shell([(x, y, 3), (x + 2, y, 3), (x + 2, y + 2, 3), (x, y + 2, 3)], 0.18)
    for x, (low, high) in product((0, 2, 4), pairwise((0, 2, 3, 6))):
        if (x, low) != (2, 0):
            analysis.shell([(x, 4, low), (x + 2, 4, low), (x + 2, 4, high), (x, 4, high)], 0.25)
    building = read(model)
    (column,), (beam,), (slab,) = (building.every(kind) for kind in (Column, Beam, Slab))
    assert (column.outline.bounds, column.levels) == (approx((-0.15, -0.4, 0.15, 0.4)), (0, 3))
    assert (beam.size, beam.top, beam.length, len(beam.source_ids)) == ("200x600", 3, approx(6), 3)
    assert (slab.top, slab.thickness, slab.plan.area) == (3, 0.18, approx(24))
    lower, upper = sorted(building.every(Wall), key=lambda wall: wall.bottom)
    assert (lower.levels, upper.levels, upper.length) == ((0, 3), (3, 6), approx(6))
    assert (lower.openings, lower.start[1]) == ((Opening(2, 4, 0, 2),), approx(4))
    assert {member.fc_MPa for member in building.members} == {30}

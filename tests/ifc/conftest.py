import pytest
from shapely import box

from adapters.ifc import read_ifc
from sample_models.builder import Model
from schemas.settings import Settings


@pytest.fixture
def model():
    return Model()


@pytest.fixture
def read(tmp_path):
    """Saves a model, with any change to its text, and reads it."""

    def saved_and_read(model, edit=None, **settings):
        path = model.save(tmp_path / "model.ifc")
        if edit:
            edited = edit(path.read_text())
            path.write_bytes(edited if isinstance(edited, bytes) else edited.encode())
        return read_ifc(path, Settings(**settings))

    return saved_and_read


@pytest.fixture
def table():
    """Makes a 6 x 5 m slab on four columns, 3 m up."""

    def made(**options):
        model = Model(**options)
        model.level("Ground", 0.0)
        for corner in ((0, 0), (6, 0), (6, 5), (0, 5)):
            model.column(corner, (0.4, 0.3), 0, 3)
        model.level("Roof", 3.0)
        model.slab(box(-0.2, -0.15, 6.2, 5.15), 3, 0.2)
        return model

    return made


@pytest.fixture
def faceted():
    """Makes an IfcFacetedBrep from two rings of as many corners."""

    def made(model, lower, upper, scrambled=False):
        count = len(lower)
        sides = [
            [lower[i], lower[(i + 1) % count], upper[(i + 1) % count], upper[i]]
            for i in range(count)
        ]
        faces = []
        for number, ring in enumerate([lower[::-1], upper, *sides]):
            corners = ring[::-1] if scrambled and number % 2 else ring
            loop = model.step.new("IfcPolyLoop", [model.point(corner) for corner in corners])
            bound = model.step.new("IfcFaceOuterBound", loop, True)
            faces.append(model.step.new("IfcFace", [bound]))
        return model.step.new("IfcFacetedBrep", model.step.new("IfcClosedShell", faces))

    return made

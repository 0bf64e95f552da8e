"""The sample files are what their scripts make, and read as what they were built from."""

from collections import Counter
from pathlib import Path

import ifcopenshell.validate
import pytest
from pytest import approx

import sample_models
from adapters.ifc import read_ifc
from sample_models.commercial_centre import commercial_centre
from sample_models.hotel import hotel
from sample_models.school import school
from schemas.members import Slab
from schemas.settings import Settings

FOLDER = Path(sample_models.__file__).parent


@pytest.mark.parametrize("make", [hotel, school, commercial_centre])
def test_each_file_is_up_to_date(tmp_path, make):
    made = make().save(tmp_path / "made.ifc")
    assert made.read_text() == (FOLDER / f"{make.__name__}.ifc").read_text()


def test_a_sample_is_valid():
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(FOLDER / "commercial_centre.ifc"), logger)
    assert logger.statements == []


def test_the_hotel_reads_with_no_guess():
    building = read_ifc(FOLDER / "hotel.ifc", Settings())
    text, kinds = (FOLDER / "hotel.ifc").read_text(), Counter(m.kind for m in building.members)
    for kind in ("column", "beam", "stair"):
        assert kinds[kind] == text.count(f"=IFC{kind.upper()}(")
    assert kinds["wall"] + len(building.partitions) == text.count("=IFCWALL(")
    assert (building.notes, building.warnings, len(building.storeys)) == ((), (), 8)
    typical = max((s for s in building.every(Slab) if s.top == 6.8), key=lambda s: s.plan.area)
    assert (typical.system, typical.plan.area) == ("ribbed", approx(700, rel=0.05))

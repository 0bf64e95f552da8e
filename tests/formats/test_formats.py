"""The file formats. The examples in format-1 are never edited: every release must open them."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import pipeline
import schemas
from adapters.json_schemas import FOLDER, json_schemas
from adapters.settings_text import as_toml
from schemas import DesignDocument, InputError

EXAMPLES = Path(__file__).with_name("format-1")
SAMPLES = Path(__file__).parents[2] / "sample_models"

pytestmark = pytest.mark.xdist_group("formats")


def stored(path):
    text = path.read_text(encoding="utf-8")
    return tomllib.loads(text) if path.suffix == ".toml" else json.loads(text)


def faults(values, name):
    validator = Draft202012Validator(stored(FOLDER / f"{name}.schema.json"))
    return [(fault.json_path, fault.validator) for fault in validator.iter_errors(values)]


def as_read(document):
    return document.model_dump(mode="json", by_alias=True, exclude_unset=True)


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    out = tmp_path_factory.mktemp("example")
    settings = pipeline.load_settings(str(EXAMPLES / "settings.toml"))
    pipeline.design_files(str(EXAMPLES / "framing.dxf"), str(out), settings, outputs="json")
    return stored(out / "design.json")


@pytest.mark.parametrize(("name", "schema"), json_schemas().items(), ids=list(json_schemas()))
def test_the_shipped_schemas_are_those_of_the_code(name, schema):
    Draft202012Validator.check_schema(schema)
    assert stored(FOLDER / name) == schema, "Run `make schemas`, or python -m adapters.json_schemas"


@pytest.mark.parametrize(
    "path", [EXAMPLES / "settings.toml", *sorted(SAMPLES.glob("*.toml"))], ids=lambda p: p.stem
)
def test_settings_meet_their_schema_and_survive_being_written(path, tmp_path):
    assert faults(stored(path), "settings") == []
    settings = pipeline.load_settings(path)
    (tmp_path / "again.toml").write_text(as_toml(settings), encoding="utf-8")
    assert pipeline.load_settings(tmp_path / "again.toml").model_dump() == settings.model_dump()


def test_the_schemas_refuse_what_the_code_does(fresh):
    wrong = {"soil": {"allowable_kPa": 2}, "floor": {"sistem": "flat"}}
    assert sorted(faults(wrong, "settings")) == [
        ("$.floor", "additionalProperties"),
        ("$.soil.allowable_kPa", "minimum"),
    ]
    assert faults({**fresh, "bars": [{**fresh["bars"][0], "count": "4"}]}, "design") == [
        ("$.bars[0].count", "type")
    ]


def test_the_stored_settings_open_whole():
    given = pipeline.load_settings(EXAMPLES / "settings.toml")
    assert (given.materials.fc_MPa, given.seismic.zone, given.seismic.soil) == (24, "1", "C")
    assert (given.sheets.project, given.override[0].thickness_mm) == ("غرفة الحارس", 160)
    assert given.model_fields_set == set(stored(EXAMPLES / "settings.toml"))


def test_the_stored_framing_drawing_opens_whole():
    building = pipeline.read_models(EXAMPLES / "framing.dxf", schemas.Settings())
    above = [m for m in building.members if m.top > 1]
    assert sorted((m.kind, m.size) for m in above) == [
        *[("beam", "300x450")] * 4,
        *[("column", "300x300")] * 4,
        ("slab", "150"),
    ]
    assert [(s.name, s.elevation) for s in building.storeys] == [("Ground", 0), ("Roof", 3)]
    assert not building.warnings


def test_the_stored_design_opens_whole():
    path = EXAMPLES / "design.json"
    assert as_read(pipeline.read_design(path)) == stored(path)
    assert faults(stored(path), "design") == []


def test_a_design_written_now_has_no_field_outside_its_schema(fresh):
    assert faults(fresh, "design") == []
    assert faults(fresh["settings"], "settings") == []
    assert as_read(DesignDocument.model_validate(fresh)) == fresh
    assert fresh["seismic"] and fresh["wind"]


def test_added_fields_are_passed_over_but_a_newer_format_is_refused(tmp_path):
    design, path = stored(EXAMPLES / "design.json"), tmp_path / "design.json"
    path.write_text(json.dumps(design | {"piles": [], "settings": {"piles": {}}}))
    assert len(pipeline.read_design(path).elements) == len(design["elements"])
    path.write_text('{"format": 2, "piles": []}')
    (tmp_path / "a.toml").write_text("format = 2\n[piles]\n")
    for read, file in ((pipeline.read_design, path), (pipeline.load_settings, tmp_path / "a.toml")):
        with pytest.raises(InputError, match=f"{file.name} is in format 2.*Upgrade Loadpath"):
            read(file)


def test_the_public_names_are_those_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    for package in (pipeline, schemas):
        for name in package.__all__:
            assert getattr(package, name).__name__ == name
            assert f"`{name}" in manual

"""`loadpath design`, `inspect` and `init`, used as an engineer would."""

import csv
import json
import math
import os
import sys
import tomllib

import pytest

from schemas.document import DesignDocument
from schemas.geometry import Placement
from schemas.settings import Settings
from tests.cli.small_models import loadpath, small_frame

pytestmark = pytest.mark.xdist_group("design command")


def designed(model, *words):
    out = model.with_suffix("")
    status = loadpath("design", model, "--out", out, "--only", "json", *words)
    return status, json.loads((out / "design.json").read_text(encoding="utf-8"))


def steel_kg(design):
    return sum(
        bar["count"] * bar["cut_length_m"] * 7.85e-3 * math.pi * bar["diameter_mm"] ** 2 / 4
        for bar in design["bars"]
    )


def element(design, name):
    return next(each for each in design["elements"] if each["id"] == name)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    model = small_frame(tmp_path_factory.mktemp("first") / "مبنى أ.IFC")
    out = model.parent / "ناتج 1"
    assert loadpath("design", model, "--out", out) == 0
    return model, out, json.loads((out / "design.json").read_text(encoding="utf-8"))


def test_every_output_is_written_and_they_agree(first):
    _, out, design = first
    names = {"design.json", "drawings", "drawings.pdf", "report.html", "bars.csv", "schedules.xlsx"}
    assert {path.name for path in out.iterdir()} >= names | {"structure.ifc"}
    with (out / "bars.csv").open(encoding="utf-8-sig", newline="") as file:
        scheduled = sum(float(row["mass_kg"]) for row in csv.DictReader(file))
    assert scheduled == pytest.approx(steel_kg(design), rel=1e-3)
    assert DesignDocument.model_validate(design).format == 1
    assert "soil.allowable_kPa = 200" in design["assumed"]
    assert "settlement" in design["not_checked"]


def test_what_is_applied_reaches_the_ground_by_both_methods(first):
    design = first[2]
    applied = sum(each["loads_kN"]["D"] for each in design["elements"])
    footings = {each["id"] for each in design["elements"] if each["kind"] == "footing"}
    into = {
        name: sum(p["loads_kN"]["D"] for p in design["load_paths"] if p["to"] in targets)
        for name, targets in (("ground", {"ground"}), ("footings", footings))
    }
    assert into["ground"] == pytest.approx(applied, rel=1e-5)
    by_model = sum(loads["D"] for loads in design["model_3d"]["reactions_kN"].values())
    assert by_model == pytest.approx(into["footings"], rel=0.01)


def test_two_runs_give_the_same_design(first):
    assert designed(first[0])[1] == first[2]


@pytest.mark.parametrize(
    "placing",
    [
        {"site": Placement(1.1, (250e3, -80e3, 640))},
        {"site": Placement(math.pi), "unit_m": 1.0},
        {"mirrored": True},
    ],
)
def test_placing_the_model_otherwise_leaves_its_steel(first, tmp_path, placing):
    status, design = designed(small_frame(tmp_path / "placed.ifc", **placing))
    assert status == 0
    assert steel_kg(design) == pytest.approx(steel_kg(first[2]), rel=0.03)
    assert len(design["elements"]) == len(first[2]["elements"])


def test_its_own_ifc_designs_to_the_same_structure(first, tmp_path):
    again = tmp_path / "again.ifc"
    again.write_bytes((first[1] / "structure.ifc").read_bytes())
    sizes = [
        sorted((each["id"], each["size_mm"]) for each in design["elements"])
        for design in (first[2], designed(again)[1])
    ]
    assert sizes[0] == sizes[1]


def test_more_load_asks_more_of_the_members_and_keep_lets_them_fail(first, capsys):
    heavy = ("--set", "loads.live_kPa=30", "--set", "sizing.mode=keep")
    status, design = designed(first[0], *heavy)
    assert status == 1
    assert not design["size_changes"]
    failing = [each for each in design["elements"] if each["status"] == "fails"]
    assert failing
    assert all(each["reason"] for each in failing)
    assert "NEEDS ATTENTION" in capsys.readouterr().out
    before, after = (
        max(c["demand"] for c in element(d, "B1@Floor 1")["checks"] if c["unit"] == "kNm")
        for d in (first[2], design)
    )
    assert after > 1.5 * before


def test_settings_beside_the_model_fix_a_size_and_set_wins(tmp_path):
    model = small_frame(tmp_path / "house.ifc", storeys=1)
    text = (
        '[materials]\nfc_MPa = "B300"\nfy_MPa = 500\n[[override]]\nmember = "C2"\nwidth_mm = 650\n'
    )
    model.with_suffix(".toml").write_text(text, encoding="utf-16")
    design = designed(model, "--set", "materials.fy_MPa=420")[1]
    assert (
        design["settings"]["materials"] | {"fc_MPa": 24, "fy_MPa": 420}
        == design["settings"]["materials"]
    )
    assert element(design, "C2@Floor 0")["size_mm"] == "650x400"


def test_a_member_with_no_support_fails_and_the_rest_is_designed(tmp_path, capsys):
    status, design = designed(small_frame(tmp_path / "floating.ifc", floating=True))
    (failing,) = (each for each in design["elements"] if each["status"] != "ok")
    assert (status, failing["kind"]) == (1, "column")
    assert design["stranded_kN"][failing["id"]]["D"] == pytest.approx(0.3 * 0.3 * 3 * 25)
    assert "has nothing below it within 0.30 m" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.ifc", None, "does not exist"),
        ("empty.ifc", lambda good: b"", "empty"),
        ("cut.ifc", lambda good: good[: len(good) // 2], "cut"),
        ("photo.ifc", lambda good: b"\x89PNG\r\n\x1a\n" + bytes(500), "not an IFC"),
        ("notes.docx", lambda good: b"PK", "Export it as IFC"),
    ],
)
def test_a_bad_file_is_refused_by_name(first, tmp_path, capsys, name, content, cause):
    if content:
        (tmp_path / name).write_bytes(content(first[0].read_bytes()))
    assert loadpath("design", tmp_path / name, "--out", tmp_path / "out") == 2
    said = capsys.readouterr().err
    assert name in said
    assert cause in said
    assert "Traceback" not in said
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("materials.fc=28", "Did you mean fc_MPa?"),
        ("materials.fc_MPa=4000", "Check its unit"),
        ("soil.allowable_kPa=nan", "finite"),
        ("loads.partitions_kPa=true", "give a number"),
        ("wind.pressures_kPa=[[8, 500]]", "Check its unit"),
        ("format=2", "Upgrade Loadpath"),
        ("floor.system=hollow", "ribbed"),
        ("code", "KEY=VALUE"),
    ],
)
def test_a_wrong_setting_is_refused_with_advice(first, capsys, setting, advice):
    assert loadpath("design", first[0], "--set", setting) == 2
    assert advice in capsys.readouterr().err


def test_an_output_folder_that_cannot_be_made_is_refused_before_the_design(first, capsys):
    assert loadpath("design", first[0], "--out", first[0] / "out") == 2
    assert capsys.readouterr().err.startswith("Refused: ")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems hold names as Unicode")
def test_a_file_name_in_a_windows_code_page(tmp_path):
    model = small_frame(tmp_path / os.fsdecode("مدرسة.ifc".encode("cp1256")), storeys=1)
    assert designed(model)[1]["name"] == "مدرسة"


@pytest.mark.parametrize("command", ["design", "inspect", "frame", "member", "batch", "init"])
def test_each_command_has_help(command, capsys):
    assert loadpath(command, "--help") == 0
    assert f"Usage: loadpath {command}" in capsys.readouterr().out


def test_inspect_counts_the_members_and_draws_each_floor(first, tmp_path, capsys):
    assert loadpath("inspect", first[0], "--out", tmp_path) == 0
    assert "Floor 1: 7 beams, 6 columns, 3 slabs" in capsys.readouterr().out
    assert len(list(tmp_path.glob("[!.]*"))) == 3


def test_init_writes_the_defaults_and_overwrites_nothing(tmp_path):
    path = tmp_path / "hotel.toml"
    assert (loadpath("init", path), loadpath("init", path)) == (0, 2)
    text = path.read_text(encoding="utf-8")
    assert Settings.model_validate(tomllib.loads(text)).model_dump() == Settings().model_dump()
    edited = tomllib.loads(text.replace("# fc_MPa = 28.0", "fc_MPa = 35"))
    assert Settings.model_validate(edited).materials.fc_MPa == 35

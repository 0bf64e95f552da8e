"""What holds for every special structure: it passes, balances, and keeps its bars in concrete."""

import json

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from pipeline.calculations.special import design_of_case
from pipeline.cli.member import member
from pipeline.special.fixing import Fixer
from pipeline.special.site import Site
from schemas.settings import Settings
from tests.special.special_cases import CASES, designed, exposed_bars, failed, work


@pytest.mark.parametrize("name", CASES)
def test_it_passes_with_every_bar_covered(name):
    _, sheet, structure = designed(name)
    assert failed(sheet) == []
    assert exposed_bars(structure) == []


@pytest.mark.parametrize("name", ["tank", "minaret", "beams", "portal", "pergola", "truss"])
def test_all_load_reaches_the_ground_and_bars_fit_the_stock(name):
    case, _, structure = designed(name)
    design = design_of_case(case, structure)
    applied = sum(element.loads.vector for element in design.elements.values())
    grounded = sum(path.loads.vector for path in design.load_paths if path.support == "ground")
    assert grounded == pytest.approx(applied)
    assert applied[0] >= 25 * design.concrete_m3
    assert design.passes
    assert all(bar.cut_length <= 12 for bar in design.bars if bar.type == "bar")


def test_pieces_of_a_long_bar_overlap_by_a_lap():
    site = Site(Settings(), 28.0)
    fixer = Fixer(site)
    fixer.add("bottom", 25, [(0, 0, 0), (30, 0, 0)], whole_middle=True)
    ends = np.array([(bar.path[0][0], bar.path[-1][0]) for bar in fixer.bars])
    # 1.3 x 420 x 25 / (1.7 sqrt(28)) = 1517 mm
    assert ends[:-1, 1] - ends[1:, 0] == pytest.approx(1.517, abs=1e-3)
    assert (ends[0, 0], ends[-1, 1]) == (0, 30)
    assert ends[1].mean() == pytest.approx(15)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("portal", {"beam_mm": 600}, "hogging"),
        ("canopy", {"width_mm": 300, "beam_mm": 350, "column_mm": 350}, "long-term deflection"),
        ("ring", {"ring_width_mm": 300, "ring_depth_mm": 450}, "hogging"),
        ("beams", {"Aps_mm2": 1500}, "flexure"),
        ("truss", {"panel_m": 3, "panels": 8}, "span of the sheeting"),
        ("minaret", {"diameters_m": [1.0], "wall_mm": 200}, "axial load and bending"),
        ("pool", {"base_mm": 300, "settings": {"soil": {"water_depth_m": 0}}}, "flotation"),
    ],
)
def test_a_size_that_is_given_is_kept_and_fails(name, change, cause):
    kind, given = CASES[name]
    _, sheet, _ = work(kind, **given | change)
    assert any(check.startswith(cause) for check in failed(sheet))


def test_out_writes_sheets_that_call_out_every_bar(tmp_path):
    import ezdxf

    kind, given = CASES["pergola"]
    case = tmp_path / "case.json"
    case.write_text(json.dumps({"kind": kind, "given": given}), encoding="utf-8")
    app = typer.Typer()
    app.command()(member)
    done = CliRunner().invoke(
        app, [str(case), "--out", str(tmp_path / "out")], catch_exceptions=False
    )
    assert done.exit_code == 0
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"calculation.txt", "design.json", "bars.csv", "drawings.pdf", "report.html"} <= names
    texts = [
        entity.dxf.text
        for path in (tmp_path / "out" / "drawings").iterdir()
        for entity in ezdxf.readfile(path).query("TEXT")
    ]
    bars = json.loads((tmp_path / "out" / "design.json").read_text(encoding="utf-8"))["bars"]
    for mark in {bar["mark"] for bar in bars}:
        count = sum(bar["count"] for bar in bars if bar["mark"] == mark)
        assert any(text.startswith(f"({mark}) {count}") and "L=" in text for text in texts)

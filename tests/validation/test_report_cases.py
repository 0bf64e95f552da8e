"""Worked examples from five design reports of Palestine Polytechnic University, by the command.

`expect` was recomputed independently; `misprint` is what a report printed where it erred.
"""

import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from pipeline.cli.member import member

CASES = json.loads(Path(__file__).with_name("report_cases.json").read_text(encoding="utf-8"))
FAILING = {"basement-column", "school-footing-thin", "tower-footing", "hall-post-tensioned-beam"}


def run(case, folder, *options):
    app = typer.Typer()
    app.command()(member)
    path = folder / "case.json"
    path.write_text(json.dumps(case), encoding="utf-8")
    return CliRunner().invoke(app, [str(path), *options], catch_exceptions=False)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_report_case(case, tmp_path):
    done = run(case, tmp_path, "--json")
    found = json.loads(done.stdout)
    for key, expected in case["expect"].items():
        assert found[key] == pytest.approx(expected, rel=case["tolerance"]), key
    for key, printed in case.get("misprint", {}).items():
        assert found[key] != pytest.approx(printed, rel=case["tolerance"]), key
    assert done.exit_code == (case["name"] in FAILING)


def test_an_effective_stress_that_cannot_be_reached_is_warned_of(tmp_path):
    case = next(case for case in CASES if case["kind"] == "post_tensioned_beam")
    text = run(case, tmp_path).stdout
    assert "cannot be reached" in text
    assert "FAILS" in text

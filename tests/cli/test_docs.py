"""The examples in the docs work."""

import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest
import typer

from pipeline.cli.app import app
from schemas import Settings
from tests.cli.small_models import loadpath, small_frame

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=f"{page.stem} {number}")
        for page in PAGES
        for number, text in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        )
    ]


@pytest.mark.parametrize("text", [*blocks("toml"), *blocks("json")])
def test_settings_are_valid_and_cases_are_calculated(text, tmp_path):
    values = json.loads(text) if text.startswith("{") else tomllib.loads(text)
    if "kind" in values:
        (tmp_path / "case.json").write_text(json.dumps(values), encoding="utf-8")
        assert loadpath("member", tmp_path / "case.json") in (0, 1)
    else:
        assert Settings.model_validate(values).model_fields_set == set(values)


@pytest.mark.parametrize("text", blocks("sh"))
def test_commands_and_their_flags_exist(text):
    commands = typer.main.get_command(app).commands
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.M)
    for program, name, *rest in (
        shlex.split(line, True) for line in text.splitlines() if " " in line
    ):
        if program == "make":
            assert name in targets
        elif program.endswith("loadpath"):
            flags = {flag for option in commands[name].params for flag in option.opts}
            assert {word for word in rest if word.startswith("--")} <= flags


@pytest.mark.parametrize("text", blocks("python"))
def test_python_examples_run(text, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    small_frame(tmp_path / "hotel.ifc", storeys=1)
    exec(text, {})
    assert capsys.readouterr().out.startswith("True")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []

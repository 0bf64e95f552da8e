"""Outputs appear whole or not at all, and other people's files are left alone."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

from adapters.output_folder import is_intact, replacing
from adapters.settings_file import load_settings
from schemas.errors import InputError


def write(folder, files, inputs=()):
    with replacing(folder, inputs) as staging:
        for name, text in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(text)


def contents(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and p.name != ".loadpath.json")
    return {p.relative_to(folder).as_posix(): p.read_text() for p in files}


FIRST = {"design.json": "1", "drawings/a.dxf": "1", "drawings/b.dxf": "1"}


def test_a_rerun_leaves_no_stale_sheet_and_keeps_what_is_not_ours(tmp_path):
    write(tmp_path, FIRST)
    (tmp_path / "drawings/mine.dxf").write_text("mine")
    (tmp_path / "drawings/a.dxf").write_text("edited")
    assert not is_intact(tmp_path)
    write(tmp_path, {"design.json": "2", "drawings/a.dxf": "2"})
    assert contents(tmp_path) == {
        "design.json": "2",
        "drawings/a.dxf": "2",
        "drawings/a (kept 1).dxf": "edited",
        "drawings/mine.dxf": "mine",
    }
    assert is_intact(tmp_path)


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
def test_an_interrupted_run_or_a_full_disk_leaves_the_last_set(tmp_path, error):
    write(tmp_path, FIRST)
    with pytest.raises((KeyboardInterrupt, InputError)), replacing(tmp_path) as staging:
        (staging / "design.json").write_text("half")
        raise error
    assert contents(tmp_path) == FIRST


@pytest.mark.parametrize("failing_move", range(8))
def test_a_locked_file_undoes_the_whole_swap(tmp_path, monkeypatch, failing_move):
    write(tmp_path, FIRST)
    rename, moves = Path.rename, iter(range(99))

    def locked(source, target):
        if next(moves) == failing_move:
            raise PermissionError(errno.EACCES, "in use", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(InputError, match="Close it in your CAD program"):
        write(tmp_path, dict.fromkeys(FIRST, "2"))
    assert contents(tmp_path) == FIRST
    assert is_intact(tmp_path)


def test_an_edited_sheet_that_is_no_longer_drawn_does_not_pass_for_a_current_one(tmp_path):
    write(tmp_path, FIRST)
    (tmp_path / "drawings/b.dxf").write_text("edited")
    write(tmp_path, {"design.json": "2"})
    assert contents(tmp_path) == {"design.json": "2", "drawings/b (kept 1).dxf": "edited"}


def test_two_runs_at_once_leave_one_whole_set(tmp_path):
    with pytest.raises(InputError, match="Another run"), replacing(tmp_path) as staging:
        (staging / "design.json").write_text("slow")
        write(tmp_path, FIRST)
        (staging / "drawings").mkdir(parents=True)
        (staging / "drawings/a.dxf").write_text("slow")
    assert contents(tmp_path) == FIRST


KILLED_MIDWAY = """
import os, sys
from pathlib import Path
from adapters.output_folder import replacing
rename, moves = Path.rename, iter(range(99))
Path.rename = lambda a, b: os._exit(9) if next(moves) == 5 else rename(a, b)
with replacing(Path(sys.argv[1])) as staging:
    (staging / "design.json").write_text("2")
    (staging / "bars.csv").write_text("2")
"""


def test_the_next_run_undoes_a_swap_that_was_killed(tmp_path):
    write(tmp_path, FIRST)
    assert subprocess.run([sys.executable, "-c", KILLED_MIDWAY, tmp_path]).returncode == 9
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path):
        raise KeyboardInterrupt
    assert contents(tmp_path) == FIRST
    assert is_intact(tmp_path)


def test_an_input_is_never_overwritten(tmp_path):
    write(tmp_path, {"structure.ifc": "1"})
    with pytest.raises(InputError, match="is an input"):
        write(tmp_path, {"structure.ifc": "2"}, [tmp_path / "structure.ifc"])
    assert contents(tmp_path) == {"structure.ifc": "1"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1256"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_settings_as_people_save_them(tmp_path, encoding, line_end):
    lines = ["[sheets]", 'project = "فندق الخليل"', "[soil]", "allowable_kPa = 350", ""]
    (tmp_path / "a.toml").write_bytes(line_end.join(lines).encode(encoding))
    given = load_settings(tmp_path / "a.toml")
    assert (given.sheets.project, given.soil.allowable_kPa) == ("فندق الخليل", 350)


def test_a_decimal_comma_in_the_settings_is_named(tmp_path):
    (tmp_path / "a.toml").write_text("[loads]\nlive_kPa = 2,5\n")
    with pytest.raises(InputError, match="decimal point, not a comma, in: live_kPa = 2,5"):
        load_settings(tmp_path / "a.toml")

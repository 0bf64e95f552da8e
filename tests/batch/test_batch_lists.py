"""Folders, patterns and lists as spreadsheets save them."""

import json
from pathlib import Path

import pytest

from adapters.batch.listing import entries_in, folder_names
from pipeline.batch.store import job_for
from schemas.batch import Entry
from schemas.errors import InputError


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("model,name,loads.live_kPa\nفندق.ifc,A,2.5\n", "utf-8"),
        (
            "sep=;\r\nOur study;;\r\n\r\nModel; Name ;loads.live_kPa\r\nفندق.ifc;A;2,5\r\n;;\r\n",
            "cp1256",
        ),
        ("model\tname\tloads.live_kpa\t\rفندق.ifc\tA\t2,5\t\r", "utf-16"),
        ("model,name,loads.live_kPa,Remarks\nفندق.ifc,A,٢٫٥,ask\n", "utf-8"),
        ('model,name,loads.live_kPa,note\n"فندق.ifc",A,"2,5",try this\n', "utf-8-sig"),
    ],
)
def test_a_list_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "list.CSV").write_bytes(text.encode(encoding))
    wanted = Entry(tmp_path / "فندق.ifc", "A", None, ("loads.live_kPa=2.5",))
    assert entries_in([tmp_path / "list.CSV"], tmp_path / "out") == [wanted]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("model;soil.allowable_kPa\na.ifc;1,200\n", "may be 1200 or 1.200"),
        ("model;rates.steel_per_t\na.ifc;1.200\n", "may be 1200 or 1.200"),
        ("model,loads.live_kPa\na.ifc,2,5\n", "line 2 has a value under no heading"),
        ("model,materials.fc\na.ifc,28\n", "Did you mean materials.fc_MPa"),
        ("building,fc\na.ifc,28\n", 'no column headed "model"'),
    ],
)
def test_an_ambiguous_list_is_refused(tmp_path, text, cause):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        entries_in([tmp_path / "list.csv"], tmp_path / "out")


@pytest.mark.parametrize(
    "data",
    ["Гостиница".encode("cp1251"), "酒店大楼".encode("gbk"), "Hôtel Café".encode() + b"\xe9"],
)
def test_another_code_page_or_a_stray_byte_is_not_guessed_at(tmp_path, data):
    (tmp_path / "list.csv").write_bytes(b"model,name\na.ifc," + data)
    with pytest.raises(InputError, match="again as UTF-8"):
        entries_in([tmp_path / "list.csv"], tmp_path / "out")


def test_cells_mean_what_was_typed_and_a_wrong_one_names_its_line(tmp_path):
    (tmp_path / "a.ifc").touch()
    (tmp_path / "list.csv").write_text(
        "model;floor.system;soil.allowable_kPa;sheets.date;sheets.revision;sheets.project\n"
        "a.ifc;Ribbed;1\xa0200;2026-03-04;1.10;Hôtel Ação\na.ifc;solid;n/a\n",
        encoding="cp1252",
    )
    good, bad = entries_in([tmp_path / "list.csv"], tmp_path / "out")
    assert json.loads(job_for(good, None, (), ()).settings) == {
        "floor": {"system": "ribbed"},
        "soil": {"allowable_kPa": 1200},
        "sheets": {"date": "2026-03-04", "revision": "1.10", "project": "Hôtel Ação"},
    }
    with pytest.raises(InputError, match=r"list\.csv, line 3: soil\.allowable_kPa is 'n/a'"):
        job_for(bad, None, (), ())


def test_folders_and_patterns_find_models_but_not_our_outputs(tmp_path):
    for name in ("a.IFC", "b/a.dxf", "notes.txt", "out/a/structure.ifc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    found = [entry.model for entry in entries_in([tmp_path], tmp_path / "out")]
    assert found == [tmp_path / "a.IFC", tmp_path / "b/a.dxf"]
    assert entries_in([tmp_path / "*/*.dxf"], tmp_path / "out") == [Entry(found[1])]


def test_folder_names_are_distinct_safe_and_independent_of_order():
    entries = [
        Entry(Path("x/Hotel.ifc")),
        Entry(Path("y/hotel.ifc")),
        Entry(Path("z.ifc"), "../up"),
    ]
    names = folder_names(entries)
    assert len({name.casefold() for name in names}) == 3
    assert names[2] == "_up"
    assert folder_names(entries[::-1]) == names[::-1]

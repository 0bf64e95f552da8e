"""schedules.xlsx as a spreadsheet program reads it, and the take-off and cutting plan behind it."""

import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pytest
import shapely

from adapters.reports.cutting import cutting_plan, lengths_mm
from adapters.reports.workbook import write_workbook
from schemas.bars import Bar
from schemas.building import Building, graph_of
from schemas.design import Design, Element
from schemas.loads import Loads
from schemas.members import Beam, Bearing, Column, Footing, Opening, Ribs, Section, Slab, Wall
from schemas.quantities import priced, take_off, total
from schemas.settings import Settings
from tests.reports.report_designs import FORMULA, reported_design


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    design, path = reported_design(), tmp_path_factory.mktemp("book") / "schedules.xlsx"
    write_workbook(design, path)
    return design, path, openpyxl.load_workbook(path)


def records(sheet):
    names, *rows = sheet.iter_rows(min_row=3, values_only=True)
    return [dict(zip(names, row, strict=True)) for row in rows if row[0] != "Total"]


def test_the_schedule_has_every_bar_with_a_sketch(written):
    design, path, book = written
    rows, counts = records(book["Bending schedule"]), Counter()
    for bar in design.bars:
        counts[bar.mark] += bar.count
    assert {row["Mark"]: row["Count"] for row in rows} == counts
    for row in rows:
        kg = 0.006165 * row["Diameter, mm"] ** 2 * row["Count"] * row["Cut length, mm"] / 1e3
        assert row["Mass, kg"] == pytest.approx(kg, rel=1e-3)
        assert row["A, mm"] == design.shapes[row["Mark"]].legs_mm[0]
    assert zipfile.ZipFile(path).read("xl/drawings/drawing1.xml").count(b"<xdr:pic>") == len(rows)


@pytest.mark.parametrize(
    ("sheet", "column"),
    [
        ("Bars by member", "Mass, kg"),
        ("Steel by diameter", "Total"),
        ("Members", "Steel, kg"),
        ("Quantities by kind", "Steel, kg"),
        ("Quantities by storey", "Steel, kg"),
        ("Stock to order", "Fixed, kg"),
    ],
)
def test_every_sheet_adds_up_to_the_same_steel(written, sheet, column):
    design, _, book = written
    mass = sum(row[column] for row in records(book[sheet]))
    assert mass == pytest.approx(design.steel_kg, rel=2e-3)


def test_only_our_own_sums_are_formulas(written):
    cells = [cell for sheet in written[2] for row in sheet.iter_rows() for cell in row]
    assert {cell.parent.title for cell in cells if cell.data_type == "f"} == {"Cost"}
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    assert any(str(cell.value).strip() == "<r>Roof</r>" for cell in cells)


def test_column_loads_are_those_of_the_load_paths(written):
    design, _, book = written
    rows = records(book["Column loads"])
    assert any(row["D, kN"] > 0 for row in rows)
    for row in rows:
        dead = sum(path.loads.D for path in design.load_paths if path.source == row["Member"])
        assert row["D, kN"] == pytest.approx(dead)


def test_two_runs_write_the_same_file(written, tmp_path):
    write_workbook(written[0], tmp_path / "again.xlsx")
    assert (tmp_path / "again.xlsx").read_bytes() == written[1].read_bytes()


def test_take_off_by_hand():
    ends = (Bearing("C", "column", 0.2, 0.2),) * 2
    members = [
        Column(
            id="C",
            centre=(0, 0),
            section=Section("rectangle", 0.4, 0.4),
            bottom=0,
            top=3,
            joint_depth=0.6,
        ),
        Beam(
            id="B",
            axis=((0, 0), (6, 0)),
            width=0.4,
            depth=0.6,
            top=3,
            bearings=ends,
            flange_depth=0.3,
            perimeter=True,
        ),
        Slab(
            id="S", plan=shapely.box(0, 0, 6, 4), thickness=0.3, top=3, ribs=Ribs(0.12, 0.52, 0.08)
        ),
        Wall(
            id="W",
            start=(0, 9),
            end=(5, 9),
            thickness=0.2,
            bottom=0,
            top=3,
            openings=(Opening(1, 2, 0, 2),),
        ),
        Footing(id="F", plan=shapely.box(-1, -1, 1, 1), thickness=0.5, top=0),
    ]
    blocks = (shapely.box(1, 1, 5, 3),)
    elements = {
        m.id: Element(
            member=m, mark=m.id, status="ok", concrete_m3=2.0, loads=Loads(), blocks=blocks
        )
        for m in members
    }
    building = Building(name="", graph=graph_of(members))
    design = Design(
        building=building, settings=Settings(), elements=elements, bars=(), shapes={}, load_paths=()
    )
    found = take_off(design)
    formwork = {
        "C": 1.6 * 2.4,
        "B": (0.4 + 0.3 + 0.6) * 5.6,
        "S": 6 * 3.8 + (6 + 2 * 3.8) * 0.3,
        "W": 2 * (15 - 2) + 5 * 0.2,
        "F": 8 * 0.5,
    }
    assert {name: each.formwork_m2 for name, each in found.items()} == pytest.approx(
        formwork, abs=0.01
    )
    cost = sum(item.cost for item in priced(total(found.values()), design.settings.rates))
    assert cost == pytest.approx(100 * 10.4 + 18 * sum(formwork.values()) + 45 * 8 * 0.22, abs=0.2)


def test_a_cutting_plan_finds_the_fit_that_first_fit_misses():
    """Longest first would cut 5 + 5 and need three bars."""
    plan = cutting_plan({5000: 2, 4000: 2, 3000: 2}, 12_000)
    assert [(pattern.cuts_mm, pattern.times) for pattern in plan] == [((5000, 4000, 3000), 2)]


@pytest.mark.parametrize("seed", range(5))
def test_a_cutting_plan_cuts_each_piece_once_with_little_waste(seed):
    rng = np.random.default_rng(seed)
    wanted = dict(
        zip(
            (10 * rng.integers(40, 700, 80)).tolist(), rng.integers(1, 90, 80).tolist(), strict=True
        )
    )
    plan, cut = cutting_plan(wanted, 12_000), Counter()
    for pattern in plan:
        assert sum(pattern.cuts_mm) <= 12_000
        cut.update(pattern.cuts_mm * pattern.times)
    assert cut == wanted
    assert sum(cut.elements()) > 0.97 * 12_000 * sum(pattern.times for pattern in plan)


def test_bars_of_a_varying_set_are_cut_one_by_one():
    path, last = ((0, 0, 0), (2, 0, 0)), ((0, 1, 0), (4, 1, 0))
    bar = Bar(
        element="", role="top", diameter_mm=12, path=path, last_path=last, count=3, cut_length=3.0
    )
    assert lengths_mm(bar) == [2000, 3000, 4000]

"""Every sample, designed as `loadpath design` would, and measured from its results."""

from pathlib import Path

import networkx as nx
import pytest

from adapters.drawings import write_drawings
from adapters.settings_file import settings_beside
from pipeline import design_building, load_settings, read_models
from schemas.building import GROUND
from tests.drawings.sheet_reading import bars_called_out, bars_scheduled
from tests.whole import bar_measures

SAMPLES = Path(__file__).parents[2] / "sample_models"
NAMES = sorted(path.name for path in SAMPLES.iterdir() if path.suffix in (".ifc", ".dxf"))


@pytest.fixture(
    scope="module", params=[pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in NAMES]
)
def design(request):
    model = SAMPLES / request.param
    settings = load_settings(settings_beside(model))
    return design_building(read_models([model], settings), settings)


def test_everything_passes(design):
    assert [e.reason for e in design.elements.values() if e.status != "ok"] == []
    assert design.passes


def test_every_load_reaches_the_ground(design):
    graph = nx.DiGraph((path.source, path.support) for path in design.load_paths)
    assert nx.ancestors(graph, GROUND) == set(design.elements)
    applied = sum(element.loads.vector for element in design.elements.values())
    grounded = sum(path.loads.vector for path in design.load_paths if path.support == GROUND)
    assert grounded == pytest.approx(applied, rel=1e-6, abs=0.01)


def test_bars_have_their_cover_and_room_for_concrete(design):
    assert bar_measures.tally(design, bar_measures.short_of_cover(design)) == {}
    assert bar_measures.tally(design, bar_measures.crowded(design)) == {}


def test_bars_side_by_side_touch_or_leave_room_for_concrete(design):
    assert bar_measures.places(bar_measures.slots(design)) == []


def test_main_bars_pass_each_other_in_every_joint(design):
    assert bar_measures.places(bar_measures.clashes(design)) == []
    assert [text for text in design.warnings if "pass each other" in text] == []


def test_main_bars_pass_their_own_stirrups_and_ties(design):
    assert bar_measures.places(bar_measures.through_their_ties(design)) == []


def test_the_sheets_call_out_every_bar_of_the_schedule(design, tmp_path):
    write_drawings(design, tmp_path, None)
    assert bars_called_out(tmp_path) == bars_scheduled(design)

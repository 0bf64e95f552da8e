"""report.html as a file, and as a person uses it in Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from adapters.reports.html import write_report
from tests.reports.report_designs import MARKUP, reported_design

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --virtual-time-budget=5000 --dump-dom"
)
# Clicks through the page, and leaves what it saw where the test can read it.
VISIT = """<script>(async () => {
  const one = (s) => document.querySelector(s), every = (s) => [...document.querySelectorAll(s)];
  const texts = (s) => every(s).map((node) => node.textContent), seen = {};
  const click = async (node) => {
    const changed = new Promise((done) => addEventListener("hashchange", done, { once: true }));
    node.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    await changed;
  };
  seen.plans = every("#plans figure").filter((each) => each.offsetHeight).length;
  every("#views button")[1].click();
  seen.tributary = one("#plans figure:not(.away) figcaption").textContent;
  every("#views button")[0].click();
  seen.storeyCharts = every("#lateral svg.chart").length;
  await click(one(`#plans path[data-m="${MEMBERS.findIndex((m) => m.kind === "beam")}"]`));
  seen.beam = one("#panel h2").textContent;
  seen.filled = texts("#panel .filled");
  seen.results = texts("#panel .result");
  seen.route = texts("#panel .route tbody td:first-child");
  seen.curves = every("#panel svg.chart polyline").map((line) => line.points.length);
  seen.marked = every("path.chosen").length;
  await click(one("#verdict td a"));
  seen.failing = one("#panel .verdict").textContent;
  await click(every("#panel .tools button").at(-1));
  seen.closed = one("#panel").hidden;
  one("#find").value = "beam fails";
  one("#find").dispatchEvent(new Event("input"));
  seen.found = texts("#found td a");
  one("#find").value = "";
  one("#write").click();
  seen.written = every("#written article").length;
  seen.images = every("img").length;
  seen.title = document.title;
  document.body.replaceChildren(html("pre", {}, JSON.stringify(seen)));
})()</script>"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(reported_design(), path)
    return path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def seen(page, tmp_path_factory):
    if BROWSER is None:
        pytest.skip("no Chromium on PATH")
    folder = tmp_path_factory.mktemp("browser")
    (folder / "visit.html").write_text(page.replace("</body>", VISIT), encoding="utf-8")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [
        BROWSER,
        *QUIET.split(),
        *["--no-sandbox"] * as_root,
        f"--user-data-dir={folder / 'p'}",
    ]
    command.append((folder / "visit.html").as_uri())
    dom = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=300, check=True
    ).stdout
    return json.loads(html.unescape(re.search(r"<pre>(.*)</pre>", dom, re.S)[1]))


def test_it_opens_on_the_verdict_and_what_to_confirm(page):
    order = ["Needs attention", "Failing or not designed", "soil.allowable_kPa = 200", "settlement"]
    places = [page.index(words) for words in [*order, "<h2>Plans", "Load balance", "UBC97"]]
    assert places == sorted(places)


def test_it_fetches_nothing_and_keeps_text_as_text(page):
    assert MARKUP not in page
    assert not re.search(r'<[^>]*\s(src="|href="[^#])|url\(|@import', page)


def test_2d_stands_beside_3d(page):
    compared = page[page.index('id="compare"') : page.index('id="quantities"')]
    assert '<td class="n">10.0' in compared
    assert "+10%" in compared
    assert '<td class="n">55.0' in compared


def test_a_building_check_alone_fails_the_verdict(tmp_path):
    design = reported_design()
    elements = {name: replace(each, status="ok") for name, each in design.elements.items()}
    drift = replace(design.lateral.checks[0], demand=0.03)
    for checks, words in (((), "checked passes"), ((drift,), "The building fails drift")):
        lateral = replace(design.lateral, checks=checks)
        write_report(replace(design, elements=elements, lateral=lateral), tmp_path / "r.html")
        assert words in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_clicking_a_beam_shows_its_calculation_with_the_numbers_put_in(seen):
    assert seen["filled"] == ["φMn = 0.9 × 628.3 × 420 × (440 - 39.6 / 2)"]
    assert seen["results"] == ["80 ≤ 99.79 kNm: passes", "200 ≤ 200 mm: passes"]
    assert seen["curves"] == [2, 3]
    assert seen["marked"] >= 1


def test_its_load_path_runs_through_a_footing_to_the_ground(seen):
    assert seen["route"][0].startswith(seen["beam"])
    assert re.fullmatch(r"F.* → the ground", seen["route"][-1])


def test_failures_can_be_opened_found_and_closed(seen):
    assert seen["failing"].startswith("It fails, utilisation ∞")
    assert seen["closed"]
    assert len(seen["found"]) == 1


def test_one_plan_shows_and_every_mark_can_be_written_out(seen):
    marks = {(e.member.kind, e.mark) for e in reported_design().elements.values()}
    assert (seen["plans"], seen["storeyCharts"], seen["written"]) == (1, 3, len(marks))


def test_the_plan_switches_to_tributary_areas(seen):
    assert "the area of floor that each support takes" in seen["tributary"]


def test_markup_in_names_does_not_run(seen):
    assert seen["images"] == 0
    assert seen["title"].startswith(MARKUP)

"""summary.csv and index.html of a batch."""

import csv
from collections.abc import Sequence
from dataclasses import asdict, fields
from html import escape
from pathlib import Path
from urllib.parse import quote

from adapters.output_folder import replacing
from adapters.outputs import FILES
from adapters.reports.bars_csv import as_cell
from adapters.text import legible
from schemas.batch import Finished, Verdict

_MANIFEST = ".loadpath-batch.json"
_FIGURES = {
    "Worst utilisation": ("worst_utilisation", ".2f"),
    "Concrete, m³": ("concrete_m3", ",.1f"),
    "Steel, t": ("steel_t", ",.2f"),
    "Cost": ("cost", ",.0f"),
    "Seconds": ("seconds", ".0f"),
}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Loadpath batch</title>
<style>
body {{ font: 15px system-ui, sans-serif; margin: 2rem; color: #1c2430 }}
table {{ border-collapse: collapse }}
th, td {{ padding: .4rem .8rem; border-bottom: 1px solid #d5d9e0; text-align: left }}
.figure {{ text-align: right; font-variant-numeric: tabular-nums }}
.ok {{ color: #11682f }} .fails, .refused, .error {{ color: #b3261e; font-weight: 600 }}
</style>
<h1>{passing} of {count} buildings pass</h1>
<table><tr><th>Building</th><th>Status</th>{headings}<th>Files</th><th>Message</th></tr>
{rows}
</table><p>For review by the responsible engineer.</p></html>
"""


def write_summary(finished: Sequence[Finished], out: Path) -> None:
    inputs = [each.entry.model for each in finished]
    with replacing(out, inputs, _MANIFEST) as staging:
        _write_csv(finished, staging / "summary.csv")
        page = _PAGE.format(
            passing=sum(each.verdict.status == "ok" for each in finished),
            count=len(finished),
            headings="".join(f'<th class="figure">{heading}</th>' for heading in _FIGURES),
            rows="\n".join(_row(each, out) for each in finished),
        )
        (staging / "index.html").write_text(page, encoding="utf-8")


def _write_csv(finished: Sequence[Finished], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["model", "folder", "settings", *(field.name for field in fields(Verdict))])
        for each in finished:
            cells = [str(each.entry.model), each.folder, " ".join(each.entry.assignments)]
            cells += asdict(each.verdict).values()
            writer.writerow(
                as_cell(legible(cell)) if isinstance(cell, str) else cell for cell in cells
            )


def _row(each: Finished, out: Path) -> str:
    verdict = each.verdict
    values = [(getattr(verdict, name), style) for name, style in _FIGURES.values()]
    figures = ("" if value is None else format(value, style) for value, style in values)
    designed = verdict.status in ("ok", "fails")
    links = (
        f'<a href="{quote(each.folder)}/{name}">{name}</a>'
        for name in (FILES["html"], FILES["pdf"], FILES["xlsx"])
        if designed and (out / each.folder / name).exists()
    )
    return (
        f"<tr><td><bdi>{escape(each.folder)}</bdi></td>"
        f'<td class="{verdict.status}">{verdict.status}</td>'
        + "".join(f'<td class="figure">{figure}</td>' for figure in figures)
        + f"<td>{' '.join(links)}</td><td>{escape(legible(verdict.message))}</td></tr>"
    )

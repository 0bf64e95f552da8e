"""The files of an output folder. Each writer is imported only if it is wanted."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from pathlib import Path

from adapters.output_folder import replacing
from adapters.workers import spare_workers, started
from schemas.design import Design
from schemas.errors import InputError
from schemas.quantities import take_off
from schemas.settings import Settings

FILES = {
    "json": "design.json",
    "csv": "bars.csv",
    "dxf": "drawings",
    "pdf": "drawings.pdf",
    "xlsx": "schedules.xlsx",
    "html": "report.html",
    "ifc": "structure.ifc",
}
_TOGETHER = (("xlsx", "html"), ("ifc",), ("json", "csv"))  # tasks, the longest first
_WORTH_SHARING = 1000  # sets of bars


def chosen_outputs(names: Collection[str] | None) -> list[str]:
    if unknown := [name for name in names or () if name not in FILES]:
        raise InputError(f"There is no output {unknown[0]}. The outputs are {', '.join(FILES)}.")
    return [name for name in FILES if names is None or name in names]


def refuse_bad_outputs(outputs: Collection[str] | None, settings: Settings) -> None:
    """Find what would stop the writing before the design is paid for."""
    if {"dxf", "pdf"} & set(chosen_outputs(outputs)):
        from adapters.drawings import sheet_frame

        sheet_frame(settings)


def write_outputs(
    design: Design,
    folder: Path,
    outputs: Collection[str] | None = None,
    inputs: Sequence[Path] = (),
    progress: Callable[[str], None] = lambda stage: None,
) -> None:
    wanted = chosen_outputs(outputs)
    with replacing(folder, inputs) as staging:
        paths = {name: staging / FILES[name] for name in wanted}
        drawings = None
        if "dxf" in paths or "pdf" in paths:
            from adapters.drawings import DrawingSet

            drawings = DrawingSet(design)
        subjects = drawings.subjects if drawings else []
        groups = [names for group in _TOGETHER if (names := [n for n in group if n in paths])]
        others = [partial(_write, design, {n: paths[n] for n in names}) for names in groups]
        workers = spare_workers() if len(design.bars) > _WORTH_SHARING else 0
        with started([*subjects, *others], workers) as results:
            if drawings:
                progress("Writing the drawings")
                drawings.write(results[: len(subjects)], paths.get("dxf"), paths.get("pdf"))
            for names, finish in zip(groups, results[len(subjects) :], strict=True):
                progress(f"Writing {' and '.join(FILES[name] for name in names)}")
                finish()


def _write(design: Design, paths: dict[str, Path]) -> None:
    quantities = cache(lambda: take_off(design))
    if "json" in paths:
        from adapters.reports.design_json import write_design_json

        write_design_json(design, paths["json"])
    if "csv" in paths:
        from adapters.reports.bars_csv import write_bars_csv

        write_bars_csv(design, paths["csv"])
    if "xlsx" in paths:
        from adapters.reports.workbook import write_workbook

        write_workbook(design, paths["xlsx"], quantities())
    if "html" in paths:
        from adapters.reports.html import write_report

        write_report(design, paths["html"], quantities())
    if "ifc" in paths:
        from adapters.ifc import write_ifc

        write_ifc(design, paths["ifc"])

"""The files of an output folder. Each writer is imported only if it is wanted."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from adapters.output_folder import replacing
from schemas.design import Design
from schemas.errors import InputError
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
        for name, path in paths.items():
            progress(f"Writing {path.name}")
            _write(name, design, paths)


def _write(name: str, design: Design, paths: dict[str, Path]) -> None:
    if name == "json":
        from adapters.reports.design_json import write_design_json

        write_design_json(design, paths[name])
    elif name == "csv":
        from adapters.reports.bars_csv import write_bars_csv

        write_bars_csv(design, paths[name])
    elif name == "xlsx":
        from adapters.reports.workbook import write_workbook

        write_workbook(design, paths[name])
    elif name == "html":
        from adapters.reports.html import write_report

        write_report(design, paths[name])
    elif name == "ifc":
        from adapters.ifc import write_ifc

        write_ifc(design, paths[name])
    elif name == "dxf" or (name == "pdf" and "dxf" not in paths):
        from adapters.drawings import write_drawings

        # The sheets are laid out once for both.
        write_drawings(design, paths.get("dxf"), paths.get("pdf"))

"""`loadpath frame`: the structure as a drawing to edit."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from pipeline.cli import options
from schemas.errors import InputError

if TYPE_CHECKING:
    from schemas.settings import Settings

DRAWING, SETTINGS = "framing.dxf", "framing.toml"
_MANIFEST = ".loadpath-frame.json"


def frame(
    models: options.Models,
    config: options.Config = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
) -> None:
    """Write framing.dxf and its settings, to edit in CAD and give to `design`."""
    settings = options.settings_for(models, config, assignments)
    folder = options.folder_for(models, out)
    with options.showing_progress() as progress, options.naming(models):
        from adapters.dxf.framing import write_framing
        from adapters.models import read_models
        from adapters.output_folder import replacing
        from adapters.settings_text import as_toml
        from pipeline.run import draft_building

        _refuse_to_displace(folder)
        progress("Reading")
        building = draft_building(read_models(models, settings), settings)
        progress(f"Writing {DRAWING}")
        with replacing(folder, models, _MANIFEST) as staging:
            write_framing(building, staging / DRAWING)
            text = as_toml(_moved(settings, building.name))
            (staging / SETTINGS).write_text(text, encoding="utf-8")
    for warning in building.warnings:
        typer.echo(f"Warning: {warning}")
    typer.echo(f'Wrote {folder / DRAWING}. Edit it, then run: loadpath design "{folder / DRAWING}"')


def _moved(settings: "Settings", name: str) -> "Settings":
    """Keep the project's name and title block, which went by the model's own name and folder."""
    kept = {"project": settings.sheets.project or name}
    if settings.sheets.title_block:
        kept["title_block"] = Path(settings.sheets.title_block).resolve().as_posix()
    return settings.model_copy(update={"sheets": settings.sheets.model_copy(update=kept)})


def _refuse_to_displace(folder: Path) -> None:
    from adapters.output_folder import is_edited

    for name in (DRAWING, SETTINGS):
        if is_edited(folder, name, _MANIFEST):
            raise InputError(
                f"{folder / name} has been edited, and is never overwritten. "
                "Choose another --out, or move it away."
            )

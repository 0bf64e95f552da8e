"""The public functions. They take paths as text too, and keep their form as the stages change."""

from collections.abc import Callable, Collection, Iterable, Sequence
from os import PathLike
from pathlib import Path

from adapters import models as model_files
from adapters import outputs as output_files
from adapters import settings_file
from adapters.reports import design_json
from pipeline import files, run
from pipeline.resources import tuned
from schemas.building import Building
from schemas.design import Design
from schemas.document import DesignDocument
from schemas.settings import Settings

File = str | PathLike[str]
Progress = Callable[[str], None]


def load_settings(path: File | None = None, assignments: Sequence[str] = ()) -> Settings:
    """Settings from a TOML file, if any; `assignments` are KEY=VALUE, and win over it."""
    return settings_file.load_settings(None if path is None else Path(path), _many(assignments))


def read_models(models: File | Iterable[File], settings: Settings) -> Building:
    """One building from its IFC or DXF files."""
    return model_files.read_models(_paths(models), settings)


def design_building(
    building: Building, settings: Settings, *, progress: Progress | None = None
) -> Design:
    """Design a building as it was read. Touches no files."""
    return run.design_building(building, settings, progress or _quietly)


def write_outputs(design: Design, out: File, *, outputs: Collection[str] | None = None) -> None:
    """Replace the last run's files in `out` with `outputs`, or with all."""
    with tuned():
        output_files.write_outputs(design, Path(out), None if outputs is None else _many(outputs))


def design_files(
    models: File | Iterable[File],
    out: File,
    settings: Settings | None = None,
    *,
    outputs: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Design:
    """As `loadpath design`: with no `settings`, those beside the first model are picked up."""
    paths = _paths(models)
    if settings is None:
        settings = load_settings(settings_file.settings_beside(paths[0]) if paths else None)
    wanted = None if outputs is None else _many(outputs)
    return files.design_files(paths, settings, Path(out), wanted, progress or _quietly)


def read_design(path: File) -> DesignDocument:
    """A stored design.json, as typed records."""
    return design_json.read_design(Path(path))


def _paths(models: File | Iterable[File]) -> list[Path]:
    return [Path(models)] if isinstance(models, str | PathLike) else [*map(Path, models)]


def _many(words: Collection[str]) -> list[str]:
    """A lone string is one word, not its letters."""
    return [words] if isinstance(words, str) else list(words)


def _quietly(stage: str) -> None:
    """Report no progress."""

"""Arguments and progress that several commands share."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from schemas.errors import InputError

if TYPE_CHECKING:
    from schemas.settings import Settings

Models = Annotated[
    list[Path], typer.Argument(help="IFC or DXF: the floors or disciplines of one building.")
]
Config = Annotated[
    Path | None, typer.Option(help="Settings file, in place of the one beside the model.")
]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="One setting; repeatable.")
]
Out = Annotated[Path | None, typer.Option(help="Output folder; out/MODEL unless given.")]
Only = Annotated[
    str | None, typer.Option(help="Outputs to write, such as json,pdf; all unless given.")
]


def settings_for(
    models: Sequence[Path], config: Path | None, assignments: Sequence[str] | None
) -> "Settings":
    from adapters.settings_file import load_settings, settings_beside

    return load_settings(config or settings_beside(models[0]), assignments or ())


def outputs_in(only: str | None) -> list[str]:
    from adapters.outputs import chosen_outputs

    return chosen_outputs(only.lower().replace(",", " ").split() if only else None)


def folder_for(models: Sequence[Path], out: Path | None) -> Path:
    from adapters.output_folder import refuse_unwritable

    refuse_unwritable(folder := out or Path("out") / models[0].stem)
    return folder


@contextmanager
def naming(models: Sequence[Path]) -> Iterator[None]:
    """Make every refusal name the model, even one from a stage that knows no files."""
    try:
        yield
    except InputError as error:
        if any(model.name in str(error) for model in models):
            raise
        raise InputError(f"{models[0].name}: {error}") from error


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal; one line for each stage in a log."""
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda stage: typer.echo(stage, err=True)
        return
    with console.status("Starting") as status:
        yield lambda stage: status.update(Text(stage))

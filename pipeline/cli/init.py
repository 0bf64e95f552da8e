"""`loadpath init`: a commented settings file."""

from pathlib import Path
from typing import Annotated

import typer

from schemas.errors import InputError


def init(
    file: Annotated[
        Path, typer.Argument(help="Name it after the model, as hotel.toml, and it is picked up.")
    ] = Path("loadpath.toml"),
) -> None:
    """Write a settings file that lists every setting with its default."""
    from adapters.settings_file import template

    file = file.with_suffix(".toml")
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(template())
    except FileExistsError:
        raise InputError(f"{file} exists already. Give another name, or remove it.") from None
    except OSError as error:
        raise InputError(
            f"{file} cannot be written: {error.strerror}. Give another path."
        ) from None
    typer.echo(f"Wrote {file}. Name it after your model, or pass it with --config.")

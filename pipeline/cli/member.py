"""`loadpath member`: one member or calculation from a case file."""

from pathlib import Path
from typing import Annotated

import typer

from schemas.errors import InputError


def member(
    case: Annotated[Path, typer.Argument(help="JSON or TOML holding `kind` and `given`.")],
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    out: Annotated[
        Path | None, typer.Option(help="Folder for the calculation and any drawings.")
    ] = None,
) -> None:
    """Calculate one member, showing the working."""
    from adapters.cases import read_case
    from adapters.worksheets import as_json, as_text
    from pipeline.calculations.registry import KINDS, calculate

    kind, given = read_case(case, {name: entry.given for name, entry in KINDS.items()})
    sheet = calculate(kind, given)
    text, data = as_text(KINDS[kind].title, sheet), as_json(kind, sheet)
    if out is not None:
        _save(out, {"calculation.txt": text, "calculation.json": data})
    typer.echo(data if json else text)
    if not sheet.passes:
        raise typer.Exit(1)


def _save(folder: Path, files: dict[str, str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_text(content, encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written: {error.strerror}. Choose another --out."
        ) from None

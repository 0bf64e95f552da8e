"""`loadpath member`: one member or calculation from a case file."""

from pathlib import Path
from typing import Annotated

import typer

_MANIFEST = ".loadpath-calculation.json"


def member(
    case: Annotated[Path, typer.Argument(help="JSON or TOML holding `kind` and `given`.")],
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    out: Annotated[
        Path | None, typer.Option(help="Folder for the calculation and any drawings.")
    ] = None,
) -> None:
    """Calculate one member, showing the working."""
    from adapters.cases import read_case
    from adapters.output_folder import replacing
    from adapters.worksheets import as_json, as_text
    from pipeline.calculations.registry import KINDS, calculate

    kind, given = read_case(case, {name: entry.given for name, entry in KINDS.items()})
    sheet, structure = calculate(kind, given)
    text, data = as_text(KINDS[kind].title, sheet), as_json(kind, sheet)
    if out is not None:
        if structure is not None:
            from adapters.outputs import write_outputs
            from pipeline.calculations.special import design_of_case

            write_outputs(design_of_case(given, structure), out, inputs=[case])
        with replacing(out, [case], _MANIFEST) as folder:
            (folder / "calculation.txt").write_text(text, encoding="utf-8")
            (folder / "calculation.json").write_text(data, encoding="utf-8")
    typer.echo(data if json else text)
    if not sheet.passes:
        raise typer.Exit(1)

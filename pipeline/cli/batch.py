"""`loadpath batch`: many buildings, or many alternatives of one."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli import options


def batch(
    paths: Annotated[list[Path], typer.Argument(help="Models, folders, patterns or CSV lists.")],
    out: Annotated[Path, typer.Option(help="One folder for each building goes here.")] = Path(
        "out/batch"
    ),
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local worker processes; one a core unless given.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="Address of a Dask scheduler.")] = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    only: options.Only = None,
    timeout: Annotated[float, typer.Option(min=0.1, help="Seconds for each building.")] = 3600,
    memory: Annotated[float, typer.Option(min=0.01, help="GB for each building.")] = 8,
) -> None:
    """Design many buildings, skipping those that are unchanged since the last run."""
    from adapters.batch.listing import entries_in
    from adapters.output_folder import refuse_unwritable
    from adapters.settings_file import load_settings
    from pipeline.batch.job import Limits
    from pipeline.batch.runner import Batch, run_batch
    from schemas.batch import Finished

    load_settings(config, assignments or ())  # a slip common to all is refused once
    refuse_unwritable(out)
    entries, done = entries_in(paths, out), []

    def report(each: Finished) -> None:
        done.append(each)
        note = "unchanged" if each.skipped else each.verdict.message
        line = f"[{len(done)}/{len(entries)}] {each.verdict.status:<8}{each.folder}  {note}"
        typer.echo(line.rstrip(), err=True)

    work = Batch(
        entries=entries,
        out=out,
        outputs=options.outputs_in(only),
        config=config,
        assignments=assignments or (),
        workers=workers,
        scheduler=scheduler,
        limits=Limits(timeout, memory),
    )
    passing = sum(each.verdict.status == "ok" for each in run_batch(work, report))
    typer.echo(f"{passing} of {len(entries)} buildings pass. See {out / 'index.html'}.")
    if passing < len(entries):
        raise typer.Exit(1)

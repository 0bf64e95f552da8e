"""`loadpath design`: the main job."""

import typer

from pipeline.cli import options


def design(
    models: options.Models,
    config: options.Config = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
    only: options.Only = None,
) -> None:
    """Design a building and write its drawings, schedules and report."""
    settings = options.settings_for(models, config, assignments)
    outputs, folder = options.outputs_in(only), options.folder_for(models, out)
    with options.showing_progress() as progress, options.naming(models):
        from pipeline.files import design_files

        result = design_files(models, settings, folder, outputs, progress)
    from adapters.reports.summary import design_summary

    typer.echo(design_summary(result, folder, outputs))
    if not result.passes:
        raise typer.Exit(1)

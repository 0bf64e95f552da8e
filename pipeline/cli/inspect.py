"""`loadpath inspect`: what was read, assumed and set aside."""

import typer

from pipeline.cli import options


def inspect(
    models: options.Models,
    config: options.Config = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
) -> None:
    """Show what was understood of a model, with a picture of each floor. No design."""
    settings = options.settings_for(models, config, assignments)
    folder = out or options.folder_for(models, None) / "inspect"
    with options.showing_progress() as progress, options.naming(models):
        from adapters.drawings import write_floor_pictures
        from adapters.models import read_models
        from adapters.output_folder import replacing
        from adapters.reports.summary import building_summary
        from pipeline.run import frame_building

        progress("Reading")
        building = frame_building(read_models(models, settings), settings)
        progress("Drawing the floors")
        with replacing(folder, models, ".loadpath-inspect.json") as staging:
            pictures = [folder / path.name for path in write_floor_pictures(building, staging)]
    typer.echo(building_summary(building, pictures))

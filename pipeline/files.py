"""One building, from its files to its outputs."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

from adapters.models import read_models
from adapters.outputs import refuse_bad_outputs, write_outputs
from adapters.workers import on_spare_cores
from pipeline.resources import tuned
from schemas.design import Design
from schemas.settings import Settings


def design_files(
    models: Sequence[Path],
    settings: Settings,
    out: Path,
    outputs: Collection[str] | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> Design:
    """Read one building, design it, and write `outputs`, or all, into `out`."""
    progress(f"Reading {', '.join(model.name for model in models)}")
    # Loading the design stages takes as long as reading a model, so the two overlap.
    with tuned(), on_spare_cores([partial(read_models, models, settings)]) as (read,):
        from pipeline.run import design_building

        refuse_bad_outputs(outputs, settings)
        building = read()
    with tuned():  # again, for the libraries that have been loaded since
        design = design_building(building, settings, progress)
        write_outputs(design, out, outputs, models, progress)
    return design

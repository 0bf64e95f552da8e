"""Loadpath: from a building model to reinforcement drawings.

The names below, with those that `schemas` exports, are the whole public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.api import (
        design_building,
        design_files,
        load_settings,
        read_design,
        read_models,
        write_outputs,
    )

__all__ = [
    "design_building",
    "design_files",
    "load_settings",
    "read_design",
    "read_models",
    "write_outputs",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without the numerical libraries.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("pipeline.api"), name)

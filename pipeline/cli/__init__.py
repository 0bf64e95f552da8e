"""The `loadpath` command. Commands import the engineering late, so that --help is quick."""

from pipeline.cli.app import main

__all__ = ["main"]

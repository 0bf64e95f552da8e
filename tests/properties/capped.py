"""Run commands one after another in a process with caps on time and memory."""

import json
import sys

from pipeline.batch.job import Limits, supervise

_MEMORY_GB = 0.8
_RUN_EACH = """
import contextlib, io, json, pathlib, sys
from pipeline.cli import main
path, ends = pathlib.Path(sys.argv[1]), {}
for name, words in json.loads(path.read_text()).items():
    with contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            main(words)
        except SystemExit as stop:
            ends[name] = (stop.code or 0, said.getvalue())
path.write_text(json.dumps(ends))
"""


def ends_of(commands, folder, seconds):
    """Each command's exit status and messages, by its name."""
    path = folder / "commands.json"
    path.write_text(json.dumps(commands, default=str))
    with (folder / "log.txt").open("wb") as log:
        program = [sys.executable, "-c", _RUN_EACH, str(path)]
        assert supervise(program, log.fileno(), Limits(seconds, _MEMORY_GB)) == ""
    ends = json.loads(path.read_text())
    assert ends.keys() == commands.keys()
    return ends

"""The geometry kernel, kept in a process of its own so that a crash or a hang is only a message."""

import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO, Any, Self, cast

from schemas.errors import InputError
from schemas.geometry import Array

SECONDS_FOR_A_SHAPE = 120.0
_SERVER = Path(__file__).with_name("kernel_server.py")


class Kernel:
    """Starts when first asked for a shape, which most files never do."""

    def __init__(self, text: str, path: Path) -> None:
        self._text, self._path = text, path
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()

    def mesh(self, item: int) -> Array | None:
        """Triangles of a representation item in the file's units, or None if the kernel fails."""
        requests: list[Any] = [item]
        if self._process is None:
            pipe, command = subprocess.PIPE, [sys.executable, "-P", str(_SERVER)]
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
            )
            requests.insert(0, self._text)
        ask, answer = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        watchdog = threading.Timer(SECONDS_FOR_A_SHAPE, self._process.kill)
        watchdog.start()
        try:
            for request in requests:
                pickle.dump(request, ask)
            ask.flush()
            triangles: Array | None = pickle.load(answer)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise InputError(
                f"{self._path}: the geometry kernel crashed or hung on shape #{item}. "
                "Export the model again with tessellated geometry, or without that element."
            ) from None
        finally:
            watchdog.cancel()
        return triangles

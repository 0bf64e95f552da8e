"""How a stage hands independent work to other cores, without knowing of processes."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

Task = Callable[[], Any]
# Starts tasks, and gives a call that waits for each. `nullcontext` runs each when it is called.
Share = Callable[[Sequence[Task]], AbstractContextManager[Sequence[Task]]]

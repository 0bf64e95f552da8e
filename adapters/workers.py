"""Independent tasks, shared among processes where that is safe and pays."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import psutil

Task = Callable[[], Any]
_MOST_WORKERS = 4
_BUDGET_MB = 1500.0  # for this process and its workers together
_LARGE = 2.5  # a large design may take this many times its own memory, if the machine has it
_COPIED, _OWN_MB = 0.4, 120.0  # a worker copies this share of its parent's memory, and adds to it
_inherited: Sequence[Task] = ()


def spare_workers() -> int:
    """How many processes to use; 1 means this one alone.

    Only a fork hands over a design for free, and only on Linux is that safe. `OMP_NUM_THREADS`
    caps the number, which keeps each job of a batch on one core.
    """
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 1
    cap = os.environ.get("OMP_NUM_THREADS", "")
    own = psutil.Process().memory_info().rss / 2**20
    budget = max(_BUDGET_MB, min(_LARGE * own, own + psutil.virtual_memory().available / 2**21))
    room = int((budget - own) / (_COPIED * own + _OWN_MB))
    cores = len(os.sched_getaffinity(0))
    return max(1, min(cores, room, _MOST_WORKERS, int(cap) if cap.isdecimal() else cores))


@contextmanager
def started(tasks: Sequence[Task], workers: int) -> Iterator[Sequence[Task]]:
    """For each task, a call that gives its result or raises its error. Call each once.

    No task is still running on leaving.
    """
    if workers < 2 or not tasks:
        yield tasks
        return
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(workers, len(tasks)), context, _become_worker, (tasks,))
    try:
        with warnings.catch_warnings():
            # The only other thread draws the progress line, and workers keep off the terminal.
            warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
            futures = [pool.submit(_run, number) for number in range(len(tasks))]
        yield [future.result for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def on_spare_cores(tasks: Sequence[Task]) -> AbstractContextManager[Sequence[Task]]:
    return started(tasks, spare_workers())


def _become_worker(tasks: Sequence[Task]) -> None:
    global _inherited
    _inherited = tasks
    gc.freeze()  # a collection would touch, and so copy, every page of the parent
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr = None
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(number: int) -> Any:
    return _inherited[number]()

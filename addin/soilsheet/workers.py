"""Worker processes that end with the program that started them."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from soilsheet.errors import SoilsheetError

# Windows cannot wait on more processes than this.
_MOST_ON_WINDOWS = 61


def check_jobs(jobs: int) -> None:
    if jobs < 1:
        raise SoilsheetError("jobs must be 1 or more")


@contextmanager
def workers(jobs: int, given: Executor | None = None) -> Iterator[Executor | None]:
    """The caller's own executor, a new pool, or None where one process is to do it all."""
    count = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(count, initializer=_end_with_parent) if given is None and jobs > 1 else None
    try:
        yield given or pool
    except BrokenExecutor:
        raise SoilsheetError(
            "a worker process died, perhaps for want of memory. What was written is whole; run this again, with "
            "fewer --jobs"
        ) from None
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Ctrl+C reaches every process of the console, and the parent answers for all.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()

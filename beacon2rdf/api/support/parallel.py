"""Running one job for each input, in several processes if asked to."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ...model.errors import AccessError

Job = TypeVar("Job")
Result = TypeVar("Result")

_SECONDS_TO_UNWIND = 2


def processes_for(sources: Sequence[object], jobs: int) -> int:
    """Return the number of jobs if another process could open all sources, else 1."""
    names = [os.fspath(source) if isinstance(source, str | os.PathLike) else "-" for source in sources]
    return 1 if any(name == "-" or name.startswith(("/dev/", "/proc/")) for name in names) else jobs


def run_each(work: Callable[[Job], Result], jobs: Sequence[Job], processes: int) -> Iterator[Result]:
    """Yield the results in the order of the jobs."""
    if processes < 2 or len(jobs) < 2:
        yield from map(work, jobs)
        return
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    pool = ProcessPoolExecutor(min(processes, len(jobs)), initializer=_start_worker)
    try:
        futures = [pool.submit(_run, work, job) for job in jobs]
        yield from (future.result() for future in futures)
    except BrokenProcessPool:
        raise AccessError("a worker process was killed, perhaps for lack of memory; try fewer --jobs") from None
    except BaseException:
        # Before Python 3.14 an executor has no public way to stop running jobs.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    from ...io import progress

    progress.observer.set(None)
    # The parent alone hears Ctrl-C. It then terminates the workers, which unwind to remove their temporary files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    """End this worker when its parent dies. A parent that is killed cannot do that itself."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        if hasattr(signal, "pthread_kill") and (main := threading.main_thread().ident):
            signal.pthread_kill(main, signal.SIGTERM)
            time.sleep(_SECONDS_TO_UNWIND)
        os._exit(1)


def _run(work: Callable[[Job], Result], job: Job) -> Result:
    try:
        return work(job)
    except SystemExit:
        os._exit(1)

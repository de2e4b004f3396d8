"""Running one of our modules in a process of its own, under limits, so that a runaway costs only that process."""

import os
import sys
from contextlib import suppress


def worker_command(module: str, *arguments: str) -> list[str]:
    # -P keeps the working folder, which holds the user's files, off the import path.
    return [sys.executable, "-P", "-m", module, *arguments]


def worker_environment() -> dict[str, str]:
    """Return an environment in which the worker finds the same packages as this process, and buffers its output."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONUNBUFFERED": ""}


def limit_this_process(memory: int, file_size: int | None = None, niceness: int = 0) -> None:
    """Cap the worker's memory and the size of its files, where the system can."""
    if sys.platform != "win32":
        import resource

        os.nice(niceness)
        for limit, most in (
            (resource.RLIMIT_AS, memory),
            (resource.RLIMIT_FSIZE, file_size),
            (resource.RLIMIT_CORE, 0),
        ):
            if most is not None:
                # This fails where a lower cap is in force.
                with suppress(ValueError, OSError):
                    resource.setrlimit(limit, (most, most))

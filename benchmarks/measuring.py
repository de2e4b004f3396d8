"""Timing whole processes, and printing tables."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

BEACON2RDF = [sys.executable, "-m", "beacon2rdf"]
ROUNDS = 3

Command = Sequence[str | Path]


class Result(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: Command, output: Path, status_wanted: int = 0) -> Result:
    """Run a command with its standard output going to a new file."""
    output.unlink(missing_ok=True)
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != status_wanted:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Result(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def alternate(
    commands: Mapping[str, Command], output: Path, rounds: int = ROUNDS, before: Callable[[str], None] = lambda _: None
) -> dict[str, Result]:
    """The median time and the highest peak of each. Taking turns spreads the machine's moods over all of them."""
    results: dict[str, list[Result]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            before(name)
            results[name].append(measure(command, output))
    return {
        name: Result(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))
        for name, runs in results.items()
    }


def remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---", *["--:"] * (len(header) - 1)], *rows):
        print(f"| {' | '.join(row)} |", flush=True)


def rate(links: int, result: Result) -> str:
    return f"{float(f'{links / result.seconds:.3g}'):,.0f}"

"""Findings, summaries and progress, all on standard error."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ..io import progress
from ..model.findings import Findings
from ..model.text import plural, printable

if TYPE_CHECKING:
    from rich.progress import Progress

    from ..api.outcomes import Outcome

SHOWN_PER_CODE = 3
_SECONDS_BEFORE_BAR = 0.4


def say(text: object) -> None:
    _bar.clear()
    click.echo(text, err=True)


def report(outcomes: "Iterable[Outcome]", quiet: bool) -> None:
    """Say what happened to each input, and exit with 1 if any failed."""
    links = done = failed = 0
    with progress_bar(quiet):
        for outcome in outcomes:
            if not quiet:
                show_findings(outcome.findings)
            if outcome.error:
                say(outcome.error)
                failed += 1
            else:
                if not quiet:
                    say(_summary(outcome))
                links, done = links + outcome.links, done + 1
    if done + failed > 1 and not quiet:
        say(f"{plural(done, 'dump')} with {plural(links, 'link')}" + f"; {failed} failed" * bool(failed))
    if failed:
        sys.exit(1)


def show_findings(findings: Findings) -> None:
    shown: Counter[str] = Counter()
    for finding in findings:
        shown[finding.code] += 1
        if shown[finding.code] <= SHOWN_PER_CODE:
            say(finding)
    for code, count in sorted(findings.counts.items()):
        if count > SHOWN_PER_CODE:
            say(f"{printable(findings.file)}: and {count - SHOWN_PER_CODE:,} more, {count:,} in all [{code}]")


def _summary(outcome: "Outcome") -> str:
    parts = [
        plural(outcome.links, "link"),
        outcome.triples and plural(outcome.triples, "triple"),
        outcome.findings.tally(),
    ]
    text = f"{outcome.findings.file}: {', '.join(part for part in parts if part)}"
    return printable(
        text + f" → {outcome.destination}" * bool(outcome.destination) + f" ({outcome.note})" * bool(outcome.note)
    )


class _Bar:
    """Appears once an input has taken a while. Until then rich is not even imported."""

    def __init__(self) -> None:
        self._progress: Progress | None = None
        self._name = ""
        self._since = 0.0

    def update(self, name: str, done: int, total: int | None) -> None:
        if name != self._name:
            self.clear()
            self._name, self._since = name, time.monotonic()
        if not self._progress and time.monotonic() - self._since > _SECONDS_BEFORE_BAR:
            self._progress = self._start(total)
        if self._progress:
            # Duplicates, sorting and stores keep us busy past the last byte; the bar pulses meanwhile.
            self._progress.tasks[0].total = None if done == total else total
            self._progress.update(self._progress.task_ids[0], completed=done)

    def _start(self, total: int | None) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TimeElapsedColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn(), TimeElapsedColumn()
        bar = Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
        )
        bar.add_task(printable(self._name, 40), total=total)
        bar.start()
        return bar

    def clear(self) -> None:
        if self._progress:
            self._progress.stop()
        self._progress, self._name = None, ""


_bar = _Bar()


@contextmanager
def progress_bar(quiet: bool) -> Iterator[None]:
    token = progress.observer.set(_bar.update if sys.stderr.isatty() and not quiet else None)
    try:
        yield
    finally:
        _bar.clear()
        progress.observer.reset(token)


def write_out(texts: Iterable[str]) -> None:
    """Write a command's answer to standard output."""
    from ..io.outputs import open_output

    _bar.clear()
    with open_output("-") as output:
        for text in texts:
            output.write(text.encode(errors="backslashreplace"))

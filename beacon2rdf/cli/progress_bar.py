"""The progress bar. It appears on a terminal once a run has taken a while; until then rich is not even imported."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..io import progress
from ..model.text import printable
from .streams import is_terminal

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BEFORE_BAR = 0.5
_SECONDS_BETWEEN_FRAMES = 0.1


class _Bar:
    """A progress bar on standard error."""

    def __init__(self) -> None:
        self._state: tuple[str, int, int | None] = "working", 0, None
        self._counts_bytes = True
        self._display: Progress | None = None
        self._terminal = threading.Lock()

    @contextmanager
    def shown(self, is_wanted: bool, counts_bytes: bool = True) -> Iterator[None]:
        self._counts_bytes = counts_bytes
        if not (is_wanted and is_terminal(sys.stderr)):
            yield
            return
        # A thread draws it, so that it also moves while a store or a server is busy.
        is_over = threading.Event()
        painter = threading.Thread(target=self._paint, args=[is_over], daemon=True)
        token = progress.observer.set(self._observe)
        painter.start()
        try:
            yield
        finally:
            is_over.set()
            painter.join()
            with self.hidden():
                progress.observer.reset(token)

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Take the bar away while something else is printed."""
        with self._terminal:
            if self._display:
                self._display.stop()
                self._display = None
            yield

    def _observe(self, name: str, done: int, total: int | None) -> None:
        # Past the last byte there is no telling how long the rest takes, so the bar pulses.
        self._state = name, done, None if done == total else total

    def _paint(self, is_over: threading.Event) -> None:
        is_over.wait(_SECONDS_BEFORE_BAR)
        while not is_over.wait(_SECONDS_BETWEEN_FRAMES):
            with self._terminal:
                self._display = self._display or _start_display(self._counts_bytes)
                name, done, total = self._state
                task = self._display.tasks[0]
                task.description, task.completed, task.total = printable(name[-40:]), done, total
                self._display.refresh()


def _start_display(counts_bytes: bool) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, FileSizeColumn, MofNCompleteColumn, Progress, TextColumn

    display = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        FileSizeColumn() if counts_bytes else MofNCompleteColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    display.add_task("", total=None)
    display.start()
    return display


bar = _Bar()

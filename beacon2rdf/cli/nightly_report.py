"""What became of each dump in a night's run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..model.harvest_result import HarvestResult
from ..model.text import plural
from .progress_bar import bar
from .reporting import say, write_report
from .result_formats import table


@contextmanager
def showing_trouble(quiet: bool) -> Iterator[Callable[[HarvestResult], None]]:
    """Give a function that says at once what went wrong with a dump."""

    def show(result: HarvestResult) -> None:
        for trouble in (*(() if quiet else result.doubts), *filter(None, [result.error])):
            say(trouble)

    with bar.shown(not quiet):
        yield show


def show_table(noun: str, results: Sequence[HarvestResult]) -> None:
    header = [noun, "links", "change", "findings", "status"]
    write_report(table(header, (_row(result) for result in results if result.name), numbers=(1, 2, 3)))
    for result in results:
        if result.status == "updated" and (result.added or result.removed):
            say(f"{result.name}: {plural(result.added, 'link')} added, {result.removed:,} removed")


def _row(result: HarvestResult) -> list[str]:
    change = f"{result.change:+,}" if result.change else "0"
    if result.added and not result.change:
        change = f"+{result.added:,}/-{result.removed:,}"
    return [result.name, f"{result.links:,}", change, f"{result.findings:,}", result.status]

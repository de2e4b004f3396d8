"""Findings and summaries, on standard error."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ..model.dump import FilesRead
from ..model.errors import BeaconError
from ..model.findings import Findings
from ..model.text import plural, printable
from .progress_bar import bar
from .streams import is_terminal, remark

if TYPE_CHECKING:
    from ..api.support.results import InputResult

SHOWN_PER_CODE = 3


def say(text: object) -> None:
    with bar.hidden():
        remark(text)


@contextmanager
def reporting(quiet: bool, uses_stdout: bool = False) -> "Iterator[Callable[[InputResult], None]]":
    """Give a function that says what happened to an input. Then sum up, and exit with 1 if any input failed."""
    links: list[int] = []
    errors: list[BeaconError] = []

    def on_result(result: "InputResult") -> None:
        show_result(result, quiet)
        if result.error:
            errors.append(result.error)
        else:
            links.append(result.links)

    is_output_on_screen = uses_stdout and is_terminal(sys.stdout)
    try:
        with bar.shown(not quiet and not is_output_on_screen):
            yield on_result
    except BeaconError as error:
        if error not in errors:
            raise
    if len(links) + len(errors) > 1 and not quiet:
        failures = f"; {len(errors)} failed" if errors else ""
        say(f"{plural(len(links), 'dump')} with {plural(sum(links), 'link')}{failures}")
    if errors:
        sys.exit(1)


def show_result(result: "InputResult", quiet: bool) -> None:
    if not quiet:
        show_findings(result.findings)
    if result.error:
        say(result.error)
    elif not quiet:
        say("\n  ".join([_summary(result), *map(printable, result.notes)]))


def show_findings(findings: Findings) -> None:
    findings = findings.without_advice()
    shown: Counter[str] = Counter()
    for finding in findings:
        shown[finding.code] += 1
        if shown[finding.code] <= SHOWN_PER_CODE:
            say(finding)
    for code, count in sorted(findings.counts.items()):
        if count > SHOWN_PER_CODE:
            say(f"{printable(findings.file)}: and {count - SHOWN_PER_CODE:,} more, {count:,} in all [{code}]")


def _summary(result: "InputResult") -> str:
    triples = plural(result.triples, "triple") if result.triples else ""
    numbers = [plural(result.links, "link"), triples, result.findings.without_advice().tally()]
    text = f"{result.findings.file}: {', '.join(filter(None, numbers))}"
    if result.destination:
        text += f" → {result.destination}"
    if result.note:
        text += f" ({result.note})"
    return printable(text)


def write_out(texts: Iterable[str], path: str = "-", files_read: FilesRead | None = None) -> None:
    """Write a command's answer to standard output, or to a file."""
    from ..io.outputs import open_output

    with bar.hidden(), open_output(path, files_read or Counter()) as output:
        for text in texts:
            output.write(text.encode(errors="backslashreplace"))


def write_report(texts: Iterable[str], path: str = "-", files_read: FilesRead | None = None) -> None:
    """Write to standard output, and go on if nobody reads it: the exit status still has a verdict to give."""
    with suppress(BrokenPipeError):
        write_out(texts, path, files_read)

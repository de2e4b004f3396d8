"""Findings and summaries, on standard error."""

import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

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


def report(results: "Iterable[InputResult]", quiet: bool, uses_stdout: bool = False) -> None:
    """Say what happened to each input, and exit with 1 if any failed."""
    links = done = failed = 0
    is_output_on_screen = uses_stdout and is_terminal(sys.stdout)
    with bar.shown(not quiet and not is_output_on_screen):
        for result in results:
            show_result(result, quiet)
            if result.error:
                failed += 1
            else:
                links, done = links + result.links, done + 1
    if done + failed > 1 and not quiet:
        failures = f"; {failed} failed" if failed else ""
        say(f"{plural(done, 'dump')} with {plural(links, 'link')}{failures}")
    if failed:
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


def write_out(texts: Iterable[str], path: str = "-") -> None:
    """Write a command's answer to standard output, or to a file."""
    from ..io.outputs import open_output

    with bar.hidden(), open_output(path) as output:
        for text in texts:
            output.write(text.encode(errors="backslashreplace"))


def write_report(texts: Iterable[str], path: str = "-") -> None:
    """Write to standard output, and go on if nobody reads it: the exit status still has a verdict to give."""
    with suppress(BrokenPipeError):
        write_out(texts, path)

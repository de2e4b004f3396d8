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
    with bar.shown(not quiet and not (uses_stdout and is_terminal(sys.stdout))):
        for result in results:
            if not quiet:
                show_findings(result.findings)
            if result.error:
                say(result.error)
                failed += 1
            else:
                if not quiet:
                    say("\n  ".join([_summary(result), *map(printable, result.notes)]))
                links, done = links + result.links, done + 1
    if done + failed > 1 and not quiet:
        say(f"{plural(done, 'dump')} with {plural(links, 'link')}" + f"; {failed} failed" * bool(failed))
    if failed:
        sys.exit(1)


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
    parts = [
        plural(result.links, "link"),
        result.triples and plural(result.triples, "triple"),
        result.findings.without_advice().tally(),
    ]
    text = f"{result.findings.file}: {', '.join(part for part in parts if part)}"
    return printable(
        text + f" → {result.destination}" * bool(result.destination) + f" ({result.note})" * bool(result.note)
    )


def write_out(texts: Iterable[str]) -> None:
    """Write a command's answer to standard output."""
    from ..io.outputs import open_output

    with bar.hidden(), open_output("-") as output:
        for text in texts:
            output.write(text.encode(errors="backslashreplace"))


def write_report(texts: Iterable[str]) -> None:
    """Likewise, where the exit status has a verdict to give even if nobody reads on."""
    with suppress(BrokenPipeError):
        write_out(texts)

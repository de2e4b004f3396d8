"""The reports of `linkcheck`."""

import json
import shlex
from collections.abc import Iterator, Sequence
from itertools import islice
from math import ceil
from typing import get_args

from ..linkchecking.results import LinkCheck, Verdict
from ..model.text import plural, printable
from .reporting import SHOWN_PER_CODE
from .result_formats import table

_VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
_CHANCE_OF_ERROR = 0.05


def for_people(results: Sequence[LinkCheck]) -> Iterator[str]:
    is_list = len(results) > 1
    if is_list:
        rows = ([result.file, *(f"{count:,}" for count in _counts(result).values())] for result in results)
        yield from table(["source", "checked", *_VERDICTS], rows, numbers=range(1, 6))
    for result in results:
        if not result.error and (not is_list or not result or result.count("moved", "unknown")):
            yield "\n" * is_list + "".join(printable(line) + "\n" for line in _lines(result))


def for_programs(results: Sequence[LinkCheck]) -> str:
    dumps = [
        {
            "file": result.file,
            **_counts(result),
            "target": result.target,
            "error": result.error and result.error.message,
            "links": [link._asdict() for link in result.links],
        }
        for result in results
    ]
    return json.dumps({"dumps": dumps}, indent=2) + "\n"


def _counts(result: LinkCheck) -> dict[str, int]:
    return {"checked": len(result.links), **{verdict: result.count(verdict) for verdict in _VERDICTS}}


def _lines(result: LinkCheck) -> Iterator[str]:
    yield f"{result.file}: {_summary(result)}"
    for verdict in ("dead", "moved", "unknown"):
        if links := [link for link in result.links if link.verdict == verdict]:
            yield f"  {verdict} ({len(links):,})"
            # Each dead link needs mending, unless one cure fits them all.
            shown = len(links) if verdict == "dead" and result.count("ok", "moved") else SHOWN_PER_CODE
            yield from (f"    {link.target}: {link.reason}" for link in islice(links, shown))
            if len(links) > shown:
                yield f"    and {len(links) - shown:,} more"
    if result.target:
        yield f"  Fix: --set {shlex.quote(f'TARGET={result.target}')}"


def _summary(result: LinkCheck) -> str:
    """Say no more of the dump than the sample shows. A link that is unknown shows nothing."""
    checked, answered, dead = len(result.links), result.count("ok", "moved"), result.count("dead")
    if not answered + dead:
        return f"nothing can be told of {plural(checked, 'link')}" if checked else "no link was checked"
    if dead:
        estimate = f", so perhaps {ceil(100 * dead / (answered + dead))}% of all" if result.is_sample else ""
        return f"{dead:,} of {checked:,} {'is' if dead == 1 else 'are'} dead{estimate}"
    most_dead = ceil(100 * (1 - _CHANCE_OF_ERROR ** (1 / answered)))
    estimate = f", so probably under {most_dead}% are dead" if result.is_sample else ""
    return f"{answered:,} of {checked:,} answer{estimate}"
